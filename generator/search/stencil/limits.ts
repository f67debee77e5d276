// What a designed stencil must keep to, as cones in its parameters pₖ and in one more unknown t (float/cones.ts).
// With the symbol S(θ), the exact derivative has S = iθ. So |S − iθ| is the error that a wave gains in each cell, and t
// bounds it in the band. |S| is the stiffness, and Re S is the rate at which a wave decays.

import { toDouble } from "../../exact/double.js";
import { tabulate, type Vector } from "../../exact/matrix.js";
import type { AffineFunction, Cone } from "../../float/cones.js";
import { PORTABLE, wholePower } from "../../float/portable.js";
import { dissipationBand, symbolOf } from "../../operator/symbol.js";
import type { Resolution } from "../../request/resolution.js";
import { type StencilSpace, symbolOnOffsets, withGapsFilled } from "./space.js";

/** A range of wavenumbers is sampled so many times for each offset, which misses a peak by well under 1%. */
const SAMPLES_PER_OFFSET = 8;

/** Wavenumbers from `low` to `high`. They crowd at the ends, as the extremes of a best approximation do. */
function sampledAngles({ offsets }: StencilSpace, low: number, high: number): number[] {
  const intervals = SAMPLES_PER_OFFSET * offsets.length;
  return tabulate(intervals + 1, (k) => low + ((high - low) * (1 - PORTABLE.cos((Math.PI * k) / intervals))) / 2);
}

export const anglesInBand = (space: StencilSpace, [shortest, longest]: Resolution): number[] =>
  sampledAngles(space, (2 * Math.PI) / longest, (2 * Math.PI) / shortest);

export const allAngles = (space: StencilSpace): number[] => sampledAngles(space, 0, Math.PI);

/** From the values of a linear quantity at the origin and along each direction. It does not depend on t. */
const affineFrom = ([constant, ...slopes]: readonly number[]): AffineFunction => ({
  constant,
  slopes: Float64Array.of(...slopes, 0),
});

/** The function constant + factor·t. */
function affineInT({ directions }: StencilSpace, constant: number, factor: number): AffineFunction {
  return { constant, slopes: Float64Array.of(...directions.map(() => 0), factor) };
}

/** |S − i·target(θ)| ≤ bound at these wavenumbers. */
function symbolCones(
  space: StencilSpace,
  angles: readonly number[],
  target: (angle: number) => number,
  bound: AffineFunction,
): Cone[] {
  const symbols = [space.origin, ...space.directions].map((stencil) => symbolOnOffsets(space.offsets, stencil));
  return angles.map((angle) => {
    const values = symbols.map((symbol) => symbol(angle));
    const im = affineFrom(values.map((value) => value.im));
    return {
      re: affineFrom(values.map((value) => value.re)),
      im: { ...im, constant: im.constant - target(angle) },
      bound,
    };
  });
}

/** |S − iθ| ≤ t in the band. */
export const errorCones = (space: StencilSpace, band: Resolution): Cone[] =>
  symbolCones(space, anglesInBand(space, band), (angle) => angle, affineInT(space, 0, 1));

/** |S| ≤ bound for all waves. */
export const stiffnessCones = (space: StencilSpace, bound: number): Cone[] =>
  symbolCones(space, allAngles(space), () => 0, affineInT(space, bound, 0));

/** The band of twice the real part of the symbol. The offsets must be whole numbers. */
export const dampingBand = (offsets: Vector, stencil: Vector): Vector =>
  dissipationBand({ offset: toDouble(offsets[0]), coefficients: withGapsFilled(offsets, stencil) });

const polynomialAt = (coefficients: readonly number[], y: number): number =>
  coefficients.reduceRight((total, coefficient) => total * y + coefficient, 0);

/** y = 2 − 2·cos θ at the shortest wave. */
const SHORTEST_WAVE_Y = 4;

/** The floor under the damping falls by this factor at most, so that round-off cannot hide it. */
const DEEPEST_FALL = 1e-6;

const yOf = (angle: number): number => 2 - 2 * PORTABLE.cos(angle);

/**
 * Re S ≥ `damping` at the shortest wave, and Re S > 0 at every other. The order makes Re S = yᵏ·g(y), and the cones are
 * on the polynomial g, so that they hold for the longest waves too. To leave room between the samples, g stays above a
 * floor: the `share` of a single power of y with that damping, which levels off halfway through the band.
 */
export function dampingCones(space: StencilSpace, band: Resolution, damping: number, share: number): Cone[] {
  const k = Math.floor(space.order / 2) + 1;
  const factors = [space.origin, ...space.directions].map((stencil) =>
    symbolOf(dampingBand(space.offsets, stencil))
      .slice(k)
      .map((coefficient) => toDouble(coefficient) / 2),
  );
  const zero = affineInT(space, 0, 0);
  const atLeast = (y: number, floor: number): Cone => {
    const ratio = affineFrom(factors.map((g) => polynomialAt(g, y) / floor));
    return { re: zero, im: zero, bound: { ...ratio, constant: ratio.constant - 1 } };
  };
  const shortestInBand = (2 * Math.PI) / band[0];
  const atShortestWave = damping / wholePower(SHORTEST_WAVE_Y, k);
  const floorAt = (angle: number): number => {
    const y = yOf(Math.max(angle, shortestInBand / 2));
    const fall = wholePower(y / SHORTEST_WAVE_Y, factors[0].length - 1);
    return share * atShortestWave * Math.max(fall, DEEPEST_FALL);
  };
  const angles = [...sampledAngles(space, 0, shortestInBand), ...allAngles(space)];
  return [atLeast(SHORTEST_WAVE_Y, atShortestWave), ...angles.map((angle) => atLeast(yOf(angle), floorAt(angle)))];
}
