// Reads a filter of the user's own: the symmetric stencil of h·A, or that of I − h·A if its entries sum to 1. It gives
// the exact band of h·A, whose symbol is never negative, or refuses with the wave that the filter would amplify.

import { InputError, type Warn } from "../../errors.js";
import { briefly } from "../../exact/double.js";
import type { Vector } from "../../exact/matrix.js";
import { ONE, ZERO } from "../../exact/rational.js";
import type { StencilInput } from "../../input/option.js";
import { bandBelow, symbolPeak } from "../../operator/peak.js";
import { symbolOrder, symbolSign } from "../../operator/symbol.js";
import { leastOfSymbol, sizeText, wavenumberText } from "../../request/growth.js";
import { dividedList } from "../../request/rewritten-list.js";
import { cures } from "../../request/suggestion.js";
import { exactBand, maySumTo, readTypedBand, sumOfBand, type TypedBand, warnOfMove } from "../../request/symmetric.js";
import { LARGEST_DAMPING } from "./spectrum.js";

const EXAMPLE = "-1/4,1/2,-1/4";

/** Throws if the symbol of h·A is negative for some wave. */
function refuseNegativeSymbol(band: Vector, { numbers }: TypedBand, isTransfer: boolean): void {
  const sign = symbolSign(band);
  if (sign > 0) return;
  const { theta, value } = leastOfSymbol(band);
  const effect = isTransfer
    ? `it multiplies that wave by 1 + ${sizeText(-value)}`
    : `the symbol of h·A is ${sizeText(value)} there`;
  const fault = `it amplifies ${wavenumberText(theta)}: ${effect}`;
  if (sign === 0 || isTransfer)
    throw new InputError(`${fault}; rounding does not explain that, so check the coefficients`);
  throw new InputError(
    `${fault}; A is subtracted, so change every sign`,
    cures({ filter: dividedList(numbers, ONE.neg()) }),
  );
}

/** Where the symbol of h·A is above 2, the step u − h·A·u changes a wave's sign and makes it larger. */
function judgeOvershoot(band: Vector, isTransfer: boolean, warn: Warn): void {
  const room = bandBelow(LARGEST_DAMPING, band);
  if (symbolSign(room) > 0) return;
  const { theta, value } = leastOfSymbol(room);
  if (isTransfer)
    throw new InputError(
      `it amplifies ${wavenumberText(theta)}: it multiplies that wave by -(1 + ${sizeText(-value)}); check the coefficients`,
    );
  const peak = sizeText(2 - value);
  warn(
    `filter: the symbol of h·A is ${peak} at ${wavenumberText(theta)}. A damps as a term of a rate, but the step u − h·A·u would amplify that wave; for such a step, divide the stencil by ${peak}`,
  );
}

/** The band, scaled down to a peak of 2 if it is only by its rounding that it has more. */
function withoutRoundedOvershoot(band: Vector, { uncertainty }: TypedBand): Vector {
  const peak = symbolPeak(band);
  if (peak.lte(LARGEST_DAMPING)) return band;
  const scaled = band.map((x) => x.mul(LARGEST_DAMPING).div(peak));
  const isExplained = scaled.every((x, d) => d === 0 || x.sub(band[d]).abs().lte(uncertainty[d]));
  return isExplained ? scaled : band;
}

/** The band of h·A. */
export function readFilter(input: StencilInput["coefficients"], warn: Warn): Vector {
  const given = readTypedBand(input, EXAMPLE);
  const isTransfer = !maySumTo(given, ZERO);
  if (isTransfer && !maySumTo(given, ONE))
    throw new InputError(
      `its entries sum to ${briefly(sumOfBand(given.band))}, so it would change a constant; they must sum to 0 for h·A, like "${EXAMPLE}", or to 1 for I − h·A`,
    );
  const typed: TypedBand = isTransfer ? { ...given, band: bandBelow(ONE, given.band) } : given;
  const exact = exactBand(typed, ZERO);
  refuseNegativeSymbol(exact, given, isTransfer);
  const band = isTransfer && !typed.isShort ? withoutRoundedOvershoot(exact, typed) : exact;
  if (isTransfer) warn("filter: its entries sum to 1, so it is read as I − h·A, and the operator that is given is A");
  const result = `that gives zero on polynomials of degree ${2 * symbolOrder(band) - 1}`;
  warnOfMove(typed, band, result, (message) => warn(`filter: ${message}`));
  judgeOvershoot(band, isTransfer, warn);
  return band;
}
