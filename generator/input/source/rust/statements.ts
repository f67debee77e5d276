// Parses Rust's statements and items. A statement that is not understood becomes unread code, and parsing goes on after it.

import type { JumpKind } from "../machine/state.js";
import type { SourceStatement } from "../machine/statements.js";
import { type SourceToken, TokenCursor, unexpectedToken, unreadTokens } from "../machine/tokens.js";
import { NotUnderstood } from "../machine/values.js";
import { parseRustExpression, RUST_JUMP_WORDS, type RustParser, withRustMacros } from "./expressions.js";
import { parseRustUse } from "./imports.js";
import { newRustBlock } from "./paths.js";
import { parseRustChoices, parseRustParameters, parseRustPattern } from "./patterns.js";
import type { RustBlock, RustBody, RustExpression, RustItems, RustName } from "./syntax.js";
import { parseRustGenerics, parseRustType, rustTokensOf, skipRustAttributes, skipRustGroup } from "./tokens.js";

type Statement = SourceStatement<RustExpression>;

const DEPENDS_ON_CFG = "it depends on a #[cfg], which is not known";

const head = (parser: RustParser): RustExpression => parseRustExpression({ ...parser, isInHead: true });

function parseBlock(parser: RustParser, label?: string): Statement {
  const start = parser.cursor.expect("{");
  const block = newRustBlock("code", parser.block);
  const body = parser.cursor.nested(() => parseStatements({ ...parser, block, isInHead: false }));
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
  const value = cursor.accept("=") && parseRustExpression(parser);
  const isCollected = value?.is === "method" && value.method === "collect" && !value.type;
  return { is: "let", pattern, type, value: isCollected ? { ...value, type } : value };
}

/** Takes <…>, if that comes next, and keeps the names that it declares. */
function parseGenericNames(cursor: TokenCursor, { generics }: RustBlock): void {
  const from = cursor.position;
  parseRustGenerics(cursor);
  const tokens = cursor.tokens.slice(from, cursor.position);
  let depth = 0;
  for (const [k, { kind, text }] of tokens.entries()) {
    if (/^[<([]$/.test(text)) depth++;
    if (/^[>)\]]$/.test(text)) depth--;
    if (depth === 1 && kind === "name" && /^(<|,|const)$/.test(tokens[k - 1].text)) generics.add(text);
  }
}

/** `obstacle` is why the body may not be what a call runs. */
function parseFunction(parser: RustParser, start: SourceToken, obstacle?: string): void {
  const { cursor, block } = parser;
  const name = cursor.expectName().text;
  const inner = newRustBlock("code", block, name);
  parseGenericNames(cursor, inner);
  cursor.expect("(");
  const parameters = parseRustParameters(cursor, ")");
  const result = cursor.accept("->") && parseRustType(cursor, ["{", ";", "where"]);
  parseRustType(cursor, ["{", ";"]);
  if (cursor.accept(";")) return;
  const body = [parseBlock({ ...parser, block: inner })];
  parser.items.functions.push({ name, block, obstacle, parameters, result, body, span: cursor.spanFrom(start) });
}

function parseConstant(parser: RustParser, start: SourceToken, obstacle?: string): void {
  const { cursor, block } = parser;
  const isMutable = cursor.accept("mut") !== undefined;
  const name = cursor.expectName().text;
  cursor.expect(":");
  const type = parseRustType(cursor, ["=", ";"]);
  if (cursor.accept(";")) return;
  const from = cursor.position;
  let value: RustExpression;
  try {
    if (obstacle) throw new NotUnderstood(obstacle, start);
    cursor.expect("=");
    value = parseRustExpression(parser);
    if (cursor.peek().kind !== "end") cursor.expect(";");
  } catch (error) {
    value = unreadStatement(parser, from, error);
  }
  parser.items.constants.push({ name, block, type, value, isMutable, span: cursor.spanFrom(start) });
}

/** Keeps the name of a struct or an enum, and the types of its fields. */
function parseStruct({ cursor, items }: RustParser, isEnum: boolean): void {
  const name = cursor.expectName().text;
  items.ownTypes.set(name, (items.ownTypes.get(name) ?? 0) + 1);
  parseRustGenerics(cursor);
  while (!cursor.sees("{", "(", ";")) cursor.next();
  const group = skipRustGroup(cursor);
  cursor.accept(";");
  const words = group.filter(({ kind }) => kind === "name").map(({ text }) => text);
  const variants = isEnum ? group.filter((_, k) => /^[{,\]]$/.test(group[k - 1]?.text)) : [];
  for (const { text } of variants) items.variants.add(text);
  const named = group.filter((_, k) => group[k + 1]?.text === ":").map(({ text }) => text);
  // Each field is given all the words of its struct, which can only make a type less clear.
  for (const field of named.length > 0 ? named : ["0"])
    items.fields.set(field, [...(items.fields.get(field) ?? []), ...words]);
}

/** A module, a trait or an `impl`, with the unread code in it. */
function parseContainer(parser: RustParser, keyword: string): RustBody {
  const { cursor, items } = parser;
  const empty = newRustBlock(keyword === "mod" ? "module" : "impl", parser.block);
  parseGenericNames(cursor, empty);
  const from = cursor.position;
  const { words } = parseRustType(cursor, ["{", ";"]);
  const isForReference = cursor.tokens.slice(from, cursor.position).some(({ text }) => text.startsWith("&"));
  if (cursor.accept(";")) return [];
  const owner = words[words.indexOf("for") + 1];
  const block = {
    ...empty,
    owner: isForReference ? `&${owner}` : owner,
    isTrait: keyword === "trait",
    traitName: words[words.indexOf("for") - 1],
  };
  if (keyword === "mod") parser.block.modules.set(owner, block);
  if (/^(Drop|Clone)$/.test(block.traitName)) items.activeTypes.add(owner);
  cursor.expect("{");
  const body = cursor.nested(() => parseStatements({ ...parser, block }));
  cursor.expect("}");
  return body;
}

/** Parses an item, if one comes next, and gives the unread code in it. */
function parseItem(parser: RustParser, isConditional: boolean): RustBody | undefined {
  const { cursor, items, block } = parser;
  // If it is left out, its name means an item of a block further out.
  let obstacle = isConditional && block.kind === "code" ? DEPENDS_ON_CFG : undefined;
  if (cursor.accept("pub") && cursor.sees("(")) skipRustGroup(cursor);
  while (cursor.sees("const", "unsafe", "async") && /^(fn|unsafe|impl|trait)$/.test(cursor.peek(1).text)) {
    if (cursor.next().text === "async") obstacle = "it is not known when an async function runs";
  }
  const start = cursor.accept("fn", "const", "static", "struct", "enum", "type", "use", "impl", "trait", "mod");
  if (!start) return undefined;
  if (start.text === "fn") parseFunction(parser, start, obstacle);
  else if (start.text === "const" || start.text === "static") parseConstant(parser, start, obstacle);
  else if (start.text === "struct" || start.text === "enum") parseStruct(parser, start.text === "enum");
  else if (start.text === "use") {
    if (obstacle) throw new NotUnderstood(obstacle, start);
    parseRustUse(cursor, items, block, []);
    cursor.expect(";");
  } else if (start.text === "type") {
    const [name, ...words] = parseRustType(cursor, [";"]).words;
    const earlier = items.aliases.get(name)?.words ?? [];
    items.aliases.set(name, { words: [...earlier, ...words], isReference: false });
    cursor.expect(";");
  } else return parseContainer(parser, start.text);
  return [];
}

function parseStatement(parser: RustParser): RustBody {
  const { cursor } = parser;
  const start = cursor.peek();
  const isConditional = skipRustAttributes(cursor);
  if (cursor.accept(";") || cursor.sees("}") || cursor.peek().kind === "end") return [];
  const item = parseItem(parser, isConditional);
  if (item) return item;
  if (isConditional) throw new NotUnderstood(DEPENDS_ON_CFG, start);
  if (cursor.sees("macro_rules")) {
    const [, , [name], rules] = Array.from({ length: 4 }, () => skipRustGroup(cursor));
    const names = rules.filter(({ kind }, k) => kind === "name" && !/^[$:]$/.test(rules[k - 1]?.text));
    const { macros } = parser.items;
    macros.set(name.text, [...(macros.get(name.text) ?? []), ...names.map(({ text }) => text)]);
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
function unreadStatement({ cursor, items }: RustParser, from: number, error: unknown): Statement & { is: "unread" } {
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
  const unread = withRustMacros(items, unreadTokens(tokens, error, RUST_JUMP_WORDS), []);
  // Text that is not Rust at all may have been meant for anything.
  const isDamaged = depth !== 0 || tokens.some(({ kind }) => kind === "stray");
  return { ...unread, mayJump: unread.mayJump || isDamaged };
}

function parseStatements(parser: RustParser): RustBody {
  const { cursor } = parser;
  const statements: Statement[] = [];
  while (!cursor.sees("}") && cursor.peek().kind !== "end") {
    const from = cursor.position;
    try {
      statements.push(...parseStatement(parser));
    } catch (error) {
      statements.push(unreadStatement(parser, from, error));
    }
  }
  return statements;
}

/** The items of a file, and the statements outside them, which only a pasted fragment has. */
export function parseRustFile(text: string): { items: RustItems; body: RustBody; block: RustBlock } {
  const cursor = new TokenCursor(rustTokensOf(text));
  const items: RustItems = {
    constants: [],
    functions: [],
    aliases: new Map(),
    fields: new Map(),
    ownTypes: new Map(),
    variants: new Set(),
    macros: new Map(),
    activeTypes: new Set(),
    words: new Set(cursor.tokens.filter(({ kind }) => kind === "name").map(({ text }) => text)),
  };
  const block = newRustBlock("module");
  const parser = { cursor, items, block, flow: parseFlow };
  const body = [...parseStatements(parser)];
  while (cursor.sees("}")) {
    body.push(unreadStatement(parser, cursor.position, unexpectedToken(cursor.peek())));
    body.push(...parseStatements(parser));
  }
  return { items, body, block };
}
