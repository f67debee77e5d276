import { constantForm, constantForms } from "../exact/forms.js";
import type { Matrix, Vector } from "../exact/matrix.js";
import { formatDecimal, formatRational, type Rational } from "../exact/rational.js";
import { decimalStyle, FRACTIONS, latexList, latexRows, latexSentence } from "./latex.js";
import { paged } from "./layout.js";

/** One row, or a table. `letter` names the entries of a table that is too wide to print as a matrix. */
export type Listed = { readonly title: string; readonly latex: string } & (
  | { readonly row: Vector }
  | { readonly rows: Matrix; readonly letter: string }
);

/** Some tables, after what is said of them in text and in LaTeX. */
export interface Listing {
  readonly lines: readonly string[];
  readonly latex: string;
  readonly tables: readonly Listed[];
}

export function tableLines(title: string, rows: Matrix, digits?: number): string[] {
  const number = (x: Rational): string => (digits === undefined ? formatRational(x) : formatDecimal(x, digits));
  return [title, ...paged(rows.map((row) => (row.length > 0 ? row.map(number) : ["0"])))];
}

export const listingParagraphs = ({ lines, tables }: Listing, digits?: number): string[][] => [
  [...lines],
  ...tables.map((table) => tableLines(table.title, "row" in table ? [table.row] : table.rows, digits)),
];

export function listingLatex({ latex, tables }: Listing, digits?: number): string[] {
  const style = digits === undefined ? FRACTIONS : decimalStyle(digits);
  return [
    ...latexSentence(latex),
    ...tables.flatMap((table) =>
      "row" in table
        ? latexSentence(`$${table.latex} = (${latexList(table.row.map((x) => style.entry(constantForm(x))))})$.`)
        : latexRows(style, table.latex, table.letter, constantForms(table.rows)),
    ),
  ];
}
