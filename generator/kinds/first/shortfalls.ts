// Compares a verified pair with its plan, and words what it falls short of: the bound on its stiffness, the least
// weight of its norm, and dissipation. Each message comes with the changes to the request that may mend that.

import { type Change, NoResultError, type Warn } from "../../errors.js";
import { briefly } from "../../exact/double.js";
import { consistentPair, type Pair } from "../../operator/pair.js";
import { dissipationBand, symbolSign } from "../../operator/symbol.js";
import type { Plan } from "../../request/plan.js";
import { cures } from "../../request/suggestion.js";
import { hasLeastWeight, leastWeight } from "../../search/family/weights.js";

/** A pair with what verification found of it. */
export interface MeasuredPair extends Pair {
  readonly stiffness: number;
  readonly boundaryOrder: number;
  readonly dissipative: boolean;
}

/** A suggested bound on the stiffness is so many times one that was reached, since a search depends on its bound. */
const BOUND_MARGIN = 1.02;

/** The changes that hand back to the derivation what the user has fixed: the parameters, the rows, or both. */
function freerChoices({ set, r }: Plan): Change[] {
  if (set.size === 0 && r === "default") return [];
  return [{ set: undefined }, { r: undefined }, { set: undefined, r: undefined }];
}

function warnOfShortfall(plan: Plan, shortfall: string, warn: Warn): void {
  const choices = freerChoices(plan);
  if (choices.length === 0) warn(`${shortfall}; this is the best that was found`);
  else warn(shortfall, cures(...choices));
}

/** A cap that the user gave is a promise, so passing it throws. The default cap is only an aim, so passing it warns. */
export function reviewStiffness(plan: Plan, stiffness: number, cap: number, warn: Warn): void {
  if (!(stiffness > cap)) return;
  const found = `the stiffness is ${stiffness.toPrecision(4)}`;
  const excess = `${found}, above ${Number(cap.toPrecision(4))}`;
  if (plan.maxStiffness !== undefined) {
    const choices = freerChoices(plan);
    const reached = Math.ceil(100 * BOUND_MARGIN * stiffness) / 100;
    throw new NoResultError(
      choices.length === 0 ? `${excess}; this is the best that was found` : excess,
      cures(...choices, { maxStiffness: reached }, { maxStiffness: undefined }),
    );
  }
  if (plan.normKind === "diagonal") warnOfShortfall(plan, excess, warn);
  else warn(`${found}, the price of this block norm's accuracy; a maximum stiffness trades one for the other`);
}

export function warnOfShortfalls(plan: Plan, pair: MeasuredPair, warn: Warn): void {
  const convergence = plan.slope ? "" : "; the scheme still converges at order 1";
  if (pair.boundaryOrder === 0)
    warn(`at boundary order 0 a boundary row is no derivative, and may be zero${convergence}`);
  if (!hasLeastWeight(consistentPair(pair)))
    warnOfShortfall(plan, `a weight of the norm is below ${briefly(leastWeight(pair.grid))}`, warn);
  // A positive sign says that the stencil damps. Only then can a pair be expected to be dissipative.
  if (!pair.dissipative && symbolSign(dissipationBand(plan.stencil)) > 0)
    warnOfShortfall(plan, "the pair is not dissipative", warn);
}
