import {
  constantForms,
  type FormMatrix,
  formatForm,
  isZeroForm,
  type LinearForm,
  trimmedForms,
} from "../exact/forms.js";
import { tabulate } from "../exact/matrix.js";
import { formatDecimal, type Rational, sign } from "../exact/rational.js";
import { coefficientAt, reach, type Stencil } from "../operator/stencil.js";

export const latexNumber = (x: Rational): string =>
  `${sign(x) < 0 ? "-" : ""}${x.d === 1n ? x.n : `\\frac{${x.n}}{${x.d}}`}`;

/** How entries are written, and about how many digits wide that makes them. */
export interface LatexStyle {
  entry(form: LinearForm): string;
  width(form: LinearForm): number;
}

const numberWidth = ({ n, d }: Rational): number => 2 + 0.8 * `${n > d ? n : d}`.length;

export const FRACTIONS: LatexStyle = {
  entry: (form) => formatForm(form, (k) => `p_{${k + 1}}`, latexNumber, ""),
  width: ({ constant, terms }) => terms.reduce((total, [, c]) => total + numberWidth(c) + 4, numberWidth(constant)),
};

export const decimalStyle = (digits: number): LatexStyle => ({
  entry: ({ constant }) => formatDecimal(constant, digits),
  width: ({ constant }) => 1 + formatDecimal(constant, digits).length,
});

/** How many digits fit in a matrix, and how many rows on a page. */
const [LINE, PAGE] = [90, 26];

/** Entries that run on like text, so that no table is too long or too wide for the page. */
function entryList(
  { entry }: LatexStyle,
  letter: string,
  rows: FormMatrix,
  index: (i: number, j: number) => string,
): string[] {
  const items = rows.flatMap((row, i) =>
    row.flatMap((form, j) => (isZeroForm(form) ? [] : [`$${letter}_{${index(i, j)}} = ${entry(form)}$`])),
  );
  // TeX holds a whole paragraph in its memory.
  const lines = items.map((item, k) =>
    k === items.length - 1 ? `${item}.` : `${item},${k % 24 === 23 ? "\\par" : "\\quad"}`,
  );
  return ["{\\raggedright\\lineskip=6pt\\lineskiplimit=6pt", ...lines, "\\par}\\medskip"];
}

/** Runs of columns that each fit on a line. */
function columnGroups(widths: readonly number[]): number[][] {
  const groups: number[][] = [[]];
  for (const [j, width] of widths.entries()) {
    if (groups[groups.length - 1].reduce((total, k) => total + widths[k], width) > LINE) groups.push([]);
    groups[groups.length - 1].push(j);
  }
  return groups;
}

const display = (left: string, columns: number, lines: readonly string[]): string[] => [
  "\\[",
  "\\renewcommand{\\arraystretch}{1.6}",
  `${left}\\left(\\begin{array}{*{${columns}}{c}}`,
  ...lines.map((line, i) => `  ${line}${i < lines.length - 1 ? " \\\\" : ""}`),
  "\\end{array}\\right)",
  "\\]",
];

/** The first rows of an operator, and the stencil's first row below them if all fits on a line. */
export function latexRows(
  style: LatexStyle,
  name: string,
  letter: string,
  given: FormMatrix,
  stencil?: Stencil,
): string[] {
  const r = given.length;
  const next = stencil ? constantForms([tabulate(r + reach(stencil) + 1, (j) => coefficientAt(stencil, j - r))]) : [];
  const widthsOf = (rows: FormMatrix): number[] =>
    tabulate(
      Math.max(...rows.map((row) => row.length)),
      (j) => 2 + Math.max(...rows.map((row) => (row[j] ? style.width(row[j]) : 0))),
    );
  const whole = trimmedForms([...given, ...next]);
  const columns = widthsOf(whole).length;
  if (r < PAGE && columnGroups(widthsOf(whole)).length === 1)
    return display(`${name} = `, columns + 1, [
      ...whole.map((row) => row.map(style.entry).join(" & ")),
      `${" & ".repeat(stencil ? r : columns)}\\ddots`,
    ]);
  const rows = trimmedForms(given);
  const widths = widthsOf(rows);
  if (r > PAGE || widths.some((width) => width > LINE)) {
    return [
      `\\noindent The nonzero entries $${letter}_{i,j}$ of the first ${r} rows of $${name}$, counted from 0:\\par\\nobreak\\medskip`,
      ...entryList(style, letter, given, (i, j) => `${i},${j}`),
    ];
  }
  return columnGroups(widths).flatMap((group) => [
    `\\par\\noindent The first ${r} rows of $${name}$, ${group.length > 1 ? `columns ${group[0]} to ${group.at(-1)}` : `column ${group[0]}`}:`,
    ...display(
      "",
      group.length,
      rows.map((row) => group.map((j) => (row[j] ? style.entry(row[j]) : "0")).join(" & ")),
    ),
  ]);
}

export const latexList = (items: readonly string[]): string => items.join(",\\allowbreak\\ ");

export const latexSentence = (text: string): string[] => [
  `{\\raggedright\\lineskip=6pt\\lineskiplimit=6pt\\noindent ${text}\\par}\\medskip`,
];

/** A whole document that needs no package. */
export const latexDocument = (lines: readonly string[]): string =>
  [
    "\\documentclass{article}",
    "\\setlength{\\textwidth}{17cm}\\setlength{\\oddsidemargin}{-0.5cm}",
    "\\begin{document}",
    ...lines,
    "\\end{document}",
    "",
  ].join("\n");
