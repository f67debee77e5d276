import { formatForm } from "../exact/forms.js";
import { formatRational, isZero, ZERO } from "../exact/rational.js";
import { boundaryMoment, type Certificate, stencilMoment } from "../kinds/first/certificate.js";
import { matrixText, printJson, vectorText } from "../text/json.js";
import { latexDocument } from "../text/latex.js";
import { aligned, paragraphs } from "../text/layout.js";
import type { Format } from "./format.js";

function certificateJson({
  r,
  grid,
  normKind,
  boundaryOrder,
  multipliers,
  weights,
  value,
}: Certificate): Record<string, unknown> {
  return {
    exists: false,
    r,
    grid: grid && vectorText(grid),
    norm: normKind,
    boundaryOrder,
    multipliers: multipliers.map(({ l, m, factor }) => [l, m, formatRational(factor)]),
    weights: weights && matrixText(weights),
    value: formatRational(value),
  };
}

/** The conditions that are added, as l, m, factor and right side. */
function conditions(certificate: Certificate, power: (exponent: number) => string): string[][] {
  const { stencil, r, multipliers } = certificate;
  return multipliers.map(({ l, m, factor }) => {
    const fixed = stencilMoment(stencil, l, m);
    const side =
      r === "every"
        ? `${formatRational(fixed)} ${power(l + m)}`
        : formatRational(fixed.sub(boundaryMoment(certificate, r, l + m)));
    return [`${l}`, `${m}`, formatRational(factor), side];
  });
}

function sumOf({ weights, value }: Certificate): string {
  const entries = (weights ?? []).flatMap((row, i) =>
    row.flatMap((w, j) => (j < i || isZero(w) ? [] : [{ name: `H[${i}][${j}]`, factor: i === j ? w : w.mul(2) }])),
  );
  const left = formatForm(
    { constant: ZERO, terms: entries.map(({ factor }, k) => [k, factor]) },
    (k) => entries[k].name,
  );
  return `${left} = ${formatRational(value)}`;
}

const reasonOf = ({ weights }: Certificate): string =>
  weights
    ? "The left side is the trace of WH, with W positive semidefinite and not zero, so it is positive for every norm."
    : "That is false, so the conditions contradict each other.";
const scopeOf = ({ r, normKind, grid }: Certificate): string =>
  `${grid ? "On this grid, the points j and r stand for their coordinates. " : ""}Add these multiples of them, for a ${normKind} norm and ${r === "every" ? "any r" : `r = ${r}`}:`;

function certificateText(certificate: Certificate): string {
  return paragraphs([
    [
      "Every closure meets the moment conditions of Bodenmann (1995), eq. (9), for l and m up to its boundary order:",
      "  m·⟨e_l, H e_(m−1)⟩ + l·⟨e_m, H e_(l−1)⟩ = M[l][m],   e_l = (j − r)^l at j = 0 … r−1.",
    ],
    [
      scopeOf(certificate),
      ...aligned([["l", "m", "factor", "M[l][m]"], ...conditions(certificate, (exponent) => `− (−r)^${exponent}`)]),
    ],
    ["The sum, checked in exact arithmetic, is", `  ${sumOf(certificate)}`, reasonOf(certificate)],
  ]);
}

function certificateLatex(certificate: Certificate): string {
  return latexDocument([
    "\\raggedright Every closure meets the moment conditions of Bodenmann (1995), eq.~(9), for $l$ and $m$ up to its boundary order:",
    "\\[m\\langle e_l, He_{m-1}\\rangle + l\\langle e_m, He_{l-1}\\rangle = M_{l,m}, \\quad e_l = (j-r)^l, \\quad j = 0, \\ldots, r-1.\\]",
    `${scopeOf(certificate)}\\par`,
    ...conditions(certificate, (exponent) => `- (-r)^{${exponent}}`).map(
      ([l, m, factor, side]) => `$${factor}$ times the one with $M_{${l},${m}} = ${side}$,\\par`,
    ),
    `The sum, checked in exact arithmetic, is $${sumOf(certificate)
      .replace(/H\[(\d+)\]\[(\d+)\]/g, "H_{$1,$2}")
      .replace(/[*·]/g, "\\,")}$.`,
    reasonOf(certificate),
  ]);
}

/** Why no closure exists. */
export function formatCertificate(certificate: Certificate, format: Format): string {
  if (format === "json") return `${printJson(certificateJson(certificate))}\n`;
  return format === "latex" ? certificateLatex(certificate) : certificateText(certificate);
}
