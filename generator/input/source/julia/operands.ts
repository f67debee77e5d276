// Parses Julia's operands: literals, names and brackets, with the calls, subscripts and members that follow them.

import { type SourceToken, unexpectedToken } from "../machine/tokens.js";
import { NotUnderstood } from "../machine/values.js";
import { parseJuliaArguments, parseJuliaParentheses, parseJuliaSquare } from "./brackets.js";
import { inJuliaMode, type JuliaParser, juliaRefusalOf, nextJuliaToken } from "./parser.js";
import { juliaMethodOf } from "./signatures.js";
import { type JuliaSyntax, juliaCallOf } from "./syntax.js";
import { JULIA_KEYWORDS, scanJuliaText } from "./tokens.js";

export const JULIA_LIBRARIES: readonly string[] = ["Base", "LinearAlgebra", "SparseArrays", "StaticArrays"];

/** So many operators in a row can be evaluated without running out of stack. */
export const LONGEST_JULIA_CHAIN = 1000;

const isOperator = ({ kind, text }: SourceToken): boolean =>
  kind === "symbol" && !/^([()[\]{},;?.@$=]|\.\.\.|::|->)$/.test(text);

function textOf(parser: JuliaParser, { text }: SourceToken): JuliaSyntax {
  if (/^"[^"\\$]*"$/.test(text)) return { is: "text", text: text.slice(1, -1) };
  const code = text.startsWith("'") ? [] : scanJuliaText(text, 0, true).code;
  return { is: "opaque", items: code.map(parser.codeInText) };
}

/** A text with a prefix, such as big"0.1". */
function prefixedText(parser: JuliaParser, prefix: string): JuliaSyntax {
  const { text, line } = parser.cursor.next();
  const [, sign, digits] = /^"([+-]?)([\d_]+(?:\.\d*)?(?:[eE][+-]?\d+)?)"$/.exec(text) ?? [];
  if (prefix === "var" || parser.ownMacros.has(`${prefix}_str`))
    throw new NotUnderstood(`the prefix ${prefix} is not read`, { line });
  if (prefix !== "big" || digits === undefined) return { is: "opaque", items: [] };
  const number: JuliaSyntax = { is: "number", text: digits, line, isBig: true };
  return sign === "-" ? juliaCallOf("-", [number]) : number;
}

function parseWord(parser: JuliaParser): JuliaSyntax {
  const { cursor } = parser;
  if (parser.mode.isSubscript && cursor.sees("begin", "end"))
    return { is: "edge", isEnd: cursor.next().text === "end" };
  const startsType = cursor.sees("mutable", "abstract") && ["struct", "type"].includes(cursor.peek(1).text);
  if (JULIA_KEYWORDS.has(cursor.peek().text) || startsType) return parser.construct();
  const token = cursor.next();
  const { text, line, column } = token;
  if (text === "Main") throw new NotUnderstood("a variable that is reached through Main is not read", token);
  if (cursor.peek().kind === "text" && !cursor.peek().spaced) return prefixedText(parser, text);
  return text === "true" || text === "false" ? { is: "builtin", text } : { is: "name", name: text, line, column };
}

function parseColon(parser: JuliaParser): JuliaSyntax {
  const { cursor } = parser;
  const start = cursor.position - 1;
  const next = cursor.peek();
  if (next.spaced) return { is: "operator", text: ":" };
  if (next.kind === "name" || isOperator(next)) return { is: "symbol", text: cursor.next().text };
  if (!cursor.accept("(")) return { is: "operator", text: ":" };
  const inner = parseJuliaParentheses(parser);
  if (inner.is === "operator") return { is: "symbol", text: inner.text };
  return juliaRefusalOf(parser, start, new NotUnderstood("quoted code is not read", next));
}

function parseAtom(parser: JuliaParser): JuliaSyntax {
  const { cursor } = parser;
  const token = nextJuliaToken(parser);
  if (token.kind === "name") return parseWord(parser);
  if (cursor.sees("@")) return parser.construct();
  if (token.kind === "number") return { is: "number", text: cursor.next().text, line: token.line };
  if (token.kind === "text") return textOf(parser, cursor.next());
  if (cursor.accept("(")) return parseJuliaParentheses(parser);
  if (cursor.accept("[")) return parseJuliaSquare(parser);
  if (cursor.accept(":")) return parseColon(parser);
  if (cursor.accept("$")) return { is: "escape", value: cursor.nested(() => parseJuliaOperand(parser)) };
  const standsAlone = ["(", ")", ",", "]"].includes(cursor.peek(1).text);
  if (isOperator(token) && standsAlone) return { is: "operator", text: cursor.next().text };
  throw unexpectedToken(token);
}

/** `f(x) do y … end` hands f a function before its other arguments. */
function parseDo(parser: JuliaParser): JuliaSyntax {
  const { cursor } = parser;
  const start = cursor.expect("do");
  return inJuliaMode(parser, {}, () => {
    const items: JuliaSyntax[] = [];
    while (cursor.peek().kind !== "newline" && !cursor.sees(";")) {
      items.push(parser.expression());
      if (!cursor.accept(",")) break;
    }
    parser.routines++;
    const body = parser.block();
    parser.routines--;
    cursor.expect("end");
    return juliaMethodOf({ is: "tuple", items }, body, start);
  });
}

function parseCall(parser: JuliaParser, callee: JuliaSyntax, isDotted: boolean): JuliaSyntax {
  const items = parseJuliaArguments(parser, ")");
  if (parser.cursor.sees("do")) items.unshift(parseDo(parser));
  if (callee.is === "operator" && callee.text.startsWith(".")) return juliaCallOf(callee.text.slice(1), items, true);
  return { is: "call", callee, items, isDotted };
}

function parseMember(parser: JuliaParser, base: JuliaSyntax): JuliaSyntax {
  const { cursor } = parser;
  if (cursor.accept("(")) return parseCall(parser, base, true);
  if (cursor.sees("@")) return parser.construct();
  const quoted = cursor.accept(":") && parseColon(parser);
  if (quoted && quoted.is !== "symbol") throw unexpectedToken(cursor.peek());
  const key = quoted?.is === "symbol" ? quoted.text : cursor.expectName().text;
  return base.is === "name" && JULIA_LIBRARIES.includes(base.name)
    ? { is: "builtin", text: key }
    : { is: "member", base, key };
}

export function parseJuliaOperand(parser: JuliaParser): JuliaSyntax {
  const { cursor } = parser;
  let operand = parseAtom(parser);
  for (let length = 0; ; length++) {
    if (length > LONGEST_JULIA_CHAIN) throw new NotUnderstood("this expression is too long", cursor.peek());
    // A number before a bracket is a factor.
    const isFactor = operand.is === "number" && cursor.sees("(");
    if (cursor.peek().spaced || isFactor) return operand;
    if (cursor.accept("(")) operand = parseCall(parser, operand, false);
    else if (cursor.accept("[")) operand = parseJuliaSquare(parser, operand);
    else if (cursor.accept("{")) operand = { is: "curly", base: operand, items: parseJuliaArguments(parser, "}") };
    else if (cursor.accept("'")) operand = juliaCallOf("'", [operand]);
    else if (cursor.accept(".")) operand = parseMember(parser, operand);
    else return operand;
  }
}
