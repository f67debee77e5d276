// Reads the options that ask for a designed stencil: `design`, with `offsets`, `resolution` and perhaps `order`.
// It gives the goal of the design, or throws an InputError that says which option is missing or in the way.
// The offsets may be whole numbers, or the half offsets of a staggered stencil.

import { InputError, within } from "../errors.js";
import { equalVectors, type Vector } from "../exact/matrix.js";
import { isZero } from "../exact/rational.js";
import { readInteger } from "../input/number.js";
import { LIMITS } from "../limits.js";
import type { PairRequest } from "./options.js";
import { type Resolution, readResolution, USUAL_RESOLUTION } from "./resolution.js";
import { readOffsets } from "./stencil.js";
import { cures } from "./suggestion.js";

/** What the user asks of a designed stencil. */
export interface StencilGoal {
  /** The shifts that it may use, in ascending order. */
  readonly offsets: Vector;
  readonly resolution: Resolution;
  /** Its least order, which is even if the offsets are symmetric. Undefined if the choice is left to sbpgen. */
  readonly order?: number;
}

/** The options that give a stencil, and so leave none to design. */
const STENCIL_KEYS = ["stencil", "offset", "central", "upwind", "staggered", "implicit"];

export const mirroredOffsets = (offsets: Vector): Vector => offsets.map((x) => x.neg()).reverse();

/** On such offsets a designed stencil is antisymmetric: central, or staggered. */
export const areSymmetricOffsets = (offsets: Vector): boolean => equalVectors(offsets, mirroredOffsets(offsets));

/** The order of the standard stencil on these offsets, which has no coefficient to spare. */
export const standardOrderOn = (offsets: Vector): number =>
  areSymmetricOffsets(offsets) ? offsets.filter((x) => !isZero(x)).length : offsets.length - 1;

/** The step between the orders that stencils on these offsets can have, which is also the lowest of them. */
export const orderStepOn = (offsets: Vector): number => (areSymmetricOffsets(offsets) ? 2 : 1);

function readDesignOrder(given: NonNullable<PairRequest["order"]>, offsets: Vector): number {
  const step = orderStepOn(offsets);
  const standard = standardOrderOn(offsets);
  const order = step * Math.ceil(readInteger(given, 1, LIMITS.stencilWidth) / step);
  if (order < standard) return order;
  const cause =
    order > standard ? `these offsets allow order ${standard} at most` : `order ${order} uses up all the coefficients`;
  throw new InputError(
    `${cause}, which leaves nothing to design`,
    cures({ order: standard - step }, { design: undefined, order: undefined }),
  );
}

/** Undefined if the request does not ask for a design. */
export function readStencilGoal(request: PairRequest): StencilGoal | undefined {
  const { design = false, offsets: givenOffsets, resolution: givenBand, order: givenOrder } = request;
  if (typeof design !== "boolean") throw new InputError("design: must be true or false");
  if (!design) {
    if (givenOrder === undefined) return undefined;
    throw new InputError("order: goes only with design", cures({ design: true }, { order: undefined }));
  }
  const rival = Object.entries(request).find(([key, value]) => STENCIL_KEYS.includes(key) && value !== undefined);
  if (rival)
    throw new InputError(
      `design: chooses the stencil itself, so it does not go with ${rival[0]}; give offsets in its place, like -4..4`,
    );
  if (givenOffsets === undefined)
    throw new InputError("design: needs the offsets that the stencil may use, like -4..4");
  if (givenBand === undefined)
    throw new InputError(
      "design: needs a resolution, the points per wavelength to design for",
      cures({ resolution: USUAL_RESOLUTION.join("..") }),
    );
  const offsets = within("offsets", () => readOffsets(givenOffsets));
  if (offsets.length > LIMITS.designedWidth)
    throw new InputError(`offsets: ${offsets.length} are past the limit of ${LIMITS.designedWidth} on a design`);
  const resolution = within("resolution", () => readResolution(givenBand));
  if (givenOrder === undefined) return { offsets, resolution };
  return { offsets, resolution, order: within("order", () => readDesignOrder(givenOrder, offsets)) };
}
