// Reads and sets `owner.name`, for every sort of owner.

import { quoted } from "../../../errors.js";
import { rational } from "../../../exact/rational.js";
import { spoilCells } from "../machine/memory.js";
import { exactNumber } from "../machine/open.js";
import { unknownBecause } from "../machine/state.js";
import { type ArrayValue, RATIONAL, type SourceValue } from "../machine/values.js";
import { pyIsOwnType } from "./dtypes.js";
import { pyExposeVariables, pyFailedChange, pyHarmless, pyKeepInInert } from "./effects.js";
import { pyOwner } from "./items.js";
import { npAttribute } from "./library/methods.js";
import { PY_ROUTINES, pyHarmlessEffect, pyImported, pyIsReflective } from "./library/names.js";
import { npAsArray, npIsSparse } from "./ndarray.js";
import { pyBoundMember, pyClassMember, pyObjectMember, pySetMember } from "./objects.js";
import {
  PY_INERT,
  PY_INT,
  type PythonRun,
  pyLibrary,
  pyMethod,
  pyNeeds,
  pyPathOf,
  pyRefuse,
  pySpecialOf,
} from "./values.js";

/** The table in which the methods of a built-in value are listed. */
function methodTableOf(owner: SourceValue): string | undefined {
  if (owner.is === "array") return npIsSparse(owner) ? "sparse" : "ndarray";
  if (owner.is === "text") return "str";
  return "flavour" in owner ? owner.flavour : undefined;
}

/** Makes every view of an array unknown for good, since its shape may change. */
export function pyLoseShape({ machine }: PythonRun, { store }: ArrayValue, name: string): void {
  spoilCells(
    machine,
    store,
    unknownBecause(machine, `${quoted(name)} may change the shape of the array, and is not read`),
  );
  store.isConstant = true;
}

function builtInAttribute(run: PythonRun, owner: SourceValue, name: string): SourceValue {
  const { machine } = run;
  const special = pySpecialOf(owner);
  if (special === PY_INERT) return name.startsWith("readinto") ? pyRefuse(`${quoted(name)} is not read`) : PY_INERT;
  if (special?.flavour === "constant" && special.member && name === "value") return special.member;
  if (owner.is === "number" && owner.type === RATIONAL && (name === "numerator" || name === "denominator"))
    return exactNumber(rational(name === "numerator" ? owner.value.s * owner.value.n : owner.value.d), PY_INT);
  const isBoxed =
    owner.is === "number" && !pyIsOwnType(owner.type) && ["shape", "ndim", "size", "dtype", "item"].includes(name);
  if (isBoxed) return builtInAttribute(run, npAsArray(machine, owner), name);
  const attribute = owner.is === "array" ? npAttribute(machine, owner, name) : undefined;
  if (attribute) return attribute;
  if (owner.is === "array" && ["resize", "setflags", "flags", "base"].includes(name)) pyLoseShape(run, owner, name);
  const path = `${methodTableOf(owner)}#${name}`;
  if (PY_ROUTINES.has(path) || pyHarmlessEffect(path, 1)) return pyMethod(pyLibrary(path), owner);
  return owner.is === "unknown" ? pyNeeds("a value", owner) : pyRefuse(`the attribute ${quoted(name)} is not read`);
}

export function pyAttribute(run: PythonRun, given: SourceValue, name: string): SourceValue {
  const { machine } = run;
  const owner = pyOwner(machine, given);
  const special = pySpecialOf(owner);
  const path = special?.flavour === "library" ? `${special.path}.${name}` : undefined;
  const isReflective = path
    ? !path.startsWith("builtins.") && pyIsReflective(path)
    : ["__globals__", "__closure__", "__code__"].includes(name);
  if (isReflective) return pyExposeVariables(run, `${quoted(name)} may reach any variable, and is not read`);
  if (path) return pyImported(machine, path);
  const isObject = owner.is === "open" || (owner.is === "record" && owner.flavour !== "dict");
  if (!isObject && special?.flavour !== "class" && special?.flavour !== "super")
    return pyHarmless(run, [owner], "shares", () => builtInAttribute(run, owner, name));
  try {
    if (isObject) return pyObjectMember(run, owner, name);
    const isSuper = special?.flavour === "super";
    const own = special?.flavour === "class" ? special : undefined;
    const member = pyClassMember(machine, isSuper ? special.base : own, name);
    if (!member && isSuper && name === "__init__" && !special.base) return PY_INERT;
    const isMadeForIt = isSuper && name === "__init__" && special.base?.fields;
    if (!member || isMadeForIt) return pyRefuse(`the attribute ${quoted(name)} of this class is not read`);
    return pyBoundMember(run, member, isSuper ? special.owner : owner);
  } catch (error) {
    // It may be a property that is not read.
    return pyFailedChange(run, [owner], error);
  }
}

export function pySetAttribute(run: PythonRun, given: SourceValue, name: string, value: SourceValue): void {
  const owner = pyOwner(run.machine, given);
  if (owner === PY_INERT) {
    pyKeepInInert(run, value);
    return;
  }
  if (pyPathOf(owner)) {
    pyExposeVariables(run, "a library is changed here");
    return;
  }
  if (owner.is === "array" && !npIsSparse(owner)) pyLoseShape(run, owner, name);
  try {
    pySetMember(run.machine, owner, name, value);
  } catch (error) {
    pyFailedChange(run, [owner, value], error);
  }
}
