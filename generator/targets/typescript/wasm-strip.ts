// Prints the body of a strip in WebAssembly's text format, with 128-bit SIMD. Its arrays are byte addresses in one
// memory. A run of points is done by up to three loops: several vectors to a turn, then single vectors, and then single
// points. All three do the same operations in the same order, so they give the same bits.
//
// Arithmetic is written as for a stack, with each operation after its arguments and not around them. wabt parses nested
// brackets by recursion on a small stack, whose overflow it does not notice.

import { tabulate } from "../../exact/matrix.js";
import type { Expression } from "../../expression/graph.js";
import { literalOf } from "../../kernel/ir.js";
import { type Straightened, straighten } from "../../kernel/passes/hoist.js";
import { ix } from "../../kernel/tree/integer.js";
import { type Access, hasPointLoop, hasRows, nodesOf, type Strip, shiftRange } from "../../kernel/tree/tree.js";
import { gaplessTest, isStore } from "../strip-text.js";
import { declareLocal, getLocal, scalarTypeOf, setInteger, setLocal, wasmInteger, wasmLoop } from "./wasm-text.js";

const VECTOR_BYTES = 16;

const FLOAT_INSTRUCTIONS: Readonly<Record<string, string>> = {
  add: "add",
  subtract: "sub",
  multiply: "mul",
  divide: "div",
  negate: "neg",
  sqrt: "sqrt",
  abs: "abs",
};

/** Whether an operation has no instruction, and calls a function of JavaScript's Math. */
export function isImported(e: Expression): boolean {
  return e.args.length > 0 && e.op !== "select" && !(e.op in FLOAT_INSTRUCTIONS);
}

/** What one instruction works on: a single number, or a vector of several lanes. */
interface Shape {
  /** The type of its locals, loads and stores, such as f64 or v128. */
  readonly type: string;
  /** What the names of its arithmetic begin with, such as f64 or f64x2. */
  readonly prefix: string;
  readonly lanes: number;
}

/** The state of printing one strip. `localTypes` and `assigned` grow as the printing goes on. */
interface Printing {
  readonly strip: Strip;
  /** The strip's arithmetic as a list of statements. */
  readonly straight: Straightened;
  readonly bytesPerValue: number;
  readonly scalar: Shape;
  readonly vector: Shape;
  /** The type of every local that has been used so far, by its name. */
  readonly localTypes: Map<string, string>;
  /** The locals that already hold their values at the place in the code that is being printed. */
  readonly assigned: Set<string>;
}

function startPrinting(strip: Strip): Printing {
  const type = scalarTypeOf(strip);
  const bytesPerValue = strip.single ? 4 : 8;
  const lanes = VECTOR_BYTES / bytesPerValue;
  return {
    strip,
    straight: straighten(strip),
    bytesPerValue,
    scalar: { type, prefix: type, lanes: 1 },
    vector: { type: "v128", prefix: `${type}x${lanes}`, lanes },
    // `bytes` is i times the size of a value.
    localTypes: new Map(["i", "j", "bytes"].map((name) => [name, "i32"])),
    assigned: new Set(),
  };
}

function noteAssigned({ localTypes, assigned }: Printing, name: string, type: string): void {
  localTypes.set(name, type);
  assigned.add(name);
}

function defineLocal(printing: Printing, name: string, type: string, value: string): string {
  noteAssigned(printing, name, type);
  return setLocal(name, value);
}

/** A value that is computed where a turn first needs it. `local.tee` keeps it in a local, and also passes it on. */
function oncePerTurn(printing: Printing, name: string, type: string, compute: () => string): string {
  if (printing.assigned.has(name)) return getLocal(name);
  const value = compute();
  noteAssigned(printing, name, type);
  return `(local.tee $${name} ${value})`;
}

/** One number in every lane. */
const broadcast = ({ lanes, prefix }: Shape, scalar: string): string =>
  lanes > 1 ? `(${prefix}.splat ${scalar})` : scalar;

/**
 * Sets the locals s0, s1, … to the addresses of the streams in row j. The constant offset of a load or a store cannot
 * be negative in WebAssembly, so each address is that of its stream's least shift.
 */
function pointerDefinitions(printing: Printing): string[] {
  const { strip, bytesPerValue } = printing;
  return strip.streams.map(({ array, at, row }, stream) => {
    const [leastShift] = shiftRange(strip, stream);
    const address = ix`${array} + (${at} + j * ${row} + ${leastShift}) * ${bytesPerValue}`;
    return defineLocal(printing, `s${stream}`, "i32", wasmInteger(address));
  });
}

/** The operands that place a load or a store at point i + offset. */
function addressText(printing: Printing, { stream, shift }: Access, offset: number): string {
  const { strip, bytesPerValue } = printing;
  const rowStart = `s${stream}`;
  const pointer =
    hasPointLoop(strip) && !strip.streams[stream].uniform
      ? oncePerTurn(printing, `at${stream}`, "i32", () => wasmInteger(ix`${rowStart} + bytes`))
      : getLocal(rowStart);
  const [leastShift] = shiftRange(strip, stream);
  return `offset=${(shift + offset - leastShift) * bytesPerValue} align=${bytesPerValue} ${pointer}`;
}

/** The local of an expression at point i + offset. A constant has the same one at all points. */
function localOf({ straight }: Printing, e: Expression, { type }: Shape, offset: number): string {
  return straight.varies(e) ? `${type}_${e.id}_${offset}` : `${type}_${e.id}`;
}

/** The points of a turn that read the same place share one load. */
function loadText(printing: Printing, access: Access, shape: Shape, offset: number): string {
  const { type } = shape;
  if (printing.strip.streams[access.stream].uniform) {
    const load = (): string => broadcast(shape, `(${printing.scalar.type}.load ${addressText(printing, access, 0)})`);
    return oncePerTurn(printing, `${type}_${access.stream}_at${access.shift}`, type, load);
  }
  const name = `${type}_${access.stream}_at${access.shift + offset}`;
  return oncePerTurn(printing, name, type, () => `(${type}.load ${addressText(printing, access, offset)})`);
}

function constantText({ strip, scalar }: Printing, x: number, shape: Shape): string {
  return broadcast(shape, `(${scalar.type}.const ${strip.single ? Math.fround(x) : x})`);
}

/** The counter i or j as a real number. From lane to lane i grows by 1. */
function counterText({ scalar }: Printing, name: string, shape: Shape, offset: number): string {
  const counter = name === "i" ? ix`i + ${offset}` : name;
  const firstLane = broadcast(shape, `(${scalar.type}.convert_i32_s ${wasmInteger(counter)})`);
  if (name !== "i" || shape.lanes === 1) return firstLane;
  const laneNumbers = tabulate(shape.lanes, (lane) => lane).join(" ");
  return `(${shape.prefix}.add ${firstLane} (v128.const ${shape.prefix} ${laneNumbers}))`;
}

function selectText(printing: Printing, { args }: Expression, shape: Shape, offset: number): string {
  // The test comes last in WebAssembly, and a shared load is set where it first appears.
  const ifPositive = valueText(printing, args[1], shape, offset);
  const otherwise = valueText(printing, args[2], shape, offset);
  const test = valueText(printing, args[0], shape, offset);
  const isPositive = `${test} ${constantText(printing, 0, shape)} (${shape.prefix}.gt)`;
  return `${ifPositive} ${otherwise} ${isPositive} (${shape.lanes > 1 ? "v128.bitselect" : "select"})`;
}

/** An expression at point i + offset, or at the vector of points that begins there. */
function valueText(printing: Printing, e: Expression, shape: Shape, offset: number): string {
  const access = printing.strip.loads.get(e);
  if (access) return loadText(printing, access, shape, offset);
  const local = localOf(printing, e, shape, offset);
  if (printing.assigned.has(local)) return getLocal(local);
  switch (e.op) {
    case "number":
      return constantText(printing, literalOf(e.value), shape);
    case "pi":
      return constantText(printing, Math.PI, shape);
    case "variable":
      // A variable that is no load is a counter, or else a scalar.
      if (printing.straight.varies(e)) return counterText(printing, e.name, shape, offset);
      return broadcast(shape, getLocal(e.name));
    case "select":
      return selectText(printing, e, shape, offset);
    default: {
      const args = e.args.map((argument) => valueText(printing, argument, shape, offset)).join(" ");
      return isImported(e) ? `${args} (call $Math.${e.op})` : `${args} (${shape.prefix}.${FLOAT_INSTRUCTIONS[e.op]})`;
    }
  }
}

function defineValue(printing: Printing, e: Expression, shape: Shape, offset: number): string {
  const value = valueText(printing, e, shape, offset);
  return defineLocal(printing, localOf(printing, e, shape, offset), shape.type, value);
}

/** The body of a loop, which does `unroll` consecutive points or vectors. `outside` is the state before the loop. */
function turnText(outside: Printing, shape: Shape, unroll: number): string {
  // The loop might never run, so later code must not rely on what it assigns. Hence `assigned` is copied.
  const printing = { ...outside, assigned: new Set(outside.assigned) };
  const instructions: string[] = [];
  for (const offset of tabulate(unroll, (k) => k * shape.lanes)) {
    for (const step of printing.straight.steps) {
      if (isStore(step)) {
        const address = addressText(printing, step, offset);
        instructions.push(`(${shape.type}.store ${address} ${valueText(printing, step.value, shape, offset)})`);
      } else if (!printing.strip.loads.has(step)) {
        instructions.push(defineValue(printing, step, shape, offset));
      }
    }
  }
  return instructions.join("\n");
}

/** A loop that does one turn after another, for as long as a whole turn fits between i and `count`. */
function turnsLoop(printing: Printing, shape: Shape, unroll: number): string {
  const points = unroll * shape.lanes;
  const hasWholeTurn = wasmInteger(ix`i <= count - ${points}`);
  const turn = [
    turnText(printing, shape, unroll),
    setInteger("i", ix`i + ${points}`),
    setInteger("bytes", ix`bytes + ${points * printing.bytesPerValue}`),
  ];
  return `(if ${hasWholeTurn} (then (loop $turn ${turn.join(" ")} (br_if $turn ${hasWholeTurn}))))`;
}

/** Strips with more loads or streams than these run out of registers in a long turn. They change only the speed. */
const MANY_LOADS = 12;
const MANY_STREAMS = 3;
/** A longer strip gains nothing from a long turn, which multiplies its locals. Engines allow 50,000 in a function. */
const MANY_NODES = 1000;

function vectorsPerTurn({ stores, loads, streams }: Strip): number {
  if (stores.length > 1 || nodesOf({ stores }).length > MANY_NODES) return 1;
  if (loads.size > MANY_LOADS) return 2;
  return streams.length > MANY_STREAMS ? 4 : 8;
}

function runLoops(printing: Printing, isVectorised: boolean): string[] {
  const unroll = vectorsPerTurn(printing.strip);
  const loops = [setInteger("i", 0), setInteger("bytes", 0)];
  if (isVectorised && unroll > 1) loops.push(turnsLoop(printing, printing.vector, unroll));
  if (isVectorised) loops.push(turnsLoop(printing, printing.vector, 1));
  loops.push(turnsLoop(printing, printing.scalar, 1));
  return loops;
}

/** Defines each value that is the same at every point, and a vector of it if there are vectors. */
function hoistedDefinitions(printing: Printing, isVectorised: boolean): string[] {
  const { straight, scalar, vector } = printing;
  const definitions: string[] = [];
  for (const e of straight.hoisted) {
    definitions.push(defineValue(printing, e, scalar, 0));
    if (!isVectorised) continue;
    const inEveryLane = broadcast(vector, getLocal(localOf(printing, e, scalar, 0)));
    definitions.push(defineLocal(printing, localOf(printing, e, vector, 0), vector.type, inEveryLane));
  }
  return definitions;
}

/** Makes one long run of a strip's rows, if they turn out to have no gaps between them. */
function joinRowsText(strip: Strip): string {
  const test = gaplessTest(strip);
  if (!test) return "";
  return `(if ${wasmInteger(test)} (then ${setInteger("count", ix`count * rows`)} ${setInteger("rows", 1)}))`;
}

/** The locals and the instructions of a strip. */
export function wasmStrip(strip: Strip): string {
  const printing = startPrinting(strip);
  // The functions of Math take single numbers.
  const callsMathAtEachPoint = nodesOf(strip).some((e) => printing.straight.varies(e) && isImported(e));
  const isVectorised = hasPointLoop(strip) && !callsMathAtEachPoint;
  const hoisted = hoistedDefinitions(printing, isVectorised);
  const pointers = pointerDefinitions(printing);
  const points = hasPointLoop(strip) ? runLoops(printing, isVectorised) : [turnText(printing, printing.scalar, 1)];
  const row = [...pointers, ...points].join("\n");
  // Only here are all the locals known.
  const locals = [...printing.localTypes].map(([name, type]) => declareLocal(name, type));
  const rows = hasRows(strip) ? wasmLoop("j", 0, "rows", ix`j + 1`, row) : row;
  return [...locals, ...hoisted, joinRowsText(strip), rows].join("\n");
}
