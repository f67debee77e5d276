import { InputError, quoted, within } from "../errors.js";
import { briefly } from "../exact/double.js";
import type { Rational } from "../exact/rational.js";
import { LIMITS } from "../limits.js";
import { readInteger, readNumber, type TypedNumber } from "./number.js";
import { uncertainties } from "./precision.js";
import { placeIn } from "./text.js";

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

/** With each entry multiplied, and as uncertain as that makes it. */
export function timesFactor(sheet: Sheet, factor: Rational): Sheet {
  const slack = uncertainties(sheet.rows.flatMap((row) => [...row.values()]));
  let next = 0;
  const times = ({ value }: TypedNumber): TypedNumber => ({
    value: value.mul(factor),
    slack: slack[next++].mul(factor.abs()),
  });
  return {
    ...sheet,
    rows: sheet.rows.map((row) => new Map([...row].map(([j, typed]) => [j, times(typed)]))),
    notes: [...sheet.notes, `its common factor ${briefly(factor)} is applied`],
  };
}

interface Listed {
  readonly i: number;
  readonly j: number;
  readonly text: string;
  readonly place: string;
}

/** They count from 1, unless an index is 0. */
function fromEntries(entries: readonly Listed[], notes: readonly string[]): Sheet {
  const base = entries.some(({ i, j }) => i * j === 0) ? 0 : 1;
  const [height, columns] = (["i", "j"] as const).map((key) =>
    entries.reduce((most, entry) => Math.max(most, entry[key] + 1 - base), 0),
  );
  if (Math.max(height, columns) > LIMITS.matrixRows)
    throw new InputError(`an index is past the limit of ${LIMITS.matrixRows}`);
  const rows = Array.from({ length: height }, () => new Map<number, TypedNumber>());
  const seen = new Set<string>();
  for (const { i, j, text, place } of entries) {
    if (seen.has(`${i} ${j}`)) throw new InputError(`${place}: the entry (${i}, ${j}) is given twice`);
    seen.add(`${i} ${j}`);
    const typed = within(place, () => readNumber(text));
    if (typed.value.n !== 0n) rows[i - base].set(j - base, typed);
  }
  return {
    rows,
    columns,
    notes: [...notes, ...(base === 1 ? ["its entries count from 1, and places in the report from 0"] : [])],
  };
}

/** Lines of a row, a column and a value. Undefined if they are not that: a derivative has negative entries. */
export function fromTriplets(all: readonly { number: number; cells: readonly string[] }[]): Sheet | undefined {
  const lines = all.map(({ number, cells }) => ({
    number,
    cells: cells.slice(0, cells.findLastIndex((cell) => cell !== "") + 1),
  }));
  const indexIn = (cell = ""): number =>
    /^\d+(\.0*)?$|^\d\.\d+e\+\d+$/i.test(cell) && Number.isInteger(Number(cell)) ? Number(cell) : -1;
  const fits = ({ cells }: (typeof lines)[0]): boolean =>
    cells.length === 3 && indexIn(cells[0]) >= 0 && indexIn(cells[1]) >= 0;
  if (
    lines.length < 4 ||
    4 * lines.filter(fits).length < 3 * lines.length ||
    !lines.some(({ cells }) => cells[2]?.startsWith("-"))
  )
    return undefined;
  const odd = lines.find((line) => !fits(line));
  if (odd) throw new InputError(`line ${odd.number}: needs a row, a column and a number, as the other lines have`);
  const sized = indexIn(lines[0].cells[2]) === lines.length - 1 && indexIn(lines[0].cells[0]) > 1;
  const entries = lines.slice(Number(sized)).map(({ number, cells }) => ({
    i: indexIn(cells[0]),
    j: indexIn(cells[1]),
    text: cells[2],
    place: `line ${number}, column 3`,
  }));
  return fromEntries(entries, [
    `its columns are taken for row, column and value${sized ? ", below a line with its size" : ""}`,
  ]);
}

/** Like d1,2 = or q_{1,2} =. */
const ENTRY_NAME = /(?<![\p{L}\d])(\p{L}[\p{L}_]{0,9}?)_?\{?(\d{1,6}), ?(\d{1,6})\}? *&?= */gu;

/** A list of entries as papers print it, or undefined if the text is none. */
export function readEntryList(source: string): Sheet | undefined {
  const text = source.replace(/(?<=^|\s)(%|#|!|\/\/).*|\\(begin|end)\{\w+\*?\}|\\q?quad/gm, (skipped) =>
    " ".repeat(skipped.length),
  );
  const found = [...text.matchAll(ENTRY_NAME)];
  if (found.length < 2) return undefined;
  const names = new Set(found.map(([, name]) => name));
  if (names.size > 1)
    throw new InputError(
      `lists entries of ${[...names].slice(0, 3).map(quoted).join(" and ")}; put each matrix in a file of its own`,
    );
  const title = text.slice(0, found[0].index);
  if (/=|\S[^\n]*$/.test(title.replace(/[&\s]+$/, (end) => (end.includes("\n") ? "\n" : ""))))
    throw new InputError(
      `${placeIn(text, title.search(/=|\S[^\n]*$/))}: this is not an entry like d1,2 = 59/34; remove it`,
    );
  let [line, counted] = [1, 0];
  const entries = found.map(({ 0: whole, 2: i, 3: j, index }, k) => {
    const from = index + whole.length;
    line += text.slice(counted, from).split("\n").length - 1;
    counted = from;
    const written = text.slice(from, found[k + 1]?.index);
    const number = written.slice(0, [...written].findLastIndex((c) => !/[\s,;.&\\]/.test(c)) + 1);
    return {
      i: Number(i),
      j: Number(j),
      text: number,
      place: `line ${line}, column ${from - text.lastIndexOf("\n", from - 1)}`,
    };
  });
  return fromEntries(entries, title.trim() === "" ? [] : ["the text above its first entry is taken for a title"]);
}
