// The arrays of ndarray and the matrices of nalgebra, as arrays of rows. Their constructors are read, and products and
// quotients with a number.

import { checkArraySize } from "../machine/arrays.js";
import { wholeNumberIn } from "../machine/numbers.js";
import { exactNumber, settledAsSize } from "../machine/open.js";
import type { Machine } from "../machine/state.js";
import { type ArrayValue, DOUBLE, NotUnderstood, type SourceValue } from "../machine/values.js";
import { rustOperation } from "./arithmetic.js";
import { rustEntryPlaces } from "./iterators.js";
import { dereferencedRustValue, readRustPlace, rustArrayOf, rustSuccess, rustTemporary } from "./places.js";

type Flavour = "ndarray" | "nalgebra";

export const isRustMatrix = (value: SourceValue): value is ArrayValue =>
  value.is === "array" && (value.flavour === "ndarray" || value.flavour === "nalgebra");

const entriesIn = (machine: Machine, list: SourceValue): SourceValue[] =>
  rustEntryPlaces(machine, rustTemporary(machine, list)).map((place) => readRustPlace(machine, place));

const sizesIn = (machine: Machine, sides: readonly SourceValue[]): number[] =>
  sides.map((side) => wholeNumberIn(machine, settledAsSize(machine, side)));

/** `entryAt` gets the position of an entry when they are counted row by row. */
function built(
  machine: Machine,
  flavour: Flavour,
  sizes: readonly number[],
  entryAt: (k: number) => SourceValue,
): SourceValue {
  checkArraySize(machine, sizes);
  function part([size, ...rest]: readonly number[], position: number): SourceValue {
    if (size === undefined) return entryAt(position);
    return rustArrayOf(
      machine,
      Array.from({ length: size }, (_, k) => part(rest, position * size + k)),
      flavour,
    );
  }
  return part(sizes, 0);
}

function filled(
  machine: Machine,
  flavour: Flavour,
  sizes: readonly number[],
  entries: readonly SourceValue[],
  byColumns = false,
): SourceValue {
  if (entries.length !== sizes.reduce((count, size) => count * size, 1))
    throw new NotUnderstood("the number of entries does not fit the shape");
  const [rows, columns = 1] = sizes;
  return built(machine, flavour, sizes, (k) => entries[byColumns ? (k % columns) * rows + Math.floor(k / columns) : k]);
}

const ZERO_ENTRY = exactNumber(0, DOUBLE);

function ndarrayCall(machine: Machine, name: string, [shape, data]: readonly SourceValue[]): SourceValue | undefined {
  if (!shape || !(name === "zeros" || (name === "from_shape_vec" && data))) return undefined;
  const sizes = sizesIn(machine, shape.is === "list" || shape.is === "array" ? shape.store.cells : [shape]);
  if (name === "zeros") return built(machine, "ndarray", sizes, () => ZERO_ENTRY);
  return rustSuccess(machine, filled(machine, "ndarray", sizes, entriesIn(machine, data)));
}

/** The sizes come from the name of the type, or else from the first arguments. Only `new` and `from_row_slice` go by rows. */
function nalgebraCall(
  machine: Machine,
  type: string,
  name: string,
  items: readonly SourceValue[],
): SourceValue | undefined {
  if (name === "from" && items.length === 1) {
    const columns = entriesIn(machine, items[0]).map((column) => entriesIn(machine, column));
    return filled(machine, "nalgebra", [columns[0]?.length ?? 0, columns.length], columns.flat(), true);
  }
  const [, rows, columns = rows] = /^Matrix(\d)(?:x(\d))?$/.exec(type) ?? [];
  if (
    !/^(new|zeros|from_(row_slice|column_slice|vec))$/.test(name) ||
    (!rows && (type !== "DMatrix" || items.length < 2))
  )
    return undefined;
  const sizes = rows ? [Number(rows), Number(columns)] : sizesIn(machine, items.slice(0, 2));
  const given = rows ? items : items.slice(2);
  if (name === "new") return filled(machine, "nalgebra", sizes, given);
  if (name === "zeros") return built(machine, "nalgebra", sizes, () => ZERO_ENTRY);
  if (given.length !== 1) return undefined;
  return filled(machine, "nalgebra", sizes, entriesIn(machine, given[0]), name !== "from_row_slice");
}

/** The result of a constructor of one of the two libraries; undefined for any other function. */
export function rustMatrixCall(
  machine: Machine,
  type: string,
  name: string,
  items: readonly SourceValue[],
): SourceValue | undefined {
  if (/^Array\d?$/.test(type)) return ndarrayCall(machine, name, items);
  return /^([DSO]Matrix|Matrix\d(x\d)?)$/.test(type) ? nalgebraCall(machine, type, name, items) : undefined;
}

/** As `rustOperation`, but a matrix may be multiplied or divided by a number. */
export function rustScaledOperation(
  machine: Machine,
  operator: string,
  left: SourceValue,
  right: SourceValue,
): SourceValue {
  const a = dereferencedRustValue(machine, left);
  const b = dereferencedRustValue(machine, right);
  const isScaled = operator === "*" || operator === "/";
  if (isScaled && isRustMatrix(a) && b.is !== "array")
    return rustArrayOf(
      machine,
      a.store.cells.map((part) => rustScaledOperation(machine, operator, part, b)),
      a.flavour,
    );
  if (operator === "*" && isRustMatrix(b) && a.is !== "array") return rustScaledOperation(machine, operator, b, a);
  return rustOperation(machine, operator, left, right);
}
