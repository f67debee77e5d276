// Assignment in Fortran. A value is converted to the type of its place and copied into it, so that a variable keeps its
// memory, and its aliases see the change. Only an allocatable array may get new memory.

import { quoted } from "../../../errors.js";
import { LIMITS } from "../../../limits.js";
import { arrayEntries, copiedArray, shapeText } from "../machine/arrays.js";
import { deepCopy } from "../machine/copy.js";
import { addMember, doubtOver, letEscape, newMembers, spoilEscaped, writeCell } from "../machine/memory.js";
import { convertedNumber, truthOfNumber } from "../machine/numbers.js";
import { newOpen, settled, unknownOfOpen } from "../machine/open.js";
import { endLife, rebindVariable } from "../machine/scopes.js";
import { type Machine, spendWork, unknownBecause } from "../machine/state.js";
import {
  type ArrayValue,
  BOOLEAN,
  NotUnderstood,
  type RecordValue,
  type SourceValue,
  UNSET,
} from "../machine/values.js";
import type { FortranContext } from "./frames.js";
import {
  FORTRAN_NOTHING,
  type FortranCell,
  type FortranCellPlace,
  type FortranPlace,
  fortranArray,
  fortranCellsOf,
  fortranContentOf,
  fortranOddlyBounded,
  mayStartElsewhere,
  noteFortranWriter,
  spoilFortranPlace,
} from "./places.js";
import { assumeFortranDeclarations, fillShapeless, hasFortranEntries, shapelessChanges } from "./shapeless.js";
import { FORTRAN_UNSURE_INTEGER, type FortranType, fortranNumberTypeOf } from "./types.js";

/** An array that is overwritten is kept as a find if its statements have this many numbers. */
const FEWEST_TABLE_NUMBERS = 12;

/** A copy that shares no memory, except for what its pointers lead to. */
export function fortranCopyOf(machine: Machine, value: SourceValue): SourceValue {
  if (value.is === "open")
    return value.members.stores.size === 0 ? { ...value, members: newMembers(machine) } : deepCopy(machine, value);
  if (value.is === "array") {
    const copy = copiedArray(machine, value, { order: "columns" });
    for (const [k, cell] of copy.store.cells.entries()) copy.store.cells[k] = fortranCopyOf(machine, cell);
    return copy;
  }
  if (value.is !== "record") return value;
  const members = newMembers(machine);
  for (const [name, { cells, isConstant, spelling, writers }] of value.members.stores)
    Object.assign(addMember(members, name, fortranCopyOf(machine, cells[0])), {
      isConstant,
      spelling,
      writers: writers && new Set(writers),
    });
  return { ...value, members };
}

const wrongType = (): NotUnderstood => new NotUnderstood("a value is put in a variable of another type");

/** A single value as a variable of this type holds it. An open switch stays one. */
export function fortranConverted(
  { machine, program }: FortranContext,
  type: FortranType | undefined,
  given: SourceValue,
): SourceValue {
  const value = settled(machine, given);
  if (value.is === "unknown") return value;
  if (value.is === "open") {
    const isReal = value.type?.kind === "real" || (type?.is === "number" && type.number.kind === "real");
    return isReal || type?.is === "derived" || value.members.stores.size > 0
      ? escapedOpen(machine, value)
      : fortranCopyOf(machine, value);
  }
  if (!type) {
    if (value.is !== "number" || value.type === BOOLEAN) return fortranCopyOf(machine, value);
    assumeFortranDeclarations(machine);
    return value.type.kind === "integer" ? { ...value, type: FORTRAN_UNSURE_INTEGER } : value;
  }
  if (type.is === "number" && value.is === "number" && (value.type === BOOLEAN) === (type.number === BOOLEAN))
    return convertedNumber(machine, value, type.number);
  if (type.is === "derived" && value.is === "record" && program.types.get(value.flavour)?.unit === type.unit)
    return fortranCopyOf(machine, value);
  if (type.is !== "text" || value.is !== "text" || (type.length ?? 0) > LIMITS.sourceCells) throw wrongType();
  const { length = value.text.length } = type;
  spendWork(machine, length);
  return { is: "text", text: value.text.slice(0, length).padEnd(length) };
}

/** What is copied from it may be a pointer into it. */
function escapedOpen(machine: Machine, open: SourceValue & { is: "open" }): SourceValue {
  letEscape(
    machine,
    [...open.members.stores.values()].flatMap(({ cells }) => cells.filter((cell) => cell.is === "special")),
  );
  return unknownOfOpen(open);
}

/** Writes a copy into a cell, component by component and entry by entry where the cell has memory of its own. */
function overwrite(machine: Machine, { store, index }: FortranCell, value: SourceValue): void {
  const old = store.cells[index];
  if (old.is === "record" && (value.is === "record" || value.is === "unknown")) {
    for (const [name, member] of old.members.stores)
      overwrite(machine, { store: member, index: 0 }, memberOf(value, name));
  } else if (old.is === "array" && store.isConstant && !old.store.isConstant) {
    for (const k of old.store.cells.keys())
      overwrite(machine, { store: old.store, index: k }, value.is === "array" ? value.store.cells[k] : value);
  } else writeCell(machine, store, index, value);
}

const memberOf = (record: RecordValue | SourceValue, name: string): SourceValue =>
  record.is === "record" ? (record.members.stores.get(name)?.cells[0] ?? UNSET) : record;

const isSameShape = (a: readonly number[], b: readonly number[]): boolean =>
  a.length === b.length && shapeText(a) === shapeText(b);

function entriesFor(machine: Machine, shape: readonly number[], value: SourceValue): SourceValue[] | undefined {
  if (value.is !== "array") return undefined;
  if (!isSameShape(value.shape, shape))
    throw new NotUnderstood(`${shapeText(value.shape)} values are put in ${shapeText(shape)} places`);
  return arrayEntries(machine, value, "columns");
}

function assignEntries(context: FortranContext, place: FortranPlace, value: SourceValue, mask?: SourceValue): void {
  const { machine } = context;
  const section = fortranCellsOf(machine, place);
  if (!section) throw new NotUnderstood(`${quoted(place.name)} is no array`);
  noteFortranWriter(machine, place.path);
  const converted = (entry: SourceValue): SourceValue => fortranConverted(context, place.slot.type, entry);
  const tests = mask && entriesFor(machine, section.shape, mask);
  // All values are worked out first, since they may overlap their places.
  const entries = entriesFor(machine, section.shape, value)?.map(converted);
  const single = entries ? UNSET : converted(value);
  for (const [k, cell] of section.cells.entries()) {
    const isChosen = mask ? truthOfNumber(machine, tests?.[k] ?? mask) : true;
    if (isChosen)
      overwrite(machine, cell, isChosen === true ? (entries?.[k] ?? fortranCopyOf(machine, single)) : isChosen);
  }
}

function assignNewArray(context: FortranContext, place: FortranCellPlace, value: ArrayValue, continues: boolean): void {
  const { machine } = context;
  const { store, slot, name } = place;
  const old = fortranContentOf(place);
  if (slot.lower && slot.lower.length !== value.shape.length)
    throw new NotUnderstood(`the rank of ${quoted(name)} is not that of its value`);
  const isKept = old.is === "unknown" || old.is === "open";
  const hasLowEntry = old.is === "open" && [...old.members.stores.keys()].some((key) => /[[,][-0]/.test(key));
  const hasOpenBound = !slot.isAllocatable && slot.lower?.includes(undefined);
  if (hasLowEntry || hasOpenBound || (isKept && mayStartElsewhere(context, place)))
    throw new NotUnderstood(`the lower bounds of ${quoted(name)} are not known`);
  if (isKept) assumeFortranDeclarations(machine);
  // What is declared elsewhere may be a pointer.
  if (old.is === "unknown" && !slot.lower) spoilEscaped(machine, old);
  const entries = arrayEntries(machine, value, "columns").map((entry) => fortranConverted(context, slot.type, entry));
  const lower = isKept ? slot.lower?.map((bound) => bound ?? 1) : value.lower;
  if (lower?.some((bound) => bound !== 1)) fortranOddlyBounded.add(store);
  rebindVariable(machine, name, store, { ...fortranArray(machine, value.shape, entries), lower }, continues);
}

/** Ends the life of a table that is about to be overwritten as a whole. */
function keepOldTable(machine: Machine, { store, name, path }: FortranCellPlace, array: ArrayValue): void {
  const numbers = [...(array.store.writers ?? [])].reduce((total, writer) => total + writer.numbers, 0);
  if (
    machine.depth !== 0 ||
    machine.loops > 0 ||
    doubtOver(machine, array.store) ||
    path.length > 1 ||
    numbers < FEWEST_TABLE_NUMBERS
  )
    return;
  endLife(
    machine,
    name,
    store,
    `${name} gets another value in line ${machine.statement.line}`,
    deepCopy(machine, array),
  );
  array.store.writers = undefined;
  store.writers = undefined;
}

function assignShapeless(context: FortranContext, place: FortranCellPlace, value: SourceValue): boolean {
  const { machine } = context;
  const { slot, store, name } = place;
  // A program that fills it has had it allocated by another routine.
  if (slot.isAllocatable && slot.lower?.length && fortranContentOf(place) === FORTRAN_NOTHING)
    writeCell(machine, store, 0, newOpen(machine, name, machine.statement, fortranNumberTypeOf(slot.type)));
  const old = fortranContentOf(place);
  if (old.is !== "open" || (!slot.lower?.length && !hasFortranEntries(old))) return false;
  const changes = shapelessChanges(old, value);
  if (changes)
    for (const [cell, entry] of changes) writeCell(machine, cell, 0, fortranConverted(context, slot.type, entry));
  else fillShapeless(machine, old, fortranConverted(context, slot.type, value));
  noteFortranWriter(machine, place.path);
  return true;
}

export interface FortranAssigning {
  readonly mask?: SourceValue;
  /** Whether the value was worked out from what the place held. */
  readonly continues?: boolean;
}

export function assignFortranPlace(
  context: FortranContext,
  place: FortranPlace,
  value: SourceValue,
  { mask, continues = true }: FortranAssigning = {},
): void {
  const { machine, program } = context;
  if (
    program.file.hasHooks &&
    place.slot.type?.is !== "number" &&
    place.slot.type?.is !== "text" &&
    value.is !== "number"
  )
    throw new NotUnderstood(
      "this file defines what happens when a value of a derived type is replaced, and that is not read",
    );
  if (place.is === "vague") {
    if (place.slot.type?.is !== "number") letEscape(machine, [fortranCopyOf(machine, value)]);
    spoilFortranPlace(machine, place, place.cause);
    return;
  }
  if (place.is !== "cell") {
    assignEntries(context, place, value, mask);
    return;
  }
  const { slot, store, name } = place;
  const old = fortranContentOf(place);
  const mayResize = !mask && (slot.isAllocatable || !slot.lower);
  if (
    value.is === "array" &&
    slot.lower?.length !== 0 &&
    (old.is === "array" ? mayResize && !isSameShape(old.shape, value.shape) : !mask)
  ) {
    assignNewArray(context, place, value, continues);
    return;
  }
  if (old.is === "array" && !(mayResize && value.is === "unknown")) {
    if (!continues && !mask) keepOldTable(machine, place, old);
    assignEntries(context, place, value, mask);
    return;
  }
  if (mask || value.is === "array") throw new NotUnderstood(`${quoted(name)} is no array of a known shape`);
  if (assignShapeless(context, place, value)) return;
  if (old === FORTRAN_NOTHING && !slot.isAllocatable) throw new NotUnderstood(`${quoted(name)} has no memory here`);
  if (old.is === "unknown" && !slot.type && place.path.length > 1) spoilEscaped(machine, old);
  const isWholeArray = (slot.lower?.length ?? 0) > 0 && value.is !== "unknown";
  const type = slot.type ?? (value.is === "number" && value.type !== BOOLEAN ? slot.implicit : undefined);
  const converted = isWholeArray
    ? unknownBecause(machine, `the shape of ${quoted(name)} is not known`)
    : fortranConverted(context, type, value);
  noteFortranWriter(
    machine,
    place.path.filter((owner) => owner !== store),
  );
  if (old.is === "record" || place.within || place.path.at(-1) !== store) overwrite(machine, place, converted);
  else rebindVariable(machine, name, store, converted, continues);
}
