import { closest } from "fastest-levenshtein";
import type { NormKind } from "../closure/closure.js";
import { centralStencil, orderOf, reach, type Stencil, upwindStencil } from "../closure/stencil.js";
import { InputError, NoResultError, quoted, within } from "../errors.js";
import { readInteger } from "../input/number.js";
import { LIMITS } from "../limits.js";
import { asMinus, readStencil, type StencilInput, type Warn } from "./analyse.js";

/** What to derive. Give exactly one of `stencil`, `upwind` and `central`. Whole numbers may come as text. */
export interface ClosureRequest {
  readonly stencil?: StencilInput | StencilInput["coefficients"];
  /** The offset of a `stencil` that is given by its coefficients alone. */
  readonly offset?: number | string;
  /** The order of the standard upwind stencil. */
  readonly upwind?: number | string;
  /** The even order of the standard central stencil. */
  readonly central?: number | string;
  /** The number of boundary rows, or "min" for the fewest possible. By default, the fewest that are not stiff. */
  readonly r?: number | string;
  /** The report's s: the stencil's reach, or more. The closure has at least this many rows. */
  readonly s?: number | string;
  /** By default the highest that the stencil and the norm allow. */
  readonly boundaryOrder?: number | string;
}

const KEYS: readonly (keyof ClosureRequest)[] = ["stencil", "offset", "upwind", "central", "r", "s", "boundaryOrder"];

/** A request that has been checked. */
export interface Plan {
  readonly stencil: Stencil;
  readonly s: number;
  readonly r: number | "min" | "default";
  readonly boundaryOrder: number;
  readonly normKind: NormKind;
}

function stencilOf({ stencil, offset, upwind, central }: ClosureRequest, warn: Warn): Stencil {
  if ([stencil, upwind, central].filter((x) => x !== undefined).length !== 1) {
    throw new InputError("give exactly one of stencil, upwind and central");
  }
  const bare = typeof stencil === "string" || Array.isArray(stencil);
  if (offset !== undefined && !bare) throw new InputError("offset: goes only with a stencil that has none of its own");
  const widest = LIMITS.stencilWidth - 1;
  if (upwind !== undefined) return upwindStencil(within("upwind", () => readInteger(upwind, 1, widest)));
  if (central !== undefined) {
    const order = within("central", () => readInteger(central, 2, widest));
    if (order % 2 === 1)
      throw new InputError(`central: the order must be even; take ${order - 1} or ${order + 1}, or upwind ${order}`);
    return centralStencil(order);
  }
  const input = (bare ? { offset, coefficients: stencil } : (stencil ?? {})) as StencilInput;
  return asMinus(
    within("stencil", () => readStencil(input, warn)),
    warn,
  );
}

export function planOf(request: ClosureRequest, warn: Warn): Plan {
  const unknown = Object.keys(request).find((key) => !KEYS.includes(key as keyof ClosureRequest));
  if (unknown !== undefined)
    throw new InputError(`unknown key ${quoted(unknown)}; did you mean "${closest(unknown, KEYS)}"?`);
  const integer = (key: "r" | "s" | "boundaryOrder", least: number): number | undefined =>
    request[key] === undefined ? undefined : within(key, () => readInteger(request[key], least, LIMITS.r));

  const stencil = stencilOf(request, warn);
  const s = integer("s", 1) ?? reach(stencil);
  if (s < reach(stencil)) throw new InputError(`s: ${s} is less than the stencil's reach; needs s ≥ ${reach(stencil)}`);
  const r = request.r === "min" ? "min" : (integer("r", 1) ?? "default");
  const order = orderOf(stencil);
  const highest = Math.floor(order / 2);
  const boundaryOrder = integer("boundaryOrder", 0) ?? highest;
  if (boundaryOrder > highest) {
    throw new NoResultError(
      `no closure has boundary order ${boundaryOrder}: order ${order} allows boundary order ${highest}`,
    );
  }
  return { stencil, s, r, boundaryOrder, normKind: "diagonal" };
}
