import { isSingle } from "../closure/closure.js";
import { coefficientAt, mirror, reach, type Stencil } from "../closure/stencil.js";
import type { Derivation } from "../derive/derive.js";
import { constantForm, type FormMatrix, formatForm, isZeroForm, type LinearForm } from "../exact/forms.js";
import { type Matrix, tabulate } from "../exact/matrix.js";
import { formatDecimal, type Rational, sign } from "../exact/rational.js";
import type { VerifiedClosure } from "../verify/verified.js";
import { rangeLines, trimmedForms } from "./family.js";

const number = (x: Rational): string => `${sign(x) < 0 ? "-" : ""}${x.d === 1n ? x.n : `\\frac{${x.n}}{${x.d}}`}`;
const forms = (rows: Matrix): FormMatrix => rows.map((row) => row.map(constantForm));

/** How entries are written, and about how many digits wide that makes them. */
interface Style {
  entry(form: LinearForm): string;
  width(form: LinearForm): number;
}

const numberWidth = ({ n, d }: Rational): number => 2 + 0.8 * `${n > d ? n : d}`.length;
const FRACTIONS: Style = {
  entry: (form) => formatForm(form, (k) => `p_{${k + 1}}`, number, ""),
  width: ({ constant, terms }) => terms.reduce((total, [, c]) => total + numberWidth(c) + 4, numberWidth(constant)),
};
const decimals = (digits: number): Style => ({
  entry: ({ constant }) => formatDecimal(constant, digits),
  width: ({ constant }) => 1 + formatDecimal(constant, digits).length,
});

/** How many digits fit in a matrix, and how many rows on a page. */
const [LINE, PAGE] = [90, 26];

/** Entries that run on like text, so that no table is too long or too wide for the page. */
function entryList(
  { entry }: Style,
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
function operator(style: Style, name: string, letter: string, given: FormMatrix, stencil?: Stencil): string[] {
  const r = given.length;
  const next = stencil ? forms([tabulate(r + reach(stencil) + 1, (j) => coefficientAt(stencil, j - r))]) : [];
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

const inline = (items: readonly string[]): string => items.join(",\\allowbreak\\ ");
const sentence = (text: string): string[] => [
  `{\\raggedright\\lineskip=6pt\\lineskiplimit=6pt\\noindent ${text}\\par}\\medskip`,
];

function norm(style: Style, rows: FormMatrix): string[] {
  const diagonal = rows.every((row, i) => row.every((form, j) => i === j || isZeroForm(form)));
  return diagonal
    ? sentence(`$H = \\mathrm{diag}(${inline([...rows.map((row, i) => style.entry(row[i])), "1", "1", "\\ldots"])})$.`)
    : operator(style, "H", "h", rows);
}

const stencilText = ({ offset, coefficients }: Stencil): string =>
  `$(${inline(coefficients.map(number))})$ from offset $${offset}$`;

const mathText = (line: string): string =>
  line
    .replace(/^H/, "$H$")
    .replace(
      /for (every )?(.*)\.$/,
      (_, every = "", formula: string) =>
        `for ${every}$${formula.replace("p1", "p_1").replaceAll("≥", "\\ge").replaceAll("≤", "\\le").replaceAll("…", "\\ldots")}$.`,
    );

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

/** With a family, that is printed in place of the closure. `proved` counts the equations of a proof. */
export function closureLatex(closure: VerifiedClosure | Derivation, digits?: number, proved?: number): string {
  const style = digits === undefined ? FRACTIONS : decimals(digits);
  const { interior, interiorOrder, boundaryOrder, second } = closure;
  const family = "family" in closure ? closure.family : undefined;
  const shown = family ?? {
    norm: forms(closure.norm),
    minus: forms(closure.minus),
    plus: forms(closure.plus),
    weighted: false,
  };
  const chosen = "freeParameters" in closure ? Object.values(closure.freeParameters) : [];
  const scale = shown.weighted ? "hH" : "h";
  const pair = isSingle(closure)
    ? operator(style, `${scale}D`, "d", shown.minus, interior)
    : [
        ...operator(style, `${scale}D_-`, "d^-", shown.minus, interior),
        ...operator(style, `${scale}D_+`, "d^+", shown.plus, mirror(interior)),
      ];
  return latexDocument([
    ...sentence(
      `Summation-by-parts closure of order ${interiorOrder} inside and ${boundaryOrder} at the boundary, for the stencil ${stencilText(interior)}.`,
    ),
    ...norm(style, shown.norm),
    ...pair,
    ...(family ? rangeLines(family).map(mathText) : []),
    ...(family && chosen.length > 0 && chosen.length <= 20
      ? [
          "",
          ...sentence(
            `The chosen member has $${inline(chosen.map((value, k) => `p_{${k + 1}} = ${number(value)}`))}$.`,
          ),
        ]
      : []),
    ...(proved === undefined
      ? []
      : [
          "",
          ...sentence(
            `All ${proved} structure and accuracy equations expand to zero. They follow the end of the source of this document.`,
          ),
        ]),
    ...(second
      ? [
          "",
          ...sentence(
            `The second derivative has the stencil ${stencilText(second.interior)}, and $hS_0 = (${inline(second.boundaryDerivative.map(number))})$.`,
          ),
          ...operator(style, "h^2D_2", "d^{(2)}", forms(second.rows), second.interior),
        ]
      : []),
  ]);
}
