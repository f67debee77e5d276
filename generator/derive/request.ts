import { closest } from "fastest-levenshtein";
import { InputError, quoted } from "../errors.js";
import type { OptionSpecs } from "../input/option.js";
import { PAIR_OPTIONS, type PairRequest } from "../kinds/first/options.js";
import { ALL_KINDS, type KindsRequest } from "../kinds/index.js";

/** What to derive: the flags of `derive` as camelCase keys. Give exactly one of `stencil`, `offsets`, `upwind` and `central`. */
export interface ClosureRequest extends PairRequest, KindsRequest {}

export const REQUEST_OPTIONS: OptionSpecs = Object.assign(
  {},
  PAIR_OPTIONS,
  ...ALL_KINDS.map(([, kind]) => kind.options),
);

export function checkKeys(request: ClosureRequest): void {
  const keys = Object.keys(REQUEST_OPTIONS);
  const unknown = Object.keys(request).find((key) => !keys.includes(key));
  if (unknown !== undefined)
    throw new InputError(`unknown key ${quoted(unknown)}; did you mean "${closest(unknown, keys)}"?`);
}
