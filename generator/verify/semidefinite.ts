// Decides whether a symmetric banded operator M is positive semidefinite. That is proved for every grid if M is a sum
// of squares plus a semidefinite corner at each end, or if M = XᵀHX. Failing both, it is tested exactly on a few grids.

import { isSemidefinite } from "../exact/definite.js";
import { equalVectors, type Matrix, multiply, subtract, transpose } from "../exact/matrix.js";
import { isZero } from "../exact/rational.js";
import { assemble, type Banded, depthOf } from "../operator/banded.js";
import type { GridSizes, OperatorSet, Semidefiniteness } from "../operator/law.js";
import { reach } from "../operator/stencil.js";
import { symbolSign } from "../operator/symbol.js";
import { assembledSum, extentOf, sparseProduct } from "./evaluate.js";
import { sumOfSquares, sumOfWindows } from "./squares.js";

/** Whether a symmetric operator is positive semidefinite, and on what grounds. */
export interface Grounds {
  readonly holds: boolean;
  /** "every" if the answer is proved in general. Otherwise the sizes of the grids that were tested, or the one that failed. */
  readonly sizes: GridSizes;
}

/** Whether, at its left end, the matrix is `squares` plus a semidefinite r×r corner. */
function exceedsInCorner(whole: Matrix, squares: Matrix, r: number): boolean {
  const firstRows = squares.map((row, i) => whole[i].slice(0, row.length));
  const excess = subtract(firstRows, squares);
  const staysInCorner = excess.every((row, i) => row.every((x, j) => (i < r && j < r) || isZero(x)));
  return staysInCorner && isSemidefinite(excess.slice(0, r).map((row) => row.slice(0, r)));
}

/** The matrix and, unless its r boundary rows are the same, the matrix on the reversed grid. */
function distinctEnds(whole: Matrix, r: number): Matrix[] {
  const reversed = whole.map((row) => row.toReversed()).reverse();
  const isMirrored = reversed.slice(0, r).every((row, i) => equalVectors(row, whole[i]));
  return isMirrored ? [whole] : [whole, reversed];
}

/** Whether the matrix is XᵀHX. The ends of that product must not meet on the smallest grid. */
function isSquare(whole: Matrix, x: Banded, norm: Banded, depth: number): boolean {
  if (Math.max(depthOf(x), depthOf(norm)) + reach(x.interior) > depth) return false;
  const factor = assemble(x, whole.length);
  const square = multiply(transpose(factor), sparseProduct(assemble(norm, whole.length), factor));
  return square.every((row, i) => equalVectors(row, whole[i]));
}

/** Judges the operator M of a law. The caller must have verified that M is symmetric and that H is positive definite. */
export function judgeSemidefinite(set: OperatorSet, law: Semidefiniteness): Grounds {
  // `smallest` is the fewest points that hold M. On `separated` points its two ends do not touch, and row r is interior.
  const { depth: r, reach: s, smallest, separated } = extentOf(set, law.of);
  const whole = assembledSum(set, law.of, separated);
  // Zero is semidefinite. But an optional law, like that of a dissipative pair, also asks that M does not vanish.
  if (whole.every((row) => row.every(isZero))) return { holds: !law.optional, sizes: "every" };

  // If the symbol of the stencil is negative for some wave, then M is indefinite on every grid that is large enough.
  const band = whole[r].slice(r, r + s + 1);
  if (symbolSign(band) <= 0 && !band.every(isZero)) return { holds: false, sizes: "every" };

  // The first rows of a matrix with the same stencil that is semidefinite on every grid. M may exceed it in its corners.
  const squares = sumOfSquares(band, r, set.grid);
  const factor = law.square === undefined ? undefined : set.parts[law.square];
  const exceeds = (lower: Matrix | undefined): boolean =>
    lower !== undefined && distinctEnds(whole, r).every((end) => exceedsInCorner(end, lower, r));
  const isProved =
    exceeds(squares) ||
    (factor !== undefined && isSquare(whole, factor, set.parts.norm, r)) ||
    (!law.optional && exceeds(sumOfWindows(band, r)));
  if (isProved) return { holds: true, sizes: "every" };

  // There is no proof, so a few sizes are tested. `separated` is tried first, since its matrix is already at hand.
  const sizes = [...new Set([smallest, smallest + 1, separated, 2 * separated])];
  const holdsOn = (size: number): boolean =>
    isSemidefinite(size === separated ? whole : assembledSum(set, law.of, size));
  const failing = [...new Set([separated, ...sizes])].find((size) => !holdsOn(size));
  return failing === undefined ? { holds: true, sizes } : { holds: false, sizes: [failing] };
}
