// What the parser of a language gives the machine.

import type { VariableScope } from "./scopes.js";
import type { Conventions, Machine } from "./state.js";
import type { SourceValue } from "./values.js";

/** A place where reading starts. */
export interface ProgramEntry {
  /** The name by which the code calls it. The top level has none. */
  readonly name?: string;
  readonly line: number;
  /** Its body, as `executeStatements` gets it. */
  readonly syntax: object;
  /**
   * The top level works in the scope of the file. A routine makes a scope of its own, with open arguments, and works
   * through `callRoutine`. What it gives is found under its name.
   */
  readonly run: (machine: Machine, file: VariableScope) => SourceValue | undefined;
}

export interface ParsedProgram {
  readonly conventions: Conventions;
  readonly top: ProgramEntry;
  readonly routines: readonly ProgramEntry[];
  /** Whether routines cannot see the variables of the top level, which is then not worked through for them. */
  readonly hidesTop?: boolean;
}
