// Programs that turn decimals into fractions, or divide one rounded number by another, leave very long fractions that
// are not exact. This file reads such fractions as rounded. The audit turns to that reading only if the exact one fails.

import { absoluteValue, isZero, ONE, powerOfTen, type Rational } from "../../exact/rational.js";
import type { Sheet } from "../../input/coordinates.js";
import type { TypedNumber } from "../../input/number.js";

/** A fraction with a denominator from this on may be the nearest one to a double. */
const LONG_DENOMINATOR = 1_000_000n;
/** No fraction is taken to be less precise than a double. One that is shows as noise, which has its own warning. */
const DOUBLE_ERROR = powerOfTen(-15);

export const ROUNDED_FRACTIONS_NOTE =
  "the long fractions do not meet the equations exactly, so they are taken for rounded numbers";

const isLongFraction = ({ value, decimal, slack }: TypedNumber): boolean =>
  value.d >= LONG_DENOMINATOR && !decimal && (!slack || isZero(slack));

export const hasLongFractions = ({ rows }: Sheet): boolean =>
  rows.some((row) => [...row.values()].some(isLongFraction));

/** A unit in the last place of the numerator and of the denominator, rounded up to a power of ten. */
function slackOfFraction(value: Rational): Rational {
  const lastPlace = powerOfTen(1 - `${value.d}`.length);
  const size = absoluteValue(value).ceil().add(ONE);
  return (lastPlace.lt(DOUBLE_ERROR) ? lastPlace : DOUBLE_ERROR).mul(size);
}

/** The sheet with a slack for each long fraction. Short fractions stay exact. */
export function withRoundedFractions(sheet: Sheet): Sheet {
  const rounded = (typed: TypedNumber): TypedNumber =>
    isLongFraction(typed) ? { ...typed, slack: slackOfFraction(typed.value) } : typed;
  return { ...sheet, rows: sheet.rows.map((row) => new Map([...row].map(([j, typed]) => [j, rounded(typed)]))) };
}
