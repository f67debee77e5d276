// Julia's values with named parts: structs, named tuples and dictionaries.

import { quoted } from "../../../errors.js";
import { itemsOfList, loadCell, memberStore, newRecord, spoilEscaped, writeCell } from "../machine/memory.js";
import { memberOfOpen, settled, switchTest } from "../machine/open.js";
import type { Machine } from "../machine/state.js";
import { type CellStore, NotUnderstood, type RecordValue, type SourceValue } from "../machine/values.js";
import { commonJuliaType, convertedToJuliaType, juliaRecordTypes, juliaTypeOf } from "./elements.js";
import { juliaArrayIn, newJuliaView } from "./storage.js";
import { isJuliaType, JULIA_ANY, JULIA_INT, type JuliaType, juliaTypeNamed } from "./types.js";
import { juliaNeeds } from "./values.js";

/** The type of each field or variable that declares one; undefined if that type is not known. */
export const declaredJuliaTypes = new WeakMap<CellStore, JuliaType | undefined>();

/** A value as a field or a variable holds it. */
export function asDeclaredInJulia(machine: Machine, store: CellStore, value: SourceValue): SourceValue {
  return declaredJuliaTypes.has(store) ? convertedToJuliaType(machine, value, declaredJuliaTypes.get(store)) : value;
}

export function newJuliaRecord(
  machine: Machine,
  type: JuliaType,
  fields: Iterable<[string, SourceValue]>,
  isMutable: boolean,
): RecordValue {
  const record = newRecord(machine, type.name === "NamedTuple" ? "named" : "struct", fields);
  for (const store of record.members.stores.values()) store.isConstant = !isMutable;
  juliaRecordTypes.set(record.members, type);
  return record;
}

export function juliaMemberOf(machine: Machine, owner: SourceValue, key: string): SourceValue {
  if (owner.is === "open") return loadCell(machine, memberOfOpen(machine, owner, key));
  if (owner.is === "record") {
    const store = owner.flavour === "dictionary" ? undefined : owner.members.stores.get(key);
    if (!store) throw new NotUnderstood(`the field ${quoted(key)} is not known`);
    return loadCell(machine, store);
  }
  const array = juliaArrayIn(machine, owner);
  if (key !== "diag" || array.kind !== "diagonal")
    throw new NotUnderstood(`the field ${quoted(key)} of an array is not read`);
  const [n] = array.shape;
  return newJuliaView(machine, { ...array, kind: "other", shape: [n] }, (k) => array.cellAt(k * (n + 1)));
}

export function setJuliaMember(machine: Machine, owner: SourceValue, key: string, value: SourceValue): void {
  if (owner.is === "unknown") spoilEscaped(machine, owner, [value]);
  else if (owner.is === "open") writeCell(machine, memberOfOpen(machine, owner, key), 0, value);
  else {
    const store = owner.is === "record" && owner.flavour === "struct" ? owner.members.stores.get(key) : undefined;
    if (!store) throw new NotUnderstood(`the field ${quoted(key)} is not known`);
    writeCell(machine, store, 0, asDeclaredInJulia(machine, store, value));
  }
}

export const isJuliaDictionary = (value: SourceValue): value is RecordValue =>
  value.is === "record" && value.flavour === "dictionary";

function keyOf(key: SourceValue): string {
  if (key.is === "number" && key.type === JULIA_INT) return key.value.toFraction();
  if (key.is === "text") return JSON.stringify(key.text);
  if (key.is === "special" && key.constant) return key.constant;
  throw juliaNeeds("an integer, a text or a symbol", key);
}

/** The keys of each dictionary, for a lookup with an open name. */
const keysOfEntries = new WeakMap<CellStore, SourceValue>();

function storeFor({ members }: RecordValue, key: SourceValue): CellStore {
  const store = memberStore(members, keyOf(key));
  keysOfEntries.set(store, key);
  return store;
}

export function newJuliaDictionary(machine: Machine, type: JuliaType, pairs: readonly SourceValue[]): RecordValue {
  const entries = pairs.map((pair) => {
    if (pair.is !== "list" || pair.flavour !== "pair") throw juliaNeeds("a pair", pair);
    return itemsOfList(machine, pair);
  });
  const declared = isJuliaType(type.parameters[1]) ? type.parameters[1] : undefined;
  const inferred =
    pairs.length === 0 ? JULIA_ANY : commonJuliaType(entries.map(([, value]) => juliaTypeOf(machine, value)));
  if (type.parameters.length > 0 && !declared) throw new NotUnderstood("the type of this dictionary is not known");
  const dictionary = newRecord(machine, "dictionary");
  juliaRecordTypes.set(dictionary.members, juliaTypeNamed("Dict", [undefined, declared ?? inferred]));
  for (const [key, value] of entries)
    writeCell(machine, storeFor(dictionary, key), 0, convertedToJuliaType(machine, value, declared ?? JULIA_ANY));
  return dictionary;
}

/** A key that is an open name is a switch, with a case for each entry. */
export function juliaEntryFor(machine: Machine, { members }: RecordValue, given: SourceValue): SourceValue {
  const key = settled(machine, given);
  if (key.is === "open")
    for (const store of members.stores.values()) switchTest(machine, key, keysOfEntries.get(store) ?? key);
  const store = members.stores.get(keyOf(key));
  if (!store) throw juliaNeeds("a key of the dictionary", members.lost);
  return loadCell(machine, store);
}

export function setJuliaEntryFor(
  machine: Machine,
  dictionary: RecordValue,
  key: SourceValue,
  value: SourceValue,
): void {
  const type = juliaRecordTypes.get(dictionary.members)?.parameters[1];
  const converted = convertedToJuliaType(machine, value, isJuliaType(type) ? type : undefined);
  writeCell(machine, storeFor(dictionary, settled(machine, key)), 0, converted);
}
