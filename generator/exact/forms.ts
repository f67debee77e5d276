import { type Matrix, tabulate, type Vector } from "./matrix.js";
import { formatRational, isZero, ONE, type Rational, sign, sum, ZERO } from "./rational.js";

/** constant + Σ coefficient·p[index], with the indices in ascending order and no zero coefficient. */
export interface LinearForm {
  readonly constant: Rational;
  readonly terms: readonly (readonly [index: number, coefficient: Rational])[];
}

export type FormMatrix = readonly (readonly LinearForm[])[];

export const constantForm = (constant: Rational): LinearForm => ({ constant, terms: [] });
export const isConstant = ({ terms }: LinearForm): boolean => terms.length === 0;
export const isZeroForm = (form: LinearForm): boolean => isConstant(form) && isZero(form.constant);

export const evaluateForm = ({ constant, terms }: LinearForm, values: Vector): Rational =>
  sum([constant, ...terms.map(([index, c]) => c.mul(values[index]))]);

/** Σ factors[k]·forms[k]. */
export function combineForms(factors: Vector, forms: readonly LinearForm[]): LinearForm {
  const totals = new Map<number, Rational>();
  factors.forEach((factor, k) => {
    if (isZero(factor)) return;
    for (const [index, c] of forms[k].terms) totals.set(index, c.mul(factor).add(totals.get(index) ?? ZERO));
  });
  return {
    constant: sum(factors.map((factor, k) => (isZero(factor) ? ZERO : forms[k].constant.mul(factor)))),
    terms: [...totals].filter(([, c]) => !isZero(c)).sort(([a], [b]) => a - b),
  };
}

/** Like "-31/24 + p1 - 3*p2", which any algebra system reads. */
export function formatForm(
  { constant, terms }: LinearForm,
  name: (index: number) => string,
  number: (x: Rational) => string = formatRational,
  times = "*",
): string {
  const parts = terms.map(([index, c], k) => {
    const size = c.abs().equals(1) ? name(index) : `${number(c.abs())}${times}${name(index)}`;
    if (k === 0 && isZero(constant)) return sign(c) < 0 ? `-${size}` : size;
    return `${sign(c) < 0 ? " - " : " + "}${size}`;
  });
  return (isZero(constant) && terms.length > 0 ? "" : number(constant)) + parts.join("");
}

export const constantForms = (rows: Matrix): FormMatrix => rows.map((row) => row.map(constantForm));

/** Without trailing zeros. */
export const trimmedForms = (forms: FormMatrix): FormMatrix =>
  forms.map((row) => row.slice(0, Math.max(1, row.findLastIndex((form) => !isZeroForm(form)) + 1)));

/** The form with each of the `known` parameters replaced by its own form. */
function substituted({ constant, terms }: LinearForm, known: ReadonlyMap<number, LinearForm>): LinearForm {
  return combineForms(
    [ONE, ...terms.map(([, c]) => c)],
    [constantForm(constant), ...terms.map(([index]) => known.get(index) ?? parameterForm(index))],
  );
}

export const parameterForm = (index: number): LinearForm => ({ constant: ZERO, terms: [[index, ONE]] });

/**
 * Each of `count` parameters in terms of those that stay free when all the forms vanish; undefined if they cannot.
 * Short forms go first, which keeps a sparse system sparse.
 */
export function solveForms(forms: readonly LinearForm[], count: number): LinearForm[] | undefined {
  const known = new Map<number, LinearForm>();
  for (const form of forms.toSorted((a, b) => a.terms.length - b.terms.length)) {
    const { constant, terms } = substituted(form, known);
    if (terms.length === 0 && !isZero(constant)) return undefined;
    if (terms.length === 0) continue;
    const [[index, c], ...rest] = terms;
    const pivot = new Map([[index, combineForms([c.inverse().neg()], [{ constant, terms: rest }])]]);
    for (const [other, value] of known)
      if (value.terms.some(([k]) => k === index)) known.set(other, substituted(value, pivot));
    known.set(index, pivot.get(index) as LinearForm);
  }
  return tabulate(count, (index) => known.get(index) ?? parameterForm(index));
}
