// Sorts the arrays of a source file into candidates, which look like operators, and lists, which may be their weights
// or stencils. A copy or a part of another candidate is dropped, since that one's verdict covers it.

import type { FoundArray, SourceReading, SourceRun } from "../../input/source/found.js";
import { holdsNumbers, type RunArray } from "../../input/stored/names.js";
import {
  isNonzeroEntry,
  lastColumn,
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

/**
 * Whether code has made these boundary rows by flipping or negating typed ones, as for the right end. Only the code that
 * applies them could show whether that is rightly done.
 */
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

/** The candidates of one run without those that repeat or are part of another. A left end is kept before a right one. */
export function independentCandidates(reading: SourceReading, candidates: readonly TableCandidate[]): TableCandidate[] {
  const isRight = ({ layout, array }: TableCandidate): boolean =>
    layout.includes("right end") || isNamedAs("right", array.name);
  const inOrder = [...candidates.filter((candidate) => !isRight(candidate)), ...candidates.filter(isRight)];
  const fingerprints = inOrder.map(({ view }) => fingerprintOf(view));
  const isCopy = (candidate: TableCandidate, k: number): boolean =>
    !candidate.lacksSign &&
    !isScaledAsDerivative(candidate) &&
    inOrder.slice(0, k).some(({ array }, earlier) => {
      if (array.doubt || fingerprints[earlier] !== fingerprints[k]) return false;
      return isRight(candidate) || shareLines(array, candidate.array);
    });
  const isPart = ({ array, view }: TableCandidate): boolean =>
    inOrder.some((whole) => !whole.array.doubt && whole.view.length > view.length && isPartOf(reading, array, whole));
  const isRearranged = (candidate: TableCandidate): boolean =>
    inOrder.some((typed) => isRearrangementOf(candidate, typed));
  return inOrder.filter((candidate, k) => !isCopy(candidate, k) && !isPart(candidate) && !isRearranged(candidate));
}
