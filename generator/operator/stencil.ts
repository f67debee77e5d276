import { equalVectors, tabulate, type Vector } from "../exact/matrix.js";
import { integerDot, isZero, ONE, type Rational, rational, scaled, sum, ZERO } from "../exact/rational.js";

/** An interior difference formula at unit spacing: coefficients[k] multiplies u[j + offset + k]. */
export interface Stencil<C = Rational> {
  readonly offset: number;
  readonly coefficients: readonly C[];
}

export const coefficientAt = (stencil: Stencil, shift: number): Rational =>
  stencil.coefficients[shift - stencil.offset] ?? ZERO;
export const shiftsOf = (stencil: Stencil): number[] => stencil.coefficients.map((_, k) => stencil.offset + k);
export const leftReach = (stencil: Stencil<unknown>): number => Math.max(0, -stencil.offset);
export const rightReach = (stencil: Stencil<unknown>): number =>
  Math.max(0, stencil.offset + stencil.coefficients.length - 1);
/** s = max(L, R). */
export const reach = (stencil: Stencil<unknown>): number => Math.max(leftReach(stencil), rightReach(stencil));

/** The stencil without the zeros at its ends. */
export function trimStencil({ offset, coefficients }: Stencil): Stencil {
  const first = Math.max(
    0,
    coefficients.findIndex((x) => !isZero(x)),
  );
  return {
    offset: offset + first,
    coefficients: coefficients.slice(first, coefficients.findLastIndex((x) => !isZero(x)) + 1),
  };
}

/** The stencil of D₊ from that of D₋, and back. */
export function mirror({ offset, coefficients }: Stencil): Stencil {
  return { offset: 1 - offset - coefficients.length, coefficients: coefficients.map((x) => x.neg()).reverse() };
}

export function isCentral(stencil: Stencil): boolean {
  const other = mirror(stencil);
  return other.offset === stencil.offset && equalVectors(other.coefficients, stencil.coefficients);
}

/** The stencil of one operator applied after another. */
export function convolve(a: Stencil, b: Stencil): Stencil {
  const length = a.coefficients.length + b.coefficients.length - 1;
  return {
    offset: a.offset + b.offset,
    coefficients: tabulate(length, (k) => sum(a.coefficients.map((c, l) => c.mul(b.coefficients[k - l] ?? ZERO)))),
  };
}

/** Σ αᵥ·νᵖ. */
export function moment(stencil: Stencil, power: number): Rational {
  const { integers, denominator } = scaled(stencil.coefficients);
  return rational(
    integerDot(
      integers,
      shiftsOf(stencil).map((shift) => BigInt(shift) ** BigInt(power)),
    ),
    denominator,
  );
}

/** The order q of 95-07, eq. (5). Below 1 the stencil is no first derivative. */
export function orderOf(stencil: Stencil): number {
  let power = 0;
  while (moment(stencil, power).equals(power === 1 ? 1 : 0)) power++;
  return power - 1;
}

/** The weights of the derivative at 0 of the interpolant through these points. */
export function slopeWeights(points: Vector): Vector {
  const others = (at: Rational): Vector => points.filter((other) => other !== at && !isZero(other));
  // The Lagrange polynomial of a point, without its factor x/at if 0 is a point too, at 0.
  const atZero = (at: Rational): Rational => others(at).reduce((w, other) => w.mul(other).div(other.sub(at)), ONE);
  if (!points.some(isZero))
    return points.map((at) =>
      atZero(at)
        .mul(sum(others(at).map((x) => x.inverse())))
        .neg(),
    );
  const weights = points.map((at) => (isZero(at) ? ZERO : atZero(at).div(at)));
  return weights.map((w, k) => (isZero(points[k]) ? sum(weights).neg() : w));
}

/** The stencil of highest order on `count` points from `offset`, which include 0. */
export const interpolatingStencil = (offset: number, count: number): Stencil => ({
  offset,
  coefficients: slopeWeights(tabulate(count, (k) => rational(offset + k))),
});

export const upwindStencil = (order: number): Stencil => interpolatingStencil(-Math.floor(order / 2) - 1, order + 1);
export const centralStencil = (order: number): Stencil => interpolatingStencil(-order / 2, order + 1);
