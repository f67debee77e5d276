// States that a symmetric matrix A is positive definite in a form that an algebra system can check: A = L·diag(p)·Lᵀ,
// with L unit lower triangular, is a set of equations, and then the pivots p need only be positive.

import { constantForm } from "../exact/forms.js";
import { isDiagonal, type Matrix, tabulate, type Vector } from "../exact/matrix.js";
import { type Rational, sum } from "../exact/rational.js";
import type { Namer } from "../operator/symbolic.js";

export interface ProofEquation {
  /** The label of its set of equations, such as "factorH", which is printed before it. */
  readonly group: string;
  readonly left: string;
  readonly right: string;
}

/** Some equations hold, and the values of some names are positive. */
export interface ProofStatement {
  readonly equations: readonly ProofEquation[];
  readonly positive: readonly string[];
}

/** Factors A = L·diag(pivots)·Lᵀ, and stops after a pivot that is not positive. `lower` is L below its diagonal. */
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

/**
 * The statement that `a` is positive definite. `entry` gives the name of each of its entries, and `named` records the
 * values of the new names for L and the pivots. A diagonal matrix needs only positive entries. `label` tells the
 * new names from those of other matrices in the same proof.
 */
export function positivityOf(
  a: Matrix,
  entry: (i: number, j: number) => string,
  named: Namer,
  label = "",
): ProofStatement {
  if (isDiagonal(a)) return { equations: [], positive: a.map((_, i) => entry(i, i)) };
  const { lower, pivots } = factors(a);
  const pivotNames = pivots.map((pivot, k) => named(`pivot${label}_${k + 1}`, constantForm(pivot)));
  // The ones on the diagonal of L are left out of a product.
  const factorOfL = (i: number, k: number): string[] =>
    i === k ? [] : [named(`l${label}_${i + 1}_${k + 1}`, constantForm(lower[i][k]))];
  const productText = (i: number, j: number): string =>
    tabulate(j + 1, (k) => [...factorOfL(i, k), pivotNames[k], ...factorOfL(j, k)].join("*")).join(" + ");
  const equations = lower.flatMap((_, i) =>
    tabulate(i + 1, (j) => ({ group: `factor${label || "H"}`, left: productText(i, j), right: entry(i, j) })),
  );
  return { equations, positive: pivotNames };
}
