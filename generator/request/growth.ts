// Finds the wave that a stencil amplifies most, and names it for a message. A symmetric stencil is given by its band, and
// its symbol is a polynomial in y = 2 − 2·cos θ. That is evaluated exactly, since the growth under a fitted stencil may
// be smaller than the round-off of its coefficients.

import { toDouble } from "../exact/double.js";
import { tabulate, type Vector } from "../exact/matrix.js";
import { rational, ZERO } from "../exact/rational.js";
import type { Stencil } from "../operator/stencil.js";
import { dissipationBand, symbolOf } from "../operator/symbol.js";

/** The symbol is looked at in so many evenly spaced θ, to say where it is least. */
const SYMBOL_SAMPLES = 720;

/** The value of a symbol at a wave number θ. */
export interface SymbolValue {
  readonly theta: number;
  readonly value: number;
}

/** Where the symbol is least, for a message. The samples close in on θ = 0 and on the best one, since a dip may be narrow. */
export function leastOfSymbol(band: Vector): SymbolValue {
  const symbol = symbolOf(band);
  const at = (theta: number): SymbolValue => {
    const y = rational(BigInt(Math.round(4 * Math.sin(theta / 2) ** 2 * 2 ** 50)), 2n ** 50n);
    return { theta, value: toDouble(symbol.reduceRight((total, c) => total.mul(y).add(c), ZERO)) };
  };
  const leastOf = (thetas: readonly number[]): SymbolValue =>
    thetas.map(at).reduce((least, sample) => (sample.value < least.value ? sample : least));
  const step = Math.PI / SYMBOL_SAMPLES;
  const coarse = leastOf([
    ...tabulate(SYMBOL_SAMPLES, (k) => (k + 1) * step),
    ...tabulate(16, (k) => step / 2 ** (k + 1)),
  ]);
  const near = tabulate(201, (k) => coarse.theta + (k / 100 - 1) * Math.min(step, coarse.theta / 2));
  return leastOf(near.filter((theta) => theta <= Math.PI));
}

/** Names a wave, like "the wavenumber θ = 1.571 (4 points per wavelength)". */
export function wavenumberText(theta: number): string {
  const points = Number(((2 * Math.PI) / theta).toPrecision(3));
  return `the wavenumber θ = ${Number(theta.toPrecision(4))} (${points} points per wavelength)`;
}

/** A size for a message, with three digits. */
export const sizeText = (x: number): string =>
  Math.abs(x) < 1e-3 ? x.toExponential(1) : `${Number(x.toPrecision(3))}`;

/**
 * The end of a sentence that says that some waves grow under this D₋. In u_t = −D₋·u an amplitude changes at the rate
 * −Re(symbol), in units of the time in which a wave crosses one cell.
 */
export function growthText(minus: Stencil): string {
  // The symbol of this band is twice the real part of the stencil's.
  const { theta, value } = leastOfSymbol(dissipationBand(minus));
  if (!(value < 0)) return "in a range of wavenumbers too narrow to measure";
  return `by up to ${Number((-value / 2).toPrecision(2)).toExponential()} a cell, at ${wavenumberText(theta)}`;
}
