import { InputError } from "../../errors.js";
import { isZero } from "../../exact/rational.js";
import { LIMITS } from "../../limits.js";
import {
  asColumn,
  entrywise,
  type Folded,
  integerIn,
  inverted,
  lone,
  matrixProduct,
  opposite,
  type Scalar,
  scalarInverse,
  scalarOf,
  scalarProduct,
  scalarSum,
  sidesIn,
  typedWith,
} from "./constants.js";
import type { Context } from "./scope.js";
import { type Token, unexpected } from "./tokens.js";

// What the operators of each language do to constants.

function quotient(a: Scalar, b: Scalar, at: Token, scope: Context): Scalar {
  const exact = scalarProduct(a, scalarInverse(b));
  const { truncates, title } = scope.dialect;
  const floors = at.text === "//" && scope.dialect.language !== "julia";
  if (!floors && !(truncates && a.whole && b.whole)) return exact;
  const cut = floors || exact.value.gte(0) ? exact.value.floor() : exact.value.ceil();
  if (!cut.equals(exact.value))
    scope.note(
      `line ${at.line}: ${a.value.toFraction()}${at.text}${b.value.toFraction()} is ${cut} in ${title}, which drops the remainder`,
    );
  return { ...scalarOf(cut, true), line: at.line };
}

function raisedTo(base: Scalar, exponent: Scalar): Scalar {
  const count = integerIn(lone(exponent));
  if (Math.abs(count) > LIMITS.digits) throw new InputError("the power is too high");
  let result = scalarOf(1, true);
  for (let k = Math.abs(count); k > 0; k--) result = scalarProduct(result, count < 0 ? scalarInverse(base) : base);
  return result;
}

const COMPARISONS: Readonly<Record<string, readonly number[]>> = {
  "==": [0],
  "!=": [-1, 1],
  "<": [-1],
  "<=": [-1, 0],
  ">": [1],
  ">=": [0, 1],
};
export const truth = (holds: boolean): Scalar => scalarOf(Number(holds), true);

type Combination = (x: Scalar, y: Scalar) => Scalar;

export function combined(a: Folded, at: Token, b: Folded, scope: Context): Folded {
  const { language, algebraic } = scope.dialect;
  const matrices = a.cells.length > 1 && b.cells.length > 1;
  const right = language === "julia" ? asColumn(b) : b;
  const each = (combine: Combination): Folded =>
    language === "julia" && a.shape.length + b.shape.length === 3
      ? entrywise(asColumn(a), right, combine)
      : entrywise(a, b, combine);
  const scaling = (combine: Combination): Combination =>
    a.cells.length === b.cells.length
      ? combine
      : (x, y) => typedWith(a.cells.length > b.cells.length ? x : y, combine(x, y));
  if (at.text === "@" || (at.text === "*" && algebraic && matrices))
    return matrixProduct(language === "julia" ? asColumn(a) : a, right);
  if (at.text === "\\" && algebraic) return combined(inverted(a), { ...at, text: "*" }, b, scope);
  if ((at.text === "/" && algebraic && matrices) || (at.text === "^" && a.cells.length > 1)) throw unexpected(at);
  // In Python, * of two sparse matrices is their product, and that of two arrays is not.
  if (at.text === "*" && language === "python" && [a, b].every((some) => Math.min(...sidesIn(some)) > 1))
    throw unexpected(at);
  switch (at.text.replace(/^\./, "")) {
    case "+":
      return each(scalarSum);
    case "-":
      return each((x, y) => scalarSum(x, opposite(y)));
    case "*":
      return each(scaling(scalarProduct));
    case "/":
    case "//":
      return each(scaling((x, y) => quotient(x, y, at, scope)));
    case "^":
      return each(raisedTo);
    case "&&":
    case "and":
      return each((x, y) => truth(!isZero(x.value) && !isZero(y.value)));
    case "||":
    case "or":
      return each((x, y) => truth(!isZero(x.value) || !isZero(y.value)));
  }
  if (!(at.text in COMPARISONS) || [...a.cells, ...b.cells].some(({ power }) => power !== 0)) throw unexpected(at);
  return each((x, y) => truth(COMPARISONS[at.text].includes(x.value.compare(y.value))));
}
