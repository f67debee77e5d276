import type { Vector } from "../exact/matrix.js";
import { factorial, type Rational, rational, sum } from "../exact/rational.js";

/** The coefficient of hᵈ·u⁽ᵈ⁾ in the Taylor expansion of a row at unit spacing, whose point is at column `at`. */
export function taylorCoefficient(row: Vector, at: number, degree: number): Rational {
  return sum(row.map((c, j) => c.mul(BigInt(j - at) ** BigInt(degree)))).div(rational(factorial(degree)));
}
