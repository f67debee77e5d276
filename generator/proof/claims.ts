// Writes conditions on named entries as the claims of a proof: equations in text that any algebra system reads, and
// the names of values that must be positive.

import { formatForm, type LinearForm } from "../exact/forms.js";
import { type Rational, sum, ZERO } from "../exact/rational.js";
import { type Conditions, equationsIn } from "../operator/conditions.js";
import type { Monomial } from "../operator/monomial.js";
import type { Namer } from "../operator/symbolic.js";
import { squareMatrixOf } from "../verify/definite.js";
import { bandedPositivity } from "./banded-norm.js";
import { type ProofEquation, type ProofStatement, positivityOf } from "./positive.js";

/** A statement, with the values that are claimed to make it true. */
export interface Claims extends ProofStatement {
  readonly values: ReadonlyMap<string, LinearForm>;
}

/**
 * An empty map from names to values, and the function `named`, which records a name's value there and returns the name.
 */
export function valueTable(): { values: Claims["values"]; named: Namer } {
  const values = new Map<string, LinearForm>();
  const named: Namer = (name, value) => {
    values.set(name, value);
    return name;
  };
  return { values, named };
}

/** A sum of monomials as text. It is printed as a linear form whose k-th variable is the k-th product of names. */
function polynomialText(terms: readonly Monomial<string>[]): string {
  const constants = terms.filter(({ entries }) => entries.length === 0);
  const products = terms.filter(({ entries }) => entries.length > 0);
  const form: LinearForm = {
    constant: sum(constants.map(({ factor }) => factor)),
    terms: products.map(({ factor }, k) => [k, factor]),
  };
  return formatForm(form, (k) => products[k].entries.join("*"));
}

/** The equations among the conditions, as text. Those whose two sides are the same text are left out. */
export const proofEquations = (conditions: Conditions<string>): ProofEquation[] =>
  equationsIn(conditions)
    .map(({ group, left, right }) => ({ group, left: polynomialText(left), right: polynomialText(right) }))
    .filter(({ left, right }) => left !== right);

export const joinedStatements = (statements: readonly ProofStatement[]): ProofStatement => ({
  equations: statements.flatMap(({ equations }) => equations),
  positive: statements.flatMap(({ positive }) => positive),
});

/**
 * The equations and the claims of positivity among some conditions. Every name must stand for a number, with no free
 * parameter. Semidefiniteness is left out, as verification has decided it exactly.
 */
export function statementOf(
  conditions: Conditions<string>,
  { values, named }: ReturnType<typeof valueTable>,
): ProofStatement {
  const equations = proofEquations(conditions);
  const numberIn = (name: string): Rational => values.get(name)?.constant ?? ZERO;
  const positivity = conditions
    .filter((condition) => condition.is === "positive")
    .map((condition) => {
      if (condition.banded) return bandedPositivity(condition, condition.banded, numberIn, named);
      const names = condition.matrix();
      const numbers = squareMatrixOf(names, numberIn);
      return positivityOf(numbers, (i, j) => names[i][j] ?? "0", named);
    });
  return joinedStatements([{ equations, positive: [] }, ...positivity]);
}
