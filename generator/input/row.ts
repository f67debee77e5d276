import { InputError } from "../errors.js";
import { tabulate } from "../exact/matrix.js";
import { ZERO } from "../exact/rational.js";
import { readLatex } from "./latex.js";
import { readNumber, splitList, type TypedNumber, withAsciiSigns } from "./number.js";
import { readListExpression } from "./source/list.js";

// Reads one row of numbers, such as a stencil, in whatever form it was copied from a paper or from code: a plain list,
// a row of LaTeX, or an expression like [1, -8, 0, 8, -1]/12. The form is told by its look, and its own reader is
// called.

/**
 * A bracket that is multiplied or divided, a product or an assignment, a call or a subscript, or a float of C like
 * 1.f.
 */
const LOOKS_LIKE_CODE = /[\])}]\s*[*/]|[*=]|[a-z][([]|\d\.?f\b/i;
/** These belong to one fraction, like \frac{1}{6} or (1)/(6), and are no sign of code. */
const PART_OF_FRACTION = /\\[dt]?frac|\)\s*\/\s*\(/g;

function readLatexRow(text: string): TypedNumber[] {
  const { rows, columns } = readLatex(text.includes("\\begin") ? text : `\\begin{matrix}${text}\\end{matrix}`);
  if (rows.length > 1) throw new InputError("has more than one row");
  return tabulate(columns, (j) => rows[0].get(j) ?? { value: ZERO });
}

/**
 * The reader of code knows a list by square or curly brackets. So (1, 2)/3 becomes [1, 2]/3, and a bare list gets
 * some.
 */
function withListBrackets(text: string): string {
  if (/[[{]/.test(text)) return text;
  const hasRoundList = /\(.*[, ].*\)/.test(text);
  return hasRoundList ? text.replace(/\(([^()]*[, ][^()]*)\)/, "[$1]") : `[${text}]`;
}

export function readRow(given: string): TypedNumber[] {
  const text = withAsciiSigns(given).trim();
  if (/&|\\begin/.test(text)) return readLatexRow(text);
  if (LOOKS_LIKE_CODE.test(text.replace(PART_OF_FRACTION, ""))) return readListExpression(withListBrackets(text));
  return splitList(text).map(readNumber);
}
