import { InputError } from "../../errors.js";
import { matrix, tabulate } from "../../exact/matrix.js";
import { ONE, type Rational, sum, ZERO } from "../../exact/rational.js";
import type { Sheet } from "../../input/coordinates.js";
import { LIMITS } from "../../limits.js";
import { agree, type Entry, exactEntry } from "../entry.js";
import type { Table } from "../table.js";
import { entryRows } from "./matrix.js";

/** A list or a matrix of weights, with the pairs that its right end must mirror if it covers the grid. */
export function readNorm(
  sheet: Sheet,
  points: number | undefined,
  spacing: Rational,
): { norm: Table["norm"]; mirrored: [Entry, Entry][] } {
  const isList = sheet.rows.length === 1 || sheet.columns === 1;
  const size = Math.max(sheet.rows.length, sheet.columns);
  if (!isList && sheet.rows.length !== sheet.columns)
    throw new InputError(
      `the norm has ${sheet.rows.length} rows and ${sheet.columns} columns; give a list of weights or a square matrix`,
    );
  const cellAt = <T>(rows: readonly ReadonlyMap<number, T>[], i: number, j: number): T | undefined =>
    isList ? (i === j ? rows[rows.length > 1 ? i : 0].get(rows.length > 1 ? 0 : i) : undefined) : rows[i].get(j);
  // Weights average about 1 at unit spacing, which tells whether these include the spacing.
  const mean = sum(tabulate(size, (i) => cellAt(sheet.rows, i, i)?.value ?? ZERO)).div(size);
  const unit = mean.mul(mean).lt(spacing) === spacing.lt(1) ? spacing : ONE;
  const rows = entryRows(sheet, "norm", unit);
  const block = !isList && rows.some((row, i) => [...row.keys()].some((j) => j !== i));
  const at = (i: number, j: number): Entry | undefined =>
    i === j || block ? { ...(cellAt(rows, i, j) ?? exactEntry("norm", i, j, ZERO)), row: i, column: j } : undefined;
  const isPlain = (i: number): boolean =>
    agree(at(i, i), exactEntry("norm", i, i, ONE)) && (isList || rows[i].size === 1);
  const whole =
    size === points ||
    (size > 2 && [0, 1].every((i) => !isPlain(0) && agree(at(i, i), at(size - 1 - i, size - 1 - i))));
  const r = tabulate(size, (i) => (isPlain(i) ? 0 : 1 + (whole ? Math.min(i, size - 1 - i) : i))).reduce(
    (a, b) => Math.max(a, b),
    1,
  );
  if (r > LIMITS.r)
    throw new InputError(
      `the norm is not 1 past the limit of ${LIMITS.r} on r; if it includes the grid spacing, give --spacing`,
    );
  const norm = matrix(r, r, at);
  return {
    norm,
    mirrored: whole
      ? norm
          .flat()
          .flatMap((entry) =>
            entry ? [[entry, at(size - 1 - entry.row, size - 1 - entry.column) as Entry] as [Entry, Entry]] : [],
          )
      : [],
  };
}
