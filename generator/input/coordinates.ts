import { InputError, quoted, within } from "../errors.js";
import { LIMITS } from "../limits.js";
import { readInteger, readNumber, type TypedNumber } from "./number.js";

// Matrices that are given entry by entry.

/** A matrix as a file has it: by rows, without its zeros. */
export interface Sheet {
  readonly rows: readonly ReadonlyMap<number, TypedNumber>[];
  readonly columns: number;
  /** Whether dots say that it goes on. */
  readonly continues?: boolean;
  readonly notes: readonly string[];
}

export function readMatrixMarket(text: string): Sheet {
  const [header, ...rest] = text.trimStart().split("\n");
  const [, , format, field, symmetry] = header.toLowerCase().split(/\s+/);
  if (
    !["coordinate", "array"].includes(format) ||
    !["real", "integer", "double"].includes(field) ||
    !["general", "symmetric", "skew-symmetric"].includes(symmetry)
  ) {
    throw new InputError(`line 1: cannot read ${quoted(header)}; a real matrix in coordinate or array form is needed`);
  }
  const [size, ...lines] = rest.flatMap((line, k) =>
    /^\s*(%|$)/.test(line) ? [] : [{ number: k + 2, cells: line.trim().split(/\s+/) }],
  );
  const [height, columns] = within("its size", () =>
    [0, 1].map((k) => readInteger(size?.cells[k], 1, LIMITS.matrixRows)),
  );
  if (symmetry !== "general" && height !== columns) throw new InputError(`a ${symmetry} matrix must be square`);
  const below = symmetry === "general" ? undefined : Number(symmetry !== "symmetric");
  const count =
    format === "coordinate"
      ? Number(size.cells[2])
      : below === undefined
        ? height * columns
        : ((height - below) * (height - below + 1)) / 2;
  if (lines.length !== count) throw new InputError(`announces ${count} entries and has ${lines.length}`);
  const rows = Array.from({ length: height }, () => new Map<number, TypedNumber>());
  let [i, j] = [(below ?? 0) - 1, 0];
  for (const { number, cells } of lines) {
    within(`line ${number}`, () => {
      if (cells.length !== (format === "array" ? 1 : 3))
        throw new InputError(format === "array" ? "needs one number" : "needs a row, a column and a number");
      if (format !== "array") [i, j] = [readInteger(cells[0], 1, height) - 1, readInteger(cells[1], 1, columns) - 1];
      else if (++i === height) [i, j] = [below === undefined ? 0 : j + 1 + below, j + 1];
      if (rows[i].has(j)) throw new InputError(`the entry (${i + 1}, ${j + 1}) is given twice`);
      const typed = readNumber(cells[cells.length - 1]);
      if (typed.value.n === 0n) return;
      rows[i].set(j, typed);
      if (below !== undefined && i !== j) rows[j].set(i, below === 0 ? typed : { ...typed, value: typed.value.neg() });
    });
  }
  return { rows, columns, notes: [] };
}

/** Like d1,2 = 59/34, q_{1,2} = … or D(1,2) = …. */
const ASSIGNMENT = /(\p{L}\w{0,9}?)[_{([]{0,2}(\d{1,6}), ?(\d{1,6})[})\]]? ?= ?([^\s,;]+)/gu;

/** A list of entries as papers print it, or undefined if the text is none. It counts from 1, unless an index is 0. */
export function readEntryList(text: string): Sheet | undefined {
  const entries = [...text.matchAll(ASSIGNMENT)];
  if (entries.length < 2) return undefined;
  const names = new Set(entries.map(([, name]) => name));
  if (names.size > 1)
    throw new InputError(
      `lists entries of ${[...names].slice(0, 3).map(quoted).join(" and ")}; put each matrix in a file of its own`,
    );
  if (entries.length !== text.split("=").length - 1)
    throw new InputError("has an = that is not in an entry like d1,2 = 59/34; remove it");
  const base = entries.some(([, , i, j]) => Number(i) * Number(j) === 0) ? 0 : 1;
  const [height, columns] = [2, 3].map((k) =>
    entries.reduce((most, entry) => Math.max(most, Number(entry[k]) + 1 - base), 0),
  );
  const rows = Array.from({ length: height }, () => new Map<number, TypedNumber>());
  for (const [whole, , i, j, number] of entries) {
    const [row, typed] = [rows[Number(i) - base], within(quoted(whole), () => readNumber(number.replace(/\.$/, "")))];
    if (row.has(Number(j) - base)) throw new InputError(`the entry (${i}, ${j}) is given twice`);
    if (typed.value.n !== 0n) row.set(Number(j) - base, typed);
  }
  return { rows, columns, notes: base === 1 ? ["its entries count from 1, and places in the report from 0"] : [] };
}
