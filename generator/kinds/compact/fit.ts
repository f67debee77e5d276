// Tunes a closure of a compact scheme for a band of waves, within its bounds. It minimises the mean over the waves of
// ½·log(‖e‖² + floor²), where e is the error of a wave that has crossed the grid (operator/measure/waves.ts). The method
// is Gauss and Newton's, inside barriers whose weight against the error falls in stages.

import { solveComplex } from "../../../templates/numerics/complexlu.js";
import { type Inequality, minimise, type Objective, type QuadraticModel } from "../../float/barrier.js";
import { addGram, inner } from "../../float/dense.js";
import { logarithm } from "../../float/portable.js";
import type { Corners, Design } from "../../operator/measure/design.js";
import { cornerForcing, type WaveResponse, waveResponse } from "../../operator/measure/waves.js";
import { type ClosureSpace, designInSpace } from "./space.js";
import type { TunedWave } from "./waves.js";

/** The factors on the error, stage by stage. With the last, each active bound costs about 1/3000 of the error. */
const ERROR_WEIGHTS = [30, 300, 3000];
/** A stage ends when a step promises less than this share of the error. */
const LEAST_GAIN = 1e-4;
const STEPS_PER_STAGE = 30;

const flooredSquare = (error: Float64Array, { points, floor }: TunedWave): number =>
  inner(error, error) + points * floor * floor;

/** The logarithm of the geometric mean of the errors, but for a constant. */
export function logErrorOn(design: Design, waves: readonly TunedWave[]): number {
  let total = 0;
  for (const wave of waves) {
    const response = waveResponse(design, wave);
    if (!response) return Number.POSITIVE_INFINITY;
    total += logarithm(flooredSquare(response.error, wave));
  }
  return total / (2 * waves.length);
}

/** The derivative of the wave in one direction. */
function changeOfWave({ wavenumber, solution, lu }: WaveResponse, direction: Corners): Float64Array {
  const points = solution.length / 2;
  const change = cornerForcing(wavenumber, solution, direction);
  solveComplex(lu, change.subarray(0, points), change.subarray(points));
  return change;
}

function errorObjective(space: ClosureSpace, waves: readonly TunedWave[], weight: number): Objective {
  const addTo = ({ gradient, curvature }: QuadraticModel, z: Float64Array): void => {
    const design = designInSpace(space, z);
    for (const wave of waves) {
      // The search is only at points of finite value, where every wave has a response.
      const response = waveResponse(design, wave) as WaveResponse;
      const factor = weight / (waves.length * flooredSquare(response.error, wave));
      const changes = space.directions.map((direction) => changeOfWave(response, direction));
      for (const [k, change] of changes.entries()) gradient[k] += factor * inner(change, response.error);
      addGram(curvature, factor, changes);
    }
  };
  return { value: (z) => weight * logErrorOn(designInSpace(space, z), waves), addTo };
}

/** From a point within the bounds, gives one of little error that is still within them. */
export function fitToWaves(
  space: ClosureSpace,
  waves: readonly TunedWave[],
  bounds: readonly Inequality[],
  start: Float64Array,
): Float64Array {
  let z = start;
  for (const weight of ERROR_WEIGHTS) {
    const effort = { tolerance: weight * LEAST_GAIN, steps: STEPS_PER_STAGE };
    z = minimise(errorObjective(space, waves, weight), bounds, z, effort);
  }
  return z;
}
