// The built-in functions that tell the shape of an array, or move its entries about.

import {
  denseStrides,
  entryCountOf,
  flippedView,
  permutedView,
  rotatedView,
  tabulatedArray,
} from "../machine/arrays.js";
import { matrixOfDiagonals } from "../machine/matrices.js";
import { numberOperation, wholeNumberIn } from "../machine/numbers.js";
import { truthValue } from "../machine/open.js";
import type { Machine } from "../machine/state.js";
import { type ArrayValue, DOUBLE, NotUnderstood, type SourceValue } from "../machine/values.js";
import { foldedShape } from "./indexing.js";
import { matlabJoined, withMatlabRank } from "./joining.js";
import { shapeOfArguments } from "./making.js";
import {
  arrayLike,
  asMatlabArray,
  asMatlabMatrix,
  copyByColumns,
  failureFor,
  filledLike,
  floatingClass,
  isCellArray,
  isRowOrColumn,
  knownMatlabValue,
  type MatlabBuiltIn,
  type MatlabBuiltIns,
  type MatlabText,
  matlabCells,
  matlabDouble,
  matlabForm,
  wholeNumbersOf,
  withTwoAxes,
} from "./values.js";

export function matlabShapeOf(machine: Machine, value: SourceValue): readonly number[] {
  const known = knownMatlabValue(machine, value);
  if (known.is !== "text") return asMatlabArray(machine, known).shape;
  const { text, isDoubleQuoted }: MatlabText = known;
  if (isDoubleQuoted || !/^[ -~]+$/.test(text)) throw new NotUnderstood("the size of this text is not certain");
  return [1, text.length];
}

/** The axis that an argument names, counted from 0. By default it is the first whose size is not 1. */
export function matlabAxisOf(machine: Machine, shape: readonly number[], dimension?: SourceValue): number {
  if (!dimension)
    return Math.max(
      0,
      shape.findIndex((size) => size !== 1),
    );
  const axis = wholeNumberIn(machine, dimension) - 1;
  if (axis < 0) throw new NotUnderstood("a dimension must be 1 or more");
  return axis;
}

function size(
  machine: Machine,
  [value, dimension]: readonly SourceValue[],
  outputs: number,
): SourceValue | SourceValue[] {
  const shape = matlabShapeOf(machine, value);
  if (dimension) return matlabDouble(shape[matlabAxisOf(machine, shape, dimension)] ?? 1);
  if (outputs > 1) return foldedShape(shape, outputs).map(matlabDouble);
  return arrayLike(machine, matlabForm(DOUBLE), [1, shape.length], shape.map(matlabDouble));
}

function ofShape(answer: (shape: readonly number[]) => number | boolean): MatlabBuiltIn {
  function result(machine: Machine, [value]: readonly SourceValue[]): SourceValue {
    const found = answer(matlabShapeOf(machine, value));
    return typeof found === "number" ? matlabDouble(found) : truthValue(found);
  }
  return [1, 1, result];
}

function isEmpty(machine: Machine, [value]: readonly SourceValue[]): SourceValue {
  const text: MatlabText | undefined = value.is === "text" ? value : undefined;
  if (text && (text.text !== "" || !text.isDoubleQuoted)) return truthValue(text.text === "");
  return truthValue(entryCountOf(matlabShapeOf(machine, value)) === 0);
}

function flipped(machine: Machine, value: SourceValue, dimension?: SourceValue): ArrayValue {
  const array = asMatlabArray(machine, value);
  return copyByColumns(machine, flippedView(array, [matlabAxisOf(machine, array.shape, dimension)]));
}

function turned(machine: Machine, [value, turns]: readonly SourceValue[]): ArrayValue {
  return copyByColumns(machine, rotatedView(asMatlabArray(machine, value), turns ? wholeNumberIn(machine, turns) : 1));
}

function reshaped(machine: Machine, [value, ...sizes]: readonly SourceValue[]): ArrayValue {
  const array = asMatlabArray(machine, value);
  const { cells } = array.store;
  const isFree = (each: SourceValue): boolean => each.is === "array" && each.store.cells.length === 0;
  const given =
    sizes.length === 1
      ? wholeNumbersOf(machine, sizes[0])
      : sizes.map((each) => (isFree(each) ? 1 : wholeNumberIn(machine, each)));
  const missing = cells.length / entryCountOf(given);
  if (given.length < 2 || sizes.filter(isFree).length > 1 || (sizes.some(isFree) && !Number.isInteger(missing)))
    throw new NotUnderstood("these sizes do not fit the array");
  return arrayLike(machine, array, sizes.some(isFree) ? given.with(sizes.findIndex(isFree), missing) : given, cells);
}

/** An array whose entry at each index is that of `source` at another. */
function gathered(
  machine: Machine,
  source: ArrayValue,
  shape: readonly number[],
  from: (i: number, axis: number) => number,
): ArrayValue {
  const strides = denseStrides(source.shape, "columns");
  const form = { flavour: source.flavour, type: source.type, order: "columns", shape } as const;
  const whole = tabulatedArray(
    machine,
    form,
    (index) => source.store.cells[index.reduce((total, i, axis) => total + from(i, axis) * strides[axis], 0)],
  );
  return arrayLike(machine, whole, shape, whole.store.cells);
}

function tiled(machine: Machine, [value, ...times]: readonly SourceValue[]): ArrayValue {
  const counts = shapeOfArguments(machine, times);
  const array = withMatlabRank(asMatlabArray(machine, value), counts.length);
  const shape = array.shape.map((size, axis) => size * (counts[axis] ?? 1));
  return gathered(machine, array, shape, (i, axis) => i % array.shape[axis]);
}

function shifted(machine: Machine, [value, by, dimension]: readonly SourceValue[]): ArrayValue {
  const array = asMatlabArray(machine, value);
  const { shape } = array;
  const amounts = wholeNumbersOf(machine, by);
  if (amounts.length !== 1 && (dimension || amounts.length !== shape.length))
    throw new NotUnderstood("these shifts do not fit the array");
  const along = matlabAxisOf(machine, shape, dimension);
  const shifts = amounts.length > 1 ? amounts : shape.map((_, axis) => (axis === along ? amounts[0] : 0));
  return gathered(machine, array, shape, (i, axis) => (((i - shifts[axis]) % shape[axis]) + shape[axis]) % shape[axis]);
}

function permuted(machine: Machine, [value, order]: readonly SourceValue[]): ArrayValue {
  const axes = wholeNumbersOf(machine, order).map((axis) => axis - 1);
  const array = withMatlabRank(asMatlabArray(machine, value), axes.length);
  if (array.shape.some((_, axis) => !axes.includes(axis))) throw new NotUnderstood("this is no order of the axes");
  const { shape, store } = copyByColumns(machine, permutedView(array, axes));
  return arrayLike(machine, array, shape, store.cells);
}

function squeezed(machine: Machine, [value]: readonly SourceValue[]): ArrayValue {
  const array = asMatlabArray(machine, value);
  const shape = array.shape.length === 2 ? array.shape : array.shape.filter((size) => size !== 1);
  return arrayLike(machine, array, shape, array.store.cells);
}

function triangle(keeps: (diagonal: number, limit: number) => boolean): MatlabBuiltIn {
  function result(machine: Machine, [value, offset]: readonly SourceValue[]): ArrayValue {
    const { shape, store, type } = withTwoAxes(asMatlabMatrix(machine, value));
    const limit = offset ? wholeNumberIn(machine, offset) : 0;
    const form = { ...matlabForm(type), shape };
    return matrixOfDiagonals(machine, form, (d, i) =>
      keeps(d, limit) ? store.cells[i + (i + d) * shape[0]] : undefined,
    );
  }
  return [1, 2, result];
}

function kronecker(machine: Machine, inputs: readonly SourceValue[]): ArrayValue {
  const [a, b] = inputs.map((input) => withTwoAxes(asMatlabMatrix(machine, input)));
  const type = floatingClass([a, b]);
  const [height, width] = b.shape;
  const form = { ...matlabForm(type), shape: [a.shape[0] * height, a.shape[1] * width] };
  return tabulatedArray(machine, form, ([i, j]) => {
    const factor = a.store.cells[Math.floor(i / height) + Math.floor(j / width) * a.shape[0]];
    return numberOperation(machine, "*", factor, b.store.cells[(i % height) + (j % width) * height], type);
  });
}

function blockDiagonal(machine: Machine, inputs: readonly SourceValue[]): SourceValue {
  const blocks = inputs.map((input) => withTwoAxes(asMatlabMatrix(machine, input)));
  if (blocks.some(({ type, store }) => type !== DOUBLE || store.cells.length === 0))
    throw new NotUnderstood("blkdiag is read for blocks of doubles that are not empty");
  const rows = blocks.map((block, k) => {
    const zeros = (other: ArrayValue): ArrayValue =>
      filledLike(machine, block, [block.shape[0], other.shape[1]], matlabDouble(0));
    return matlabJoined(
      machine,
      blocks.map((other, l) => (l === k ? block : zeros(other))),
      1,
    );
  });
  return matlabJoined(machine, rows, 0);
}

function cellsOfEntries(machine: Machine, [value]: readonly SourceValue[]): ArrayValue {
  const { shape, store } = asMatlabMatrix(machine, value);
  const unknown = store.cells.find((cell) => cell.is === "unknown");
  if (unknown) throw failureFor(unknown);
  return matlabCells(machine, shape, store.cells);
}

function joinedCells(machine: Machine, [value]: readonly SourceValue[]): SourceValue {
  if (!isCellArray(value)) throw new NotUnderstood("cell2mat needs a cell array");
  const { shape, store } = withTwoAxes(value);
  const classes = new Set(store.cells.map((cell) => asMatlabMatrix(machine, cell).type));
  if (classes.size !== 1) throw new NotUnderstood("cell2mat needs numbers of one class");
  const rowAt = (i: number): SourceValue[] => Array.from({ length: shape[1] }, (_, j) => store.cells[i + j * shape[0]]);
  return matlabJoined(
    machine,
    Array.from({ length: shape[0] }, (_, i) => matlabJoined(machine, rowAt(i), 1)),
    0,
  );
}

export const MATLAB_SHAPERS: MatlabBuiltIns = {
  num2cell: [1, 1, cellsOfEntries],
  cell2mat: [1, 1, joinedCells],
  size: [1, 2, size],
  numel: ofShape(entryCountOf),
  length: ofShape((shape) => (shape.includes(0) ? 0 : Math.max(...shape))),
  ndims: ofShape((shape) => shape.length),
  rows: ofShape((shape) => shape[0]),
  columns: ofShape((shape) => shape[1]),
  isscalar: ofShape((shape) => entryCountOf(shape) === 1),
  isvector: ofShape((shape) => isRowOrColumn({ shape })),
  isrow: ofShape((shape) => shape.length === 2 && shape[0] === 1),
  iscolumn: ofShape((shape) => shape.length === 2 && shape[1] === 1),
  isempty: [1, 1, isEmpty],
  flipud: [1, 1, (machine, [value]) => flipped(machine, value, matlabDouble(1))],
  fliplr: [1, 1, (machine, [value]) => flipped(machine, value, matlabDouble(2))],
  "flip flipdim": [1, 2, (machine, [value, dimension]) => flipped(machine, value, dimension)],
  rot90: [1, 2, turned],
  reshape: [2, Infinity, reshaped],
  repmat: [2, Infinity, tiled],
  circshift: [2, 3, shifted],
  permute: [2, 2, permuted],
  squeeze: [1, 1, squeezed],
  tril: triangle((diagonal, limit) => diagonal <= limit),
  triu: triangle((diagonal, limit) => diagonal >= limit),
  kron: [2, 2, kronecker],
  blkdiag: [1, Infinity, blockDiagonal],
  horzcat: [0, Infinity, (machine, inputs) => matlabJoined(machine, inputs, 1)],
  vertcat: [0, Infinity, (machine, inputs) => matlabJoined(machine, inputs, 0)],
  cat: [
    2,
    Infinity,
    (machine, [dimension, ...parts]) => matlabJoined(machine, parts, matlabAxisOf(machine, [], dimension)),
  ],
};
