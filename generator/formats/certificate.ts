// Prints a certificate, which proves that no closure exists, as text, LaTeX or JSON. The norm H of every closure with r
// rows meets the moment conditions of report 95-07, eq. (9). There is one for each two degrees l and m: m·⟨e_l,
// H·e_(m−1)⟩ + l·⟨e_m, H·e_(l−1)⟩ = M[l][m], where e_l is the vector of (j − r)^l for j = 0 … r − 1, and the number
// M[l][m] does not depend on H. The certificate adds up multiples of these conditions. The sum is an equation Σ Wᵢⱼ·Hᵢⱼ
// = value that no positive definite H can meet. The certificate calls the matrix W its `weights`.

import { formatForm } from "../exact/forms.js";
import { formatRational, isZero, type Rational, ZERO } from "../exact/rational.js";
import { boundaryMoment, type Certificate, stencilMoment } from "../kinds/first/certificate.js";
import { matrixText, printJson, vectorText } from "../text/json.js";
import { latexDocument } from "../text/latex.js";
import { aligned, paragraphs } from "../text/layout.js";
import type { Format } from "./format.js";

function certificateJson(certificate: Certificate): Record<string, unknown> {
  const { r, grid, normKind, boundaryOrder, multipliers, weights, value } = certificate;
  return {
    exists: false,
    r,
    slope: certificate.slope && formatRational(certificate.slope),
    grid: grid && vectorText(grid),
    norm: normKind,
    boundaryOrder,
    multipliers: multipliers.map(({ l, m, factor }) => [l, m, formatRational(factor)]),
    weights: weights && matrixText(weights),
    value: formatRational(value),
  };
}

/**
 * One row of text for each condition in the sum: l, m, its factor and M[l][m]. M[l][m] is a moment of the stencil minus
 * a moment of the boundary. In a proof for every r the latter stays a formula in r, which `boundaryTerm` prints, with
 * its sign, for the degree l + m.
 */
function conditionRows(certificate: Certificate, boundaryTerm: (degree: number) => string): string[][] {
  const { stencil, r, multipliers } = certificate;
  return multipliers.map(({ l, m, factor }) => {
    const ofStencil = stencilMoment(stencil, l, m);
    const rightSide =
      r === "every"
        ? `${formatRational(ofStencil)} ${boundaryTerm(l + m)}`
        : formatRational(ofStencil.sub(boundaryMoment(certificate, r, l + m)));
    return [`${l}`, `${m}`, formatRational(factor), rightSide];
  });
}

/** The equation Σ Wᵢⱼ·Hᵢⱼ = value. Both matrices are symmetric, so an entry above the diagonal counts twice. */
function summedEquation({ weights = [], value }: Certificate): string {
  const names: string[] = [];
  const terms: [number, Rational][] = [];
  for (const [i, row] of weights.entries()) {
    for (const [j, weight] of row.entries()) {
      if (j < i || isZero(weight)) continue;
      terms.push([names.length, i === j ? weight : weight.mul(2)]);
      names.push(`H[${i}][${j}]`);
    }
  }
  return `${formatForm({ constant: ZERO, terms }, (k) => names[k])} = ${formatRational(value)}`;
}

/** Why no norm meets the summed equation. */
const contradictionIn = ({ weights }: Certificate): string =>
  weights
    ? "The left side is the trace of WH, with W positive semidefinite and not zero, so it is positive for every norm."
    : "That is false, so the conditions contradict each other.";

/** Introduces the conditions, and says which closures the proof is about. */
function scopeSentence({ r, normKind, grid, slope }: Certificate): string {
  const slopeNote = slope
    ? `They are those of the stencil divided by its slope ${formatRational(slope)}, which has a closure just if the stencil has. `
    : "";
  const gridNote = grid ? "On this grid, the points j and r stand for their coordinates. " : "";
  const rows = r === "every" ? "any r" : `r = ${r}`;
  return `${slopeNote}${gridNote}Add these multiples of them, for a ${normKind} norm and ${rows}:`;
}

function certificateText(certificate: Certificate): string {
  const rows = conditionRows(certificate, (degree) => `− (−r)^${degree}`);
  return paragraphs([
    [
      "Every closure meets the moment conditions of Bodenmann (1995), eq. (9), for l and m up to its boundary order:",
      "  m·⟨e_l, H e_(m−1)⟩ + l·⟨e_m, H e_(l−1)⟩ = M[l][m],   e_l = (j − r)^l at j = 0 … r−1.",
    ],
    [scopeSentence(certificate), ...aligned([["l", "m", "factor", "M[l][m]"], ...rows])],
    ["The sum, checked in exact arithmetic, is", `  ${summedEquation(certificate)}`, contradictionIn(certificate)],
  ]);
}

function certificateLatex(certificate: Certificate): string {
  const rows = conditionRows(certificate, (degree) => `- (-r)^{${degree}}`);
  const equation = summedEquation(certificate)
    .replace(/H\[(\d+)\]\[(\d+)\]/g, "H_{$1,$2}")
    .replace(/[*·]/g, "\\,");
  return latexDocument([
    "\\raggedright Every closure meets the moment conditions of Bodenmann (1995), eq.~(9), for $l$ and $m$ up to its boundary order:",
    "\\[m\\langle e_l, He_{m-1}\\rangle + l\\langle e_m, He_{l-1}\\rangle = M_{l,m}, \\quad e_l = (j-r)^l, \\quad j = 0, \\ldots, r-1.\\]",
    `${scopeSentence(certificate)}\\par`,
    ...rows.map(([l, m, factor, rightSide]) => `$${factor}$ times the one with $M_{${l},${m}} = ${rightSide}$,\\par`),
    `The sum, checked in exact arithmetic, is $${equation}$.`,
    contradictionIn(certificate),
  ]);
}

/** Why no closure exists. MATLAB has no form of its own for that, and gets the text. */
export function formatCertificate(certificate: Certificate, format: Format): string {
  if (format === "json") return `${printJson(certificateJson(certificate))}\n`;
  return format === "latex" ? certificateLatex(certificate) : certificateText(certificate);
}
