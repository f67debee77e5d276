import { toDouble } from "../exact/double.js";
import { type Matrix, matrix, multiply, tabulate, transpose, type Vector } from "../exact/matrix.js";
import { binomials, signOnInterval } from "../exact/polynomial.js";
import { isZero, rational, scaled, sign, sum, ZERO } from "../exact/rational.js";
import { coefficientAt, reach, type Stencil } from "./stencil.js";

// A symmetric Toeplitz matrix is given by its band: band[d] stands d places off the diagonal.
// Its symbol is a polynomial in y = 2 − 2cos θ, and yʲ is the symbol of ΔⱼᵀΔⱼ, with Δⱼ the j-th difference.

/** The band of H(D₋ − D₊) in the interior. Its symbol is twice the real part of the stencil's. */
export function dissipationBand(stencil: Stencil): Vector {
  return tabulate(reach(stencil) + 1, (d) => coefficientAt(stencil, d).add(coefficientAt(stencil, -d)));
}

/** The band of yʲ. */
const powerBand = (j: number): bigint[] =>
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

/** Rows of the difference matrix Δ of the given order, cut off after `columns` columns. */
export function differences(order: number, rows: number, columns: number): Matrix {
  const weights = binomials(order).map((c, k) => rational((order - k) % 2 === 0 ? c : -c));
  return matrix(rows, columns, (i, j) => weights[j - i] ?? ZERO);
}

/** The r×r corner of ΔₖᵀTΔₖ, with T the Toeplitz matrix of g. Outside its corners that matrix is the band. */
export function factoredCorner(band: Vector, r: number): Matrix {
  const k = symbolOrder(band);
  if (k > r) return matrix(r, r, () => ZERO);
  const g = symbolOf(band).slice(k);
  const bands = g.map((_, j) => powerBand(j));
  const toeplitz = g.map((_, d) => sum(g.map((c, j) => c.mul(bands[j][d] ?? 0n))));
  const delta = differences(k, r, r);
  return multiply(
    transpose(delta),
    multiply(
      matrix(r, r, (i, j) => toeplitz[Math.abs(i - j)] ?? ZERO),
      delta,
    ),
  );
}

/**
 * For a symbol ≥ 0: an r×r corner F with which the band is a sum of squares on every grid of 2r points or more.
 * So is the band with any corner ⪰ F. If the symbol is a single power of y, those corners that annihilate the
 * polynomials of lower degree are the only ones.
 */
export function semidefiniteFloor(band: Vector, r: number): Matrix {
  const symbol = symbolOf(band);
  if (symbol.some((c) => sign(c) < 0)) return factoredCorner(band, r);
  // Of each cⱼ·ΔⱼᵀΔⱼ, only the differences that reach out of the corner are needed.
  const straddling = symbol.flatMap((c, j) =>
    isZero(c)
      ? []
      : differences(j, r, r)
          .slice(r - j)
          .map((row) => ({ c, row })),
  );
  if (straddling.length === 0) return matrix(r, r, () => ZERO);
  return multiply(
    transpose(straddling.map(({ row }) => row)),
    straddling.map(({ c, row }) => row.map((x) => x.mul(c))),
  );
}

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
