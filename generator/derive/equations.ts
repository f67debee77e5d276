import type { NormKind } from "../closure/closure.js";
import { coefficientAt, reach, type Stencil } from "../closure/stencil.js";
import { type Matrix, matrix, multiplyTransposed, subtract, tabulate, transpose } from "../exact/matrix.js";
import { ONE, type Rational, rational, ZERO } from "../exact/rational.js";

/** What fixes the structure and accuracy equations. */
export interface Setting {
  readonly stencil: Stencil;
  readonly r: number;
  readonly boundaryOrder: number;
  readonly normKind: NormKind;
}

/** A derivative of xˡ at x = from, from + 1, …, one row for each l ≤ degree. */
export function monomials(degree: number, from: number, count: number, derivative = 0): Matrix {
  return tabulate(degree + 1, (l) => {
    const factor = tabulate(derivative, (k) => BigInt(l - k)).reduce((a, b) => a * b, 1n);
    return tabulate(count, (i) =>
      factor === 0n ? ZERO : rational(factor * BigInt(from + i) ** BigInt(l - derivative)),
    );
  });
}

/** Row l: what the entries beyond the corner add to rows 0 … r−1, for an operator that is `at(j − i)` there. */
export function beyondCorner(at: (shift: number) => Rational, s: number, r: number, degree: number): Matrix {
  return multiplyTransposed(
    monomials(degree, r, s),
    matrix(r, s, (i, k) => at(r + k - i)),
  );
}

/**
 * The accuracy conditions, 95-07 eq. (7). With C the corner of Q = H·D₋, row l says
 *   C·pₗ = H·pₗ′ − forward[l]   and   Cᵀ·pₗ = −H·pₗ′ − backward[l].
 */
export interface Equations {
  readonly values: Matrix;
  readonly slopes: Matrix;
  readonly forward: Matrix;
  readonly backward: Matrix;
}

export function equationsOf({ stencil, r, boundaryOrder }: Setting): Equations {
  const beyond = (direction: number): Matrix =>
    beyondCorner((shift) => coefficientAt(stencil, direction * shift), reach(stencil), r, boundaryOrder);
  return {
    values: monomials(boundaryOrder, 0, r),
    slopes: monomials(boundaryOrder, 0, r, 1),
    forward: beyond(1),
    backward: beyond(-1).map((row, l) => (l === 0 ? row.with(0, row[0].add(ONE)) : row)),
  };
}

/** M of 95-07, eq. (9): a corner exists exactly when pₗᵀH·pₘ′ + pₘᵀH·pₗ′ = M[l][m] for all l, m ≤ τ. */
export function moments({ values, forward, backward }: Equations): Matrix {
  return subtract(multiplyTransposed(values, forward), transpose(multiplyTransposed(values, backward)));
}
