import { dot, type Vector } from "../exact/matrix.js";
import { factorial, type Rational, raised } from "../exact/rational.js";
import { firstPoints, type GridPoints, pointAt, UNIFORM } from "./grid.js";

/** The coefficient of hᵈ·u⁽ᵈ⁾ in the Taylor expansion of a row at unit spacing, whose point is at column `at`. */
export function taylorCoefficient(row: Vector, at: number, degree: number, grid: GridPoints = UNIFORM): Rational {
  const distances = firstPoints(grid, row.length).map((x) => raised(x.sub(pointAt(grid, at)), degree));
  return dot(row, distances).div(factorial(degree));
}
