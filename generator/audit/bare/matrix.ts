import { InputError } from "../../errors.js";
import { tabulate } from "../../exact/matrix.js";
import { absoluteValue, isZero, ONE, type Rational, ZERO } from "../../exact/rational.js";
import type { Sheet } from "../../input/coordinates.js";
import { uncertainties } from "../../input/precision.js";
import { LIMITS } from "../../limits.js";
import type { Stencil } from "../../operator/stencil.js";
import { agree, type Entry, exactEntry } from "../entry.js";
import type { Rows } from "../table.js";

// A bare matrix is a derivative that comes as numbers alone, with no word of its stencil or of how many boundary rows
// it has. This file turns a sheet, which is a matrix as a file has it, into rows of entries at unit spacing, and views
// them from either end. Reversing the grid turns one operator of a pair into the other: D₊[i][j] = −D₋[n−1−i][n−1−j].

/** The nonzero entries of a row, by column. */
export type BareRow = ReadonlyMap<number, Entry>;

export interface BareMatrix {
  /** What its entries are called, such as "minus" for D₋. */
  readonly side: Entry["table"];
  readonly rows: readonly BareRow[];
  readonly columns: number;
  /** Whether it has both ends of the grid, and not just the first rows. */
  readonly whole: boolean;
  /** The file has each value times this. */
  readonly unit: Rational;
}

/** A row as a stencil: its entries by their shift j − i from the diagonal. */
export type Pattern = ReadonlyMap<number, Entry>;

/**
 * Turns a sheet's numbers into entries, divided by `unit` and labelled with the key `table`. A number that is at most
 * half its own slack counts as zero, and is left out.
 */
export function entryRows(sheet: Sheet, table: Entry["table"], unit: Rational): BareRow[] {
  // The precision of a number depends on all the others, so the slacks come in one list, in reading order.
  const slacks = uncertainties(sheet.rows.flatMap((row) => [...row.values()]));
  let position = 0;
  return sheet.rows.map((cells, row) => {
    const entries = new Map<number, Entry>();
    for (const [column, typed] of cells) {
      const value = unit === ONE ? typed.value : typed.value.div(unit);
      const slack = slacks[position].div(unit.abs());
      position++;
      if (isZero(slack) ? !isZero(value) : absoluteValue(value).gt(slack.div(2)))
        entries.set(column, { table, row, column, value, slack, unit, line: typed.line });
    }
    return entries;
  });
}

/** Row i as a pattern. */
export const patternAt = (rows: readonly BareRow[], i: number): Pattern =>
  new Map([...rows[i]].map(([j, entry]) => [j - i, entry]));

/** The nonzero coefficients of an exact stencil. */
export function patternOfStencil({ offset, coefficients }: Stencil): Pattern {
  const pattern = new Map<number, Entry>();
  for (const [k, value] of coefficients.entries())
    if (!isZero(value)) pattern.set(offset + k, exactEntry("interior", 0, k, value));
  return pattern;
}

/** The largest distance of a pattern's entries from the diagonal. */
export const patternReach = (pattern: Pattern): number => Math.max(0, ...[...pattern.keys()].map(Math.abs));

/** Whether two patterns agree at every shift, to the precision of their entries. */
export const samePattern = (a: Pattern, b: Pattern): boolean =>
  [...a.keys(), ...b.keys()].every((shift) => agree(a.get(shift), b.get(shift)));

/** Negates an entry. Its unit changes sign too, so that a report still shows the number that the file has. */
export const negatedEntry = (entry: Entry): Entry => ({ ...entry, value: entry.value.neg(), unit: entry.unit.neg() });

/**
 * The stencil on the reversed grid, with −c₋ₖ in place of cₖ. Subtracting from 0 keeps the shift 0 from becoming −0.
 */
export const mirrorOf = (pattern: Pattern): Pattern =>
  new Map([...pattern].map(([shift, entry]) => [0 - shift, negatedEntry(entry)]));

/**
 * Refuses three successive rows that agree column for column. Each interior row should start one column further right,
 * so their leading zeros were probably lost.
 */
function checkRowsAdvance(rows: readonly BareRow[]): void {
  const third = rows.findIndex(
    (row, i) => i > 1 && row.size > 1 && samePattern(row, rows[i - 1]) && samePattern(row, rows[i - 2]),
  );
  if (third >= 0)
    throw new InputError(
      `rows ${third - 2} to ${third} are the same, column for column; if leading zeros were lost, write them out`,
    );
}

/** Reads a sheet as a square operator, and decides whether it has both ends of the grid. */
export function bareMatrixOf(sheet: Sheet, side: Entry["table"], unit: Rational): BareMatrix {
  const rows = entryRows(sheet, side, unit);
  checkRowsAdvance(rows);
  const last = rows.length - 1;
  // `continues` means that the sheet is known to be only the start of a larger matrix.
  const isSquare = !sheet.continues && rows.length === sheet.columns && last > 0;
  // If the last two rows are one stencil, they are interior rows, and the right end is missing.
  const whole = isSquare && !samePattern(patternAt(rows, last), patternAt(rows, last - 1));
  return { side, rows, columns: sheet.columns, unit, whole };
}

/**
 * The first `count` rows from the left end, or from the right if `right` is set, with their zeros written out to at
 * least `width` columns. Rows of the right end are reversed and negated, which makes them left rows of the other
 * operator of the pair.
 */
export function endRows(
  { side, rows, columns, unit }: BareMatrix,
  count: number,
  right: boolean,
  width = 0,
): Entry[][] {
  const fromEnd = (k: number): number => (right ? rows.length - 1 - k : k);
  const columnFromEnd = (k: number): number => (right ? columns - 1 - k : k);
  return tabulate(count, (i) => {
    const row = rows[fromEnd(i)];
    const length = [...row.keys()].reduce((most, j) => Math.max(most, columnFromEnd(j) + 1), width);
    if (length > 2 * LIMITS.r)
      throw new InputError(`row ${fromEnd(i)} reaches past the limit of ${2 * LIMITS.r} columns from its end`);
    return tabulate(length, (j) => {
      const entry = row.get(columnFromEnd(j)) ?? { ...exactEntry(side, fromEnd(i), columnFromEnd(j), ZERO), unit };
      return right ? negatedEntry(entry) : entry;
    });
  });
}

/** The entries that stand at the same place in two copies of some rows. There are none unless both are given. */
export function matchingEntries([left = [], right = []]: readonly Rows[]): [Entry, Entry][] {
  const pairs: [Entry, Entry][] = [];
  for (let i = 0; i < Math.min(left.length, right.length); i++) {
    for (let j = 0; j < Math.max(left[i].length, right[i].length); j++) {
      const zero = exactEntry((left[i][j] ?? right[i][j]).table, i, j, ZERO);
      pairs.push([left[i][j] ?? zero, right[i][j] ?? zero]);
    }
  }
  return pairs;
}

/** How many columns row i goes on past its diagonal. */
export const rowOverhang = (rows: readonly BareRow[], i: number): number => Math.max(i, ...rows[i].keys()) - i;

/**
 * Whether the rows above the last of r boundary rows go on as far as it does. Beyond the corner H·D is the stencil, so
 * only the inverse of a block norm spreads those entries upward.
 */
export function endsLikeBlock(rows: readonly BareRow[], r: number): boolean {
  if (r < 3 || r > rows.length) return false;
  const s = rowOverhang(rows, r - 1);
  return s > 0 && rowOverhang(rows, r - 2) === s + 1 && rowOverhang(rows, r - 3) === s + 2;
}

/** The most rows that can belong to the closure at one end. */
export const rowsAtAnEnd = ({ rows, whole }: BareMatrix): number =>
  Math.min(LIMITS.r, whole ? Math.floor(rows.length / 2) : rows.length);

/** The number r of boundary rows: from either end, up to the innermost row that is not the stencil. */
export function boundaryRowCount({ rows, whole }: BareMatrix, pattern: Pattern): number {
  const depths = rows.map((_, i) => {
    if (samePattern(patternAt(rows, i), pattern)) return 0;
    return 1 + (whole ? Math.min(i, rows.length - 1 - i) : i);
  });
  const r = depths.reduce((a, b) => Math.max(a, b));
  if (r > LIMITS.r)
    throw new InputError(`row ${depths.indexOf(r)} is not the stencil, and lies past the limit of ${LIMITS.r} on r`);
  return r;
}
