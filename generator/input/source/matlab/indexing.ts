// Subscripts of MATLAB's arrays: which entries they select, and the arrays that result from reading, growing or deleting
// them. Nothing here changes an array.

import { checkArraySize, denseStrides, entryCountOf, forEachIndex, shapeText } from "../machine/arrays.js";
import { wholeNumberIn } from "../machine/numbers.js";
import { type Machine, spendWork } from "../machine/state.js";
import { type ArrayValue, BOOLEAN, NotUnderstood, type SourceValue, type TextValue } from "../machine/values.js";
import { arrayLike, asMatlabMatrix, filledLike, isRowOrColumn, MOST_MATLAB_AXES, refuseInsideTry } from "./values.js";

/** The subscript that selects a whole axis. The language itself spells it as a text. */
export const MATLAB_COLON: TextValue = { is: "text", text: ":" };

export const isMatlabColon = (value: SourceValue): boolean => value.is === "text" && value.text === ":";

/** The places that one subscript selects, counted from 0, and the shape in which it holds them. */
export interface MatlabSelection {
  readonly places: readonly number[];
  readonly shape: readonly number[];
}

const OUTSIDE = "a subscript lies outside the array";

export function matlabSelection(machine: Machine, subscript: SourceValue, size: number): MatlabSelection {
  if (isMatlabColon(subscript)) {
    checkArraySize(machine, [size]);
    spendWork(machine, size);
    return { places: Array.from({ length: size }, (_, k) => k), shape: [size, 1] };
  }
  const { store, shape, type } = asMatlabMatrix(machine, subscript);
  spendWork(machine, store.cells.length);
  const numbers = store.cells.map((cell) => wholeNumberIn(machine, cell));
  if (type !== BOOLEAN) {
    if (numbers.some((number) => number < 1)) throw new NotUnderstood(OUTSIDE);
    return { places: numbers.map((number) => number - 1), shape };
  }
  const places = numbers.flatMap((isSet, k) => (isSet ? [k] : []));
  if (numbers.length <= 1 && places.length === 0) return { places, shape: numbers.length === 1 ? [0, 0] : shape };
  if (shape.length > 2 && shape.includes(numbers.length))
    throw new NotUnderstood("a mask along a third axis is not read");
  return { places, shape: shape.length === 2 && shape[0] === 1 ? [1, places.length] : [places.length, 1] };
}

/** The shape as so many subscripts see it. The last one runs over all the axes that are left. */
export function foldedShape(shape: readonly number[], count: number): number[] {
  if (count > MOST_MATLAB_AXES) throw new NotUnderstood("there are too many subscripts");
  return Array.from({ length: count }, (_, k) => (k < count - 1 ? (shape[k] ?? 1) : entryCountOf(shape.slice(k))));
}

const countsOf = (selections: readonly MatlabSelection[]): number[] => selections.map(({ places }) => places.length);
const reachOf = ({ places }: MatlabSelection): number => places.reduce((most, place) => Math.max(most, place + 1), 0);

/** Where the selected entries stand in the store, by columns. */
function positionsOf(machine: Machine, sizes: readonly number[], selections: readonly MatlabSelection[]): number[] {
  const counts = countsOf(selections);
  checkArraySize(machine, counts);
  spendWork(machine, entryCountOf(counts));
  const strides = denseStrides(sizes, "columns");
  const positions: number[] = [];
  forEachIndex(counts, "columns", (index) => {
    positions.push(index.reduce((total, k, axis) => total + selections[axis].places[k] * strides[axis], 0));
  });
  return positions;
}

/** With one subscript, a row or a column keeps its direction. Anything else takes the shape of the subscript. */
function shapeOfLinear(array: ArrayValue, subscript: SourceValue, selection: MatlabSelection): readonly number[] {
  const count = array.store.cells.length;
  const isLine = count !== 1 && array.shape.filter((size) => size !== 1).length === 1;
  const picksLine = selection.shape.filter((size) => size !== 1).length <= 1;
  if (isMatlabColon(subscript) || !isLine || !picksLine) return selection.shape;
  if (selection.places.length !== 1 && (array.shape.length > 2 || selection.shape.length > 2))
    throw new NotUnderstood("one subscript along a third axis is not read");
  return array.shape.map((size) => (size === 1 ? 1 : selection.places.length));
}

export function matlabIndexed(machine: Machine, array: ArrayValue, subscripts: readonly SourceValue[]): ArrayValue {
  if (subscripts.length === 0) return array;
  const sizes = foldedShape(array.shape, subscripts.length);
  const selections = subscripts.map((subscript, axis) => matlabSelection(machine, subscript, sizes[axis]));
  if (selections.some((selection, axis) => reachOf(selection) > sizes[axis])) throw new NotUnderstood(OUTSIDE);
  const shape = subscripts.length === 1 ? shapeOfLinear(array, subscripts[0], selections[0]) : countsOf(selections);
  const cells = positionsOf(machine, sizes, selections).map((position) => array.store.cells[position]);
  return arrayLike(machine, array, shape, cells);
}

const longAxes = (shape: readonly number[]): number[] => shape.filter((size) => size !== 1);

/** In an assignment to [], a colon takes its length from the value. */
function sizesFromValue(subscripts: readonly SourceValue[], given: readonly number[]): number[] {
  const isLong = subscripts.map((subscript) => subscript.is !== "number");
  const lengths = isLong.filter(Boolean).length === given.length ? [...given] : longAxes(given);
  return isLong.map((long) => (long ? (lengths.shift() ?? 1) : 0));
}

function shapeForLinear({ shape }: ArrayValue, reach: number): readonly number[] {
  if (reach <= entryCountOf(shape)) return shape;
  const isRow = shape.length === 2 && (shape[0] === 1 || (shape[0] === 0 && shape[1] === 0));
  if (isRow) return [1, reach];
  if (!isRowOrColumn({ shape }) || shape[0] === 0) throw new NotUnderstood("a matrix cannot grow by one subscript");
  return [reach, 1];
}

export interface MatlabPlacement {
  /** The shape that the array must have. */
  readonly shape: readonly number[];
  /** The positions in a store of that shape. */
  readonly positions: readonly number[];
}

/** Where an assignment puts a value of the shape `given`. */
export function matlabPlacement(
  machine: Machine,
  array: ArrayValue,
  subscripts: readonly SourceValue[],
  given: readonly number[],
): MatlabPlacement {
  if (subscripts.length === 0) throw new NotUnderstood("an assignment has no subscripts");
  const isLinear = subscripts.length === 1;
  const sizes = foldedShape(array.shape, subscripts.length);
  const isBlank = !isLinear && array.shape.every((size) => size === 0);
  const lengths = isBlank ? sizesFromValue(subscripts, given) : sizes;
  const selections = subscripts.map((subscript, axis) => matlabSelection(machine, subscript, lengths[axis]));
  const counts = countsOf(selections);
  const fits = isLinear ? counts[0] === entryCountOf(given) : longAxes(counts).join() === longAxes(given).join();
  if (!fits && entryCountOf(given) !== 1)
    throw new NotUnderstood(`${shapeText(given)} values are put in ${shapeText(counts)} places`);
  if (isLinear) return { shape: shapeForLinear(array, reachOf(selections[0])), positions: selections[0].places };
  const needed = selections.map((selection, axis) => Math.max(sizes[axis], reachOf(selection)));
  const grows = needed.some((size, axis) => size > sizes[axis]);
  if (grows && (subscripts.length < array.shape.length || counts.includes(0)))
    throw new NotUnderstood("it is not clear how this array grows");
  return { shape: grows ? needed : array.shape, positions: positionsOf(machine, needed, selections) };
}

/** A larger array, with `filler` in its new places. */
export function grownMatlabArray(
  machine: Machine,
  array: ArrayValue,
  shape: readonly number[],
  filler: SourceValue,
): ArrayValue {
  const grown = filledLike(machine, array, shape, filler);
  const strides = denseStrides(shape, "columns");
  forEachIndex(array.shape, "columns", (index, position) => {
    grown.store.cells[index.reduce((total, k, axis) => total + k * strides[axis], 0)] = array.store.cells[position];
  });
  grown.store.writers = array.store.writers && new Set(array.store.writers);
  return grown;
}

/** What is left after A(subscripts) = []. */
export function withoutEntries(machine: Machine, array: ArrayValue, subscripts: readonly SourceValue[]): ArrayValue {
  const axes = subscripts.flatMap((subscript, axis) => (isMatlabColon(subscript) ? [] : [axis]));
  const isLinear = subscripts.length === 1;
  const isSimple = isLinear ? isRowOrColumn(array) : subscripts.length === array.shape.length;
  if (axes.length !== 1 || !isSimple)
    throw new NotUnderstood("only whole rows or columns, or entries of a vector, are deleted");
  const [axis] = axes;
  const size = foldedShape(array.shape, subscripts.length)[axis];
  const selection = matlabSelection(machine, subscripts[axis], size);
  if (reachOf(selection) > size) throw new NotUnderstood(OUTSIDE);
  if (selection.places.length === 0) refuseInsideTry(machine, "deleting nothing");
  const deleted = new Set(selection.places);
  const cells: SourceValue[] = [];
  const along = isLinear ? Number(array.shape[0] === 1) : axis;
  forEachIndex(array.shape, "columns", (index, position) => {
    if (!deleted.has(index[along])) cells.push(array.store.cells[position]);
  });
  const rest = arrayLike(machine, array, array.shape.with(along, size - deleted.size), cells);
  rest.store.writers = array.store.writers && new Set(array.store.writers);
  return rest;
}
