// Makes variables: their stores, the types that `auto` stands for, and what a reference is bound to.

import { letEscape, newStore, writeCell } from "../machine/memory.js";
import { rebindVariable } from "../machine/scopes.js";
import { type CellStore, type SourceValue, UNSET } from "../machine/values.js";
import { cAsVariable, cValueAs, cValueOf } from "./access.js";
import type { CContext, CResult } from "./context.js";
import { addCStore } from "./names.js";
import { freezeCStore, isCAggregate } from "./objects.js";
import { cPointerTo, cReachOf, cRetypedPlace, cTemporary } from "./places.js";
import { C_OPAQUE, type CType, cConstType, cDecayedType, isSameCType } from "./types.js";

/** A variable without a value. It is as young as its declaration, and not as old as its block. */
export function newCVariable(context: CContext, name: string, key: string | undefined, type: CType): CellStore {
  const store = newStore(context.machine, [UNSET]);
  context.run.file.variableTypes.set(store, type);
  addCStore(context, name, key, store);
  return store;
}

/** Gives a new variable its first value. Unless `isWritten`, no statement counts as having set it. */
export function fillCVariable(
  { machine, run }: CContext,
  name: string,
  store: CellStore,
  type: CType,
  value: SourceValue,
  isWritten: boolean,
): void {
  run.file.variableTypes.set(store, type);
  if (!isWritten) store.cells[0] = cAsVariable(value);
  else if (type.kind === "number") rebindVariable(machine, name, store, value, true);
  else
    writeCell(
      machine,
      store,
      0,
      type.kind === "reference" && value.is === "special" ? { ...value, shown: undefined } : cAsVariable(value),
    );
  store.isBlank = false;
  if (type.kind === "opaque") letEscape(machine, [store]);
  else if (type.isConst) freezeCStore(store);
  else store.isConstant = isCAggregate(value) || type.kind === "reference";
}

export function hasCAuto(type: CType): boolean {
  return type.kind === "auto" || ("target" in type && hasCAuto(type.target));
}

/** The type with `auto` replaced, for an initialiser of the type `given`. */
export function deducedCType(type: CType, given: CType | undefined): CType {
  if (!hasCAuto(type)) return type;
  if (!given || (given.kind === "foreign" && type.kind !== "reference"))
    return type.kind === "reference" ? { kind: "reference", target: C_OPAQUE } : C_OPAQUE;
  const found: CType = type.kind === "reference" ? { kind: "reference", target: given } : cDecayedType(given);
  return type.isConst ? cConstType(found) : found;
}

/** What a variable of this type holds when it is initialised with a result. A reference holds a pointer. */
export function boundCValue(context: CContext, type: CType, result: CResult, name: string): SourceValue {
  if (type.kind === "opaque" && result.is === "place") letEscape(context.machine, cReachOf(result));
  if (type.kind !== "reference") return cValueAs(context, cValueOf(context, result), type, name);
  const { target } = type;
  if (result.is === "place") {
    // Only a number or a pointer is known to be converted, and then a temporary is bound.
    const isConverted =
      [target, result.type].every(({ kind }) => kind === "number") ||
      (target.kind === "pointer" && result.type.kind === "array");
    if (isSameCType(target, result.type)) return cPointerTo(context, result);
    if (!isConverted) return cPointerTo(context, cRetypedPlace(context, result, target));
  }
  return cPointerTo(context, cTemporary(context, cValueAs(context, cValueOf(context, result), target, name), target));
}
