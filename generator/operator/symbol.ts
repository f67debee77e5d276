import { toDouble } from "../exact/double.js";
import { tabulate, type Vector } from "../exact/matrix.js";
import { binomials, signOnInterval } from "../exact/polynomial.js";
import { isZero, rational, scaled, sign, ZERO } from "../exact/rational.js";
import { coefficientAt, reach, type Stencil } from "./stencil.js";

// A symmetric Toeplitz matrix is given by its band: band[d] stands d places off the diagonal.
// Its symbol is a polynomial in y = 2 − 2cos θ, and yʲ is the symbol of ΔⱼᵀΔⱼ, with Δⱼ the j-th difference.

/** The band of H(D₋ − D₊) in the interior. Its symbol is twice the real part of the stencil's. */
export function dissipationBand(stencil: Stencil): Vector {
  return tabulate(reach(stencil) + 1, (d) => coefficientAt(stencil, d).add(coefficientAt(stencil, -d)));
}

/** The band of yʲ. */
export const powerBand = (j: number): bigint[] =>
  binomials(2 * j)
    .slice(j)
    .map((c, d) => (d % 2 === 0 ? c : -c));

/** The symbol's coefficients in powers of y. */
export function symbolOf(band: Vector): Vector {
  const { integers: rest, denominator } = scaled(band);
  const coefficients = tabulate(band.length, () => ZERO);
  for (let j = band.length - 1; j >= 0; j--) {
    const power = powerBand(j);
    const factor = rest[j] * power[j];
    for (let d = 0; d <= j; d++) rest[d] -= factor * power[d];
    coefficients[j] = rational(factor, denominator);
  }
  return coefficients;
}

/** The k of symbol = yᵏ·g(y) with g(0) ≠ 0; Infinity for a zero band. */
export function symbolOrder(band: Vector): number {
  const k = symbolOf(band).findIndex((c) => !isZero(c));
  return k < 0 ? Number.POSITIVE_INFINITY : k;
}

/** 1 if the symbol is ≥ 0 for every θ, −1 if it is ≤ 0, and 0 if it changes sign or vanishes. */
export const symbolSign = (band: Vector): number => signOnInterval(scaled(symbolOf(band)).integers, 4n);

/** σ, the largest modulus of the stencil's symbol. */
export function symbolRadius(stencil: Stencil): number {
  const coefficients = stencil.coefficients.map(toDouble);
  const samples = 1024;
  let largest = 0;
  for (let n = 1; n <= samples; n++) {
    const cos = Math.cos((Math.PI * n) / samples);
    const sin = Math.sin((Math.PI * n) / samples);
    let re = 0;
    let im = 0;
    for (let k = 0; k < coefficients.length; k++) {
      const next = re * cos - im * sin + coefficients[k];
      im = re * sin + im * cos;
      re = next;
    }
    largest = Math.max(largest, re * re + im * im);
  }
  return Math.sqrt(largest);
}

/**
 * 1 if a stencil mostly damps as D₋ does, −1 if it mostly amplifies, and 0 if it is central. The mean of the symbol's
 * real part over all waves is the middle coefficient. If that is zero, the long waves decide.
 */
export function dampingOf(stencil: Stencil): number {
  const band = dissipationBand(stencil);
  return sign(band[0]) || sign(symbolOf(band).find((c) => !isZero(c)) ?? ZERO);
}
