import { formatForm } from "../exact/forms.js";
import { formatRational, isZero, rational, ZERO } from "../exact/rational.js";
import type { Proof } from "../proof/prove.js";
import { type Certificate, stencilMoment } from "../verify/certificate.js";
import type { VerifiedClosure } from "../verify/verified.js";
import { matrixText } from "./json.js";
import { gridsText, paragraphs, table } from "./layout.js";

function dissipationLine({ dissipative, dissipativeOn }: VerifiedClosure): string {
  if (!dissipative) return "The closure is not dissipative.";
  return dissipativeOn === "every"
    ? "Dissipativity of the closure is proved for every N: H(D₋ − D₊) is a sum of squares plus a semidefinite corner."
    : `Dissipativity of the closure was ${gridsText(dissipativeOn)}, and is not proved for other N.`;
}

export function proofParagraphs({ covers, weighted, values, equations }: Proof, closure: VerifiedClosure): string[][] {
  const unknowns = weighted
    ? "A = H·h·D₋ and B = H·h·D₊, which are polynomials in the parameters"
    : "a = h·D₋ and b = h·D₊";
  return [
    [
      "Proof, in the terms of Bodenmann (1995), section 5. Indices count from 1.",
      `The norm is lambda or h; ${unknowns}.`,
      ...(closure.second
        ? ["For the second derivative, d = h²·D₂, S is the boundary derivative and w is the norm."]
        : []),
    ],
    ["Values", ...Object.entries(values).map(([name, value]) => `  ${name} = ${value}`)],
    ["Equations", ...equations.map(({ group, left, right }) => `  ${`${group}:`.padEnd(9)}${left} = ${right}`)],
    [
      `With these values all ${equations.length} equations expand to 0${covers === "family" ? ", whatever the parameters are" : ". That covers this closure; its family is too long to expand"}.`,
      dissipationLine(closure),
    ],
  ];
}

export function certificateJson({
  r,
  normKind,
  boundaryOrder,
  multipliers,
  weights,
  value,
}: Certificate): Record<string, unknown> {
  return {
    exists: false,
    r,
    norm: normKind,
    boundaryOrder,
    multipliers: multipliers.map(({ l, m, factor }) => [l, m, formatRational(factor)]),
    weights: weights && matrixText(weights),
    value: formatRational(value),
  };
}

export function certificateText({ stencil, r, normKind, multipliers, weights, value }: Certificate): string {
  const side = (l: number, m: number): string => {
    const fixed = stencilMoment(stencil, l, m);
    return r === "every"
      ? `${formatRational(fixed)} − (−r)^${l + m}`
      : formatRational(fixed.sub(rational(BigInt(-r) ** BigInt(l + m))));
  };
  const entries = (weights ?? []).flatMap((row, i) =>
    row.flatMap((w, j) => (j < i || isZero(w) ? [] : [{ name: `H[${i}][${j}]`, factor: i === j ? w : w.mul(2) }])),
  );
  const left = formatForm(
    { constant: ZERO, terms: entries.map(({ factor }, k) => [k, factor]) },
    (k) => entries[k].name,
  );
  const reason = weights
    ? "The left side is tr(W·H) with W positive semidefinite and not zero, so it is positive for every norm."
    : "That is false, so the conditions contradict each other.";
  return paragraphs([
    [
      "Every closure meets the moment conditions of Bodenmann (1995), eq. (9), for l and m up to its boundary order:",
      "  m·⟨e_l, H e_(m−1)⟩ + l·⟨e_m, H e_(l−1)⟩ = M[l][m],   e_l = (j − r)^l at j = 0 … r−1.",
    ],
    [
      `Add these multiples of them, for a ${normKind} norm and ${r === "every" ? "any r" : `r = ${r}`}:`,
      ...table([
        ["l", "m", "factor", "M[l][m]"],
        ...multipliers.map(({ l, m, factor }) => [`${l}`, `${m}`, formatRational(factor), side(l, m)]),
      ]),
    ],
    ["The sum, checked in exact arithmetic, is", `  ${left} = ${formatRational(value)}`, reason],
  ]);
}
