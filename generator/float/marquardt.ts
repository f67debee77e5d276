import type { Model } from "./barrier.js";
import { cholesky, inner, shifted, solveFactored } from "./dense.js";

/** A function near a point, in coordinates of that point's own. */
export interface Neighbourhood<Point> extends Model {
  moved(step: Float64Array): Point;
  /** What the gradient at the end of a step has gained from the bending of the function, which the model lacks. */
  bend(step: Float64Array, reached: Point): Float64Array;
}

export interface Landscape<Point> {
  value(point: Point): number;
  around(point: Point): Neighbourhood<Point>;
}

export interface Effort {
  readonly steps: number;
  /** It stops when five steps together gain less. */
  readonly gain: number;
}

/** Levenberg and Marquardt's descent. A step that fails is bent along the valley before it is given up. */
export function descend<Point>(landscape: Landscape<Point>, start: Point, { steps, gain }: Effort): Point {
  let point = start;
  const values = [landscape.value(start)];
  let damping = 1;
  while (values.length <= steps && Number.isFinite(values[0]) && !(values[5] - values[0] < gain)) {
    const { gradient, curvature, moved, bend } = landscape.around(point);
    for (; ; damping *= 4) {
      if (damping > 1e12) return point;
      const lower = cholesky(shifted(curvature, damping));
      if (!lower) continue;
      const straight = solveFactored(lower, gradient).map((x) => -x);
      const hoped = values[0] + inner(straight, gradient) / 2;
      let [step, best, value] = [straight, point, Number.POSITIVE_INFINITY];
      for (let bends = 0; bends < 4; bends++) {
        const trial = moved(step);
        const reached = landscape.value(trial);
        if (!(reached < value)) break;
        [best, value] = [trial, reached];
        if (value < (values[0] + hoped) / 2) break;
        const correction = solveFactored(lower, bend(step, trial));
        step = straight.map((x, k) => x - correction[k]);
      }
      if (!(value < values[0])) continue;
      if (value < (values[0] + hoped) / 2) damping = Math.max(1e-6, damping / 5);
      point = best;
      values.unshift(value);
      break;
    }
  }
  return point;
}
