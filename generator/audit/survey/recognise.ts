// Tells what operator the rows of a view are meant to be, from their moments and their symmetry. A misprint or two must
// not change the answer, so each test is a vote.

import { tabulate } from "../../exact/matrix.js";
import { factorial } from "../../exact/rational.js";
import { firstColumn, lastColumn, trimmedView, turnedView, type View, widthOfView } from "../../input/stored/view.js";
import {
  areAlike,
  cellOfView,
  closedCycles,
  haveSameStencil,
  holdsMostly,
  isAbout,
  isShiftOf,
  oppositeCells,
  roughMoment,
  roughSum,
  sumsToZero,
} from "./screen.js";

/**
 * "symmetric" is a matrix like the M of a second derivative. "higher" is a third derivative or a part of one, while
 * "dissipation" may also turn out to be a fourth derivative. "variable" is D₂(b), with three indices. A "band" has a stencil and no boundary rows.
 */
export type OperatorSort =
  | "first"
  | "second"
  | "dissipation"
  | "symmetric"
  | "higher"
  | "staggered"
  | "variable"
  | "interpolation"
  | "periodic"
  | "band";

/** Which rows of a view are those of the left boundary. */
export interface RowExtent {
  /** Whether it has both ends of the grid. */
  readonly isWhole: boolean;
  /** The number of boundary rows. */
  readonly depth: number;
  /** Whether row `depth` is the stencil, which further rows repeat. */
  readonly hasInterior: boolean;
}

export interface Nature extends RowExtent {
  readonly sort: OperatorSort;
  /** Whether the rows are those of Q and not of D. */
  readonly isWeighted: boolean;
  /** How many of the rows that were looked at sum to what they should, and how many do not. */
  readonly goodRows: number;
  readonly badRows: number;
}

/** A matrix of fewer rows shows no interior. */
const FEWEST_WHOLE_ROWS = 5;
/** The centre of a row of an interpolation lies within so many columns of its point. */
const MOST_OFF_CENTRE = 0.6;
/** One misprint can open so many cycles. */
const MISPRINTED_CYCLES = 2;
/** So many signs of Q make a table one. */
const SIGNS_OF_WEIGHTING = 2;

/** Whether the last row has mostly the sizes of the first, in reverse. */
function endsMirror(view: View): boolean {
  const [last] = turnedView(view.slice(-1));
  const used = [...view[0].keys()].filter((j) => view[0][j].x !== 0 || last[j].x !== 0);
  return holdsMostly(used, (j) => areAlike(view[0][j], last[j]) || areAlike(view[0][j], last[j], -1));
}

export function rowExtentOf(view: View): RowExtent {
  const isSquare = view.length === widthOfView(view) && view.length > 2;
  const middle = isSquare ? Math.floor(view.length / 2) : view.length - 1;
  const isLongEnough = isSquare ? view.length >= FEWEST_WHOLE_ROWS : middle > 0;
  const hasInterior = isLongEnough && lastColumn(view[middle]) >= 0 && haveSameStencil(view, middle - 1, middle);
  const isWhole = isSquare && (hasInterior || sumsToZero(view[view.length - 1]) || endsMirror(view));
  // Code may leave the interior rows empty, and apply the stencil elsewhere.
  const filledRows = [...view, []].findIndex((row, i) => i > 0 && lastColumn(row) < 0);
  if (!hasInterior)
    return { isWhole, hasInterior, depth: Math.min(filledRows, Math.ceil(view.length / (isWhole ? 2 : 1))) };
  const depth = tabulate(middle, (i) => haveSameStencil(view, i, middle)).lastIndexOf(false) + 1;
  return { isWhole, hasInterior, depth };
}

/** The boundary rows, and one row of the interior. */
export const sampledRows = ({ depth, hasInterior }: RowExtent): number[] =>
  tabulate(depth + Number(hasInterior), (i) => i);

/** A matrix with the stencil in every row is periodic if that wraps round, and otherwise a bare band. */
function sortWithoutBoundary(view: View, { isWhole, hasInterior, depth }: RowExtent): OperatorSort | undefined {
  if (!isWhole || !hasInterior) return undefined;
  const size = view.length;
  if (tabulate(depth, (i) => isShiftOf(view, i, depth)).every(Boolean)) return "band";
  return view[0].every((cell, j) => areAlike(cell, view[depth][(j + depth) % size])) ? "periodic" : undefined;
}

/** Q + Qᵀ is zero but at (0, 0), and the columns of Q sum to zero but for the first. Neither depends on the grid. */
function looksLikeQ(view: View, depth: number): boolean {
  if (isAbout(roughMoment(view[0], 0, 1), 1)) return false;
  const columnSum = (j: number): ReturnType<typeof roughSum> => roughSum(view.map((row) => row[j] ?? row[0]));
  const signs = [
    isAbout(roughSum([view[0][0]]), -1 / 2),
    isAbout(roughSum(view[0]), 1 / 2),
    isAbout(columnSum(0), -1),
    isAbout(columnSum(0), -1 / 2),
    ...[1, 2].map((j) => j < depth && isAbout(columnSum(j), 0)),
  ];
  const isAntisymmetric = holdsMostly(oppositeCells(view, depth), ([a, b]) => areAlike(a, b, -1));
  return isAntisymmetric || signs.filter(Boolean).length >= SIGNS_OF_WEIGHTING;
}

/** The sort of a matrix with the same points for its rows and columns. `good` lists the rows that sum to zero. */
function collocatedSort(view: View, { depth, hasInterior }: RowExtent, good: readonly number[]): OperatorSort {
  const mostGive = (degree: number, wanted: number): boolean =>
    holdsMostly(good, (i) => isAbout(roughMoment(view[i], i, degree), wanted));
  const opposites = oppositeCells(view, depth);
  if (mostGive(1, 1)) return "first";
  if (holdsMostly(opposites, ([a, b]) => areAlike(a, b))) return "symmetric";
  if (mostGive(1, 0) && mostGive(2, 2)) return "second";
  // On an uneven grid the slopes are only near ±1. Strong upwinding could then pass for an even derivative.
  if (holdsMostly(good, (i) => Math.abs(Math.abs(roughMoment(view[i], i, 1).x) - 1) < 1 / 2)) return "first";
  // Next to the diagonal, opposite entries of an even derivative have the same sign.
  const products = tabulate(depth, (i) => cellOfView(view, i, i + 1).x * cellOfView(view, i + 1, i).x).filter(
    (product) => product !== 0,
  );
  const isEven = holdsMostly(products, (product) => product > 0);
  if (isEven) return "dissipation";
  const stencilKillsLines = hasInterior && isAbout(roughMoment(view[depth], depth, 1), 0);
  return mostGive(1, 0) || stencilKillsLines ? "higher" : "first";
}

/** Whether it has both ends of a matrix between two grids, which mirror each other. */
const isWholeRectangle = (view: View): boolean =>
  Math.min(view.length, widthOfView(view)) >= FEWEST_WHOLE_ROWS &&
  firstColumn(view[view.length - 1]) > 0 &&
  endsMirror(view);

/** 2 or 1/2 if row i is an average about column 2·i or i/2; undefined if it is neither. */
export function interpolationStep(view: View): number | undefined {
  const averaging = [...view.keys()].filter((i) => isAbout(roughSum(view[i]), 1));
  const isCentred = (step: number): boolean =>
    averaging.length > 0 &&
    holdsMostly(averaging, (i) => Math.abs(roughMoment(view[i], i * step, 1).x) < MOST_OFF_CENTRE);
  const sides = [view.length, widthOfView(view)];
  if (Math.max(...sides) === 2 * Math.min(...sides) - 1 && isWholeRectangle(view) && averaging.length > 0)
    return sides[0] < sides[1] ? 2 : 1 / 2;
  const hasAverage = sides[1] > 2 && averaging.some((i) => lastColumn(view[i]) > firstColumn(view[i]));
  return hasAverage && 2 * averaging.length >= view.length && !isCentred(1) ? [2, 1 / 2].find(isCentred) : undefined;
}

/** The nature of a matrix whose rows and columns belong to different grids; undefined for any other. */
function rectangularNature(view: View): Nature | undefined {
  const height = view.length;
  const excess = Math.abs(height - widthOfView(view));
  const isWhole = excess > 0 && isWholeRectangle(view);
  const isInterpolation = interpolationStep(view) !== undefined;
  const goodRows = view.filter((row) => isAbout(roughSum(row), Number(isInterpolation))).length;
  const hasSlope = holdsMostly([...view.keys()], (i) => !isAbout(roughMoment(view[i], i, 1), 0));
  const isStaggered = isWhole && excess <= 2 && 2 * goodRows > height && hasSlope;
  if (!isInterpolation && !isStaggered) return undefined;
  const extent = { isWhole, hasInterior: false, depth: isWhole ? Math.ceil(height / 2) : height };
  const sort = isInterpolation ? "interpolation" : "staggered";
  return { ...extent, sort, isWeighted: false, goodRows, badRows: height - goodRows };
}

/** Whether row k gives derivative k + 1 at the first point, as in a list of boundary derivatives. */
export const listsDerivatives = (view: View): boolean =>
  view.length > 1 &&
  view.every(
    (row, k) => isAbout(roughMoment(row, 0, k), 0) && isAbout(roughMoment(row, 0, k + 1), Number(factorial(k + 1))),
  );

/** What the view is meant to be; undefined if it looks like no difference operator. */
export function natureOf(view: View): Nature | undefined {
  if (view.length < 2 || lastColumn(view[0]) < 0 || listsDerivatives(view)) return undefined;
  const rectangular = rectangularNature(view);
  if (rectangular || widthOfView(view) < view.length) return rectangular;
  const extent = rowExtentOf(view);
  const { depth, isWhole, hasInterior } = extent;
  const sample = sampledRows(extent);
  const hasStencil = isWhole && hasInterior && lastColumn(view[depth]) > firstColumn(view[depth]);
  if (isWhole && hasInterior && !hasStencil) return undefined;
  // A matrix with one row at each end is more often that of the boundary derivatives.
  if (depth === 1 && !hasInterior) {
    const ofRow = natureOfRow(trimmedView(view.slice(0, 1)));
    return ofRow?.badRows === 0 ? { ...ofRow, ...extent } : undefined;
  }

  const good = sample.filter((i) => sumsToZero(view[i]));
  const sort = sortWithoutBoundary(view, extent) ?? collocatedSort(view, extent, good);
  const isWeighted = sort === "first" && looksLikeQ(view, depth);
  // The first row of Q sums to 1/2 if the boundary term is left out.
  const goodRows = good.length + Number(isWeighted && isAbout(roughSum(view[0]), 1 / 2));
  const badRows = sample.length - goodRows;
  const hasSomeSign = goodRows > 0 && (goodRows >= badRows || isWeighted || goodRows + 1 >= sample.length / 2);
  // A misprint in Q may stand twice, so that two of them spoil four rows.
  const startsLikeQ = isWeighted && (isAbout(roughSum([view[0][0]]), -1 / 2) || view[0][0].x === 0) && view.length > 3;
  const isPlausible = hasSomeSign || startsLikeQ || (hasStencil && (goodRows > 0 || sort === "symmetric"));
  return isPlausible ? { ...extent, sort, isWeighted, goodRows, badRows } : undefined;
}

/** The rows of the closures of second order, which have only one. */
const SINGLE_ROWS = [
  { sort: "first", row: [-1, 1], isWeighted: false },
  { sort: "first", row: [-1 / 2, 1 / 2], isWeighted: true },
  { sort: "second", row: [1, -2, 1], isWeighted: false },
] as const;

/** What a view of one row is, if it differs from a closure of one row in at most one entry. */
export function natureOfRow(view: View): Nature | undefined {
  for (const mostWrong of [0, 1])
    for (const { sort, row, isWeighted } of SINGLE_ROWS) {
      const wrong = row.filter((x, j) => cellOfView(view, 0, j).x !== x).length;
      const extent = { isWhole: false, hasInterior: false, depth: 1 };
      if (widthOfView(view) === row.length && wrong <= mostWrong)
        return { ...extent, sort, isWeighted, goodRows: 1 - wrong, badRows: wrong };
    }
  return undefined;
}

/**
 * Whether a table that comes without a norm and without a partner can have no norm. The cycles rule out a diagonal one.
 * A block norm leaves no rows central, and like an upwind closure it has rows of second order or more.
 */
export function admitsNoNorm(view: View, { depth, sort }: Nature): boolean {
  const rows = tabulate(depth, (i) => i);
  const isCentral = (i: number): boolean =>
    [1, -1].some((sign) => view[i].every((cell, j) => j === i || areAlike(cell, cellOfView(view, i, 2 * i - j), sign)));
  const isAccurate = holdsMostly(rows, (i) => isAbout(roughMoment(view[i], i, sort === "first" ? 2 : 3), 0));
  const openCycles = closedCycles(view, depth)
    .slice(1)
    .filter((isClosed) => !isClosed).length;
  return openCycles > MISPRINTED_CYCLES && (!isAccurate || rows.filter(isCentral).length > 1);
}

/** Whether rows of a first derivative mostly give a positive slope for u = x. */
export const hasPositiveSlope = (view: View, extent: RowExtent): boolean =>
  holdsMostly(sampledRows(extent), (i) => roughMoment(view[i], i, 1).x > 0);

/**
 * How much a view looks like an operator with its diagonal in place. Most of the score is for rows that sum to zero.
 * The rest is for higher moments, and for the symmetry that summation by parts gives to its pattern and to its cycles.
 */
export function likeness(view: View, nature: Nature): number {
  const sample = sampledRows(nature);
  const exactMoments = (i: number): number =>
    [1, 2, 3].filter((degree) => {
      const moment = roughMoment(view[i], i, degree);
      return isAbout(moment, 0) || (degree === 1 && isAbout(moment, 1));
    }).length;
  const accuracy = sample.reduce((total, i) => total + exactMoments(i), 0) / sample.length;
  const opposites = oppositeCells(view, nature.depth);
  const symmetry = opposites.filter(([a, b]) => a.x * b.x !== 0).length / Math.max(1, opposites.length);
  const cycles = closedCycles(view, nature.depth);
  const closure = cycles.filter(Boolean).length / Math.max(1, cycles.length);
  const isBackward = nature.sort === "first" && !hasPositiveSlope(view, nature);
  return (
    (2 * nature.goodRows) / (nature.goodRows + nature.badRows) +
    accuracy / 4 +
    symmetry / 2 +
    closure / 4 -
    Number(isBackward) / 2
  );
}
