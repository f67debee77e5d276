// The built-in functions that make matrices: constants, zeros, diagonals, and sparse matrices, which are stored in full.

import { checkArraySize, tabulatedArray } from "../machine/arrays.js";
import { inexactNumber } from "../machine/functions.js";
import { matrixOfDiagonals } from "../machine/matrices.js";
import { numberOperation, rationalOfDouble, wholeNumberIn } from "../machine/numbers.js";
import { exactNumber } from "../machine/open.js";
import type { Machine } from "../machine/state.js";
import {
  type ArrayValue,
  BOOLEAN,
  DOUBLE,
  NotUnderstood,
  type NumberType,
  type SourceValue,
} from "../machine/values.js";
import { rowOfSteps } from "./joining.js";
import { frozenValue } from "./sharing.js";
import {
  arrayLike,
  asDoubleMatrix,
  asMatlabMatrix,
  filledLike,
  isRowOrColumn,
  knownMatlabValue,
  MATLAB_CLASSES,
  type MatlabBuiltIns,
  matlabDouble,
  matlabEmpty,
  matlabForm,
  matlabSizeIn,
  matlabTextIn,
  wholeNumbersOf,
  withTwoAxes,
} from "./values.js";

/** The shape in zeros(n), zeros(m, n, …) or zeros([m n …]). */
export function shapeOfArguments(machine: Machine, inputs: readonly SourceValue[]): number[] {
  const [first] = inputs;
  if (inputs.length === 0) return [1, 1];
  if (inputs.length > 1 || first.is !== "array") {
    const sizes = inputs.map((input) => matlabSizeIn(machine, input));
    return sizes.length === 1 ? [sizes[0], sizes[0]] : sizes;
  }
  if (first.shape.length > 2 || first.shape[0] !== 1 || first.shape[1] === 0)
    throw new NotUnderstood("a shape must be a row");
  return wholeNumbersOf(machine, first).map((size) => Math.max(0, size));
}

/** The shape, and the class that a last argument may name. */
function formOfArguments(
  machine: Machine,
  inputs: readonly SourceValue[],
  usual: NumberType,
): { shape: number[]; type: NumberType } {
  const last = inputs.at(-1);
  const option = inputs.at(-2);
  if (last && option?.is === "text" && option.text === "like" && usual === DOUBLE)
    return { shape: shapeOfArguments(machine, inputs.slice(0, -2)), type: asMatlabMatrix(machine, last).type };
  const type = last?.is === "text" && usual === DOUBLE ? MATLAB_CLASSES.get(last.text) : undefined;
  return { shape: shapeOfArguments(machine, type ? inputs.slice(0, -1) : inputs), type: type ?? usual };
}

function constant(machine: Machine, inputs: readonly SourceValue[], value: number, usual: NumberType): ArrayValue {
  const { shape, type } = formOfArguments(machine, inputs, usual);
  return filledLike(machine, matlabForm(type), shape, exactNumber(value, type));
}

function identity(machine: Machine, inputs: readonly SourceValue[]): ArrayValue {
  const { shape, type } = formOfArguments(machine, inputs, DOUBLE);
  if (shape.length > 2) throw new NotUnderstood("an identity has two axes");
  const one = exactNumber(1, type);
  return matrixOfDiagonals(machine, { ...matlabForm(type), shape }, (k) => (k === 0 ? one : undefined));
}

function diagonal(machine: Machine, [value, offset]: readonly SourceValue[]): ArrayValue {
  const matrix = withTwoAxes(asMatlabMatrix(machine, value));
  const { shape, store, type } = matrix;
  const k = offset ? wholeNumberIn(machine, offset) : 0;
  const firstRow = Math.max(0, -k);
  if (isRowOrColumn(matrix)) {
    const size = store.cells.length + Math.abs(k);
    const form = { ...matlabForm(type), shape: [size, size] };
    return matrixOfDiagonals(machine, form, (d, i) => (d === k ? store.cells[i - firstRow] : undefined));
  }
  const count = Math.min(shape[0] - firstRow, shape[1] - Math.max(0, k));
  if (count <= 0) throw new NotUnderstood("this diagonal lies outside the matrix");
  const form = { ...matlabForm(type), shape: [count, 1] };
  return tabulatedArray(machine, form, ([i]) => store.cells[firstRow + i + (firstRow + i + k) * shape[0]]);
}

/** Entries that are given twice are added. */
function fromTriplets(machine: Machine, [is, js, given, ...sizes]: readonly SourceValue[]): ArrayValue {
  const rows = wholeNumbersOf(machine, is);
  const columns = wholeNumbersOf(machine, js);
  const values = asDoubleMatrix(machine, given).store.cells;
  const lengths = new Set([rows.length, columns.length, values.length].filter((length) => length !== 1));
  if (lengths.size > 1 || sizes.length === 1) throw new NotUnderstood("the arguments of sparse do not agree");
  const largest = (indices: readonly number[]): number => indices.reduce((most, i) => Math.max(most, i), 0);
  const shape = sizes.length > 0 ? shapeOfArguments(machine, sizes.slice(0, 2)) : [largest(rows), largest(columns)];
  if (sizes[2]) wholeNumberIn(machine, sizes[2]);
  checkArraySize(machine, shape);
  const cells: SourceValue[] = new Array(shape[0] * shape[1]).fill(matlabDouble(0));
  const [count = 1] = lengths;
  for (let k = 0; k < count; k++) {
    const i = rows[k] ?? rows[0];
    const j = columns[k] ?? columns[0];
    if (i < 1 || j < 1 || i > shape[0] || j > shape[1]) throw new NotUnderstood("a subscript lies outside the array");
    const position = i - 1 + (j - 1) * shape[0];
    cells[position] = numberOperation(machine, "+", cells[position], values[k] ?? values[0], DOUBLE);
  }
  return arrayLike(machine, matlabForm(DOUBLE), shape, cells);
}

/** accumarray([rows columns], values, size), which is a sparse matrix in full. */
function accumulated(machine: Machine, [places, values, size]: readonly SourceValue[]): ArrayValue {
  const { shape, store } = asDoubleMatrix(machine, places);
  const [count, width] = shape;
  const sizes = size ? wholeNumbersOf(machine, size).map(matlabDouble) : [];
  if (width !== 2 || count < 2 || (size && sizes.length !== 2))
    throw new NotUnderstood("accumarray is read for two columns of subscripts");
  const column = (k: number): ArrayValue =>
    arrayLike(machine, matlabForm(DOUBLE), [count, 1], store.cells.slice(k * count, (k + 1) * count));
  return fromTriplets(machine, [column(0), column(1), values, ...sizes]);
}

/** gallery("tridiag", n, below, on, above). */
function tridiagonal(machine: Machine, [name, size, ...bands]: readonly SourceValue[]): ArrayValue {
  const entries = bands.map((band) => knownMatlabValue(machine, band));
  if (
    matlabTextIn(machine, name) !== "tridiag" ||
    entries.some((entry) => entry.is !== "number" || entry.type !== DOUBLE)
  )
    throw new NotUnderstood("gallery is read for a tridiagonal matrix of three doubles");
  const n = matlabSizeIn(machine, size);
  return matrixOfDiagonals(machine, { ...matlabForm(DOUBLE), shape: [n, n] }, (d) => entries[d + 1]);
}

function sparse(machine: Machine, inputs: readonly SourceValue[]): SourceValue {
  if (inputs.length > 2) return fromTriplets(machine, inputs);
  if (inputs.length === 2) return constant(machine, inputs, 0, DOUBLE);
  const matrix = asMatlabMatrix(machine, inputs[0]);
  return matrix.type === BOOLEAN ? matrix : asDoubleMatrix(machine, matrix);
}

/** The columns of `bands` go by the column of the matrix, unless that is wider than it is high. */
export function matlabBanded(machine: Machine, [given, places, ...rest]: readonly SourceValue[]): ArrayValue {
  const bands = asDoubleMatrix(machine, given);
  const offsets = wholeNumbersOf(machine, places);
  const old = rest.length === 1 ? asDoubleMatrix(machine, rest[0]) : undefined;
  const shape = old?.shape ?? shapeOfArguments(machine, rest);
  const [length, count] = bands.shape;
  const columns = new Map(offsets.map((offset, k) => [offset, k]));
  if (count !== offsets.length || columns.size !== count)
    throw new NotUnderstood(`spdiags needs one column for each of ${offsets.length} different diagonals`);
  if (length < Math.min(...shape)) throw new NotUnderstood("the columns given to spdiags are too short");
  return matrixOfDiagonals(machine, { ...matlabForm(DOUBLE), shape }, (d, i) => {
    const column = columns.get(d);
    if (column === undefined) return old?.store.cells[i + (i + d) * shape[0]];
    return bands.store.cells[(shape[0] >= shape[1] ? i + d : i) + column * length];
  });
}

const USUAL_POINTS = 100;

function linspace(machine: Machine, [from, to, points]: readonly SourceValue[]): SourceValue {
  const count = points ? matlabSizeIn(machine, points) : USUAL_POINTS;
  const [first, last] = [from, to].map((end) => knownMatlabValue(machine, end));
  const isPlain = [first, last].every((end) => end.is === "number" && end.type === DOUBLE);
  if (count < 2 || !isPlain) throw new NotUnderstood("linspace is read for two doubles and two points or more");
  const step = numberOperation(
    machine,
    "/",
    numberOperation(machine, "-", last, first, DOUBLE),
    matlabDouble(count - 1),
    DOUBLE,
  );
  const inner = (k: number): SourceValue =>
    numberOperation(machine, "+", first, numberOperation(machine, "*", step, matlabDouble(k), DOUBLE), DOUBLE);
  return rowOfSteps(machine, { count, item: (k) => (k === count - 1 ? last : inner(k)) });
}

const refusal = (reason: string) => (): never => {
  throw new NotUnderstood(reason);
};

export const MATLAB_MAKERS: MatlabBuiltIns = {
  zeros: [0, Infinity, (machine, inputs) => constant(machine, inputs, 0, DOUBLE)],
  ones: [0, Infinity, (machine, inputs) => constant(machine, inputs, 1, DOUBLE)],
  true: [0, Infinity, (machine, inputs) => constant(machine, inputs, 1, BOOLEAN)],
  false: [0, Infinity, (machine, inputs) => constant(machine, inputs, 0, BOOLEAN)],
  cell: [
    1,
    Infinity,
    (machine, inputs) =>
      filledLike(machine, { flavour: "cell" }, shapeOfArguments(machine, inputs), frozenValue(matlabEmpty(machine))),
  ],
  "eye speye": [1, 3, identity],
  diag: [1, 2, diagonal],
  sparse: [1, 6, sparse],
  spalloc: [2, 3, (machine, inputs) => constant(machine, inputs.slice(0, 2), 0, DOUBLE)],
  full: [1, 1, (machine, [value]) => asMatlabMatrix(machine, value)],
  spdiags: [3, 4, matlabBanded],
  accumarray: [2, 3, accumulated],
  gallery: [5, 5, tridiagonal],
  linspace: [2, 3, linspace],
  pi: [0, 0, (machine) => inexactNumber(machine, Math.PI, DOUBLE)],
  eps: [0, 0, () => exactNumber(rationalOfDouble(Number.EPSILON), DOUBLE)],
  "Inf inf NaN nan i j": [0, Infinity, refusal("this is not a finite real number")],
  "rand randn randi": [0, Infinity, refusal("this number is random")],
};
