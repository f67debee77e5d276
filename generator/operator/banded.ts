// An operator with both its ends, in exact numbers: boundary rows at each end, and a stencil in every row between.
// That describes its matrix on a grid of any size, which `assemble` writes out.

import { type Matrix, matrix, tabulate, type Vector, withoutTrailingZeros } from "../exact/matrix.js";
import { ONE, type Rational, ZERO } from "../exact/rational.js";
import { coefficientAt, type Stencil } from "./stencil.js";

/** An operator at unit spacing: a stencil, and rows of its own at each end. */
export interface Banded {
  /** The first rows, each from column 0. The entries after the end of a row are zero. */
  readonly left: Matrix;
  readonly interior: Stencil;
  /** right[i][j] stands i rows and j columns from the bottom right corner. */
  readonly right: Matrix;
}

/** The stencil of an operator whose interior rows are zero. */
export const NO_STENCIL: Stencil<never> = { offset: 0, coefficients: [] };

/** The norm H with this top-left corner. It has one weight inside, and its right end mirrors its left. */
export const bandedNorm = (corner: Matrix, interiorWeight: Rational = ONE): Banded => ({
  left: corner,
  interior: { offset: 0, coefficients: [interiorWeight] },
  right: corner,
});

/** The corner of so many rows of a norm that goes on as the identity. */
export const normCorner = (norm: Matrix, size: number): Matrix =>
  matrix(size, size, (i, j) => norm[i]?.[j] ?? (i === j ? ONE : ZERO));

/** The rows of a norm's corner, up to the last that differs from the identity. */
export const rowsOfNorm = (norm: Matrix): number =>
  1 + norm.findLastIndex((row, i) => row.some((x, j) => !x.equals(i === j ? ONE : ZERO)));

/** B = diag(−1, 0, …, 0, 1). */
export const BOUNDARY: Banded = { left: [[ONE.neg()]], interior: NO_STENCIL, right: [[ONE]] };

/** The number of boundary rows, at the end that has more. */
export const depthOf = ({ left, right }: Banded): number => Math.max(left.length, right.length);

/** The number of entries in the longest boundary row at either end. */
export const longestRow = ({ left, right }: Banded): number =>
  Math.max(0, ...[...left, ...right].map((row) => row.length));

/** The fewest points that hold the rows of both ends. */
export const smallestGrid = (operators: readonly Banded[]): number =>
  Math.max(...operators.map((operator) => Math.max(2 * depthOf(operator), longestRow(operator))));

/** Writes a square operator out as a matrix, on a grid of `points` points. */
export function assemble({ left, interior, right }: Banded, points: number): Matrix {
  const last = points - 1;
  return tabulate(points, (i): Vector => {
    if (i < left.length) return tabulate(points, (j) => left[i][j] ?? ZERO);
    if (last - i < right.length) return tabulate(points, (j) => right[last - i][last - j] ?? ZERO);
    return tabulate(points, (j) => coefficientAt(interior, j - i));
  });
}

/** Takes the first and the last `rows` rows of a whole matrix, and lays them out as in `Banded`. */
export const boundaryRowsOf = (whole: Matrix, rows: number): Pick<Banded, "left" | "right"> => ({
  left: whole.slice(0, rows).map(withoutTrailingZeros),
  right: whole
    .toReversed()
    .slice(0, rows)
    .map((row) => withoutTrailingZeros(row.toReversed())),
});
