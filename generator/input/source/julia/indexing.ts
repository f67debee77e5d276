// Subscripts in Julia. A slice is a copy, unless it is asked for as a view. An array that the file leaves open keeps the
// entries that are written to it.

import { entryCountOf, forEachIndex, shapeText } from "../machine/arrays.js";
import { itemsOfList, letEscape, loadCell, spoilCells } from "../machine/memory.js";
import { wholeNumberIn } from "../machine/numbers.js";
import { entryOfOpen, newOpen, settled, settledAsSize, unknownOfOpen } from "../machine/open.js";
import { type Machine, spendWork } from "../machine/state.js";
import { BOOLEAN, NotUnderstood, type OpenValue, type SourceValue, type UnknownValue } from "../machine/values.js";
import { collectedJuliaArray, setJuliaEntries, setJuliaEntry } from "./elements.js";
import { isJuliaRange, juliaRangeOf } from "./ranges.js";
import { juliaInteger } from "./scalars.js";
import {
  isJuliaArray,
  type JuliaArray,
  juliaArrayIn,
  juliaEntriesOf,
  juliaEntryAt,
  newJuliaArray,
  newJuliaView,
  tabulatedInJulia,
} from "./storage.js";
import { JULIA_ANY, juliaTypeOfNumber } from "./types.js";
import { isJuliaColon, juliaNeeds, juliaTuple } from "./values.js";

const SUBSCRIPT_WORK = 20;

/** The places that one subscript picks, counted from 0, and the axes that it gives the result. */
interface Pick {
  readonly places: readonly number[];
  readonly shape: readonly number[];
}

function placeIn(machine: Machine, subscript: SourceValue): number {
  const known = settled(machine, subscript);
  if (known.is === "number" && known.type.kind !== "integer") throw new NotUnderstood("a subscript must be an integer");
  return wholeNumberIn(machine, known) - 1;
}

function pickOf(machine: Machine, subscript: SourceValue, size?: number): Pick {
  if (isJuliaColon(subscript)) {
    if (size === undefined) throw new NotUnderstood("the size of this array is not known");
    return { places: tabulatedInJulia(machine, [size], (k) => k), shape: [size] };
  }
  if (!isJuliaArray(subscript)) return { places: [placeIn(machine, subscript)], shape: [] };
  const array = juliaArrayIn(machine, subscript);
  const entries = juliaEntriesOf(machine, array);
  if (array.element?.number !== BOOLEAN)
    return { places: entries.map((entry) => placeIn(machine, entry)), shape: array.shape };
  if (entries.length !== size) throw new NotUnderstood("a mask does not fit the array");
  const places = entries.flatMap((entry, k) => (wholeNumberIn(machine, entry) ? [k] : []));
  return { places, shape: [places.length] };
}

/** The sizes that so many subscripts run over. One alone counts through all entries. */
function sizesFor(shape: readonly number[], count: number): number[] {
  if (count === 1) return [entryCountOf(shape)];
  if (shape.slice(count).some((size) => size !== 1))
    throw new NotUnderstood("the number of subscripts does not fit the array");
  return Array.from({ length: count }, (_, axis) => shape[axis] ?? 1);
}

function indicesOf(machine: Machine, picks: readonly Pick[]): number[][] {
  const counts = picks.map(({ places }) => places.length);
  const indices = tabulatedInJulia<number[]>(machine, counts, () => []);
  forEachIndex(counts, "columns", (index, position) => {
    indices[position] = index.map((k, axis) => picks[axis].places[k]);
  });
  return indices;
}

/** The part of an array that subscripts pick. Its shape is empty for a single entry. */
export function juliaPartOf(machine: Machine, array: JuliaArray, subscripts: readonly SourceValue[]): JuliaArray {
  spendWork(machine, SUBSCRIPT_WORK * subscripts.length);
  const sizes = sizesFor(array.shape, subscripts.length);
  const picks = subscripts.map((subscript, axis) => pickOf(machine, subscript, sizes[axis]));
  if (picks.some(({ places }, axis) => places.some((place) => place < 0 || place >= sizes[axis])))
    throw new NotUnderstood("a subscript lies outside the array");
  const positions = indicesOf(machine, picks).map((index) =>
    index.reduceRight((later, place, axis) => later * sizes[axis] + place, 0),
  );
  const kind = array.kind === "symmetric" ? "symmetric" : "other";
  return {
    kind,
    shape: picks.flatMap(({ shape }) => shape),
    element: array.element,
    cellAt: (k) => array.cellAt(positions[k]),
  };
}

export function juliaViewOf(machine: Machine, value: SourceValue, subscripts: readonly SourceValue[]): SourceValue {
  const part = juliaPartOf(machine, juliaArrayIn(machine, value), subscripts);
  if (part.shape.length === 0) throw new NotUnderstood("an array without dimensions is not read");
  // A view keeps the vector of its subscripts and follows a change of it, so only ranges are safe.
  if (subscripts.some((subscript) => isJuliaArray(subscript) && !isJuliaRange(subscript)))
    throw new NotUnderstood("a view with a list of subscripts is not read");
  return newJuliaView(machine, part, part.cellAt);
}

export const isJuliaSlice = (subscripts: readonly SourceValue[]): boolean =>
  subscripts.some((each) => isJuliaArray(each) || isJuliaColon(each));

/** The size of an open array is taken for the number of points. */
export function juliaOpenSize(machine: Machine, { name }: OpenValue): SourceValue {
  return settledAsSize(machine, newOpen(machine, `the size of ${name}`, machine.statement));
}

/** What `end` stands for in subscript `axis` of `count`. */
export function juliaLastIndex(machine: Machine, value: SourceValue, axis: number, count: number): SourceValue {
  if (value.is === "unknown") return value;
  if (value.is === "open") return value.members.lost ?? juliaOpenSize(machine, value);
  if (value.is === "list") return value.store.lost ?? juliaInteger(value.store.cells.length);
  return juliaInteger(sizesFor(juliaArrayIn(machine, value).shape, count)[axis]);
}

function indexedOpen(machine: Machine, open: OpenValue, subscripts: readonly SourceValue[]): SourceValue {
  const entryAt = (places: readonly number[]): SourceValue =>
    loadCell(
      machine,
      entryOfOpen(
        machine,
        open,
        places.map((place) => place + 1),
      ),
    );
  if (!isJuliaSlice(subscripts)) return entryAt(subscripts.map((subscript) => placeIn(machine, subscript)));
  const picks = subscripts.map((subscript) => pickOf(machine, subscript));
  const shape = picks.flatMap((pick) => pick.shape);
  return collectedJuliaArray(machine, { kind: "other", shape }, indicesOf(machine, picks).map(entryAt));
}

export function indexedInJulia(machine: Machine, value: SourceValue, subscripts: readonly SourceValue[]): SourceValue {
  if (value.is === "open") return indexedOpen(machine, value, subscripts);
  const [first] = subscripts;
  if (value.is === "list" && value.flavour !== "vector" && subscripts.length === 1) {
    const items = itemsOfList(machine, value);
    const picked = pickOf(machine, first, items.length).places.map((place) => loadCell(machine, value.store, place));
    return isJuliaSlice(subscripts) ? juliaTuple(machine, picked) : picked[0];
  }
  if (isJuliaRange(value) && subscripts.length === 1 && isJuliaRange(first) && first.type.kind === "integer") {
    juliaPartOf(machine, juliaArrayIn(machine, value), subscripts);
    return juliaRangeOf(
      value.first.add(value.step.mul(first.first.sub(1))),
      value.step.mul(first.step),
      first.count,
      value.type,
    );
  }
  const array = juliaArrayIn(machine, value);
  const part = juliaPartOf(machine, array, subscripts);
  if (!isJuliaSlice(subscripts)) return juliaEntryAt(machine, part, 0);
  return newJuliaArray(
    machine,
    { ...part, kind: array.kind === "dense" ? "dense" : "other" },
    juliaEntriesOf(machine, part),
  );
}

/** The entries of an array that is assigned to a slice. Axes of length 1 do not count, and a vector fits any shape. */
function entriesFor(machine: Machine, shape: readonly number[], source: SourceValue): SourceValue[] {
  if (source.is === "unknown" || source.is === "open") {
    letEscape(machine, [source]);
    return tabulatedInJulia(machine, shape, () => (source.is === "open" ? unknownOfOpen(source) : source));
  }
  const array = juliaArrayIn(machine, source);
  const squeezed = (sizes: readonly number[]): string => shapeText(sizes.filter((size) => size !== 1));
  const isFlat = shape.length === 1 || array.shape.length === 1;
  if (isFlat ? entryCountOf(shape) !== entryCountOf(array.shape) : squeezed(shape) !== squeezed(array.shape))
    throw new NotUnderstood(`${shapeText(array.shape)} values are put in ${shapeText(shape)} places`);
  return juliaEntriesOf(machine, array);
}

/** The part of an open array that subscripts pick. A colon is as long as the values that are put there. */
export function juliaPartOfOpen(
  machine: Machine,
  open: OpenValue,
  subscripts: readonly SourceValue[],
  source: SourceValue,
): JuliaArray {
  const shape = isJuliaArray(source) ? juliaArrayIn(machine, source).shape : [];
  const isOnly = subscripts.filter((subscript) => isJuliaSlice([subscript])).length === 1;
  const sizeAt = (axis: number): number | undefined =>
    isOnly && shape.length === 1 ? shape[0] : shape[isOnly ? -1 : axis];
  const picks = subscripts.map((subscript, axis) =>
    pickOf(machine, subscript, entryCountOf(shape) > 1 && sizeAt(axis) !== 1 ? sizeAt(axis) : undefined),
  );
  const stores = indicesOf(machine, picks).map((index) =>
    entryOfOpen(
      machine,
      open,
      index.map((place) => place + 1),
    ),
  );
  const element = open.type ? juliaTypeOfNumber(open.type) : JULIA_ANY;
  return {
    kind: "other",
    shape: picks.flatMap((pick) => pick.shape),
    element,
    cellAt: (k) => ({ store: stores[k], index: 0 }),
  };
}

/** The first subscript that is not known. */
export function unknownJuliaSubscript(machine: Machine, subscripts: readonly SourceValue[]): UnknownValue | undefined {
  const unknown = subscripts
    .map((subscript) => settled(machine, subscript))
    .find(({ is }) => is === "unknown" || is === "open");
  if (unknown?.is === "open") return unknownOfOpen(unknown);
  return unknown?.is === "unknown" ? unknown : undefined;
}

/** A write at a place that is not known. */
export function spoilJuliaEntries(machine: Machine, target: SourceValue, cause: UnknownValue): void {
  if (target.is === "open" || target.is === "record") spoilCells(machine, target.members, cause);
  else if (target.is === "array" || target.is === "list") spoilCells(machine, target.store, cause);
  else throw juliaNeeds("a subscript", cause);
}

export function setIndexedInJulia(
  machine: Machine,
  target: SourceValue,
  subscripts: readonly SourceValue[],
  source: SourceValue,
): void {
  const unknown = unknownJuliaSubscript(machine, subscripts);
  if (unknown) {
    letEscape(machine, [source]);
    spoilJuliaEntries(machine, target, unknown);
    return;
  }
  const part =
    target.is === "open"
      ? juliaPartOfOpen(machine, target, subscripts, source)
      : juliaPartOf(machine, juliaArrayIn(machine, target), subscripts);
  if (!isJuliaSlice(subscripts)) {
    setJuliaEntry(machine, part, 0, settled(machine, source));
    return;
  }
  const entries = entriesFor(machine, part.shape, source);
  setJuliaEntries(machine, part, (position) => entries[position]);
}
