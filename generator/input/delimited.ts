import { InputError } from "../errors.js";
import { type CellLine, sheetOf } from "./cells.js";
import { type Sheet, timesFactor } from "./coordinates.js";
import { joinSpaced, readNumber } from "./number.js";

/** Cells between separators, which do not count inside quotes. */
function splitAt(line: string, separator: string): string[] {
  if (line.split('"').length % 2 === 0) return line.split(separator);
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

/** Octave and MATLAB print a wide matrix in pages, each under the numbers of its columns. */
function joinPages(lines: readonly CellLine[]): readonly CellLine[] {
  const heading = ({ cells }: CellLine): RegExpExecArray | null =>
    /^Columns? (\d+)(?: (?:through|and|to) (\d+))?:?$/.exec(cells.join(" "));
  const starts = lines.flatMap((line, k) => (heading(line) ? [k] : []));
  if (starts.length === 0) return lines;
  let rows: CellLine[] = [];
  for (const [page, start] of starts.entries()) {
    const [, first, last = first] = heading(lines[start]) as RegExpExecArray;
    const own = lines.slice(start + 1, starts[page + 1]).filter(({ cells }) => cells.join("") !== "");
    const odd = own.find(({ cells }) => cells.length !== Number(last) - Number(first) + 1);
    if (odd) throw new InputError(`line ${odd.number}: does not have the columns ${first} to ${last} of its heading`);
    if (Number(first) !== 1 + (rows[0]?.cells.length ?? 0) || (page > 0 && own.length !== rows.length))
      throw new InputError(`line ${lines[start].number}: this page does not go on from the one before it`);
    rows = own.map(({ number, cells }, i) => ({
      number: rows[i]?.number ?? number,
      cells: [...(rows[i]?.cells ?? []), ...cells],
    }));
  }
  return [...lines.slice(0, starts[0]), ...rows];
}

/** A comment, unless it is the error of a spreadsheet's cell. */
export const COMMENT_LINE =
  /^[ \t]*(#(?!DIV\/0|N\/A|(REF|NUM|NULL|VALUE|SPILL)!|NAME\?|[A-ZÄÖÜ/]+0?[!?]|#*[,;\t])|%|\/\/|!|sep=|```).*$/gm;
/** The factor that MATLAB prints above a matrix. */
const COMMON_FACTOR = /^[ \t]*(\d[\d.]*e[+-]\d+) *\*[ \t]*$/m;

export function readDelimited(source: string): Sheet {
  const factor = COMMON_FACTOR.exec(source)?.[1];
  const text = source
    .replace(COMMON_FACTOR, "")
    .replace(COMMENT_LINE, "")
    // Sparse matrices are printed as (i, j) and the value, and Julia prints their zeros as dots.
    .replace(/^[ \t]*\((\d+), ?(\d+)\)[ \t]*(->)?/gm, "$1 $2 ")
    .replace(/(?<=^|\s)⋅(?=\s|$)/g, "0");
  const lines = text.split("\n").map((line) => (/^[\s|:+-]*-{3}[\s|:+-]*$/.test(line) ? "" : line));
  const separator = separatorOf(lines);
  if (separator === undefined) checkNoBlanks(lines);
  const cellsOf = (line: string): string[] => {
    if (separator === undefined || /^\s*Columns? \d/.test(line))
      return joinSpaced(line.replace(/[;,]\s*$/, "")).split(" ");
    return splitAt(separator === "|" ? line.trim().replace(/^\|/, "") : line, separator).map((cell) =>
      cell
        .trim()
        .replace(/^([+-]?\d+),(\d+(?:e[+-]?\d+)?)$/i, "$1.$2")
        .replace(/^'|'$/g, ""),
    );
  };
  const sheet = sheetOf(joinPages(lines.map((line, k) => ({ number: k + 1, cells: cellsOf(line) }))));
  return factor ? timesFactor(sheet, readNumber(factor).value) : sheet;
}
