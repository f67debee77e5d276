// Arrays of any rank as views of a store: making them, reading and setting entries, slicing, and combining them entry by
// entry. Indices count from 0 here. Whether a slice is a view or a copy is for each language to say.

import { checkCellCount, loadCell, newStore, writeCell } from "./memory.js";
import { convertedNumber, isNothing } from "./numbers.js";
import { type Machine, spendWork } from "./state.js";
import { type ArrayValue, NotUnderstood, type SourceValue, UNSET } from "./values.js";

/** "rows" means that the last index runs fastest, as in C, and "columns" the first, as in Fortran. */
export type StorageOrder = "rows" | "columns";

export interface ArrayForm extends Pick<ArrayValue, "flavour" | "shape" | "lower" | "type"> {
  /** Of its store. The default is "rows". */
  readonly order?: StorageOrder;
}

export const entryCountOf = (shape: readonly number[]): number => shape.reduce((count, size) => count * size, 1);

export const shapeText = (shape: readonly number[]): string => shape.join("×") || "1";

function axesFromFastest(rank: number, order: StorageOrder): number[] {
  const axes = Array.from({ length: rank }, (_, axis) => axis);
  return order === "columns" ? axes : axes.reverse();
}

export function denseStrides(shape: readonly number[], order: StorageOrder): number[] {
  const strides = shape.map(() => 0);
  let stride = 1;
  for (const axis of axesFromFastest(shape.length, order)) {
    strides[axis] = stride;
    stride *= shape[axis];
  }
  return strides;
}

/** Visits every index of a shape. The list that `visit` gets is used again, so copy it to keep it. */
export function forEachIndex(
  shape: readonly number[],
  order: StorageOrder,
  visit: (index: readonly number[], position: number) => void,
): void {
  const axes = axesFromFastest(shape.length, order);
  const index = shape.map(() => 0);
  const count = entryCountOf(shape);
  for (let position = 0; position < count; position++) {
    visit(index, position);
    for (const axis of axes) {
      index[axis]++;
      if (index[axis] < shape[axis]) break;
      index[axis] = 0;
    }
  }
}

export function checkArraySize(machine: Machine, shape: readonly number[]): void {
  for (const size of shape) checkCellCount(machine, size);
  checkCellCount(machine, entryCountOf(shape));
}

function inTypeOf(machine: Machine, { type }: Pick<ArrayValue, "type">, value: SourceValue): SourceValue {
  return type === undefined || value === UNSET ? value : convertedNumber(machine, value, type);
}

/** A new array from its entries, which are listed in the order of its store. */
export function arrayOfCells(machine: Machine, form: ArrayForm, cells: readonly SourceValue[]): ArrayValue {
  const { flavour, shape, lower, type, order = "rows" } = form;
  checkArraySize(machine, shape);
  if (cells.length !== entryCountOf(shape))
    throw new NotUnderstood(`${cells.length} values are put in ${shapeText(shape)} places`);
  const store = newStore(
    machine,
    cells.map((cell) => inTypeOf(machine, form, cell)),
  );
  return { is: "array", flavour, store, offset: 0, shape, strides: denseStrides(shape, order), lower, type };
}

export function tabulatedArray(
  machine: Machine,
  form: ArrayForm,
  entry: (index: readonly number[]) => SourceValue,
): ArrayValue {
  checkArraySize(machine, form.shape);
  const cells: SourceValue[] = [];
  forEachIndex(form.shape, form.order ?? "rows", (index) => cells.push(entry(index)));
  return arrayOfCells(machine, form, cells);
}

/** The place of an entry in the store. It throws outside the bounds. */
export function cellIndexOf({ offset, shape, strides }: ArrayValue, index: readonly number[]): number {
  if (index.length !== shape.length) throw new NotUnderstood("the number of subscripts does not fit the array");
  let place = offset;
  for (let axis = 0; axis < shape.length; axis++) {
    if (index[axis] < 0 || index[axis] >= shape[axis]) throw new NotUnderstood("a subscript lies outside the array");
    place += index[axis] * strides[axis];
  }
  return place;
}

export const arrayEntry = (machine: Machine, array: ArrayValue, index: readonly number[]): SourceValue =>
  loadCell(machine, array.store, cellIndexOf(array, index));

export function setArrayEntry(machine: Machine, array: ArrayValue, index: readonly number[], value: SourceValue): void {
  writeCell(machine, array.store, cellIndexOf(array, index), inTypeOf(machine, array, value));
}

export function arrayEntries(machine: Machine, array: ArrayValue, order: StorageOrder): SourceValue[] {
  spendWork(machine, entryCountOf(array.shape));
  const entries: SourceValue[] = [];
  forEachIndex(array.shape, order, (index) => entries.push(arrayEntry(machine, array, index)));
  return entries;
}

/** A copy on a store of its own. Entries that are not set stay so. */
export function copiedArray(machine: Machine, array: ArrayValue, form: Partial<ArrayForm> = {}): ArrayValue {
  const { flavour, shape, lower, type, store } = array;
  const whole = { flavour, shape, lower, type, ...form };
  return tabulatedArray(machine, whole, (index) => store.cells[cellIndexOf(array, index)]);
}

/** Evenly spaced places along an axis. */
export interface AxisRange {
  readonly start: number;
  readonly step: number;
  readonly count: number;
}

export const wholeAxis = (count: number): AxisRange => ({ start: 0, step: 1, count });
export const reversedAxis = (count: number): AxisRange => ({ start: count - 1, step: -1, count });

/** A view of some places along each axis. A single number drops its axis. */
export function slicedView(array: ArrayValue, picks: readonly (number | AxisRange)[]): ArrayValue {
  if (picks.length !== array.shape.length) throw new NotUnderstood("the number of subscripts does not fit the array");
  const shape: number[] = [];
  const strides: number[] = [];
  let { offset } = array;
  for (const [axis, pick] of picks.entries()) {
    const { start, step, count } = typeof pick === "number" ? { start: pick, step: 1, count: 1 } : pick;
    const ends = [start, start + step * (count - 1)];
    if (count > 0 && ends.some((end) => end < 0 || end >= array.shape[axis]))
      throw new NotUnderstood("a subscript lies outside the array");
    offset += start * array.strides[axis];
    if (typeof pick === "number") continue;
    shape.push(count);
    strides.push(step * array.strides[axis]);
  }
  return { ...array, offset, shape, strides, lower: undefined };
}

export function flippedView(array: ArrayValue, axes: readonly number[]): ArrayValue {
  const picks = array.shape.map((size, axis) => (axes.includes(axis) ? reversedAxis(size) : wholeAxis(size)));
  return slicedView(array, picks);
}

/** Axis k of the view is `axes[k]` of the array. By default the axes are reversed, which transposes a matrix. */
export function permutedView(array: ArrayValue, axes = axesFromFastest(array.shape.length, "rows")): ArrayValue {
  const shape = axes.map((axis) => array.shape[axis]);
  const strides = axes.map((axis) => array.strides[axis]);
  return { ...array, shape, strides, lower: undefined };
}

/** A matrix turned counterclockwise by so many right angles. */
export function rotatedView(array: ArrayValue, turns: number): ArrayValue {
  if (array.shape.length !== 2) throw new NotUnderstood("only a matrix can be turned");
  let turned = array;
  for (let k = 0; k < ((turns % 4) + 4) % 4; k++) turned = permutedView(flippedView(turned, [1]));
  return turned;
}

/** A view of the same entries in another shape; undefined if they do not lie side by side in that order. */
export function reshapedView(array: ArrayValue, shape: readonly number[], order: StorageOrder): ArrayValue | undefined {
  if (entryCountOf(shape) !== entryCountOf(array.shape))
    throw new NotUnderstood(`${shapeText(array.shape)} values are put in ${shapeText(shape)} places`);
  const dense = denseStrides(array.shape, order);
  if (array.shape.some((size, axis) => size > 1 && array.strides[axis] !== dense[axis])) return undefined;
  return { ...array, shape, strides: denseStrides(shape, order), lower: undefined };
}

/** NumPy lines up the last axes of two shapes, and MATLAB and Julia the first. */
export type Alignment = "first" | "last";

function padded(sizes: readonly number[], rank: number, alignment: Alignment, filler: number): number[] {
  const fill = Array.from({ length: rank - sizes.length }, () => filler);
  return alignment === "first" ? [...sizes, ...fill] : [...fill, ...sizes];
}

/** The shape that all of these are repeated to. */
export function broadcastShape(shapes: readonly (readonly number[])[], alignment: Alignment): number[] {
  const rank = Math.max(0, ...shapes.map((shape) => shape.length));
  const all = shapes.map((shape) => padded(shape, rank, alignment, 1));
  return Array.from({ length: rank }, (_, axis) => {
    const sizes = new Set(all.map((shape) => shape[axis]).filter((size) => size !== 1));
    if (sizes.size > 1) throw new NotUnderstood(`the sizes ${shapes.map(shapeText).join(" and ")} do not agree`);
    return [...sizes][0] ?? 1;
  });
}

/** A view in which each axis of size 1 is repeated. */
export function broadcastView(array: ArrayValue, shape: readonly number[], alignment: Alignment): ArrayValue {
  const own = padded(array.shape, Math.max(shape.length, array.shape.length), alignment, 1);
  if (own.length > shape.length || own.some((size, axis) => size !== 1 && size !== shape[axis]))
    throw new NotUnderstood(`${shapeText(array.shape)} values are put in ${shapeText(shape)} places`);
  const strides = padded(array.strides, shape.length, alignment, 0);
  return { ...array, shape, strides: strides.map((stride, axis) => (own[axis] === 1 ? 0 : stride)), lower: undefined };
}

/** A result with the line of the operand in which a misprint is likelier: the table, and not what scales it. */
export function withLineOf(table: SourceValue, result: SourceValue): SourceValue {
  if (table.is !== "number" || result.is !== "number" || isNothing(table) || isNothing(result)) return result;
  return table.line === undefined || table.line === result.line ? result : { ...result, line: table.line };
}

/**
 * Combines arrays entry by entry, with broadcasting. An operand that is no array counts as one number, so rule out first
 * that an unknown one is an array.
 */
export function entrywiseArray(
  machine: Machine,
  form: Omit<ArrayForm, "shape"> & { readonly alignment: Alignment },
  operands: readonly SourceValue[],
  combine: (entries: SourceValue[]) => SourceValue,
): ArrayValue {
  const shapes = operands.map((operand) => (operand.is === "array" ? operand.shape : []));
  const shape = broadcastShape(shapes, form.alignment);
  const counts = shapes.map(entryCountOf);
  const largest = counts.indexOf(Math.max(...counts));
  const views = operands.map((each) => (each.is === "array" ? broadcastView(each, shape, form.alignment) : each));
  return tabulatedArray(machine, { ...form, shape }, (index) => {
    const entries = views.map((view) => (view.is === "array" ? arrayEntry(machine, view, index) : view));
    return withLineOf(entries[largest], combine(entries));
  });
}

/** Sets every entry of a view. The source, of the same shape, is read first, so the two may overlap. */
export function assignArray(machine: Machine, target: ArrayValue, source: SourceValue): void {
  if (source.is === "array" && shapeText(source.shape) !== shapeText(target.shape))
    throw new NotUnderstood(`${shapeText(source.shape)} values are put in ${shapeText(target.shape)} places`);
  const entries = source.is === "array" ? arrayEntries(machine, source, "rows") : undefined;
  forEachIndex(target.shape, "rows", (index, k) => setArrayEntry(machine, target, index, entries?.[k] ?? source));
}

/** Arrays of one rank, joined along an axis. */
export function joinedArrays(
  machine: Machine,
  form: Omit<ArrayForm, "shape">,
  parts: readonly ArrayValue[],
  axis: number,
): ArrayValue {
  const across = (part: ArrayValue): string => shapeText(part.shape.map((size, k) => (k === axis ? 0 : size)));
  if (parts.length === 0 || axis >= parts[0].shape.length) throw new NotUnderstood("there is nothing to join");
  const odd = parts.findIndex((part) => across(part) !== across(parts[0]));
  if (odd >= 0)
    throw new NotUnderstood(
      `part ${odd + 1} is ${shapeText(parts[odd].shape)}, and part 1 is ${shapeText(parts[0].shape)}`,
    );
  const length = parts.reduce((total, part) => total + part.shape[axis], 0);
  const shape = parts[0].shape.map((size, k) => (k === axis ? length : size));
  checkArraySize(machine, shape);
  const owners = parts.flatMap((part) => Array.from({ length: part.shape[axis] }, (_, place) => ({ part, place })));
  return tabulatedArray(machine, { ...form, shape }, (index) => {
    const { part, place } = owners[index[axis]];
    return arrayEntry(
      machine,
      part,
      index.map((i, k) => (k === axis ? place : i)),
    );
  });
}
