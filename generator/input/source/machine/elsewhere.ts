// The value of a variable for a routine that is read on its own, when other code of the file sets that variable.

import { quoted } from "../../../errors.js";
import { givenValue, namesConstant, namesSize } from "./open.js";
import { type Machine, unknownBecause } from "./state.js";
import { spellingOfSyntax } from "./statements.js";
import type { SourceValue } from "./values.js";

/**
 * `sources` is the syntax of each value that the variable is given. A size or a name like `half` gets no stand-in if the
 * file spells its value. Undefined means that it stays open.
 */
export function valueSetElsewhere<T extends object>(
  machine: Machine,
  name: string,
  sources: readonly T[],
  evaluate: (source: T) => SourceValue,
): SourceValue | undefined {
  const literals = sources.filter((source) => spellingOfSyntax(source).names.size === 0);
  const isSpelt = namesConstant(name) ? sources.length > 0 : namesSize(name) && literals.length > 0;
  if (!isSpelt) return undefined;
  const only = sources.length === 1 && literals.length === 1 ? evaluate(literals[0]) : undefined;
  if (only?.is === "number") return only;
  const reason = `${quoted(name)} is set in another routine, and its value here is not known`;
  return givenValue(machine, name) ?? { ...unknownBecause(machine, reason), openName: name };
}
