// The options with which a user asks for a pair D₋, D₊ of first derivatives and its norm H. This one table gives the
// flags of the command line, their help, the keys of a config, and the type of the library's request.

import type { OptionSpecs, RequestOf } from "../input/option.js";
import { NORM_KINDS } from "../operator/pair.js";

/** `value` is what the help shows after the flag, and `words` are the words that the option takes. */
export const PAIR_OPTIONS = {
  stencil: { type: "stencil", value: "list", help: "the interior stencil's coefficients, from left to right" },
  offset: { type: "shift", value: "n", help: "the shift of the stencil's first coefficient" },
  offsets: { type: "list", value: "A..B|list", help: "the stencil of highest order on these offsets, like -3..2" },
  upwind: { type: "integer", value: "order", help: "the standard upwind stencil of this order" },
  central: { type: "integer", value: "order", help: "the standard central stencil of this even order" },
  design: {
    type: "flag",
    help: "choose the stencil on the offsets too, for the least largest error at the resolution",
  },
  order: { type: "integer", value: "n", help: "the least order of a designed stencil (default: chosen for the band)" },
  r: {
    type: "integer",
    value: "n|min",
    words: ["min"],
    help: "boundary rows (default: the fewest that are not stiff)",
  },
  s: { type: "integer", value: "n", help: "the stencil's reach, or more" },
  boundaryOrder: { type: "integer", value: "n", help: "order of the boundary rows (default: the highest possible)" },
  norm: { type: "choice", value: "kind", words: NORM_KINDS, help: "the shape of H (default: diagonal)" },
  tune: { type: "flag", help: "minimise the wave error at no more stiffness, with up to six more rows" },
  resolution: { type: "range", value: "A..B", help: "minimise the error on waves with A to B points per wavelength" },
  grid: {
    type: "list",
    value: "uniform|free|list",
    help: "free lets the search place the first points, and a list gives them, from 0 (default: uniform)",
  },
  maxStiffness: { type: "number", value: "x", help: "a bound that the stiffness must keep" },
  family: { type: "flag", help: "add the general solution in its free parameters" },
  set: { type: "assignments", value: "name=value", help: "the values of free parameters" },
} as const satisfies OptionSpecs;

/** A request as the user gives it. Once it is checked, it is a `Plan`. */
export type PairRequest = RequestOf<typeof PAIR_OPTIONS>;
