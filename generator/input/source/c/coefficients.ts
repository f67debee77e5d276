// Tells the routines that type coefficients from those that only work on data. The first get a run for each case of their
// open switches. The others are read once, which keeps the large files of an application quick.

import { LIMITS } from "../../../limits.js";
import { spellingOfSyntax } from "../machine/statements.js";
import type { CExpression, CRoutine, CTypeSyntax, CUnit } from "./syntax.js";

const FEWEST_COEFFICIENTS = 3;
/** A routine of so few lines may be no more than a switch among those that type coefficients. */
const SHORT_ROUTINE_LINES = 60;
/** In a file with more, a routine that only hands its data on to others is not read on its own. */
const MANY_ROUTINES = 20;
const LONG_DECIMAL = /\.\d{3}/;

/** The literals of an expression that is plain arithmetic, with "/" for each quotient; undefined for any other. */
function literalsOf(expression: CExpression, depth = 0): string[] | undefined {
  if (depth > LIMITS.expressionDepth) return undefined;
  switch (expression.is) {
    case "number":
      return [expression.text];
    case "name":
      return [];
    case "unary":
    case "cast":
      return literalsOf(expression.operand, depth + 1);
    case "arguments":
      return expression.operands.length === 1 ? literalsOf(expression.operands[0], depth + 1) : undefined;
    case "binary": {
      const left = literalsOf(expression.left, depth + 1);
      const right = literalsOf(expression.right, depth + 1);
      const isFraction = expression.operator === "/" && expression.right.is === "number";
      return left && right && [...left, ...right, ...(isFraction ? ["/"] : [])];
    }
    default:
      return undefined;
  }
}

function isCoefficient(value: CExpression, isEntry: boolean): boolean {
  const literals = literalsOf(value) ?? [];
  return literals.some((text) => (isEntry ? Number(text) !== 0 : text === "/" || LONG_DECIMAL.test(text)));
}

function coefficientsIn(node: CExpression): number {
  if (node.is === "list") return node.items.filter(({ value }) => isCoefficient(value, true)).length;
  if (node.is === "assign")
    return Number(isCoefficient(node.right, node.left.is === "subscript" || node.left.is === "call"));
  if (node.is === "declare") return Number(node.initial !== undefined && isCoefficient(node.initial, false));
  if (node.is === "call") return node.operands.filter((operand) => isCoefficient(operand, false)).length;
  return node.is === "binary" && node.operator === "," ? Number(isCoefficient(node.right, false)) : 0;
}

function* nodesOf({ body = [] }: CRoutine): Iterable<CExpression> {
  const waiting: object[] = [body];
  for (let node = waiting.pop(); node; node = waiting.pop()) {
    if ("is" in node) yield node as CExpression;
    if ("is" in node && node.is === "name") continue;
    for (const part of Object.values(node)) if (typeof part === "object" && part !== null) waiting.push(part);
  }
}

function typesCoefficients(routine: CRoutine): boolean {
  return [...nodesOf(routine)].reduce((count, node) => count + coefficientsIn(node), 0) >= FEWEST_COEFFICIENTS;
}

/** Whether it puts real literals into entries or lists. */
function storesReals(routine: CRoutine): boolean {
  const values = [...nodesOf(routine)].flatMap((node) => {
    if (node.is === "list") return node.items.map(({ value }) => value);
    return node.is === "assign" && node.left.is !== "name" ? [node.right] : [];
  });
  return values.some((value) => literalsOf(value)?.some((text) => text.includes(".") && Number(text) !== 0));
}

/** Whether it makes an array, or writes to anything but a plain variable. */
function touchesArrays(routine: CRoutine): boolean {
  return [...nodesOf(routine)].some(
    (node) =>
      (node.is === "assign" && node.left.is !== "name") || ["list", "array", "new", "arguments"].includes(node.is),
  );
}

/** These names, and those of the routines that call them, at any remove. */
function withCallers(routines: readonly CRoutine[], names: Iterable<string>): Set<string> {
  const all = new Set(names);
  for (const name of all) {
    for (const routine of routines) if (spellingOfSyntax(routine).names.has(name)) all.add(routine.name);
  }
  return all;
}

const isConstantType = (type: CTypeSyntax): boolean =>
  type.is === "array" ? isConstantType(type.of) : type.is === "const";

export interface CEntry {
  readonly routine: CRoutine;
  readonly hasChoices: boolean;
}

/** The routines that are read on their own. What main leaves is the last word on the variables of the file, so it is last. */
export function cEntriesOf({ routines, top }: CUnit): CEntry[] {
  const defined = routines.filter(({ body }) => body);
  const typing = new Set(defined.filter(typesCoefficients).map(({ name }) => name));
  const variables = top.flatMap((statement) => {
    const declared = statement.is === "do" && statement.expression.is === "declare" ? statement.expression : undefined;
    const isConstant = declared && isConstantType(declared.type);
    return declared && declared.storage !== "typedef" && !isConstant ? [declared.name.name] : [];
  });
  const storing = defined.filter(storesReals).map(({ name }) => name);
  const mayBuild =
    defined.length > MANY_ROUTINES ? withCallers(defined, [...storing, ...variables, "main"]) : undefined;
  const isShort = ({ line, body }: CRoutine): boolean => (body?.at(-1)?.lastLine ?? line) - line < SHORT_ROUTINE_LINES;
  const callsTyping = (routine: CRoutine): boolean =>
    [...spellingOfSyntax(routine).names].some((name) => typing.has(name));
  return [...defined.filter(({ key }) => key !== "main"), ...defined.filter(({ key }) => key === "main")]
    .filter((routine) => !mayBuild || mayBuild.has(routine.name) || touchesArrays(routine))
    .map((routine) => ({
      routine,
      hasChoices: typing.has(routine.name) || (isShort(routine) && callsTyping(routine)),
    }));
}
