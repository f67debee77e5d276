import type { Derivation } from "../derive/derive.js";
import { InputError, quoted } from "../errors.js";
import type { Proof } from "../proof/prove.js";
import type { VerifiedClosure } from "../verify/verified.js";
import { closureJson, printJson } from "./json.js";
import { closureLatex } from "./latex.js";
import { paragraphs } from "./layout.js";
import { proofParagraphs } from "./proof.js";
import { closureParagraphs } from "./text.js";

export const FORMATS = ["text", "json", "latex"] as const;
export type Format = (typeof FORMATS)[number];

/** A closure as `sbpgen derive` prints it, with its proof if one is given. The JSON is a closure file. */
export function formatClosure(closure: VerifiedClosure | Derivation, format: Format = "text", proof?: Proof): string {
  if (!FORMATS.includes(format))
    throw new InputError(`format: ${quoted(String(format))} is none of ${FORMATS.join(", ")}`);
  if (format === "json") return `${printJson({ ...closureJson(closure), proof })}\n`;
  const proofParts = proof ? proofParagraphs(proof, closure) : [];
  if (format === "text") return paragraphs([...closureParagraphs(closure), ...proofParts]);
  // TeX reads nothing after the end of a document.
  return closureLatex(closure) + (proof ? paragraphs(proofParts).replace(/^(?=.)/gm, "% ") : "");
}
