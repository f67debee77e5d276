// The pair of first derivatives D₋ and D₊ with its norm H, as the registry of kinds has it: `FIRST` gathers what the
// other stages need, from the files of this folder. Every closure begins with a pair, and the additions stand on its
// norm and grid. This file also reviews a pair once it is verified.

import type { Progress, Warn } from "../../errors.js";
import { toDouble } from "../../exact/double.js";
import type { Rational } from "../../exact/rational.js";
import type { ErrorAt } from "../../operator/measure/dispersion.js";
import { consistentPair, type Pair } from "../../operator/pair.js";
import { PAIR_OPTIONS } from "../../request/options.js";
import type { Plan } from "../../request/plan.js";
import type { PlanChange } from "../../request/suggestion.js";
import { memberWithValues, parameterName, parametersOf } from "../../search/family/family.js";
import { adviceFor, isOptimised, shownErrors } from "./advice.js";
import { derivePair } from "./derive.js";
import { checkEffort, likelySeconds } from "./effort.js";
import { cornerForms, fitsTermLimit, type GeneralSolution, generalSolution } from "./general-solution.js";
import { PAIR_LETTERS, pairConditions, pairLaws, rowLaws, stencilLaw } from "./laws.js";
import { planOf } from "./plan.js";
import { highestBoundaryOrder } from "./refute.js";
import { type MeasuredPair, reviewStiffness, warnOfShortfalls } from "./shortfalls.js";
import { isTightForFreeGrid } from "./stiffness-cap.js";
import { widthsOf } from "./width.js";

/** What a derivation tells beside the closure itself. */
export interface PairReport {
  /** The values that were chosen for the family's free parameters. */
  readonly freeParameters: Readonly<Record<string, Rational>>;
  /** The general solution, if it was asked for. */
  readonly family?: GeneralSolution;
  /** The error at several resolutions, beside the stencil's own. */
  readonly waveErrors: readonly ErrorAt[];
  /** What would lower that error, if the closure is what limits it. For an optimised stencil it is a warning too. */
  readonly advice?: string;
}

export interface DerivedPair {
  /** It is consistent. The plan's slope is put in once the additions have been derived on it. */
  readonly pair: Pair;
  /** The stiffness of `pair` with that slope, if the search has measured it. */
  readonly stiffness?: number;
  /**
   * Compares the verified pair with the plan. It throws if the pair passes a cap that the user gave, and warns of
   * lesser shortfalls. With `anyFamily`, the report has the general solution even if the request did not ask for it,
   * unless it is too long. `planChange` fits its advice to the request.
   */
  review(pair: MeasuredPair, anyFamily: boolean, planChange: PlanChange): PairReport;
}

/** Derives the pair, and gives it with the review that the caller runs after verifying it. */
function derive(plan: Plan, warn: Warn, progress: Progress): DerivedPair {
  // The searches close the consistent stencil, and the slope multiplies the stiffness of what they find.
  const slope = plan.slope ? toDouble(plan.slope) : 1;
  const searched = { ...plan, maxStiffness: plan.maxStiffness && plan.maxStiffness / slope };
  const widths = widthsOf(searched, progress);
  const { family, closure: chosen, stiffness } = derivePair(searched, widths, warn, progress);
  const review = (pair: MeasuredPair, anyFamily: boolean, planChange: PlanChange): PairReport => {
    reviewStiffness(plan, pair.stiffness, plan.maxStiffness ?? slope * widths.cap, warn);
    warnOfShortfalls(plan, pair, warn);
    const waveErrors = shownErrors(pair, plan.resolution);
    const advice = adviceFor({ plan, planChange, hasTightCap: isTightForFreeGrid(plan) }, waveErrors);
    if (advice?.hasRemedy && isOptimised(plan.stencil)) warn(advice.text);
    const wantsFamily = plan.family || (anyFamily && fitsTermLimit(family));
    return {
      freeParameters: Object.fromEntries(
        parametersOf(family, consistentPair(pair)).map((value, k) => [parameterName(k), value]),
      ),
      family: wantsFamily ? generalSolution(family, parametersOf(family, chosen), plan.slope) : undefined,
      waveErrors,
      advice: advice?.text,
    };
  };
  // `--set` replaces some of the chosen parameters, so the stiffness that the search measured does not apply.
  if (plan.set.size > 0) return { pair: memberWithValues(family, chosen, plan.set), review };
  return { pair: chosen, stiffness: slope * stiffness, review };
}

export const FIRST = {
  options: PAIR_OPTIONS,
  plan: planOf,
  checkEffort,
  likelySeconds,
  derive,
  conditions: pairConditions,
  // A table may give the pair weighted by H, or leave D₊ out, and a family has parameters. So the audit and the proof
  // make edges of their own, and lower the laws on those.
  laws: pairLaws,
  stencilLaw,
  rowLaws,
  letters: PAIR_LETTERS,
  // A repair looks for the nearest member of a family.
  cornerForms,
  highestBoundaryOrder,
} as const;
