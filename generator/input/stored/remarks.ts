// What a user is told of an array in source code: why it cannot be read and what to do then, or else what its numbers
// rest on.

import { InputError, printable } from "../../errors.js";
import { briefly } from "../../exact/double.js";
import type { SourceDialect } from "../source/dialects.js";
import type { Doubt, FoundArray, SourceReading } from "../source/found.js";
import type { RunArray } from "./names.js";

/** How to audit code that cannot be read. */
export const driverCure = ({ language }: SourceDialect): string =>
  `to audit what the code computes, run the program that "sbpgen audit --driver ${language}" prints, and pass its output to "sbpgen audit -"`;

/** The doubt that keeps an array from being read: its own, or that of a statement among its lines. */
export const doubtAbout = (array: FoundArray, { unread }: SourceReading): Doubt | undefined =>
  array.doubt ?? unread.find(({ line }) => line >= array.line && line <= array.lastLine);

/** The line and the reason, and any flag that would help. */
export function doubtText({ line, column, reason, openName }: Doubt, copy?: FoundArray): string {
  const parts = [`line ${line}${column === undefined ? "" : `, column ${column}`}: ${reason}`];
  if (openName !== undefined) parts.push(`give its value with --let ${openName}=VALUE`);
  if (copy) parts.push(`--table ${copy.name}:${copy.before} judges it as it is before line ${copy.before}`);
  return printable(parts.join("; "));
}

/** The copy of an array that was taken before a routine could change it. */
export const earlierCopy = ({ array, run }: RunArray): FoundArray | undefined =>
  run.arrays.find(({ name, before }) => name === array.name && before !== undefined);

export function sourceRefusal(cause: string, dialect: SourceDialect): InputError {
  if (dialect.dump === undefined) return new InputError(cause);
  const dump = `or write the matrix to a file (its column j is what the code gives for the j-th unit vector), in ${dialect.title} with: ${dialect.dump}`;
  return new InputError(`${cause}; ${driverCure(dialect)}, ${dump}`);
}

/** The refusal of a file without any table. */
export function noTableRefusal({ unread, firstDoubt }: SourceReading, dialect: SourceDialect): InputError {
  const doubt = unread[0] ?? firstDoubt;
  const cause = doubt ? ` (${doubtText(doubt)})` : "";
  return sourceRefusal(`holds no table of constants${cause}`, dialect);
}

/** As in "read D from lines 3 to 8 as MATLAB, at unit spacing". */
export function readingNote({ name, line, lastLine }: FoundArray, title: string, remarks: readonly string[]): string {
  const lines = lastLine > line ? `lines ${line} to ${lastLine}` : `line ${line}`;
  return printable([`read ${name} from ${lines} as ${title}`, ...remarks].join(", "));
}

/** The assumptions that an array's numbers rest on. */
export function assumptionsOf(array: FoundArray, keepsSpacing = false): string[] {
  const { name, entries, spacing, before } = array;
  const notes = [...array.notes];
  if (entries.includes(undefined)) notes.push(`the entries of ${name} that the code never sets are taken for 0`);
  if (spacing && !keepsSpacing && !spacing.factor.equals(1))
    notes.push(`${name} holds the grid spacing in a factor ${briefly(spacing.factor)}, which is divided out`);
  if (before !== undefined) notes.push(`${name} is judged as it is before line ${before}, which may change it`);
  return notes.map(printable);
}

/** The fault of an array that single precision has spoilt; undefined if there is none. */
export function singlePrecisionFault({ name, singleAt }: FoundArray): string | undefined {
  if (singleAt === undefined) return undefined;
  return `line ${singleAt} has a number of single precision, which leaves ${printable(name)} only about 7 right digits; write its constants in double precision`;
}
