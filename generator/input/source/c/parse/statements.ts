// Parses the statements of C and C++ into the shared ones. Every `break` and `continue` gets the label of its loop or
// switch, so that it passes through the blocks and loops that stand for a `goto`.

import type { SourceSpan } from "../../machine/statements.js";
import { type SourceToken, unexpectedToken } from "../../machine/tokens.js";
import { NotUnderstood } from "../../machine/values.js";
import type { CExpression, CRoutine, CStatement, CStatements } from "../syntax.js";
import { parseCDeclaration, parseCUsing, seesCDeclaration } from "./declarations.js";
import { parseCExpression, parseCOperand } from "./expressions.js";
import { type CLabelled, newCGoto, structuredCBlock } from "./labels.js";
import {
  type CParser,
  type CRoutineState,
  cAttempt,
  cSortOfName,
  inCBlock,
  noteCName,
  skipCBrackets,
  withCSetting,
} from "./parser.js";
import { recoveringC, unreadCStatement } from "./recovery.js";
import { parseCDeclarator, parseCSpecifiers, skipCAttributes } from "./types.js";

/** The semicolon may be missing at the end of a paste. */
function endStatement({ cursor }: CParser): void {
  if (cursor.peek().kind !== "end") cursor.expect(";");
}

/** A block with a scope. If the file has destructors, they run however the block is left. */
function scoped(parser: CParser, body: CStatements, span: SourceSpan, label?: string): CStatement {
  const cleanup: CStatement[] = [{ ...span, line: span.lastLine, is: "do", expression: { is: "destroy" } }];
  const guarded: CStatements = parser.hasDestructors
    ? [{ ...span, is: "try", body, handlers: [], catchesAll: false, cleanup }]
    : body;
  return { ...span, is: "block", body: guarded, hasScope: true, label };
}

function labelsAt(parser: CParser): string[] {
  const { cursor, routine } = parser;
  const labels: string[] = [];
  for (;;) {
    const token = cursor.peek();
    const label = `case ${cursor.position}`;
    if (routine.cases && cursor.accept("case", "default")) {
      routine.cases.push({ label, token, value: token.text === "case" ? parseCOperand(parser) : undefined });
      labels.push(label);
    } else if (token.kind === "name" && cursor.peek(1).text === ":") labels.push(cursor.next().text);
    else return labels;
    cursor.expect(":");
  }
}

/** The statements up to a closing brace or the end of the text, each by `parse`. */
export function parseCParts(parser: CParser, parse: (parser: CParser) => CStatement[]): CLabelled[] {
  const { cursor } = parser;
  const parts: CLabelled[] = [];
  while (!cursor.sees("}") && cursor.peek().kind !== "end") {
    const first = cursor.peek();
    const start = cursor.position;
    const labels = labelsAt(parser);
    const statements = cursor.sees("}") ? [] : recoveringC(parser, () => parse(parser));
    parts.push({ labels, statements, span: cursor.spanFrom(first), start, end: cursor.position });
  }
  return parts;
}

function bracedParts(parser: CParser): CLabelled[] {
  parser.cursor.expect("{");
  const parts = parseCParts(parser, parseCStatement);
  parser.cursor.accept("}");
  return parts;
}

function compound(parser: CParser): CStatement {
  const first = parser.cursor.peek();
  const body = inCBlock(parser, () => structuredCBlock(parser, bracedParts(parser)));
  return scoped(parser, body, parser.cursor.spanFrom(first));
}

/** The body of a branch or a loop. */
function substatement(parser: CParser): CStatement[] {
  const first = parser.cursor.peek();
  if (first.kind === "end") return [];
  const isPlain = parser.cursor.sees("{") || !seesCDeclaration(parser);
  const body = inCBlock(parser, () => recoveringC(parser, () => parseCStatement(parser)));
  return isPlain ? body : [scoped(parser, body, parser.cursor.spanFrom(first))];
}

function withLabels<T>(
  parser: CParser,
  labels: Pick<CRoutineState, "breakLabel" | "continueLabel" | "cases">,
  parse: () => T,
): T {
  const { routine } = parser;
  const { breakLabel, continueLabel, cases } = routine;
  Object.assign(routine, labels);
  try {
    return parse();
  } finally {
    Object.assign(routine, { breakLabel, continueLabel, cases });
  }
}

function loopBody(parser: CParser): { label: string; body: CStatement[] } {
  const label = `loop ${parser.cursor.position}`;
  return { label, body: withLabels(parser, { breakLabel: label, continueLabel: label }, () => substatement(parser)) };
}

function bracketed(parser: CParser): CExpression {
  parser.cursor.expect("(");
  const expression = parseCExpression(parser);
  parser.cursor.expect(")");
  return expression;
}

function forLoop(parser: CParser, first: SourceToken): CStatement {
  const { cursor } = parser;
  cursor.expect("(");
  const variable = cAttempt(parser, () => {
    const declared = seesCDeclaration(parser) ? parseCDeclarator(parser, parseCSpecifiers(parser).type) : undefined;
    return cursor.accept(":") ? declared : undefined;
  });
  if (variable?.name) {
    const header: CExpression = { is: "range", name: variable.name, type: variable.type, range: parseCOperand(parser) };
    cursor.expect(")");
    noteCName(parser, variable.name.name, "value");
    const each: CStatement = { is: "each", header, ...loopBody(parser), ...cursor.spanFrom(first) };
    return scoped(parser, [each], cursor.spanFrom(first));
  }
  const start = simpleStatement(parser);
  const condition = cursor.sees(";") ? undefined : parseCExpression(parser);
  cursor.expect(";");
  const expression = cursor.sees(")") ? undefined : parseCExpression(parser);
  cursor.expect(")");
  const step: CStatement[] = expression ? [{ is: "do", expression, ...cursor.spanFrom(first) }] : [];
  const loop: CStatement = { is: "while", condition, step, ...loopBody(parser), ...cursor.spanFrom(first) };
  return scoped(parser, [...start, loop], cursor.spanFrom(first));
}

function switchBlock(parser: CParser, first: SourceToken): CStatement {
  const { cursor } = parser;
  const start = cursor.position;
  const label = `switch ${start}`;
  const kept: CStatement = {
    is: "do",
    expression: { is: "switch", operand: bracketed(parser) },
    ...cursor.spanFrom(first),
  };
  const cases: NonNullable<CRoutineState["cases"]> = [];
  const parts = withLabels(parser, { breakLabel: label, cases }, () => bracedParts(parser));
  const span = cursor.spanFrom(first);
  const tests = cases.flatMap(({ label: target, value, token: { line, column } }): CStatement[] => {
    if (!value) return [];
    const body = [newCGoto(parser, target, span, start)];
    return [{ is: "if", condition: { is: "case", operand: value }, body, otherwise: [], line, column, lastLine: line }];
  });
  const fallback = cases.find(({ value }) => !value);
  const last: CStatement = fallback
    ? newCGoto(parser, fallback.label, span, start)
    : { ...span, is: "jump", kind: "break", label };
  const head: CLabelled = { labels: [], statements: [kept, ...tests, last], span, start, end: start + 1 };
  return scoped(parser, structuredCBlock(parser, [head, ...parts]), span, label);
}

function tryBlock(parser: CParser, first: SourceToken): CStatement {
  const { cursor } = parser;
  const body = [compound(parser)];
  const handlers: CStatements[] = [];
  const catchesAll = cursor.peek(2).text === "...";
  while (cursor.accept("catch")) {
    const caught = skipCBrackets(parser);
    const isNamed = caught.filter(({ kind }) => kind === "name").length > 0;
    const declared = unreadCStatement(parser, caught, new NotUnderstood("what is caught is not known"));
    const handler = [...(isNamed ? [declared] : []), compound(parser)];
    handlers.push([scoped(parser, handler, cursor.spanFrom(first))]);
  }
  return { is: "try", body, handlers, catchesAll, cleanup: [], ...cursor.spanFrom(first) };
}

function jump(parser: CParser, first: SourceToken): CStatement {
  const { cursor, routine } = parser;
  const position = cursor.position - 1;
  if (first.text === "goto") return newCGoto(parser, cursor.expectName().text, cursor.spanFrom(first), position);
  if (first.text === "break" || first.text === "continue") {
    const label = first.text === "break" ? routine.breakLabel : routine.continueLabel;
    // In a paste, it leaves a switch or a loop that lies outside the text.
    if (label === undefined) return { is: "jump", kind: "return", ...cursor.spanFrom(first) };
    return { is: "jump", kind: first.text, label, ...cursor.spanFrom(first) };
  }
  const initial = cursor.sees(";") ? undefined : parseCExpression(parser);
  if (first.text === "throw") return { is: "jump", kind: "error", value: initial, ...cursor.spanFrom(first) };
  return {
    is: "jump",
    kind: "return",
    value: initial && { is: "result", type: routine.result, initial },
    ...cursor.spanFrom(first),
  };
}

/** A declaration, an expression or nothing, with its semicolon. */
function simpleStatement(parser: CParser): CStatement[] {
  const { cursor } = parser;
  const first = cursor.peek();
  if (cursor.accept(";")) return [];
  if (seesCDeclaration(parser)) return parseCDeclaration(parser);
  const expression = parseCExpression(parser);
  endStatement(parser);
  const span = cursor.spanFrom(first);
  const callee = expression.is === "call" && expression.callee.is === "name" ? expression.callee : undefined;
  const ends =
    callee && /^(std::)?(exit|abort)$/.test(callee.qualifier + callee.name) && !cSortOfName(parser, callee.name);
  if (!ends || expression.is !== "call") return [{ is: "do", expression, ...span }];
  return [{ is: "jump", kind: "stop", value: expression.operands[0], ...span }];
}

function controlStatement(parser: CParser, first: SourceToken): CStatement {
  const { cursor } = parser;
  switch (first.text) {
    case "if": {
      cursor.accept("constexpr");
      const condition = bracketed(parser);
      const body = substatement(parser);
      const otherwise = cursor.accept("else") ? substatement(parser) : [];
      return { is: "if", condition, body, otherwise, ...cursor.spanFrom(first) };
    }
    case "while":
      return { is: "while", condition: bracketed(parser), ...loopBody(parser), ...cursor.spanFrom(first) };
    case "do": {
      const loop = loopBody(parser);
      cursor.expect("while");
      const condition = bracketed(parser);
      endStatement(parser);
      return { is: "while", condition, testsLast: true, ...loop, ...cursor.spanFrom(first) };
    }
    case "for":
      return inCBlock(parser, () => forLoop(parser, first));
    case "switch":
      return inCBlock(parser, () => switchBlock(parser, first));
    case "try":
      return tryBlock(parser, first);
    default: {
      const statement = jump(parser, first);
      endStatement(parser);
      return statement;
    }
  }
}

export function parseCStatement(parser: CParser): CStatement[] {
  const { cursor } = parser;
  skipCAttributes(parser);
  const first = cursor.peek();
  if (cursor.sees("{")) return [compound(parser)];
  if (cursor.sees("#")) throw unexpectedToken(first);
  if (cursor.accept("static_assert", "_Static_assert", "_Pragma")) {
    skipCBrackets(parser);
    return first.text === "_Pragma" ? parseCStatement(parser) : [];
  }
  if (parser.dialect !== "c" && cursor.sees("using")) return parseCUsing(parser);
  const isControl = cursor.sees("if", "while", "do", "for", "switch", "goto", "break", "continue", "return");
  if (isControl || (parser.dialect !== "c" && cursor.sees("try", "throw")))
    return [controlStatement(parser, cursor.next())];
  return simpleStatement(parser);
}

/** These statements, unless a jump in them finds no label. All that the tokens from `start` name is then unknown. */
export function withCJumpsChecked(parser: CParser, statements: CStatement[], start: number): CStatement[] {
  const { cursor, routine } = parser;
  const lost = routine.gotos.find(({ isPlaced }) => !isPlaced);
  if (!lost && !routine.hasLostLabel) return statements;
  const failure = new NotUnderstood("a jump into a block is not read", lost?.statement);
  return [unreadCStatement(parser, cursor.tokens.slice(start, cursor.position), failure)];
}

export function parseCRoutineBody(parser: CParser, { signature }: Pick<CRoutine, "signature">): CStatements {
  const start = parser.cursor.position;
  const routine: CRoutineState = { result: signature.of, gotos: [] };
  return withCSetting(parser, { routine, isInTemplateArguments: false }, () =>
    inCBlock(parser, () => {
      for (const { name } of signature.parameters) if (name) noteCName(parser, name.name, "value");
      return withCJumpsChecked(parser, [compound(parser)], start);
    }),
  );
}
