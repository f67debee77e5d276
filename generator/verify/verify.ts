import { assemble, type Closure, operatorOf } from "../closure/closure.js";
import { reach } from "../closure/stencil.js";
import { dissipationBand, semidefiniteFloor, symbolSign } from "../closure/symbol.js";
import { definiteness } from "../exact/definite.js";
import {
  equalVectors,
  type Matrix,
  matrix,
  multiply,
  subtract,
  tabulate,
  transpose,
  type Vector,
} from "../exact/matrix.js";
import { formatRational, integerDot, isZero, type Rational, scaled } from "../exact/rational.js";

// Nothing here knows how closures are derived: the matrices are assembled and the definitions are tested.

/** Whether a symmetric operator is positive semidefinite, and on what grounds. */
export interface Semidefiniteness {
  readonly holds: boolean;
  /** "every" if it is proved for every grid; otherwise the grid sizes at which it was checked exactly. */
  readonly sizes: "every" | readonly number[];
}

/** What exact tests of the definitions say of a closure. */
export interface Verification {
  /** One line for each definition that fails. The closure is sound if there is none. */
  readonly faults: readonly string[];
  readonly interiorOrder: number;
  /** The lowest order of a boundary row; −1 if one does not even annihilate constants. */
  readonly boundaryOrder: number;
  /** Of H(D₋ − D₊), which must also not vanish. */
  readonly dissipative: Semidefiniteness;
}

/** The highest degree up to which `row`, with its point at column `at`, gives this derivative of polynomials. */
export function exactDegree(row: Vector, at: number, derivative = 1): number {
  const { integers, denominator } = scaled(row);
  const factorial = tabulate(derivative, (k) => BigInt(k + 1)).reduce((a, b) => a * b, 1n);
  let powers = integers.map(() => 1n);
  for (let degree = 0; ; degree++) {
    if (integerDot(integers, powers) !== (degree === derivative ? factorial * denominator : 0n)) return degree - 1;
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

/** 95-07, eq. (3), at both ends: H·D₋ + (H·D₊)ᵀ = diag(−1, 0, …, 0, 1). */
function identityFault(minus: Matrix, plus: Matrix): string | undefined {
  const last = minus.length - 1;
  for (let i = 0; i <= last; i++) {
    for (let j = 0; j <= last; j++) {
      const wanted = i === j && i === 0 ? -1 : i === j && i === last ? 1 : 0;
      if (wanted === 0 && opposite(minus[i][j], plus[j][i])) continue;
      const found = minus[i][j].add(plus[j][i]);
      if (!found.equals(wanted)) {
        return `the SBP identity fails: H·D₋ + (H·D₊)ᵀ is ${formatRational(found)} at (${i}, ${j}) and not ${wanted}`;
      }
    }
  }
  return undefined;
}

const opposite = (a: Rational, b: Rational): boolean => a.n === b.n && (a.n === 0n || (a.d === b.d && a.s !== b.s));

function normFault(norm: Matrix): string | undefined {
  if (!transpose(norm).every((column, i) => equalVectors(column, norm[i]))) return "the norm is not symmetric";
  return definiteness(norm) === "positive" ? undefined : "the norm is not positive definite";
}

/** Tests the SBP identity, the orders, H > 0 and dissipativity, in exact arithmetic. */
export function verify(closure: Closure): Verification {
  const { interior, norm, minus, plus } = closure;
  const r = norm.length;
  const s = reach(interior);
  const interiorOrder = exactDegree(interior.coefficients, -interior.offset);
  const boundaryOrder = Math.min(...[minus, plus].flatMap((rows) => rows.map((row, i) => exactDegree(row, i))));

  const pairOn = (size: number): Matrix[] =>
    (["minus", "plus"] as const).map((side) => weighted(norm, assemble(operatorOf(closure, side), size)));
  const points = roomyGrid(r, s, [...minus, ...plus]);
  const pair = pairOn(points);
  const faults = [
    interiorOrder < 1 ? "the interior stencil is not a first derivative" : undefined,
    r < s ? `the stencil reaches ${s} points, past the ${r} boundary rows` : undefined,
    normFault(norm),
    identityFault(pair[0], pair[1]),
    boundaryOrder < 0 ? "a boundary row does not annihilate constants" : undefined,
  ].filter((fault) => fault !== undefined);

  const dissipation = (size: number): Matrix => {
    const [qMinus, qPlus] = size === points ? pair : pairOn(size);
    return subtract(qMinus, qPlus);
  };
  const band = dissipationBand(interior);
  const vanishes = band.every(isZero) && minus.every((row, i) => equalVectors(row, plus[i]));
  const dissipative: Semidefiniteness =
    faults.length > 0 || vanishes ? { holds: false, sizes: "every" } : semidefiniteness(band, r, points, dissipation);
  return { faults, interiorOrder, boundaryOrder, dissipative };
}
