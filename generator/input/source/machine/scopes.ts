// Variables. A scope holds them as stores of one cell. Each value that a variable of the routine being read ends with is
// a *life*, and the lives are what the reader finds. A life ends with its scope, or when the name gets an unrelated value.

import { quoted } from "../../../errors.js";
import { deepCopy } from "./copy.js";
import {
  addMember,
  doubtOver,
  letEscape,
  memoryReachedFrom,
  newMembers,
  notReadReason,
  rankedLike,
  spoilEscaped,
  spoilReached,
  writeCell,
} from "./memory.js";
import { exactNumber, givenValue, namesSize, newOpen, settled, spacingPowerOf, TRIAL_POINTS } from "./open.js";
import { assume, type Machine, unknownBecause } from "./state.js";
import type { CellStore, Members, NumberType, SourcePlace, SourceValue, UnknownValue } from "./values.js";

export interface VariableScope {
  readonly members: Members;
  readonly parent?: VariableScope;
  /** Whether it is only a block inside a routine. */
  readonly isBlock?: boolean;
}

/** No more lives than this are kept for a run, since a loop may end one at every step. */
const MOST_LIVES = 5000;

export function newScope(machine: Machine, parent?: VariableScope, isBlock = false): VariableScope {
  return { members: newMembers(machine), parent, isBlock };
}

export function scopeChain(scope: VariableScope): VariableScope[] {
  return scope.parent ? [scope, ...scopeChain(scope.parent)] : [scope];
}

/** The innermost scope that is not a block. */
export const routineScopeOf = (scope: VariableScope): VariableScope =>
  scope.isBlock && scope.parent ? routineScopeOf(scope.parent) : scope;

export function findVariable(scope: VariableScope, name: string): CellStore | undefined {
  return scope.members.stores.get(name) ?? (scope.parent && findVariable(scope.parent, name));
}

/** A variable for a name that the file uses without giving it a value. */
export function openVariable(
  machine: Machine,
  { members }: VariableScope,
  name: string,
  place: SourcePlace,
  type?: NumberType,
): CellStore {
  if (members.lost) return addMember(members, name);
  const open = newOpen(machine, name, place, type);
  return addMember(members, name, { ...open, members: { ...open.members, born: members.born } });
}

/** Ends the life of a variable's value. Give `value` if that is about to be overwritten in place. */
export function endLife(machine: Machine, name: string, store: CellStore, note?: string, value = store.cells[0]): void {
  if (machine.depth !== 0 || machine.lives.length > MOST_LIVES) return;
  const writers = [...(store.writers ?? [])];
  const isPassing = value.is === "number" || value.is === "text" || (value.is === "unknown" && machine.loops > 0);
  if (isPassing && (note !== undefined || machine.loops > 0)) return;
  if (machine.lives.length === MOST_LIVES) {
    const reason = "the code makes too many arrays to keep them all";
    machine.unread.set({ ...machine.statement, numbers: MOST_LIVES }, { line: machine.statement.line, reason });
  }
  machine.lives.push({ name: store.spelling ?? name, value, writers, notes: note === undefined ? [] : [note] });
}

export function closeScope(machine: Machine, { members }: VariableScope): void {
  if (machine.depth !== 0) return;
  for (const [name, store] of members.stores) endLife(machine, name, store);
}

/** The spacing and the number of points only say how a table is laid on a grid, so their names are given a meaning. */
export function asGridValue(machine: Machine, name: string, value: SourceValue): SourceValue {
  if (machine.loops > 0 || machine.uncertainties.length > 0) return value;
  const power = spacingPowerOf(name);
  if (value.is === "unknown") {
    const isAssumed = value.isInput && ((power !== 0 && !value.rank) || namesSize(name));
    return givenValue(machine, name) ?? (isAssumed ? newOpen(machine, name, machine.statement) : value);
  }
  if (value.is === "open" && (power !== 0 || namesSize(name)) && settled(machine, value).is === "open")
    return value.members.stores.size === 0 ? { ...value, name } : value;
  if (value.is !== "number" || value.held <= 0 || value.spacing) return value;
  if (power !== 0 && value.type.kind !== "integer")
    return { ...value, spacing: { power, factor: value.value, isOpen: false } };
  if (!namesSize(name) || value.held <= 2 * TRIAL_POINTS || value.value.d !== 1n) return value;
  machine.hasLargeGrid = true;
  if (!machine.shrinksGrids) return value;
  assume(machine, `${name} is taken for the number of points, and set to ${TRIAL_POINTS} in place of ${value.held}`);
  return exactNumber(TRIAL_POINTS, value.type);
}

/** Gives a variable a value. Its old life goes on if the statement reads it, as in D = D/h, or if `continues` says so. */
export function rebindVariable(
  machine: Machine,
  name: string,
  store: CellStore,
  value: SourceValue,
  continues: boolean,
): void {
  if (!continues && store.writers && !doubtOver(machine, store)) {
    endLife(machine, name, store, `${store.spelling ?? name} gets another value in line ${machine.statement.line}`);
    store.writers = undefined;
  }
  const old = store.cells[0];
  // The statements that filled the old array are part of this life.
  if (store.writers && old.is === "array") for (const writer of old.store.writers ?? []) store.writers.add(writer);
  writeCell(machine, store, 0, asGridValue(machine, name, value));
}

/** A new variable of this scope, which hides any other of that name. Without a value it is not set. */
export function declareVariable(machine: Machine, scope: VariableScope, name: string, value?: SourceValue): CellStore {
  const hidden = scope.members.stores.get(name);
  if (hidden) endLife(machine, name, hidden, `${name} is declared again in line ${machine.statement.line}`);
  const store = addMember(scope.members, name);
  if (value) writeCell(machine, store, 0, asGridValue(machine, name, value));
  return store;
}

/** Keeps a copy of each table that is about to be spoilt, so that it can still be audited on request. */
function keepCopies(machine: Machine, scope: VariableScope, handed: readonly SourceValue[]): void {
  if (machine.depth !== 0 || machine.lives.length > MOST_LIVES) return;
  const memory = new Set(memoryReachedFrom(machine, handed));
  for (const { members } of scopeChain(scope)) {
    for (const [name, store] of members.stores) {
      const [value] = store.cells;
      const isHanded =
        ((value.is === "array" || value.is === "list") && memory.has(value.store) && !value.store.isConstant) ||
        (value.is === "open" && memory.has(value.members));
      const copy = isHanded ? deepCopy(machine, value) : undefined;
      const writers = [...(store.writers ?? [])];
      const before = machine.statement.line;
      if (copy) machine.lives.push({ name: store.spelling ?? name, value: copy, writers, notes: [], before });
    }
  }
}

/**
 * A call of a routine that is not read, and its result. `changeable` is what the language lets it change: leave out
 * arguments that are passed by value. Unless `keeps` is false, it may also keep them and change them in a later call.
 */
export function callUnread(
  machine: Machine,
  scope: VariableScope,
  routine: string,
  { changeable, all = changeable, keeps = true }: UnreadArguments,
): UnknownValue {
  keepCopies(machine, scope, changeable);
  const change = unknownBecause(machine, `${quoted(routine)} may change it, and that routine is not read`);
  if (keeps) letEscape(machine, changeable);
  spoilEscaped(machine, change);
  if (!keeps) spoilReached(machine, changeable, change);
  const isFromOutside = (value: SourceValue): boolean =>
    value.is === "open" || (value.is === "unknown" && !!value.isInput);
  const others = all.filter(({ is }) => is !== "text");
  // What is made of texts alone, as by parsing "4", is decided by the file.
  const isInput = all.length === 0 || (others.length > 0 && others.every(isFromOutside));
  return rankedLike({ ...unknownBecause(machine, notReadReason(routine)), isInput }, others);
}

export interface UnreadArguments {
  readonly changeable: readonly SourceValue[];
  readonly all?: readonly SourceValue[];
  readonly keeps?: boolean;
}

/** The table of an earlier routine that has the name of this argument. Ask only for an argument that is never set. */
export function namesakeOf(machine: Machine, name: string): SourceValue | undefined {
  const table = machine.namesakes.get(machine.conventions.ignoresCase ? name.toLowerCase() : name);
  if (!table) return undefined;
  assume(machine, `the argument ${name} is taken for the table of that name in an earlier routine`);
  return deepCopy(machine, table);
}
