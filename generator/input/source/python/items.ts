// Reads, sets and deletes `owner[index]`, for every sort of owner.

import { arrayEntries } from "../machine/arrays.js";
import {
  itemsOfList,
  letEscape,
  loadCell,
  newList,
  replaceItems,
  spoilCells,
  unknownOfFailure,
  withRank,
  writeCell,
} from "../machine/memory.js";
import type { Machine } from "../machine/state.js";
import { type ArrayValue, type ListValue, NotUnderstood, type SourceValue } from "../machine/values.js";
import {
  npItem,
  npSelectionOfView,
  npSetItem,
  npWrite,
  pyPlaceIn,
  pySliceRange,
  pySubscripts,
} from "./array-indexing.js";
import { pyDictItem, pyIsDict, pySetKey } from "./dictionaries.js";
import { NP_FLOAT64, NP_INT64, npTypeOf } from "./dtypes.js";
import { pyFailedChange, pyHarmless, pyKeepInInert } from "./effects.js";
import { pyItems } from "./iteration.js";
import { npOfEntries, npPlain } from "./ndarray.js";
import { pyOpenItem, pySetOpenItem } from "./open-arrays.js";
import {
  PY_INERT,
  type PythonRun,
  pyInteger,
  pyIsActive,
  pyLibrary,
  pyNeeds,
  pyOperand,
  pyPositional,
  pyRefuse,
  pySpecial,
  pySpecialOf,
  pyText,
  pyTuple,
} from "./values.js";

/** The places that a slice picks; undefined if the index is no slice. */
function slicePlaces(machine: Machine, index: SourceValue, length: number): number[] | undefined {
  const slice = pySpecialOf(index);
  if (slice?.flavour !== "slice") return undefined;
  const { start, step, count } = pySliceRange(machine, slice.bounds, length);
  return Array.from({ length: count }, (_, k) => start + k * step);
}

function listItem(machine: Machine, list: ListValue, index: SourceValue): SourceValue {
  const { store, flavour } = list;
  const places = slicePlaces(machine, index, store.cells.length);
  if (!places) return loadCell(machine, store, pyPlaceIn(machine, index, store.cells.length));
  const items = places.map((place) => loadCell(machine, store, place));
  return newList(machine, flavour, items, flavour === "tuple");
}

/** An owner is not settled, since a name like h may be an array. */
export const pyOwner = (machine: Machine, value: SourceValue): SourceValue =>
  value.is === "open" && !machine.chosen.has(value.name) ? value : pyOperand(machine, value);

function itemOf(run: PythonRun, owner: SourceValue, index: SourceValue): SourceValue {
  const { machine } = run;
  if (owner.is === "array") return npItem(machine, owner, index);
  if (owner.is === "list" && owner.flavour !== "set") return listItem(machine, owner, index);
  if (owner.is === "open") return pyOpenItem(machine, owner, index);
  if (pyIsDict(owner)) return pyDictItem(machine, owner, index);
  if (owner.is === "text") {
    const places = slicePlaces(machine, index, owner.text.length) ?? [pyPlaceIn(machine, index, owner.text.length)];
    return pyText(places.map((place) => owner.text[place]).join(""));
  }
  const special = pySpecialOf(owner);
  if (special?.flavour === "inert") return PY_INERT;
  if (special?.flavour === "library" && special.path === "numpy.r_") {
    const parts = pySubscripts(machine, index).map((part) => npPlain(machine, part));
    if (parts.some(({ shape, type }) => shape.length > 1 || (type !== NP_FLOAT64 && type !== NP_INT64)))
      return pyRefuse("np.r_ is only read for vectors of float64 or int64");
    return run.call(run, pyLibrary("numpy.hstack"), pyPositional(pyTuple(machine, parts)));
  }
  if (special?.flavour === "library" && special.path === "numpy.c_") {
    const parts = pySubscripts(machine, index).map((part) => npPlain(machine, part));
    if (parts.some(({ shape, type }) => shape.length > 2 || (type !== NP_FLOAT64 && type !== NP_INT64)))
      return pyRefuse("np.c_ is only read for vectors and matrices of float64 or int64");
    return run.call(run, pyLibrary("numpy.column_stack"), pyPositional(pyTuple(machine, parts)));
  }
  if (special?.flavour === "at" && !special.index)
    return pySpecial({ ...special, holds: [special.array, index], index });
  if (special?.flavour === "flat") {
    const entries = arrayEntries(machine, special.array, "rows");
    return npItem(machine, npOfEntries(machine, [entries.length], npTypeOf(special.array), entries), index);
  }
  if (special?.flavour !== "range") return pyNeeds("a list, an array or a dictionary", owner);
  const { start, step, count } = special;
  const slice = pySpecialOf(index);
  if (slice?.flavour !== "slice") return pyInteger(start + step * pyPlaceIn(machine, index, count));
  const part = pySliceRange(machine, slice.bounds, count);
  return pySpecial({ ...special, start: start + step * part.start, step: step * part.step, count: part.count });
}

/** `isOperand` says that the item goes straight into arithmetic, so that no view of an array outlives it. */
export function pyItem(run: PythonRun, given: SourceValue, index: SourceValue, isOperand = false): SourceValue {
  const owner = pyOwner(run.machine, given);
  const isFlat = owner.is === "list" && owner.store.cells.every(({ is }) => is === "number");
  const sharing = isFlat || (isOperand && owner.is === "array") ? "new" : "shares";
  const item = pyHarmless(run, sharing === "new" && !pyIsActive(index) ? [] : [owner, index], sharing, () =>
    itemOf(run, owner, index),
  );
  return owner.is === "unknown" && owner.rank && index.is === "number" ? withRank(item, owner.rank - 1) : item;
}

function setListItem(run: PythonRun, list: ListValue, index: SourceValue, value: SourceValue): void {
  const { machine } = run;
  const slice = pySpecialOf(index);
  if (slice?.flavour !== "slice") {
    writeCell(machine, list.store, pyPlaceIn(machine, index, list.store.cells.length), value);
    return;
  }
  const added = pyItems(run, value);
  const items = itemsOfList(machine, list);
  const { start, step, count } = pySliceRange(machine, slice.bounds, items.length);
  if (count === added.length)
    for (const [k, item] of added.entries()) writeCell(machine, list.store, start + k * step, item);
  else if (step === 1) replaceItems(machine, list, [...items.slice(0, start), ...added, ...items.slice(start + count)]);
  else pyRefuse(`${added.length} values are put in ${count} places`);
}

/** `array.flat[index] = value`, which repeats the values as often as needed. */
function setFlatItem(run: PythonRun, array: ArrayValue, index: SourceValue, value: SourceValue): void {
  const { machine } = run;
  const { places } = npSelectionOfView(array);
  const picked = slicePlaces(machine, index, places.length);
  const values = picked && value.is === "list" ? itemsOfList(machine, value) : [value];
  const odd = values.find(({ is }) => is !== "number");
  if (odd || values.length === 0 || !array.type) pyNeeds("a number", odd ?? value);
  const chosen = (picked ?? [pyPlaceIn(machine, index, places.length)]).map((k) => places[k]);
  npWrite(
    machine,
    array,
    chosen,
    chosen.map((_, k) => values[k % values.length]),
  );
}

function setItem(run: PythonRun, owner: SourceValue, index: SourceValue, value: SourceValue): void {
  const { machine } = run;
  const special = pySpecialOf(owner);
  if (owner.is === "array") npSetItem(machine, owner, index, value);
  else if (owner.is === "list" && owner.flavour === "list") setListItem(run, owner, index, value);
  else if (owner.is === "open") pySetOpenItem(machine, owner, index, value);
  else if (pyIsDict(owner)) pySetKey(machine, owner, index, value);
  else if (special?.flavour === "flat") setFlatItem(run, special.array, index, value);
  else if (special?.flavour === "inert") pyKeepInInert(run, value);
  else pyNeeds("a list, an array or a dictionary", owner);
}

export function pySetItem(run: PythonRun, given: SourceValue, index: SourceValue, value: SourceValue): void {
  const { machine } = run;
  const owner = pyOwner(machine, given);
  try {
    setItem(run, owner, index, value);
  } catch (error) {
    // An array of numbers copies what it is given, and only its own entries change.
    const isConfined =
      owner.is === "array" && owner.type && !owner.store.isConstant && ![index, value].some((each) => pyIsActive(each));
    if (isConfined && error instanceof NotUnderstood)
      spoilCells(machine, owner.store, unknownOfFailure(machine, error));
    else {
      pyFailedChange(run, pyIsActive(value) ? [owner, index, value] : [owner, index], error);
      letEscape(machine, [value]);
    }
  }
}

export function pyDeleteItem(machine: Machine, owner: SourceValue, index: SourceValue): void {
  if (owner.is !== "list" || owner.flavour !== "list") pyNeeds("a list", owner);
  const items = itemsOfList(machine, owner);
  const places = new Set(slicePlaces(machine, index, items.length) ?? [pyPlaceIn(machine, index, items.length)]);
  replaceItems(
    machine,
    owner,
    items.filter((_, k) => !places.has(k)),
  );
}
