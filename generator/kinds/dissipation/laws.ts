// The laws of artificial dissipation A, after Mattsson, Svärd and Nordström (2004). H·A is symmetric and positive
// semidefinite. If its symbol has the size θ²ᵏ for long waves, A gives zero on polynomials up to the degree 2k − 1 inside,
// and k − 1 at the ends. For the standard stencils k is the reach, and for a filter it may be less.

import { tabulate } from "../../exact/matrix.js";
import { isZero } from "../../exact/rational.js";
import type { Combination, Law } from "../../operator/law.js";
import { reach, type Stencil } from "../../operator/stencil.js";
import { evenMoment, isSymmetricDifference, mayBeZero, type Rounded } from "../../operator/symmetric-moments.js";

/** The product H·A. A term −A·u in u_t changes the energy uᵀHu at the rate −2·uᵀ(H·A)u, so it can only damp. */
const ENERGY: Combination = [{ of: ["norm", "dissipation"] }];
/**
 * What the two laws of exactness share. `vanishes` asks the rows for zero in place of a derivative. With the power 1,
 * a law's `order` is the highest degree on which they give it. `symbol` names A in messages, and `letter` in a proof.
 */
const A = { is: "exact", part: "dissipation", symbol: "A", letter: "e", power: 1, vanishes: true } as const;

/** The k of a stencil. It is the reach, unless the stencil is plainly a filter of lower order. */
export function halfOrderOf(stencil: Stencil<Rounded>): number {
  const s = reach(stencil);
  const lowerMoments = tabulate(Math.max(0, s - 1), (k) => evenMoment(stencil, 2 * k + 2));
  if (!isSymmetricDifference(stencil) || lowerMoments.every(mayBeZero)) return s;
  // A fitted filter has small moments that rounding can hide, so only those that are exactly zero count.
  return 1 + lowerMoments.findIndex(({ value }) => !isZero(value));
}

/** The laws for this k. Each `fault` is the message if its law fails, and `group` is a label in a proof. */
export const dissipationLaws = (k: number): Law[] => [
  {
    ...A,
    name: "interiorOrder",
    fault: `the stencil of A does not annihilate polynomials of degree ${2 * k - 1}`,
    where: "inside",
    order: 2 * k - 1,
  },
  {
    ...A,
    name: "boundaryOrder",
    fault: `a boundary row of A does not annihilate polynomials of degree ${k - 1}`,
    where: "ends",
    order: k - 1,
  },
  { is: "symmetric", name: "symmetric", group: "symA", fault: "H·A is not symmetric", of: ENERGY },
  { is: "semidefinite", name: "semidefinite", fault: "H·A is not positive semidefinite", of: ENERGY },
];
