// Writes a user's list of coefficients again for a suggestion: as it was typed, mirrored, or with the divisor that it lacks.

import { formatDecimal, formatRational, isZero, type Rational, rational } from "../exact/rational.js";
import type { TypedNumber } from "../input/number.js";
import { isKeptSlope } from "../operator/slope.js";

/** A divisor is written as a decimal if that ends within so many places. */
const MOST_PLACES = 60;
/** Any large number is within 1% of a whole one, so it must also be this near. */
const NEAR_WHOLE = rational(1, 10);

const asWritten = ({ value, decimal }: TypedNumber): string =>
  decimal ? formatDecimal(value, -decimal.place) : formatRational(value);

export const typedList = (numbers: readonly TypedNumber[]): string => numbers.map(asWritten).join(",");

/** The other half of an antisymmetric stencil. */
export const otherHalf = (numbers: readonly TypedNumber[]): TypedNumber[] =>
  numbers.toReversed().map((number) => ({ ...number, value: number.value.neg() }));

/** The list with a divisor, as the reader of lists takes it. */
export function dividedList(numbers: readonly TypedNumber[], by: Rational): string {
  if (by.equals(1)) return typedList(numbers);
  if (by.equals(-1)) return typedList(otherHalf(numbers).reverse());
  const isDecimal = 10n ** BigInt(MOST_PLACES) % by.d === 0n;
  return `[${typedList(numbers)}]/${isDecimal ? formatDecimal(by, MOST_PLACES) : `(${formatRational(by)})`}`;
}

/**
 * The divisor that a list lacks if it gives `factor` in place of 1. Decimals that miss a whole number by little may be
 * fitted to a band, so they get that number, which keeps their fit.
 */
export function missingDivisor(numbers: readonly TypedNumber[], factor: Rational): Rational {
  const whole = factor.round();
  const isNear = !isZero(whole) && isKeptSlope(factor.div(whole)) && factor.sub(whole).abs().lte(NEAR_WHOLE);
  return isNear && numbers.some(({ decimal }) => decimal) ? whole : factor;
}
