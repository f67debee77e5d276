// The wave error of a closure: how well it carries a wave across a grid, once the start has died away.
// The scheme for u_t + u_x = 0 with the inflow value g is H·u_t + K·u = g·e₀, with the norm H and K = H·D₋ + e₀e₀ᵀ.
// For g = e^(−ikt) its periodic solution is u·e^(−ikt) with (K − ikH)·u = e₀, and the exact wave has u = e^(ikx).
// A complex vector is stored as its real parts, followed by its imaginary parts. The searches tune a closure by this
// error.

import { createBand } from "../../../templates/numerics/band.js";
import { type ComplexLu, createComplexLu, factorComplex, solveComplex } from "../../../templates/numerics/complexlu.js";
import { tabulate } from "../../exact/matrix.js";
import { inner } from "../../float/dense.js";
import { PORTABLE, type Trigonometry } from "../../float/portable.js";
import { coordinates, meanSpacing } from "../grid.js";
import { type Corners, type Design, normEntry, penalisedEntry, rowExtent } from "./design.js";

/** The grid and the wavelengths, in points, by which the wave error is defined. */
export const WAVE_ERROR_POINTS = 81;
const WAVE_ERROR_WAVELENGTHS = [12, 16, 24, 32, 48];

/** The wave e^(ikx) entering a grid from the left. */
export interface Wave {
  readonly points: number;
  /** The wavelength, in units of the grid's mean spacing. */
  readonly wavelength: number;
}

/** What the scheme makes of one wave. */
export interface WaveResponse {
  readonly wavenumber: number;
  /** The wavenumber over the slope, by which the equation multiplies the design's `norm`. */
  readonly normWavenumber: number;
  /** The factors of K − ikH. */
  readonly lu: ComplexLu;
  /** The solution u of (K − ikH)·u = e₀. */
  readonly solution: Float64Array;
  /** u − e^(ikx). */
  readonly error: Float64Array;
}

/** The LU factors of K − ikH, or undefined if it is singular. */
function factorise(design: Design, points: number, wavenumber: number): ComplexLu | undefined {
  const extents = tabulate(points, (i) => rowExtent(design, points, i));
  const band = createBand(
    Int32Array.from(extents, ([first]) => first),
    Int32Array.from(extents, ([, last]) => last),
  );
  const lu = createComplexLu(band);
  extents.forEach(([first, last], i) => {
    for (let j = first; j <= last; j++) {
      lu.re[band.start[i] + j] = penalisedEntry(design, points, i, j);
      lu.im[band.start[i] + j] = -wavenumber * normEntry(design, points, i, j);
    }
  });
  const isSingular = factorComplex(lu) >= 0;
  return isSingular ? undefined : lu;
}

/** Solves for one wave. Undefined if K − ikH is singular. */
export function waveResponse(
  design: Design,
  { points, wavelength }: Wave,
  { cos, sin }: Trigonometry = PORTABLE,
): WaveResponse | undefined {
  const wavenumber = (2 * Math.PI) / (wavelength * meanSpacing(design.grid, points));
  const lu = factorise(design, points, wavenumber);
  if (!lu) return undefined;
  // The right side e₀ is overwritten with the solution.
  const solution = new Float64Array(2 * points);
  solution[0] = 1;
  solveComplex(lu, solution.subarray(0, points), solution.subarray(points));
  const x = coordinates(design.grid, points);
  const error = new Float64Array(2 * points);
  for (let j = 0; j < points; j++) {
    error[j] = solution[j] - cos(wavenumber * x[j]);
    error[points + j] = solution[points + j] - sin(wavenumber * x[j]);
  }
  return { wavenumber, normWavenumber: wavenumber / (design.slope ?? 1), lu, solution, error };
}

/** A wave for each wavelength and each size in `grids`. If the smallest cannot hold r rows at each end, all are enlarged. */
export function wavesOn(r: number, grids: readonly number[], wavelengths: readonly number[]): Wave[] {
  const extraPoints = Math.max(0, 2 * r + 1 - Math.min(...grids));
  return grids.flatMap((points) => wavelengths.map((wavelength) => ({ points: points + extraPoints, wavelength })));
}

/** The mean over the waves of the logarithm of the RMS error. */
export function logWaveError(design: Design, waves: readonly Wave[], trigonometry?: Trigonometry): number {
  const logarithms = waves.map((wave) => {
    const error = waveResponse(design, wave, trigonometry)?.error;
    return error ? Math.log(inner(error, error) / wave.points) / 2 : Number.POSITIVE_INFINITY;
  });
  return logarithms.reduce((a, b) => a + b) / waves.length;
}

/** The geometric mean of the RMS error over the standard waves. */
export function waveError(design: Design): number {
  const waves = wavesOn(design.norm.length, [WAVE_ERROR_POINTS], WAVE_ERROR_WAVELENGTHS);
  return Math.exp(logWaveError(design, waves));
}

/**
 * −(δK − ik·δH)·u, where δK and δH are a change of the corners, at both ends. A search gets its derivatives from this,
 * since to first order the solution changes by the δu with (K − ikH)·δu = −(δK − ik·δH)·u.
 */
export function cornerForcing(wavenumber: number, u: Float64Array, { norm, corner }: Corners): Float64Array {
  const points = u.length / 2;
  const last = points - 1;
  const result = new Float64Array(2 * points);
  // result[row] −= (re + i·im)·u[column].
  const subtractProduct = (row: number, column: number, re: number, im: number): void => {
    result[row] -= re * u[column] - im * u[points + column];
    result[points + row] -= re * u[points + column] + im * u[column];
  };
  for (let i = 0; i < norm.length; i++) {
    for (let j = 0; j < norm.length; j++) {
      subtractProduct(i, j, corner[i][j], -wavenumber * norm[i][j]);
      // The right corners are the left ones, reflected in the antidiagonal.
      subtractProduct(last - j, last - i, corner[i][j], -wavenumber * norm[i][j]);
    }
  }
  return result;
}
