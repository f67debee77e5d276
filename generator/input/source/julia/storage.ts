// How Julia's arrays lie in memory. A vector is a list, since it can grow. Any other array has a store of its own, by
// columns. A view, an adjoint or a Diagonal lists the cells of other arrays, so it shares exactly what Julia shares.

import { arrayEntries, checkArraySize, denseStrides, entryCountOf, shapeText } from "../machine/arrays.js";
import { loadCell, newStore } from "../machine/memory.js";
import { exactNumber } from "../machine/open.js";
import { type Machine, spendWork } from "../machine/state.js";
import {
  type ArrayValue,
  type CellStore,
  NotUnderstood,
  type NumberType,
  type SourceValue,
  type SpecialValue,
} from "../machine/values.js";
import { isJuliaRange, juliaRangeEntry } from "./ranges.js";
import { JULIA_ROW, type JuliaType, juliaTypeOfNumber } from "./types.js";
import { juliaNeeds } from "./values.js";

/**
 * "dense" is an Array, "static" cannot be changed, and "row" is the adjoint of a vector. A "symmetric" one has cells that
 * stand twice. Of any "other", such as a sparse matrix or a view, only the entries are followed.
 */
export type JuliaArrayKind = "dense" | "static" | "row" | "diagonal" | "symmetric" | "other";

export interface JuliaCell {
  readonly store: CellStore;
  readonly index: number;
}

export interface JuliaArrayForm {
  readonly kind: JuliaArrayKind;
  readonly shape: readonly number[];
  /** It is undefined if the reader does not know it. */
  readonly element?: JuliaType;
}

export interface JuliaArray extends JuliaArrayForm {
  /** The cell of an entry, counted by columns from 0. An entry that is always zero has none. */
  readonly cellAt: (position: number) => JuliaCell | undefined;
}

interface View extends SpecialValue {
  readonly flavour: "view";
  readonly array: JuliaArray;
}

const KINDS: readonly JuliaArrayKind[] = ["dense", "static", "row", "diagonal", "symmetric", "other"];

const elementTypes = new WeakMap<CellStore, JuliaType | undefined>();

const denseValueOf = (flavour: string, store: CellStore, shape: readonly number[], type?: NumberType): ArrayValue => ({
  is: "array",
  flavour,
  store,
  offset: 0,
  shape,
  strides: denseStrides(shape, "columns"),
  type,
});

/** The entries, by columns, must be of the element type. */
export function newJuliaArray(
  machine: Machine,
  { kind, shape, element }: JuliaArrayForm,
  entries: SourceValue[],
): SourceValue {
  if (entries.length !== entryCountOf(shape))
    throw new NotUnderstood(`${entries.length} values are put in ${shapeText(shape)} places`);
  const store = newStore(machine, entries);
  store.isConstant = kind === "static";
  elementTypes.set(store, element);
  if (kind === "dense" && shape.length === 1) return { is: "list", flavour: "vector", store };
  return denseValueOf(kind, store, shape, element?.number);
}

export function tabulatedInJulia<T>(machine: Machine, shape: readonly number[], item: (position: number) => T): T[] {
  checkArraySize(machine, shape);
  spendWork(machine, entryCountOf(shape));
  return Array.from({ length: entryCountOf(shape) }, (_, position) => item(position));
}

function zeroOf({ element }: JuliaArrayForm): SourceValue {
  if (!element?.number) throw new NotUnderstood("a matrix of this form needs numbers of one type");
  return exactNumber(0, element.number);
}

export function newJuliaView(machine: Machine, form: JuliaArrayForm, cellAt: JuliaArray["cellAt"]): SourceValue {
  const cells = tabulatedInJulia(machine, form.shape, cellAt);
  const stores = [...new Set(cells.flatMap((cell) => (cell ? [cell.store] : [])))];
  const zero = cells.includes(undefined) ? zeroOf(form) : undefined;
  function shown(): SourceValue {
    const entries = cells.map((cell) => (cell ? cell.store.cells[cell.index] : zero) ?? OUTSIDE);
    const writers = new Set(stores.flatMap((store) => [...(store.writers ?? [])]));
    return denseValueOf(form.kind, { is: "store", born: 0, cells: entries, writers }, form.shape);
  }
  const array: JuliaArray = {
    kind: form.kind,
    shape: form.shape,
    element: form.element,
    cellAt: (position) => cells[position],
  };
  const view: View = { is: "special", flavour: "view", holds: stores, shown, array };
  for (const store of stores) viewedStores.add(store);
  return view;
}

const OUTSIDE: SourceValue = { is: "unknown", line: 1, reason: "a view outlives the entries of its vector" };

const viewedStores = new WeakSet<CellStore>();

/** A vector that grows may move in memory, and whether its views follow depends on their kind. */
export const hasJuliaViews = (store: CellStore): boolean => viewedStores.has(store);

const isView = (value: SourceValue): value is View => value.is === "special" && value.flavour === "view";

export const isJuliaArray = (value: SourceValue): boolean =>
  (value.is === "array" && value.flavour !== JULIA_ROW) ||
  (value.is === "list" && value.flavour === "vector") ||
  isView(value) ||
  isJuliaRange(value);

/** It throws for a value that is no array. */
export function juliaArrayIn(machine: Machine, value: SourceValue): JuliaArray {
  if (isView(value)) return value.array;
  if (isJuliaRange(value)) {
    const cellAt = (position: number): JuliaCell => {
      const store: CellStore = { is: "store", born: 0, cells: [juliaRangeEntry(value, position)], isConstant: true };
      return { store, index: 0 };
    };
    spendWork(machine, 1);
    return { kind: "other", shape: [value.count], element: juliaTypeOfNumber(value.type), cellAt };
  }
  if (!isJuliaArray(value) || (value.is !== "array" && value.is !== "list")) throw juliaNeeds("an array", value);
  const { store } = value;
  if (value.is === "list" && store.lost) throw juliaNeeds("an array", store.lost);
  const kind = KINDS.find((each) => each === value.flavour) ?? "dense";
  const shape = value.is === "array" ? value.shape : [store.cells.length];
  return { kind, shape, element: elementTypes.get(store), cellAt: (index) => ({ store, index }) };
}

export function juliaEntryAt(machine: Machine, array: JuliaArray, position: number): SourceValue {
  const cell = array.cellAt(position);
  return cell ? loadCell(machine, cell.store, cell.index) : zeroOf(array);
}

export const juliaEntriesOf = (machine: Machine, array: JuliaArray): SourceValue[] =>
  tabulatedInJulia(machine, array.shape, (position) => juliaEntryAt(machine, array, position));

/** The kind of a new array that is worked out from these. */
export function juliaKindFrom(arrays: readonly JuliaArrayForm[]): JuliaArrayKind {
  if (arrays.every(({ kind }) => kind === "dense")) return "dense";
  return arrays.every(({ kind }) => kind === "static") ? "static" : "other";
}

export function juliaNumberTypeOf({ element }: JuliaArrayForm): NumberType {
  if (!element?.number) throw new NotUnderstood("an array of numbers of one type is needed here");
  return element.number;
}

/** A copy for the arithmetic of matrices, in which a vector is one column. */
export function juliaMatrixOf(machine: Machine, array: JuliaArray): ArrayValue {
  const [height, width = 1, ...more] = array.shape;
  if (height === undefined || more.length > 0) throw new NotUnderstood("a matrix is needed here");
  return denseValueOf("other", newStore(machine, juliaEntriesOf(machine, array)), [height, width]);
}

export function juliaArrayOfMatrix(
  machine: Machine,
  kind: JuliaArrayKind,
  matrix: ArrayValue,
  shape = matrix.shape,
): SourceValue {
  const element = matrix.type && juliaTypeOfNumber(matrix.type);
  return newJuliaArray(machine, { kind, shape, element }, arrayEntries(machine, matrix, "columns"));
}
