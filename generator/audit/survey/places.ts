// Names a wrong entry as the code names it. The audit knows only rows and columns from 0, in a table that may have been
// turned. This file goes back to the array that holds the entry, and from there to the array in which it is typed.

import { toDouble } from "../../exact/double.js";
import { formatDecimal, formatRational, type Rational } from "../../exact/rational.js";
import { numberIn } from "../../input/number.js";
import type { SourceDialect } from "../../input/source/dialects.js";
import type { FoundArray } from "../../input/source/found.js";
import { isNonzeroEntry, type ViewCell } from "../../input/stored/view.js";
import type { Suspect } from "../diagnose.js";
import type { PlacedSuspect, TypedPlace } from "../verdict.js";

/** A suspect of the audit, with the cell of which it speaks. */
export interface SuspectCell {
  readonly suspect: Suspect;
  readonly cell?: ViewCell;
}

interface ArrayEntry {
  readonly array: FoundArray;
  readonly position: number;
}

/** The indices of an entry, counted from 0. */
function offsetsOf({ array: { shape }, position }: ArrayEntry): number[] {
  const strideAt = (axis: number): number => shape.slice(axis + 1).reduce((a, b) => a * b, 1);
  return shape.map((size, axis) => Math.floor(position / strideAt(axis)) % size);
}

/** The code's own indices. A row or a column of MATLAB has only one. */
function indexOf(entry: ArrayEntry, { language }: SourceDialect): number[] {
  const { shape, lower } = entry.array;
  const index = offsetsOf(entry).map((offset, axis) => offset + lower[axis]);
  return language === "matlab" && shape.length === 2 && shape.includes(1) ? [entry.position + 1] : index;
}

function subscriptText(index: readonly number[], { language }: SourceDialect): string {
  if (index.length === 0) return "";
  if (language === "matlab" || language === "fortran") return `(${index.join(",")})`;
  return language === "julia" ? `[${index.join(",")}]` : index.map((k) => `[${k}]`).join("");
}

/** Whether a block that is put into a corner of the matrix, perhaps turned or transposed, can land on this entry. */
function landsOn(part: ArrayEntry, whole: ArrayEntry): boolean {
  const fromEnd = offsetsOf(whole).map((offset, axis) => whole.array.shape[axis] - 1 - offset);
  const own = offsetsOf(part).join();
  return [offsetsOf(whole), fromEnd, fromEnd.toReversed()].some((offsets) => offsets.join() === own);
}

/** The entry of a smaller array that has the same line and size as this one, if just one has; and else this one. */
function typedEntry(entry: ArrayEntry, arrays: readonly FoundArray[]): ArrayEntry {
  const own = entry.array.entries[entry.position];
  if (!isNonzeroEntry(own) || own.line === undefined) return entry;
  const { line, value } = own;
  const smaller = arrays
    .filter((array) => array.line <= line && line <= array.lastLine && array.line < entry.array.lastLine + 1)
    .filter((array) => array !== entry.array && array.entries.length <= entry.array.entries.length)
    .toSorted((a, b) => a.entries.length - b.entries.length);
  for (const array of smaller) {
    const matches = [...array.entries.entries()]
      .filter(([, other]) => isNonzeroEntry(other) && other.line === line && other.value.abs().equals(value.abs()))
      .map(([position]) => ({ array, position }));
    const match = matches.length === 1 ? matches[0] : matches.find((other) => landsOn(other, entry));
    if (match) return match;
  }
  return entry;
}

/** A number in the manner of this text: as a fraction, or with about as many decimal places. */
function textLike(text: string, value: Rational): string {
  const places = /\.(\d+)/.exec(text)?.[1].length;
  return places === undefined ? formatRational(value) : formatDecimal(value, places);
}

const valueIn = (text: string): Rational => numberIn(text)?.value as Rational;

/** The typed number and the right one. Their difference is the audit's, in the units of the array that is named. */
function numbersAt(suspect: Suspect, cell: ViewCell, typed: ArrayEntry): Pick<TypedPlace, "found" | "expected"> {
  const entry = typed.array.entries[typed.position];
  const change = valueIn(suspect.expected).sub(valueIn(suspect.found));
  if (!isNonzeroEntry(entry)) return { found: "0", expected: textLike(suspect.expected, change.mul(cell.unit)) };
  const unit = entry.value.div(cell.number.value);
  const found = entry.decimal
    ? formatDecimal(entry.value, -entry.decimal.place)
    : textLike(cell.error === 0 ? "" : suspect.found, entry.value);
  // The audit's own number differs from the cell's only where it has added the boundary term of Q.
  const isSameNumber = Math.abs(toDouble(valueIn(suspect.found)) - cell.x) < 1 / 4;
  const expected = isSameNumber ? valueIn(suspect.expected).mul(unit) : entry.value.add(change.mul(unit));
  return { found, expected: textLike(suspect.expected, expected) };
}

/** The suspect with its true line, and with its place in the code. `arrays` are those in which it may be typed. */
export function placedSuspect(
  { suspect, cell }: SuspectCell,
  arrays: readonly FoundArray[],
  dialect: SourceDialect,
): PlacedSuspect {
  if (!cell?.array) return suspect;
  const typed = typedEntry({ array: cell.array, position: cell.position }, arrays);
  const { name } = typed.array;
  const index = indexOf(typed, dialect);
  const line = typed.array.entries[typed.position]?.line ?? typed.array.line;
  const entry = name + subscriptText(index, dialect);
  return { ...suspect, line, source: { entry, name, index, line, ...numbersAt(suspect, cell, typed) } };
}
