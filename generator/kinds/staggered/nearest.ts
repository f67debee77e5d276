// Makes a rounded staggered pair exact. Its weights, the corner of H_c·D_c and the row P₀ each lie in an affine space
// of exact solutions (family.ts), and each is moved to a point of short decimals in that space.
// D_c is the derivative from the nodes to the centres of the cells, H_c is the centres' norm, and P₀ gives the value at
// x = 0 from the centres. The derivative back to the nodes follows from these by summation by parts.

import { exactVector } from "../../exact/double.js";
import { type AffineSpace, solveAffine } from "../../exact/linear.js";
import { add, type Matrix, subtract, type Vector } from "../../exact/matrix.js";
import { ONE, ZERO } from "../../exact/rational.js";
import type { Orders } from "../../operator/law.js";
import { latticeRounder } from "../../search/annihilators.js";
import { monomials } from "../../search/monomials.js";
import type { KindRepair, RoundedData } from "../kind.js";
import { centrePoints, cornerNear, staggeredFamily, staggeredFrom } from "./family.js";
import { staggeredDesign } from "./measure.js";
import { consistentStaggered, pointsOfPair, type Staggered } from "./pair.js";
import { exactHalfStencil } from "./stencil.js";

/**
 * Each rounding keeps this many more decimal places than the numbers that it starts from, so that it adds no visible
 * error.
 */
const GUARD_PLACES = 3;

/** An exact point of the space near the target: the origin, plus the basis times factors of `places` decimal places. */
function pointNear({ origin, basis }: AffineSpace, target: Vector, places: number): Vector {
  const [offset] = subtract([target], [origin]);
  return add([origin], [latticeRounder(basis)(offset, places)])[0];
}

/** The rows P₀ of this length that give the value at x = 0 of every polynomial up to this degree. */
function boundaryValues(pair: Staggered, degree: number): AffineSpace | undefined {
  const powers = monomials(degree, centrePoints(pair, pair.boundaryValue.length));
  const atZero = powers.map((_, l) => (l === 0 ? ONE : ZERO));
  return solveAffine(powers, atZero);
}

/** The exact pair with the orders that the audit found in the table. Undefined if no pair of its size has them. */
function nearest(table: RoundedData<Staggered>, { boundaryOrder, boundaryValueOrder }: Orders): Staggered | undefined {
  const { slope } = table.values;
  const given = consistentStaggered(table.values);
  // This is the exact staggered stencil that the rounded one stands for.
  const stencil = exactHalfStencil(given.stencil, consistentStaggered(table.slacks).stencil);
  // These are the table's weights, and its corner of H_c·D_c, in floats.
  const { nodeNorm, centreNorm, corner } = staggeredDesign(given);
  // The family needs more nodes than the degree of its polynomials.
  if (nodeNorm.length <= boundaryOrder) return undefined;
  const family = staggeredFamily({ ...pointsOfPair(given), stencil, slope, r: nodeNorm.length, boundaryOrder });
  // A P₀ of order k is exact up to degree k − 1. The pair needs no degree above its boundary order.
  const valueRows = boundaryValues(given, Math.min(boundaryValueOrder - 1, boundaryOrder));
  if (!family || !valueRows) return undefined;
  const places = table.places + GUARD_PLACES;
  // The weights are fixed first, since the equations for the corner depend on them.
  const weights = pointNear(family.norms, exactVector(Float64Array.of(...nodeNorm, ...centreNorm)), places);
  const exactCorner = cornerNear(family, weights, corner.map(exactVector), places + GUARD_PLACES);
  return staggeredFrom(family, weights, exactCorner, pointNear(valueRows, given.boundaryValue, places));
}

/**
 * A repair is compared with the table row by row. Each weight gets its own row, since the repair may list more weights.
 */
const asColumn = (weights: Vector): Matrix => weights.map((weight) => [weight]);

export const STAGGERED_REPAIR: KindRepair<Staggered, undefined> = {
  nearest,
  tables: (pair) => [
    [pair.stencil, pair.boundaryValue],
    asColumn(pair.nodeNorm),
    asColumn(pair.centreNorm),
    pair.toNodes,
    pair.toCentres,
  ],
};
