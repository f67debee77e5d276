import { constantForm, type LinearForm } from "../exact/forms.js";
import { isDiagonal, type Matrix, tabulate, type Vector } from "../exact/matrix.js";
import { type Rational, sum } from "../exact/rational.js";

/** Gives a value a name. */
export type Namer = (name: string, value: LinearForm) => string;

export interface ProofEquation {
  /** The report's name for the set that it belongs to. */
  readonly group: string;
  readonly left: string;
  readonly right: string;
}

/** L and the pivots of a = L·diag(pivots)·Lᵀ, as far as the first pivot that is not positive. */
function factors(a: Matrix): { lower: Matrix; pivots: Vector } {
  const lower: Rational[][] = [];
  const pivots: Rational[] = [];
  for (let i = 0; i < a.length && pivots.every((pivot) => pivot.gt(0)); i++) {
    lower.push([]);
    for (let j = 0; j <= i; j++) {
      const rest = a[i][j].sub(sum(tabulate(j, (k) => lower[i][k].mul(pivots[k]).mul(lower[j][k]))));
      if (j < i) lower[i].push(rest.div(pivots[j]));
      else pivots.push(rest);
    }
  }
  return { lower, pivots };
}

/** A symmetric matrix is positive definite if these equations hold, and the named values are positive. */
export function positivityOf(
  a: Matrix,
  entry: (i: number, j: number) => string,
  named: Namer,
): { equations: ProofEquation[]; positive: string[] } {
  if (isDiagonal(a)) return { equations: [], positive: a.map((_, i) => entry(i, i)) };
  const { lower, pivots } = factors(a);
  const positive = pivots.map((pivot, k) => named(`pivot_${k + 1}`, constantForm(pivot)));
  const l = (i: number, k: number): string[] =>
    i === k ? [] : [named(`l_${i + 1}_${k + 1}`, constantForm(lower[i][k]))];
  const equations = lower.flatMap((_, i) =>
    tabulate(i + 1, (j) => ({
      group: "factorH",
      left: tabulate(j + 1, (k) => [...l(i, k), positive[k], ...l(j, k)].join("*")).join(" + "),
      right: entry(i, j),
    })),
  );
  return { equations, positive };
}
