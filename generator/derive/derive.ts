import { NoResultError, type Progress, type Warn } from "../errors.js";
import type { Rational } from "../exact/rational.js";
import { hasLeastWeight } from "../kinds/first/choose.js";
import { parameterName, parametersOf, withValues } from "../kinds/first/family.js";
import { type GeneralSolution, generalSolution } from "../kinds/first/general.js";
import { type ClosureRequest, type Plan, planOf } from "../kinds/first/plan.js";
import { tune } from "../kinds/first/tune.js";
import { select, widthsOf } from "../kinds/first/width.js";
import { deriveSecond } from "../kinds/second/narrow.js";
import { dissipationBand, symbolSign } from "../operator/symbol.js";
import { type VerifiedClosure, verified } from "../verify/verified.js";

/** A derived closure. */
export interface Derivation extends VerifiedClosure {
  /** The values that were chosen for the family's free parameters. */
  readonly freeParameters: Readonly<Record<string, Rational>>;
  /** The general solution, if it was asked for. */
  readonly family?: GeneralSolution;
  /** What the user should know: how the input was read, and where the closure falls short. */
  readonly warnings: readonly string[];
}

export interface ProgressOptions {
  /** Called with a line of text before each long step. */
  readonly onProgress?: Progress;
}

/** Holds the closure to the plan: a promise that is broken throws, and an aim that is missed warns. */
function judge(plan: Plan, closure: VerifiedClosure, cap: number, warn: Warn): void {
  const { stiffness, boundaryOrder, second } = closure;
  if (Math.min(boundaryOrder, second?.boundaryOrder ?? boundaryOrder) < plan.boundaryOrder)
    throw new Error("the derived closure lacks its boundary order");
  const cure =
    plan.set.size > 0
      ? "set other values"
      : plan.r === "default"
        ? "this is the best that was found"
        : "leave out r for a wider closure";
  const stiff = `the stiffness is ${stiffness.toPrecision(4)}, above ${Number(cap.toPrecision(4))}; ${cure}`;
  if (stiffness > cap && plan.maxStiffness !== undefined) throw new NoResultError(stiff);
  if (stiffness > cap && plan.normKind === "diagonal") warn(stiff);
  else if (stiffness > cap)
    warn(
      `the stiffness is ${stiffness.toPrecision(4)}, the price of this block norm's accuracy; a maximum stiffness trades one for the other`,
    );
  if (boundaryOrder === 0)
    warn("at boundary order 0 a boundary row is no derivative, and may be zero; the scheme still converges at order 1");
  if (!hasLeastWeight(closure.norm)) warn(`a weight of the norm is below 1/10; ${cure}`);
  if (!closure.dissipative && symbolSign(dissipationBand(plan.stencil)) > 0)
    warn(`the pair is not dissipative; ${cure}`);
}

/**
 * Derives an exact closure and verifies it.
 * Throws an InputError for a bad request, and a NoResultError if no such closure exists.
 */
export function derive(request: ClosureRequest, { onProgress = () => {} }: ProgressOptions = {}): Derivation {
  const warnings: string[] = [];
  const warn = (message: string): void => void warnings.push(message);
  const plan = planOf(request, warn);
  const widths = widthsOf(plan, onProgress);
  const usual = select(plan, widths, warn);
  const { family, closure: chosen, stiffness } = plan.tune ? tune(plan, usual, widths, onProgress) : usual;
  const closure = plan.set.size > 0 ? withValues(family, chosen, plan.set) : chosen;
  const second = plan.second ? deriveSecond(closure) : undefined;
  onProgress("verifying");
  const result = verified({ ...closure, second }, closure === chosen ? stiffness : undefined);
  judge(plan, result, widths.cap, warn);
  return {
    ...result,
    freeParameters: Object.fromEntries(parametersOf(family, closure).map((value, k) => [parameterName(k), value])),
    family: plan.family ? generalSolution(family, parametersOf(family, chosen)) : undefined,
    warnings,
  };
}
