import { InputError, quoted, within } from "../errors.js";
import { LIMITS } from "../limits.js";
import { joinSpaced, numberIn, plain, readInteger, readNumber, type TypedNumber } from "./number.js";
import { decodeText, lineAt } from "./text.js";

/** A matrix as a file has it: by rows, without its zeros. */
export interface Sheet {
  readonly rows: readonly ReadonlyMap<number, TypedNumber>[];
  readonly columns: number;
  /** Whether dots say that it goes on. */
  readonly continues?: boolean;
  readonly notes: readonly string[];
}

interface Line {
  readonly number: number;
  readonly cells: readonly string[];
}

const DOTS = /^(\\[cdlv]?dots\w?|\.{3}|[…⋯⋮⋱])$/;
const isDots = (cell: string): boolean => DOTS.test(cell);
const isText = (cell: string): boolean => cell !== "" && cell !== "0" && !isDots(cell) && numberIn(cell) === undefined;

/** Whether these are 0, 1, 2, … or 1, 2, 3, …, as a table library numbers its rows and columns. */
const counts = (cells: readonly string[]): boolean =>
  cells.length >= 2 && /^[01]$/.test(cells[0]) && cells.every((cell, k) => cell === `${Number(cells[0]) + k}`);

function withoutLabels(all: readonly Line[], notes: string[]): readonly Line[] {
  const filled = all.filter(({ cells }) => cells.some((cell) => cell !== ""));
  const isTitle = ({ number, cells }: Line): boolean => {
    const used = cells.filter((cell) => cell !== "");
    const words = within(`line ${number}`, () => used.filter(isText));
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
  const numbered = to - from > 2 && head.length > 2 && counts(head);
  if (numbered) from++;
  const skipped = [...filled.slice(0, from), ...filled.slice(to)].map(({ number }) => number);
  if (skipped.length > 0)
    notes.push(
      `line${skipped.length > 1 ? "s" : ""} ${skipped.slice(0, 8).join(", ")} taken for ${skipped.length > 1 ? "titles" : "a title"}`,
    );
  const lines = filled.slice(from, to);
  const firsts = lines.map(({ cells }) => cells[0]);
  const labelled =
    lines.length > 1 && lines[0].cells.length > 1 && (firsts.every(isText) || (from > 0 && counts(firsts)));
  if (labelled) notes.push("the first column is taken for labels");
  return labelled ? lines.map((line) => ({ ...line, cells: line.cells.slice(1) })) : lines;
}

function sheetOf(all: readonly Line[]): Sheet {
  const notes: string[] = [];
  const labelled = withoutLabels(all, notes);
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

function readLatex(source: string): Sheet {
  const text = source.replace(/(?<!\\)%.*/g, "");
  const starts = [...text.matchAll(/\\begin\{([a-zA-Z]?matrix|smallmatrix|array|tabular)\*?\}/g)];
  if (starts.length === 0) throw new InputError("holds no LaTeX matrix, array or tabular");
  if (starts.length > 1) throw new InputError(`holds ${starts.length} LaTeX matrices; put each in a file of its own`);
  let from = starts[0].index + starts[0][0].length;
  from += /^\s*(\[\w\])?/.exec(text.slice(from))?.[0].length ?? 0;
  if (/array|tabular/.test(starts[0][1])) {
    for (let depth = 0, open = true; open && from < text.length; open = depth > 0)
      depth += { "{": 1, "}": -1 }[text[from++]] ?? 0;
  }
  const to = text.indexOf("\\end", from);
  if (to < 0) throw new InputError("its LaTeX matrix has no \\end");
  let number = lineAt(text, from);
  return sheetOf(
    text
      .slice(from, to)
      .split(/\\\\|\\cr\b/)
      .map((row) => {
        const line = number + lineAt(row, row.length - row.trimStart().length) - 1;
        number += lineAt(row, row.length) - 1;
        const bare = row.replace(
          /^\s*\[[^\]]{0,20}\]|\\(hline|toprule|midrule|bottomrule|displaystyle|textstyle|phantom\{[^{}]{0,9}\}|[,;!: ])|[$~]/g,
          "",
        );
        return {
          number: line,
          cells: bare.split("&").map((cell) =>
            cell
              .trim()
              .replace(/\s*\\(?:times|cdot)\s*10\^\{?([+-]?\d+)\}?$/, "e$1")
              .replace(/^\{([^{}]*)\}$/, "$1"),
          ),
        };
      }),
  );
}

function readMatrixMarket(text: string): Sheet {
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

/** Cells between separators, which do not count inside quotes. */
function splitAt(line: string, separator: string): string[] {
  const cells = [""];
  line.split('"').forEach((part, k) => {
    const [first, ...others] = k % 2 === 1 ? [part] : part.split(separator);
    cells[cells.length - 1] += first;
    for (const cell of others) cells.push(cell);
  });
  return cells;
}

function separatorOf(lines: readonly string[]): string | undefined {
  const data = lines
    .filter((line) => /\d/.test(line) && !/\p{L}{3}/u.test(line.replace(/\\[dt]?frac/g, "")))
    .map((line) => line.replace(/"[^"]*"/g, "0").replace(/[;,]\s*$/, ""));
  const separator = [";", "|", "&", "\t", ","].find(
    (mark) => data.some((line) => line.includes(mark)) && (mark !== "\t" || !data.some((line) => /,\s/.test(line))),
  );
  if (separator === "," && data.some((line) => /\d,\d+ +-?\d/.test(line)))
    throw new InputError(
      "has commas between digits and spaces between numbers; with decimal commas, separate by semicolons",
    );
  return separator;
}

function readDelimited(source: string): Sheet {
  // A matrix as MATLAB, NumPy or Julia print it has brackets, and may have semicolons or brackets between its rows.
  const code = source.replace(/^[ \t]*(#|%|\/\/|!|sep=|```).*$/gm, "");
  const bracketed = /\[\s*[-+.\d["\\]/.test(code);
  const text = bracketed
    ? code
        .replace(/^[^[]*(?=\[)|\][^\]]*$/g, (outside) => outside.replace(/[^\n]/g, ""))
        .replace(/\][ \t,]*\[|;/g, "\n")
        .replace(/[[\]]|\.\.\.$/gm, "")
    : code;
  const lines = text.split("\n").map((line) => (/^[\s|:+-]*-{3}[\s|:+-]*$/.test(line) ? "" : line));
  const separator = separatorOf(lines);
  const cellsOf = (line: string): string[] => {
    if (separator === undefined) return joinSpaced(line.replace(/[;,]\s*$/, "")).split(" ");
    return splitAt(separator === "|" ? line.trim().replace(/^\|/, "") : line, separator).map((cell) =>
      cell
        .trim()
        .replace(/^([+-]?\d+),(\d+(?:e[+-]?\d+)?)$/i, "$1.$2")
        .replace(/^'|'$/g, ""),
    );
  };
  return sheetOf(lines.map((line, k) => ({ number: k + 1, cells: cellsOf(line) })));
}

/** Reads a matrix from CSV, text with spaces, Matrix Market or LaTeX. */
export function readSheet(content: Uint8Array | string): Sheet {
  const text = plain(decodeText(content));
  if (/^\s*%%MatrixMarket/i.test(text)) return readMatrixMarket(text);
  return text.includes("\\begin") ? readLatex(text) : readDelimited(text);
}
