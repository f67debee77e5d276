import { derive } from "../derive/derive.js";
import type { ClosureRequest } from "../derive/request.js";
import { deriveAndProve } from "../proof/prove.js";
import { formatCertificate } from "../report/certificate.js";
import { type Format, formatClosure } from "../report/format.js";
import { NoClosureError } from "../verify/certificate.js";
import { readAssignments } from "./flags.js";
import { print, progress, tell } from "./terminal.js";

export interface DeriveFlags extends Omit<ClosureRequest, "set"> {
  readonly format: Format;
  readonly prove?: boolean;
  readonly set?: readonly string[];
}

export async function runDerive({ format, prove, set = [], ...flags }: DeriveFlags): Promise<void> {
  const request = { ...flags, set: readAssignments("--set", set) };
  const options = { onProgress: progress };
  try {
    const { derivation, proof } = prove
      ? await deriveAndProve(request, options)
      : { derivation: derive(request, options), proof: undefined };
    for (const warning of derivation.warnings) tell("warning", warning);
    print(formatClosure(derivation, format, proof));
  } catch (error) {
    if (error instanceof NoClosureError) {
      if (prove) print(formatCertificate(error.certificate, format));
      else error.message += " (--prove shows why)";
    }
    throw error;
  }
}
