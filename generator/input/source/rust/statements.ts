// Parses Rust's statements and items. A statement that is not understood becomes unread code, and parsing goes on after it.

import type { JumpKind } from "../machine/state.js";
import type { SourceStatement } from "../machine/statements.js";
import { type SourceToken, TokenCursor, unexpectedToken, unreadTokens } from "../machine/tokens.js";
import { NotUnderstood } from "../machine/values.js";
import { parseRustExpression, RUST_JUMP_WORDS, type RustParser } from "./expressions.js";
import { parseRustChoices, parseRustParameters, parseRustPattern } from "./patterns.js";
import type { RustBody, RustExpression, RustItems, RustName } from "./syntax.js";
import { parseRustGenerics, parseRustType, rustTokensOf, skipRustAttributes, skipRustGroup } from "./tokens.js";

type Statement = SourceStatement<RustExpression>;

const head = (parser: RustParser): RustExpression => parseRustExpression({ ...parser, isInHead: true });

function parseBlock(parser: RustParser, label?: string): Statement {
  const start = parser.cursor.expect("{");
  const body = parser.cursor.nested(() => parseStatements({ ...parser, isInHead: false }, false));
  parser.cursor.expect("}");
  return { is: "block", body, hasScope: true, label, ...parser.cursor.spanFrom(start) };
}

function parseIf(parser: RustParser, start: SourceToken): Statement {
  const { cursor } = parser;
  const condition = head(parser);
  const body = [parseBlock(parser)];
  const otherwise = cursor.accept("else") ? (parseFlow(parser) ?? [parseBlock(parser)]) : [];
  return { is: "if", condition, body, otherwise, ...cursor.spanFrom(start) };
}

/** A `match` is a chain of branches on a variable that holds its value. */
function parseMatch(parser: RustParser, start: SourceToken): Statement {
  const { cursor } = parser;
  const value = head(parser);
  const span = cursor.spanFrom(start);
  const subject: RustName = { is: "name", name: "the value of match", ...span };
  const pattern = { is: "binding", variable: subject, isMutable: false } as const;
  const arms: (Statement & { is: "if" })[] = [];
  cursor.expect("{");
  while (!cursor.accept("}")) {
    const first = cursor.peek();
    const test: RustExpression = { is: "matches", pattern: parseRustChoices(cursor), value: subject };
    // A name that a failed arm has bound would hide a variable from the later arms.
    if (cursor.sees("if") && test.pattern.is !== "any" && test.pattern.is !== "constant")
      throw unexpectedToken(cursor.peek());
    const condition: RustExpression = cursor.accept("if")
      ? { is: "binary", operator: "&&", left: test, right: head(parser) }
      : test;
    cursor.expect("=>");
    const inner = { ...parser, isInHead: false };
    const arm: Statement = cursor.sees("{")
      ? parseBlock(inner)
      : { is: "do", expression: parseRustExpression(inner), ...cursor.spanFrom(first) };
    cursor.accept(",");
    arms.push({ is: "if", condition, body: [arm], otherwise: [], ...cursor.spanFrom(first) });
  }
  const noArm: RustBody = [{ is: "jump", kind: "error", ...span }];
  const chain = arms.reduceRight<RustBody>((otherwise, arm) => [{ ...arm, otherwise }], noArm);
  const binding: Statement = { is: "do", expression: { is: "let", pattern, value }, ...span };
  return { is: "block", body: [binding, ...chain], hasScope: true, ...span };
}

function parseJump(parser: RustParser, start: SourceToken): Statement {
  const { cursor } = parser;
  const label = cursor.peek().text.startsWith("'") ? cursor.expectName().text : undefined;
  const value = cursor.sees(";", "}", ",", ")") ? undefined : parseRustExpression(parser);
  return { is: "jump", kind: start.text as JumpKind, label, value, ...cursor.spanFrom(start) };
}

function parseFlow(parser: RustParser): RustBody | undefined {
  const { cursor } = parser;
  const isLabelled = cursor.peek().kind === "name" && cursor.peek().text.startsWith("'");
  const label = isLabelled ? cursor.next().text : undefined;
  if (isLabelled) cursor.expect(":");
  cursor.accept("unsafe");
  if (cursor.sees("{")) return [parseBlock(parser, label)];
  const start = cursor.accept("if", "match", "for", "while", "loop", "return", "break", "continue");
  if (!start) return undefined;
  if (start.text === "if") return [cursor.nested(() => parseIf(parser, start))];
  if (start.text === "match") return [parseMatch(parser, start)];
  if (start.text === "for") {
    const pattern = parseRustPattern(cursor);
    cursor.expect("in");
    const header: RustExpression = { is: "matches", pattern, value: head(parser) };
    return [{ is: "each", header, body: [parseBlock(parser)], label, ...cursor.spanFrom(start) }];
  }
  if (start.text !== "while" && start.text !== "loop") return [parseJump(parser, start)];
  const condition = start.text === "while" ? head(parser) : undefined;
  return [{ is: "while", condition, body: [parseBlock(parser)], label, ...cursor.spanFrom(start) }];
}

function parseLet(parser: RustParser): RustExpression {
  const { cursor } = parser;
  const pattern = parseRustPattern(cursor);
  const type = cursor.accept(":") && parseRustType(cursor, ["=", ";"]);
  return { is: "let", pattern, type, value: cursor.accept("=") && parseRustExpression(parser) };
}

function parseFunction(parser: RustParser, start: SourceToken, isAssociated: boolean): void {
  const { cursor, owners } = parser;
  const name = cursor.expectName().text;
  parseRustGenerics(cursor);
  cursor.expect("(");
  const parameters = parseRustParameters(cursor, ")");
  const result = cursor.accept("->") && parseRustType(cursor, ["{", ";", "where"]);
  parseRustType(cursor, ["{", ";"]);
  if (cursor.accept(";")) return;
  const body = [parseBlock({ ...parser, owners: [...owners, name] })];
  parser.items.functions.push({ name, owners, isAssociated, parameters, result, body, span: cursor.spanFrom(start) });
}

function parseConstant(parser: RustParser, start: SourceToken, isAssociated: boolean): void {
  const { cursor, owners } = parser;
  const isMutable = cursor.accept("mut") !== undefined;
  const name = cursor.expectName().text;
  cursor.expect(":");
  const type = parseRustType(cursor, ["=", ";"]);
  if (cursor.accept(";")) return;
  const from = cursor.position;
  let value: RustExpression;
  try {
    cursor.expect("=");
    value = parseRustExpression(parser);
    if (cursor.peek().kind !== "end") cursor.expect(";");
  } catch (error) {
    value = unreadStatement(cursor, from, error);
  }
  parser.items.constants.push({ name, owners, isAssociated, type, value, isMutable, span: cursor.spanFrom(start) });
}

/** Keeps the name of a struct or an enum, and the types of its fields. */
function parseStruct({ cursor, items }: RustParser): void {
  items.ownTypes.add(cursor.expectName().text);
  parseRustGenerics(cursor);
  while (!cursor.sees("{", "(", ";")) cursor.next();
  const group = skipRustGroup(cursor);
  cursor.accept(";");
  const words = group.filter(({ kind }) => kind === "name").map(({ text }) => text);
  const named = group.filter((_, k) => group[k + 1]?.text === ":").map(({ text }) => text);
  // Each field is given all the words of its struct, which can only make a type less clear.
  for (const field of named.length > 0 ? named : ["0"])
    items.fields.set(field, [...(items.fields.get(field) ?? []), ...words]);
}

/** Parses an item, if one comes next, and gives the unread code in it. */
function parseItem(parser: RustParser, isAssociated: boolean): RustBody | undefined {
  const { cursor, items, owners } = parser;
  if (cursor.accept("pub") && cursor.sees("(")) skipRustGroup(cursor);
  while (cursor.sees("const", "unsafe", "async") && /^(fn|unsafe|impl|trait)$/.test(cursor.peek(1).text)) cursor.next();
  const start = cursor.accept("fn", "const", "static", "struct", "enum", "type", "use", "impl", "trait", "mod");
  if (!start) return undefined;
  if (start.text === "fn") parseFunction(parser, start, isAssociated);
  else if (start.text === "const" || start.text === "static") parseConstant(parser, start, isAssociated);
  else if (start.text === "struct" || start.text === "enum") parseStruct(parser);
  else if (start.text === "type" || start.text === "use") {
    const [name, ...words] = parseRustType(cursor, [";"]).words;
    const earlier = items.aliases.get(name)?.words ?? [];
    if (start.text === "type") items.aliases.set(name, { words: [...earlier, ...words], isReference: false });
    cursor.expect(";");
  } else {
    parseRustGenerics(cursor);
    const { words } = parseRustType(cursor, ["{", ";"]);
    if (cursor.accept(";")) return [];
    cursor.expect("{");
    const inner = { ...parser, owners: [...owners, words[words.indexOf("for") + 1]] };
    const body = cursor.nested(() => parseStatements(inner, start.text !== "mod"));
    cursor.expect("}");
    return body;
  }
  return [];
}

function parseStatement(parser: RustParser, isAssociated: boolean): RustBody {
  const { cursor } = parser;
  const start = cursor.peek();
  const isConditional = skipRustAttributes(cursor);
  if (cursor.accept(";") || cursor.sees("}") || cursor.peek().kind === "end") return [];
  const item = parseItem(parser, isAssociated);
  if (item) return item;
  if (isConditional) throw new NotUnderstood("it depends on a #[cfg], which is not known", start);
  if (cursor.sees("macro_rules")) {
    parser.items.ownTypes.add(cursor.peek(2).text);
    // A macro can reach only the variables that are there where it is defined.
    if (parser.owners.length > 0) throw new NotUnderstood("a macro that is defined here is not read", start);
    for (let k = 0; k < 4; k++) skipRustGroup(cursor);
    return [];
  }
  const flow = parseFlow(parser);
  if (flow) return flow;
  const expression = cursor.accept("let") ? parseLet(parser) : parseRustExpression(parser);
  const endsItself =
    cursor.sees("}") || cursor.peek().kind === "end" || (expression.is === "unread" && cursor.peek(-1).text === "}");
  if (!endsItself) cursor.expect(";");
  return [{ is: "do", expression, ...cursor.spanFrom(start) }];
}

/** Goes back to `from`, and takes the tokens of one statement without parsing them. */
function unreadStatement(cursor: TokenCursor, from: number, error: unknown): Statement & { is: "unread" } {
  if (!(error instanceof NotUnderstood)) throw error;
  cursor.position = from;
  const endsWithBlock = !cursor.sees("let", "=");
  let depth = 0;
  while (cursor.peek().kind !== "end" && !(depth <= 0 && cursor.sees("}") && cursor.position > from)) {
    if (cursor.sees("(", "[", "{")) depth++;
    if (cursor.sees(")", "]", "}")) depth--;
    const { text } = cursor.next();
    if (depth <= 0 && (text === ";" || (text === "}" && endsWithBlock && !cursor.sees("else", ".", "?")))) break;
  }
  const tokens = cursor.tokens.slice(from, cursor.position);
  const unread = unreadTokens(tokens, error, RUST_JUMP_WORDS);
  // Text that is not Rust at all may have been meant for anything.
  const isDamaged = depth !== 0 || tokens.some(({ kind }) => kind === "stray");
  return { ...unread, mayJump: unread.mayJump || isDamaged };
}

function parseStatements(parser: RustParser, isAssociated: boolean): RustBody {
  const { cursor } = parser;
  const statements: Statement[] = [];
  while (!cursor.sees("}") && cursor.peek().kind !== "end") {
    const from = cursor.position;
    try {
      statements.push(...parseStatement(parser, isAssociated));
    } catch (error) {
      statements.push(unreadStatement(cursor, from, error));
    }
  }
  return statements;
}

/** The items of a file, and the statements outside them, which only a pasted fragment has. */
export function parseRustFile(text: string): { items: RustItems; body: RustBody } {
  const cursor = new TokenCursor(rustTokensOf(text));
  const items: RustItems = { constants: [], functions: [], aliases: new Map(), fields: new Map(), ownTypes: new Set() };
  const parser = { cursor, items, owners: [], flow: parseFlow };
  const body = [...parseStatements(parser, false)];
  while (cursor.sees("}")) {
    body.push(unreadStatement(cursor, cursor.position, unexpectedToken(cursor.peek())));
    body.push(...parseStatements(parser, false));
  }
  return { items, body };
}
