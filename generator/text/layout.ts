import { tabulate } from "../exact/matrix.js";

/** Rows of cells in right-aligned columns, indented. */
export function aligned(rows: readonly (readonly string[])[]): string[] {
  const columns = rows.reduce((most, row) => Math.max(most, row.length), 0);
  const widths = tabulate(columns, (j) => rows.reduce((most, row) => Math.max(most, row[j]?.length ?? 0), 0));
  return rows.map((row) => `  ${row.map((cell, j) => cell.padStart(widths[j])).join("  ")}`.trimEnd());
}

export const paragraphs = (parts: readonly (readonly string[])[]): string =>
  `${parts
    .filter((lines) => lines.length > 0)
    .map((lines) => lines.join("\n"))
    .join("\n\n")}\n`;

export const spacingText = (power: number): string => (power === 2 ? "h²" : "h");

/** A sentence on lines of at most 100 columns. A flag stays with its value. */
export const folded = (text: string): string[] =>
  (text.match(/\S.{0,99}(?<!--[a-z-]+)(?= |$)|\S+/g) ?? []).map((line) => line.trim());
