// The tokens of Rust, and the parts of its syntax that hold no expression: types, attributes and bracketed groups.

import {
  nestedCommentRule,
  patternRule,
  type SourceToken,
  scanTokens,
  type TokenCursor,
  type TokenRule,
  unexpectedToken,
} from "../machine/tokens.js";
import type { RustNumber, RustType } from "./syntax.js";

const SUFFIX = "f32|f64|[iu](?:8|16|32|64|128|size)";
const NUMBER = new RegExp(
  String.raw`(?:0x[\da-fA-F_]+|0[ob][\d_]+|\d[\d_]*(?:\.\d[\d_]*|\.(?![.\p{L}_]))?(?:[eE][+-]?\d[\d_]*)?)(?:${SUFFIX})?`,
  "uy",
);
const digitsOnly = patternRule("number", /\d+/y);

/** In a.0.1 the digits are two fields, and no decimal. */
const fieldNumberRule: TokenRule = (text, at, previous) =>
  previous?.text === "." ? digitsOnly(text, at, previous) : undefined;

const RULES: readonly TokenRule[] = [
  patternRule("blank", /\s+|\/\/.*/y),
  nestedCommentRule("/*", "*/"),
  patternRule("text", /[bc]?r(#*)"[\s\S]*?"\1|[bc]?"(?:[^"\\]|\\[\s\S])*"|b?'(?:[^'\\]|\\.[^']{0,9})'/uy),
  fieldNumberRule,
  patternRule("number", NUMBER),
  patternRule("name", /'?[\p{L}_][\p{L}\p{N}_]*/uy),
  // A > stands alone, since it may close generic arguments.
  patternRule("symbol", /\.\.=|\.\.|::|->|=>|&&|\|\||<<=?|[-+*/%^&|=!<]=|[-+*/%^&|=!<>.,;:#?@$()[\]{}]/y),
];

export const rustTokensOf = (text: string): SourceToken[] => scanTokens(text.replace(/\r\n?/g, "\n"), RULES);

export function rustNumberOf({ text, line }: SourceToken): RustNumber {
  const suffix = new RegExp(`(?:${text.startsWith("0x") ? "[iu]\\w+" : SUFFIX})$`).exec(text)?.[0];
  const digits = text.slice(0, text.length - (suffix?.length ?? 0)).replaceAll("_", "");
  if (/^0(x[\da-f]+|o[0-7]+|b[01]+)$/i.test(digits))
    return { is: "number", digits: String(BigInt(digits)), suffix, isReal: false, line };
  return { is: "number", digits, suffix, isReal: /[.e]/i.test(digits) || suffix?.[0] === "f", line };
}

const CLOSERS: Readonly<Record<string, string>> = { "(": ")", "[": "]", "{": "}" };

/** Takes one token, or a whole group in brackets. */
export function skipRustGroup(cursor: TokenCursor): readonly SourceToken[] {
  const start = cursor.position;
  const awaited: string[] = [];
  do {
    const token = cursor.next();
    if (token.kind !== "symbol") continue;
    if (token.text in CLOSERS) awaited.push(CLOSERS[token.text]);
    else if (/^[)\]}]$/.test(token.text) && awaited.pop() !== token.text) throw unexpectedToken(token);
  } while (awaited.length > 0);
  return cursor.tokens.slice(start, cursor.position);
}

/** Takes any attributes, and says whether one of them may leave out the code that follows. */
export function skipRustAttributes(cursor: TokenCursor): boolean {
  let isConditional = false;
  while (cursor.accept("#")) {
    cursor.accept("!");
    if (!cursor.sees("[")) throw unexpectedToken(cursor.peek());
    if (skipRustGroup(cursor)[1].text === "cfg") isConditional = true;
  }
  return isConditional;
}

const NO_TYPE_WORDS = /^(mut|const|dyn|impl|_|'.*)$/;

/** Takes the tokens up to one of `ends`, outside all brackets. Lengths of arrays are left out of the words. */
export function parseRustType(cursor: TokenCursor, ends: readonly string[]): RustType {
  const isReference = cursor.sees("&", "&&");
  const words: string[] = [];
  const lengths: (string | undefined)[] = [];
  let depth = 0;
  while (depth > 0 || !cursor.sees(...ends)) {
    if (cursor.accept(";")) {
      while (!cursor.sees("]")) skipRustGroup(cursor);
      continue;
    }
    const token = cursor.next();
    if (token.text === "]")
      lengths.unshift(
        cursor.peek(-3).text === ";" && cursor.peek(-2).kind === "name" ? cursor.peek(-2).text : undefined,
      );
    if (token.kind === "name" && !NO_TYPE_WORDS.test(token.text)) words.push(token.text);
    if (/^([([{]|<+)$/.test(token.text)) depth += token.text.length;
    if (/^[)\]}>]$/.test(token.text)) depth--;
    if (depth < 0 || token.kind === "stray") throw unexpectedToken(token);
  }
  return { words, isReference, lengths };
}

/** Takes <…>, if that comes next. */
export function parseRustGenerics(cursor: TokenCursor): RustType | undefined {
  if (!cursor.accept("<")) return undefined;
  const type = parseRustType(cursor, [">"]);
  cursor.expect(">");
  return type;
}
