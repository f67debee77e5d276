// MATLAB's values on the machine. A 1×1 array of numbers is a plain number. Any other array has two axes or more, and fills
// its own store by columns. Cell arrays and arrays of structs are arrays without a type.

import { type ArrayForm, arrayOfCells, checkArraySize, copiedArray, entryCountOf } from "../machine/arrays.js";
import { convertedNumber, roundedNumber, wholeNumberIn } from "../machine/numbers.js";
import { exactNumber, settled, settledAsSize, unknownOfOpen } from "../machine/open.js";
import type { Machine } from "../machine/state.js";
import {
  type ArrayValue,
  BOOLEAN,
  DOUBLE,
  type KnownNumber,
  NotUnderstood,
  type NumberType,
  SINGLE,
  type SourceValue,
  type TextValue,
  type UnknownValue,
} from "../machine/values.js";

export interface MatlabMatrix extends ArrayValue {
  readonly type: NumberType;
}

/** Text in double quotes is one string in MATLAB, and a row of characters in Octave. */
export interface MatlabText extends TextValue {
  readonly isDoubleQuoted?: boolean;
}

export const MATLAB_CLASSES: ReadonlyMap<string, NumberType> = new Map([
  ["double", DOUBLE],
  ["single", SINGLE],
  ["logical", BOOLEAN],
  ...[8, 16, 32, 64].flatMap((bits): [string, NumberType][] => [
    [`int${bits}`, { kind: "integer", bits, signed: true, overflow: "saturate" }],
    [`uint${bits}`, { kind: "integer", bits, signed: false, overflow: "saturate" }],
  ]),
]);

export const MOST_MATLAB_AXES = 32;

export const matlabDouble = (x: number): KnownNumber => exactNumber(x, DOUBLE);

export const matlabForm = (type: NumberType): Omit<ArrayForm, "shape"> & { type: NumberType } => ({
  flavour: "matrix",
  order: "columns",
  type,
});

export const failureFor = (unknown: UnknownValue): NotUnderstood => new NotUnderstood(unknown.reason, unknown);

/** Where one of the two programs stops with an error, the other's result is read. Inside `try` that error would show. */
export function refuseInsideTry(machine: Machine, what: string): void {
  if (machine.tries > 0) throw new NotUnderstood(`${what} may be an error, which this "try" would catch`);
}

/** The shape without its last axes of size 1, but with two axes at least. */
export function trimmedShape(shape: readonly number[]): number[] {
  if (shape.length > MOST_MATLAB_AXES) throw new NotUnderstood("an array has too many axes");
  const rank = Math.max(2, shape.findLastIndex((size) => size !== 1) + 1);
  return Array.from({ length: rank }, (_, axis) => shape[axis] ?? 1);
}

/** An array of the same sort as `model`, from its entries by columns. */
export function arrayLike(
  machine: Machine,
  model: Pick<ArrayValue, "flavour" | "type">,
  shape: readonly number[],
  cells: readonly SourceValue[],
): ArrayValue {
  const { flavour, type } = model;
  // Sparse matrices and the fields of structs are not tracked, and both limit what can be combined with these.
  const isOrdinary = flavour === "cell" || type === DOUBLE || type === BOOLEAN;
  if (!isOrdinary || trimmedShape(shape).length > 2) refuseInsideTry(machine, "an array of this sort");
  return arrayOfCells(machine, { flavour, type, order: "columns", shape: trimmedShape(shape) }, cells);
}

export function filledLike(
  machine: Machine,
  model: Pick<ArrayValue, "flavour" | "type">,
  shape: readonly number[],
  entry: SourceValue,
): ArrayValue {
  checkArraySize(machine, shape);
  return arrayLike(machine, model, shape, new Array(entryCountOf(shape)).fill(entry));
}

export const matlabEmpty = (machine: Machine): ArrayValue => arrayLike(machine, matlabForm(DOUBLE), [0, 0], []);

export const matlabCells = (machine: Machine, shape: readonly number[], cells: readonly SourceValue[]): ArrayValue =>
  arrayLike(machine, { flavour: "cell" }, shape, cells);

export const isCellArray = (value: SourceValue): value is ArrayValue & { flavour: "cell" } =>
  value.is === "array" && value.flavour === "cell";

/** The array that a view shows, on a store of its own. */
export const copyByColumns = (machine: Machine, view: ArrayValue): ArrayValue =>
  copiedArray(machine, view, { order: "columns" });

/** A 1×1 array of numbers or structs is its entry. */
export function unwrapped(value: SourceValue): SourceValue {
  if (value.is !== "array") return value;
  return value.flavour !== "cell" && value.store.cells.length === 1 ? value.store.cells[0] : value;
}

/** The value itself, or the one that an open name stands for. It throws if neither is known. */
export function knownMatlabValue(machine: Machine, value: SourceValue): SourceValue {
  const known = settled(machine, value);
  if (known.is === "unknown") throw failureFor(known);
  if (known.is === "open") throw failureFor(known.members.lost ?? unknownOfOpen(known));
  return known;
}

/** Numbers, cells or structs as an array. */
export function asMatlabArray(machine: Machine, value: SourceValue): ArrayValue {
  const known = knownMatlabValue(machine, value);
  if (known.is === "array") return known;
  if (known.is === "number") return arrayLike(machine, matlabForm(known.type), [1, 1], [known]);
  if (known.is === "record" && known.flavour !== "object")
    return arrayLike(machine, { flavour: "structs" }, [1, 1], [{ ...known, flavour: "element" }]);
  throw new NotUnderstood(known.is === "text" ? "text is not read as numbers" : "an array is needed here");
}

export function asMatlabMatrix(machine: Machine, value: SourceValue): MatlabMatrix {
  const array = asMatlabArray(machine, value);
  if (!array.type) throw new NotUnderstood("numbers are needed here");
  return { ...array, type: array.type };
}

export function withTwoAxes<T extends ArrayValue>(array: T): T {
  if (array.shape.length > 2) throw new NotUnderstood("a matrix is needed here, and not an array of more axes");
  return array;
}

export function asDoubleMatrix(machine: Machine, value: SourceValue): MatlabMatrix {
  const matrix = withTwoAxes(asMatlabMatrix(machine, value));
  if (matrix.type !== DOUBLE) throw new NotUnderstood("this is only read in double precision");
  return matrix;
}

export const isRowOrColumn = ({ shape }: Pick<ArrayValue, "shape">): boolean => shape.length === 2 && shape.includes(1);

export const wholeNumbersOf = (machine: Machine, value: SourceValue): number[] =>
  asMatlabMatrix(machine, value).store.cells.map((cell) => wholeNumberIn(machine, cell));

/** A negative size counts as 0. */
export const matlabSizeIn = (machine: Machine, value: SourceValue): number =>
  Math.max(0, wholeNumberIn(machine, settledAsSize(machine, value)));

export function matlabTextIn(machine: Machine, value: SourceValue): string {
  const known = knownMatlabValue(machine, value);
  if (known.is !== "text") throw new NotUnderstood("text is needed here");
  return known.text;
}

/** A conversion to an integer class rounds to the nearest, and saturates. */
export function inMatlabClass(machine: Machine, value: SourceValue, type: NumberType): SourceValue {
  return type.kind === "integer"
    ? roundedNumber(machine, value, "halfAway", type)
    : convertedNumber(machine, value, type);
}

export function mappedMatrix(
  machine: Machine,
  { shape, store }: ArrayValue,
  type: NumberType,
  entry: (value: SourceValue) => SourceValue,
): ArrayValue {
  return arrayLike(machine, matlabForm(type), shape, store.cells.map(entry));
}

export function matrixInClass(machine: Machine, matrix: ArrayValue, type: NumberType): ArrayValue {
  return matrix.type === type ? matrix : mappedMatrix(machine, matrix, type, (x) => inMatlabClass(machine, x, type));
}

/** The class of arithmetic on these: an integer class wins over single, and that over double. */
export function promotedClass(types: readonly NumberType[]): NumberType {
  const integers = new Set(types.filter(({ kind }) => kind === "integer"));
  if (integers.size > 1) throw new NotUnderstood("integers of different classes are combined");
  return [...integers][0] ?? (types.includes(SINGLE) ? SINGLE : DOUBLE);
}

/** The same, for a function that is not read for integers. */
export function floatingClass(matrices: readonly MatlabMatrix[]): NumberType {
  const type = promotedClass(matrices.map((matrix) => matrix.type));
  if (type.kind === "integer") throw new NotUnderstood("this is not read for an integer class");
  return type;
}

/** A built-in function that changes nothing: its fewest and most arguments, and its result or results. */
export type MatlabBuiltIn = readonly [
  fewest: number,
  most: number,
  result: (machine: Machine, inputs: readonly SourceValue[], outputs: number) => SourceValue | SourceValue[],
];

/** A key may list several names. */
export type MatlabBuiltIns = Readonly<Record<string, MatlabBuiltIn>>;
