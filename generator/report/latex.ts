import { isSingle } from "../closure/closure.js";
import { coefficientAt, mirror, reach, type Stencil } from "../closure/stencil.js";
import type { Derivation } from "../derive/derive.js";
import { constantForm, type FormMatrix, formatForm, isZeroForm, type LinearForm } from "../exact/forms.js";
import { type Matrix, tabulate } from "../exact/matrix.js";
import { type Rational, sign } from "../exact/rational.js";
import type { VerifiedClosure } from "../verify/verified.js";
import { rangeLines, trimmedForms } from "./family.js";

const number = (x: Rational): string => `${sign(x) < 0 ? "-" : ""}${x.d === 1n ? x.n : `\\frac{${x.n}}{${x.d}}`}`;
const entry = (form: LinearForm): string => formatForm(form, (k) => `p_{${k + 1}}`, number, "");
const forms = (rows: Matrix): FormMatrix => rows.map((row) => row.map(constantForm));

/** About how many digits fit on a line of the page. */
const LINE = 106;
const numberWidth = ({ n, d }: Rational): number => 2 + 0.8 * `${n > d ? n : d}`.length;
const width = ({ constant, terms }: LinearForm): number =>
  terms.reduce((total, [, c]) => total + numberWidth(c) + 4, numberWidth(constant));

/** Entries that run on like text, so that no table is too long or too wide for the page. */
function entryList(letter: string, rows: FormMatrix, index: (i: number, j: number) => string): string[] {
  const items = rows.flatMap((row, i) =>
    row.flatMap((form, j) => (isZeroForm(form) ? [] : [`$${letter}_{${index(i, j)}} = ${entry(form)}$`])),
  );
  // TeX holds a whole paragraph in its memory.
  const lines = items.map((item, k) =>
    k === items.length - 1 ? `${item}.` : `${item},${k % 24 === 23 ? "\\par" : "\\quad"}`,
  );
  return ["{\\raggedright\\lineskip=6pt\\lineskiplimit=6pt", ...lines, "\\par}\\medskip"];
}

/** The first rows of an operator, and the stencil's first row below them if that fits. */
function operator(name: string, letter: string, given: FormMatrix, stencil?: Stencil): string[] {
  const r = given.length;
  const next = stencil ? forms([tabulate(r + reach(stencil) + 1, (j) => coefficientAt(stencil, j - r))]) : [];
  const rows = trimmedForms([...given, ...next]);
  const columns = Math.max(...rows.map((row) => row.length));
  const widths = tabulate(columns, (j) => 2 + Math.max(...rows.map((row) => (row[j] ? width(row[j]) : 0))));
  if (widths.reduce((a, b) => a + b) > LINE - 12) {
    return [
      `\\noindent The nonzero entries $${letter}_{i,j}$ of the first ${r} rows of $${name}$, counted from 0:\\par\\nobreak\\medskip`,
      ...entryList(letter, given, (i, j) => `${i},${j}`),
    ];
  }
  const dots = `${" & ".repeat(stencil ? r : columns)}\\ddots`;
  return [
    "\\[",
    "\\renewcommand{\\arraystretch}{1.4}",
    `${name} = \\left(\\begin{array}{*{${columns + 1}}{c}}`,
    ...rows.map((row) => `  ${row.map(entry).join(" & ")} \\\\`),
    `  ${dots}`,
    "\\end{array}\\right)",
    "\\]",
  ];
}

const inline = (items: readonly string[]): string => items.join(",\\allowbreak\\ ");
const sentence = (text: string): string[] => [
  `{\\raggedright\\lineskip=6pt\\lineskiplimit=6pt\\noindent ${text}\\par}\\medskip`,
];

function norm(rows: FormMatrix): string[] {
  const diagonal = rows.every((row, i) => row.every((form, j) => i === j || isZeroForm(form)));
  return diagonal
    ? sentence(`$H = \\mathrm{diag}(${inline([...rows.map((row, i) => entry(row[i])), "1", "1", "\\ldots"])})$.`)
    : operator("H", "h", rows);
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

/** With a family, that is printed in place of the closure. */
export function closureLatex(closure: VerifiedClosure | Derivation): string {
  const { interior, interiorOrder, boundaryOrder, second } = closure;
  const family = "family" in closure ? closure.family : undefined;
  const shown = family ?? {
    norm: forms(closure.norm),
    minus: forms(closure.minus),
    plus: forms(closure.plus),
    weighted: false,
  };
  const scale = shown.weighted ? "hH" : "h";
  const pair = isSingle(closure)
    ? operator(`${scale}D`, "d", shown.minus, interior)
    : [
        ...operator(`${scale}D_-`, "d^-", shown.minus, interior),
        ...operator(`${scale}D_+`, "d^+", shown.plus, mirror(interior)),
      ];
  return latexDocument([
    ...sentence(
      `Summation-by-parts closure of order ${interiorOrder} inside and ${boundaryOrder} at the boundary, for the stencil ${stencilText(interior)}.`,
    ),
    ...norm(shown.norm),
    ...pair,
    ...(family ? rangeLines(family).map(mathText) : []),
    ...(second
      ? [
          "",
          ...sentence(
            `The second derivative has the stencil ${stencilText(second.interior)}, and $hS_0 = (${inline(second.boundaryDerivative.map(number))})$.`,
          ),
          ...operator("h^2D_2", "d^{(2)}", forms(second.rows), second.interior),
        ]
      : []),
  ]);
}
