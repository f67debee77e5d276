// The built-in functions of texts, structs and cells. Texts matter as switches, and as the names that eval is given.

import { newRecord } from "../machine/memory.js";
import { wholeNumberIn } from "../machine/numbers.js";
import { settled, switchTest, truthValue } from "../machine/open.js";
import { type Machine, spendWork } from "../machine/state.js";
import { NotUnderstood, type SourceValue, type TextValue } from "../machine/values.js";
import { matlabBinary, matlabTruth } from "./operators.js";
import { matlabShapeOf } from "./shaping.js";
import {
  asMatlabMatrix,
  failureFor,
  isCellArray,
  knownMatlabValue,
  type MatlabBuiltIn,
  type MatlabBuiltIns,
  type MatlabText,
  matlabTextIn,
} from "./values.js";

/** Larger whole numbers may be printed with an exponent. */
const LARGEST_PRINTED = 1e9;

function newText(machine: Machine, text: string): TextValue {
  spendWork(machine, text.length);
  return { is: "text", text };
}

function printedWhole(machine: Machine, value: SourceValue): string {
  const whole = wholeNumberIn(machine, value);
  if (Math.abs(whole) > LARGEST_PRINTED) throw new NotUnderstood("this number is too large to be read as text");
  return String(whole);
}

/** Only %d, %i and %s are read, each with an argument of its own. */
function formatted(machine: Machine, [template, ...inputs]: readonly SourceValue[]): MatlabText {
  const parts = matlabTextIn(machine, template).split(/(%[dis])/);
  const literal = parts.filter((_, k) => k % 2 === 0);
  if (literal.length !== inputs.length + 1 || literal.some((part) => /[%\\]/.test(part)))
    throw new NotUnderstood("this format is not read");
  const printed = inputs.map((input, k) =>
    parts[2 * k + 1] === "%s" ? matlabTextIn(machine, input) : printedWhole(machine, input),
  );
  if (printed.includes("")) throw new NotUnderstood("an empty text in a format is not read");
  return { ...template, ...newText(machine, literal.map((part, k) => part + (printed[k] ?? "")).join("")) };
}

/** MATLAB drops the blanks at the end of each part, unless it is in double quotes. */
function concatenated(machine: Machine, inputs: readonly SourceValue[]): MatlabText {
  const parts = inputs.map((input) => matlabTextIn(machine, input));
  if (parts.some((part) => /\s$/.test(part)))
    throw new NotUnderstood("strcat is not read for a text that ends in a blank");
  const isDoubleQuoted = inputs.some((input) => "isDoubleQuoted" in input && input.isDoubleQuoted === true);
  return { ...newText(machine, parts.join("")), isDoubleQuoted };
}

function inCase(change: (text: string) => string): MatlabBuiltIn {
  function result(machine: Machine, [value]: readonly SourceValue[]): SourceValue {
    // A switch is as good in one case as in another, since each of its values gets a run.
    if (settled(machine, value).is === "open") return value;
    return { ...settled(machine, value), ...newText(machine, change(plainText(machine, value))) };
  }
  return [1, 1, result];
}

function plainText(machine: Machine, value: SourceValue): string {
  const text = matlabTextIn(machine, value);
  if (!/^[ -~]*$/.test(text)) throw new NotUnderstood("the case of letters is only read in ASCII");
  return text;
}

function sameTexts(folded: (machine: Machine, value: SourceValue) => string): MatlabBuiltIn {
  function result(machine: Machine, [a, b]: readonly SourceValue[]): SourceValue {
    return switchTest(machine, a, b) ?? truthValue(folded(machine, a) === folded(machine, b));
  }
  return [2, 2, result];
}

function isEqual(machine: Machine, [a, b]: readonly SourceValue[]): SourceValue {
  const tested = switchTest(machine, a, b);
  if (tested) return tested;
  if (settled(machine, a).is === "text") return truthValue(matlabTextIn(machine, a) === matlabTextIn(machine, b));
  const [x, y] = [a, b].map((value) => asMatlabMatrix(machine, value));
  if (x.shape.join() !== y.shape.join()) return truthValue(false);
  const isSame = x.store.cells.length === 0 || matlabTruth(machine, matlabBinary(machine, "==", a, b));
  return typeof isSame === "boolean" ? truthValue(isSame) : isSame;
}

function isMember(machine: Machine, [value, set]: readonly SourceValue[]): SourceValue {
  const items = isCellArray(set) ? set.store.cells : asMatlabMatrix(machine, set).store.cells;
  const isList = value.is !== "open" && matlabShapeOf(machine, value).join() !== "1,1" && !isCellArray(set);
  if (isList || (isCellArray(set) && items.some((item) => item.is !== "text")))
    throw new NotUnderstood("ismember is read for one number or text");
  for (const item of items) {
    const isIt = isEqual(machine, [value, item]);
    if (isIt.is !== "number" || isIt.held) return isIt;
  }
  return truthValue(false);
}

/** A cell array as a value makes an array of structs, unless it has one cell. */
function struct(machine: Machine, inputs: readonly SourceValue[]): SourceValue {
  if (inputs.length % 2 === 1) throw new NotUnderstood("struct needs pairs of a name and a value");
  const fields = inputs.flatMap((name, k): [string, SourceValue][] => {
    if (k % 2 === 1) return [];
    const value = inputs[k + 1];
    if (isCellArray(value) && value.store.cells.length !== 1)
      throw new NotUnderstood("this array of structs is not read");
    return [[matlabTextIn(machine, name), isCellArray(value) ? value.store.cells[0] : value]];
  });
  return newRecord(machine, "struct", fields);
}

/** A field whose value is unknown may be missing, and an element of an array has the fields of the others too. */
function isField(machine: Machine, [value, name]: readonly SourceValue[]): SourceValue {
  const record = knownMatlabValue(machine, value);
  if (record.is !== "record" || record.flavour === "object")
    throw new NotUnderstood("isfield is only read for one struct");
  const field = record.members.stores.get(matlabTextIn(machine, name))?.cells[0] ?? record.members.lost;
  if (field?.is === "unknown") throw failureFor(field);
  if (!field && record.flavour === "element") throw new NotUnderstood("the fields of an array of structs are not read");
  return truthValue(field !== undefined);
}

function ofSort(holds: (value: SourceValue) => boolean): MatlabBuiltIn {
  function result(machine: Machine, [value]: readonly SourceValue[]): SourceValue {
    const known = knownMatlabValue(machine, value);
    if ("isDoubleQuoted" in known && known.isDoubleQuoted)
      throw new NotUnderstood("MATLAB and Octave differ on the class of this text");
    return truthValue(holds(known));
  }
  return [1, 1, result];
}

function dealt(_: Machine, inputs: readonly SourceValue[], outputs: number): SourceValue[] {
  const count = Math.max(1, outputs);
  if (inputs.length !== 1 && inputs.length !== count) throw new NotUnderstood("deal needs as many inputs as outputs");
  return Array.from({ length: count }, (_, k) => inputs[k] ?? inputs[0]);
}

export const MATLAB_TEXT_FUNCTIONS: MatlabBuiltIns = {
  "num2str int2str": [1, 1, (machine, [value]) => newText(machine, printedWhole(machine, value))],
  sprintf: [1, Infinity, formatted],
  strcat: [1, Infinity, concatenated],
  lower: inCase((text) => text.toLowerCase()),
  upper: inCase((text) => text.toUpperCase()),
  strcmp: sameTexts(matlabTextIn),
  strcmpi: sameTexts((machine, value) => plainText(machine, value).toLowerCase()),
  isequal: [2, 2, isEqual],
  ismember: [2, 2, isMember],
  struct: [0, Infinity, struct],
  isfield: [2, 2, isField],
  iscell: ofSort(isCellArray),
  ischar: ofSort((value) => value.is === "text"),
  isnumeric: ofSort(
    (value) => (value.is === "number" || value.is === "array") && ["real", "integer"].includes(value.type?.kind ?? ""),
  ),
  deal: [1, Infinity, dealt],
};
