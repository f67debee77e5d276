// Two measures of how wrong a closure in floats is on the wave e^(ikx), each with its derivative, for least squares.
// With H the norm and K = H·D₋ + e₀e₀ᵀ, the discrete wave that enters from the left solves (K − ikH)·u = e₀.
// The solution error is u − e^(ikx), and the truncation error is what e^(ikx) leaves over in that equation.
// A complex vector is stored as its real parts followed by its imaginary parts.
// A tangent is a change δH, δK of the corners, and perhaps δx of the points. `lu` holds the factors of K − ikH, and
// `cornerForcing` gives −(δK − ik·δH)·u.

import { solveComplex } from "../../../../templates/numerics/complexlu.js";
import { PORTABLE } from "../../../float/portable.js";
import { coordinates } from "../../../operator/grid.js";
import { type Design, normEntry, penalisedEntry, rowExtent } from "../../../operator/measure/design.js";
import { cornerForcing, type Wave, type WaveResponse, waveResponse } from "../../../operator/measure/waves.js";
import type { Tangent } from "./manifold.js";

export interface Residual {
  readonly error: Float64Array;
  /** The derivative of `error` as the design moves along a tangent. */
  derivativeAlong(tangent: Tangent): Float64Array;
}

/** Undefined if the design has no solution for this wave. */
export type ResidualOf = (design: Design, wave: Wave) => Residual | undefined;

/** On a fixed grid only u changes. Differentiating its equation gives (K − ikH)·δu = −(δK − ik·δH)·u. */
function changeOnFixedGrid({ normWavenumber, lu, solution }: WaveResponse, tangent: Tangent): Float64Array {
  const points = solution.length / 2;
  const change = cornerForcing(normWavenumber, solution, tangent);
  solveComplex(lu, change.subarray(0, points), change.subarray(points));
  return change;
}

/**
 * The change δu − δ(e^(ikx)) of the error when the points move too. A wavelength is given in mean spacings, so a change
 * δL of the grid's length L changes the wavenumber by δk = −k·δL/L. Then
 *   (K − ikH)·δu = −(δK − ik·δH)·u + i·δk·H·u   and   δ(e^(ikx)) = i·(δk·x + k·δx)·e^(ikx).
 */
function changeOnMovingGrid(
  design: Design,
  { wavenumber, normWavenumber, lu, solution, error }: WaveResponse,
  tangent: Tangent,
  movedGrid: Float64Array,
): Float64Array {
  const points = solution.length / 2;
  const x = coordinates(design.grid, points);
  // The coordinates are linear in the listed points, so this difference is δx exactly. Its last entry is δL.
  const shift = coordinates(movedGrid, points).map((moved, j) => moved - x[j]);
  const wavenumberChange = (-wavenumber * shift[points - 1]) / x[points - 1];

  const change = cornerForcing(normWavenumber, solution, tangent);
  // The loop adds i·δk·H·u. H is diagonal in this search, and i·(a + ib) = −b + ia.
  const re = change.subarray(0, points);
  const im = change.subarray(points);
  for (let j = 0; j < points; j++) {
    re[j] -= wavenumberChange * normEntry(design, points, j, j) * solution[points + j];
    im[j] += wavenumberChange * normEntry(design, points, j, j) * solution[j];
  }
  solveComplex(lu, re, im);

  // The exact wave is the solution less its error.
  for (let j = 0; j < points; j++) {
    const phaseChange = wavenumberChange * x[j] + wavenumber * shift[j];
    re[j] += phaseChange * (solution[points + j] - error[points + j]);
    im[j] -= phaseChange * (solution[j] - error[j]);
  }
  return change;
}

/** u − e^(ikx), which is the error that users see. */
export function solutionResidual(design: Design, wave: Wave): Residual | undefined {
  const response = waveResponse(design, wave);
  if (!response) return undefined;
  const derivativeAlong = (tangent: Tangent): Float64Array => {
    const gridChange = tangent.grid;
    if (!gridChange || !design.grid) return changeOnFixedGrid(response, tangent);
    const movedGrid = design.grid.map((point, j) => point + gridChange[j]);
    return changeOnMovingGrid(design, response, tangent, movedGrid);
  };
  return { error: response.error, derivativeAlong };
}

/**
 * e₀ − (K − ikH)·e^(ikx) on the smallest grid that has an interior point. It is linear in K and H, which makes it a
 * safe first fit for a poor start. Its derivative holds the grid fixed.
 */
export function truncationResidual(design: Design, { wavelength }: Wave): Residual {
  const points = 2 * design.norm.length + 1;
  const wavenumber = (2 * Math.PI) / wavelength;
  const phases = coordinates(design.grid, points).map((x) => wavenumber * x);
  const exact = Float64Array.of(...phases.map(PORTABLE.cos), ...phases.map(PORTABLE.sin));
  // The error starts as e₀, and each entry re + i·im of K − ikH subtracts its product with the wave.
  const error = new Float64Array(2 * points);
  error[0] = 1;
  for (let i = 0; i < points; i++) {
    const [firstColumn, lastColumn] = rowExtent(design, points, i);
    for (let j = firstColumn; j <= lastColumn; j++) {
      const re = penalisedEntry(design, points, i, j);
      const im = -wavenumber * normEntry(design, points, i, j);
      error[i] -= re * exact[j] - im * exact[points + j];
      error[points + i] -= re * exact[points + j] + im * exact[j];
    }
  }
  return { error, derivativeAlong: (tangent) => cornerForcing(wavenumber / (design.slope ?? 1), exact, tangent) };
}
