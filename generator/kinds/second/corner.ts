// Chooses the free part of the r×r corner of M, for the second derivative H·D₂ = −M + B·S. It takes one exact corner
// that meets the accuracy conditions, and gives another that keeps M semidefinite, by staying ⪰ the floor of
// search/floor.ts. A search in floats first finds the least spectral radius of H⁻¹M, which sets the time step, and then
// the least error with the radius under a cap a little above that. The result is rounded, and tested exactly.
// M is symmetric, and the row S gives u′ at an end. The floor is an r×r matrix such that M is semidefinite whenever
// corner − floor is, which is written corner ⪰ floor. The search varies z in corner = base + Σ zₖ·directions[k], and
// keeps each matrix inequality by a barrier, a term that grows without bound as the inequality comes to fail.

import { NoResultError } from "../../errors.js";
import { isSemidefinite } from "../../exact/definite.js";
import { toDouble } from "../../exact/double.js";
import { solve } from "../../exact/linear.js";
import { type Matrix, multiply, multiplyTransposed, subtract, type Vector } from "../../exact/matrix.js";
import { type Inequality, inequality, minimise, type Objective } from "../../float/barrier.js";
import { lowerMeasure } from "../../float/centres.js";
import {
  cholesky,
  combine,
  congruent,
  type Dense,
  dense,
  largestEigenvalue,
  negated,
  product,
  shifted,
  smallestEigenvalue,
  solveLower,
  toDense,
  transposed,
} from "../../float/dense.js";
import { LIMITS } from "../../limits.js";
import { firstPoints, floatGrid, type GridPoints, UNIFORM } from "../../operator/grid.js";
import { otherPair } from "../../request/other-pair.js";
import type { Resolution } from "../../request/resolution.js";
import { addBlock, cornerSolver } from "../../search/corner.js";
import { monomials } from "../../search/monomials.js";
import { polynomialBasis } from "../../search/polynomials.js";
import { cornerRounder } from "../../search/rounding.js";
import { type CornerSpace, fluxObjective, logSolutionError, truncationObjective } from "./objectives.js";

/** The corners of M that meet the accuracy conditions. */
export interface AccurateCorners {
  /** One of them. The others add Nᵀ·X·N for a symmetric X, where the rows of N annihilate the polynomials. */
  readonly particular: Matrix;
  /** The highest degree for which they are exact. */
  readonly degree: number;
  /** The r×r corner of H. */
  readonly norm: Matrix;
  /** What the corner must exceed. It annihilates constants. */
  readonly floor: Matrix;
  /** M outside the corner, by the distance from the diagonal. */
  readonly band: Vector;
  readonly grid?: GridPoints;
}

/** For a search for the least error on a range of wavelengths. */
export interface WaveTuning {
  readonly resolution: Resolution;
  /** A spectral radius that D₂ may have in any case, such as that of the first derivative applied twice. */
  readonly radius: number;
  /** The spectral radius is not lowered further once it is below this. */
  readonly enough: number;
  /** The cap on the spectral radius, over the least one. */
  readonly allowance: number;
  /** The error on each wave counts relative to this power of its wave number. */
  readonly errorDegree: number;
  /** Where Newton's method stops, if a rough minimum is enough. */
  readonly tolerance?: number;
  /** Whether the corner is so large that its search takes a shorter half line, and few steps. */
  readonly isHurried?: boolean;
}

// The numbers below are chosen, and follow from no formula.
/** The cap on the spectral radius over the least one, for the truncation error and for the error on waves. */
export const TRUNCATION_CAP = 1.05;
export const WAVE_CAP = 1.3;
/** The search for the error on waves starts with a spectral radius below this share of the cap, if it can. */
const START_BELOW_CAP = 0.9;
/** The weight of the error on waves against the barriers grows by this factor, while it is below the limit. */
const WEIGHT_GROWTH = 30;
const WEIGHT_LIMIT = 1e5;
const NEWTON = { tolerance: 1e-6, steps: 100 };
/** The spectral radius is taken on so many times r points. */
const HALF_LINE_LENGTH = 3;
/** A hurried search has so many points beyond the corner, and so many steps for each weight. */
const HURRIED_MARGIN = 4;
const HURRIED_STEPS = 12;
/** The lift of the starting corner above the floor grows by this factor, while it is below the limit. */
const LIFT_GROWTH = 4;
const LIFT_LIMIT = 1e9;
/** How far the first rounding may move an entry, for each of the two objectives, and where finer ones stop. */
const TRUNCATION_ROUNDING = 1e-2;
const WAVE_ROUNDING = 1e-6;
const ROUNDING_LIMIT = 1e-11;

/**
 * H^(−½)·M·H^(−½) on the first points of a half line. It is symmetric, and has the eigenvalues of H⁻¹M. For a block norm,
 * its Cholesky factor takes the place of the root.
 */
function symmetrised(corner: Dense, band: readonly number[], norm: Dense, points: number): Dense {
  const r = corner.length;
  const entry = (i: number, j: number): number => (i < r && j < r ? corner[i][j] : (band[Math.abs(i - j)] ?? 0));
  const normAt = (i: number, j: number): number => norm[i]?.[j] ?? Number(i === j);
  const isDiagonal = norm.every((row, i) => row.every((x, j) => i === j || x === 0));
  if (isDiagonal) return dense(points, points, (i, j) => entry(i, j) / Math.sqrt(normAt(i, i) * normAt(j, j)));
  const root = cholesky(dense(points, points, normAt)) as Dense;
  return solveLower(root, transposed(solveLower(root, dense(points, points, entry))));
}

/** What finished corners are compared by: the spectral radius of H⁻¹M near that end, and the error on waves. */
export function cornerMeasures(
  corner: Matrix,
  { norm, band, grid }: AccurateCorners,
  resolution: Resolution,
): { radius: number; logError: number } {
  const space = {
    base: toDense(corner),
    directions: [],
    norm: toDense(norm),
    band: band.map(toDouble),
    grid: floatGrid(grid),
  };
  return {
    radius: largestEigenvalue(symmetrised(space.base, space.band, space.norm, HALF_LINE_LENGTH * corner.length)),
    logError: logSolutionError(space, resolution),
  };
}

/** Both M and the floor annihilate constants, so corner − floor can be definite only on these rows, the rest of a basis. */
const nonconstantBasis = (r: number, grid?: Float64Array): Dense => polynomialBasis(r, grid).slice(1);

/** The best corner of the space that is above the floor, as its base must be. D₂ is exact up to `degree`. */
function bestCorner(space: CornerSpace, floor: Dense, degree: number, tuning?: WaveTuning): Dense {
  const { base, directions, norm, band, grid } = space;
  const points = tuning?.isHurried ? base.length + HURRIED_MARGIN : HALF_LINE_LENGTH * base.length;
  const cornerAt = (z: Float64Array): Dense => combine(base, z, directions);
  const radiusAt = (z: Float64Array): number => largestEigenvalue(symmetrised(cornerAt(z), band, norm, points));
  // The radius is below a cap where cap·I − H^(−½)·M·H^(−½) ≻ 0.
  const negatedBase = negated(symmetrised(base, band, norm, points));
  const negatedDirections = directions.map((direction) => negated(symmetrised(direction, [], norm, points)));
  const radiusBelow = (cap: number, weight: number): Inequality[] => [
    inequality(shifted(negatedBase, cap), negatedDirections, weight),
  ];
  const nonconstant = nonconstantBasis(base.length, grid);
  const aboveFloor = inequality(
    congruent(nonconstant, combine(base, [-1], [floor])),
    directions.map((direction) => congruent(nonconstant, direction)),
  );
  const minimiseBelow = (cap: number, objective: Objective, start: Float64Array): Float64Array =>
    minimise(objective, [aboveFloor, ...radiusBelow(cap, 1)], start, {
      steps: tuning?.isHurried ? HURRIED_STEPS : NEWTON.steps,
      tolerance: tuning?.tolerance ?? NEWTON.tolerance,
    });

  const origin = new Float64Array(directions.length);
  const radius = { admissible: [aboveFloor], measure: radiusAt, below: radiusBelow };
  const leastStiff = lowerMeasure(radius, origin, tuning?.enough ?? 0);
  const leastRadius = radiusAt(leastStiff);
  if (!tuning) {
    return cornerAt(minimiseBelow(TRUNCATION_CAP * leastRadius, truncationObjective(space, degree + 1), leastStiff));
  }

  // The least stiff corner is nearly singular, which costs up to 10⁵ in the error. So the search starts on the way from
  // it to the origin. The radius is convex in z, so this share of the way keeps it below `start`.
  const cap = Math.max(tuning.allowance * Math.max(leastRadius, tuning.enough), tuning.radius);
  const start = Math.max(START_BELOW_CAP * cap, (leastRadius + cap) / 2);
  const share = Math.min(1, (start - leastRadius) / Math.abs(radiusAt(origin) - leastRadius));
  let z: Float64Array = leastStiff.map((x) => (1 - share) * x);
  const waveError = (weight: number): Objective => fluxObjective(space, tuning.resolution, tuning.errorDegree, weight);
  // The weighted error starts at 1 or less, so that the barriers count at first.
  const firstWeight = Math.min(1, 1 / waveError(1).value(z));
  for (let weight = firstWeight; weight < WEIGHT_LIMIT; weight *= WEIGHT_GROWTH) {
    z = minimiseBelow(cap, waveError(weight), z);
  }
  return cornerAt(z);
}

/** The matrices u·vᵀ + v·uᵀ, for each pair of these rows. */
function symmetricProducts(rows: Dense): Dense[] {
  return rows.flatMap((u, k) =>
    rows.slice(k).map((v) => dense(u.length, u.length, (i, j) => u[i] * v[j] + v[i] * u[j])),
  );
}

/** The accurate corner that is nearest to the floor, by least squares. */
function nearestToFloor({ particular, degree, floor, grid = UNIFORM }: AccurateCorners): Matrix {
  // With N for the annihilators and N⁺ = (N·Nᵀ)⁻¹·N, the best X is N⁺·(floor − particular)·N⁺ᵀ.
  const { annihilators } = cornerSolver(monomials(degree, firstPoints(grid, particular.length)));
  const pseudoinverse = solve(multiplyTransposed(annihilators, annihilators), annihilators);
  const block = multiplyTransposed(multiply(pseudoinverse, subtract(floor, particular)), pseudoinverse);
  return addBlock(particular, annihilators, block);
}

/** Adds a multiple of the projector on the free rows to a corner, to lift it above the floor. Undefined if none does. */
function liftedAboveFloor(corner: Dense, floor: Dense, freeRows: Dense, grid?: Float64Array): Dense | undefined {
  const projector = product(transposed(freeRows), freeRows);
  const nonconstant = nonconstantBasis(corner.length, grid);
  for (let lift = 1; lift < LIFT_LIMIT; lift *= LIFT_GROWTH) {
    const lifted = combine(corner, [lift], [projector]);
    if (smallestEigenvalue(congruent(nonconstant, combine(lifted, [-1], [floor]))) > 0) return lifted;
  }
  return undefined;
}

/**
 * An exact corner above the floor, whose error is small on waves if `tuning` is given, or else on polynomials.
 * Undefined if none is found.
 */
export function chooseSecondCorner(corners: AccurateCorners, tuning?: WaveTuning): Matrix | undefined {
  const { particular, degree, norm, band, floor } = corners;
  const r = particular.length;
  const grid = floatGrid(corners.grid);
  // The orthonormal polynomials above the degree annihilate those up to it, so their products keep the accuracy.
  const freeRows = polynomialBasis(r, grid).slice(degree + 1);
  const directions = symmetricProducts(freeRows);
  if (directions.length > LIMITS.searchedParameters)
    throw new NoResultError(
      `${directions.length} free parameters are past the limit of ${LIMITS.searchedParameters} on a search`,
      otherPair(r),
    );

  const floatFloor = toDense(floor);
  const base = liftedAboveFloor(toDense(nearestToFloor(corners)), floatFloor, freeRows, grid);
  if (!base) return undefined;
  const space = { base, directions, norm: toDense(norm), band: band.map(toDouble), grid };
  const target = bestCorner(space, floatFloor, degree, tuning);

  const round = cornerRounder(degree, r, ["symmetric"], corners.grid);
  // Coarse rounding gives short numbers, but may fall below the floor. So it is refined until the exact test passes.
  for (let tolerance = tuning ? WAVE_ROUNDING : TRUNCATION_ROUNDING; tolerance > ROUNDING_LIMIT; tolerance /= 10) {
    const corner = round(particular, target, tolerance);
    if (isSemidefinite(subtract(corner, floor))) return corner;
  }
  return undefined;
}
