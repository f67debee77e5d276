// What the runners of explicit and of implicit kernels have in common: their array parameters, and the constant with
// the sizes against which templates/kernel/calls.c checks a call.

import type { Kernel } from "../../kernel/ir.js";
import { checkedSizes } from "../../kernel/variants.js";
import { privateName, realOf } from "./syntax.js";

export function arrayParameters(kernel: Kernel, inputs: readonly string[]): string {
  const real = realOf(kernel);
  return [...inputs.map((input) => `const ${real} *${input}`), `${real} *out`].join(", ");
}

/** The name of the C constant with a kernel's sizes, such as its fewest points, against which each call is checked. */
export const sizesName = (module: string, kernel: Kernel): string => privateName(module, `${kernel.name}Sizes`);

export function sizesConstant(module: string, kernel: Kernel): string {
  const sizes = [`sizeof(${realOf(kernel)})`, ...checkedSizes(kernel)];
  return `static const sbp_kernel ${sizesName(module, kernel)} = {${sizes.join(", ")}};`;
}
