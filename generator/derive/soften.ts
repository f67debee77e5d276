import { stiffness } from "../closure/stiffness.js";
import { linearObjective, minimise } from "../float/barrier.js";
import { type Chart, designAt, stiffnessBelow } from "./chart.js";

/** A convex search takes time like the cube of the parameter count, and is not started beyond this many. */
export const MOST_SEARCHED_PARAMETERS = 800;

/**
 * Lowers the stiffness by the method of centres, until it is below `target` or stops falling: each round moves to
 * the centre of the admissible designs that are less stiff than a cap, and then lowers the cap.
 */
export function soften(chart: Chart, target: number): Float64Array {
  let z: Float64Array = new Float64Array(chart.directions.length);
  const nothing = linearObjective(z);
  let current = stiffness(designAt(chart, z));
  let cap = 1.05 * current;
  for (let round = 0; round < 60 && current >= target && cap - current > 1e-3 * current; round++) {
    const below = stiffnessBelow(chart, cap, 8);
    if (!below) break;
    const centre = minimise(nothing, [...chart.admissible, below], z, { tolerance: 1e-2, steps: 30 });
    const reached = stiffness(designAt(chart, centre));
    if (!(reached < cap)) break;
    [z, current] = [centre, reached];
    cap = current + (cap - current) / 5;
  }
  return z;
}
