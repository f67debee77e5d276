// Measures a closed compact scheme in floats, by the same formulas as an explicit closure (operator/measure/): its
// stiffness and its error on waves. It adds the condition number of its norm.

import { toDouble } from "../../exact/double.js";
import { ZERO } from "../../exact/rational.js";
import { type Dense, dense, largestEigenvalue, smallestEigenvalue } from "../../float/dense.js";
import { type Design, normEntry } from "../../operator/measure/design.js";
import { type ErrorAt, errorsAt } from "../../operator/measure/dispersion.js";
import { stiffness } from "../../operator/measure/stiffness.js";
import { waveError } from "../../operator/measure/waves.js";
import { coefficientAt, reach } from "../../operator/stencil.js";
import type { Compact, CompactMatrix, CompactMeasures } from "./operator.js";
import { evenSymbol, interiorStiffness } from "./stencils.js";

/** The points per wavelength that every table of errors has. */
const SHOWN_RESOLUTIONS = [4, 5, 6, 8, 10, 12, 16, 24];
/** The extreme eigenvalues of H belong to its symbol or to its ends. So many points between the ends show the latter. */
const POINTS_BETWEEN = 24;

export function compactDesign({ norm, weighted }: Compact): Design {
  const r = norm.rows.length;
  const s = Math.max(reach(norm.interior), reach(weighted.interior));
  const band = ({ interior }: CompactMatrix): Float64Array =>
    Float64Array.from({ length: 2 * s + 1 }, (_, k) => toDouble(coefficientAt(interior, k - s)));
  const corner = ({ rows }: CompactMatrix): Dense => dense(r, r, (i, j) => toDouble(rows[i][j] ?? ZERO));
  return { band: band(weighted), normBand: band(norm), norm: corner(norm), corner: corner(weighted) };
}

function conditionOfNorm(scheme: Compact, design: Design): number {
  const points = 2 * design.norm.length + POINTS_BETWEEN;
  const norm = dense(points, points, (i, j) => normEntry(design, points, i, j));
  const symbol = evenSymbol(scheme.norm.interior);
  return Math.max(largestEigenvalue(norm), ...symbol) / Math.min(smallestEigenvalue(norm), ...symbol);
}

export function compactMeasures(scheme: Compact): CompactMeasures {
  const design = compactDesign(scheme);
  return {
    // A left side that nearly vanishes gives the wavenumber a sharp peak, which only a very long grid shows in full.
    stiffness: Math.max(stiffness(design), interiorStiffness(scheme)),
    waveError: waveError(design),
    condition: conditionOfNorm(scheme, design),
  };
}

/** The errors that a scheme is shown with, which include the ends of the band that it was tuned for. */
export function compactErrors(scheme: Compact, band: readonly number[] = []): ErrorAt[] {
  const resolutions = [...new Set([...SHOWN_RESOLUTIONS, ...band])].sort((a, b) => a - b);
  return errorsAt(compactDesign(scheme), resolutions);
}
