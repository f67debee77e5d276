// Decides two sorts of condition by exact elimination: that a norm is positive definite, and that some small
// blocks are semidefinite. An entry has any type E, and `numberIn` gives the exact number that it stands for.

import { definiteness, isSemidefinite } from "../exact/definite.js";
import { add, isDiagonal, type Matrix, matrix, transpose } from "../exact/matrix.js";
import { HALF, type Rational, ZERO } from "../exact/rational.js";
import type { BlocksCondition, Conditions, PositiveCondition } from "../operator/conditions.js";
import type { EntryRows } from "../operator/edge.js";
import { judgeBanded, type SymmetricBanded } from "./banded-norm.js";

/** A square matrix of numbers, with zeros where entries are missing. */
export function squareMatrixOf<E>(rows: EntryRows<E>, numberIn: (entry: E) => Rational): Matrix {
  return matrix(rows.length, rows.length, (i, j) => {
    const entry = rows[i][j];
    return entry === undefined ? ZERO : numberIn(entry);
  });
}

/** Whether uᵀAu > 0 for every u ≠ 0. Only the symmetric part of A counts in that. */
export const isPositiveDefinite = (a: Matrix): boolean =>
  definiteness(isDiagonal(a) ? a : add(a, transpose(a))) === "positive";

/** A banded matrix in numbers. Only the symmetric part of its corner is kept. */
export function symmetricBandedOf<E>(
  rows: EntryRows<E>,
  band: readonly (E | undefined)[],
  numberIn: (entry: E) => Rational,
): SymmetricBanded {
  const corner = squareMatrixOf(rows, numberIn);
  return {
    corner: corner.map((row, i) => row.map((x, j) => x.add(corner[j][i]).mul(HALF))),
    band: band.map((entry) => (entry === undefined ? ZERO : numberIn(entry))),
  };
}

function positivityFault<E>(condition: PositiveCondition<E>, numberIn: (entry: E) => Rational): string | undefined {
  const { fault, banded } = condition;
  if (!banded) return isPositiveDefinite(squareMatrixOf(condition.matrix(), numberIn)) ? undefined : fault;
  const verdict = judgeBanded(symmetricBandedOf(condition.matrix(), banded.band, numberIn));
  return "reason" in verdict ? `${fault}${verdict.reason}` : undefined;
}

/** A line for each matrix that should be positive definite and is not. The audit uses it on a table's numbers too. */
export function positivityFaults<E>(conditions: Conditions<E>, numberIn: (entry: E) => Rational): string[] {
  const faults = conditions
    .filter((condition) => condition.is === "positive")
    .map((condition) => positivityFault(condition, numberIn));
  return [...new Set(faults.filter((fault) => fault !== undefined))];
}

/**
 * Tests that every block is semidefinite, and gives the fault of the first that is not. The condition may offer other,
 * `sufficient` matrices. If those are all semidefinite, then so are the blocks, and `isImplied` says so.
 */
export function judgeBlocks({ blocks, sufficient }: BlocksCondition<Rational>): { isImplied: boolean; fault?: string } {
  if (sufficient?.matrices((x) => x)?.every(isSemidefinite)) return { isImplied: true };
  const failing = blocks.find((block) => !isSemidefinite(squareMatrixOf(block.matrix, (x) => x)));
  return { isImplied: false, fault: failing?.fault };
}
