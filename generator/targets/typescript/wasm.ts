import loadWabt from "wabt";
import { tabulate } from "../../exact/matrix.js";
import { indicesOf, type Kernel, type Row, spelt, type Tap } from "../../kernel/ir.js";
import type { Extra } from "../../kernel/variants.js";
import { inputName, inputsOf } from "../infix.js";

/** What one instruction works on. */
interface Shape {
  readonly value: string;
  readonly arithmetic: string;
  readonly scalar: "f32" | "f64";
  /** In bytes: of one number, and of all lanes. */
  readonly size: number;
  readonly width: number;
}

function shapesOf({ single }: Kernel): [Shape, Shape] {
  const [scalar, size] = single ? (["f32", 4] as const) : (["f64", 8] as const);
  return [
    { value: "v128", arithmetic: `${scalar}x${16 / size}`, scalar, size, width: 16 },
    { value: scalar, arithmetic: scalar, scalar, size, width: size },
  ];
}

const get = (local: string): string => `(local.get $${local})`;
const i32 = (operation: string, a: string, b: string | number): string =>
  `(i32.${operation} ${a} ${typeof b === "number" ? `(i32.const ${b})` : b})`;
const spread = ({ value, arithmetic }: Shape, scalar: string): string =>
  value === "v128" ? `(${arithmetic}.splat ${scalar})` : scalar;
const literal = ({ scalar }: Shape, x: number): string => `(${scalar}.const ${scalar === "f32" ? Math.fround(x) : x})`;
const isAdding = ({ scalar }: Shape): string => `(${scalar}.ne ${get("beta")} (${scalar}.const 0))`;

/** The locals of a function, and the values that the current turn of a loop has in them. */
class Locals {
  readonly declared = new Set<string>();
  private readonly loaded = new Set<string>();

  /** Computes a value the first time that a turn asks for it. */
  once(name: string, type: string, value: () => string): string {
    const local = `${type}_${name}`;
    if (this.loaded.has(local)) return get(local);
    this.loaded.add(local);
    this.declared.add(`(local $${local} ${type})`);
    return `(local.tee $${local} ${value()})`;
  }

  /** A loop that takes `unroll` values a turn while that many are left. */
  loop({ width, size }: Shape, unroll: number, pointers: readonly string[], turn: () => string[]): string {
    this.loaded.clear();
    const enough = i32("ge_u", get("count"), (unroll * width) / size);
    const advance = (local: string, by: number): string => `(local.set $${local} ${i32("add", get(local), by)})`;
    return `(if ${enough} (then (loop $turn ${turn().join("\n")}
      ${pointers.map((pointer) => advance(pointer, unroll * width)).join(" ")} ${advance("count", (-unroll * width) / size)}
      (br_if $turn ${enough}))))`;
  }
}

const pointersOf = (kernel: Kernel): string[] => [...inputsOf(kernel), "out"];
const load = ({ value, size }: Shape, address: string, offset = 0): string =>
  `(${value}.load offset=${offset} align=${size} ${address})`;

function store(shape: Shape, address: string, offset: number, result: string): string {
  return `(${shape.value}.store offset=${offset} align=${shape.size} ${address} ${result})`;
}

const plusOld = (shape: Shape, result: string, old: string): string =>
  `(${shape.arithmetic}.add ${result} (${shape.arithmetic}.mul ${spread(shape, get("beta"))} ${old}))`;

const sumOf = (row: Row, shape: Shape, read: (tap: Tap) => string, factor: (x: number, k: number) => string): string =>
  row.length === 0
    ? spread(shape, literal(shape, 0))
    : spelt(row, {
        read,
        factor: (term, k) => factor(term.literal, k),
        apply: (operation, a, b) => `(${shape.arithmetic}.${operation} ${a} ${b})`,
      });

/** The body of an interior, whose pointers are at the first value that is read. Points are `step` bytes apart if `strided`. */
function interior(kernel: Kernel, strided: boolean, accumulates: boolean): string {
  const row = kernel.interior;
  const [vector, scalar] = shapesOf(kernel);
  const [first] = indicesOf([row]);
  const locals = new Locals();
  const coefficients = row.map((term, k) => {
    locals.declared.add(`(local $${scalar.value}_c${k} ${scalar.value}) (local $v128_c${k} v128)`);
    return `(local.set $v128_c${k} ${spread(vector, `(local.tee $${scalar.value}_c${k} (${scalar.value}.mul ${literal(scalar, term.literal)} ${get("scale")}))`)})`;
  });
  const loop = (shape: Shape, unroll: number, adding: boolean): string =>
    locals.loop(shape, unroll, pointersOf(kernel), () =>
      tabulate(unroll, (j) => {
        const read = (tap: Tap): string => {
          const [input, k] = [inputName(tap.second), tap.index - first];
          if (strided)
            return load(
              shape,
              locals.once(input + k, "i32", () => i32("add", get(input), i32("mul", get("step"), k))),
              j * shape.width,
            );
          const offset = k * shape.size + j * shape.width;
          return locals.once(input + offset, shape.value, () => load(shape, get(input), offset));
        };
        const result = sumOf(row, shape, read, (_, k) => get(`${shape.value}_c${k}`));
        return store(
          shape,
          get("out"),
          j * shape.width,
          adding ? plusOld(shape, result, load(shape, get("out"), j * shape.width)) : result,
        );
      }),
    );
  // Wide stencils run out of registers, and gain nothing from a long turn.
  const unroll = indicesOf([row]).length > 12 ? 2 : strided ? 4 : 8;
  const loops = (adding: boolean): string =>
    [loop(vector, unroll, adding), loop(vector, 1, adding), loop(scalar, 1, adding)].join("\n");
  const body = accumulates ? `(if ${isAdding(scalar)} (then ${loops(true)}) (else ${loops(false)}))` : loops(false);
  return [...locals.declared, ...coefficients, body].join("\n");
}

/** The boundary rows of `count` lines that lie side by side. `step` leads inward, and `span` round to the other end. */
function edge(kernel: Kernel, rows: readonly Row[], strided: boolean, accumulates: boolean): string {
  const locals = new Locals();
  const at = (pointer: string, index: number): string =>
    i32("add", index < 0 ? i32("add", get(pointer), get("span")) : get(pointer), i32("mul", get("step"), index));
  const loops = shapesOf(kernel)
    .slice(strided ? 0 : 1)
    .map((shape) =>
      locals.loop(shape, 1, pointersOf(kernel), () =>
        rows.map((row, i) => {
          const read = (tap: Tap): string =>
            locals.once(inputName(tap.second) + tap.index, shape.value, () =>
              load(shape, at(inputName(tap.second), tap.index)),
            );
          const result = `(${shape.arithmetic}.mul ${sumOf(row, shape, read, (x) => spread(shape, literal(shape, x)))} ${spread(shape, get("scale"))})`;
          if (!accumulates) return store(shape, at("out", i), 0, result);
          const named = (): string => locals.once(`d${i}`, shape.value, () => result);
          return `(drop ${named()}) ${store(shape, at("out", i), 0, `(if (result ${shape.value}) ${isAdding(shape)} (then ${plusOld(shape, named(), load(shape, at("out", i)))}) (else ${named()}))`)}`;
        }),
      ),
    );
  return [...locals.declared, ...loops].join("\n");
}

const parameters = (names: string, type: string): string =>
  names
    .split(" ")
    .map((name) => `(param $${name} ${type})`)
    .join(" ");

const basic = (kernel: Kernel): string =>
  `(func (export "${kernel.name}") ${parameters("u out count", "i32")} (param $scale f64) ${interior(kernel, false, false)})`;

/** What `templates/kernel/sweep.ts` calls. Of each line it does the boundary rows of some columns, and a part of the interior. */
function sweep(kernel: Kernel, extras: readonly Extra[]): string {
  const { name, left, right } = kernel;
  const [, { scalar, size }] = shapesOf(kernel);
  const [strided, accumulates] = [extras.includes("axis"), extras.includes("accumulate")];
  const part = (which: string, body: string): string =>
    `(func $${name}_${which} ${parameters("u v out count step span", "i32")} ${parameters("scale beta", scalar)} ${body})`;
  const call = (which: string, from: string, to: string, shift: string, reach: number, direction: number): string => {
    const at = i32("add", i32("mul", get(from), size), shift);
    const reading = i32("add", at, i32("mul", get("step"), reach));
    return `(call $${name}_${which} ${i32("add", get("u"), reading)} ${i32("add", get("v"), reading)} ${i32("add", get("out"), at)}
      ${i32("sub", get(to), get(from))} ${i32("mul", get("step"), direction)} ${i32("mul", get("span"), direction)} ${get("scale")} ${get("beta")})`;
  };
  const inner = (which: string): string =>
    call(which, "from", "to", "(i32.const 0)", indicesOf([kernel.interior])[0], 1);
  return `${part("left", edge(kernel, left, strided, accumulates))}
    ${part("right", edge(kernel, right, strided, accumulates))}
    ${part("near", interior(kernel, false, accumulates))}
    ${strided ? part("far", interior(kernel, true, accumulates)) : ""}
    (func (export "${name}Sweep") ${parameters("u v out lines step span edgeFrom edgeTo from to", "i32")} ${parameters("scale beta", scalar)}
      (loop $line
        ${call("left", "edgeFrom", "edgeTo", "(i32.const 0)", 0, 1)}
        ${strided ? `(if ${i32("eq", get("step"), size)} (then ${inner("near")}) (else ${inner("far")}))` : inner("near")}
        ${call("right", "edgeFrom", "edgeTo", i32("sub", get("span"), get("step")), 0, -1)}
        ${["u", "v", "out"].map((pointer) => `(local.set $${pointer} ${i32("add", get(pointer), get("span"))})`).join(" ")}
        (br_if $line (local.tee $lines ${i32("sub", get("lines"), 1)}))))`;
}

let wabt: ReturnType<typeof loadWabt> | undefined;

/** A WebAssembly module with the SIMD interior of each basic kernel, and the whole of each one that is swept. */
export async function printWasm(
  kernels: readonly Kernel[],
  swept: readonly Kernel[],
  extras: readonly Extra[],
): Promise<Uint8Array> {
  const functions = [...kernels.map(basic), ...swept.map((kernel) => sweep(kernel, extras))];
  wabt ??= loadWabt();
  const module = (await wabt).parseWat(
    "kernels.wat",
    `(module (import "arena" "memory" (memory 1 65536)) ${functions.join("\n")})`,
  );
  try {
    module.validate();
    return module.toBinary({}).buffer;
  } finally {
    module.destroy();
  }
}
