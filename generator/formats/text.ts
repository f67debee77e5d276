import type { Derivation } from "../derive/derive.js";
import { diagonalOf, isDiagonal } from "../exact/matrix.js";
import { formatDecimal, formatRational, type Rational } from "../exact/rational.js";
import { isSingle, minPoints, normKindOf } from "../kinds/first/pair.js";
import { reach } from "../operator/stencil.js";
import { vectorText } from "../text/json.js";
import { aligned } from "../text/layout.js";
import { dissipationText, gridsText } from "../verify/text.js";
import type { VerifiedClosure } from "../verify/verified.js";
import { familyParagraphs } from "./family.js";

function summaryLines(closure: VerifiedClosure): string[] {
  const { interior, norm } = closure;
  return [
    `Stencil      ${vectorText(interior.coefficients).join(", ")} at offset ${interior.offset}`,
    `Order        ${closure.interiorOrder} inside, ${closure.boundaryOrder} at the boundary`,
    `Closure      r = ${norm.length}, s = ${reach(interior)}, ${normKindOf(norm)} norm, ${minPoints(closure)} points or more`,
    "Verified     SBP identity, orders and H > 0, in exact arithmetic",
    `Dissipative  ${dissipationText(closure)}`,
    `Stiffness    ${closure.stiffness.toFixed(3)}`,
    `Wave error   ${closure.waveError.toExponential(3)}`,
  ];
}

export function closureParagraphs(closure: VerifiedClosure | Derivation, digits?: number): string[][] {
  const { norm, minus, plus, second } = closure;
  const number = (x: Rational): string => (digits === undefined ? formatRational(x) : formatDecimal(x, digits));
  const rows = (title: string, values: typeof minus): string[] => [
    title,
    ...aligned(values.map((row) => (row.length > 0 ? row.map(number) : ["0"]))),
  ];
  const chosen = "freeParameters" in closure ? Object.entries(closure.freeParameters) : [];
  const family = "family" in closure ? closure.family : undefined;
  return [
    summaryLines(closure),
    isDiagonal(norm) ? rows("H, diagonal", [diagonalOf(norm)]) : rows("H", norm),
    ...(isSingle(closure)
      ? [rows("h·D, first rows", minus)]
      : [rows("h·D₋, first rows", minus), rows("h·D₊, first rows", plus)]),
    ...(second
      ? [
          [
            "Second derivative, H·D₂ = −M + B·S",
            `Stencil      ${vectorText(second.interior.coefficients).join(", ")} at offset ${second.interior.offset}`,
            `Order        ${second.interiorOrder} inside, ${second.boundaryOrder} at the boundary, ${second.boundaryDerivativeOrder} for S`,
            `Verified     M is symmetric and positive semidefinite, ${gridsText(second.semidefiniteOn)}`,
          ],
          rows("h²·D₂, first rows", second.rows),
          rows("h·S, first row", [second.boundaryDerivative]),
        ]
      : []),
    chosen.length > 0
      ? ["Free parameters", ...chosen.map(([name, value]) => `  ${name} = ${formatRational(value)}`)]
      : [],
    ...(family ? familyParagraphs(family, isSingle(closure)) : []),
  ];
}
