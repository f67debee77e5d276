// Rust's names: the variables that patterns bind, and the items that paths lead to.

import { itemsOfList } from "../machine/memory.js";
import { convertedNumber } from "../machine/numbers.js";
import { exactNumber } from "../machine/open.js";
import { declareVariable, type VariableScope } from "../machine/scopes.js";
import type { Machine } from "../machine/state.js";
import { type CellStore, NotUnderstood, type SourceValue } from "../machine/values.js";
import { RUST_INTEGER, rustNumberType } from "./arithmetic.js";
import { variablesOfRustPattern } from "./patterns.js";
import {
  indexedRustPlace,
  readRustPlace,
  rustContentOf,
  rustFieldPlace,
  rustReferenceTo,
  rustTargetOf,
  rustTemporary,
} from "./places.js";
import type { RustConstant, RustFunction, RustName, RustParameter } from "./syntax.js";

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
    // The parts of something behind a reference are bound as references.
    const whole = target ?? rustTemporary(machine, value);
    const content = rustContentOf(machine, whole);
    const isTuple = content.is === "list" && itemsOfList(machine, content).length === pattern.parts.length;
    if (!isTuple && content.is !== "array") throw new NotUnderstood("this pattern is not read");
    for (const [k, part] of pattern.parts.entries()) {
      const place = isTuple
        ? rustFieldPlace(machine, whole, `${k}`)
        : indexedRustPlace(machine, whole, exactNumber(k, RUST_INTEGER));
      const bound = target ? rustReferenceTo(machine, place, target.isMutable) : readRustPlace(machine, place);
      bindRustPattern(machine, scope, { pattern: part }, bound);
    }
  } else if (pattern.is !== "any") throw new NotUnderstood("this pattern is not read");
}

/** The item that a path means, seen from inside `owners`; undefined if the file has none. */
export function rustItemNamed<Item extends RustConstant | RustFunction>(
  all: readonly Item[],
  { name, qualifier }: RustName,
  owners: readonly string[],
): Item | undefined {
  const isAround = (item: Item): boolean => item.owners.every((owner, k) => owners[k] === owner);
  const isMeant = (item: Item): boolean => {
    if (qualifier === undefined) return !item.isAssociated && isAround(item);
    return qualifier === "Self" ? item.isAssociated && isAround(item) : item.owners.at(-1) === qualifier;
  };
  const candidates = all.filter((item) => item.name === name && isMeant(item));
  const depth = Math.max(...candidates.map((item) => item.owners.length));
  const nearest = candidates.filter((item) => qualifier !== undefined || item.owners.length === depth);
  if (nearest.length > 1) throw new NotUnderstood(`the file has several items called ${name}`);
  return nearest[0];
}
