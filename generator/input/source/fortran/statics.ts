// The memory of Fortran that outlasts a call: saved variables, constants and common blocks. Each run makes it when it is
// first needed, and as if it had been there from the start.

import { entryCountOf, reshapedView } from "../machine/arrays.js";
import { letEscape, newStore, spoilReached } from "../machine/memory.js";
import type { Machine } from "../machine/state.js";
import { type CellStore, NotUnderstood, UNSET } from "../machine/values.js";
import type { FortranContext } from "./frames.js";
import { type FortranLayout, fixFortranStore, newFortranValue } from "./storage.js";
import { fortranNumberTypeOf } from "./types.js";

/** So many ticks of the clock are kept free at the start of a run, for the stores that it makes later. */
const EARLY_TICKS = 1e8;

interface Statics {
  /** The last of those ticks that is used. */
  clock: number;
  /** By the declaration of a variable. */
  readonly stores: Map<object, CellStore>;
  /** The units whose `data` statements have acted. */
  readonly started: Set<object>;
  /** It has escaped, so it is lost once the run has met code that is not read. */
  readonly witness: CellStore;
  /** The variables that were just made, and that such code could have changed. */
  readonly fresh: CellStore[];
  readonly commons: Map<string, { readonly store: CellStore; readonly layout: FortranLayout }[]>;
}

const staticsOfRuns = new WeakMap<Machine, Statics>();

/** They are first asked for when the run enters its first unit. */
export function fortranStaticsOf(machine: Machine): Statics {
  const known = staticsOfRuns.get(machine);
  if (known) return known;
  const witness = newStore(machine, [UNSET]);
  const statics: Statics = {
    clock: machine.clock,
    stores: new Map(),
    started: new Set(),
    commons: new Map(),
    witness,
    fresh: [],
  };
  letEscape(machine, [witness]);
  machine.clock += EARLY_TICKS;
  staticsOfRuns.set(machine, statics);
  return statics;
}

/** A variable has its first value only if no code that is not read has come before. */
export function spoilLateStatics(machine: Machine): void {
  const { witness, fresh } = fortranStaticsOf(machine);
  const stores = fresh.splice(0);
  if (witness.lost) spoilReached(machine, stores, witness.lost);
}

/** Does what happens before the program starts, and so is certain even if the call at hand is not. */
export function beforeExecution<T>(machine: Machine, work: () => T): T {
  const statics = fortranStaticsOf(machine);
  const { clock, uncertainties, loops } = machine;
  const isNested = clock < statics.witness.born + EARLY_TICKS;
  if (isNested) return work();
  Object.assign(machine, { clock: statics.clock, uncertainties: [], loops: 0 });
  try {
    return work();
  } finally {
    statics.clock = machine.clock;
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
  const { commons, fresh } = fortranStaticsOf(machine);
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
    fresh.push(store);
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
