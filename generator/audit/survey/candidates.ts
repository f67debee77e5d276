// Sorts the arrays of a source file into candidates, which look like operators, and lists, which may be their weights
// or stencils. A copy or a part of another candidate is dropped, since that one's verdict covers it.

import type { FoundArray, SourceReading, SourceRun } from "../../input/source/found.js";
import { holdsNumbers, type RunArray } from "../../input/stored/names.js";
import {
  isNonzeroEntry,
  lastColumn,
  negatedView,
  plainView,
  transposedView,
  type View,
  type ViewCell,
  widthOfView,
} from "../../input/stored/view.js";
import { bestArrangement, type Recognised, trimmedRow } from "./layouts.js";
import { fingerprintOf } from "./screen.js";
import { isNamedAs } from "./spelling.js";

export interface TableCandidate extends RunArray, Recognised {
  /** How it was read, for its first note. */
  readonly remarks: readonly string[];
  /** The typed rows from which the code has made it, if it is neither those rows nor their right end. */
  readonly miscopies?: FoundArray;
}

/** An array with its plain view. */
export interface ViewedArray extends RunArray {
  readonly view: View;
  readonly remarks: readonly string[];
  /** Its numbers, if it is one number, a row, a column or a diagonal matrix. */
  readonly list?: readonly ViewCell[];
}

/** What the user says of all tables. */
export interface StatedStorage {
  readonly transposed?: boolean;
  readonly keepsSpacing: boolean;
}

function listIn(view: View): readonly ViewCell[] | undefined {
  if (view.length === 1) return view[0];
  if (widthOfView(view) === 1) return view.map(([cell]) => cell);
  const isDiagonal = view.every((row, i) => row.every(({ x }, j) => i === j || x === 0));
  return isDiagonal && view.length === widthOfView(view) ? view.map((row, i) => row[i]) : undefined;
}

export function viewedArray({ array, run }: RunArray, keepsSpacing: boolean): ViewedArray {
  const { view, remarks } = plainView(array, keepsSpacing);
  return { array, run, view, remarks, list: array.doubt ? undefined : listIn(view) };
}

/** Whether code in the first run sees the arrays of the second. */
export const seesRun = ({ runs }: SourceReading, run: SourceRun, other: SourceRun): boolean =>
  other === run || (other === runs[0] && run.routine !== other.routine);

/** The arrays from which one is computed, directly or through others. */
export function ancestorsOf(reading: SourceReading, { array, run }: RunArray): Set<FoundArray> {
  const visible = reading.runs.filter((other) => seesRun(reading, run, other)).flatMap(({ arrays }) => arrays);
  const found = new Set([array]);
  for (const { sources } of found) for (const other of visible) if (sources.includes(other.name)) found.add(other);
  found.delete(array);
  return found;
}

/** Of a table in doubt, the first rows of which something is known. */
function knownRows(view: View): View {
  const firstUnknown = view.findIndex((row) => lastColumn(row) < 0);
  return firstUnknown < 0 ? view : view.slice(0, firstUnknown);
}

/** The array in its likeliest layout; undefined if it looks like no operator. */
export function candidateOf(viewed: ViewedArray, { transposed }: StatedStorage): TableCandidate | undefined {
  const { array, run, remarks } = viewed;
  if (!holdsNumbers(array) || viewed.view.length === 0 || isNamedAs("functional", array.name)) return undefined;
  const upright = transposed ? transposedView(viewed.view) : viewed.view;
  const best = bestArrangement(array.doubt ? knownRows(upright) : upright, array.name, !transposed);
  return best && { ...best, array, run, remarks };
}

/**
 * Two or three numbers say too little to be called a closure. So one row alone counts only beside the weight or the
 * stencil of second order.
 */
export function isBorneOutByLists(
  { view, stencil, nature, array, run }: TableCandidate,
  arrays: readonly ViewedArray[],
): boolean {
  if (view.length > 1 || stencil) return true;
  const lists = arrays
    .filter((other) => other.run === run && other.array !== array && other.array.shape.length > 0)
    .map(({ list = [] }) => trimmedRow(list).map(({ x }) => x));
  const hasStencil = (stencilRow: readonly number[]): boolean =>
    lists.some((list) => list.join() === stencilRow.join());
  const hasEvenStencil = lists.some((list) => list.length === 3 && list[0] === list[2] && list[1] === -2 * list[0]);
  if (nature.sort === "second") return hasStencil([1 / 2]) || hasStencil([1, -2, 1]);
  return hasStencil([-1 / 2, 0, 1 / 2]) || (hasStencil([1 / 2]) && !hasEvenStencil);
}

/** Whether two arrays hold numbers that are typed in the same line. */
function shareLines(a: FoundArray, b: FoundArray): boolean {
  const lines = new Set(a.entries.filter(isNonzeroEntry).map(({ line }) => line));
  return b.entries.filter(isNonzeroEntry).some(({ line }) => lines.has(line));
}

/** Whether the larger array is computed from the smaller, and holds numbers from the lines in which that is typed. */
export function isPartOf(reading: SourceReading, part: FoundArray, whole: RunArray): boolean {
  if (whole.array.entries.length <= part.entries.length || !ancestorsOf(reading, whole).has(part)) return false;
  return shareLines(part, whole.array);
}

/** Whether code has made these boundary rows by copying, flipping or negating typed ones, as for the right end. */
function isRearrangementOf(made: TableCandidate, typed: TableCandidate): boolean {
  const sizesIn = ({ array }: TableCandidate): string =>
    array.entries
      .filter(isNonzeroEntry)
      .map(({ held, line }) => `${line} ${Math.abs(held)}`)
      .sort()
      .join();
  const isBlock = !made.nature.hasInterior && !typed.nature.hasInterior && !made.array.doubt && !typed.array.doubt;
  const isMadeOfIt = made.array.lastLine > typed.array.lastLine;
  return isBlock && isMadeOfIt && sizesIn(made) === sizesIn(typed);
}

/** Whether the rows of Q are divided by h and named like D, which the code may then take them for. */
const isScaledAsDerivative = ({ array, nature }: TableCandidate): boolean =>
  nature.isWeighted && array.spacing?.power === -1 && isNamedAs("derivative", array.name);

/** Whether the array is the typed one with the sign of the other end, whichever way its rows and columns are counted. */
function isOtherEndOf(made: TableCandidate, typed: TableCandidate): boolean {
  const { view } = plainView(typed.array, false);
  const isOdd = typed.nature.sort === "first" || typed.nature.sort === "higher";
  const signed = isOdd ? negatedView(view) : view;
  const flips = [signed, signed.map((row) => row.toReversed())].flatMap((rows) => [rows, rows.toReversed()]);
  return flips.map(fingerprintOf).includes(fingerprintOf(plainView(made.array, false).view));
}

/** Whether the rows are named as a right end of a first derivative, and yet have the sign of a left one. */
const keepsLeftSign = ({ array, nature, layout }: TableCandidate): boolean =>
  nature.sort === "first" && !nature.isWhole && !layout.includes("right end") && isNamedAs("right", array.name);

/**
 * The candidates of one run without those that repeat or are part of another. A left end is kept before a right one. Rows
 * that are made from typed ones, and are not their right end, are kept and marked.
 */
export function independentCandidates(reading: SourceReading, candidates: readonly TableCandidate[]): TableCandidate[] {
  const isRight = ({ layout, array }: TableCandidate): boolean =>
    layout.includes("right end") || isNamedAs("right", array.name);
  const inOrder = [...candidates.filter((candidate) => !isRight(candidate)), ...candidates.filter(isRight)];
  const fingerprints = inOrder.map(({ view }) => fingerprintOf(view));
  const originalOf = (candidate: TableCandidate, k: number): TableCandidate | undefined => {
    if (isScaledAsDerivative(candidate)) return undefined;
    // An odd derivative of higher order changes its sign too, but its rows do not show which sign is the left one.
    const isOdd = candidate.nature.sort === "higher" && isRight(candidate);
    const own = isOdd ? [fingerprints[k], fingerprintOf(negatedView(candidate.view))] : [fingerprints[k]];
    return inOrder.slice(0, k).find(({ array }, earlier) => {
      if (array.doubt || !own.includes(fingerprints[earlier])) return false;
      return isRight(candidate) || shareLines(array, candidate.array);
    });
  };
  const isPart = ({ array, view }: TableCandidate): boolean =>
    inOrder.some((whole) => !whole.array.doubt && whole.view.length > view.length && isPartOf(reading, array, whole));
  return inOrder.flatMap((candidate, k) => {
    if (isPart(candidate)) return [];
    const original = originalOf(candidate, k);
    if (original) {
      const lacksSign = candidate.lacksSign || (keepsLeftSign(candidate) && !keepsLeftSign(original));
      return lacksSign ? [{ ...candidate, lacksSign }] : [];
    }
    const typed = inOrder.filter((other) => isRearrangementOf(candidate, other));
    if (typed.length === 0) return [candidate];
    return typed.some((other) => isOtherEndOf(candidate, other)) ? [] : [{ ...candidate, miscopies: typed[0].array }];
  });
}
