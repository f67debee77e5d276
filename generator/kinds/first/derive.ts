// The entry to the derivation of a first derivative: from a checked plan to an exact pair D₋, D₊ with its norm.
// A plan with a resolution goes to the search in band/. Any other gets the untuned closure (boundary-rows.ts), and then
// `--tune` if it asks for that. A closure of r rows is also one of more rows, so where the plan forces a width,
// narrower closures are tried too: more rows then never mean more error on waves.
// The width is the number r of boundary rows, and `widths` gives and keeps the untuned closure of each. A plan forces
// it by naming r, or by raising `plan.s`, the fewest rows allowed. The usual closure is the one with nothing forced.

import type { Progress, Warn } from "../../errors.js";
import { LIMITS } from "../../limits.js";
import { movedCells, UNIFORM } from "../../operator/grid.js";
import { atSlope, designOf } from "../../operator/measure/design.js";
import { waveError } from "../../operator/measure/waves.js";
import type { Sloped } from "../../operator/slope.js";
import { reach } from "../../operator/stencil.js";
import type { Plan } from "../../request/plan.js";
import { cures } from "../../request/suggestion.js";
import { fitToBand } from "./band/fit.js";
import { fewestRowsWithLeastWeight, untunedClosure } from "./boundary-rows.js";
import { type Candidate, withRowsUpTo } from "./candidate.js";
import { likelyParameters, MOST_TUNING_ROWS } from "./effort.js";
import { tune } from "./tune.js";
import type { Widths } from "./width.js";

/** Widths stop being tried after so many in a row that gain nothing. */
const FRUITLESS_WIDTHS = 3;

/** A narrower closure must lower the error by more than this fraction, so that round-off decides nothing. */
const LEAST_GAIN = 1e-9;

/** The wavelengths of the wave error, by which the widths are compared. */
const WAVE_ERROR_BAND = "12..48";

/** The arguments of `derivePair`, which its steps share. */
interface Task {
  readonly plan: Plan;
  readonly widths: Widths;
  readonly warn: Warn;
  readonly progress: Progress;
}

function tunedIfAsked({ plan, widths, progress }: Task, untuned: Candidate, extraRows: number): Candidate {
  return plan.tune ? tune(plan, untuned, extraRows, widths, progress) : untuned;
}

/** The fewest rows that the stencil and the grid allow. The plan's s is more if the request has raised it. */
const rowsOfStencil = ({ stencil, grid = UNIFORM }: Plan): number => reach(stencil) + movedCells(grid);

/**
 * A narrower closure may be as stiff as the cap, or as the one that it replaces. A norm that is not diagonal has no
 * limit, unless the user gives a cap.
 */
function stiffnessLimit({ plan, widths }: Task, replaced: Candidate): number {
  const isCapped = plan.normKind === "diagonal" || plan.maxStiffness !== undefined;
  return isCapped ? Math.max(widths.cap, replaced.stiffness) : Number.POSITIVE_INFINITY;
}

/** The wave error, which counts as infinite for a closure that is missing or stiffer than the limit. */
function errorWithin({ slope }: Sloped, limit: number, candidate: Candidate | undefined): number {
  if (!(candidate && candidate.stiffness <= limit)) return Number.POSITIVE_INFINITY;
  return waveError(atSlope(designOf(candidate.closure), slope));
}

function betterOf(plan: Plan, limit: number, current: Candidate, rival: Candidate | undefined): Candidate {
  if (!rival) return current;
  return errorWithin(plan, limit, rival) < (1 - LEAST_GAIN) * errorWithin(plan, limit, current) ? rival : current;
}

/** The closure of least wave error among those with from ≤ r < to. */
function bestOfWidths(task: Task, from: number, to: number, limit: number): Candidate | undefined {
  let best: Candidate | undefined;
  for (let r = from; r < to; r++) {
    if (best && r > best.family.r + FRUITLESS_WIDTHS) break;
    const untuned = task.widths.candidate(r);
    const candidate = untuned && tunedIfAsked(task, untuned, 0);
    if (errorWithin(task.plan, limit, candidate) < errorWithin(task.plan, limit, best)) best = candidate;
  }
  return best;
}

/** The closure of the forced width, or a narrower one that has less wave error. */
function bestUpToWidth(task: Task, forced: Candidate, untunedRows: number): Candidate {
  const { plan, widths, warn } = task;
  const r = forced.family.r;
  const limit = stiffnessLimit(task, forced);
  const unforcedPlan: Plan = { ...plan, s: rowsOfStencil(plan), r: "default" };
  // Below this width every norm has a weight under a tenth of the narrowest cell, so no narrower closure is tried.
  const fewest = fewestRowsWithLeastWeight(unforcedPlan, widths, untunedRows);
  const best = betterOf(plan, limit, forced, bestOfWidths(task, fewest, untunedRows, limit));

  // Tuning may be no stiffer than its start, so the usual closure leaves it more freedom than a wide one does. That
  // start is tried if a narrower closure has already won, or if r is beyond the rows that tuning would add by itself.
  const triesUsualStart = plan.tune && (best !== forced || r > fewest + MOST_TUNING_ROWS);
  if (!triesUsualStart) return best;
  const usual = untunedClosure(unforcedPlan, widths, warn);
  if (usual.family.r >= r) return best;
  return betterOf(plan, limit, best, tunedIfAsked(task, usual, Math.min(MOST_TUNING_ROWS, r - usual.family.r)));
}

/** A band search can use the rows beyond the `useful` ones. It needs a diagonal norm, and has a limit on its size. */
function warnOfIdleRows({ plan, warn }: Task, useful: number): void {
  const idle = `more rows than ${useful} would only add error here, so the further ones are the stencil's own`;
  const canSearch =
    plan.normKind === "diagonal" && likelyParameters(plan, Math.max(plan.s, useful)) <= LIMITS.bandParameters;
  if (!canSearch) {
    warn(idle);
    return;
  }
  const bandSearch = cures({ resolution: WAVE_ERROR_BAND, tune: undefined });
  warn(`${idle}; a resolution puts them to use`, { ...bandSearch, isSure: true });
}

/** The pair that a plan asks for, before `--set` changes any of its parameters. */
export function derivePair(plan: Plan, widths: Widths, warn: Warn, progress: Progress): Candidate {
  if (plan.resolution) return fitToBand(plan, plan.resolution, widths, warn, progress);
  const task = { plan, widths, warn, progress };
  const untuned = untunedClosure(plan, widths, warn);
  const planned = tunedIfAsked(task, untuned, plan.r === "default" ? MOST_TUNING_ROWS : 0);
  const isWidthForced = typeof plan.r === "number" || plan.s !== rowsOfStencil(plan);
  if (!isWidthForced) return planned;

  const best = bestUpToWidth(task, planned, untuned.family.r);
  // The further rows are not wasted if the user sets their parameters, or if an addition needs one.
  const rowsHaveOtherUse = plan.set.size > 0 || plan.spareRow;
  if (best.family.r < planned.family.r && !rowsHaveOtherUse) warnOfIdleRows(task, best.family.r);
  return withRowsUpTo(best, planned.family.r);
}
