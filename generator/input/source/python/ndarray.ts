// The arrays of NumPy, JAX and scipy.sparse: making them from nested lists, and changing their shape. All are kept dense.
// Where only the layout in memory decides between a view and a copy, the result is a copy that may share its entries.

import {
  arrayEntries,
  arrayEntry,
  arrayOfCells,
  checkArraySize,
  entryCountOf,
  permutedView,
  reshapedView,
  tabulatedArray,
} from "../machine/arrays.js";
import { itemsOfList, markPerhapsShared } from "../machine/memory.js";
import { exactNumber } from "../machine/open.js";
import { assume, type Machine, spendWork } from "../machine/state.js";
import { type ArrayValue, type CellStore, type NumberType, SINGLE, type SourceValue } from "../machine/values.js";
import { NP_FLOAT64, NP_INT32, type NumpyType, npCommonType, npTypeOf, npTypeOfNumber } from "./dtypes.js";
import { pyOwnNumber } from "./scalars.js";
import { PY_INT, pyDoubtOf, pyIndex, pyInteger, pyNeeds, pyOperand, pyRefuse, pySize, pySpecialOf } from "./values.js";

/** In "matrix" and "sparse matrix", `*` multiplies matrices. */
export type NumpyFlavour = "ndarray" | "matrix" | "jax" | "sparse matrix" | "sparse array";

export interface NumpyArray extends ArrayValue {
  readonly isReadOnly?: boolean;
  /** The storage of a sparse one, such as "lil". It is undefined if it depends on the version, but is not lil or dok. */
  readonly format?: string;
}

const HIGHEST_RANK = 32;

/** The stores that NumPy is known to lay out as they are laid out here. */
const storesInOrder = new WeakSet<CellStore>();

export const npIsSparse = (value: SourceValue): boolean => value.is === "array" && value.flavour.startsWith("sparse");

export const npHasKnownLayout = ({ store }: ArrayValue): boolean => storesInOrder.has(store);

export const npIsInOrder = (array: ArrayValue): boolean =>
  npHasKnownLayout(array) && reshapedView(array, array.shape, "rows") !== undefined;

/** Notes that NumPy stores this new array row by row. */
export function npInOrder(array: ArrayValue): ArrayValue {
  storesInOrder.add(array.store);
  return array;
}

export const npNumberOf = (n: number, type: NumpyType): SourceValue =>
  exactNumber(n, type === "object" ? PY_INT : type);

export const npForm = (type: NumpyType): { flavour: string; type?: NumberType } => ({
  flavour: "ndarray",
  type: type === "object" ? undefined : type,
});

export function npTabulated(
  machine: Machine,
  shape: readonly number[],
  type: NumpyType,
  entry: (index: readonly number[]) => SourceValue,
): ArrayValue {
  const array = tabulatedArray(machine, { ...npForm(type), shape }, entry);
  return shape.length <= 1 ? npInOrder(array) : array;
}

export function npOfEntries(
  machine: Machine,
  shape: readonly number[],
  type: NumpyType,
  entries: readonly SourceValue[],
): ArrayValue {
  const array = arrayOfCells(machine, { ...npForm(type), shape }, entries);
  return shape.length <= 1 ? npInOrder(array) : array;
}

/** A plain copy, whatever the flavour. */
export function npCopy(machine: Machine, array: ArrayValue, type = npTypeOf(array)): ArrayValue {
  const entries = arrayEntries(machine, array, "rows");
  const isBoxed = type === "object" && array.type !== undefined;
  const copy = npOfEntries(machine, array.shape, type, isBoxed ? entries.map(pyOwnNumber) : entries);
  return npIsInOrder(array) ? npInOrder(copy) : copy;
}

/** A copy in place of something that is a view in some cases. A change of either leaves the other unknown. */
export function npPerhapsView(array: ArrayValue, copy: ArrayValue): ArrayValue {
  if (!array.store.isConstant) markPerhapsShared(array.store, copy.store);
  return copy;
}

/** One entry, as a number of the array's own type. */
export function npEntry(machine: Machine, array: ArrayValue, index: readonly number[]): SourceValue {
  const entry = arrayEntry(machine, array, index);
  return entry.is === "number" && array.type && entry.type !== array.type ? { ...entry, type: array.type } : entry;
}

/** A number in place of an array that has no axes, as most of NumPy gives it. */
export const npUnboxed = (machine: Machine, array: ArrayValue): SourceValue =>
  array.shape.length === 0 ? npEntry(machine, array, []) : array;

interface Nest {
  readonly shape: readonly number[];
  readonly entries: readonly SourceValue[];
  readonly types: readonly NumpyType[];
}

function itemsOfNest(machine: Machine, value: SourceValue): SourceValue[] {
  if (value.is === "list" && value.flavour !== "set") return itemsOfList(machine, value);
  const range = pySpecialOf(value);
  if (range?.flavour !== "range") return pyNeeds("a number or an array", value);
  checkArraySize(machine, [range.count]);
  return Array.from({ length: range.count }, (_, k) => pyInteger(range.start + k * range.step));
}

function nestOf(machine: Machine, item: SourceValue, depth: number): Nest {
  const value = pyOperand(machine, item);
  spendWork(machine, 1);
  if (value.is === "number") return { shape: [], entries: [value], types: [npTypeOfNumber(value.type)] };
  if (value.is === "array" && !npIsSparse(value)) {
    const entries = arrayEntries(machine, value, "rows");
    return { shape: value.shape, entries: value.type ? entries.map(pyOwnNumber) : entries, types: [npTypeOf(value)] };
  }
  const doubt = pyDoubtOf(value);
  if (doubt) return { shape: [], entries: [doubt], types: [] };
  if (depth > HIGHEST_RANK) return pyRefuse("these lists nest too deeply");
  const parts = itemsOfNest(machine, value).map((part) => nestOf(machine, part, depth + 1));
  const inner = parts[0]?.shape ?? [];
  const odd = parts.findIndex(({ shape }) => shape.join() !== inner.join());
  if (odd >= 0) {
    const unknown = [parts[0], parts[odd]].find(({ types, entries }) => types.length === 0 && entries.length > 0);
    if (unknown) return pyNeeds("a row", unknown.entries[0]);
    return pyRefuse(`row ${odd} has ${parts[odd].entries.length} entries, and row 0 has ${parts[0].entries.length}`);
  }
  const shape = [parts.length, ...inner];
  checkArraySize(machine, shape);
  const types = [...new Set(parts.flatMap((part) => part.types))];
  return { shape, entries: parts.flatMap(({ entries }) => entries), types };
}

/** What `np.asarray` gives: a view of an array that has this type, and else a new array. */
export function npAsArray(machine: Machine, given: SourceValue, type?: NumpyType): ArrayValue {
  const value = pyOperand(machine, given);
  if (value.is === "array" && !npIsSparse(value)) {
    const plain = value.flavour === "ndarray" ? value : { ...value, flavour: "ndarray" };
    return type === undefined || type === npTypeOf(value) ? plain : npCopy(machine, value, type);
  }
  const { shape, entries, types } = nestOf(machine, value, 0);
  const common = type ?? (types.length === 0 ? NP_FLOAT64 : npCommonType(types));
  // An unknown item may be a row, unless a number stands beside it, and it may widen any type but float64.
  const unknown = entries.find(({ is }) => is === "unknown");
  if (unknown && (types.length === 0 || (type === undefined && common !== NP_FLOAT64))) pyNeeds("a number", unknown);
  return npInOrder(npOfEntries(machine, shape, common, entries));
}

/** The same for a function that would treat `np.matrix` in a way of its own. */
export function npPlain(machine: Machine, value: SourceValue): ArrayValue {
  if (value.is === "array" && value.flavour === "matrix") return pyRefuse("this is not read for np.matrix");
  return npAsArray(machine, value);
}

export function npAtLeast(array: ArrayValue, rank: number): ArrayValue {
  if (array.shape.length >= rank) return array;
  return npAtLeast({ ...array, shape: [1, ...array.shape], strides: [0, ...array.strides] }, rank);
}

export function npAsMatrix(array: ArrayValue): ArrayValue {
  if (array.shape.length > 2) return pyRefuse("a matrix has two axes");
  return { ...npAtLeast(array, 2), flavour: "matrix" };
}

/** JAX's arrays never change, so one may share the store of another, or take that of a new array. */
export function npAsJax(machine: Machine, value: SourceValue, isNew = false): SourceValue {
  if (value.is !== "array" && value.is !== "number") return value;
  const array = npAsArray(machine, value);
  if (array.type === undefined || array.type === NP_INT32) return pyRefuse("this type is not read in JAX");
  if (array.type === NP_FLOAT64) assume(machine, "JAX is taken to work in float64, as it does with jax_enable_x64");
  const own = isNew || array.store.isConstant ? array : npCopy(machine, array);
  own.store.isConstant = true;
  return { ...own, flavour: "jax" };
}

/** JAX has rules of its own for float32 beside another type. */
export function npCheckJaxTypes(operands: readonly SourceValue[]): void {
  const parts = operands.flatMap((operand) => (operand.is === "list" ? operand.store.cells : [operand]));
  const types = new Set(parts.flatMap((part) => (part.is === "array" ? [part.type] : [])));
  if (types.has(SINGLE) && types.size > 1) pyRefuse("float32 beside another type is not read in JAX");
}

/** A shape or a list of axes, which may be given as one number. */
export function npIntegersIn(machine: Machine, value: SourceValue, read = pyIndex): number[] {
  if (value.is === "array" && value.shape.length === 1)
    return arrayEntries(machine, value, "rows").map((item) => read(machine, item));
  const items = value.is === "list" && value.flavour !== "set" ? itemsOfList(machine, value) : [value];
  return items.map((item) => read(machine, item));
}

export function npShapeIn(machine: Machine, value: SourceValue): number[] {
  const shape = npIntegersIn(machine, value, pySize);
  return shape.length > HIGHEST_RANK ? pyRefuse("an array has too many axes") : shape;
}

export function npAxis(axis: number, rank: number): number {
  if (axis < -rank || axis >= rank) return pyRefuse(`the array has no axis ${axis}`);
  return axis < 0 ? axis + rank : axis;
}

export const npFlattened = (machine: Machine, array: ArrayValue): ArrayValue =>
  npOfEntries(machine, [entryCountOf(array.shape)], npTypeOf(array), arrayEntries(machine, array, "rows"));

export function npReshaped(
  machine: Machine,
  array: ArrayValue,
  sizes: readonly number[],
  byColumns = false,
): ArrayValue {
  if (byColumns) return permutedView(npReshaped(machine, permutedView(array), [...sizes].reverse()));
  const missing = -entryCountOf(array.shape) / entryCountOf(sizes);
  const shape = sizes.map((size, axis) => (axis === sizes.indexOf(-1) ? missing : size));
  if (shape.some((size) => !Number.isInteger(size) || size < 0)) return pyRefuse("the entries do not fill this shape");
  const long = (all: readonly number[]): number[] => all.filter((size) => size !== 1);
  if (long(shape).join() === long(array.shape).join()) {
    const strides = array.strides.filter((_, axis) => array.shape[axis] !== 1);
    return { ...array, shape, strides: shape.map((size) => (size === 1 ? 0 : (strides.shift() ?? 0))) };
  }
  const view = npIsInOrder(array) ? reshapedView(array, shape, "rows") : undefined;
  return (
    view ?? npPerhapsView(array, npOfEntries(machine, shape, npTypeOf(array), arrayEntries(machine, array, "rows")))
  );
}
