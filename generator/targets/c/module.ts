// Prints a scheme as a C module. Each function that users call describes its arrays as an `sbp_job`, of
// templates/kernel/calls.c, and hands that to its kernel's runner. The runner checks the job, and calls the loop tree:
// directly for one short line, and otherwise in shares for the threads.

import runtime from "../../../templates/kernel/calls.c?raw";
import { tabulate } from "../../exact/matrix.js";
import { explicitPart } from "../../kernel/implicit.js";
import { type Functional, inputsOf, isImplicit, type Kernel, publicInputsOf, surplusOf } from "../../kernel/ir.js";
import { type Scheme, sweepOptionsOf, withRangeConstants } from "../../kernel/lower.js";
import { withoutIdleParameters } from "../../kernel/passes/prune.js";
import { FEWEST_SHARED } from "../../kernel/passes/shares.js";
import { lineRoutine, type SweepOptions, sweepRoutine } from "../../kernel/passes/sweep.js";
import type { Routine } from "../../kernel/tree/tree.js";
import type { EntryPoint } from "../../kernel/variants.js";
import { rowLines, scaleText, shiftedBy } from "../infix.js";
import { block, onlyIf, snakeCase } from "../lines.js";
import { type GeneratedFile, schemeHeading } from "../marker.js";
import { callLines, type NamedArguments } from "../printer.js";
import { arrayParameters, sizesConstant, sizesName } from "./calls.js";
import { type CFunction, cChecks, cConstant, cFiles } from "./files.js";
import { cGridFunctions } from "./grid.js";
import { cImplicit } from "./implicit.js";
import { cDialect, cFunction, cSyntax, privateName, realOf } from "./syntax.js";
import { cTree, inShares } from "./tree.js";

/**
 * A function takes one line, an axis of an array, or a range of rows. For each of these layouts, this has the C
 * parameters that give the sizes, the arguments that pass them on, and a note for the function's comment.
 */
const LAYOUTS = {
  line: { parameters: "size_t n", passed: "n", note: "" },
  along: {
    parameters: "int rank, const size_t *shape, int axis",
    passed: "rank, shape, axis",
    note: ". The last axis is the contiguous one",
  },
  range: { parameters: "const sbp_rows *rows", passed: "rows", note: "" },
} as const;

/**
 * The arguments of a kernel's routines, taken from the C variable `job`. A sweep can loop over sheets of lines, but a
 * job in C needs only one sheet, and it begins at index 0 of each array.
 */
function jobArguments(kernel: Kernel): NamedArguments {
  const real = realOf(kernel);
  const surplus = surplusOf(kernel);
  // The input of a staggered operator has `surplus` points more than its output, which has job.n.
  const inputPoints = surplus === 0 ? "job.n" : `(${shiftedBy("job.n", surplus)})`;
  return {
    lines: "job.lines",
    n: "job.n",
    first: "job.first",
    count: "job.count",
    width: "job.width",
    uAt: "0",
    outAt: "0",
    uStep: "job.u_step",
    outStep: "job.out_step",
    uLine: `${inputPoints} * job.width`,
    outLine: "job.n * job.width",
    sheets: "1",
    uSheet: "0",
    outSheet: "0",
    adding: `(${real})beta != 0`,
    scale: `(${real})scale`,
    beta: `(${real})beta`,
  };
}

/** The code that all entry points of one kernel call. */
interface Runner {
  /** The kernel's two loop trees: for one contiguous line, and for any job. */
  readonly routines: readonly Routine[];
  /** The C code that checks a job and calls one of them. */
  readonly lines: readonly string[];
}

function runnerOf(module: string, kernel: Kernel, options: SweepOptions): Runner {
  // The last argument lets the routine for one line share its strips with the sweep.
  const line = withoutIdleParameters(lineRoutine(kernel, options, 1));
  const sweep = withoutIdleParameters(sweepRoutine(kernel, options));
  const syntax = cSyntax(module);
  const given = jobArguments(kernel);
  const inputs = inputsOf(kernel);
  const arrays = arrayParameters(kernel, inputs);
  const factors = options.accumulates ? ["scale", "beta"] : ["scale"];
  const factorParameters = factors.map((factor) => `double ${factor}`).join(", ");

  const sharedName = privateName(module, `${kernel.name}Shared`);
  const runInShares = cFunction(
    `static void ${sharedName}(${arrays}, sbp_job job, ptrdiff_t values, ${factorParameters})`,
    [
      `const int shares = SBP_THREADS(values >= ${FEWEST_SHARED}), large = sbp_is_large(out, values * (ptrdiff_t)sizeof *out);`,
      ...inShares(callLines(sweep, given, syntax)),
    ],
  );

  const isShortLine = `values < ${FEWEST_SHARED} && job.lines == 1 && job.count == job.n && job.u_step == 1 && job.out_step == 1`;
  const sharedCall = `${sharedName}(${[...inputs, "out", "job", "values", ...factors].join(", ")});`;
  const checkAndRun = cFunction(
    `SBP_INLINE int ${privateName(module, kernel.name)}(${arrays}, sbp_job job, double dx, ${factorParameters})`,
    [
      // `sbp_values` always checks two inputs. A kernel that has only u passes it twice.
      `const ptrdiff_t values = sbp_values(&${sizesName(module, kernel)}, &job, u, ${inputs.at(-1)}, out, dx);`,
      "if (values == 0) return job.status;",
      ...syntax.branch(isShortLine, callLines(line, given, syntax), [sharedCall]),
      "return SBP_OK;",
    ],
  );
  return { routines: [line, sweep], lines: [sizesConstant(module, kernel), "", ...runInShares, "", ...checkAndRun] };
}

/** A function that users call. It makes a job of its arguments, and hands that to the kernel's runner. */
function entryFunction({ name: module, extras }: Scheme, entry: EntryPoint): CFunction {
  const { name, summary, kernel, layout, accumulates } = entry;
  const { parameters, passed, note } = LAYOUTS[layout];
  const inputs = publicInputsOf(kernel);
  const scalars = accumulates ? "double dx, double alpha, double beta" : "double dx";
  // If the scheme has accumulating entries, its runners take a β, for which the other entries pass 0.
  const factors = accumulates
    ? [scaleText(kernel.power, "alpha"), "beta"]
    : [scaleText(kernel.power), ...onlyIf(extras.includes("accumulate"), "0")];
  const planParameter = isImplicit(kernel) ? `const ${module}_plan *plan, ` : "";
  const arrays = [...onlyIf(isImplicit(kernel), "plan"), ...inputs, "out"];
  return {
    summary: summary + note,
    head: `int ${module}_${snakeCase(name)}(${planParameter}${arrayParameters(kernel, inputs)}, ${parameters}, ${scalars})`,
    body: [
      `const sbp_job job = sbp_${layout}(&${sizesName(module, kernel)}, ${passed});`,
      `return ${privateName(module, kernel.name)}(${[...arrays, "job", "dx", ...factors].join(", ")});`,
    ],
  };
}

/** A C function that checks its call, and then runs `body`, which stores one number in *result. */
function reduction(
  { name: module, minPoints }: Scheme,
  { name, summary, takesDx }: { name: string; summary: string; takesDx: boolean },
  body: readonly string[],
): CFunction {
  return {
    summary: `*result = ${summary}`,
    head: `int ${module}_${snakeCase(name)}(const double *u, double *result, size_t n${takesDx ? ", double dx" : ""})`,
    body: [...cChecks(minPoints, takesDx ? "dx" : undefined, ["u", "result"]), ...body, "return SBP_OK;"],
  };
}

function functionalFunction(scheme: Scheme, { name, summary, end, row, power, extra }: Functional): CFunction {
  const read = (k: number): string => `u[${end === "left" ? k : shiftedBy("n", extra - k - 1)}]`;
  const body = rowLines({ before: "*result = ", after: ";" }, row, read, cDialect(), power);
  return reduction(scheme, { name, summary, takesDx: power !== 0 }, body);
}

/** 1ᵀHu: the weighted r points of both ends, and the rest in four partial sums, which do not wait for each other. */
function integrateFunction(scheme: Scheme): CFunction {
  const { quadrature, r, interiorWeight } = scheme;
  const factor = interiorWeight ? `${interiorWeight} * ` : "";
  const summary = "1ᵀHu, the integral of u by the norm's quadrature";
  const bothEnds = (k: number): string => `(u[${k}] + u[n - ${k + 1}])`;
  const partialSums = tabulate(4, (k) => `s${k} += u[${shiftedBy("i", k)}];`);
  return reduction(scheme, { name: "integrate", summary, takesDx: true }, [
    ...rowLines({ before: "const double ends = ", after: ";" }, quadrature, bothEnds, cDialect()),
    "double s0 = 0, s1 = 0, s2 = 0, s3 = 0;",
    `size_t i = ${r};`,
    ...block(`for (; i + 4 <= n - ${r}; i += 4)`, partialSums),
    `for (; i < n - ${r}; i++) s0 += u[i];`,
    `*result = (ends + ${factor}((s0 + s1) + (s2 + s3))) * dx;`,
  ]);
}

/** The files NAME.h and NAME.c of a scheme. */
export function printC(scheme: Scheme): GeneratedFile[] {
  const { name, entries, functionals } = scheme;
  const options = { ...sweepOptionsOf(scheme), hints: true };
  const runners = explicitPart(scheme).kernels.map((kernel) => runnerOf(name, kernel, options));
  const implicit = cImplicit(scheme, options);
  const routines = [...runners.flatMap((runner) => runner.routines), ...implicit.routines];
  return cFiles({
    name,
    heading: schemeHeading(scheme),
    declared: [...withRangeConstants(scheme).flatMap((constant) => cConstant(name, constant)), ...implicit.declared],
    runtime: { guard: "SBP_SHARED_CALLS", code: runtime },
    internal: [
      ...cTree(routines, cSyntax(name), "operator"),
      ...runners.map(({ lines }) => lines),
      ...implicit.internal,
    ],
    functions: [
      ...implicit.functions,
      ...entries.map((entry) => entryFunction(scheme, entry)),
      ...functionals.map((functional) => functionalFunction(scheme, functional)),
      integrateFunction(scheme),
      ...cGridFunctions(scheme),
    ],
  });
}
