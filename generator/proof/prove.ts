import { type Derivation, derivationFor, deriveEither, type ProgressOptions } from "../derive/derive.js";
import type { ClosureRequest } from "../derive/request.js";
import type { StaggeredDerivation } from "../derive/staggered.js";
import { NoResultError } from "../errors.js";
import { constantForms, evaluateForm, type FormMatrix, formatForm } from "../exact/forms.js";
import { equalVectors, type Matrix, matrix, multiply } from "../exact/matrix.js";
import { ZERO } from "../exact/rational.js";
import { asksForStaggered } from "../kinds/staggered/request.js";
import { LIMITS } from "../limits.js";
import { isStaggered } from "../verify/staggered.js";
import type { ProofEquation } from "./positive.js";
import { type Claims, type Solution, staggeredClaims, stateClaims } from "./statement.js";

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

function termCount({ values, equations }: Claims): number {
  return equations.flatMap(namesIn).reduce((total, name) => total + (values.get(name)?.terms.length ?? 0), 0);
}

function checkMember({ family, freeParameters, ...closure }: Derivation): void {
  if (!family) return;
  const values = family.parameters.map((name) => freeParameters[name]);
  const r = closure.norm.length;
  const agrees = (forms: FormMatrix, rows: Matrix): boolean =>
    forms.every((row, i) =>
      equalVectors(
        row.map((form) => evaluateForm(form, values)),
        rows[i],
      ),
    );
  const asStated = (rows: Matrix): Matrix =>
    family.weighted
      ? multiply(
          closure.norm,
          matrix(r, family.minus[0].length, (i, j) => rows[i][j] ?? ZERO),
        )
      : rows;
  if (
    !agrees(family.norm, closure.norm) ||
    !agrees(family.minus, asStated(closure.minus)) ||
    !agrees(family.plus, asStated(closure.plus))
  ) {
    throw new NoResultError("the proof fails: the closure is not the member of the family at its parameters");
  }
}

function alone({ norm, minus, plus }: Derivation): Solution {
  return { norm: constantForms(norm), minus: constantForms(minus), plus: constantForms(plus), weighted: false };
}

/**
 * Substitutes the derivation into the equations of report 95-07 with nerdamer, and expands each to zero: its family
 * if it has one that is not too long, and otherwise the closure. Throws a NoResultError that names one that fails.
 */
export async function prove(
  derivation: Derivation | StaggeredDerivation,
  options: ProgressOptions = {},
): Promise<Proof> {
  if (isStaggered(derivation))
    return { covers: "closure", weighted: false, ...(await expanded(staggeredClaims(derivation), [], options)) };
  checkMember(derivation);
  const { family } = derivation;
  const whole = family && stateClaims(derivation, family);
  const general = whole && termCount(whole) <= LIMITS.proofTerms ? whole : undefined;
  return {
    covers: general ? "family" : "closure",
    weighted: Boolean(general && family?.weighted),
    ...(await expanded(general ?? stateClaims(derivation, alone(derivation)), family?.parameters ?? [], options)),
  };
}

async function expanded(
  { values: forms, equations, positive }: Claims,
  parameters: readonly string[],
  { onProgress }: ProgressOptions,
): Promise<Omit<Proof, "covers" | "weighted">> {
  const values = Object.fromEntries([...forms].map(([name, form]) => [name, formatForm(form, (k) => parameters[k])]));
  const wrong = positive.find((name) => !forms.get(name)?.constant.gt(0));
  if (wrong) throw new NoResultError(`the proof fails: ${wrong} = ${values[wrong]} is not positive, so H is not`);
  // Only `expand`, on polynomials with exact coefficients over our own names: much else in nerdamer is unsound.
  const { default: nerdamer } = await import("nerdamer");
  equations.forEach((equation, k) => {
    onProgress?.(`expanding equation ${k + 1} of ${equations.length}`);
    // nerdamer reads a_2_3 as a product, so it gets names without underscores.
    const names = [...new Set(namesIn(equation))];
    const difference = `(${equation.left}) - (${equation.right})`.replace(NAME, (name) => `x${names.indexOf(name)}`);
    const used = Object.fromEntries(names.map((name, index) => [`x${index}`, values[name]]));
    const rest = nerdamer(difference, used).expand().text("fractions");
    nerdamer.flush();
    if (rest !== "0")
      throw new NoResultError(
        `the proof fails: ${equation.group}, ${equation.left} = ${equation.right}, leaves ${rest}`,
      );
  });
  return { values, equations, positive };
}

/** The proof is of the family, which the derivation keeps only if the request asks for it. */
export async function deriveAndProve(
  request: ClosureRequest,
  options: ProgressOptions,
): Promise<{ derivation: Derivation | StaggeredDerivation; proof: Proof }> {
  if (asksForStaggered(request)) {
    const derivation = deriveEither(request, options);
    return { derivation, proof: await prove(derivation, options) };
  }
  const whole = derivationFor(request, options.onProgress ?? (() => {}), true);
  return { derivation: request.family ? whole : { ...whole, family: undefined }, proof: await prove(whole, options) };
}
