// Passes Fortran through the C preprocessor if it has directives, as compilers do. Lines keep their numbers.

import type { ReadingOptions } from "../../found.js";
import { type PreprocessedText, preprocessed } from "../../preprocessor/preprocess.js";

/** A directive that leaves a gap becomes an `include`, since either may stand for any text. */
export function fortranWithoutDirectives(source: string, { lets }: ReadingOptions): Omit<PreprocessedText, "gaps"> {
  const text = source.replace(/^\uFEFF/, "").replace(/\r\n?/g, "\n");
  if (!/^#[ \t]*(define|undef|if|include|pragma|error|line|\d)/m.test(text))
    return { text, assumptions: [], leftOut: [] };
  const result = preprocessed(text, { lets, isTraditional: true });
  const lines = result.text.split("\n").map((line, k) => {
    const header = result.gaps.get(k + 1)?.header?.replace(/\W/g, "") ?? "";
    return line.trim() === "#" ? `      include '${header.slice(-40)}'` : line;
  });
  return { ...result, text: lines.join("\n") };
}
