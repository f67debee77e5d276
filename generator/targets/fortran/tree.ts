import status from "../../../templates/kernel/status.f90?raw";
import { InputError, quoted } from "../../errors.js";
import { tabulate } from "../../exact/matrix.js";
import { formatRational, type Rational } from "../../exact/rational.js";
import { literalOf } from "../../kernel/ir.js";
import type { Constant } from "../../kernel/lower.js";
import { isThin } from "../../kernel/passes/shares.js";
import {
  hasRows,
  hasRun,
  localsOf,
  type Routine,
  type Signature,
  type Strip,
  stripsIn,
} from "../../kernel/tree/tree.js";
import { indented, snakeCase } from "../lines.js";
import { type GeneratedFile, sourceFile } from "../marker.js";
import { bodyLines, integerText, isGapless, parameterNames, StripText } from "../printer.js";
import { construct, continuedLine, declaration, FORTRAN, fortranDialect, kindOf } from "./syntax.js";

const dummiesOf = (signature: Signature): string[] => {
  const real = `real(${kindOf(signature)})`;
  const arrays = (written: boolean): string[] =>
    signature.arrays.filter((array) => array.written === written).map(({ name }) => `${snakeCase(name)}(0:*)`);
  return [
    ...declaration(`${real}, intent(in)`, [...arrays(false), ...signature.scalars.map(snakeCase)]),
    ...declaration(`${real}, intent(inout)`, arrays(true)),
    ...declaration("integer(ip), intent(in)", signature.integers.map(snakeCase)),
  ];
};

const subroutine = (signature: Signature, body: readonly string[]): string[] =>
  construct(
    `pure subroutine sbp_${snakeCase(signature.name)}(${parameterNames(signature, FORTRAN).join(", ")})`,
    [...dummiesOf(signature), ...body],
    "subroutine",
  );

function stripSubroutine(strip: Strip): string[] {
  const text = new StripText(strip, FORTRAN);
  const gapless = isGapless(strip);
  const [count, rows] = gapless ? ["length", "height"] : ["count", "rows"];
  // Left to itself, gfortran carries the values of a wide stencil from turn to turn, and runs out of registers.
  const hints = [
    "!GCC$ ivdep",
    ...(strip.stores.length === 1 && strip.loads.size > strip.streams.length + 4 ? ["!GCC$ unroll 2"] : []),
  ];
  const run = hasRun(strip) ? [...hints, ...construct(`do i = 0, ${count} - 1`, text.point())] : text.point();
  const counters = [
    ...(hasRun(strip) ? ["i"] : []),
    ...(hasRows(strip) ? ["j"] : []),
    ...(gapless ? [count, rows] : []),
  ];
  return subroutine(strip, [
    ...declaration(`real(${kindOf(strip)})`, [...text.names.values()]),
    ...declaration("integer(ip)", [...counters, ...text.moving.map((k) => `s${k}`)]),
    ...text.hoisted(),
    ...(gapless
      ? FORTRAN.branch(
          integerText(gapless, FORTRAN),
          ["length = count * rows", "height = 1"],
          ["length = count", "height = rows"],
        )
      : []),
    ...(hasRows(strip) ? construct(`do j = 0, ${rows} - 1`, [...text.starts(), ...run]) : [...text.starts(), ...run]),
  ]);
}

export const fortranTree = (routines: readonly Routine[]): string[][] => [
  ...routines.map((routine) => [
    `! ${routine.summary}.`,
    ...subroutine(routine, [
      ...declaration("integer(ip)", localsOf(routine).map(snakeCase)),
      ...bodyLines(routine.body, FORTRAN),
    ]),
  ]),
  ...stripsIn(routines).map(stripSubroutine),
];

/** Runs these lines for each `share` of `shares`, with a thread for each if there is OpenMP. */
export const overShares = (lines: readonly string[]): string[] => [
  "!$omp parallel do schedule(static) num_threads(shares) if (shares > 1)",
  ...construct("do share = 0, shares - 1", lines),
];

/** The steps of an array that is not empty. The subscripts `more` follow those of its grid. */
export function stepsOf(array: string, rank: number, bytes: number, more: readonly string[] = []): string {
  const neighbour = (d: number): string =>
    `sbp_loc(${array}(${[...tabulate(rank, (k) => (k + 1 === d ? `min(2, size(${array}, ${d}))` : "1")), ...more].join(", ")}))`;
  return `sbp_steps([${tabulate(rank + 1, neighbour).join(", ")}], ${bytes})`;
}

/** The codes of C, but for the one about arrays. */
const STATUSES: readonly Constant[] = [
  { name: "ok", summary: "The stat of a call that has done its work", value: 0 },
  { name: "tooFewPoints", summary: "The grid is too small for this scheme", value: 1 },
  { name: "badSpacing", summary: "dx is not positive and finite", value: 2 },
  { name: "badShape", summary: "The shapes, the dimension or the range do not fit", value: 4 },
  { name: "thinPartition", summary: "A range begins or ends among the boundary rows", value: 5 },
];

function constant(prefix: string, { name, summary, value }: Constant): string[] {
  const declared = `parameter, public :: ${prefix}_${snakeCase(name)}`;
  const number = (x: Rational): string => fortranDialect().number(literalOf(x));
  if (typeof value === "number") return [`! ${summary}.`, `integer, ${declared} = ${value}`];
  if ("length" in value)
    return [
      `! ${summary}.`,
      ...continuedLine(`real(dp), ${declared}(${value.length}) = [${value.map(number).join(", ")}]`),
    ];
  return [
    `! ${summary}. Exactly ${formatRational(value)}.`,
    ...continuedLine(`real(dp), ${declared} = ${number(value)}`),
  ];
}

const LONGEST_NAME = 63;

/** A module's name would hide these, which it uses. With "sbp" its public names would be its private ones. */
const TAKEN =
  "abs all any dp huge ip iso_c_binding iso_fortran_env max merge min mod omp_lib present product real sbp shape size sp sum".split(
    " ",
  );

function checkNames(name: string, taken: readonly string[], groups: readonly (readonly string[])[]): void {
  const words: readonly string[] =
    groups
      .flat()
      .join("\n")
      .replace(/!.*|"[^"]*"/g, "")
      .toLowerCase()
      .match(/[a-z]\w*/g) ?? [];
  if (taken.includes(name.toLowerCase()) || (/^sbp_/i.test(name) && words.includes(name.toLowerCase())))
    throw new InputError(`name: ${quoted(name)} has a meaning of its own in the Fortran module; choose another`);
  const excess = words.reduce((most, word) => Math.max(most, word.length), 0) - LONGEST_NAME;
  if (excess > 0)
    throw new InputError(`name: makes a Fortran name longer than ${LONGEST_NAME}; shorten it by ${excess}`);
}

/** Free form allows 132 columns, so a line in a deep nest gives up some of its indentation. */
function fitted(line: string): string {
  const excess = line.includes("\n") ? 0 : line.replace(/ !.*/, "").length - 132;
  return excess > 0 ? line.slice(Math.min(excess, line.search(/\S/))) : line;
}

export interface FortranModule {
  readonly name: string;
  readonly heading: readonly string[];
  /** Without the module's name. */
  readonly publics: readonly string[];
  readonly constants: readonly Constant[];
  readonly declared: readonly (readonly string[])[];
  /** Procedures that all modules of this sort share, and the further names that it cannot have. */
  readonly shared: string;
  readonly taken?: readonly string[];
  readonly procedures: readonly (readonly string[])[];
}

/** NAME.f90, a module that needs no other. */
export function fortranFile(module: FortranModule): GeneratedFile {
  const { name, heading, publics, constants, declared, shared, taken = [], procedures } = module;
  const thin = construct(
    "pure logical function sbp_is_thin(n, first, count, left, right) result(thin)",
    [
      "integer(ip), intent(in) :: n, first, count, left, right",
      ...continuedLine(`thin = ${integerText(isThin("n", "first", "count", "left", "right"), FORTRAN)}`),
    ],
    "function",
  );
  const specification = [
    [
      "use, intrinsic :: iso_fortran_env, only: sp => real32, dp => real64, ip => int64",
      "use, intrinsic :: iso_c_binding, only: sbp_address => c_ptr, sbp_word => c_intptr_t, sbp_loc => c_loc, &",
      "  sbp_point => c_f_pointer",
      "implicit none",
      "private",
      ...declaration(
        "public",
        publics.map((some) => `${name}_${snakeCase(some)}`),
      ),
    ],
    [...constants, ...STATUSES].flatMap((some) => constant(name, some)),
    ...declared,
  ];
  const body = [
    ...specification.map((lines) => indented(lines)),
    ["contains"],
    [status.trimEnd()],
    [shared.trimEnd()],
    ...[thin, ...procedures].map((lines) => indented(lines)),
  ];
  checkNames(name, [...TAKEN, ...taken], body);
  return sourceFile(`${name}.f90`, "!", heading, [
    [`module ${name}`],
    ...body.map((lines) => lines.map(fitted)),
    ["end module"],
  ]);
}
