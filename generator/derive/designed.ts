// Plans a request for a closure that may ask for a designed stencil. Such a request is derived twice: as it stands, and
// without `design`, which gives the standard stencil on the same offsets. The finished operator with the smaller worst
// error in the band is returned, so a design is never worse there than the standard stencil.

import { type Cures, isForUser, NoResultError, type Warn } from "../errors.js";
import { designOf } from "../operator/measure/design.js";
import { type DesignReport, worstErrorIn } from "../operator/measure/worst.js";
import { readStencilGoal } from "../request/design.js";
import type { Resolution } from "../request/resolution.js";
import { isStandardUnstable } from "../search/stencil/minimax.js";
import { unresolvedWarning } from "../text/design.js";
import { type Derivation, planClosure } from "./closure.js";
import type { PlannedWork } from "./promises.js";
import type { ClosureRequest } from "./request.js";

type Result = Omit<Derivation, "warnings">;
type RunArguments = Parameters<PlannedWork<Result>["run"]>;

/** One of the two requests. Its warnings are held back until it is chosen. */
interface Entrant {
  readonly work?: PlannedWork<Result>;
  readonly refusal?: Error;
  readonly warnings: readonly [message: string, cures?: Cures][];
}

interface Outcome {
  readonly result?: Result;
  readonly refusal?: Error;
  /** Infinite without a result. */
  readonly worstError: number;
}

/** `isRefusal` says which errors only put this request out of the running. */
function entrantFor(
  request: ClosureRequest,
  anyFamily: boolean,
  isRefusal: (error: unknown) => error is Error,
): Entrant {
  const warnings: [string, Cures?][] = [];
  try {
    return { work: planClosure(request, (message, cures) => warnings.push([message, cures]), anyFamily), warnings };
  } catch (error) {
    if (!isRefusal(error)) throw error;
    return { refusal: error, warnings };
  }
}

function finished({ work, refusal }: Entrant, band: Resolution, runArguments: RunArguments): Outcome {
  if (!work) return { refusal, worstError: Number.POSITIVE_INFINITY };
  try {
    const result = work.run(...runArguments);
    return { result, worstError: worstErrorIn(designOf(result), band) };
  } catch (error) {
    if (!isForUser(error)) throw error;
    return { refusal: error, worstError: Number.POSITIVE_INFINITY };
  }
}

const finiteOrUndefined = (error: number): number | undefined => (Number.isFinite(error) ? error : undefined);

/** What the user should know of the choice between the two. */
function noteOnChoice(report: DesignReport, designed: Outcome, standard: Outcome): string | undefined {
  if (designed.refusal)
    return `design: the standard stencil on these offsets is used, since ${designed.refusal.message}`;
  const [ofDesigned, ofStandard] = [designed, standard].map(({ worstError }) => worstError.toExponential(1));
  if (report.stencil === "standard")
    return `design: the standard stencil on these offsets is used, since its worst error in the band is ${ofStandard}, and a designed one has ${ofDesigned}`;
  if (standard.refusal)
    return `design: the result was not compared with the standard stencil on these offsets, for which ${standard.refusal.message}`;
  return undefined;
}

function better(
  designed: Entrant,
  standard: Entrant,
  band: Resolution,
  warn: Warn,
  runArguments: RunArguments,
): Result {
  const ofDesigned = finished(designed, band, runArguments);
  const ofStandard = finished(standard, band, runArguments);
  const isDesignBetter = ofDesigned.worstError < ofStandard.worstError;
  const { result, worstError } = isDesignBetter || !ofStandard.result ? ofDesigned : ofStandard;
  if (!result) throw ofDesigned.refusal;
  const isDesigned = result === ofDesigned.result;
  const design: DesignReport = {
    resolution: band,
    stencil: isDesigned ? "designed" : "standard",
    designedError: finiteOrUndefined(ofDesigned.worstError),
    standardError: finiteOrUndefined(ofStandard.worstError),
  };
  for (const warning of (isDesigned ? designed : standard).warnings) warn(...warning);
  const note = noteOnChoice(design, ofDesigned, ofStandard);
  if (note) warn(note);
  const unresolved = unresolvedWarning(worstError);
  if (unresolved) warn(unresolved);
  return { ...result, design };
}

const isNoResult = (error: unknown): error is NoResultError => error instanceof NoResultError;

/** The same as `planClosure`, which it is unless the request has `design`. */
export function planBestClosure(request: ClosureRequest, warn: Warn, anyFamily: boolean): PlannedWork<Result> {
  const goal = readStencilGoal(request);
  if (!goal) return planClosure(request, warn, anyFamily);
  // Bad input is refused as it is, unless only the standard stencil finds fault with it, as with too few rows.
  const designed = entrantFor(request, anyFamily, isNoResult);
  const isRefusal = designed.work ? isForUser : isNoResult;
  // A stencil that lets waves grow is no rival, whatever its error.
  const standard: Entrant = isStandardUnstable(goal.offsets)
    ? { refusal: new NoResultError("some waves grow"), warnings: [] }
    : entrantFor({ ...request, design: undefined, order: undefined }, anyFamily, isRefusal);
  const work = designed.work ?? standard.work;
  if (!work) throw designed.refusal;
  return {
    ...work,
    seconds: (designed.work?.seconds ?? 0) + (standard.work?.seconds ?? 0),
    run: (...runArguments) => better(designed, standard, goal.resolution, warn, runArguments),
  };
}
