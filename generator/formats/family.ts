// Prints a whole family of closures, for `--family`, as text and as JSON. Each entry of the norm H, of the corner of
// Q = H·D₋ and of the rows of D₋ and D₊ is a linear form in the free parameters, such as −31/24 + p1. A family with one
// parameter also has the intervals of it in which H is positive definite and the pair is dissipative.

import type { Derivation } from "../derive/derive.js";
import { toDouble } from "../exact/double.js";
import { type FormMatrix, formatForm, isZeroForm, trimmedForms } from "../exact/forms.js";
import type { Interval, IntervalEnd } from "../exact/pencil.js";
import { formatRational, type Rational } from "../exact/rational.js";
import type { GeneralSolution } from "../kinds/first/general-solution.js";
import { aligned } from "../text/layout.js";
import type { VerifiedClosure, VerifiedStandalone } from "../verify/verified.js";

/** The family that a closure was chosen from. Only a derivation has one, and only if its request asked for it. */
export const familyIn = (closure: VerifiedClosure | Derivation | VerifiedStandalone): GeneralSolution | undefined =>
  "family" in closure ? closure.family : undefined;

/** The values that a derivation chose for its free parameters, by name. A closure from a file has none. */
export const chosenParameters = (closure: VerifiedClosure | Derivation): [string, Rational][] | undefined =>
  "freeParameters" in closure ? Object.entries(closure.freeParameters) : undefined;

export const hasDiagonalForms = (forms: FormMatrix): boolean =>
  forms.every((row, i) => row.every((form, j) => i === j || isZeroForm(form)));

const formTexts = ({ parameters }: GeneralSolution, forms: FormMatrix): string[][] =>
  forms.map((row) => row.map((form) => formatForm(form, (k) => parameters[k])));

/** The digits of an end of an interval that is known only approximately. */
const END_DIGITS = 10;

const endText = ({ value, exact }: IntervalEnd): string =>
  exact ? formatRational(value) : `${toDouble(value).toPrecision(END_DIGITS)}…`;

interface InequalitySigns {
  readonly less: string;
  readonly greater: string;
}

const OPEN: InequalitySigns = { less: "<", greater: ">" };
const CLOSED: InequalitySigns = { less: "≤", greater: "≥" };

function intervalText({ low, high }: Interval, name: string, { less, greater }: InequalitySigns): string {
  if (low && high) return `${endText(low)} ${less} ${name} ${less} ${endText(high)}`;
  if (low) return `${name} ${greater} ${endText(low)}`;
  return high ? `${name} ${less} ${endText(high)}` : `every ${name}`;
}

/** Says for which values of its one parameter a family has a positive norm, and is dissipative. */
export function rangeLines({ range, parameters: [name] }: GeneralSolution): string[] {
  if (!range) return [];
  const { positive, dissipative, sharp } = range;
  const lines = [`H is positive definite for ${intervalText(positive, name, OPEN)}.`];
  if (dissipative) {
    // If the interval is `sharp`, the pair is dissipative in it and nowhere else. Otherwise it may be so outside it
    // too.
    const sharpness = sharp ? "exactly " : "at least ";
    const qualifier = dissipative.low || dissipative.high ? sharpness : "";
    lines.push(`The pair is dissipative on every grid ${qualifier}for ${intervalText(dissipative, name, CLOSED)}.`);
  }
  return lines;
}

/** The most characters that a line of a table may have. */
const WIDEST_TABLE = 100;

/** A table if it fits, and otherwise a line like "H[0][1] = …" for each entry that is not zero. */
function matrixLines(family: GeneralSolution, title: string, symbol: string, forms: FormMatrix): string[] {
  const rows = formTexts(family, forms);
  const table = aligned(rows);
  if (table.every((line) => line.length <= WIDEST_TABLE)) return [title, ...table];
  const lines = [title];
  for (const [i, row] of rows.entries()) {
    const rowName = rows.length > 1 ? `${symbol}[${i}]` : symbol;
    for (const [j, entry] of row.entries()) if (entry !== "0") lines.push(`  ${rowName}[${j}] = ${entry}`);
  }
  return lines;
}

function normLines(family: GeneralSolution): string[] {
  const { norm } = family;
  if (!hasDiagonalForms(norm)) return matrixLines(family, "Family: H", "H", norm);
  return matrixLines(family, "Family: H, diagonal", "H", [norm.map((row, i) => row[i])]);
}

/**
 * The boundary rows of D₋ and D₊. If H depends on the parameters, only H·D is linear in them, and D is not. Such a
 * family is called `weighted`, and these rows are left out for it.
 */
function derivativeParagraphs(family: GeneralSolution, single: boolean): string[][] {
  if (family.weighted) return [];
  const rows = (symbol: string, forms: FormMatrix): string[] =>
    matrixLines(family, `Family: h·${symbol}, first rows`, symbol, trimmedForms(forms));
  return single ? [rows("D", family.minus)] : [rows("D₋", family.minus), rows("D₊", family.plus)];
}

/** The family as paragraphs of text, each a list of lines. `single` says that D₊ = D₋. */
export function familyParagraphs(family: GeneralSolution, single: boolean): string[][] {
  const { parameters, corner, slope } = family;
  const inside = slope ? "the stencil over its slope" : "the stencil";
  if (parameters.length === 0) return [["Family: no free parameter, so this closure is the only one."]];
  const count =
    parameters.length === 1
      ? "1 free parameter, p1"
      : `${parameters.length} free parameters, p1 to ${parameters.at(-1)}`;
  return [
    [`Family: ${count}.`, ...rangeLines(family)],
    normLines(family),
    matrixLines(family, `Family: corner of Q = H·D₋; elsewhere Q is ${inside}, and H·D₊ = −Qᵀ − e₀e₀ᵀ`, "Q", corner),
    ...derivativeParagraphs(family, single),
  ];
}

/** An interval as JSON, in which an end at infinity is null. */
function intervalJson({ low, high }: Interval): Record<string, unknown> {
  return {
    low: low ? formatRational(low.value) : null,
    high: high ? formatRational(high.value) : null,
    exact: [low, high].every((end) => !end || end.exact),
  };
}

/** The value of the key "family" in a closure file. */
export function familyJson(family: GeneralSolution): Record<string, unknown> {
  const { norm, corner, minus, plus, weighted, range } = family;
  const normTexts = formTexts(family, norm);
  return {
    norm: hasDiagonalForms(norm) ? normTexts.map((row, i) => row[i]) : normTexts,
    corner: formTexts(family, corner),
    minus: weighted ? undefined : formTexts(family, trimmedForms(minus)),
    plus: weighted ? undefined : formTexts(family, trimmedForms(plus)),
    range: range && {
      positive: intervalJson(range.positive),
      dissipative: range.dissipative && intervalJson(range.dissipative),
      sharp: range.sharp,
    },
  };
}
