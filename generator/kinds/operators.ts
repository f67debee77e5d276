import { InputError } from "../errors.js";
import { type Matrix, tabulate } from "../exact/matrix.js";
import { HALF, ONE, type Rational, ZERO } from "../exact/rational.js";
import { coefficientAt, reach } from "../operator/stencil.js";
import { type Banded, type Closure, operatorOf, secondOperator } from "./first/pair.js";

export const OPERATORS = ["minus", "plus", "central", "dissipation", "second", "norm"] as const;
/** D₋, D₊, (D₋ + D₊)/2, D₋ − D₊, D₂ or H. */
export type OperatorName = (typeof OPERATORS)[number];

/** p·A + q·B, for a pair of mirrored stencils. */
function combined(p: Rational, a: Banded, q: Rational, b: Banded): Banded {
  const rows = (first: Matrix, second: Matrix): Matrix =>
    first.map((row, i) =>
      tabulate(Math.max(row.length, second[i].length), (j) => p.mul(row[j] ?? ZERO).add(q.mul(second[i][j] ?? ZERO))),
    );
  const s = reach(a.interior);
  const coefficients = tabulate(2 * s + 1, (k) =>
    p.mul(coefficientAt(a.interior, k - s)).add(q.mul(coefficientAt(b.interior, k - s))),
  );
  return { left: rows(a.left, b.left), interior: { offset: -s, coefficients }, right: rows(a.right, b.right) };
}

/** One of a closure's operators at unit spacing, and the power of the spacing that it is divided by. */
export function namedOperator(closure: Closure, name: OperatorName): { operator: Banded; power: 1 | 2 | -1 } {
  const { norm, second } = closure;
  if (name === "norm")
    return { operator: { left: norm, interior: { offset: 0, coefficients: [ONE] }, right: norm }, power: -1 };
  if (name === "minus" || name === "plus") return { operator: operatorOf(closure, name), power: 1 };
  if (name === "second") {
    if (!second) throw new InputError("operator: this closure has no second derivative; derive it with derivative 2");
    return { operator: secondOperator(second), power: 2 };
  }
  const [p, q] = name === "central" ? [HALF, HALF] : [ONE, ONE.neg()];
  return { operator: combined(p, operatorOf(closure, "minus"), q, operatorOf(closure, "plus")), power: 1 };
}
