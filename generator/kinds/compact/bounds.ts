// The bounds that a closure of a compact scheme must keep, as linear matrix inequalities in the parameters z of its
// space: the eigenvalues of H lie between a floor and a ceiling, and the stiffness is below a cap. Both sets are convex,
// so the method of centres finds a point in them if there is one. K is Q with its inflow penalty.

import { tabulate } from "../../exact/matrix.js";
import { type Inequality, inequality } from "../../float/barrier.js";
import { lowerMeasure } from "../../float/centres.js";
import {
  bisect,
  cholesky,
  type Dense,
  dense,
  largestEigenvalue,
  negated,
  shifted,
  smallestEigenvalue,
} from "../../float/dense.js";
import { bandReach, type Design, normEntry, penalisedEntry } from "../../operator/measure/design.js";
import { type ClosureSpace, designInSpace } from "./space.js";

/** The least and the largest eigenvalue that H may have. They lie on either side of 1. */
export interface NormRange {
  readonly floor: number;
  readonly ceiling: number;
  /** The sizes of the short grids on which the floor must hold too, since the two ends act on each other there. */
  readonly shortGrids: readonly number[];
}

/** One end is seen on its boundary rows, the reach of its stencils, and so many further points. */
const FURTHER_POINTS = 8;
/** The two ends are taken not to act on each other across more points than this. */
const FARTHEST_ACTION = 24;
/** No closure that a search meets is as stiff as this. */
const HUGE_STIFFNESS = 1e9;

const pointsAtEnd = ({ norm, band }: Design): number => norm.length + bandReach(band) + FURTHER_POINTS;

/** The first rows and columns of H on a long grid. */
function normAtEnd(design: Design): Dense {
  const n = pointsAtEnd(design);
  return dense(n, n, (i, j) => normEntry(design, 2 * n, i, j));
}

const normOn = (design: Design, points: number): Dense =>
  dense(points, points, (i, j) => normEntry(design, points, i, j));

/** The size of a short grid on which H is far below the floor, if there is one. */
export function weakGrid(design: Design, { floor }: NormRange): number | undefined {
  const sizes = tabulate(FARTHEST_ACTION + 1, (between) => 2 * design.norm.length + between);
  return sizes.find((points) => !cholesky(shifted(normOn(design, points), -floor / 2)));
}

/** [cap·H, K; Kᵀ, cap·H] at one end, which is positive definite where ‖H^(−1/2)·K·H^(−1/2)‖₂ < cap. */
function stiffnessMatrix(design: Design, cap: number): Dense {
  const n = pointsAtEnd(design);
  return dense(2 * n, 2 * n, (i, j) => {
    if (i < n === j < n) return cap * normEntry(design, 2 * n, i % n, j % n);
    return penalisedEntry(design, 2 * n, Math.min(i, j), Math.max(i, j) - n);
  });
}

/** The inequality F ≻ 0, for a matrix F that is affine in the closure. */
function inequalityOf(space: ClosureSpace, matrixOf: (design: Design) => Dense, weight = 1): Inequality {
  const constant = matrixOf(space.origin);
  const count = space.directions.length;
  const slopes = space.directions.map((_, k) => {
    const moved = matrixOf(designInSpace(space, new Float64Array(count).with(k, 1)));
    return dense(constant.length, constant.length, (i, j) => moved[i][j] - constant[i][j]);
  });
  return inequality(constant, slopes, weight);
}

export function normBounds(space: ClosureSpace, { floor, ceiling, shortGrids }: NormRange, weight = 1): Inequality[] {
  return [
    inequalityOf(space, (design) => shifted(normAtEnd(design), -floor), weight),
    ...shortGrids.map((points) => inequalityOf(space, (design) => shifted(normOn(design, points), -floor), weight)),
    inequalityOf(space, (design) => shifted(negated(normAtEnd(design)), ceiling), weight),
  ];
}

export const stiffnessBound = (space: ClosureSpace, cap: number, weight = 1): Inequality =>
  inequalityOf(space, (design) => stiffnessMatrix(design, cap), weight);

/** The stiffness as `stiffnessBound` sees it, which may be a little less than on a whole grid. */
export const stiffnessAtEnd = (design: Design): number =>
  bisect(0, HUGE_STIFFNESS, (cap) => cholesky(stiffnessMatrix(design, cap)) !== undefined);

/** A closure whose norm lies in the range, or undefined if there is none. */
export function withNormInRange(
  space: ClosureSpace,
  { floor, ceiling, shortGrids }: NormRange,
): Float64Array | undefined {
  // The measure is the factor by which the range must be stretched about 1 to hold the eigenvalues.
  const measure = (z: Float64Array): number => {
    const design = designInSpace(space, z);
    const norms = [normAtEnd(design), ...shortGrids.map((points) => normOn(design, points))];
    const least = Math.min(...norms.map(smallestEigenvalue));
    return Math.max((1 - least) / (1 - floor), (largestEigenvalue(normAtEnd(design)) - 1) / (ceiling - 1));
  };
  const below = (stretch: number, weight: number): Inequality[] =>
    normBounds(space, { floor: 1 - stretch * (1 - floor), ceiling: 1 + stretch * (ceiling - 1), shortGrids }, weight);
  const z = lowerMeasure({ admissible: [], measure, below }, new Float64Array(space.directions.length), 1);
  return measure(z) < 1 ? z : undefined;
}

/** From a closure whose norm lies in the range, moves to one with a stiffness below the target, or else the least. */
export function withLowStiffness(
  space: ClosureSpace,
  range: NormRange,
  start: Float64Array,
  target: number,
): Float64Array {
  const measure = (z: Float64Array): number => stiffnessAtEnd(designInSpace(space, z));
  const below = (cap: number, weight: number): Inequality[] => [stiffnessBound(space, cap, weight)];
  return lowerMeasure({ admissible: normBounds(space, range), measure, below }, start, target);
}
