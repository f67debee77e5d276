// Rust's values in memory. An array or a Vec is an array of one dimension, whose entries may be arrays again. A value is
// copied whenever it is read from its place, which has the same effect as a move. So only references share memory.

import { arrayEntries, arrayOfCells, cellIndexOf, slicedView } from "../machine/arrays.js";
import { deepCopy } from "../machine/copy.js";
import { letEscape, loadCell, newStore, spoilCells, spoilEscaped, writeCell } from "../machine/memory.js";
import { asNumber, wholeNumberIn } from "../machine/numbers.js";
import { entryOfOpen, memberOfOpen } from "../machine/open.js";
import { type Machine, spendWork, unknownBecause } from "../machine/state.js";
import {
  type ArrayValue,
  type CellStore,
  NotUnderstood,
  type SourceValue,
  type SpecialValue,
  type UnknownValue,
} from "../machine/values.js";

/** One cell, or a place that is not known. That lies `within` a known store, or else anywhere that has escaped. */
export type RustPlace =
  | { readonly store: CellStore; readonly index: number; readonly isMutable: boolean }
  | { readonly doubt: UnknownValue; readonly within?: SourceValue; readonly isMutable: boolean };

interface Reference extends SpecialValue {
  readonly place: RustPlace;
}

/** The ends of a range are integers, and `to` is left out of it. */
export interface RustRange extends SpecialValue {
  readonly from?: SourceValue;
  readonly to?: SourceValue;
}

const isReference = (value: SourceValue): value is Reference => value.is === "special" && value.flavour === "reference";
export const isRustRange = (value: SourceValue): value is RustRange =>
  value.is === "special" && value.flavour === "range";

export const rustArrayOf = (machine: Machine, items: readonly SourceValue[], flavour = "array"): ArrayValue =>
  arrayOfCells(machine, { flavour, shape: [items.length] }, items);

/** The place of a value that has no name. */
export const rustTemporary = (machine: Machine, value: SourceValue, isMutable = true): RustPlace => ({
  store: newStore(machine, [value]),
  index: 0,
  isMutable,
});

/** Some(value) or Ok(value). Only code that is not read can change what is in it. */
export function rustSuccess(machine: Machine, value: SourceValue): SourceValue {
  const store = newStore(machine, [value]);
  return { is: "special", flavour: "success", holds: [store], shown: () => store.cells[0] };
}

/** A copy of what is in a Some or an Ok; undefined for any other value. */
export function unwrappedRustValue(machine: Machine, value: SourceValue): SourceValue | undefined {
  const inner = value.is === "special" && value.flavour === "success" ? value.shown?.() : undefined;
  return inner && readRustPlace(machine, rustTemporary(machine, inner));
}

/** What is in a place, without a copy. */
export const rustContentOf = (machine: Machine, place: RustPlace): SourceValue =>
  "doubt" in place ? place.doubt : loadCell(machine, place.store, place.index);

export function readRustPlace(machine: Machine, place: RustPlace): SourceValue {
  const value = rustContentOf(machine, place);
  if (value.is !== "array") return deepCopy(machine, value);
  // A slice shares its store with more than it shows.
  const items = arrayEntries(machine, value, "rows").map((item) => deepCopy(machine, item));
  return rustArrayOf(machine, items, value.flavour);
}

export function writeRustPlace(machine: Machine, place: RustPlace, value: SourceValue): void {
  if (!("doubt" in place)) writeCell(machine, place.store, place.index, value);
  else if (place.within?.is === "array") spoilCells(machine, place.within.store, place.doubt);
  else if (place.within?.is === "open") spoilCells(machine, place.within.members, place.doubt);
  if ("doubt" in place) spoilEscaped(machine, place.doubt, [value]);
}

export function rustReferenceTo(machine: Machine, place: RustPlace, isMutable: boolean): SourceValue {
  if ("doubt" in place) {
    if (isMutable && place.within) letEscape(machine, [place.within]);
    return place.doubt;
  }
  const reference: Reference = {
    is: "special",
    flavour: "reference",
    place: { ...place, isMutable },
    holds: isMutable ? [place.store] : [],
    shown: () => place.store.cells[place.index],
  };
  return reference;
}

/** The place that a value points to; undefined if it is no reference. */
export function rustTargetOf(value: SourceValue): RustPlace | undefined {
  if (value.is === "unknown") return { doubt: value, isMutable: true };
  return isReference(value) ? value.place : undefined;
}

/** Follows references for as long as there are any, as indexing and methods do. */
export function dereferencedRustPlace(machine: Machine, start: RustPlace): RustPlace {
  let place = start;
  for (let value = rustContentOf(machine, place); isReference(value); value = rustContentOf(machine, place)) {
    spendWork(machine, 1);
    place = value.place;
  }
  return place;
}

export const dereferencedRustValue = (machine: Machine, value: SourceValue): SourceValue =>
  isReference(value) ? rustContentOf(machine, dereferencedRustPlace(machine, value.place)) : value;

function sliceOf(machine: Machine, array: ArrayValue, { from, to }: RustRange): ArrayValue {
  const start = from ? wholeNumberIn(machine, from) : 0;
  const end = to ? wholeNumberIn(machine, to) : array.shape[0];
  if (end < start) throw new NotUnderstood("a slice ends before it starts");
  return slicedView(array, [{ start, step: 1, count: end - start }]);
}

/** The place of an entry or of a slice. Several subscripts, as in d[[i, j]], are taken one after the other. */
export function indexedRustPlace(machine: Machine, owner: RustPlace, subscript: SourceValue): RustPlace {
  const place = dereferencedRustPlace(machine, owner);
  const { isMutable } = place;
  const content = rustContentOf(machine, place);
  if ("doubt" in place) return place;
  if (content.is === "unknown") return { doubt: content, isMutable };
  if (content.is !== "array" && content.is !== "open") throw new NotUnderstood("only an array takes a subscript");
  if (subscript.is === "array" || subscript.is === "list")
    return subscript.store.cells.reduce<RustPlace>((outer, each) => indexedRustPlace(machine, outer, each), place);
  if (isRustRange(subscript)) {
    if (content.is === "open" || content.flavour !== "array") throw new NotUnderstood("this slice is not read");
    return rustTemporary(machine, sliceOf(machine, content, subscript), isMutable);
  }
  const number = asNumber(machine, subscript);
  if (number.is === "unknown") return { doubt: { ...number, isInput: false }, within: content, isMutable };
  const index = wholeNumberIn(machine, number);
  if (content.is === "open") return { store: entryOfOpen(machine, content, [index]), index: 0, isMutable };
  return { store: content.store, index: cellIndexOf(content, [index]), isMutable };
}

export function rustFieldPlace(machine: Machine, owner: RustPlace, field: string): RustPlace {
  const place = dereferencedRustPlace(machine, owner);
  const { isMutable } = place;
  const content = rustContentOf(machine, place);
  if ("doubt" in place) return place;
  if (content.is === "unknown") return { doubt: content, isMutable };
  if (content.is === "open") return { store: memberOfOpen(machine, content, field), index: 0, isMutable };
  if (content.is === "list" && /^\d+$/.test(field)) return { store: content.store, index: Number(field), isMutable };
  const store = content.is === "record" ? content.members.stores.get(field) : undefined;
  if (store) return { store, index: 0, isMutable };
  if (content.is !== "array") throw new NotUnderstood("this field is not known");
  return {
    doubt: unknownBecause(machine, "the fields of a type from elsewhere are not known"),
    within: content,
    isMutable,
  };
}
