import { definiteness } from "../exact/definite.js";
import { type Matrix, matrix, multiply, subtract, type Vector } from "../exact/matrix.js";
import { factorial, integerDot, isZero, scaled } from "../exact/rational.js";
import { semidefiniteFloor, symbolSign } from "../operator/symbol.js";

// The definitions that first and second derivatives share, tested on assembled matrices.

/** Whether a symmetric operator is positive semidefinite, and on what grounds. */
export interface Semidefiniteness {
  readonly holds: boolean;
  /** "every" if it is proved for every grid; otherwise the grid sizes at which it was checked exactly. */
  readonly sizes: "every" | readonly number[];
}

/** The highest degree up to which `row`, with its point at column `at`, gives this derivative of polynomials. */
export function exactDegree(row: Vector, at: number, derivative = 1): number {
  const { integers, denominator } = scaled(row);
  let powers = integers.map(() => 1n);
  for (let degree = 0; ; degree++) {
    if (integerDot(integers, powers) !== (degree === derivative ? factorial(derivative) * denominator : 0n))
      return degree - 1;
    powers = powers.map((power, j) => power * BigInt(j - at));
  }
}

/** H·D, for the H that has `norm` in both corners. */
export function weighted(norm: Matrix, d: Matrix): Matrix {
  const r = norm.length;
  const bottom = multiply(norm, d.slice(-r).reverse());
  return [...multiply(norm, d.slice(0, r)), ...d.slice(r, -r), ...bottom.toReversed()];
}

/** A grid on which the two boundaries see only interior rows, and not each other. */
export function roomyGrid(r: number, s: number, rows: Matrix): number {
  return Math.max(2 * r + s + 1, r + Math.max(...rows.map((row) => row.length)));
}

/**
 * Judges a symmetric operator that is `band` outside its r×r corners. `onGrid` assembles it.
 * The proof for every grid is that its corner is ⪰ one that makes the operator a sum of squares.
 */
export function semidefiniteness(
  band: Vector,
  r: number,
  points: number,
  onGrid: (points: number) => Matrix,
): Semidefiniteness {
  // Large grids inherit a negative symbol.
  if (symbolSign(band) <= 0 && !band.every(isZero)) return { holds: false, sizes: "every" };
  const whole = onGrid(points);
  const holdsFor = (a: Matrix): boolean => definiteness(a) !== "indefinite";
  if (!holdsFor(whole)) return { holds: false, sizes: [points] };
  const corner = matrix(r, r, (i, j) => whole[i][j]);
  if (holdsFor(subtract(corner, semidefiniteFloor(band, r)))) return { holds: true, sizes: "every" };
  const sizes = [...new Set([2 * r, 2 * r + 1, points, 2 * points])];
  const failing = sizes.find((size) => !holdsFor(onGrid(size)));
  return failing === undefined ? { holds: true, sizes } : { holds: false, sizes: [failing] };
}
