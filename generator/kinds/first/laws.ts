// The laws of a pair of first derivatives D₋ and D₊ with the norm H, after report 95-07 (Bodenmann, 1995): H is
// symmetric and positive definite, H·D₋ + (H·D₊)ᵀ = B = diag(−1, 0, …, 0, 1), and every row is a derivative. The pair
// is dissipative if H·(D₋ − D₊) is also positive semidefinite. The right end of each operator is the negated mirror
// image of the other one's left end, so the laws need only be tested at the left end.

import type { Rational } from "../../exact/rational.js";
import type { Conditions } from "../../operator/conditions.js";
import { BOUNDARY_EDGE, type Edge, edgeFrom, normEdge } from "../../operator/edge.js";
import { UNIFORM } from "../../operator/grid.js";
import type { Exactness, Law } from "../../operator/law.js";
import { conditionsOf, gridCondition } from "../../operator/lowering.js";
import { operatorOf, type Pair, type PairPart, sparseNorm } from "../../operator/pair.js";
import { interiorWeightOf, slopeFault, slopeInDigits } from "../../operator/slope.js";

/** A printed proof calls the entries of h·D₋ and h·D₊ by these letters. */
export const PAIR_LETTERS: Readonly<Record<PairPart, string>> = { minus: "a", plus: "b" };

/**
 * The law that the boundary rows of D₋ or D₊ are exact, where `symbol` names the operator in messages. It requires only
 * the order 0, which means that they give zero on constants. Verification reports the order that they really have.
 */
const boundaryRowLaw = (part: PairPart, symbol: string, slope?: Rational): Exactness => ({
  is: "exact",
  name: "boundaryOrder",
  fault: "a boundary row does not annihilate constants",
  part,
  symbol,
  letter: PAIR_LETTERS[part],
  where: "ends",
  power: 1,
  slope,
  order: 0,
});

/** The stencil of D₋ is a first derivative of order 1 or more: 95-07, eq. (5). Then so is its mirror image in D₊. */
export const stencilLaw = (slope?: Rational): Exactness => ({
  ...boundaryRowLaw("minus", "D₋", slope),
  name: "interiorOrder",
  fault: `the interior stencil is not a first derivative${slope ? ` of the slope ${slopeInDigits(slope)}` : ""}`,
  where: "inside",
  order: 1,
});

/** The laws of the boundary rows: 95-07, eq. (6). A `single` operator, with D₊ = D₋, needs only one. */
export const rowLaws = (single: boolean, slope?: Rational): Exactness[] =>
  single
    ? [boundaryRowLaw("minus", "D", slope)]
    : [boundaryRowLaw("minus", "D₋", slope), boundaryRowLaw("plus", "D₊", slope)];

/**
 * All the laws of a pair. They call H "norm", B "boundary", D₋ "minus" and D₊ "plus", so { of: ["norm", "minus"] } is
 * the product H·D₋. For a `single` operator, with D₊ = D₋, "minus" stands for both. With a `slope`, every row
 * gives that multiple of the derivative.
 */
export function pairLaws(single = false, slope?: Rational): Law[] {
  const plus = single ? "minus" : "plus";
  return [
    stencilLaw(slope),
    {
      is: "symmetric",
      name: "symmetricNorm",
      group: "symH",
      fault: "the norm is not symmetric",
      of: [{ of: ["norm"] }],
    },
    { is: "positive", name: "positiveNorm", fault: "the norm is not positive definite", part: "norm" },
    // The SBP identity H·D₋ + (H·D₊)ᵀ = B: 95-07, eq. (3).
    {
      is: "equal",
      name: "identity",
      // A proof labels the equation at (0, 0) as the boundary term, and the others as saying that D₊ is adjoint to −D₋.
      group: (i, j) => (i + j === 0 ? "bdterm" : "adj"),
      fault: "the SBP identity fails",
      left: [{ of: ["norm", "minus"] }, { of: ["norm", plus], transposed: true }],
      right: [{ of: ["boundary"] }],
      // If D₊ = D₋, both sides are symmetric, so the equations below the diagonal repeat those above it.
      repeats: single,
    },
    ...rowLaws(single, slope),
    {
      is: "semidefinite",
      name: "dissipative",
      fault: "the pair is not dissipative",
      of: [{ of: ["norm", "minus"] }, { of: ["norm", plus], negative: true }],
      // A pair that is not dissipative, such as a central one, is still sound. So this law is only reported.
      optional: true,
    },
  ];
}

/** Applies the laws to the left end of a pair in exact numbers, and gives the conditions that verification tests. */
export function pairConditions(pair: Pair): Conditions<Rational> {
  const edgeOf = (part: PairPart): Edge<Rational> => {
    const { left, interior } = operatorOf(pair, part);
    return edgeFrom(left, interior);
  };
  const end = {
    grid: pair.grid ?? UNIFORM,
    edges: {
      norm: normEdge(sparseNorm(pair.norm), interiorWeightOf(pair)),
      boundary: BOUNDARY_EDGE,
      minus: edgeOf("minus"),
      plus: edgeOf("plus"),
    },
  };
  const slope: Conditions<Rational> = pair.slope
    ? [{ is: "layout", name: "slope", fault: slopeFault(pair.slope) }]
    : [];
  return [gridCondition(end), ...slope, ...conditionsOf(pairLaws(false, pair.slope), end)];
}
