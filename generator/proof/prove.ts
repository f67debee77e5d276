// Proves a derivation with an algebra system, nerdamer, which shares no code with derivation or verification. It takes
// the claims of statement.ts, substitutes the values into each equation, and expands the difference of its sides to 0.

import { type Derivation, deriveEither, deriveWithFamily, type ProgressOptions } from "../derive/derive.js";
import type { ClosureRequest } from "../derive/request.js";
import { type StandaloneDerivation, standaloneAskedFor } from "../derive/standalone.js";
import { NoResultError } from "../errors.js";
import { constantForms, evaluateForm, type FormMatrix, formatForm } from "../exact/forms.js";
import { equalVectors, type Matrix, matrix, multiply } from "../exact/matrix.js";
import { ZERO } from "../exact/rational.js";
import { isStandalone } from "../kinds/standalone.js";
import { LIMITS } from "../limits.js";
import type { Claims } from "./claims.js";
import type { ProofEquation } from "./positive.js";
import { closureClaims, type Solution, standaloneClaims } from "./statement.js";

/** Equations and values as text that any algebra system reads. Each equation has been expanded to zero. */
export interface Proof {
  /** Whether it holds for every value of the parameters, or for the one closure. */
  readonly covers: "family" | "closure";
  /** Whether the unknowns are the entries of H·D₋ and H·D₊, and not those of D₋ and D₊. */
  readonly weighted: boolean;
  readonly values: Readonly<Record<string, string>>;
  readonly equations: readonly ProofEquation[];
  /** The names of values that are positive, which makes H positive definite. */
  readonly positive: readonly string[];
}

const NAME = /[A-Za-z]\w*/g;
const namesIn = ({ left, right }: ProofEquation): string[] => `${left} ${right}`.match(NAME) ?? [];

/** How many terms with a parameter the equations have after substitution, which decides how long expanding takes. */
function termCount({ values, equations }: Claims): number {
  return equations.flatMap(namesIn).reduce((total, name) => total + (values.get(name)?.terms.length ?? 0), 0);
}

/**
 * Throws unless the family gives the closure at the chosen parameters. Otherwise its proof would not cover the closure.
 */
function checkMember({ family, freeParameters, norm, minus, plus }: Derivation): void {
  if (!family) return;
  const values = family.parameters.map((name) => freeParameters[name]);
  const agrees = (forms: FormMatrix, rows: Matrix): boolean => {
    const evaluated = forms.map((row) => row.map((form) => evaluateForm(form, values)));
    return evaluated.every((row, i) => equalVectors(row, rows[i]));
  };
  // A weighted family states H·D₋ and H·D₊, so the closure's rows are multiplied by H before they are compared.
  const asStated = (rows: Matrix): Matrix => {
    if (!family.weighted) return rows;
    const padded = matrix(norm.length, family.minus[0].length, (i, j) => rows[i][j] ?? ZERO);
    return multiply(norm, padded);
  };
  if (!agrees(family.norm, norm) || !agrees(family.minus, asStated(minus)) || !agrees(family.plus, asStated(plus)))
    throw new NoResultError("the proof fails: the closure is not the member of the family at its parameters");
}

/** The closure as a family without parameters. */
function constantSolution({ norm, minus, plus }: Derivation): Solution {
  return { norm: constantForms(norm), minus: constantForms(minus), plus: constantForms(plus), weighted: false };
}

/** Checks the claims, or throws, and gives them as text. `parameters` names the free parameters of the family. */
async function expanded(
  { values: forms, equations, positive }: Claims,
  parameters: readonly string[],
  { onProgress }: ProgressOptions,
): Promise<Omit<Proof, "covers" | "weighted">> {
  const values = Object.fromEntries([...forms].map(([name, form]) => [name, formatForm(form, (k) => parameters[k])]));
  const wrong = positive.find((name) => !forms.get(name)?.constant.gt(0));
  if (wrong) throw new NoResultError(`the proof fails: ${wrong} = ${values[wrong]} is not positive, so H is not`);
  // Only `expand` is used, on polynomials with exact coefficients over our own names: much else in nerdamer is unsound.
  const { default: nerdamer } = await import("nerdamer");
  for (const [k, equation] of equations.entries()) {
    const { group, left, right } = equation;
    onProgress?.(`expanding equation ${k + 1} of ${equations.length}`);
    // nerdamer reads a_2_3 as a product, so it gets names without underscores.
    const names = [...new Set(namesIn(equation))];
    const difference = `(${left}) - (${right})`.replace(NAME, (name) => `x${names.indexOf(name)}`);
    const substitution = Object.fromEntries(names.map((name, index) => [`x${index}`, values[name]]));
    const residual = nerdamer(difference, substitution).expand().text("fractions");
    nerdamer.flush();
    if (residual !== "0") throw new NoResultError(`the proof fails: ${group}, ${left} = ${right}, leaves ${residual}`);
  }
  return { values, equations, positive };
}

/**
 * Substitutes the derivation into the equations of report 95-07 with nerdamer, and expands each to zero: its family
 * if it has one that is not too long, and otherwise the closure. Throws a NoResultError that names one that fails.
 */
export async function prove(
  derivation: Derivation | StandaloneDerivation,
  options: ProgressOptions = {},
): Promise<Proof> {
  if (isStandalone(derivation))
    return { covers: "closure", weighted: false, ...(await expanded(standaloneClaims(derivation), [], options)) };
  checkMember(derivation);
  const { family } = derivation;
  if (family) {
    const claims = closureClaims(derivation, family);
    if (termCount(claims) <= LIMITS.proofTerms)
      return { covers: "family", weighted: family.weighted, ...(await expanded(claims, family.parameters, options)) };
  }
  const claims = closureClaims(derivation, constantSolution(derivation));
  return { covers: "closure", weighted: false, ...(await expanded(claims, [], options)) };
}

/** Derives and proves. The proof uses the general solution, but the result keeps it only if the request asks for it. */
export async function deriveAndProve(
  request: ClosureRequest,
  options: ProgressOptions,
): Promise<{ derivation: Derivation | StandaloneDerivation; proof: Proof }> {
  if (standaloneAskedFor(request)) {
    const derivation = deriveEither(request, options);
    return { derivation, proof: await prove(derivation, options) };
  }
  const withFamily = deriveWithFamily(request, options);
  const derivation = request.family ? withFamily : { ...withFamily, family: undefined };
  return { derivation, proof: await prove(withFamily, options) };
}
