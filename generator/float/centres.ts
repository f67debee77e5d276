import { type Inequality, linearObjective, minimise } from "./barrier.js";

/** A quantity that is below a cap exactly where linear matrix inequalities hold. */
export interface Capped {
  readonly admissible: readonly Inequality[];
  measure(z: Float64Array): number;
  /** Undefined if no point can be below the cap. */
  below(cap: number, weight: number): readonly Inequality[] | undefined;
}

/**
 * Lowers the measure by the method of centres, until it is below `target` or stops falling: each round moves to
 * the centre of the admissible points that are below a cap, and then lowers the cap.
 */
export function lowerMeasure(
  { admissible, measure, below }: Capped,
  start: Float64Array,
  target: number,
): Float64Array {
  const nothing = linearObjective(new Float64Array(start.length));
  let z = start;
  let current = measure(z);
  let cap = 1.05 * current;
  for (let round = 0; round < 100 && current >= target && cap - current > 3e-4 * current; round++) {
    const capped = below(cap, 8);
    if (!capped) break;
    const centre = minimise(nothing, [...admissible, ...capped], z, { tolerance: 1e-2, steps: 30 });
    const reached = measure(centre);
    if (!(reached < cap)) break;
    [z, current] = [centre, reached];
    cap = current + (cap - current) / 5;
  }
  return z;
}
