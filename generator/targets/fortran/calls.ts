// What the subroutines that run kernels and equations have in common: the names of runners, the factors α and β, and
// the status of an allocation that fails.

import type { Kernel } from "../../kernel/ir.js";
import type { Constant } from "../../kernel/lower.js";
import { snakeCase } from "../lines.js";

export const runnerName = ({ name }: Kernel): string => `sbp_${snakeCase(name)}`;

/** The generated code holds α in `a`, and β in `kept`. */
export const ALPHA_AND_BETA = ["a = 1", "kept = 0", "if (present(alpha)) a = alpha", "if (present(beta)) kept = beta"];

/** 1 unless β is 0. The test is written abs(kept) <= 0, because compilers warn of == between reals. */
export const IS_ADDING = "merge(0_ip, 1_ip, abs(kept) <= 0)";

export const NO_MEMORY: Constant = {
  name: "noMemory",
  summary: "There was no memory for the temporary rows",
  value: 6,
};
