// Literal texts. The expressions in a formatted text are parsed too, since they may call anything.

import { type SourceToken, TokenCursor } from "../../machine/tokens.js";
import { NotUnderstood } from "../../machine/values.js";
import { pyTokens } from "./tokens.js";
import type { PythonExpression } from "./tree.js";

type ExpressionParser = (cursor: TokenCursor) => PythonExpression;

const ESCAPES: Readonly<Record<string, string>> = { n: "\n", t: "\t", "\\": "\\", "'": "'", '"': '"', "\n": "" };
const UNKNOWN_TEXT: PythonExpression = { is: "format", parts: [], isPlain: false };

function literalText(body: string, prefix: string, line: number): PythonExpression {
  if (prefix.includes("b") || /[\ud800-\udfff]/.test(body)) return UNKNOWN_TEXT;
  if (prefix.includes("r")) return { is: "text", text: body, line };
  const isKnown = [...body.matchAll(/\\([\s\S])/g)].every(([, mark]) => mark in ESCAPES);
  return isKnown ? { is: "text", text: body.replace(/\\([\s\S])/g, (_, mark) => ESCAPES[mark]), line } : UNKNOWN_TEXT;
}

/** The place of the brace that closes the one at `start`. */
function closingBrace(body: string, start: number, token: SourceToken): number {
  let depth = 0;
  for (let place = start; place < body.length; place++) {
    if (body[place] === "{") depth++;
    if (body[place] === "}") depth--;
    if (depth === 0) return place;
  }
  throw new NotUnderstood("a brace in this text is not closed", token);
}

function formattedText(body: string, prefix: string, token: SourceToken, parse: ExpressionParser): PythonExpression {
  const parts: PythonExpression[] = [];
  const addLiteral = (text: string): number => parts.push(literalText(text.replaceAll("}}", "}"), prefix, token.line));
  let isPlain = true;
  let at = 0;
  for (let start = body.indexOf("{"); start >= 0; start = body.indexOf("{", at)) {
    const isDoubled = body[start + 1] === "{";
    addLiteral(body.slice(at, isDoubled ? start + 1 : start));
    const end = isDoubled ? start + 1 : closingBrace(body, start, token);
    at = end + 1;
    if (isDoubled) continue;
    const field = body.slice(start + 1, end);
    const tokens = pyTokens(field).filter(({ kind }) => kind !== "newline");
    const cursor = new TokenCursor(tokens.map((inner) => ({ ...inner, line: token.line, column: token.column })));
    parts.push(parse(cursor));
    const format = tokens.slice(cursor.position).map(({ text }) => text);
    if (format.includes("(") || format.includes(":=")) throw new NotUnderstood("this format is not read", token);
    isPlain &&= format.length === 0;
  }
  addLiteral(body.slice(at));
  return { is: "format", parts, isPlain };
}

/** One text, or several side by side, which are joined. */
export function pyParseTexts(cursor: TokenCursor, parse: ExpressionParser): PythonExpression {
  const parts: PythonExpression[] = [];
  while (cursor.peek().kind === "text") {
    const token = cursor.next();
    const [opening, letters, quote] = /^(\w*)("""|'''|"|')/.exec(token.text) ?? ["", "", ""];
    const body = token.text.slice(opening.length, -quote.length);
    const prefix = letters.toLowerCase();
    parts.push(
      prefix.includes("f") ? formattedText(body, prefix, token, parse) : literalText(body, prefix, token.line),
    );
  }
  return parts.length === 1 ? parts[0] : { is: "format", parts, isPlain: true };
}
