// Rust's iterators, as the lists of their items. A closure is applied to all items at once, which is the same as long as
// it changes nothing.

import { checkCellCount, itemsOfList, newList } from "../machine/memory.js";
import { wholeNumberIn } from "../machine/numbers.js";
import { exactNumber } from "../machine/open.js";
import { type Machine, spendWork } from "../machine/state.js";
import { NotUnderstood, type SourceValue } from "../machine/values.js";
import { RUST_INTEGER, rustOperation } from "./arithmetic.js";
import {
  dereferencedRustPlace,
  dereferencedRustValue,
  indexedRustPlace,
  isRustRange,
  type RustPlace,
  type RustRange,
  readRustPlace,
  rustArrayOf,
  rustContentOf,
  rustReferenceTo,
  rustTargetOf,
  rustTemporary,
} from "./places.js";

/** Calls a closure. With `isLazy`, whatever it changes becomes unknown. */
export type RustApplication = (closure: SourceValue, items: readonly SourceValue[], isLazy: boolean) => SourceValue;

export const rustIteratorOf = (machine: Machine, items: SourceValue[]): SourceValue =>
  newList(machine, "iterator", items);

export function* itemsOfRustRange(machine: Machine, { from, to }: RustRange): Generator<SourceValue> {
  if (!from) throw new NotUnderstood("this range has no start");
  const end = to ? wholeNumberIn(machine, to) : Number.POSITIVE_INFINITY;
  const typed = [from, to].find((each) => each?.is === "number" && each.type !== RUST_INTEGER);
  const type = typed?.is === "number" ? typed.type : RUST_INTEGER;
  for (let k = wholeNumberIn(machine, from); k < end; k++) {
    spendWork(machine, 1);
    yield exactNumber(k, type);
  }
}

/** The places of the entries of an array. */
export function rustEntryPlaces(machine: Machine, place: RustPlace): RustPlace[] {
  const array = rustContentOf(machine, dereferencedRustPlace(machine, place));
  if (array.is === "unknown") throw new NotUnderstood(array.reason, array);
  if (array.is !== "array" || array.flavour !== "array")
    throw new NotUnderstood("the items of this value are not known");
  spendWork(machine, array.shape[0]);
  return Array.from({ length: array.shape[0] }, (_, k) =>
    indexedRustPlace(machine, place, exactNumber(k, RUST_INTEGER)),
  );
}

/** What `into_iter` gives. A reference to an array gives references to its entries. */
export function rustItemsOf(machine: Machine, value: SourceValue): SourceValue[] {
  if (value.is === "list" && value.flavour === "iterator") return itemsOfList(machine, value);
  if (isRustRange(value)) {
    if (!value.to || !value.from) throw new NotUnderstood("this range has no end");
    checkCellCount(machine, Math.max(0, wholeNumberIn(machine, value.to) - wholeNumberIn(machine, value.from)));
    return [...itemsOfRustRange(machine, value)];
  }
  const target = rustTargetOf(value);
  const places = rustEntryPlaces(machine, target ?? rustTemporary(machine, value));
  return places.map((place) =>
    target ? rustReferenceTo(machine, place, target.isMutable) : readRustPlace(machine, place),
  );
}

type IteratorMethod = (
  machine: Machine,
  items: SourceValue[],
  argument: SourceValue,
  apply: RustApplication,
) => SourceValue[] | SourceValue;

const pairOf = (machine: Machine, a: SourceValue, b: SourceValue): SourceValue => newList(machine, "tuple", [a, b]);

const copies: IteratorMethod = (machine, items) =>
  items.map((item) => readRustPlace(machine, rustTargetOf(item) ?? rustTemporary(machine, item)));

/** A method that gives a list gives a new iterator. */
export const RUST_ITERATOR_METHODS: ReadonlyMap<string, IteratorMethod> = new Map<string, IteratorMethod>([
  ["into_iter", (_, items) => items],
  ["rev", (_, items) => items.reverse()],
  ["copied", copies],
  ["cloned", copies],
  ["skip", (machine, items, count) => items.slice(wholeNumberIn(machine, count))],
  ["take", (machine, items, count) => items.slice(0, wholeNumberIn(machine, count))],
  ["step_by", (machine, items, step) => items.filter((_, k) => k % wholeNumberIn(machine, step) === 0)],
  ["chain", (machine, items, other) => [...items, ...rustItemsOf(machine, other)]],
  ["flatten", (machine, items) => items.flatMap((item) => rustItemsOf(machine, item))],
  ["enumerate", (machine, items) => items.map((item, k) => pairOf(machine, exactNumber(k, RUST_INTEGER), item))],
  [
    "zip",
    (machine, items, other) =>
      rustItemsOf(machine, other)
        .slice(0, items.length)
        .map((item, k) => pairOf(machine, items[k], item)),
  ],
  ["map", (_, items, closure, apply) => items.map((item) => apply(closure, [item], true))],
  [
    "for_each",
    (machine, items, closure, apply) => {
      for (const item of items) apply(closure, [item], false);
      return newList(machine, "tuple", []);
    },
  ],
  [
    "sum",
    (machine, [first, ...others]) => {
      if (!first) throw new NotUnderstood("the type of an empty sum is not known");
      return others.reduce(
        (sum, item) => rustOperation(machine, "+", sum, item),
        dereferencedRustValue(machine, first),
      );
    },
  ],
  ["collect", (machine, items) => rustArrayOf(machine, items)],
]);
