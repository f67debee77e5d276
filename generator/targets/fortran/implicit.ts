// Prints the implicit operators of a Fortran module, with the type of their plans and the subroutines that make them.
// As in module.ts, a generic name has a specific subroutine for each rank and precision. That checks its call, and
// hands its arrays as flat ones to its kernel's runner, which allocates the scratch arrays and calls the loop tree.

import runtime from "../../../templates/kernel/plan.f90?raw";
import { type ImplicitEntry, implicitPart, planMaker } from "../../kernel/implicit.js";
import type { BandedSystem, ImplicitKernel } from "../../kernel/ir.js";
import type { Constant, Scheme } from "../../kernel/lower.js";
import { BUNDLE_ROOM, bundlesRoutine } from "../../kernel/passes/bundles.js";
import { factorRoutine, planSize } from "../../kernel/passes/factor.js";
import { withoutIdleParameters } from "../../kernel/passes/prune.js";
import { FEWEST_SHARED } from "../../kernel/passes/shares.js";
import type { SweepOptions } from "../../kernel/passes/sweep.js";
import type { Routine } from "../../kernel/tree/tree.js";
import { checkedSizes } from "../../kernel/variants.js";
import { scaleText } from "../infix.js";
import { onlyIf, snakeCase } from "../lines.js";
import { callLines, integerText } from "../printer.js";
import { openShape } from "./arrays.js";
import { ALPHA_AND_BETA, IS_ADDING, NO_MEMORY, runnerName } from "./calls.js";
import { construct, continuedLine, declaration, FORTRAN, kindOf, STAT } from "./syntax.js";
import { overShares } from "./tree.js";

/** What the implicit operators add to a module. The members are those of a `FortranModule`, and its routines. */
export interface FortranImplicit {
  readonly publics: readonly string[];
  readonly constants: readonly Constant[];
  readonly declared: readonly (readonly string[])[];
  readonly runtime: string;
  readonly procedures: readonly (readonly string[])[];
  readonly routines: readonly Routine[];
}

const BAD_PLAN: Constant = { name: "badPlan", summary: "The plan does not suit this kernel or this length", value: 7 };

const logical = (value: boolean): string => (value ? ".true." : ".false.");
const FAILED_ALLOCATION = [`call sbp_fail(merge(0, ${NO_MEMORY.value}, code == 0), stat)`, "if (code /= 0) return"];

function planType({ name, extras }: Scheme): string[] {
  return [
    "! The left side of the scheme, factored for lines of one length.",
    ...construct(`type :: ${name}_plan`, [
      "private",
      "integer(ip) :: n = 0",
      "logical :: periodic = .false.",
      "real(dp), allocatable :: factors_dp(:)",
      ...onlyIf(extras.includes("float32"), "real(sp), allocatable :: factors_sp(:)"),
    ]),
  ];
}

function makerSubroutine({ name: module, extras }: Scheme, system: BandedSystem, routine: Routine): string[] {
  const { name, summary } = planMaker(system);
  const hasFloats = extras.includes("float32");
  const tables = ["plan%factors_dp(length)", ...onlyIf(hasFloats, "plan%factors_sp(length)")];
  return [
    `! ${summary}.`,
    ...construct(`subroutine ${module}_${snakeCase(name)}(plan, points, stat)`, [
      `type(${module}_plan), intent(out) :: plan`,
      "integer, intent(in) :: points",
      STAT,
      "integer(ip) :: n, length",
      "integer :: code",
      "n = points",
      `code = sbp_check(n, ${system.minPoints}, 1.0_dp)`,
      "call sbp_fail(code, stat)",
      "if (code /= 0) return",
      `length = ${integerText(planSize(system), FORTRAN)}`,
      `allocate(${tables.join(", ")}, stat=code)`,
      ...FAILED_ALLOCATION,
      "plan%factors_dp = 0",
      ...callLines(routine, { plan: "plan%factors_dp" }, FORTRAN),
      ...onlyIf(hasFloats, "plan%factors_sp(:) = real(plan%factors_dp, sp)"),
      "plan%n = n",
      `plan%periodic = ${logical(system.periodic)}`,
    ]),
  ];
}

/** It takes flat arrays, so the compiler copies a section that has gaps. */
function runnerSubroutine(module: string, kernel: ImplicitKernel, routine: Routine, accumulates: boolean): string[] {
  const real = `real(${kindOf(kernel)})`;
  const factors = accumulates ? "scale, kept" : "scale";
  const given = {
    plan: `plan%factors_${kindOf(kernel)}`,
    beta: "kept",
    work: "work(:, share)",
    copy: "copy(:, share)",
  };
  const call = callLines(routine, given, FORTRAN);
  const scratch = routine.arrays.map(({ name }) => name).filter((name) => name === "work" || name === "copy");
  const withScratch = [
    ...declaration(
      `${real}, allocatable`,
      scratch.map((name) => openShape(name, 2)),
    ),
    "integer(ip) :: lines, width, adding, room, share, shares",
    "integer :: code",
    "n = g%n",
    "width = product(g%extent(:g%dim - 1))",
    "lines = product(g%extent(g%dim + 1:))",
    `adding = ${accumulates ? IS_ADDING : 0}`,
    ...continuedLine(`room = ${integerText(BUNDLE_ROOM, FORTRAN)}`),
    `shares = sbp_threads(product(g%extent) >= ${FEWEST_SHARED} .and. lines * width > 1)`,
    `allocate(${scratch.map((name) => `${name}(room, 0:shares - 1)`).join(", ")}, stat=code)`,
    ...FAILED_ALLOCATION,
    ...overShares(call),
  ];
  return construct(`subroutine ${runnerName(kernel)}(plan, g, u, out, ${factors}, stat)`, [
    `type(${module}_plan), intent(in) :: plan`,
    "type(sbp_job), intent(in) :: g",
    `${real}, intent(in) :: u(*), ${factors}`,
    `${real}, intent(inout) :: out(*)`,
    STAT,
    "integer(ip) :: n",
    ...(scratch.length > 0 ? withScratch : ["n = g%n", ...call, "if (present(stat)) stat = 0"]),
  ]);
}

const specificName = (kernel: ImplicitKernel, rank: number): string => `${runnerName(kernel)}_${rank}d`;

function specificSubroutine(module: string, kernel: ImplicitKernel, rank: number, accumulates: boolean): string[] {
  const real = `real(${kindOf(kernel)})`;
  const others = ["dx", ...onlyIf(rank > 1, "dim"), ...onlyIf(accumulates, "alpha", "beta"), "stat"];
  const call = `[${checkedSizes(kernel).join(", ")}], shape(u), shape(u), shape(out), real(dx, dp), ${rank > 1 ? "dim" : 1}`;
  const factors = accumulates ? `${scaleText(kernel.power, "a")}, kept` : scaleText(kernel.power);
  return construct(`subroutine ${specificName(kernel, rank)}(plan, u, out, ${others.join(", ")})`, [
    `type(${module}_plan), intent(in) :: plan`,
    `${real}, intent(in) :: ${openShape("u", rank)}, dx`,
    `${real}, intent(inout) :: ${openShape("out", rank)}`,
    ...onlyIf(rank > 1, "integer, intent(in) :: dim"),
    ...onlyIf(accumulates, `${real}, intent(in), optional :: alpha, beta`),
    STAT,
    "type(sbp_job) :: g",
    ...onlyIf(accumulates, `${real} :: a, kept`, ...ALPHA_AND_BETA),
    ...continuedLine(`if (.not. sbp_accepted(g, ${call}, stat)) return`),
    `if (.not. sbp_suits(plan%n, plan%periodic, g%n, ${logical(kernel.leftSide.periodic)}, stat)) return`,
    `call ${runnerName(kernel)}(plan, g, u, out, ${factors}, stat)`,
  ]);
}

export function fortranImplicit(scheme: Scheme, options: SweepOptions): FortranImplicit {
  const { name: module, extras } = scheme;
  const { entries, kernels, systems } = implicitPart(scheme);
  if (systems.length === 0)
    return { publics: [], constants: [], declared: [], runtime: "", procedures: [], routines: [] };
  const { accumulates } = options;
  const ranks = extras.includes("axis") ? [1, 2, 3] : [1];
  const factors = systems.map((system) => factorRoutine(system, options.strips));
  const bundles = kernels.map((kernel) => withoutIdleParameters(bundlesRoutine(kernel, options)));

  // Arguments serve for the axis, for α and β and for the precision, so only the plainest entries need a name.
  const generics = entries.filter(({ name, stem }) => name === stem);
  function genericInterface({ stem, summary }: ImplicitEntry): string[] {
    const served = new Set(entries.filter((entry) => entry.stem === stem).map(({ kernel }) => kernel));
    const specifics = [...served].flatMap((kernel) => ranks.map((rank) => specificName(kernel, rank)));
    const procedures = declaration("module procedure", specifics);
    return [`! ${summary}.`, ...construct(`interface ${module}_${snakeCase(stem)}`, procedures)];
  }

  return {
    publics: ["plan", ...systems.map((system) => planMaker(system).name), ...generics.map(({ stem }) => stem)],
    constants: [NO_MEMORY, BAD_PLAN],
    declared: [planType(scheme), ...generics.map(genericInterface)],
    runtime: `\n${runtime}`,
    procedures: [
      ...systems.map((system, k) => makerSubroutine(scheme, system, factors[k])),
      ...kernels.flatMap((kernel) => ranks.map((rank) => specificSubroutine(module, kernel, rank, accumulates))),
      ...kernels.map((kernel, k) => runnerSubroutine(module, kernel, bundles[k], accumulates)),
    ],
    routines: [...factors, ...bundles],
  };
}
