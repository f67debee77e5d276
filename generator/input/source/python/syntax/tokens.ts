// Splits Python into logical lines of tokens. A line goes on while a bracket is open, or after a backslash.

import { patternRule, type SourceToken, scanTokens, type TokenRule } from "../../machine/tokens.js";

export interface PythonLine {
  readonly indent: number;
  readonly tokens: readonly SourceToken[];
}

const TAB_WIDTH = 8;
const OPENING_QUOTE = /(?:[rR][bBfF]?|[bBfF][rR]?|[uU])?("""|'''|"|')/y;

/** A text that is never closed is stray, to the end of what it would hold. */
const textRule: TokenRule = (text, at) => {
  OPENING_QUOTE.lastIndex = at;
  const quote = OPENING_QUOTE.exec(text)?.[1];
  if (!quote) return undefined;
  for (let place = OPENING_QUOTE.lastIndex; place < text.length; place++) {
    if (text.startsWith(quote, place)) return { kind: "text", length: place + quote.length - at };
    if (text[place] === "\n" && quote.length === 1) return { kind: "stray", length: place - at };
    if (text[place] === "\\") place++;
  }
  return { kind: "stray", length: text.length - at };
};

const RULES: readonly TokenRule[] = [
  patternRule("blank", /[ \t\f\u00a0\ufeff]+|#[^\n]*|\\\n/y),
  patternRule("newline", /\n/y),
  patternRule("number", /0[xob][\da-f_]+|(?:\d[\d_]*(?:\.[\d_]*)?|\.\d[\d_]*)(?:e[+-]?\d[\d_]*)?j?/iy),
  textRule,
  patternRule("name", /[\p{ID_Start}_]\p{ID_Continue}*/uy),
  patternRule("symbol", /\.\.\.|->|(?:\*\*|\/\/|<<|>>|[-+*/%@&|^<>=:])=?|!=|[~()[\]{},;.]/y),
];

/** Words that cannot stand inside brackets, so a bracket that is left open ends before them. */
const STATEMENT_WORDS = new Set(["def", "class", "return", "while", "try", "with", "raise", "import"]);

export function pyTokens(text: string): SourceToken[] {
  // Python takes two spellings of a name for the same if their normal forms agree.
  return scanTokens(text, RULES).map((token) =>
    token.kind === "name" ? { ...token, text: token.text.normalize("NFKC") } : token,
  );
}

/** Adds the commas that NumPy leaves out when it prints an array. */
function withCommas(tokens: readonly SourceToken[]): SourceToken[] {
  const isItem = ({ kind, text }: SourceToken): boolean => ["number", "text", "name"].includes(kind) || text === "...";
  return tokens.flatMap((token, k) => {
    const previous = tokens[k - 1];
    const isSign = (token.text === "-" || token.text === "+") && tokens[k + 1]?.spaced === false;
    const startsItem = token.text === "[" || ((token.spaced || token.column === 1) && (isItem(token) || isSign));
    const endsItem = previous !== undefined && (isItem(previous) || previous.text === "]");
    return startsItem && endsItem ? [{ ...token, kind: "symbol" as const, text: "," }, token] : [token];
  });
}

function indentOf(line: string): number {
  let width = 0;
  for (const character of /^[ \t\f\u00a0]*/.exec(line)?.[0] ?? "") {
    if (character === "\t") width += TAB_WIDTH - (width % TAB_WIDTH);
    else width = character === "\f" ? 0 : width + 1;
  }
  return width;
}

export function pyLines(source: string, isPrinted = false): PythonLine[] {
  const text = source.replace(/\r\n?/g, "\n");
  const physical = text.split("\n");
  const groups: SourceToken[][] = [[]];
  let depth = 0;
  let startsLine = true;
  for (const token of pyTokens(text)) {
    const endsBrackets = startsLine && token.kind === "name" && STATEMENT_WORDS.has(token.text);
    if (endsBrackets) depth = 0;
    if (depth === 0 && startsLine) groups.push([]);
    startsLine = token.kind === "newline";
    if (startsLine) continue;
    if (token.kind === "symbol" && "([{".includes(token.text)) depth++;
    if (token.kind === "symbol" && ")]}".includes(token.text)) depth = Math.max(0, depth - 1);
    groups[groups.length - 1].push(token);
  }
  return groups
    .filter((tokens) => tokens.length > 0)
    .map((tokens) => ({
      indent: indentOf(physical[tokens[0].line - 1]),
      tokens: isPrinted ? withCommas(tokens) : tokens,
    }));
}
