// Derives D₂(b), the narrow operator for (b·u′)′, from a standard central first derivative of order 2p. At the left end
// H·D₂(b) = −Σ bₖ·Mₖ − b₀·e₀·S, and each block Mₖ is a sum of squares (squares.ts). The steps are to fix most of the
// squares (corner.ts), to search in floats for the free ones (fit.ts), to round those so that the boundary order p holds
// exactly, and to choose the boundary derivative S (slope.ts).
// A square is weight·(v·u)², for a vector v that annihilates polynomials up to degree p. The free ones lie on the first
// n points, here called the corner, and must add `lacking` to M(1)·x^(p+1), where M(1) = Σ Mₖ. All but the last can be
// chosen at will, and the last supplies the rest. The corner's `radius` is the least spectral radius of H⁻¹M(1).

import { NoResultError } from "../../errors.js";
import { exactVector, floatVector } from "../../exact/double.js";
import { ONE } from "../../exact/rational.js";
import { geometricSteps } from "../../float/portable.js";
import type { Pair } from "../../operator/pair.js";
import { reach } from "../../operator/stencil.js";
import { otherPair } from "../../request/other-pair.js";
import type { Resolution } from "../../request/resolution.js";
import { latticeRounder } from "../../search/annihilators.js";
import { annihilatorBasis } from "../../search/rounding.js";
import { type VariableCorner, widenedCorner } from "./corner.js";
import { type FittedSquares, fitSquares } from "./fit.js";
import type { VariableSecond } from "./operator.js";
import { boundaryDerivativeFor } from "./slope.js";
import { lastSquare, type Square, variableFrom } from "./squares.js";

/** The points per wavelength to tune for, if the request names none. */
const UNIFORM_RESOLUTION: Resolution = [6, 12];
const UNEVEN_RESOLUTION: Resolution = [6, 24];
/** The decimal places that are tried for the free squares. */
const FEWEST_PLACES = 2;
const MOST_PLACES = 19;

/**
 * Three wavelengths, in points, that D₂(b) is tuned for. On a uniform grid the short waves have most of the error. An
 * uneven one was placed for those already, and what is left is on waves twice as long.
 */
function tunedWavelengths({ grid }: Pair, resolution: Resolution | undefined): number[] {
  const [shortest, longest] = resolution ?? (grid ? UNEVEN_RESOLUTION : UNIFORM_RESOLUTION);
  const wavelengths = geometricSteps(shortest, longest, 1);
  return grid ? wavelengths.map((points) => 2 * points) : wavelengths;
}

/** Rounds the fitted squares to the fewest places that do nearly as well, and finds the last square from them exactly. */
function exactSquares(
  { pair, lacking, monomial }: VariableCorner,
  fit: FittedSquares,
): { chosen: Square[]; last: Square } {
  // This rounds a vector so that it still annihilates those polynomials exactly.
  const round = latticeRounder(annihilatorBasis(reach(pair.interior), lacking.length, pair.grid));
  for (let places = FEWEST_PLACES; places <= MOST_PLACES; places++) {
    const chosen = fit.vectors.map((v) => ({ weight: ONE, start: 0, vector: round(exactVector(v), places) }));
    const last = lastSquare(lacking, monomial, chosen);
    if (last && fit.accepts(chosen.map(({ vector }) => floatVector(vector)))) return { chosen, last };
  }
  // The last square alone exists whenever the corner has a finite radius.
  return { chosen: [], last: lastSquare(lacking, monomial, []) as Square };
}

/** The narrow D₂(b) that is compatible with this first derivative. */
export function variableSecond(pair: Pair, resolution?: Resolution): VariableSecond {
  const corner = widenedCorner(pair);
  if (!Number.isFinite(corner.radius))
    throw new NoResultError(
      "variable: no semidefinite D₂(b) is compatible with this first derivative",
      otherPair(pair.norm.length),
    );
  const fit = fitSquares(corner, tunedWavelengths(pair, resolution));
  const { chosen, last } = exactSquares(corner, fit);
  const squaresByBlock = corner.squares.map((fixed) => [...fixed]);
  for (const [a, square] of chosen.entries()) squaresByBlock[fit.blocks[a]].push(square);
  squaresByBlock[fit.blocks[fit.blocks.length - 1]].push(last);
  const variable = variableFrom(squaresByBlock, pair.interior);
  const orderOfS = reach(pair.interior) + 1;
  return {
    ...variable,
    boundaryDerivative: boundaryDerivativeFor(variable, pair.grid, orderOfS, corner.lacking.length),
  };
}
