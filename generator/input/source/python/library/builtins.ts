// The built-in functions on lists, dictionaries, iterators and objects, and the methods of lists and dictionaries.

import { deepCopy } from "../../machine/copy.js";
import {
  itemsOfList,
  loadCell,
  memberStore,
  memoryReachedFrom,
  newList,
  newMembers,
  newRecord,
  replaceItems,
  writeCell,
} from "../../machine/memory.js";
import { newOpen, truthValue } from "../../machine/open.js";
import { findVariable } from "../../machine/scopes.js";
import { Jump, type Machine } from "../../machine/state.js";
import { DOUBLE, type ListValue, type RecordValue, type SourceValue } from "../../machine/values.js";
import { pyPlaceIn, pySliceRange } from "../array-indexing.js";
import { npLike } from "../array-operators.js";
import { pyAreEqual, pyTruth } from "../conditions.js";
import { pyIsDict, pyLookUp, pyNewDict, pyPairsOf, pySetKey } from "../dictionaries.js";
import { NP_FLOAT64 } from "../dtypes.js";
import { pyExposeVariables } from "../effects.js";
import { PY_FIRST_ARGUMENT } from "../functions.js";
import { pyItem } from "../items.js";
import { pyItems, pyIterator, pyLength, pyRunsCode, pySomeSteps, pySteps } from "../iteration.js";
import { npCopy } from "../ndarray.js";
import { pyNewObject, pyObjectMember, pySetMember } from "../objects.js";
import { pyBinary } from "../operators.js";
import {
  PY_CLASS_MEMBER,
  PY_INT,
  PY_NONE,
  PY_OMITTED,
  type PythonRun,
  pyClassOf,
  pyDoubtOf,
  pyFresh,
  pyIndex,
  pyIndexOr,
  pyInteger,
  pyIsAbsent,
  pyLibrary,
  pyNeeds,
  pyOperand,
  pyPathOf,
  pyPositional,
  pyRefuse,
  pySlice,
  pySpecial,
  pySpecialOf,
  pyText,
  pyTextIn,
  pyTuple,
} from "../values.js";
import { type PythonRoutine, type PythonRoutines, pyChanging, pyMaking, pySharing } from "./routine.js";

const listIn = (value: SourceValue): ListValue => (value.is === "list" ? value : pyNeeds("a list", value));
const dictIn = (value: SourceValue): RecordValue => (pyIsDict(value) ? value : pyNeeds("a dictionary", value));
const itemsOrNone = (run: PythonRun, value: SourceValue): SourceValue[] =>
  value === PY_OMITTED ? [] : pyItems(run, value);
const namedIn = (machine: Machine, named: SourceValue): [string, SourceValue][] =>
  pyPairsOf(machine, dictIn(named)).map(([key, value]) => [pyTextIn(key), value]);

function knownTruth(run: PythonRun, value: SourceValue): boolean {
  const truth = pyTruth(run, value);
  return typeof truth === "boolean" ? truth : pyNeeds("a truth value", truth);
}

function range(run: PythonRun, [given]: readonly SourceValue[]): SourceValue {
  const bounds = pyItems(run, given).map((bound) => pyIndex(run.machine, bound));
  const [start, stop, step = 1] = bounds.length === 1 ? [0, ...bounds] : bounds;
  if (stop === undefined || step === 0 || bounds.length > 3) return pyRefuse("this is no range");
  const count = Math.max(0, Math.ceil((stop - start) / step));
  return pySpecial({ is: "special", flavour: "range", holds: [], start, step, count });
}

/** An iterator over other things, which must be known by now. */
function iteratorOver(
  run: PythonRun,
  sources: readonly SourceValue[],
  steps: (run: PythonRun) => Iterable<SourceValue>,
): SourceValue {
  const unknown = sources.find(pyDoubtOf);
  return unknown ? pyNeeds("a list", unknown) : pyIterator(run.machine, sources, steps, sources.some(pyRunsCode));
}

function* zipped(run: PythonRun, sources: readonly SourceValue[]): Iterable<SourceValue> {
  const iterators = sources.map((source) => pySomeSteps(run, source)[Symbol.iterator]());
  while (iterators.length > 0) {
    const results = iterators.map((iterator) => iterator.next());
    if (results.some(({ done }) => done)) return;
    yield pyTuple(
      run.machine,
      results.map(({ value }) => value),
    );
  }
}

function* enumerated(run: PythonRun, source: SourceValue, start: number): Iterable<SourceValue> {
  let k = start;
  for (const item of pySteps(run, source)) {
    yield pyTuple(run.machine, [pyInteger(k), item]);
    k++;
  }
}

function* reversedSteps(run: PythonRun, source: SourceValue, length: number): Iterable<SourceValue> {
  for (let k = length - 1; k >= 0; k--) {
    if (pyLength(run.machine, source) !== length) pyRefuse("a list changes its length while it is stepped through");
    yield pyItem(run, source, pyInteger(k));
  }
}

function pairsIn(run: PythonRun, source: SourceValue): SourceValue[][] {
  if (pyIsDict(source)) return pyPairsOf(run.machine, source);
  const pairs = itemsOrNone(run, source).map((pair) => pyItems(run, pair));
  return pairs.every(({ length }) => length === 2) ? pairs : pyRefuse("a dictionary is made from pairs");
}

function shallowCopy(run: PythonRun, [value]: readonly SourceValue[]): SourceValue {
  const { machine } = run;
  if (value.is === "array") return npLike(machine, value, npCopy(machine, value));
  if (pyIsDict(value)) return pyNewDict(machine, pyPairsOf(machine, value));
  if (value.is === "number") return value;
  return newList(machine, listIn(value).flavour, pyItems(run, value), listIn(value).flavour === "tuple");
}

/** Python copies each view on its own, so only values in which no array is met twice are read. */
function deepCopyOf(run: PythonRun, [value]: readonly SourceValue[]): SourceValue {
  if (value.is === "array") return shallowCopy(run, [value]);
  const memory = memoryReachedFrom(run.machine, [value]);
  const cells = [value, ...memory.flatMap((each) => (each.is === "store" ? each.cells : []))];
  const odd = cells.find((cell) => !["number", "text", "list"].includes(cell.is) && !pyIsDict(cell));
  return odd ? pyNeeds("a list or a dictionary of numbers", odd) : deepCopy(run.machine, value);
}

function isInstance(run: PythonRun, value: SourceValue, type: SourceValue): boolean {
  if (type.is === "list") return pyItems(run, type).some((each) => isInstance(run, value, each));
  if (pyDoubtOf(value) || (value.is === "special" && value !== PY_NONE)) return pyNeeds("a known value", value);
  const wanted = pySpecialOf(type);
  if (wanted?.flavour === "class") {
    if (value.is === "record" && value.members.lost) return pyNeeds("an object", value.members.lost);
    let own = pyClassOf(value);
    while (own && own.members !== wanted.members) own = own.base;
    return own !== undefined;
  }
  if (value.is === "record" && !pyIsDict(value)) return pyRefuse("the type of this object is not read");
  const answers: Readonly<Record<string, boolean>> = {
    "builtins.int": value.is === "number" && (value.type === PY_INT || value.type === truthValue(true).type),
    "builtins.float": value.is === "number" && (value.type === DOUBLE || value.type === NP_FLOAT64),
    "builtins.str": value.is === "text",
    "builtins.list": value.is === "list" && value.flavour === "list",
    "builtins.tuple": value.is === "list" && value.flavour === "tuple",
    "builtins.dict": pyIsDict(value),
    "numpy.ndarray": value.is === "array" && ["ndarray", "matrix"].includes(value.flavour),
  };
  return answers[pyPathOf(type) ?? ""] ?? pyNeeds("a type that is read", type);
}

function superOf({ machine, scope }: PythonRun): SourceValue {
  const [type, owner] = [PY_CLASS_MEMBER, PY_FIRST_ARGUMENT].map((name) => findVariable(scope, name));
  const special = type && pySpecialOf(loadCell(machine, type));
  if (special?.flavour !== "class" || !owner) return pyRefuse("the class of this method is not known");
  const self = loadCell(machine, owner);
  return pySpecial({ is: "special", flavour: "super", holds: [special, self], base: special.base, owner: self });
}

/** A method that gives a list other items. */
function listChange(
  signature: string,
  change: (run: PythonRun, items: SourceValue[], values: readonly SourceValue[]) => SourceValue[],
): PythonRoutine {
  return pyChanging(`self ${signature}`, (run, [list, ...values]) => {
    replaceItems(run.machine, listIn(list), change(run, pyItems(run, list), values));
    return PY_NONE;
  });
}

const dictView = (part: "keys" | "values" | "items"): PythonRoutine =>
  pySharing("self", (_, [dictionary]) =>
    pySpecial({ is: "special", flavour: "view", holds: [dictionary], dictionary, part }),
  );

const settingMember = (isForced: boolean): PythonRoutine =>
  pyChanging("object name value", (run, [object, name, value]) => {
    if (pyPathOf(object)) return pyExposeVariables(run, "a library is changed here");
    pySetMember(run.machine, object, pyTextIn(name), value, isForced);
    return PY_NONE;
  });

const exit = pyMaking("status?", ({ machine }) => {
  if (machine.tries > 0) throw new Jump("error");
  throw new Jump("stop");
});

export const PY_BUILTIN_ROUTINES: PythonRoutines = {
  "builtins.range": pyMaking("*bounds", range),
  "builtins.xrange": pyMaking("*bounds", range),
  "builtins.slice": pySharing("a b? c?", (_, [a, b, c]) => pySlice(b === PY_OMITTED ? [PY_NONE, a] : [a, b, c])),
  "builtins.len": pyMaking("x", ({ machine }, [x]) =>
    x.is === "open" && !x.members.lost
      ? newOpen(machine, `len(${x.name})`, machine.statement)
      : pyInteger(pyLength(machine, x)),
  ),
  "builtins.list": pySharing("items?", (run, [items]) => newList(run.machine, "list", itemsOrNone(run, items))),
  "builtins.tuple": pySharing("items?", (run, [items]) => pyTuple(run.machine, itemsOrNone(run, items))),
  "builtins.dict": pySharing("pairs? **named", (run, [pairs, named]) =>
    pyNewDict(run.machine, [...pairsIn(run, pairs), ...pairsIn(run, named)]),
  ),
  "builtins.bool": pyMaking("x", (run, [x]) => truthValue(knownTruth(run, x))),
  "builtins.str": pyMaking("x", ({ machine }, [x]) =>
    x.is === "number" ? pyText(String(pyIndex(machine, x))) : pyText(pyTextIn(x)),
  ),
  "builtins.any": pyMaking("items", (run, [items]) =>
    truthValue([...pySomeSteps(run, items)].some((item) => knownTruth(run, item))),
  ),
  "builtins.all": pyMaking("items", (run, [items]) =>
    truthValue([...pySomeSteps(run, items)].every((item) => knownTruth(run, item))),
  ),
  "builtins.sum": pySharing("items start?", (run, [items, start]) =>
    pyItems(run, items).reduce(
      (sum, item) => pyBinary(run, "+", sum, item),
      start === PY_OMITTED ? pyInteger(0) : start,
    ),
  ),
  "builtins.zip": pySharing("*sources", (run, [given]) => {
    const sources = pyItems(run, given);
    return iteratorOver(run, sources, (later) => zipped(later, sources));
  }),
  "builtins.enumerate": pySharing("iterable start?", (run, [source, start]) => {
    const first = pyIndexOr(run.machine, start, 0);
    return iteratorOver(run, [source], (later) => enumerated(later, source, first));
  }),
  "builtins.reversed": pySharing("sequence", (run, [source]) => {
    const length = pyIsDict(source) ? pyRefuse("a reversed dictionary is not read") : pyLength(run.machine, source);
    return iteratorOver(run, [source], (later) => reversedSteps(later, source, length));
  }),
  "builtins.map": pySharing("function items", (run, [routine, source]) => {
    const mapped = (later: PythonRun): SourceValue[] =>
      Array.from(pySteps(later, source), (item) => later.call(later, routine, pyPositional(item)));
    return pyDoubtOf(source) ? pyNeeds("a list", source) : pyIterator(run.machine, [routine, source], mapped, true);
  }),
  // A class is only looked at, so it does not count as code that may be run.
  "builtins.isinstance": pyMaking("object type", (run, [object, type]) =>
    pyFresh(run.machine, () => truthValue(isInstance(run, object, type))),
  ),
  "builtins.super": pyChanging("", superOf),
  "builtins.getattr": pyChanging("object name", (run, [object, name]) =>
    object.is === "record" && !pyIsDict(object)
      ? pyObjectMember(run, object, pyTextIn(name))
      : pyNeeds("an object", object),
  ),
  "builtins.setattr": settingMember(false),
  "builtins.object.__setattr__": settingMember(true),
  "builtins.exit": exit,
  "sys.exit": exit,
  "copy.copy": pySharing("x", shallowCopy),
  "copy.deepcopy": pyMaking("x", deepCopyOf),
  "enum.auto": pyMaking("", () => pyLibrary("enum.auto")),
  "types.SimpleNamespace": pySharing("**named", ({ machine }, [named]) => {
    const record = newRecord(machine, "namespace");
    for (const [name, value] of namedIn(machine, named))
      writeCell(machine, memberStore(record.members, name), 0, value);
    return record;
  }),
  "collections.namedtuple": pyMaking("typename field_names", (run, [name, given]) => {
    const fields =
      given.is === "text"
        ? given.text.split(/[\s,]+/).filter(Boolean)
        : pyItems(run, given).map((field) => pyTextIn(pyOperand(run.machine, field)));
    const members = newMembers(run.machine);
    const type = { name: pyTextIn(name), members, annotated: fields, fields, isFrozen: true, overloads: true };
    return pySpecial({ ...type, is: "special", flavour: "class", holds: [members] });
  }),
  "dataclasses.field": pySharing("default= default_factory= repr=", (_, [preset, routine]) => {
    if (routine !== PY_OMITTED) return pySpecial({ is: "special", flavour: "factory", holds: [routine], routine });
    return preset === PY_OMITTED ? pyRefuse("a field without a default is not read") : preset;
  }),
  "dataclasses.replace": pyChanging("object **changes", (run, [object, changes]) => {
    const type = pyClassOf(object);
    if (!type?.fields || object.is !== "record") return pyNeeds("an object of a dataclass", object);
    const kept = type.fields.map((name): [string, SourceValue] => [name, pyObjectMember(run, object, name)]);
    return pyNewObject(run, type, { positional: [], named: new Map([...kept, ...namedIn(run.machine, changes)]) });
  }),
  "list#copy": pySharing("self", shallowCopy),
  "list#append": listChange("item", (_, items, [item]) => [...items, item]),
  "list#reverse": listChange("", (_, items) => items.reverse()),
  "list#extend": pyChanging("self items", (run, [list, source]) => {
    const added = pyItems(run, source);
    replaceItems(run.machine, listIn(list), [...itemsOfList(run.machine, listIn(list)), ...added]);
    return PY_NONE;
  }),
  "list#insert": listChange("index item", ({ machine }, items, [index, item]) => {
    const { start } = pySliceRange(machine, [pyInteger(pyIndex(machine, index)), PY_NONE], items.length);
    return [...items.slice(0, start), item, ...items.slice(start)];
  }),
  "list#pop": pyChanging("self index?", (run, [list, index]) => {
    const items = pyItems(run, list);
    const [item] = items.splice(pyPlaceIn(run.machine, pyIsAbsent(index) ? pyInteger(-1) : index, items.length), 1);
    replaceItems(run.machine, listIn(list), items);
    return item;
  }),
  "list#index": pyMaking("self item", (run, [list, item]) => {
    const place = pyItems(run, list).findIndex((each) => pyAreEqual(run, each, item));
    return place < 0 ? pyRefuse("the list does not have this item") : pyInteger(place);
  }),
  "dict#copy": pySharing("self", shallowCopy),
  "dict#keys": dictView("keys"),
  "dict#values": dictView("values"),
  "dict#items": dictView("items"),
  "dict#get": pySharing(
    "self key default?",
    ({ machine }, [dictionary, key, preset]) =>
      pyLookUp(machine, dictIn(dictionary), key) ?? (preset === PY_OMITTED ? PY_NONE : preset),
  ),
  "dict#update": pyChanging("self pairs? **named", (run, [dictionary, pairs, named]) => {
    for (const [key, value] of [...pairsIn(run, pairs), ...pairsIn(run, named)])
      pySetKey(run.machine, dictIn(dictionary), key, value);
    return PY_NONE;
  }),
};
