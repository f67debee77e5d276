// Takes a request for a closure, and gives it derived and verified. The pair of first derivatives is derived first, and
// then each addition that is asked for, on the norm and the grid of that pair.

import { InputError, type Progress, type Warn } from "../errors.js";
import type { OptionSpecs, RequestOf } from "../input/option.js";
import { closureWithSlope, slopeMisfit } from "../kinds/closure.js";
import { type AdditionKey, ALL_ADDITIONS, ALL_STANDALONES, KINDS, type PairReport } from "../kinds/index.js";
import type { AdditionPlan } from "../kinds/kind.js";
import type { DesignReport } from "../operator/measure/worst.js";
import type { Plan } from "../request/plan.js";
import { cures, type PlanChange } from "../request/suggestion.js";
import { type VerifiedClosure, verified } from "../verify/verified.js";
import { checkOrders, lowerOrders, type PlannedWork } from "./promises.js";
import { type ClosureRequest, checkKeys } from "./request.js";

/** A derived closure. */
export interface Derivation extends VerifiedClosure, PairReport {
  /** What the user should know: how the input was read, and where the closure falls short. */
  readonly warnings: readonly string[];
  /** How the stencil was chosen, if the request asked for a design. */
  readonly design?: DesignReport;
}

interface PlannedAddition extends AdditionPlan<object> {
  readonly key: AdditionKey;
}

interface PlannedClosure {
  readonly plan: Plan;
  readonly additions: readonly PlannedAddition[];
}

/** Throws if a request for a closure has an option that only a standalone kind takes. */
function refuseStandaloneOptions(request: ClosureRequest): void {
  for (const [, { options, noun }] of ALL_STANDALONES) {
    const stray = Object.entries(request).find(([key, value]) => key in options && value !== undefined);
    if (stray) throw new InputError(`${stray[0]}: goes only with a ${noun}`, cures({ [stray[0]]: undefined }));
  }
}

/** The additions that are asked for, and the plan for the pair as they need it. */
function planAdditions(request: ClosureRequest, asked: Plan, warn: Warn): PlannedClosure {
  let plan = asked;
  const additions: PlannedAddition[] = [];
  for (const [key, kind] of ALL_ADDITIONS) {
    const addition = kind.plan(request as RequestOf<OptionSpecs>, plan, warn);
    if (!addition) continue;
    if (plan.slope && !kind.mapWithNorm)
      throw new InputError(`${key}: ${slopeMisfit(kind)}`, cures({ [key]: undefined }));
    additions.push({ key, ...addition });
    plan = addition.pairPlan ?? plan;
  }
  return { plan, additions };
}

/** A rule of thumb for expanding a family in a proof. It has a ceiling, since a long family is not expanded. */
const proofSeconds = ({ boundaryOrder }: Plan): number => Math.min(15, (boundaryOrder / 4) ** 3);

/** Derives and verifies the closure of a plan. */
function deriveClosure(
  { plan, additions }: PlannedClosure,
  warn: Warn,
  onProgress: Progress,
  anyFamily: boolean,
  planChange: PlanChange,
): Omit<Derivation, "warnings"> {
  const derived = KINDS.first.derive(plan, warn, onProgress);
  let pair = derived.pair;
  for (const addition of additions) pair = addition.adapt?.(pair, onProgress) ?? pair;
  const added = Object.fromEntries(additions.map((addition) => [addition.key, addition.derive(pair)]));

  onProgress("verifying");
  // The stiffness that the search measured can be reused only if no addition has changed the pair.
  const closure = verified(
    closureWithSlope({ ...pair, ...added }, plan.slope),
    pair === derived.pair ? derived.stiffness : undefined,
  );
  checkOrders(closure, { boundaryOrder: plan.boundaryOrder });
  for (const addition of additions) {
    const found = closure[addition.key] ?? {};
    checkOrders(found, addition.orders);
    addition.review?.(found, pair, warn);
  }
  return { ...closure, ...derived.review(closure, anyFamily, planChange) };
}

/**
 * Checks a request for a closure. With `anyFamily`, which a proof needs, the result has the general solution even if the
 * request does not ask for it, unless it is too long.
 */
export function planClosure(
  request: ClosureRequest,
  warn: Warn,
  anyFamily: boolean,
): PlannedWork<Omit<Derivation, "warnings">> {
  checkKeys(request);
  refuseStandaloneOptions(request);
  const { plan, additions } = planAdditions(request, KINDS.first.plan(request, warn), warn);
  KINDS.first.checkEffort(plan);
  const pairSeconds = KINDS.first.likelySeconds(plan) + (anyFamily ? proofSeconds(plan) : 0);
  return {
    seconds: additions.reduce((total, { seconds = 0 }) => total + seconds, pairSeconds),
    shortcuts: lowerOrders(plan.boundaryOrder),
    run: (onProgress, planChange) => deriveClosure({ plan, additions }, warn, onProgress, anyFamily, planChange),
  };
}
