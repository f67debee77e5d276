// An entry is one number of a table, with its place in the user's file and its slack: the true number lies in
// [value − slack, value + slack]. A fraction has no slack. Entries may be nested in any lists and objects, and the
// functions here find and change them without knowing that shape, so they serve every kind of operator.

import { bitLength } from "../exact/double.js";
import {
  absoluteValue,
  difference,
  isZero,
  largest,
  ONE,
  type Rational,
  rational,
  roundedQuotient,
  simplestBetween,
  ZERO,
} from "../exact/rational.js";
import type { DataOf, StandaloneKey } from "../kinds/index.js";

type KeysOfLists<Data> = { [Key in keyof Data]-?: Data[Key] extends readonly unknown[] ? Key : never }[keyof Data];

/** A kind that stands alone names its lists as its data do, but for the stencil, which every file calls "interior". */
type StandaloneListName = Exclude<
  { [Key in StandaloneKey]: KeysOfLists<DataOf<Key>> }[StandaloneKey],
  "stencil" | undefined
>;

/** A number of a table, and where its user finds it. */
export interface Entry {
  /** The key of the list that holds it in a closure file. An addition's key has a dot, as in "second.rows". */
  readonly table: "norm" | "minus" | "plus" | "interior" | "grid" | StandaloneListName | `${string}.${string}`;
  /** The row and the column, counted from 0. A flat list, such as the stencil, has only row 0. */
  readonly row: number;
  readonly column: number;
  /** The number as it is at unit spacing and at the left boundary. */
  readonly value: Rational;
  /** How far rounding may have moved it. */
  readonly slack: Rational;
  /** The number in the file is value·unit. For example, the unit is 1/h in a derivative that includes the spacing. */
  readonly unit: Rational;
  /** What the file has on top of value·unit, if a term was taken out of its number, as for a ghost point. */
  readonly offset?: Rational;
  /** Its line, if it was read from source code. */
  readonly line?: number;
  /** Whether it was worked out from the others, and not read. */
  readonly inferred?: boolean;
}

export const exactEntry = (table: Entry["table"], row: number, column: number, value: Rational): Entry => ({
  table,
  row,
  column,
  value,
  slack: ZERO,
  unit: ONE,
});

/** An entry that is still to be solved for, with a first guess as its value. */
export const unknownEntry = (table: Entry["table"], row: number, column: number, guess: Rational = ZERO): Entry => ({
  ...exactEntry(table, row, column, guess),
  inferred: true,
});

const isEntry = (value: object): value is Entry => "slack" in value;

/** Whether it is a list or an object literal. A Rational is neither, so no search goes into one. */
const isPlain = (value: unknown): value is object =>
  Array.isArray(value) ||
  (typeof value === "object" && value !== null && Object.getPrototypeOf(value) === Object.prototype);

/** Each entry in nested lists and objects, once. */
export function entriesOf(data: unknown): Entry[] {
  const found = new Set<Entry>();
  const visit = (value: unknown): void => {
    if (!isPlain(value)) return;
    if (isEntry(value)) found.add(value);
    else for (const item of Object.values(value)) visit(item);
  };
  visit(data);
  return [...found];
}

/**
 * Copies nested lists and objects with each entry changed. An entry that two places share is still shared in the copy.
 */
export function mapEntries<T>(data: T, change: (entry: Entry) => Entry): T {
  const changed = new Map(entriesOf(data).map((entry) => [entry, change(entry)]));
  const copy = (value: unknown): unknown => {
    if (!isPlain(value)) return value;
    if (isEntry(value)) return changed.get(value);
    if (Array.isArray(value)) return value.map(copy);
    return Object.fromEntries(Object.entries(value).map(([key, item]) => [key, copy(item)]));
  };
  return copy(data) as T;
}

/** Wrong entries, each with the one that should stand in its place. */
export type Correction = ReadonlyMap<Entry, Entry>;

/** Copies the data with the wrong entries replaced. */
export const corrected = <T>(data: T, correction: Correction): T =>
  mapEntries(data, (entry) => correction.get(entry) ?? entry);

/** Copies the data, replacing each value by the shortest fraction within its slack: 0.3333 becomes 1/3. */
export const simplified = <T>(data: T): T =>
  mapEntries(data, (entry) => ({
    ...entry,
    value: simplestBetween(entry.value.sub(entry.slack), entry.value.add(entry.slack)),
  }));

/** The largest slack among the entries that were read from the file. Inferred entries do not count. */
export const printedSlack = (data: unknown): Rational =>
  largest([ZERO, ...entriesOf(data).map((entry) => (entry.inferred ? ZERO : entry.slack))]);

export const scaledEntry = (entry: Entry, factor: Rational): Entry => ({
  ...entry,
  value: entry.value.mul(factor),
  slack: entry.slack.mul(factor.abs()),
});

/** Whether two entries can stand for the same number. A missing one is an exact zero. */
export function agree(a: Entry | undefined, b: Entry | undefined): boolean {
  const gap = difference(a?.value ?? ZERO, b?.value ?? ZERO);
  return isZero(gap) || absoluteValue(gap).lte((a?.slack ?? ZERO).add(b?.slack ?? ZERO));
}

/** A computed entry keeps about so many binary digits below its slack. */
const GUARD_BITS = 10;

/**
 * Rounds a computed entry to a short binary fraction, or to zero if zero is within its slack. The slack grows to cover
 * the change. An exact entry stays as it is.
 */
export function tidied(entry: Entry): Entry {
  const { value, slack } = entry;
  if (isZero(slack)) return entry;
  const bits = Math.max(0, GUARD_BITS + bitLength(slack.d) - bitLength(slack.n));
  const denominator = 1n << BigInt(bits);
  // The slack is rounded up, and one more unit in the last place covers the rounding of the value.
  const widerSlack = rational((slack.n * denominator + slack.d - 1n) / slack.d + 1n, denominator);
  if (absoluteValue(value).lte(slack)) return { ...entry, value: ZERO, slack: widerSlack.mul(2) };
  const rounded = rational(roundedQuotient(value.s * value.n * denominator, value.d), denominator);
  return { ...entry, value: rounded, slack: widerSlack };
}
