import { minPoints, normKindOf } from "../closure/closure.js";
import { isCentral, reach } from "../closure/stencil.js";
import type { Derivation } from "../derive/derive.js";
import { diagonalOf, equalVectors, isDiagonal, tabulate } from "../exact/matrix.js";
import { formatRational } from "../exact/rational.js";
import type { VerifiedClosure } from "../verify/verified.js";
import { matrixText, vectorText } from "./json.js";

/** Rows of cells in right-aligned columns, indented. */
export function table(rows: readonly (readonly string[])[]): string[] {
  const columns = Math.max(0, ...rows.map((row) => row.length));
  const widths = tabulate(columns, (j) => Math.max(...rows.map((row) => row[j]?.length ?? 0)));
  return rows.map((row) => `  ${row.map((cell, j) => cell.padStart(widths[j])).join("  ")}`.trimEnd());
}

export const paragraphs = (parts: readonly (readonly string[])[]): string =>
  `${parts
    .filter((lines) => lines.length > 0)
    .map((lines) => lines.join("\n"))
    .join("\n\n")}\n`;

export function gridsText(sizes: VerifiedClosure["dissipativeOn"]): string {
  return sizes === "every" ? "proved for every N" : `checked at N = ${sizes.join(", ")}`;
}

/** Whether D₊ = D₋, so that it need not be shown twice. */
export const isSingle = ({ interior, minus, plus }: VerifiedClosure): boolean =>
  isCentral(interior) && minus.every((row, i) => equalVectors(row, plus[i]));

export function summaryLines(closure: VerifiedClosure): string[] {
  const { interior, norm, dissipative } = closure;
  const dissipation = dissipative
    ? `yes, ${gridsText(closure.dissipativeOn)}`
    : isSingle(closure)
      ? "no: a central operator has no dissipation"
      : "no";
  return [
    `Stencil      ${vectorText(interior.coefficients).join(", ")} at offset ${interior.offset}`,
    `Order        ${closure.interiorOrder} inside, ${closure.boundaryOrder} at the boundary`,
    `Closure      r = ${norm.length}, s = ${reach(interior)}, ${normKindOf(norm)} norm, ${minPoints(closure)} points or more`,
    "Verified     SBP identity, orders and H > 0, in exact arithmetic",
    `Dissipative  ${dissipation}`,
    `Stiffness    ${closure.stiffness.toFixed(3)}`,
    `Wave error   ${closure.waveError.toExponential(3)}`,
  ];
}

export function closureText(closure: VerifiedClosure | Derivation): string {
  const { norm, minus, plus } = closure;
  const rows = (title: string, values: typeof minus): string[] => [
    title,
    ...table(matrixText(values).map((row) => (row.length > 0 ? row : ["0"]))),
  ];
  const chosen = "freeParameters" in closure ? Object.entries(closure.freeParameters) : [];
  return paragraphs([
    summaryLines(closure),
    isDiagonal(norm) ? rows("H, diagonal", [diagonalOf(norm)]) : rows("H", norm),
    ...(isSingle(closure)
      ? [rows("h·D, first rows", minus)]
      : [rows("h·D₋, first rows", minus), rows("h·D₊, first rows", plus)]),
    chosen.length > 0
      ? ["Free parameters", ...chosen.map(([name, value]) => `  ${name} = ${formatRational(value)}`)]
      : [],
  ]);
}
