// Arrays whose shape the file does not give, such as an argument D(:,:), or a component of a type from another file. They
// keep the entries that are put into them.

import { quoted } from "../../../errors.js";
import { addMember, doubtOver, loadCell, spoilCells, writeCell } from "../machine/memory.js";
import { isNothing } from "../machine/numbers.js";
import { entryOfOpen, indicesOfKey, newOpen } from "../machine/open.js";
import { assume, type Machine, spendWork, unknownBecause } from "../machine/state.js";
import { type CellStore, type Members, NotUnderstood, type OpenValue, type SourceValue } from "../machine/values.js";

/** The arrays that were set to zero as a whole, with that zero. */
const zeros = new WeakMap<Members, SourceValue>();
/** The axes whose first subscript is taken to be 1. */
const axesFromOne = new WeakMap<Members, Set<number>>();

export function assumeFortranDeclarations(machine: Machine): void {
  assume(
    machine,
    "variables that are declared elsewhere are taken to keep the precision of their values, and to have subscripts from 1 unless the code uses others",
  );
}

const unknownBounds = ({ name }: OpenValue): NotUnderstood =>
  new NotUnderstood(`the lower bounds of ${quoted(name)} are not known`);

export const hasFortranEntries = (value: SourceValue): boolean =>
  value.is === "open" &&
  (zeros.has(value.members) || indicesOfKey(value.members.stores.keys().next().value ?? "") !== undefined);

/** For a section such as D(1,:), where the declaration does not say at which subscript the axis starts. */
export function startAxisAtOne(machine: Machine, open: OpenValue, axis: number): void {
  const axes = axesFromOne.get(open.members) ?? new Set();
  if (axes.has(axis)) return;
  if ([...open.members.stores.keys()].some((key) => (indicesOfKey(key)?.[axis] ?? 1) < 1)) throw unknownBounds(open);
  axesFromOne.set(open.members, axes.add(axis));
  assumeFortranDeclarations(machine);
}

export function shapelessEntry(machine: Machine, open: OpenValue, indices: readonly number[]): CellStore {
  const { members } = open;
  if (indices.some((index, axis) => index < 1 && axesFromOne.get(members)?.has(axis))) throw unknownBounds(open);
  const count = members.stores.size;
  const store = entryOfOpen(machine, open, indices);
  const zero = zeros.get(members);
  if (zero && !members.lost && members.stores.size > count) store.cells[0] = zero;
  return store;
}

/** Gives every entry one value. Only a zero can stand for the entries that the code never names. */
export function fillShapeless(machine: Machine, { name, members }: OpenValue, value: SourceValue): void {
  const doubt = doubtOver(machine, members);
  if (doubt || !isNothing(value)) {
    const reason = `all of ${quoted(name)} is set, and its shape is not known`;
    spoilCells(machine, members, doubt ?? (value.is === "unknown" ? value : unknownBecause(machine, reason)));
    return;
  }
  spendWork(machine, members.stores.size);
  for (const store of members.stores.values()) writeCell(machine, store, 0, value);
  members.lost = undefined;
  zeros.set(members, value);
}

/** The multiples of each array, which have the same subscripts. */
const origins = new WeakMap<Members, Members>();

/** A multiple of an array. The entries that are not listed stay as they are, which is right if they are zero or unknown. */
export function scaledShapeless(
  machine: Machine,
  open: OpenValue,
  scale: (entry: SourceValue) => SourceValue,
): OpenValue {
  const result = newOpen(machine, open.name, open, open.type);
  result.members.lost = open.members.lost;
  spendWork(machine, open.members.stores.size);
  for (const [key, store] of open.members.stores) addMember(result.members, key, scale(loadCell(machine, store)));
  origins.set(result.members, origins.get(open.members) ?? open.members);
  return result;
}

/** The changes that D = 2*D makes; undefined unless the value is a multiple of this very array. */
export function shapelessChanges(open: OpenValue, value: SourceValue): [CellStore, SourceValue][] | undefined {
  if (value.is !== "open" || origins.get(value.members) !== open.members) return undefined;
  return [...open.members.stores].flatMap(([key, store]): [CellStore, SourceValue][] => {
    const entry = value.members.stores.get(key)?.cells[0];
    if (!entry || entry === store.cells[0]) return [];
    return [[store, entry]];
  });
}
