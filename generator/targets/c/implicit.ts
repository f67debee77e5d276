// Prints the implicit operators of a C module, and the functions that make and free their plans. A function that users
// call hands an `sbp_job` to its kernel's runner, as in module.ts. The runner checks the job and the plan with
// templates/kernel/plan.c, allocates each thread's scratch arrays, and calls the loop tree.

import planRuntime from "../../../templates/kernel/plan.c?raw";
import planStatus from "../../../templates/kernel/plan.h?raw";
import memoryStatus from "../../../templates/kernel/system.h?raw";
import { implicitPart, planMaker } from "../../kernel/implicit.js";
import type { BandedSystem, ImplicitKernel } from "../../kernel/ir.js";
import type { Scheme } from "../../kernel/lower.js";
import { BUNDLE_ROOM, bundlesRoutine } from "../../kernel/passes/bundles.js";
import { factorRoutine, planLayout, planSize } from "../../kernel/passes/factor.js";
import { withoutIdleParameters } from "../../kernel/passes/prune.js";
import { FEWEST_SHARED } from "../../kernel/passes/shares.js";
import type { SweepOptions } from "../../kernel/passes/sweep.js";
import type { Routine } from "../../kernel/tree/tree.js";
import { onlyIf, snakeCase } from "../lines.js";
import { callLines, endedStatement, integerText } from "../printer.js";
import { arrayParameters, sizesConstant, sizesName } from "./calls.js";
import type { CFunction } from "./files.js";
import { cFunction, cSyntax, privateName, realOf } from "./syntax.js";
import { inShares } from "./tree.js";

/** What the implicit operators add to a module. */
export interface CImplicit {
  /** The header's lines. */
  readonly declared: readonly string[];
  readonly routines: readonly Routine[];
  /** The static functions that call the routines. */
  readonly internal: readonly (readonly string[])[];
  readonly functions: readonly CFunction[];
}

function makerFunction({ name: module, extras }: Scheme, system: BandedSystem, routine: Routine): CFunction {
  const { name, summary } = planMaker(system);
  const syntax = cSyntax(module);
  const hasFloats = extras.includes("float32");
  return {
    summary: `${summary}. After an error *plan is null`,
    head: `int ${module}_${snakeCase(name)}(${module}_plan **plan, size_t n)`,
    body: [
      "if (!plan) return SBP_BAD_PLAN;",
      "*plan = NULL;",
      `if (n >= SBP_TOO_MANY / ${planLayout(system).record}) return SBP_BAD_SHAPE;`,
      `if (n < ${system.minPoints}) return SBP_TOO_FEW_POINTS;`,
      `const ptrdiff_t size = (ptrdiff_t)(${integerText(planSize(system), syntax)});`,
      `sbp_factors *const factors = sbp_new_factors((ptrdiff_t)n, ${Number(system.periodic)}, size, ${Number(hasFloats)});`,
      "if (!factors) return SBP_NO_MEMORY;",
      ...callLines(routine, { plan: "factors->doubles", n: "factors->n" }, syntax),
      ...onlyIf(hasFloats, "for (ptrdiff_t k = 0; k < size; k++) factors->floats[k] = (float)factors->doubles[k];"),
      `*plan = (${module}_plan *)factors;`,
      "return SBP_OK;",
    ],
  };
}

const freeFunction = (module: string): CFunction => ({
  summary: "Releases a plan, which may be null",
  head: `void ${module}_free_plan(${module}_plan *plan)`,
  body: ["free(plan);"],
});

/** The bytes of a cache line, on which the scratch arrays begin. */
const ALIGNMENT = 64;

function runnerLines(module: string, kernel: ImplicitKernel, routine: Routine, accumulates: boolean): string[] {
  const syntax = cSyntax(module);
  const real = realOf(kernel);
  const hasScratch = routine.arrays.some(({ name }) => name === "work");
  const isShared = routine.integers.includes("share");
  const given = {
    plan: `factors->${real}s`,
    n: "job.n",
    copy: "work + room",
    scale: `(${real})scale`,
    beta: `(${real})beta`,
  };
  const call = callLines(routine, given, syntax);
  const scratch = [
    `const ptrdiff_t lines = job.lines, n = job.n, width = job.width, adding = ${accumulates ? `(${real})beta != 0` : 0};`,
    ...endedStatement(`const ptrdiff_t room = ${integerText(BUNDLE_ROOM, syntax)}`, syntax),
    `const int shares = SBP_THREADS(values >= ${FEWEST_SHARED} && values > n);`,
    ...onlyIf(isShared, "const int large = sbp_is_large(out, values * (ptrdiff_t)sizeof *out);"),
    `${real} *const block = (${real} *)malloc(sizeof *block * 2 * (size_t)room * (size_t)shares + ${ALIGNMENT});`,
    "if (!block) return SBP_NO_MEMORY;",
    `${real} *const aligned = block + sbp_head(block, sizeof *block, ${ALIGNMENT}, ${ALIGNMENT});`,
    ...(isShared
      ? inShares([`${real} *const work = aligned + 2 * room * share;`, ...call])
      : callLines(routine, { ...given, work: "aligned" }, syntax)),
    "free(block);",
  ];
  const scalars = ["dx", "scale", ...onlyIf(accumulates, "beta")].map((name) => `double ${name}`).join(", ");
  const parameters = `const ${module}_plan *plan, ${arrayParameters(kernel, ["u"])}, sbp_job job, ${scalars}`;
  const runner = cFunction(`static int ${privateName(module, kernel.name)}(${parameters})`, [
    "const sbp_factors *const factors = (const sbp_factors *)plan;",
    `const ptrdiff_t values = sbp_planned_values(&${sizesName(module, kernel)}, &job, factors, u, out, dx);`,
    "if (values == 0) return job.status;",
    ...(hasScratch ? scratch : call),
    "return SBP_OK;",
  ]);
  return [sizesConstant(module, kernel), "", ...runner];
}

export function cImplicit(scheme: Scheme, options: SweepOptions): CImplicit {
  const { name: module } = scheme;
  const { kernels, systems } = implicitPart(scheme);
  if (systems.length === 0) return { declared: [], routines: [], internal: [], functions: [] };
  const factors = systems.map((system) => factorRoutine(system, options.strips));
  const bundles = kernels.map((kernel) => withoutIdleParameters(bundlesRoutine(kernel, options)));
  return {
    declared: [
      "",
      memoryStatus,
      planStatus,
      "// The left side of the scheme, factored for lines of one length.",
      `typedef struct ${module}_plan ${module}_plan;`,
    ],
    routines: [...factors, ...bundles],
    internal: [
      [planRuntime.trimEnd()],
      ...kernels.map((kernel, k) => runnerLines(module, kernel, bundles[k], options.accumulates)),
    ],
    functions: [...systems.map((system, k) => makerFunction(scheme, system, factors[k])), freeFunction(module)],
  };
}
