// Takes verified operators, and gives the claims of their proof. The pair of first derivatives may be a whole family,
// whose entries are linear in free parameters. It has the names of report 95-07, section 5, and its indices from 1.
// Every other kind names its own entries.

import type { Derivation } from "../derive/derive.js";
import { constantForm, type FormMatrix, formatForm, isConstant, isZeroForm } from "../exact/forms.js";
import { formatRational, type Rational } from "../exact/rational.js";
import { additionsIn } from "../kinds/closure.js";
import { type GeneralSolution, KINDS, standaloneKind } from "../kinds/index.js";
import { withOrders } from "../operator/conditions.js";
import { BOUNDARY_EDGE, type Edge, edgeFrom, normEdge } from "../operator/edge.js";
import { UNIFORM } from "../operator/grid.js";
import { conditionsOf } from "../operator/lowering.js";
import { operatorOf, type PairPart } from "../operator/pair.js";
import { interiorWeightOf } from "../operator/slope.js";
import { scaledStencil } from "../operator/stencil.js";
import { type Namer, namedEdge, normName } from "../operator/symbolic.js";
import { parameterName } from "../search/family/family.js";
import type { VerifiedClosure, VerifiedStandalone } from "../verify/verified.js";
import { type Claims, joinedStatements, proofEquations, statementOf, valueTable } from "./claims.js";
import { type ProofEquation, type ProofStatement, positivityOf } from "./positive.js";

/** The entries of a pair, as linear forms in the parameters of its family. */
export type Solution = Pick<GeneralSolution, "norm" | "minus" | "plus" | "weighted">;

/**
 * The equations of the pair. The entries of h·D₋ and h·D₊ are named a_i_j and b_i_j, and those of the norm lambda_i, or
 * h_i_j in a block. A weighted solution has A = H·a and B = H·b in place of a and b (95-07, Theorem 3.1).
 */
function pairStatement(closure: VerifiedClosure, solution: Solution, named: Namer): ProofStatement {
  const { weighted, norm } = solution;
  // Each entry beyond the boundary rows that the laws use gets an equation of its own, which gives its value.
  const interior = new Map<string, ProofEquation>();
  const recordIn =
    (group: string) =>
    (name: string, value: Rational): void => {
      interior.set(name, { group, left: name, right: formatRational(value) });
    };
  const derivative = (part: PairPart): Edge<string> => {
    const stencil = operatorOf(closure, part).interior;
    const { offset, coefficients } = weighted ? scaledStencil(stencil, interiorWeightOf(closure)) : stencil;
    const edge = edgeFrom(solution[part], { offset, coefficients: coefficients.map(constantForm) });
    const letter = KINDS.first.letters[part];
    const stem = weighted ? letter.toUpperCase() : letter;
    return namedEdge({ ...edge, weighted }, (i, j) => `${stem}_${i}_${j}`, named, recordIn(`int${letter}`));
  };
  const edges = {
    norm: namedEdge(
      normEdge(norm, interiorWeightOf(closure)),
      normName(norm, "lambda", "h"),
      named,
      recordIn("normout"),
    ),
    boundary: BOUNDARY_EDGE,
    minus: derivative("minus"),
    plus: derivative("plus"),
  };
  const conditions = conditionsOf(KINDS.first.laws(false, closure.slope), { grid: closure.grid ?? UNIFORM, edges });
  const equations = proofEquations(withOrders(conditions, closure));
  return { equations: [...interior.values(), ...equations], positive: [] };
}

/** Equations that say that the chosen norm is the family's norm at the values c1, c2, … of its parameters. */
function memberEquations(
  { freeParameters }: Derivation,
  norm: FormMatrix,
  entry: (i: number, j: number) => string,
  named: Namer,
): ProofEquation[] {
  const chosen = (k: number): string => named(`c${k + 1}`, constantForm(freeParameters[parameterName(k)]));
  const equations: ProofEquation[] = [];
  for (const [i, row] of norm.entries())
    for (const [j, form] of row.slice(0, i + 1).entries())
      if (!isZeroForm(form)) equations.push({ group: "member", left: entry(i, j), right: formatForm(form, chosen) });
  return equations;
}

/**
 * States that H is positive definite. A norm with free parameters is so only for some of their values, so the claim is
 * then about the norm that was chosen, whose entries are named w.
 */
function normStatement(closure: Derivation, { norm }: Solution, named: Namer): ProofStatement {
  const varies = !norm.flat().every(isConstant);
  const nameAt = varies ? normName(norm, "w", "w") : normName(norm, "lambda", "h");
  const entry = (i: number, j: number): string => {
    const name = nameAt(i + 1, j + 1);
    return name === undefined ? "0" : named(name, constantForm(closure.norm[i][j]));
  };
  const member = varies ? memberEquations(closure, norm, entry, named) : [];
  return joinedStatements([{ equations: member, positive: [] }, positivityOf(closure.norm, entry, named)]);
}

/** All the claims about a closure: the pair's equations, those of each addition, and that H is positive definite. */
export function closureClaims(closure: Derivation, solution: Solution): Claims {
  const table = valueTable();
  const { values, named } = table;
  const statement = joinedStatements([
    pairStatement(closure, solution, named),
    ...additionsIn(closure).map(({ kind, data }) => statementOf(kind.symbolic(data, closure, named), table)),
    normStatement(closure, solution, named),
  ]);
  return { values, ...statement };
}

export function standaloneClaims(operators: VerifiedStandalone): Claims {
  const table = valueTable();
  const conditions = standaloneKind(operators.kind).symbolic(operators, table.named);
  return { values: table.values, ...statementOf(conditions, table) };
}
