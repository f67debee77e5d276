// The algebra of the interior scheme P·v = q·u: its order, its symbol, and the stencils of H and Q that come from it.
// A closure of boundary order τ needs a norm whose symbol is 1 + O(θ^(τ+1)), which P itself does not have. So both sides
// are multiplied by a symmetric stencil G, and H = G·P and Q = G·q. Symbols are polynomials in y = 2 − 2·cos θ.

import { toDouble } from "../../exact/double.js";
import { tabulate, type Vector } from "../../exact/matrix.js";
import { isZero, ONE, type Rational, rational, sum, ZERO } from "../../exact/rational.js";
import { PORTABLE } from "../../float/portable.js";
import { convolve, moment, reach, type Stencil, scaledStencil, shiftsOf, trimStencil } from "../../operator/stencil.js";
import { powerBand, symbolOf } from "../../operator/symbol.js";
import type { CompactStencils } from "./operator.js";

/** The stencils of H and Q. */
export interface ClosedStencils {
  readonly norm: Stencil;
  readonly weighted: Stencil;
}

/** A symbol is sampled at so many steps from θ = 0 to π. */
const SYMBOL_STEPS = 1024;
/** G is lengthened until the symbol of H is at least this share of the least value of that of P, or of 1. */
const LEAST_SHARE = 0.25;

/** The coefficients of a symmetric stencil from its middle on. */
export const rightHalf = (stencil: Stencil): Vector => stencil.coefficients.slice(-stencil.offset);

/** The error of the scheme on xᵏ at x = 0, which is q·xᵏ − k·s·P·xᵏ⁻¹ for the slope s. k is at least 1. */
export const errorOnPower = ({ implicit, interior, slope = ONE }: CompactStencils, k: number): Rational =>
  moment(interior, k).sub(moment(implicit, k - 1).mul(slope.mul(k)));

/** The order of a scheme whose right side sums to 0, and whose left side is not zero. */
export function compactOrder(scheme: CompactStencils): number {
  let order = 0;
  while (isZero(errorOnPower(scheme, order + 1))) order++;
  return order;
}

/** Σ αᵥ·wave(ν·θ): the symbol of a symmetric stencil for the cosine, and that of an odd one, over i, for the sine. */
export function symbolAt(stencil: Stencil, wave: (x: number) => number): (theta: number) => number {
  const coefficients = stencil.coefficients.map(toDouble);
  const shifts = shiftsOf(stencil);
  return (theta) => coefficients.reduce((total, x, k) => total + x * wave(shifts[k] * theta), 0);
}

const sampled = (symbol: (theta: number) => number): number[] =>
  tabulate(SYMBOL_STEPS + 1, (step) => symbol((Math.PI * step) / SYMBOL_STEPS));

/** The symbol of a symmetric stencil at equal steps from θ = 0 to π. */
export const evenSymbol = (stencil: Stencil): number[] => sampled(symbolAt(stencil, PORTABLE.cos));

/** The wavenumber that the scheme gives for the true one θ. */
export function modifiedWavenumber({ implicit, interior }: CompactStencils): (theta: number) => number {
  // Scaling keeps the floats in range, whatever the size of the typed numbers.
  const perSum = moment(implicit, 0).inverse();
  const left = symbolAt(scaledStencil(implicit, perSum), PORTABLE.cos);
  const right = symbolAt(scaledStencil(interior, perSum), PORTABLE.sin);
  return (theta) => right(theta) / left(theta);
}

/** The largest modified wavenumber, which is the stiffness of the scheme without boundaries. */
export const interiorStiffness = (scheme: CompactStencils): number =>
  Math.max(...sampled(modifiedWavenumber(scheme)).map(Math.abs));

/** The symmetric stencil with the symbol Σ cⱼ·yʲ. */
function stencilOfSymbol(symbol: Vector): Stencil {
  const s = symbol.length - 1;
  const atShift = (d: number): Rational => sum(symbol.map((c, j) => c.mul(powerBand(j)[d] ?? 0n)));
  return trimStencil({ offset: 0 - s, coefficients: tabulate(2 * s + 1, (k) => atShift(Math.abs(k - s))) });
}

/** The first terms of the power series of h(y)/p(y), for p(0) = 1. */
function quotientSeries(h: Vector, p: Vector, terms: number): Vector {
  const series: Rational[] = [];
  for (let k = 0; k < terms; k++) series.push((h[k] ?? ZERO).sub(sum(series.map((c, j) => c.mul(p[k - j] ?? ZERO)))));
  return series;
}

/** The least k for which a norm with the symbol 1 + O(yᵏ) allows boundary rows of this order τ. It has 2k > τ. */
export const flatTerms = (boundaryOrder: number): number => Math.floor(boundaryOrder / 2) + 1;

/**
 * The G for a left side that sums to 1. It is the first k terms of the series of 1/P, so that G·P = 1 + O(yᵏ). Where
 * that start is not positive, a multiple of yᵏ is added, which is doubled until the symbol is well above 0.
 */
function multiplier(left: Stencil, terms: number): Stencil {
  const series = quotientSeries([ONE], symbolOf(rightHalf(left)), terms);
  const floor = LEAST_SHARE * Math.min(...evenSymbol(left));
  const isPositive = (g: Stencil): boolean => Math.min(...evenSymbol(convolve(g, left))) >= floor;
  let g = stencilOfSymbol(series);
  // y is at most 4, so the first multiple adds at most 1/16 to the symbol.
  for (let c = rational(1, 4n ** BigInt(terms + 2)); !isPositive(g); c = c.mul(2)) g = stencilOfSymbol([...series, c]);
  return g;
}

const withUnitSum = (stencil: Stencil): Stencil => scaledStencil(stencil, moment(stencil, 0).inverse());

/** G·P and G·q, for a G that sums to 1. They do not depend on how the scheme was scaled. */
function multipliedBy(g: Stencil, { implicit, interior, slope = ONE }: CompactStencils): ClosedStencils {
  // Q must have the slope 1 to sum by parts with B, so H takes the factor 1/s.
  const factor = scaledStencil(g, moment(implicit, 0).mul(slope).inverse());
  return { norm: convolve(factor, implicit), weighted: convolve(factor, interior) };
}

/** The stencils of H and Q for a closure of this order, whose G has the fewest terms and some `further` ones. */
export function closedStencils(scheme: CompactStencils, boundaryOrder: number, further = 0): ClosedStencils {
  return multipliedBy(multiplier(withUnitSum(scheme.implicit), flatTerms(boundaryOrder) + further), scheme);
}

/** The exact stencils for a closure of this order, whose H is near a rounded one that is centred, and as wide. */
export function closedStencilsNear(scheme: CompactStencils, boundaryOrder: number, norm: Stencil): ClosedStencils {
  const flat = flatTerms(boundaryOrder);
  const rounded = symbolOf(rightHalf(scaledStencil(norm, scheme.slope ?? ONE)));
  const symbol = rounded.map((c, j) => (j < flat ? ZERO : c)).with(0, ONE);
  const left = symbolOf(rightHalf(withUnitSum(scheme.implicit)));
  const terms = Math.max(1, symbol.length - left.length + 1);
  return multipliedBy(stencilOfSymbol(quotientSeries(symbol, left, terms)), scheme);
}

/** The fewest boundary rows: the stencils must fit, and the corner must tell the polynomials of degree τ apart. */
export const fewestCompactRows = ({ norm, weighted }: ClosedStencils, boundaryOrder: number): number =>
  Math.max(boundaryOrder + 1, reach(norm), reach(weighted));
