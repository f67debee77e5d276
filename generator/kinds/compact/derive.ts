// Takes the plan for a compact scheme, and gives its exact closure. For each number r of boundary rows that it tries, it
// solves for all closures, finds one with a well-conditioned norm and a low stiffness, tunes that for a band of waves,
// and rounds its free parameters.

import { NoResultError, type Progress } from "../../errors.js";
import { tabulate } from "../../exact/matrix.js";
import { LIMITS } from "../../limits.js";
import type { Design } from "../../operator/measure/design.js";
import { stiffness } from "../../operator/measure/stiffness.js";
import type { Wave } from "../../operator/measure/waves.js";
import type { Resolution } from "../../request/resolution.js";
import {
  type NormRange,
  normBounds,
  stiffnessAtEnd,
  stiffnessBound,
  withLowStiffness,
  withNormInRange,
} from "./bounds.js";
import { type CompactFamily, compactFamily, compactNear } from "./family.js";
import { fitToWaves, logErrorOn, wavesInBand } from "./fit.js";
import { compactDesign } from "./measure.js";
import type { Compact, CompactStencils } from "./scheme.js";
import { type ClosureSpace, closureSpace, designAt } from "./space.js";
import { type ClosedStencils, closedStencils, evenSymbol, fewestCompactRows, interiorStiffness } from "./stencils.js";

/** A checked request. */
export interface CompactPlan {
  readonly scheme: CompactStencils;
  readonly boundaryOrder: number;
  readonly r: number | "min" | "default";
  /** Whether further rows may be spent on a smaller error. */
  readonly tune: boolean;
  readonly resolution: Resolution;
  readonly maxStiffness?: number;
}

// These numbers are chosen, and follow from no formula.
/** Unless a bound is given, the stiffness may be so many times that of the interior scheme. */
export const USUAL_STIFFNESS_RATIO = 2;
/** Where the usual stiffness is out of reach, the cap is so many times the least one, which leaves room to tune. */
const ROOM_TO_TUNE = 1.1;
/** The search keeps this far below a cap, so that rounding and the other end do not break it. */
const CAP_MARGIN = 0.999;
/** How often the search is run again, with a lower cap, if the whole grid is stiffer than its end. */
const MOST_REFITS = 3;
/** The default r has so many rows beyond the fewest, and `tune` adds so many more. */
const SPARE_ROWS = 2;
const TUNING_ROWS = 4;
/** The eigenvalues of H stay above this, and above half the least value of its symbol. */
const LEAST_WEIGHT = 0.05;
/** They stay below so many times the largest value of its symbol. */
const CEILING_RATIO = 4;
/** The decimal places of the free parameters, at least and at most, and the share of the error that rounding may add. */
const FEWEST_PLACES = 4;
const MOST_PLACES = 14;
const ROUNDING_LOSS = 0.01;

/** A family, with a member whose norm is in range, and whose stiffness is below the target or as low as it goes. */
interface Start {
  readonly family: CompactFamily;
  readonly space: ClosureSpace;
  readonly range: NormRange;
  readonly point: Float64Array;
  readonly stiffness: number;
}

function rangeFor({ norm }: ClosedStencils): NormRange {
  const symbol = evenSymbol(norm);
  return { floor: Math.min(LEAST_WEIGHT, Math.min(...symbol) / 2), ceiling: CEILING_RATIO * Math.max(...symbol) };
}

/** Undefined if no closure of r rows has a norm in range. */
function startAt(plan: CompactPlan, stencils: ClosedStencils, r: number, target: number): Start | undefined {
  const family = compactFamily({ scheme: plan.scheme, stencils, r, boundaryOrder: plan.boundaryOrder });
  if (!family) return undefined;
  const space = closureSpace(family);
  const range = rangeFor(stencils);
  const inRange = withNormInRange(space, range);
  if (!inRange) return undefined;
  const point = withLowStiffness(space, range, inRange, target);
  return { family, space, range, point, stiffness: stiffnessAtEnd(designAt(space, point)) };
}

/** The exact closure with the shortest parameters that is within the cap, and about as good as the one in floats. */
function rounded(family: CompactFamily, found: Design, waves: readonly Wave[], cap: number): Compact | undefined {
  const allowedError = logErrorOn(found, waves) + ROUNDING_LOSS;
  for (let places = FEWEST_PLACES; places <= MOST_PLACES; places++) {
    const exact = compactNear(family, found.norm, found.corner, places);
    const design = compactDesign(exact);
    const isAccurate = places === MOST_PLACES || logErrorOn(design, waves) <= allowedError;
    if (isAccurate && stiffness(design) <= cap) return exact;
  }
  return undefined;
}

/** The tuned closure whose stiffness is at most the cap, or undefined if none is found. */
function tuned({ family, space, range, point }: Start, waves: readonly Wave[], cap: number): Compact | undefined {
  let aim = CAP_MARGIN * cap;
  for (let refits = 0; refits <= MOST_REFITS; refits++) {
    const start = withLowStiffness(space, range, point, aim);
    if (stiffnessAtEnd(designAt(space, start)) >= aim) return undefined;
    const bounds = [...normBounds(space, range), stiffnessBound(space, aim)];
    const found = designAt(space, fitToWaves(space, waves, bounds, start));
    const reached = stiffness(found);
    if (reached < cap) return rounded(family, found, waves, cap);
    aim *= (CAP_MARGIN * cap) / reached;
  }
  return undefined;
}

/** The numbers of rows to try, in order. */
function rowsToTry({ r, boundaryOrder }: CompactPlan, stencils: ClosedStencils): number[] {
  if (typeof r === "number") return [r];
  const fewest = fewestCompactRows(stencils, boundaryOrder);
  const first = Math.min(r === "min" ? fewest : fewest + SPARE_ROWS, LIMITS.compactR);
  const last = Math.min(fewest + SPARE_ROWS + TUNING_ROWS, LIMITS.compactR);
  return tabulate(last - first + 1, (k) => first + k);
}

function noClosure(plan: CompactPlan, rows: readonly number[], least: Start | undefined): NoResultError {
  const widths = rows.length === 1 ? `r = ${rows[0]}` : `r = ${rows[0]} to ${rows.at(-1)}`;
  const searched = `boundary order ${plan.boundaryOrder} with ${widths}`;
  const cure = "ask for a larger r or a lower boundary order";
  if (!least) return new NoResultError(`no closure of ${searched} has a well-conditioned norm; ${cure}`);
  const enough = (Math.ceil(100 * ROOM_TO_TUNE * least.stiffness) / 100).toFixed(2);
  return new NoResultError(
    `maxStiffness: the least stiffness that was found at ${searched} is about ${least.stiffness.toFixed(2)}; allow ${enough}, or ${cure}`,
  );
}

/** The first closure within the cap. If the user gave no cap and none is within the usual one, it is the least stiff. */
function narrowest(plan: CompactPlan, stencils: ClosedStencils, waves: readonly Wave[], progress: Progress): Compact {
  const cap = plan.maxStiffness ?? USUAL_STIFFNESS_RATIO * interiorStiffness(plan.scheme);
  // A closure that only just meets the cap has no freedom left for its error.
  const target = cap / ROOM_TO_TUNE;
  const rows = rowsToTry(plan, stencils);
  let least: Start | undefined;
  for (const r of rows) {
    progress(`searching the closures with r = ${r}`);
    const start = startAt(plan, stencils, r, target);
    if (!start) continue;
    if (!least || start.stiffness < least.stiffness) least = start;
    if (plan.r === "min" && plan.maxStiffness === undefined) break;
    const closure = plan.r === "min" || start.stiffness < target ? tuned(start, waves, cap) : undefined;
    if (closure) return closure;
  }
  const closure = least && tuned(least, waves, plan.maxStiffness ?? Math.max(cap, ROOM_TO_TUNE * least.stiffness));
  if (!closure) throw noClosure(plan, rows, least);
  return closure;
}

export function closeCompact(plan: CompactPlan, progress: Progress): Compact {
  const stencils = closedStencils(plan.scheme, plan.boundaryOrder);
  const waves = wavesInBand(plan.resolution);
  const closure = narrowest(plan, stencils, waves, progress);
  const r = Math.min(closure.norm.rows.length + TUNING_ROWS, LIMITS.compactR);
  if (!plan.tune || plan.r !== "default" || r === closure.norm.rows.length) return closure;

  progress(`searching the closures with r = ${r}`);
  const design = compactDesign(closure);
  const cap = plan.maxStiffness ?? stiffness(design);
  const start = startAt(plan, stencils, r, cap / ROOM_TO_TUNE);
  const wider = start && tuned(start, waves, cap);
  return wider && logErrorOn(compactDesign(wider), waves) < logErrorOn(design, waves) ? wider : closure;
}
