// The measures of error by which the free part of D₂ is chosen. Since H·D₂ = −M − e₀·S at the left end,
// the residual of a smooth function u, with its exact slope in place of S·u, is
//
//     ρ = M·u + H·u″ + e₀·u′(0).
//
// It is affine in the parameters z of M's corner, so each of the first two measures is a linear least-squares objective in z.
// M is symmetric, and is the stencil's `band` outside its r×r corner. The row S gives u′(0). κ is a wave number.

import { tabulate } from "../../exact/matrix.js";
import type { Objective } from "../../float/barrier.js";
import {
  addGram,
  addScaled,
  cholesky,
  type Dense,
  dense,
  denseIdentity,
  inner,
  product,
  solveFactored,
} from "../../float/dense.js";
import { geometricSteps, logarithm, PORTABLE } from "../../float/portable.js";
import { coordinate, meanSpacing } from "../../operator/grid.js";
import type { Resolution } from "../../request/resolution.js";
import { orthonormalPolynomials } from "../../search/polynomials.js";

/** The r×r corners base + Σ zₖ·directions[k] of M that meet the accuracy conditions, in floats. */
export interface CornerSpace {
  readonly base: Dense;
  readonly directions: readonly Dense[];
  /** The r×r corner of H. */
  readonly norm: Dense;
  /** M outside the corner, by the distance from the diagonal. */
  readonly band: readonly number[];
  readonly grid?: Float64Array;
}

/** The weight of the truncation error against the barriers of the search. It is chosen, and follows from no formula. */
const TRUNCATION_WEIGHT = 1e3;
/** Points per wavelength count in the mean spacing of a grid of this size, on which errors are also reported. */
const REFERENCE_POINTS = 81;
/** The error that a corner causes is followed over so many points beyond it. */
const DECAY_POINTS = 40;

/** weight·‖constant + Σ zₖ·columns[k]‖²/2. */
function leastSquares(constant: Float64Array, columns: Dense, weight: number): Objective {
  const errorAt = (z: Float64Array): Float64Array => {
    const error = constant.slice();
    for (const [k, column] of columns.entries()) addScaled(error, z[k], column);
    return error;
  };
  return {
    value(z) {
      const error = errorAt(z);
      return (weight * inner(error, error)) / 2;
    },
    addTo(model, z) {
      const error = errorAt(z);
      for (const [k, column] of columns.entries()) model.gradient[k] += weight * inner(column, error);
      addGram(model.curvature, weight, columns);
    },
  };
}

/** What the columns beyond the corner add to row i of M·u. */
function bandPart({ base, band }: CornerSpace, i: number, u: Float64Array): number {
  let total = 0;
  // Column i + d is beyond the corner from d = r − i on.
  for (let d = base.length - i; d < band.length; d++) total += band[d] * u[i + d];
  return total;
}

/** The orthonormal polynomial of this degree on the first r points, and its two derivatives, on `count` points. */
function testPolynomial(
  degree: number,
  r: number,
  count: number,
  grid?: Float64Array,
): { values: Float64Array; slopes: Float64Array; curvatures: Float64Array } {
  const basis = orthonormalPolynomials(denseIdentity(r), degree, count, grid);
  const slopes = basis.slopes[degree];
  // If p′ = Σ cₗ·pₗ in the orthonormal basis, then p″ = Σ cₗ·pₗ′.
  const expansion = Float64Array.from(basis.values, (row) => inner(row, slopes, r));
  return { values: basis.values[degree], slopes, curvatures: product([expansion], basis.slopes)[0] };
}

/** The squared H-norm of the truncation error H⁻¹·ρ, on a polynomial of the first degree for which D₂ is not exact. H must be diagonal. */
export function truncationObjective(space: CornerSpace, degree: number): Objective {
  const { base, directions, norm, band, grid } = space;
  const weights = norm.map((row, i) => row[i]);
  const r = base.length;
  // On r points the orthonormal polynomials end at degree r − 1.
  const { values, slopes, curvatures } = testPolynomial(Math.min(degree, r - 1), r, r + band.length, grid);
  const cornerPart = (corner: Dense): Float64Array =>
    Float64Array.from(corner, (row, i) => inner(row, values) / Math.sqrt(weights[i]));
  const fixedPart = (i: number): number => {
    const boundaryTerm = i === 0 ? slopes[0] : 0;
    return (bandPart(space, i, values) + weights[i] * curvatures[i] + boundaryTerm) / Math.sqrt(weights[i]);
  };
  const constant = cornerPart(base).map((x, i) => x + fixedPart(i));
  return leastSquares(constant, directions.map(cornerPart), TRUNCATION_WEIGHT);
}

/** u = cos κx or sin κx, for which u″ = −κ²·u. */
interface TestWave {
  readonly kappa: number;
  readonly values: Float64Array;
  /** u′(0). */
  readonly boundarySlope: number;
  /** κ^degree, to which the leading term of its residual is proportional. */
  readonly errorScale: number;
}

/** Cosines and sines of five wavelengths, from the shortest of the resolution to twice its longest. */
function testWaves({ base, band, grid }: CornerSpace, [shortest, longest]: Resolution, degree: number): TestWave[] {
  const points = tabulate(base.length + band.length, (j) => coordinate(grid, j));
  return geometricSteps(shortest, 2 * longest, 2).flatMap((pointsPerWavelength) => {
    const kappa = (2 * Math.PI) / (pointsPerWavelength * meanSpacing(grid, REFERENCE_POINTS));
    // Engines may differ in the last bit of **, but not in that of a product.
    let errorScale = 1;
    for (let power = 0; power < degree; power++) errorScale *= kappa;
    return [
      { kappa, errorScale, values: Float64Array.from(points, (x) => PORTABLE.cos(kappa * x)), boundarySlope: 0 },
      { kappa, errorScale, values: Float64Array.from(points, (x) => PORTABLE.sin(kappa * x)), boundarySlope: kappa },
    ];
  });
}

/** Entry i of ρ for a wave, with the base of the space as the corner. */
function baseResidual(space: CornerSpace, { kappa, values, boundarySlope }: TestWave, i: number): number {
  const boundaryTerm = i === 0 ? boundarySlope : 0;
  const weighted = space.norm[i].reduce((total, weight, j) => total + kappa * kappa * weight * values[j], 0);
  return inner(space.base[i], values) + bandPart(space, i, values) - weighted + boundaryTerm;
}

/**
 * The squared errors of the flux on the waves of a resolution, each relative to its leading term, of this degree in κ.
 * They are the partial sums of ρ from the interior outwards, and give the error of a solution in the energy norm.
 */
export function fluxObjective(space: CornerSpace, resolution: Resolution, degree: number, weight: number): Objective {
  const { base, directions } = space;
  const waves = testWaves(space, resolution, degree);
  const fluxErrors = (residual: (wave: TestWave, i: number) => number): Float64Array => {
    const errors: number[] = [];
    for (const wave of waves) {
      let partialSum = 0;
      // M·e is about minus the difference of the flux e′, so summing M·e = ρ from the interior, where e′ = 0, gives e′.
      for (let i = base.length - 1; i >= 0; i--) {
        partialSum += residual(wave, i);
        errors.push(partialSum / wave.errorScale);
      }
    }
    return Float64Array.from(errors);
  };
  const constant = fluxErrors((wave, i) => baseResidual(space, wave, i));
  const columns = directions.map((direction) => fluxErrors(({ values }, i) => inner(direction[i], values)));
  return leastSquares(constant, columns, weight);
}

/**
 * The mean logarithm of the error e that the base's rows cause in a solution of −u″ + κ²·u = f with a given slope:
 * (M + κ²·H)·e = ρ. Unlike the flux it is true for any M, but it is not convex, so it only compares finished corners.
 */
export function logSolutionError(space: CornerSpace, resolution: Resolution): number {
  const { base, norm, band } = space;
  const r = base.length;
  const points = r + DECAY_POINTS;
  const squaredError = (wave: TestWave): number => {
    const system = dense(points, points, (i, j) => {
      const entryOfM = base[i]?.[j] ?? band[Math.abs(i - j)] ?? 0;
      return entryOfM + wave.kappa * wave.kappa * (norm[i]?.[j] ?? Number(i === j));
    });
    const residual = Float64Array.from(system, (_, i) => (i < r ? baseResidual(space, wave, i) : 0));
    const factor = cholesky(system);
    if (!factor) return Number.POSITIVE_INFINITY;
    const error = solveFactored(factor, residual);
    return inner(error, error);
  };
  // The waves come as a cosine and a sine of each length.
  const squares = testWaves(space, resolution, 0).map(squaredError);
  const logErrors = tabulate(squares.length / 2, (k) => logarithm(squares[2 * k] + squares[2 * k + 1]) / 2);
  return logErrors.reduce((total, x) => total + x, 0) / logErrors.length;
}
