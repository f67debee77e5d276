// The state that the parts of Julia's parser share. What a blank or a line end means depends on the brackets around it,
// so the parser has a mode. The parts call each other through this state.

import type { SourceSpan } from "../machine/statements.js";
import { type SourceToken, type TokenCursor, unreadTokens } from "../machine/tokens.js";
import type { NotUnderstood } from "../machine/values.js";
import { type JuliaStatement, type JuliaSyntax, juliaNameIn } from "./syntax.js";
import { JULIA_KEYWORDS } from "./tokens.js";

export interface JuliaMode {
  /** Inside round brackets, a line end is a blank. */
  readonly skipsLines?: boolean;
  /** In a matrix and after a macro, a blank may start the next item. */
  readonly isSpaced?: boolean;
  /** After a macro that stands in no brackets, a comma makes a tuple. */
  readonly hasCommas?: boolean;
  /** In a subscript, `end` is a number. */
  readonly isSubscript?: boolean;
  /** After the ? of a choice, a colon makes no range. */
  readonly endsAtColon?: boolean;
}

export interface JuliaParser {
  readonly cursor: TokenCursor;
  mode: JuliaMode;
  /** The label of the innermost loop, and the number of routines around this place. */
  loop?: string;
  routines: number;
  /** Whether this place is inside a block. */
  isNested: boolean;
  /** Whether `error` and `throw` are Julia's own, and how often they were taken so. */
  readonly knowsErrors: boolean;
  errors: number;
  readonly ownMacros: Set<string>;
  /** The names that `import` lets the file add methods to. */
  readonly imported: Set<string>;
  /** Expressions that stood in round brackets. */
  readonly grouped: WeakSet<JuliaSyntax>;
  /** An expression, perhaps an assignment. With `hasCommas` it may be a tuple without brackets. */
  readonly expression: (hasCommas?: boolean) => JuliaSyntax;
  /** A construct that starts with a keyword or with @. */
  readonly construct: () => JuliaSyntax;
  /** Statements up to a word like `end`, which is left. */
  readonly block: () => JuliaStatement[];
  readonly codeInText: (code: string) => JuliaSyntax;
}

export function skipJuliaLines({ cursor }: JuliaParser): void {
  while (cursor.peek().kind === "newline") cursor.next();
}

/** The next token that means something in this mode. */
export function nextJuliaToken(parser: JuliaParser): SourceToken {
  if (parser.mode.skipsLines) skipJuliaLines(parser);
  return parser.cursor.peek();
}

export function acceptJulia(parser: JuliaParser, ...texts: readonly string[]): SourceToken | undefined {
  nextJuliaToken(parser);
  return parser.cursor.accept(...texts);
}

export function inJuliaMode<T>(parser: JuliaParser, mode: JuliaMode, parse: () => T): T {
  const outer = parser.mode;
  parser.mode = mode;
  try {
    return parser.cursor.nested(parse);
  } finally {
    parser.mode = outer;
  }
}

export const JULIA_ERRORS: readonly string[] = ["error", "throw"];

export const juliaStatementsOf = (...body: JuliaStatement[]): JuliaSyntax => ({ is: "statements", body });

/** An expression whose value is rarely used. `a && b` is then a branch, so that a doubt about it stays small. */
export function juliaStatementOf(parser: JuliaParser, expression: JuliaSyntax, span: SourceSpan): JuliaStatement {
  if (expression.is === "statements" && expression.body.length === 1) return expression.body[0];
  if (expression.is === "statements") return { is: "block", body: expression.body, hasScope: false, ...span };
  if (expression.is === "logical") {
    const { isAnd, left, right } = expression;
    // A chain of them has several conditions in one place, and each needs a key of its own.
    const rest = [juliaStatementOf(parser, right, { ...span, column: (span.column ?? 0) + 1 })];
    const short: JuliaStatement[] = [{ is: "do", expression: { is: "builtin", text: String(!isAnd) }, ...span }];
    return { is: "if", condition: left, body: isAnd ? rest : short, otherwise: isAnd ? short : rest, ...span };
  }
  if (parser.knowsErrors && expression.is === "call" && JULIA_ERRORS.includes(juliaNameIn(expression.callee) ?? "")) {
    parser.errors++;
    return { is: "jump", kind: "error", ...span };
  }
  return { is: "do", expression, ...span };
}

/** The tokens from `start` to here as code that is not read. */
export function juliaRefusalOf(
  parser: JuliaParser,
  start: number,
  failure: NotUnderstood,
  doesAnything = false,
): JuliaSyntax {
  const tokens = parser.cursor.tokens.slice(start, parser.cursor.position);
  const jumpWords = [...(parser.routines > 0 ? ["return", "goto"] : []), ...(parser.loop ? ["break", "continue"] : [])];
  const code = unreadTokens(tokens, failure, jumpWords);
  const isName = ({ kind, text }: SourceToken): boolean => kind === "name" && !JULIA_KEYWORDS.has(text);
  const isMacro = (k: number): boolean => tokens[k - 1]?.text === "@";
  const first = tokens.findIndex((token, k) => isName(token) && !isMacro(k));
  const defined = tokens.filter((token, k) => {
    const isCalled = ["(", "{"].includes(tokens[k + 1]?.text);
    return isName(token) && !isMacro(k) && (k === first || !isCalled || tokens[k - 1].text === "function");
  });
  const inTexts = tokens.flatMap(({ kind, text }) =>
    kind === "text" && text.includes("$(") ? text.split(/[^\p{L}\p{N}_!]+/u) : [],
  );
  const reachesAll = tokens.some(
    ({ text }, k) => /^(eval|include|Main)$/.test(text) || (isMacro(k) && parser.ownMacros.has(text)),
  );
  const names = [...code.names.filter((name) => !JULIA_KEYWORDS.has(name)), ...inTexts];
  return {
    is: "refusal",
    code: { ...code, names, mayJump: code.mayJump || doesAnything || reachesAll },
    defined: defined.map(({ text }) => text),
  };
}
