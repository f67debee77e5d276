// Takes the plan for a compact scheme, and gives its exact closure. It chooses the stencils of H and Q, and tries one
// number r of boundary rows after another, until a closure keeps the bound on its stiffness.

import { NoResultError, type Progress } from "../../errors.js";
import { tabulate } from "../../exact/matrix.js";
import { LIMITS } from "../../limits.js";
import { stiffness } from "../../operator/measure/stiffness.js";
import type { Resolution } from "../../request/resolution.js";
import { cures } from "../../request/suggestion.js";
import type { CompactShape } from "./family.js";
import { logErrorOn } from "./fit.js";
import { compactDesign } from "./measure.js";
import type { Compact, CompactStencils } from "./operator.js";
import { fewestCompactRows, interiorStiffness } from "./stencils.js";
import { type TuningStart, tunedCompact, tuningStart } from "./tune.js";
import { stencilsForWaves, type TunedWave, wavesInBand } from "./waves.js";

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

/** What a plan leads to before any search: the shape of its closures but for r, and the waves that they are tuned for. */
interface Setting extends Omit<CompactShape, "r"> {
  readonly waves: readonly TunedWave[];
}

// These numbers are chosen, and follow from no formula.
/** The usual bound on the stiffness is the larger of so many times that of the interior, and so many times τ + 1. */
const STIFFNESS_RATIO = 2;
const STIFFNESS_PER_DEGREE = 2 / 3;
/** A closure that only just meets a cap has no freedom left for its error. So a cap is this many times the least. */
const ROOM_TO_TUNE = 1.1;
/** The default r has so many rows beyond the fewest. So many more are tried if it must be, or for `tune`. */
const SPARE_ROWS = 2;
const FURTHER_ROWS = 4;
/** The time of a search grows as the fifth power of r, so no further rows are taken unasked beyond this many. */
const MOST_UNASKED_ROWS = 14;

/** The bound on the stiffness if the request has none. */
export const usualStiffness = ({ scheme, boundaryOrder }: CompactPlan): number =>
  Math.max(STIFFNESS_RATIO * interiorStiffness(scheme), STIFFNESS_PER_DEGREE * (boundaryOrder + 1));

function settingOf({ scheme, boundaryOrder, resolution, r }: CompactPlan): Setting {
  const waves = wavesInBand(scheme, resolution);
  const mostRows = typeof r === "number" ? r : MOST_UNASKED_ROWS - SPARE_ROWS;
  // Wider stencils need more rows, so they are not taken for the fewest.
  const stencils = stencilsForWaves(scheme, boundaryOrder, waves, r === "min" ? 0 : mostRows);
  return { scheme, boundaryOrder, stencils, waves };
}

const widestUnasked = (r: number): number => Math.max(r, Math.min(r + FURTHER_ROWS, MOST_UNASKED_ROWS));

/** The numbers of rows to try, in order. */
function rowsToTry({ r }: CompactPlan, { stencils, boundaryOrder }: Setting): number[] {
  if (typeof r === "number") return [r];
  const fewest = fewestCompactRows(stencils, boundaryOrder);
  const usual = Math.min(fewest + SPARE_ROWS, LIMITS.compactR);
  const first = r === "min" ? fewest : usual;
  return tabulate(widestUnasked(usual) - first + 1, (k) => first + k);
}

/** The number of boundary rows that the plan would have first if it left r open. */
export function usualCompactRows(plan: CompactPlan): number {
  const open: CompactPlan = { ...plan, r: "default" };
  return rowsToTry(open, settingOf(open))[0];
}

/** A rule of thumb: a search with 16 boundary rows takes 35 seconds. */
export function likelyCompactSeconds(plan: CompactPlan): number {
  const [first] = rowsToTry(plan, settingOf(plan));
  const rows = plan.tune && plan.r === "default" ? widestUnasked(first) : first;
  const share = rows / 16;
  return 35 * share * share * share * share * share;
}

function noClosure(plan: CompactPlan, rows: readonly number[], least: TuningStart | undefined): NoResultError {
  const widths = rows.length === 1 ? `r = ${rows[0]}` : `r = ${rows[0]} to ${rows.at(-1)}`;
  const searched = `boundary order ${plan.boundaryOrder} with ${widths}`;
  const { maxStiffness } = plan;
  const isTooStiff = least !== undefined && maxStiffness !== undefined;
  const lowerOrder = { boundaryOrder: Math.max(1, plan.boundaryOrder - 2) };
  const enough = isTooStiff ? (ROOM_TO_TUNE * Math.max(least.stiffness, maxStiffness)).toFixed(2) : undefined;
  const message = isTooStiff
    ? `maxStiffness: no closure of ${searched} was found within it; the least stiffness there is about ${least.stiffness.toFixed(2)}`
    : `no closure of ${searched} was found that has a well-conditioned norm`;
  return new NoResultError(message, cures(isTooStiff ? { maxStiffness: enough } : { r: undefined }, lowerOrder));
}

/** The first closure within the cap. If the user gave no cap and none is within the usual one, it is the least stiff. */
function narrowest(plan: CompactPlan, setting: Setting, progress: Progress): Compact {
  const cap = plan.maxStiffness ?? usualStiffness(plan);
  const target = cap / ROOM_TO_TUNE;
  const rows = rowsToTry(plan, setting);
  let least: TuningStart | undefined;
  for (const r of rows) {
    progress(`searching the closures with r = ${r}`);
    const start = tuningStart({ ...setting, r }, target);
    if (!start) continue;
    if (!least || start.stiffness < least.stiffness) least = start;
    if (plan.r === "min" && plan.maxStiffness === undefined) break;
    const closure = plan.r === "min" || start.stiffness < target ? tunedCompact(start, setting.waves, cap) : undefined;
    if (closure) return closure;
  }
  const lastCap = plan.maxStiffness ?? Math.max(cap, ROOM_TO_TUNE * (least?.stiffness ?? 0));
  const closure = least && tunedCompact(least, setting.waves, lastCap);
  if (!closure) throw noClosure(plan, rows, least);
  return closure;
}

export function closeCompact(plan: CompactPlan, progress: Progress): Compact {
  const setting = settingOf(plan);
  const closure = narrowest(plan, setting, progress);
  const r = widestUnasked(closure.norm.rows.length);
  if (!plan.tune || plan.r !== "default" || r === closure.norm.rows.length) return closure;

  progress(`searching the closures with r = ${r}`);
  const design = compactDesign(closure);
  const cap = plan.maxStiffness ?? stiffness(design);
  const start = tuningStart({ ...setting, r }, cap / ROOM_TO_TUNE);
  const wider = start && tunedCompact(start, setting.waves, cap);
  const isBetter = wider && logErrorOn(compactDesign(wider), setting.waves) < logErrorOn(design, setting.waves);
  return isBetter ? wider : closure;
}
