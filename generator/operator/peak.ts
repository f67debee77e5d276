// Finds the peak of a symmetric stencil's symbol, which is its spectral radius without boundaries, in exact numbers.
// The stencil is given by its band, in which band[d] is the coefficient at the shifts ±d.

import type { Vector } from "../exact/matrix.js";
import { placesAbove, powerOfTen, type Rational, sum } from "../exact/rational.js";
import { symbolSign } from "./symbol.js";
import { mirroredBand } from "./window.js";

/** A peak that is not at the shortest wave is rounded up to at least so many digits. */
const PEAK_DIGITS = 4;

/** The band of bound·I less the stencil. */
export const bandBelow = (bound: Rational, band: Vector): Vector =>
  band.map((x, d) => (d === 0 ? bound.sub(x) : x.neg()));

/** The largest value of the symbol. It is exact if the shortest wave has it, as is usual, and otherwise rounded up. */
export function symbolPeak(band: Vector): Rational {
  const isBound = (bound: Rational): boolean => symbolSign(bandBelow(bound, band)) > 0;
  const atShortestWave = sum(mirroredBand(band.map((x, d) => (d % 2 === 0 ? x : x.neg()))));
  if (isBound(atShortestWave)) return atShortestWave;
  const size = sum(mirroredBand(band).map((x) => x.abs()));
  const unit = powerOfTen(-placesAbove(size) - PEAK_DIGITS);
  let below = 0n;
  let above = size.div(unit).ceil().n;
  while (above - below > 1n) {
    const middle = (above + below) / 2n;
    if (isBound(unit.mul(middle))) above = middle;
    else below = middle;
  }
  return unit.mul(above);
}
