// D₂(b) as other people store it: an array of three indices with D₂(b)ᵢⱼ = Σₖ aᵢⱼₖ·bₖ, or the same for H·D₂(b) or for
// ±M(b). This file defines such an array, finds which of its indices is which, and lists its nonzero terms.

import { InputError } from "../../errors.js";
import { briefly, toDouble } from "../../exact/double.js";
import { formatRational, isZero, type Rational } from "../../exact/rational.js";
import type { TypedNumber } from "../../input/number.js";
import { uncertainties } from "../../input/precision.js";
import type { Entry } from "../entry.js";

/** An array that may hold D₂(b): all its rows, or only the first ones. Its three indices may come in any order. */
export interface BilinearArray {
  /** As the code spells it. */
  readonly name?: string;
  readonly shape: readonly number[];
  /** The code's own first index along each axis, which is 0 by default. */
  readonly lower?: readonly number[];
  /** The last index runs fastest. A missing entry is zero. */
  readonly entries: readonly (TypedNumber | undefined)[];
  /** The first weights of H. The rows imply them, so they are only compared. */
  readonly norm?: readonly TypedNumber[];
  /** For each row, the factor of b₀·u₋₁, where u₋₁ is the value at a ghost point just outside the end. */
  readonly ghost?: readonly (TypedNumber | undefined)[];
  /** The first points at unit spacing, if they are uneven. */
  readonly grid?: readonly Entry[];
  /** The grid spacing that the numbers include. */
  readonly spacing?: Rational;
  /** The rows, counted from 0, in which a routine has terms that no bₖ multiplies. */
  readonly rowsWithoutCoefficient?: readonly number[];
  /** What was assumed in reading it. The verdict repeats these. */
  readonly notes?: readonly string[];
}

/** A number of the array with its precision, in the units of the file. */
export interface StoredNumber {
  readonly value: Rational;
  readonly slack: Rational;
  readonly line?: number;
}

/** The factor of bₖ·uⱼ in row i. The indices count from 0. */
export interface ArrayTerm extends StoredNumber {
  readonly i: number;
  readonly j: number;
  readonly k: number;
  /** The value as a double, for recognising the layout. */
  readonly float: number;
}

/** The axes of the array that hold the row i, the column j and the index k of the coefficient. */
export type AxisOrder = readonly [number, number, number];

/** Those with the row before the column come first. */
const AXIS_ORDERS: readonly AxisOrder[] = [
  [0, 1, 2],
  [1, 2, 0],
  [0, 2, 1],
  [1, 0, 2],
  [2, 1, 0],
  [2, 0, 1],
];

/** A sum counts as zero, for recognising a layout, if it is below this share of the sum of its terms' sizes. */
const NEARLY_ZERO = 1e-3;
/** An array is taken for D₂(b) only if these shares fit. At order 2, a wrong pair inside spoils two sums in three. */
const LEAST_SHARE = { closed: 0.3, symmetric: 0.6 };
/** A later order of the axes must fit better by this much, so that a misprint does not transpose a symmetric array. */
const LEAST_GAIN = 0.05;

/** The numbers with their slacks, which are judged together. */
export function storedNumbers(numbers: readonly TypedNumber[]): StoredNumber[] {
  const slacks = uncertainties(numbers);
  return numbers.map(({ value, line }, n) => ({
    value,
    slack: slacks[n],
    ...(line !== undefined && { line }),
  }));
}

export const storedText = ({ value, slack }: StoredNumber): string =>
  isZero(slack) ? formatRational(value) : briefly(value);

export const nearlyCancel = (values: readonly number[]): boolean =>
  Math.abs(values.reduce((a, b) => a + b, 0)) <= NEARLY_ZERO * values.reduce((a, b) => a + Math.abs(b), 0);

/** The share of the items that pass a test, which is 0 if there are none. */
export const shareThat = <T>(items: readonly T[], passes: (item: T) => boolean): number =>
  items.filter(passes).length / Math.max(1, items.length);

/** The share of the pairs (i, k) whose terms sum to zero, as they do if a constant u gives zero. */
export function closedShare(terms: readonly ArrayTerm[]): number {
  const rows = new Map<string, number[]>();
  for (const { i, k, float } of terms) rows.set(`${i} ${k}`, [...(rows.get(`${i} ${k}`) ?? []), float]);
  return shareThat([...rows.values()], nearlyCancel);
}

/** Finds the term at a place. */
export type TermFinder = (i: number, j: number, k: number) => ArrayTerm | undefined;

export function termFinder(terms: readonly ArrayTerm[]): TermFinder {
  const byPlace = new Map(terms.map((term) => [`${term.i} ${term.j} ${term.k}`, term]));
  return (i, j, k) => byPlace.get(`${i} ${j} ${k}`);
}

/** The share of the terms off the diagonal that have the sign of their transpose, as they do if H·D₂(b) is symmetric. */
function symmetricShare(terms: readonly ArrayTerm[]): number {
  const termAt = termFinder(terms);
  const lastRow = terms.reduce((most, { i }) => Math.max(most, i), 0);
  // The boundary term, which is not symmetric, goes with b₀ in row 0.
  const comparable = terms.filter(({ i, j, k }) => i !== j && j <= lastRow && (k > 0 || i * j > 0));
  return shareThat(comparable, ({ i, j, k, float }) => float * (termAt(j, i, k)?.float ?? 0) > 0);
}

/** The nonzero terms, with the axes taken in the order that they come. */
function termsAsStored({ shape, entries }: BilinearArray): ArrayTerm[] {
  if (shape.length !== 3 || entries.length > shape[0] * shape[1] * shape[2])
    throw new InputError("D₂(b) needs an array of three indices, with no more entries than its shape holds");
  const positions: number[] = [];
  const numbers: TypedNumber[] = [];
  entries.forEach((entry, position) => {
    if (!entry || isZero(entry.value)) return;
    positions.push(position);
    numbers.push(entry);
  });
  return storedNumbers(numbers).map((number, n) => ({
    ...number,
    i: Math.floor(positions[n] / (shape[1] * shape[2])),
    j: Math.floor(positions[n] / shape[2]) % shape[1],
    k: positions[n] % shape[2],
    float: toDouble(number.value),
  }));
}

/** The terms under the order of the axes that fits D₂(b) best. Of two that fit alike, the more usual one is taken. */
export function orientedTerms(array: BilinearArray): { readonly axes: AxisOrder; readonly terms: ArrayTerm[] } {
  const stored = termsAsStored(array);
  const readings = AXIS_ORDERS.map((axes) => {
    const terms = stored.map((term) => {
      const indices = [term.i, term.j, term.k];
      return { ...term, i: indices[axes[0]], j: indices[axes[1]], k: indices[axes[2]] };
    });
    const closed = closedShare(terms);
    return { axes, terms, closed, symmetric: closed < LEAST_SHARE.closed ? 0 : symmetricShare(terms) };
  }).filter(({ symmetric }) => symmetric >= LEAST_SHARE.symmetric);
  if (readings.length === 0)
    throw new InputError(
      "this is no D₂(b): in no order of its three indices do its rows sum to 0 and its signs form a symmetric pattern",
    );
  return readings.reduce((best, next) =>
    next.closed + next.symmetric > best.closed + best.symmetric + LEAST_GAIN ? next : best,
  );
}
