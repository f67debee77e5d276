// What `derive` tells the user about a closure's accuracy on waves. It tabulates the error of the whole operator beside
// that of the stencil alone, at several numbers of points per wavelength. If the closure is what limits the accuracy,
// it words a sentence of advice that names the flags which would help, and which go with the rest of the request.

import type { Change } from "../../errors.js";
import { isZero } from "../../exact/rational.js";
import { designOf } from "../../operator/measure/design.js";
import { type ErrorAt, errorsAt } from "../../operator/measure/dispersion.js";
import type { Pair } from "../../operator/pair.js";
import { isCentral, orderOf, reach, type Stencil } from "../../operator/stencil.js";
import type { Plan } from "../../request/plan.js";
import { givenFlags, type PlanChange, type PlannedChange, suggest } from "../../request/suggestion.js";

/** The points per wavelength that every table of errors has. */
const TABULATED = [5, 6, 8, 10, 12, 16, 24];

// When to give advice is a matter of judgement, and these thresholds are conventions.
/** Unless the request has a band of its own, waves of up to so many points per wavelength count as coarse. */
const COARSE_WAVE = 12;
/** The stencil resolves a wave on which its own error is below this. */
const RESOLVED_ERROR = 5e-2;
/** The closure limits the accuracy if it multiplies the stencil's error by more than this. */
const LIMITING_FACTOR = 5;
/** An error below this calls for no advice. */
const NEGLIGIBLE_ERROR = 1e-6;

/** The suggested band for a standard stencil ends at so many points per wavelength. */
const STANDARD_BAND_END = 24;
/** On a uniform grid, higher boundary orders than this use up the freedom that coarse waves need. */
const ORDER_FOR_COARSE_WAVES = 2;
/** A search whose forecast is longer may take over a minute on a slow core. */
const LONG_SEARCH_SECONDS = 15;
/** The searches are suggested up to these reaches of the stencil. Beyond them they near their limit on parameters. */
const WIDEST_REACH = { sameGrid: 8, freeGrid: 12 };

/** The errors that a closure is shown with, which include the ends of the band that it was tuned for. */
export function shownErrors(pair: Pair, band: readonly number[] = []): ErrorAt[] {
  const resolutions = [...new Set([...TABULATED, ...band])].sort((a, b) => a - b);
  return errorsAt(designOf(pair), resolutions);
}

/** Whether a stencil has more coefficients than its order needs, which were then spent on short waves. */
export function isOptimised(stencil: Stencil): boolean {
  const nonzero = stencil.coefficients.filter((c) => !isZero(c)).length;
  // Order q takes q + 1 points, and the middle coefficient of a central stencil is zero.
  const needed = isCentral(stencil) ? orderOf(stencil) : orderOf(stencil) + 1;
  return nonzero > needed;
}

/** Where a closure loses its stencil's accuracy. */
interface Loss {
  /** The wave with the largest error, among those on which the closure limits the accuracy. */
  readonly worst: ErrorAt;
  /** The shortest wave that the stencil resolves, in points per wavelength. */
  readonly shortestResolved: number;
}

/** Undefined unless the closure limits the accuracy in the plan's band, or on coarse waves if it has none. */
function lossIn({ resolution }: Plan, errors: readonly ErrorAt[]): Loss | undefined {
  const [shortest, longest] = resolution ?? [0, COARSE_WAVE];
  // In a row of errors, `stencil` is the error of the stencil alone, and `closure` that of the whole operator.
  const resolved = errors
    .filter(({ pointsPerWavelength }) => pointsPerWavelength >= shortest && pointsPerWavelength <= longest)
    .filter(({ stencil }) => stencil < RESOLVED_ERROR);
  const [worst] = resolved
    .filter(({ closure, stencil }) => closure > LIMITING_FACTOR * stencil && closure > NEGLIGIBLE_ERROR)
    .sort((a, b) => b.closure - a.closure);
  return worst && { worst, shortestResolved: resolved[0].pointsPerWavelength };
}

/** What asks for a band search, which chooses every parameter. */
function bandSearch({ stencil, resolution }: Plan, { shortestResolved }: Loss): Change {
  const longest = isOptimised(stencil) ? Math.max(COARSE_WAVE, 2 * shortestResolved) : STANDARD_BAND_END;
  const band = resolution ? {} : { resolution: `${shortestResolved}..${longest}` };
  return { ...band, tune: undefined, set: undefined };
}

/**
 * The changes that lower the error without moving a point, the best first. A block norm has none, since it is more
 * accurate than a diagonal one on the same grid.
 */
function changesOnSameGrid(plan: Plan, loss: Loss): Change[] {
  const { stencil, boundaryOrder, normKind, grid, freeGrid, resolution } = plan;
  if (freeGrid || resolution || normKind !== "diagonal" || reach(stencil) > WIDEST_REACH.sameGrid) return [];
  const search = { ...bandSearch(plan, loss), r: undefined };
  const gainsFreedom = boundaryOrder > ORDER_FOR_COARSE_WAVES && !grid;
  return gainsFreedom ? [{ ...search, boundaryOrder: ORDER_FOR_COARSE_WAVES }, search] : [search];
}

/** The changes that ask for a free grid, and lift whatever would hold its search back. */
function changesToFreeGrid(plan: Plan, loss: Loss, hasTightCap: boolean): Change[] {
  if (reach(plan.stencil) > WIDEST_REACH.freeGrid) return [];
  const cap = hasTightCap ? { maxStiffness: undefined } : {};
  // A free grid that the user asked for may have as many rows as it usually gets, or more, and those only help.
  const hasAmpleRows = plan.freeGrid && typeof plan.r === "number" && plan.r >= 2 * reach(plan.stencil) + 2;
  const rows = hasAmpleRows ? {} : { r: undefined };
  return [{ ...bandSearch(plan, loss), grid: "free", norm: undefined, boundaryOrder: undefined, ...rows, ...cap }];
}

/** What `adviceFor` needs to know of the request. */
export interface AdviceSetting {
  readonly plan: Plan;
  readonly planChange: PlanChange;
  /** Whether the user's bound on the stiffness is below the one that a free grid has by default. */
  readonly hasTightCap: boolean;
}

export interface Advice {
  readonly text: string;
  /** Whether it names flags that help. */
  readonly hasRemedy: boolean;
}

function searchText({ change, seconds }: PlannedChange): string {
  return suggest(change) + (seconds > LONG_SEARCH_SECONDS ? " (which may take minutes)" : "");
}

/** Undefined if no change is known to help. Each change is planned first, so that it suits the other options. */
function remedy({ plan, planChange, hasTightCap }: AdviceSetting, loss: Loss): string | undefined {
  const sameGrid = changesOnSameGrid(plan, loss).map(planChange).find(Boolean);
  const freeGrid = changesToFreeGrid(plan, loss, hasTightCap).map(planChange).find(Boolean);
  if (sameGrid) {
    const farMore = freeGrid ? `, and ${searchText(freeGrid)} far more` : "";
    return `${searchText(sameGrid)} lowers it on this grid${farMore}`;
  }
  if (!freeGrid) return undefined;
  return givenFlags(freeGrid.change) === ""
    ? `to lower it, ${searchText(freeGrid)}`
    : `${searchText(freeGrid)} lowers it`;
}

/** Says so if the closure and not the stencil limits the accuracy on coarse waves, and what would help. */
export function adviceFor(setting: AdviceSetting, errors: readonly ErrorAt[]): Advice | undefined {
  const loss = lossIn(setting.plan, errors);
  if (!loss) return undefined;
  const { pointsPerWavelength, closure, stencil } = loss.worst;
  const finding = `at ${pointsPerWavelength} points per wavelength the error is ${closure.toExponential(1)}, and the stencil's own is ${stencil.toExponential(1)}`;
  const help = remedy(setting, loss);
  return {
    text: `the closure limits the accuracy: ${finding}; ${help ?? "no further option is known to lower it much"}`,
    hasRemedy: help !== undefined,
  };
}
