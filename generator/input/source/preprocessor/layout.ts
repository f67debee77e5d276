// Turns the tokens that the preprocessor has made back into text, with each in the line that it came from.

import type { MacroToken } from "./tokens.js";

/**
 * In the traditional mode the end of a line matters, so lines that were joined stay so, and empty ones follow. Otherwise
 * blanks keep the tokens of a macro apart from their neighbours.
 */
export function laidOutTokens(tokens: readonly MacroToken[], isTraditional: boolean): string {
  const parts: string[] = [];
  let line = 1;
  let previous: MacroToken | undefined;
  for (const token of tokens) {
    const startsLine = previous === undefined || previous.kind === "newline";
    if (token.line > line && (startsLine || !isTraditional)) {
      parts.push("\n".repeat(token.line - line));
      line = token.line;
    } else if (!isTraditional && (token.hidden || previous?.hidden)) parts.push(" ");
    const text = token.kind === "gap" ? "#" : token.text;
    parts.push(text);
    if (text.includes("\n")) line += text.split("\n").length - 1;
    previous = token;
  }
  return parts.join("");
}
