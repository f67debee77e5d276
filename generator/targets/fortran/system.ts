// Prints an equation file as a Fortran module. Users call `rates` or `stage`, with arrays whose last dimension counts
// the fields. Each checks its call with templates/kernel/system.f90, and hands the address of every field to one
// runner, which allocates each thread's temporaries and calls the loop tree.

import runtime from "../../../templates/kernel/system.f90?raw";
import { tabulate } from "../../exact/matrix.js";
import { FUNCTIONS } from "../../expression/graph.js";
import { numbered } from "../../kernel/formula.js";
import { withoutIdleParameters } from "../../kernel/passes/prune.js";
import { FEWEST_SHARED } from "../../kernel/passes/shares.js";
import { type Loopnest, loopnestOf, scratchSize } from "../../kernel/passes/tiles.js";
import {
  cacheBlocking,
  hasPeriodicAxis,
  marginConstants,
  RATES_SUMMARY,
  STAGE_SUMMARY,
  type System,
  smallestShape,
  systemConstants,
  systemHeading,
} from "../../kernel/system.js";
import type { Routine } from "../../kernel/tree/tree.js";
import { numberedArguments, scratchArguments } from "../arguments.js";
import { mentionedIn, onlyIf } from "../lines.js";
import type { GeneratedFile } from "../marker.js";
import { callLines, type NamedArguments } from "../printer.js";
import { addressAt, callOnCopies, copyDeclarations, firstSubscripts, openShape, stridesOf } from "./arrays.js";
import { NO_MEMORY } from "./calls.js";
import { fortranFile } from "./file.js";
import { fortranGridRoutines, fortranPeriodicGrid } from "./grid.js";
import { construct, continuedLine, declaration, doubleList, FORTRAN, FROM_C_LIBRARY, STAT } from "./syntax.js";
import { fortranTree, overShares } from "./tree.js";

/**
 * The type that says which box of the grid a call's arrays cover, and how they lie in memory. A box is the whole grid,
 * or one part of a distributed grid. The arrays of a part have ghost layers, with the values of its neighbours.
 */
const BOX_TYPE = construct("type :: sbp_box", [
  "integer(ip) :: n(3), first(3), count(3), halo(3), u_step(3), out_step(3), u_at, u_size, out_size",
]);

/** A value of `stat` that only an equation's module has. */

/** Declares a function of the C library, such as expm1, under the name sbp_expm1. */
function cBinding(name: string): string[] {
  return construct(
    `pure function sbp_${name}(x) result(y) bind(c, name="${name}")`,
    [
      "use, intrinsic :: iso_c_binding, only: c_double",
      "real(c_double), intent(in), value :: x",
      "real(c_double) :: y",
    ],
    "function",
  );
}

/** The interface to the functions of the C library that these lines call, if there are any. */
function cLibraryInterface(lines: readonly string[]): string[] {
  const isUsed = mentionedIn(lines);
  const called = FROM_C_LIBRARY.filter((name) => isUsed(`sbp_${name}`));
  return called.length > 0 ? construct("interface", called.flatMap(cBinding)) : [];
}

/** The routine's arguments in the runner, which is given the box g, and its flags and scalars as two lists. */
function routineArguments({ formula, parameters }: System, nest: Loopnest): NamedArguments {
  const rank = formula.periodic.length;
  const scalars = [...numbered("dx", rank), "t", "a", "b", "dt", ...numbered("parameter", parameters.length)];
  return {
    ...scratchArguments(nest, (start, size) => `work(${start + 1}:${start + size}, share)`),
    ...numberedArguments("n", rank, (axis) => `g%n(${axis + 1})`),
    ...numberedArguments("first", rank, (axis) => `g%first(${axis + 1})`),
    ...numberedArguments("count", rank, (axis) => `g%count(${axis + 1})`),
    ...numberedArguments("inStep", rank, (axis) => `g%u_step(${axis + 1})`),
    ...numberedArguments("outStep", rank, (axis) => `g%out_step(${axis + 1})`),
    ...Object.fromEntries(scalars.map((name, k) => [name, `scalars(${k + 1})`])),
    inAt: "g%u_at",
    outAt: "0_ip",
    // These say whether periodic axes wrap round, whether the call is a stage, and whether the old `change` is read.
    wrapping: "flags(1)",
    staging: "flags(2)",
    keeping: "flags(3)",
  };
}

/** `sbp_run`, which makes flat arrays of the addresses, allocates the temporaries, and runs the routine in shares. */
function runnerSubroutine(system: System, nest: Loopnest, routine: Routine): string[] {
  const { inputs, outputs } = system.formula;
  // The arrays in the order of their addresses. The next state is laid out like the inputs.
  const arrays = [
    ...numbered("in", inputs).map((name) => ({ name, size: "g%u_size" })),
    ...numbered("out", outputs.length).map((name) => ({ name, size: "g%out_size" })),
    ...numbered("next", outputs.length).map((name) => ({ name, size: "g%u_size" })),
  ].map((array, k) => ({ ...array, address: `addresses(${k + 1})` }));
  const needed = arrays.filter(({ name }) => routine.arrays.some((array) => array.name === name));
  const pointers = needed.map(({ name }) => openShape(name, 1));
  return construct("subroutine sbp_run(g, addresses, flags, scalars, stat)", [
    "type(sbp_box), intent(in) :: g",
    "type(sbp_address), intent(in) :: addresses(:)",
    "integer(ip), intent(in) :: flags(3)",
    "real(dp), intent(in) :: scalars(:)",
    STAT,
    ...declaration("real(dp), pointer, contiguous", pointers),
    "real(dp), allocatable :: work(:, :)",
    "integer(ip) :: share, shares",
    "integer :: code",
    ...needed.map(({ name, size, address }) => `call sbp_point(${address}, ${name}, [${size}])`),
    `shares = sbp_threads(product(g%count) >= ${FEWEST_SHARED})`,
    `allocate(work(${Math.max(1, scratchSize(nest))}, 0:shares - 1), stat=code)`,
    `call sbp_fail(merge(0, ${NO_MEMORY.value}, code == 0), stat)`,
    "if (code /= 0) return",
    ...overShares(callLines(routine, routineArguments(system, nest), FORTRAN)),
  ]);
}

/** An array argument, which holds so many arrays of the grid's shape along its last dimension. */
interface ArrayArgument {
  readonly name: string;
  readonly components: number;
}

/** One of the two subroutines that users call. */
interface Entry {
  readonly name: string;
  readonly summary: string;
  /** The fields, and the coefficients if there are any. */
  readonly inputs: readonly ArrayArgument[];
  /** The array that gets the rates, or a stage's `change`. On a box, it is the only one without ghost layers. */
  readonly out: ArrayArgument;
  /** Only a stage has the next state, and the factors a, b and dt. */
  readonly next?: ArrayArgument;
}

function entriesOf({ scheme, formula }: System): Entry[] {
  const fields = formula.outputs.length;
  const coefficients = formula.inputs - fields;
  const ofFields = (name: string): ArrayArgument => ({ name, components: fields });
  const inputs = [ofFields("u"), ...onlyIf(coefficients > 0, { name: "coefficients", components: coefficients })];
  return [
    { name: `${scheme.name}_rates`, summary: RATES_SUMMARY, inputs, out: ofFields("out") },
    { name: `${scheme.name}_stage`, summary: STAGE_SUMMARY, inputs, out: ofFields("change"), next: ofFields("next") },
  ];
}

const writtenArrays = ({ out, next }: Entry): ArrayArgument[] => (next ? [out, next] : [out]);
const ghostedArrays = ({ inputs, next }: Entry): readonly ArrayArgument[] => (next ? [...inputs, next] : inputs);

/** Checks the shapes and the parameters and fills the box g, or else reports the fault and returns. */
function acceptanceLines(system: System, nest: Loopnest, entry: Entry): string[] {
  const { formula, parameters } = system;
  const rank = formula.periodic.length;
  const gridShape = (array: string): string => `[${tabulate(rank, (k) => `size(${array}, ${k + 1})`).join(", ")}]`;
  const arrays = [...entry.inputs, ...writtenArrays(entry)];
  const shapedLikeU = ghostedArrays(entry).slice(1);
  const conditions = [
    ...arrays.map(({ name, components }) => `size(${name}, ${rank + 1}) == ${components}`),
    ...shapedLikeU.map(({ name }) => `all(${gridShape(name)} == ${gridShape("u")})`),
  ];
  // `sbp_accepted` takes four numbers for each axis.
  const fewestPoints = smallestShape(system, nest);
  const sizes = nest.margins.flatMap(({ ghost, clearance }, axis) => [
    fewestPoints[axis],
    ghost,
    clearance,
    Number(formula.periodic[axis]),
  ]);
  const shapes = `${gridShape("u")}, ${gridShape(entry.out.name)}`;
  return [
    ...continuedLine(`fits = ${conditions.join(" .and. ")}`),
    ...onlyIf(parameters.length > 0, ...continuedLine(`values = ${doubleList(parameters)}`)),
    ...FORTRAN.branch(
      "present(parameters)",
      ["fits = fits .and. size(parameters) == size(values)", "if (fits) values = parameters"],
      [],
    ),
    ...continuedLine(
      `if (.not. sbp_accepted(g, reshape([${sizes.join(", ")}], [4, ${rank}]), fits, ${shapes}, dx, stat, n, first)) return`,
    ),
  ];
}

/** Whether the strides of the arrays let the loops run on them. */
function inPlaceTest(entry: Entry, rank: number): string {
  const strides = ({ name }: ArrayArgument): string => stridesOf(name, rank, Float64Array.BYTES_PER_ELEMENT, ["1"]);
  return `sbp_in_place(g, [${ghostedArrays(entry).map(strides).join(", ")}], ${strides(entry.out)})`;
}

function runnerCall({ inputs, out, next }: Entry, rank: number): string[] {
  // Without a stage the routine never writes the next state, so u stands in for it.
  const addresses = [...inputs, out, next ?? inputs[0]].flatMap(({ name, components }) =>
    tabulate(components, (k) => addressAt(name, [...firstSubscripts(rank), k + 1])),
  );
  // A box has its periodic neighbours in its ghost layers.
  const wrapping = "merge(0_ip, 1_ip, present(n))";
  const staging = next ? "1_ip" : "0_ip";
  const keeping = next ? "merge(0_ip, 1_ip, abs(a) <= 0)" : "0_ip";
  const factors = next ? "a, b, dt" : "0.0_dp, 0.0_dp, 0.0_dp";
  return continuedLine(
    `call sbp_run(g, [${addresses.join(", ")}], [${wrapping}, ${staging}, ${keeping}], [dx, t, ${factors}, values], stat)`,
  );
}

/**
 * Prints `rates` or `stage`. It is recursive because it calls itself on contiguous copies if the strides of the arrays
 * do not suit the loops.
 */
function entrySubroutine(system: System, nest: Loopnest, entry: Entry): string[] {
  const rank = system.formula.periodic.length;
  const read = entry.inputs.map(({ name }) => name);
  const written = writtenArrays(entry).map(({ name }) => name);
  const arrays = [...read, ...written];
  const shaped = (names: readonly string[]): string => names.map((name) => openShape(name, rank + 1)).join(", ");
  const scalars = entry.next ? "t, a, b, dt" : "t";
  const others = `dx, ${scalars}, parameters, n, first, stat`;
  const body = [
    `real(dp), intent(in), target :: ${shaped(read)}`,
    `real(dp), intent(inout), target :: ${shaped(written)}`,
    `real(dp), intent(in) :: dx(:), ${scalars}`,
    "real(dp), intent(in), optional :: parameters(:)",
    "integer, intent(in), optional :: n(:), first(:)",
    STAT,
    ...copyDeclarations("real(dp)", arrays, rank + 1),
    `real(dp) :: values(${system.parameters.length})`,
    "type(sbp_box) :: g",
    "logical :: fits",
    ...acceptanceLines(system, nest, entry),
    ...FORTRAN.branch(
      inPlaceTest(entry, rank),
      runnerCall(entry, rank),
      callOnCopies(entry.name, read, written, others),
    ),
  ];
  const head = `recursive subroutine ${entry.name}(${arrays.join(", ")}, ${others})`;
  return [`! ${entry.summary}.`, ...construct(head, body, "subroutine")];
}

/** The file NAME.f90 of an equation file. */
export function printFortranSystem(system: System): GeneratedFile[] {
  const { scheme, formula } = system;
  // The last argument asks for loops that can also do a Runge–Kutta stage.
  const nest = loopnestOf(formula, (root) => ({ ...cacheBlocking(formula)(root), columnMajor: true }), true);
  const routine = withoutIdleParameters(nest.routine);
  const tree = fortranTree([routine]);
  const file = fortranFile({
    name: scheme.name,
    heading: systemHeading(system),
    publics: ["rates", "stage", "grid", "weights", ...onlyIf(hasPeriodicAxis(system), "periodic_grid")],
    constants: [...systemConstants(system, nest), ...marginConstants(nest), NO_MEMORY],
    declared: [BOX_TYPE, cLibraryInterface(tree.flat())],
    runtime,
    reserved: ["reshape", ...FUNCTIONS],
    procedures: [
      ...entriesOf(system).map((entry) => entrySubroutine(system, nest, entry)),
      ...fortranGridRoutines(scheme),
      ...onlyIf(hasPeriodicAxis(system), fortranPeriodicGrid(scheme.name)),
      runnerSubroutine(system, nest, routine),
      ...tree,
    ],
  });
  return [file];
}
