// Reads a resolution: the range of waves that a closure is tuned for, in points per wavelength, like "6..24".

import { InputError } from "../errors.js";
import { toDouble } from "../exact/double.js";
import { readNumber } from "../input/number.js";
import { LIMITS } from "../limits.js";
import type { PairRequest } from "./options.js";

/** The fewest and the most points per wavelength. */
export type Resolution = readonly [low: number, high: number];

/** The resolution that is used when the search may place the grid's points, and the request names none. */
export const USUAL_RESOLUTION: Resolution = [6, 24];

/** The shortest wave that a grid can hold has so many points. */
const NYQUIST_POINTS = 2;

/** Reads a text like "6..24", or a list of two numbers. It throws an InputError if they are no valid range. */
export function readResolution(given: NonNullable<PairRequest["resolution"]>): Resolution {
  const ends = typeof given === "string" ? given.split(/\.{2,3}|…/) : given;
  if (!Array.isArray(ends) || ends.length !== 2)
    throw new InputError("must be the fewest and the most points per wavelength, like 6..24, or [6, 24] in a config");
  const [first, last] = ends.map((end) => toDouble(readNumber(end).value));
  const low = Math.min(first, last);
  const high = Math.max(first, last);
  if (low <= NYQUIST_POINTS) throw new InputError(`a wave needs more than ${NYQUIST_POINTS} points per wavelength`);
  if (high > LIMITS.resolution)
    throw new InputError(`${high} is past the limit of ${LIMITS.resolution} points per wavelength`);
  if (first > last) throw new InputError(`must run upwards, like ${low}..${high}`);
  return [low, high];
}
