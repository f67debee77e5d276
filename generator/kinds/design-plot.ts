// The two panels of the plot of a first derivative on one grid: its error on waves against their resolution, and its
// spectrum. Advection with an inflow penalty is u_t = −H⁻¹K·u, where H is the norm and K = H·D₋ + e₀e₀ᵀ, so the eigenvalues
// of −H⁻¹K must lie in the left half-plane.

import { cholesky, type Dense, dense, solveLower, transposed } from "../float/dense.js";
import { geometricSteps } from "../float/portable.js";
import { meanSpacing } from "../operator/grid.js";
import { type Design, normEntry, penalisedEntry } from "../operator/measure/design.js";
import { type ErrorAt, errorPoints, errorsAt } from "../operator/measure/dispersion.js";
import type { Panel } from "../text/plot.js";

/** The size of the grid whose spectrum is shown, unless the boundary rows need more. */
const SPECTRUM_POINTS = 61;

/** The error is shown at least from the first to the second of these numbers of points per wavelength. */
const COARSEST_SHOWN = 4;
const FINEST_SHOWN = 32;
/** The points of the curve come from bisecting that range this many times, on a logarithmic scale. */
const RESOLUTION_HALVINGS = 7;

/** The eigenvalues λ of −H⁻¹K times the mean spacing, as x = Re λ and y = Im λ. With H = L·Lᵀ they are those of −L⁻¹·K·L⁻ᵀ. */
async function spectrumOf(design: Design): Promise<{ x: number[]; y: number[] }> {
  const { EigenvalueDecomposition } = await import("ml-matrix");
  const points = Math.max(SPECTRUM_POINTS, 2 * design.norm.length + 1);
  const spacing = meanSpacing(design.grid, points);
  // A verified norm is positive definite, so it has the factor L.
  const lower = cholesky(dense(points, points, (i, j) => normEntry(design, points, i, j))) as Dense;
  // With A = −spacing·K, this is Aᵀ. `solveLower` multiplies by L⁻¹, so the next line gives L⁻¹·(L⁻¹·Aᵀ)ᵀ = L⁻¹·A·L⁻ᵀ.
  const negatedTranspose = dense(points, points, (i, j) => -spacing * penalisedEntry(design, points, j, i));
  const similar = solveLower(lower, transposed(solveLower(lower, negatedTranspose))).map((row) => [...row]);
  const { realEigenvalues, imaginaryEigenvalues } = new EigenvalueDecomposition(similar);
  return { x: realEigenvalues, y: imaginaryEigenvalues };
}

/** The numbers of points per wavelength at which the error is drawn. They span those of the printed table. */
function resolutionsFor(waveErrors: readonly ErrorAt[]): number[] {
  const printed = waveErrors.map(({ pointsPerWavelength }) => pointsPerWavelength);
  return geometricSteps(Math.min(COARSEST_SHOWN, ...printed), Math.max(FINEST_SHOWN, ...printed), RESOLUTION_HALVINGS);
}

/** `waveErrors` is the table that is printed with the closure. */
export async function designPanels(
  design: Design,
  waveErrors: readonly ErrorAt[],
  stiffness: number,
): Promise<Panel[]> {
  const x = resolutionsFor(waveErrors);
  const errors = errorsAt(design, x);
  return [
    {
      title: `Error of a wave that crosses ${errorPoints(design.norm.length)} points`,
      x: "points per wavelength",
      y: "RMS error",
      logarithmic: true,
      series: [
        { name: "closure", x, y: errors.map((error) => error.closure) },
        { name: "stencil alone", x, y: errors.map((error) => error.stencil), style: "dashed" },
      ],
    },
    {
      title: `Spectrum with the inflow penalty; stiffness ${stiffness.toFixed(2)}`,
      x: "Re λh",
      y: "Im λh",
      roomy: true,
      series: [{ name: "eigenvalues", ...(await spectrumOf(design)), style: "points" }],
    },
  ];
}
