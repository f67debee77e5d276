import { formatRational } from "../exact/rational.js";
import type { Kernel, Row, Term } from "../kernel/ir.js";

// Rows as infix expressions, which read the same in every target.

/** The text of the value at an index. */
export type Read = (index: number) => string;

function tapSum({ taps }: Term, read: Read): string {
  const text = taps
    .map(({ index, negative }, k) => `${k === 0 ? "" : negative ? " - " : " + "}${read(index)}`)
    .join("");
  return taps.length > 1 ? `(${text})` : text;
}

/** The terms of an interior point, whose scaled coefficients are in c0, c1, …. */
export const scaledTerms = (row: Row, read: Read, prefix = "c"): string[] =>
  row.map((term, k) => `${prefix}${k} * ${tapSum(term, read)}`);

/** The terms of a boundary row with their signs in front, each beside its exact coefficient. */
export function literalTerms(
  row: Row,
  read: Read,
  number: (x: number) => string = String,
): { code: string; exact: string }[] {
  return row.map((term, k) => {
    const size = Math.abs(term.literal);
    const sign = term.literal < 0 ? (k === 0 ? "-" : "- ") : k === 0 ? "" : "+ ";
    return {
      code: `${sign}${size === 1 ? "" : `${number(size)} * `}${tapSum(term, read)}`,
      exact: formatRational(term.coefficient),
    };
  });
}

/** base + shift, written as by hand. */
export const shiftedBy = (base: string, shift: number): string =>
  shift === 0 ? base : `${base} ${shift < 0 ? "-" : "+"} ${Math.abs(shift)}`;

export const scaleText = (power: Kernel["power"]): string =>
  power === -1 ? "dx" : power === 1 ? "1 / dx" : "1 / (dx * dx)";
