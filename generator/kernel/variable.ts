// Each row of Mₖ sums to zero, so row i of D₂(b)·u is Σⱼ (Σₖ bₖ·cₖᵢⱼ)·(uⱼ − uᵢ). That needs no diagonal, is exactly zero on a
// constant, and lets two boundary rows share the sum that couples them.

import { diagonalOf, tabulate } from "../exact/matrix.js";
import { ONE, type Rational, ZERO } from "../exact/rational.js";
import { type Closure, minPoints } from "../kinds/closure.js";
import { closureRowsOf, entriesInRow, type VariableSecond } from "../kinds/variable/operator.js";
import { grouped, type Kernel, literalOf, mapTaps, plainRow, type Row } from "./ir.js";

function rowAt(variable: VariableSecond, i: number, origin: number, factor: Rational): Row {
  const slope = i === 0 ? variable.boundaryDerivative.map((entry, j) => ({ k: 0, j, entry })) : [];
  const columns: Rational[][] = [];
  for (const { k, j, entry } of [...entriesInRow(variable, i), ...slope]) {
    columns[j] ??= [];
    columns[j][k] = (columns[j][k] ?? ZERO).sub(entry);
  }
  return columns.flatMap((column, j) => {
    const terms = plainRow(Array.from(column, (x = ZERO) => x));
    const weight = mapTaps(grouped(terms), (tap) => ({ ...tap, index: tap.index - origin, second: true }));
    const taps = [
      { index: j - origin, negative: false },
      { index: i - origin, negative: true },
    ];
    return j === i || weight.length === 0 ? [] : [{ coefficient: factor, literal: literalOf(factor), taps, weight }];
  });
}

export function variableKernel(closure: Closure, variable: VariableSecond): Kernel {
  const weights = diagonalOf(closure.norm);
  const count = closureRowsOf(variable, weights);
  const rows = tabulate(count, (i) => rowAt(variable, i, 0, (weights[i] ?? ONE).inverse()));
  return {
    name: "secondVariable",
    summary: "D₂(b)u, the derivative of b·du/dx",
    power: 2,
    minPoints: minPoints(closure),
    left: rows,
    interior: rowAt(variable, count, count, ONE),
    right: rows,
  };
}
