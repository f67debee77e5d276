// Takes a request for a compact scheme, and gives a checked plan with the defaults filled in. Every key that does not
// apply to such a scheme is refused.

import { InputError, NoResultError, type Warn, within } from "../../errors.js";
import { toDouble } from "../../exact/double.js";
import { readInteger, readNumber } from "../../input/number.js";
import type { OptionSpecs, RequestOf } from "../../input/option.js";
import { LIMITS } from "../../limits.js";
import type { PairRequest } from "../../request/options.js";
import { readResolution, USUAL_RESOLUTION } from "../../request/resolution.js";
import { cures } from "../../request/suggestion.js";
import type { CompactPlan } from "./derive.js";
import type { CompactStencils } from "./operator.js";
import { readSides } from "./sides.js";
import { closedStencils, compactOrder, fewestCompactRows, interiorStiffness } from "./stencils.js";

export const COMPACT_OPTIONS = {
  implicit: {
    type: "list",
    value: "list",
    help: "the left side of a compact (Padé) scheme, like 1/3,1,1/3; --stencil or --offsets gives its right side",
  },
} as const satisfies OptionSpecs;

type Request = PairRequest & RequestOf<typeof COMPACT_OPTIONS>;

const SIDE_KEYS = ["implicit", "stencil", "offset", "offsets"];
const TUNING_KEYS = ["r", "boundaryOrder", "tune", "resolution", "maxStiffness"];

/** Whether a key asks for nothing: it is missing, switched off, or states what holds anyway. */
function asksNothing(key: string, value: unknown): boolean {
  if (value === undefined || value === false) return true;
  if (key === "set") return Object.keys(Object(value)).length === 0;
  return (key === "grid" && value === "uniform") || (key === "derivative" && String(value) === "1");
}

function refuseUnusedKeys(request: Request): void {
  for (const [key, value] of Object.entries(request)) {
    if (SIDE_KEYS.includes(key) || TUNING_KEYS.includes(key) || asksNothing(key, value)) continue;
    throw new InputError(
      `${key}: does not go with a compact scheme, which is a first derivative on a uniform grid with a banded norm. Beside stencil or offsets it takes only ${TUNING_KEYS.join(", ")}`,
      cures({ [key]: undefined }),
    );
  }
}

function boundaryOrderFor(given: Request["boundaryOrder"], scheme: CompactStencils): number {
  const order = compactOrder(scheme);
  if (given === undefined) return Math.min(order - 1, LIMITS.compactBoundaryOrder);
  const asked = within("boundaryOrder", () => readInteger(given, 1, LIMITS.compactBoundaryOrder));
  if (asked >= order)
    throw new NoResultError(
      `boundaryOrder: a scheme of order ${order} allows ${order - 1} at most`,
      cures({ boundaryOrder: order - 1 }),
    );
  return asked;
}

function rowsFor(given: Request["r"], scheme: CompactStencils, boundaryOrder: number): CompactPlan["r"] {
  if (given === undefined) return "default";
  if (given === "min") return given;
  const r = within("r", () => readInteger(given, 1, LIMITS.compactR));
  const fewest = fewestCompactRows(closedStencils(scheme, boundaryOrder), boundaryOrder);
  if (r < fewest)
    throw new InputError(
      `r: at boundary order ${boundaryOrder}, this scheme is closed with ${fewest} rows or more`,
      cures({ r: "min" }),
    );
  return r;
}

function stiffnessBoundFor(given: Request["maxStiffness"], scheme: CompactStencils): number | undefined {
  if (given === undefined) return undefined;
  const bound = within("maxStiffness", () => toDouble(readNumber(given).value));
  if (!(bound > 0 && Number.isFinite(bound))) throw new InputError("maxStiffness: must be a positive number");
  const least = interiorStiffness(scheme);
  if (bound <= least)
    throw new NoResultError(
      `maxStiffness: the interior scheme alone has the stiffness ${least.toFixed(3)}, and no closure has less`,
      cures({ maxStiffness: undefined }),
    );
  return bound;
}

export function compactPlan(request: Request, warn: Warn): CompactPlan {
  refuseUnusedKeys(request);
  const { implicit = [], tune = false, resolution } = request;
  const scheme = readSides(implicit, request, warn);
  const boundaryOrder = boundaryOrderFor(request.boundaryOrder, scheme);
  return {
    scheme,
    boundaryOrder,
    r: rowsFor(request.r, scheme, boundaryOrder),
    tune,
    resolution: resolution === undefined ? USUAL_RESOLUTION : within("resolution", () => readResolution(resolution)),
    maxStiffness: stiffnessBoundFor(request.maxStiffness, scheme),
  };
}
