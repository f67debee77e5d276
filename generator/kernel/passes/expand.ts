import type { Expression, Graph } from "../../expression/graph.js";
import type { Row, Term } from "../ir.js";

// An operator's row as an expression. Nothing is simplified: the order of these operations fixes the bits.

/** The value of an input, 0 for u and 1 for v, at an index of the row. */
export type Sample = (input: number, index: number) => Expression;

function tapSum(g: Graph, { taps: [first, ...rest] }: Term, sample: Sample): Expression {
  return rest.reduce(
    (total, { index, second, negative }) => g.node(negative ? "subtract" : "add", total, sample(second ? 1 : 0, index)),
    sample(first.second ? 1 : 0, first.index),
  );
}

/** Σ c·u. */
export function rowSum(
  g: Graph,
  row: Row,
  sample: Sample,
  factor: (coefficient: Expression, k: number) => Expression = (c) => c,
): Expression {
  const terms = row.map((term, k) => {
    if (term.weight) {
      const product = g.node("multiply", rowSum(g, term.weight, sample, factor), tapSum(g, term, sample));
      return term.coefficient.equals(1) ? product : g.node("multiply", g.number(term.coefficient), product);
    }
    const coefficient = factor(g.number(term.coefficient), k);
    return term.taps.length > 0 ? g.node("multiply", coefficient, tapSum(g, term, sample)) : coefficient;
  });
  return terms.length > 0 ? terms.reduce((total, term) => g.node("add", total, term)) : g.zero;
}

/** (Σ c·u)·scale. */
export const boundaryValue = (g: Graph, row: Row, sample: Sample, scale: Expression): Expression =>
  g.node("multiply", rowSum(g, row, sample), scale);

/** Σ (c·scale)·u, whose factors can be taken out of the loop. */
export const interiorValue = (g: Graph, row: Row, sample: Sample, scale: Expression): Expression =>
  rowSum(g, row, sample, (coefficient) => g.node("multiply", coefficient, scale));
