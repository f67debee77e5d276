// The slope of a first derivative is what it gives for u = x. That of a consistent one is 1, but a stencil that is
// fitted to a band of waves may miss 1 on purpose. If D̃ and H̃ close the stencil divided by its slope, then slope·D̃ and
// H̃/slope sum by parts too, since H·D is the same. Such a norm has the weight 1/slope in the interior.
// This file has that weight, and the words in which users are told of a slope.

import { briefly } from "../exact/double.js";
import { formatDecimal, ONE, placesAbove, type Rational, rational } from "../exact/rational.js";

/** Anything that records its slope if that is not 1, such as a pair or a plan. */
export interface Sloped {
  /** What the first derivative gives for u = x. Missing if that is 1. */
  readonly slope?: Rational;
}

/** How far from 1 a slope may be, and still be kept. */
const SLOPE_TOLERANCE = rational(1, 100);
/** A slope is printed with so many digits of its distance from 1. */
const SLOPE_DIGITS = 3;

export const isKeptSlope = (slope: Rational): boolean => slope.sub(ONE).abs().lte(SLOPE_TOLERANCE);

/** Why a slope is not kept; undefined if it is. */
export const slopeFault = (slope: Rational = ONE): string | undefined =>
  isKeptSlope(slope) ? undefined : `the slope ${briefly(slope)} is more than 1% from 1`;

/** The weight that the norm H has at every point away from the ends, at unit spacing. */
export const interiorWeightOf = ({ slope }: Sloped): Rational => slope?.inverse() ?? ONE;

/** The first version of the closure file that has the key "slope". */
export const SLOPE_VERSION = 3;

/** A slope near 1, with enough digits to show how near. */
export function slopeInDigits(slope: Rational): string {
  if (slope.equals(ONE)) return "1";
  return formatDecimal(slope, placesAbove(slope.sub(ONE).abs()) + SLOPE_DIGITS);
}

/** What a slope that is not 1 means for a solution. */
export function slopeConsequence(slope: Rational): string {
  const digits = slopeInDigits(slope);
  return `long waves travel at ${digits} times their speed, so the error does not go to zero as the grid is refined`;
}

/** What a user of a closure must know of its slope. It is empty if that is 1. */
export function slopeCautions({ slope }: Sloped): string[] {
  if (!slope) return [];
  return [`the first derivative has the slope ${slopeInDigits(slope)} and not 1: ${slopeConsequence(slope)}`];
}

/** The words that follow a statement of orders, which are those of the operator divided by its slope. */
export const upToSlope = ({ slope }: Sloped): string => (slope ? `, up to the factor ${slopeInDigits(slope)}` : "");

/** What it means that the stencil of an added derivative, such as D₂, has a factor that is not 1. */
export const factorConsequence = (factor: Rational): string =>
  `gives ${slopeInDigits(factor)} times the derivative for long waves, and so do its boundary rows, so the error does not go to zero as the grid is refined`;
