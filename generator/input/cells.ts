import { InputError, quoted, within } from "../errors.js";
import { fromTriplets, type Sheet } from "./coordinates.js";
import { numberIn, readNumber, type TypedNumber } from "./number.js";

// From lines of cells to a matrix: titles, labels, dots and triplets.

export interface CellLine {
  readonly number: number;
  readonly cells: readonly string[];
}

const DOTS = /^(\\[cdlv]?dots\w?|\.{3}|[…⋯⋮⋱])$/;
const isDots = (cell: string): boolean => DOTS.test(cell);
const isText = (cell: string): boolean => cell !== "" && cell !== "0" && !isDots(cell) && numberIn(cell) === undefined;

/** Text that is no misprinted number, and no error of a spreadsheet. */
const isLabel = (cell: string): boolean => isText(cell) && !/^([-+.#]|\d+[./]\d|nan$|inf$)/i.test(cell);

/** Whether these are 0, 1, 2, … or 1, 2, 3, …, as a table library numbers its rows and columns. */
const counts = (cells: readonly string[]): boolean =>
  cells.length >= 2 && /^[01]$/.test(cells[0]) && cells.every((cell, k) => cell === `${Number(cells[0]) + k}`);

function withoutLabels(all: readonly CellLine[], notes: string[]): readonly CellLine[] {
  const filled = all.filter(({ cells }) => cells.some((cell) => cell !== ""));
  const isTitle = ({ number, cells }: CellLine): boolean => {
    const used = cells.filter((cell) => cell !== "");
    const words = within(`line ${number}`, () => used.filter(isText));
    if (used.length > 0 && !used.some(isLabel)) return false;
    return (
      words.length > 0 &&
      (words.length === used.length ||
        (words[0] === used[0] &&
          /\p{L}{2}/u.test(used[0]) &&
          2 * words.length > used.length - 1 &&
          used.length - words.length < 2))
    );
  };
  let from = filled.findIndex((line) => !isTitle(line));
  if (from < 0) throw new InputError("holds no rows of numbers");
  const to = filled.findLastIndex((line) => !isTitle(line)) + 1;
  const head = filled[from].cells.filter((cell) => cell !== "");
  const numbered = to - from > 2 && head.length > 2 && (counts(head) || (isText(head[0]) && counts(head.slice(1))));
  if (numbered) from++;
  const skipped = [...filled.slice(0, from), ...filled.slice(to)].map(({ number }) => number);
  if (skipped.length > 0)
    notes.push(
      `line${skipped.length > 1 ? "s" : ""} ${skipped.slice(0, 8).join(", ")} taken for ${skipped.length > 1 ? "titles" : "a title"}`,
    );
  const lines = filled.slice(from, to);
  const firsts = lines.map(({ cells }) => cells[0]);
  const labelled =
    lines.length > 1 && lines[0].cells.length > 1 && (firsts.every(isLabel) || (from > 0 && counts(firsts)));
  if (labelled) notes.push("the first column is taken for labels");
  return labelled ? lines.map((line) => ({ ...line, cells: line.cells.slice(1) })) : lines;
}

/** A spreadsheet may have empty columns beside or inside its table. No column of a matrix is blank in every row. */
function withoutEmptyColumns(lines: readonly CellLine[], notes: string[]): readonly CellLine[] {
  const bracketed = lines.find(({ cells }) => cells.some((cell) => /^\(\d*\.?\d+(e[+-]?\d+)?\)$/i.test(cell)));
  if (bracketed)
    throw new InputError(
      `line ${bracketed.number}: a number in brackets may be a negative one; write it with its sign`,
    );
  const used = new Set(lines.flatMap(({ cells }) => cells.flatMap((cell, j) => (cell === "" ? [] : [j]))));
  const last = [...used].reduce((a, b) => Math.max(a, b), -1);
  // Where zeros are left blank, only the columns before the first entry are surely no part of the matrix.
  const spellsZeros = lines.some(({ cells }) => cells.includes("0")) || used.size === 3;
  const first = [...used].reduce((a, b) => Math.min(a, b), last);
  const isKept = (j: number): boolean => used.has(j) || j > last || (j > first && !spellsZeros);
  if (used.size > 0 && (first > 0 || (spellsZeros && used.size <= last))) notes.push("its empty columns are left out");
  return lines.map(({ number, cells }) => ({ number, cells: cells.filter((_, j) => isKept(j)) }));
}

export function sheetOf(all: readonly CellLine[]): Sheet {
  const notes: string[] = [];
  const labelled = withoutLabels(withoutEmptyColumns(all, notes), notes);
  const triplets = fromTriplets(labelled);
  if (triplets) return { ...triplets, notes: [...notes, ...triplets.notes] };
  const gap = labelled.findIndex(({ cells }) => cells.every((cell) => cell === "" || isDots(cell)));
  if (gap === 0) throw new InputError("holds no rows of numbers above its dots");
  if (gap > 0 && labelled.slice(gap).some(({ cells }) => cells.some((cell) => cell !== "" && !isDots(cell))))
    notes.push(`only the rows above the dots in line ${labelled[gap].number} are read`);
  const lines = gap > 0 ? labelled.slice(0, gap) : labelled;
  const rows = lines.map(({ number, cells }) => {
    const row = new Map<number, TypedNumber>();
    const end = cells.findIndex(isDots);
    cells.forEach((cell, j) => {
      const typed =
        cell === "" || cell === "0" || isDots(cell)
          ? undefined
          : within(`line ${number}, column ${j + 1}`, () => readNumber(cell));
      if (!typed || typed.value.n === 0n) return;
      if (end >= 0 && j > end)
        throw new InputError(`line ${number}: dots hide the column of ${quoted(cell)}; write the zeros out`);
      row.set(j, typed);
    });
    return row;
  });
  const columns = lines.reduce(
    (most, { cells }) => Math.max(most, cells.findLastIndex((cell) => cell !== "" && !isDots(cell)) + 1),
    0,
  );
  return { rows, columns, continues: gap > 0, notes };
}
