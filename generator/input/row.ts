import { InputError } from "../errors.js";
import { tabulate } from "../exact/matrix.js";
import { ZERO } from "../exact/rational.js";
import { readLatex } from "./latex.js";
import { plain, readNumber, splitList, type TypedNumber } from "./number.js";
import { readListExpression } from "./source/tables.js";

/** One row of numbers: a plain list, a row of LaTeX, or an expression like [1, -8, 0, 8, -1]/12. */
export function readRow(given: string): TypedNumber[] {
  const text = plain(given).trim();
  if (/&|\\begin/.test(text)) {
    const { rows, columns } = readLatex(text.includes("\\begin") ? text : `\\begin{matrix}${text}\\end{matrix}`);
    if (rows.length > 1) throw new InputError("has more than one row");
    return tabulate(columns, (j) => rows[0].get(j) ?? { value: ZERO });
  }
  const isPlain = !/[\])}]\s*[*/]|[*=]|[a-z][([]|\d\.?f\b/i.test(text.replace(/\\[dt]?frac|\)\s*\/\s*\(/g, ""));
  if (isPlain) return splitList(text).map(readNumber);
  // A bare list of C literals, or one that is divided as a whole, gets the brackets of a list.
  return readListExpression(
    /[[{]/.test(text)
      ? text
      : /\((.*[, ].*)\)/.test(text)
        ? text.replace(/\(([^()]*[, ][^()]*)\)/, "[$1]")
        : `[${text}]`,
  );
}
