import { z } from "zod";
import { InputError, within } from "../errors.js";
import { LIMITS } from "../limits.js";
import { readNumber, splitList, type TypedNumber } from "./number.js";
import { integerShape, listShape } from "./shape.js";

// Lists and rows of numbers in a JSON file.

export const rowsShape = z
  .array(listShape)
  .min(1, "needs at least one row")
  .max(LIMITS.r, `is past the limit of ${LIMITS.r} on r`);

export const stencilShape = z.object({ offset: integerShape, coefficients: listShape });

export type List = z.infer<typeof listShape>;

export function readList(field: string, list: List, most: number = 2 * LIMITS.r): TypedNumber[] {
  const items = typeof list === "string" ? within(field, () => splitList(list)) : list;
  if (items.length > most) throw new InputError(`${field}: ${items.length} entries are past the limit of ${most}`);
  return items.map((item, j) => within(`${field}[${j}]`, () => readNumber(item)));
}

export const readRows = (field: string, rows: readonly List[]): TypedNumber[][] =>
  rows.map((row, i) => readList(`${field}[${i}]`, row));
