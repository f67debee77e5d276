// Builds a matrix that is semidefinite on every grid and has a given symmetric stencil inside, as a sum of squares of
// differences. The stencil's symbol is a polynomial Σ cⱼ·yʲ in y = 4·sin²(θ/2), and yʲ is the symbol of ΔⱼᵀΔⱼ, where Δⱼ
// takes differences of order j. On an uneven grid these are divided differences, which still vanish on polynomials.
// semidefinite.ts subtracts this matrix from an operator, and then has only an r×r corner at each end left to test.

import { isSemidefinite } from "../exact/definite.js";
import {
  equalVectors,
  identity,
  type Matrix,
  matrix,
  multiply,
  scale,
  tabulate,
  transpose,
  type Vector,
  withoutTrailingZeros,
} from "../exact/matrix.js";
import { difference, isZero, quickProduct, rational, sign, sum, ZERO } from "../exact/rational.js";
import { firstPoints, type GridPoints, movedCells } from "../operator/grid.js";
import { powerBand, symbolOf } from "../operator/symbol.js";
import { windowMatrix, windowOf } from "../operator/window.js";

/** The weights of k! times the divided difference on k + 1 points, by Newton's recurrence. */
function differenceWeights(points: Vector): Vector {
  let table: Matrix = identity(points.length);
  for (let k = 1; k < points.length; k++) {
    const lower = table;
    table = tabulate(lower.length - 1, (i) => {
      const perStep = rational(k).div(points[i + k].sub(points[i]));
      return lower[i + 1].map((weight, j) => quickProduct(difference(weight, lower[i][j]), perStep));
    });
  }
  return table[0];
}

/** The rows of Δ of this order that start at the points from … size − 1, cut off after `size` columns. */
function differencesFrom(order: number, from: number, size: number, grid: GridPoints): Matrix {
  const x = firstPoints(grid, size + order);
  // Beyond the uneven cells all rows have the same weights.
  const even = movedCells(grid);
  const firstUsed = Math.min(from, even);
  const weights = tabulate(even + 1, (start) =>
    start < firstUsed ? [] : differenceWeights(x.slice(start, start + order + 1)),
  );
  return matrix(size - from, size, (k, j) => weights[Math.min(from + k, even)][j - from - k] ?? ZERO);
}

/** Rows 0 … r of AᵀB. */
const firstRowsOfProduct = (a: Matrix, b: Matrix, r: number): Matrix => multiply(transpose(a).slice(0, r + 1), b);

/**
 * Rows 0 … r of Σ cⱼ·ΔⱼᵀΔⱼ, if every cⱼ ≥ 0. A difference of order j reads j + 1 points, so those that start before the
 * point r − j lie wholly in the corner. They are left out, which makes the matrix as small as it can be there.
 */
function positiveCombination(symbol: Vector, r: number, size: number, grid: GridPoints): Matrix {
  const differences: Vector[] = [];
  const weighted: Vector[] = [];
  for (const [j, c] of symbol.entries()) {
    if (isZero(c)) continue;
    const rows = differencesFrom(j, r - j, size, grid);
    differences.push(...rows);
    weighted.push(...scale(rows, c));
  }
  return differences.length === 0 ? matrix(r + 1, size, () => ZERO) : firstRowsOfProduct(differences, weighted, r);
}

/**
 * Rows 0 … r of ΔₖᵀTΔₖ, for a symbol with some cⱼ < 0. Here yᵏ is its lowest power, and T is the Toeplitz matrix of the
 * symbol Σ cⱼ·yʲ⁻ᵏ. That symbol is not negative, so T is semidefinite at every size.
 */
function factoredToeplitz(symbol: Vector, r: number, size: number, grid: GridPoints): Matrix {
  const k = symbol.findIndex((c) => !isZero(c));
  // powers[j] is the stencil of yʲ from its diagonal on, and diagonals[d] is the entry of T at a distance d from its own.
  const powers = symbol.slice(k).map((_, j) => powerBand(j));
  const diagonals = powers.map((_, d) => sum(powers.map((power, j) => symbol[k + j].mul(power[d] ?? 0n))));
  const toeplitz = matrix(size, size, (i, j) => diagonals[Math.abs(i - j)] ?? ZERO);
  const differences = differencesFrom(k, 0, size, grid);
  return firstRowsOfProduct(differences, multiply(toeplitz, differences), r);
}

/**
 * Rows 0 … r of a semidefinite matrix that is meant to have the stencil `band` outside its r×r corners. `band` begins
 * on the diagonal, and its symbol must not be negative.
 */
export function sumOfSquares(band: Vector, r: number, grid: GridPoints): Matrix {
  const size = r + band.length;
  const symbol = symbolOf(band);
  return symbol.every((c) => sign(c) >= 0)
    ? positiveCombination(symbol, r, size, grid)
    : factoredToeplitz(symbol, r, size, grid);
}

/**
 * The same for any such band, from the copies of a matrix on s + 1 points that reach out of the corner. That window is
 * only proposed by operator/window.ts, so it is tested here: it must be semidefinite and its own mirror image, and its
 * diagonals must add up to the band. Undefined if there is no such window.
 */
export function sumOfWindows(band: Vector, r: number): Matrix | undefined {
  const trimmed = withoutTrailingZeros(band);
  const s = trimmed.length - 1;
  const proposed = s <= r ? windowOf(trimmed) : undefined;
  if (!proposed) return undefined;
  const window = windowMatrix(proposed);
  const diagonalSums = trimmed.map((_, d) => sum(window.map((row, i) => row[i + d] ?? ZERO)));
  const isSymmetric = transpose(window).every((column, i) => equalVectors(column, window[i]));
  const isMirrored = window.every((row, i) => equalVectors(row, window[s - i].toReversed()));
  if (!isSymmetric || !isMirrored || !equalVectors(diagonalSums, trimmed) || !isSemidefinite(window)) return undefined;
  const starts = tabulate(s + 1, (k) => r - s + k);
  return matrix(r + 1, r + band.length, (i, j) => sum(starts.map((at) => window[i - at]?.[j - at] ?? ZERO)));
}
