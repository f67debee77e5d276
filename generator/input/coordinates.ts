import { InputError, within } from "../errors.js";
import { briefly } from "../exact/double.js";
import { tabulate } from "../exact/matrix.js";
import { isZero, type Rational } from "../exact/rational.js";
import { LIMITS } from "../limits.js";
import { readNumber, type TypedNumber } from "./number.js";
import { uncertainties } from "./precision.js";

// A sheet is what every reader of a matrix gives: the nonzero entries by their coordinates, row and column, each with
// the precision that it was written with. This file defines it, builds one from a list of entries, and scales one.

/** A matrix as a file has it: by rows, without its zeros, and counted from 0. */
export interface Sheet {
  readonly rows: readonly ReadonlyMap<number, TypedNumber>[];
  readonly columns: number;
  /** Whether it is only the first rows of a larger matrix, as when a line of "…" follows them in the file. */
  readonly continues?: boolean;
  /** A fault that its numbers do not show, such as constants of single precision in source code. */
  readonly fault?: string;
  /** What was assumed in reading it. */
  readonly notes: readonly string[];
}

/** An entry with its indices as the file counts them. */
export interface ListedEntry {
  readonly i: number;
  readonly j: number;
  readonly text: string;
  /** Where the file has it, for an error. */
  readonly place: string;
}

/** The indices count from 1, unless one of them is 0. The largest ones give the size. */
export function sheetFromEntries(entries: readonly ListedEntry[], notes: readonly string[]): Sheet {
  const base = entries.some(({ i, j }) => i === 0 || j === 0) ? 0 : 1;
  const height = entries.reduce((most, { i }) => Math.max(most, i + 1 - base), 0);
  const columns = entries.reduce((most, { j }) => Math.max(most, j + 1 - base), 0);
  if (Math.max(height, columns) > LIMITS.matrixRows)
    throw new InputError(`an index is past the limit of ${LIMITS.matrixRows}`);
  const rows = tabulate(height, () => new Map<number, TypedNumber>());
  const seen = new Set<string>();
  for (const { i, j, text, place } of entries) {
    if (seen.has(`${i} ${j}`)) throw new InputError(`${place}: the entry (${i}, ${j}) is given twice`);
    seen.add(`${i} ${j}`);
    const typed = within(place, () => readNumber(text));
    if (!isZero(typed.value)) rows[i - base].set(j - base, typed);
  }
  const baseNotes = base === 1 ? ["its entries count from 1, and places in the report from 0"] : [];
  return { rows, columns, notes: [...notes, ...baseNotes] };
}

/** The sheet times a factor that the file gives for all entries. Each slack is scaled with its entry. */
export function timesFactor(sheet: Sheet, factor: Rational): Sheet {
  // The slacks are judged from all entries together, since 0.5 beside 0.166667 has only lost its trailing zeros and is
  // good to six places. They come back in one list, in reading order.
  const slacks = uncertainties(sheet.rows.flatMap((row) => [...row.values()]));
  let position = 0;
  const rows = sheet.rows.map((row) => {
    const scaled = new Map<number, TypedNumber>();
    for (const [j, { value }] of row) {
      scaled.set(j, { value: value.mul(factor), slack: slacks[position].mul(factor.abs()) });
      position++;
    }
    return scaled;
  });
  return { ...sheet, rows, notes: [...sheet.notes, `its common factor ${briefly(factor)} is applied`] };
}
