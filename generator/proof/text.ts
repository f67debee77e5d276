// Prints a proof as paragraphs of text: what its names stand for, their values, the equations, and what follows.

import type { Derivation } from "../derive/derive.js";
import { additionsIn } from "../kinds/closure.js";
import { isStandalone, kindOfStandalone } from "../kinds/standalone.js";
import { gridsText } from "../operator/law.js";
import { slopeInDigits } from "../operator/slope.js";
import type { VerifiedClosure, VerifiedStandalone } from "../verify/verified.js";
import type { Proof } from "./prove.js";

const bodyOf = ({ values, equations }: Proof): string[][] => [
  ["Values", ...Object.entries(values).map(([name, value]) => `  ${name} = ${value}`)],
  ["Equations", ...equations.map(({ group, left, right }) => `  ${`${group}:`.padEnd(9)}${left} = ${right}`)],
];

const expansionText = ({ equations }: Proof): string =>
  `With these values all ${equations.length} equations expand to 0`;

/** Says what the names of the pair's entries stand for. Names w_… occur if the chosen norm or an addition uses them. */
function pairNameLines({ weighted, values }: Proof): string[] {
  const unknowns = weighted
    ? "A = H·h·D₋ and B = H·h·D₊, which are polynomials in the parameters"
    : "a = h·D₋ and b = h·D₊";
  const usesChosenNorm = "w_1" in values || "w_1_1" in values;
  return [
    `The norm is lambda or h; ${unknowns}.`,
    ...(usesChosenNorm ? ["w is the norm of the chosen closure, whose parameters are c."] : []),
  ];
}

/** Says whether the proof covers the whole family, or only this closure. */
function scopeLine(proof: Proof, closure: VerifiedClosure | Derivation): string {
  if (proof.covers === "family") return `${expansionText(proof)}, whatever the parameters are.`;
  const hasFamily = "family" in closure && closure.family !== undefined;
  return `${expansionText(proof)}. That covers this closure${hasFamily ? "; its family is too long to expand" : ""}.`;
}

function positivityLine({ values, equations, positive }: Proof): string {
  const where = equations.some(({ group }) => group === "member") ? " at the chosen parameters" : "";
  const factored = "pivot_1" in values ? "H = L·diag(pivot)·Lᵀ and " : "";
  return `H is positive definite${where}, since ${factored}${positive[0]} to ${positive.at(-1)} are positive.`;
}

function dissipationLine({ dissipative, dissipativeOn }: VerifiedClosure): string {
  if (!dissipative) return "The closure is not dissipative.";
  return dissipativeOn === "every"
    ? "Dissipativity of the closure is proved for every N: H(D₋ − D₊) is a sum of squares plus a semidefinite corner."
    : `Dissipativity of the closure was ${gridsText(dissipativeOn)}, and is not proved for other N.`;
}

/** The whole proof, as paragraphs of lines. A standalone kind supplies its own notes on names and conclusions. */
export function proofParagraphs(proof: Proof, closure: VerifiedClosure | Derivation | VerifiedStandalone): string[][] {
  if (isStandalone(closure)) {
    const { names, conclusions } = kindOfStandalone(closure).proofNotes;
    return [["Proof. Indices count from 1.", ...names], ...bodyOf(proof), [`${expansionText(proof)}.`, ...conclusions]];
  }
  const notes = additionsIn(closure).map(({ kind }) => kind.proofNotes);
  return [
    [
      "Proof, in the terms of Bodenmann (1995), section 5. Indices count from 1.",
      ...pairNameLines(proof),
      ...(closure.slope
        ? [
            `The equations of order are those of ${slopeInDigits(closure.slope)} times the derivative, which is its slope.`,
          ]
        : []),
      ...notes.flatMap(({ names }) => names),
    ],
    ...bodyOf(proof),
    [
      scopeLine(proof, closure),
      positivityLine(proof),
      dissipationLine(closure),
      ...notes.flatMap(({ conclusions }) => conclusions),
    ],
  ];
}
