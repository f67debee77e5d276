// Takes the band of a symmetric Toeplitz matrix whose symbol is never negative, and gives an r×r corner F, the floor,
// with which that matrix is a sum of squares. With any corner ⪰ F it is then positive semidefinite on every grid, so a
// search has only an r×r inequality to keep.
// band[d] stands d places off the diagonal. The symbol, by which the matrix multiplies the wave e^(ijθ), is a
// polynomial Σ cⱼ·yʲ in y = 2 − 2·cos θ, and `symbolOf` gives its cⱼ. The power yʲ is the symbol of ΔⱼᵀΔⱼ, with Δⱼ the
// j-th difference.

import { type Matrix, matrix, multiply, tabulate, transpose, type Vector } from "../exact/matrix.js";
import { binomials } from "../exact/polynomial.js";
import { factorial, isZero, rational, sign, ZERO } from "../exact/rational.js";
import { firstPoints, type GridPoints, movedCells, UNIFORM } from "../operator/grid.js";
import { symbolOf, symbolOrder } from "../operator/symbol.js";
import { bandWithSymbol } from "../operator/window.js";
import { dividedDifferenceWeights } from "./annihilators.js";

/**
 * The first rows of the difference matrix Δ of this order, cut off after `columns` columns. On an uneven grid row i is
 * order! times the divided difference on the points i … i + order, so it still annihilates lower degrees.
 */
export function differenceRows(order: number, rows: number, columns: number, grid: GridPoints = UNIFORM): Matrix {
  // On equally spaced points, as all are after the moved cells, weight k is (−1)^(order − k)·binomial(order, k).
  const uniformWeights = binomials(order).map((c, k) => rational((order - k) % 2 === 0 ? c : -c));
  const weightsFrom = (i: number): Vector => {
    if (i >= movedCells(grid)) return uniformWeights;
    const points = firstPoints(grid, i + order + 1).slice(i);
    return dividedDifferenceWeights(points).map((weight) => weight.mul(rational(factorial(order))));
  };
  return tabulate(rows, (i) => {
    const weights = weightsFrom(i);
    return tabulate(columns, (j) => weights[j - i] ?? ZERO);
  });
}

/** For a band with the symbol yᵏ·g(y), where g(0) ≠ 0: the band of the Toeplitz matrix T whose symbol is g. */
export function factorBand(band: Vector): Vector {
  return bandWithSymbol(symbolOf(band).slice(symbolOrder(band)));
}

/**
 * The r×r corner of ΔₖᵀTΔₖ, with k and T as for `factorBand`. Outside its corners that matrix is the band, and it is
 * semidefinite if g ≥ 0. Row i of Δₖ starts at column i, so only its first r rows touch the corner.
 */
export function factoredCorner(band: Vector, r: number, grid?: GridPoints): Matrix {
  const k = symbolOrder(band);
  // k is at most the band's reach, and so at most r, unless the band is zero: then k is infinite.
  if (k > r) return matrix(r, r, () => ZERO);
  const toeplitzBand = factorBand(band);
  const toeplitz = matrix(r, r, (i, j) => toeplitzBand[Math.abs(i - j)] ?? ZERO);
  const delta = differenceRows(k, r, r, grid);
  return multiply(transpose(delta), multiply(toeplitz, delta));
}

/**
 * The floor F, which holds on every grid of 2r points or more. If the symbol is a single power yᵏ, the condition ⪰ F is
 * also necessary, among the corners with which the matrix annihilates polynomials of degree below k. For any vector on
 * the corner can be continued by such a polynomial, on which the differences beyond the corner vanish.
 */
export function semidefiniteFloor(band: Vector, r: number, grid?: GridPoints): Matrix {
  const symbol = symbolOf(band);
  // With a negative cⱼ the sum below is no sum of squares, but the factored form still is.
  if (symbol.some((c) => sign(c) < 0)) return factoredCorner(band, r, grid);
  // The band is Σ cⱼ·ΔⱼᵀΔⱼ with every cⱼ ≥ 0. A difference that lies within the corner changes nothing outside it, so
  // the floor needs only the rows δ of each Δⱼ from r − j on, which reach out of it: F = Σ cⱼ·δ·δᵀ, cut to the corner.
  // Their points are equally spaced, so the grid does not enter.
  const differences: Vector[] = [];
  const weightedDifferences: Vector[] = [];
  for (const [j, c] of symbol.entries()) {
    if (isZero(c)) continue;
    for (const row of differenceRows(j, r, r).slice(r - j)) {
      differences.push(row);
      weightedDifferences.push(row.map((x) => x.mul(c)));
    }
  }
  if (differences.length === 0) return matrix(r, r, () => ZERO);
  return multiply(transpose(differences), weightedDifferences);
}
