import { toDouble } from "../exact/double.js";
import {
  formatDecimal,
  formatRational,
  isZero,
  largest,
  placesAbove,
  powerOfTen,
  type Rational,
  ZERO,
} from "../exact/rational.js";
import { dissipationBand, symbolSign } from "../operator/symbol.js";
import { type Equation, residualOf } from "./equations.js";
import { type Correction, corrected, locate } from "./locate.js";
import { meetsEquations, violationsOf } from "./orders.js";
import { exchanged, findSlip, mirroredStencil } from "./pair/slips.js";
import { type Entry, entriesOf, exactStencilOf, mapEntries, type Table } from "./table.js";

/** An entry that is wrong, in the user's own units and counted from 0. */
export interface Suspect {
  readonly table: Entry["table"];
  readonly row: number;
  readonly column: number;
  readonly found: string;
  readonly expected: string;
}

export interface Diagnosis {
  /** The table, with more slack if its last digits are noise. */
  readonly table: Table;
  readonly violations: readonly Equation[];
  /** The cause of the violations, in words. */
  readonly cause?: string;
  readonly suspects: readonly Suspect[];
  /** The table as it should be, if that is known. */
  readonly mended?: Table;
  readonly warnings: readonly string[];
}

/** A fraction if it is exact, and otherwise the digits that are known. */
function shown({ value, slack, unit }: Entry, extra = 0): string {
  const [x, doubt] = [value.mul(unit), slack.mul(unit.abs())];
  if (isZero(doubt)) return formatRational(x);
  return formatDecimal(x, placesAbove(doubt) + extra);
}

const near = (a: Entry, b: Entry, sign = 1): boolean => a.value.sub(b.value.mul(sign)).abs().lte(a.slack.add(b.slack));

const place = ({ table, row, column }: Entry): string => `${table} ${row} ${column}`;

/** The corrections to the user's own entries. The middle row of a whole matrix is seen from both ends, and counts once. */
const distinct = (correction: Correction): [Entry, Entry][] => [
  ...new Map([...correction].filter(([wrong]) => !wrong.inferred).map((pair) => [place(pair[0]), pair])).values(),
];

function suspectsIn(correction: Correction): Suspect[] {
  return distinct(correction).map(([wrong, right]) => ({
    table: wrong.table,
    row: wrong.row,
    column: wrong.column,
    found: shown(wrong, 4),
    expected: shown({ ...right, unit: wrong.unit }, 1),
  }));
}

function differences(table: Table, mended: Table): Correction {
  const before = new Map(entriesOf(table).map((entry) => [place(entry), entry]));
  const pairs = entriesOf(mended).map((right): [Entry, Entry] => [
    before.get(place(right)) ?? { ...right, value: ZERO, slack: ZERO },
    right,
  ]);
  return new Map(pairs.filter(([wrong, right]) => !near(wrong, right)));
}

function causeOf(correction: Correction): string {
  const pairs = distinct(correction);
  const [one, two] = pairs;
  if (two && near(one[0], two[1]) && near(two[0], one[1])) return "two entries are swapped";
  if (pairs.every(([wrong, right]) => near(wrong, right, -1)))
    return two ? "two entries have the wrong sign" : "one entry has the wrong sign";
  return two ? "two entries are wrong" : "one entry is wrong";
}

/** Long decimals are often computed with less precision than they are printed with. */
function withNoise(table: Table, places: number): { table: Table; noise: Rational; slight: boolean } | undefined {
  const entries = entriesOf(table).filter(({ slack }) => !isZero(slack));
  if (entries.length === 0) return undefined;
  const widened = (noise: Rational): Table =>
    mapEntries(table, (entry) => (isZero(entry.slack) || entry.slack.gt(noise) ? entry : { ...entry, slack: noise }));
  const printed = largest(entries.map(({ slack }) => slack));
  let [passing, failing] = [places, placesAbove(printed) + 5];
  if (!meetsEquations(widened(powerOfTen(-passing)))) return undefined;
  while (failing - passing > 1) {
    const middle = (passing + failing) >> 1;
    if (meetsEquations(widened(powerOfTen(-middle)))) passing = middle;
    else failing = middle;
  }
  return {
    table: widened(powerOfTen(-passing)),
    noise: powerOfTen(-passing),
    slight: powerOfTen(-passing).lte(printed.mul(10)),
  };
}

/** A pair can meet every equation and still amplify, if its two operators have each other's names. */
const amplifies = (table: Table): boolean =>
  typeof table.plus !== "string" && symbolSign(dissipationBand(exactStencilOf(table))) < 0;

export const violationText = (equation: Equation): string =>
  `${equation.fault()}, by ${Math.abs(toDouble(residualOf(equation))).toPrecision(2)}`;

function unexplained(table: Table, ambiguous: boolean): string {
  if (ambiguous) return "one or two entries are wrong, but the equations do not determine which, so none is named";
  const coarse = withNoise(table, 4);
  if (coarse)
    return `the equations hold only as if each decimal were good to ${toDouble(coarse.noise).toExponential()}; if the numbers were rounded before, or were in single precision, write them with no more digits than that`;
  const inferred = Object.entries({ norm: table.norm.flat(), stencil: table.stencil }).flatMap(([name, entries]) =>
    entries.some((entry) => entry?.inferred) ? [name] : [],
  );
  const advice =
    inferred.length > 0
      ? `. A wrong entry can spoil the ${inferred.join(" and the ")} that the rows imply, so give ${inferred.map((name) => `--${name}`).join(" and ")}`
      : "";
  return `no one or two entries and none of the usual slips were found to explain this, so none is named${advice}`;
}

export function diagnose(table: Table): Diagnosis {
  const violations = violationsOf(table);
  const explained = (cause: string, mended: Table, correction: Correction = differences(table, mended)): Diagnosis => ({
    table,
    violations,
    cause,
    mended,
    suspects: suspectsIn(correction),
    warnings: [],
  });
  if (violations.length === 0) {
    if (amplifies(table))
      return explained(
        "D₋ and D₊ are exchanged, stencil and all, so the pair amplifies where it should damp",
        mirroredStencil(exchanged(table)),
      );
    return { table, violations, mended: table, suspects: [], warnings: [] };
  }
  const noisy = withNoise(table, 12);
  const { corrections, open } = noisy?.slight ? { corrections: [], open: false } : locate(table);
  if (corrections.length === 1 && !open)
    return explained(causeOf(corrections[0]), corrected(table, corrections[0]), corrections[0]);
  if (noisy)
    return {
      ...diagnose(noisy.table),
      warnings: [
        `the equations hold as if each decimal were good to ${toDouble(noisy.noise).toExponential()}, which is less than its digits suggest`,
      ],
    };
  const slip = findSlip(table);
  if (slip) return explained(slip.cause, slip.mended);
  const cause = unexplained(table, corrections.length > 0 || open);
  return { table, violations, cause, suspects: [], warnings: [] };
}
