// Recognises which matrix the rows at one end belong to: D₂(b), H·D₂(b) or ±M(b). It then turns their numbers into the
// entries of −H·D₂(b) or of M(b) at unit spacing, in which the laws are stated.

import { InputError } from "../../errors.js";
import { toDouble } from "../../exact/double.js";
import { tabulate } from "../../exact/matrix.js";
import { ONE, type Rational, raised, sum, ZERO } from "../../exact/rational.js";
import { coordinate, floatGrid } from "../../operator/grid.js";
import { type Entry, exactEntry } from "../entry.js";
import { pointsOf } from "../table.js";
import { type ArrayTerm, type BilinearArray, nearlyCancel, type StoredNumber, shareThat, termFinder } from "./array.js";
import { type ArrayEnd, interiorReach } from "./ends.js";
import { impliedWeights } from "./weights.js";

export interface RowStorage {
  /** Whether the rows include the factor H. */
  readonly isWeighted: boolean;
  /** Whether they have the sign of M(b), whose diagonal is positive. */
  readonly isNegated: boolean;
  /** Whether row 0 includes the boundary term b₀·S. */
  readonly hasSlope: boolean;
}

/** The numbers of one end that are judged. */
export interface EndEntries {
  /** The entry of row i, coefficient k and column j is terms[i][k][j]. It is missing far from any nonzero term. */
  readonly terms: readonly (readonly (readonly (Entry | undefined)[])[])[];
  /** The weights of the boundary rows. Rows that include H have none, since they give them by a formula. */
  readonly weights?: readonly Entry[];
  /** The factor of b₀·u₋₁ in row 0. */
  readonly ghost?: Entry;
}

/** The weights of usual norms lie in this range, and so does what a right row gives for x²/2. */
const USUAL_WEIGHTS = { least: 0.4, most: 1.6 };
/** A row of D₂(b) is taken to give 1 for x²/2 if it is this close. */
const NEARLY_ONE = 0.01;

/** The name of the list that holds the terms of bₖ. */
export const listOfCoefficient = (k: number): Entry["table"] => `variable.b[${k}]`;

export const coefficientOfList = (table: Entry["table"]): number | undefined => {
  const found = /^variable\.b\[(\d+)\]$/.exec(table);
  return found ? Number(found[1]) : undefined;
};

/** Σ aᵢⱼₖ·(xⱼ − xᵢ)ᵈ over the terms, which is what their row gives for b = 1. */
function momentOf(terms: readonly ArrayTerm[], degree: number, { grid }: BilinearArray): number {
  const points = floatGrid(pointsOf({ grid }).grid);
  return terms.reduce(
    (total, { i, j, float }) => total + float * (coordinate(points, j) - coordinate(points, i)) ** degree,
    0,
  );
}

/** The factor that takes the numbers to unit spacing. */
const spacingFactor = (isWeighted: boolean, { spacing = ONE }: BilinearArray): Rational =>
  raised(spacing, isWeighted ? 1 : 2);

/** Throws if no row has the size of a second derivative. */
function checkScale({ terms, rows }: ArrayEnd, isWeighted: boolean, array: BilinearArray): void {
  const factor = toDouble(spacingFactor(isWeighted, array));
  const rowAt = (i: number): ArrayTerm[] => terms.filter((term) => term.i === i);
  const sizes = tabulate(rows + 1, (i) => Math.abs((factor * momentOf(rowAt(i), 2, array)) / 2));
  const isRight = (size: number): boolean =>
    isWeighted ? size > USUAL_WEIGHTS.least && size < USUAL_WEIGHTS.most : Math.abs(size - 1) < NEARLY_ONE;
  if (sizes.some(isRight)) return;
  const size = Number((sizes.findLast((found) => found > 0) ?? 0).toPrecision(6));
  throw new InputError(
    `the rows of D₂(b) give ${size} times the second derivative; give the grid spacing that they include with --spacing, or uneven points with --grid`,
  );
}

export function storageOf(end: ArrayEnd, array: BilinearArray): RowStorage {
  const termAt = termFinder(end.terms);
  const firstRow = end.terms.filter(({ i }) => i === 0);
  // A term of row 0 over its transpose is wⱼ/w₀, or 1 if the rows include H, unless the boundary term adds to it.
  const ratioOf = ({ j, k, float }: ArrayTerm): number => float / (termAt(j, 0, k)?.float ?? Number.NaN);
  const symmetric = firstRow.filter(({ j, k }) => j > 0 && k > 0 && termAt(j, 0, k));
  const diagonal = end.terms.filter(({ i, j }) => i === j && i > 0);
  const isNegated = shareThat(diagonal, ({ float }) => float > 0) > 1 / 2;

  // For b = 1 and u = x, row 0 of M(b) gives −1, and the boundary term cancels that. A misprint can spoil this sum, so
  // S is taken to be absent only if it also leaves one of the two terms next to the diagonal as it is.
  const givesZero = nearlyCancel(firstRow.map((term) => momentOf([term], 1, array)));
  const isUnchanged = (term: ArrayTerm): boolean =>
    symmetric.some((other) => other.j === term.j && nearlyCancel([ratioOf(term), -ratioOf(other)]));
  const nextToDiagonal = firstRow.filter(({ j, k }) => k === 0 && (j === 1 || j === 2));
  // At order 2, M(b) has a single such term and a single ratio, which a misprint may spoil. Its sign then decides.
  const equalsTranspose = (term: ArrayTerm): boolean => nearlyCancel([ratioOf(term), -1]);
  const isSmall = nextToDiagonal.length < 2 && symmetric.length < 2;
  const isSmallestM = isNegated && isSmall && (!givesZero || nextToDiagonal.some(equalsTranspose));
  const hasSlope = !isSmallestM && (givesZero || !nextToDiagonal.some(isUnchanged));
  const isWeighted = isSmallestM || shareThat(symmetric, equalsTranspose) > 1 / 2;
  checkScale(end, isWeighted, array);
  return { isWeighted, isNegated, hasSlope };
}

/**
 * The factor of a ghost point that row 0 lacks. That shows if its terms of b₀ sum to some −g, while for b = 1 the row
 * gives g for u = x. No misprint at a point j ≥ 0 does that, since it would give −g·j.
 */
export function missingGhost({ terms }: ArrayEnd, array: BilinearArray): StoredNumber | undefined {
  const firstRow = terms.filter(({ i }) => i === 0);
  const own = firstRow.filter(({ k }) => k === 0);
  if (nearlyCancel(own.map(({ float }) => float))) return undefined;
  if (!nearlyCancel([momentOf(own, 0, array), momentOf(firstRow, 1, array)])) return undefined;
  return { value: sum(own.map(({ value }) => value)).neg(), slack: sum(own.map(({ slack }) => slack)) };
}

/** For each coefficient, the first and the last point that its terms touch, or that the interior block would. */
function extentsOf(end: ArrayEnd): { first: number; last: number }[] {
  const reach = interiorReach(end);
  const count = end.terms.reduce((most, { k }) => Math.max(most, k), end.rows + reach) + 1;
  const extents = tabulate(count, (k) => ({ first: k - reach, last: k + reach }));
  for (const { i, j, k } of end.terms)
    extents[k] = { first: Math.min(extents[k].first, i, j), last: Math.max(extents[k].last, i, j) };
  return extents;
}

/** The entries of an end. Zeros within the extent of a block are entries too, so that a lost term can be named. */
export function endEntriesOf(
  end: ArrayEnd,
  storage: RowStorage,
  array: BilinearArray,
  ghost?: StoredNumber,
): EndEntries {
  const weights = storage.isWeighted ? undefined : impliedWeights(end, array.grid);
  const size = spacingFactor(storage.isWeighted, array);
  const factor = storage.isNegated ? size : size.neg();
  const entryOf = (table: Entry["table"], i: number, j: number, stored: StoredNumber | undefined): Entry => {
    const { value: weight, slack: weightSlack } = weights?.[i] ?? { value: ONE, slack: ZERO };
    const scale = factor.mul(weight);
    const zero = { ...exactEntry(table, i, j, ZERO), unit: scale.inverse() };
    if (!stored) return zero;
    const slack = stored.slack.mul(weight.add(weightSlack)).add(stored.value.abs().mul(weightSlack)).mul(size);
    return { ...zero, value: stored.value.mul(scale), slack, line: stored.line };
  };
  const termAt = termFinder(end.terms);
  const extents = extentsOf(end);
  const terms = tabulate(end.rows + (end.hasInterior ? 1 : 0), (i) =>
    extents.map((extent, k) => {
      if (i < extent.first || i > extent.last) return [];
      const entryAt = (j: number): Entry => entryOf(listOfCoefficient(k), i, j, termAt(i, j, k));
      // The last term of S may be the one that is lost.
      const last = i === 0 && k === 0 && storage.hasSlope ? extent.last + 1 : extent.last;
      return tabulate(last + 1, (j) => (j < extent.first ? undefined : entryAt(j)));
    }),
  );
  return { terms, weights, ghost: ghost && entryOf("variable.ghost", 0, 0, ghost) };
}
