// Steps through lists, arrays, ranges and iterators. Items are given lazily, so that a loop sees what its body changes.

import { LIMITS } from "../../../limits.js";
import { doubtfully } from "../machine/doubt.js";
import { checkCellCount, loadCell, newStore, writeCell } from "../machine/memory.js";
import { type Machine, spendWork, unknownBecause } from "../machine/state.js";
import type { ArrayValue, ListValue, Reachable, RecordValue, SourceValue } from "../machine/values.js";
import { npItem } from "./array-indexing.js";
import { pyDictItem, pyIsDict, pyKeysOf } from "./dictionaries.js";
import { npIsSparse } from "./ndarray.js";
import {
  PY_ELLIPSIS,
  PY_NONE,
  type PythonIterator,
  type PythonRun,
  pyInteger,
  pyNeeds,
  pyOperand,
  pyRefuse,
  pySpecialOf,
  pyText,
  pyTuple,
} from "./values.js";

function* listSteps(machine: Machine, { store }: ListValue): Iterable<SourceValue> {
  for (let k = 0; ; k++) {
    if (store.lost) pyNeeds("a list", store.lost);
    if (k >= store.cells.length) return;
    yield loadCell(machine, store, k);
  }
}

function* rowSteps(machine: Machine, array: ArrayValue): Iterable<SourceValue> {
  for (let k = 0; k < array.shape[0]; k++) yield npItem(machine, array, pyInteger(k));
}

function* rangeSteps(start: number, step: number, count: number): Iterable<SourceValue> {
  for (let k = 0; k < count; k++) yield pyInteger(start + k * step);
}

function* dictSteps(machine: Machine, dictionary: RecordValue, part: string): Iterable<SourceValue> {
  const keys = pyKeysOf(machine, dictionary);
  for (const key of keys) {
    const value = pyDictItem(machine, dictionary, key);
    if (part === "items") yield pyTuple(machine, [key, value]);
    else yield part === "keys" ? key : value;
    if (dictionary.members.stores.size !== keys.length) pyRefuse("a dictionary grows while it is stepped through");
  }
}

export function pyRunsCode(value: SourceValue): boolean {
  const special = pySpecialOf(value);
  return special?.flavour === "iterator" && special.runsCode;
}

export function pyIterator(
  machine: Machine,
  holds: readonly Reachable[],
  open: PythonIterator["open"],
  runsCode = false,
): PythonIterator {
  const state = newStore(machine, [PY_ELLIPSIS]);
  return { is: "special", flavour: "iterator", holds: [...holds, state], state, open, runsCode };
}

export function pySteps(run: PythonRun, given: SourceValue): Iterable<SourceValue> {
  const { machine } = run;
  const value = pyOperand(machine, given);
  if (value.is === "list" && value.flavour !== "set") return listSteps(machine, value);
  if (value.is === "array" && value.shape.length > 0 && !npIsSparse(value)) return rowSteps(machine, value);
  if (value.is === "text") return [...value.text].map(pyText);
  if (pyIsDict(value)) return dictSteps(machine, value, "keys");
  const special = pySpecialOf(value);
  if (special?.flavour === "range") return rangeSteps(special.start, special.step, special.count);
  if (special?.flavour === "view" && pyIsDict(special.dictionary))
    return dictSteps(machine, special.dictionary, special.part);
  if (special?.flavour !== "iterator") return pyNeeds("something with items in a known order", value);
  if (special.state.cells[0] !== PY_ELLIPSIS) return pyRefuse("this iterator may have been used before");
  writeCell(machine, special.state, 0, PY_NONE);
  return special.open(run);
}

export function pyItems(run: PythonRun, value: SourceValue): SourceValue[] {
  const items: SourceValue[] = [];
  for (const item of pySteps(run, value)) {
    spendWork(run.machine, 1);
    items.push(item);
    if (items.length > LIMITS.sourceCells) checkCellCount(run.machine, items.length);
  }
  return items;
}

/** The steps for something that may stop early. Whatever a generator changes is then unknown. */
export function pySomeSteps(run: PythonRun, value: SourceValue): Iterable<SourceValue> {
  const special = pySpecialOf(value);
  if (special?.flavour !== "iterator" || !special.runsCode) return pySteps(run, value);
  let items: SourceValue[] = [];
  doubtfully(run.machine, unknownBecause(run.machine, "it depends on how far a generator is run"), () => {
    items = pyItems(run, value);
    return undefined;
  });
  return items;
}

export function pyLength(machine: Machine, value: SourceValue): number {
  if (value.is === "list" && value.flavour !== "set") return value.store.cells.length;
  if (value.is === "array" && value.shape.length > 0 && !npIsSparse(value)) return value.shape[0];
  if (value.is === "text") return value.text.length;
  if (pyIsDict(value)) return pyKeysOf(machine, value).length;
  const special = pySpecialOf(value);
  return special?.flavour === "range" ? special.count : pyNeeds("something with a length", value);
}
