// Parses a file of Julia into statements. One that does not parse becomes a refusal, and parsing goes on after it.

import { type SourceToken, TokenCursor, unexpectedToken } from "../machine/tokens.js";
import { NotUnderstood } from "../machine/values.js";
import { parseJuliaConstruct } from "./constructs.js";
import { parseJuliaExpression } from "./operators.js";
import { JULIA_ERRORS, type JuliaParser, juliaRefusalOf, juliaStatementOf } from "./parser.js";
import type { JuliaStatement, JuliaSyntax } from "./syntax.js";
import { juliaTokensOf } from "./tokens.js";

const OPENING_WORDS =
  "begin if for while try let function struct macro module baremodule quote do abstract primitive".split(" ");
const CLOSING_WORDS = ["end", "else", "elseif", "catch", "finally"];

const endsStatement = ({ kind, text }: SourceToken): boolean => kind === "newline" || kind === "end" || text === ";";

/** Passes over one statement, by its brackets and its `end`s. */
function skipStatement(cursor: TokenCursor): void {
  const start = cursor.position;
  const open: string[] = [];
  while (cursor.peek().kind !== "end") {
    const token = cursor.peek();
    const previous = cursor.peek(-1);
    const isWord = token.kind === "name" && !([".", ":"].includes(previous.text) && !token.spaced);
    const continues = previous.kind === "symbol" && !")]}';".includes(previous.text);
    const isOver = (endsStatement(token) && !continues) || (isWord && CLOSING_WORDS.includes(token.text));
    if (open.length === 0 && isOver && cursor.position > start) return;
    cursor.next();
    // In brackets, `for`, `if` and `end` may belong to a comprehension or a subscript, so only brackets count there.
    const isInBrackets = open.length > 0 && open.at(-1) !== "end";
    if (token.kind === "symbol" && "([{".includes(token.text)) open.push(token.text);
    else if (token.kind === "symbol" && ")]}".includes(token.text) && isInBrackets) open.pop();
    else if (isWord && !isInBrackets && OPENING_WORDS.includes(token.text)) open.push("end");
    else if (isWord && !isInBrackets && token.text === "end") open.pop();
  }
}

function parseStatement(parser: JuliaParser): JuliaStatement {
  const { cursor, loop, routines } = parser;
  const from = cursor.position;
  const start = cursor.peek();
  try {
    const expression = parser.expression(true);
    if (!endsStatement(cursor.peek()) && !cursor.sees(...CLOSING_WORDS)) throw unexpectedToken(cursor.peek());
    return juliaStatementOf(parser, parser.isNested ? expression : named(expression, start), cursor.spanFrom(start));
  } catch (error) {
    if (!(error instanceof NotUnderstood)) throw error;
    const failedAt = cursor.position;
    parser.loop = loop;
    parser.routines = routines;
    cursor.position = from;
    // What was parsed is never parsed again, so that damaged text takes no longer than sound text.
    do skipStatement(cursor);
    while (cursor.position < failedAt - 1);
    const failure = new NotUnderstood(error.reason, error.place ?? start);
    return { is: "do", expression: juliaRefusalOf(parser, from, failure), ...cursor.spanFrom(start) };
  }
}

/** A paste may be an array alone. */
function named(value: JuliaSyntax, { line }: SourceToken): JuliaSyntax {
  const isArray = ["vector", "concatenation", "tuple"].includes(value.is);
  return isArray ? { is: "assignment", target: { is: "name", name: "table", line }, value, isDotted: false } : value;
}

function parseStatements(parser: JuliaParser, isNested: boolean): JuliaStatement[] {
  const { cursor, isNested: wasNested } = parser;
  const statements: JuliaStatement[] = [];
  parser.isNested = isNested;
  while (cursor.peek().kind !== "end" && !(isNested && cursor.sees(...CLOSING_WORDS))) {
    const isDocumentation = !isNested && cursor.peek().kind === "text" && cursor.peek(1).kind !== "symbol";
    // A paste may start inside a block, and so have an `end` too many.
    const isLastEnd = cursor.sees("end") && cursor.peek(1).kind === "end";
    if (endsStatement(cursor.peek()) || isDocumentation || isLastEnd) cursor.next();
    else statements.push(parseStatement(parser));
  }
  parser.isNested = wasNested;
  return statements;
}

function newParser(tokens: readonly SourceToken[], knowsErrors: boolean, ownMacros = new Set<string>()): JuliaParser {
  const parser: JuliaParser = {
    cursor: new TokenCursor(tokens),
    mode: {},
    routines: 0,
    isNested: false,
    knowsErrors,
    errors: 0,
    ownMacros,
    imported: new Set(),
    grouped: new WeakSet(),
    expression: (hasCommas) => parseJuliaExpression(parser, hasCommas),
    construct: () => parseJuliaConstruct(parser),
    block: () => parseStatements(parser, true),
    codeInText(code) {
      const { line, column } = parser.cursor.peek(-1);
      const inner = juliaTokensOf(code).map((token) => ({ ...token, line, column: column + token.column }));
      return newParser(inner, false, ownMacros).expression();
    },
  };
  return parser;
}

/** The tokens up to the last that means something. Of a file that is one module, they are those inside it. */
function codeOf(tokens: readonly SourceToken[]): SourceToken[] {
  const last = tokens.findLastIndex((token) => !endsStatement(token));
  const code = tokens.slice(0, last + 1);
  const first = code.findIndex((token) => !endsStatement(token) && token.kind !== "text");
  if (code[first]?.text !== "module") return code;
  const cursor = new TokenCursor(code);
  cursor.position = first;
  skipStatement(cursor);
  return cursor.peek().kind === "end" ? code.slice(first + 2) : code;
}

export interface JuliaFileSyntax {
  readonly statements: readonly JuliaStatement[];
  readonly imported: ReadonlySet<string>;
}

export function parseJuliaFile(text: string): JuliaFileSyntax {
  const tokens = codeOf(juliaTokensOf(text));
  const parser = newParser(tokens, true);
  const statements = parseStatements(parser, false);
  // If `error` stands anywhere else, the file may give that name a meaning of its own.
  const mentions = tokens.filter(({ text }, k) => JULIA_ERRORS.includes(text) && tokens[k - 1]?.text !== "@");
  if (mentions.length === parser.errors) return { statements, imported: parser.imported };
  return { statements: parseStatements(newParser(tokens, false), false), imported: parser.imported };
}
