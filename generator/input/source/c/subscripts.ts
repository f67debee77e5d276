// Subscripts and the operator *, on arrays, sequences, pointers, and names whose types are not known.

import { letEscape, writeCell } from "../machine/memory.js";
import { openedFrom } from "../machine/open.js";
import { unknownBecause } from "../machine/state.js";
import { type CellStore, type Members, NotUnderstood, UNSET, type UnknownValue } from "../machine/values.js";
import { cValueOf } from "./access.js";
import { callUnreadCOperator } from "./calls.js";
import { cElementAt, cIndexIn, isCSequencePlace } from "./containers.js";
import {
  C_NULL,
  type CContext,
  type CPlace,
  type CResult,
  cTypeOfStore,
  evaluateC,
  isCObject,
  isCPointer,
} from "./context.js";
import { unorderedC } from "./order.js";
import { cCellOf, cFirstElement, cMovedPlace, cPlaceAnywhere, cTemporary } from "./places.js";
import type { CSubscript } from "./syntax.js";
import { C_OPAQUE, C_UNDECLARED, cLeafOf, cNumberTypeIn } from "./types.js";

/** A struct or a sequence that a routine has returned gets a place, so that its parts can be reached. */
export const cAsPlace = (context: CContext, result: CResult): CResult =>
  isCObject(result) ? cTemporary(context, result, result.cType) : result;

/** Whether a pointer to reals might lead into this memory. */
function mayHoldReals(context: CContext, memory: CellStore | Members): boolean {
  if (memory.is === "members") return [...memory.stores].some(([key, store]) => key.startsWith("[") && store.writers);
  const isReal = cNumberTypeIn(cTypeOfStore(context, memory))?.kind === "real";
  return (
    !memory.isConstant &&
    (memory.cells.length > 1 || isReal || (memory.cells[0]?.is === "number" && memory.cells[0].type.kind === "real"))
  );
}

/**
 * A pointer from a routine that is not read keeps the entries that are written through it, provided that no array has
 * escaped which it might lead into. It escapes itself, since other unknown pointers might lead to it.
 */
function adoptUnknown(context: CContext, place: CPlace): void {
  const { machine } = context;
  const { type, name = "" } = place;
  const cell = place.isVariable ? cCellOf(context, place) : undefined;
  const held = cell?.store.cells[0];
  if (!cell || held?.is !== "unknown" || held === UNSET || machine.uncertainties.length > 0 || cell.store.isConstant)
    return;
  const number = type.kind === "pointer" ? cNumberTypeIn(cLeafOf(type.target)) : undefined;
  if (number?.kind !== "real" || [...machine.escaped].some((memory) => mayHoldReals(context, memory))) return;
  const open = { ...openedFrom(machine, name, held), type: number };
  writeCell(machine, cell.store, 0, open);
  letEscape(machine, [open]);
}

/** What `base[index]` is, or `*base` for the index 0. */
export function cTargetOf(context: CContext, given: CResult, index: number | UnknownValue, mayBeEnd = false): CPlace {
  const { machine } = context;
  const base = cAsPlace(context, given);
  if (isCSequencePlace(base)) return cElementAt(context, base, index, mayBeEnd);
  if (base.is === "place" && base.type.kind === "struct")
    return cPlaceAnywhere(C_OPAQUE, callUnreadCOperator(context, "[]", [base]));
  const value = cValueOf(context, base);
  const name = base.is === "place" ? base.name : undefined;
  if (isCPointer(value)) return { ...cMovedPlace(value.place, index), name: value.place.name ?? name };
  if (value.is === "open" && base.is === "place") return cMovedPlace(cFirstElement(context, base, C_UNDECLARED), index);
  if (value === C_NULL) throw new NotUnderstood("a null pointer is followed");
  letEscape(machine, [value]);
  const type = base.is === "place" && base.type.kind === "pointer" ? base.type.target : C_OPAQUE;
  return cPlaceAnywhere(
    type,
    value.is === "unknown" ? value : unknownBecause(machine, "this is no array or pointer that is followed"),
  );
}

/** `use` says whether the entry is written, or only its address is taken. */
export function cSubscriptPlace(context: CContext, { base, index }: CSubscript, use?: "write" | "address"): CPlace {
  const [array, subscript] = unorderedC(context, [base, index], (k): CResult => {
    const result = evaluateC(context, k === 0 ? base : index);
    if (k === 1) return cValueOf(context, result);
    if (result.is === "place" && use === "write") adoptUnknown(context, result);
    if (result.is === "place" && result.type.kind === "pointer" && context.run.accesses) cValueOf(context, result);
    return result;
  });
  if (subscript.is === "number" || subscript.is === "unknown" || subscript.is === "open") {
    if (array.is === "number" || (array.is === "place" && array.type.kind === "number"))
      throw new NotUnderstood("a number has no entries");
    return cTargetOf(context, array, cIndexIn(context, subscript), use === "address");
  }
  if (isCPointer(subscript))
    return cTargetOf(context, subscript, cIndexIn(context, cValueOf(context, array)), use === "address");
  return cPlaceAnywhere(C_OPAQUE, callUnreadCOperator(context, "[]", [array, subscript]));
}
