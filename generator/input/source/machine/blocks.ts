// Lays out a value as rectangular blocks of numbers, each under the name by which the code would reach it. A list of rows
// is one block, and a record has one for each member.

import { LIMITS } from "../../../limits.js";
import { cellIndexOf, entryCountOf, forEachIndex } from "./arrays.js";
import { indicesOfKey, unknownOfOpen } from "./open.js";
import type { Conventions } from "./state.js";
import {
  type CellStore,
  type Members,
  type NumberOrUnknown,
  type SourceValue,
  type StatementFacts,
  UNSET,
  type UnknownValue,
} from "./values.js";

export interface NumberBlock {
  readonly shape: readonly number[];
  readonly lower: readonly number[];
  /** The last index runs fastest. An entry that is not set is undefined. */
  readonly cells: readonly (NumberOrUnknown | undefined)[];
  /** Set if it may have further entries. */
  readonly rest?: UnknownValue;
}

export interface NamedBlock extends NumberBlock {
  readonly name: string;
  readonly writers: ReadonlySet<StatementFacts>;
}

/** A part of a value, at the code's own indices. */
interface IndexedPart {
  readonly index: readonly number[];
  readonly value: SourceValue;
}

const HIGHEST_RANK = 3;
/** Lists and records are followed to this depth, which also ends a cycle. */
const DEEPEST_PART = 8;
const MOST_UNFOLDED = 10 * LIMITS.sourceCells;

const isScalar = ({ is }: SourceValue): boolean => is === "number" || is === "unknown";

/** Whether an open value is just what was there before the code ran. */
const isUntouched = (store: CellStore): boolean =>
  store.writers === undefined &&
  store.cells[0].is === "open" &&
  [...store.cells[0].members.stores.values()].every(isUntouched);

/** The entries of an array, a list or an open array. */
function indexedPartsOf(value: SourceValue, first: number, writers: Set<StatementFacts>): IndexedPart[] {
  const parts: IndexedPart[] = [];
  if (value.is === "array" || value.is === "list") for (const writer of value.store.writers ?? []) writers.add(writer);
  if (value.is === "list") return value.store.cells.map((cell, k) => ({ index: [first + k], value: cell }));
  if (value.is === "array") {
    forEachIndex(value.shape, "rows", (index) => {
      const own = index.map((i, axis) => i + (value.lower?.[axis] ?? first));
      parts.push({ index: own, value: value.store.cells[cellIndexOf(value, index)] });
    });
  }
  if (value.is === "open") {
    for (const [key, store] of value.members.stores) {
      const index = indicesOfKey(key);
      if (!index || isUntouched(store)) continue;
      for (const writer of store.writers ?? []) writers.add(writer);
      parts.push({ index, value: store.cells[0] });
    }
  }
  return parts;
}

/** One block from smaller ones of equal rank, each at its indices. It starts at the language's first index, or before. */
function stackedBlocks(
  parts: readonly IndexedPart[],
  blocks: readonly NumberBlock[],
  first: number,
): NumberBlock | undefined {
  const ranked = blocks.filter(
    (block) => block.cells.length !== 1 || block.shape.length > 0 || block.cells[0]?.is === "number",
  );
  const innerRank = ranked[0]?.shape.length ?? 0;
  const rank = parts[0].index.length + innerRank;
  const isEven = ranked.every(({ shape }) => shape.length === innerRank);
  if (!isEven || rank > HIGHEST_RANK || parts.some(({ index }) => index.length + innerRank !== rank)) return undefined;
  const lower = Array.from({ length: rank }, () => first);
  const upper = Array.from({ length: rank }, () => first - 1);
  const entries: { index: number[]; cell: NumberOrUnknown | undefined }[] = [];
  let rest: UnknownValue | undefined;
  for (const [k, block] of blocks.entries()) {
    const [firstCell] = block.cells;
    rest ??= block.rest;
    if (block.shape.length < innerRank) {
      if (firstCell?.is === "unknown") rest ??= firstCell;
      continue;
    }
    forEachIndex(block.shape, "rows", (inner, position) => {
      const index = [...parts[k].index, ...inner.map((i, axis) => i + block.lower[axis])];
      for (const [axis, i] of index.entries()) {
        lower[axis] = Math.min(lower[axis], i);
        upper[axis] = Math.max(upper[axis], i);
      }
      entries.push({ index, cell: block.cells[position] });
    });
  }
  const shape = upper.map((last, axis) => last - lower[axis] + 1);
  if (entryCountOf(shape) > LIMITS.sourceCells) return undefined;
  const cells = new Array<NumberOrUnknown | undefined>(entryCountOf(shape)).fill(undefined);
  for (const { index, cell } of entries)
    cells[index.reduce((place, i, axis) => place * shape[axis] + i - lower[axis], 0)] = cell;
  return { shape, lower, cells, rest };
}

const cellOf = (value: SourceValue): NumberOrUnknown | undefined =>
  value !== UNSET && (value.is === "number" || value.is === "unknown") ? value : undefined;

function lostOf(value: SourceValue): UnknownValue | undefined {
  if (value.is === "list") return value.store.lost;
  return value.is === "open" ? value.members.lost : undefined;
}

/** A value as one block; undefined if it is not all numbers. */
function blockOf(
  value: SourceValue,
  first: number,
  writers: Set<StatementFacts>,
  depth: number,
): NumberBlock | undefined {
  if (depth > DEEPEST_PART) return undefined;
  if (isScalar(value)) return { shape: [], lower: [], cells: [cellOf(value)] };
  if (value.is === "special") {
    const shown = value.shown?.();
    return shown && blockOf(shown, first, writers, depth + 1);
  }
  if (value.is === "array" && value.shape.length <= HIGHEST_RANK && value.store.cells.every(isScalar)) {
    for (const writer of value.store.writers ?? []) writers.add(writer);
    const cells: (NumberOrUnknown | undefined)[] = [];
    forEachIndex(value.shape, "rows", (index) => cells.push(cellOf(value.store.cells[cellIndexOf(value, index)])));
    return { shape: value.shape, lower: value.lower ?? value.shape.map(() => first), cells };
  }
  const parts = indexedPartsOf(value, first, writers);
  const lost = lostOf(value);
  if (parts.length === 0)
    return value.is === "open" ? { shape: [], lower: [], cells: [lost ?? unknownOfOpen(value)] } : undefined;
  const blocks = parts.map((part) => blockOf(part.value, first, writers, depth + 1));
  const whole = blocks.every((block) => block !== undefined) ? stackedBlocks(parts, blocks, first) : undefined;
  return whole && { ...whole, rest: lost ?? whole.rest };
}

function namedMembersOf(value: SourceValue): Members["stores"] {
  return value.is === "record" || value.is === "open" ? value.members.stores : new Map();
}

/** How many values a value holds, where a part that stands in several places counts each time. */
function unfoldedSize(value: SourceValue, sizes: readonly Map<SourceValue, number>[]): number {
  if (isScalar(value) || sizes.length === 0) return 1;
  const [known, ...deeper] = sizes;
  if (value.is === "array" && value.type) return entryCountOf(value.shape);
  let size = known.get(value);
  if (size !== undefined) return size;
  const members = [...namedMembersOf(value).values()].map(({ cells }) => cells[0]);
  const items = value.is === "open" ? [] : indexedPartsOf(value, 0, new Set()).map((part) => part.value);
  size = [...members, ...items].reduce((total, part) => total + unfoldedSize(part, deeper), 1);
  known.set(value, size);
  return size;
}

/** A few steps of code can nest a list in itself until it holds more than can be laid out. */
function isTooLarge(value: SourceValue): boolean {
  const sizes = Array.from({ length: DEEPEST_PART + 1 }, () => new Map<SourceValue, number>());
  return unfoldedSize(value, sizes) > MOST_UNFOLDED;
}

/** All blocks in a value. `writers` are the statements that gave it to its variable. */
export function blocksOfValue(
  name: string,
  value: SourceValue,
  writers: Iterable<StatementFacts>,
  conventions: Conventions,
  depth = 0,
): NamedBlock[] {
  if (depth > DEEPEST_PART) return [];
  const { firstIndex, memberMark } = conventions;
  const shown = value.is === "special" ? value.shown?.() : value;
  if (!shown) return [];
  const inherited = [...writers];
  const all = new Set(inherited);
  if (depth === 0 && isTooLarge(shown)) {
    const reason = `its parts are past the limit of ${MOST_UNFOLDED} entries`;
    return [
      { name, writers: all, shape: [], lower: [], cells: [{ is: "unknown", line: inherited[0]?.line ?? 1, reason }] },
    ];
  }
  const members = [...namedMembersOf(shown)].filter(([key, store]) => !indicesOfKey(key) && !isUntouched(store));
  const block = members.length > 0 ? undefined : blockOf(shown, firstIndex, all, 0);
  const found: NamedBlock[] = block ? [{ ...block, name, writers: all }] : [];
  for (const [key, store] of members) {
    // The key of a dictionary is spelt with its brackets.
    const mark = store.spelling?.startsWith("[") ? "" : memberMark;
    const memberName = `${name}${mark}${store.spelling ?? key}`;
    found.push(...blocksOfValue(memberName, store.cells[0], store.writers ?? inherited, conventions, depth + 1));
  }
  // A list of matrices may be one table of three indices, or several tables.
  if (block && block.shape.length < HIGHEST_RANK) return found;
  for (const part of indexedPartsOf(shown, firstIndex, all)) {
    if (isScalar(part.value)) continue;
    found.push(...blocksOfValue(`${name}[${part.index.join(",")}]`, part.value, inherited, conventions, depth + 1));
  }
  return found;
}
