// Gives the exact stencil of a staggered pair, from an order or from typed numbers. It has 2s coefficients at the shifts
// ½ − s … s − ½, and is antisymmetric. A fitted stencil may keep a slope near 1 (request/slope.ts).

import { InputError, type Warn } from "../../errors.js";
import { tabulate, type Vector } from "../../exact/matrix.js";
import { formatRational, isZero, type Rational, rational, ZERO } from "../../exact/rational.js";
import type { TypedNumber } from "../../input/number.js";
import { uncertainties } from "../../input/precision.js";
import { LIMITS } from "../../limits.js";
import { largestMove, nearestExact } from "../../operator/decimals.js";
import { orderOf, type Stencil, slopeWeights } from "../../operator/stencil.js";
import { noDerivative } from "../../request/lookalikes.js";
import { readingOf, slopeWarnings } from "../../request/slope.js";
import { cures } from "../../request/suggestion.js";
import type { StaggeredSetting } from "./family.js";

/** A consistent stencil, and the slope by which the user's is a multiple of it. */
export type HalfStencil = Pick<StaggeredSetting, "stencil" | "slope">;

/** Halves each coefficient, and puts a zero between every two. */
const onHalfSpacing = (row: Vector): Vector => row.flatMap((x, k) => (k > 0 ? [ZERO, x.div(2)] : [x.div(2)]));

/** On a grid of half the spacing, a staggered stencil is a central one with gaps. */
const asCentral = (stencil: Vector): Stencil => ({ offset: 1 - stencil.length, coefficients: onHalfSpacing(stencil) });

/** The exact stencil that rounded coefficients stand for. */
export const exactHalfStencil = (stencil: Vector, slack: Vector): Vector =>
  nearestExact(asCentral(stencil), onHalfSpacing(slack))
    .coefficients.filter((_, k) => k % 2 === 0)
    .map((x) => x.mul(2));

/** The order of a staggered stencil. Below 1 it is no derivative. */
export const halfOrder = (stencil: Vector): number => orderOf(asCentral(stencil));

/** Whether the stencil has more coefficients than its order needs, which were then spent on short waves. */
export const isFittedStencil = (stencil: Vector): boolean =>
  stencil.filter((x) => !isZero(x)).length > halfOrder(stencil);

/** The slope at 0 of the polynomial through the shifts ½ − s … s − ½, with 2s = order. */
export const standardHalfStencil = (order: number): Vector =>
  slopeWeights(tabulate(order, (k) => rational(2 * k + 1 - order, 2)));

export function withoutOuterZeros(stencil: Vector): Vector {
  // By antisymmetry there are as many zeros at the right end as at the left.
  const zeros = stencil.findIndex((x) => !isZero(x));
  return stencil.slice(zeros, stencil.length - zeros);
}

export function checkHalfWidth(count: number): void {
  if (count > LIMITS.staggeredWidth)
    throw new InputError(`${count} coefficients are past the limit of ${LIMITS.staggeredWidth} on a staggered stencil`);
}

/** Throws unless so many coefficients can be a staggered stencil that starts at this offset. */
function checkHalfShifts(count: number, offset: Rational): void {
  if (count % 2 === 1)
    throw new InputError(`a staggered stencil has an even number of coefficients, and this has ${count}`);
  checkHalfWidth(count);
  if (!offset.equals(rational(1 - count, 2)))
    throw new InputError(
      `a staggered stencil lies evenly about its point, so these ${count} coefficients need the offset -${count - 1}/2`,
      cures({ offset: `-${count - 1}/2` }),
    );
}

/** The exact stencil that some numbers stand for, without zeros at its ends. */
export function typedHalfStencil(numbers: readonly TypedNumber[], offset: Rational, warn: Warn): HalfStencil {
  checkHalfShifts(numbers.length, offset);
  const values = numbers.map(({ value }) => value);
  const nearest = exactHalfStencil(values, uncertainties(numbers, LIMITS.digits));
  const reading = readingOf({ numbers, firstPoint: offset }, halfOrder(nearest) >= 1 ? nearest : undefined);
  if (reading.outcome === "refused") throw noDerivative(numbers, formatRational(offset));
  const { coefficients, slope } = reading;
  if (!coefficients.every((x, k) => isZero(x.add(coefficients[numbers.length - 1 - k]))))
    throw new InputError("a staggered stencil must be antisymmetric, like 1/24, -9/8, 9/8, -1/24");
  if (reading.outcome === "moved") {
    const move = largestMove(numbers, { offset: 0, coefficients }).toExponential(1);
    warn(
      `the decimals were moved by at most ${move} to an exact stencil of order ${halfOrder(coefficients)}; write fractions to prevent that`,
    );
  }
  for (const warning of slopeWarnings(numbers, reading)) warn(warning);
  const stencil = withoutOuterZeros(coefficients).map((x) => x.div(slope));
  return reading.outcome === "kept" ? { stencil, slope } : { stencil };
}
