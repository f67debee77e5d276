// Assignment to a part of a variable, as in A(i, :) = v, c{k} = v and s.A(2) = []. The subscripts are already evaluated.
// Arrays and structs are made or grown as they are needed.

import { quoted } from "../../../errors.js";
import { checkArraySize, entryCountOf, forEachIndex, shapeText } from "../machine/arrays.js";
import { memberStore, newRecord, writeCell } from "../machine/memory.js";
import { entryOfOpen, exactNumber, indicesOfKey, memberOfOpen, unknownOfOpen } from "../machine/open.js";
import { assume, type Machine } from "../machine/state.js";
import {
  type ArrayValue,
  BOOLEAN,
  type CellStore,
  DOUBLE,
  NotUnderstood,
  type OpenValue,
  SINGLE,
  type SourceValue,
  UNSET,
} from "../machine/values.js";
import { grownMatlabArray, isMatlabColon, matlabPlacement, matlabSelection, withoutEntries } from "./indexing.js";
import { frozenValue, spoilRelatives, startFamily, thawedValue } from "./sharing.js";
import {
  arrayLike,
  asMatlabArray,
  asMatlabMatrix,
  failureFor,
  matlabEmpty,
  matrixInClass,
  unwrapped,
} from "./values.js";

export type MatlabAccess =
  | { readonly is: "()" | "{}"; readonly subscripts: readonly SourceValue[] }
  | { readonly is: "."; readonly field: string };

interface Cell {
  readonly holder: CellStore;
  readonly index: number;
}

/** What is done at the end of the path. Without a value, the entries are deleted. */
export interface MatlabChange {
  readonly value?: SourceValue;
  /** The properties of the file's class that are not simply stored. */
  readonly guarded?: ReadonlySet<string>;
}

const isBlank = (value: SourceValue): boolean =>
  value === UNSET || (value.is === "array" && value.type === DOUBLE && value.shape.every((size) => size === 0));

function fillerOf(machine: Machine, { flavour, type }: ArrayValue): SourceValue {
  if (type) return exactNumber(0, type);
  return frozenValue(flavour === "cell" ? matlabEmpty(machine) : newRecord(machine, "element"));
}

/** Changes some entries of the array in a cell: in place if it is there and large enough, and else in a new one. */
function changeEntries(
  machine: Machine,
  { holder, index }: Cell,
  array: ArrayValue,
  shape: readonly number[],
  change: (store: CellStore) => void,
): void {
  const isInPlace = array === holder.cells[index] && shape === array.shape;
  const own = isInPlace
    ? thawedValue(machine, holder, index, array)
    : grownMatlabArray(machine, array, shape, fillerOf(machine, array));
  change(own.store);
  if (!isInPlace) writeCell(machine, holder, index, unwrapped(own));
}

/** The value in the class of the array. The two programs and their releases differ on which class wins otherwise. */
function fittedValue(machine: Machine, array: ArrayValue, given: ArrayValue): ArrayValue {
  const { flavour, type } = array;
  if (flavour !== given.flavour) throw new NotUnderstood("a value is put in an array of another sort");
  if (!type || given.type === type) return given;
  const isWider = given.type === DOUBLE || given.type === BOOLEAN || (given.type === SINGLE && type.kind === "integer");
  if (type === BOOLEAN || !isWider || (given.type === BOOLEAN && array.store.cells.length === 0))
    throw new NotUnderstood("it is not certain which class the array has after this assignment");
  return matrixInClass(machine, given, type);
}

function setEntries(machine: Machine, cell: Cell, subscripts: readonly SourceValue[], value: SourceValue): void {
  const old = cell.holder.cells[cell.index];
  const given = asMatlabArray(machine, value);
  const takesClass = old === UNSET || (isBlank(old) && !given.type);
  const array = takesClass ? arrayLike(machine, given, [0, 0], []) : asMatlabArray(machine, old);
  const { cells } = fittedValue(machine, array, given).store;
  const { shape, positions } = matlabPlacement(machine, array, subscripts, given.shape);
  changeEntries(machine, cell, array, shape, (store) => {
    for (const [k, position] of positions.entries()) writeCell(machine, store, position, cells[k] ?? cells[0]);
  });
}

/** The entries that are written into an array of unknown shape are kept. */
function setOpenEntries(
  machine: Machine,
  open: OpenValue,
  subscripts: readonly SourceValue[],
  value: SourceValue,
): void {
  const given = asMatlabMatrix(machine, value);
  const isOtherRank = [...open.members.stores.keys()]
    .slice(-1)
    .some((key) => indicesOfKey(key)?.length !== subscripts.length);
  if (subscripts.some(isMatlabColon) || isOtherRank || given.type !== DOUBLE)
    throw failureFor(open.members.lost ?? unknownOfOpen(open));
  const selections = subscripts.map((subscript) => matlabSelection(machine, subscript, 0));
  const counts = selections.map(({ places }) => places.length);
  const { cells } = given.store;
  const long = (shape: readonly number[]): string => shape.filter((size) => size !== 1).join();
  const fits = counts.length === 1 ? counts[0] === cells.length : long(counts) === long(given.shape);
  if ((!fits && cells.length !== 1) || entryCountOf(counts) === 0 || counts.length === 0)
    throw new NotUnderstood(`${shapeText(given.shape)} values are put in ${shapeText(counts)} places`);
  checkArraySize(machine, counts);
  assume(machine, `${open.name} is made elsewhere, and is taken for an array in double precision`);
  forEachIndex(counts, "columns", (index, k) => {
    const indices = index.map((i, axis) => selections[axis].places[i] + 1);
    writeCell(machine, entryOfOpen(machine, open, indices), 0, cells[k] ?? cells[0]);
  });
}

/** c{i}… or s(i).…, where one element is selected and the rest of the path goes on inside it. */
function changeElement(machine: Machine, cell: Cell, path: readonly MatlabAccess[], change: MatlabChange): void {
  const [access, ...rest] = path;
  const old = cell.holder.cells[cell.index];
  const flavour = access.is === "{}" ? "cell" : "structs";
  const array = isBlank(old) ? arrayLike(machine, { flavour }, [0, 0], []) : asMatlabArray(machine, old);
  if (access.is === "." || array.flavour !== flavour || (access.is === "()" && rest[0].is !== "."))
    throw new NotUnderstood("these subscripts do not fit the value");
  const { shape, positions } = matlabPlacement(machine, array, access.subscripts, [1, 1]);
  if (positions.length !== 1) throw new NotUnderstood("one value is put in several elements");
  changeEntries(machine, cell, array, shape, (holder) =>
    storeAlong(machine, { holder, index: positions[0] }, rest, change),
  );
}

function changeField(
  machine: Machine,
  cell: Cell,
  field: string,
  rest: readonly MatlabAccess[],
  change: MatlabChange,
): void {
  const { holder, index } = cell;
  const old = holder.cells[index];
  if (isBlank(old)) {
    const record = newRecord(machine, "struct");
    storeAlong(machine, { holder: memberStore(record.members, field), index: 0 }, rest, change);
    writeCell(machine, holder, index, record);
    return;
  }
  if (old.is === "unknown") throw failureFor(old);
  if (old.is !== "record" && old.is !== "open") throw new NotUnderstood("a field is set in a value that is no struct");
  const isObject = old.is === "open" || old.flavour === "object";
  if (isObject && change.guarded?.has(field))
    throw new NotUnderstood(`the property ${quoted(field)} is set through a conversion or a method`);
  if (old.is === "open") startFamily(old.members);
  const own = thawedValue(machine, holder, index, old);
  spoilRelatives(machine, own.members);
  const store = own.is === "open" ? memberOfOpen(machine, own, field) : memberStore(own.members, field);
  storeAlong(machine, { holder: store, index: 0 }, rest, change);
}

function storeAlong(machine: Machine, cell: Cell, path: readonly MatlabAccess[], change: MatlabChange): void {
  const { holder, index } = cell;
  const { value } = change;
  const [access, ...rest] = path;
  const old = holder.cells[index];
  if (!access) writeCell(machine, holder, index, value ?? frozenValue(matlabEmpty(machine)));
  else if (access.is === ".") changeField(machine, cell, access.field, rest, change);
  else if (access.is === "{}" || rest.length > 0) changeElement(machine, cell, path, change);
  else if (!value) {
    const left = withoutEntries(machine, asMatlabArray(machine, old), access.subscripts);
    writeCell(machine, holder, index, unwrapped(left));
  } else if (old.is === "open") {
    // With one key it may be a map, which is a handle.
    if (access.subscripts.length === 1 && access.subscripts[0].is !== "array") startFamily(old.members);
    const own = thawedValue(machine, holder, index, old);
    spoilRelatives(machine, own.members);
    setOpenEntries(machine, own, access.subscripts, value);
  } else setEntries(machine, cell, access.subscripts, value);
}

export function storeInMatlabVariable(
  machine: Machine,
  variable: CellStore,
  path: readonly MatlabAccess[],
  change: MatlabChange,
): void {
  storeAlong(machine, { holder: variable, index: 0 }, path, change);
}
