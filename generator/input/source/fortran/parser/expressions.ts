// Parses the expressions of Fortran, and the names of types that may stand inside them.

import { type OperatorLevel, parseBinary, unexpectedToken } from "../../machine/tokens.js";
import type { FortranArgument, FortranCounter, FortranExpression, FortranTypeSyntax } from "../syntax.js";
import type { FortranCursor } from "./cursor.js";

const OLD_SPELLINGS: ReadonlyMap<string, string> = new Map([
  [".eq.", "=="],
  [".ne.", "!="],
  ["/=", "!="],
  [".lt.", "<"],
  [".le.", "<="],
  [".gt.", ">"],
  [".ge.", ">="],
  [".xor.", ".neqv."],
]);

/** From the loosest to the tightest. */
const LEVELS = [
  [".eqv.", ".neqv."],
  [".or."],
  [".and."],
  ["==", "!=", "<", "<=", ">", ">="],
  ["//"],
  ["+", "-"],
  ["*", "/"],
  ["**"],
];
const precedenceOf = (operator: string): number => LEVELS.findIndex((level) => level.includes(operator));
const operatorOf = (text: string): string => OLD_SPELLINGS.get(text) ?? text;

function levelAt(cursor: FortranCursor): OperatorLevel | undefined {
  const operator = operatorOf(cursor.peek().text);
  const precedence = precedenceOf(operator);
  return precedence < 0 || cursor.seesAll("/", ")") ? undefined : { precedence, groupsRight: operator === "**" };
}

function parseOperand(cursor: FortranCursor): FortranExpression {
  const before = cursor.peek(-1).text;
  const opensList = before === "/" && cursor.peek(-2).text === "(";
  const operator = cursor.accept("+", "-", ".not.")?.text;
  if (!operator) return parseFortranPrimary(cursor);
  // A sign takes a whole product. After another operator, as in a/-b*c, gfortran gives it only the next factor.
  const followsProduct = precedenceOf(before) >= precedenceOf("*") && !opensList;
  const signTakes = followsProduct ? "**" : "*";
  const least = precedenceOf(operator === ".not." ? "==" : signTakes);
  return { is: "unary", operator, operand: parseFortranExpression(cursor, least) };
}

export function parseFortranExpression(cursor: FortranCursor, least = 0): FortranExpression {
  return cursor.nested(() =>
    parseBinary<FortranExpression>(
      cursor,
      {
        levelOf: () => levelAt(cursor),
        operand: () => parseOperand(cursor),
        combine: ({ text }, left, right) => ({ is: "binary", operator: operatorOf(text), left, right }),
      },
      least,
    ),
  );
}

/** An expression, a range such as 1:n:2, or a star. */
export function parseFortranSubscript(cursor: FortranCursor): FortranExpression {
  function part(): FortranExpression | undefined {
    if (cursor.accept("*")) return { is: "star" };
    return cursor.sees(":", ",", ")") ? undefined : parseFortranExpression(cursor);
  }
  const from = part();
  if (cursor.accept(":")) return { is: "range", from, to: part(), step: cursor.accept(":") && part() };
  if (!from) throw unexpectedToken(cursor.peek());
  return from;
}

export function parseFortranArgument(cursor: FortranCursor): FortranArgument {
  const hasKeyword = cursor.peek().kind === "name" && ["=", "=>"].includes(cursor.peek(1).text);
  const keyword = hasKeyword ? cursor.next().text : undefined;
  if (hasKeyword) cursor.next();
  return { keyword, value: parseFortranSubscript(cursor) };
}

export const parseFortranArguments = (cursor: FortranCursor): FortranArgument[] =>
  cursor.bracketedList(() => parseFortranArgument(cursor));

export function parseFortranDesignator(cursor: FortranCursor): FortranExpression {
  let base: FortranExpression = cursor.variable();
  for (;;) {
    if (cursor.accept("%")) {
      const { name, spelling } = cursor.variable();
      base = { is: "member", base, member: { name, spelling } };
    } else if (cursor.sees("(")) base = { is: "apply", base, args: parseFortranArguments(cursor) };
    else return base;
  }
}

/** As in i = 1, n, 2, or in i = 1:n:2. */
export function parseFortranCounter(cursor: FortranCursor, separator: "," | ":"): FortranCounter {
  const variable = cursor.variable();
  cursor.expect("=");
  const from = parseFortranExpression(cursor);
  cursor.expect(separator);
  const to = parseFortranExpression(cursor);
  return { variable, from, to, step: cursor.accept(separator) && parseFortranExpression(cursor) };
}

/** An item of a list, which may be an implied loop. */
export function parseFortranItem(cursor: FortranCursor): FortranExpression {
  if (!cursor.sees("(") || cursor.seesAll("(", "/")) return parseFortranExpression(cursor);
  cursor.next();
  if (!cursor.holdsOutsideBrackets("=")) {
    cursor.position--;
    return parseFortranExpression(cursor);
  }
  const items: FortranExpression[] = [];
  while (cursor.peek(1).text !== "=") {
    items.push(cursor.nested(() => parseFortranItem(cursor)));
    cursor.expect(",");
  }
  const counter = parseFortranCounter(cursor, ",");
  cursor.expect(")");
  return { is: "implied", items, counter };
}

/** The type before the two colons in a list, if there is one. */
export function parseFortranTypePrefix(cursor: FortranCursor): FortranTypeSyntax | undefined {
  if (cursor.peek().kind !== "name" || !cursor.holdsOutsideBrackets(":", ":")) return undefined;
  const type = parseFortranType(cursor) ?? { base: "derived", typeName: cursor.expectName().text };
  cursor.expect(":");
  cursor.expect(":");
  return type;
}

function parseConstructor(cursor: FortranCursor, closing: readonly string[]): FortranExpression {
  const type = parseFortranTypePrefix(cursor);
  const items = cursor.seesAll(...closing) ? [] : cursor.list(() => parseFortranItem(cursor));
  for (const text of closing) cursor.expect(text);
  return { is: "constructor", type, items };
}

export function parseFortranPrimary(cursor: FortranCursor): FortranExpression {
  if (cursor.peek().kind === "name") return parseFortranDesignator(cursor);
  if (cursor.acceptAll("(", "/")) return parseConstructor(cursor, ["/", ")"]);
  const token = cursor.next();
  const { kind, text, line } = token;
  if (kind === "number") {
    const [digits, ...suffix] = text.split("_");
    return { is: "number", digits, kind: suffix.join("_") || undefined, line };
  }
  if (kind === "text") return { is: "text", text: text.slice(1, -1).replaceAll(text[0] + text[0], text[0]) };
  if (text === ".true." || text === ".false.") return { is: "logical", isTrue: text === ".true." };
  if (text === "[") return parseConstructor(cursor, ["]"]);
  if (text !== "(") throw unexpectedToken(token);
  const parts = cursor.list(() => parseFortranExpression(cursor));
  cursor.expect(")");
  if (parts.length === 1) return { is: "parenthesis", inner: parts[0] };
  return { is: "unknowable", reason: "complex numbers are not read", parts };
}

/** What follows the star in real*8 or character*(*). */
export function parseFortranSize(cursor: FortranCursor): FortranExpression {
  return cursor.sees("(") ? (parseFortranArguments(cursor)[0]?.value ?? { is: "star" }) : parseFortranPrimary(cursor);
}

/** In real(a-h) after `implicit`, the last brackets hold letters and no kind. */
export function parseFortranType(cursor: FortranCursor, hasLetters = false): FortranTypeSyntax | undefined {
  if (cursor.acceptKeyword("double precision")) return { base: "double" };
  if (cursor.acceptKeyword("double complex")) return { base: "complex" };
  if (cursor.sees("type", "class", "procedure") && cursor.peek(1).text === "(") {
    const base = cursor.next().text === "procedure" ? "procedure" : "derived";
    const end = cursor.position + cursor.pastBrackets(0);
    cursor.next();
    const isIntrinsic = cursor.sees("real", "integer", "logical", "complex", "character", "double");
    const type = isIntrinsic ? parseFortranType(cursor) : undefined;
    const typeName = cursor.peek().text;
    cursor.position = end;
    return type ?? { base, typeName };
  }
  const base = cursor.keywordAmong(["integer", "real", "logical", "character", "complex"] as const);
  if (!base) return undefined;
  if (cursor.accept("*")) return { base, kind: parseFortranSize(cursor) };
  if (!cursor.sees("(") || (hasLetters && cursor.peek(cursor.pastBrackets(0)).text !== "(")) return { base };
  const wanted = base === "character" ? "len" : "kind";
  return { base, kind: parseFortranArguments(cursor).find(({ keyword = wanted }) => keyword === wanted)?.value };
}
