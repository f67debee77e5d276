// The waves that a compact scheme is tuned for, and the length of the multiplier G that they call for.
// The energy that a wave of amplitude a carries is a² times the symbol of H, and a closure that sums by parts keeps it.
// So a wave enters the grid with an error of about |H(θ) − 1|/2 in its amplitude, whatever the boundary rows are. A
// longer G brings the symbol of H nearer to 1, at the cost of a wider band.

import { geometricSteps, logarithm, PORTABLE } from "../../float/portable.js";
import type { Wave } from "../../operator/measure/waves.js";
import type { Resolution } from "../../request/resolution.js";
import type { CompactStencils } from "./operator.js";
import { type ClosedStencils, closedStencils, fewestCompactRows, modifiedWavenumber, symbolAt } from "./stencils.js";

/** A wave, and the RMS error on it that is not worth undercutting, since the interior scheme alone has as much. */
export interface TunedWave extends Wave {
  readonly floor: number;
}

/** The band is sampled at 2³ + 1 wavelengths. */
const BAND_HALVINGS = 3;
/** The waves take these grids in turn, so that no closure profits from the phase with which one size reflects them. */
const GRID_SIZES = [81, 66, 95];
/** The floor lies between these. An error near 1 means that the wave is lost. */
const LEAST_FLOOR = 1e-9;
const LARGEST_FLOOR = 1;
/** G gets at most so many further terms, and none for an error of amplitude that is below this on average. */
const MOST_FURTHER_TERMS = 3;
const NEGLIGIBLE_AMPLITUDE_ERROR = 1e-4;

export function wavesInBand(scheme: CompactStencils, [low, high]: Resolution): TunedWave[] {
  const modified = modifiedWavenumber(scheme);
  return geometricSteps(low, high, BAND_HALVINGS).map((wavelength, k) => {
    const points = GRID_SIZES[k % GRID_SIZES.length];
    const theta = (2 * Math.PI) / wavelength;
    // The error of phase grows evenly across the grid, so its RMS is 1/√3 of its last value.
    const phaseError = (Math.abs(modified(theta) - theta) * points) / Math.sqrt(3);
    return { points, wavelength, floor: Math.min(LARGEST_FLOOR, Math.max(LEAST_FLOOR, phaseError)) };
  });
}

/** Whether the error of amplitude is negligible or below that of the interior scheme, in the geometric mean. */
function keepsAmplitude({ norm }: ClosedStencils, waves: readonly TunedWave[]): boolean {
  const symbol = symbolAt(norm, PORTABLE.cos);
  const meanLog = (of: (wave: TunedWave) => number): number =>
    waves.reduce((total, wave) => total + logarithm(of(wave)), 0) / waves.length;
  const error = meanLog(({ wavelength }) => Math.abs(symbol((2 * Math.PI) / wavelength) / symbol(0) - 1) / 2);
  return (
    error <=
    Math.max(
      meanLog(({ floor }) => floor),
      logarithm(NEGLIGIBLE_AMPLITUDE_ERROR),
    )
  );
}

/** The narrowest stencils of H and Q that keep the amplitude of these waves, as far as `mostRows` boundary rows allow. */
export function stencilsForWaves(
  scheme: CompactStencils,
  boundaryOrder: number,
  waves: readonly TunedWave[],
  mostRows: number,
): ClosedStencils {
  let stencils = closedStencils(scheme, boundaryOrder);
  for (let further = 1; further <= MOST_FURTHER_TERMS && !keepsAmplitude(stencils, waves); further++) {
    const wider = closedStencils(scheme, boundaryOrder, further);
    if (fewestCompactRows(wider, boundaryOrder) > mostRows) break;
    stencils = wider;
  }
  return stencils;
}
