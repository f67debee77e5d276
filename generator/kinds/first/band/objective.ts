// The function that the search for a range of wavelengths minimises, with the local model that Levenberg–Marquardt
// steps need. For a design it is a score of the root-mean-square errors ε on the waves (score.ts), plus a penalty for
// each constraint A ≻ 0 that is broken or nearly so (float/hinge.ts).
// The designs that have the boundary order form a manifold. A step has one coordinate for each tangent, a direction
// along that manifold, and is then projected back onto it. The model is Gauss–Newton's: the gradient Σ w·Jᵀe and the
// curvature Σ w·JᵀJ, where e is a wave's vector of errors, J its derivative along the tangents, and w the wave's
// weight.

import type { QuadraticModel } from "../../../float/barrier.js";
import { addGram, addScaled, combine, type Dense, inner, zeros } from "../../../float/dense.js";
import { addHinge, hinge } from "../../../float/hinge.js";
import type { DescentProblem, LocalModel } from "../../../float/marquardt.js";
import type { Design } from "../../../operator/measure/design.js";
import type { Wave } from "../../../operator/measure/waves.js";
import type { MatrixConstraint } from "./constraints.js";
import { type Manifold, projected, stepped, type Tangent, tangentsAt } from "./manifold.js";
import type { Residual, ResidualOf } from "./residuals.js";
import type { Score } from "./score.js";

/** A constrained least-squares problem over closures. */
export interface BandProblem {
  readonly manifold: Manifold;
  readonly waves: readonly Wave[];
  /** Gives a design's errors e on one wave, and their derivatives. */
  readonly residualOf: ResidualOf;
  readonly score: Score;
  readonly constraints: readonly MatrixConstraint[];
  /** The eigenvalue of a constraint's matrix below which its penalty begins. */
  readonly margin: number;
  /** How many of the uneven cells may change their width, counted from the last. */
  readonly movingCells: number;
}

/** This is added to ε², so that an error below 10⁻¹³, which is round-off, is not worth lowering. */
const ROUND_OFF_SQUARE = 1e-26;

/** The step of the forward differences that give the derivatives of the constraints. */
const CONSTRAINT_STEP = 1e-6;

/** ε² = ‖e‖²/points. The error has two entries for each point, its real and its imaginary part, hence the 2. */
const meanSquare = ({ error }: Residual): number => (2 * inner(error, error)) / error.length + ROUND_OFF_SQUARE;

/** The score, which is infinite if the design has no solution for some wave. */
export function scoreOf(score: Score, residuals: readonly (Residual | undefined)[]): number {
  return residuals.every((residual) => residual !== undefined)
    ? score.value(residuals.map(meanSquare))
    : Number.POSITIVE_INFINITY;
}

/** A wave's error after a step is about error + Σ step[j]·jacobian[j]. */
interface LinearisedError {
  readonly error: Float64Array;
  readonly jacobian: Dense;
  /** The gradient of the wave's part of the score is weight·jacobian[j]·error. */
  readonly weight: number;
}

function linearised(score: Score, residuals: readonly Residual[], tangents: readonly Tangent[]): LinearisedError[] {
  const slopes = score.slopes(residuals.map(meanSquare));
  return residuals.map((residual, k) => ({
    error: residual.error,
    jacobian: tangents.map(residual.derivativeAlong),
    // The chain rule, with the derivative 4·error/length of ε² by the error.
    weight: (4 * slopes[k]) / (residual.error.length * residuals.length),
  }));
}

/** Adds the gradient that this error of the wave would cause. */
function addGradient(gradient: Float64Array, { jacobian, weight }: LinearisedError, error: Float64Array): void {
  for (const [j, column] of jacobian.entries()) gradient[j] += weight * inner(column, error);
}

function gaussNewtonModel(waves: readonly LinearisedError[], size: number): QuadraticModel {
  const model = { gradient: new Float64Array(size), curvature: zeros(size, size) };
  for (const wave of waves) {
    addGradient(model.gradient, wave, wave.error);
    addGram(model.curvature, wave.weight, wave.jacobian);
  }
  return model;
}

/**
 * A power mean shifts its weight to the waves whose error grows. That adds to the curvature the power times the
 * covariance of the gradients of log ε, in which each wave counts by its share of the mean.
 */
function addSpread(model: QuadraticModel, waves: readonly LinearisedError[], power: number): void {
  for (const wave of waves) {
    const share = wave.weight * inner(wave.error, wave.error);
    if (!(share > 0)) continue;
    const ownGradient = new Float64Array(model.gradient.length);
    addGradient(ownGradient, wave, wave.error);
    const deviation = Array.from(ownGradient, (slope, j) => Float64Array.of(slope / share - model.gradient[j]));
    addGram(model.curvature, power * share, deviation);
  }
}

/**
 * Adds the penalties to the model. Derivatives are costly, and are taken only of constraints that are within the
 * margin.
 */
function addPenalties(
  model: QuadraticModel,
  { constraints, margin }: BandProblem,
  design: Design,
  tangents: readonly Tangent[],
): void {
  let neighbours: Design[] | undefined;
  for (const constraint of constraints) {
    const here = constraint(design);
    const derivatives = (): Dense[] => {
      neighbours ??= tangents.map((tangent) => stepped(design, [CONSTRAINT_STEP], [tangent]));
      // This is (there − here)/step, as a sum that starts from `here`.
      const factors = [1 / CONSTRAINT_STEP, -1 - 1 / CONSTRAINT_STEP];
      return neighbours.map((neighbour) => combine(here, factors, [constraint(neighbour), here]));
    };
    addHinge(model, here, derivatives, margin);
  }
}

/**
 * Σ w·Jᵀ·(e(reached) − e − J·step): the gradient that is due to the part of the errors after a step which their
 * linearisation did not predict. The descent corrects a poor step with it.
 */
function nonlinearGradient(
  waves: readonly LinearisedError[],
  step: Float64Array,
  reached: readonly Residual[],
): Float64Array {
  const gradient = new Float64Array(step.length);
  for (const [k, wave] of waves.entries()) {
    const unpredicted = reached[k].error.slice();
    addScaled(unpredicted, -1, wave.error);
    for (const [j, column] of wave.jacobian.entries()) addScaled(unpredicted, -step[j], column);
    addGradient(gradient, wave, unpredicted);
  }
  return gradient;
}

export function bandObjective(problem: BandProblem): DescentProblem<Design> {
  const { manifold, waves, residualOf, score, constraints, margin, movingCells } = problem;
  // The value and the model at a design share its residuals, each of which costs a factorisation.
  const known = new WeakMap<Design, (Residual | undefined)[]>();
  const residualsAt = (design: Design): (Residual | undefined)[] => {
    const residuals = known.get(design) ?? waves.map((wave) => residualOf(design, wave));
    known.set(design, residuals);
    return residuals;
  };

  const value = (design: Design): number => {
    let total = scoreOf(score, residualsAt(design));
    for (const constraint of constraints) total += hinge(constraint(design), margin);
    return total;
  };

  // The descent asks for more than the value only where that is finite, so no residual is missing here.
  const around = (design: Design): LocalModel<Design> => {
    const tangents = tangentsAt(manifold, design, movingCells);
    const errors = linearised(score, residualsAt(design) as Residual[], tangents);
    const model = gaussNewtonModel(errors, tangents.length);
    if (score.power > 0) addSpread(model, errors, score.power);
    addPenalties(model, problem, design, tangents);
    return {
      ...model,
      moved: (step) => projected(manifold, stepped(design, step, tangents)),
      bend: (step, reached) => nonlinearGradient(errors, step, residualsAt(reached) as Residual[]),
    };
  };
  return { value, around };
}
