// What happens to code that does not parse. The whole statement is passed over, with any `else` that belongs to it, and
// what it names is kept, so that all of that can be made unknown.

import { type SourceToken, unreadTokens } from "../../machine/tokens.js";
import { NotUnderstood } from "../../machine/values.js";
import type { CStatement } from "../syntax.js";
import type { CParser } from "./parser.js";
import { isCKeyword } from "./types.js";

const JUMP_WORDS = [
  "return",
  "break",
  "continue",
  "goto",
  "throw",
  "setjmp",
  "longjmp",
  "sigsetjmp",
  "siglongjmp",
  "_setjmp",
  "_longjmp",
];
const CONTROL_WORDS = ["if", "for", "while", "do", "switch", "try"];

/** Moves past the statement that starts here. A closing brace that it did not open ends it too. */
function skipStatement({ cursor }: CParser): void {
  const start = cursor.position;
  const isControl = cursor.sees(...CONTROL_WORDS);
  let openDos = 0;
  let braces = 0;
  let brackets = 0;
  let isBody = false;
  while (cursor.peek().kind !== "end") {
    if (cursor.sees("}") && braces === 0 && cursor.position > start) return;
    const before = cursor.peek(-1).text;
    const { text } = cursor.next();
    const isOutermost = braces === 0 && brackets <= 0;
    if (isOutermost && text === "do") openDos++;
    if (isOutermost && text === "{") isBody = isControl || [")", "const", "noexcept"].includes(before);
    if (text === "{") braces++;
    if (text === "}") braces = Math.max(0, braces - 1);
    if (braces === 0 && text === "(") brackets++;
    if (braces === 0 && text === ")") brackets--;
    const mayEnd = text === ";" || (text === "}" && isBody && !cursor.sees(";", ",", "(", "[", "."));
    if (!mayEnd || braces > 0 || brackets > 0) continue;
    if (openDos > 0 && cursor.sees("while")) openDos--;
    else if (!cursor.sees("else", "catch")) return;
  }
}

export function unreadCStatement(parser: CParser, tokens: readonly SourceToken[], failure: NotUnderstood): CStatement {
  const gap = tokens.find(({ text, line }) => text === "#" && parser.gaps.has(line));
  const cause = gap ? new NotUnderstood(parser.gaps.get(gap.line)?.reason ?? failure.reason, gap) : failure;
  const unread = unreadTokens(tokens, cause, parser.isLocal || parser.isFragment ? JUMP_WORDS : []);
  const names = unread.names.filter((name) => !isCKeyword(parser, name));
  // Text that is missing inside a routine may do anything.
  const mayJump = unread.mayJump || (gap !== undefined && gap === tokens[0] && (parser.isLocal || parser.isFragment));
  const { line = 1, column } = tokens[0] ?? {};
  const expression = { ...unread, names, mayJump, opening: tokens[0]?.text ?? "" };
  return { is: "do", expression, line, column, lastLine: unread.lastLine };
}

/** The statements that `parse` gives, or one that stands for the code if it fails. */
export function recoveringC(parser: CParser, parse: () => CStatement[]): CStatement[] {
  const { cursor, routines, routine } = parser;
  const start = cursor.position;
  const routineCount = routines.length;
  const gotoCount = routine.gotos.length;
  try {
    return cursor.nested(parse);
  } catch (error) {
    if (!(error instanceof NotUnderstood)) throw error;
    parser.patience -= cursor.position - start;
    cursor.position = start;
    routines.length = routineCount;
    routine.gotos.length = gotoCount;
    parser.definitions.length = 0;
    skipStatement(parser);
    const tokens = cursor.tokens.slice(start, cursor.position);
    const hasCase = tokens.some(({ text }) => text === "case" || text === "default");
    if (hasCase && routine.cases) routine.hasLostLabel = true;
    return [unreadCStatement(parser, tokens, error)];
  }
}
