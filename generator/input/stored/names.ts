// Finds the arrays of a source file by the name that a user gives, and lists them for a message. A name may be spelt as
// in the code, such as op%Edge, or be just the last name of a member. NAME:LINE picks one of several values.

import { closest } from "fastest-levenshtein";
import { InputError, printable, quoted } from "../../errors.js";
import type { SourceDialect } from "../source/dialects.js";
import type { FoundArray, SourceReading, SourceRun } from "../source/found.js";
import { isNonzeroEntry } from "./view.js";

/** An array, with the run that built it. */
export interface RunArray {
  readonly array: FoundArray;
  readonly run: SourceRun;
}

/** An unknown whose statements hold so many numbers may well be a table. */
const FEWEST_TYPED = 4;
const MOST_LISTED = 24;
/** The marks between a record and its member, in all the languages. */
const MEMBER_MARK = /\s*(?:%|->|::|\.)\s*/;

export const arraysIn = ({ runs }: SourceReading): RunArray[] =>
  runs.flatMap((run) => run.arrays.map((array) => ({ array, run }))).sort((a, b) => a.array.line - b.array.line);

/** Whether it has at least two numbers that are not zero, or may have them. */
export function holdsNumbers({ entries, doubt, numbersTyped }: FoundArray): boolean {
  const first = entries.findIndex(isNonzeroEntry);
  return entries.findLastIndex(isNonzeroEntry) > first || (doubt !== undefined && numbersTyped >= FEWEST_TYPED);
}

/** The first of its own lines that types one of its numbers. One allocation may serve the tables of many runs. */
export function firstLineOf({ entries, line, lastLine }: FoundArray): number {
  const lines = entries.filter(isNonzeroEntry).map((entry) => entry.line ?? 0);
  const first = lines.reduce((least, at) => Math.min(least, at), Number.POSITIVE_INFINITY);
  return first > line && first <= lastLine ? first : line;
}

/** The name without the records that hold it, such as Edge for op%Edge. */
export const lastNameOf = (name: string): string => name.split(MEMBER_MARK).at(-1) as string;

const sizeText = ({ shape }: FoundArray): string => (shape.length === 1 ? [1, ...shape] : shape).join("×");

/** The name, with its line if others share it. */
function labelAmong(all: readonly RunArray[], { name, line }: FoundArray): string {
  const isShared = all.some(({ array }) => array.name === name && array.line !== line);
  return isShared ? `${name}:${line}` : name;
}

/** As in "Q (61×61), D1 (61×61)". */
export function arrayListing(listed: readonly RunArray[], all: readonly RunArray[] = listed): string {
  const items = listed.slice(0, MOST_LISTED).map(({ array, run }) => {
    const details = [array.doubt ? "not readable" : sizeText(array), ...run.choices];
    return printable(`${labelAmong(all, array)} (${details.join(", ")})`);
  });
  return [...new Set(items), ...(listed.length > MOST_LISTED ? ["…"] : [])].join(", ");
}

/** The arrays with this name or NAME:LINE. It throws if there are none, and suggests the nearest name. */
export function arraysNamed(reading: SourceReading, wanted: string, { language }: SourceDialect): RunArray[] {
  const [, name, line] = /^(.*?)(?::(\d+))?$/s.exec(wanted) as RegExpExecArray;
  const partsOf = (text: string): string[] => (language === "fortran" ? text.toLowerCase() : text).split(MEMBER_MARK);
  const parts = partsOf(name);
  const all = arraysIn(reading);
  const fullNamed = all.filter(({ array }) => partsOf(array.name).join() === parts.join());
  const lastNamed = all.filter(({ array }) => partsOf(array.name).slice(-parts.length).join() === parts.join());
  const named = fullNamed.length > 0 ? fullNamed : lastNamed;

  const finished = named.filter(({ array }) => array.before === undefined);
  // A copy is picked by the line of the call, or by the line that gives it its value.
  const copies = named.filter(
    ({ array }) => array.before !== undefined && [array.before, array.line].includes(Number(line)),
  );
  const inLine = finished.filter(
    ({ array }) => line === undefined || [array.line, firstLineOf(array)].includes(Number(line)),
  );
  const found = copies.length > 0 ? copies : inLine;
  const filled = found.filter(({ array }) => holdsNumbers(array));
  if (filled.length > 0) return filled;
  const unknown = found.filter(({ array }) => array.doubt);
  const tables = all.filter(({ array }) => array.before === undefined && holdsNumbers(array));
  if (unknown.length > 0 || tables.length === 0) return unknown;

  const labels = tables.map(({ array }) => labelAmong(tables, array));
  const nearest = closest(wanted.slice(0, 100), labels);
  throw new InputError(
    `has no table ${quoted(wanted)}; did you mean ${quoted(nearest)}? It has ${arrayListing(tables)}`,
  );
}
