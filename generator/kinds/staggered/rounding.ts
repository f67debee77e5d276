// Takes the design, a staggered pair in floats, that a search has found, and gives an exact member of its family
// (family.ts). Only the free parameters are rounded, so the accuracy conditions hold exactly. They get the fewest decimal
// places with which the member does nearly as well as the design.

import { exactVector, floatVector } from "../../exact/double.js";
import type { Matrix, Vector } from "../../exact/matrix.js";
import { toDense } from "../../float/dense.js";
import { latticeRounder } from "../../search/annihilators.js";
import { excessNear } from "./bounds.js";
import { cornerNear, type StaggeredFamily } from "./family.js";
import type { StaggeredDesign } from "./measure.js";

// The numbers below are chosen, and follow from no formula.
/** Rounding may add this much to the logarithm of the error plus EXCESS_COST times the worst excess over a bound. */
const ROUNDING_LOSS = 0.03;
const EXCESS_COST = 10;
/** The decimal places that are tried. The last is taken whatever it loses. */
const FEWEST_PLACES = 2;
const MOST_PLACES = 24;

/** A member of the family: the weights of the nodes and then of the centres, and the corner of H_c·D_c. */
export interface StaggeredMember {
  readonly weights: Vector;
  readonly corner: Matrix;
}

/** `logError` is what the search has minimised, and `highest` is its bound on the frequency. */
export function roundedMember(
  family: StaggeredFamily,
  best: StaggeredDesign,
  logError: (design: StaggeredDesign) => number,
  highest: number,
): StaggeredMember {
  const cost = (design: StaggeredDesign): number => {
    const worstExcess = Math.max(0, ...excessNear(design, highest)(design));
    return logError(design) + EXCESS_COST * worstExcess;
  };
  const acceptableCost = cost(best) + ROUNDING_LOSS;
  const { origin, basis } = family.norms;
  const roundInFamily = latticeRounder(basis);
  const bestWeights = exactVector(Float64Array.of(...best.nodeNorm, ...best.centreNorm));
  const fromOrigin = bestWeights.map((weight, k) => weight.sub(origin[k]));
  const bestCorner = best.corner.map(exactVector);
  for (let places = FEWEST_PLACES; ; places++) {
    const weights = roundInFamily(fromOrigin, places).map((change, k) => origin[k].add(change));
    const corner = cornerNear(family, weights, bestCorner, places);
    const rounded = {
      ...best,
      nodeNorm: floatVector(weights.slice(0, family.r)),
      centreNorm: floatVector(weights.slice(family.r)),
      corner: toDense(corner),
    };
    if (places >= MOST_PLACES || cost(rounded) < acceptableCost) return { weights, corner };
  }
}
