// What users get of a compact scheme: its derivative, under the names that an explicit central closure has, and the
// banded matrices H and Q. The derivative is given as Q, with H as its left side.

import { ONE, sum } from "../../exact/rational.js";
import { PAIR_OPERATORS } from "../../operator/pair-operators.js";
import { upToSlope } from "../../operator/slope.js";
import { scaledStencil } from "../../operator/stencil.js";
import type { KindExports, ModuleOutline, Offer } from "../exports.js";
import type { ReportedOrders } from "../kind.js";
import { type Compact, compactMinPoints, compactNorm, compactWeighted } from "./operator.js";
import { CONSTANT_COEFFICIENTS_ONLY } from "./print.js";

/** The scheme is central, so these three are one operator. */
const DERIVATIVES = ["minus", "plus", "central"] as const;

export const COMPACT_MATRICES = [...DERIVATIVES, "norm", "weighted"] as const;

export function compactExports(scheme: Compact): KindExports & { norms: Offer[] } {
  const operator = compactWeighted(scheme);
  const matrix = compactNorm(scheme);
  // The sides are scaled to a 1 in the middle of the left one, so that kernels do not depend on how they were typed.
  const factor = ONE.div(scheme.implicit.coefficients[-scheme.implicit.offset]);
  const periodic = { left: scaledStencil(scheme.implicit, factor), right: scaledStencil(scheme.interior, factor) };
  const leftSide = { matrix, periodic };
  return {
    operators: DERIVATIVES.map((name) => ({
      name,
      summary: PAIR_OPERATORS[name].summary,
      power: 1,
      operator,
      leftSide,
    })),
    ends: [],
    norms: [
      { name: "norm", summary: PAIR_OPERATORS.norm.summary, power: -1, operator: matrix },
      { name: "weighted", summary: PAIR_OPERATORS.weighted.summary, power: 0, operator },
    ],
  };
}

export function compactModule(scheme: Compact & ReportedOrders): ModuleOutline {
  const { interiorOrder, boundaryOrder, norm } = scheme;
  return {
    summary: `A compact summation-by-parts derivative of order ${interiorOrder}${upToSlope(scheme)}, with boundary rows of order ${boundaryOrder}. ${CONSTANT_COEFFICIENTS_ONLY}`,
    // The row sums of H are the weights of its quadrature.
    nodeWeights: norm.rows.map(sum),
    otherPoints: [],
    sizes: [{ name: "minPoints", summary: "The fewest points", value: compactMinPoints(scheme) }],
    constants: [],
    slope: scheme.slope,
    lacks: ["split", "dissipation", "range"],
  };
}
