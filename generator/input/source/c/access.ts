// Reads and writes the object at a place, with the conversions that its type asks for.

import { quoted } from "../../../errors.js";
import {
  doubtOver,
  letEscape,
  loadCell,
  replaceItems,
  spoilCells,
  spoilEscaped,
  spoilReached,
  unknownFrom,
  writeCell,
} from "../machine/memory.js";
import { truthOfNumber } from "../machine/numbers.js";
import { settled, unknownOfOpen } from "../machine/open.js";
import { endLife, rebindVariable } from "../machine/scopes.js";
import { assume, mayFail, spendWork, unknownBecause } from "../machine/state.js";
import {
  type CellStore,
  DOUBLE,
  NotUnderstood,
  type NumberType,
  type SourceValue,
  UNSET,
  type UnknownValue,
} from "../machine/values.js";
import { cConverted, cTruthValue } from "./arithmetic.js";
import {
  C_NULL,
  C_STREAM,
  type CContext,
  type CPlace,
  type CResult,
  isCCallable,
  isCObject,
  isCPointer,
} from "./context.js";
import { cTypedAllocation, noteCMove } from "./heap.js";
import { copiedCValue } from "./objects.js";
import {
  cCellOf,
  cFirstElement,
  cMemberPlace,
  cMovedPlace,
  cPointerTo,
  cReachOf,
  cRegionIn,
  cRetypedPlace,
} from "./places.js";
import { C_UNTYPED_WHOLE, type CType, cCellCount, cLeafOf, isSameCType } from "./types.js";

/** An open name keeps its identity through a copy, so that it can still be a switch or a size, unless that may change it. */
function numberOfType({ machine }: CContext, value: SourceValue, type: NumberType): SourceValue {
  if (value.is !== "open" || value.members.stores.size > 0) return cConverted(machine, value, type);
  const isKept = value.type === type || (value.type === undefined && type.kind !== "boolean");
  return isKept ? { ...value, type } : cConverted(machine, value, type);
}

function loadedVaguely({ machine }: CContext, place: CPlace, cause: UnknownValue): UnknownValue {
  if (place.type.kind !== "number") letEscape(machine, cReachOf(place));
  mayFail(machine, cause);
  return cause;
}

/** The value of an expression. An array turns into a pointer, and a struct or a sequence is not copied. */
export function cValueOf(context: CContext, result: CResult): SourceValue {
  if (result.is !== "place") return result;
  const { machine, run } = context;
  const { type, offset } = result;
  if (type.kind === "stream") return C_STREAM;
  if (type.kind === "array") return cPointerTo(context, cFirstElement(context, result, type.element));
  const cell = cCellOf(context, result);
  if (!cell) return loadedVaguely(context, result, typeof offset === "number" ? UNSET : offset);
  const { store, index } = cell;
  const held = store.cells[index];
  run.accesses?.push({ store, index, read: held });
  const value = held.is === "list" ? held : loadCell(machine, store, index);
  if (type.kind === "number") return numberOfType(context, value, type.number);
  if (value.is !== "open") return value;
  if (type.kind !== "pointer")
    return type.kind === "foreign" ? value : unknownFrom(machine, [unknownOfOpen(value), value], "");
  return cPointerTo(context, {
    is: "place",
    type: type.target,
    region: cRegionIn(context, value, type.target),
    offset: 0,
    name: result.name,
  });
}

export function cTruthOf(context: CContext, value: SourceValue): boolean | UnknownValue {
  const { machine } = context;
  if (value.is === "number" || value.is === "open" || value.is === "unknown") return truthOfNumber(machine, value);
  if (value === C_NULL) return false;
  const place = isCPointer(value) ? value.place : undefined;
  const isThere = place
    ? typeof place.offset === "number" && (place.region?.memory.is === "store" || place.region?.isHeap)
    : isCCallable(value) || value.is === "text" || (value.is === "special" && value.flavour === "allocation");
  if (isThere) return true;
  if (isCObject(value)) throw new NotUnderstood("an object is used as a condition");
  return { ...unknownBecause(machine, "it is not known whether this pointer is null"), isInput: true };
}

function pointerOfType(context: CContext, value: SourceValue, target: CType): SourceValue {
  const typed = cTypedAllocation(context, value, target);
  if (isCPointer(typed)) return cPointerTo(context, cRetypedPlace(context, typed.place, target));
  if (typed.is === "number" && typed.held === 0) return C_NULL;
  if (isCObject(typed)) throw new NotUnderstood("an object is used as a pointer");
  if (typed.is === "special" || typed.is === "text") return typed;
  return unknownFrom(
    context.machine,
    typed.is === "open" ? [unknownOfOpen(typed), typed] : [typed],
    "a number is used as a pointer",
  );
}

/** What a variable of a type from elsewhere holds once it is given this value. */
function foreignValue(context: CContext, value: SourceValue, subject: string): SourceValue {
  const { machine } = context;
  const known = settled(machine, value);
  if (known.is === "open" && known.type && known.members.stores.size === 0) return known;
  if (known.is === "open") return unknownFrom(machine, [unknownOfOpen(known), known], "");
  if (known.is !== "number") {
    const isPointer = isCPointer(known) && known.place.region?.isHeap === true;
    return isPointer || known === C_NULL ? known : unknownFrom(machine, [known], `the type of ${subject} is not known`);
  }
  if (known.type.kind !== "real") return cConverted(machine, known, known.held < 2 ** 31 ? C_UNTYPED_WHOLE : DOUBLE);
  assume(machine, `the type of ${subject} is declared elsewhere, and is taken for double`);
  return cConverted(machine, known, DOUBLE);
}

/** A value as an object of this type holds it. A struct or a sequence is copied. */
export function cValueAs(context: CContext, value: SourceValue, type: CType, subject = "a value"): SourceValue {
  const { machine } = context;
  switch (type.kind) {
    case "number": {
      if (value.is !== "special") return numberOfType(context, settled(machine, value), type.number);
      const holds =
        type.number.kind === "boolean"
          ? cTruthOf(context, value)
          : unknownFrom(machine, [value], "an address is used as a number");
      return typeof holds === "boolean" ? cConverted(machine, cTruthValue(context, holds), type.number) : holds;
    }
    case "pointer":
      return pointerOfType(context, value, type.target);
    case "struct":
    case "sequence":
      if (value.is === "unknown") return value;
      if (isCObject(value) && isSameCType(value.cType, type)) return copiedCValue(machine, value, type);
      throw new NotUnderstood("a conversion to this type is not read");
    case "foreign":
      return isCCallable(value) && /function/.test(type.name ?? "") ? value : foreignValue(context, value, subject);
    case "stream":
    case "routine":
      return value;
    default:
      return unknownFrom(machine, [value], `the type of ${subject} is not understood`);
  }
}

/** Leaves unknown whatever a place may be. */
export function spoilCPlace({ machine }: CContext, place: CPlace, cause: UnknownValue): void {
  const { region } = place;
  const isPlain = region?.leaf.kind === "number" || region?.leaf.kind === "pointer";
  if (region && isPlain && !region.isRow) {
    spoilCells(machine, region.memory.is === "open" ? region.memory.members : region.memory, cause);
    return;
  }
  const reach = region?.isRow && region.owner ? [region.owner] : cReachOf(place);
  spoilReached(machine, reach, cause);
  spoilEscaped(machine, cause);
}

/** Assigns an array, a struct or a sequence part by part, so that pointers into it stay right. */
function assignParts(context: CContext, place: CPlace, held: SourceValue, fresh: SourceValue): void {
  const { machine } = context;
  const { type } = place;
  if (type.kind === "sequence" && type.length === undefined && held.is === "list" && fresh.is === "list") {
    replaceItems(machine, held, fresh.store.cells);
    if (fresh.store.lost) spoilCells(machine, held.store, fresh.store.lost);
    noteCMove(context, held.store);
  } else if (type.kind === "struct" && fresh.is === "record") {
    for (const [name, { cells }] of fresh.members.stores)
      putCValue(context, cMemberPlace(context, place, name), cells[0]);
  } else if ("element" in type && type.length !== undefined && (fresh.is === "list" || fresh.is === "array")) {
    const first = { ...cFirstElement(context, place, type.element), type: cLeafOf(type.element) };
    for (const [k, cell] of fresh.store.cells.entries()) putCValue(context, cMovedPlace(first, k), cell);
  } else {
    const cause =
      fresh.is === "unknown" && fresh !== UNSET ? fresh : unknownBecause(machine, "this copy is not followed");
    letEscape(machine, [fresh]);
    if (held.is === "list") noteCMove(context, held.store);
    spoilReached(machine, type.kind === "array" || held.is === "unknown" ? cReachOf(place) : [held], cause);
  }
}

function writeVariable(context: CContext, name: string, store: CellStore, type: CType, value: SourceValue): void {
  const { machine } = context;
  const [old] = store.cells;
  if (type.kind === "number" || (type.kind === "foreign" && value.is === "number")) {
    rebindVariable(machine, name, store, value, true);
    return;
  }
  const wasTable = (isCPointer(old) && old.shown !== undefined) || (old.is === "open" && old.members.stores.size > 0);
  if (wasTable && machine.loops === 0 && !doubtOver(machine, store)) endLife(machine, name, store);
  writeCell(machine, store, 0, cAsVariable(value));
}

/** A pointer in a variable only stands for a table if that has no name of its own. */
export const cAsVariable = (value: SourceValue): SourceValue =>
  isCPointer(value) && !value.place.region?.isHeap ? { ...value, shown: undefined } : value;

/** Writes a value that already has the type of the place, and is no part of any other object. */
export function putCValue(context: CContext, place: CPlace, value: SourceValue): void {
  const { machine, run } = context;
  const { type, offset, region, name } = place;
  spendWork(machine, 1);
  const cell = cCellCount(type) > 0 ? cCellOf(context, place) : undefined;
  if (!cell) {
    if (typeof offset !== "number") spoilCPlace(context, place, offset);
    letEscape(machine, [value]);
    return;
  }
  const { store, index } = cell;
  const held = store.cells[index];
  run.accesses?.push({ store, index });
  run.writes++;
  if (type.kind === "struct" || type.kind === "array" || type.kind === "sequence") {
    const isWhole = region?.memory.is === "open" && offset === 0 && !region.inner?.length && type.kind === "struct";
    if (type.kind === "sequence" && held.is === "open") writeCell(machine, store, index, value);
    else assignParts(context, place, isWhole && region.memory.is === "open" ? region.memory : held, value);
    return;
  }
  if (store.isConstant) {
    store.isConstant = false;
    throw new NotUnderstood(`the constant ${quoted(name ?? "")} is changed`);
  }
  // An object of a type from elsewhere may be a view of other memory, or the whole of a struct.
  if (type.kind === "foreign" && type.name && held.is === "unknown" && held !== UNSET) spoilEscaped(machine, held);
  if (type.kind === "foreign" && held.is === "open" && held.members.stores.size > 0)
    spoilReached(machine, [held], unknownBecause(machine, "it is assigned as a whole"));
  if (place.isVariable && name !== undefined) writeVariable(context, name, store, type, value);
  else writeCell(machine, store, index, value);
}

export function assignCPlace(context: CContext, place: CPlace, value: SourceValue): void {
  if (place.type.kind === "array") throw new NotUnderstood("an array cannot be assigned");
  putCValue(context, place, cValueAs(context, value, place.type, place.name));
}
