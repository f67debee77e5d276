import { z } from "zod";
import { InputError, printable, within } from "../../errors.js";
import { toDouble } from "../../exact/double.js";
import { COMMENT_LINE } from "../../input/delimited.js";
import { type NumberInput, readNumber, splitList } from "../../input/number.js";
import { numberShape } from "../../input/shape.js";
import { decodeText } from "../../input/text.js";
import type { MeasuredTable } from "./problem.js";

export const tablesShape = z
  .record(
    z.string(),
    z.union([z.string(), z.array(z.array(numberShape).length(2, "must be a pair like [0, 1.5]"))], {
      error: "must be a list of pairs, or the path of a CSV file",
    }),
  )
  .optional();

/** Gives the content of a file that a problem names. */
export type Beside = (path: string) => Uint8Array | string;

const MOST_ROWS = 100_000;

/** Two columns, after at most one line of titles. */
function pairsIn(text: string): string[][] {
  const lines = text
    .replace(COMMENT_LINE, "")
    .split(/\r\n|\r|\n/)
    .flatMap((line, k) => (/^[\s,;]*$/.test(line) ? [] : { line, number: k + 1 }));
  const isTitle = (line: string): boolean => !line.split(/[,;\t]/).some((cell) => /^\s*"?([-+.\d#]|nan\b)/i.test(cell));
  return lines.slice(lines.length > 0 && isTitle(lines[0].line) ? 1 : 0).map(({ line, number }) =>
    within(`line ${number}`, () => {
      const cells = splitList(line.includes("\t") ? line.trim().replace(/\s*\t\s*/g, ";") : line);
      if (cells.length !== 2)
        throw new InputError(`has ${cells.length} columns, and a table has two: the argument and the value`);
      for (const cell of cells) readNumber(cell);
      return cells;
    }),
  );
}

export function readMeasured(
  name: string,
  given: string | readonly (readonly NumberInput[])[],
  beside?: Beside,
): MeasuredTable {
  if (typeof given === "string" && !beside)
    throw new InputError("pass a `read` function, so that the library can get at the file");
  const pairs =
    typeof given === "string" ? within(printable(given), () => pairsIn(decodeText((beside as Beside)(given)))) : given;
  if (pairs.length < 2 || pairs.length > MOST_ROWS)
    throw new InputError(`needs from 2 to ${MOST_ROWS} rows, and has ${pairs.length}`);
  const rows = pairs.map((pair) => pair.map((cell) => toDouble(readNumber(cell).value)));
  if (!rows.flat().every(Number.isFinite)) throw new InputError("has a number that is too large for double precision");
  if (rows[0][0] > rows[rows.length - 1][0]) rows.reverse();
  const back = rows.findIndex(([x], k) => k > 0 && x <= rows[k - 1][0]);
  if (back >= 0)
    throw new InputError(
      `its first column must rise or fall throughout, but ${rows[back - 1][0]} is next to ${rows[back][0]}`,
    );
  return { name, points: rows.map(([x]) => x), values: rows.map(([, y]) => y) };
}
