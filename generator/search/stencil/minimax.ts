// Designs an interior stencil: on given offsets and at a given order, the one whose largest error in a band of
// wavelengths is least. The error is |S(θ) − iθ|, for the symbol S, which is what a wave gains in each cell.
// Symmetric offsets, whole or half, give an antisymmetric stencil. Others give a D₋ that damps every wave.
// The search runs in floats. Only the parameters are rounded, so the order is exact, and the damping is proved exactly.

import { fromDouble, toDouble } from "../../exact/double.js";
import type { Vector } from "../../exact/matrix.js";
import { powerOfTen, type Rational, rational, roundedQuotient } from "../../exact/rational.js";
import { affineAt, type Cone, coneModulus, lowestInCones } from "../../float/cones.js";
import { slopeWeights } from "../../operator/stencil.js";
import { symbolSign } from "../../operator/symbol.js";
import { areSymmetricOffsets, type StencilGoal } from "../../request/design.js";
import type { Resolution } from "../../request/resolution.js";
import { allAngles, anglesInBand, dampingBand, dampingCones, errorCones, stiffnessCones } from "./limits.js";
import { type StencilSpace, stencilInSpace, stencilSpace, symbolOnOffsets, withGapsFilled } from "./space.js";

export interface DesignedStencil {
  /** From the first offset to the last, with zeros in any gaps. */
  readonly coefficients: Vector;
  /** The largest error in the band that a wave gains in one cell. */
  readonly errorPerCell: number;
  /** The same for the standard stencil on the offsets. A design can have more only if that is near round-off, or is not admitted. */
  readonly standardErrorPerCell: number;
}

/** The search ends within this share of the least error, and rounding may add the second share. */
const SEARCH_LOSS = 1e-3;
const ROUNDING_LOSS = 5e-3;

/** An error per cell below this is not worth lowering. */
const NEGLIGIBLE_ERROR = 1e-11;

/** A double has no more decimal places to give. */
const MOST_PLACES = 19;

/**
 * A band is taken to be at least so wide, as a ratio. One wavelength alone would fix only one parameter, and no grid
 * has exactly the resolution that was planned.
 */
const NARROWEST_BAND = 1.02;

/** Unless the caller bounds it, the stiffness stays within the larger of these. The exact derivative has π. */
const STIFFNESS_BOUND = { least: 3.5, timesStandard: 1.5 };

/** The shortest wave decays at this share of the standard stencil's rate, or at that rate if the standard one is unstable. */
const SHORTEST_WAVE_DAMPING = { shareOfStandard: 0.5, withoutStandard: 0.5 };

/** The floors under the damping that are tried in turn, until the proof succeeds. See `dampingCones`. */
const DAMPING_FLOORS = [0.01, 0.1, 0.5];

/** Whether the stencil damps every wave, by an exact test. */
const dampsEveryWave = (offsets: Vector, stencil: Vector): boolean => symbolSign(dampingBand(offsets, stencil)) > 0;

/** Whether the standard stencil on these offsets amplifies some waves, and so does its mirror image. */
export const isStandardUnstable = (offsets: Vector): boolean =>
  !areSymmetricOffsets(offsets) && symbolSign(dampingBand(offsets, slopeWeights(offsets))) === 0;

/** The largest |S(θ) − i·slope·θ| at these wavenumbers. */
function largestDistance(offsets: Vector, stencil: Vector, angles: readonly number[], slope: number): number {
  const symbol = symbolOnOffsets(offsets, stencil);
  const squares = angles.map((angle) => {
    const { re, im } = symbol(angle);
    return re * re + (im - slope * angle) * (im - slope * angle);
  });
  return Math.sqrt(Math.max(...squares));
}

const errorInBand = (space: StencilSpace, stencil: Vector, band: Resolution): number =>
  largestDistance(space.offsets, stencil, anglesInBand(space, band), 1);

function usualStiffnessBound(space: StencilSpace): number {
  const ofStandard = largestDistance(space.offsets, slopeWeights(space.offsets), allAngles(space), 0);
  return Math.max(STIFFNESS_BOUND.least, STIFFNESS_BOUND.timesStandard * ofStandard);
}

function shortestWaveDamping(offsets: Vector): number {
  const standard = slopeWeights(offsets);
  const ofStandard = symbolOnOffsets(offsets, standard)(Math.PI).re;
  const isModel = dampsEveryWave(offsets, standard) && ofStandard > NEGLIGIBLE_ERROR;
  return isModel ? SHORTEST_WAVE_DAMPING.shareOfStandard * ofStandard : SHORTEST_WAVE_DAMPING.withoutStandard;
}

/** The same parameters, with a t so large that they are well inside cones whose bounds all rise with t. */
function withAmpleT(cones: readonly Cone[], x: Float64Array): Float64Array {
  const parameters = x.with(x.length - 1, 0);
  const excesses = cones.map((cone) => coneModulus(cone, parameters) - affineAt(cone.bound, parameters));
  return x.with(x.length - 1, 2 * Math.max(1, ...excesses));
}

/** Parameters strictly inside the limits, or undefined if there are none. Each limit is relaxed by t, until t < 0. */
function withinLimits(limits: readonly Cone[], parameters: number): Float64Array | undefined {
  const relaxed = limits.map((cone) => ({
    ...cone,
    bound: { ...cone.bound, slopes: cone.bound.slopes.with(parameters, 1) },
  }));
  const start = withAmpleT(relaxed, new Float64Array(parameters + 1));
  const x = lowestInCones(relaxed, start, (t, gap) => t < 0 || gap < SEARCH_LOSS * t);
  return x[parameters] < 0 ? x : undefined;
}

function roundedTo(places: number, x: number): Rational {
  const scaled = fromDouble(x).mul(powerOfTen(places));
  return rational(roundedQuotient(scaled.s * scaled.n, scaled.d)).div(powerOfTen(places));
}

/** The stencil with the shortest decimals as parameters that keeps the limits, and nearly the least error. */
function bestWithin(space: StencilSpace, band: Resolution, limits: readonly Cone[]): Vector | undefined {
  const count = space.directions.length;
  const inside = withinLimits(limits, count);
  if (!inside) return undefined;
  const errors = errorCones(space, band);
  const isLowEnough = (t: number, gap: number): boolean => gap < Math.max(SEARCH_LOSS * t, NEGLIGIBLE_ERROR);
  const best = lowestInCones([...errors, ...limits], withAmpleT(errors, inside), isLowEnough);
  const allowedError = (1 + ROUNDING_LOSS) * best[count];
  for (let places = 1; places <= MOST_PLACES; places++) {
    const parameters = Array.from(best.subarray(0, count), (x) => roundedTo(places, x));
    const x = Float64Array.of(...parameters.map(toDouble), allowedError);
    const isInside = (cone: Cone): boolean => coneModulus(cone, x) <= affineAt(cone.bound, x);
    if (errors.every(isInside) && limits.every(isInside)) return stencilInSpace(space, parameters);
  }
  return undefined;
}

function bestDamping(space: StencilSpace, band: Resolution, limits: readonly Cone[]): Vector | undefined {
  const damping = shortestWaveDamping(space.offsets);
  for (const floor of DAMPING_FLOORS) {
    const stencil = bestWithin(space, band, [...limits, ...dampingCones(space, band, damping, floor)]);
    if (!stencil || dampsEveryWave(space.offsets, stencil)) return stencil;
  }
  return undefined;
}

/**
 * The stencil of least error whose symbol has a modulus of `stiffness` at most. The order must be below
 * `standardOrderOn(offsets)`. Offsets that are not symmetric must be whole numbers, and lean to the left.
 * Undefined if no stencil is found that is within the stiffness and, on such offsets, damps every wave.
 */
export function designStencil(goal: Required<StencilGoal>, stiffness?: number): DesignedStencil | undefined {
  const { offsets, order, resolution } = goal;
  const space = stencilSpace(offsets, order);
  const band: Resolution = [resolution[0], Math.max(resolution[1], NARROWEST_BAND * resolution[0])];
  const limits = stiffnessCones(space, Math.min(stiffness ?? Number.POSITIVE_INFINITY, usualStiffnessBound(space)));
  const stencil = areSymmetricOffsets(offsets) ? bestWithin(space, band, limits) : bestDamping(space, band, limits);
  if (!stencil) return undefined;
  return {
    coefficients: withGapsFilled(offsets, stencil),
    errorPerCell: errorInBand(space, stencil, resolution),
    standardErrorPerCell: errorInBand(space, slopeWeights(offsets), resolution),
  };
}
