import { fromDouble, quotientToDouble } from "../exact/double.js";
import { solve } from "../exact/linear.js";
import { type Matrix, matrix, multiplyTransposed, tabulate } from "../exact/matrix.js";
import { integerDot, rational, roundedQuotient, scaled } from "../exact/rational.js";
import { congruent, type Dense, dense, largestEntry, toDense, transposed } from "../float/dense.js";
import { firstPoints, type GridPoints } from "../operator/grid.js";
import { addBlock, cornerSolver } from "./corner.js";
import { differenceRows } from "./floor.js";
import { monomials } from "./monomials.js";

/** The first result of `round`, on grids 1, 1/10, 1/100, …, whose error is within the tolerance. */
export function coarsest<T>(tolerance: number, round: (denominator: bigint) => { error: number; result: () => T }): T {
  for (let denominator = 1n; ; denominator *= 10n) {
    const { error, result } = round(denominator);
    if (error <= tolerance || denominator > 10n ** 60n) return result();
  }
}

type Part = "symmetric" | "antisymmetric";

/**
 * Rows that span those on r points which annihilate polynomials of this degree. Differences are well conditioned, but
 * on an uneven grid each would bring denominators of its own.
 */
export function annihilating(degree: number, r: number, grid?: GridPoints): Matrix {
  return grid
    ? cornerSolver(monomials(degree, firstPoints(grid, r))).annihilators
    : differenceRows(degree + 1, r - degree - 1, r);
}

/**
 * Rounds corners base + ΔᵀXΔ, where Δ annihilates polynomials of this degree. Only the named parts of X move: at high
 * orders, float noise alone would give the other part a value.
 */
export function cornerRounder(
  degree: number,
  r: number,
  parts: readonly Part[],
  grid?: GridPoints,
): (base: Matrix, target: Dense, tolerance: number) => Matrix {
  const m = r - degree - 1;
  if (m <= 0) return (base) => base;
  const delta = annihilating(degree, r, grid);
  const spread = transposed(toDense(delta));
  const rowsOf = (flat: bigint[]): bigint[][] => tabulate(flat.length / r, (i) => flat.slice(i * r, (i + 1) * r));
  const pseudoinverse = scaled(solve(multiplyTransposed(delta, delta), delta).flat());
  const left = rowsOf(pseudoinverse.integers);
  return (base, target, tolerance) => {
    const gap = scaled(base.flatMap((row, i) => row.map((x, j) => fromDouble(target[i][j]).sub(x))));
    const half = left.map((row) => rowsOf(gap.integers).map((other) => integerDot(other, row)));
    const x = left.map((row) => half.map((other) => integerDot(row, other)));
    const unit = 2n * gap.denominator * pseudoinverse.denominator ** 2n;
    return coarsest(tolerance, (denominator) => {
      const wanted = (a: number, b: number): bigint[] =>
        parts.map((part) => (part === "symmetric" ? x[a][b] + x[b][a] : x[a][b] - x[b][a]) * denominator);
      const steps = matrix(m, m, (a, b) => wanted(a, b).reduce((total, n) => total + roundedQuotient(n, unit), 0n));
      const errors = dense(m, m, (a, b) =>
        quotientToDouble(
          wanted(a, b).reduce((rest, n) => rest - n, steps[a][b] * unit),
          unit * denominator,
        ),
      );
      return {
        error: largestEntry(congruent(spread, errors)),
        result: () =>
          addBlock(
            base,
            delta,
            steps.map((row) => row.map((n) => rational(n, denominator))),
          ),
      };
    });
  };
}
