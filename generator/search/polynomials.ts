import { addScaled, type Dense, inner, shifted, zeros } from "../float/dense.js";
import { coordinate } from "../operator/grid.js";

/** Polynomials that are orthonormal in `norm`, and their derivatives, on `count` points (Arnoldi's process). */
export function orthonormalPolynomials(
  norm: Dense,
  degree: number,
  count: number,
  grid?: Float64Array,
): { values: Dense; slopes: Dense } {
  const r = norm.length;
  const values = zeros(degree + 1, count);
  const slopes = zeros(degree + 1, count);
  const inNorm = (a: Float64Array, b: Float64Array): number =>
    norm.reduce((total, row, i) => total + a[i] * inner(row, b), 0);
  for (let l = 0; l <= degree; l++) {
    for (let i = 0; i < count; i++) {
      const x = coordinate(grid, i) - coordinate(grid, r - 1) / 2;
      values[l][i] = l === 0 ? 1 : x * values[l - 1][i];
      slopes[l][i] = l === 0 ? 0 : values[l - 1][i] + x * slopes[l - 1][i];
    }
    // A second pass restores the orthogonality that rounding takes from the first.
    for (let k = 0; k < 2 * l; k++) {
      const overlap = inNorm(values[l], values[k % l]);
      addScaled(values[l], -overlap, values[k % l]);
      addScaled(slopes[l], -overlap, slopes[k % l]);
    }
    const length = Math.sqrt(inNorm(values[l], values[l]));
    for (const row of [values[l], slopes[l]]) row.set(row.map((x) => x / length));
  }
  return { values, slopes };
}

/** An orthogonal matrix whose row l is a polynomial of degree l, and so annihilates those of lower degree. */
export const polynomialBasis = (r: number, grid?: Float64Array): Dense =>
  orthonormalPolynomials(shifted(zeros(r, r), 1), r - 1, r, grid).values;
