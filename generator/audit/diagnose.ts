import { toDouble } from "../exact/double.js";
import { formatDecimal, formatRational, isZero, ONE, placesAbove, type Rational, ZERO } from "../exact/rational.js";
import { agree, type Correction, corrected, type Entry, entriesOf, scaledEntry } from "./entry.js";
import { type Equation, holds, residualOf } from "./equations.js";
import { type Location, locate } from "./locate.js";
import { leastNoise, mayHoldNoise, NOISY_PLACE, noiseWarning, withWiderSlack } from "./noise.js";
import { type AuditRules, meets, type Slip } from "./rules.js";

// Says why a table fails its equations. It takes the table, of any type T, and the rules that give its equations, and
// returns the cause in words, the wrong entries and the mended table. The causes are tried in turn: one or two
// misprints, noise in the last digits, and a slip that spoils many entries at once, such as a forgotten factor h.
// Entries are named as wrong only if the mended table meets every equation.

/** An entry that is wrong, in the user's own units and counted from 0. */
export interface Suspect {
  readonly table: Entry["table"];
  readonly row: number;
  readonly column: number;
  /** The number that the file has. */
  readonly found: string;
  /** The number that the equations ask for. */
  readonly expected: string;
  /** In an array of three indices, its place in the code's own order and numbering. */
  readonly indices?: readonly number[];
  /** Its line in a source file, from 1. */
  readonly line?: number;
}

/** Which equations a table of type T fails, and why. */
export interface Diagnosis<T> {
  /** The table, with more slack if its last digits are noise. */
  readonly table: T;
  /** The equations that fail. */
  readonly violations: readonly Equation[];
  /** The cause of the violations, in words. */
  readonly cause?: string;
  readonly suspects: readonly Suspect[];
  /**
   * The table with its mistakes undone, which is the table itself if it has none. It is missing if they were not found.
   */
  readonly mended?: T;
  readonly warnings: readonly string[];
}

/** The verdict on the operators of one kind, whose exact form is of type Exact. */
export interface Judgement<T, Exact> extends Diagnosis<T> {
  /** False if they have rounded decimals. */
  readonly exact: boolean;
  readonly faults: readonly string[];
  /** The exact operators near the table, and the largest change of a number that they need. */
  readonly repair?: { readonly exact: Exact; readonly change: Rational };
}

interface Replacement {
  readonly wrong: Entry;
  readonly right: Entry;
}

/** A table that holds to this many decimal places is said to have been rounded before it was printed. */
const COARSEST_PLACE = 4;
/** The places that are shown beyond the certain ones, of a wrong entry and of the right one. */
const EXTRA_PLACES = { found: 4, expected: 1 };

const placeOf = ({ table, row, column }: Entry): string => `${table} ${row} ${column}`;

/**
 * Lists the changes to entries that were read, and not inferred. The middle row of a whole matrix is seen from both
 * ends, so changes at the same place count once.
 */
function replacementsIn(correction: Correction): Replacement[] {
  const byPlace = new Map<string, Replacement>();
  for (const [wrong, right] of correction) if (!wrong.inferred) byPlace.set(placeOf(wrong), { wrong, right });
  return [...byPlace.values()];
}

/** In the units of the file: a fraction if the entry is exact, and otherwise a decimal. */
function entryText({ value, slack, unit, offset = ZERO }: Entry, extraPlaces: number): string {
  const inFile = value.mul(unit).add(offset);
  if (isZero(slack)) return formatRational(inFile);
  return formatDecimal(inFile, placesAbove(slack.mul(unit.abs())) + extraPlaces);
}

const suspectOf = ({ wrong, right }: Replacement): Suspect => ({
  table: wrong.table,
  row: wrong.row,
  column: wrong.column,
  found: entryText(wrong, EXTRA_PLACES.found),
  expected: entryText({ ...right, unit: wrong.unit, offset: wrong.offset }, EXTRA_PLACES.expected),
  ...(wrong.line !== undefined && { line: wrong.line }),
});

/** The entries that differ by more than their slack. One that the table lacks counts as zero. */
function changesBetween<T>(table: T, mended: T): Correction {
  const before = new Map(entriesOf(table).map((entry) => [placeOf(entry), entry]));
  const changes = new Map<Entry, Entry>();
  for (const right of entriesOf(mended)) {
    const wrong = before.get(placeOf(right)) ?? { ...right, value: ZERO, slack: ZERO };
    if (!agree(wrong, right)) changes.set(wrong, right);
  }
  return changes;
}

/** Builds the diagnosis of a table whose mistake is known. Its suspects are the entries that mending has changed. */
export function explained<T>(
  table: T,
  violations: readonly Equation[],
  { cause, mended }: Slip<T>,
  correction: Correction = changesBetween(table, mended),
): Diagnosis<T> {
  return { table, violations, cause, mended, suspects: replacementsIn(correction).map(suspectOf), warnings: [] };
}

/** Describes one or two misprints. */
function misprintText(correction: Correction): string {
  const replacements = replacementsIn(correction);
  const [first, second, third] = replacements;
  if (third) return `${replacements.length} entries are wrong, which repeat one or two misprints`;
  if (second && agree(first.wrong, second.right) && agree(second.wrong, first.right)) return "two entries are swapped";
  if (replacements.every(({ wrong, right }) => agree(wrong, scaledEntry(right, ONE.neg()))))
    return second ? "two entries have the wrong sign" : "one entry has the wrong sign";
  return second ? "two entries are wrong" : "one entry is wrong";
}

/** A sentence that asks the user to give the norm or the stencil, if they were inferred from the rows. */
function adviceOnInferred(table: unknown): string {
  const isInferred = (key: string): boolean =>
    entriesOf(table).some((entry) => entry.inferred && entry.table.endsWith(key));
  const parts: string[] = [];
  if (isInferred("norm")) parts.push("norm");
  if (isInferred("interior")) parts.push("stencil");
  if (parts.length === 0) return "";
  return `. A wrong entry can spoil the ${parts.join(" and the ")} that the rows imply, so give ${parts.length > 1 ? "them" : "it"} too`;
}

/** The cause to report if the table could not be mended. */
function unexplainedText<T>(rules: AuditRules<T>, table: T, { corrections, open }: Location): string {
  if (corrections.length > 0 || open)
    return "one or two entries are wrong, but the equations do not determine which, so none is named";
  const coarse = leastNoise((data) => meets(rules, data), table, COARSEST_PLACE);
  if (coarse)
    return `the equations hold only as if each decimal were good to ${toDouble(coarse.noise).toExponential()}; if the numbers were rounded before, or were in single precision, write them with no more digits than that`;
  return `no one or two entries and none of the usual slips were found to explain this, so none is named${adviceOnInferred(table)}`;
}

/** Beside a misprint, a second change may only remove noise from the last digits of a decimal. That entry is not named. */
function withoutNoise(correction: Correction): Correction {
  const real = [...correction].filter(([wrong, right]) => !agree(withWiderSlack(wrong, NOISY_PLACE), right));
  return real.some(([wrong]) => !wrong.inferred) ? new Map(real) : correction;
}

/** Tries each cause in turn, and returns the diagnosis for the first that makes every equation hold. */
function findCause<T>(rules: AuditRules<T>, table: T): Diagnosis<T> {
  const violations = rules.equations(table).filter((equation) => !holds(equation));
  if (violations.length === 0) return { table, violations, mended: table, suspects: [], warnings: [] };

  // `noisy` is the table with just enough slack to pass, if noise in the last digits can explain the failures. If that
  // noise is within one digit of the rounding, no misprint is sought.
  const noisy = leastNoise((data) => meets(rules, data), table);
  const location: Location = noisy?.slight ? { corrections: [], open: false } : locate(rules, table);
  if (location.corrections.length === 1 && !location.open) {
    const [correction] = location.corrections;
    const named = withoutNoise(correction);
    return explained(table, violations, { cause: misprintText(named), mended: corrected(table, correction) }, named);
  }
  if (noisy) return { ...findCause(rules, noisy.table), warnings: [noiseWarning(noisy)] };

  for (const slip of rules.slips(table)) if (meets(rules, slip.mended)) return explained(table, violations, slip);

  // Noise elsewhere can keep a mistake from explaining all that fails.
  if (mayHoldNoise(table)) {
    const despiteNoise = findCause(rules, withWiderSlack(table, NOISY_PLACE));
    if (despiteNoise.mended) return despiteNoise;
  }
  const cause = rules.likelyCause?.(table) ?? unexplainedText(rules, table, location);
  return { table, violations, cause, suspects: [], warnings: [] };
}

/**
 * A table may meet its required equations while noise in its last digits spoils those of a higher order. If more slack
 * raises the orders, this widens the slack just enough for that, and warns of it.
 */
function withHiddenOrders<T>(rules: AuditRules<T>, diagnosis: Diagnosis<T>): Diagnosis<T> {
  const { table, mended } = diagnosis;
  if (!mended || !mayHoldNoise(mended)) return diagnosis;
  const sumOfOrders = (data: T): number => Object.values(rules.orders(data)).reduce((a, b) => a + b);
  const highest = sumOfOrders(withWiderSlack(mended, NOISY_PLACE));
  const noisy = highest > sumOfOrders(mended) ? leastNoise((data) => sumOfOrders(data) >= highest, mended) : undefined;
  if (!noisy) return diagnosis;
  return {
    ...diagnosis,
    table: table === mended ? noisy.table : table,
    mended: noisy.table,
    warnings: [noiseWarning(noisy)],
  };
}

/** Tests a table against its equations, and explains and mends what fails if it can. */
export const diagnose = <T>(rules: AuditRules<T>, table: T): Diagnosis<T> =>
  withHiddenOrders(rules, findCause(rules, table));

/** For each law, its first failing equation and how many more there are. */
function violationTexts(violations: readonly Equation[]): string[] {
  const laws = new Set(violations.map(({ law }) => law));
  return [...laws].map((law) => {
    const [first, ...others] = violations.filter((equation) => equation.law === law);
    const size = Math.abs(toDouble(residualOf(first))).toPrecision(2);
    return `${first.fault()}, by ${size}${others.length > 0 ? ` (and ${others.length} more like it)` : ""}`;
  });
}

/** The lines of a report: the cause first, and then what fails. */
export const faultsIn = ({ cause, violations }: Diagnosis<unknown>): string[] => [
  ...(cause ? [cause] : []),
  ...violationTexts(violations),
];
