import { derive } from "../derive/derive.js";
import type { ClosureRequest } from "../derive/request.js";
import { type Format, formatClosure } from "../report/format.js";
import { print, progress, tell } from "./terminal.js";

export interface DeriveFlags extends ClosureRequest {
  readonly format: Format;
}

export function runDerive({ format, ...request }: DeriveFlags): void {
  const derivation = derive(request, { onProgress: progress });
  for (const warning of derivation.warnings) tell("warning", warning);
  print(formatClosure(derivation, format));
}
