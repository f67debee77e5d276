// The memory of Fortran that outlasts a call: saved variables, constants and common blocks. Each run makes it when it is
// first needed, and as if it had been there from the start.

import { entryCountOf, reshapedView } from "../machine/arrays.js";
import { letEscape, newStore } from "../machine/memory.js";
import type { Machine } from "../machine/state.js";
import { type CellStore, NotUnderstood } from "../machine/values.js";
import type { FortranContext } from "./frames.js";
import { type FortranLayout, fixFortranStore, newFortranValue } from "./storage.js";
import { fortranNumberTypeOf } from "./types.js";

/** A time before any store of a run is made. */
const LONG_AGO = -1e12;

interface Statics {
  /** By the declaration of a variable. */
  readonly stores: Map<object, CellStore>;
  /** The units whose `data` statements have acted. */
  readonly started: Set<object>;
  readonly commons: Map<string, { readonly store: CellStore; readonly layout: FortranLayout }[]>;
}

const staticsOfRuns = new WeakMap<Machine, Statics>();

export function fortranStaticsOf(machine: Machine): Statics {
  const statics = staticsOfRuns.get(machine) ?? { stores: new Map(), started: new Set(), commons: new Map() };
  staticsOfRuns.set(machine, statics);
  return statics;
}

/** Does what happens before the program starts, and so is certain even if the call at hand is not. */
export function beforeExecution<T>(machine: Machine, work: () => T): T {
  const { clock, uncertainties, loops } = machine;
  Object.assign(machine, { clock: Math.min(clock, LONG_AGO), uncertainties: [], loops: 0 });
  try {
    return work();
  } finally {
    Object.assign(machine, { clock, uncertainties, loops });
  }
}

/** The variable at a position of a common block. It throws unless all routines lay out the block alike up to there. */
export function fortranCommonStore(
  context: FortranContext,
  block: string,
  position: number,
  layout: FortranLayout,
  name: string,
): CellStore {
  const { machine } = context;
  const { commons } = fortranStaticsOf(machine);
  const members = commons.get(block) ?? [];
  commons.set(block, members);
  const type = fortranNumberTypeOf(layout.slot.type);
  const shape = layout.sizes.filter((size) => size !== undefined);
  const mismatch = new NotUnderstood("this common block is laid out in ways that are not followed");
  if (!type || layout.slot.isPointer || shape.length < layout.sizes.length || position > members.length) throw mismatch;
  if (position === members.length) {
    const store = newStore(machine, [newFortranValue(context, layout, name, "input")]);
    fixFortranStore(store, layout.slot);
    letEscape(machine, [store]);
    members.push({ store, layout });
    return store;
  }
  const first = members[position];
  const [value] = first.store.cells;
  if (fortranNumberTypeOf(first.layout.slot.type) !== type) throw mismatch;
  if (`${first.layout.sizes} ${first.layout.lower}` === `${layout.sizes} ${layout.lower}`) return first.store;
  if (value.is !== "array" || shape.length === 0 || entryCountOf(value.shape) !== entryCountOf(shape)) throw mismatch;
  const store = newStore(machine, [
    { ...value, ...reshapedView(value, shape, "columns"), lower: layout.lower.map((bound) => bound ?? 1) },
  ]);
  store.isConstant = true;
  return store;
}
