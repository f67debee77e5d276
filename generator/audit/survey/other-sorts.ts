// Judges the tables that the exact audit does not know, by the laws that they are sure to have. Such a table is faulty
// only if a misprint is located in it, and sound only if those laws are all that its sort requires.

import { fromDouble } from "../../exact/double.js";
import { cholesky, dense, shifted } from "../../float/dense.js";
import { type View, type ViewCell, viewOf, widthOfView } from "../../input/stored/view.js";
import type { TableCandidate } from "./candidates.js";
import type { FoundNorm } from "./norms.js";
import { isLocated, type Judged, type Outcome } from "./outcome.js";
import { judgeRowLaws, type LawsJudgement } from "./row-laws.js";
import { areAlike, cellOfView, holdsMostly, isAbout, oppositeCells, roughSum, sumsToZero } from "./screen.js";
import { type StoredStencil, withStencilRows } from "./stencils.js";

/** The rounding of a Cholesky factorisation in doubles, relative to the largest entry, with much to spare. */
const FLOAT_NOISE = 1e-13;

export function judgedByLaws(operator: string, { exact, faults, suspects, warnings }: LawsJudgement): Judged {
  return { operator, ok: faults.length === 0, exact, faults, suspects, warnings, companions: [] };
}

/** Whether a symmetric matrix or its negative is semidefinite, to the precision of its entries. */
function isSemidefiniteView(view: View): boolean {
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

/** One row may sum to zero by chance when part of it is negated. */
const FEWEST_MISJOINED_ROWS = 2;

/** The fault of a corner block that is laid over a stencil of the opposite sign; undefined if the rows do not show that. */
export function misjoinedStencil({ view, nature }: TableCandidate, operator: string): Judged | undefined {
  const { depth, hasInterior, badRows } = nature;
  if (!hasInterior || badRows < FEWEST_MISJOINED_ROWS || !sumsToZero(view[depth])) return undefined;
  const signAt = (j: number): number => (j < depth ? 1 : -1);
  if (!view.slice(0, depth).every((row) => isAbout(roughSum(row, signAt), 0))) return undefined;
  const line = view[depth].find(({ x }) => x !== 0)?.number.line;
  const stencil = line === undefined ? "the stencil" : `the stencil of line ${line}`;
  const fault = `${stencil} and the ${depth}×${depth} corner have opposite signs: ${badRows} rows sum to 0 only if one of the two is negated`;
  return judgedByLaws(operator, { exact: false, faults: [fault], suspects: [], warnings: [], degree: 0 });
}

/** A cell times a weight. It still speaks for the array's own entry. */
function weightedBy(cell: ViewCell, weight: ViewCell | undefined): ViewCell {
  if (!weight || cell.x === 0) return cell;
  const error = Math.abs(cell.x) * weight.error + weight.x * cell.error;
  const number = {
    value: cell.number.value.mul(weight.number.value),
    slack: fromDouble(error),
    line: cell.number.line,
  };
  return { ...cell, number, x: cell.x * weight.x, error };
}

/**
 * Any A damps if H·A is symmetric and semidefinite, whatever its order and its grid. The result is undefined unless the
 * boundary rows, the weights and the stencil make such an A, or would but for a misprint.
 */
export function judgeDamping(
  { view, nature }: TableCandidate,
  found?: FoundNorm,
  stencil?: StoredStencil,
): Judged | undefined {
  const norm = found?.isBorneOut ? found.norm : undefined;
  if (!norm?.list || !(stencil || nature.hasInterior)) return undefined;
  const weights = norm.list.slice(0, norm.depth);
  const rows = stencil ? withStencilRows(view, stencil) : view;
  const inner = stencil ? view.length : nature.depth;
  const size = nature.isWhole ? view.length : 3 * widthOfView(rows);
  const fromLeft = (i: number, j: number): ViewCell =>
    i < inner ? weightedBy(cellOfView(rows, i, j), weights[i]) : cellOfView(rows, inner, inner + j - i);
  const fromRight = (i: number, j: number): ViewCell =>
    nature.isWhole ? weightedBy(view[i][j], weights[size - 1 - i]) : fromLeft(size - 1 - i, size - 1 - j);
  const whole = viewOf(size, size, (i, j) => (2 * i < size ? fromLeft(i, j) : fromRight(i, j)));
  const extent = { ...nature, isWhole: true, hasInterior: true, depth: inner };
  const laws = judgeRowLaws(whole, extent, { rowSum: 0, step: 1, symmetry: 1 });
  if (!(laws.faults.length === 0 ? isSemidefiniteView(whole) : isLocated(laws))) return undefined;
  const warning = `the order of this dissipation is not judged; H times it is semidefinite in floating point on ${size} points`;
  const companions = [norm.array, stencil?.cells[0].array].filter((array) => array !== undefined);
  return { ...judgedByLaws("dissipation operator", laws), companions, warnings: [...laws.warnings, warning] };
}
