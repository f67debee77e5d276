// Reads a second derivative of the user's own: a symmetric stencil for d²/dx². It gives the exact stencil, or refuses
// with the cause. The band of M = −h²·D₂ has the symbol σ·y + O(y²), with y = 2 − 2·cos θ, which must never be negative.
// The factor σ is 1, or within 1% of that for a stencil that is fitted to a band of waves.

import { InputError, type Warn } from "../../errors.js";
import { briefly } from "../../exact/double.js";
import { isZero, ONE, type Rational, rational, sign, ZERO } from "../../exact/rational.js";
import type { StencilInput } from "../../input/option.js";
import { LIMITS } from "../../limits.js";
import { factorConsequence, isKeptSlope } from "../../operator/slope.js";
import { moment, type Stencil } from "../../operator/stencil.js";
import { symbolOf, symbolSign } from "../../operator/symbol.js";
import { mirroredBand } from "../../operator/window.js";
import { leastOfSymbol, sizeText, wavenumberText } from "../../request/growth.js";
import { dividedList, missingDivisor } from "../../request/rewritten-list.js";
import { cures } from "../../request/suggestion.js";
import {
  exactBand,
  maySumTo,
  negatedBand,
  readTypedBand,
  sumOfBand,
  type TypedBand,
  warnOfMove,
} from "../../request/symmetric.js";

const EXAMPLE = "1,-2,1";

/** The order of a symmetric second derivative: Σ βᵥ·νᵖ is 0 for every p from 3 to the order + 1. */
export function orderOfSecond(stencil: Stencil): number {
  let order = 2;
  while (moment(stencil, order + 2).equals(0)) order += 2;
  return order;
}

/** Throws unless the stencil gives about u″. `factor` is what it gives for u = x²/2. */
function refuseOtherFactor({ numbers, band }: TypedBand, factor: Rational): void {
  if (isZero(factor)) {
    // The middle number of a filter is positive.
    const filter = dividedList(numbers, rational(sign(band[0]) || 1));
    throw new InputError(
      "not a second derivative: it gives 0 for u = x², as a higher difference does, which can be a filter",
      cures({ filter, second: undefined }),
    );
  }
  if (isKeptSlope(factor)) return;
  const divisor = missingDivisor(numbers, factor);
  throw new InputError(
    `not a second derivative: it gives ${briefly(factor.mul(2))} in place of 2 for u = x², which is more than 1% off; if a factor is missing, divide it by ${briefly(divisor)}`,
    cures({ second: dividedList(numbers, divisor) }),
  );
}

/** The exact stencil that the input stands for. */
export function readSecond(input: StencilInput["coefficients"], warn: Warn): Stencil {
  const given = readTypedBand(input, EXAMPLE);
  const width = 2 * given.band.length - 1;
  if (width > LIMITS.secondWidth)
    throw new InputError(
      `${width} coefficients are past the limit of ${LIMITS.secondWidth} on a second derivative's width`,
    );
  if (!maySumTo(given, ZERO))
    throw new InputError(
      `not a second derivative: its entries sum to ${briefly(sumOfBand(given.band))} and not to 0; check the middle one`,
    );
  const typed = { ...given, band: negatedBand(given.band) };
  const band = exactBand(typed, ONE);
  const [, slope] = symbolOf(band);
  refuseOtherFactor(given, slope);
  if (symbolSign(band) <= 0) {
    const { theta, value } = leastOfSymbol(band);
    throw new InputError(
      `its symbol is ${sizeText(-value)} at ${wavenumberText(theta)}, so diffusion would amplify that wave; that of a second derivative must never be positive`,
    );
  }
  const stencil = { offset: 1 - band.length, coefficients: mirroredBand(negatedBand(band)) };
  warnOfMove(typed, band, slope.equals(ONE) ? `of order ${orderOfSecond(stencil)}` : "that sums to 0", (message) =>
    warn(`second: ${message}`),
  );
  if (!slope.equals(ONE)) warn(`second: it is kept, as a fitted stencil should be, but it ${factorConsequence(slope)}`);
  return stencil;
}
