// Parses the expressions of Python, from tokens to the nodes of tree.ts.

import { parseBinary, type SourceToken, type TokenCursor, unexpectedToken } from "../../machine/tokens.js";
import { pyParseTexts } from "./texts.js";
import {
  PY_NO_VALUE,
  type PythonClause,
  type PythonComprehension,
  type PythonExpression,
  type PythonItem,
  type PythonParameter,
  pyAssignment,
  pyDefining,
} from "./tree.js";

const RESERVED = new Set(
  `and as assert async await break class continue def del elif else except finally for from global if import in is
  lambda nonlocal not or pass raise return try while with yield`.split(/\s+/),
);
const LEVELS = ["|", "^", "&", "<< >>", "+ -", "* / // % @"];
const PRECEDENCE = new Map(LEVELS.flatMap((level, k) => level.split(" ").map((operator) => [operator, k] as const)));
const NUMBER = /^(0x(_?[\da-f])+|0o(_?[0-7])+|0b(_?[01])+|(?!0+[1-9]\d*$)(?!.*(\D_|_\D|_$))[\d._e+-]+j?)$/i;

type Parser = (cursor: TokenCursor) => PythonExpression;

const endsList = (cursor: TokenCursor): boolean =>
  cursor.peek().kind === "end" || cursor.sees(")", "]", "}", "=", ":", ";", "in");

const starsOf = (cursor: TokenCursor): number => cursor.accept("*", "**")?.text.length ?? 0;

function itemOf(cursor: TokenCursor, parse: Parser): PythonItem {
  const stars = starsOf(cursor);
  return { stars, value: parse(cursor) };
}

/** Items with commas between them. One item without a comma is no tuple. */
function tupleOrOne(cursor: TokenCursor, parse: Parser, first = itemOf(cursor, parse)): PythonExpression {
  if (!cursor.sees(",") && first.stars === 0) return first.value;
  const items = [first];
  while (cursor.accept(",") && (!endsList(cursor) || (parse === sliceOrIndex && cursor.sees(":"))))
    items.push(itemOf(cursor, parse));
  return { is: "tuple", items };
}

export function pyParseList(cursor: TokenCursor): PythonExpression {
  if (!cursor.accept("yield")) return tupleOrOne(cursor, pyParseExpression);
  cursor.accept("from");
  return { is: "yield", value: endsList(cursor) ? PY_NO_VALUE : tupleOrOne(cursor, pyParseExpression) };
}

/** The targets of a loop or the pattern of a case, which end before `in` or `if`. */
export const pyParseTargets = (cursor: TokenCursor): PythonExpression => tupleOrOne(cursor, arithmetic);

function comprehension(cursor: TokenCursor, kind: PythonComprehension["kind"], item: PythonItem): PythonExpression {
  const clauses: PythonClause[] = [];
  while (cursor.accept("for")) {
    const target = pyParseTargets(cursor);
    cursor.expect("in");
    const source = disjunction(cursor);
    const conditions: PythonExpression[] = [];
    while (cursor.accept("if")) conditions.push(disjunction(cursor));
    clauses.push({ target, source, conditions });
  }
  return { is: "comprehension", kind, item, clauses };
}

function displayItem(cursor: TokenCursor, closing: string): PythonItem {
  const item = itemOf(cursor, pyParseExpression);
  if (closing !== "}" || !cursor.accept(":")) return item;
  return { stars: 0, key: item.value, value: pyParseExpression(cursor) };
}

/** What stands between square or curly brackets. */
function display(cursor: TokenCursor, closing: "]" | "}"): PythonExpression {
  const items: PythonItem[] = [];
  while (!cursor.sees(closing)) {
    items.push(displayItem(cursor, closing));
    if (!cursor.accept(",")) break;
  }
  const curly = items.every(({ key, stars }) => key !== undefined || stars === 2) ? "dict" : "set";
  const kind = closing === "]" ? "list" : curly;
  const whole = items.length === 1 && cursor.sees("for") ? comprehension(cursor, kind, items[0]) : undefined;
  cursor.expect(closing);
  return whole ?? { is: kind, items };
}

function parenthesised(cursor: TokenCursor): PythonExpression {
  if (cursor.sees(")")) return { is: "tuple", items: [] };
  if (cursor.sees("yield")) return pyParseList(cursor);
  const first = itemOf(cursor, pyParseExpression);
  return cursor.sees("for") ? comprehension(cursor, "generator", first) : tupleOrOne(cursor, pyParseExpression, first);
}

function atom(cursor: TokenCursor): PythonExpression {
  if (cursor.peek().kind === "text") return pyParseTexts(cursor, pyParseList);
  const token = cursor.next();
  const { kind, text, line } = token;
  if (kind === "number" && NUMBER.test(text)) return { is: "number", digits: text.replaceAll("_", ""), line };
  if (["None", "True", "False", "..."].includes(text)) return { is: "constant", word: text };
  if (kind === "name" && !RESERVED.has(text)) return { is: "name", name: text };
  if (text === "[") return display(cursor, "]");
  if (text === "{") return display(cursor, "}");
  if (text !== "(") throw unexpectedToken(token);
  const inner = parenthesised(cursor);
  cursor.expect(")");
  return inner;
}

/** The arguments of a call, after its opening bracket. */
export function pyParseArguments(cursor: TokenCursor): PythonItem[] {
  const items: PythonItem[] = [];
  while (!cursor.sees(")")) {
    const keyword = cursor.peek(1).text === "=" ? cursor.expectName().text : undefined;
    if (keyword) cursor.next();
    const item = itemOf(cursor, pyParseExpression);
    items.push(
      cursor.sees("for") ? { stars: 0, value: comprehension(cursor, "generator", item) } : { ...item, keyword },
    );
    if (!cursor.accept(",")) break;
  }
  cursor.expect(")");
  return items;
}

function sliceOrIndex(cursor: TokenCursor): PythonExpression {
  const bound = (): PythonExpression => (cursor.sees(":", ",", "]") ? PY_NO_VALUE : pyParseExpression(cursor));
  const bounds = [cursor.sees(":") ? PY_NO_VALUE : pyParseExpression(cursor)];
  while (bounds.length < 3 && cursor.accept(":")) bounds.push(bound());
  return bounds.length === 1 ? bounds[0] : { is: "slice", bounds };
}

function primary(cursor: TokenCursor): PythonExpression {
  let owner = atom(cursor);
  for (;;) {
    if (cursor.accept(".")) owner = { is: "attribute", owner, member: cursor.expectName().text };
    else if (cursor.accept("(")) owner = { is: "call", callee: owner, items: pyParseArguments(cursor) };
    else if (cursor.accept("[")) {
      owner = { is: "subscript", owner, index: tupleOrOne(cursor, sliceOrIndex) };
      cursor.expect("]");
    } else return owner;
  }
}

function factor(cursor: TokenCursor): PythonExpression {
  const sign = cursor.accept("-", "+", "~");
  if (sign) return { is: "unary", operator: sign.text, operand: cursor.nested(() => factor(cursor)) };
  const left = primary(cursor);
  return cursor.accept("**")
    ? { is: "binary", operator: "**", left, right: cursor.nested(() => factor(cursor)) }
    : left;
}

function arithmetic(cursor: TokenCursor): PythonExpression {
  return parseBinary<PythonExpression>(cursor, {
    levelOf({ text }: SourceToken) {
      const precedence = PRECEDENCE.get(text);
      return precedence === undefined ? undefined : { precedence };
    },
    operand: () => factor(cursor),
    combine: ({ text }, left, right) => ({ is: "binary", operator: text, left, right }),
  });
}

function comparisonOperator(cursor: TokenCursor): string | undefined {
  if (cursor.accept("is")) return cursor.accept("not") ? "is not" : "is";
  if (cursor.accept("not")) return `not ${cursor.expect("in").text}`;
  return cursor.accept("==", "!=", "<", "<=", ">", ">=", "in")?.text;
}

function negation(cursor: TokenCursor): PythonExpression {
  if (cursor.accept("not")) return { is: "unary", operator: "not", operand: cursor.nested(() => negation(cursor)) };
  const operands = [arithmetic(cursor)];
  const operators: string[] = [];
  for (let operator = comparisonOperator(cursor); operator; operator = comparisonOperator(cursor)) {
    operators.push(operator);
    operands.push(arithmetic(cursor));
  }
  return operators.length === 0 ? operands[0] : { is: "compare", operators, operands };
}

function disjunction(cursor: TokenCursor): PythonExpression {
  return parseBinary<PythonExpression>(cursor, {
    levelOf: ({ text }) => (text === "or" || text === "and" ? { precedence: text === "or" ? 0 : 1 } : undefined),
    operand: () => negation(cursor),
    combine: ({ text }, left, right) => ({ is: "logical", operator: text, left, right }),
  });
}

/** The parameters of a `def`, which end at ")", or of a `lambda`, which end at ":". */
export function pyParseParameters(cursor: TokenCursor, closing: ")" | ":"): PythonParameter[] {
  let parameters: PythonParameter[] = [];
  let plain: PythonParameter["kind"] = "either";
  while (!cursor.sees(closing)) {
    const stars = starsOf(cursor);
    if (stars > 0) plain = "named";
    if (cursor.accept("/")) parameters = parameters.map((parameter) => ({ ...parameter, kind: "positional" }));
    else if (stars !== 1 || !cursor.sees(",")) {
      const name = cursor.expectName().text;
      if (closing === ")" && cursor.accept(":")) pyParseExpression(cursor);
      const preset = cursor.accept("=") && pyParseExpression(cursor);
      parameters.push({ name, kind: ([plain, "rest", "namedRest"] as const)[stars], preset });
    }
    if (!cursor.accept(",")) break;
  }
  cursor.expect(closing);
  return parameters;
}

function lambda(cursor: TokenCursor, start: SourceToken): PythonExpression {
  const parameters = pyParseParameters(cursor, ":");
  const value = pyParseExpression(cursor);
  const body = [{ ...cursor.spanFrom(start), is: "jump", kind: "return", value } as const];
  return pyDefining("function", { name: "lambda", line: start.line, parameters, body });
}

export function pyParseExpression(cursor: TokenCursor): PythonExpression {
  return cursor.nested(() => {
    if (cursor.sees("lambda")) return lambda(cursor, cursor.next());
    const chosen = disjunction(cursor);
    if (chosen.is === "name" && cursor.accept(":=")) return pyAssignment([chosen], pyParseExpression(cursor));
    if (!cursor.accept("if")) return chosen;
    const condition = disjunction(cursor);
    cursor.expect("else");
    return { is: "choice", condition, chosen, other: pyParseExpression(cursor) };
  });
}
