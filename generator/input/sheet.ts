import { InputError, quoted, within } from "../errors.js";
import { readEntryList, readMatrixMarket, type Sheet } from "./coordinates.js";
import { joinSpaced, numberIn, plain, readNumber, type TypedNumber } from "./number.js";
import { decodeText, lineAt } from "./text.js";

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

/** Between spaces an empty cell cannot be counted, and the columns of text from a PDF drift too much to tell. */
function checkNoBlanks(lines: readonly string[]): void {
  const rows = lines.filter((line) => /\d/.test(line) && !/\p{L}{2}/u.test(line));
  const cells = rows.map((row) => row.trim().split(/ +/));
  const widest = cells.flat().reduce((most, cell) => Math.max(most, cell.length), 0);
  const gapped = rows.find((row) => row.trim().includes(" ".repeat(widest + 4)));
  if (gapped && cells.some((row) => row.length !== cells[0].length))
    throw new InputError(
      `line ${lines.indexOf(gapped) + 1}: has a gap that may stand for zeros; write them out, or separate the cells by commas`,
    );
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
  if (separator === undefined) checkNoBlanks(lines);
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
  // A PDF has glyphs of its own for the pieces of tall brackets.
  const text = plain(decodeText(content)).replace(/[\u239b-\u23ad\uf8e5-\uf8fe]/g, " ");
  if (/^\s*%%MatrixMarket/i.test(text)) return readMatrixMarket(text);
  return text.includes("\\begin") ? readLatex(text) : (readEntryList(text) ?? readDelimited(text));
}
