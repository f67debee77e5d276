// Prints a verified closure as a LaTeX document: its orders, its error on waves, the norm H, the boundary rows of D₋ and
// D₊ at unit spacing, and then each addition. If it comes with a family, the tables are those of the whole family, with
// entries that are linear in the free parameters pₖ.

import type { Derivation } from "../derive/derive.js";
import { constantForm, constantForms, type FormMatrix } from "../exact/forms.js";
import { additionsIn } from "../kinds/closure.js";
import { pointsText } from "../operator/grid.js";
import { errorPoints } from "../operator/measure/dispersion.js";
import { isSingle } from "../operator/pair.js";
import { interiorWeightOf, upToSlope } from "../operator/slope.js";
import { mirror } from "../operator/stencil.js";
import {
  decimalStyle,
  FRACTIONS,
  type LatexStyle,
  latexDocument,
  latexList,
  latexNumber,
  latexRows,
  latexSentence,
} from "../text/latex.js";
import { stencilLatex } from "../text/stencil.js";
import type { VerifiedClosure } from "../verify/verified.js";
import { chosenParameters, familyIn, hasDiagonalForms, rangeLines } from "./family.js";
import { errorsOf } from "./wave-errors.js";

/** The matrices of a family, or those of one closure as constant forms. */
interface PairForms {
  readonly norm: FormMatrix;
  readonly minus: FormMatrix;
  readonly plus: FormMatrix;
  /**
   * Whether the rows are those of H·D₋ and H·D₊. That is so for a family whose norm has free parameters, because D₋ and
   * D₊ themselves are not linear in those.
   */
  readonly weighted: boolean;
}

const pairForms = ({ norm, minus, plus }: VerifiedClosure): PairForms => ({
  norm: constantForms(norm),
  minus: constantForms(minus),
  plus: constantForms(plus),
  weighted: false,
});

function introduction(closure: VerifiedClosure): string[] {
  const { interior, interiorOrder, boundaryOrder, grid } = closure;
  const orders = latexSentence(
    `Summation-by-parts closure of order ${interiorOrder} inside and ${boundaryOrder} at the boundary${upToSlope(closure)}, for the stencil ${stencilLatex(interior)}.`,
  );
  if (!grid) return orders;
  const points = latexList([...pointsText(grid), "\\ldots"]);
  return [...orders, ...latexSentence(`The grid begins $x/h = (${points})$, and goes on in steps of 1.`)];
}

const scientific = (x: number): string => x.toExponential(1).replace(/e\+?(.*)/, "\\cdot10^{$1}");

/** The sentence on the error of waves. `errorPoints` gives the size of the grid on which that is measured. */
function errorSentence(closure: VerifiedClosure | Derivation): string[] {
  const items = errorsOf(closure).map(
    (error) => `${error.pointsPerWavelength}: $${scientific(error.closure)}$ ($${scientific(error.stencil)}$)`,
  );
  return latexSentence(
    `The error of a wave that crosses ${errorPoints(closure.norm.length)} points, by points per wavelength, with that of the stencil alone in brackets: ${items.join("; ")}.`,
  );
}

/** A diagonal norm as a list of weights, and a block norm as a table whose entries, if listed singly, are hᵢⱼ. */
function normLines(style: LatexStyle, closure: VerifiedClosure, norm: FormMatrix): string[] {
  const inside = style.entry(constantForm(interiorWeightOf(closure)));
  const beyondBlock = closure.slope
    ? latexSentence(`Beyond this corner $H$ is diagonal, with the weight $${inside}$.`)
    : [];
  if (!hasDiagonalForms(norm)) return [...latexRows(style, "H", "h", norm), ...beyondBlock];
  const weights = norm.map((row, i) => style.entry(row[i]));
  return latexSentence(`$H = \\mathrm{diag}(${latexList([...weights, inside, inside, "\\ldots"])})$.`);
}

/**
 * The boundary rows, each table headed by its operator times the spacing h. The third argument of `latexRows`, such as
 * "d^-", is the letter for the entries of a table that is too large for the page and is listed entry by entry.
 */
function derivativeLines(style: LatexStyle, closure: VerifiedClosure, { minus, plus, weighted }: PairForms): string[] {
  const { interior } = closure;
  const factor = weighted ? "hH" : "h";
  if (isSingle(closure)) return latexRows(style, `${factor}D`, "d", minus, interior);
  return [
    ...latexRows(style, `${factor}D_-`, "d^-", minus, interior),
    ...latexRows(style, `${factor}D_+`, "d^+", plus, mirror(interior)),
  ];
}

/**
 * Sets the formulas in a sentence of `rangeLines` as mathematics: a leading H, and the condition after "for". The
 * sentences are like "H is positive definite for 0 < p1 < 1." and "The pair is dissipative on every grid exactly for p1
 * ≥ 0." The condition may also be "every p1", and the word "every" then stays text.
 */
function rangeLineLatex(line: string): string {
  const math = (formula: string): string =>
    formula.replace("p1", "p_1").replaceAll("≥", "\\ge").replaceAll("≤", "\\le").replaceAll("…", "\\ldots");
  return line
    .replace(/^H/, "$H$")
    .replace(/for (every )?(.*)\.$/, (_, every = "", formula: string) => `for ${every}$${math(formula)}$.`);
}

/** More values than this are not listed. */
const MOST_PARAMETERS_LISTED = 20;

/** Says which member of the family the closure is. */
function memberParagraph(closure: VerifiedClosure | Derivation): string[] {
  const chosen = chosenParameters(closure) ?? [];
  if (chosen.length === 0 || chosen.length > MOST_PARAMETERS_LISTED) return [];
  const values = chosen.map(([, value], k) => `p_{${k + 1}} = ${latexNumber(value)}`);
  return ["", ...latexSentence(`The chosen member has $${latexList(values)}$.`)];
}

const proofParagraph = (equations: number): string[] => [
  "",
  ...latexSentence(
    `All ${equations} structure and accuracy equations expand to zero. They follow the end of the source of this document.`,
  ),
];

/**
 * The whole LaTeX document. Its tables have fractions, or decimals with `digits` places. `provedEquations` is the
 * number of equations in the proof, if one is appended. A `Derivation` is a verified closure that was just derived.
 * Unlike one from a file, it knows its chosen parameters, and may come with its family.
 */
export function closureLatex(closure: VerifiedClosure | Derivation, digits?: number, provedEquations?: number): string {
  const style = digits === undefined ? FRACTIONS : decimalStyle(digits);
  const family = familyIn(closure);
  const forms = family ?? pairForms(closure);
  const lines = [
    ...introduction(closure),
    ...errorSentence(closure),
    ...normLines(style, closure, forms.norm),
    ...derivativeLines(style, closure, forms),
  ];
  if (family) lines.push(...rangeLines(family).map(rangeLineLatex), ...memberParagraph(closure));
  if (provedEquations !== undefined) lines.push(...proofParagraph(provedEquations));
  const additions = additionsIn(closure).flatMap(({ kind, data }) => kind.latex(data, digits));
  return latexDocument([...lines, ...additions]);
}
