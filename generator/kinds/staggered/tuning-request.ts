// Reads the options with which a staggered pair is tuned beyond the usual: tune, grid and maxStiffness. It takes the plan
// of the usual pair, and gives it with its points and its tuning. The stiffness is h times the highest frequency of the
// wave equation on a long grid, with no flux through the ends.

import { InputError, NoResultError, within } from "../../errors.js";
import { toDouble } from "../../exact/double.js";
import { readNumber } from "../../input/number.js";
import { type GridPoints, narrowestCell, readGrid } from "../../operator/grid.js";
import type { PairRequest } from "../../request/options.js";
import { USUAL_RESOLUTION } from "../../request/resolution.js";
import { cures } from "../../request/suggestion.js";
import { resolvedBand } from "./advice.js";
import { FREQUENCY_ALLOWANCE } from "./bounds.js";
import type { StaggeredPlan } from "./derive.js";
import { floatStencil, interiorFrequency } from "./measure.js";
import { withMidpoints } from "./points.js";
import { isFittedStencil } from "./stencil.js";
import { checkTunedRows } from "./tune.js";

// The numbers below are chosen, and follow from no formula.
/** The highest frequency on an uneven grid, over the stencil's own. Rows above `lowOrder` need narrower cells. */
const UNEVEN_ALLOWANCE = { lowOrder: 2, atLowOrder: 1.25, atHighOrder: 1.5 };
/** On a given grid the bound is at least this over the width of the narrowest cell. */
const FREQUENCY_OF_CELL = 2;
/** The search keeps its bound only nearly, so it aims at this share of the user's. */
const STIFFNESS_MARGIN = 0.995;

export function readMaxStiffness({ maxStiffness }: PairRequest): number | undefined {
  if (maxStiffness === undefined) return undefined;
  const bound = within("maxStiffness", () => readNumber(maxStiffness).value);
  if (bound.lte(0)) throw new InputError("maxStiffness: must be positive");
  return toDouble(bound);
}

/** The stiffness that a designed stencil may have, which leaves the usual room for its closure. */
export const roomForStencil = (maxStiffness: number): number => maxStiffness / FREQUENCY_ALLOWANCE;

function gridAsked({ grid = "uniform" }: PairRequest): GridPoints | "free" | undefined {
  if (grid === "uniform") return undefined;
  return grid === "free" ? grid : within("grid", () => readGrid(grid, '"uniform", "free" or '));
}

/** The bound on the frequency if the user gives none. */
function usualFrequency(plan: StaggeredPlan, grid: GridPoints | "free" | undefined): number {
  const own = interiorFrequency(floatStencil(plan).stencil);
  if (!grid) return FREQUENCY_ALLOWANCE * own;
  const { lowOrder, atLowOrder, atHighOrder } = UNEVEN_ALLOWANCE;
  const onFreeGrid = own * (plan.boundaryOrder <= lowOrder ? atLowOrder : atHighOrder);
  return grid === "free" ? onFreeGrid : Math.max(onFreeGrid, FREQUENCY_OF_CELL / toDouble(narrowestCell(grid)));
}

/** The frequency that keeps the user's bound, for the pair divided by its slope. */
function boundedFrequency(plan: StaggeredPlan, maxStiffness: number): number {
  const { stencil, slope } = floatStencil(plan);
  const own = interiorFrequency(stencil);
  if (maxStiffness < slope * own) {
    const usual = Math.ceil(100 * FREQUENCY_ALLOWANCE * slope * own) / 100;
    throw new NoResultError(
      `maxStiffness: the stencil alone has the stiffness ${(slope * own).toFixed(4)}, and no closure has less`,
      cures({ maxStiffness: usual }),
    );
  }
  return Math.max(own, (STIFFNESS_MARGIN * maxStiffness) / slope);
}

export function withTuning(request: PairRequest, plan: StaggeredPlan): StaggeredPlan {
  const { tune = false, design = false } = request;
  if (typeof tune !== "boolean") throw new InputError("tune: must be true or false");
  const grid = gridAsked(request);
  const maxStiffness = readMaxStiffness(request);
  if (!tune && !design && !grid && maxStiffness === undefined) return plan;
  if (typeof plan.r === "number") checkTunedRows({ ...plan, r: plan.r });
  // The error of a fitted stencil is level in its band, so a closure keeps its accuracy only by a small largest error.
  const isFitted = isFittedStencil(plan.stencil);
  const tuning = {
    aim: tune || design || isFitted ? "largest" : "mean",
    band: plan.resolution ?? (isFitted ? resolvedBand(plan) : undefined) ?? USUAL_RESOLUTION,
    freeGrid: grid === "free",
    highest: maxStiffness === undefined ? usualFrequency(plan, grid) : boundedFrequency(plan, maxStiffness),
  } as const;
  const points = grid && grid !== "free" ? withMidpoints(plan.centres, grid) : {};
  return { ...plan, ...points, tuning };
}
