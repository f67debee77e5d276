// Entries of an array that the file does not make, such as an argument that a routine fills. Its entries are kept by
// their indices. A subscript that counts from the end takes it to have the assumed number of points.

import { arrayEntries, broadcastView, checkArraySize, forEachIndex } from "../machine/arrays.js";
import { deepCopy } from "../machine/copy.js";
import { loadCell, spoilEscaped, writeCell } from "../machine/memory.js";
import { entryOfOpen, indicesOfKey, TRIAL_POINTS } from "../machine/open.js";
import { assume, type Machine } from "../machine/state.js";
import type { OpenValue, SourceValue } from "../machine/values.js";
import { pySliceRange, pySubscripts } from "./array-indexing.js";
import { npAsArray } from "./ndarray.js";
import { pyDoubtOf, pyIndex, pyIndexOr, pyIsAbsent, pyNeeds, pyOperand, pyRefuse, pySpecialOf } from "./values.js";

function assumedLength(machine: Machine, { name }: OpenValue): number {
  assume(machine, `${name} is taken to have ${TRIAL_POINTS} points along each axis`);
  return TRIAL_POINTS;
}

function placeOf(machine: Machine, open: OpenValue, part: SourceValue): number {
  const place = pyIndex(machine, part);
  return place < 0 ? place + assumedLength(machine, open) : place;
}

/** `D[0][1]` and `D[0, 1]` may be the same entry. */
function checkRank({ members }: OpenValue, rank: number): void {
  const [first] = members.stores.keys();
  const known = first === undefined ? undefined : indicesOfKey(first);
  if (known && known.length !== rank)
    pyRefuse("an array of no known shape is used with different numbers of subscripts");
}

export function pyOpenItem(machine: Machine, open: OpenValue, index: SourceValue): SourceValue {
  const parts = pySubscripts(machine, index);
  checkRank(open, parts.length);
  const isPlain = parts.every((part) => part.is === "number" && (part.held >= 0 || open.members.stores.size > 0));
  if (!isPlain) return pyNeeds("an array", open);
  const indices = parts.map((part) => placeOf(machine, open, part));
  return loadCell(machine, entryOfOpen(machine, open, indices));
}

/** The places of a slice. If it runs to the end, the values that are put into it tell where that is. */
function slicePlaces(machine: Machine, open: OpenValue, bounds: readonly SourceValue[], given = 1): number[] {
  const [first, last, stride] = [0, 1, 2].map((k) => bounds[k] && pyIndexOr(machine, bounds[k], k === 2 ? 1 : 0));
  const isFromStart = first >= 0 && last >= 0 && (stride ?? 1) > 0;
  const end = pyIsAbsent(bounds[1]) ? first + given * (stride ?? 1) : last;
  const isTold = isFromStart && (!pyIsAbsent(bounds[1]) || given > 1);
  const { start, step, count } = pySliceRange(machine, bounds, isTold ? end : assumedLength(machine, open));
  checkArraySize(machine, [count]);
  return Array.from({ length: count }, (_, k) => start + k * step);
}

/** The result of a routine that is not read may be a view of anything that has escaped. */
function spoilOthers(machine: Machine, { members }: OpenValue): void {
  if (!members.lost) return;
  const own = [members, ...members.stores.values()];
  for (const memory of own) machine.escaped.delete(memory);
  spoilEscaped(machine, members.lost);
  machine.escaped.add(members);
}

export function pySetOpenItem(machine: Machine, open: OpenValue, index: SourceValue, given: SourceValue): void {
  const value = pyOperand(machine, given);
  const parts = pySubscripts(machine, index);
  checkRank(open, parts.length);
  const slices = parts.filter((part) => pySpecialOf(part)?.flavour === "slice");
  const isSingle = slices.length === 0 || value.is === "number" || pyDoubtOf(value) !== undefined;
  const source = isSingle ? undefined : npAsArray(machine, value);
  const axes = parts.map((part, k) => {
    const slice = pySpecialOf(part);
    if (slice?.flavour !== "slice") return [placeOf(machine, open, part)];
    const later = parts.slice(k).filter((each) => slices.includes(each)).length;
    return slicePlaces(machine, open, slice.bounds, source?.shape.at(-later));
  });
  const sizes = axes.map(({ length }) => length);
  checkArraySize(machine, sizes);
  const shape = sizes.filter((_, k) => slices.includes(parts[k]));
  const entries = source && arrayEntries(machine, broadcastView(source, shape, "last"), "rows");
  spoilOthers(machine, open);
  forEachIndex(sizes, "rows", (at, position) => {
    const indices = at.map((i, axis) => axes[axis][i]);
    const entry = entries?.[position] ?? pyDoubtOf(value) ?? deepCopy(machine, value);
    writeCell(machine, entryOfOpen(machine, open, indices), 0, entry);
  });
}
