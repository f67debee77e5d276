// The search behind `--tune`: it takes an untuned closure, and gives a wider one with less error on well-resolved
// waves. The error on the wave e^(ikx) is ‖u − e^(ikx)‖, where (K − ikH)·u = e₀, H is the norm and K = H·D₋ + e₀e₀ᵀ.
// The leading truncation term would be a poor stand-in for it: that can fall a thousandfold while this error doubles.
// The family is written as base + Σ zₖ·directions[k] (a `Parametrisation`). Gauss–Newton steps in z lower the mean,
// over fixed waves, of the error divided by the untuned closure's. The bounds on the stiffness, the weights and the
// dissipation are matrix inequalities F(z) ≻ 0, each held by a barrier −weight·log det F(z).

import { solveComplex } from "../../../templates/numerics/complexlu.js";
import { NoResultError, type Progress } from "../../errors.js";
import { type Inequality, inequality, minimise, type Objective } from "../../float/barrier.js";
import { addGram, inner, largestEigenvalue, negated, shifted } from "../../float/dense.js";
import type { Trigonometry } from "../../float/portable.js";
import { LIMITS } from "../../limits.js";
import { atSlope, type Corners, type Design, designOf } from "../../operator/measure/design.js";
import { stiffness } from "../../operator/measure/stiffness.js";
import {
  cornerForcing,
  logWaveError,
  type Wave,
  type WaveResponse,
  waveResponse,
  wavesOn,
} from "../../operator/measure/waves.js";
import type { Sloped } from "../../operator/slope.js";
import type { Plan } from "../../request/plan.js";
import { type Family, parameterCount } from "../../search/family/family.js";
import type { FloatNorms } from "../../search/family/positive-norm.js";
import type { Candidate } from "./candidate.js";
import { rowLimit, smallerSearch } from "./effort.js";
import { lowerStiffness, stiffnessBelow } from "./lower-stiffness.js";
import { designAt, type Parametrisation, parametrise } from "./parametrisation.js";
import { roundedCandidate } from "./rounding.js";
import type { Widths } from "./width.js";

// Several grids keep the boundary from merely cancelling one grid's phase error. None of these grids or wavelengths is
// among those that `waveError` reports.
const GRID_POINTS = [50, 71, 112];
const POINTS_PER_WAVELENGTH = [10.5, 14, 19, 27, 38, 56];

/**
 * The released coefficients depend on the last bits of the engine's sine, so that of float/portable.ts cannot be used.
 */
const TRIGONOMETRY: Trigonometry = Math;

// The settings of the search are empirical.
/** The barriers are weakened in these stages, so that the closure can come ever nearer to its bounds. */
const BARRIER_WEIGHTS = [3e-2, 1e-2, 3e-3, 1e-3, 3e-4];
const STAGE_STOPPING = { tolerance: 1e-4, steps: 25 };
/** The search stays below the cap on the stiffness by this fraction, which leaves room for rounding. */
const CAP_MARGIN = 2e-5;
/** Rounding may add this to the logarithm of the error, which is half a percent. */
const ROUNDING_LOSS = 0.005;
/** The weights of a block norm stay below the larger of this value and this multiple of the largest at the start. */
const NORM_CEILING = { least: 10, timesStart: 2 };

/** The waves of the search, and the logarithm of the untuned closure's error on each. */
interface Baseline extends Sloped {
  readonly waves: readonly Wave[];
  readonly logErrors: readonly number[];
}

function baselineOf(untuned: Design, waves: readonly Wave[], { slope }: Sloped): Baseline {
  return { waves, slope, logErrors: waves.map((wave) => logWaveError(atSlope(untuned, slope), [wave], TRIGONOMETRY)) };
}

const errorRatios = ({ waves, logErrors, slope }: Baseline, design: Design): number[] =>
  waves.map((wave, k) => Math.exp(logWaveError(atSlope(design, slope), [wave], TRIGONOMETRY) - logErrors[k]));

/** An arithmetic mean: a geometric one gives up the short waves, whose error is largest, to gain on the longest. */
const meanErrorRatio = (baseline: Baseline, design: Design): number =>
  errorRatios(baseline, design).reduce((a, b) => a + b) / baseline.waves.length;

/**
 * How the solution moves along a direction (δH, δK): (K − ikH)·δu = −(δK − ik·δH)·u. `cornerForcing` gives the right
 * side, and `lu` factors the left. Real parts come first, then imaginary ones.
 */
function sensitivity({ normWavenumber, lu, solution }: WaveResponse, direction: Corners): Float64Array {
  const points = solution.length / 2;
  const change = cornerForcing(normWavenumber, solution, direction);
  solveComplex(lu, change.subarray(0, points), change.subarray(points));
  return change;
}

/**
 * The logarithm of the mean ratio. For a wave with the error vector e, whose Jacobian is J = ∂e/∂z, the ratio ρ is a
 * multiple of ‖e‖, and has the gradient ρ·Jᵀe/‖e‖². So the objective's gradient gains w·Jᵀe, and its Gauss–Newton
 * curvature w·JᵀJ, where w = ρ/(‖e‖²·Σρ).
 */
function waveObjective(space: Parametrisation, baseline: Baseline): Objective {
  return {
    value: (z) => Math.log(meanErrorRatio(baseline, designAt(space, z))),
    addTo({ gradient, curvature }, z): void {
      const design = designAt(space, z);
      const ratios = errorRatios(baseline, design);
      const total = ratios.reduce((a, b) => a + b);
      for (const [k, wave] of baseline.waves.entries()) {
        // The value at z is finite, so K − ikH is regular.
        const response = waveResponse(atSlope(design, baseline.slope), wave, TRIGONOMETRY) as WaveResponse;
        const weight = ratios[k] / (total * inner(response.error, response.error));
        const jacobian = space.directions.map((direction) => sensitivity(response, direction));
        for (const [j, column] of jacobian.entries()) gradient[j] += weight * inner(column, response.error);
        addGram(curvature, weight, jacobian);
      }
    },
  };
}

/**
 * H ≺ ceiling·I. A block norm, whose corner is not diagonal, can grow without end along a direction that waves do not
 * see, and the barrier of H ≻ 0 rewards that.
 */
function normCeiling(space: Parametrisation, start: Float64Array): Inequality {
  const largestWeight = largestEigenvalue(designAt(space, start).norm);
  const ceiling = Math.max(NORM_CEILING.least, NORM_CEILING.timesStart * largestWeight);
  const slopes = space.directions.map(({ norm }) => negated(norm));
  return inequality(shifted(negated(space.base.norm), ceiling), slopes);
}

/** Undefined if no member of the family within the cap is found. */
function tunedMember(
  family: Family,
  norms: FloatNorms,
  cap: number,
  baseline: Baseline,
  progress: Progress,
): Candidate | undefined {
  // A barrier method needs a start that is strictly inside all the constraints.
  const space = parametrise(family, norms);
  const innerCap = cap * (1 - CAP_MARGIN);
  const start = lowerStiffness(space, innerCap);
  const stiffnessConstraints = stiffnessBelow(space, innerCap, 1);
  if (!stiffnessConstraints || !(stiffness(designAt(space, start)) < innerCap)) return undefined;
  const constraints = [...space.constraints, ...stiffnessConstraints];
  if (family.normKind !== "diagonal") constraints.push(normCeiling(space, start));

  const objective = waveObjective(space, baseline);
  let z = start;
  for (const weight of BARRIER_WEIGHTS) {
    progress(`tuning at r = ${family.r}: ${Math.exp(objective.value(z)).toPrecision(2)} times the error`);
    const barriers = constraints.map((constraint) => ({ ...constraint, weight: weight * constraint.weight }));
    z = minimise(objective, barriers, z, STAGE_STOPPING);
  }

  const allowedLogRatio = objective.value(z) + ROUNDING_LOSS;
  const tuned = roundedCandidate(
    { family, norms, design: designAt(space, z), dissipation: "searched" },
    (rounded, roundedStiffness) =>
      roundedStiffness <= cap && Math.log(meanErrorRatio(baseline, rounded)) <= allowedLogRatio,
  );
  return tuned && tuned.stiffness <= cap ? tuned : undefined;
}

/** The widest family, up to `extraRows` wider than the untuned closure's, that is within the limit on parameters. */
function widestSearchableFamily(plan: Plan, untuned: Family, extraRows: number, widths: Widths): Family {
  for (let r = Math.min(rowLimit(untuned.normKind), untuned.r + extraRows); r >= untuned.r; r--) {
    // The untuned closure is also one of r rows, so this family exists.
    const family = widths.family(r) as Family;
    if (parameterCount(family) <= LIMITS.searchedParameters) return family;
  }
  throw new NoResultError(
    `tune: ${parameterCount(untuned)} free parameters are past the limit of ${LIMITS.searchedParameters} on a search`,
    smallerSearch(plan),
  );
}

/**
 * The tuned closure, with up to `extraRows` more rows. It is no stiffer than the plan allows, or else than the untuned
 * one. If nothing better is found, the untuned one is returned.
 */
export function tune(plan: Plan, untuned: Candidate, extraRows: number, widths: Widths, progress: Progress): Candidate {
  // The stiffness is rounded up to three decimals, so that a closure which is no stiffer than its stencil has room to
  // move.
  const cap = plan.maxStiffness ?? Math.ceil(1000 * untuned.stiffness) / 1000;
  const family = widestSearchableFamily(plan, untuned.family, extraRows, widths);
  const baseline = baselineOf(designOf(untuned.closure), wavesOn(family.r, GRID_POINTS, POINTS_PER_WAVELENGTH), plan);
  const norms = widths.norms(family.r);
  const tuned = norms && tunedMember(family, norms, cap, baseline, progress);
  if (!tuned) return untuned;
  // If the untuned closure is above the cap, any within it is better. Otherwise the error must have fallen.
  const isBetter = untuned.stiffness > cap || meanErrorRatio(baseline, designOf(tuned.closure)) < 1;
  return isBetter ? tuned : untuned;
}
