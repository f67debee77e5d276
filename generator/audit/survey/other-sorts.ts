// Judges the tables that the exact audit does not know, by the laws that they are sure to have. Such a table is faulty
// only if a misprint is located in it, and sound only if those laws are all that its sort requires.

import { cholesky, dense, shifted } from "../../float/dense.js";
import type { View } from "../../input/stored/view.js";
import type { TableCandidate } from "./candidates.js";
import { isLocated, type Judged, type Outcome } from "./outcome.js";
import { judgeRowLaws, type LawsJudgement } from "./row-laws.js";
import { areAlike, holdsMostly, oppositeCells } from "./screen.js";

/** The rounding of a Cholesky factorisation in doubles, relative to the largest entry, with much to spare. */
const FLOAT_NOISE = 1e-13;

export function judgedByLaws(operator: string, { exact, faults, suspects, warnings }: LawsJudgement): Judged {
  return { operator, ok: faults.length === 0, exact, faults, suspects, warnings, companions: [] };
}

/** Whether a symmetric matrix or its negative is semidefinite, to the precision of its entries. */
export function isSemidefiniteView(view: View): boolean {
  const size = view.length;
  const rowErrors = view.map((row) =>
    row.reduce((total, { x, error }) => total + error + FLOAT_NOISE * Math.abs(x), 0),
  );
  const sign = Math.sign(view[Math.floor(size / 2)][Math.floor(size / 2)].x);
  const matrix = dense(size, size, (i, j) => sign * view[i][j].x);
  return cholesky(shifted(matrix, Math.max(...rowErrors))) !== undefined;
}

/** The M of a second or fourth derivative is symmetric and semidefinite, and gives 0 for constants. */
export function judgeSymmetric({ view, nature }: TableCandidate): Outcome {
  const operator = "symmetric part M of an even derivative";
  const judged = judgedByLaws(operator, judgeRowLaws(view, nature, { rowSum: 0, step: 1, symmetry: 1 }));
  const isCorner = (k: number): boolean => k === 0 || k === view.length - 1;
  if (
    isLocated(judged) &&
    judged.suspects.every(({ suspect }) => isCorner(suspect.row) && suspect.row === suspect.column)
  )
    return {
      reason: "it is like the M of an even derivative but for its first entry, which may hold a boundary condition",
    };
  if (isLocated(judged)) return judged;
  if (!judged.ok) return { reason: "it is nearly symmetric, but is not the M of an even derivative" };
  if (!nature.isWhole)
    return { reason: "these are the first rows of a symmetric matrix, which may or may not be semidefinite" };
  if (!isSemidefiniteView(view))
    return { reason: "it is symmetric but indefinite, so it is not the M of an even derivative" };
  const warning = `M is judged alone; it is semidefinite in floating point on ${view.length} points`;
  return { ...judged, warnings: [...judged.warnings, warning] };
}

/** A misprint that the rows show by themselves; undefined if they show none. */
export function misprintInRows({ view, nature }: TableCandidate, operator: string): Judged | undefined {
  if (nature.badRows === 0 || nature.goodRows <= nature.badRows || nature.isWeighted) return undefined;
  const isAntisymmetric = holdsMostly(oppositeCells(view, nature.depth), ([a, b]) => areAlike(a, b, -1));
  const laws = judgeRowLaws(view, nature, { rowSum: 0, step: 1, symmetry: isAntisymmetric ? -1 : undefined });
  return isLocated(laws) && (laws.degree > 0 || isAntisymmetric) ? judgedByLaws(operator, laws) : undefined;
}
