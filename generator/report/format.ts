import type { Derivation } from "../derive/derive.js";
import { InputError, quoted } from "../errors.js";
import type { VerifiedClosure } from "../verify/verified.js";
import { closureJson, printJson } from "./json.js";
import { closureText } from "./text.js";

export const FORMATS = ["text", "json"] as const;
export type Format = (typeof FORMATS)[number];

/** A closure as `sbpgen derive` prints it. The JSON is a closure file. */
export function formatClosure(closure: VerifiedClosure | Derivation, format: Format = "text"): string {
  if (!FORMATS.includes(format))
    throw new InputError(`format: ${quoted(String(format))} is none of ${FORMATS.join(", ")}`);
  return format === "json" ? `${printJson(closureJson(closure))}\n` : closureText(closure);
}
