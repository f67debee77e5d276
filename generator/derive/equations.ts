import type { NormKind } from "../closure/closure.js";
import { coefficientAt, reach, type Stencil } from "../closure/stencil.js";
import { type Matrix, matrix, multiplyTransposed, subtract, tabulate, transpose } from "../exact/matrix.js";
import { type Rational, rational, ZERO } from "../exact/rational.js";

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
export function beyondCorner(
  at: (shift: number) => Rational,
  s: number,
  r: number,
  degree: number,
  origin = 0,
): Matrix {
  return multiplyTransposed(
    monomials(degree, r - origin, s),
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

/** The polynomials are pₗ = (x − origin)ˡ. The report's origin is r; 0 keeps the numbers shorter. */
export function equationsOf({ stencil, r, boundaryOrder }: Setting, origin = 0): Equations {
  const beyond = (direction: number): Matrix =>
    beyondCorner((shift) => coefficientAt(stencil, direction * shift), reach(stencil), r, boundaryOrder, origin);
  const values = monomials(boundaryOrder, -origin, r);
  return {
    values,
    slopes: monomials(boundaryOrder, -origin, r, 1),
    forward: beyond(1),
    backward: beyond(-1).map((row, l) => row.with(0, row[0].add(values[l][0]))),
  };
}

/** M of 95-07, eq. (9): a corner exists exactly when pₗᵀH·pₘ′ + pₘᵀH·pₗ′ = M[l][m] for all l, m ≤ τ. */
export function moments({ values, forward, backward }: Equations): Matrix {
  return subtract(multiplyTransposed(values, forward), transpose(multiplyTransposed(values, backward)));
}
