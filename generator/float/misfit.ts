import { addGram, addScaled, cholesky, type Dense, inner, negated, shifted, zeros } from "./dense.js";
import { symmetricEigen } from "./jacobi.js";
import { descend, type Effort, type Neighbourhood } from "./marquardt.js";
import { logarithm } from "./portable.js";

/** What is to be made small at a point. */
export interface Shortfall {
  /** The errors on each of several waves. */
  readonly errors: readonly Float64Array[];
  /** By how much some bounds are broken; negative where they hold. */
  readonly excess: Float64Array;
}

export interface Misfit {
  /** The shortfall near a point. It may keep what is costly, such as eigenvectors, as it is there. */
  near(point: Float64Array): (z: Float64Array) => Shortfall;
  /** For each wave, the error that is not worth undercutting. */
  readonly floors: readonly number[];
  /** What the square of an excess costs. */
  readonly penalty: number;
}

const DIFFERENCE = 1e-6;

/** The logarithm of the geometric mean of the errors. */
export const logarithmicMean = (errors: Shortfall["errors"], floors: readonly number[]): number =>
  errors.reduce((total, e, k) => total + logarithm(inner(e, e) + floors[k] * floors[k]), 0) / (2 * errors.length);

function neighbourhood({ near, floors, penalty }: Misfit, point: Float64Array): Neighbourhood<Float64Array> {
  const at = near(point);
  const { errors, excess } = at(point);
  const weights = errors.map((e, k) => 1 / Math.sqrt(errors.length * (inner(e, e) + floors[k] * floors[k])));
  const broken = [...excess.keys()].filter((k) => excess[k] > 0);
  const size = errors.reduce((total, e) => total + e.length, broken.length);
  const residuals = (z: Float64Array): Float64Array => {
    const [shortfall, all] = [at(z), new Float64Array(size)];
    let next = 0;
    for (const [k, e] of shortfall.errors.entries()) for (const x of e) all[next++] = weights[k] * x;
    for (const k of broken) all[next++] = Math.sqrt(penalty) * shortfall.excess[k];
    return all;
  };
  const here = residuals(point);
  const slopes = Array.from(point, (x, k) =>
    residuals(point.with(k, x + DIFFERENCE)).map((y, i) => (y - here[i]) / DIFFERENCE),
  );
  const curvature = zeros(point.length, point.length);
  addGram(curvature, 1, slopes);
  return {
    gradient: Float64Array.from(slopes, (slope) => inner(slope, here)),
    curvature,
    moved: (step) => point.map((x, k) => x + step[k]),
    bend(step, reached) {
      const rest = residuals(reached).map((y, i) => y - here[i]);
      for (const [k, slope] of slopes.entries()) addScaled(rest, -step[k], slope);
      return Float64Array.from(slopes, (slope) => inner(slope, rest));
    },
  };
}

/** A point of little error within the bounds. Its coordinates must be of size 1. */
export function leastMisfit(misfit: Misfit, start: Float64Array, effort: Effort): Float64Array {
  const value = (z: Float64Array): number => {
    const { errors, excess } = misfit.near(z)(z);
    const broken = excess.map((x) => Math.max(0, x));
    return logarithmicMean(errors, misfit.floors) + (misfit.penalty * inner(broken, broken)) / 2;
  };
  return start.length === 0 ? start : descend({ value, around: (z) => neighbourhood(misfit, z) }, start, effort);
}

/** The eigenvectors of a symmetric matrix whose eigenvalues are above a bound. */
export function modesAbove(a: Dense, bound: number): Dense {
  if (cholesky(shifted(negated(a), bound))) return [];
  const { values, vectors } = symmetricEigen(a);
  return vectors.filter((_, k) => values[k] > bound);
}
