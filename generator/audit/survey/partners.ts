// Pairs the tables of one run: the boundary rows of D₋ with those of D₊, and the two matrices between a pair of grids.
// A whole upwind matrix needs no partner, since its right end is the left end of the other operator.

import { tabulate } from "../../exact/matrix.js";
import { lastColumn, widthOfView } from "../../input/stored/view.js";
import type { TableCandidate } from "./candidates.js";
import type { OperatorRows } from "./norms.js";
import { interpolationStep } from "./recognise.js";
import { areAlike, cellOfView, roughProduct } from "./screen.js";

/** How far the last row reaches to the right of its own point. */
export const reachOfLastRow = ({ view }: Pick<TableCandidate, "view">): number =>
  lastColumn(view[view.length - 1]) - (view.length - 1);

/** Whether it has boundary rows alone, mostly with a diagonal entry, which those of a central operator lack. */
export function isBiasedBlock({ view, nature }: TableCandidate): boolean {
  const diagonal = view.slice(1).map((row, i) => row[i + 1]?.x ?? 0);
  const isBlock = !(nature.isWhole && nature.hasInterior);
  return nature.sort === "first" && isBlock && 2 * diagonal.filter((x) => x !== 0).length > diagonal.length;
}

/**
 * The share of these consequences of summation by parts that hold, with any diagonal norm: A[i][i] = −B[i][i] for i > 0,
 * and A[i][j]·A[j][i] = B[i][j]·B[j][i].
 */
function upwindFit({ view: a }: TableCandidate, { view: b }: TableCandidate): number {
  const size = Math.min(a.length, b.length);
  const crossed = (view: TableCandidate["view"], i: number, j: number): ReturnType<typeof roughProduct> =>
    roughProduct(cellOfView(view, i, j), cellOfView(view, j, i));
  const results = tabulate(size, (i) => [
    ...(i > 0 ? [areAlike(cellOfView(a, i, i), cellOfView(b, i, i), -1)] : []),
    ...tabulate(i, (j) => j)
      .filter((j) => crossed(a, i, j).x !== 0 || crossed(b, i, j).x !== 0)
      .map((j) => areAlike(crossed(a, i, j), crossed(b, i, j))),
  ]).flat();
  return results.filter(Boolean).length / Math.max(1, results.length);
}

/** A pair of two rows has two such equations, of which a misprint spoils one. */
const LEAST_FIT = 0.5;

/** How well two tables go together, from 0 to 1. */
function fitOf(a: TableCandidate, b: TableCandidate): number {
  if (a === b || a.array.doubt || b.array.doubt || a.nature.sort !== b.nature.sort) return 0;
  if ([a, b].some(({ lacksSign, miscopies }) => lacksSign || miscopies)) return 0;
  if (a.nature.sort === "staggered" || a.nature.sort === "interpolation") {
    const isAdjoint = a.view.length === widthOfView(b.view) && b.view.length === widthOfView(a.view);
    const areFirstRows =
      !a.nature.isWhole && !b.nature.isWhole && interpolationStep(a.view) !== interpolationStep(b.view);
    // Of several, the nearest in the file is meant.
    return isAdjoint || areFirstRows ? LEAST_FIT + LEAST_FIT / (1 + Math.abs(a.array.line - b.array.line)) : 0;
  }
  const areAlikeInSort = isBiasedBlock(a) && isBiasedBlock(b) && a.nature.isWeighted === b.nature.isWeighted;
  return areAlikeInSort && reachOfLastRow(a) !== reachOfLastRow(b) ? upwindFit(a, b) : 0;
}

/** The two in the order of the audit. D₊ reaches further to the right than D₋. */
export function orderedPair(a: TableCandidate, b: TableCandidate): OperatorRows {
  const isReversed = a.nature.sort === "first" && isBiasedBlock(a) && reachOfLastRow(a) > reachOfLastRow(b);
  return isReversed ? { main: b, partner: a } : { main: a, partner: b };
}

/** The table among `others` that goes best with this one. A left end is preferred to a right one. */
export function partnerAmong(candidate: TableCandidate, others: readonly TableCandidate[]): TableCandidate | undefined {
  const fitting = others.filter((other) => fitOf(candidate, other) >= LEAST_FIT);
  const rank = (other: TableCandidate): number => fitOf(candidate, other) - Number(other.layout.includes("right end"));
  return fitting.toSorted((a, b) => rank(b) - rank(a))[0];
}

/** The operators of one run. Each table is in at least one. */
export function pairedOperators(candidates: readonly TableCandidate[]): OperatorRows[] {
  const operators: OperatorRows[] = [];
  const used = new Set<TableCandidate>();
  for (const candidate of candidates) {
    if (used.has(candidate)) continue;
    const partner = partnerAmong(candidate, candidates);
    operators.push(partner ? orderedPair(candidate, partner) : { main: candidate });
    if (partner) used.add(partner);
  }
  return operators;
}
