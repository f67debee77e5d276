import { tabulate } from "../../exact/matrix.js";
import type { Expression } from "../../expression/graph.js";
import { literalOf } from "../../kernel/ir.js";
import { type Straightened, straighten } from "../../kernel/passes/hoist.js";
import { type Integer, ix } from "../../kernel/tree/integer.js";
import {
  type Access,
  hasRows,
  hasRun,
  nodesOf,
  type Signature,
  type Strip,
  shiftRange,
} from "../../kernel/tree/tree.js";
import { isGapless } from "../printer.js";

/** What one instruction works on. */
interface Shape {
  readonly value: string;
  readonly arithmetic: string;
  readonly lanes: number;
}

export const scalarTypeOf = ({ single }: Signature): string => (single ? "f32" : "f64");
export const getLocal = (name: string): string => `(local.get $${name})`;
export const setLocal = (name: string, value: string): string => `(local.set $${name} ${value})`;

const INTEGERS = {
  "+": "add",
  "-": "sub",
  "*": "mul",
  "/": "div_s",
  "%": "rem_s",
  "<": "lt_s",
  "<=": "le_s",
  "==": "eq",
  "&&": "and",
  "||": "or",
};

export function wasmInteger(value: Integer): string {
  if (typeof value !== "object") return typeof value === "number" ? `(i32.const ${value})` : getLocal(value);
  const [a, b, c] = value.args.map(wasmInteger);
  if (value.op === "?") return `(select ${b} ${c} ${a})`;
  return value.op === "min" || value.op === "max"
    ? `(call $${value.op} ${a} ${b})`
    : `(i32.${INTEGERS[value.op]} ${a} ${b})`;
}

const INSTRUCTIONS: Readonly<Record<string, string>> = {
  add: "add",
  subtract: "sub",
  multiply: "mul",
  divide: "div",
  negate: "neg",
  sqrt: "sqrt",
  abs: "abs",
};

/** Whether it calls a function of JavaScript's Math. */
export const isImported = (e: Expression): boolean => e.args.length > 0 && e.op !== "select" && !(e.op in INSTRUCTIONS);

class StripWriter {
  private readonly locals = new Map<string, string>([
    ["i", "i32"],
    ["j", "i32"],
    ["bytes", "i32"],
  ]);
  private readonly straight: Straightened;
  private readonly scalar: Shape;
  private readonly vector: Shape;
  private readonly size: number;
  /** The locals that hold a value in the current turn. */
  private readonly held = new Set<string>();

  constructor(private readonly strip: Strip) {
    const type = scalarTypeOf(strip);
    this.straight = straighten(strip);
    this.size = strip.single ? 4 : 8;
    this.scalar = { value: type, arithmetic: type, lanes: 1 };
    this.vector = { value: "v128", arithmetic: `${type}x${16 / this.size}`, lanes: 16 / this.size };
  }

  private define(name: string, type: string, value: string): string {
    this.locals.set(name, type);
    this.held.add(name);
    return setLocal(name, value);
  }

  /** Computes a value the first time that a turn asks for it. */
  private once(name: string, type: string, value: () => string): string {
    return this.held.has(name) ? getLocal(name) : this.define(name, type, value()).replace("set", "tee");
  }

  private spread({ lanes, arithmetic }: Shape, scalar: string): string {
    return lanes > 1 ? `(${arithmetic}.splat ${scalar})` : scalar;
  }

  /** An offset cannot be negative, so a stream's pointer is at the first value that it reads. */
  private address({ stream, shift }: Access, by: number): string {
    const pointer = hasRun(this.strip)
      ? this.once(`at${stream}`, "i32", () => wasmInteger(ix`${`s${stream}`} + bytes`))
      : getLocal(`s${stream}`);
    return `offset=${(shift + by - shiftRange(this.strip, stream)[0]) * this.size} align=${this.size} ${pointer}`;
  }

  private nameOf(e: Expression, { value }: Shape, by: number): string {
    return `${value}_${e.id}${this.straight.varies(e) ? `_${by}` : ""}`;
  }

  private valueOf(e: Expression, shape: Shape, by: number): string {
    const { scalar, straight } = this;
    const { value, arithmetic, lanes } = shape;
    const access = this.strip.loads.get(e);
    if (access)
      return this.once(
        `${value}_${access.stream}_at${access.shift + by}`,
        value,
        () => `(${value}.load ${this.address(access, by)})`,
      );
    if (this.held.has(this.nameOf(e, shape, by))) return getLocal(this.nameOf(e, shape, by));
    if (e.op === "number" || e.op === "pi") {
      const x = e.op === "pi" ? Math.PI : literalOf(e.value);
      return this.spread(shape, `(${scalar.value}.const ${this.strip.single ? Math.fround(x) : x})`);
    }
    if (e.op === "variable") {
      if (!straight.varies(e)) return this.spread(shape, getLocal(e.name));
      const counter = this.spread(
        shape,
        `(${scalar.value}.convert_i32_s ${wasmInteger(e.name === "i" ? ix`i + ${by}` : "j")})`,
      );
      return lanes === 1 || e.name === "j"
        ? counter
        : `(${arithmetic}.add ${counter} (v128.const ${arithmetic} ${tabulate(lanes, (k) => k).join(" ")}))`;
    }
    if (e.op === "select") {
      const [a, b, test] = [1, 2, 0].map((k) => this.valueOf(e.args[k], shape, by));
      const positive = `(${arithmetic}.gt ${test} ${this.spread(shape, `(${scalar.value}.const 0)`)})`;
      return `(${lanes > 1 ? "v128.bitselect" : "select"} ${a} ${b} ${positive})`;
    }
    const args = e.args.map((argument) => this.valueOf(argument, shape, by)).join(" ");
    return isImported(e) ? `(call $Math.${e.op} ${args})` : `(${arithmetic}.${INSTRUCTIONS[e.op]} ${args})`;
  }

  private turn(shape: Shape, unroll: number): string {
    const before = [...this.held];
    const lines = tabulate(unroll, (k) => k * shape.lanes).flatMap((by) =>
      this.straight.steps.flatMap((step) => {
        if (!("op" in step))
          return `(${shape.value}.store ${this.address(step, by)} ${this.valueOf(step.value, shape, by)})`;
        return this.strip.loads.has(step)
          ? []
          : this.define(this.nameOf(step, shape, by), shape.value, this.valueOf(step, shape, by));
      }),
    );
    this.held.clear();
    for (const name of before) this.held.add(name);
    return lines.join("\n");
  }

  private run(vectors: boolean): string[] {
    const { loads, stores, streams } = this.strip;
    const loop = (shape: Shape, unroll: number): string => {
      const points = unroll * shape.lanes;
      const advance = [
        setLocal("i", wasmInteger(ix`i + ${points}`)),
        setLocal("bytes", wasmInteger(ix`bytes + ${points * this.size}`)),
      ];
      const enough = wasmInteger(ix`i <= count - ${points}`);
      return `(if ${enough} (then (loop $turn ${this.turn(shape, unroll)} ${advance.join(" ")} (br_if $turn ${enough}))))`;
    };
    // Wide stencils run out of registers, and gain nothing from a long turn.
    const unroll = stores.length > 1 ? 1 : loads.size > 12 ? 2 : streams.length > 3 ? 4 : 8;
    return [
      setLocal("i", wasmInteger(0)),
      setLocal("bytes", wasmInteger(0)),
      ...(vectors ? [...new Set([unroll, 1])].map((some) => loop(this.vector, some)) : []),
      loop(this.scalar, 1),
    ];
  }

  body(): string {
    const { strip, straight, scalar, vector } = this;
    const nodes = nodesOf(strip);
    const vectors = hasRun(strip) && !nodes.some((e) => straight.varies(e) && isImported(e));
    const hoisted = straight.hoisted.flatMap((e) => [
      this.define(this.nameOf(e, scalar, 0), scalar.value, this.valueOf(e, scalar, 0)),
      vectors
        ? this.define(this.nameOf(e, vector, 0), "v128", this.spread(vector, getLocal(this.nameOf(e, scalar, 0))))
        : "",
    ]);
    const starts = strip.streams.map(({ array, at, row }, k) =>
      this.define(
        `s${k}`,
        "i32",
        wasmInteger(ix`${array} + (${at} + j * ${row} + ${shiftRange(strip, k)[0]}) * ${this.size}`),
      ),
    );
    const row = [...starts, ...(hasRun(strip) ? this.run(vectors) : [this.turn(scalar, 1)])].join("\n");
    const gapless = isGapless(strip);
    return [
      ...[...this.locals].map(([name, type]) => `(local $${name} ${type})`),
      ...hoisted,
      gapless
        ? `(if ${wasmInteger(gapless)} (then ${setLocal("count", wasmInteger(ix`count * rows`))} ${setLocal("rows", wasmInteger(1))}))`
        : "",
      hasRows(strip) ? wasmLoop("j", 0, "rows", ix`j + 1`, row) : row,
    ].join("\n");
  }
}

export const wasmLoop = (name: string, from: Integer, to: Integer, next: Integer, body: string): string =>
  `${setLocal(name, wasmInteger(from))} (loop $next (if ${wasmInteger(ix`${name} < ${to}`)} (then ${body} ${setLocal(name, wasmInteger(next))} (br $next))))`;

/** The locals and the instructions of a strip. Its arrays are byte addresses. */
export const wasmStrip = (strip: Strip): string => new StripWriter(strip).body();
