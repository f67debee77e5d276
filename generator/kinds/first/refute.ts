// Looks for a proof (a certificate) that no closure exists: at any number of rows r if the boundary order τ is too high
// for the stencil, or else at one r. The norm H of every closure meets the moment conditions (report 95-07, eq. (9)),
//   pₗᵀH·pₘ′ + pₘᵀH·pₗ′ = M[l][m]   for l, m ≤ τ,
// where pₗ is the monomial of degree l, and M is known from the stencil and r. A proof is a weighted sum of them that
// no positive definite H can meet. This file only proposes the factors of the sum, and they count once certificate.ts
// has checked them. A block norm is one whose corner is not diagonal.

import { nonpositiveDirection } from "../../exact/definite.js";
import { solveAffine } from "../../exact/linear.js";
import {
  apply,
  identity,
  type Matrix,
  multiply,
  multiplyTransposed,
  transpose,
  type Vector,
} from "../../exact/matrix.js";
import { binomials } from "../../exact/polynomial.js";
import { isZero, ONE, overCommonDenominator, primitive, rational, ZERO } from "../../exact/rational.js";
import { maximin } from "../../exact/simplex.js";
import { LIMITS } from "../../limits.js";
import { firstPoints, UNIFORM } from "../../operator/grid.js";
import type { NormKind } from "../../operator/pair.js";
import { orderOf, type Stencil } from "../../operator/stencil.js";
import { dissipationBand, symbolOrder } from "../../operator/symbol.js";
import type { Plan } from "../../request/plan.js";
import { cures } from "../../request/suggestion.js";
import { accuracyEquations, type ClosureSetting } from "../../search/family/equations.js";
import type { Family } from "../../search/family/family.js";
import { type MomentCondition, momentConditions, normEntries, normMatrix } from "../../search/family/norms.js";
import { monomials } from "../../search/monomials.js";
import { type Certificate, certified, type Multiplier, NoClosureError } from "./certificate.js";

/**
 * 95-07, section 4: a stencil of order q allows ⌊q/2⌋ with a diagonal norm. With a block norm it allows min(q, k) − 1,
 * where the real part of its symbol on the wave e^(ijθ) vanishes like θ²ᵏ; k is infinite for a central stencil.
 */
export function highestBoundaryOrder(stencil: Stencil, normKind: NormKind): number {
  const order = orderOf(stencil);
  if (normKind === "diagonal") return Math.floor(order / 2);
  return Math.min(order, symbolOrder(dissipationBand(stencil))) - 1;
}

/**
 * Three sums of moment conditions with l, m ≤ t, in which H and r may cancel. Such a sum reads 0 = a number that
 * depends on the stencil alone, and is a proof for every r if that number is not zero.
 */
function conditionsOnStencil(t: number): Multiplier[][] {
  // Condition (l, m) less condition (l + 1, m − 1).
  const difference = (l: number, m: number): Multiplier[] => [
    { l, m, factor: ONE },
    { l: l + 1, m: m - 1, factor: ONE.neg() },
  ];
  // The left sides are symmetric in l and m, so M[t − 1][t] must equal M[t][t − 1] (Lemma 3.6).
  const symmetry = difference(t - 1, t);
  // For a diagonal norm they depend on l + m alone, so M[t − 2][t] must equal M[t − 1][t − 1].
  const sameTotalDegree = difference(t - 2, t);
  // They cancel in Σ (−1)ˡ·binomial(t, l)·condition(l, t − l), so that sum of M must vanish (eq. (17)).
  const alternatingSum = binomials(t).map((c, l) => ({ l, m: t - l, factor: rational(l % 2 === 0 ? c : -c) }));
  return [symmetry, sameTotalDegree, alternatingSum];
}

/** Throws, with a proof that holds for every r, if the boundary order is too high for the stencil. */
export function checkBoundaryOrder({ stencil, slope, normKind, boundaryOrder }: Plan): void {
  const highest = highestBoundaryOrder(stencil, normKind);
  if (boundaryOrder <= highest) return;
  // A boundary order includes the conditions of lower ones, so it is enough to refute the first that is too high.
  const certificate = conditionsOnStencil(highest + 1)
    .map((multipliers) => certified({ stencil, normKind, boundaryOrder, r: "every", multipliers }))
    .find((checked) => checked !== undefined);
  if (!certificate) throw new Error("no moment condition rules out this boundary order");
  const withBlockNorm = Math.min(highestBoundaryOrder(stencil, "full"), LIMITS.blockBoundaryOrder);
  const alternative = withBlockNorm > highest ? `, or ${withBlockNorm} with a restricted or full norm` : "";
  throw new NoClosureError(
    `no closure has boundary order ${boundaryOrder}: order ${orderOf(stencil)} allows boundary order ${highest}${alternative}`,
    { ...certificate, slope },
    cures({ boundaryOrder: highest }),
  );
}

/** Picks vectors greedily, so that uᵀ·direction·v = 0 for any two of them and every direction in which H can move. */
function vectorsWithFixedProducts(vectors: Matrix, directions: readonly Matrix[]): Matrix {
  let picked: Matrix = [];
  for (const vector of vectors) {
    const extended = [...picked, vector];
    const isFixed = directions.every((direction) => apply(extended, apply(direction, vector)).every(isZero));
    if (isFixed) picked = extended;
  }
  return picked;
}

/**
 * A vector v for which vᵀHv is the same for every norm of the family, and not positive. It is sought in subspaces on
 * which the moment conditions are likely to fix H: those of the polynomials, of e₀ with them, and of unit vectors.
 */
function nonpositiveVector({ norms, r, boundaryOrder, grid = UNIFORM }: Family): Vector | undefined {
  const anyNorm = normMatrix(norms.entries, norms.origin, ZERO);
  const directions = norms.basis.map((values) => normMatrix(norms.entries, values, ZERO));
  // No more than r vectors on r points are independent, which bounds the degree here and the slice below.
  const polynomials = monomials(Math.min(boundaryOrder, r - 1), firstPoints(grid, r));
  const unitVectors = identity(r);
  const boundaryAndPolynomials = [unitVectors[0], ...polynomials.slice(0, r - 1)];
  for (const vectors of [polynomials, boundaryAndPolynomials, unitVectors]) {
    const subspace = vectorsWithFixedProducts(vectors, directions);
    if (subspace.length === 0) continue;
    // With the subspace's vectors as the rows of V, v = Vᵀc has vᵀHv = cᵀ·(V·H·Vᵀ)·c.
    const gram = multiplyTransposed(multiply(subspace, anyNorm), subspace);
    const coordinates = nonpositiveDirection(gram);
    if (coordinates) return apply(transpose(subspace), coordinates);
  }
  return undefined;
}

/**
 * The factors of a linear function of H's unknown entries that is positive for every H ≻ 0, but for no norm of the
 * family. For a diagonal norm it is a mean of the weights, whose factors are the dual solution of the linear programme
 * that maximises the smallest weight. For a block norm it is vᵀHv.
 */
function separatingFunction(family: Family): Vector | undefined {
  if (family.normKind === "diagonal") return maximin(family.norms).witness;
  const v = nonpositiveVector(family);
  if (!v) return undefined;
  // An unknown off the diagonal stands at both (i, j) and (j, i), and so counts twice.
  return family.norms.entries.map(([i, j]) => v[i].mul(v[j]).mul(i === j ? 1 : 2));
}

/** Factors with which the conditions add up to 0 = 1. */
function contradictingFactors(setting: ClosureSetting, conditions: readonly MomentCondition[]): Vector | undefined {
  const bothSides = conditions.map(({ row, value }) => [...row, value]);
  const zeroEqualsOne = [...normEntries(setting).map(() => ZERO), ONE];
  return solveAffine(transpose(bothSides), zeroEqualsOne)?.origin;
}

/** Factors with which the left sides of the conditions add up to the separating function. */
function separatingFactors(family: Family, conditions: readonly MomentCondition[]): Vector | undefined {
  const target = separatingFunction(family);
  if (!target) return undefined;
  return solveAffine(transpose(conditions.map(({ row }) => row)), target)?.origin;
}

/**
 * A certificate that this setting has no closure. `family` is its solution, if the linear equations have one.
 * For a block norm no certificate may be found although there is no closure.
 */
export function refute(setting: ClosureSetting, family: Family | undefined): Certificate | undefined {
  const { stencil, normKind, boundaryOrder, r, grid } = setting;
  // A certificate uses the report's monomials, whose origin is point r.
  const conditions = momentConditions(setting, accuracyEquations(setting, r));
  const factors = family ? separatingFactors(family, conditions) : contradictingFactors(setting, conditions);
  if (!factors) return undefined;
  // A positive multiple of a proof is a proof, so the factors are scaled to integers with no common divisor.
  const integerFactors = primitive(overCommonDenominator(factors).integers);
  const multipliers = conditions
    .map(({ l, m }, k) => ({ l, m, factor: rational(integerFactors[k]) }))
    .filter(({ factor }) => !isZero(factor));
  return certified({ stencil, normKind, boundaryOrder, r, grid, multipliers });
}
