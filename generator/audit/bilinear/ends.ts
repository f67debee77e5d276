// Splits the terms of a D₂(b) into its ends. Each end is seen as if it were the left one, and has its boundary rows and
// one row of the interior, if the array goes that far.

import { InputError } from "../../errors.js";
import { toDouble } from "../../exact/double.js";
import { tabulate } from "../../exact/matrix.js";
import { ZERO } from "../../exact/rational.js";
import { type GridPoints, pointAt } from "../../operator/grid.js";
import { type ArrayTerm, closedShare, nearlyCancel, type StoredNumber, shareThat, termFinder } from "./array.js";

export interface ArrayEnd {
  /** The terms of the boundary rows, and then of one interior row if `hasInterior`. */
  readonly terms: readonly ArrayTerm[];
  /** The number of boundary rows, which is also the index of the interior row. */
  readonly rows: number;
  readonly hasInterior: boolean;
  /** At the right end, the last index of the array, from which the indices count backwards. */
  readonly last?: number;
}

export interface ArrayEnds {
  readonly left: ArrayEnd;
  readonly right?: ArrayEnd;
  /** The number of rows at the end of the array that are cut short, and are left out. */
  readonly cutRows: number;
}

type TermRows = readonly (readonly ArrayTerm[])[];

/** A misprint may spoil a row near the middle, so the interior is sought among so many rows on either side of it. */
const MIDDLE_ROWS = 2;

/** Whether two numbers can stand for the same one. A missing one is an exact zero. */
export function storedAlike(a: StoredNumber | undefined, b: StoredNumber | undefined): boolean {
  const difference = (a?.value ?? ZERO).sub(b?.value ?? ZERO);
  return difference.abs().lte((a?.slack ?? ZERO).add(b?.slack ?? ZERO));
}

/** Whether two lists have the same terms, to their precision. */
export function sameTerms(first: readonly ArrayTerm[], second: readonly ArrayTerm[]): boolean {
  const isWithin = (some: readonly ArrayTerm[], others: readonly ArrayTerm[]): boolean => {
    const otherAt = termFinder(others);
    return some.every((term) => storedAlike(term, otherAt(term.i, term.j, term.k)));
  };
  return isWithin(first, second) && isWithin(second, first);
}

function rowsOfTerms(terms: readonly ArrayTerm[], count: number): TermRows {
  const rows = tabulate(count, (): ArrayTerm[] => []);
  for (const term of terms) rows[term.i].push(term);
  return rows;
}

/** A row with its indices counted from its own point, so that all interior rows are the same. */
const centred = (row: readonly ArrayTerm[]): ArrayTerm[] =>
  row.map((term) => ({ ...term, i: 0, j: term.j - term.i, k: term.k - term.i }));

const reversedTerms = (terms: readonly ArrayTerm[], last: number): ArrayTerm[] =>
  terms.map((term) => ({ ...term, i: last - term.i, j: last - term.j, k: last - term.k }));

/** Whether the last row is that of a right end, and not an interior row that is cut short. */
function hasRightEnd(rows: TermRows): boolean {
  const last = rows.length - 1;
  const firstRowAt = termFinder(rows[0]);
  const mirrors = (term: ArrayTerm): boolean => storedAlike(term, firstRowAt(0, last - term.j, last - term.k));
  return closedShare(rows[last]) > 1 / 2 || shareThat(rows[last], mirrors) > 1 / 2;
}

/** A row near the middle that the next one repeats. */
function middleRow(rows: TermRows): number {
  const middle = Math.floor((rows.length - 1) / 2);
  const nearby = tabulate(2 * MIDDLE_ROWS + 1, (n) => middle - MIDDLE_ROWS + n);
  const found = nearby.findLast(
    (i) => i > 0 && i + 2 < rows.length && sameTerms(centred(rows[i]), centred(rows[i + 1])),
  );
  if (found === undefined)
    throw new InputError(
      "no two rows in the middle of D₂(b) are alike, so it shows no interior; take more points, with equal steps between the ends",
    );
  return found;
}

/** The left end of a whole array, whose row `middle` belongs to the interior. An empty interior is one that is not given. */
function endBefore(rows: TermRows, middle: number): ArrayEnd {
  const interior = centred(rows[middle]);
  const count = rows.slice(0, middle).findLastIndex((row) => !sameTerms(centred(row), interior)) + 1;
  return { terms: rows.slice(0, count + 1).flat(), rows: count, hasInterior: interior.length > 0 };
}

function bothEnds(rows: TermRows): ArrayEnds {
  const last = rows.length - 1;
  if (rows[0].some(({ j }) => j === last) && rows[1].every(({ j }) => j !== Math.floor(last / 2)))
    throw new InputError("the first row of D₂(b) reads the last point, so it is periodic and has no boundary rows");
  const middle = middleRow(rows);
  const reversed = rowsOfTerms(reversedTerms(rows.flat(), last), rows.length);
  return { left: endBefore(rows, middle), right: { ...endBefore(reversed, last - middle), last }, cutRows: 0 };
}

/** Whether a row after the first lacks terms: it does not give zero for b = 1 and for both u = 1 and u = x. */
function isCut(row: readonly ArrayTerm[], grid: GridPoints): boolean {
  const onLine = row.map(({ i, j, float }) => float * toDouble(pointAt(grid, j).sub(pointAt(grid, i))));
  return row.length === 0 || !nearlyCancel(row.map(({ float }) => float)) || !nearlyCancel(onLine);
}

/** The ends that the terms hold. `shape` has the numbers of rows, of columns and of coefficients. */
export function endsOfTerms(terms: readonly ArrayTerm[], shape: readonly number[], grid: GridPoints): ArrayEnds {
  const rows = rowsOfTerms(terms, shape[0]);
  if (shape.every((size) => size === shape[0]) && hasRightEnd(rows)) return bothEnds(rows);
  const filled = rows.findLastIndex((row) => row.length > 0) + 1;
  // Boundary rows reach past the last of them. If these do not, the array is a corner, whose last rows go on beyond it.
  const isCorner = terms.every(({ j }) => j < filled);
  const count = isCorner ? rows.findLastIndex((row, i) => i === 0 || !isCut(row, grid)) + 1 : filled;
  return { left: { terms: rows.slice(0, count).flat(), rows: count, hasInterior: false }, cutRows: filled - count };
}

/** How far the interior block reaches. The interior row shows that, and so do the terms by which the last row meets it. */
export function interiorReach({ terms, rows }: ArrayEnd): number {
  const inside = terms.filter(({ i, j }) => i === rows || (i === rows - 1 && j >= rows && i > 0));
  return inside.reduce((most, { i, j, k }) => Math.max(most, Math.abs(i - k), Math.abs(j - k)), 0);
}
