// Parses the expressions of MATLAB and Octave. Inside [ ] and { } a blank may separate two items, so each function is told
// whether it is in a matrix. What the two programs group differently is not understood.

import {
  type OperatorLevel,
  parseBinary,
  type SourceToken,
  type TokenCursor,
  unexpectedToken,
} from "../machine/tokens.js";
import { NotUnderstood } from "../machine/values.js";
import type { MatlabBrackets, MatlabExpression, MatlabName, MatlabStep } from "./syntax.js";
import { MATLAB_KEYWORDS } from "./tokens.js";

interface Surroundings {
  readonly cursor: TokenCursor;
  readonly inMatrix: boolean;
  readonly inSubscript: boolean;
}

function levels(...groups: readonly string[]): ReadonlyMap<string, OperatorLevel> {
  return new Map(groups.flatMap((group, precedence) => group.split(" ").map((word) => [word, { precedence }])));
}

const LOGICAL_LEVELS = levels("||", "&&", "|", "&", "== ~= != < <= > >=");
const ARITHMETIC_LEVELS = levels("+ -", "* / \\ .* ./ .\\");
const PREFIXES = ["-", "+", "~", "!"];
const POWERS = ["^", ".^", "**", ".**"];
const TRANSPOSES = ["'", ".'"];
const OCTAVE_SPELLINGS: Readonly<Record<string, string>> = { "!": "~", "!=": "~=", "**": "^", ".**": ".^" };

const operatorOf = ({ text }: SourceToken): string => OCTAVE_SPELLINGS[text] ?? text;

function binary(operator: SourceToken, left: MatlabExpression, right: MatlabExpression): MatlabExpression {
  return { is: "binary", operator: operatorOf(operator), left, right, line: operator.line, column: operator.column };
}

export function parseMatlabName(cursor: TokenCursor): MatlabName {
  if (MATLAB_KEYWORDS.has(cursor.peek().text)) throw unexpectedToken(cursor.peek());
  const { text, line, column } = cursor.expectName();
  return { is: "name", name: text, line, column };
}

/** A name such as sbp.implementations.d2_4. */
export function parseDottedName(cursor: TokenCursor): string {
  const parts = [cursor.expectName().text];
  while (cursor.accept(".")) parts.push(cursor.expectName().text);
  return parts.join(".");
}

/** The names in parentheses after `function f` or @. */
export function parseMatlabParameters(cursor: TokenCursor): string[] {
  const names: string[] = [];
  cursor.expect("(");
  while (!cursor.accept(")")) {
    if (names.length > 0) cursor.expect(",");
    names.push(cursor.accept("~")?.text ?? parseMatlabName(cursor).name);
  }
  return names;
}

/** Whether ++ or -- is next. It is two signs in MATLAB, and changes a variable in Octave. */
function seesDoubleSign(cursor: TokenCursor): boolean {
  return cursor.sees("+", "-") && cursor.peek(1).text === cursor.peek().text && !cursor.peek(1).spaced;
}

const doubleSign = (token: SourceToken): NotUnderstood =>
  new NotUnderstood(`MATLAB and Octave differ on ${token.text}${token.text} in an expression`, token);

function parseBrackets(around: Surroundings, opening: SourceToken): MatlabBrackets {
  const { cursor } = around;
  const closing = opening.text === "[" ? "]" : "}";
  const rows: MatlabBrackets["rows"][number][] = [];
  while (!cursor.accept(closing)) {
    if (cursor.accept(";", "\n")) continue;
    const { line, column } = cursor.peek();
    const items: MatlabExpression[] = [];
    cursor.accept(",");
    while (!cursor.sees(";", "\n", closing)) {
      items.push(parseWhole({ ...around, inMatrix: true }));
      const isSeparated = cursor.accept(",") || cursor.peek().spaced || cursor.sees(";", "\n", closing);
      if (!isSeparated) throw unexpectedToken(cursor.peek());
    }
    if (items.length > 0) rows.push({ line, column, items });
  }
  return { is: opening.text === "[" ? "matrix" : "cell", rows, line: opening.line, column: opening.column };
}

function parseHandle(around: Surroundings): MatlabExpression {
  const { cursor } = around;
  if (!cursor.sees("(")) return { is: "handle", routine: parseDottedName(cursor) };
  const parameters = parseMatlabParameters(cursor);
  const body = parseWhole({ ...around, inSubscript: false });
  const isCutShort = around.inMatrix && !cursor.sees(",", ";", "\n", "}", "]", "@");
  if (isCutShort) throw new NotUnderstood("it is not clear where this anonymous function ends", cursor.peek());
  return { is: "anonymous", parameters, body };
}

function parsePrimary(around: Surroundings): MatlabExpression {
  const { cursor } = around;
  if (around.inSubscript && cursor.accept("end")) return { is: "end" };
  if (cursor.peek().kind === "name") return parseMatlabName(cursor);
  const token = cursor.next();
  const { kind, text, line, column } = token;
  if (kind === "number") return { is: "number", digits: text, line, column };
  if (kind === "text")
    return {
      is: "text",
      text: text.slice(1, -1).replaceAll(text[0] + text[0], text[0]),
      isDoubleQuoted: text[0] === '"',
    };
  if (text === "[" || text === "{") return parseBrackets(around, token);
  if (text === "@") return parseHandle(around);
  if (text.startsWith("...")) throw new NotUnderstood("MATLAB and Octave continue this line differently", token);
  if (text !== "(") throw unexpectedToken(token);
  const inner = parseWhole({ ...around, inMatrix: false });
  cursor.expect(")");
  return { is: "group", inner };
}

function parseSubscripts(cursor: TokenCursor, closing: string): MatlabExpression[] {
  const subscripts: MatlabExpression[] = [];
  while (!cursor.accept(closing)) {
    if (subscripts.length > 0) cursor.expect(",");
    const isColon = cursor.sees(":") && [",", closing].includes(cursor.peek(1).text);
    if (isColon) cursor.next();
    subscripts.push(isColon ? { is: "colon" } : parseWhole({ cursor, inMatrix: false, inSubscript: true }));
  }
  return subscripts;
}

export function parseMatlabSteps(cursor: TokenCursor, inMatrix: boolean): MatlabStep[] {
  const steps: MatlabStep[] = [];
  while (cursor.sees("(", "{", ".") && !(inMatrix && cursor.peek().spaced)) {
    const { text, line, column } = cursor.next();
    if (text !== ".") {
      const is = text === "(" ? "()" : "{}";
      steps.push({ is, subscripts: parseSubscripts(cursor, is[1]), line, column });
    } else if (cursor.accept("(")) {
      steps.push({ is: ".", field: parseMatlabExpression(cursor), line, column });
      cursor.expect(")");
    } else steps.push({ is: ".", field: { is: "text", text: cursor.expectName().text }, line, column });
  }
  return steps;
}

function withSteps({ cursor, inMatrix }: Surroundings, base: MatlabExpression): MatlabExpression {
  const steps = parseMatlabSteps(cursor, inMatrix);
  return steps.length > 0 ? { is: "path", base, steps } : base;
}

function parsePrefixed(around: Surroundings, parseOperand: () => MatlabExpression): MatlabExpression {
  const { cursor } = around;
  if (seesDoubleSign(cursor) && cursor.peek(2).kind !== "number") throw doubleSign(cursor.peek());
  const prefix = cursor.accept(...PREFIXES);
  if (!prefix) return parseOperand();
  return {
    is: "unary",
    operator: operatorOf(prefix),
    operand: cursor.nested(() => parsePrefixed(around, parseOperand)),
  };
}

/** Powers and transposes bind equally tightly, from the left. */
function parsePowers(around: Surroundings): MatlabExpression {
  const { cursor } = around;
  const operand = (): MatlabExpression => withSteps(around, parsePrimary(around));
  let left = operand();
  while (cursor.sees(...POWERS, ...TRANSPOSES)) {
    const operator = cursor.next();
    if (TRANSPOSES.includes(operator.text)) {
      left = withSteps(around, { is: "unary", operator: "'", operand: left });
      continue;
    }
    const exponent = parsePrefixed(around, operand);
    if (exponent.is === "unary" && cursor.sees(...POWERS, ...TRANSPOSES))
      throw new NotUnderstood("MATLAB and Octave group what follows a signed exponent differently", operator);
    left = binary(operator, left, exponent);
  }
  return left;
}

function parseArithmetic(around: Surroundings): MatlabExpression {
  const { cursor, inMatrix } = around;
  function levelOf(token: SourceToken): OperatorLevel | undefined {
    if (token.kind !== "symbol") return undefined;
    // In [a -b] the sign starts an item.
    if (inMatrix && cursor.sees("+", "-") && token.spaced && !cursor.peek(1).spaced) return undefined;
    // Octave rejects a--b, so only MATLAB's meaning is left.
    const after = cursor.peek(2);
    const isPlain = (after.kind === "name" || after.kind === "number") && !(inMatrix && after.spaced);
    if (seesDoubleSign(cursor) && !isPlain) throw doubleSign(token);
    return ARITHMETIC_LEVELS.get(token.text);
  }
  const operand = (): MatlabExpression => parsePrefixed(around, () => parsePowers(around));
  return parseBinary(cursor, { levelOf, operand, combine: binary });
}

function parseRange(around: Surroundings): MatlabExpression {
  const { cursor } = around;
  const first = parseArithmetic(around);
  if (!cursor.accept(":")) return first;
  const second = parseArithmetic(around);
  if (!cursor.accept(":")) return { is: "range", first, last: second };
  return { is: "range", first, step: second, last: parseArithmetic(around) };
}

function parseWhole(around: Surroundings): MatlabExpression {
  const levelOf = ({ kind, text }: SourceToken): OperatorLevel | undefined =>
    kind === "symbol" ? LOGICAL_LEVELS.get(text) : undefined;
  const grammar = { levelOf, operand: () => parseRange(around), combine: binary };
  return around.cursor.nested(() => parseBinary(around.cursor, grammar));
}

export function parseMatlabExpression(cursor: TokenCursor): MatlabExpression {
  return parseWhole({ cursor, inMatrix: false, inSubscript: false });
}
