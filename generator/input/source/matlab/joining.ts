// Arrays from their parts: concatenation, as in [a b; c d], and ranges, as in a:s:b.

import { toDouble } from "../../../exact/double.js";
import { checkArraySize, denseStrides, joinedArrays } from "../machine/arrays.js";
import { asNumber, numberOperation } from "../machine/numbers.js";
import { settledAsSize } from "../machine/open.js";
import { type Machine, spendWork } from "../machine/state.js";
import {
  type ArrayValue,
  BOOLEAN,
  DOUBLE,
  type KnownNumber,
  NotUnderstood,
  type SourceValue,
} from "../machine/values.js";
import {
  arrayLike,
  asMatlabArray,
  failureFor,
  isCellArray,
  knownMatlabValue,
  type MatlabText,
  MOST_MATLAB_AXES,
  matlabCells,
  matlabDouble,
  matlabEmpty,
  matlabForm,
  matrixInClass,
  promotedClass,
  refuseInsideTry,
  unwrapped,
} from "./values.js";

/** A range whose count of steps is this close to a whole number, but is none, may or may not reach its limit. */
const NEAR_WHOLE = 1e-9;

const isEmptyArray = (value: SourceValue): boolean => value.is === "array" && value.store.cells.length === 0;

/** The same array with further axes of size 1. */
export function withMatlabRank(array: ArrayValue, rank: number): ArrayValue {
  if (rank > MOST_MATLAB_AXES) throw new NotUnderstood("an array has too many axes");
  const shape = Array.from({ length: Math.max(rank, array.shape.length) }, (_, axis) => array.shape[axis] ?? 1);
  return { ...array, shape, strides: denseStrides(shape, "columns") };
}

function joinedTexts(machine: Machine, parts: readonly SourceValue[], axis: number): MatlabText {
  const texts: MatlabText[] = parts.filter((part) => part.is === "text");
  const isRow =
    texts.length === parts.filter((part) => !isEmptyArray(part)).length && (axis === 1 || texts.length === 1);
  if (!isRow) throw new NotUnderstood("only texts side by side are joined");
  for (const { text } of texts) spendWork(machine, text.length);
  const isDoubleQuoted = texts.some((part) => part.isDoubleQuoted);
  return { is: "text", text: texts.map(({ text }) => text).join(""), isDoubleQuoted };
}

/** The parts in the class of the result. A part that is no cell array becomes one cell of it. */
function inOneClass(machine: Machine, parts: readonly SourceValue[]): ArrayValue[] {
  if (parts.some(isCellArray)) {
    const kept = parts.filter((part) => isCellArray(part) || !isEmptyArray(part));
    return kept.map((part) => (isCellArray(part) ? part : matlabCells(machine, [1, 1], [part])));
  }
  const arrays = parts.map((part) => asMatlabArray(machine, part));
  const types = arrays.flatMap(({ type }) => type ?? []);
  if (types.length === 0) return arrays;
  if (types.length < arrays.length) throw new NotUnderstood("structs are joined with numbers");
  const type = types.every((each) => each === BOOLEAN) ? BOOLEAN : promotedClass(types);
  return arrays.map((array) => matrixInClass(machine, array, type));
}

/** Joins values along an axis, counted from 0. Empty arrays are left out. */
export function matlabJoined(machine: Machine, values: readonly SourceValue[], axis: number): SourceValue {
  if (values.length === 0) return matlabEmpty(machine);
  const parts = values.map((value) => knownMatlabValue(machine, value));
  if (parts.length === 1) return parts[0];
  if (axis === 1 && parts.every((part) => part.is === "number" && part.type === DOUBLE))
    return arrayLike(machine, matlabForm(DOUBLE), [1, parts.length], parts);
  if (parts.some((part) => part.is === "text") && !parts.some(isCellArray)) return joinedTexts(machine, parts, axis);
  const arrays = inOneClass(machine, parts);
  const shaped = arrays.filter(({ shape }) => shape.length > 2 || shape.some((size) => size > 0));
  const filled = arrays.filter((array) => !isEmptyArray(array));
  if (filled.length < shaped.length) refuseInsideTry(machine, "joining an empty array");
  const kept = filled.length > 0 ? filled : shaped;
  if (kept.length === 0 && axis > 1) throw new NotUnderstood("empty arrays are joined along a further axis");
  if (kept.length === 0) return arrays[0];
  const rank = kept.reduce((most, { shape }) => Math.max(most, shape.length), axis + 1);
  const { flavour, type } = kept[0];
  const ranked = kept.map((array) => withMatlabRank(array, rank));
  const whole = joinedArrays(machine, { flavour, type, order: "columns" }, ranked, axis);
  return unwrapped(arrayLike(machine, whole, whole.shape, whole.store.cells));
}

export interface MatlabSteps {
  readonly count: number;
  readonly item: (k: number) => SourceValue;
}

function limitOfRange(machine: Machine, value: SourceValue): KnownNumber {
  const x = asNumber(machine, value);
  if (x.is === "unknown") throw failureFor(x);
  if (x.type !== DOUBLE) throw new NotUnderstood("a range is only read in double precision");
  if (x.spacing?.isOpen) throw new NotUnderstood("this range depends on the grid spacing, which is not known");
  return x;
}

/** The items of first:step:last, which are made on request. */
export function matlabSteps(machine: Machine, limits: readonly SourceValue[]): MatlabSteps {
  const sized = limits.map((limit, k) => (k === limits.length - 1 ? settledAsSize(machine, limit) : limit));
  const numbers = sized.map((limit) => limitOfRange(machine, limit));
  const [first, step, last] = numbers.length === 3 ? numbers : [numbers[0], matlabDouble(1), numbers[1]];
  const item = (k: number): SourceValue =>
    numberOperation(machine, "+", first, numberOperation(machine, "*", step, matlabDouble(k), DOUBLE), DOUBLE);
  if (step.held === 0 && step.value.n === 0n) return { count: 0, item };
  if (step.value.n === 0n) throw new NotUnderstood("the length of this range depends on round-off");
  const exact = last.value.sub(first.value).div(step.value);
  const steps = toDouble(exact);
  const held = (last.held - first.held) / step.held;
  // Both programs forgive a few units in the last place of the limit.
  const isReached = exact.d === 1n && Math.abs(held - steps) <= 2 * Number.EPSILON * Math.abs(steps);
  const isClear = Math.abs(steps - Math.round(steps)) > NEAR_WHOLE && Math.floor(held) === Math.floor(steps);
  if (!isReached && !isClear) throw new NotUnderstood("the length of this range depends on round-off");
  return { count: Math.max(0, Math.floor(steps) + 1), item };
}

export function rowOfSteps(machine: Machine, { count, item }: MatlabSteps): SourceValue {
  checkArraySize(machine, [count]);
  const cells = Array.from({ length: count }, (_, k) => item(k));
  return unwrapped(arrayLike(machine, matlabForm(DOUBLE), [1, count], cells));
}
