// How fast the waves grow that an upwind stencil amplifies. In u_t = −D·u the amplitude of the wave e^(ijθ) changes at the
// rate −Re(symbol), in units of the time in which a wave crosses one cell. That rate is a polynomial in y = 2 − 2cos θ.
// It is evaluated exactly, since the growth of a fitted stencil may be smaller than the round-off of its coefficients.

import { tabulate } from "../exact/matrix.js";
import { overCommonDenominator } from "../exact/rational.js";
import { PORTABLE } from "../float/portable.js";
import type { Stencil } from "../operator/stencil.js";
import { dissipationBand, symbolOf } from "../operator/symbol.js";

/** The wavenumbers from 0 to π are first tried in so many steps, which is many for each wiggle of the widest stencil. */
const SAMPLES = 256;
/** Each of these steps cuts a third off the interval around a peak, which leaves 10⁻⁷ of it. */
const REFINEMENTS = 40;
/** y is rounded to a multiple of 2⁻⁶⁴. */
const Y_DENOMINATOR = 1n << 64n;
/** A rate is rounded to a multiple of 2⁻⁵¹². */
const QUOTIENT_SCALE = 1n << 512n;

type Rate = (wavenumber: number) => number;

function growthRate(stencil: Stencil): Rate {
  const { integers, denominator } = overCommonDenominator(symbolOf(dissipationBand(stencil)));
  return (wavenumber) => {
    const halfSine = PORTABLE.sin(wavenumber / 2);
    const y = BigInt(Math.round(4 * halfSine * halfSine * Number(Y_DENOMINATOR)));
    // Horner's rule, in which `value` is the sum so far times `scale`.
    let value = 0n;
    let scale = 1n;
    for (const coefficient of integers.toReversed()) {
      scale *= Y_DENOMINATOR;
      value = value * y + coefficient * scale;
    }
    // The symbol of the band is twice the real part of the stencil's.
    return quotient(-value, 2n * scale * denominator);
  };
}

/** a/b for b > 0, without the cost of reducing the fraction. */
function quotient(a: bigint, b: bigint): number {
  return Number((a * QUOTIENT_SCALE) / b) / Number(QUOTIENT_SCALE);
}

/** The place of the peak between two wavenumbers, by ternary search. */
function peakBetween(rate: Rate, from: number, to: number): number {
  let low = from;
  let high = to;
  for (let step = 0; step < REFINEMENTS; step++) {
    const third = (high - low) / 3;
    if (rate(low + third) < rate(high - third)) low += third;
    else high -= third;
  }
  return (low + high) / 2;
}

/** The wave that grows fastest, and its rate. */
export function fastestGrowth(stencil: Stencil): { wavenumber: number; rate: number } {
  const rate = growthRate(stencil);
  const wavenumberAt = (k: number): number => (Math.PI * Math.min(SAMPLES, Math.max(0, k))) / SAMPLES;
  const samples = tabulate(SAMPLES + 1, (k) => rate(wavenumberAt(k)));
  const isPeak = (k: number): boolean => !(samples[k - 1] >= samples[k]) && !(samples[k + 1] > samples[k]);
  const peaks = [...samples.keys()]
    .filter(isPeak)
    .map((k) => peakBetween(rate, wavenumberAt(k - 1), wavenumberAt(k + 1)));
  const [fastest] = peaks.map((wavenumber) => ({ wavenumber, rate: rate(wavenumber) })).sort((a, b) => b.rate - a.rate);
  return fastest;
}

/** The end of a sentence that says that some waves grow. */
export function growthText(stencil: Stencil): string {
  const { wavenumber, rate } = fastestGrowth(stencil);
  if (!(rate > 0)) return "by too little to measure";
  const size = Number(rate.toPrecision(2)).toExponential();
  const pointsPerWavelength = Number(((2 * Math.PI) / wavenumber).toPrecision(3));
  return `by up to ${size} a cell, at the wavenumber ${wavenumber.toPrecision(3)} (${pointsPerWavelength} points per wavelength)`;
}
