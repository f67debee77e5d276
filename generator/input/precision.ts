import { toDouble } from "../exact/double.js";
import type { Vector } from "../exact/matrix.js";
import { HALF, isZero, powerOfTen, ZERO } from "../exact/rational.js";
import type { TypedNumber } from "./number.js";

/** From this many digits on, decimals that happen to be a derivative are still taken to be rounded. */
export const PLAINLY_ROUNDED = 4;
/** From this many digits on they may be doubles, whose error is relative to the largest of them. */
const DOUBLE_DIGITS = 15;
/** No program prints a double with more digits than this unless it is asked to. */
const MOST_DOUBLE_DIGITS = 21;

export const mostDigits = (numbers: readonly TypedNumber[]): number =>
  numbers.reduce((most, { decimal }) => Math.max(most, decimal?.digits ?? 0), 0);

/** Whether each is a number of single precision, to the digits that it has. */
export const areSingles = (numbers: readonly TypedNumber[]): boolean =>
  mostDigits(numbers) >= 7 &&
  numbers.every(({ value, decimal }) => {
    const x = toDouble(value);
    return Math.abs(Math.fround(x) - x) <= Math.max(decimal ? 0.51 * 10 ** decimal.place : 0, 1e-15 * Math.abs(x));
  });

/** How far each number may be from the one that it was rounded from. Fractions, integers and zeros are exact. */
export function uncertainties(numbers: readonly TypedNumber[], mostDoubleDigits: number = MOST_DOUBLE_DIGITS): Vector {
  const digits = mostDigits(numbers);
  const finest = numbers.reduce((least, { decimal }) => Math.min(least, decimal?.digits ? decimal.place : 0), 0);
  const size = numbers.reduce((most, { value }) => Math.max(most, Math.abs(toDouble(value))), 1e-300);
  const noise =
    digits >= DOUBLE_DIGITS && digits <= mostDoubleDigits
      ? Math.ceil(Math.log10(Math.min(size, 1e300))) - DOUBLE_DIGITS
      : Number.NEGATIVE_INFINITY;
  return numbers.map(({ value, decimal, slack }) => {
    if (slack) return slack;
    if (!decimal || isZero(value) || digits < 2) return ZERO;
    // 0.5 beside 0.166667 has lost its zeros, and is as precise as its neighbours.
    const place =
      decimal.digits >= PLAINLY_ROUNDED ? decimal.place : Math.max(finest, decimal.place + decimal.digits - digits);
    const unit = powerOfTen(Math.max(place, noise));
    // A whole unit allows for digits that were cut off and not rounded.
    return digits >= PLAINLY_ROUNDED ? unit : unit.mul(HALF);
  });
}
