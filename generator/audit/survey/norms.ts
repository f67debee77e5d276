// Finds the norm H that a source file gives beside a table. A weight is borne out if it takes part in some equation of
// summation by parts that holds. One misprint in the table spoils few equations, and one in H spoils only its own
// weight, so the norm is recognised either way and the audit can then name the misprint.

import { tabulate } from "../../exact/matrix.js";
import type { SourceReading } from "../../input/source/found.js";
import { FILLER, lastColumn, negatedView, turnedView, type View, widthOfView } from "../../input/stored/view.js";
import { ancestorsOf, seesRun, type TableCandidate, type ViewedArray } from "./candidates.js";
import { rowExtentOf } from "./recognise.js";
import {
  areAlike,
  cellOfView,
  holdsMostly,
  oppositeCells,
  type Rough,
  roughly,
  roughMoment,
  roughProduct,
  roughSum,
  sumsToZero,
} from "./screen.js";
import { isNamedAs } from "./spelling.js";

/** An array that may be a norm. */
export interface PossibleNorm extends ViewedArray {
  /** The number of its rows at the left end that are not those of the identity. */
  readonly depth: number;
  /** Whether its interior rows repeat a stencil of more than one point, as in a compact scheme. */
  readonly isBanded?: boolean;
}

/** The rows of an operator, and of the other one of its pair. */
export interface OperatorRows {
  readonly main: TableCandidate;
  readonly partner?: TableCandidate;
}

export interface FoundNorm {
  readonly norm: PossibleNorm;
  /** Whether the numbers speak for it, and not just its name. */
  readonly isBorneOut: boolean;
}

/** The middle one of the weights of a norm at unit spacing lies in this range. */
const USUAL_WEIGHTS = { least: 0.4, most: 2 };
const MOST_MISPRINTS = 2;

function entryOfNorm({ list, view }: ViewedArray, i: number, j: number): Rough {
  if (i >= (list ?? view).length) return roughly(Number(i === j));
  if (list) return i === j ? list[i] : FILLER;
  return cellOfView(view, i, j);
}

/** The boundary rows of a symmetric matrix whose stencil has several points and sums to about 1; else undefined. */
function bandedDepth(view: View): number | undefined {
  const { hasInterior, depth } = rowExtentOf(view);
  if (!hasInterior || depth === 0 || lastColumn(view[depth]) <= depth) return undefined;
  // The M of a second derivative still has a first row that sums to zero if its stencil is misprinted.
  if (sumsToZero(view[0])) return undefined;
  const total = roughSum(view[depth]).x;
  const isSymmetric = holdsMostly(oppositeCells(view, depth), ([a, b]) => areAlike(a, b));
  return isSymmetric && total >= USUAL_WEIGHTS.least && total <= USUAL_WEIGHTS.most ? depth : undefined;
}

/** The array as a norm, if it is a list or a symmetric matrix with about the right weights. */
export function possibleNorm(viewed: ViewedArray): PossibleNorm | undefined {
  const { array, list, view } = viewed;
  if (array.doubt || (!list && view.length !== widthOfView(view))) return undefined;
  const banded = list ? undefined : bandedDepth(view);
  if (banded !== undefined) return { ...viewed, depth: banded, isBanded: true };
  const weights = (list ?? view.map((row, i) => row[i])).map(({ x }) => x);
  const median = weights.toSorted((a, b) => a - b)[Math.floor(weights.length / 2)];
  const wrongSigns = weights.filter((weight) => weight <= 0).length;
  if (!(median >= USUAL_WEIGHTS.least && median <= USUAL_WEIGHTS.most) || wrongSigns > MOST_MISPRINTS) return undefined;
  if (!list && !holdsMostly(oppositeCells(view, view.length), ([a, b]) => areAlike(a, b))) return undefined;
  const middle = Math.floor(weights.length / 2);
  const hasBothEnds = weights.length > 2 && (weights[middle] === 1 || weights[0] === weights.at(-1));
  const left = hasBothEnds && weights.at(-1) !== 1 ? weights.slice(0, middle + (weights.length % 2)) : weights;
  const depth = left.findLastIndex((weight) => !areAlike(roughly(weight), roughly(1))) + 1;
  const isSymmetricOperator = !list && Math.abs(roughSum(view[view.length - 1]).x) < 0.01;
  return depth > 0 && !isSymmetricOperator ? { ...viewed, depth } : undefined;
}

/** (H·A)[i][j]. */
const weightedCell = (norm: PossibleNorm, rows: View, i: number, j: number): Rough =>
  roughSum(tabulate(Math.max(norm.depth, i + 1), (k) => roughProduct(entryOfNorm(norm, i, k), cellOfView(rows, k, j))));

/** Whether each weight is borne out; undefined for one on which the rows are silent. */
function testedWeights(norm: PossibleNorm, { main, partner }: OperatorRows): (boolean | undefined)[] {
  const { view, nature } = main;
  // The rows of Q give the row sums of H for u = x, on a uniform grid.
  if (nature.isWeighted)
    return tabulate(norm.depth, (i) => {
      const rowOfNorm = norm.isBanded ? norm.view[i] : tabulate(norm.depth, (j) => entryOfNorm(norm, i, j));
      return i < view.length ? areAlike(roughMoment(view[i], i, 1), roughSum(rowOfNorm)) : undefined;
    });
  const isOdd = nature.sort === "first";
  const other =
    partner?.view ?? (isOdd && nature.isWhole ? negatedView(turnedView(view.slice(-norm.depth - 1))) : view);
  const size = Math.min(view.length, other.length, norm.depth + 1);
  // The first row of a second derivative holds a boundary term.
  const start = nature.sort === "second" ? 1 : 0;
  return tabulate(norm.depth, (i) => {
    const results: boolean[] = [];
    for (let j = start; i >= start && i < size && j < size; j++) {
      const here = weightedCell(norm, view, i, j);
      const opposite = weightedCell(norm, other, j, i);
      if (isOdd && i + j === 0) results.push(areAlike(roughSum([here, opposite]), roughly(-1)));
      else if (i !== j && (here.x !== 0 || opposite.x !== 0)) results.push(areAlike(here, opposite, isOdd ? -1 : 1));
    }
    return results.length > 0 ? results.includes(true) : undefined;
  });
}

/**
 * Whether H·A is symmetric but for the rows and columns that a few misprints can spoil. The exact audit would search
 * long, and in vain, for the misprints of an even operator that fails this.
 */
export function isNearlySymmetric(norm: PossibleNorm, { view, nature }: TableCandidate): boolean {
  const start = nature.sort === "second" ? 1 : 0;
  const size = Math.min(view.length, nature.depth + 1);
  const indices = tabulate(size - start, (k) => k + start);
  let failing = indices.flatMap((i) =>
    indices
      .filter((j) => j > i && !areAlike(weightedCell(norm, view, i, j), weightedCell(norm, view, j, i)))
      .map((j) => [i, j]),
  );
  // Under a block norm, a wrong entry spoils a whole column of H·A. That too is one index.
  for (let misprints = 0; misprints < MOST_MISPRINTS; misprints++) {
    const counts = indices.map((k) => failing.filter((pair) => pair.includes(k)).length);
    const worst = indices[counts.indexOf(Math.max(...counts))];
    failing = failing.filter((pair) => !pair.includes(worst));
  }
  return failing.length === 0;
}

/** How many weights are not borne out; undefined if too few are for it to be the norm. */
function misfitsOf(norm: PossibleNorm, rows: OperatorRows): number | undefined {
  if (norm.depth > rows.main.view.length) return undefined;
  const tested = testedWeights(norm, rows);
  const fits = tested.filter((result) => result === true).length;
  const misfits = tested.filter((result) => result === false).length;
  // One weight that fits says little, and the first weight alone is often kept apart.
  const isTelling = fits > 1 || (fits === 1 && isNamedAs("norm", norm.array.name));
  const covers = norm.depth >= Math.min(2, rows.main.nature.depth) || norm.array.entries.length > 1;
  return isTelling && covers && misfits <= Math.min(fits, MOST_MISPRINTS) ? misfits : undefined;
}

/** The norm that fits best. Of several that fit alike, it is the one with the most weights, and then the first. */
function bestFitting(norms: readonly PossibleNorm[], rows: OperatorRows): PossibleNorm | undefined {
  const fitting = norms.flatMap((norm) => {
    const misfits = misfitsOf(norm, rows);
    return misfits === undefined ? [] : [{ norm, misfits }];
  });
  const size = ({ list, view }: PossibleNorm): number => (list ?? view).length;
  fitting.sort((a, b) => b.norm.depth - b.misfits - (a.norm.depth - a.misfits) || size(b.norm) - size(a.norm));
  return fitting[0]?.norm;
}

/**
 * The norm of an operator. If the numbers speak for none, it is one that is named like a norm, and that the code uses
 * together with the table or that fits none of the `others`.
 */
export function normFor(
  reading: SourceReading,
  norms: readonly PossibleNorm[],
  rows: OperatorRows,
  others: readonly OperatorRows[],
): FoundNorm | undefined {
  const { main } = rows;
  // With a banded norm the derivative itself is dense, and is known by being computed from that norm.
  const ancestors = norms.some(({ isBanded }) => isBanded) ? ancestorsOf(reading, main) : undefined;
  const inverted = norms.find(({ array, isBanded }) => isBanded && ancestors?.has(array));
  if (inverted) return { norm: inverted, isBorneOut: true };
  const usable = norms.filter(({ array, isBanded }) => array !== main.array && (main.nature.isWeighted || !isBanded));
  const near = usable.filter(({ run }) => seesRun(reading, main.run, run));
  const fitting = bestFitting(near, rows);
  if (fitting) return { norm: fitting, isBorneOut: true };

  const named = near.filter(({ array, depth }) => {
    const isLongEnough = array.entries.length > 1 || main.nature.depth === 1;
    const isNamed = isNamedAs("norm", array.name) && !isNamedAs("inverse", array.name);
    // A single number named h or w is anything but a norm.
    return isNamed && isLongEnough && depth <= main.view.length && (array.shape.length > 0 || array.name.length > 3);
  });
  const relatives = [rows, ...others]
    .map((operator) => new Set([operator.main.array, ...ancestorsOf(reading, operator.main)]))
    .filter((family) => family.has(main.array));
  const related = named.filter(({ array }) => relatives.some((family) => family.has(array)));
  const unclaimed = named.filter((norm) => others.every((other) => misfitsOf(norm, other) !== 0));
  const guess = related.at(-1) ?? unclaimed.find(({ depth }) => depth >= main.nature.depth - 1);
  if (guess) return { norm: guess, isBorneOut: false };

  // Some codes have a routine for each array.
  const elsewhere = bestFitting(
    usable.filter(({ run }) => run.routine !== main.run.routine),
    rows,
  );
  return elsewhere && { norm: elsewhere, isBorneOut: true };
}
