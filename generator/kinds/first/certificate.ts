// Checks, in exact numbers, a proof that no closure exists (a Farkas certificate); refute.ts finds such proofs. The
// norm H of every closure with r rows meets the moment conditions of report 95-07, eq. (9),
//   m·pₗᵀH·pₘ₋₁ + l·pₘᵀH·pₗ₋₁ = M[l][m]   for l, m up to the boundary order,   where pₗ[j] = (j − r)ˡ,
// and a proof is a weighted sum of them that no positive definite H can meet. M is evaluated by the report's eq. (10),
//   M[l][m] = J[l][m] − (−r)^(l+m),   where J depends on the stencil alone.
// The derivation does not use that closed form, so a mistake in either cannot confirm itself.

import { type Cures, NoResultError } from "../../errors.js";
import { isSemidefinite } from "../../exact/definite.js";
import { type Matrix, matrix } from "../../exact/matrix.js";
import { isZero, type Rational, raised, sign, sum, ZERO } from "../../exact/rational.js";
import { firstPoints, type GridPoints, pointAt, UNIFORM } from "../../operator/grid.js";
import { type NormKind, normHasEntry } from "../../operator/pair.js";
import type { Sloped } from "../../operator/slope.js";
import { type Stencil, shiftsOf } from "../../operator/stencil.js";

/** The factor on the moment condition (l, m). */
export interface Multiplier {
  readonly l: number;
  readonly m: number;
  readonly factor: Rational;
}

/** A sum of moment conditions that is meant to show that no closure exists. */
export interface Claim {
  readonly stencil: Stencil;
  readonly normKind: NormKind;
  readonly boundaryOrder: number;
  /** The number of boundary rows that it rules out. */
  readonly r: number | "every";
  /** On an uneven grid, pₗ[j] = (xⱼ − xᵣ)ˡ. */
  readonly grid?: GridPoints;
  readonly multipliers: readonly Multiplier[];
}

/** A claim that has been checked. Its sum reads tr(W·H) = value, which no positive definite H can meet. */
export interface Certificate extends Claim, Sloped {
  /** W, positive semidefinite. It is left out if it vanishes: then the conditions contradict each other. */
  readonly weights?: Matrix;
  readonly value: Rational;
}

/** No closure exists, and here is the proof. */
export class NoClosureError extends NoResultError {
  readonly certificate: Certificate;

  constructor(message: string, certificate: Certificate, cures?: Cures) {
    super(message, cures);
    this.certificate = certificate;
  }
}

/**
 * σ(d, a, b) = Σ (μ − d)ᵃ·μᵇ over 0 ≤ μ < d, for the distance d. Counted from point r, μ − d is a point in the corner
 * and μ one beyond it, so there is a term for each two points that the stencil joins across the corner's edge.
 */
function straddlingSum(distance: number, a: number, b: number): bigint {
  let total = 0n;
  for (let mu = 0; mu < distance; mu++) total += BigInt(mu - distance) ** BigInt(a) * BigInt(mu) ** BigInt(b);
  return total;
}

/** J[l][m] = Σ α(d)·σ(d, l, m) − α(−d)·σ(d, m, l) over d > 0, where α(d) is the stencil's coefficient at shift d. */
export function stencilMoment(stencil: Stencil, l: number, m: number): Rational {
  const terms = shiftsOf(stencil).map((shift, k) => {
    const factor = shift < 0 ? -straddlingSum(-shift, m, l) : straddlingSum(shift, l, m);
    return stencil.coefficients[k].mul(factor);
  });
  return sum(terms);
}

/** The boundary's part pₗ[0]·pₘ[0] = (−xᵣ)^(l+m) of eq. (10), where `degree` is l + m. On a uniform grid xᵣ = r. */
export const boundaryMoment = ({ grid = UNIFORM }: Claim, r: number, degree: number): Rational =>
  raised(pointAt(grid, r).neg(), degree);

/**
 * Whether everything that depends on r cancels in the sum: the products pₐᵀH·p_b on the left, and the powers of r on
 * the right.
 */
function cancelsForEveryR({ multipliers, normKind }: Claim): boolean {
  // The total factor on each such term, under a name that equal terms share.
  const coefficients = new Map<string, Rational>();
  const addTerm = (term: string, coefficient: Rational): void => {
    coefficients.set(term, coefficient.add(coefficients.get(term) ?? ZERO));
  };
  // The product is symmetric in a and b, and for a diagonal norm it depends on a + b alone.
  const product = (a: number, b: number): string =>
    normKind === "diagonal" ? `${a + b}` : `${Math.min(a, b)} ${Math.max(a, b)}`;
  for (const { l, m, factor } of multipliers) {
    addTerm(product(l, m - 1), factor.mul(m));
    addTerm(product(m, l - 1), factor.mul(l));
    addTerm(`r^${l + m}`, factor);
  }
  return [...coefficients.values()].every(isZero);
}

/**
 * The symmetric W for which the left side of the sum is tr(W·H): the symmetric part of Σ factor·(pₗ·pₘ′ᵀ + pₘ·pₗ′ᵀ),
 * where pₘ′ = m·pₘ₋₁. It is zero where this kind of norm has no entry.
 */
function leftSideWeights({ multipliers, normKind, grid = UNIFORM }: Claim, r: number): Matrix {
  const x = firstPoints(grid, r).map((point) => point.sub(pointAt(grid, r)));
  const value = (l: number, i: number): Rational => raised(x[i], l);
  const slope = (l: number, i: number): Rational => (l === 0 ? ZERO : raised(x[i], l - 1).mul(l));
  const factorOnEntry = (i: number, j: number): Rational => {
    const terms = multipliers.map(({ l, m, factor }) => {
      const first = value(l, i).mul(slope(m, j));
      const second = value(m, i).mul(slope(l, j));
      return factor.mul(first.add(second));
    });
    return sum(terms);
  };
  return matrix(r, r, (i, j) =>
    normHasEntry(normKind, i, j) ? factorOnEntry(i, j).add(factorOnEntry(j, i)).div(2) : ZERO,
  );
}

/** With all that depends on r cancelled, the sum must read 0 = value for a value that is not zero. */
function certifiedForEveryR(claim: Claim): Certificate | undefined {
  const value = sum(claim.multipliers.map(({ l, m, factor }) => stencilMoment(claim.stencil, l, m).mul(factor)));
  if (!cancelsForEveryR(claim) || isZero(value)) return undefined;
  return { ...claim, value };
}

function certifiedForOneR(claim: Claim, r: number): Certificate | undefined {
  const moment = (l: number, m: number): Rational =>
    stencilMoment(claim.stencil, l, m).sub(boundaryMoment(claim, r, l + m));
  const value = sum(claim.multipliers.map(({ l, m, factor }) => moment(l, m).mul(factor)));
  const weights = leftSideWeights(claim, r);
  // If W vanishes, the sum reads 0 = value.
  if (weights.flat().every(isZero)) return isZero(value) ? undefined : { ...claim, value };
  // Otherwise W ⪰ 0 and H ≻ 0 give tr(W·H) > 0, which contradicts a value ≤ 0.
  if (sign(value) > 0 || !isSemidefinite(weights)) return undefined;
  return { ...claim, weights, value };
}

/** Checks a claim exactly. Undefined if it proves nothing. */
export function certified(claim: Claim): Certificate | undefined {
  // A closure need meet only the conditions up to its boundary order, so a proof may use no others.
  const isRequired = ({ l, m }: Multiplier): boolean => Math.min(l, m) >= 0 && Math.max(l, m) <= claim.boundaryOrder;
  if (!claim.multipliers.every(isRequired)) return undefined;
  return claim.r === "every" ? certifiedForEveryR(claim) : certifiedForOneR(claim, claim.r);
}
