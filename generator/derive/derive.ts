// The entry to derivation. It takes a request, and gives a verified closure, or the verified operators of a kind that
// stands alone if the request asks for one.

import { isForUser, type Progress, type Warn } from "../errors.js";
import type { PlanChange } from "../request/suggestion.js";
import type { Derivation } from "./closure.js";
import { curedRefusal, curedWarning, type Notice, plannedChange } from "./cures.js";
import { planBestClosure } from "./designed.js";
import { announce, type PlannedWork } from "./promises.js";
import { type ClosureRequest, checkKeys } from "./request.js";
import {
  type CompactDerivation,
  type CompactRequest,
  planStandalone,
  type StaggeredDerivation,
  type StaggeredRequest,
  type StandaloneDerivation,
  standaloneAskedFor,
} from "./standalone.js";

export type { Derivation };

export interface ProgressOptions {
  /** Called with a line of text before each long step. */
  readonly onProgress?: Progress;
}

/**
 * Derives an exact closure and verifies it.
 * Throws an InputError for a bad request, and a NoResultError if no such closure exists.
 */
export function derive(request: CompactRequest, options?: ProgressOptions): CompactDerivation;
export function derive(request: StaggeredRequest, options?: ProgressOptions): StaggeredDerivation;
export function derive(request: ClosureRequest, options?: ProgressOptions): Derivation;
export function derive(request: ClosureRequest, options?: ProgressOptions): Derivation | StandaloneDerivation {
  return deriveEither(request, options);
}

function planEither(request: ClosureRequest, warn: Warn): PlannedWork<object> {
  checkKeys(request);
  const standalone = standaloneAskedFor(request);
  return standalone ? planStandalone(standalone, request, warn) : planBestClosure(request, warn, false);
}

/** Does the work that `plan` gives. Its errors and its warnings end with a cure, where they have one that works. */
function carriedOut<Result>(
  request: ClosureRequest,
  plan: (warn: Warn) => PlannedWork<Result>,
  { onProgress = () => {} }: ProgressOptions,
): Result & { readonly warnings: readonly string[] } {
  const warnings: Notice[] = [];
  try {
    const work = plan((message, cures) => warnings.push({ message, cures }));
    const planChange: PlanChange = (change) => plannedChange(planEither, request, change);
    announce(work, planChange, onProgress);
    const result = work.run(onProgress, planChange);
    return { ...result, warnings: warnings.map((warning) => curedWarning(planEither, request, warning)) };
  } catch (error) {
    if (isForUser(error)) error.message = curedRefusal(planEither, request, error);
    throw error;
  }
}

/** The same as `derive`, for a request whose type does not show which of them it gives. */
export function deriveEither(
  request: ClosureRequest,
  options: ProgressOptions = {},
): Derivation | StandaloneDerivation {
  checkKeys(request);
  const standalone = standaloneAskedFor(request);
  if (standalone) return carriedOut(request, (warn) => planStandalone(standalone, request, warn), options);
  return carriedOut(request, (warn) => planBestClosure(request, warn, false), options);
}

/** A closure with its general solution, which a proof needs, unless that is too long. */
export function deriveWithFamily(request: ClosureRequest, options: ProgressOptions): Derivation {
  return carriedOut(request, (warn) => planBestClosure(request, warn, true), options);
}
