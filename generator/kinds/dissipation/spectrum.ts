// Bounds the eigenvalues of h·A from above. They are at most μ, on every grid, if μ·H − H·A is semidefinite. That matrix
// has the stencil μ − h·A inside, so it is semidefinite if its corner exceeds that of a sum of windows (operator/window.ts).
// With μ ≤ 2, the step u − h·A·u never raises the energy uᵀHu.

import { isSemidefinite } from "../../exact/definite.js";
import { type Matrix, matrix, multiply, subtract, type Vector } from "../../exact/matrix.js";
import { placesAbove, powerOfTen, type Rational, rational, sum, ZERO } from "../../exact/rational.js";
import { normCorner } from "../../operator/banded.js";
import { symbolSign } from "../../operator/symbol.js";
import { copiesFrom, mirroredBand, windowMatrix, windowOf } from "../../operator/window.js";

/** The step u − h·A·u multiplies a wave by 1 − λ, which is at most 1 in size for the eigenvalues λ up to this. */
export const LARGEST_DAMPING = rational(2);
/** A peak of the symbol that is not at the shortest wave is rounded up to about so many digits. */
const PEAK_DIGITS = 4;

/** A bound μ on the symbol of h·A, with a window of the stencil μ − h·A. */
export interface Ceiling {
  readonly bound: Rational;
  readonly window: Matrix;
}

/** The band of bound·I less the stencil. */
export const bandBelow = (bound: Rational, band: Vector): Vector =>
  band.map((x, d) => (d === 0 ? bound.sub(x) : x.neg()));

/** The largest value of the symbol. It is exact if the shortest wave has it, as is usual, and otherwise rounded up. */
export function peakOf(band: Vector): Rational {
  const isBound = (bound: Rational): boolean => symbolSign(bandBelow(bound, band)) > 0;
  const atShortestWave = sum(mirroredBand(band.map((x, d) => (d % 2 === 0 ? x : x.neg()))));
  if (isBound(atShortestWave)) return atShortestWave;
  const size = sum(mirroredBand(band).map((x) => x.abs()));
  const unit = powerOfTen(-placesAbove(size) - PEAK_DIGITS);
  let below = 0n;
  let above = size.div(unit).ceil().n;
  while (above - below > 1n) {
    const middle = (above + below) / 2n;
    if (isBound(unit.mul(middle))) above = middle;
    else below = middle;
  }
  return unit.mul(above);
}

/** The stencil's own peak as a ceiling. Undefined if no window is found for it. */
export function ceilingOf(band: Vector): Ceiling | undefined {
  const bound = peakOf(band);
  const window = windowOf(bandBelow(bound, band));
  return window && { bound, window: windowMatrix(window) };
}

/** The matrix that the corner of H·A, of this size, must not exceed: μ·H less the windows that reach out of the corner. */
export function roomBelow({ bound, window }: Ceiling, norm: Matrix, size: number): Matrix {
  const reaching = copiesFrom(window, size + 1 - window.length, size, size);
  return normCorner(norm, size).map((row, i) => row.map((x, j) => x.mul(bound).sub(reaching[i][j])));
}

/** Whether these boundary rows of h·A are proved to keep its eigenvalues under the ceiling, on every grid. */
export function staysBelow(ceiling: Ceiling, norm: Matrix, rows: Matrix): boolean {
  const size = rows.length;
  if (size < norm.length) return false;
  const corner = matrix(size, size, (i, j) => rows[i][j] ?? ZERO);
  return isSemidefinite(subtract(roomBelow(ceiling, norm, size), multiply(normCorner(norm, size), corner)));
}
