import type { Vector } from "../exact/matrix.js";
import { factorial, integerDot, type Rational, rational, scaled } from "../exact/rational.js";

/** The coefficient of hᵈ·u⁽ᵈ⁾ in the Taylor expansion of a row at unit spacing, whose point is at column `at`. */
export function taylorCoefficient(row: Vector, at: number, degree: number): Rational {
  const { integers, denominator } = scaled(row);
  return rational(
    integerDot(
      integers,
      row.map((_, j) => BigInt(j - at) ** BigInt(degree)),
    ),
    denominator * factorial(degree),
  );
}
