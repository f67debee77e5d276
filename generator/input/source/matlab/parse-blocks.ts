// Parses lists of statements and the blocks of MATLAB and Octave. A statement that does not parse becomes unread code, and
// so does a whole block whose head does not. A switch becomes a chain of branches.

import type { SourceSpan, SourceStatement } from "../machine/statements.js";
import { type SourceToken, type TokenCursor, unexpectedToken, unreadTokens } from "../machine/tokens.js";
import { NotUnderstood } from "../machine/values.js";
import { parseMatlabExpression, parseMatlabName } from "./parse-expression.js";
import { parseSimpleMatlab, seesMatlabStatementEnd, skipMatlabSeparators } from "./parse-simple.js";
import type { MatlabAction, MatlabExpression, MatlabStatements } from "./syntax.js";
import {
  MATLAB_BLOCK_WORDS,
  MATLAB_END_WORDS,
  MATLAB_JUMP_WORDS,
  MATLAB_KEYWORDS,
  MATLAB_PART_WORDS,
} from "./tokens.js";

export interface MatlabParser {
  readonly cursor: TokenCursor;
  /** Whether the file has a variable or a function named error. */
  readonly hidesError: boolean;
  /** The keywords that open, divide or close a block. An `end` in a subscript is not among them. */
  readonly keywords: ReadonlySet<SourceToken>;
}

type Statement = SourceStatement<MatlabAction>;

const OPENING_WORDS = [...MATLAB_BLOCK_WORDS, "do"];
const CLOSING_WORDS = [...MATLAB_END_WORDS, "until"];

/** Keeps track of the open brackets. One that closes another sort is stray, and is passed over. */
function trackBrackets(closers: string[], { kind, text }: SourceToken): void {
  if (kind !== "symbol") return;
  if ("([{".includes(text)) closers.push(")]}"["([{".indexOf(text)]);
  else if (text === closers.at(-1)) closers.pop();
}

export function matlabKeywordsIn(tokens: readonly SourceToken[]): Set<SourceToken> {
  const keywords = new Set<SourceToken>();
  const closers: string[] = [];
  for (const [k, token] of tokens.entries()) {
    trackBrackets(closers, token);
    const isWord = token.kind === "name" && MATLAB_KEYWORDS.has(token.text) && tokens[k - 1]?.text !== ".";
    if (!isWord || (token.text === "end" && closers.length > 0)) continue;
    keywords.add(token);
    closers.length = 0;
  }
  return keywords;
}

/** By how much a keyword changes the number of open blocks. */
export const matlabBlockChange = ({ text }: SourceToken): number =>
  Number(OPENING_WORDS.includes(text)) - Number(CLOSING_WORDS.includes(text));

/** Passes over one statement, or one whole block, and gives its tokens. */
export function skipMatlabStatement({ cursor, keywords }: MatlabParser): SourceToken[] {
  const skipped: SourceToken[] = [];
  let blocks = 0;
  const closers: string[] = [];
  while (cursor.peek().kind !== "end") {
    const token = cursor.peek();
    const isKeyword = keywords.has(token);
    const endsHere = isKeyword || (closers.length === 0 && cursor.sees("\n", ";", ","));
    if (skipped.length > 0 && endsHere && (blocks <= 0 || token.text === "function")) break;
    if (isKeyword) blocks += matlabBlockChange(token);
    if (isKeyword) closers.length = 0;
    trackBrackets(closers, token);
    skipped.push(cursor.next());
  }
  return skipped;
}

/** Parses one statement, or else gives it as unread code. */
export function parsedOrUnread(parser: MatlabParser, parse: () => MatlabStatements): MatlabStatements {
  const { cursor } = parser;
  const start = cursor.position;
  try {
    return cursor.nested(parse);
  } catch (error) {
    if (!(error instanceof NotUnderstood)) throw error;
    cursor.position = start;
    const tokens = skipMatlabStatement(parser);
    const unread = unreadTokens(tokens, error, MATLAB_JUMP_WORDS);
    // After a stray part of a block, or a disputed comment, the code that follows may not be run as it stands.
    const opensComment = tokens.some(({ text }) => /^[%#]\{/.test(text));
    const mayJump = unread.mayJump || opensComment || MATLAB_PART_WORDS.includes(tokens[0]?.text);
    return [{ ...unread, names: unread.names.filter((name) => !MATLAB_KEYWORDS.has(name)), mayJump }];
  }
}

/** A fragment may lack its last `end`. */
function closeBlock({ cursor }: MatlabParser, ownWord: string): void {
  if (cursor.peek().kind !== "end") cursor.expect("end", ownWord);
}

const conditionOf = (value: MatlabExpression): MatlabAction => ({ is: "condition", value });

function parseIf(parser: MatlabParser, start: SourceToken): Statement {
  const { cursor } = parser;
  const condition = conditionOf(parseMatlabExpression(cursor));
  const body = parseMatlabBody(parser);
  const next = cursor.accept("elseif");
  let otherwise: MatlabStatements = [];
  if (next) otherwise = [cursor.nested(() => parseIf(parser, next))];
  else if (cursor.accept("else")) otherwise = parseMatlabBody(parser);
  if (!next) closeBlock(parser, "endif");
  return { is: "if", condition, body, otherwise, ...cursor.spanFrom(start) };
}

function parseFor(parser: MatlabParser, start: SourceToken): Statement {
  const { cursor } = parser;
  const isEnclosed = cursor.accept("(");
  const variable = parseMatlabName(cursor);
  cursor.expect("=");
  const header: MatlabAction = { is: "loop", variable, value: parseMatlabExpression(cursor) };
  if (isEnclosed) cursor.expect(")");
  const body = parseMatlabBody(parser);
  closeBlock(parser, `end${start.text}`);
  return { is: "each", header, body, ...cursor.spanFrom(start) };
}

function parseWhile(parser: MatlabParser, start: SourceToken): Statement {
  const condition = conditionOf(parseMatlabExpression(parser.cursor));
  const body = parseMatlabBody(parser);
  closeBlock(parser, "endwhile");
  return { is: "while", condition, body, ...parser.cursor.spanFrom(start) };
}

function parseDo(parser: MatlabParser, start: SourceToken): Statement {
  const { cursor } = parser;
  const body = parseMatlabBody(parser);
  const until = cursor.expect("until");
  const condition = conditionOf(parseMatlabExpression(cursor));
  const span = cursor.spanFrom(until);
  const exit: Statement = {
    is: "if",
    condition,
    body: [{ is: "jump", kind: "break", ...span }],
    otherwise: [],
    ...span,
  };
  return { is: "while", body, step: [exit], ...cursor.spanFrom(start) };
}

function parseSwitch(parser: MatlabParser, start: SourceToken): Statement {
  const { cursor } = parser;
  const key = `${cursor.position}:${start.line}:${start.column}`;
  const expression: MatlabAction = { is: "subject", key, value: parseMatlabExpression(cursor) };
  const subject: Statement = { is: "do", expression, ...cursor.spanFrom(start) };
  const cases: (SourceSpan & { condition: MatlabAction; body: MatlabStatements })[] = [];
  skipMatlabSeparators(cursor);
  while (cursor.sees("case")) {
    const word = cursor.next();
    const condition: MatlabAction = { is: "case", key, value: parseMatlabExpression(cursor) };
    cases.push({ condition, body: parseMatlabBody(parser), ...cursor.spanFrom(word) });
  }
  let otherwise = cursor.accept("otherwise") ? parseMatlabBody(parser) : [];
  closeBlock(parser, "endswitch");
  for (const each of cases.toReversed()) otherwise = [{ is: "if", ...each, otherwise }];
  return { is: "block", body: [subject, ...otherwise], hasScope: false, ...cursor.spanFrom(start) };
}

function parseHandler(parser: MatlabParser, word: SourceToken): MatlabStatements {
  const { cursor } = parser;
  const namesError = cursor.peek().kind === "name" && !seesMatlabStatementEnd(cursor);
  if (!namesError || !["\n", ";", ",", ""].includes(cursor.peek(1).text) || parser.keywords.has(cursor.peek()))
    return parseMatlabBody(parser);
  const variable = parseMatlabName(cursor);
  const expression: MatlabAction = { is: "forget", variable, reason: "an error that is caught is not read" };
  return [{ is: "do", expression, ...cursor.spanFrom(word) }, ...parseMatlabBody(parser)];
}

function parseTry(parser: MatlabParser, start: SourceToken): Statement {
  const body = parseMatlabBody(parser);
  const word = parser.cursor.accept("catch");
  const handler = word ? parseHandler(parser, word) : [];
  closeBlock(parser, "end_try_catch");
  return { is: "try", body, handlers: [handler], catchesAll: true, cleanup: [], ...parser.cursor.spanFrom(start) };
}

function parseProtected(parser: MatlabParser, start: SourceToken): Statement {
  const body = parseMatlabBody(parser);
  const cleanup = parser.cursor.accept("unwind_protect_cleanup") ? parseMatlabBody(parser) : [];
  closeBlock(parser, "end_unwind_protect");
  return { is: "try", body, handlers: [], catchesAll: false, cleanup, ...parser.cursor.spanFrom(start) };
}

const BLOCKS = new Map([
  ["if", parseIf],
  ["for", parseFor],
  ["parfor", parseFor],
  ["while", parseWhile],
  ["do", parseDo],
  ["switch", parseSwitch],
  ["try", parseTry],
  ["unwind_protect", parseProtected],
]);

export function parseMatlabStatement(parser: MatlabParser): MatlabStatements {
  const { cursor } = parser;
  return parsedOrUnread(parser, () => {
    const start = cursor.peek();
    const { text } = start;
    const parseBlock = BLOCKS.get(text);
    if (parseBlock) return [parseBlock(parser, cursor.next())];
    if (text !== "break" && text !== "continue" && text !== "return")
      return [parseSimpleMatlab(cursor, parser.hidesError)];
    cursor.next();
    if (!seesMatlabStatementEnd(cursor)) throw unexpectedToken(cursor.peek());
    return [{ is: "jump", kind: text, ...cursor.spanFrom(start) }];
  });
}

/** The statements up to the next word that divides or closes a block, or starts a function. */
export function parseMatlabBody(parser: MatlabParser): MatlabStatements {
  const { cursor } = parser;
  const statements: Statement[] = [];
  for (;;) {
    skipMatlabSeparators(cursor);
    if (seesMatlabStatementEnd(cursor) || cursor.sees("function")) return statements;
    statements.push(...parseMatlabStatement(parser));
  }
}
