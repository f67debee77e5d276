// The routines with which the library sbplib lays a stencil on a matrix. Much published MATLAB code calls them, so their
// names are taken to mean what they do there, with a note.

import { matrixOfDiagonals } from "../machine/matrices.js";
import { wholeNumberIn } from "../machine/numbers.js";
import { assume, type Machine } from "../machine/state.js";
import { type ArrayValue, DOUBLE, NotUnderstood, type SourceValue } from "../machine/values.js";
import { matlabBanded } from "./making.js";
import { matlabBinary } from "./operators.js";
import {
  arrayLike,
  asMatlabMatrix,
  filledLike,
  isRowOrColumn,
  type MatlabBuiltIn,
  type MatlabBuiltIns,
  matlabDouble,
  matlabForm,
  matlabSizeIn,
  wholeNumbersOf,
} from "./values.js";

export function assumeSbplib(machine: Machine, name: string): void {
  assume(machine, `${name} is taken for the routine of that name in sbplib`);
}

function stripes(machine: Machine, [stencil, offsets, height, width = height]: readonly SourceValue[]): ArrayValue {
  const ones = filledLike(machine, matlabForm(DOUBLE), [matlabSizeIn(machine, height), 1], matlabDouble(1));
  const row = asMatlabMatrix(machine, stencil);
  if (row.shape[0] !== 1) throw new NotUnderstood("a stencil must be a row");
  return matlabBanded(machine, [matlabBinary(machine, ".*", row, ones), offsets, height, width]);
}

function periodicStripes(machine: Machine, [stencil, places, points]: readonly SourceValue[]): ArrayValue {
  const size = matlabSizeIn(machine, points);
  const { store, shape, type } = asMatlabMatrix(machine, stencil);
  const offsets = wholeNumbersOf(machine, places);
  const entries = new Map(offsets.map((offset, k) => [(offset + size) % size, store.cells[k]]));
  const fits = type === DOUBLE && shape.join() === `1,${offsets.length}` && entries.size === offsets.length;
  if (!fits || offsets.some((offset) => Math.abs(offset) >= size))
    throw new NotUnderstood("this stencil does not fit its diagonals");
  return matrixOfDiagonals(machine, { ...matlabForm(DOUBLE), shape: [size, size] }, (d) =>
    entries.get((d + size) % size),
  );
}

function oneDiagonal(machine: Machine, [value, offset = matlabDouble(0)]: readonly SourceValue[]): ArrayValue {
  const vector = asMatlabMatrix(machine, value);
  const { cells } = vector.store;
  if (!isRowOrColumn(vector) || wholeNumberIn(machine, offset) !== 0)
    throw new NotUnderstood("spdiag is only read for a vector on the main diagonal");
  const size = matlabDouble(cells.length);
  return matlabBanded(machine, [arrayLike(machine, vector, [cells.length, 1], cells), offset, size, size]);
}

function noted(name: string, [fewest, most, result]: MatlabBuiltIn): MatlabBuiltIns {
  const withNote: MatlabBuiltIn[2] = (machine, inputs, outputs) => {
    assumeSbplib(machine, name);
    return result(machine, inputs, outputs);
  };
  return { [name]: [fewest, most, withNote] };
}

export const SBPLIB_ROUTINES: MatlabBuiltIns = {
  ...noted("stripeMatrix", [3, 4, stripes]),
  ...noted("stripeMatrixPeriodic", [3, 3, periodicStripes]),
  ...noted("spdiag", [1, 2, oneDiagonal]),
};
