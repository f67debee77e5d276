// `sbpgen derive`: derives the operators that the flags ask for, and prints them as tables, as a file for another
// program, or as one sparse matrix. With --prove it adds their proof, or else the proof that no such closure exists.

import { type Derivation, deriveEither } from "../derive/derive.js";
import type { ClosureRequest } from "../derive/request.js";
import type { StandaloneDerivation } from "../derive/standalone.js";
import { InputError, quoted } from "../errors.js";
import { formatCertificate } from "../formats/certificate.js";
import { type Format, formatClosure } from "../formats/format.js";
import { derivationPanels } from "../formats/plot.js";
import { type MatrixOptions, matrixMarket, sparseMatrix } from "../formats/sparse.js";
import { NoClosureError } from "../kinds/index.js";
import { deriveAndProve, type Proof } from "../proof/prove.js";
import { plot } from "../text/plot.js";
import { checkOutput, writeAll } from "./files.js";
import { readAssignments } from "./flags.js";
import { print, printAll, progress, tell } from "./terminal.js";

export interface DeriveFlags extends Omit<ClosureRequest, "set">, Partial<MatrixOptions> {
  readonly format: Format | "mtx";
  readonly digits?: string;
  readonly prove?: boolean;
  readonly plot?: string;
  readonly set?: readonly string[];
}

/** `stray` are the words of the command line that follow no flag. */
function checkFlags(flags: DeriveFlags, stray: readonly string[]): void {
  if (stray.length > 0)
    throw new InputError(
      `${quoted(stray[0])} belongs to no option; put a list in quotes, like --stencil "1/6 -1 1/2 1/3"`,
    );
  const isGiven = (value: unknown): boolean => value !== undefined;
  const wantsMatrix = flags.format === "mtx";
  const lacksPoints = wantsMatrix && !isGiven(flags.points);
  const hasIdleMatrixFlags = !wantsMatrix && [flags.points, flags.operator, flags.spacing].some(isGiven);
  if (lacksPoints || hasIdleMatrixFlags)
    throw new InputError("--format mtx needs --points, and --points, --operator and --spacing go only with it");
  if (wantsMatrix && (flags.prove || flags.family || flags.digits))
    throw new InputError("--format mtx: has no place for --prove, --family or --digits");
  if (
    ![flags.stencil, flags.offsets, flags.upwind, flags.central, flags.design, flags.staggered, flags.implicit].some(
      isGiven,
    )
  )
    throw new InputError(
      'give exactly one of --stencil "1/6,-1,1/2,1/3", --offsets -3..2, --upwind 5 and --central 4, or --staggered 4',
    );
}

/** The flags that say what to derive, without those that say how to print it. */
function requestIn(flags: DeriveFlags): ClosureRequest {
  const { format, digits, prove, plot, points, operator, spacing, set = [], ...request } = flags;
  return { ...request, set: readAssignments("--set", set) };
}

async function deriveAsAsked(
  flags: DeriveFlags,
): Promise<{ derivation: Derivation | StandaloneDerivation; proof?: Proof }> {
  const request = requestIn(flags);
  const options = { onProgress: progress };
  try {
    return flags.prove ? await deriveAndProve(request, options) : { derivation: deriveEither(request, options) };
  } catch (error) {
    // A sparse matrix has no place for a proof.
    if (error instanceof NoClosureError && flags.format !== "mtx") {
      if (flags.prove) print(formatCertificate(error.certificate, flags.format));
      else error.message += " (--prove shows why)";
    }
    throw error;
  }
}

async function printMatrix(derivation: Derivation | StandaloneDerivation, flags: DeriveFlags): Promise<void> {
  const { points = 0, operator, spacing } = flags;
  const matrix = sparseMatrix(derivation, { points, operator, spacing });
  for (const warning of matrix.warnings) tell("warning", warning);
  await printAll(matrixMarket(matrix));
}

export async function runDerive(flags: DeriveFlags, stray: readonly string[]): Promise<void> {
  checkFlags(flags, stray);
  // A path that is no plain file is refused before the search, which may be long.
  checkOutput(flags.plot, []);
  const { derivation, proof } = await deriveAsAsked(flags);
  for (const warning of derivation.warnings) tell("warning", warning);
  if (flags.plot !== undefined) {
    const picture = await plot(await derivationPanels(derivation));
    writeAll([{ path: flags.plot, content: picture }]);
  }
  if (flags.format === "mtx") await printMatrix(derivation, flags);
  else print(formatClosure(derivation, flags.format, { proof, digits: flags.digits }));
}
