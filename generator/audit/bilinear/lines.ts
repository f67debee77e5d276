// Reads D₂(b) from lines "i j k value", each of which gives the factor of bₖ·uⱼ in row i. A driver prints them so. In the
// place of k it prints "none" for a term that no bₖ multiplies, which is a fault of the routine.

import { InputError, within } from "../../errors.js";
import { readNumber, type TypedNumber } from "../../input/number.js";
import type { BilinearArray } from "./array.js";

/** The largest index, which is far above what the boundary rows of any order need. */
const LARGEST_INDEX = 200;
/** The smallest D₂(b), of order 2, has this many terms in its first two rows. */
const FEWEST_LINES = 10;
/** If this share of the lines are terms, the others are taken for mistakes. */
const LEAST_SHARE = 0.75;
const COMMENT = /^\s*(#|%|\/\/|!|$)/;
const TERM = /^\s*(\d+)[\s,;]+(\d+)[\s,;]+(\d+|none)[\s,;]+([^\s,;]+)[\s,;]*$/;

interface TermLine {
  readonly line: number;
  /** Without k if no coefficient multiplies the term. */
  readonly indices: readonly number[];
  readonly text: string;
}

/** The terms, or undefined if the text is not such a list. It may have a line of titles. */
function termLines(text: string): TermLine[] | undefined {
  const lines = text
    .split("\n")
    .map((content, n) => ({ line: n + 1, content }))
    .filter(({ content }) => !COMMENT.test(content))
    .filter(({ content }, n) => n > 0 || /\d/.test(content))
    .map(({ line, content }) => ({ line, match: TERM.exec(content) }));
  const terms = lines.flatMap(({ line, match }) =>
    match ? [{ line, indices: match.slice(1, match[3] === "none" ? 3 : 4).map(Number), text: match[4] }] : [],
  );
  if (terms.length < Math.max(FEWEST_LINES, LEAST_SHARE * lines.length)) return undefined;
  const odd = lines.find(({ match }) => !match);
  if (odd) throw new InputError(`line ${odd.line}: needs three indices and a number, as the other lines have`);
  return terms;
}

/** The array that a text lists, or undefined if it is no list of terms. The indices count from 1, unless one is 0. */
export function readTermLines(text: string): BilinearArray | undefined {
  const terms = termLines(text);
  if (!terms) return undefined;
  const tooLarge = terms.find(({ indices }) => Math.max(...indices) > LARGEST_INDEX);
  if (tooLarge)
    throw new InputError(
      `line ${tooLarge.line}: an index of D₂(b) is past the limit of ${LARGEST_INDEX}; take fewer points`,
    );
  const base = terms.some(({ indices }) => indices.includes(0)) ? 0 : 1;
  const shape = [0, 1, 2].map((axis) =>
    terms.reduce((most, { indices }) => Math.max(most, (indices[axis] ?? base) + 1 - base), 0),
  );
  const entries = new Array<TypedNumber | undefined>(shape[0] * shape[1] * shape[2]);
  const rowsWithoutCoefficient = new Set<number>();
  for (const { line, indices, text: written } of terms) {
    const number = within(`line ${line}`, () => readNumber(written));
    const [i, j, k] = indices.map((index) => index - base);
    if (k === undefined) {
      rowsWithoutCoefficient.add(i);
      continue;
    }
    const position = (i * shape[1] + j) * shape[2] + k;
    if (entries[position]) throw new InputError(`line ${line}: the entry (${indices.join(", ")}) is given twice`);
    entries[position] = { ...number, line };
  }
  return { shape, lower: [base, base, base], entries, rowsWithoutCoefficient: [...rowsWithoutCoefficient] };
}
