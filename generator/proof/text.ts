import { gridsText } from "../verify/text.js";
import type { VerifiedClosure } from "../verify/verified.js";
import type { Proof } from "./prove.js";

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
