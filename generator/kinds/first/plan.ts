// Reads a request for a first derivative, from the command line, a config or the library, and gives a plan: the same
// request with its stencil in exact numbers and its defaults filled in. An option that is malformed, contradicts
// another or is past a limit throws an InputError that names it. A boundary order or a stiffness that the stencil
// cannot have throws a NoResultError. The options are described in docs/closures.md.

import { InputError, NoResultError, quoted, type Warn, within } from "../../errors.js";
import { briefly, toDouble } from "../../exact/double.js";
import { formatRational, ONE, type Rational } from "../../exact/rational.js";
import { readInteger, readNumber } from "../../input/number.js";
import type { StencilInput } from "../../input/option.js";
import { LIMITS } from "../../limits.js";
import { type GridPoints, movedCells, readGrid, UNIFORM } from "../../operator/grid.js";
import { NORM_KINDS, type NormKind } from "../../operator/pair.js";
import { centralStencil, reach, type Stencil, upwindStencil } from "../../operator/stencil.js";
import { symbolRadius } from "../../operator/symbol.js";
import { readStencilGoal } from "../../request/design.js";
import type { PairRequest } from "../../request/options.js";
import type { Plan } from "../../request/plan.js";
import { type Resolution, readResolution, USUAL_RESOLUTION } from "../../request/resolution.js";
import {
  asMinus,
  readOffsets,
  readSlopedStencil,
  readStencil,
  type SlopedStencil,
  weightsOn,
} from "../../request/stencil.js";
import { cures } from "../../request/suggestion.js";
import { designedMinus } from "./designed-stencil.js";
import { rowLimit } from "./effort.js";
import { checkBoundaryOrder, highestBoundaryOrder } from "./refute.js";

/** A standard stencil of order q has q + 1 points. */
const HIGHEST_ORDER = LIMITS.stencilWidth - 1;

const HIGHEST_MAX_STIFFNESS = 1e6;

function readCentral(central: NonNullable<PairRequest["central"]>): Stencil {
  const order = within("central", () => readInteger(central, 2, HIGHEST_ORDER));
  if (order % 2 === 1)
    throw new InputError(
      "central: the order must be even, and only an upwind stencil has an odd one",
      cures({ central: order + 1 }, { central: order - 1 }),
    );
  return centralStencil(order);
}

function warnOfGap(range: string, warn: Warn): void {
  const stated = { ...cures({ offsets: range }), isStated: true };
  warn(`offsets: these two alone are used; for all between them write "${range}"`, stated);
}

/** The stencil of highest order on the given points. */
function stencilOnOffsets(offsets: NonNullable<PairRequest["offsets"]>, warn: Warn): Stencil {
  const points = within("offsets", () => readOffsets(offsets));
  // Two points far apart were probably meant as the ends of a range.
  if (points.length === 2 && points[1].sub(points[0]).gt(2)) warnOfGap(points.map(briefly).join(".."), warn);
  const input = { offset: formatRational(points[0]), coefficients: weightsOn(points) };
  // The user typed none of these coefficients, so warnings on how they are read would only confuse.
  const ignoreWarning: Warn = () => {};
  return within("offsets", () => readStencil(input, ignoreWarning));
}

/** The stencil of D₋, from whichever of the four options gives it. */
function requestedStencil({ stencil, offset, offsets, upwind, central }: PairRequest, warn: Warn): SlopedStencil {
  const given = [stencil, offsets, upwind, central].filter((option) => option !== undefined);
  if (given.length !== 1) throw new InputError("give exactly one of stencil, upwind and central, or offsets");
  const isBareList = typeof stencil === "string" || Array.isArray(stencil);
  if (offset !== undefined && !isBareList)
    throw new InputError("offset: goes only with a stencil that has none of its own", cures({ offset: undefined }));

  if (upwind !== undefined)
    return { stencil: upwindStencil(within("upwind", () => readInteger(upwind, 1, HIGHEST_ORDER))) };
  if (central !== undefined) return { stencil: readCentral(central) };
  if (offsets !== undefined) return { stencil: asMinus(stencilOnOffsets(offsets, warn), warn) };
  const input = (isBareList ? { offset, coefficients: stencil } : (stencil ?? {})) as StencilInput;
  const typed = within("stencil", () => readSlopedStencil(input, warn));
  return { ...typed, stencil: asMinus(typed.stencil, warn) };
}

/** Undefined if the option is left out. */
function readCount(request: PairRequest, key: "r" | "s" | "boundaryOrder", least: number): number | undefined {
  if (request[key] === undefined) return undefined;
  return within(key, () => readInteger(request[key], least, LIMITS.r));
}

/** The option s, with which the user may treat the stencil as reaching farther than it does. */
function readReach(request: PairRequest, stencil: Stencil): number {
  const s = readCount(request, "s", 1) ?? reach(stencil);
  if (s < reach(stencil))
    throw new InputError(`s: ${s} is less than the stencil's reach; needs s ≥ ${reach(stencil)}`, {
      ...cures({ s: reach(stencil) }),
      isStated: true,
    });
  return s;
}

function readRows(request: PairRequest): Plan["r"] {
  if (request.r === "min") return "min";
  return readCount(request, "r", 1) ?? "default";
}

function readNormKind(request: PairRequest): NormKind {
  const normKind = request.norm ?? "diagonal";
  if (!NORM_KINDS.includes(normKind))
    throw new InputError(`norm: ${quoted(String(normKind))} is none of ${NORM_KINDS.join(", ")}`);
  return normKind;
}

function readFlag(request: PairRequest, key: "tune" | "family"): boolean {
  const value = request[key] ?? false;
  if (typeof value !== "boolean") throw new InputError(`${key}: must be true or false`);
  return value;
}

/** The values that the user gives to free parameters, by name. */
function readSet({ set = {}, tune }: PairRequest): Map<string, Rational> {
  if (typeof set !== "object" || set === null || Array.isArray(set))
    throw new InputError('set: must be like {"p1": "13/16"}');
  const values = new Map<string, Rational>();
  for (const [name, given] of Object.entries(set)) {
    const { value } = within(`set ${quoted(name)}`, () => readNumber(given));
    values.set(name, value);
  }
  if (tune && values.size > 0)
    throw new InputError(
      "set: tuning chooses every parameter, so give either set or tune",
      cures({ set: undefined }, { tune: undefined }),
    );
  return values;
}

function readStiffnessBound({ maxStiffness }: PairRequest): number | undefined {
  if (maxStiffness === undefined) return undefined;
  const bound = within("maxStiffness", () => toDouble(readNumber(maxStiffness).value));
  if (!(bound > 0 && bound <= HIGHEST_MAX_STIFFNESS))
    throw new InputError(`maxStiffness: must be above 0, and ${HIGHEST_MAX_STIFFNESS} at most`);
  return bound;
}

function readMaxStiffness(request: PairRequest, { stencil, slope = ONE }: SlopedStencil): number | undefined {
  const bound = readStiffnessBound(request);
  if (bound === undefined) return undefined;
  // On a long grid no closure is less stiff than its interior, whose stiffness is the largest modulus of the symbol.
  const ofStencil = symbolRadius(stencil) * toDouble(slope);
  if (bound < ofStencil) {
    const roundedUp = (Math.ceil(1000 * ofStencil) / 1000).toFixed(3);
    throw new NoResultError(
      `no closure has stiffness ≤ ${bound}: the stencil itself has ${roundedUp}`,
      cures({ maxStiffness: undefined }),
    );
  }
  return bound;
}

/**
 * The uneven points that the user lists. Undefined for a uniform grid, and for a free one, whose points a search
 * places.
 */
function readListedGrid({ grid = "uniform" }: PairRequest): GridPoints | undefined {
  if (grid === "uniform" || grid === "free") return undefined;
  return within("grid", () => readGrid(grid, "uniform, free or "));
}

/** The band of wavelengths to tune for. A free grid needs one, and gets the usual band if none is given. */
function readBand(request: PairRequest, normKind: NormKind, warn: Warn): Resolution | undefined {
  const { grid, resolution } = request;
  if (resolution === undefined && grid !== "free") return undefined;
  const option = resolution === undefined ? "grid free" : "resolution";
  if (normKind !== "diagonal") throw new InputError(`${option}: needs a diagonal norm`, cures({ norm: undefined }));
  if (Object.keys(request.set ?? {}).length > 0)
    throw new InputError(`set: ${option} chooses every parameter`, cures({ set: undefined }));
  if (request.tune) warn(`tune: is ignored, since ${option} has a search of its own`);
  if (resolution !== undefined) return within("resolution", () => readResolution(resolution));
  warn(`no resolution was given; the grid is chosen for ${USUAL_RESOLUTION.join(" to ")} points per wavelength`);
  return USUAL_RESOLUTION;
}

function checkLimits({ normKind, boundaryOrder, s, r }: Plan): void {
  const isBlockNorm = normKind !== "diagonal";
  if (isBlockNorm && boundaryOrder > LIMITS.blockBoundaryOrder) {
    throw new InputError(
      `norm: boundary order ${boundaryOrder} is past the limit of ${LIMITS.blockBoundaryOrder} for a block norm`,
      cures({ boundaryOrder: LIMITS.blockBoundaryOrder }),
    );
  }
  const rows = typeof r === "number" ? Math.max(r, s) : s;
  if (rows > rowLimit(normKind))
    throw new InputError(`r: is past the limit of ${rowLimit(normKind)}${isBlockNorm ? " for a block norm" : ""}`);
}

/** The stencil that the request gives, or the one that is designed for it. */
function stencilOfPlan(request: PairRequest, warn: Warn): SlopedStencil {
  const goal = readStencilGoal(request);
  if (!goal) return requestedStencil(request, warn);
  const demands = { boundaryOrder: readCount(request, "boundaryOrder", 0), maxStiffness: readStiffnessBound(request) };
  return { stencil: designedMinus(goal, demands, warn) };
}

export function planOf(request: PairRequest, warn: Warn): Plan {
  const { stencil, slope } = stencilOfPlan(request, warn);
  const askedReach = readReach(request, stencil);
  const r = readRows(request);
  const normKind = readNormKind(request);
  const boundaryOrder = readCount(request, "boundaryOrder", 0) ?? highestBoundaryOrder(stencil, normKind);
  const set = readSet(request);
  const tune = readFlag(request, "tune");
  const family = readFlag(request, "family");
  const maxStiffness = readMaxStiffness(request, { stencil, slope });
  const grid = readListedGrid(request);
  const freeGrid = request.grid === "free";
  const resolution = readBand(request, normKind, warn);
  // The stencil may be used only where all its points are equally spaced, so each uneven cell takes one more row.
  const s = Math.max(askedReach, reach(stencil) + movedCells(grid ?? UNIFORM));

  const plan = { stencil, s, r, boundaryOrder, normKind, grid, freeGrid, resolution, set, tune, family, maxStiffness };
  checkBoundaryOrder({ ...plan, slope });
  checkLimits(plan);
  return { ...plan, slope, aim: request.design ? "worst" : "mean" };
}
