import { type AffineSpace, solve, solveAffine } from "../exact/linear.js";
import {
  add,
  identity,
  type Matrix,
  matrix,
  multiply,
  multiplyTransposed,
  subtract,
  transpose,
} from "../exact/matrix.js";
import { ZERO } from "../exact/rational.js";

/**
 * The r×r matrices C with C·pₗ = right[l] and Cᵀ·pₗ = left[l] (95-07, Lemma 3.4) are one such C plus NᵀBN,
 * where B is any m×m matrix and the m rows of N annihilate the polynomials.
 */
export interface CornerSolver {
  readonly polynomials: Matrix;
  /** Rows dual to the polynomials, which vanish on the last m points. */
  readonly dual: Matrix;
  /** N. Its last m columns are the identity, so B is what it adds to the trailing block of C. */
  readonly annihilators: Matrix;
}

/** `values` are the monomials on the r points. Those of degree r or more add only conditions on the norm. */
export function cornerSolver(values: Matrix): CornerSolver {
  const r = values[0].length;
  const polynomials = values.slice(0, r);
  const n = polynomials.length;
  const inverse = solve(
    matrix(n, n, (i, l) => polynomials[l][i]),
    identity(n),
  );
  return {
    polynomials,
    dual: matrix(n, r, (l, i) => inverse[l][i] ?? ZERO),
    annihilators: (
      solveAffine(
        polynomials,
        polynomials.map(() => ZERO),
      ) as AffineSpace
    ).basis,
  };
}

/** Σ block[a][b]·rows[a]ᵀ·rows[b], added to `corner`. */
export function addBlock(corner: Matrix, rows: Matrix, block: Matrix): Matrix {
  return rows.length === 0 ? corner : add(corner, multiply(transpose(rows), multiply(block, rows)));
}

/** The solution whose trailing m×m block is `block`. The two sides must be compatible, 95-07 eq. (8). */
export function solveCorner(
  { polynomials, dual, annihilators }: CornerSolver,
  right: Matrix,
  left: Matrix,
  block: Matrix,
): Matrix {
  const n = polynomials.length;
  const images = right.slice(0, n);
  const rest = subtract(left.slice(0, n), multiply(multiplyTransposed(polynomials, images), dual));
  return addBlock(multiply(transpose([...images, ...dual]), [...dual, ...rest]), annihilators, block);
}

export function trailingBlock(corner: Matrix, m: number): Matrix {
  return corner.slice(corner.length - m).map((row) => row.slice(corner.length - m, corner.length));
}
