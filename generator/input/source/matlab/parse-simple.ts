// Parses the statements of MATLAB and Octave that hold no others: assignments, commands, declarations and expressions.

import type { SourceStatement } from "../machine/statements.js";
import { type SourceToken, type TokenCursor, unexpectedToken } from "../machine/tokens.js";
import { NotUnderstood } from "../machine/values.js";
import { parseMatlabExpression, parseMatlabName, parseMatlabSteps } from "./parse-expression.js";
import type { MatlabAction, MatlabExpression, MatlabName, MatlabTarget } from "./syntax.js";
import { MATLAB_END_WORDS, MATLAB_PART_WORDS } from "./tokens.js";

const UPDATES = ["+=", "-=", "*=", "/=", "\\=", "^=", "|=", "&=", ".*=", "./=", ".\\=", ".^="];
const SEPARATORS = ["\n", ";", ","];

export const seesMatlabStatementEnd = (cursor: TokenCursor): boolean =>
  cursor.peek().kind === "end" || cursor.sees(...SEPARATORS, ...MATLAB_END_WORDS, ...MATLAB_PART_WORDS);

export function skipMatlabSeparators(cursor: TokenCursor): void {
  while (cursor.sees(...SEPARATORS)) cursor.next();
}

/** Whether the bracket that is next is closed just before =. */
function seesOutputs(cursor: TokenCursor): boolean {
  if (!cursor.sees("[")) return false;
  let depth = 0;
  for (let ahead = 0; cursor.peek(ahead).kind !== "end" && cursor.peek(ahead).kind !== "newline"; ahead++) {
    const { text } = cursor.peek(ahead);
    if (text === "[") depth++;
    if (text === "]") depth--;
    if (depth === 0) return cursor.peek(ahead + 1).text === "=";
  }
  return false;
}

function parseOutputs(cursor: TokenCursor): MatlabAction {
  const targets: (MatlabTarget | undefined)[] = [];
  cursor.expect("[");
  do {
    if (cursor.accept("~")) targets.push(undefined);
    else targets.push({ variable: parseMatlabName(cursor), steps: parseMatlabSteps(cursor, true) });
    cursor.accept(",");
  } while (!cursor.accept("]"));
  cursor.expect("=");
  return { is: "assign", targets, value: parseMatlabExpression(cursor) };
}

/** `clear a b` is the call clear('a', 'b'). */
function parseCommand(cursor: TokenCursor): MatlabAction {
  const base = parseMatlabName(cursor);
  const token = cursor.next();
  if (token.text.includes("...")) throw new NotUnderstood("a command that is continued is not read", token);
  const words = token.text.match(/(?:[^\s'"]|'[^']*'|"[^"]*")+/g) ?? [];
  const subscripts = words.map((word): MatlabExpression => {
    const text = word.replace(
      /'((?:[^']|'')*)'|"([^"]*)"/g,
      (_, single, double) => single?.replaceAll("''", "'") ?? double,
    );
    return { is: "text", text };
  });
  const steps = [{ is: "()", subscripts, line: token.line, column: token.column } as const];
  return { is: "show", value: { is: "path", base, steps } };
}

function parseDeclaration(cursor: TokenCursor): MatlabAction {
  const is = cursor.next().text === "global" ? "global" : "persistent";
  const variables: MatlabName[] = [];
  while (!seesMatlabStatementEnd(cursor)) variables.push(parseMatlabName(cursor));
  return { is, variables };
}

/** Octave's a += b, which is a = a + (b). */
function updated(target: MatlabTarget, { text, line, column }: SourceToken, right: MatlabExpression): MatlabAction {
  const { variable, steps } = target;
  const left: MatlabExpression = steps.length > 0 ? { is: "path", base: variable, steps } : variable;
  const operator = text.replace("=", "");
  return {
    is: "assign",
    targets: [target],
    value: { is: "binary", operator, left, right, line, column },
    isUpdate: true,
  };
}

/** An assignment to one target; undefined if the statement is none. */
function parseAssignment(cursor: TokenCursor): MatlabAction | undefined {
  const target = { variable: parseMatlabName(cursor), steps: parseMatlabSteps(cursor, false) };
  if (cursor.accept("=")) return { is: "assign", targets: [target], value: parseMatlabExpression(cursor) };
  if (cursor.sees(...UPDATES)) return updated(target, cursor.next(), parseMatlabExpression(cursor));
  const sign = cursor.accept("+", "-");
  const isIncrement = sign && !cursor.peek().spaced && cursor.accept(sign.text) && seesMatlabStatementEnd(cursor);
  return isIncrement
    ? updated(target, sign, { is: "number", digits: "1", line: sign.line, column: sign.column })
    : undefined;
}

function parseAction(cursor: TokenCursor): MatlabAction {
  if (cursor.sees("global", "persistent")) return parseDeclaration(cursor);
  if (seesOutputs(cursor)) return parseOutputs(cursor);
  if (cursor.peek().kind === "name") {
    if (cursor.peek(1).kind === "text") return parseCommand(cursor);
    const start = cursor.position;
    const assignment = parseAssignment(cursor);
    if (assignment) return assignment;
    cursor.position = start;
  }
  return { is: "show", value: parseMatlabExpression(cursor) };
}

/** Whether a message is certain to have some text. An error with an empty one does nothing. */
function hasWords(message: MatlabExpression | undefined): boolean {
  const isFormatted = message?.is === "path" && message.base.is === "name" && message.base.name === "sprintf";
  if (isFormatted && message.steps[0].is === "()") return hasWords(message.steps[0].subscripts[0]);
  if (message?.is === "matrix") return hasWords(message.rows[0]?.items[0]);
  return message?.is === "text" && /^[^%\\]/.test(message.text);
}

function raisesError(action: MatlabAction): boolean {
  if (action.is !== "show" || action.value.is !== "path") return false;
  const { base, steps } = action.value;
  return base.is === "name" && base.name === "error" && steps[0].is === "()" && hasWords(steps[0].subscripts[0]);
}

/** `hidesError` says whether the file has something of its own that is named error. */
export function parseSimpleMatlab(cursor: TokenCursor, hidesError: boolean): SourceStatement<MatlabAction> {
  const start = cursor.peek();
  const expression = parseAction(cursor);
  if (!seesMatlabStatementEnd(cursor)) throw unexpectedToken(cursor.peek());
  const span = cursor.spanFrom(start);
  return raisesError(expression) && !hidesError
    ? { is: "jump", kind: "error", value: expression, ...span }
    : { is: "do", expression, ...span };
}
