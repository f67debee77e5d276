// Subscripts of arrays. Integers and slices give a view. Lists and arrays of integers or truth values pick entries,
// which are copied when they are read.

import {
  type AxisRange,
  arrayEntries,
  arrayEntry,
  broadcastShape,
  broadcastView,
  cellIndexOf,
  checkArraySize,
  entryCountOf,
  forEachIndex,
  permutedView,
} from "../machine/arrays.js";
import { itemsOfList, loadCell, writeCell } from "../machine/memory.js";
import { convertedNumber } from "../machine/numbers.js";
import type { Machine } from "../machine/state.js";
import type { ArrayValue, SourceValue } from "../machine/values.js";
import { npAsSparse } from "./array-operators.js";
import { NP_INT64, npTypeOf } from "./dtypes.js";
import { type NumpyArray, npAsArray, npAsJax, npAtLeast, npCopy, npEntry, npIsSparse, npOfEntries } from "./ndarray.js";
import {
  PY_ELLIPSIS,
  PY_NONE,
  pyDoubtOf,
  pyIndex,
  pyIndexOr,
  pyInteger,
  pyIsAbsent,
  pyNeeds,
  pyOperand,
  pyRefuse,
  pySpecialOf,
} from "./values.js";

/** The cells that a subscript picks, in the order of rows. */
export interface NumpySelection {
  readonly shape: readonly number[];
  readonly places: readonly number[];
  /** Set if the subscript gives a view. */
  readonly view?: ArrayValue;
  /** Whether it names one entry by integers alone. */
  readonly isEntry?: boolean;
}

/** The places that a slice picks from a sequence of this length. */
export function pySliceRange(machine: Machine, bounds: readonly SourceValue[], length: number): AxisRange {
  const step = pyIndexOr(machine, bounds[2] ?? PY_NONE, 1);
  if (step === 0) return pyRefuse("the step of a slice is zero");
  const least = step > 0 ? 0 : -1;
  const most = least + length;
  function clipped(bound: SourceValue, preset: number): number {
    if (pyIsAbsent(bound)) return preset;
    const place = pyIndex(machine, bound);
    return Math.min(most, Math.max(least, place < 0 ? place + length : place));
  }
  const start = clipped(bounds[0], step > 0 ? least : most);
  const stop = clipped(bounds[1], step > 0 ? most : least);
  return { start, step, count: Math.max(0, Math.ceil((stop - start) / step)) };
}

/** A negative subscript counts from the end. */
export function pyPlaceIn(machine: Machine, index: SourceValue, length: number): number {
  const place = pyIndex(machine, index);
  if (place < -length || place >= length) return pyRefuse("a subscript lies outside the array");
  return place < 0 ? place + length : place;
}

export function pySubscripts(machine: Machine, index: SourceValue): SourceValue[] {
  const parts = index.is === "list" && index.flavour === "tuple" ? itemsOfList(machine, index) : [index];
  return parts.map((part) => pyOperand(machine, part));
}

/** For each axis, the indices of the entries that are not zero. */
export function npNonzero(machine: Machine, mask: ArrayValue): ArrayValue[] {
  const indices = mask.shape.map((): SourceValue[] => []);
  forEachIndex(mask.shape, "rows", (index) => {
    const truth = convertedNumber(machine, arrayEntry(machine, mask, index), { kind: "boolean" });
    if (truth.is !== "number") pyNeeds("a truth value", truth);
    if (truth.held !== 0) for (const [axis, i] of index.entries()) indices[axis].push(pyInteger(i));
  });
  return indices.map((each) => npOfEntries(machine, [each.length], NP_INT64, each));
}

const isMask = (part: SourceValue): part is ArrayValue => part.is === "array" && part.type?.kind === "boolean";

/** The parts of a subscript, with lists as arrays, and with an ellipsis that stands for the remaining axes. */
function partsOf(machine: Machine, array: ArrayValue, index: SourceValue): { parts: SourceValue[]; spare: number } {
  const parts = pySubscripts(machine, index).map((part) => {
    if (part.is === "list") return npAsArray(machine, part, part.store.cells.length === 0 ? NP_INT64 : undefined);
    return part.is === "array" || pySpecialOf(part)?.flavour === "range" ? npAsArray(machine, part) : part;
  });
  const axes = parts.filter((part) => part !== PY_NONE && part !== PY_ELLIPSIS);
  const spare = axes.reduce((rest, part) => rest - (isMask(part) ? part.shape.length : 1), array.shape.length);
  const ellipses = parts.filter((part) => part === PY_ELLIPSIS).length;
  if (spare < 0 || ellipses > 1) return pyRefuse("the number of subscripts does not fit the array");
  return { parts: ellipses === 0 && spare > 0 ? [...parts, PY_ELLIPSIS] : parts, spare };
}

/** An array of indices along one axis of the source. */
interface Picker {
  readonly indices: ArrayValue;
  readonly axis: number;
}

function pickedCells(
  machine: Machine,
  array: ArrayValue,
  rest: ArrayValue,
  pickers: Picker[],
  at: number,
): NumpySelection {
  const common = broadcastShape(
    pickers.map(({ indices }) => indices.shape),
    "last",
  );
  const shape = [...rest.shape.slice(0, at), ...common, ...rest.shape.slice(at)];
  checkArraySize(machine, shape);
  const views = pickers.map(({ indices }) => broadcastView(indices, common, "last"));
  const places: number[] = [];
  forEachIndex(shape, "rows", (index) => {
    const own = index.slice(at, at + common.length);
    let place = cellIndexOf(rest, [...index.slice(0, at), ...index.slice(at + common.length)]);
    for (const [k, { axis }] of pickers.entries())
      place += array.strides[axis] * pyPlaceIn(machine, arrayEntry(machine, views[k], own), array.shape[axis]);
    places.push(place);
  });
  return { shape, places };
}

export function npSelectionOfView(view: ArrayValue, isEntry = false): NumpySelection {
  return {
    shape: view.shape,
    view,
    isEntry,
    get places() {
      const places: number[] = [];
      forEachIndex(view.shape, "rows", (index) => places.push(cellIndexOf(view, index)));
      return places;
    },
  };
}

export function npSelection(machine: Machine, array: ArrayValue, index: SourceValue): NumpySelection {
  const { parts, spare } = partsOf(machine, array, index);
  const shape: number[] = [];
  const strides: number[] = [];
  const pickers: Picker[] = [];
  const picking: number[] = [];
  let { offset } = array;
  let axis = 0;
  let at = 0;
  for (const [k, part] of parts.entries()) {
    const slice = pySpecialOf(part);
    if (part === PY_NONE) {
      shape.push(1);
      strides.push(0);
    } else if (part === PY_ELLIPSIS) {
      shape.push(...array.shape.slice(axis, axis + spare));
      strides.push(...array.strides.slice(axis, axis + spare));
      axis += spare;
    } else if (slice?.flavour === "slice") {
      const { start, step, count } = pySliceRange(machine, slice.bounds, array.shape[axis]);
      offset += start * array.strides[axis];
      shape.push(count);
      strides.push(step * array.strides[axis]);
      axis++;
    } else {
      if (picking.length === 0) at = shape.length;
      picking.push(k);
      const rank = isMask(part) ? part.shape.length : 1;
      if (isMask(part) && (rank === 0 || part.shape.join() !== array.shape.slice(axis, axis + rank).join()))
        return pyRefuse("the truth values do not fit the array");
      if (part.is !== "array") offset += array.strides[axis] * pyPlaceIn(machine, part, array.shape[axis]);
      else
        for (const [j, indices] of (isMask(part) ? npNonzero(machine, part) : [part]).entries())
          pickers.push({ indices, axis: axis + j });
      axis += rank;
    }
  }
  const rest = { ...array, offset, shape, strides };
  if (pickers.length === 0) return npSelectionOfView(rest, picking.length === parts.length);
  // The axes of the indices come first, unless those stand side by side.
  const areTogether = picking.every((k, j) => k === picking[0] + j);
  return pickedCells(machine, array, rest, pickers, areTogether ? at : 0);
}

/** A row or a column of `np.matrix` or of a sparse matrix keeps both axes. */
function withTwoAxes(machine: Machine, part: ArrayValue, index: SourceValue): ArrayValue {
  const subscripts = pySubscripts(machine, index);
  const isOdd = (each: SourceValue): boolean =>
    each === PY_NONE || each === PY_ELLIPSIS || (each.is === "array" && each.shape.length !== 1 && !part.shape[1]);
  if (part.shape.length > 2 || subscripts.some(isOdd)) return pyRefuse("this subscript is not read for a matrix");
  const isColumn = part.shape.length === 1 && subscripts[1]?.is === "number";
  return isColumn ? permutedView(npAtLeast(part, 2)) : npAtLeast(part, 2);
}

export function npSelected(machine: Machine, array: ArrayValue, { view, shape, places }: NumpySelection): ArrayValue {
  if (view) return view;
  const entries = places.map((place) => loadCell(machine, array.store, place));
  return npOfEntries(machine, shape, npTypeOf(array), entries);
}

export function npItem(machine: Machine, array: NumpyArray, index: SourceValue): SourceValue {
  const selection = npSelection(machine, array, index);
  const part = selection.view ?? npSelected(machine, array, selection);
  if (array.flavour === "jax") return npAsJax(machine, part);
  if (selection.isEntry) return npEntry(machine, part, []);
  if (array.flavour === "ndarray") return part;
  if (array.flavour === "matrix") return { ...withTwoAxes(machine, part, index), flavour: "matrix" };
  const isSure = part.shape.length === 2 || (array.flavour === "sparse matrix" && selection.view !== undefined);
  if (!isSure) return pyRefuse("the shape of this part of a sparse matrix depends on the version of SciPy");
  return npAsSparse(npCopy(machine, withTwoAxes(machine, part, index)), array.flavour, array.format);
}

/** Whether a copy between these places meets an entry that it has set. It goes down only if the source starts lower. */
function readsWhatItWrote(targets: readonly number[], sources: readonly number[]): boolean {
  const startOf = (places: readonly number[]): number => Math.min(places[0], places[places.length - 1]);
  const goesForward = targets[0] < targets[targets.length - 1] === startOf(sources) >= startOf(targets);
  const steps = new Map(targets.map((place, k) => [place, k]));
  return sources.some((place, k) => {
    const written = steps.get(place) ?? k;
    return goesForward ? written < k : written > k;
  });
}

/** NumPy copies entry by entry in a few cases, so that a source which overlaps its target changes on the way. */
function overlapsUnsafely(array: ArrayValue, { view }: NumpySelection, value: SourceValue): boolean {
  if (value.is === "list") return value.store.cells.some((cell) => cell.is === "array" && cell.store === array.store);
  if (value.is !== "array" || value.store !== array.store) return false;
  if (!view) return true;
  const stride = value.strides.at(-1) ?? 0;
  const isStepwise = view.shape.length === 1 && stride * view.strides[0] > 0 && stride !== view.strides[0];
  return isStepwise && readsWhatItWrote(npSelectionOfView(view).places, npSelectionOfView(value).places);
}

/** The values that an assignment gives to the selected cells. */
export function npSpread(
  machine: Machine,
  array: ArrayValue,
  selection: NumpySelection,
  given: SourceValue,
): SourceValue[] {
  const { shape } = selection;
  const value = pyOperand(machine, given);
  const single = value.is === "number" ? value : pyDoubtOf(value);
  if (single) return new Array<SourceValue>(entryCountOf(shape)).fill(single);
  const dense = npIsSparse(array) && value.is === "array" ? { ...value, flavour: "ndarray" } : value;
  let source = npAsArray(machine, dense, npTypeOf(array));
  if (selection.isEntry && source.shape.length > 0) return pyRefuse("an array is put in the place of one entry");
  if (overlapsUnsafely(array, selection, value)) return pyRefuse("the two sides of this assignment overlap");
  const long = (sizes: readonly number[]): string => sizes.filter((size) => size !== 1).join();
  if (npIsSparse(array) && long(source.shape) === long(shape)) return arrayEntries(machine, source, "rows");
  while (source.shape.length > shape.length && source.shape[0] === 1)
    source = { ...source, shape: source.shape.slice(1), strides: source.strides.slice(1) };
  return arrayEntries(machine, broadcastView(source, shape, "last"), "rows");
}

export function npWrite(
  machine: Machine,
  array: NumpyArray,
  places: readonly number[],
  values: readonly SourceValue[],
): void {
  if (array.isReadOnly || array.flavour === "jax") pyRefuse("this array cannot be changed");
  for (const [k, place] of places.entries())
    writeCell(machine, array.store, place, array.type ? convertedNumber(machine, values[k], array.type) : values[k]);
}

export function npAssign(machine: Machine, array: NumpyArray, selection: NumpySelection, value: SourceValue): void {
  npWrite(machine, array, selection.places, npSpread(machine, array, selection, value));
}

export function npSetItem(machine: Machine, array: NumpyArray, index: SourceValue, value: SourceValue): void {
  const isFixed = npIsSparse(array) && ["dia", "coo", "bsr"].includes(array.format ?? "");
  if (isFixed) pyRefuse(`the entries of a matrix in the format ${array.format} cannot be set`);
  const selection = npSelection(machine, array, index);
  // A column of np.matrix has two axes when it is set, too.
  const isTwoAxes = array.flavour === "matrix" && selection.view && !selection.isEntry;
  const view = isTwoAxes && selection.view ? withTwoAxes(machine, selection.view, index) : undefined;
  npAssign(machine, array, view ? npSelectionOfView(view) : selection, value);
}
