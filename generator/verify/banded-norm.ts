// Decides exactly whether a symmetric banded matrix H is positive definite on every grid that holds its two r×r corners.
// Its stencil of reach s is the sum of the copies of a positive definite window W (operator/window.ts), which is its own
// mirror image. Let E be the first n rows and columns of H, less the parts of the windows that reach beyond them. On
// N ≥ 2n − s points, H is then E, plus its mirror image, plus whole windows. So it is positive definite if E is, and the
// smaller grids are tested one by one.

import { definiteness } from "../exact/definite.js";
import { type Matrix, matrix, tabulate, type Vector } from "../exact/matrix.js";
import { isZero, sum, ZERO } from "../exact/rational.js";
import { symbolSign } from "../operator/symbol.js";
import { definiteWindow } from "../operator/window.js";

/** A symmetric corner, outside which the matrix has band[d] at the distance d from its diagonal. */
export interface SymmetricBanded {
  readonly corner: Matrix;
  readonly band: Vector;
}

/** The two positive definite matrices W and E that prove it. A matrix without a corner needs no E, and has an empty one. */
export interface BandedCertificate {
  readonly window: Matrix;
  readonly end: Matrix;
}

/** The proof, or else what follows the words "is not positive definite" in a message. */
export type BandedVerdict = { readonly certificate: BandedCertificate } | { readonly reason: string };

/** E grows by these numbers of points, until it is definite. It then is so for every H that is not close to singular. */
const FURTHER_POINTS = [0, 2, 4, 8, 16, 32];

const UNDECIDED = ", or too nearly singular for a proof";

/** H on so many points. */
function onGrid({ corner, band }: SymmetricBanded, points: number): Matrix {
  const last = points - 1;
  return matrix(
    points,
    points,
    (i, j) => corner[i]?.[j] ?? corner[last - i]?.[last - j] ?? band[Math.abs(i - j)] ?? ZERO,
  );
}

/** The first points of the windows of reach s that hold the entry (i, j), and reach beyond the first n points. */
export function windowsBeyond(i: number, j: number, s: number, n: number): number[] {
  const first = Math.max(n - s, i - s, j - s);
  return tabulate(Math.max(0, Math.min(i, j) - first + 1), (k) => first + k);
}

function endMatrix({ corner, band }: SymmetricBanded, window: Matrix, n: number): Matrix {
  return matrix(n, n, (i, j) => {
    const beyond = windowsBeyond(i, j, band.length - 1, n).map((k) => window[i - k][j - k]);
    return (corner[i]?.[j] ?? band[Math.abs(i - j)] ?? ZERO).sub(sum(beyond));
  });
}

export function judgeBanded(given: SymmetricBanded): BandedVerdict {
  const { corner, band } = given;
  if (band.every(isZero) || symbolSign(band) <= 0) return { reason: ": the symbol of its stencil is not positive" };
  const window = definiteWindow(band);
  if (!window) return { reason: UNDECIDED };
  const r = corner.length;
  const s = band.length - 1;
  if (r === 0) return { certificate: { window, end: [] } };

  // With the first n, no grid is left to be tested by itself, unless the corner is smaller than the reach.
  const smallest = Math.max(r, s) + Math.floor(s / 2);
  let points = 2 * r;
  for (const further of FURTHER_POINTS) {
    const n = smallest + further;
    for (; points < 2 * n - s; points++)
      if (definiteness(onGrid(given, points)) !== "positive") return { reason: ` on ${points} points` };
    const end = endMatrix(given, window, n);
    if (definiteness(end) === "positive") return { certificate: { window, end } };
  }
  return { reason: UNDECIDED };
}
