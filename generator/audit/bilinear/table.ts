// Makes a table for the audit of a D₂(b) that a file lists term by term, with the options that the user gives for it.

import { InputError, within } from "../../errors.js";
import { ZERO } from "../../exact/rational.js";
import type { Sheet } from "../../input/coordinates.js";
import type { TypedNumber } from "../../input/number.js";
import { type BareOptions, readSpacing } from "../bare/sheets.js";
import { gridEntries } from "../pair/grid.js";
import type { Table } from "../table.js";
import type { BilinearArray } from "./array.js";

/** The numbers show the order of the indices and a factor H, and D₂(b) has no partner and no single stencil. */
const UNUSED_OPTIONS = ["transposed", "weighted", "stencil", "partner", "table", "language"];

/** The weights in a row, in a column, or on a diagonal. */
function weightsOnSheet({ rows, columns }: Sheet): TypedNumber[] {
  if (rows.length === 1) return Array.from({ length: columns }, (_, j) => rows[0].get(j) ?? { value: ZERO });
  return rows.map((row, i) => {
    const own = columns === 1 ? 0 : i;
    if ([...row.keys()].some((j) => j !== own)) throw new InputError("norm: D₂(b) needs a diagonal norm");
    return row.get(own) ?? { value: ZERO };
  });
}

export function bilinearTable(array: BilinearArray, options: BareOptions, norm: Sheet | undefined): Table {
  for (const [key, value] of Object.entries(options))
    if (value !== undefined && UNUSED_OPTIONS.includes(key))
      throw new InputError(`${key}: does not go with the terms of D₂(b), whose layout is found from the numbers`);
  const { spacing, grid } = options;
  const notes: string[] = [];
  const bilinear = {
    ...array,
    notes,
    norm: norm && weightsOnSheet(norm),
    spacing: spacing === undefined ? undefined : within("spacing", () => readSpacing(spacing, notes)),
    grid: grid === undefined ? undefined : gridEntries(grid),
  };
  return { r: 0, stencil: [], norm: [], minus: [], plus: "same", weighted: false, notes, bilinear };
}
