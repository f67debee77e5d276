// The form of a routine of Python or of a library. Its signature lists the arguments that are understood, and no others.

import type { SourceValue } from "../../machine/values.js";
import type { PythonParameter } from "../syntax/tree.js";
import type { PythonRun } from "../values.js";

export interface PythonRoutine {
  /** Whether its result is new, or may share memory with its arguments, or whether it changes them. */
  readonly effect: "new" | "shares" | "changes";
  readonly parameters: readonly PythonParameter[];
  readonly optional: ReadonlySet<string>;
  /** It gets a value for each parameter, which is `PY_OMITTED` for one that is left out. */
  readonly compute: (run: PythonRun, values: readonly SourceValue[]) => SourceValue;
}

export type PythonRoutines = Readonly<Record<string, PythonRoutine>>;

const KINDS = ["either", "rest", "namedRest"] as const;

/** In a signature like "a axis? *rest dtype= **others", `?` marks an option, and `=` one that must be named. */
function routineOf(
  effect: PythonRoutine["effect"],
  signature: string,
  compute: PythonRoutine["compute"],
): PythonRoutine {
  const words = signature.split(" ").filter(Boolean);
  const nameOf = (word: string): string => word.replace(/[*?=]/g, "");
  const parameters = words.map(
    (word): PythonParameter => ({
      name: nameOf(word),
      kind: word.endsWith("=") ? "named" : KINDS[word.lastIndexOf("*") + 1],
    }),
  );
  return { effect, parameters, optional: new Set(words.filter((word) => /[?=]$/.test(word)).map(nameOf)), compute };
}

export const pyMaking = (signature: string, compute: PythonRoutine["compute"]): PythonRoutine =>
  routineOf("new", signature, compute);

export const pySharing = (signature: string, compute: PythonRoutine["compute"]): PythonRoutine =>
  routineOf("shares", signature, compute);

export const pyChanging = (signature: string, compute: PythonRoutine["compute"]): PythonRoutine =>
  routineOf("changes", signature, compute);
