import type { Rational } from "../exact/rational.js";
import { type VerifiedClosure, verified } from "../verify/verified.js";
import { parameterName, parametersOf } from "./family.js";
import { type ClosureRequest, planOf } from "./request.js";
import { type Progress, select, widthsOf } from "./width.js";

/** A derived closure. */
export interface Derivation extends VerifiedClosure {
  /** The values that were chosen for the family's free parameters. */
  readonly freeParameters: Readonly<Record<string, Rational>>;
  /** What the user should know: how the input was read, and where the closure falls short. */
  readonly warnings: readonly string[];
}

export interface ProgressOptions {
  /** Called with a line of text before each long step. */
  readonly onProgress?: Progress;
}

/**
 * Derives an exact closure and verifies it.
 * Throws an InputError for a bad request, and a NoResultError if no such closure exists.
 */
export function derive(request: ClosureRequest, { onProgress = () => {} }: ProgressOptions = {}): Derivation {
  const warnings: string[] = [];
  const warn = (message: string): void => void warnings.push(message);
  const plan = planOf(request, warn);
  const { family, closure, stiffness } = select(plan, widthsOf(plan, onProgress), warn);
  onProgress("verifying");
  const result = verified(closure, stiffness);
  if (result.boundaryOrder < plan.boundaryOrder) throw new Error("the derived closure lacks its boundary order");
  const freeParameters = Object.fromEntries(parametersOf(family, closure).map((value, k) => [parameterName(k), value]));
  return { ...result, freeParameters, warnings };
}
