// Objects of the file's classes, as records: making them, and finding and setting their attributes.

import { quoted } from "../../../errors.js";
import { loadCell, memberStore, newRecord, writeCell } from "../machine/memory.js";
import { memberOfOpen } from "../machine/open.js";
import { asGridValue } from "../machine/scopes.js";
import type { Machine } from "../machine/state.js";
import { type OpenValue, type RecordValue, type SourceValue, UNSET } from "../machine/values.js";
import { pyBindArguments } from "./functions.js";
import {
  PY_CLASS_MEMBER,
  type PythonArguments,
  type PythonClass,
  type PythonRun,
  pyAllOf,
  pyClassOf,
  pyMethod,
  pyNeeds,
  pyPositional,
  pyRefuse,
  pySpecialOf,
} from "./values.js";

/** An attribute of a class or of one that it derives from, as it is stored. */
export function pyClassMember(machine: Machine, type: PythonClass | undefined, name: string): SourceValue | undefined {
  if (!type) return undefined;
  if (type.members.lost) return pyNeeds("a class", type.members.lost);
  const store = type.members.stores.get(name);
  return store && store.cells[0] !== UNSET ? loadCell(machine, store) : pyClassMember(machine, type.base, name);
}

/** An attribute of a class, as it is seen through an object or through the class itself. */
export function pyBoundMember(run: PythonRun, member: SourceValue, owner: SourceValue): SourceValue {
  const special = pySpecialOf(member);
  const isClass = pySpecialOf(owner)?.flavour === "class";
  if (special?.flavour === "opaque" || member.is === "unknown") return pyNeeds("a method that is read", member);
  if (special?.flavour !== "function" || special.role === "staticmethod") return member;
  if (special.role === "classmethod") return pyMethod(member, pyClassOf(owner) ?? owner);
  if (isClass) return special.role ? pyRefuse("a property of a class is not read") : member;
  return special.role === "property" ? run.call(run, member, pyPositional(owner)) : pyMethod(member, owner);
}

export function pyObjectMember(run: PythonRun, owner: RecordValue | OpenValue, name: string): SourceValue {
  const { machine } = run;
  const own = owner.members.stores.get(name);
  if (own) return loadCell(machine, own);
  if (owner.members.lost && owner.is === "record") return pyNeeds("an object", owner.members.lost);
  const member = pyClassMember(machine, pyClassOf(owner), name);
  if (member) return pyBoundMember(run, member, owner);
  if (owner.is === "open") return loadCell(machine, memberOfOpen(machine, owner, name));
  return pyRefuse(`the object has no attribute ${quoted(name)}`);
}

/** `isForced` passes over the lock of a frozen dataclass, as `object.__setattr__` does. */
export function pySetMember(
  machine: Machine,
  owner: SourceValue,
  name: string,
  value: SourceValue,
  isForced = false,
): void {
  const isObject = owner.is === "open" || (owner.is === "record" && owner.flavour !== "dict");
  const special = pySpecialOf(owner);
  if (name.startsWith("__") && name.endsWith("__")) pyRefuse(`setting ${name} is not read`);
  if (special?.flavour === "class") {
    writeCell(machine, memberStore(special.members, name), 0, value);
    return;
  }
  if (!isObject) pyNeeds("an object of this file", owner);
  const type = pyClassOf(owner);
  if (owner.is === "record" && owner.members.lost) pyNeeds("an object", owner.members.lost);
  if (type?.isFrozen && !isForced) pyRefuse("the object is frozen");
  const inherited = pyClassMember(machine, type, name);
  const hook = inherited && pySpecialOf(inherited);
  if (
    inherited?.is === "unknown" ||
    hook?.flavour === "opaque" ||
    (hook?.flavour === "function" && hook.role === "property")
  )
    pyRefuse("setting a property is not read");
  // A member like self.h is the grid spacing, as a variable of that name is.
  const stored = value.is === "number" ? asGridValue(machine, name, value) : value;
  writeCell(machine, memberStore(owner.members, name), 0, stored);
}

function fillFields(run: PythonRun, type: PythonClass, object: RecordValue, given: PythonArguments): void {
  const { machine } = run;
  function presetOf(name: string): SourceValue | undefined {
    const preset = pyClassMember(machine, type, name);
    const factory = preset && pySpecialOf(preset);
    if (preset?.is === "unknown") return pyNeeds("a field", preset);
    return factory?.flavour === "factory" ? run.call(run, factory.routine, pyPositional()) : preset;
  }
  const parameters = (type.fields ?? []).map((name) => ({ name, kind: "either" as const }));
  for (const [name, value] of pyBindArguments(machine, parameters, given, presetOf))
    pySetMember(machine, object, name, value, true);
}

/** The class whose constructor runs: the nearest that has `__init__`, or is a dataclass. */
const constructing = (type: PythonClass): PythonClass =>
  type.fields || type.members.stores.has("__init__") || !type.base ? type : constructing(type.base);

export function pyNewObject(run: PythonRun, type: PythonClass, given: PythonArguments): SourceValue {
  const { machine } = run;
  const object = newRecord(machine, "object", [[PY_CLASS_MEMBER, type]]);
  const maker = constructing(type);
  const isFilled = maker.fields !== undefined && !maker.members.stores.has("__init__");
  if (isFilled) fillFields(run, maker, object, given);
  const hook = pyClassMember(machine, type, isFilled ? "__post_init__" : "__init__");
  if (hook) run.call(run, pyMethod(hook, object), isFilled ? pyPositional() : given);
  else if (!isFilled && pyAllOf(given).length > 0) return pyRefuse("this class takes no arguments");
  return object;
}
