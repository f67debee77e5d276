import { closest } from "fastest-levenshtein";
import { InputError, NoResultError, quoted, type Warn, within } from "../../errors.js";
import { toDouble } from "../../exact/double.js";
import type { Rational } from "../../exact/rational.js";
import { type NumberInput, readInteger, readNumber } from "../../input/number.js";
import { LIMITS } from "../../limits.js";
import { centralStencil, isCentral, orderOf, reach, type Stencil, upwindStencil } from "../../operator/stencil.js";
import { symbolRadius } from "../../operator/symbol.js";
import { NORM_KINDS, type NormKind } from "./pair.js";
import { checkBoundaryOrder, highestBoundaryOrder } from "./refute.js";
import { asMinus, readStencil, type StencilInput } from "./stencil-input.js";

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
  /** "diagonal" by default. A restricted norm is full but for its first row and column. */
  readonly norm?: NormKind;
  /** Values for free parameters, like { p1: "13/16" }. The others keep the values that would be chosen. */
  readonly set?: Readonly<Record<string, NumberInput>>;
  /** Whether to minimise the wave error, with up to six more rows unless `r` is given. */
  readonly tune?: boolean;
  /** A bound that the stiffness must keep. */
  readonly maxStiffness?: number | string;
  /** 2 adds the narrow second derivative on the closure's norm. */
  readonly derivative?: number | string;
  /** Whether to add the general solution. */
  readonly family?: boolean;
}

const KEYS: readonly (keyof ClosureRequest)[] = [
  "stencil",
  "offset",
  "upwind",
  "central",
  "r",
  "s",
  "boundaryOrder",
  "norm",
  "set",
  "tune",
  "maxStiffness",
  "derivative",
  "family",
];

/** A request that has been checked. */
export interface Plan {
  readonly stencil: Stencil;
  readonly s: number;
  readonly r: number | "min" | "default";
  readonly boundaryOrder: number;
  readonly normKind: NormKind;
  readonly set: ReadonlyMap<string, Rational>;
  readonly tune: boolean;
  readonly maxStiffness?: number;
  readonly second: boolean;
  readonly family: boolean;
}

export const widestFor = (normKind: NormKind): number => (normKind === "diagonal" ? LIMITS.r : LIMITS.blockR);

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

function readFlag(request: ClosureRequest, key: "tune" | "family"): boolean {
  const value = request[key] ?? false;
  if (typeof value !== "boolean") throw new InputError(`${key}: must be true or false`);
  return value;
}

function readSet({ set = {}, tune }: ClosureRequest): Map<string, Rational> {
  if (typeof set !== "object" || set === null || Array.isArray(set))
    throw new InputError('set: must be like {"p1": "13/16"}');
  const values = new Map(
    Object.entries(set).map(([name, value]) => [name, within(`set ${quoted(name)}`, () => readNumber(value).value)]),
  );
  if (tune && values.size > 0) throw new InputError("set: tuning chooses every parameter; leave out set or tune");
  return values;
}

function readMaxStiffness({ maxStiffness }: ClosureRequest, stencil: Stencil): number | undefined {
  if (maxStiffness === undefined) return undefined;
  const bound = within("maxStiffness", () => toDouble(readNumber(maxStiffness).value));
  if (!(bound > 0 && bound <= 1e6)) throw new InputError("maxStiffness: must be above 0, and 1000000 at most");
  const floor = symbolRadius(stencil);
  if (bound < floor) {
    throw new NoResultError(
      `no closure has stiffness ≤ ${bound}: the stencil itself has ${(Math.ceil(1000 * floor) / 1000).toFixed(3)}`,
    );
  }
  return bound;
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
  const normKind = request.norm ?? "diagonal";
  if (!NORM_KINDS.includes(normKind))
    throw new InputError(`norm: ${quoted(String(normKind))} is none of ${NORM_KINDS.join(", ")}`);
  const highest = highestBoundaryOrder(stencil, normKind);
  const boundaryOrder = integer("boundaryOrder", 0) ?? highest;
  const second = within("derivative", () => readInteger(request.derivative ?? 1, 1, 2)) === 2;
  // The highest moment of the norm depends on the stencil's error, and the narrow D₂ fits only that of the standard one.
  if (
    second &&
    !(
      isCentral(stencil) &&
      orderOf(stencil) === 2 * reach(stencil) &&
      normKind === "diagonal" &&
      boundaryOrder >= highest
    )
  ) {
    throw new InputError(
      "derivative: 2 needs a standard central stencil, a diagonal norm and the default boundary order; for an upwind pair apply D₊ after D₋",
    );
  }
  const options = {
    set: readSet(request),
    tune: readFlag(request, "tune"),
    family: readFlag(request, "family"),
    maxStiffness: readMaxStiffness(request, stencil),
  };
  checkBoundaryOrder(stencil, normKind, boundaryOrder);
  if (normKind !== "diagonal" && boundaryOrder > LIMITS.blockBoundaryOrder) {
    throw new InputError(
      `norm: boundary order ${boundaryOrder} is past the limit of ${LIMITS.blockBoundaryOrder} for a block norm; ask for a lower one`,
    );
  }
  if (Math.max(s, typeof r === "number" ? r : 0) > widestFor(normKind))
    throw new InputError(`r: is past the limit of ${LIMITS.blockR} for a block norm`);
  return { stencil, s, r, boundaryOrder, normKind, second, ...options };
}
