// Tells the routines that type coefficients from those that only work on data. The first get a run for each case of their
// open switches. The others are read once, which keeps the large files of an application quick.

import type { CExpression, CRoutine } from "./syntax.js";

const FEWEST_COEFFICIENTS = 3;
const LONG_DECIMAL = /\.\d{3}/;

/** The literals of an expression that is plain arithmetic, with "/" for each quotient; undefined for any other. */
function literalsOf(expression: CExpression): string[] | undefined {
  switch (expression.is) {
    case "number":
      return [expression.text];
    case "name":
      return [];
    case "unary":
    case "cast":
      return literalsOf(expression.operand);
    case "arguments":
      return expression.operands.length === 1 ? literalsOf(expression.operands[0]) : undefined;
    case "binary": {
      const left = literalsOf(expression.left);
      const right = literalsOf(expression.right);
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

export function typesCCoefficients({ body = [] }: CRoutine): boolean {
  const waiting: object[] = [body];
  let count = 0;
  for (let node = waiting.pop(); node && count < FEWEST_COEFFICIENTS; node = waiting.pop()) {
    if ("is" in node && node.is === "name") continue;
    if ("is" in node) count += coefficientsIn(node as CExpression);
    for (const part of Object.values(node)) if (typeof part === "object" && part !== null) waiting.push(part);
  }
  return count >= FEWEST_COEFFICIENTS;
}
