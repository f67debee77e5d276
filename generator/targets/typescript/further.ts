import { type Kernel, publicInputsOf } from "../../kernel/ir.js";
import type { Routine } from "../../kernel/tree/tree.js";
import type { EntryPoint } from "../../kernel/variants.js";
import { declareConstant, declareFunction, type Statement } from "./source.js";
import { arrayTypeOf } from "./tree.js";

// The kernels that `templates/kernel/along.ts` runs: along an axis, accumulating, with two inputs, periodic, or in Float32.

export function sweepConstant(kernel: Kernel, { name: routine }: Routine): Statement {
  const { name, power, minPoints, extra } = kernel;
  const array = arrayTypeOf(kernel);
  const parts = `name: "${routine}", kind: ${array}, power: ${power}, minPoints: ${minPoints}, ${extra ? `extra: [${extra.u}, ${extra.out}], ` : ""}plain: ${routine}`;
  return declareConstant({ name: `${name}Checked` }, undefined, `checked<${array}>(simd, { ${parts} })`);
}

export function sweepEntry({ name, summary, kernel, layout, accumulates }: EntryPoint): Statement {
  const array = arrayTypeOf(kernel);
  const second = publicInputsOf(kernel).at(-1) as string;
  const parameters = {
    u: array,
    [second]: array,
    out: array,
    dx: "number",
    ...(layout === "along" && { shape: "readonly number[]", axis: "number" }),
    ...(accumulates && { alpha: "number", beta: "number" }),
  };
  const doc = `${summary}.${layout === "along" ? " The last axis is the contiguous one." : ""}`;
  return declareFunction({ name, doc, exported: true }, parameters, "void", [
    `${kernel.name}Checked(u, ${second}, out, dx, ${accumulates ? "alpha, beta" : "1, 0"}, ${layout === "along" ? "shape, axis" : "null, 0"});`,
  ]);
}
