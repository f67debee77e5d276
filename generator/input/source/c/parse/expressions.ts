// Parses the expressions of C and C++, and the lists in braces that initialise objects.

import { parseBinary, type SourceToken, unexpectedToken } from "../../machine/tokens.js";
import { NotUnderstood } from "../../machine/values.js";
import { C_PRECEDENCE } from "../../preprocessor/conditions.js";
import type { CExpression, CList, CListItem, CSignature, CSubscript, CTypeSyntax } from "../syntax.js";
import { C_TYPE_WORDS } from "../types.js";
import { type CParser, cAttempt, cItemsUntil, cSortOfName, withCSetting } from "./parser.js";
import {
  isCKeyword,
  namesCType,
  parseCName,
  parseCSignature,
  parseCSpecifiers,
  parseCTypeName,
  seesCType,
} from "./types.js";

const ASSIGNMENTS = ["=", "+=", "-=", "*=", "/=", "%=", "&=", "|=", "^=", "<<=", ">>="];
const NAMED_CASTS = ["static_cast", "const_cast", "reinterpret_cast"];

const operandsUntil = (parser: CParser, closing: string): CExpression[] =>
  cItemsUntil(parser, closing, () => parseCOperand(parser));

function listItem(parser: CParser): CListItem {
  const { cursor } = parser;
  const designators: (CExpression | string)[] = [];
  while (cursor.sees(".", "[")) {
    if (cursor.next().text === ".") designators.push(cursor.expectName().text);
    else designators.push(closedBy(parser, "]"));
  }
  if (designators.length > 0 && !cursor.sees("{")) cursor.expect("=");
  return { designators, value: parseCOperand(parser) };
}

export function parseCList(parser: CParser): CList {
  parser.cursor.expect("{");
  return { is: "list", items: cItemsUntil(parser, "}", () => listItem(parser)) };
}

/** The braces or round brackets that follow a type or a declared name, if there are any. */
export function parseCDirectInitial(parser: CParser): CExpression | undefined {
  if (parser.cursor.sees("{")) return parseCList(parser);
  return parser.cursor.accept("(") ? { is: "arguments", operands: operandsUntil(parser, ")") } : undefined;
}

function closedBy(parser: CParser, closing: string): CExpression {
  const inner = withCSetting(parser, { isInTemplateArguments: false }, () => parseCExpression(parser));
  parser.cursor.expect(closing);
  return inner;
}

function constructed(parser: CParser, type: CTypeSyntax): CExpression {
  const operand = parseCDirectInitial(parser);
  if (!operand) throw unexpectedToken(parser.cursor.peek());
  return { is: "cast", type, operand };
}

function lambda(parser: CParser, { line, column }: SourceToken): CExpression {
  const { cursor } = parser;
  const captures = cItemsUntil(parser, "]", (): [string, boolean] => {
    const mark = cursor.accept("&", "=")?.text;
    return [cursor.peek().kind === "name" ? cursor.next().text : "", mark === "&"];
  });
  const bare: CSignature = { is: "function", of: { is: "auto" }, parameters: [], isVariadic: false };
  const signature = cursor.accept("(") ? parseCSignature(parser, bare.of) : bare;
  const body = parser.grammar.routineBody(parser, { signature });
  const name = `the lambda in line ${line}`;
  return {
    is: "lambda",
    captures,
    routine: { name, key: name, line, column, signature, template: [], memberValues: [], body },
  };
}

function primary(parser: CParser): CExpression {
  const { cursor } = parser;
  const token = cursor.peek();
  const { kind, text, line } = token;
  if (kind === "number") return { is: "number", text: cursor.next().text, line, column: token.column };
  if (kind === "text") {
    while (cursor.peek().kind === "text") cursor.next();
    return { is: text.endsWith("'") ? "character" : "text", text, line };
  }
  if (cursor.accept("(")) return closedBy(parser, ")");
  if (cursor.accept("[")) return lambda(parser, token);
  if (cursor.accept(...NAMED_CASTS)) {
    cursor.expect("<");
    const type = withCSetting(parser, { isInTemplateArguments: true }, () => parseCTypeName(parser));
    cursor.expect(">");
    cursor.expect("(");
    return { is: "cast", type, operand: closedBy(parser, ")") };
  }
  if (C_TYPE_WORDS.has(text)) return constructed(parser, { is: "keywords", words: [cursor.next().text] });
  const name = parseCName(parser);
  if (/^_*(sig)?(set|long)jmp$/.test(name.name)) throw new NotUnderstood("a long jump is not read", token);
  const isConstructed = parser.dialect !== "c" && namesCType(parser, name) && cursor.sees("(", "{");
  return isConstructed ? constructed(parser, { is: "named", name }) : name;
}

/** What stands after "[". The subscripts of a macro follow an @, where views.ts has put them. */
function subscript(parser: CParser, base: CExpression): CSubscript {
  const { cursor } = parser;
  const index = withCSetting(parser, { isInTemplateArguments: false }, () => parseCExpression(parser));
  let macro: CSubscript["macro"];
  if (cursor.accept("@")) {
    const name = cursor.next().text.slice(1, -1);
    cursor.expect("(");
    macro = { name, indices: operandsUntil(parser, ")") };
  }
  cursor.expect("]");
  return { is: "subscript", base, index, macro };
}

function withPostfixes(parser: CParser, start: CExpression): CExpression {
  const { cursor } = parser;
  let operand = start;
  for (;;) {
    const mark = cursor.accept("[", "(", ".", "->", "++", "--")?.text;
    if (mark === undefined) return operand;
    if (mark === "[") operand = subscript(parser, operand);
    else if (mark === "(") operand = { is: "call", callee: operand, operands: operandsUntil(parser, ")") };
    else if (mark === "++" || mark === "--")
      operand = { is: "step", operator: mark === "++" ? "+" : "-", operand, isPostfix: true };
    else {
      const object: CExpression = mark === "." ? operand : { is: "unary", operator: "*", operand };
      operand = { is: "member", object, member: cursor.expectName().text };
    }
  }
}

/** The type in the brackets that come next, if they hold one. A name from elsewhere is told by what follows it. */
function bracketedType(parser: CParser): CTypeSyntax | undefined {
  const { cursor } = parser;
  if (!cursor.sees("(") || cursor.peek(1).kind !== "name") return undefined;
  return cAttempt(parser, () => {
    cursor.next();
    const isCertain = seesCType(parser);
    if (!isCertain && cSortOfName(parser, cursor.peek().text) !== undefined) return undefined;
    const type = parseCTypeName(parser);
    cursor.expect(")");
    const { kind, text } = cursor.peek();
    const isBeforeOperand = kind === "number" || (kind === "name" && !isCKeyword(parser, text));
    if (type.is === "function") return undefined;
    return isCertain || type.is === "pointer" || isBeforeOperand ? type : undefined;
  });
}

function allocation(parser: CParser): CExpression {
  const { cursor } = parser;
  let { type } = parseCSpecifiers(parser);
  while (cursor.accept("*")) type = { is: "pointer", of: type };
  const lengths: CExpression[] = [];
  while (cursor.accept("[")) lengths.unshift(closedBy(parser, "]"));
  for (const length of lengths) type = { is: "array", of: type, length };
  return { is: "new", type, initial: parseCDirectInitial(parser) };
}

function unary(parser: CParser): CExpression {
  const { cursor } = parser;
  const inner = (): CExpression => cursor.nested(() => unary(parser));
  const operator = cursor.accept("+", "-", "!", "~", "*", "&", "++", "--")?.text;
  if (operator === "++" || operator === "--")
    return { is: "step", operator: operator === "++" ? "+" : "-", operand: inner(), isPostfix: false };
  if (operator) return { is: "unary", operator, operand: inner() };
  if (cursor.accept("sizeof"))
    return { is: "sizeof", type: bracketedType(parser) ?? { is: "typeof", expression: inner() } };
  if (parser.dialect !== "c" && cursor.accept("new")) return allocation(parser);
  if (parser.dialect !== "c" && cursor.accept("delete")) {
    if (cursor.accept("[")) cursor.expect("]");
    return { is: "delete", operand: inner() };
  }
  const type = bracketedType(parser);
  if (!type) return withPostfixes(parser, primary(parser));
  if (cursor.sees("{")) return withPostfixes(parser, { is: "cast", type, operand: parseCList(parser) });
  return { is: "cast", type, operand: inner() };
}

function binary(parser: CParser): CExpression {
  const { cursor } = parser;
  const shifts = new Set<SourceToken>();
  return parseBinary(cursor, {
    levelOf(token) {
      if (token.kind !== "symbol" || (token.text === ">" && parser.isInTemplateArguments)) return undefined;
      if (token.text === ">" && cursor.peek(1).text === ">" && !cursor.peek(1).spaced) shifts.add(token);
      const precedence = C_PRECEDENCE.get(shifts.has(token) ? ">>" : token.text);
      return precedence === undefined ? undefined : { precedence };
    },
    operand() {
      if (shifts.has(cursor.peek(-1))) cursor.next();
      return unary(parser);
    },
    combine: (token, left, right) => ({ is: "binary", operator: shifts.has(token) ? ">>" : token.text, left, right }),
  });
}

/** An expression without a comma at its top, or a list in braces. */
export function parseCOperand(parser: CParser): CExpression {
  const { cursor } = parser;
  if (cursor.sees("{")) return parseCList(parser);
  const left = binary(parser);
  if (cursor.accept("?")) {
    const first = closedBy(parser, ":");
    return { is: "choice", condition: left, first, second: cursor.nested(() => parseCOperand(parser)) };
  }
  const operator = cursor.accept(...ASSIGNMENTS)?.text.slice(0, -1);
  return operator === undefined
    ? left
    : { is: "assign", operator, left, right: cursor.nested(() => parseCOperand(parser)) };
}

export function parseCExpression(parser: CParser): CExpression {
  let left = parseCOperand(parser);
  while (parser.cursor.accept(",")) left = { is: "binary", operator: ",", left, right: parseCOperand(parser) };
  return left;
}
