import loadWabt from "wabt";
import type { Formula } from "../../kernel/formula.js";
import { type Loopnest, loopnestOf } from "../../kernel/passes/tiles.js";
import { cacheBlocking } from "../../kernel/system.js";
import {
  type Body,
  localsOf,
  nodesOf,
  type Routine,
  type Signature,
  type Strip,
  stripsIn,
} from "../../kernel/tree/tree.js";
import { getLocal, isImported, scalarTypeOf, setLocal, wasmInteger, wasmLoop, wasmStrip } from "./wasm-strip.js";

function wasmBody(body: Body): string {
  const lines = body.map((some) => {
    if (some.op === "let") return setLocal(some.name, wasmInteger(some.value));
    if (some.op === "if")
      return `(if ${wasmInteger(some.test)} (then ${wasmBody(some.body)}) (else ${wasmBody(some.otherwise)}))`;
    if (some.op === "loop") return wasmLoop(some.name, some.from, some.to, some.next, wasmBody(some.body));
    const scalars = some.scalars.map((scalar) =>
      typeof scalar === "string"
        ? getLocal(scalar)
        : `(${scalarTypeOf(some.strip)}.convert_i32_s ${wasmInteger(scalar.integer)})`,
    );
    return `(call $${some.strip.name} ${[...[...some.arrays, ...some.integers].map(wasmInteger), ...scalars].join(" ")})`;
  });
  return lines.join("\n");
}

function wasmFunction(signature: Signature, exported: boolean, body: string): string {
  const { name, arrays, integers, scalars } = signature;
  const parameters = [
    ...[...arrays.map((array) => array.name), ...integers].map((some) => `(param $${some} i32)`),
    ...scalars.map((some) => `(param $${some} ${scalarTypeOf(signature)})`),
  ];
  return `(func $${name} ${exported ? `(export "${name}")` : ""} ${parameters.join(" ")} ${body})`;
}

const extreme = (name: string, test: string): string =>
  `(func $${name} (param i32 i32) (result i32) (select (local.get 0) (local.get 1) (i32.${test} (local.get 0) (local.get 1))))`;

let wabt: ReturnType<typeof loadWabt> | undefined;

/** A WebAssembly module that exports these routines and these strips. */
export async function printWasm(routines: readonly Routine[], exported: readonly Strip[] = []): Promise<Uint8Array> {
  const strips = [...new Set([...exported, ...stripsIn(routines)])];
  const imports = strips
    .flatMap((strip) => nodesOf(strip).filter(isImported))
    .map(
      ({ op, args }) =>
        `(import "Math" "${op}" (func $Math.${op} (param ${args.map(() => "f64").join(" ")}) (result f64)))`,
    );
  const parts = [
    '(import "arena" "memory" (memory 1 65536))',
    ...new Set(imports),
    ...(routines.length > 0 ? [extreme("min", "lt_s"), extreme("max", "gt_s")] : []),
    ...strips.map((strip) => wasmFunction(strip, exported.includes(strip), wasmStrip(strip))),
    ...routines.map((routine) =>
      wasmFunction(
        routine,
        true,
        [...localsOf(routine).map((name) => `(local $${name} i32)`), wasmBody(routine.body)].join(" "),
      ),
    ),
  ];
  wabt ??= loadWabt();
  const module = (await wabt).parseWat("kernels.wat", `(module ${parts.join("\n")})`);
  try {
    module.validate();
    return module.toBinary({}).buffer;
  } finally {
    module.destroy();
  }
}

export const hexOf = (bytes: Uint8Array): string =>
  Array.from(bytes, (byte) => byte.toString(16).padStart(2, "0")).join("");

/** The loops of a formula for WebAssembly and JavaScript. */
export const scriptLoopnest = (formula: Formula, stages: boolean): Loopnest =>
  loopnestOf(formula, (root) => ({ ...cacheBlocking(formula, 16)(root), whole: true }), stages);
