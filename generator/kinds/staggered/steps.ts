// Takes the checked plans of a request for a staggered pair, and gives the steps that derive/standalone.ts runs: the
// derivation, the review of its result, and its errors. A designed stencil has the standard one of its width as a rival.
// Both are closed, and the one with the smaller largest error in the band is taken, so a design never loses.

import { NoResultError, type Progress, unlessRefused, type Warn } from "../../errors.js";
import { equalVectors } from "../../exact/matrix.js";
import type { Resolution } from "../../request/resolution.js";
import { unresolvedWarning } from "../../text/design.js";
import type { StandalonePlan } from "../kind.js";
import { errorsInBand, staggeredClosureAdvice } from "./advice.js";
import { FREQUENCY_ALLOWANCE } from "./bounds.js";
import { easierPair, MOST_FREQUENCY, type StaggeredPlan, staggeredPair } from "./derive.js";
import {
  CELLS_CROSSED,
  driftError,
  floatPoints,
  floatStencil,
  interiorFrequency,
  SHOWN_RESOLUTIONS,
  staggeredDesign,
  staggeredErrors,
  staggeredStiffness,
  waveNumberOn,
} from "./measure.js";
import { MOST_STRETCH } from "./moving-points.js";
import type { Staggered, StaggeredMeasures } from "./pair.js";
import { isFittedStencil } from "./stencil.js";

export interface StaggeredPlans {
  readonly plan: StaggeredPlan;
  /** The band, if the stencil of `plan` is designed for one. */
  readonly designedFor?: Resolution;
  /** For a designed stencil, the same request with the standard one. */
  readonly rival?: StaggeredPlan;
  /** The user's bound on h times the highest frequency. */
  readonly maxStiffness?: number;
}

/** A rule of thumb: a search with 24 boundary rows takes 20 seconds, and the time grows as their fourth power. */
const TIMED_SEARCH = { rows: 24, seconds: 20 };
/** A tuned search takes so many times as long, until its steps are cut. */
const TUNED_SEARCH = { factor: 4, mostSeconds: 25 };

function likelySeconds({ r, stencil, boundaryOrder, tuning }: StaggeredPlan): number {
  // Unless r is given, this is a guess at what derive.ts will choose.
  const rows = typeof r === "number" ? r : Math.max(stencil.length + 4, 3 * boundaryOrder);
  const seconds = TIMED_SEARCH.seconds * (rows / TIMED_SEARCH.rows) ** 4;
  return tuning ? Math.min(TUNED_SEARCH.factor * seconds, TUNED_SEARCH.mostSeconds) : seconds;
}

function checkedPair(plan: StaggeredPlan, maxStiffness: number | undefined, progress: Progress): Staggered {
  const pair = staggeredPair(plan, progress);
  if ([...pair.nodeNorm, ...pair.centreNorm].some((weight) => weight.lte(0)))
    throw new NoResultError("no staggered pair with positive weights was found", easierPair(plan));
  const stiffness = maxStiffness === undefined ? 0 : staggeredStiffness(staggeredDesign(pair));
  if (maxStiffness !== undefined && stiffness > maxStiffness)
    throw new NoResultError(
      `maxStiffness: no staggered pair within ${maxStiffness} was found; the search ended at ${stiffness.toFixed(3)}`,
      easierPair(plan),
    );
  return pair;
}

/** The largest whole error in the band, of the closure and the stencil together. */
function largestError(pair: Staggered, band: Resolution): number {
  const squares = errorsInBand(pair, band).map(({ closure, stencil }) => closure * closure + stencil * stencil);
  return Math.sqrt(Math.max(...squares));
}

/** No closure of a standard stencil has less error than the stencil's own on the shortest wave, on the widest cells. */
function leastPossibleError(standard: StaggeredPlan, [shortest]: Resolution): number {
  const kappa = waveNumberOn(floatPoints(standard), shortest);
  const stretch = standard.tuning?.freeGrid ? 1 + (2 * MOST_STRETCH) / CELLS_CROSSED : 1;
  return driftError(floatStencil(standard), kappa / stretch);
}

function bestPair({ plan, rival, maxStiffness }: StaggeredPlans, progress: Progress): Staggered {
  const closed = (which: StaggeredPlan): Staggered => checkedPair(which, maxStiffness, progress);
  if (!rival?.resolution) return closed(plan);
  const designed = unlessRefused(() => closed(plan), NoResultError);
  if (!designed) return closed(rival);
  const error = largestError(designed, rival.resolution);
  if (error <= leastPossibleError(rival, rival.resolution)) return designed;
  progress("closing the standard stencil, to compare");
  const standard = unlessRefused(() => closed(rival), NoResultError);
  return standard && largestError(standard, rival.resolution) < error ? standard : designed;
}

/** The plan that a pair came from. */
const planOf = ({ plan, rival }: StaggeredPlans, pair: Staggered): StaggeredPlan =>
  rival && equalVectors(pair.stencil, rival.stencil) ? rival : plan;

/** The highest frequency, over the stencil's own, above which the user is warned. */
function toleratedRatio(plan: StaggeredPlan): number {
  if (!plan.tuning) return MOST_FREQUENCY;
  const aimed = plan.tuning.highest / interiorFrequency(floatStencil(plan).stencil);
  return (aimed * MOST_FREQUENCY) / FREQUENCY_ALLOWANCE;
}

/** The advice is that for the request as it was made, even if the rival of a design has won. */
const adviceOn = ({ plan }: StaggeredPlans, pair: Staggered): string | undefined => staggeredClosureAdvice(plan, pair);

function review(plans: StaggeredPlans, pair: Staggered & StaggeredMeasures, warn: Warn): void {
  const plan = planOf(plans, pair);
  if (plan === plans.rival)
    warn(
      "the standard stencil is kept, since no designed one was found that has less error in this band once both are closed",
    );
  if (pair.frequencyRatio > toleratedRatio(plan))
    warn(
      `the highest frequency is ${pair.frequencyRatio.toFixed(2)} times the stencil's own, which cuts the time step`,
      easierPair(plan),
    );
  // Whoever brings a fitted stencil has come for its accuracy.
  const advice = isFittedStencil(plans.plan.stencil) ? adviceOn(plans, pair) : undefined;
  if (advice) warn(advice);
  const unresolved = plans.designedFor && unresolvedWarning(largestError(pair, plans.designedFor));
  if (unresolved) warn(unresolved);
}

export function staggeredSteps(plans: StaggeredPlans): StandalonePlan<Staggered, StaggeredMeasures> {
  const { plan, rival } = plans;
  const bandEnds = plan.tuning?.band ?? plan.resolution ?? [];
  const resolutions = [...new Set([...SHOWN_RESOLUTIONS, ...bandEnds])].sort((a, b) => a - b);
  return {
    seconds: likelySeconds(plan) + (rival ? likelySeconds(rival) : 0),
    derive: (progress) => bestPair(plans, progress),
    orders: { boundaryOrder: plan.boundaryOrder },
    review: (pair, warn) => review(plans, pair, warn),
    waveErrors: (pair) => staggeredErrors(pair, resolutions),
    advice: (pair) => adviceOn(plans, pair),
  };
}
