import type { Derivation } from "../derive/derive.js";
import { InputError, quoted, within } from "../errors.js";
import { readInteger } from "../input/number.js";
import type { Proof } from "../proof/prove.js";
import { proofParagraphs } from "../proof/text.js";
import { printJson } from "../text/json.js";
import { paragraphs } from "../text/layout.js";
import type { VerifiedClosure } from "../verify/verified.js";
import { closureJson } from "./json.js";
import { closureLatex } from "./latex.js";
import { closureParagraphs } from "./text.js";

export const FORMATS = ["text", "json", "latex"] as const;
export type Format = (typeof FORMATS)[number];

export interface FormatOptions {
  /** Is printed after the closure. */
  readonly proof?: Proof;
  /** Prints the tables of text and LaTeX as decimals with so many places. */
  readonly digits?: number | string;
}

/** A closure as `sbpgen derive` prints it. The JSON is a closure file. */
export function formatClosure(
  closure: VerifiedClosure | Derivation,
  format: Format = "text",
  { proof, digits: given }: FormatOptions = {},
): string {
  if (!FORMATS.includes(format))
    throw new InputError(`format: ${quoted(String(format))} is none of ${FORMATS.join(", ")}`);
  const digits = given === undefined ? undefined : within("digits", () => readInteger(given, 1, 60));
  if (digits !== undefined && (format === "json" || ("family" in closure && closure.family)))
    throw new InputError("digits: JSON and families are always exact; leave it out");
  if (format === "json") return `${printJson({ ...closureJson(closure), proof })}\n`;
  const proofParts = proof ? proofParagraphs(proof, closure) : [];
  if (format === "text") return paragraphs([...closureParagraphs(closure, digits), ...proofParts], true);
  // TeX reads nothing after the end of a document.
  return (
    closureLatex(closure, digits, proof?.equations.length) +
    (proof ? paragraphs(proofParts).replace(/^(?=.)/gm, "% ") : "")
  );
}
