// Cuts text into the tokens of the C preprocessor, after joining the lines that end in a backslash. Each token keeps the
// line in which it starts, so that the result can be laid out as the file was.

export interface MacroToken {
  /** A "gap" stands for text that is not known, and its own text is the reason. */
  readonly kind: "name" | "number" | "text" | "symbol" | "blank" | "newline" | "gap";
  readonly text: string;
  readonly line: number;
  /** The macros that it came from, which are not expanded in it again. */
  readonly hidden?: ReadonlySet<string>;
}

type Rules = readonly (readonly [MacroToken["kind"] | "comment", RegExp])[];

const STANDARD_RULES: Rules = [
  ["newline", /\n/y],
  ["blank", /[^\S\n]+/y],
  ["comment", /\/\/[^\n]*|\/\*[\s\S]*?(?:\*\/|$)/y],
  ["text", /(?:u8|[uUL])?R"([^\s()\\]{0,16})\([\s\S]*?(?:\)\1"|$)/y],
  ["text", /(?:u8|[uUL])?(?:"(?:[^"\\\n]|\\.)*"?|'(?:[^'\\\n]|\\.)*'?)/y],
  ["name", /[\p{L}_$][\p{L}\p{N}\p{M}_$]*/uy],
  ["number", /\.?\d(?:[eEpP][+-]|'\w|[\w.])*/y],
  ["symbol", /%:%:|\.\.\.|<=>|<<=|>>=|<:(?!:)|:>|<%|%>|%:|##|::|->|\+\+|--|<<|>>|&&|\|\||[-+*/%&|^<>=!]=|[\s\S]/uy],
];

/** In the traditional mode // is no comment, and a name may start inside a number. */
const TRADITIONAL_RULES: Rules = [
  ["newline", /\n/y],
  ["blank", /[^\S\n]+/y],
  ["comment", /\/\*[\s\S]*?(?:\*\/|$)/y],
  ["text", /"(?:[^"\\\n]|\\.?)*"?|'(?:[^'\\\n]|\\.?)*'?/y],
  ["name", /[A-Za-z_]\w*/y],
  ["number", /\d+/y],
  ["symbol", /[\s\S]/y],
];

const DIGRAPHS = new Map(Object.entries({ "%:%:": "##", "%:": "#", "<:": "[", ":>": "]", "<%": "{", "%>": "}" }));

/** The text without its line splices, and the place in it at which each line of the file starts. */
function spliced(text: string): { joined: string; lineStarts: number[] } {
  const parts: string[] = [];
  const lineStarts: number[] = [];
  let length = 0;
  for (const line of text.split(/\r\n?|\n/)) {
    const trimmed = line.trimEnd();
    const part = trimmed.endsWith("\\") ? trimmed.slice(0, -1) : `${line}\n`;
    lineStarts.push(length);
    parts.push(part);
    length += part.length;
  }
  return { joined: parts.join(""), lineStarts };
}

function matchAt(rules: Rules, text: string, at: number): { kind: Rules[number][0]; end: number } {
  for (const [kind, pattern] of rules) {
    pattern.lastIndex = at;
    if (pattern.test(text)) return { kind, end: pattern.lastIndex };
  }
  return { kind: "symbol", end: at + 1 };
}

/** A comment becomes a blank. In the traditional mode that blank is empty, so that it joins what stands around it. */
export function macroTokensOf(text: string, isTraditional: boolean): MacroToken[] {
  const { joined, lineStarts } = spliced(text);
  const rules = isTraditional ? TRADITIONAL_RULES : STANDARD_RULES;
  const tokens: MacroToken[] = [];
  let line = 1;
  for (let at = 0; at < joined.length; ) {
    while (line < lineStarts.length && lineStarts[line] <= at) line++;
    const { kind, end } = matchAt(rules, joined, at);
    const spelling = joined.slice(at, end);
    if (kind !== "comment") tokens.push({ kind, text: DIGRAPHS.get(spelling) ?? spelling, line });
    else if (isTraditional) tokens.push({ kind: "blank", text: "", line });
    else tokens.push({ kind: "blank", text: spelling.includes("\n") ? " " : " ".repeat(spelling.length), line });
    at = end;
  }
  return tokens;
}

export const isSpacing = ({ kind }: MacroToken): boolean => kind === "blank" || kind === "newline";

export const withoutSpacing = (tokens: readonly MacroToken[]): MacroToken[] =>
  tokens.filter((token) => !isSpacing(token));

export function trimmedTokens(tokens: readonly MacroToken[]): MacroToken[] {
  const first = tokens.findIndex((token) => !isSpacing(token));
  return first < 0 ? [] : tokens.slice(first, tokens.findLastIndex((token) => !isSpacing(token)) + 1);
}

export const spelledTokens = (tokens: readonly MacroToken[]): string => tokens.map(({ text }) => text).join("");
