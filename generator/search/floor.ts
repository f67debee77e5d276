import { type Matrix, matrix, multiply, tabulate, transpose, type Vector } from "../exact/matrix.js";
import { binomials } from "../exact/polynomial.js";
import { factorial, isZero, rational, sign, sum, ZERO } from "../exact/rational.js";
import { firstPoints, type GridPoints, movedCells, UNIFORM } from "../operator/grid.js";
import { powerBand, symbolOf, symbolOrder } from "../operator/symbol.js";

// Corners with which a symmetric band is a sum of squares.

/**
 * Rows of the difference matrix Δ of the given order, cut off after `columns` columns. On an uneven grid row i is
 * order! times the divided difference on the points i … i + order, so it still annihilates lower degrees.
 */
export function differenceRows(order: number, rows: number, columns: number, grid: GridPoints = UNIFORM): Matrix {
  const even = binomials(order).map((c, k) => rational((order - k) % 2 === 0 ? c : -c));
  return tabulate(rows, (i) => {
    const x = i < movedCells(grid) ? firstPoints(grid, i + order + 1).slice(i) : undefined;
    const weights = x?.map((own) =>
      x.reduce((w, other) => (other === own ? w : w.div(own.sub(other))), rational(factorial(order))),
    );
    return tabulate(columns, (j) => (weights ?? even)[j - i] ?? ZERO);
  });
}

/** The band of the Toeplitz matrix T of g, for a symbol yᵏ·g(y). */
export function factorBand(band: Vector): Vector {
  const g = symbolOf(band).slice(symbolOrder(band));
  const bands = g.map((_, j) => powerBand(j));
  return g.map((_, d) => sum(g.map((c, j) => c.mul(bands[j][d] ?? 0n))));
}

/** The r×r corner of ΔₖᵀTΔₖ. Outside its corners that matrix is the band. */
export function factoredCorner(band: Vector, r: number, grid?: GridPoints): Matrix {
  const k = symbolOrder(band);
  if (k > r) return matrix(r, r, () => ZERO);
  const toeplitz = factorBand(band);
  const delta = differenceRows(k, r, r, grid);
  return multiply(
    transpose(delta),
    multiply(
      matrix(r, r, (i, j) => toeplitz[Math.abs(i - j)] ?? ZERO),
      delta,
    ),
  );
}

/**
 * For a symbol ≥ 0: an r×r corner F with which the band is a sum of squares on every grid of 2r points or more.
 * So is the band with any corner ⪰ F. If the symbol is a single power of y, those corners that annihilate the
 * polynomials of lower degree are the only ones.
 */
export function semidefiniteFloor(band: Vector, r: number, grid?: GridPoints): Matrix {
  const symbol = symbolOf(band);
  if (symbol.some((c) => sign(c) < 0)) return factoredCorner(band, r, grid);
  // Of each cⱼ·ΔⱼᵀΔⱼ, only the differences that reach out of the corner are needed.
  const straddling = symbol.flatMap((c, j) =>
    isZero(c)
      ? []
      : differenceRows(j, r, r)
          .slice(r - j)
          .map((row) => ({ c, row })),
  );
  if (straddling.length === 0) return matrix(r, r, () => ZERO);
  return multiply(
    transpose(straddling.map(({ row }) => row)),
    straddling.map(({ c, row }) => row.map((x) => x.mul(c))),
  );
}
