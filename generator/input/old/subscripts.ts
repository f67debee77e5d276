import { InputError } from "../../errors.js";
import { tabulate } from "../../exact/matrix.js";
import { entryOf, type Folded, filled, NOUGHT, sidesIn } from "./constants.js";

/** An array as a variable holds it. */
export interface Stored extends Folded {
  /** The first index along each axis. */
  readonly lower?: readonly number[];
  /** Whether its size is not declared, and follows from the entries that it is given. */
  readonly open?: boolean;
}

/** The places that a subscript picks along one axis, from 0. One alone drops the axis, and "all" has no known end. */
export type Places = readonly number[] | number | "all";

/** One subscript of a row or a column stands for its long axis, and one of a matrix for a row. */
function alongBoth(a: Folded, places: readonly Places[], linear: boolean): readonly Places[] {
  if (places.length > 2 || places.length > Math.max(1, a.shape.length) || places.length === 0)
    throw new InputError("the number of subscripts does not fit the array");
  if (places.length === 2) return places;
  const [m, n] = sidesIn(a);
  if (a.shape.length < 2 || (linear && m === 1)) return [0, places[0]];
  if (linear && n !== 1) throw new InputError("a matrix with one subscript is not read");
  return [places[0], linear ? 0 : "all"];
}

const spelt = (places: Places, size: number): readonly number[] =>
  places === "all" ? tabulate(size, (k) => k) : typeof places === "number" ? [places] : places;

/** With `linear`, as in MATLAB, the result keeps both axes. */
export function picked(a: Folded, given: readonly Places[], linear: boolean, keepsAxes: boolean): Folded {
  const places = alongBoth(a, given, linear);
  const extent = sidesIn(a);
  const [rows, columns] = places.map((some, axis) => spelt(some, extent[axis]));
  if ([rows, columns].some((some, axis) => some.some((k) => k < 0 || k >= extent[axis])))
    throw new InputError("a subscript lies outside the array");
  const part = filled([rows.length, columns.length], (i, j) => entryOf(a, rows[i], columns[j]));
  const shape = part.shape.filter((_, axis) => typeof places[axis] !== "number");
  return keepsAxes && shape.length > 0 ? part : { ...part, shape };
}

/** The array with `value` at these places. */
export function placedIn(a: Stored, given: readonly Places[], value: Folded, linear: boolean, grows: boolean): Stored {
  const places = alongBoth(a, given, linear);
  const [extent, [p, q]] = [sidesIn(a), sidesIn(value)];
  const fits = typeof places[1] === "number" ? [p * q, 1] : typeof places[0] === "number" ? [1, p * q] : [p, q];
  const [rows, columns] = places.map((some, axis) => spelt(some, a.open && p * q > 1 ? fits[axis] : extent[axis]));
  const isLine = Math.min(p, q) === 1 && Math.min(rows.length, columns.length) === 1;
  if (p * q !== 1 && (isLine ? p * q !== rows.length * columns.length : p !== rows.length || q !== columns.length))
    throw new InputError(`${p}×${q} values are put in ${rows.length}×${columns.length} places`);
  const shape = [rows, columns].map((some, axis) => some.reduce((most, k) => Math.max(most, k + 1), extent[axis]));
  const larger = shape.some((size, axis) => size > extent[axis]);
  if ([...rows, ...columns].some((k) => k < 0) || (larger && !a.open && !grows))
    throw new InputError("a subscript lies outside the array");
  const grown = larger ? filled(shape, (i, j) => (i < extent[0] && j < extent[1] ? entryOf(a, i, j) : NOUGHT)) : a;
  const cells = grown.cells.slice();
  for (const [i, row] of rows.entries())
    for (const [j, column] of columns.entries())
      cells[row * shape[1] + column] = value.cells[(i * columns.length + j) % (p * q)];
  return { ...a, shape: a.shape.length === 2 ? shape : [shape[1]], cells };
}
