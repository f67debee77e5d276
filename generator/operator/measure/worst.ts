// The worst error of a closure in a band of wavelengths: the largest of its errors on single waves (waves.ts), on the
// grid on which errors are shown. A designed stencil is chosen by it, and reported with it.

import { tabulate } from "../../exact/matrix.js";
import { inner } from "../../float/dense.js";
import type { Design } from "./design.js";
import { errorPoints } from "./dispersion.js";
import { waveResponse } from "./waves.js";

/** The fewest and the most points per wavelength. */
type Band = readonly [number, number];

/** How a request for a designed stencil came out. The errors are the worst in the band, each with its own closure. */
export interface DesignReport {
  readonly resolution: Band;
  /** Which of the two stencils the result has. */
  readonly stencil: "designed" | "standard";
  /** Undefined if no design was found. */
  readonly designedError?: number;
  /** Undefined if the standard stencil has no closure for this request, or no dissipative one. */
  readonly standardError?: number;
}

/**
 * The error swings with the wavenumber, once for each wave that fits into twice the grid, and so up to 80 times.
 * The band is cut into so many equal ranges of wavenumbers, which follows those swings.
 */
const BAND_INTERVALS = 400;

/** It is infinite if the scheme has no solution for some wave. It has the same bits in every engine. */
export function worstErrorIn(design: Design, [shortest, longest]: Band): number {
  const points = errorPoints(design.norm.length);
  const squares = tabulate(BAND_INTERVALS + 1, (k) => {
    const share = k / BAND_INTERVALS;
    const error = waveResponse(design, { points, wavelength: 1 / (share / shortest + (1 - share) / longest) })?.error;
    return error ? inner(error, error) / points : Number.POSITIVE_INFINITY;
  });
  return Math.sqrt(Math.max(...squares));
}
