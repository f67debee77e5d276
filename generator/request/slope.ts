// Decides what becomes of the typed coefficients αₖ of a first derivative on the points xₖ, by their slope Σ αₖ·xₖ,
// which is what they give for u = x. A consistent stencil has the slope 1. A stencil that is fitted to a band of waves
// may miss that on purpose, and rescaling would spoil the fit, so a slope within 1% of 1 is kept, with a warning.
// Collocated, staggered and compact stencils are all judged here.

import { briefly } from "../exact/double.js";
import { dot, equalVectors, type Vector } from "../exact/matrix.js";
import { HALF, isZero, largest, ONE, powerOfTen, type Rational, sum, ZERO } from "../exact/rational.js";
import type { TypedNumber } from "../input/number.js";
import { uncertainties } from "../input/precision.js";
import { LIMITS } from "../limits.js";
import { isKeptSlope, slopeConsequence, slopeInDigits } from "../operator/slope.js";

/** A middle coefficient below this part of the largest one may be round-off for a zero. */
const MIDDLE_ROUND_OFF = powerOfTen(-6);

/** Typed coefficients, and where they stand. */
export interface TypedStencil {
  readonly numbers: readonly TypedNumber[];
  /** The shift x₀ of the first coefficient: a whole number, or a half for a staggered stencil. */
  readonly firstPoint: Rational;
  /** For a compact scheme, the sum of its left side, by which the slope is divided. */
  readonly leftSum?: Rational;
}

/** Exact coefficients that sum to 0, one for each typed number. The slope is 1 unless they are "kept". */
export interface AcceptedStencil {
  readonly outcome: "exact" | "moved" | "kept";
  readonly coefficients: Vector;
  readonly slope: Rational;
}

export type StencilReading = AcceptedStencil | { readonly outcome: "refused" };

/** The odd part (α(x) − α(−x))/2, if rounding explains the even part. The even part adds nothing to the slope. */
function oddPart(values: Vector, points: Vector, uncertainty: Vector): Vector | undefined {
  const roundOff = largest(values.map((x) => x.abs())).mul(MIDDLE_ROUND_OFF);
  const opposites = points.map((point) => points.findIndex((other) => other.equals(point.neg())));
  const isOdd = values.every((value, k) => {
    const opposite = opposites[k];
    if (opposite < 0) return isZero(value);
    if (opposite === k && !isZero(uncertainty[k]) && value.abs().lt(roundOff)) return true;
    return value.add(values[opposite]).abs().lte(uncertainty[k].add(uncertainty[opposite]));
  });
  return isOdd ? values.map((value, k) => value.sub(values[opposites[k]] ?? ZERO).mul(HALF)) : undefined;
}

/** The coefficients with the sum 0 and the same slope. Undefined if rounding does not explain their sum. */
function summingToZero(values: Vector, points: Vector, uncertainty: Vector): Vector | undefined {
  const odd = oddPart(values, points, uncertainty);
  if (odd) return odd;
  const total = sum(values);
  if (isZero(total)) return values;
  if (total.abs().gt(sum(uncertainty))) return undefined;

  const rounded = [...values.keys()].filter((k) => !isZero(uncertainty[k]));
  // The coefficient at x = 0 is in no moment but the sum.
  const middle = rounded.find((k) => isZero(points[k]));
  if (middle !== undefined) return values.with(middle, values[middle].sub(total));
  if (rounded.length < 2) return undefined;
  // Otherwise the two outermost decimals share the sum, in the ratio whose first moment is 0.
  const first = rounded[0];
  const last = rounded[rounded.length - 1];
  const share = total.div(points[last].sub(points[first]));
  return values
    .with(first, values[first].sub(share.mul(points[last])))
    .with(last, values[last].add(share.mul(points[first])));
}

/**
 * What becomes of a typed stencil. `consistent` is the exact stencil of slope 1 that its decimals stand for, if
 * operator/decimals.ts finds one, and that always comes first.
 */
export function readingOf(typed: TypedStencil, consistent: Vector | undefined): StencilReading {
  const values = typed.numbers.map(({ value }) => value);
  const points = values.map((_, k) => typed.firstPoint.add(k));
  const leftSum = typed.leftSum ?? ONE;
  const coefficients = consistent ?? summingToZero(values, points, uncertainties(typed.numbers, LIMITS.digits));
  if (!coefficients || isZero(leftSum)) return { outcome: "refused" };
  const slope = consistent ? ONE : dot(coefficients, points).div(leftSum);
  if (!isKeptSlope(slope)) return { outcome: "refused" };
  if (!slope.equals(ONE)) return { outcome: "kept", coefficients, slope };
  return { outcome: equalVectors(coefficients, values) ? "exact" : "moved", coefficients, slope };
}

/** The warnings for a stencil that is kept with its slope. Any other reading has none here. */
export function slopeWarnings(numbers: readonly TypedNumber[], reading: AcceptedStencil): string[] {
  if (reading.outcome !== "kept") return [];
  const { coefficients, slope } = reading;
  const kept = `the stencil has the slope ${slopeInDigits(slope)}, which it gives in place of 1 for u = x. It is kept, as a fitted stencil should be, but ${slopeConsequence(slope)}`;
  const move = largest(numbers.map(({ value }, k) => value.sub(coefficients[k]).abs()));
  if (isZero(move)) return [kept];
  return [`the decimals were moved by at most ${briefly(move)}, so that they sum to 0 with the same slope`, kept];
}
