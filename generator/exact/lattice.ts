import { bitLength, quotientToDouble } from "./double.js";
import { absolute } from "./gcd.js";
import type { Matrix, Vector } from "./matrix.js";
import { integerDot, type Rational, rational, roundedQuotient, scaled } from "./rational.js";

const GUARD = 16n;

const longest = (integers: readonly bigint[]): number =>
  integers.reduce((most, n) => (n === 0n ? most : Math.max(most, bitLength(absolute(n)))), 0);

/** The part of `start` that is orthogonal to `done`, whose squared lengths are given, rounded to integers. */
function reduced(start: readonly bigint[], done: readonly bigint[][], squares: readonly bigint[]): bigint[] {
  const rest = start.map((n) => n << GUARD);
  done.forEach((vector, k) => {
    const shift = BigInt(bitLength(squares[k]) >> 1);
    const factor = (integerDot(rest, vector) << shift) / squares[k];
    if (factor !== 0n)
      for (let i = 0; i < rest.length; i++) if (vector[i] !== 0n) rest[i] -= (factor * vector[i]) >> shift;
  });
  return rest.map((n) => n >> GUARD);
}

/**
 * Integer vectors, orthogonal to far more than double precision, of which the first k span the same space as the
 * first k `vectors`. These must hold an identity matrix, which bounds what Gram–Schmidt can cancel.
 */
export function orthogonalise(vectors: Matrix): bigint[][] {
  const precision = 128n + 2n * BigInt(longest(vectors.flat().map(({ n, d }) => n / d)));
  const done: bigint[][] = [];
  const squares: bigint[] = [];
  for (const given of vectors) {
    const vector = reduced(
      given.map(({ s, n, d }) => ((s * n) << precision) / d),
      done,
      squares,
    );
    done.push(vector);
    squares.push(integerDot(vector, vector));
  }
  return done;
}

/** The part of `vector` that is orthogonal to the result of `orthogonalise`, in floats. */
export function orthogonalPart(vector: Vector, orthogonal: readonly bigint[][]): Float64Array {
  const squares = orthogonal.map((other) => integerDot(other, other));
  const rest = reduced(
    vector.map(({ s, n, d }) => ((s * n) << 128n) / d),
    orthogonal,
    squares,
  );
  return Float64Array.from(rest, (n) => quotientToDouble(n, 1n << 128n));
}

/** The unit vector along integers of any size. */
export function unitVector(integers: readonly bigint[]): Float64Array {
  const unit = 1n << BigInt(longest(integers));
  const floats = Float64Array.from(integers, (n) => quotientToDouble(n, unit));
  const length = Math.sqrt(floats.reduce((total, x) => total + x * x, 0));
  return floats.map((x) => x / length);
}

/**
 * Multiples pₖ of 1/denominator for which Σ pₖ·basis[k] is near `target` (Babai's nearest plane).
 * Each rounding error is made up for by the parameters still to come, so an ill-conditioned basis does no harm.
 */
export function nearestOnGrid(
  basis: Matrix,
  orthogonal: readonly bigint[][],
  target: Vector,
  denominator: bigint,
): Vector {
  const all = scaled([...target, ...basis.flat()]).integers;
  const size = target.length;
  let rest = all.slice(0, size).map((n) => n * denominator);
  const parameters: Rational[] = [];
  for (let k = basis.length - 1; k >= 0; k--) {
    const direction = all.slice((k + 1) * size, (k + 2) * size);
    const steps = roundedQuotient(integerDot(rest, orthogonal[k]), integerDot(direction, orthogonal[k]));
    rest = rest.map((n, i) => n - steps * direction[i]);
    parameters[k] = rational(steps, denominator);
  }
  return parameters;
}
