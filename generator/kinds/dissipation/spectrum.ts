// Bounds the eigenvalues of h·A from above. They are at most μ, on every grid, if μ·H − H·A is semidefinite. That matrix
// has the stencil μ − h·A inside, so it is semidefinite if its corner exceeds that of a sum of windows (operator/window.ts).
// With μ ≤ 2, the step u − h·A·u never raises the energy uᵀHu.

import { isSemidefinite } from "../../exact/definite.js";
import { type Matrix, matrix, multiply, subtract, type Vector } from "../../exact/matrix.js";
import { type Rational, rational, ZERO } from "../../exact/rational.js";
import { normCorner } from "../../operator/banded.js";
import { bandBelow, symbolPeak } from "../../operator/peak.js";
import { copiesFrom, windowMatrix, windowOf } from "../../operator/window.js";

/** The step u − h·A·u multiplies a wave by 1 − λ, which is at most 1 in size for the eigenvalues λ up to this. */
export const LARGEST_DAMPING = rational(2);

/** A bound μ on the symbol of h·A, with a window of the stencil μ − h·A. */
export interface Ceiling {
  readonly bound: Rational;
  readonly window: Matrix;
}

/** The stencil's own peak as a ceiling. Undefined if no window is found for it. */
export function ceilingOf(band: Vector): Ceiling | undefined {
  const bound = symbolPeak(band);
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
