import { formatRational } from "../exact/rational.js";
import { hasSecondInput, type Kernel, type Row, type Term } from "../kernel/ir.js";

// Rows as infix expressions, which read the same in every target.

/** The text of the value at an index. */
export type Read = (index: number, second?: boolean) => string;

function tapSum({ taps }: Term, read: Read): string {
  const text = taps
    .map(({ index, negative, second }, k) => `${k === 0 ? "" : negative ? " - " : " + "}${read(index, second)}`)
    .join("");
  return taps.length > 1 ? `(${text})` : text;
}

/** The terms of an interior point, whose scaled coefficients are in c0, c1, …. */
export const scaledTerms = (row: Row, read: Read, prefix = "c"): string[] =>
  row.map((term, k) => `${prefix}${k} * ${tapSum(term, read)}`);

/** The terms of a boundary row with their signs in front, each beside its exact coefficient. */
function literalTerms(row: Row, read: Read, number: (x: number) => string = String): { code: string; exact: string }[] {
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

export const scaleText = (power: Kernel["power"], factor = "1"): string =>
  power === -1 ? (factor === "1" ? "dx" : `${factor} * dx`) : `${factor} / ${power === 1 ? "dx" : "(dx * dx)"}`;

/** base + count·step. */
export const steppedBy = (base: string, count: number, step: string): string =>
  count === 0
    ? base
    : `${base} ${count < 0 ? "-" : "+"} ${Math.abs(count) === 1 ? "" : `${Math.abs(count)} * `}${step}`;

/** A literal that no language takes for an integer. */
export const decimal = (x: number): string => (/[.e]/.test(`${x}`) ? `${x}` : `${x}.0`);

export const indented = (lines: readonly string[], by = "  "): string[] => lines.map((line) => line && by + line);
export const block = (head: string, body: readonly string[]): string[] => [`${head} {`, ...indented(body), "}"];

/** `before(row)after`, one term to a line beside its exact coefficient, unless the literals are exact. */
export function literalSum(
  before: string,
  row: Row,
  read: Read,
  after: string,
  { number = String, comment = "//", continued = "", indent = "  " }: Dialect = {},
): string[] {
  const terms = literalTerms(row, read, number);
  const line = `${before}(${terms.map(({ code }) => code).join(" ") || number(0)})${after}`;
  if (
    terms.length === 0 ||
    (line.length <= 100 && row.every(({ coefficient }) => coefficient.d === 1n && coefficient.n < 1000n))
  )
    return [line];
  return [
    `${before}(${continued}`,
    ...terms.map(({ code, exact }) => `${indent}${code}${continued} ${comment} ${exact}`),
    `)${after}`,
  ];
}

/** How a language writes a long sum. */
export interface Dialect {
  readonly number?: (x: number) => string;
  readonly comment?: string;
  /** What ends a line that goes on. */
  readonly continued?: string;
  readonly indent?: string;
}

export const snakeCase = (name: string): string => name.replace(/[A-Z]/g, (letter) => `_${letter.toLowerCase()}`);

export const inputName = (second?: boolean): string => (second ? "v" : "u");
export const inputsOf = (kernel: Kernel): string[] => (hasSecondInput(kernel) ? ["u", "v"] : ["u"]);

/** What C and Fortran call a kernel inside their files. */
export const privateName = ({ name }: Kernel): string => `sbp_${snakeCase(name)}`;

/** The local that holds a value which boundary rows read. */
export const localName: Read = (index, second) => `${inputName(second)}${index < 0 ? `m${-index}` : index}`;

/** Tells which names the lines use, other than as members. */
export function mentionedIn(lines: readonly string[]): (name: string) => boolean {
  const words = new Set(lines.flatMap((line) => line.replace(/\.[a-z]\w*/g, "").match(/\w+/g) ?? []));
  return (name) => words.has(name);
}

/** Nine digits name a single-precision number. */
export const singleDecimal = (x: number): string => decimal(Number(Math.fround(x).toPrecision(9)));
