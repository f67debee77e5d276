// The tokens of Julia. A text is one token, with all the code that `$(…)` puts into it.

import { nestedCommentRule, patternRule, type SourceToken, scanTokens, type TokenRule } from "../machine/tokens.js";

export const JULIA_KEYWORDS: ReadonlySet<string> = new Set(
  `baremodule begin break catch const continue do else elseif end export finally for function global if import let local
  macro module quote return struct try using while`.split(/\s+/),
);

const DEEPEST_TEXT = 8;

/** The place after the bracket that closes `$(`, or −1. */
function endOfCode(text: string, start: number, depth: number): number {
  let open = 0;
  for (let at = start; at >= 0 && at < text.length; ) {
    if (text[at] === "(") open++;
    if (text[at] === ")") open--;
    if (open === 0) return at + 1;
    at = text[at] === '"' ? scanJuliaText(text, at, true, depth + 1).end : at + 1;
  }
  return -1;
}

/** The place after a text that starts here, or −1 if it never ends, and the code inside it. */
export function scanJuliaText(
  text: string,
  start: number,
  hasCode: boolean,
  depth = 0,
): { end: number; code: string[] } {
  const mark = text.startsWith('"""', start) ? '"""' : text[start];
  const code: string[] = [];
  let at = start + mark.length;
  while (at >= 0 && at < text.length && depth < DEEPEST_TEXT) {
    if (text.startsWith(mark, at)) return { end: at + mark.length, code };
    if (hasCode && text.startsWith("$(", at)) {
      const end = endOfCode(text, at + 1, depth);
      code.push(text.slice(at + 1, end));
      at = end;
    } else at += text[at] === "\\" ? 2 : 1;
  }
  return { end: -1, code };
}

const touchesPrevious = (text: string, at: number, previous?: SourceToken): previous is SourceToken =>
  previous !== undefined && previous.kind !== "newline" && text.endsWith(previous.text, at);

const textRule: TokenRule = (text, at, previous) => {
  if (text[at] !== '"' && text[at] !== "`") return undefined;
  const isRaw = touchesPrevious(text, at, previous) && previous.kind === "name";
  const { end } = scanJuliaText(text, at, !isRaw);
  return end < 0 ? { kind: "stray", length: text.length - at } : { kind: "text", length: end - at };
};

const characterRule = patternRule("text", /'(?:\\[^\n][0-9a-fA-F]{0,8}|[^\\\n])'/uy);

/** After a value, ' is the adjoint. */
const quoteRule: TokenRule = (text, at, previous) => {
  if (text[at] !== "'") return undefined;
  const followsValue =
    touchesPrevious(text, at, previous) && (previous.kind !== "symbol" || ")]}'".includes(previous.text));
  return followsValue ? { kind: "symbol", length: 1 } : characterRule(text, at, previous);
};

const RULES: readonly TokenRule[] = [
  patternRule("blank", /[ \t\u00a0\ufeff]+/y),
  patternRule("newline", /\n/y),
  patternRule("stray", /0[xob][0-9a-fA-F][\w.]*/y),
  patternRule("number", /(?:\d+(?:_\d+)*(?:\.(?!\.)(?:\d+(?:_\d+)*)?)?|\.\d+(?:_\d+)*)(?:[eEf][+-]?\d+)?/y),
  patternRule("name", /[\p{L}_∂∇∞](?:[\p{L}\p{N}\p{M}_∂∇∞′″⁺⁻₊₋]|!(?!=))*/uy),
  nestedCommentRule("#=", "=#"),
  patternRule("blank", /#[^\n]*/y),
  textRule,
  quoteRule,
  patternRule(
    "symbol",
    /\.\.\.|::|->|<:|>:|\.?(?:===?|!==?|=>|<=|>=|&&|\|\||\|>|(?:\/\/|>>>?|<<|[-+*/\\^%÷&|−])=?|[=<>!≤≥≠≈≡∈∉√⋅×⊗∘])|[()[\]{},;:?.@$]/y,
  ),
];

/** Julia takes these for the same letter. */
const plainName = (name: string): string => name.normalize("NFC").replaceAll("µ", "μ").replaceAll("ɛ", "ε");

export function juliaTokensOf(text: string): SourceToken[] {
  return scanTokens(text.replace(/\r\n?/g, "\n"), RULES).map((token) => {
    if (token.kind === "symbol" && token.text.includes("−")) return { ...token, text: token.text.replace("−", "-") };
    return token.kind === "name" && /\W/.test(token.text) ? { ...token, text: plainName(token.text) } : token;
  });
}
