import { isSemidefinite } from "../exact/definite.js";
import {
  equalVectors,
  identity,
  type Matrix,
  matrix,
  multiply,
  scale,
  subtract,
  tabulate,
  transpose,
  type Vector,
} from "../exact/matrix.js";
import { isZero, sign, sum, ZERO } from "../exact/rational.js";
import { assemble, type Banded, depthOf } from "../operator/banded.js";
import { firstPoints, type GridPoints, movedCells } from "../operator/grid.js";
import type { GridSizes, OperatorSet, Semidefiniteness } from "../operator/law.js";
import { reach } from "../operator/stencil.js";
import { powerBand, symbolOf, symbolSign } from "../operator/symbol.js";
import { type Evaluate, extentOf, sparseProduct } from "./evaluate.js";

/** Whether a symmetric operator is positive semidefinite, and on what grounds. */
export interface Grounds {
  readonly holds: boolean;
  readonly sizes: GridSizes;
}

/** The differences of this order that start at the points from … size − 1, cut off at `size`, by Newton's recurrence. */
function differencesFrom(order: number, from: number, size: number, grid: GridPoints): Matrix {
  const x = firstPoints(grid, size + order);
  const weightsAt = (start: number): Vector => {
    let table: Matrix = identity(order + 1);
    for (let k = 1; k <= order; k++)
      table = table.slice(1).map(
        (row, i) =>
          scale(
            subtract([row], [table[i]]),
            x[start + i + k]
              .sub(x[start + i])
              .inverse()
              .mul(k),
          )[0],
      );
    return table[0];
  };
  const weights = tabulate(movedCells(grid) + 1, (start) =>
    start < from && start < movedCells(grid) ? [] : weightsAt(start),
  );
  return matrix(size - from, size, (k, j) => weights[Math.min(from + k, movedCells(grid))][j - from - k] ?? ZERO);
}

/**
 * Rows 0 … r of a matrix that is semidefinite on every grid, and is meant to be `band` outside its r×r corners.
 * It is Σ cⱼ·ΔⱼᵀΔⱼ over the differences that leave the corner or, if some cⱼ < 0, ΔₖᵀTΔₖ with T a Toeplitz matrix of
 * symbol Σ cⱼ·yʲ⁻ᵏ ≥ 0.
 */
function sumOfSquares(band: Vector, r: number, grid: GridPoints): Matrix {
  const size = r + band.length;
  const symbol = symbolOf(band);
  const form = (differences: Matrix, weighted: Matrix): Matrix =>
    multiply(transpose(differences).slice(0, r + 1), weighted);
  if (symbol.every((c) => sign(c) >= 0)) {
    const terms = symbol.flatMap((c, j) =>
      isZero(c) ? [] : differencesFrom(j, r - j, size, grid).map((row) => ({ c, row })),
    );
    if (terms.length === 0) return matrix(r + 1, size, () => ZERO);
    return form(
      terms.map(({ row }) => row),
      terms.map(({ c, row }) => scale([row], c)[0]),
    );
  }
  const k = symbol.findIndex((c) => !isZero(c));
  const powers = symbol.slice(k).map((_, j) => powerBand(j));
  const toeplitz = powers.map((_, d) => sum(powers.map((power, j) => symbol[k + j].mul(power[d] ?? 0n))));
  const differences = differencesFrom(k, 0, size, grid);
  const t = matrix(size, size, (i, j) => toeplitz[Math.abs(i - j)] ?? ZERO);
  return form(differences, multiply(t, differences));
}

/** Whether the matrix is `squares` and a semidefinite r×r corner, at its left end. */
function exceedsInCorner(whole: Matrix, squares: Matrix, r: number): boolean {
  const rest = subtract(
    squares.map((row, i) => whole[i].slice(0, row.length)),
    squares,
  );
  return (
    rest.every((row, i) => row.every((x, j) => (i < r && j < r) || isZero(x))) &&
    isSemidefinite(rest.slice(0, r).map((row) => row.slice(0, r)))
  );
}

/** Whether the matrix is XᵀHX. The ends of that product must not meet on the smallest grid. */
function isSquare({ parts }: OperatorSet, x: Banded, whole: Matrix, depth: number): boolean {
  if (Math.max(depthOf(x), depthOf(parts.norm)) + reach(x.interior) > depth) return false;
  const [factor, norm] = [x, parts.norm].map((operator) => assemble(operator, whole.length));
  return multiply(transpose(factor), sparseProduct(norm, factor)).every((row, i) => equalVectors(row, whole[i]));
}

/** The operator must be symmetric, and H positive. */
export function judgeSemidefinite(set: OperatorSet, law: Semidefiniteness, evaluate: Evaluate): Grounds {
  const { depth: r, reach: s, smallest, roomy } = extentOf(set, law);
  const whole = evaluate(law.of, roomy);
  if (whole.every((row) => row.every(isZero))) return { holds: !law.optional, sizes: "every" };
  const band = whole[r].slice(r, r + s + 1);
  // Large grids inherit a negative symbol.
  if (symbolSign(band) <= 0 && !band.every(isZero)) return { holds: false, sizes: "every" };
  const squares = sumOfSquares(band, r, set.grid);
  const reversed = whole.map((row) => row.toReversed()).reverse();
  const ends = reversed.every((row, i) => i >= r || equalVectors(row, whole[i])) ? [whole] : [whole, reversed];
  const factor = law.square === undefined ? undefined : set.parts[law.square];
  if (ends.every((end) => exceedsInCorner(end, squares, r)) || (factor && isSquare(set, factor, whole, r)))
    return { holds: true, sizes: "every" };
  const sizes = [...new Set([smallest, smallest + 1, roomy, 2 * roomy])];
  const failing = [roomy, ...sizes].find((size) => !isSemidefinite(evaluate(law.of, size)));
  return failing === undefined ? { holds: true, sizes } : { holds: false, sizes: [failing] };
}
