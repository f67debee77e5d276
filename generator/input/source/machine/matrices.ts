// Products and linear systems of matrices in source code. Operators are banded, so both pass over the zeros.

import { tabulate } from "../../../exact/matrix.js";
import { type ArrayForm, arrayEntry, checkArraySize, shapeText, tabulatedArray, withLineOf } from "./arrays.js";
import { asNumber, isNothing, numberOperation } from "./numbers.js";
import { exactNumber } from "./open.js";
import { type Machine, spendWork } from "./state.js";
import { type ArrayValue, NotUnderstood, type NumberOrUnknown, type NumberType, type SourceValue } from "./values.js";

/** The form of a result. Its arithmetic is done in `type`. */
export type MatrixForm = Omit<ArrayForm, "shape"> & { readonly type: NumberType };

/** The entries of a row that are not zero, by their columns. */
type SparseRow = Map<number, SourceValue>;

function sparseRowsOf(machine: Machine, matrix: ArrayValue): SparseRow[] {
  if (matrix.shape.length !== 2) throw new NotUnderstood("a matrix is needed here");
  const [height, width] = matrix.shape;
  spendWork(machine, height * width);
  return tabulate(height, (i) => {
    const row: SparseRow = new Map();
    for (let j = 0; j < width; j++) {
      const entry = arrayEntry(machine, matrix, [i, j]);
      if (!isNothing(entry)) row.set(j, entry);
    }
    return row;
  });
}

function matrixOfRows(machine: Machine, form: MatrixForm, rows: readonly SparseRow[], width: number): ArrayValue {
  const zero = exactNumber(0, form.type);
  return tabulatedArray(machine, { ...form, shape: [rows.length, width] }, ([i, j]) => rows[i].get(j) ?? zero);
}

/** row ± factor·other, in place. A term keeps the line of its entry of `other` if the factor only scales that row. */
function addMultiple(
  machine: Machine,
  row: SparseRow,
  sign: "+" | "-",
  { factor, other, scales }: { factor: SourceValue; other: SparseRow; scales: boolean },
  type: NumberType,
): void {
  const zero = exactNumber(0, type);
  for (const [j, entry] of other) {
    spendWork(machine, 1);
    const term = withLineOf(scales ? entry : factor, numberOperation(machine, "*", factor, entry, type));
    row.set(j, numberOperation(machine, sign, row.get(j) ?? zero, term, type));
  }
}

const mismatch = (a: ArrayValue, b: ArrayValue): NotUnderstood =>
  new NotUnderstood(`the sizes ${shapeText(a.shape)} and ${shapeText(b.shape)} do not agree`);

export function multipliedArrays(machine: Machine, form: MatrixForm, a: ArrayValue, b: ArrayValue): ArrayValue {
  const left = sparseRowsOf(machine, a);
  const right = sparseRowsOf(machine, b);
  if (a.shape[1] !== b.shape[0]) throw mismatch(a, b);
  checkArraySize(machine, [a.shape[0], b.shape[1]]);
  const scales = left.every((row) => row.size <= 1);
  const rows = left.map((factors) => {
    const row: SparseRow = new Map();
    for (const [k, factor] of factors) addMultiple(machine, row, "+", { factor, other: right[k], scales }, form.type);
    return row;
  });
  return matrixOfRows(machine, form, rows, b.shape[1]);
}

function sizeOfEntry(entry: NumberOrUnknown | undefined): number {
  if (entry?.is === "unknown") throw new NotUnderstood(entry.reason, entry);
  return entry === undefined || entry.value.n === 0n ? 0 : Math.abs(entry.held);
}

/** The X of A·X = B, by Gauss–Jordan elimination with partial pivoting. A must be square and regular. */
export function solvedSystem(machine: Machine, form: MatrixForm, a: ArrayValue, b: ArrayValue): ArrayValue {
  const { type } = form;
  const left = sparseRowsOf(machine, a);
  const right = sparseRowsOf(machine, b);
  const size = left.length;
  if (a.shape[1] !== size) throw new NotUnderstood("only a square system is solved");
  if (right.length !== size) throw mismatch(a, b);
  for (let k = 0; k < size; k++) {
    spendWork(machine, size);
    const column = left.map((row) => row.get(k)).map((entry) => entry && asNumber(machine, entry));
    const sizes = column.map((entry, i) => (i < k ? 0 : sizeOfEntry(entry)));
    const best = sizes.indexOf(Math.max(...sizes));
    const pivot = column[best];
    if (!pivot || sizes[best] === 0) throw new NotUnderstood("this matrix is singular");
    for (const rows of [left, right]) {
      const pivotRow = rows[best];
      for (const [j, entry] of pivotRow) pivotRow.set(j, numberOperation(machine, "/", entry, pivot, type));
      rows[best] = rows[k];
      rows[k] = pivotRow;
    }
    left[k].delete(k);
    for (let i = 0; i < size; i++) {
      const factor = left[i].get(k);
      if (!factor) continue;
      left[i].delete(k);
      for (const rows of [left, right])
        addMultiple(machine, rows[i], "-", { factor, other: rows[k], scales: true }, type);
    }
  }
  return matrixOfRows(machine, form, right, b.shape[1]);
}

/** A matrix from a function of the row and of the diagonal j − i. Where that gives nothing, the entry is 0. */
export function matrixOfDiagonals(
  machine: Machine,
  form: MatrixForm & Pick<ArrayForm, "shape">,
  entry: (diagonal: number, row: number) => SourceValue | undefined,
): ArrayValue {
  const zero = exactNumber(0, form.type);
  return tabulatedArray(machine, form, ([i, j]) => entry(j - i, i) ?? zero);
}

export function invertedArray(machine: Machine, form: MatrixForm, a: ArrayValue): ArrayValue {
  const one = exactNumber(1, form.type);
  const identity = matrixOfDiagonals(machine, { ...form, shape: a.shape }, (k) => (k === 0 ? one : undefined));
  return solvedSystem(machine, form, a, identity);
}
