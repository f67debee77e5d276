import { type Matrix, matrix, multiplyTransposed, tabulate } from "../exact/matrix.js";
import { type Rational, rational, ZERO } from "../exact/rational.js";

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
