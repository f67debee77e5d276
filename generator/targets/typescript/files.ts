// What the TypeScript modules of a scheme and of an equation have in common: their constants, the functions for the
// points and the weights of the grid, their embedded WebAssembly, and the files that are written beside them.

import { formatRational } from "../../exact/rational.js";
import { literalOf } from "../../kernel/ir.js";
import type { Constant, Lattice, Scheme } from "../../kernel/lower.js";
import type { Extra } from "../../kernel/variants.js";
import { shiftedBy } from "../infix.js";
import { indented } from "../lines.js";
import type { GeneratedFile } from "../marker.js";
import { runtimeFor } from "./runtime.js";
import { declareConstant, declareFunction, exportRuntime, printModule, type Statement } from "./source.js";
import { hexOf } from "./wasm.js";

/**
 * The functions that every module re-exports, to allocate arrays in WebAssembly's memory, where SIMD code can reach
 * them.
 */
export const MEMORY_EXPORTS = ["alloc", "allocMany", "free"];

/** Declares an exported constant, which is a plain number, a list of exact numbers, or one exact number. */
export function scriptConstant({ name, summary, value }: Constant): Statement {
  const declared = { name, doc: `${summary}.`, exported: true };
  if (typeof value === "number") return declareConstant(declared, "number", `${value}`);
  if ("length" in value) return declareConstant(declared, "readonly number[]", `[${value.map(literalOf).join(", ")}]`);
  const doc = `${summary}. Exactly ${formatRational(value)}.`;
  return declareConstant({ ...declared, doc }, "number", `${literalOf(value)}`);
}

/**
 * The two functions that give a lattice's points and its weights. Each passes the values near the boundary to
 * templates/kernel/points.ts, which fills in the rest.
 */
function latticeFunctions(
  { interiorWeight }: Scheme,
  { grid, norm, points, shift, weights, extra }: Lattice,
): Statement[] {
  // The caller's n counts the nodes, and the lattice has `extra` points more.
  const sizes = `${shiftedBy("minPoints", extra)}, ${shiftedBy("n", extra)}`;
  const inside = interiorWeight ? `.fill(${interiorWeight} * dx, first.length, -first.length)` : "";
  return [
    declareFunction(
      { name: grid.name, doc: `${grid.summary}.`, exported: true },
      { n: "number", a: "number", b: "number" },
      "{ x: Float64Array; dx: number }",
      [`return pointsOn([${points.join(", ")}], ${shift}, ${sizes}, a, b);`],
    ),
    declareFunction(
      { name: norm.name, doc: `${norm.summary}.`, exported: true },
      { n: "number", dx: "number" },
      "Float64Array",
      [
        "checkSpacing(dx);",
        "const first = [",
        ...indented(weights.map((weight) => `${weight},`)),
        "];",
        `return weightsOn(first, ${sizes}, dx)${inside};`,
      ],
    ),
  ];
}

/** Both functions for the nodes, and for the centres of a staggered pair. */
export const scriptGridFunctions = (scheme: Scheme): Statement[] =>
  scheme.lattices.flatMap((lattice) => latticeFunctions(scheme, lattice));

/** Cuts hexadecimal text into lines that stay within 120 columns. */
const HEX_LINE = /.{1,112}/g;

/** The constant `simd`: WebAssembly as text, which is compiled on first use. */
export function simdConstant(bytes: Uint8Array): Statement {
  const strings = (hexOf(bytes).match(HEX_LINE) ?? []).map((line) => `"${line}",`);
  const initializer = `program([\n${indented(strings).join("\n")}\n].join(""))`;
  return declareConstant({ name: "simd", doc: "The same loops as WebAssembly SIMD." }, undefined, initializer);
}

/** Declares `pathOf`, the function that tells users which code a kernel would run on their arrays. */
export function pathConstant(initializer: string): Statement {
  const doc = "How a kernel runs on these arrays: in place with SIMD, the same on a pool's threads, or more slowly.";
  return declareConstant({ name: "pathOf", doc, exported: true }, "PathOf", initializer);
}

function threadsModule(): GeneratedFile {
  return printModule(
    "threads.ts",
    ["Every kernel in this folder runs in parallel on arrays from a pool. For Node only."],
    [[exportRuntime("pool", ["createPool", "type Pool", "type PoolOptions"])]],
  );
}

/** A module, the pool of threads if that is asked for, and the run-time files that they import. */
export function withRuntime(module: GeneratedFile, extras: readonly Extra[]): GeneratedFile[] {
  const modules = extras.includes("threads") ? [module, threadsModule()] : [module];
  return modules.flatMap((file) => [file, ...runtimeFor(file.content)]);
}
