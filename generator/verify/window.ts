// Writes a symmetric stencil of reach s as the sum of the copies, along the diagonal, of one positive definite matrix W
// of s + 1 rows: its window. There is one exactly if the stencil's symbol is positive (Fejér and Riesz).
// Floats only propose W. Its sums are exact by construction, and its definiteness is decided exactly.

import { definiteness } from "../exact/definite.js";
import { fromDouble, toDouble } from "../exact/double.js";
import { type Matrix, matrix, tabulate, type Vector } from "../exact/matrix.js";
import { HALF, type Rational, rational, sum } from "../exact/rational.js";

/** The share of the diagonal that is set aside is halved at most so many times. */
const MOST_HALVINGS = 30;
/** Bauer's method converges geometrically, but slowly if the symbol nearly vanishes. */
const BAUER_STEPS = 3000;
/** The factor is rounded to so many binary places more than the share that is set aside has. */
const GUARD_BITS = 8;

/**
 * The a with Σₖ aₖ·aₖ₊d = band[d], by Bauer's method: the rows of the Cholesky factor of the stencil's matrix tend to it.
 * Undefined if a pivot is not positive.
 */
function spectralFactor(band: readonly number[]): number[] | undefined {
  const s = band.length - 1;
  // The block that the elimination has reached. Each step takes its first row off, and a row of the stencil in.
  let block = matrix(s + 1, s + 1, (i, j) => band[Math.abs(i - j)]);
  for (let step = 0; step < BAUER_STEPS; step++) {
    const last = block;
    const [first] = last;
    if (!(first[0] > 0)) return undefined;
    block = matrix(s + 1, s + 1, (i, j) =>
      Math.max(i, j) === s ? band[Math.abs(i - j)] : last[i + 1][j + 1] - (first[i + 1] * first[j + 1]) / first[0],
    );
  }
  return block[0][0] > 0 ? block[0].map((x) => x / Math.sqrt(block[0][0])) : undefined;
}

/** The mean of a·aᵀ and its mirror image, with what its diagonals lack of the stencil spread evenly over each. */
function windowFrom(a: Vector, band: Vector): Matrix {
  const s = band.length - 1;
  const square = matrix(s + 1, s + 1, (i, j) =>
    a[i]
      .mul(a[j])
      .add(a[s - i].mul(a[s - j]))
      .mul(HALF),
  );
  const shares = band.map((entry, d) => {
    const length = s + 1 - d;
    return entry.sub(sum(tabulate(length, (k) => square[k][k + d]))).div(length);
  });
  return square.map((row, i) => row.map((x, j) => x.add(shares[Math.abs(i - j)])));
}

/**
 * The window of the stencil that has band[d] at the shifts ±d. It is its own mirror image. Undefined if none is found,
 * which means that the symbol is not positive, or too nearly zero somewhere.
 */
export function definiteWindow(band: Vector): Matrix | undefined {
  if (band[0].lte(0)) return undefined;
  const unitBand = band.map((x) => x.div(band[0]));
  const floats = unitBand.map(toDouble);
  let share = 1;
  for (let halvings = 1; halvings <= MOST_HALVINGS; halvings++) {
    // What is set aside of the diagonal makes the window definite, in spite of the rounding of the factor.
    share /= 2;
    const factor = spectralFactor(floats.with(0, 1 - share));
    if (!factor) continue;
    const unit = rational(1, 1n << BigInt(halvings + GUARD_BITS));
    const rounded = (x: number): Rational => fromDouble(x).div(unit).round().mul(unit);
    const window = windowFrom(factor.map(rounded), unitBand);
    if (definiteness(window) === "positive") return window.map((row) => row.map((x) => x.mul(band[0])));
  }
  return undefined;
}
