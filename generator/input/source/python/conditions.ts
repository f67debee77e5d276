// Truth, equality, identity and membership. An open name that is compared with a constant is a switch, and so is an
// argument that has its default value.

import { quoted } from "../../../errors.js";
import { arrayEntries } from "../machine/arrays.js";
import { itemsOfList } from "../machine/memory.js";
import { truthOfNumber } from "../machine/numbers.js";
import { decline, switchTest, truthValue } from "../machine/open.js";
import { type Machine, spendWork } from "../machine/state.js";
import { BOOLEAN, type SourceValue, type UnknownValue } from "../machine/values.js";
import { npOnArrays } from "./array-operators.js";
import { pyIsDict, pyLookUp } from "./dictionaries.js";
import { npTypeNamed } from "./dtypes.js";
import { pyHarmless } from "./effects.js";
import { pyItems, pyLength } from "./iteration.js";
import { pyOnNumbers } from "./scalars.js";
import {
  PY_INT,
  PY_NONE,
  type PythonRun,
  pyDoubtOf,
  pyIsActive,
  pyNeeds,
  pyOperand,
  pyPathOf,
  pyRefuse,
  pySpecialOf,
} from "./values.js";

/** The default values of the routine that is read, with the names of their arguments. */
const presetNames = new WeakMap<SourceValue, string>();

/** A default value that asks for a run for each constant that it is compared with. */
export function pyPresetSwitch(name: string, preset: SourceValue): SourceValue {
  const own = { ...preset };
  if (own.is !== "text" && (own.is !== "number" || own.type !== PY_INT)) return preset;
  presetNames.set(own, name);
  return own;
}

export function pyOfferCases(machine: Machine, preset: SourceValue, other: SourceValue): void {
  const name = presetNames.get(preset);
  if (name === undefined || other.is !== preset.is) return;
  for (const value of [other, preset]) {
    const choice = { key: name, subject: name, value: { ...value } };
    if (value.is === "text") decline(machine, { ...choice, spelling: quoted(value.text) });
    if (value.is === "number" && value.type === PY_INT) decline(machine, { ...choice, spelling: String(value.held) });
  }
}

function knownTruth(machine: Machine, value: SourceValue): boolean {
  if (value.is === "number" || value.is === "open") {
    const truth = truthOfNumber(machine, value);
    return typeof truth === "boolean" ? truth : pyNeeds("a truth value", truth);
  }
  if (value.is === "array") {
    const entries = arrayEntries(machine, value, "rows");
    return entries.length === 1 ? knownTruth(machine, entries[0]) : pyRefuse("an array is neither true nor false");
  }
  if (value === PY_NONE) return false;
  const isObject = value.is === "record" && value.flavour === "object" && !pyIsActive(value);
  return isObject || pySpecialOf(value)?.flavour === "function" || pyLength(machine, value) > 0;
}

export function pyTruth(run: PythonRun, value: SourceValue): boolean | UnknownValue {
  const { machine } = run;
  const truth = pyHarmless(run, [value], "new", () => truthValue(knownTruth(machine, pyOperand(machine, value))));
  return pyDoubtOf(truth) ?? knownTruth(machine, truth);
}

function isPlainConstant(value: SourceValue): boolean {
  return (
    value.is === "text" || value.is === "number" || value.is === "list" || pySpecialOf(value)?.flavour === "constant"
  );
}

/** Whether two values that are no arrays are equal. */
export function pyAreEqual(run: PythonRun, left: SourceValue, right: SourceValue): boolean {
  const { machine } = run;
  const a = pyOperand(machine, left);
  const b = pyOperand(machine, right);
  spendWork(machine, 1);
  pyOfferCases(machine, a, b);
  pyOfferCases(machine, b, a);
  const tested = switchTest(machine, a, b);
  if (tested) return tested.is === "unknown" ? pyNeeds("a value", tested) : false;
  if (a.is === "number" && b.is === "number") return knownTruth(machine, pyOnNumbers(run, "==", a, b));
  if (a.is === "text" && b.is === "text") return a.text === b.text;
  if (a.is === "list" && b.is === "list") {
    if (a.flavour === "set" || b.flavour === "set") return pyRefuse("sets are not compared");
    const others = itemsOfList(machine, b);
    const isAlike = a.flavour === b.flavour && a.store.cells.length === others.length;
    return isAlike && itemsOfList(machine, a).every((item, k) => pyAreEqual(run, item, others[k]));
  }
  const isNumpyType = (value: SourceValue): boolean => !!pyPathOf(value)?.startsWith("numpy.") && !!npTypeNamed(value);
  if (isNumpyType(a) && isNumpyType(b)) return npTypeNamed(a) === npTypeNamed(b);
  const odd = [a, b].find((value) => !isPlainConstant(value));
  if (odd) return pyNeeds("a value that can be compared", odd);
  if ([a, b].some(({ is }) => is === "list") && [a, b].some(({ is }) => is === "number"))
    return pyRefuse("a list is compared with a number");
  return a.is === "special" && b.is === "special" && a.constant === b.constant;
}

export function pyAreSame(run: PythonRun, a: SourceValue, b: SourceValue): boolean {
  const isSingleton = (value: SourceValue): boolean =>
    pySpecialOf(value)?.flavour === "constant" || (value.is === "number" && value.type === BOOLEAN);
  const unknown = [a, b].find((value) => value.is === "unknown" || pySpecialOf(value)?.flavour === "inert");
  if (unknown) return pyNeeds("a known value", unknown);
  if (a.is === "list" && b.is === "list" && a.flavour === "list") return a.store === b.store;
  if (!isSingleton(a) && !isSingleton(b)) return pyRefuse('"is" is only read for None, True, False and enumerations');
  if (a.is === "open" || b.is === "open") return pyAreEqual(run, a, b);
  return isSingleton(a) && isSingleton(b) && pyAreEqual(run, a, b);
}

function contains(run: PythonRun, whole: SourceValue, part: SourceValue): boolean {
  const { machine } = run;
  if (pyIsDict(whole)) return pyLookUp(machine, whole, part) !== undefined;
  if (whole.is === "text") return part.is === "text" ? whole.text.includes(part.text) : pyNeeds("a text", part);
  if (pySpecialOf(whole)?.flavour === "iterator") return pyRefuse("a search of an iterator is not read");
  const items = whole.is === "list" ? itemsOfList(machine, whole) : pyItems(run, whole);
  return items.map((item) => pyAreEqual(run, part, item)).includes(true);
}

function comparison(run: PythonRun, operator: string, a: SourceValue, b: SourceValue): SourceValue {
  if (operator === "is" || operator === "is not") return truthValue(pyAreSame(run, a, b) === (operator === "is"));
  if (operator === "in" || operator === "not in") return truthValue(contains(run, b, a) === (operator === "in"));
  if (a.is === "array" || b.is === "array") return npOnArrays(run, operator, a, b);
  const isEquality = operator === "==" || operator === "!=";
  if (a.is === "number" && b.is === "number") {
    if (isEquality)
      for (const [x, y] of [
        [a, b],
        [b, a],
      ])
        pyOfferCases(run.machine, x, y);
    return pyOnNumbers(run, operator, a, b);
  }
  if (!isEquality) return pyNeeds("a number", a.is === "number" ? b : a);
  return truthValue(pyAreEqual(run, a, b) === (operator === "=="));
}

export function pyCompared(run: PythonRun, operator: string, left: SourceValue, right: SourceValue): SourceValue {
  const a = pyOperand(run.machine, left);
  const b = pyOperand(run.machine, right);
  return pyHarmless(run, [a, b], "new", () => comparison(run, operator, a, b));
}
