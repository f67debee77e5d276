// Interior stencils: the difference formulas (D·u)ⱼ = Σ αᵥ·uⱼ₊ᵥ at unit spacing, with a coefficient αᵥ for each shift ν.
// A first derivative has order q if its moment Σ αᵥ·νᵖ is 1 for p = 1, and 0 for every other p ≤ q.
// This file measures and combines stencils, and makes the standard upwind and central ones.

import { equalVectors, tabulate, type Vector } from "../exact/matrix.js";
import {
  integerDot,
  isZero,
  ONE,
  overCommonDenominator,
  type Rational,
  rational,
  sum,
  ZERO,
} from "../exact/rational.js";
import { convolution } from "../exact/square-part.js";

/** An interior difference formula at unit spacing: coefficients[k] multiplies u[j + offset + k]. */
export interface Stencil<C = Rational> {
  readonly offset: number;
  readonly coefficients: readonly C[];
}

/** αᵥ, which is zero outside the stencil. */
export const coefficientAt = (stencil: Stencil, shift: number): Rational =>
  stencil.coefficients[shift - stencil.offset] ?? ZERO;
export const shiftsOf = (stencil: Stencil): number[] => stencil.coefficients.map((_, k) => stencil.offset + k);
export const leftReach = (stencil: Stencil<unknown>): number => Math.max(0, -stencil.offset);
export const rightReach = (stencil: Stencil<unknown>): number =>
  Math.max(0, stencil.offset + stencil.coefficients.length - 1);
/** How far the stencil reaches to either side, which is called s. */
export const reach = (stencil: Stencil<unknown>): number => Math.max(leftReach(stencil), rightReach(stencil));

/** The stencil without the zeros at its ends. */
export function trimStencil({ offset, coefficients }: Stencil): Stencil {
  const first = coefficients.findIndex((x) => !isZero(x));
  if (first < 0) return { offset, coefficients: [] };
  const last = coefficients.findLastIndex((x) => !isZero(x));
  return { offset: offset + first, coefficients: coefficients.slice(first, last + 1) };
}

/** The stencil of D₊ from that of D₋, and back: αᵥ becomes −α₋ᵥ. */
export function mirror({ offset, coefficients }: Stencil): Stencil {
  return { offset: 1 - offset - coefficients.length, coefficients: coefficients.map((x) => x.neg()).reverse() };
}

export const scaledStencil = ({ offset, coefficients }: Stencil, factor: Rational): Stencil => ({
  offset,
  coefficients: coefficients.map((x) => x.mul(factor)),
});

/** Whether the stencil is its own mirror image. */
export function isCentral(stencil: Stencil): boolean {
  const other = mirror(stencil);
  return other.offset === stencil.offset && equalVectors(other.coefficients, stencil.coefficients);
}

/** The stencil of one operator applied after another. */
export function convolve(a: Stencil, b: Stencil): Stencil {
  return { offset: a.offset + b.offset, coefficients: convolution(a.coefficients, b.coefficients) };
}

/** Σ αᵥ·νᵖ. */
export function moment(stencil: Stencil, power: number): Rational {
  const { integers, denominator } = overCommonDenominator(stencil.coefficients);
  const powers = shiftsOf(stencil).map((shift) => BigInt(shift) ** BigInt(power));
  return rational(integerDot(integers, powers), denominator);
}

/** The order q, as in eq. (5) of report 95-07 (see docs/reports.md). Below 1 the stencil is no first derivative. */
export function orderOf(stencil: Stencil): number {
  let power = 0;
  while (moment(stencil, power).equals(power === 1 ? 1 : 0)) power++;
  return power - 1;
}

/**
 * The weights of the derivative at 0 of the interpolant through these points. That of the point a is ℓₐ′(0), where
 * ℓₐ(x) = Π (b − x)/(b − a), over the other points b, is Lagrange's polynomial.
 */
export function slopeWeights(points: Vector): Vector {
  const nonzeroOthers = (a: Rational): Vector => points.filter((b) => b !== a && !isZero(b));
  // Π b/(b − a), which is ℓₐ(0) without the factor of the point b = 0.
  const productAtZero = (a: Rational): Rational =>
    nonzeroOthers(a).reduce((product, b) => product.mul(b).div(b.sub(a)), ONE);
  if (!points.some(isZero)) {
    // By the logarithmic derivative, ℓₐ′(0) = −ℓₐ(0)·Σ 1/b.
    return points.map((a) => {
      const sumOfReciprocals = sum(nonzeroOthers(a).map((b) => b.inverse()));
      return productAtZero(a).mul(sumOfReciprocals).neg();
    });
  }
  // The factor x/a of the point 0 vanishes there, so it alone is differentiated. The weight of 0 makes the sum zero.
  const weights = points.map((a) => (isZero(a) ? ZERO : productAtZero(a).div(a)));
  return weights.map((weight, k) => (isZero(points[k]) ? sum(weights).neg() : weight));
}

/** The stencil of highest order on `count` points from `offset`, which include 0. */
export const interpolatingStencil = (offset: number, count: number): Stencil => ({
  offset,
  coefficients: slopeWeights(tabulate(count, (k) => rational(offset + k))),
});

/** The standard stencil of D₋, with one more point on the left than on the right, or two if the order is even. */
export const upwindStencil = (order: number): Stencil => interpolatingStencil(-Math.floor(order / 2) - 1, order + 1);
/** The standard central stencil of an even order. */
export const centralStencil = (order: number): Stencil => interpolatingStencil(-order / 2, order + 1);
