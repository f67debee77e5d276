// Sets the wave error of a closure beside that of its interior stencil alone, which shows what the boundary adds.
// Without a boundary, the stencil αᵥ carries a wave of wavenumber k as uⱼ = zʲ, where z solves the dispersion relation
// Σ αᵥ·zᵛ = ik. The exact wave has z = e^(ik). A `band` is the whole stencil: band[s + ν] = αᵥ, where s is its reach.

import { PORTABLE } from "../../float/portable.js";
import { type Complex, complexDifference, complexProduct, newtonCorrection } from "../../float/roots.js";
import { bandReach, type Design } from "./design.js";
import { logWaveError, WAVE_ERROR_POINTS, type Wave, wavesOn } from "./waves.js";

const MOST_NEWTON_STEPS = 50;
const NEWTON_TOLERANCE = 1e-12;
/** The RMS error of a wave that is lost, so that u = 0. */
const LOST_WAVE_ERROR = 1;
/** Two waves of amplitude 1 differ by at most 2. A mean square error above 2² comes from one that grows. */
const MOST_SQUARED_ERROR = 4;

/** e^(i·angle). */
const onUnitCircle = (angle: number): Complex => ({ re: PORTABLE.cos(angle), im: PORTABLE.sin(angle) });

/** The root z that Newton's method reaches from e^(ik); undefined if it does not converge. */
function physicalRoot({ band, normBand }: Design, wavenumber: number): Complex | undefined {
  // The polynomial is zˢ·(Σ αᵥ·zᵛ − ik), where s is the stencil's reach. A banded norm's symbol multiplies the ik.
  const s = bandReach(band);
  const weightAt = (power: number): number => normBand?.[power] ?? (power === s ? 1 : 0);
  const polynomial = Array.from(band, (re, power): Complex => ({ re, im: 0 - wavenumber * weightAt(power) }));
  let z = onUnitCircle(wavenumber);
  for (let step = 0; step < MOST_NEWTON_STEPS; step++) {
    const correction = newtonCorrection(polynomial, z);
    z = complexDifference(z, correction);
    if (Math.abs(correction.re) + Math.abs(correction.im) < NEWTON_TOLERANCE) return z;
  }
  return undefined;
}

/** The RMS of zʲ − e^(ikj) over the points. */
function stencilError(design: Design, { points, wavelength }: Wave): number {
  const wavenumber = (2 * Math.PI) / wavelength;
  const z = physicalRoot(design, wavenumber / (design.slope ?? 1));
  if (!z) return LOST_WAVE_ERROR;
  let u: Complex = { re: 1, im: 0 };
  let sumOfSquares = 0;
  for (let j = 0; j < points; j++) {
    const { re, im } = complexDifference(u, onUnitCircle(wavenumber * j));
    sumOfSquares += re * re + im * im;
    u = complexProduct(u, z);
  }
  // For a wave too short for the stencil to carry, one root decays and one grows. The scheme follows the decaying one,
  // so if Newton's method has found the growing one, the error becomes huge, and the wave counts as lost.
  return sumOfSquares > MOST_SQUARED_ERROR * points ? LOST_WAVE_ERROR : Math.sqrt(sumOfSquares / points);
}

/** The number of grid points for these errors: that of the wave error, unless a closure of r rows needs more. */
export const errorPoints = (r: number): number => Math.max(WAVE_ERROR_POINTS, 2 * r + 1);

/** The RMS errors on those points at one resolution. */
export interface ErrorAt {
  readonly pointsPerWavelength: number;
  /** The error of the whole closure, with its boundary rows. */
  readonly closure: number;
  /** What the stencil alone would give on a uniform grid. */
  readonly stencil: number;
}

/** Both errors at each of the `resolutions`, which are in points per wavelength. */
export function errorsAt(design: Design, resolutions: readonly number[]): ErrorAt[] {
  return wavesOn(design.norm.length, [WAVE_ERROR_POINTS], resolutions).map((wave) => ({
    pointsPerWavelength: wave.wavelength,
    closure: Math.exp(logWaveError(design, [wave])),
    stencil: stencilError(design, wave),
  }));
}
