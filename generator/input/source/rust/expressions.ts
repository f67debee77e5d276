// Parses Rust's expressions. Those that steer the flow of control are handed back to statements.ts.

import { quoted } from "../../../errors.js";
import type { UnreadCode } from "../machine/statements.js";
import {
  type OperatorLevel,
  parseBinary,
  type SourceToken,
  TokenCursor,
  unexpectedToken,
  unreadTokens,
} from "../machine/tokens.js";
import { NotUnderstood } from "../machine/values.js";
import { parseRustList, parseRustParameters, parseRustPath } from "./patterns.js";
import type { RustBlock, RustBody, RustExpression, RustItems, RustName, RustType } from "./syntax.js";
import { parseRustGenerics, rustNumberOf, skipRustGroup } from "./tokens.js";

export interface RustParser {
  readonly cursor: TokenCursor;
  readonly items: RustItems;
  readonly block: RustBlock;
  /** In the head of a branch or a loop, a brace starts the body and no struct. */
  readonly isInHead?: boolean;
  /** Parses a block, a branch, a loop or a jump, if one comes next. */
  readonly flow: (parser: RustParser) => RustBody | undefined;
}

export const RUST_JUMP_WORDS: readonly string[] = ["return", "break", "continue", "macro_rules"];
const PRINTING_MACROS = /^(e?print(ln)?|format|(debug_)?assert(_eq|_ne)?|info|debug|warn|trace)$/;
const FAILING_MACROS = /^(panic|unreachable|unimplemented|todo)$/;

const LEVELS = ["||", "&&", "== != < <= > >=", "|", "^", "&", "<<", "+ -", "* / %"].map((level) => level.split(" "));

function levelOf({ kind, text }: SourceToken): OperatorLevel | undefined {
  const precedence = kind === "symbol" ? LEVELS.findIndex((level) => level.includes(text)) : -1;
  return precedence < 0 ? undefined : { precedence };
}

const inBrackets = (parser: RustParser): RustExpression => parseRustExpression({ ...parser, isInHead: false });

/** After the opening bracket. */
function parseArray(parser: RustParser, closer: string): RustExpression {
  const { cursor } = parser;
  if (cursor.accept(closer)) return { is: "array", items: [] };
  const item = cursor.nested(() => inBrackets(parser));
  if (cursor.accept(";")) {
    const count = inBrackets(parser);
    cursor.expect(closer);
    return { is: "repeat", item, count };
  }
  if (!cursor.sees(closer)) cursor.expect(",");
  return { is: "array", items: [item, ...parseRustList(cursor, closer, () => inBrackets(parser))] };
}

/** The rows of nalgebra's matrix!, as its two sizes and the list of its entries. */
function parseMatrixRows(parser: RustParser, closer: string, line: number): RustExpression[] {
  const { cursor } = parser;
  const rows: RustExpression[][] = [];
  while (!cursor.accept(closer)) {
    const row = [inBrackets(parser)];
    while (cursor.accept(",") && !cursor.sees(";", closer)) row.push(inBrackets(parser));
    if (!cursor.sees(closer)) cursor.expect(";");
    rows.push(row);
  }
  const size = (count: number): RustExpression => ({ is: "number", digits: `${count}`, isReal: false, line });
  const width = rows[0]?.length ?? 0;
  if (rows.some((row) => row.length !== width)) throw new NotUnderstood("the rows differ in length", { line });
  return [size(rows.length), size(width), { is: "array", items: rows.flat() }];
}

/** Unread code with the jumps, statics and functions in the rules of the macros that it uses. */
export function withRustMacros<Code extends UnreadCode>(items: RustItems, code: Code, used: readonly string[]): Code {
  const inRules = new Set([...used, ...code.names].flatMap((name) => items.macros.get(name) ?? []));
  for (const name of inRules) for (const other of items.macros.get(name) ?? []) inRules.add(other);
  const mayJump = code.mayJump || RUST_JUMP_WORDS.some((word) => inRules.has(word));
  return { ...code, names: [...new Set([...code.names, ...inRules])], mayJump };
}

function parseMacro(parser: RustParser, name: RustName): RustExpression {
  const group = skipRustGroup(parser.cursor);
  const inner = { ...parser, cursor: new TokenCursor(group.slice(1)) };
  const closer = group[group.length - 1].text;
  const span = { line: name.line, column: name.column, lastLine: group[group.length - 1].line };
  const rules = parser.items.macros.get(name.name);
  const isStandard = !rules;
  if (isStandard && name.name === "vec") return parseArray(inner, closer);
  if (isStandard && name.name === "array") {
    const callee = { ...name, qualifiers: ["ndarray"] };
    return { is: "call", callee, items: [parseArray(inner, closer)] };
  }
  if (isStandard && /^d?matrix$/.test(name.name)) {
    const callee = { ...name, name: "from_row_slice", qualifiers: ["DMatrix"] };
    return { is: "call", callee, items: parseMatrixRows(inner, closer, name.line) };
  }
  if (isStandard && FAILING_MACROS.test(name.name))
    return { is: "statements", body: [{ is: "jump", kind: "error", ...span }] };
  if (isStandard && PRINTING_MACROS.test(name.name)) {
    const items = parseRustList(inner.cursor, closer, () => {
      if (inner.cursor.peek(1).text === "=") inner.cursor.position += 2;
      return inBrackets(inner);
    });
    return { is: "harmless", items, mayBeSkipped: !/print|format/.test(name.name) };
  }
  const failure = new NotUnderstood(`the macro ${quoted(name.name)} is not read`, name);
  const unread = unreadTokens(group, failure, RUST_JUMP_WORDS);
  const code = withRustMacros(parser.items, unread, [name.name]);
  // An item that it defines may give any later name another meaning.
  const definesItem = parser.block.kind === "code" && code.names.some((word) => /^(const|static|fn|use)$/.test(word));
  return { ...code, mayJump: code.mayJump || definesItem };
}

function parseNamed(parser: RustParser): RustExpression {
  const { cursor } = parser;
  const generics: RustType[] = [];
  const name = { ...parseRustPath(cursor, generics), block: parser.block };
  if (cursor.sees("!") && /^[([{]$/.test(cursor.peek(1).text)) {
    cursor.next();
    return parseMacro(parser, name);
  }
  if (!parser.isInHead && /^\p{Lu}/u.test(name.name) && cursor.accept("{")) {
    const fields = parseRustList(cursor, "}", (): [string, RustExpression] => {
      const field = { ...parseRustPath(cursor), block: parser.block };
      return [field.name, cursor.accept(":") ? inBrackets(parser) : field];
    });
    return { is: "struct", type: name, fields };
  }
  if (generics.some(({ words }) => words.includes("f32")))
    throw new NotUnderstood("a path with f32 among its generic arguments is not read", name);
  return name;
}

function parsePrimary(parser: RustParser): RustExpression {
  const { cursor } = parser;
  const body = parser.flow(parser);
  if (body) return { is: "statements", body };
  if (cursor.accept("move")) return { ...parseClosure(parser, cursor.next()), moves: true };
  if (cursor.sees("let", "async", "const", "as")) throw unexpectedToken(cursor.peek());
  if (cursor.peek().kind === "name") return parseNamed(parser);
  const token = cursor.next();
  if (token.kind === "number") return rustNumberOf(token);
  // Only a plain string is compared with others. Any other literal is read as a value that is not known.
  if (token.kind === "text" && /^"[^\\]*"$/.test(token.text)) return { is: "text", text: token.text.slice(1, -1) };
  if (token.kind === "text") return { is: "harmless", items: [] };
  if (token.text === "[") return parseArray(parser, "]");
  if (token.text === "(") {
    const items = parseRustList(cursor, ")", () => inBrackets(parser));
    return items.length === 1 && cursor.peek(-2).text !== "," ? items[0] : { is: "tuple", items };
  }
  return parseClosure(parser, token);
}

function parseClosure(parser: RustParser, token: SourceToken): RustExpression & { is: "closure" } {
  const { cursor } = parser;
  if (token.text !== "|" && token.text !== "||") throw unexpectedToken(token);
  const parameters = token.text === "|" ? parseRustParameters(cursor, "|") : [];
  const expression = parseRustExpression(parser);
  return { is: "closure", parameters, body: [{ is: "do", expression, ...cursor.spanFrom(token) }] };
}

function parsePostfix(parser: RustParser): RustExpression {
  const { cursor } = parser;
  const parseArguments = (): RustExpression[] => parseRustList(cursor, ")", () => inBrackets(parser));
  let owner = parsePrimary(parser);
  for (;;) {
    const mark = cursor.accept("(", "[", ".", "?")?.text;
    if (mark === undefined) return owner;
    if (mark === "?") owner = { is: "unary", operator: "?", operand: owner };
    if (mark === "(") owner = { is: "call", callee: owner, items: parseArguments() };
    if (mark === "[") {
      owner = { is: "index", owner, index: inBrackets(parser) };
      cursor.expect("]");
    }
    if (mark !== ".") continue;
    const { text } = cursor.peek().kind === "number" ? cursor.next() : cursor.expectName();
    const type = cursor.accept("::") && parseRustGenerics(cursor);
    if (cursor.accept("(")) owner = { is: "method", owner, method: text, items: parseArguments(), type };
    else owner = { is: "field", owner, field: text };
  }
}

function parseUnary(parser: RustParser): RustExpression {
  const { cursor } = parser;
  const operator = cursor.accept("-", "!", "*", "&")?.text as "-" | "!" | "*" | "&" | undefined;
  if (operator === undefined) return parsePostfix(parser);
  const isMutable = operator === "&" && cursor.accept("mut");
  return { is: "unary", operator: isMutable ? "&mut" : operator, operand: cursor.nested(() => parseUnary(parser)) };
}

function parseCast(parser: RustParser): RustExpression {
  let operand = parseUnary(parser);
  while (parser.cursor.accept("as")) operand = { is: "cast", operand, type: parseRustPath(parser.cursor).name };
  return operand;
}

function parseOperators(parser: RustParser): RustExpression {
  const { cursor } = parser;
  const widened = new Set<SourceToken>();
  return parseBinary<RustExpression>(cursor, {
    levelOf,
    operand() {
      // The = of >= is a token of its own.
      if (cursor.peek(-1).text === ">" && cursor.sees("=")) {
        widened.add(cursor.peek(-1));
        cursor.next();
      }
      return parseCast(parser);
    },
    combine: (token, left, right) => ({ is: "binary", operator: widened.has(token) ? ">=" : token.text, left, right }),
  });
}

function parseRange(parser: RustParser): RustExpression {
  const { cursor } = parser;
  const from = cursor.sees("..", "..=") ? undefined : parseOperators(parser);
  const dots = cursor.accept("..", "..=");
  if (!dots && from) return from;
  const to = cursor.sees("]", ")", "{", ",", ";") ? undefined : parseOperators(parser);
  return { is: "range", from, to, isClosed: dots?.text === "..=" };
}

export function parseRustExpression(parser: RustParser): RustExpression {
  const { cursor } = parser;
  return cursor.nested(() => {
    const left = parseRange(parser);
    const assignment = cursor.accept("=", "+=", "-=", "*=", "/=", "%=");
    if (!assignment) return left;
    return { is: "assign", operator: assignment.text.slice(0, -1), left, right: parseRustExpression(parser) };
  });
}
