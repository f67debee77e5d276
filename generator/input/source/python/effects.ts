// What is lost when an operation is not read. Code of the file may run where no call is written: in an overloaded
// operator, a generator or a callback. An operand that may lead to such code makes the operation a call that is not read.

import { letEscape, orUnknown, rankedLike, spoilEscaped, spoilReached, unknownOfFailure } from "../machine/memory.js";
import { callUnread, scopeChain } from "../machine/scopes.js";
import { unknownBecause } from "../machine/state.js";
import { NotUnderstood, type SourceValue, type UnknownValue } from "../machine/values.js";
import { type PythonRun, pyFresh, pyIsActive } from "./values.js";

/** A call that may change all that it is given. Its result is no input, since the file may well decide it. */
export function pyUnreadCall(
  { machine, scope }: PythonRun,
  routine: string,
  given: readonly SourceValue[],
): UnknownValue {
  return { ...callUnread(machine, scope, routine, { changeable: given }), isInput: false };
}

/** Something that may change all that it is given, and that has failed for this reason. */
export function pyFailedChange({ machine }: PythonRun, given: readonly SourceValue[], error: unknown): UnknownValue {
  if (!(error instanceof NotUnderstood)) throw error;
  const cause = unknownOfFailure(machine, error);
  letEscape(machine, given);
  spoilEscaped(machine, { ...cause, isInput: false });
  return cause;
}

/**
 * An operation that changes nothing by itself. If it is not understood, its result is unknown. That result is new, or
 * else it `shares` memory with the operands.
 */
export function pyHarmless(
  run: PythonRun,
  operands: readonly SourceValue[],
  sharing: "new" | "shares",
  work: () => SourceValue,
): SourceValue {
  const { machine } = run;
  try {
    return work();
  } catch (error) {
    if (operands.some((operand) => pyIsActive(operand))) return pyFailedChange(run, operands, error);
    const rethrow = (): never => {
      throw error;
    };
    return rankedLike(sharing === "new" ? pyFresh(machine, rethrow) : orUnknown(machine, operands, rethrow), operands);
  }
}

/** For code that can reach every variable, as `exec` can. */
export function pyExposeVariables({ machine, scope }: PythonRun, reason: string): UnknownValue {
  const cause = unknownBecause(machine, reason);
  letEscape(
    machine,
    scopeChain(scope).map(({ members }) => members),
  );
  spoilEscaped(machine, cause);
  return cause;
}

/** Writes through a figure, a file or a logger are not followed, so what is stored in one is unknown from then on. */
export function pyKeepInInert({ machine }: PythonRun, value: SourceValue): void {
  spoilReached(machine, [value], unknownBecause(machine, "it is stored in an object whose changes are not read"));
}
