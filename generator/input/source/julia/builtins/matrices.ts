// The functions of LinearAlgebra and SparseArrays that build matrices. Diagonal and its like share the memory of their
// arguments, and all others make copies.

import { withLineOf } from "../../machine/arrays.js";
import { itemsOfList } from "../../machine/memory.js";
import { wholeNumberIn } from "../../machine/numbers.js";
import { exactNumber } from "../../machine/open.js";
import type { Machine } from "../../machine/state.js";
import { BOOLEAN, NotUnderstood, type SourceValue } from "../../machine/values.js";
import { juliaIdentity } from "../algebra.js";
import { juliaArrayOfType, listedInJulia } from "../elements.js";
import { juliaRangeOf } from "../ranges.js";
import { juliaInteger, juliaOperation, promotedInJulia } from "../scalars.js";
import {
  type JuliaArray,
  type JuliaArrayKind,
  type JuliaCell,
  juliaArrayIn,
  juliaEntriesOf,
  juliaEntryAt,
  juliaKindFrom,
  juliaNumberTypeOf,
  newJuliaArray,
  newJuliaView,
  tabulatedInJulia,
} from "../storage.js";
import { JULIA_INT, juliaTypeOfNumber } from "../types.js";
import {
  isJuliaConstant,
  isJuliaScaling,
  type JuliaBuiltin,
  type JuliaBuiltins,
  type JuliaCall,
  juliaBuiltin,
} from "../values.js";

const FRESH = { effect: "fresh" } as const;

export function juliaArrayOfRank(machine: Machine, value: SourceValue, rank: 1 | 2): JuliaArray {
  const array = juliaArrayIn(machine, value);
  if (array.shape.length !== rank) throw new NotUnderstood(`a ${rank === 1 ? "vector" : "matrix"} is needed here`);
  return array;
}

/** A square view whose cells are given by row and column, from 0. */
function squareView(
  machine: Machine,
  kind: JuliaArrayKind,
  model: JuliaArray,
  cellAt: (i: number, j: number) => JuliaCell | undefined,
): SourceValue {
  const [n, width = n] = model.shape;
  if (width !== n) throw new NotUnderstood("a square matrix is needed here");
  return newJuliaView(machine, { kind, shape: [n, n], element: model.element }, (k) =>
    cellAt(k % n, Math.floor(k / n)),
  );
}

/** The positions of a diagonal of a matrix, counted by columns from 0. */
function diagonalPositions(machine: Machine, { shape: [height, width] }: JuliaArray, offset: number): number[] {
  const count = Math.max(0, Math.min(height + Math.min(offset, 0), width - Math.max(offset, 0)));
  const start = offset < 0 ? -offset : offset * height;
  return tabulatedInJulia(machine, [count], (k) => start + k * (height + 1));
}

function diagonalCopy(machine: Machine, value: SourceValue, offset: number): SourceValue {
  const matrix = juliaArrayOfRank(machine, value, 2);
  const entries = diagonalPositions(machine, matrix, offset).map((position) => juliaEntryAt(machine, matrix, position));
  return newJuliaArray(
    machine,
    { kind: matrix.kind === "dense" ? "dense" : "other", shape: [entries.length], element: matrix.element },
    entries,
  );
}

export function juliaDiagonalOf(machine: Machine, value: SourceValue): SourceValue {
  const given = juliaArrayIn(machine, value);
  if (given.kind === "diagonal") return value;
  if (given.shape.length !== 1 && given.kind !== "dense")
    throw new NotUnderstood("it is not known whether Diagonal copies from this matrix");
  const vector = given.shape.length === 1 ? given : juliaArrayIn(machine, diagonalCopy(machine, value, 0));
  return squareView(machine, "diagonal", vector, (i, j) => (i === j ? vector.cellAt(i) : undefined));
}

/** A view of vectors, each on its diagonal. */
function bandedView(machine: Machine, values: readonly SourceValue[], offsets: readonly number[]): SourceValue {
  const vectors = values.map((value) => juliaArrayOfRank(machine, value, 1));
  const main = vectors[offsets.indexOf(0)];
  const fits = vectors.every(
    (vector, k) =>
      juliaNumberTypeOf(vector) === juliaNumberTypeOf(main) && vector.shape[0] === main.shape[0] - Math.abs(offsets[k]),
  );
  if (!fits) throw new NotUnderstood("these diagonals differ in type, or do not fit each other");
  const stores = vectors.map((vector) => vector.shape[0] > 0 && vector.cellAt(0)?.store);
  const kind = new Set(stores).size === stores.length ? "other" : "symmetric";
  return squareView(machine, kind, main, (i, j) => vectors[offsets.indexOf(j - i)]?.cellAt(Math.min(i, j)));
}

/** Tridiagonal copies its upper diagonal if that shares memory with the lower one. */
function tridiagonal({ machine, values: [lower, main, upper] }: JuliaCall): SourceValue {
  const [below, above] = [lower, upper].map((value) => juliaArrayOfRank(machine, value, 1));
  const isShared = below.shape[0] > 0 && above.shape[0] > 0 && below.cellAt(0)?.store === above.cellAt(0)?.store;
  if (isShared && lower !== upper) throw new NotUnderstood("these diagonals may share memory");
  return bandedView(
    machine,
    [lower, main, isShared ? newJuliaArray(machine, above, juliaEntriesOf(machine, above)) : upper],
    [-1, 0, 1],
  );
}

function isUpper(side: SourceValue | undefined): boolean {
  if (side && !isJuliaConstant(side, ":U") && !isJuliaConstant(side, ":L"))
    throw new NotUnderstood(":U or :L is needed here");
  return !isJuliaConstant(side, ":L");
}

function triangle(keeps: (offset: number) => boolean): JuliaBuiltin {
  return juliaBuiltin(1, 1, ({ machine, values }) => {
    const matrix = juliaArrayOfRank(machine, values[0], 2);
    const kind = matrix.kind === "symmetric" ? "symmetric" : "other";
    return squareView(machine, kind, matrix, (i, j) =>
      keeps(j - i) ? matrix.cellAt(i + j * matrix.shape[0]) : undefined,
    );
  });
}

interface Triplet {
  readonly row: number;
  readonly column: number;
  readonly value: SourceValue;
}

/** Values at the same place are added. */
function matrixOfTriplets(
  machine: Machine,
  kind: JuliaArrayKind,
  shape: readonly number[],
  arrays: readonly JuliaArray[],
  triplets: readonly Triplet[],
): SourceValue {
  const type = arrays.map(juliaNumberTypeOf).reduce(promotedInJulia);
  if (type === BOOLEAN) throw new NotUnderstood("a matrix of truth values is not built");
  const zero = exactNumber(0, type);
  const entries = tabulatedInJulia<SourceValue>(machine, shape, () => zero);
  for (const { row, column, value } of triplets) {
    if (row < 0 || column < 0 || row >= shape[0] || column >= shape[1])
      throw new NotUnderstood("a subscript lies outside the array");
    const position = row + column * shape[0];
    entries[position] = juliaOperation(machine, "+", entries[position], value);
  }
  return newJuliaArray(machine, { kind, shape, element: juliaTypeOfNumber(type) }, entries);
}

/** diagm and spdiagm, with or without sizes, of one vector or of pairs k => v. */
function fromDiagonals(kind: JuliaArrayKind): JuliaBuiltin {
  function run({ machine, values }: JuliaCall): SourceValue {
    const sizes = values[0].is === "number" ? values.slice(0, 2).map((size) => wholeNumberIn(machine, size)) : [];
    const given = values.slice(sizes.length);
    if (given.length === 0) throw new NotUnderstood("no diagonal is given");
    const diagonals = given.map((item) => {
      const [offset, vector] =
        item.is === "list" && item.flavour === "pair" ? itemsOfList(machine, item) : [juliaInteger(0), item];
      return { offset: wholeNumberIn(machine, offset), vector: juliaArrayOfRank(machine, vector, 1) };
    });
    const n = Math.max(...diagonals.map(({ offset, vector }) => vector.shape[0] + Math.abs(offset)));
    const triplets = diagonals.flatMap(({ offset, vector }) =>
      juliaEntriesOf(machine, vector).map((value, k) => ({
        row: k + Math.max(-offset, 0),
        column: k + Math.max(offset, 0),
        value,
      })),
    );
    const vectors = diagonals.map(({ vector }) => vector);
    return matrixOfTriplets(
      machine,
      juliaKindFrom(vectors) === "dense" ? kind : "other",
      sizes.length > 0 ? sizes : [n, n],
      vectors,
      triplets,
    );
  }
  return juliaBuiltin(1, Infinity, run, FRESH);
}

function sparse({ machine, values }: JuliaCall): SourceValue {
  const [first] = values;
  const wholeNumbers = (items: readonly SourceValue[]): number[] => items.map((item) => wholeNumberIn(machine, item));
  if (isJuliaScaling(first)) return juliaIdentity(machine, first.factor, wholeNumbers(values.slice(1)), "other");
  if (values.length === 1) {
    const array = juliaArrayIn(machine, first);
    return newJuliaArray(machine, { ...array, kind: "other" }, juliaEntriesOf(machine, array));
  }
  if (values.length % 2 === 0) throw new NotUnderstood("this form of sparse is not read");
  const [rows, columns] = values.slice(0, 2).map((value) => wholeNumbers(listedInJulia(machine, value)));
  const vector = juliaArrayOfRank(machine, values[2], 1);
  if (rows.length !== vector.shape[0] || columns.length !== rows.length)
    throw new NotUnderstood("these lists differ in length");
  const shape =
    values.length === 5
      ? wholeNumbers(values.slice(3))
      : [rows, columns].map((list) => list.reduce((a, b) => Math.max(a, b), 0));
  const triplets = juliaEntriesOf(machine, vector).map((value, k) => ({
    row: rows[k] - 1,
    column: columns[k] - 1,
    value,
  }));
  return matrixOfTriplets(machine, "other", shape, [vector], triplets);
}

function kronecker(machine: Machine, left: SourceValue, right: SourceValue): SourceValue {
  const [a, b] = [left, right].map((value) => juliaArrayIn(machine, value));
  const rank = Math.max(a.shape.length, b.shape.length);
  const [height, width = 1] = b.shape;
  const shape = [a.shape[0] * height, (a.shape[1] ?? 1) * width].slice(0, rank);
  const entries = tabulatedInJulia(machine, shape, (k) => {
    const i = k % shape[0];
    const j = Math.floor(k / shape[0]);
    const x = juliaEntryAt(machine, a, Math.floor(i / height) + Math.floor(j / width) * a.shape[0]);
    const y = juliaEntryAt(machine, b, (i % height) + (j % width) * height);
    return withLineOf(x.is === "number" && x.line !== undefined ? x : y, juliaOperation(machine, "*", x, y));
  });
  if (rank > 2) throw new NotUnderstood("kron needs matrices");
  const element = juliaTypeOfNumber(promotedInJulia(juliaNumberTypeOf(a), juliaNumberTypeOf(b)));
  return juliaArrayOfType(
    machine,
    { kind: a.kind === "dense" && b.kind === "dense" ? "dense" : "other", shape, element },
    entries,
  );
}

function cutTriangle(keeps: (offset: number, limit: number) => boolean): JuliaBuiltin {
  function run({ machine, values: [value, given = juliaInteger(0)] }: JuliaCall): SourceValue {
    const matrix = juliaArrayOfRank(machine, value, 2);
    const [height] = matrix.shape;
    const limit = wholeNumberIn(machine, given);
    const zero = exactNumber(0, juliaNumberTypeOf(matrix));
    const entries = juliaEntriesOf(machine, matrix).map((entry, k) =>
      keeps(Math.floor(k / height) - (k % height), limit) ? entry : zero,
    );
    return newJuliaArray(machine, { ...matrix, kind: matrix.kind === "dense" ? "dense" : "other" }, entries);
  }
  return juliaBuiltin(1, 2, run, FRESH);
}

export const JULIA_MATRIX_BUILTINS: JuliaBuiltins = {
  diagm: fromDiagonals("dense"),
  spdiagm: fromDiagonals("other"),
  sparse: juliaBuiltin(1, 5, sparse),
  diag: juliaBuiltin(1, 2, ({ machine, values: [matrix, k = juliaInteger(0)] }) =>
    diagonalCopy(machine, matrix, wholeNumberIn(machine, k)),
  ),
  diagind: juliaBuiltin(1, 2, ({ machine, values: [value, k = juliaInteger(0)] }) => {
    const matrix = juliaArrayOfRank(machine, value, 2);
    const positions = diagonalPositions(machine, matrix, wholeNumberIn(machine, k));
    return juliaRangeOf(
      juliaInteger((positions[0] ?? 0) + 1).value,
      juliaInteger(matrix.shape[0] + 1).value,
      positions.length,
      JULIA_INT,
    );
  }),
  kron: juliaBuiltin(2, Infinity, ({ machine, values }) => values.reduce((a, b) => kronecker(machine, a, b)), FRESH),
  triu: cutTriangle((offset, limit) => offset >= limit),
  tril: cutTriangle((offset, limit) => offset <= limit),
  UpperTriangular: triangle((offset) => offset >= 0),
  LowerTriangular: triangle((offset) => offset <= 0),
  Tridiagonal: juliaBuiltin(3, 3, tridiagonal),
  SymTridiagonal: juliaBuiltin(2, 2, ({ machine, values: [main, side] }) =>
    bandedView(machine, [side, main, side], [-1, 0, 1]),
  ),
  Bidiagonal: juliaBuiltin(3, 3, ({ machine, values }) =>
    bandedView(machine, values.slice(0, 2), [0, isUpper(values[2]) ? 1 : -1]),
  ),
  Symmetric: juliaBuiltin(1, 2, ({ machine, values: [value, side] }) => {
    const matrix = juliaArrayOfRank(machine, value, 2);
    const upper = isUpper(side);
    const [n] = matrix.shape;
    return squareView(machine, "symmetric", matrix, (i, j) => matrix.cellAt(i <= j === upper ? i + j * n : j + i * n));
  }),
};
