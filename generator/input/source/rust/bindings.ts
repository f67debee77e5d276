// The variables that Rust's patterns bind.

import { itemsOfList } from "../machine/memory.js";
import { convertedNumber } from "../machine/numbers.js";
import { declareVariable, type VariableScope } from "../machine/scopes.js";
import type { Machine } from "../machine/state.js";
import { type CellStore, NotUnderstood, type SourceValue } from "../machine/values.js";
import { rustNumberType } from "./arithmetic.js";
import { rustEntryPlaces } from "./iterators.js";
import { variablesOfRustPattern } from "./patterns.js";
import {
  dereferencedRustPlace,
  readRustPlace,
  rustContentOf,
  rustFieldPlace,
  rustReferenceTo,
  rustTargetOf,
  rustTemporary,
} from "./places.js";
import type { RustParameter } from "./syntax.js";

/** Variables without `mut` that hold only numbers and arrays. No statement can change them. */
const fixedVariables = new WeakSet<CellStore>();

export const isFixedRustVariable = (store: CellStore): boolean =>
  fixedVariables.has(store) || store.isConstant === true;

/** A type from elsewhere may be a cell, which can be changed without `mut`. */
function isPlainData(value: SourceValue): boolean {
  if (value.is === "array") return value.flavour === "array" && value.store.cells.every(isPlainData);
  if (value.is === "special") return value.holds.length === 0;
  return value.is === "number" || value.is === "text";
}

/** The parts of a tuple or an array. Those of something behind a reference are references. */
export function rustPartsOf(machine: Machine, value: SourceValue): SourceValue[] {
  const target = rustTargetOf(value);
  const whole = target ? dereferencedRustPlace(machine, target) : rustTemporary(machine, value);
  const content = rustContentOf(machine, whole);
  const places =
    content.is === "list"
      ? itemsOfList(machine, content).map((_, k) => rustFieldPlace(machine, whole, `${k}`))
      : rustEntryPlaces(machine, whole);
  return places.map((place) =>
    target ? rustReferenceTo(machine, place, place.isMutable) : readRustPlace(machine, place),
  );
}

/** Binds a pattern that cannot fail. Without a value, its variables are set later. */
export function bindRustPattern(
  machine: Machine,
  scope: VariableScope,
  { pattern, type }: RustParameter,
  value: SourceValue | undefined,
): void {
  if (value === undefined || value.is === "unknown") {
    for (const { name } of variablesOfRustPattern(pattern)) declareVariable(machine, scope, name, value);
    return;
  }
  const target = rustTargetOf(value);
  if (pattern.is === "binding") {
    const declared = value.is === "number" && type?.words.length === 1 ? rustNumberType(type.words[0]) : undefined;
    const store = declareVariable(
      machine,
      scope,
      pattern.variable.name,
      declared ? convertedNumber(machine, value, declared) : value,
    );
    if (!pattern.isMutable && isPlainData(value)) fixedVariables.add(store);
  } else if (pattern.is === "dereferenced" && target) {
    bindRustPattern(machine, scope, { pattern: pattern.inner }, readRustPlace(machine, target));
  } else if (pattern.is === "parts") {
    const parts = rustPartsOf(machine, value);
    if (parts.length !== pattern.parts.length) throw new NotUnderstood("this pattern is not read");
    for (const [k, part] of pattern.parts.entries()) bindRustPattern(machine, scope, { pattern: part }, parts[k]);
  } else if (pattern.is !== "any") throw new NotUnderstood("this pattern is not read");
}
