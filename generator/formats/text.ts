// Prints a verified closure as paragraphs of plain text, which is what `sbpgen derive` shows by default: a summary, the
// error on waves, the norm H, the boundary rows of D₋ and D₊ at unit spacing, each addition, and the free parameters.

import type { Derivation } from "../derive/derive.js";
import { diagonalOf, isDiagonal } from "../exact/matrix.js";
import { formatRational } from "../exact/rational.js";
import { additionsIn, minPoints } from "../kinds/closure.js";
import { pointsText } from "../operator/grid.js";
import { errorPoints } from "../operator/measure/dispersion.js";
import { isSingle, normKindOf } from "../operator/pair.js";
import { slopeInDigits, upToSlope } from "../operator/slope.js";
import { reach } from "../operator/stencil.js";
import { designLines } from "../text/design.js";
import { errorTable } from "../text/error-table.js";
import { folded } from "../text/layout.js";
import { tableLines } from "../text/listing.js";
import { stencilLine } from "../text/stencil.js";
import { dissipationText } from "../verify/text.js";
import type { VerifiedClosure } from "../verify/verified.js";
import { chosenParameters, familyIn, familyParagraphs } from "./family.js";
import { errorsOf } from "./wave-errors.js";

/** The factors by which the operators of a closure with a slope differ from consistent ones. */
function slopeLines({ slope, second }: VerifiedClosure): string[] {
  if (!slope) return [];
  const overSlope = `${formatRational(slope.inverse())} ≈ ${slopeInDigits(slope.inverse())}`;
  return [
    `Slope        D gives ${formatRational(slope)} ≈ ${slopeInDigits(slope)} and not 1 for u = x`,
    `             H goes on with the weight ${overSlope}${second ? ", which is a factor of S too" : ""}`,
  ];
}

function summaryLines(closure: VerifiedClosure | Derivation): string[] {
  const { interior, norm } = closure;
  return [
    stencilLine(interior),
    `Order        ${closure.interiorOrder} inside, ${closure.boundaryOrder} at the boundary${upToSlope(closure)}`,
    ...slopeLines(closure),
    `Closure      r = ${norm.length}, s = ${reach(interior)}, ${normKindOf(norm)} norm, ${minPoints(closure)} points or more`,
    ...(closure.grid ? [`Grid         ${pointsText(closure.grid).join(", ")}, and then steps of 1, times h`] : []),
    "Verified     SBP identity, orders and H > 0, in exact arithmetic",
    `Dissipative  ${dissipationText(closure)}`,
    `Stiffness    ${closure.stiffness.toFixed(3)}`,
    `Wave error   ${closure.waveError.toExponential(3)}`,
    ...("design" in closure && closure.design ? designLines(closure.design) : []),
  ];
}

function errorLines(closure: VerifiedClosure | Derivation): string[] {
  const advice = "advice" in closure ? closure.advice : undefined;
  return [
    `Error of a wave that crosses ${errorPoints(closure.norm.length)} points`,
    ...errorTable(errorsOf(closure), "with this closure"),
    ...(advice ? folded(`Here ${advice}.`) : []),
  ];
}

function normLines({ norm }: VerifiedClosure, digits?: number): string[] {
  return isDiagonal(norm) ? tableLines("H, diagonal", [diagonalOf(norm)], digits) : tableLines("H", norm, digits);
}

function derivativeParagraphs(closure: VerifiedClosure, digits?: number): string[][] {
  const { minus, plus } = closure;
  if (isSingle(closure)) return [tableLines("h·D, first rows", minus, digits)];
  return [tableLines("h·D₋, first rows", minus, digits), tableLines("h·D₊, first rows", plus, digits)];
}

function parameterLines(closure: VerifiedClosure | Derivation): string[] {
  const chosen = chosenParameters(closure) ?? [];
  if (chosen.length === 0) return [];
  return ["Free parameters", ...chosen.map(([name, value]) => `  ${name} = ${formatRational(value)}`)];
}

/** Each paragraph is a list of lines, and may be empty. The tables have fractions, or decimals of so many `digits`. */
export function closureParagraphs(closure: VerifiedClosure | Derivation, digits?: number): string[][] {
  const family = familyIn(closure);
  return [
    summaryLines(closure),
    errorLines(closure),
    normLines(closure, digits),
    ...derivativeParagraphs(closure, digits),
    ...additionsIn(closure).flatMap(({ kind, data }) => kind.paragraphs(data, digits)),
    parameterLines(closure),
    ...(family ? familyParagraphs(family, isSingle(closure)) : []),
  ];
}
