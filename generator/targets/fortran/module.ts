// Prints a scheme as a Fortran module. Users call a generic name for each operator, which has a specific subroutine for
// each rank and precision. That checks its arrays with templates/kernel/calls.f90, describes them as an `sbp_job`, and
// hands the job to its kernel's runner, which calls the loop tree in shares for the threads.

import runtime from "../../../templates/kernel/calls.f90?raw";
import { explicitPart } from "../../kernel/implicit.js";
import { type Functional, inputsOf, type Kernel, publicInputsOf, surplusOf } from "../../kernel/ir.js";
import { type Scheme, sweepOptionsOf, withRangeConstants } from "../../kernel/lower.js";
import { withoutIdleParameters } from "../../kernel/passes/prune.js";
import { FEWEST_SHARED } from "../../kernel/passes/shares.js";
import { lineRoutine, type SweepOptions, sweepRoutine } from "../../kernel/passes/sweep.js";
import type { Routine } from "../../kernel/tree/tree.js";
import { checkedSizes, type EntryPoint } from "../../kernel/variants.js";
import { rowLines, scaleText, shiftedBy } from "../infix.js";
import { onlyIf, snakeCase } from "../lines.js";
import { type GeneratedFile, schemeHeading } from "../marker.js";
import { callLines, type NamedArguments } from "../printer.js";
import { assignedTo } from "../strip-text.js";
import { addressAt, callOnCopies, copyDeclarations, firstSubscripts, openShape, stridesOf } from "./arrays.js";
import { ALPHA_AND_BETA, IS_ADDING, runnerName } from "./calls.js";
import { fortranFile } from "./file.js";
import { fortranGridRoutines } from "./grid.js";
import { fortranImplicit } from "./implicit.js";
import { construct, continuedLine, declaration, FORTRAN, fortranDialect, kindOf, STAT } from "./syntax.js";
import { fortranTree, overShares } from "./tree.js";

const JOB_TYPE = [
  "! A call, with its arrays seen as three-dimensional. u may have a halo, as wide on both sides of a dimension.",
  ...construct("type :: sbp_job", [
    "integer :: dim, excess",
    "integer(ip) :: n, first, extent(3), halo(3), width, u_at, u_size, out_size, u_step, out_step",
    "! Lines are counted by two indices, each with its step in u and in out.",
    "integer(ip) :: lines(2), u_line(2), out_line(2)",
  ]),
];

/** The arguments for the term β·out. */
const BETA_ARGUMENTS: NamedArguments = { adding: IS_ADDING, beta: "kept" };

/** The arguments of a kernel's sweep, taken from the Fortran variable g, which is an `sbp_job`. */
const JOB_ARGUMENTS: NamedArguments = {
  n: "g%n",
  first: "g%first",
  count: "g%extent(g%dim)",
  width: "g%width",
  uAt: "g%u_at",
  outAt: "0_ip",
  uStep: "g%u_step",
  outStep: "g%out_step",
  lines: "g%lines(1)",
  uLine: "g%u_line(1)",
  outLine: "g%out_line(1)",
  sheets: "g%lines(2)",
  uSheet: "g%u_line(2)",
  outSheet: "g%out_line(2)",
  ...BETA_ARGUMENTS,
};

/** A kernel's routines, for one line and for any job, and the subroutine that runs a job. */
interface Runner {
  readonly line: Routine;
  readonly sweep: Routine;
  readonly subroutine: readonly string[];
}

function runnerOf(kernel: Kernel, options: SweepOptions): Runner {
  // The last argument lets the routine for one line share its strips with the sweep.
  const line = withoutIdleParameters(lineRoutine(kernel, options, 1));
  const sweep = withoutIdleParameters(sweepRoutine(kernel, options));
  const real = `real(${kindOf(kernel)})`;
  const arrays = [...inputsOf(kernel).map((name) => ({ name, size: "g%u_size" })), { name: "out", size: "g%out_size" }];
  const pointers = arrays.map(({ name }) => openShape(name, 1));
  const factors = options.accumulates ? "scale, kept" : "scale";
  const subroutine = construct(`subroutine ${runnerName(kernel)}(g, addresses, ${factors})`, [
    "type(sbp_job), intent(in) :: g",
    `type(sbp_address), intent(in) :: addresses(${arrays.length})`,
    `${real}, intent(in) :: ${factors}`,
    ...declaration(`${real}, pointer, contiguous`, pointers),
    "integer(ip) :: share, shares",
    ...arrays.map(({ name, size }, k) => `call sbp_point(addresses(${k + 1}), ${name}, [${size}])`),
    `shares = sbp_threads(product(g%extent) >= ${FEWEST_SHARED})`,
    ...overShares(callLines(sweep, JOB_ARGUMENTS, FORTRAN)),
  ]);
  return { line, sweep, subroutine };
}

/**
 * One specific subroutine of a generic name, for arrays of one rank and one precision. It takes the axis, α and β as
 * arguments, so those variants of an operator need no names of their own in Fortran.
 */
interface Specific {
  readonly entry: EntryPoint;
  readonly rank: number;
  /** Whether it has the optional arguments α and β. */
  readonly accumulates: boolean;
  readonly runner: Runner;
}

const genericName = ({ stem, layout }: EntryPoint): string => (layout === "range" ? `${stem}Range` : stem);

function specificName({ entry, rank }: Specific): string {
  return `sbp_${snakeCase(genericName(entry))}_${rank}d_${kindOf(entry.kernel)}`;
}

/** α/dx^power. The generated code holds α in `a`. */
function scaleOf({ entry: { kernel }, accumulates }: Specific): string {
  // A 1 that is not divided by dx would be an integer.
  const one = kernel.power === 0 ? fortranDialect(kernel.single).number(1) : "1";
  return scaleText(kernel.power, accumulates ? "a" : one);
}

/** The name of a kernel's second input, or u if it has only one. The fixed code always takes two inputs. */
const lastInputOf = (kernel: Kernel): string => publicInputsOf(kernel).at(-1) as string;

/** Runs a valid call on one short contiguous line at once, without the cost of describing a job. */
function shortLineLines(specific: Specific): string[] {
  const { kernel } = specific.entry;
  const inputs = publicInputsOf(kernel);
  const n = "size(out, kind=ip)";
  const conditions = [
    `${n} < ${FEWEST_SHARED}`,
    `sbp_check(${n}, ${kernel.minPoints + (kernel.extra?.out ?? 0)}, real(dx, dp)) == 0`,
    ...inputs.map((input) => `size(${input}, kind=ip) == ${shiftedBy(n, surplusOf(kernel))}`),
    ...[...inputs, "out"].map((array) => `is_contiguous(${array})`),
  ];
  const given = { n, v: lastInputOf(kernel), scale: scaleOf(specific), ...BETA_ARGUMENTS };
  const run = ["if (present(stat)) stat = 0", ...callLines(specific.runner.line, given, FORTRAN), "return"];
  return FORTRAN.branch(conditions.join(" .and. "), run, []);
}

/** Checks the call and fills the job g, or else reports the fault and returns. */
function acceptanceLines({ entry: { kernel, layout }, rank }: Specific): string[] {
  const args = [
    "g",
    `[${checkedSizes(kernel).join(", ")}]`,
    ...["u", lastInputOf(kernel), "out"].map((array) => `shape(${array})`),
    "real(dx, dp)",
    rank > 1 ? "dim" : "1",
    "stat",
    ...onlyIf(layout === "range", "[n, first]"),
  ];
  return continuedLine(`if (.not. sbp_accepted(${args.join(", ")})) return`);
}

/**
 * Runs the job in place if the strides allow it, and otherwise on copies. `others` are the arguments after the arrays.
 */
function jobLines(specific: Specific, others: string): string[] {
  const { entry, rank, accumulates } = specific;
  const { kernel } = entry;
  const inputs = publicInputsOf(kernel);
  const bytes = kernel.single ? Float32Array.BYTES_PER_ELEMENT : Float64Array.BYTES_PER_ELEMENT;
  const strides = ["u", lastInputOf(kernel), "out"].map((array) => stridesOf(array, rank, bytes));
  const addresses = [...inputs, "out"].map((array) => addressAt(array, firstSubscripts(rank)));
  const factors = [scaleOf(specific), ...onlyIf(accumulates, "kept")];
  return FORTRAN.branch(
    `sbp_in_place(g, ${strides.join(", ")})`,
    continuedLine(`call ${runnerName(kernel)}(g, [${addresses.join(", ")}], ${factors.join(", ")})`),
    callOnCopies(specificName(specific), inputs, ["out"], others),
  );
}

/**
 * The subroutine takes the short way for one short line. Otherwise it checks the call and runs a job. It is recursive
 * because it calls itself on contiguous copies if the strides of the arrays do not suit the loops.
 */
function specificSubroutine(specific: Specific): string[] {
  const { entry, rank, accumulates } = specific;
  const real = `real(${kindOf(entry.kernel)})`;
  const inputs = publicInputsOf(entry.kernel);
  const arrays = [...inputs, "out"];
  const integers = [...onlyIf(entry.layout === "range", "n", "first"), ...onlyIf(rank > 1, "dim")];
  const others = ["dx", ...integers, ...onlyIf(accumulates, "alpha", "beta"), "stat"].join(", ");
  const isLine = rank === 1 && entry.layout === "line";
  const body = [
    `${real}, intent(in), target :: ${inputs.map((input) => openShape(input, rank)).join(", ")}`,
    `${real}, intent(inout), target :: ${openShape("out", rank)}`,
    `${real}, intent(in) :: dx`,
    ...declaration("integer, intent(in)", integers),
    ...onlyIf(accumulates, `${real}, intent(in), optional :: alpha, beta`),
    STAT,
    ...copyDeclarations(real, arrays, rank),
    "type(sbp_job) :: g",
    ...onlyIf(isLine, "intrinsic :: is_contiguous"),
    ...onlyIf(accumulates, `${real} :: a, kept`, ...ALPHA_AND_BETA),
    ...onlyIf(isLine, ...shortLineLines(specific)),
    ...acceptanceLines(specific),
    ...jobLines(specific, others),
  ];
  const head = `recursive subroutine ${specificName(specific)}(${arrays.join(", ")}, ${others})`;
  return construct(head, body, "subroutine");
}

/** A name that users call, whatever the rank and the precision of their arrays. */
interface Generic {
  readonly name: string;
  readonly summary: string;
  readonly specifics: readonly Specific[];
}

/**
 * Groups the scheme's entry points under generic names. Those that accumulate or work along an axis are left out, since
 * arguments serve for them. `runners` has one runner for each of the scheme's kernels, in their order.
 */
function genericsOf({ kernels, entries, extras }: Scheme, runners: readonly Runner[]): Generic[] {
  const accumulates = extras.includes("accumulate");
  const ranks = extras.includes("axis") ? [1, 2, 3] : [1];
  const specificsOf = (entry: EntryPoint): Specific[] =>
    ranks.map((rank) => ({ entry, rank, accumulates, runner: runners[kernels.indexOf(entry.kernel)] }));
  const plainEntries = entries.filter((entry) => !entry.accumulates && entry.layout !== "along");
  const inDoublePrecision = plainEntries.filter(({ kernel }) => !kernel.single);
  return inDoublePrecision.map((entry) => {
    const name = genericName(entry);
    const inEachPrecision = plainEntries.filter((other) => genericName(other) === name);
    return { name, summary: entry.summary, specifics: inEachPrecision.flatMap(specificsOf) };
  });
}

function genericInterface(module: string, { name, summary, specifics }: Generic): string[] {
  const procedures = declaration("module procedure", specifics.map(specificName));
  return [`! ${summary}.`, ...construct(`interface ${module}_${snakeCase(name)}`, procedures)];
}

/** A function that gives one number from u. It has no `stat`, and stops the program on bad arguments. */
interface Reduction {
  readonly name: string;
  readonly summary: string;
  readonly minPoints: number;
  readonly takesDx: boolean;
  readonly locals: readonly string[];
  readonly body: readonly string[];
}

function reductionFunction(module: string, { name, summary, minPoints, takesDx, locals, body }: Reduction): string[] {
  const andDx = takesDx ? ", dx" : "";
  return [
    `! ${summary}.`,
    ...construct(`function ${module}_${snakeCase(name)}(u${andDx}) result(total)`, [
      `real(dp), intent(in) :: u(0:)${andDx}`,
      "real(dp) :: total",
      "integer(ip) :: n",
      ...locals,
      "n = size(u, kind=ip)",
      `call sbp_fail(sbp_check(n, ${minPoints}, ${takesDx ? "dx" : "1.0_dp"}))`,
      ...body,
    ]),
  ];
}

function functionalFunction(scheme: Scheme, { name, summary, end, row, power, extra }: Functional): string[] {
  const read = (k: number): string => (end === "left" ? `u(${k})` : `u(n - ${k + 1})`);
  return reductionFunction(scheme.name, {
    name,
    summary,
    minPoints: scheme.minPoints + extra,
    takesDx: power !== 0,
    locals: [],
    body: rowLines(assignedTo("total"), row, read, fortranDialect(), power),
  });
}

/** 1ᵀHu: the weighted r points of both ends, and the rest in four partial sums, which do not wait for each other. */
function integrateFunction({ name: module, minPoints, quadrature, r, interiorWeight }: Scheme): string[] {
  const factor = interiorWeight ? `${interiorWeight}_dp * ` : "";
  const bothEnds = (k: number): string => `(u(${k}) + u(n - ${k + 1}))`;
  return reductionFunction(module, {
    name: "integrate",
    summary: "1ᵀHu, the integral of u by the norm's quadrature",
    minPoints,
    takesDx: true,
    locals: ["real(dp) :: s(4)", "integer(ip) :: i, k"],
    body: [
      ...rowLines(assignedTo("total"), quadrature, bothEnds, fortranDialect()),
      "s = 0",
      ...construct(`do i = ${r}, n - ${r + 4}, 4`, ["s = s + u(i:i + 3)"]),
      ...construct(`do k = i, n - ${r + 1}`, ["s(1) = s(1) + u(k)"]),
      `total = (total + ${factor}((s(1) + s(2)) + (s(3) + s(4)))) * dx`,
    ],
  });
}

/** The file NAME.f90 of a scheme. */
export function printFortran(scheme: Scheme): GeneratedFile[] {
  const { name, functionals, lattices } = scheme;
  const explicit = explicitPart(scheme);
  const options = sweepOptionsOf(scheme);
  const runners = explicit.kernels.map((kernel) => runnerOf(kernel, options));
  const generics = genericsOf(explicit, runners);
  const implicit = fortranImplicit(scheme, options);
  const file = fortranFile({
    name,
    heading: schemeHeading(scheme),
    publics: [
      ...implicit.publics,
      ...generics.map((generic) => generic.name),
      ...functionals.map((functional) => functional.name),
      "integrate",
      ...lattices.flatMap(({ grid, norm }) => [grid.name, norm.name]),
    ],
    constants: [...withRangeConstants(scheme), ...implicit.constants],
    declared: [...implicit.declared, ...generics.map((generic) => genericInterface(name, generic)), JOB_TYPE],
    runtime: runtime + implicit.runtime,
    procedures: [
      ...implicit.procedures,
      ...generics.flatMap(({ specifics }) => specifics).map(specificSubroutine),
      ...functionals.map((functional) => functionalFunction(scheme, functional)),
      integrateFunction(scheme),
      ...fortranGridRoutines(scheme),
      ...runners.map(({ subroutine }) => subroutine),
      ...fortranTree([...runners.flatMap(({ line, sweep }) => [line, sweep]), ...implicit.routines]),
    ],
  });
  return [file];
}
