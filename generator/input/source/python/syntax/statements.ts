// Parses the lines of a Python file into statements. `match` and `with` are spelt out in the shared flow of control. A
// statement whose header does not parse is left unread with its body, and the rest of the file is still parsed.

import { LIMITS } from "../../../../limits.js";
import type { SourceSpan } from "../../machine/statements.js";
import { type SourceToken, TokenCursor, unexpectedToken } from "../../machine/tokens.js";
import { NotUnderstood } from "../../machine/values.js";
import { pyParseArguments, pyParseExpression, pyParseList, pyParseParameters, pyParseTargets } from "./expressions.js";
import { pyParseSimple, pyUnread } from "./simple.js";
import type { PythonLine } from "./tokens.js";
import {
  type PythonExpression,
  type PythonStatement,
  pyAssignment,
  pyDefining,
  pyNodesIn,
  pyTargetNames,
} from "./tree.js";

/** A line with the lines that are indented under it. */
interface Paragraph extends PythonLine {
  readonly under: Paragraph[];
}

const COMPOUND = ["if", "while", "for", "try", "with", "def", "class", "@", "async"];
const CLAUSES = ["elif", "else", "except", "finally"];
/** Contexts that let every error through, and change no number. */
const PLAIN_CONTEXTS = ["open", "errstate", "printoptions", "catch_warnings"];

const firstWord = ({ tokens }: Paragraph): string => tokens[0].text;
const tokensOf = ({ tokens, under }: Paragraph): SourceToken[] => [...tokens, ...under.flatMap(tokensOf)];

function spanOf({ tokens }: Paragraph): SourceSpan {
  return { line: tokens[0].line, column: tokens[0].column, lastLine: tokens[tokens.length - 1].line };
}

/** Only a line that ends with a colon takes others under it, so a paste may be indented anyhow. */
function paragraphsOf(lines: readonly PythonLine[]): Paragraph[] {
  const top: Paragraph[] = [];
  const open: Paragraph[] = [];
  for (const line of lines) {
    while (open.length > 0 && open[open.length - 1].indent >= line.indent) open.pop();
    const paragraph = { ...line, under: [] };
    (open.at(-1)?.under ?? top).push(paragraph);
    const opensBlock = line.tokens.at(-1)?.text === ":" || [...COMPOUND, ...CLAUSES].includes(firstWord(paragraph));
    if (opensBlock && open.length < LIMITS.expressionDepth) open.push(paragraph);
  }
  return top;
}

/** Parses the header of a clause after its first word, and then its body. */
function clause<T>(paragraph: Paragraph, header: (cursor: TokenCursor) => T): { head: T; body: PythonStatement[] } {
  const cursor = new TokenCursor(paragraph.tokens);
  cursor.next();
  const head = header(cursor);
  cursor.expect(":");
  return { head, body: [...pyParseSimple(paragraph.tokens.slice(cursor.position)), ...block(paragraph.under)] };
}

/** The body of the one clause that may come last. */
function lastClause(paragraphs: readonly Paragraph[], word: string): PythonStatement[] {
  const odd = paragraphs.find((paragraph, k) => k > 0 || firstWord(paragraph) !== word);
  if (odd) throw unexpectedToken(odd.tokens[0]);
  return paragraphs.flatMap((paragraph) => clause(paragraph, () => undefined).body);
}

function branches([first, ...rest]: readonly Paragraph[]): PythonStatement[] {
  const { head, body } = clause(first, pyParseExpression);
  const otherwise = rest.length > 0 && firstWord(rest[0]) === "elif" ? branches(rest) : lastClause(rest, "else");
  return [{ ...spanOf(first), is: "if", condition: head, body, otherwise }];
}

function loopHeader(cursor: TokenCursor): PythonExpression {
  const target = pyParseTargets(cursor);
  cursor.expect("in");
  return { is: "loop", target, source: pyParseList(cursor), binds: pyTargetNames(target) };
}

function handler(paragraph: Paragraph): { catchesAll: boolean; body: PythonStatement[] } {
  const { head, body } = clause(paragraph, (cursor) => ({
    type: cursor.sees(":") ? undefined : pyParseList(cursor),
    name: cursor.accept("as") && cursor.expectName().text,
  }));
  const { type, name } = head;
  const catchesAll = !type || (type.is === "name" && ["Exception", "BaseException"].includes(type.name));
  if (!name) return { catchesAll, body };
  const expression: PythonExpression = { is: "delete", target: { is: "name", name }, binds: [name] };
  return { catchesAll, body: [{ ...spanOf(paragraph), is: "do", expression }, ...body] };
}

/** The handler of the errors that no other one takes. */
const passingOn = (span: SourceSpan): PythonStatement[] => [{ ...span, is: "jump", kind: "error" }];

function tryBlock([first, ...rest]: readonly Paragraph[]): PythonStatement[] {
  const clauses = (word: string): Paragraph[] => rest.filter((paragraph) => firstWord(paragraph) === word);
  const span = spanOf(first);
  const own = clauses("except").map(handler);
  const cleanup = lastClause([...clauses("finally"), ...clauses("elif")], "finally");
  const success = lastClause(clauses("else"), "else");
  const catchesAll = own.length === 1 && own[0].catchesAll;
  const handlers = own.map(({ body }) => body);
  if (own.length > 0 && !own.some((each) => each.catchesAll)) handlers.push(passingOn(span));
  const { body } = clause(first, () => undefined);
  if (success.length === 0) return [{ ...span, is: "try", body, handlers, catchesAll, cleanup }];
  // A handler jumps over the clause `else`.
  const label = `try ${span.line}`;
  const skipping = handlers.map((each): PythonStatement[] => [...each, { ...span, is: "jump", kind: "break", label }]);
  const inner: PythonStatement = { ...span, is: "try", body, handlers: skipping, catchesAll, cleanup: [] };
  const whole: PythonStatement = { ...span, is: "block", hasScope: false, label, body: [inner, ...success] };
  return [{ ...span, is: "try", body: [whole], handlers: [], catchesAll: false, cleanup }];
}

function withBlock(paragraph: Paragraph): PythonStatement[] {
  const span = spanOf(paragraph);
  let isPlain = true;
  const { head, body } = clause(paragraph, (cursor) => {
    const entries: PythonStatement[] = [];
    do {
      const context = pyParseExpression(cursor);
      const callee = context.is === "call" ? context.callee : context;
      isPlain &&= PLAIN_CONTEXTS.includes(callee.is === "attribute" ? callee.member : pyTargetNames(callee).join());
      const value: PythonExpression = { is: "enter", value: context };
      const expression = cursor.accept("as") ? pyAssignment([pyParseExpression(cursor)], value) : value;
      entries.push({ ...span, is: "do", expression });
    } while (cursor.accept(","));
    return entries;
  });
  if (isPlain) return [...head, ...body];
  const cleanup: PythonStatement[] = [{ ...span, is: "do", expression: { is: "leave" } }];
  return [...head, { ...span, is: "try", body, handlers: [passingOn(span)], catchesAll: false, cleanup }];
}

function caseCondition(cursor: TokenCursor, subject: PythonExpression): PythonExpression {
  const pattern = pyParseTargets(cursor);
  const nodes = pyNodesIn(pattern);
  const owners = nodes.flatMap((node) => (node.is === "attribute" ? [node.owner] : []));
  const classes = nodes.flatMap((node) => (node.is === "call" ? [node.callee] : []));
  const captures = nodes.filter((node) => node.is === "name" && !owners.includes(node) && !classes.includes(node));
  const binds = captures.flatMap(pyTargetNames).filter((name) => name !== "_");
  const left: PythonExpression = { is: "case", subject, pattern, binds };
  return cursor.accept("if") ? { is: "logical", operator: "and", left, right: pyParseExpression(cursor) } : left;
}

function matchBlock(paragraph: Paragraph): PythonStatement[] {
  const { head } = clause({ ...paragraph, under: [] }, pyParseList);
  const subject: PythonExpression = { is: "name", name: "the subject of match" };
  let otherwise: PythonStatement[] = [];
  for (const each of [...paragraph.under].reverse()) {
    if (firstWord(each) !== "case") throw unexpectedToken(each.tokens[0]);
    const { head: condition, body } = clause(each, (cursor) => caseCondition(cursor, subject));
    otherwise = [{ ...spanOf(each), is: "if", condition, body, otherwise }];
  }
  return [{ ...spanOf(paragraph), is: "do", expression: pyAssignment([subject], head) }, ...otherwise];
}

function decoratorOf({ tokens }: Paragraph): PythonExpression {
  const cursor = new TokenCursor(tokens.slice(1));
  const decorator = pyParseExpression(cursor);
  if (cursor.peek().kind !== "end") throw unexpectedToken(cursor.peek());
  return decorator;
}

/** In a class, Python puts the name of the class before a name like `__x`. */
function withPrivateNames(paragraph: Paragraph, className: string): Paragraph {
  const isPrivate = ({ kind, text }: SourceToken): boolean =>
    kind === "name" && text.startsWith("__") && !text.endsWith("__");
  const prefix = className.replace(/^_*/, "_");
  const tokens = paragraph.tokens.map((token) => (isPrivate(token) ? { ...token, text: prefix + token.text } : token));
  const isClass = firstWord(paragraph) === "class";
  return {
    ...paragraph,
    tokens,
    under: paragraph.under.map((each) => (isClass ? each : withPrivateNames(each, className))),
  };
}

function definition(paragraphs: readonly Paragraph[]): PythonStatement[] {
  const last = paragraphs[paragraphs.length - 1];
  const isClass = firstWord(last) === "class";
  if (!isClass && firstWord(last) !== "def") throw unexpectedToken(last.tokens[0]);
  const decorators = paragraphs.slice(0, -1).map(decoratorOf);
  const under = isClass ? last.under.map((each) => withPrivateNames(each, last.tokens[1]?.text ?? "")) : last.under;
  const { head, body } = clause({ ...last, under }, (cursor) => {
    const name = cursor.expectName().text;
    const bases = isClass && cursor.accept("(") ? pyParseArguments(cursor) : [];
    const parameters = !isClass && cursor.expect("(") ? pyParseParameters(cursor, ")") : [];
    if (cursor.accept("->")) pyParseExpression(cursor);
    return { name, bases, parameters };
  });
  const { name, bases, parameters } = head;
  const span = spanOf(last);
  const own = { name, line: span.line, parameters, body };
  const value = pyDefining(isClass ? "class" : "function", own, { decorators, bases });
  return [{ ...span, is: "do", expression: pyAssignment([{ is: "name", name }], value) }];
}

function statement(paragraphs: readonly Paragraph[]): PythonStatement[] {
  const [first, ...rest] = paragraphs;
  const word = firstWord(first);
  if (word === "if") return branches(paragraphs);
  if (word === "try") return tryBlock(paragraphs);
  if (word === "def" || word === "class" || word === "@") return definition(paragraphs);
  if (word === "while" || word === "for") {
    const { head, body } = clause(first, word === "for" ? loopHeader : pyParseExpression);
    const loop = { ...spanOf(first), body, otherwise: lastClause(rest, "else") };
    return [word === "for" ? { ...loop, is: "each", header: head } : { ...loop, is: "while", condition: head }];
  }
  if (rest.length > 0) throw unexpectedToken(rest[0].tokens[0]);
  if (word === "with") return withBlock(first);
  if (first.under.length === 0) return pyParseSimple(first.tokens);
  if (word === "match") return matchBlock(first);
  throw new NotUnderstood("this sort of block is not read", first.tokens[0]);
}

function block(paragraphs: readonly Paragraph[]): PythonStatement[] {
  const groups: Paragraph[][] = [];
  for (const [k, paragraph] of paragraphs.entries()) {
    const goesOn = k > 0 && (CLAUSES.includes(firstWord(paragraph)) || firstWord(paragraphs[k - 1]) === "@");
    if (goesOn) groups[groups.length - 1].push(paragraph);
    else groups.push([paragraph]);
  }
  return groups.flatMap((group) => {
    try {
      return statement(group);
    } catch (error) {
      return [pyUnread(group.flatMap(tokensOf), error)];
    }
  });
}

export const pyParseFile = (lines: readonly PythonLine[]): PythonStatement[] => block(paragraphsOf(lines));
