import { tabulate } from "../exact/matrix.js";

function widthsIn(rows: readonly (readonly string[])[]): number[] {
  const columns = rows.reduce((most, row) => Math.max(most, row.length), 0);
  return tabulate(columns, (j) => rows.reduce((most, row) => Math.max(most, row[j]?.length ?? 0), 0));
}

/** Rows of cells in right-aligned columns, indented. */
export function aligned(rows: readonly (readonly string[])[]): string[] {
  const widths = widthsIn(rows);
  return rows.map((row) => `  ${row.map((cell, j) => cell.padStart(widths[j])).join("  ")}`.trimEnd());
}

const COLUMNS = 100;

/** A table in pages of as many columns as fit, each under the numbers of its columns. */
export function paged(rows: readonly (readonly string[])[]): string[] {
  const whole = aligned(rows);
  if (whole.every((line) => line.length <= COLUMNS)) return whole;
  const widths = widthsIn(rows);
  const lines: string[] = [];
  for (let from = 0, to = 0; from < widths.length; from = to) {
    for (let used = 0; to < widths.length && (to === from || used + 2 + widths[to] <= COLUMNS); to++)
      used += 2 + widths[to];
    const page = rows.map((row) => tabulate(to - from, (j) => row[from + j] ?? "0"));
    lines.push(
      ` column${to - from > 1 ? `s ${from} to ${to - 1}` : ` ${from}`}`,
      ...(widths[from] + 2 > COLUMNS ? page.map(([cell]) => `  ${cell}`) : aligned(page)),
    );
  }
  return lines;
}

/** A line that is too long goes on below, indented. A number that is too long is cut, with a \ at each cut. */
function wrapped(line: string): string[] {
  const indent = " ".repeat(/^\S[\w ]{11} (?<= {2})(?=\S)/.test(line) ? 13 : line.startsWith(" ") ? 4 : 0);
  const lines: string[] = [];
  let rest = line;
  while (rest.length > COLUMNS) {
    const space = rest.lastIndexOf(" ", COLUMNS);
    const isBreak = space > indent.length && rest.slice(0, space).trim() !== "";
    lines.push(isBreak ? rest.slice(0, space).trimEnd() : `${rest.slice(0, COLUMNS - 1)}\\`);
    rest = indent + rest.slice(isBreak ? space + 1 : COLUMNS - 1);
  }
  return [...lines, rest];
}

/** Groups of lines with an empty line between them, within 100 columns if they are `narrow`. */
export const paragraphs = (parts: readonly (readonly string[])[], narrow = false): string =>
  `${parts
    .filter((lines) => lines.length > 0)
    .map((lines) => (narrow ? lines.flatMap(wrapped) : lines).join("\n"))
    .join("\n\n")}\n`;

export const spacingText = (power: number): string => (power === 2 ? "h²" : "h");

/** A sentence on lines of at most 100 columns. A flag stays with its value. */
export const folded = (text: string): string[] =>
  (text.match(/\S.{0,99}(?<!--[a-z-]+)(?= |$)|\S+/g) ?? []).map((line) => line.trim());
