// Parses the constructs of Fortran, which are the statements that have a body. One whose first line is not understood, or
// whose ends do not match, throws, and its whole routine is then not read.

import { LIMITS } from "../../../../limits.js";
import type { SourceSpan } from "../../machine/statements.js";
import { unexpectedToken } from "../../machine/tokens.js";
import { NotUnderstood } from "../../machine/values.js";
import {
  type FortranExpression,
  type FortranForall,
  type FortranStatement,
  type FortranUnit,
  fortranName,
} from "../syntax.js";
import {
  type FortranExits,
  fortranStep,
  parseArithmeticIf,
  parseFortranAction,
  parseFortranAssignment,
  parseFortranCondition,
  parseFortranIndexSpace,
  seesFortranAssignment,
  withHiddenValues,
} from "./actions.js";
import type { FortranCursor } from "./cursor.js";
import { parseFortranArguments, parseFortranCounter } from "./expressions.js";
import { type LabelledStatement, withGotosNested } from "./labels.js";
import { type FortranLine, type FortranReading, fortranLineAt, newFortranUnit, unreadFortran } from "./reading.js";

/** Where a body stands. */
export interface FortranNesting {
  readonly reading: FortranReading;
  /** The routine, and the unit or the block that takes declarations. */
  readonly routine: FortranUnit;
  readonly unit: FortranUnit;
  readonly exits: FortranExits;
  /** The mask of a `where` around it. */
  readonly mask?: FortranExpression;
  /** Takes the declarations that stand next, and gives what must be executed for them. */
  readonly declarations: (unit: FortranUnit, isFirst: boolean) => FortranStatement[];
  /** Whether a routine ends or starts at this statement. */
  readonly isBoundary: (line: FortranLine) => boolean;
}

const CLOSERS = [
  ...["end if", "end do", "end select", "end where", "end forall", "end associate", "end block"],
  ...["else if", "else where", "else", "case", "type is", "class is", "class default"],
];

export function fortranCloserAt({ cursor, start }: FortranLine): string | undefined {
  cursor.position = start;
  return seesFortranAssignment(cursor) || cursor.peek(1).text === ":" ? undefined : cursor.keywordAmong(CLOSERS);
}

const nothing = (span: SourceSpan): FortranStatement => ({ is: "block", hasScope: false, body: [], ...span });

/** The statements up to the end of a construct, or up to and with the one that has the label `last`. */
export function parseFortranBody(nesting: FortranNesting, last?: string): FortranStatement[] {
  const { reading } = nesting;
  const items: LabelledStatement[] = [];
  while (last === undefined || reading.lines[reading.next - 1].label !== last) {
    for (const statement of nesting.declarations(nesting.unit, false)) items.push({ statement });
    const line = fortranLineAt(reading);
    if (!line) break;
    if (nesting.isBoundary(line) || fortranCloserAt(line)) {
      items.push({ label: line.label, statement: nothing(line.span) });
      break;
    }
    reading.next++;
    line.cursor.position = line.start;
    items.push({ label: line.label, statement: parseStatement(nesting, line) });
  }
  return withGotosNested(items);
}

/** Takes the statement that ends a body. A paste may lack the last ones. */
function takeCloser(
  { reading }: FortranNesting,
  ...expected: readonly string[]
): { closer: string; line?: FortranLine } {
  const line = fortranLineAt(reading);
  if (!line) return { closer: expected[0] };
  const closer = fortranCloserAt(line) ?? "";
  if (!expected.includes(closer)) throw new NotUnderstood(`"${expected[0]}" is missing here`, line.span);
  reading.next++;
  return { closer, line };
}

function bodyUntil(nesting: FortranNesting, closer: string): FortranStatement[] {
  const body = parseFortranBody(nesting);
  takeCloser(nesting, closer);
  return body;
}

interface Branch {
  readonly condition: FortranExpression;
  readonly body: readonly FortranStatement[];
  readonly span: SourceSpan;
}

function chained(branches: readonly Branch[], last: readonly FortranStatement[]): readonly FortranStatement[] {
  return branches.reduceRight(
    (otherwise, { condition, body, span }) => [{ is: "if", condition, body, otherwise, ...span }],
    last,
  );
}

function parseIfConstruct(
  nesting: FortranNesting,
  condition: FortranExpression,
  span: SourceSpan,
): readonly FortranStatement[] {
  const branches: Branch[] = [{ condition, span, body: parseFortranBody(nesting) }];
  for (;;) {
    const { closer, line } = takeCloser(nesting, "end if", "else if", "else");
    if (!line || closer === "end if") return chained(branches, []);
    if (closer === "else") {
      if (line.cursor.peek(1).kind !== "end") throw unexpectedToken(line.cursor.peek());
      return chained(branches, bodyUntil(nesting, "end if"));
    }
    branches.push({ condition: parseFortranCondition(line.cursor), span: line.span, body: parseFortranBody(nesting) });
  }
}

const binary = (operator: string, left: FortranExpression, right: FortranExpression): FortranExpression => ({
  is: "binary",
  operator,
  left,
  right,
});

const SELECTOR = fortranName("the selector");

function caseCondition(cursor: FortranCursor): FortranExpression {
  const tests = parseFortranArguments(cursor).map(({ value }) => {
    if (value.is !== "range") return binary(value.is === "logical" ? ".eqv." : "==", SELECTOR, value);
    return binary(
      ".and.",
      binary(">=", SELECTOR, value.from ?? SELECTOR),
      binary("<=", SELECTOR, value.to ?? SELECTOR),
    );
  });
  if (tests.length === 0) throw unexpectedToken(cursor.peek());
  return tests.reduce((left, right) => binary(".or.", left, right));
}

function parseCases(nesting: FortranNesting): readonly FortranStatement[] {
  const branches: Branch[] = [];
  let fallback: readonly FortranStatement[] = [];
  for (;;) {
    const { closer, line } = takeCloser(nesting, "end select", "case", "type is", "class is", "class default");
    if (!line || closer === "end select") return chained(branches, fallback);
    if (closer === "class default" || line.cursor.acceptKeyword("default")) {
      fallback = parseFortranBody(nesting);
      continue;
    }
    const condition: FortranExpression =
      closer === "case" ? caseCondition(line.cursor) : { is: "unknowable", reason: "select type is not read" };
    branches.push({ condition, span: line.span, body: parseFortranBody(nesting) });
  }
}

/** The masks are worked out before any assignment under them. */
function parseWhere(nesting: FortranNesting, { cursor, span }: FortranLine, isConstruct: boolean): FortranStatement {
  const test = fortranName(`the test in line ${span.line}:${span.column}`);
  const within = (mask: FortranExpression): FortranExpression =>
    nesting.mask ? binary(".and.", nesting.mask, mask) : mask;
  const values = { [test.name]: parseFortranCondition(cursor) };
  if (!isConstruct)
    return withHiddenValues(
      values,
      [fortranStep({ ...parseFortranAssignment(cursor), mask: within(test) }, span)],
      span,
    );
  const body = parseFortranBody({ ...nesting, mask: within(test) });
  const rest = { ...nesting, mask: within({ is: "unary", operator: ".not.", operand: test }) };
  const { closer, line } = takeCloser(nesting, "end where", "else where");
  if (!line || closer === "end where") return withHiddenValues(values, body, span);
  const others = line.cursor.sees("(") ? [parseWhere(rest, line, true)] : bodyUntil(rest, "end where");
  return withHiddenValues(values, [...body, ...others], span);
}

function parseForall(nesting: FortranNesting, { cursor, span }: FortranLine): FortranStatement {
  const space = parseFortranIndexSpace(cursor);
  if (!cursor.isAtEnd()) return fortranStep({ is: "forall", space, body: [parseFortranAssignment(cursor)] }, span);
  const body = bodyUntil(nesting, "end forall").flatMap((statement): FortranForall["body"] => {
    if (statement.is === "block" && statement.body.length === 0) return [];
    if (statement.is === "do" && (statement.expression.is === "assign" || statement.expression.is === "forall"))
      return [statement.expression];
    throw new NotUnderstood("this statement is not read inside forall", statement);
  });
  return fortranStep({ is: "forall", space, body }, span);
}

function parseLoopHead(cursor: FortranCursor, span: SourceSpan): FortranStatement & { is: "while" | "each" } {
  if (cursor.isAtEnd()) return { is: "while", body: [], ...span };
  if (cursor.acceptAll("while")) return { is: "while", condition: parseFortranCondition(cursor), body: [], ...span };
  if (cursor.acceptAll("concurrent")) return { is: "each", header: parseFortranIndexSpace(cursor), body: [], ...span };
  return { is: "each", header: { is: "count", counter: parseFortranCounter(cursor, ",") }, body: [], ...span };
}

function parseLoop(nesting: FortranNesting, { cursor, span }: FortranLine, label: string): FortranStatement {
  const { reading, routine } = nesting;
  const last = cursor.acceptLabel();
  cursor.accept(",");
  const head = parseLoopHead(cursor, span);
  cursor.expectEnd();
  const body = parseFortranBody({ ...nesting, exits: new Map([...nesting.exits, ["", label]]) }, last);
  if (last === undefined || reading.lines[reading.next - 1].label !== last) takeCloser(nesting, "end do");
  if (head.is === "each" && head.header.is === "count")
    routine.counted.push({
      variable: head.header.counter.variable.name,
      line: span.line,
      lastLine: reading.lines[reading.next - 1].span.line,
    });
  return { ...head, label, body };
}

function parseBlock(nesting: FortranNesting, span: SourceSpan): FortranStatement[] {
  const unit = newFortranUnit("block", fortranName("block"), span.line);
  const declared = nesting.declarations(unit, true);
  if (nesting.reading.hasHooks && [...unit.entities.values()].some(({ type }) => type?.base === "derived"))
    throw new NotUnderstood("a final routine may be called at the end of this block, and those are not read", span);
  unit.body = [...declared, ...bodyUntil({ ...nesting, unit }, "end block")];
  return [fortranStep({ is: "enter", unit: () => unit }, span), ...unit.body];
}

function parseIf(nesting: FortranNesting, line: FortranLine): readonly FortranStatement[] {
  const { cursor, span } = line;
  const condition = parseFortranCondition(cursor);
  if (cursor.sees("then") && cursor.peek(1).kind === "end") {
    cursor.next();
    return parseIfConstruct(nesting, condition, span);
  }
  if (cursor.peek().kind === "number") return [parseArithmeticIf(cursor, condition, span)];
  return chained([{ condition, span, body: [cursor.nested(() => parseConstruct(nesting, line))] }], []);
}

const OPENERS = ["if", "do", "select case", "select type", "where", "forall", "associate", "block"] as const;

function parseConstruct(outer: FortranNesting, line: FortranLine): FortranStatement {
  const { cursor, span } = line;
  const name = cursor.peek(1).text === ":" ? cursor.variable().name : undefined;
  if (name) cursor.next();
  const label = `the construct in line ${span.line}:${span.column}`;
  const nesting = name ? { ...outer, exits: new Map([...outer.exits, [name, label]]) } : outer;
  const block = (body: readonly FortranStatement[], hasScope = false): FortranStatement =>
    !name && !hasScope && body.length === 1 ? body[0] : { is: "block", label: name && label, hasScope, body, ...span };
  const associations = (): FortranStatement =>
    fortranStep({ is: "associate", args: parseFortranArguments(cursor).filter(({ keyword }) => keyword) }, span);
  switch (seesFortranAssignment(cursor) ? undefined : cursor.keywordAmong(OPENERS)) {
    case "if":
      return block(parseIf(nesting, line));
    case "do":
      return parseLoop(nesting, line, label);
    case "select case":
      return block([withHiddenValues({ [SELECTOR.name]: parseFortranCondition(cursor) }, parseCases(nesting), span)]);
    case "select type":
      return block([associations(), ...parseCases(nesting)], true);
    case "where":
      return parseWhere(nesting, line, cursor.peek(cursor.pastBrackets(0)).kind === "end");
    case "forall":
      return parseForall(nesting, line);
    case "associate":
      return block([associations(), ...bodyUntil(nesting, "end associate")], true);
    case "block":
      cursor.expectEnd();
      return block(parseBlock(nesting, span), true);
    case undefined:
      if (nesting.mask) return fortranStep({ ...parseFortranAssignment(cursor), mask: nesting.mask }, span);
      return parseFortranAction(cursor, nesting.exits, span);
  }
}

/** Whether it looks like the first line of a construct, so that the lines after it cannot be read on their own. */
const mayOpenConstruct = ({ cursor, start }: FortranLine): boolean =>
  cursor.tokens.at(-1)?.text === "then" ||
  /^(do|select\w*)$/.test(cursor.tokens[start]?.text ?? "") ||
  cursor.tokens[start + 1]?.text === ":";

function parseStatement(nesting: FortranNesting, line: FortranLine): FortranStatement {
  const { reading } = nesting;
  const { next, depth } = reading;
  if (depth > LIMITS.expressionDepth) throw new NotUnderstood("the code nests too deeply", line.span);
  reading.depth++;
  try {
    const statement = parseConstruct(nesting, line);
    line.cursor.expectEnd();
    return statement;
  } catch (error) {
    if (!(error instanceof NotUnderstood) || reading.next !== next || mayOpenConstruct(line)) throw error;
    // What does not start with a name may be the rest of the statement before it.
    const isRest = line.cursor.tokens[line.start]?.kind !== "name";
    return unreadFortran(reading.lines.slice(Math.max(0, isRest ? next - 2 : next - 1), next), error);
  } finally {
    reading.depth = depth;
  }
}
