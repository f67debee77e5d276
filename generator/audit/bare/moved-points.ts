// Takes a whole matrix that differentiates from one set of points to another, and finds how far the first of the points
// that it reads are moved from even steps. A derivative gives the same for u = x in every row, so the moves mⱼ solve
// Σⱼ D[i][j]·(j + mⱼ) = c, where c is what an interior row gives. Least squares in floats proposes short fractions, and
// only those that the rows confirm to their precision are taken.

import { fromDouble, toDouble } from "../../exact/double.js";
import type { Vector } from "../../exact/matrix.js";
import { rational, simplestBetween, ZERO } from "../../exact/rational.js";
import { cholesky, dense, inner, product, solveFactored, transposed } from "../../float/dense.js";
import { LIMITS } from "../../limits.js";
import type { BareMatrix } from "./matrix.js";
import { type Distance, killsConstants, mayEqual, momentOf, type Uncertain } from "./moments.js";

/** The simplest fractions within each of these distances of the solved moves are tried. */
const SNAPPING = [1e-5, 1e-8, 1e-11];

/** The rows from the first, as long as they read no point that mirrors one of so many. Misprinted ones are left out. */
function rowsOfLeftEnd({ rows, columns }: BareMatrix, moved: number): number[] {
  const firstBeyond = rows.findIndex((row) => [...row.keys()].some((j) => j >= columns - moved));
  const count = Math.min(Math.max(0, firstBeyond), 2 * LIMITS.movedCells);
  return [...rows.slice(0, count).keys()].filter((i) => killsConstants(rows[i]));
}

/** The rows sum to zero, so the point from which a distance is measured does not matter. */
const distanceAfter =
  (moves: Vector): Distance =>
  (i, j) => ({ value: rational(j - i).add(moves[j] ?? ZERO), slack: ZERO });

function failingRows(bare: BareMatrix, rows: readonly number[], moves: Vector, interior: Uncertain): number[] {
  return rows.filter((i) => {
    const { value, slack } = momentOf(bare.rows[i], i, 1, distanceAfter(moves));
    return !mayEqual({ value, slack: slack.add(interior.slack) }, interior.value);
  });
}

/** The moves of so many points, by the normal equations. Undefined if the rows do not determine them. */
function solvedMoves(
  bare: BareMatrix,
  rows: readonly number[],
  moved: number,
  interior: Uncertain,
): number[] | undefined {
  const columns = dense(moved, rows.length, (j, k) => toDouble(bare.rows[rows[k]].get(j)?.value ?? ZERO));
  const defects = Float64Array.from(rows, (i) => toDouble(interior.value.sub(momentOf(bare.rows[i], i, 1).value)));
  const lower = cholesky(product(columns, transposed(columns)));
  if (!lower) return undefined;
  const rightSide = Float64Array.from(columns, (column) => inner(column, defects));
  const moves = [...solveFactored(lower, rightSide)];
  return moves.every(Number.isFinite) ? moves : undefined;
}

/** The moves of the fewest first points that explain the rows. Undefined if none do. */
export function impliedMoves(bare: BareMatrix): Vector | undefined {
  const middle = bare.rows.length >> 1;
  const interior = momentOf(bare.rows[middle], middle, 1);
  for (let moved = 1; moved <= Math.min(LIMITS.movedCells + 1, bare.columns / 2); moved++) {
    const rows = rowsOfLeftEnd(bare, moved);
    // With no more rows than unknowns, any rows would be explained.
    const solved = rows.length > moved ? solvedMoves(bare, rows, moved, interior) : undefined;
    if (!solved) continue;
    for (const distance of SNAPPING) {
      const moves = solved.map((move) => simplestBetween(fromDouble(move - distance), fromDouble(move + distance)));
      if (failingRows(bare, rows, moves, interior).length === 0) return moves;
    }
  }
  return undefined;
}
