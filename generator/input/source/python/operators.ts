// The arithmetic operators on any values, also in place. An operator in place changes a list or an array for all who
// hold it, and gives a new value for a number, a tuple or an array of JAX.

import { checkCellCount, itemsOfList, letEscape, newList, replaceItems } from "../machine/memory.js";
import { type ListValue, NotUnderstood, type SourceValue } from "../machine/values.js";
import { npAssign, npSelectionOfView } from "./array-indexing.js";
import { npOnArrays, npSignedArray } from "./array-operators.js";
import { npKindOf, npTypeOf, npTypeOfNumber, pyIsOwnType } from "./dtypes.js";
import { pyFailedChange, pyHarmless } from "./effects.js";
import { pyItems } from "./iteration.js";
import { type NumpyArray, npIsSparse } from "./ndarray.js";
import { pyOnNumbers, pySignedNumber } from "./scalars.js";
import { type PythonRun, pyDoubtOf, pyIndex, pyIsActive, pyNeeds, pyOperand, pyRefuse, pyText } from "./values.js";

function repeated({ machine }: PythonRun, list: ListValue, times: SourceValue): SourceValue[] {
  const items = itemsOfList(machine, list);
  const count = items.length * Math.max(0, pyIndex(machine, times));
  checkCellCount(machine, count);
  return Array.from({ length: count }, (_, k) => items[k % items.length]);
}

function onLists(run: PythonRun, operator: string, list: ListValue, other: SourceValue): SourceValue {
  const { machine } = run;
  const made = (items: SourceValue[]): SourceValue => newList(machine, list.flavour, items, list.flavour === "tuple");
  if (list.flavour === "set") return pyRefuse("arithmetic on sets is not read");
  if (operator === "*") return made(repeated(run, list, other));
  if (operator === "+" && other.is === "list" && other.flavour === list.flavour)
    return made([...itemsOfList(machine, list), ...itemsOfList(machine, other)]);
  if (pyDoubtOf(other)) return pyNeeds("a list", other);
  return pyRefuse(`"${operator}" is not defined for a ${list.flavour} and this operand`);
}

function combined(run: PythonRun, operator: string, a: SourceValue, b: SourceValue): SourceValue {
  if (a.is === "number" && b.is === "number") return pyOnNumbers(run, operator, a, b);
  if (a.is === "array" || b.is === "array") return npOnArrays(run, operator, a, b);
  const isNumpy = [a, b].some((operand) => operand.is === "number" && !pyIsOwnType(operand.type));
  if (isNumpy && operator !== "*" && (a.is === "list" || b.is === "list")) return npOnArrays(run, operator, a, b);
  if (a.is === "list") return onLists(run, operator, a, b);
  if (b.is === "list") return onLists(run, operator, b, a);
  if (a.is === "text" && b.is === "text" && operator === "+") {
    checkCellCount(run.machine, a.text.length + b.text.length);
    return pyText(a.text + b.text);
  }
  return pyNeeds("a number or an array", [a, b].find(pyDoubtOf) ?? a);
}

export function pyBinary(run: PythonRun, operator: string, left: SourceValue, right: SourceValue): SourceValue {
  const { machine } = run;
  const operands = [pyOperand(machine, left), pyOperand(machine, right)];
  const result = pyHarmless(run, operands, "new", () => combined(run, operator, operands[0], operands[1]));
  if (result.is !== "unknown") return result;
  // A list or a dictionary that is made from others holds their very items.
  for (const operand of operands) {
    if (operand.is === "list") letEscape(machine, operand.store.cells);
    if (operand.is === "record" || operand.is === "special") letEscape(machine, [operand]);
  }
  return result;
}

export function pyUnary(run: PythonRun, operator: string, given: SourceValue): SourceValue {
  const { machine } = run;
  const value = pyOperand(machine, given);
  return pyHarmless(run, [value], "new", () =>
    value.is === "array" ? npSignedArray(machine, operator, value) : pySignedNumber(machine, operator, value),
  );
}

/** Whether an operator changes a sparse matrix in place. Most formats make a new one for a sum. */
function changesSparse({ format }: NumpyArray, operator: string, operand: SourceValue): boolean {
  if (operator === "+" || operator === "-") return format === "lil" || format === "dok";
  const scales = (operator === "*" || operator === "/") && operand.is === "number";
  return scales || pyRefuse(`"${operator}=" is not read for a sparse matrix and this operand`);
}

function updateArray(run: PythonRun, operator: string, array: NumpyArray, operand: SourceValue): void {
  const { machine } = run;
  if (operator === "@") pyRefuse('"@=" depends on the version of NumPy');
  if (operand.is === "array" && (operand.flavour === "jax" || (npIsSparse(operand) && !npIsSparse(array))))
    pyRefuse("it is not known whether this operator works in place");
  const result = pyDoubtOf(operand) ?? npOnArrays(run, operator, array, operand);
  if (result.is === "array" && result.shape.join() !== array.shape.join())
    pyRefuse("the result does not fit the array");
  if (result.is === "array" || result.is === "number") {
    const type = result.is === "array" ? npTypeOf(result) : npTypeOfNumber(result.type);
    if (npKindOf(type) > npKindOf(npTypeOf(array)))
      pyRefuse("NumPy does not store this result in an array of that type");
  } else if (npIsSparse(array)) pyNeeds("a sparse matrix", result);
  npAssign(machine, array, npSelectionOfView(array), result);
}

/** The value that `target op= operand` gives back to its target. */
export function pyUpdated(run: PythonRun, operator: string, given: SourceValue, right: SourceValue): SourceValue {
  const { machine } = run;
  const target = pyOperand(machine, given);
  const operand = pyOperand(machine, right);
  const isFixed =
    target.is === "number" || target.is === "text" || (target.is === "list" && target.flavour === "tuple");
  if (isFixed || (target.is === "array" && target.flavour === "jax")) return pyBinary(run, operator, target, operand);
  try {
    if (target.is === "array") {
      if (npIsSparse(target) && !changesSparse(target, operator, operand))
        return pyBinary(run, operator, target, operand);
      updateArray(run, operator, target, operand);
      return target;
    }
    const isNumpy = operand.is === "array" || (operand.is === "number" && !pyIsOwnType(operand.type));
    if (target.is !== "list" || target.flavour !== "list" || isNumpy || (operator !== "+" && operator !== "*"))
      return pyNeeds("an array, or a list with an operand of Python's own,", target);
    const added = operator === "+" ? pyItems(run, operand) : undefined;
    replaceItems(machine, target, added ? [...itemsOfList(machine, target), ...added] : repeated(run, target, operand));
    return target;
  } catch (error) {
    // An array only reads its operand, while a list keeps the items.
    const isOnlyRead =
      error instanceof NotUnderstood && (target.is === "array" || operator !== "+") && !pyIsActive(operand);
    return pyFailedChange(run, isOnlyRead ? [target] : [target, operand], error);
  }
}
