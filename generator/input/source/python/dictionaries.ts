// Dictionaries, as records whose members are named by their keys. A key is an integer, a text, None or a tuple of these.

import {
  addMember,
  doubtOver,
  itemsOfList,
  letEscape,
  loadCell,
  newRecord,
  spoilCells,
  writeCell,
} from "../machine/memory.js";
import { switchTest } from "../machine/open.js";
import { Jump, type Machine, spendWork } from "../machine/state.js";
import type { RecordValue, SourceValue } from "../machine/values.js";
import { PY_NONE, pyIndex, pyInteger, pyNeeds, pyOperand, pyRefuse, pyText, pyTuple } from "./values.js";

type Key = string | number | null | Key[];

export const pyIsDict = (value: SourceValue): value is RecordValue & { flavour: "dict" } =>
  value.is === "record" && value.flavour === "dict";

function keyOf(machine: Machine, given: SourceValue): Key {
  const value = pyOperand(machine, given);
  if (value.is === "text") return value.text;
  if (value.is === "list" && value.flavour === "tuple")
    return itemsOfList(machine, value).map((item) => keyOf(machine, item));
  return value === PY_NONE ? null : pyIndex(machine, value);
}

/** The prefix keeps it apart from the key of an entry of an array. */
const memberNameOf = (machine: Machine, key: SourceValue): string => `:${JSON.stringify(keyOf(machine, key))}`;

function valueOfKey(machine: Machine, key: Key): SourceValue {
  if (Array.isArray(key))
    return pyTuple(
      machine,
      key.map((part) => valueOfKey(machine, part)),
    );
  if (key === null) return PY_NONE;
  return typeof key === "string" ? pyText(key) : pyInteger(key);
}

export function pyKeysOf(machine: Machine, { members }: RecordValue): SourceValue[] {
  if (members.lost) return pyNeeds("a dictionary", members.lost);
  spendWork(machine, members.stores.size);
  return [...members.stores.keys()].map((name) => valueOfKey(machine, JSON.parse(name.slice(1))));
}

/** The value for a key; undefined if there is none. An open key is a switch, with a run for each key. */
export function pyLookUp(machine: Machine, dictionary: RecordValue, given: SourceValue): SourceValue | undefined {
  const key = pyOperand(machine, given);
  if (key.is === "open") {
    const tests = pyKeysOf(machine, dictionary).map((each) => switchTest(machine, key, each));
    return tests.every((test) => test?.is === "number") ? undefined : pyNeeds("a key", key);
  }
  const { stores, lost } = dictionary.members;
  const store = stores.get(memberNameOf(machine, key));
  if (!store && lost) return pyNeeds("a dictionary", lost);
  return store && loadCell(machine, store);
}

export function pyDictItem(machine: Machine, dictionary: RecordValue, key: SourceValue): SourceValue {
  const value = pyLookUp(machine, dictionary, key);
  if (value) return value;
  if (pyOperand(machine, key).is === "open") throw new Jump("error");
  return pyRefuse("the dictionary does not have this key");
}

export const pyPairsOf = (machine: Machine, dictionary: RecordValue): [SourceValue, SourceValue][] =>
  pyKeysOf(machine, dictionary).map((key) => [key, pyDictItem(machine, dictionary, key)]);

export function pySetKey(machine: Machine, { members }: RecordValue, key: SourceValue, value: SourceValue): void {
  const name = memberNameOf(machine, key);
  const known = members.stores.get(name);
  const doubt = known ? undefined : doubtOver(machine, members);
  if (doubt) {
    letEscape(machine, [value]);
    spoilCells(machine, members, doubt);
    return;
  }
  const store = known ?? addMember(members, name);
  store.spelling = `[${name.slice(1).replace(/^\[(.*)\]$/, "$1")}]`;
  writeCell(machine, store, 0, value);
}

export function pyNewDict(machine: Machine, pairs: Iterable<readonly SourceValue[]>): RecordValue {
  const dictionary = newRecord(machine, "dict");
  for (const [key, value] of pairs) pySetKey(machine, dictionary, key, value);
  return dictionary;
}
