// A driver is a small program in the user's language, for an operator that is only applied, or whose code cannot be
// read. The user fills in one line, a call of their routine. The program calls that on each unit vector, checks that it
// is linear, and prints the matrix for the audit. The programs are in templates/audit/.

import cMatrix from "../../templates/audit/matrix.c?raw";
import fortranMatrix from "../../templates/audit/matrix.f90?raw";
import juliaMatrix from "../../templates/audit/matrix.jl?raw";
import matlabMatrix from "../../templates/audit/matrix.m?raw";
import pythonMatrix from "../../templates/audit/matrix.py?raw";
import rustMatrix from "../../templates/audit/matrix.rs?raw";
import cTerms from "../../templates/audit/terms.c?raw";
import fortranTerms from "../../templates/audit/terms.f90?raw";
import juliaTerms from "../../templates/audit/terms.jl?raw";
import matlabTerms from "../../templates/audit/terms.m?raw";
import pythonTerms from "../../templates/audit/terms.py?raw";
import rustTerms from "../../templates/audit/terms.rs?raw";
import { InputError, quoted } from "../errors.js";
import { PROGRAMMING_LANGUAGES, type ProgrammingLanguage } from "../input/source/dialects.js";

export interface DriverOptions {
  /** Whether the routine is D₂(b), which takes a coefficient b too. The program then prints lines "i j k value". */
  readonly variable?: boolean;
}

const PROGRAMS: Readonly<Record<ProgrammingLanguage, { readonly matrix: string; readonly terms: string }>> = {
  c: { matrix: cMatrix, terms: cTerms },
  fortran: { matrix: fortranMatrix, terms: fortranTerms },
  julia: { matrix: juliaMatrix, terms: juliaTerms },
  matlab: { matrix: matlabMatrix, terms: matlabTerms },
  python: { matrix: pythonMatrix, terms: pythonTerms },
  rust: { matrix: rustMatrix, terms: rustTerms },
};

/** The other languages that these programs are valid in. */
const ALSO_VALID: ReadonlyMap<string, ProgrammingLanguage> = new Map([
  ["c++", "c"],
  ["cpp", "c"],
  ["octave", "matlab"],
]);

/** The text of the driver in a language: c, c++, fortran, matlab, octave, python, julia or rust. */
export function auditDriver(language: string, { variable = false }: DriverOptions = {}): string {
  const name = String(language).toLowerCase();
  const known = ALSO_VALID.get(name) ?? PROGRAMMING_LANGUAGES.find((candidate) => candidate === name);
  if (!known)
    throw new InputError(`driver: ${quoted(String(language))} is none of ${PROGRAMMING_LANGUAGES.join(", ")}, c++`);
  return variable ? PROGRAMS[known].terms : PROGRAMS[known].matrix;
}
