// The laws of a second derivative, after Mattsson and Nordström (2004). The rows of D₂ are second derivatives, S is a
// first derivative at the end, and M = B·S − H·D₂ is symmetric and positive semidefinite, where B = diag(−1, 0, …, 0, 1).
// A stencil that is fitted to a band of waves may give σ·u″ with a factor σ near 1. Then all rows of D₂ and S have it.

import { HALF, type Rational } from "../../exact/rational.js";
import type { Combination, Law } from "../../operator/law.js";
import { isKeptSlope } from "../../operator/slope.js";
import type { Stencil } from "../../operator/stencil.js";
import { evenMoment, isSymmetricDifference, mayBeZero, type Rounded } from "../../operator/symmetric-moments.js";

/** M = B·S − H·D₂. Laws call B "boundary", S "derivative", H "norm" and D₂ "second". */
const M: Combination = [{ of: ["boundary", "derivative"] }, { of: ["norm", "second"], negative: true }];
/** What the two laws of exactness of D₂ share. `symbol` names it in messages, and `letter` in the labels of a proof. */
const D2 = { is: "exact", part: "second", symbol: "D₂", letter: "d", power: 2 } as const;

/** The σ of a fitted stencil, which is what it gives for u = x²/2. Undefined if that is 1, or too far from 1 to be meant. */
export function fittedFactor(stencil: Stencil<Rounded>): Rational | undefined {
  const { value, slack } = evenMoment(stencil, 2);
  const isFitted = isSymmetricDifference(stencil) && !mayBeZero({ value: value.sub(2), slack });
  return isFitted && isKeptSlope(value.mul(HALF)) ? value.mul(HALF) : undefined;
}

/**
 * Each `order` is the least that is required, and verification reports the order that really holds. Rows of order p for
 * a derivative of order `power` are exact up to the degree p + power − 1. So the order 0 of the boundary rows of D₂ asks
 * them to give zero on linear functions. Each `fault` is the message if its law fails.
 */
const CONSISTENT_LAWS: Law[] = [
  { ...D2, name: "interiorOrder", fault: "the stencil of D₂ is not a second derivative", where: "inside", order: 1 },
  {
    ...D2,
    name: "boundaryOrder",
    fault: "a boundary row of D₂ does not annihilate linear functions",
    where: "ends",
    order: 0,
  },
  {
    is: "exact",
    name: "boundaryDerivativeOrder",
    fault: "S is not a first derivative",
    part: "derivative",
    symbol: "S",
    letter: "S",
    where: "ends",
    power: 1,
    order: 1,
  },
  { is: "symmetric", name: "symmetric", group: "symM", fault: "M = B·S − H·D₂ is not symmetric", of: M },
  {
    is: "semidefinite",
    name: "semidefinite",
    fault: "M = B·S − H·D₂ is not positive semidefinite",
    of: M,
    // A hint for verification: if D₂ = D₊D₋ and S has the end rows of D₋ ("minus"),
    // then M = D₋ᵀ·H·D₋, which is semidefinite on every grid.
    square: "minus",
  },
];

/** The laws of a second derivative with this stencil. */
export function secondLaws(stencil: Stencil<Rounded>): Law[] {
  const slope = fittedFactor(stencil);
  return CONSISTENT_LAWS.map((law) => (slope && law.is === "exact" ? { ...law, slope } : law));
}
