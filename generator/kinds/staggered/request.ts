// Takes a request for a staggered pair, and gives its checked plans. The stencil is a standard one of an even order, the
// one of highest order on some half offsets, the user's own, or one that is designed for a band.
// Such a pair differentiates between the nodes of a grid and the centres of its cells, hence the half shifts.

import { InputError, isForUser, NoResultError, quoted, type Warn, within } from "../../errors.js";
import { toDouble } from "../../exact/double.js";
import type { Vector } from "../../exact/matrix.js";
import { numberIn, readInteger, readNumber } from "../../input/number.js";
import type { OptionSpecs, RequestOf, StencilInput } from "../../input/option.js";
import { LIMITS } from "../../limits.js";
import { areSymmetricOffsets, readStencilGoal, type StencilGoal, standardOrderOn } from "../../request/design.js";
import type { PairRequest } from "../../request/options.js";
import { readResolution } from "../../request/resolution.js";
import { readCoefficients, readOffsets, weightsOn } from "../../request/stencil.js";
import { cures } from "../../request/suggestion.js";
import { designStencil } from "../../search/stencil/minimax.js";
import type { StaggeredPlan } from "./derive.js";
import { CENTRES } from "./pair.js";
import {
  checkHalfWidth,
  type HalfStencil,
  halfOrder,
  standardHalfStencil,
  typedHalfStencil,
  withoutOuterZeros,
} from "./stencil.js";
import type { StaggeredPlans } from "./steps.js";
import { readMaxStiffness, roomForStencil, withTuning } from "./tuning-request.js";

export const STAGGERED_OPTIONS = {
  staggered: {
    type: "integer",
    value: "order",
    help: "a staggered pair, with the standard stencil of this even order",
  },
  centres: {
    type: "choice",
    value: "which",
    words: CENTRES,
    help: "whether a staggered pair's centres include the two ends (default: ends)",
  },
} as const satisfies OptionSpecs;

type Request = PairRequest & RequestOf<typeof STAGGERED_OPTIONS>;

/** The keys of a request that mean something for a staggered pair. */
const USED_KEYS = [
  "staggered",
  "centres",
  "stencil",
  "offset",
  "offsets",
  "r",
  "boundaryOrder",
  "resolution",
  "tune",
  "grid",
  "maxStiffness",
  "design",
  "order",
];

/** A design has this order unless more is asked for, since a higher one can only add to its largest error. */
const LOWEST_ORDER = 2;
/** The highest order whose boundary rows, of half that order, are within their limit. */
const HIGHEST_ORDER = 2 * LIMITS.staggeredBoundaryOrder;
/** The boundary order that is suggested for a stencil of a higher order still. */
const MODEST_BOUNDARY_ORDER = 4;

/** The stencil and its offset, whether the request gives them apart or together. */
const stencilInputOf = ({ stencil, offset }: Request): Partial<StencilInput> =>
  typeof stencil === "string" || Array.isArray(stencil)
    ? { offset, coefficients: stencil }
    : ((stencil ?? {}) as StencilInput);

/** Whether it names a staggered order, or puts a stencil at half offsets. */
export function asksForStaggered(request: Request): boolean {
  const { staggered, offsets } = request;
  const { offset } = stencilInputOf(request);
  if (staggered !== undefined) return true;
  // `.d` is the denominator of a rational, which is 2 for a half offset.
  if (offsets !== undefined) return within("offsets", () => readOffsets(offsets))[0].d === 2n;
  return offset !== undefined && within("offset", () => numberIn(String(offset)))?.value.d === 2n;
}

/** The offsets must lie evenly about 0. */
function checkHalfOffsets(offsets: Vector): void {
  const width = toDouble(offsets[offsets.length - 1].sub(offsets[0])) + 1;
  checkHalfWidth(width);
  if (areSymmetricOffsets(offsets)) return;
  const last = `${2 * Math.ceil(offsets.length / 2) - 1}/2`;
  throw new InputError("a staggered stencil lies evenly about its point", cures({ offsets: `-${last}..${last}` }));
}

function readStaggeredOrder(given: NonNullable<Request["staggered"]>, hasBoundaryOrder: boolean): number {
  const order = readInteger(given, 1, Number.MAX_SAFE_INTEGER);
  const limit = hasBoundaryOrder ? LIMITS.staggeredWidth : HIGHEST_ORDER;
  if (order > limit) {
    const withLowerRows =
      order <= LIMITS.staggeredWidth && order % 2 === 0 ? [{ boundaryOrder: MODEST_BOUNDARY_ORDER }] : [];
    throw new InputError(`${order} is past the limit of order ${limit}`, cures(...withLowerRows, { staggered: limit }));
  }
  if (order % 2 === 1) throw new InputError("the order must be even", cures({ staggered: order + 1 }));
  return order;
}

function stencilAsked(request: Request, warn: Warn): HalfStencil {
  const { staggered, offsets, stencil, offset } = request;
  if ([staggered, offsets, stencil].filter((x) => x !== undefined).length > 1)
    throw new InputError("give exactly one of staggered, stencil and offsets");
  if (offset !== undefined && stencilInputOf(request).offset !== offset)
    throw new InputError("offset: goes only with a stencil that has none of its own");
  if (offsets !== undefined) {
    const points = readOffsets(offsets);
    within("offsets", () => checkHalfOffsets(points));
    return { stencil: weightsOn(points) };
  }
  if (staggered === undefined) {
    const { coefficients = [], offset: first = 0 } = stencilInputOf(request);
    return within("stencil", () => typedHalfStencil(readCoefficients(coefficients), readNumber(first).value, warn));
  }
  const order = within("staggered", () => readStaggeredOrder(staggered, request.boundaryOrder !== undefined));
  return { stencil: standardHalfStencil(order) };
}

/** The command line passes its defaults too, and those ask for nothing. */
const isUnset = (key: string, value: unknown): boolean =>
  value === undefined ||
  value === false ||
  value === "uniform" ||
  value === "diagonal" ||
  (key === "set" && Object.keys(Object(value)).length === 0);

function refuseUnusedKeys(request: Request): void {
  const unused = Object.entries(request).filter(([key, value]) => !USED_KEYS.includes(key) && !isUnset(key, value));
  if (unused.length === 0) return;
  throw new InputError(
    `${unused[0][0]}: does not go with a staggered pair`,
    cures(Object.fromEntries(unused.map(([key]) => [key, undefined]))),
  );
}

function rowsAsked(r: Request["r"]): StaggeredPlan["r"] {
  if (r === undefined) return "default";
  return r === "min" ? r : within("r", () => readInteger(r, 1, LIMITS.staggeredR));
}

const boundaryOrderAsked = ({ boundaryOrder }: Request): number | undefined =>
  boundaryOrder === undefined ? undefined : within("boundaryOrder", () => readInteger(boundaryOrder, 1, LIMITS.r));

/** With diagonal norms, the boundary rows can have half the order of the stencil. */
function boundaryOrderFor(request: Request, order: number): number {
  const given = boundaryOrderAsked(request);
  const highest = order / 2;
  if (given === undefined && order > HIGHEST_ORDER)
    throw new InputError(
      `the stencil has order ${order}, which is past the limit of order ${HIGHEST_ORDER} on a staggered pair`,
      cures({ boundaryOrder: MODEST_BOUNDARY_ORDER }),
    );
  if (given === undefined) return highest;
  const allowed = Math.min(highest, LIMITS.staggeredBoundaryOrder);
  if (given <= allowed) return given;
  const lower = cures({ boundaryOrder: allowed });
  if (given > highest)
    throw new NoResultError(
      `boundaryOrder: with diagonal norms, a stencil of order ${order} allows ${highest} at most`,
      lower,
    );
  throw new InputError(`boundaryOrder: ${given} is past the limit of ${allowed} for a staggered pair`, lower);
}

function planFor(request: Request, stencil: HalfStencil): StaggeredPlan {
  const { centres = "ends", r, resolution } = request;
  if (!CENTRES.includes(centres))
    throw new InputError(`centres: ${quoted(String(centres))} is none of ${CENTRES.join(", ")}`);
  return withTuning(request, {
    ...stencil,
    centres,
    boundaryOrder: boundaryOrderFor(request, halfOrder(stencil.stencil)),
    r: rowsAsked(r),
    resolution: resolution === undefined ? undefined : within("resolution", () => readResolution(resolution)),
  });
}

/** The stencil of least error in the band. Its order is the lowest that the request allows. */
function designedHalfStencil(request: Request, goal: StencilGoal): Vector {
  const standardOrder = standardOrderOn(goal.offsets);
  const order = Math.max(goal.order ?? LOWEST_ORDER, 2 * (boundaryOrderAsked(request) ?? 0));
  if (order >= standardOrder)
    throw new InputError(
      `design: order ${order} uses up all the coefficients on these offsets, which leaves nothing to design`,
      cures({ boundaryOrder: undefined }, { design: undefined, order: undefined }),
    );
  const maxStiffness = readMaxStiffness(request);
  const designed = designStencil({ ...goal, order }, maxStiffness && roomForStencil(maxStiffness));
  if (!designed)
    throw new NoResultError(
      `maxStiffness: no stencil of order ${order} on these offsets was found within it`,
      cures({ maxStiffness: undefined }),
    );
  return withoutOuterZeros(designed.coefficients);
}

/** The plan of the same request without `design`. Undefined if that is refused. */
function standardPlan(request: Request, offsets: Vector): StaggeredPlan | undefined {
  try {
    return planFor({ ...request, design: undefined }, { stencil: weightsOn(offsets) });
  } catch (error) {
    if (isForUser(error)) return undefined;
    throw error;
  }
}

export function staggeredPlans(request: Request, warn: Warn): StaggeredPlans {
  refuseUnusedKeys(request);
  const goal = readStencilGoal(request);
  const maxStiffness = readMaxStiffness(request);
  if (!goal) return { plan: planFor(request, stencilAsked(request, warn)), maxStiffness };
  within("offsets", () => checkHalfOffsets(goal.offsets));
  const stencil = designedHalfStencil(request, goal);
  const plan = planFor(request, { stencil });
  return { plan, designedFor: goal.resolution, rival: standardPlan(request, goal.offsets), maxStiffness };
}
