// The built-in functions that make a matrix from vectors by a formula, or a number from a matrix.

import { tabulatedArray } from "../machine/arrays.js";
import { powerOfNumber } from "../machine/functions.js";
import { numberOperation, wholeNumberIn } from "../machine/numbers.js";
import { type Machine, spendWork } from "../machine/state.js";
import { type ArrayValue, DOUBLE, NotUnderstood, type SourceValue } from "../machine/values.js";
import {
  asDoubleMatrix,
  isRowOrColumn,
  type MatlabBuiltIn,
  type MatlabBuiltIns,
  mappedMatrix,
  matlabDouble,
  matlabForm,
  wholeNumbersOf,
} from "./values.js";

/** Up to this n, every product in the formula for a binomial coefficient is a double exactly. */
const LARGEST_BINOMIAL = 40;

function vectorOf(machine: Machine, value: SourceValue): readonly SourceValue[] {
  const vector = asDoubleMatrix(machine, value);
  if (!isRowOrColumn(vector) || vector.store.cells.length === 0) throw new NotUnderstood("a vector is needed here");
  return vector.store.cells;
}

function tabulated(
  machine: Machine,
  height: number,
  width: number,
  entry: (i: number, j: number) => SourceValue,
): ArrayValue {
  return tabulatedArray(machine, { ...matlabForm(DOUBLE), shape: [height, width] }, ([i, j]) => entry(i, j));
}

function toeplitz(machine: Machine, inputs: readonly SourceValue[]): ArrayValue {
  const [column, row = column] = inputs.map((input) => vectorOf(machine, input));
  return tabulated(machine, column.length, row.length, (i, j) => (j > i ? row[j - i] : column[i - j]));
}

function vandermonde(machine: Machine, [value]: readonly SourceValue[]): ArrayValue {
  const points = vectorOf(machine, value);
  const count = points.length;
  return tabulated(machine, count, count, (i, j) =>
    powerOfNumber(machine, points[i], matlabDouble(count - 1 - j), DOUBLE),
  );
}

/** ndgrid runs its first vector down the rows, and meshgrid along them. */
function grid(firstRunsDown: boolean): MatlabBuiltIn {
  function result(machine: Machine, inputs: readonly SourceValue[], outputs: number): ArrayValue[] {
    if (inputs.length === 1 && outputs < 2) throw new NotUnderstood("a grid is read for two axes");
    const [first, second = first] = inputs.map((input) => vectorOf(machine, input));
    const [down, along] = firstRunsDown ? [first, second] : [second, first];
    const byRow = tabulated(machine, down.length, along.length, (i) => down[i]);
    const byColumn = tabulated(machine, down.length, along.length, (_, j) => along[j]);
    return firstRunsDown ? [byRow, byColumn] : [byColumn, byRow];
  }
  return [1, 2, result];
}

function polynomial(machine: Machine, [given, points]: readonly SourceValue[]): ArrayValue {
  const coefficients = vectorOf(machine, given);
  spendWork(machine, coefficients.length * asDoubleMatrix(machine, points).store.cells.length);
  return mappedMatrix(machine, asDoubleMatrix(machine, points), DOUBLE, (x) =>
    coefficients.reduce((total, next) =>
      numberOperation(machine, "+", numberOperation(machine, "*", total, x, DOUBLE), next, DOUBLE),
    ),
  );
}

function convolution(machine: Machine, inputs: readonly SourceValue[]): ArrayValue {
  const [a, b] = inputs.map((input) => vectorOf(machine, input));
  if (inputs.some((input) => asDoubleMatrix(machine, input).shape[0] !== 1))
    throw new NotUnderstood("conv is read for two rows");
  spendWork(machine, a.length * (a.length + b.length));
  return tabulated(machine, 1, a.length + b.length - 1, (_, k) => {
    const terms = a.flatMap((x, i) => (b[k - i] ? [numberOperation(machine, "*", x, b[k - i], DOUBLE)] : []));
    return terms.reduce((total, term) => numberOperation(machine, "+", total, term, DOUBLE));
  });
}

function binomial(machine: Machine, inputs: readonly SourceValue[]): SourceValue {
  const [n, k] = inputs.map((input) => wholeNumberIn(machine, input));
  for (const input of inputs) asDoubleMatrix(machine, input);
  if (k < 0 || k > n || n > LARGEST_BINOMIAL)
    throw new NotUnderstood(`nchoosek is read for 0 ≤ k ≤ n ≤ ${LARGEST_BINOMIAL}`);
  let result = 1;
  for (let i = 1; i <= k; i++) result = (result * (n - k + i)) / i;
  return matlabDouble(result);
}

function linearIndices(machine: Machine, [size, rows, columns]: readonly SourceValue[]): ArrayValue {
  const [height, width, ...rest] = wholeNumbersOf(machine, size);
  const [{ shape }, other] = [rows, columns].map((each) => asDoubleMatrix(machine, each));
  const is = wholeNumbersOf(machine, rows);
  const js = wholeNumbersOf(machine, columns);
  const isInside = is.every((i) => i >= 1 && i <= height) && js.every((j) => j >= 1 && j <= width);
  if (rest.length > 0 || shape.join() !== other.shape.join() || !isInside)
    throw new NotUnderstood("these subscripts do not fit the size");
  return tabulated(machine, shape[0], shape[1], (i, j) =>
    matlabDouble(is[i + j * shape[0]] + (js[i + j * shape[0]] - 1) * height),
  );
}

function rowOf(machine: Machine, value: SourceValue): readonly SourceValue[] {
  if (asDoubleMatrix(machine, value).shape[0] !== 1) throw new NotUnderstood("a row is needed here");
  return vectorOf(machine, value);
}

function setDifference(machine: Machine, inputs: readonly SourceValue[]): ArrayValue {
  const [all, omitted] = inputs.map((input) => new Set(rowOf(machine, input).map((x) => wholeNumberIn(machine, x))));
  const rest = [...all].filter((x) => !omitted.has(x)).sort((a, b) => a - b);
  if (rest.length === 0) throw new NotUnderstood("the shape of an empty difference is not certain");
  return tabulated(machine, 1, rest.length, (_, j) => matlabDouble(rest[j]));
}

function repeatedEntries(machine: Machine, [value, count]: readonly SourceValue[]): ArrayValue {
  const row = rowOf(machine, value);
  const times = wholeNumberIn(machine, count);
  return tabulated(machine, 1, row.length * times, (_, j) => row[Math.floor(j / times)]);
}

export const MATLAB_TABULATORS: MatlabBuiltIns = {
  setdiff: [2, 2, setDifference],
  repelem: [2, 2, repeatedEntries],
  toeplitz: [1, 2, toeplitz],
  vander: [1, 1, vandermonde],
  meshgrid: grid(false),
  ndgrid: grid(true),
  polyval: [2, 2, polynomial],
  conv: [2, 2, convolution],
  nchoosek: [2, 2, binomial],
  sub2ind: [3, 3, linearIndices],
};
