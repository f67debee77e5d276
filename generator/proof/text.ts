import type { Derivation } from "../derive/derive.js";
import { addedOperators } from "../kinds/closure.js";
import { gridsText } from "../operator/law.js";
import { spacingText } from "../text/layout.js";
import { isStaggered, type VerifiedStaggered } from "../verify/staggered.js";
import type { VerifiedClosure } from "../verify/verified.js";
import type { Proof } from "./prove.js";

function dissipationLine({ dissipative, dissipativeOn }: VerifiedClosure): string {
  if (!dissipative) return "The closure is not dissipative.";
  return dissipativeOn === "every"
    ? "Dissipativity of the closure is proved for every N: H(D₋ − D₊) is a sum of squares plus a semidefinite corner."
    : `Dissipativity of the closure was ${gridsText(dissipativeOn)}, and is not proved for other N.`;
}

const bodyOf = ({ values, equations }: Proof): string[][] => [
  ["Values", ...Object.entries(values).map(([name, value]) => `  ${name} = ${value}`)],
  ["Equations", ...equations.map(({ group, left, right }) => `  ${`${group}:`.padEnd(9)}${left} = ${right}`)],
];

const VARIABLE_LINES = {
  names: "M_k = h·Mₖ, Mk is that of the interior, and Sb = h·S₀ of D₂(b).",
  semidefinite: "Each Mₖ is positive semidefinite by exact elimination, so M(b) is for every b ≥ 0 and every N.",
};

export function proofParagraphs(proof: Proof, closure: VerifiedClosure | Derivation | VerifiedStaggered): string[][] {
  const { covers, weighted, values, equations, positive } = proof;
  if (isStaggered(closure))
    return [
      [
        "Proof. Indices count from 1.",
        "alpha is the stencil, wn and wc are the norms, n = h·Dₙ, c = h·D_c, and P = P₀.",
      ],
      ...bodyOf(proof),
      [
        `With these values all ${equations.length} equations expand to 0.`,
        "Both norms are positive definite, since every wn and wc is positive.",
      ],
    ];
  const asked = "family" in closure && closure.family !== undefined;
  const scope =
    covers === "family"
      ? ", whatever the parameters are"
      : `. That covers this closure${asked ? "; its family is too long to expand" : ""}`;
  const unknowns = weighted
    ? "A = H·h·D₋ and B = H·h·D₊, which are polynomials in the parameters"
    : "a = h·D₋ and b = h·D₊";
  return [
    [
      "Proof, in the terms of Bodenmann (1995), section 5. Indices count from 1.",
      `The norm is lambda or h; ${unknowns}.`,
      ...("w_1" in values || "w_1_1" in values ? ["w is the norm of the chosen closure, whose parameters are c."] : []),
      ...addedOperators(closure).map(({ letter, symbol, power }) => `${letter} = ${spacingText(power)}·${symbol}.`),
      ...(closure.variable ? [VARIABLE_LINES.names] : []),
    ],
    ...bodyOf(proof),
    [
      `With these values all ${equations.length} equations expand to 0${scope}.`,
      `H is positive definite${equations.some(({ group }) => group === "member") ? " at the chosen parameters" : ""}, since ${"pivot_1" in values ? "H = L·diag(pivot)·Lᵀ and " : ""}${positive[0]} to ${positive.at(-1)} are positive.`,
      dissipationLine(closure),
      ...(closure.variable ? [VARIABLE_LINES.semidefinite] : []),
    ],
  ];
}
