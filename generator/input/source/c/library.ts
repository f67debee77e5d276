// The routines of the standard libraries that are read, apart from those of <math.h>: memory, a few algorithms, and those
// that print or check and so change nothing. Each gives undefined for arguments that it does not know.

import { asNumber } from "../machine/numbers.js";
import { spendWork, unknownBecause } from "../machine/state.js";
import { NotUnderstood, type SourceValue, UNSET, type UnknownValue } from "../machine/values.js";
import { assignCPlace, cValueOf, putCValue, spoilCPlace } from "./access.js";
import { cNumberOperation } from "./arithmetic.js";
import { cIndexIn, cRangeMethod, isCSequencePlace } from "./containers.js";
import { C_NOTHING, type CContext, type CPlace, type CResult, isCPointer } from "./context.js";
import { freeCMemory, newCAllocation } from "./heap.js";
import { blankCValue, copiedCValue } from "./objects.js";
import type { CArgument } from "./overloads.js";
import { cHeldAt, cMovedPlace, cPlaceAnywhere, cPointerTo } from "./places.js";
import { C_OPAQUE, type CType, cBytesOf, cCellCount, cLeafOf, isSameCType } from "./types.js";

type LibraryRoutine = (context: CContext, given: readonly CArgument[]) => CResult | undefined;

const valueAt = (context: CContext, given: readonly CArgument[], k: number): SourceValue =>
  cValueOf(context, given[k].result);

/** The place that an argument points to. */
function targetAt(context: CContext, given: readonly CArgument[], k: number): CPlace | undefined {
  const value = valueAt(context, given, k);
  if (isCPointer(value)) return value.place;
  return value.is === "unknown" ? cPlaceAnywhere(C_OPAQUE, value) : undefined;
}

/** The first of the cells that some bytes cover, and their count; undefined if they cover no whole number of cells. */
function cellsOfBytes(
  context: CContext,
  place: CPlace | undefined,
  bytes: SourceValue,
): { first: CPlace; count: number } | undefined {
  const size = asNumber(context.machine, bytes);
  const leaf = place?.region?.leaf;
  if (!place || !leaf || size.is === "unknown" || typeof place.offset !== "number") return undefined;
  if (["foreign", "opaque", "array"].includes(leaf.kind) || (leaf.kind === "sequence" && leaf.length === undefined))
    return undefined;
  const count = size.held / cBytesOf(leaf);
  return Number.isInteger(count) ? { first: { ...place, type: leaf }, count } : undefined;
}

function placesFrom({ machine }: CContext, first: CPlace, count: number): CPlace[] {
  if (count < 0) throw new NotUnderstood("a range ends before it starts");
  spendWork(machine, count);
  return Array.from({ length: count }, (_, k) => cMovedPlace(first, k));
}

/** Leaves unknown what a routine would have written through its first argument. */
function spoilTarget(context: CContext, target: CPlace | undefined, reason: string): CResult | undefined {
  if (target?.region?.leaf.kind !== "number" || target.region.owner) return undefined;
  const cause = unknownBecause(context.machine, reason);
  spoilCPlace(context, target, cause);
  return cPointerTo(context, target);
}

const fillBytes: LibraryRoutine = (context, given) => {
  const target = targetAt(context, given, 0);
  const cells = cellsOfBytes(context, target, valueAt(context, given, 2));
  const byte = asNumber(context.machine, valueAt(context, given, 1));
  if (!cells || byte.is === "unknown" || byte.held !== 0)
    return spoilTarget(context, target, "the bytes that memset writes are not followed");
  for (const place of placesFrom(context, cells.first, cells.count))
    putCValue(
      context,
      place,
      blankCValue(context.machine, place.type, true, place.name ?? "memory", () => undefined),
    );
  return valueAt(context, given, 0);
};

const overlap = (a: CPlace, b: CPlace, count: number): boolean =>
  a.region?.memory === b.region?.memory && Math.abs(Number(a.offset) - Number(b.offset)) < count;

const copyBytes =
  (mayOverlap: boolean): LibraryRoutine =>
  (context, given) => {
    const target = targetAt(context, given, 0);
    const to = cellsOfBytes(context, target, valueAt(context, given, 2));
    const from = cellsOfBytes(context, targetAt(context, given, 1), valueAt(context, given, 2));
    if (!to || !from || !isSameCType(to.first.type, from.first.type))
      return spoilTarget(context, target, "the bytes that are copied here are not followed");
    if (!mayOverlap && overlap(to.first, from.first, to.count))
      throw new NotUnderstood("memcpy is given ranges that overlap");
    const values = placesFrom(context, from.first, from.count).map((place) =>
      cHeldAt(context, place) === UNSET ? UNSET : copiedCValue(context.machine, cValueOf(context, place), place.type),
    );
    for (const [k, place] of placesFrom(context, to.first, to.count).entries()) putCValue(context, place, values[k]);
    return valueAt(context, given, 0);
  };

/** How many objects lie from one place to another. */
export function cDistance({ machine }: CContext, from: CPlace, to: CPlace): number | UnknownValue {
  if (typeof from.offset !== "number") return from.offset;
  if (typeof to.offset !== "number") return to.offset;
  const memoryOf = ({ region }: CPlace): object | undefined =>
    region?.memory.is === "open" ? region.memory.members : region?.memory;
  const distance = (to.offset - from.offset) / cCellCount(from.type);
  return memoryOf(from) === memoryOf(to) && Number.isInteger(distance)
    ? distance
    : unknownBecause(machine, "these pointers lead into different arrays");
}

/** The places between the first two arguments: a pointer, and another pointer or a count. */
function rangeIn(context: CContext, given: readonly CArgument[]): CPlace[] | undefined {
  const first = valueAt(context, given, 0);
  const last = valueAt(context, given, 1);
  if (!isCPointer(first)) return undefined;
  const count = isCPointer(last) ? cDistance(context, first.place, last.place) : cIndexIn(context, last);
  return typeof count === "number" ? placesFrom(context, first.place, count) : undefined;
}

const fill: LibraryRoutine = (context, given) => {
  const places = rangeIn(context, given);
  if (!places || given[2].list) return undefined;
  const value = valueAt(context, given, 2);
  for (const place of places) assignCPlace(context, place, value);
  return unknownBecause(context.machine, "the result of fill is not read");
};

const copy: LibraryRoutine = (context, given) => {
  const sources = rangeIn(context, given);
  const target = targetAt(context, given, 2);
  if (!sources || !target?.region) return undefined;
  const isAhead =
    sources.length > 0 &&
    overlap(sources[0], target, sources.length) &&
    Number(target.offset) >= Number(sources[0].offset);
  if (isAhead) throw new NotUnderstood("copy writes into the range that it reads");
  for (const [k, source] of sources.entries()) assignCPlace(context, cMovedPlace(target, k), cValueOf(context, source));
  return cPointerTo(context, cMovedPlace(target, sources.length));
};

function exchange(context: CContext, a: CPlace, b: CPlace): void {
  const type: CType = cLeafOf(a.type);
  const firsts = placesFrom(context, { ...a, type }, cCellCount(a.type));
  for (const [k, first] of firsts.entries()) {
    const second = cMovedPlace({ ...b, type }, k);
    const kept = copiedCValue(context.machine, cValueOf(context, first), type);
    assignCPlace(context, first, cValueOf(context, second));
    assignCPlace(context, second, kept);
  }
}

const swap: LibraryRoutine = (context, [{ result: a }, { result: b }]) => {
  if (a.is !== "place" || b.is !== "place" || !isSameCType(a.type, b.type) || a.type.kind === "foreign")
    return undefined;
  exchange(context, a, b);
  for (const { region } of [a, b]) if (region) context.run.swapped.add(region.memory);
  return C_NOTHING;
};

const reverse: LibraryRoutine = (context, given) => {
  const places = rangeIn(context, given);
  if (!places) return undefined;
  for (let k = 0; 2 * k + 1 < places.length; k++) exchange(context, places[k], places[places.length - 1 - k]);
  return C_NOTHING;
};

/** As std::min and std::max, which need arguments of one type, and give a reference to one of them. */
const extreme =
  (operator: "<" | ">"): LibraryRoutine =>
  (context, given) => {
    const [a, b] = given;
    if (a.type?.kind !== "number" || !b.type || !isSameCType(a.type, b.type)) return undefined;
    const takesSecond = cNumberOperation(context, operator, valueAt(context, given, 1), valueAt(context, given, 0));
    return takesSecond.is === "unknown" ? takesSecond : (takesSecond.held ? b : a).result;
  };

const allocate =
  (isZero: boolean, skipped = 0): LibraryRoutine =>
  (context, given) => {
    const sizes = given.slice(skipped).map(({ result }) => asNumber(context.machine, cValueOf(context, result)));
    const bytes = sizes.reduce(
      (product, size) => product * (size.is === "number" && size.held >= 0 ? size.held : Number.NaN),
      1,
    );
    return newCAllocation(context, Number.isNaN(bytes) ? undefined : bytes, isZero);
  };

const release: LibraryRoutine = (context, given) => {
  freeCMemory(context, valueAt(context, given, 0));
  return C_NOTHING;
};

const ofRange =
  (method: string): LibraryRoutine =>
  (context, [{ result }]) =>
    isCSequencePlace(result) ? cRangeMethod(context, result, method) : undefined;

/** Each routine with the number of its arguments. */
const ROUTINES: ReadonlyMap<string, readonly [number, LibraryRoutine]> = new Map(
  Object.entries<readonly [number, LibraryRoutine]>({
    malloc: [1, allocate(false)],
    alloca: [1, allocate(false)],
    aligned_alloc: [2, allocate(false, 1)],
    calloc: [2, allocate(true)],
    free: [1, release],
    memset: [3, fillBytes],
    memcpy: [3, copyBytes(false)],
    memmove: [3, copyBytes(true)],
    fill: [3, fill],
    fill_n: [3, fill],
    copy: [3, copy],
    copy_n: [3, copy],
    swap: [2, swap],
    reverse: [2, reverse],
    min: [2, extreme("<")],
    max: [2, extreme(">")],
    begin: [1, ofRange("begin")],
    end: [1, ofRange("end")],
    size: [1, ofRange("size")],
  }),
);

const OF_CPP_ONLY = /^(fill|fill_n|copy|copy_n|swap|reverse|min|max|begin|end|size)$/;
const HARMLESS =
  /^(f?printf|f?puts|putchar|fputc|perror|fflush|fopen|fclose|fwrite|strcmp|strncmp|strlen|atoi|atof|clock|isnan|isfinite|setw|setprecision|setfill|assert)$/;

export const isCLibraryName = (name: string): boolean => ROUTINES.has(name) || HARMLESS.test(name);

/** `seesStd` says whether the names of the namespace std are in view. */
export function callCLibrary(
  context: CContext,
  name: string,
  seesStd: boolean,
  given: readonly CArgument[],
): CResult | undefined {
  // The conversion %n makes printf write to an argument.
  const writes = given.some(({ result }) => result.is === "text" && /%[hl]*n/.test(result.text));
  const isInput =
    /^(fopen|clock)$/.test(name) || given.some(({ result }) => result.is !== "text" && result.is !== "number");
  if (HARMLESS.test(name) && !writes)
    return { ...unknownBecause(context.machine, `the result of ${name} is not known`), isInput };
  const [arity, routine] = ROUTINES.get(name) ?? [];
  if (given.length !== arity || (OF_CPP_ONLY.test(name) && !seesStd)) return undefined;
  return routine?.(context, given);
}
