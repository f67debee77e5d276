// The closure's norm H on a grid: the tensor product of its matrices along the axes. A periodic axis has dx·I. The
// numerical tests of stability integrate an energy's density with it.

import { toDouble } from "../../exact/double.js";
import { ONE } from "../../exact/rational.js";
import { type Kernel, plainRow } from "../../kernel/ir.js";
import { normKindOf } from "../../operator/pair.js";
import { interiorWeightOf } from "../../operator/slope.js";
import { fieldsIn, type TestGrid, tensorProduct } from "./grid.js";
import { addLineProduct, lineMatrixOf } from "./lines.js";
import type { Trial } from "./trial.js";
import { type MatrixProduct, timesEntries } from "./vectors.js";

export const hasDiagonalNorm = ({ closure, equation }: Trial): boolean =>
  normKindOf(closure.norm) === "diagonal" || equation.periodic.every(Boolean);

export function normDiagonal({ closure }: Trial, grid: TestGrid): Float64Array {
  const { norm } = closure;
  const inside = toDouble(interiorWeightOf(closure));
  return tensorProduct(grid, (axis, j) => {
    if (grid.periodic[axis]) return grid.operatorSpacing[axis];
    const fromEnd = Math.min(j, grid.shape[axis] - 1 - j);
    return grid.operatorSpacing[axis] * (fromEnd >= norm.length ? inside : toDouble(norm[fromEnd][fromEnd]));
  });
}

/** Multiplies each array of a state by H. */
export function normProduct(trial: Trial, grid: TestGrid): MatrixProduct {
  if (hasDiagonalNorm(trial)) {
    const weights = normDiagonal(trial, grid);
    return (x) => timesEntries(x, weights);
  }
  const matrices = grid.periodic.map((wraps, axis) => {
    const rows = wraps ? [] : trial.closure.norm.map(plainRow);
    const interior = plainRow([wraps ? ONE : interiorWeightOf(trial.closure)]);
    const kernel: Kernel = { name: "norm", summary: "", power: -1, minPoints: 0, left: rows, interior, right: rows };
    return lineMatrixOf({ kernel, axis }, grid, grid.operatorSpacing);
  });
  return (x) =>
    matrices.reduce((before, matrix) => {
      const after = new Float64Array(x.length);
      const given = fieldsIn(before, grid.points);
      for (const [k, values] of fieldsIn(after, grid.points).entries()) addLineProduct(values, matrix, given[k]);
      return after;
    }, x);
}
