// A view is an array of source code seen as a matrix, perhaps turned or rearranged. Each of its cells knows where the
// array has it, so that a wrong one can be named as the code names it. This file makes the plain view of an array,
// rearranges views, and turns one into a sheet for the audit.

import { toDouble } from "../../exact/double.js";
import { tabulate } from "../../exact/matrix.js";
import { isZero, ONE, type Rational, ZERO } from "../../exact/rational.js";
import type { Sheet } from "../coordinates.js";
import type { TypedNumber } from "../number.js";
import { uncertainties } from "../precision.js";
import { type FoundArray, type FoundEntry, type FoundNumber, isDoubt } from "../source/found.js";

export interface ViewCell {
  /** It is zero if the entry is in doubt or never set. */
  readonly number: TypedNumber;
  /** The same as a float, and how far rounding may have moved it. */
  readonly x: number;
  readonly error: number;
  /** The array, and the place in its list of entries. A zero that only fills a view has no array. */
  readonly array?: FoundArray;
  readonly position: number;
  /** The array holds the cell's number times this. */
  readonly unit: Rational;
}

/** Rows of equal length. */
export type View = readonly (readonly ViewCell[])[];

export const FILLER: ViewCell = { number: { value: ZERO }, x: 0, error: 0, position: 0, unit: ONE };

/** A flat list that is longer than this is not split into the lines that hold it. */
const LONGEST_SPLIT_LIST = 2000;
/** A line of a flat list counts as a row of a derivative if its sum is below this. */
const SMALL_ROW_SUM = 1e-3;
/** A few roundings to single precision change a number by at most its size over this. */
const SINGLE_PRECISION = 2 ** 22;

export const isNonzeroEntry = (entry: FoundEntry): entry is FoundNumber =>
  entry !== undefined && !isDoubt(entry) && !isZero(entry.value);

export const widthOfView = (view: View): number => view[0]?.length ?? 0;

export const viewOf = (height: number, width: number, at: (i: number, j: number) => ViewCell | undefined): View =>
  tabulate(height, (i) => tabulate(width, (j) => at(i, j) ?? FILLER));

export const transposedView = (view: View): View => viewOf(widthOfView(view), view.length, (i, j) => view[j][i]);

/** The view turned by half a circle. */
export const turnedView = (view: View): View => view.toReversed().map((row) => row.toReversed());

export function negatedCell(cell: ViewCell): ViewCell {
  if (cell === FILLER) return cell;
  return { ...cell, number: { ...cell.number, value: cell.number.value.neg() }, x: 0 - cell.x, unit: cell.unit.neg() };
}

export const negatedView = (view: View): View => view.map((row) => row.map(negatedCell));

/** The first and the last column in which a row is not zero; −1 for an empty row. */
export const firstColumn = (row: readonly ViewCell[]): number => row.findIndex(({ x }) => x !== 0);
export const lastColumn = (row: readonly ViewCell[]): number => row.findLastIndex(({ x }) => x !== 0);

/** The view without the empty rows and columns at its end. */
export function trimmedView(view: View): View {
  const ends = view.map(lastColumn);
  const width = ends.reduce((most, end) => Math.max(most, end + 1), 0);
  return view.slice(0, ends.findLastIndex((end) => end >= 0) + 1).map((row) => row.slice(0, width));
}

/** An entry at unit spacing. One that has passed through single precision is given the slack of that. */
function numberAt(array: FoundArray, entry: FoundNumber, slack: Rational, unit: Rational): TypedNumber {
  const { value, decimal, line } = entry;
  if (array.singleAt === undefined && unit.equals(1)) return { value, decimal, slack: entry.slack, line };
  const spoilt = array.singleAt === undefined ? ZERO : value.abs().div(SINGLE_PRECISION);
  return { value: value.div(unit), slack: slack.add(spoilt).div(unit.abs()), line };
}

/** The entries in the array's own order. The spacing is divided out, unless the user has said what it is. */
export function cellsOfArray(array: FoundArray, keepsSpacing = false): ViewCell[] {
  const unit = keepsSpacing ? ONE : (array.spacing?.factor ?? ONE);
  const slacks = uncertainties(array.entries.filter(isNonzeroEntry)).values();
  return array.entries.map((entry, position) => {
    if (!isNonzeroEntry(entry)) return { ...FILLER, array, position, unit };
    const slack = slacks.next().value as Rational;
    const number = numberAt(array, entry, slack, unit);
    return { number, x: toDouble(number.value), error: toDouble(number.slack ?? slack), array, position, unit };
  });
}

/** A flat list with one row of a derivative on each line, as those rows; undefined if it is not one. */
function rowsByLine(cells: readonly ViewCell[], { entries }: FoundArray): View | undefined {
  if (cells.length > LONGEST_SPLIT_LIST) return undefined;
  const lines = [...new Set(entries.map((entry) => entry?.line))];
  const rows = lines.map((line) => cells.filter(({ position }) => entries[position]?.line === line));
  const isRectangle = rows.length > 1 && rows.every((row) => row.length === rows[0].length) && rows[0].length > 2;
  const sumsToZero = (row: readonly ViewCell[]): boolean =>
    Math.abs(row.reduce((total, { x }) => total + x, 0)) < SMALL_ROW_SUM;
  return isRectangle && 2 * rows.filter(sumsToZero).length > rows.length ? rows : undefined;
}

export interface PlainView {
  readonly view: View;
  /** How it was read, in words that follow "read D from line 3". */
  readonly remarks: readonly string[];
}

/** An array of at most two dimensions as a matrix. A list is one row. */
export function plainView(array: FoundArray, keepsSpacing = false): PlainView {
  const cells = cellsOfArray(array, keepsSpacing);
  const width = array.shape.at(-1) ?? cells.length;
  const height = width === 0 ? 0 : cells.length / width;
  const byLine = Math.min(height, width) === 1 ? rowsByLine(cells, array) : undefined;
  const view = byLine ?? viewOf(height, width, (i, j) => cells[i * width + j]);

  // Code in C often leaves row 0 and column 0 empty, so as to count from 1.
  const startsAtZero = array.lower.every((index) => index === 0);
  const isLarge = Math.min(view.length, widthOfView(view)) > 2;
  // If the last row is empty too, these are more likely weights of 0 at both ends.
  const endsEmpty =
    view.length === widthOfView(view) && lastColumn(view.at(-1) ?? []) < 0 && view.at(-2)?.at(-2)?.x === 1;
  const skipsZero =
    !endsEmpty && startsAtZero && isLarge && view.every((row, i) => (i === 0 ? lastColumn(row) < 0 : row[0].x === 0));
  const countsFromOne = skipsZero || array.lower.every((index) => index === 1);
  return {
    view: skipsZero ? view.slice(1).map((row) => row.slice(1)) : view,
    remarks: [
      ...(byLine ? ["one row to a line"] : []),
      ...(array.spacing && !keepsSpacing ? ["at unit spacing"] : []),
      ...(countsFromOne ? ["whose indices count from 1, while the report counts from 0"] : []),
    ],
  };
}

export function sheetOfView(view: View, notes: readonly string[] = []): Sheet {
  const rows = view.map((cells) => {
    const row = new Map<number, TypedNumber>();
    for (const [j, { number }] of cells.entries()) if (!isZero(number.value)) row.set(j, number);
    return row;
  });
  return { rows, columns: widthOfView(view), notes };
}
