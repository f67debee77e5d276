// The cures for an addition, such as a second derivative, that was not found on the pair that it was given.
// They ask for another pair: with fewer of the user's own choices, with more rows, or without tuning.

import type { Cures } from "../errors.js";
import { cures } from "./suggestion.js";

/** So many more rows are tried. */
const MORE_ROWS = 2;

/** `r` is the number of boundary rows of the pair that failed. */
export const otherPair = (r: number): Cures =>
  cures(
    { set: undefined },
    { r: undefined, s: undefined },
    { r: r + MORE_ROWS },
    { tune: undefined, resolution: undefined, grid: undefined },
  );
