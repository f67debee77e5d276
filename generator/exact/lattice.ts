import { bitLength, quotientToDouble } from "./double.js";
import type { Matrix, Vector } from "./matrix.js";
import { absolute, integerDot, primitive, type Rational, rational, roundedQuotient, scaled } from "./rational.js";

/** Orthogonal integer vectors of which the first k span the same space as the first k independent `vectors`. */
export function orthogonalise(vectors: Matrix): bigint[][] {
  const done: { vector: bigint[]; square: bigint }[] = [];
  for (const given of vectors) {
    const start = scaled(given).integers;
    const { integers: weights, denominator } = scaled(
      done.map(({ vector, square }) => rational(integerDot(start, vector), square)),
    );
    const vector = primitive(
      start.map((n, i) =>
        weights.reduce((rest, w, k) => (w === 0n ? rest : rest - w * done[k].vector[i]), n * denominator),
      ),
    );
    done.push({ vector, square: integerDot(vector, vector) });
  }
  return done.map(({ vector }) => vector);
}

/** The unit vector along integers of any size. */
export function unitVector(integers: readonly bigint[]): Float64Array {
  const unit = 1n << BigInt(Math.max(...integers.map((n) => bitLength(absolute(n)))));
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
