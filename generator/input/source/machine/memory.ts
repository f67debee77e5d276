// All reading and writing of memory. Three rules make the reader fail closed, whatever the language.
//   1. A write that may or may not happen leaves an unknown in the cell.
//   2. Memory that an unknown value may lead to has *escaped*.
//   3. A write through an unknown value, or a call of a routine that is not read, *spoils* all that has escaped: it
//      leaves an unknown in every cell of it.

import { quoted } from "../../../errors.js";
import { LIMITS } from "../../../limits.js";
import { type Machine, mayFail, spendWork, unknownBecause } from "./state.js";
import {
  type CellStore,
  type ListValue,
  type Members,
  NotUnderstood,
  type Reachable,
  type RecordValue,
  type SourceValue,
  UNSET,
  type UnknownValue,
} from "./values.js";

/** Call it before the cells are made. */
export function checkCellCount(machine: Machine, count: number): void {
  if (count >= 0 && count <= LIMITS.sourceCells) return;
  if (count < 0) throw new NotUnderstood("an array has a negative size");
  machine.hasHugeArray = true;
  throw new NotUnderstood(`an array of this size is past the limit of ${LIMITS.sourceCells} entries`);
}

export function newStore(machine: Machine, cells: SourceValue[]): CellStore {
  checkCellCount(machine, cells.length);
  spendWork(machine, cells.length);
  machine.clock++;
  return { is: "store", born: machine.clock, cells };
}

export function newMembers(machine: Machine): Members {
  machine.clock++;
  return { is: "members", born: machine.clock, stores: new Map() };
}

export function newList(machine: Machine, flavour: string, items: SourceValue[], isConstant = false): ListValue {
  const store = newStore(machine, items);
  store.isConstant = isConstant;
  return { is: "list", flavour, store };
}

export function newRecord(
  machine: Machine,
  flavour: string,
  values: Iterable<[string, SourceValue]> = [],
): RecordValue {
  const members = newMembers(machine);
  for (const [name, value] of values) addMember(members, name, value);
  return { is: "record", flavour, members };
}

/** A member is as old as its owner, since it outlives the branch or the loop that adds it. */
export function addMember(members: Members, name: string, value: SourceValue = members.lost ?? UNSET): CellStore {
  const store: CellStore = { is: "store", born: members.born, cells: [value] };
  members.stores.set(name, store);
  return store;
}

/** The store of a member, for writing. It is added if it is missing. */
export const memberStore = (members: Members, name: string): CellStore =>
  members.stores.get(name) ?? addMember(members, name);

export function loadCell(machine: Machine, store: CellStore, index = 0): SourceValue {
  const value = store.cells[index];
  if (value === undefined) throw new NotUnderstood("a subscript lies outside the array");
  if (value === UNSET) return unknownBecause(machine, UNSET.reason);
  const known = value.is === "list" ? (value.store.lost ?? value) : value;
  if (known.is === "unknown") mayFail(machine, known);
  return known;
}

/** The items of a list. It throws if not even their number is known. */
export function itemsOfList(machine: Machine, { store }: ListValue): SourceValue[] {
  if (store.lost) throw new NotUnderstood(store.lost.reason, store.lost);
  spendWork(machine, store.cells.length);
  return store.cells.map((_, k) => loadCell(machine, store, k));
}

/** Why a change of this memory may or may not happen; undefined if it is certain. */
export function doubtOver(machine: Machine, memory: CellStore | Members): UnknownValue | undefined {
  const latest = machine.uncertainties.at(-1);
  return latest && memory.born <= latest.since ? latest.cause : undefined;
}

function noteChange(machine: Machine, memory: CellStore | Members): void {
  if (memory.born <= machine.start) machine.changesTopLevel = true;
  if (memory.is === "members") return;
  memory.writers ??= new Set();
  memory.writers.add(machine.statement);
  if (!memory.twins) return;
  const reason = "the array that is changed here may share its entries";
  for (const twin of memory.twins)
    if (twin !== memory) blankOut(machine, twin, { is: "unknown", line: machine.statement.line, reason });
}

/** For a new store that is a copy of another, where the language may also have given a view. */
export function markPerhapsShared(original: CellStore, copy: CellStore): void {
  original.twins ??= new Set([original]);
  original.twins.add(copy);
  copy.twins = original.twins;
}

function noteLoss(machine: Machine, { born }: CellStore | Members): void {
  machine.oldestLoss = Math.min(machine.oldestLoss, born);
}

function isSameValue(a: SourceValue, b: SourceValue): boolean {
  if (a === b) return true;
  if (a.is !== "number" || b.is !== "number") return false;
  return a.type === b.type && a.held === b.held && a.spacing === b.spacing && a.value.equals(b.value);
}

/** The only way to change a cell. */
export function writeCell(machine: Machine, store: CellStore, index: number, value: SourceValue): void {
  const old = store.cells[index];
  if (old === undefined) throw new NotUnderstood("a subscript lies outside the array");
  if (store.isConstant) throw new NotUnderstood("a constant is changed");
  spendWork(machine, 1);
  noteChange(machine, store);
  const doubt = doubtOver(machine, store);
  if (doubt && isSameValue(old, value)) return;
  if (doubt || value.is === "unknown") machine.lastUnknownAt = machine.work;
  if (!doubt) {
    store.cells[index] = value;
    store.isBlank = false;
    if (value.is === "number" && value.held !== 0 && store.cells.length > 1) machine.lastEntryAt = machine.work;
    return;
  }
  letEscape(machine, [old, value]);
  if (old.is === "unknown" && old !== UNSET) return;
  store.cells[index] = rankedLike(doubt, [old, value]);
  noteLoss(machine, store);
}

/** Gives a list other items, and so perhaps another length. */
export function replaceItems(machine: Machine, { store }: ListValue, items: readonly SourceValue[]): void {
  if (store.isConstant) throw new NotUnderstood("a constant is changed");
  checkCellCount(machine, items.length);
  spendWork(machine, items.length);
  noteChange(machine, store);
  const doubt = doubtOver(machine, store) ?? store.lost;
  if (doubt) {
    letEscape(machine, items);
    spoilCells(machine, store, doubt);
    return;
  }
  const copies = [...items];
  store.cells.length = 0;
  for (const item of copies) store.cells.push(item);
  store.isBlank = false;
  machine.lastEntryAt = machine.work;
}

/** What can be reached from something in one step. */
function partsOf(item: Reachable): Iterable<Reachable> {
  switch (item.is) {
    case "store":
      if (item.twins) return [...item.twins, ...item.cells];
      return item.isBlank ? [] : item.cells;
    case "members":
      return item.stores.values();
    case "array":
    case "list":
      return [item.store];
    case "record":
    case "open":
      return [item.members];
    case "special":
      return item.holds;
    default:
      return [];
  }
}

export function memoryReachedFrom(machine: Machine, starts: Iterable<Reachable>): (CellStore | Members)[] {
  const reached = new Set<Reachable>(starts);
  for (const item of reached) {
    for (const part of partsOf(item)) {
      spendWork(machine, 1);
      if (part.is !== "number" && part.is !== "unknown") reached.add(part);
    }
  }
  return [...reached].filter((item) => item.is === "store" || item.is === "members");
}

export function letEscape(machine: Machine, values: readonly Reachable[]): void {
  if (values.every(({ is }) => is === "number" || is === "unknown")) return;
  for (const memory of memoryReachedFrom(machine, values)) {
    if (machine.escaped.has(memory)) continue;
    machine.escaped.add(memory);
    noteLoss(machine, memory);
  }
}

function blankOut(machine: Machine, memory: CellStore | Members, cause: UnknownValue): void {
  if (memory.is === "members" ? memory.lost : memory.isConstant || memory.isBlank) return;
  if (memory.born <= machine.start) machine.changesTopLevel = true;
  noteLoss(machine, memory);
  machine.lastUnknownAt = machine.work;
  // A list that is lost is read as its cause.
  memory.lost ??= memory.is === "store" ? withRank(cause, 1) : cause;
  if (memory.is === "members") return;
  spendWork(machine, memory.cells.length);
  memory.cells.fill(rankedLike(cause, memory.cells));
  memory.isBlank = true;
}

/** For a write to a known store at an unknown index, or to an unknown member. What the cells held has then escaped. */
export function spoilCells(machine: Machine, memory: CellStore | Members, cause: UnknownValue): void {
  const stores = memory.is === "store" ? [memory] : [...memory.stores.values()];
  for (const store of stores) {
    if (store.isConstant) continue;
    if (!store.isBlank) letEscape(machine, store.cells);
    noteChange(machine, store);
    blankOut(machine, store, cause);
  }
  blankOut(machine, memory, cause);
}

/** Spoils all that can be reached from these values, which does not escape by that. */
export function spoilReached(machine: Machine, values: Iterable<Reachable>, cause: UnknownValue): void {
  const reached = memoryReachedFrom(machine, values);
  // A cell that held an array is left with an unknown, through which that array can still be changed.
  for (const memory of reached) {
    if (memory.is === "store" && !memory.isConstant && !memory.isBlank) letEscape(machine, memory.cells);
  }
  for (const memory of reached) blankOut(machine, memory, cause);
}

/** For a write through an unknown value. What is written escapes. */
export function spoilEscaped(machine: Machine, cause: UnknownValue, written: readonly Reachable[] = []): void {
  spendWork(machine, machine.escaped.size);
  machine.lastUnknownAt = machine.work;
  spoilReached(machine, [...machine.escaped], cause);
  letEscape(machine, written);
}

/** The result of an operation that changes nothing, but cannot be worked out. It may be a view of its operands. */
export function unknownFrom(machine: Machine, operands: readonly SourceValue[], reason: string): UnknownValue {
  letEscape(machine, operands);
  return operands.find((operand) => operand.is === "unknown") ?? unknownBecause(machine, reason);
}

/** Does an operation that changes nothing. If it is not understood, only its result is unknown. */
export function orUnknown(machine: Machine, operands: readonly SourceValue[], work: () => SourceValue): SourceValue {
  try {
    return work();
  } catch (error) {
    if (!(error instanceof NotUnderstood)) throw error;
    letEscape(machine, operands);
    return unknownOfFailure(machine, error);
  }
}

/** If the failure was for want of a value, its place is that unknown, which says more. */
export function unknownOfFailure(machine: Machine, { reason, place }: NotUnderstood): UnknownValue {
  const unknown = unknownBecause(machine, reason, place);
  return place && "is" in place && place.is === "unknown" ? { ...place, ...unknown } : unknown;
}

export const notReadReason = (routine: string): string => `the routine ${quoted(routine)} is not read`;

/** The number of axes that a value has at least. */
function leastRankOf(value: SourceValue): number {
  if (value.is === "array") return value.shape.length;
  if (value.is === "unknown") return value.rank ?? 0;
  return value.is === "list" ? 1 : 0;
}

export function withRank<T extends SourceValue>(value: T, rank: number): T {
  return value.is === "unknown" && leastRankOf(value) !== rank ? { ...value, rank } : value;
}

/** An unknown that is worked out from arrays counts as an array. Any other value is given back as it is. */
export function rankedLike<T extends SourceValue>(result: T, operands: readonly SourceValue[]): T {
  if (result.is !== "unknown") return result;
  return withRank(
    result,
    operands.reduce((most, operand) => Math.max(most, leastRankOf(operand)), leastRankOf(result)),
  );
}
