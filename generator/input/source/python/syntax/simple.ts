// Parses the statements of Python that have no body: assignments, imports, jumps and the like.

import { spellingOfSyntax } from "../../machine/statements.js";
import { type SourceToken, TokenCursor, unexpectedToken, unreadTokens } from "../../machine/tokens.js";
import { NotUnderstood } from "../../machine/values.js";
import { pyParseExpression, pyParseList } from "./expressions.js";
import { type PythonExpression, type PythonStatement, pyAssignment, pyNodesIn, pyTargetNames } from "./tree.js";

const JUMP_WORDS = ["return", "break", "continue"];
const UPDATE = /^(\*\*|\/\/|<<|>>|[-+*/%@&|^])=$/;
/** A literal with fewer numbers than this, which stands on its own, is no table. */
const FEWEST_BARE_NUMBERS = 2;

/** The statement for tokens that do not parse. Any other error is thrown on. */
export function pyUnread(tokens: readonly SourceToken[], error: unknown): PythonStatement {
  const failure = error instanceof RangeError ? new NotUnderstood("the code nests too deeply") : error;
  if (!(failure instanceof NotUnderstood)) throw error;
  const isDefinition = ["def", "class", "async"].includes(tokens[0]?.text);
  const unread = unreadTokens(tokens, failure, isDefinition ? [] : JUMP_WORDS);
  const formats = tokens.filter(({ kind, text }) => kind === "text" && /^r?f/i.test(text));
  return { ...unread, names: [...unread.names, ...formats.flatMap(({ text }) => text.match(/[\p{L}_]\w*/gu) ?? [])] };
}

/** Python 2 has `print x`, which no later Python takes. */
export const pyIsOldPrint = ([first, second]: readonly SourceToken[]): boolean =>
  first?.text === "print" && ["text", "name", "number"].includes(second?.kind) && !["if", "in"].includes(second.text);

function dottedName(cursor: TokenCursor): string {
  let path = "";
  while (cursor.sees(".", "...")) path += cursor.next().text;
  if (cursor.sees("import")) return path;
  path += cursor.expectName().text;
  while (cursor.accept(".")) path += `.${cursor.expectName().text}`;
  return path;
}

function imports(cursor: TokenCursor): PythonExpression[] {
  const module = cursor.accept("from") && dottedName(cursor);
  cursor.expect("import");
  if (module !== undefined && cursor.accept("*")) return [{ is: "module", path: module, importsAll: true }];
  const hasBrackets = cursor.accept("(");
  const assignments: PythonExpression[] = [];
  do {
    if (cursor.sees(")")) break;
    const dotted = dottedName(cursor);
    const alias = cursor.accept("as") && cursor.expectName().text;
    const [first] = dotted.split(".");
    const own = alias ? dotted : first;
    const path = module === undefined ? own : `${module}.${dotted}`;
    assignments.push(pyAssignment([{ is: "name", name: alias ?? first }], { is: "module", path }));
  } while (cursor.accept(","));
  if (hasBrackets) cursor.expect(")");
  return assignments;
}

function assignmentOrValue(cursor: TokenCursor): PythonExpression[] {
  const first = pyParseList(cursor);
  if (UPDATE.test(cursor.peek().text)) {
    const operator = cursor.next().text.slice(0, -1);
    return [{ is: "update", operator, target: first, value: pyParseList(cursor), binds: pyTargetNames(first) }];
  }
  const annotation = cursor.accept(":") && pyParseExpression(cursor);
  const fields: PythonExpression[] =
    annotation && first.is === "name" ? [{ is: "field", field: first.name, annotation }] : [];
  const sides = [first];
  while (cursor.accept("=")) sides.push(pyParseList(cursor));
  if (sides.length > 1) return [...fields, pyAssignment(sides.slice(0, -1), sides[sides.length - 1])];
  if (annotation) return fields;
  const hasDisplay = pyNodesIn(first).some(({ is }) => is === "list" || is === "tuple");
  const isTable = hasDisplay && spellingOfSyntax(first).numbers >= FEWEST_BARE_NUMBERS;
  const isQuoted = first.is === "list" || first.is === "tuple";
  return [isTable || isQuoted ? { is: "bare", value: first } : first];
}

function effectsOf(cursor: TokenCursor): PythonExpression[] {
  if (cursor.accept("pass")) return [];
  if (cursor.sees("import", "from")) return imports(cursor);
  if (cursor.accept("del")) {
    const target = pyParseList(cursor);
    return [{ is: "delete", target, binds: pyTargetNames(target) }];
  }
  if (cursor.sees("global", "nonlocal")) {
    const isGlobal = cursor.next().text === "global";
    return [{ is: "outer", isGlobal, variables: pyTargetNames(pyParseList(cursor)) }];
  }
  if (cursor.accept("assert")) {
    const value = pyParseExpression(cursor);
    if (cursor.accept(",")) pyParseExpression(cursor);
    return [{ is: "assert", value }];
  }
  if (!pyIsOldPrint([cursor.peek(), cursor.peek(1)])) return assignmentOrValue(cursor);
  const callee: PythonExpression = { is: "name", name: cursor.next().text };
  return [{ is: "call", callee, items: [{ stars: 0, value: pyParseList(cursor) }] }];
}

function simpleStatement(cursor: TokenCursor): PythonStatement[] {
  const start = cursor.peek();
  const word = cursor.accept("break", "continue", "return", "raise")?.text;
  if (word === "break" || word === "continue") return [{ ...cursor.spanFrom(start), is: "jump", kind: word }];
  if (!word) return effectsOf(cursor).map((expression) => ({ ...cursor.spanFrom(start), is: "do", expression }));
  const value = cursor.peek().kind === "end" ? undefined : pyParseList(cursor);
  if (word === "raise" && cursor.accept("from")) pyParseExpression(cursor);
  return [{ ...cursor.spanFrom(start), is: "jump", kind: word === "raise" ? "error" : "return", value }];
}

/** The statements of one line, between its semicolons. */
export function pyParseSimple(tokens: readonly SourceToken[]): PythonStatement[] {
  const groups: SourceToken[][] = [[]];
  let depth = 0;
  for (const token of tokens) {
    if (token.kind === "symbol" && "([{".includes(token.text)) depth++;
    if (token.kind === "symbol" && ")]}".includes(token.text)) depth--;
    if (token.text === ";" && depth <= 0) groups.push([]);
    else groups[groups.length - 1].push(token);
  }
  return groups.flatMap((group) => {
    if (group.length === 0) return [];
    try {
      const cursor = new TokenCursor(group);
      const statements = simpleStatement(cursor);
      if (cursor.peek().kind !== "end") throw unexpectedToken(cursor.peek());
      return statements;
    } catch (error) {
      return [pyUnread(group, error)];
    }
  });
}
