// Prints the operators that templates/kernel/along.ts runs: those along an axis, accumulating, with two inputs,
// periodic, staggered, or in single precision. Each kernel gets one function from that template, NAMEChecked, which
// checks a call and runs the kernel's sweep. The functions that users call only fill in its arguments.

import { type Kernel, publicInputsOf } from "../../kernel/ir.js";
import type { Routine } from "../../kernel/tree/tree.js";
import type { EntryPoint } from "../../kernel/variants.js";
import { isTemplatePower, scaleText } from "../infix.js";
import { onlyIf } from "../lines.js";
import { declareConstant, declareFunction, type Statement } from "./source.js";
import { arrayTypeOf } from "./tree.js";

const checkedName = ({ name }: Kernel): string => `${name}Checked`;

/**
 * Declares NAMEChecked. It describes the kernel to the template's `checked`: `name` finds the sweep in the WebAssembly
 * module, `plain` is the same sweep in TypeScript, and `kind` is the type of its arrays.
 */
export function checkedSweep(kernel: Kernel, sweep: Routine): Statement {
  const { power, minPoints, extra } = kernel;
  const array = arrayTypeOf(kernel);
  const description = [
    `name: "${sweep.name}"`,
    `kind: ${array}`,
    `power: ${power}`,
    `minPoints: ${minPoints}`,
    ...(extra ? [`extra: [${extra.u}, ${extra.out}]`] : []),
    `plain: ${sweep.name}`,
  ];
  const initializer = `checked<${array}>(simd, { ${description.join(", ")} })`;
  return declareConstant({ name: checkedName(kernel) }, undefined, initializer);
}

export function sweepParameters({ kernel, layout, accumulates }: EntryPoint): Record<string, string> {
  return Object.fromEntries([
    ...[...publicInputsOf(kernel), "out"].map((parameter) => [parameter, arrayTypeOf(kernel)]),
    ["dx", "number"],
    ...onlyIf(layout === "along", ["shape", "readonly number[]"], ["axis", "number"]),
    ...onlyIf(accumulates, ["alpha", "number"], ["beta", "number"]),
  ]);
}

export const entryDoc = ({ summary, layout }: EntryPoint): string =>
  `${summary}.${layout === "along" ? " The last axis is the contiguous one." : ""}`;

/**
 * Declares a function that users call. It computes out = α·D·u + β·out by a call of NAMEChecked(u, second input, out,
 * dx, α, β, shape, axis), with α = 1 and β = 0 unless it accumulates.
 */
export function sweepEntry(entry: EntryPoint): Statement {
  const { name, kernel, layout, accumulates } = entry;
  const inputs = publicInputsOf(kernel);
  const alpha = accumulates ? "alpha" : "1";
  // For a power that the template does not know, α carries the whole scale, and the template is given dx = 1.
  const scalesItself = !isTemplatePower(kernel.power);
  const args = [
    "u",
    // NAMEChecked always takes two inputs. A kernel that has only u gets u again in the second place.
    inputs.at(-1),
    "out",
    scalesItself ? `1, ${scaleText(kernel.power, alpha)}` : `dx, ${alpha}`,
    accumulates ? "beta" : "0",
    layout === "along" ? "shape, axis" : "null, 0",
  ];
  return declareFunction({ name, doc: entryDoc(entry), exported: true }, sweepParameters(entry), "void", [
    ...onlyIf(scalesItself, "checkSpacing(dx);"),
    `${checkedName(kernel)}(${args.join(", ")});`,
  ]);
}
