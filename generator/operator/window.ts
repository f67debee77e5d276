// Writes a symmetric stencil whose symbol is never negative as a sum of squares, in exact numbers. For the reach s, a
// *window* is a semidefinite matrix on s + 1 neighbouring points, whose copies at all places add up to the stencil.
// The copies that fit on a grid then add up to a semidefinite matrix with that stencil inside, whatever the size.
// For the stencil of ΔₛᵀΔₛ the window is δ·δᵀ, where δ is one row of the difference matrix Δₛ.
// In general the symbol's zeros are factored out exactly. The rest is positive, and so is |p(e^(iθ))|² for some
// polynomial p (Fejér and Riesz), plus a margin that takes up the rounding of p.

import { definiteness } from "../exact/definite.js";
import { solveAffine } from "../exact/linear.js";
import { type Matrix, matrix, multiply, scale, tabulate, transpose, type Vector } from "../exact/matrix.js";
import { HALF, isZero, ONE, type Rational, rational, roundedQuotient, sum, ZERO } from "../exact/rational.js";
import { convolution, polynomialDivision, squarePart } from "../exact/square-part.js";
import { powerBand, symbolOf, symbolSign } from "./symbol.js";

/** The window rowsᵀ·weights·rows. Each row is a stencil on s + 1 points, and the weights are semidefinite. */
export interface Window {
  readonly rows: Matrix;
  readonly weights: Matrix;
}

/** The factors y and 4 − y of a symbol, which vanish at θ = 0 and θ = π, and the stencils whose squares they are. */
const END_FACTORS = [
  { symbol: [ZERO, ONE], stencil: [ONE.neg(), ONE] },
  { symbol: [rational(4), ONE.neg()], stencil: [ONE, ONE] },
];
/** Wilson's iteration gains a bit in each step until it is near, so this serves a margin of about 10⁻¹⁰⁰. */
const MOST_FACTORING_STEPS = 200;
/** The factor p is kept to so many places more than the margin has. */
const GUARD_PLACES = 2;
/** A definite window is sought only for a symbol that stays above this share of the middle coefficient. */
const LEAST_MARGIN = rational(1, 10n ** 9n);

/** The band whose symbol is this polynomial in y. It is the inverse of `symbolOf`. */
export function bandWithSymbol(symbol: Vector): Vector {
  const powers = symbol.map((_, j) => powerBand(j));
  return symbol.map((_, d) => sum(symbol.map((c, j) => c.mul(powers[j][d] ?? 0n))));
}

/** The whole list of a symmetric stencil, from its band. */
export const mirroredBand = (band: Vector): Vector => [...band.slice(1).reverse(), ...band];

/** A stencil, and the positive symbol by which its square must be multiplied to give this one. */
function withoutZeros(symbol: Vector): { stencil: Vector; positive: Vector } {
  let stencil: Vector = [ONE];
  let left = symbol;
  for (const factor of END_FACTORS) {
    for (;;) {
      const { quotient, remainder } = polynomialDivision(left, factor.symbol);
      if (remainder.length > 0) break;
      stencil = convolution(stencil, factor.stencil);
      left = quotient;
    }
  }
  const { root, rest } = squarePart(left);
  return { stencil: convolution(stencil, mirroredBand(bandWithSymbol(root))), positive: rest };
}

/** The band of |p(e^(iθ))|². */
const autocorrelation = (p: Vector): Vector => convolution(p, p.toReversed()).slice(p.length - 1);

/** The largest power of ten that is below the positive symbol of this band everywhere. */
function marginOf(band: Vector): Rational {
  let margin = ONE;
  while (symbolSign(band.with(0, band[0].sub(margin))) <= 0) margin = margin.div(10);
  return margin;
}

/** One step of Newton's method for autocorrelation(p) = band (Wilson), rounded to multiples of 1/denominator. */
function nextFactor(p: Vector, band: Vector, denominator: bigint): Vector | undefined {
  const jacobian = matrix(p.length, p.length, (d, j) => (p[j + d] ?? ZERO).add(p[j - d] ?? ZERO));
  const sides = autocorrelation(p).map((x, d) => x.add(band[d]));
  const next = solveAffine(jacobian, sides)?.origin;
  return next?.map((x) => rational(roundedQuotient(x.s * x.n * denominator, x.d), denominator));
}

/** A matrix whose diagonals add up to the band, with each entry of the band at the middle of its diagonal. */
function centredOnDiagonals(band: Vector): Matrix {
  const last = band.length - 1;
  return matrix(band.length, band.length, (i, j) => {
    if (i === j) return band[0].div(band.length);
    const fromMiddle = Math.abs(i + j - last);
    if (fromMiddle > 1) return ZERO;
    return band[Math.abs(i - j)].mul(fromMiddle === 0 ? ONE : HALF);
  });
}

/** A definite window for a band with a positive symbol. It is the mean of p·pᵀ and its mirror image, plus what those leave. */
function positiveWindow(band: Vector): Matrix | undefined {
  if (band.length === 1) return [band];
  // A multiple of the band must get the same multiple of the window, since a norm or a fitted stencil may bring a factor.
  const [unit] = band;
  const scaled = band.map((x) => x.div(unit));
  const margin = marginOf(scaled);
  const lowered = scaled.with(0, scaled[0].sub(margin.mul(HALF)));
  const denominator = margin.d * 10n ** BigInt(GUARD_PLACES + `${band.length ** 2}`.length);
  let p: Vector | undefined = band.map((_, j) => (j === 0 ? ONE : ZERO));
  for (let step = 0; p && step < MOST_FACTORING_STEPS; step++) {
    const rest = centredOnDiagonals(autocorrelation(p).map((x, d) => scaled[d].sub(x)));
    if (definiteness(rest) === "positive") {
      const both = [p, p.toReversed()];
      const squares = multiply(transpose(both), scale(both, HALF));
      return matrix(p.length, p.length, (i, j) => squares[i][j].add(rest[i][j]).mul(unit));
    }
    p = nextFactor(p, lowered, denominator);
  }
  return undefined;
}

/** A positive definite window that is its own mirror image. Undefined if the symbol is not positive, or nearly vanishes. */
export function definiteWindow(band: Vector): Matrix | undefined {
  const lowered = band.with(0, band[0].mul(ONE.sub(LEAST_MARGIN)));
  return band[0].gt(0) && symbolSign(lowered) > 0 ? positiveWindow(band) : undefined;
}

/**
 * A window that is its own mirror image, so that it serves both ends. The band must have no zero at its end, and a
 * symbol that is never negative. Undefined if the symbol comes so near zero that no window is found.
 */
export function windowOf(band: Vector): Window | undefined {
  if (band.every(isZero) || symbolSign(band) <= 0) return undefined;
  const { stencil, positive } = withoutZeros(symbolOf(band));
  const weights = positiveWindow(bandWithSymbol(positive));
  return weights && { weights, rows: matrix(weights.length, band.length, (k, j) => stencil[j - k] ?? ZERO) };
}

/** The window as one matrix, of s + 1 rows. */
export const windowMatrix = ({ rows, weights }: Window): Matrix => multiply(transpose(rows), multiply(weights, rows));

/** The first rows and columns of the sum of a window's copies that start at the point `from` or later. */
export function copiesFrom(window: Matrix, from: number, rows: number, columns: number): Matrix {
  return matrix(rows, columns, (i, j) => {
    const starts = tabulate(Math.max(0, Math.min(i, j) + 1 - from), (k) => from + k);
    return sum(starts.map((start) => window[i - start]?.[j - start] ?? ZERO));
  });
}
