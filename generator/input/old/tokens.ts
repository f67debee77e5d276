import { InputError, quoted } from "../../errors.js";
import type { SourceDialect } from "../source/dialects.js";

export interface Token {
  readonly kind: "name" | "number" | "string" | "symbol" | "newline";
  /** A number's text is a plain decimal, and a string's is what stands between its quotes. */
  readonly text: string;
  readonly line: number;
  readonly column: number;
  /** Whether a space comes before it. */
  readonly spaced: boolean;
}

/** Code that is not understood. It is an error only if the chosen table may depend on it. */
export class Unread extends InputError {
  constructor({ line, column }: Pick<Token, "line" | "column">, cause: string) {
    super(`line ${line}, column ${column}: ${cause}`);
  }
}

export const unexpected = (token: Token): Unread =>
  new Unread(token, `${token.kind === "newline" ? "the end of the line" : quoted(token.text)} is not understood here`);

export const isSymbol = (token: Token | undefined, ...texts: string[]): boolean =>
  token?.kind === "symbol" && texts.includes(token.text);

export const depthChange = (token: Token): number =>
  Number(isSymbol(token, "(", "[", "{")) - Number(isSymbol(token, ")", "]", "}"));

/** The places of the tokens outside all brackets that pass a test. */
export function outerPlaces(tokens: readonly Token[], test: (token: Token) => boolean): number[] {
  let depth = 0;
  return tokens.flatMap((token, k) => {
    const outer = depth === 0;
    depth += depthChange(token);
    return (outer || depth === 0) && test(token) ? [k] : [];
  });
}

export function splitTokens(tokens: readonly Token[], separator: string): Token[][] {
  const cuts = [-1, ...outerPlaces(tokens, (token) => isSymbol(token, separator))];
  return cuts.map((cut, k) => tokens.slice(cut + 1, cuts[k + 1]));
}

const NAME = /[\p{L}_][\p{L}\p{N}_]*/uy;
const SYMBOL =
  /\.(?:eq|ne|lt|le|gt|ge|and|or|not)\.|\.\.[.=]?|\.?[-+*/]=|\.[-+*/^\\'=]|\*\*|\/\/|::|->|=>|[<>=!~]=|&&|\|\||\+\+|--|[\s\S]/iy;
const STRING = /"""[\s\S]*?"""|'{3}[\s\S]*?'{3}|"(?:[^"\\\n]|\\.)*"|'(?:[^'\\\n]|\\.)*'/y;
const RAW_STRING = /"(?:[^"\n]|"")*"|'(?:[^'\n]|'')*'/y;
const SYNONYMS: Readonly<Record<string, string>> = {
  ".eq.": "==",
  ".ne.": "!=",
  "~=": "!=",
  ".lt.": "<",
  ".le.": "<=",
  ".gt.": ">",
  ".ge.": ">=",
  ".and.": "&&",
  ".or.": "||",
  ".not.": "!",
  ".'": "'",
  "->": ".",
};

/** Fixed-form Fortran has comments by column 1 and continuations by column 6. Each character keeps its place. */
function freeForm(text: string): string {
  const lines = text.split("\n");
  if (!lines.every((line) => /^([c*](?![\w ]*(\(.*\))? *=)|[c*] {3}|\s*(!|#|$)|[ \d]{5}|\t)/i.test(line))) return text;
  const isCode = (line: string): boolean => !/^([c*]|\s*(!|$))/i.test(line);
  const freed = lines.map((line) => (isCode(line) ? line : ""));
  let last = -1;
  freed.forEach((line, k) => {
    if (/^ {5}[^\s0]/.test(line) && last >= 0 && !/^ {5}\w+ *[(=].*=|^ {5}[a-z]\(/i.test(line)) {
      freed[last] = `${freed[last].replace(/!.*|&\s*$/, "")}&`;
      freed[k] = `     &${line.slice(6)}`;
    }
    if (line !== "") last = k;
  });
  return freed.join("\n");
}

/** Every character becomes part of a token, unless it is a space or in a comment. */
export function tokensOf(source: string, dialect: SourceDialect): Token[] {
  const { language } = dialect;
  const text = language === "fortran" ? freeForm(source) : source;
  const tokens: Token[] = [];
  let [at, line, lineStart, spaced] = [0, 1, 0, false];
  const match = (pattern: RegExp): RegExpExecArray | null => {
    pattern.lastIndex = at;
    return pattern.exec(text);
  };
  const opensString = (): boolean => {
    if (text[at] !== "'") return text[at] === '"';
    if (dialect.blocks === "braces") return /^'(\\.|[^\\])'/.test(text.slice(at, at + 4));
    return !dialect.algebraic || spaced || !/[\p{L}\d_)\]}'.]/u.test(text[at - 1] ?? "");
  };
  const next = (): [whole: string, kind?: Token["kind"], text?: string] => {
    const blank = match(/[^\S\n]+/y) ?? match(dialect.blank);
    if (blank) return [blank[0]];
    if (text[at] === "\n") return ["\n", "newline"];
    const number = match(dialect.number);
    if (number) {
      const [whole, body, exponent, suffix = ""] = number;
      if (language === "c" && /^0\d+$/.test(whole)) return [whole, "symbol"];
      const point = suffix.includes("f") && dialect.blocks === "braces" && !body.includes(".") ? "." : "";
      return [whole, "number", `${body.replaceAll("_", "")}${point}${exponent ? `e${exponent}` : ""}`];
    }
    const name = match(NAME)?.[0];
    if (name) return [name, "name", language === "fortran" ? name.toLowerCase() : name];
    const string = opensString() && match(language === "matlab" || language === "fortran" ? RAW_STRING : STRING)?.[0];
    if (string) return [string, "string", string.slice(1, -1)];
    const found = match(SYMBOL)?.[0] as string;
    // Only C counts with ++ and --, and Python's :: is part of a slice.
    const isTwo = /^(\+\+|--)$/.test(found) ? language !== "c" : found === "::" && language === "python";
    const symbol = isTwo ? found[0] : found;
    return [symbol, "symbol", language === "fortran" && symbol === "/=" ? "!=" : SYNONYMS[symbol.toLowerCase()]];
  };
  while (at < text.length) {
    const [whole, kind, value] = next();
    if (kind) tokens.push({ kind, text: value ?? whole, line, column: at - lineStart + 1, spaced });
    spaced = !kind || kind === "newline";
    for (let k = whole.indexOf("\n"); k >= 0; k = whole.indexOf("\n", k + 1))
      [line, lineStart] = [line + 1, at + k + 1];
    at += whole.length;
  }
  return tokens;
}
