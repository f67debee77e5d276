// The methods of Rust's numbers, arrays, slices and vectors that are read.

import { extremeNumber, magnitudeOfNumber, powerOfNumber, squareRootOf } from "../machine/functions.js";
import { checkCellCount, newList } from "../machine/memory.js";
import { roundedNumber, wholeNumberIn } from "../machine/numbers.js";
import { exactNumber, settled } from "../machine/open.js";
import type { Machine } from "../machine/state.js";
import { type KnownNumber, NotUnderstood, type SourceValue } from "../machine/values.js";
import { RUST_INTEGER, rustOperation } from "./arithmetic.js";
import {
  RUST_ITERATOR_METHODS,
  type RustApplication,
  rustEntryPlaces,
  rustItemsOf,
  rustIteratorOf,
} from "./iterators.js";
import { isRustMatrix } from "./matrices.js";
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
  unwrappedRustValue,
  writeRustPlace,
} from "./places.js";

type NumberMethod = (machine: Machine, x: KnownNumber, argument: SourceValue) => SourceValue;

const power: NumberMethod = (machine, x, exponent) => powerOfNumber(machine, x, exponent, x.type);

const NUMBER_METHODS = new Map<string, NumberMethod>([
  ["abs", magnitudeOfNumber],
  ["clone", (_, x) => x],
  ["sqrt", (machine, x) => squareRootOf(machine, x, x.type)],
  ["recip", (machine, x) => rustOperation(machine, "/", exactNumber(1, x.type), x)],
  ["pow", power],
  ["powi", power],
  ["powf", power],
  ["min", (machine, x, y) => extremeNumber(machine, "min", [x, y])],
  ["max", (machine, x, y) => extremeNumber(machine, "max", [x, y])],
  ["floor", (machine, x) => roundedNumber(machine, x, "down", x.type)],
  ["ceil", (machine, x) => roundedNumber(machine, x, "up", x.type)],
  ["round", (machine, x) => roundedNumber(machine, x, "halfAway", x.type)],
  ["trunc", (machine, x) => roundedNumber(machine, x, "towardZero", x.type)],
]);

/** An array, with the places of its entries and copies of them. */
interface Owner {
  readonly place: RustPlace;
  readonly places: readonly RustPlace[];
  readonly entries: SourceValue[];
}

type ArrayMethod = (machine: Machine, owner: Owner, items: readonly SourceValue[]) => SourceValue;

const copyOf = (machine: Machine, value: SourceValue): SourceValue =>
  readRustPlace(machine, rustTemporary(machine, value));

function entriesOf(machine: Machine, value: SourceValue): SourceValue[] {
  const places = rustEntryPlaces(machine, rustTargetOf(value) ?? rustTemporary(machine, value));
  return places.map((place) => readRustPlace(machine, place));
}

/** A method that gives the entries other values. Only a whole Vec can get another length. */
function changing(
  newEntries: (machine: Machine, entries: SourceValue[], items: readonly SourceValue[]) => SourceValue[],
): ArrayMethod {
  return (machine, { place, places, entries }, items) => {
    const changed = newEntries(machine, entries, items);
    if (changed.length !== places.length) writeRustPlace(machine, place, rustArrayOf(machine, changed));
    else for (const [k, entry] of changed.entries()) writeRustPlace(machine, places[k], entry);
    return newList(machine, "tuple", []);
  };
}

const copyFromSlice = changing((machine, entries, [source]) => {
  const others = entriesOf(machine, source);
  if (others.length !== entries.length) throw new NotUnderstood("the two slices differ in length");
  return others;
});

const swap = changing((machine, entries, items) => {
  const [i, j] = items.map((item) => wholeNumberIn(machine, item));
  if (!entries[i] || !entries[j]) throw new NotUnderstood("a subscript lies outside the array");
  const swapped = [...entries];
  swapped[i] = entries[j];
  swapped[j] = entries[i];
  return swapped;
});

const resize = changing((machine, entries, [size, value]) => {
  const length = wholeNumberIn(machine, size);
  checkCellCount(machine, length);
  return Array.from({ length }, (_, k) => entries[k] ?? copyOf(machine, value));
});

/** `extend` copies what references point to, unless the vector itself holds references. That is alike only for numbers. */
function dereferencedNumber(machine: Machine, item: SourceValue): SourceValue {
  const target = rustTargetOf(item);
  const value = dereferencedRustValue(machine, item);
  if (target && (target.isMutable || value.is !== "number")) throw new NotUnderstood("these items are not followed");
  return value;
}

const chunks =
  (isMutable: boolean): ArrayMethod =>
  (machine, { place, places }, [size]) => {
    const width = wholeNumberIn(machine, size);
    if (width < 1) throw new NotUnderstood("a chunk must have an entry");
    const parts = Array.from({ length: Math.ceil(places.length / width) }, (_, k) => {
      const [from, to] = [k, k + 1].map((end) => exactNumber(Math.min(end * width, places.length), RUST_INTEGER));
      const range: RustRange = { is: "special", flavour: "range", holds: [], from, to };
      return rustReferenceTo(machine, indexedRustPlace(machine, place, range), isMutable);
    });
    return rustIteratorOf(machine, parts);
  };

const references =
  (isMutable: boolean): ArrayMethod =>
  (machine, { places }) =>
    rustIteratorOf(
      machine,
      places.map((place) => rustReferenceTo(machine, place, isMutable)),
    );

const clone: ArrayMethod = (machine, { entries }) => rustArrayOf(machine, entries);

const ARRAY_METHODS = new Map<string, ArrayMethod>([
  ["len", (_, { places }) => exactNumber(places.length, RUST_INTEGER)],
  ["clone", clone],
  ["to_vec", clone],
  ["to_owned", clone],
  ["as_slice", (machine, { place }) => rustReferenceTo(machine, place, false)],
  ["as_mut_slice", (machine, { place }) => rustReferenceTo(machine, place, true)],
  ["iter", references(false)],
  ["iter_mut", references(true)],
  ["reverse", changing((_, entries) => entries.reverse())],
  ["swap", swap],
  ["fill", changing((machine, entries, [value]) => entries.map(() => copyOf(machine, value)))],
  ["push", changing((_, entries, [value]) => [...entries, value])],
  ["extend_from_slice", changing((machine, entries, [more]) => [...entries, ...entriesOf(machine, more)])],
  [
    "extend",
    changing((machine, entries, [more]) => [
      ...entries,
      ...rustItemsOf(machine, more).map((item) => copyOf(machine, dereferencedNumber(machine, item))),
    ]),
  ],
  ["resize", resize],
  ["chunks", chunks(false)],
  ["chunks_mut", chunks(true)],
  ["copy_from_slice", copyFromSlice],
  ["clone_from_slice", copyFromSlice],
]);

/** The result of a method of the standard library; undefined if it is none of those that are read. */
export function rustStandardMethod(
  machine: Machine,
  {
    owner,
    method,
    items,
  }: { readonly owner: RustPlace; readonly method: string; readonly items: readonly SourceValue[] },
  apply: RustApplication,
): SourceValue | undefined {
  const place = dereferencedRustPlace(machine, owner);
  const content = settled(machine, rustContentOf(machine, place));
  const [argument = newList(machine, "tuple", [])] = items;
  if (content.is === "number") return NUMBER_METHODS.get(method)?.(machine, content, argument);
  if (method === "unwrap" || method === "expect") return unwrappedRustValue(machine, content);
  if (method === "clone" && (content.is === "record" || isRustMatrix(content))) return readRustPlace(machine, place);
  const isArray = content.is === "array" && content.flavour === "array";
  const arrayMethod = isArray ? ARRAY_METHODS.get(method) : undefined;
  if (arrayMethod) {
    const places = rustEntryPlaces(machine, place);
    const entries = /^(len|iter|iter_mut)$/.test(method) ? [] : places.map((each) => readRustPlace(machine, each));
    return arrayMethod(machine, { place, places, entries }, [argument, items[1] ?? argument]);
  }
  // An iterator behind a reference is used up in part, which is not followed.
  const isIterator =
    place === owner && (isRustRange(content) || (content.is === "list" && content.flavour === "iterator"));
  const iteratorMethod = RUST_ITERATOR_METHODS.get(method);
  if (!iteratorMethod || !(isIterator || (isArray && /^(into_iter|map)$/.test(method)))) return undefined;
  const source = method === "into_iter" ? rustContentOf(machine, owner) : content;
  const result = iteratorMethod(machine, rustItemsOf(machine, source), argument, apply);
  if (!Array.isArray(result)) return result;
  return isArray && method === "map" ? rustArrayOf(machine, result) : rustIteratorOf(machine, result);
}
