// What tune.ts makes small. The whole error of a wave is the root of the sum of two squares: the error that the closure
// adds, and the stencil's own (measure.ts). The aim is the geometric mean of that over a band of waves, or its largest
// value there. This file gives either one as lists of errors for float/misfit.ts.

import { tabulate } from "../../exact/matrix.js";
import { inner } from "../../float/dense.js";
import { geometricSteps } from "../../float/portable.js";
import type { Resolution } from "../../request/resolution.js";
import { closureError, driftError, type StaggeredDesign, waveNumberOn } from "./measure.js";

export type StaggeredAim = "mean" | "largest";

/** An error this small is rounding noise. */
const NOISE = 1e-13;

// The numbers below are chosen, and follow from no formula.
/** A band has so many waves at least. For its largest error, it has more while r·Δκ is above the second number. */
const BAND_WAVES = 9;
const WIDEST_PHASE_STEP = 2;
/** One more wave, so many times as long as the longest, keeps the error falling beyond the band. */
const BEYOND_BAND = 2;
/** In the largest error it counts with this factor, so that the band comes first. */
const BEYOND_BAND_WEIGHT = 0.3;

/** So many points per wavelength in the band, with equal steps in κ, as the zeros and peaks of an error have. */
export const evenWavelengths = ([shortest, longest]: Resolution, count: number): number[] =>
  tabulate(count, (k) => 1 / (1 / shortest + ((1 / longest - 1 / shortest) * k) / (count - 1)));

/** The points per wavelength that are sampled for a pair with r rows, from the shortest to the one beyond the band. */
export function aimedWavelengths(aim: StaggeredAim, band: Resolution, r: number): number[] {
  const [shortest, longest] = band;
  const phaseRange = r * 2 * Math.PI * (1 / shortest - 1 / longest);
  const count = Math.max(BAND_WAVES, Math.ceil(phaseRange / WIDEST_PHASE_STEP));
  const inBand = aim === "mean" ? geometricSteps(shortest, longest, 3) : evenWavelengths(band, count);
  return [...inBand, BEYOND_BAND * longest];
}

/**
 * For each wave, a list whose length is its whole error, in the order of `wavelengths`, for designs with the points and the sizes of `template`. On an
 * uneven grid the shortest wave comes first once more, as a very long grid has it, where moved cells gain no resolution.
 */
export function wholeErrors(
  template: StaggeredDesign,
  wavelengths: readonly number[],
): (design: StaggeredDesign) => Float64Array[] {
  const onLongGrid = template.nodeGrid.length > 1 ? [(2 * Math.PI) / wavelengths[0]] : [];
  const waveNumbers = [...onLongGrid, ...wavelengths.map((points) => waveNumberOn(template, points))];
  const waves = waveNumbers.map((kappa) => ({
    added: closureError(template, kappa),
    own: NOISE + driftError(template, kappa),
  }));
  return (design) =>
    waves.map(({ added, own }) => {
      const ofClosure = added(design);
      const whole = new Float64Array(ofClosure.length + 1);
      whole.set(ofClosure);
      whole[ofClosure.length] = own;
      return whole;
    });
}

/**
 * One list whose length is √(Σ ‖eₖ‖^(2·power)). As the power rises, the largest ‖eₖ‖ decides more of that. It has each
 * eₖ times ‖eₖ‖^(power − 1). The last of the errors is that of the wave beyond the band.
 */
export function pooledErrors(errors: readonly Float64Array[], power: number): Float64Array {
  const size = errors[0].length;
  const pooled = new Float64Array(size * errors.length);
  for (const [k, error] of errors.entries()) {
    const weight = k === errors.length - 1 ? BEYOND_BAND_WEIGHT : 1;
    const length = weight * Math.sqrt(inner(error, error));
    let factor = weight;
    for (let p = 1; p < power; p++) factor *= length;
    for (let i = 0; i < size; i++) pooled[k * size + i] = factor * error[i];
  }
  return pooled;
}
