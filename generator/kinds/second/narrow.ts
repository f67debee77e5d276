// Derives the narrow second derivative of Mattsson and Nordström (2004), on the diagonal norm H of a central closure of
// order q. At the left end H·D₂ = −M − e₀·S, where S is a one-sided first derivative, and M is symmetric and is minus the
// stencil outside its r×r corner. For boundary order q/2, every polynomial p up to degree q/2 + 1 must have
//
//     M·p = −H·p″ − e₀·p′(0).
//
// This file solves those equations exactly and assembles the rows. corner.ts chooses what they leave free.
// Narrow means that the stencil is no wider than the first derivative's, whereas that applied twice is twice as wide.

import { NoResultError, within } from "../../errors.js";
import { type Matrix, tabulate } from "../../exact/matrix.js";
import { ONE, sum, ZERO } from "../../exact/rational.js";
import { normCorner } from "../../operator/banded.js";
import { firstPoints, movedCells, UNIFORM } from "../../operator/grid.js";
import type { Pair } from "../../operator/pair.js";
import {
  coefficientAt,
  interpolatingStencil,
  orderOf,
  reach,
  type Stencil,
  slopeWeights,
} from "../../operator/stencil.js";
import { otherPair } from "../../request/other-pair.js";
import type { Resolution } from "../../request/resolution.js";
import { semidefiniteFloor } from "../../search/floor.js";
import { accurateCorner, energyBand, radiusOfSquare, secondFrom } from "./accuracy.js";
import { chooseSecondCorner, WAVE_CAP, type WaveTuning } from "./corner.js";
import type { SecondDerivative } from "./operator.js";

/**
 * The narrowest central stencil of this order for d²/dx². At a shift d ≠ 0 it is 2/d times the first derivative's, and
 * the middle coefficient makes the sum zero.
 */
export function secondStencil(order: number): Stencil {
  const { offset, coefficients } = interpolatingStencil(-order / 2, order + 1);
  const offCentre = coefficients.map((c, k) => (k + offset === 0 ? ZERO : c.mul(2, k + offset)));
  return { offset, coefficients: offCentre.with(-offset, sum(offCentre).neg()) };
}

/**
 * The size of M's corner: q rows and one for each uneven cell, or more if the pair differs from its interior there.
 * Further rows would only add error, as they do to the pair.
 */
function cornerSize({ norm, minus, interior, grid = UNIFORM }: Pair): number {
  const columns = tabulate(norm.length + reach(interior), (j) => j);
  const isInteriorRow = (i: number): boolean =>
    norm[i][i].equals(ONE) && columns.every((j) => (minus[i][j] ?? ZERO).equals(coefficientAt(interior, j - i)));
  const boundaryRows = 1 + norm.findLastIndex((_, i) => !isInteriorRow(i));
  return Math.min(norm.length, Math.max(orderOf(interior) + movedCells(grid), boundaryRows));
}

/** D₂ with as many boundary rows as the pair. A resolution is the range of wavelengths that the pair was tuned for. */
export function narrowSecond(pair: Pair, resolution?: Resolution): SecondDerivative {
  const { norm, grid } = pair;
  const order = orderOf(pair.interior);
  const degree = order / 2 + 1;
  const interior = secondStencil(order);
  const r = cornerSize(pair);
  const cornerOfNorm = normCorner(norm, r);

  // The norm of a standard closure has the moments that this stencil needs.
  let corner = accurateCorner(cornerOfNorm, interior, degree, grid) as Matrix;
  // The conditions fix the corner on degree + 1 polynomials, which is all of it unless it has more rows.
  const hasFreedom = r > degree + 1;
  if (hasFreedom) {
    const tuning: WaveTuning | undefined = resolution && {
      resolution,
      radius: radiusOfSquare(pair),
      enough: 0,
      allowance: WAVE_CAP,
      errorDegree: degree + 1,
    };
    const band = energyBand(interior);
    const floor = semidefiniteFloor(band, r);
    const corners = { particular: corner, degree, norm: cornerOfNorm, band, floor, grid };
    const chosen = within("derivative", () => chooseSecondCorner(corners, tuning));
    if (!chosen)
      throw new NoResultError(
        "derivative: no second derivative with a semidefinite M was found on this norm",
        otherPair(r),
      );
    corner = chosen;
  }
  const boundaryDerivative = slopeWeights(firstPoints(grid ?? UNIFORM, degree + 1));
  return secondFrom(corner, cornerOfNorm, { interior, boundaryDerivative }, norm.length);
}
