import { type Matrix, matrix, multiplyTransposed, scale, tabulate, type Vector } from "../exact/matrix.js";
import { type Rational, raised, rational, ZERO } from "../exact/rational.js";

/** A derivative of xˡ at these points, one row for each l ≤ degree. */
export function monomials(degree: number, points: Vector, derivative = 0): Matrix {
  return tabulate(degree + 1, (l) => {
    const factor = tabulate(derivative, (k) => BigInt(l - k)).reduce((a, b) => a * b, 1n);
    const powers = points.map((x) => (factor === 0n ? ZERO : raised(x, l - derivative)));
    return factor > 1n ? scale([powers], rational(factor))[0] : powers;
  });
}

/**
 * Row l: what the entries beyond the corner add to rows 0 … r−1 on xˡ, for an operator that is `at(j − i)` there.
 * `points` are those of the corner, and the s beyond it.
 */
export function beyondCorner(at: (shift: number) => Rational, points: Vector, r: number, degree: number): Matrix {
  return multiplyTransposed(
    monomials(degree, points.slice(r)),
    matrix(r, points.length - r, (i, k) => at(r + k - i)),
  );
}
