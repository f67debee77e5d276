import { toDouble } from "../exact/double.js";
import { formatDecimal, formatRational, isZero, ONE, placesAbove, type Rational, ZERO } from "../exact/rational.js";
import { agree, type Correction, corrected, type Entry, entriesOf, scaledEntry } from "./entry.js";
import { type Equation, holds, residualOf } from "./equations.js";
import { locate } from "./locate.js";
import { blurred, isSharp, NOISY_PLACE, noiseWarning, withNoise } from "./noise.js";
import { meets, type Slip, type Subject } from "./subject.js";

/** An entry that is wrong, in the user's own units and counted from 0. */
export interface Suspect {
  readonly table: Entry["table"];
  readonly row: number;
  readonly column: number;
  readonly found: string;
  readonly expected: string;
  /** Its line in a source file, from 1. */
  readonly line?: number;
}

export interface Diagnosis<T> {
  /** The table, with more slack if its last digits are noise. */
  readonly table: T;
  readonly violations: readonly Equation[];
  /** The cause of the violations, in words. */
  readonly cause?: string;
  readonly suspects: readonly Suspect[];
  /** The table as it should be, if that is known. */
  readonly mended?: T;
  readonly warnings: readonly string[];
}

/** A fraction if it is exact, and otherwise the digits that are known. */
function shown({ value, slack, unit }: Entry, extra = 0): string {
  const [x, doubt] = [value.mul(unit), slack.mul(unit.abs())];
  if (isZero(doubt)) return formatRational(x);
  return formatDecimal(x, placesAbove(doubt) + extra);
}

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
    ...(wrong.line !== undefined && { line: wrong.line }),
  }));
}

function changesIn<T>(table: T, mended: T): Correction {
  const before = new Map(entriesOf(table).map((entry) => [place(entry), entry]));
  const pairs = entriesOf(mended).map((right): [Entry, Entry] => [
    before.get(place(right)) ?? { ...right, value: ZERO, slack: ZERO },
    right,
  ]);
  return new Map(pairs.filter(([wrong, right]) => !agree(wrong, right)));
}

function causeOf(correction: Correction): string {
  const pairs = distinct(correction);
  const [one, two] = pairs;
  if (two && agree(one[0], two[1]) && agree(two[0], one[1])) return "two entries are swapped";
  if (pairs.every(([wrong, right]) => agree(wrong, scaledEntry(right, ONE.neg()))))
    return two ? "two entries have the wrong sign" : "one entry has the wrong sign";
  return two ? "two entries are wrong" : "one entry is wrong";
}

/** The first of each law, and how many more there are. */
function summarise(violations: readonly Equation[]): string[] {
  return [...new Set(violations.map(({ law }) => law))].map((law) => {
    const [first, ...more] = violations.filter((equation) => equation.law === law);
    const by = Math.abs(toDouble(residualOf(first))).toPrecision(2);
    return `${first.fault()}, by ${by}${more.length > 0 ? ` (and ${more.length} more like it)` : ""}`;
  });
}

function unexplained<T>(subject: Subject<T>, table: T, ambiguous: boolean): string {
  if (ambiguous) return "one or two entries are wrong, but the equations do not determine which, so none is named";
  const coarse = withNoise((data) => meets(subject, data), table, 4);
  if (coarse)
    return `the equations hold only as if each decimal were good to ${toDouble(coarse.noise).toExponential()}; if the numbers were rounded before, or were in single precision, write them with no more digits than that`;
  const inferred = Object.entries({ norm: "norm", stencil: "interior" }).flatMap(([name, key]) =>
    entriesOf(table).some((entry) => entry.inferred && entry.table.endsWith(key)) ? [name] : [],
  );
  const advice =
    inferred.length > 0
      ? `. A wrong entry can spoil the ${inferred.join(" and the ")} that the rows imply, so give ${inferred.length > 1 ? "them" : "it"} too`
      : "";
  return `no one or two entries and none of the usual slips were found to explain this, so none is named${advice}`;
}

export function explained<T>(
  table: T,
  violations: readonly Equation[],
  { cause, mended }: Slip<T>,
  correction: Correction = changesIn(table, mended),
): Diagnosis<T> {
  return { table, violations, cause, mended, suspects: suspectsIn(correction), warnings: [] };
}

/** Noise that the required orders do not feel can still hide a higher order. */
function atTrueOrders<T>(subject: Subject<T>, diagnosis: Diagnosis<T>): Diagnosis<T> {
  const { table, mended } = diagnosis;
  if (!mended || !isSharp(mended)) return diagnosis;
  const total = (data: T): number => Object.values(subject.orders(data)).reduce((a, b) => a + b);
  const best = total(blurred(mended, NOISY_PLACE));
  const noisy = best > total(mended) ? withNoise((data) => total(data) >= best, mended) : undefined;
  if (!noisy) return diagnosis;
  return {
    ...diagnosis,
    table: table === mended ? noisy.table : table,
    mended: noisy.table,
    warnings: [noiseWarning(noisy)],
  };
}

function causeIn<T>(subject: Subject<T>, table: T): Diagnosis<T> {
  const violations = subject.equations(table).filter((equation) => !holds(equation));
  if (violations.length === 0) return { table, violations, mended: table, suspects: [], warnings: [] };
  const noisy = withNoise((data) => meets(subject, data), table);
  const { corrections, open } = noisy?.slight ? { corrections: [], open: false } : locate(subject, table);
  const [only] = corrections;
  if (corrections.length === 1 && !open)
    return explained(table, violations, { cause: causeOf(only), mended: corrected(table, only) }, only);
  if (noisy) return { ...causeIn(subject, noisy.table), warnings: [noiseWarning(noisy)] };
  for (const slip of subject.slips(table)) if (meets(subject, slip.mended)) return explained(table, violations, slip);
  // Noise elsewhere can keep a mistake from explaining all that fails.
  const despiteNoise = isSharp(table) ? causeIn(subject, blurred(table, NOISY_PLACE)) : undefined;
  if (despiteNoise?.mended) return despiteNoise;
  const cause = subject.likelyCause?.(table) ?? unexplained(subject, table, corrections.length > 0 || open);
  return { table, violations, cause, suspects: [], warnings: [] };
}

export const diagnose = <T>(subject: Subject<T>, table: T): Diagnosis<T> =>
  atTrueOrders(subject, causeIn(subject, table));

/** The cause first, and then what fails. */
export const faultsIn = ({ cause, violations }: Diagnosis<unknown>): string[] => [
  ...(cause ? [cause] : []),
  ...summarise(violations),
];

/** The verdict on the operators of one kind, whose exact form is of type Exact. */
export interface Judgement<T, Exact> extends Diagnosis<T> {
  /** False if they have rounded decimals. */
  readonly exact: boolean;
  readonly faults: readonly string[];
  readonly repair?: { readonly exact: Exact; readonly change: Rational };
}
