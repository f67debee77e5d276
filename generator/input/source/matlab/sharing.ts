// MATLAB assigns by value. As in MATLAB itself, copies share their memory until one is changed: a value is *frozen* when it
// is read or assigned as a whole, and a write first gives its variable a copy of its own. Frozen arrays are constants, so
// nothing that is unknown can spoil them.
//
// An argument, or an object whose class has parents, may be a handle, whose copies do see each other's changes. The copies
// of such a value form a *family*, and a change to one leaves the others unknown.

import { addMember, letEscape, memoryReachedFrom, newMembers, newStore, spoilCells } from "../machine/memory.js";
import { type Machine, spendWork, unknownBecause } from "../machine/state.js";
import type { CellStore, Members, SourceValue } from "../machine/values.js";

const frozenMembers = new WeakSet<Members>();
const families = new WeakMap<Members, Set<Members>>();

export function frozenValue<T extends SourceValue>(value: T): T {
  if (value.is === "array" && !value.store.isConstant) {
    value.store.isConstant = true;
    if (!value.type) for (const cell of value.store.cells) frozenValue(cell);
  }
  if ((value.is === "record" || value.is === "open") && !frozenMembers.has(value.members)) {
    frozenMembers.add(value.members);
    for (const store of value.members.stores.values()) {
      store.isConstant = value.is === "record" && !families.has(value.members);
      frozenValue(store.cells[0]);
    }
  }
  return value;
}

/** Marks a value as one that may be a handle. */
export function startFamily(members: Members): void {
  if (!families.has(members)) families.set(members, new Set([members]));
}

function copyOfMembers(machine: Machine, members: Members, born: number): Members {
  const copy: Members = { ...newMembers(machine), born, lost: members.lost };
  spendWork(machine, members.stores.size);
  for (const [name, { cells, writers }] of members.stores)
    addMember(copy, name, frozenValue(cells[0])).writers = writers && new Set(writers);
  const family = families.get(members);
  if (family) families.set(copy, family.add(copy));
  if (family && machine.escaped.has(members)) letEscape(machine, [copy]);
  return copy;
}

/**
 * The value in a cell, on memory that nothing else shares. An equal copy is no change, so it is put there even in code
 * that may not be run. It is as old as the cell, so that writes to it are as doubtful as writes to that.
 */
export function thawedValue<T extends SourceValue>(machine: Machine, holder: CellStore, index: number, value: T): T {
  const { born } = holder;
  let own = value;
  if (value.is === "array" && value.store.isConstant) {
    const { cells, writers } = value.store;
    own = { ...value, store: { ...newStore(machine, [...cells]), born, writers: writers && new Set(writers) } };
  }
  if ((value.is === "record" || value.is === "open") && frozenMembers.has(value.members))
    own = { ...value, members: copyOfMembers(machine, value.members, born) };
  holder.cells[index] = own;
  holder.isBlank = false;
  return own;
}

/** Call it when a member is written. */
export function spoilRelatives(machine: Machine, members: Members): void {
  for (const other of families.get(members) ?? []) {
    spendWork(machine, 1 + other.stores.size);
    if (other !== members) spoilCells(machine, other, unknownBecause(machine, "this may change it through a handle"));
  }
}

/** Lets whatever may be a handle in these values escape, as they are given to code that is not read. */
export function letHandlesEscape(machine: Machine, values: readonly SourceValue[]): void {
  const holders = values.filter((value) => value.is !== "array" || !value.type);
  for (const memory of memoryReachedFrom(machine, holders)) {
    if (memory.is === "members") letEscape(machine, [...(families.get(memory) ?? [])]);
  }
}
