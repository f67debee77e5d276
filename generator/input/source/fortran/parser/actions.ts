// Parses the executable statements of Fortran that have no body. Each becomes one or a few statements of the machine.

import type { SourceSpan } from "../../machine/statements.js";
import { unexpectedToken } from "../../machine/tokens.js";
import {
  type FortranAssignment,
  type FortranExpression,
  type FortranIndexSpace,
  type FortranNode,
  type FortranStatement,
  fortranName,
} from "../syntax.js";
import type { FortranCursor } from "./cursor.js";
import {
  parseFortranArgument,
  parseFortranArguments,
  parseFortranCounter,
  parseFortranDesignator,
  parseFortranExpression,
  parseFortranItem,
  parseFortranSubscript,
  parseFortranTypePrefix,
} from "./expressions.js";

/** The labels that `exit` and `cycle` lead to, by the names of the constructs. The innermost loop has the name "". */
export type FortranExits = ReadonlyMap<string, string>;

export const fortranStep = (expression: FortranNode, span: SourceSpan): FortranStatement => ({
  is: "do",
  expression,
  ...span,
});

/** Works through a body, with some values under names that no program can spell. */
export function withHiddenValues(
  values: Readonly<Record<string, FortranExpression>>,
  body: readonly FortranStatement[],
  span: SourceSpan,
): FortranStatement {
  const bindings = Object.entries(values).map(([keyword, inner]) =>
    fortranStep({ is: "associate", args: [{ keyword, value: { is: "parenthesis", inner } }] }, span),
  );
  return { is: "block", hasScope: true, body: [...bindings, ...body], ...span };
}

export function parseFortranCondition(cursor: FortranCursor): FortranExpression {
  cursor.expect("(");
  const condition = parseFortranExpression(cursor);
  cursor.expect(")");
  return condition;
}

export function parseFortranIndexSpace(cursor: FortranCursor): FortranIndexSpace {
  cursor.expect("(");
  if (cursor.sees("integer")) parseFortranTypePrefix(cursor);
  const counters = [parseFortranCounter(cursor, ":")];
  let mask: FortranExpression | undefined;
  while (!mask && cursor.accept(",")) {
    if (cursor.peek(1).text === "=") counters.push(parseFortranCounter(cursor, ":"));
    else mask = parseFortranExpression(cursor);
  }
  cursor.expect(")");
  return { is: "indices", counters, mask };
}

/** No keyword tells an assignment. In fixed form, only a comma tells do10i=1,2 from do10i=1.2. */
export function seesFortranAssignment(cursor: FortranCursor): boolean {
  if (cursor.peek().kind !== "name") return false;
  let ahead = 1;
  while (["(", "%"].includes(cursor.peek(ahead).text))
    ahead = cursor.peek(ahead).text === "%" ? ahead + 2 : cursor.pastBrackets(ahead);
  const mayBeLoop = cursor.isFixed && cursor.peek().text.startsWith("do") && cursor.holdsOutsideBrackets(",");
  return ["=", "=>"].includes(cursor.peek(ahead).text) && !mayBeLoop;
}

export function parseFortranAssignment(cursor: FortranCursor): FortranAssignment {
  const target = parseFortranDesignator(cursor);
  cursor.expect("=");
  return { is: "assign", target, value: parseFortranExpression(cursor) };
}

function expectLabel(cursor: FortranCursor): string {
  const label = cursor.acceptLabel();
  if (label === undefined) throw unexpectedToken(cursor.peek());
  return label;
}

const goTo = (label: string, span: SourceSpan): FortranStatement => ({ is: "jump", kind: "break", label, ...span });

/** Goes to the first label at which the value stands in that relation to that number. */
function chosenJump(
  value: FortranExpression,
  cases: readonly (readonly [string, number, string])[],
  span: SourceSpan,
): FortranStatement {
  const left = fortranName("the selector");
  const body = cases.map(([operator, number, label]): FortranStatement => {
    const right: FortranExpression = { is: "number", digits: String(number), line: span.line };
    return {
      is: "if",
      condition: { is: "binary", operator, left, right },
      body: [goTo(label, span)],
      otherwise: [],
      ...span,
    };
  });
  return withHiddenValues({ [left.name]: value }, body, span);
}

/** The three labels after if (x), for x below, at and above zero. */
export function parseArithmeticIf(cursor: FortranCursor, value: FortranExpression, span: SourceSpan): FortranStatement {
  const labels = cursor.list(() => expectLabel(cursor));
  if (labels.length !== 3) throw unexpectedToken(cursor.peek());
  return chosenJump(
    value,
    ["<", "==", ">"].map((operator, k) => [operator, 0, labels[k]]),
    span,
  );
}

function parseGoTo(cursor: FortranCursor, span: SourceSpan): FortranStatement {
  if (!cursor.sees("(")) return goTo(expectLabel(cursor), span);
  const labels = cursor.bracketedList(() => expectLabel(cursor));
  cursor.accept(",");
  return chosenJump(
    parseFortranExpression(cursor),
    labels.map((label, k) => ["==", k + 1, label]),
    span,
  );
}

function parseTransfer(cursor: FortranCursor, verb: string, span: SourceSpan): FortranStatement {
  const hasControls = verb !== "print" && cursor.sees("(");
  const controls = hasControls
    ? parseFortranArguments(cursor)
    : [{ keyword: "fmt", value: parseFortranSubscript(cursor) }];
  cursor.accept(",");
  const items = cursor.isAtEnd() ? [] : cursor.list(() => parseFortranItem(cursor));
  const body = [fortranStep({ is: "transfer", verb, controls, items }, span)];
  for (const { keyword = "", value } of controls) {
    if (!["err", "end", "eor"].includes(keyword) || value.is !== "number") continue;
    const condition: FortranExpression = { is: "unknowable", reason: "it depends on the files that the program reads" };
    body.push({ is: "if", condition, body: [goTo(String(Number(value.digits)), span)], otherwise: [], ...span });
  }
  return { is: "block", hasScope: false, body, ...span };
}

const TRANSFERS = ["print", "write", "read", "open", "close", "inquire", "rewind", "backspace", "end file", "flush"];
const KEYWORDS = [
  "call",
  "continue",
  "go to",
  "return",
  "stop",
  "error stop",
  "exit",
  "cycle",
  "allocate",
  "deallocate",
  "nullify",
] as const;

function parseCall(cursor: FortranCursor, span: SourceSpan): FortranStatement {
  const callee = parseFortranDesignator(cursor);
  const { base: routine, args } = callee.is === "apply" ? callee : { base: callee, args: [] };
  return fortranStep({ is: "call", routine, args }, span);
}

/** What no compiler takes as it stands: a table without a name, or a check by a macro. */
function parseLooseCode(cursor: FortranCursor, span: SourceSpan): FortranStatement {
  if (cursor.sees("[", "reshape", "transpose") || cursor.seesAll("(", "/"))
    return fortranStep({ is: "assign", target: fortranName("table"), value: parseFortranExpression(cursor) }, span);
  if (!/^assert/.test(cursor.peek().text) || cursor.peek(1).text !== "(") throw unexpectedToken(cursor.peek());
  const assumption = `${cursor.variable().spelling} is taken for a macro that only checks something`;
  cursor.position += cursor.pastBrackets(0);
  return fortranStep({ is: "assume", assumption }, span);
}

export function parseFortranAction(cursor: FortranCursor, exits: FortranExits, span: SourceSpan): FortranStatement {
  if (seesFortranAssignment(cursor)) {
    if (!cursor.holdsOutsideBrackets("=>")) return fortranStep(parseFortranAssignment(cursor), span);
    const target = parseFortranDesignator(cursor);
    cursor.expect("=>");
    return fortranStep({ is: "point", target, value: parseFortranExpression(cursor) }, span);
  }
  const verb = cursor.keywordAmong(TRANSFERS);
  if (verb) return parseTransfer(cursor, verb, span);
  const keyword = cursor.keywordAmong(KEYWORDS);
  switch (keyword) {
    case undefined:
      return parseLooseCode(cursor, span);
    case "call":
      return parseCall(cursor, span);
    case "continue":
      return { is: "block", hasScope: false, body: [], ...span };
    case "go to":
      return parseGoTo(cursor, span);
    case "return":
      return { is: "jump", kind: "return", ...span };
    case "stop":
    case "error stop":
      cursor.position = cursor.tokens.length;
      return { is: "jump", kind: keyword === "stop" ? "stop" : "error", ...span };
    case "exit":
    case "cycle": {
      const label = exits.get(cursor.isAtEnd() ? "" : cursor.expectName().text);
      if (label === undefined) throw unexpectedToken(cursor.peek(-1));
      return { is: "jump", kind: keyword === "exit" ? "break" : "continue", label, ...span };
    }
    default: {
      const args = cursor.bracketedList(() => {
        if (cursor.sees("real", "integer")) parseFortranTypePrefix(cursor);
        return parseFortranArgument(cursor);
      });
      return fortranStep({ is: keyword, args }, span);
    }
  }
}
