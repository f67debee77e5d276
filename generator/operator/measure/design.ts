// A closure in floats, as the searches vary it and the measures read it. With the norm H and Q = H·D₋, a closure is
// fixed by its stencil and by the r×r corners of H and Q: elsewhere H is the identity, and Q is the stencil.
// This file gives the entries of H and of K = Q + e₀e₀ᵀ on a grid of any size. Advection u_t + u_x = 0 with a penalty
// for the inflow value g is then H·u_t + K·u = g·e₀, where e₀ is the first unit vector.

import { toDouble } from "../../exact/double.js";
import { type Dense, dense, product, toDense } from "../../float/dense.js";
import { floatGrid } from "../grid.js";
import { consistentPair, type Pair } from "../pair.js";
import { reach } from "../stencil.js";

/** The unknowns of a closure in floats: the r×r corners of H and of Q = H·D₋. */
export interface Corners {
  /** The corner of H. */
  readonly norm: Dense;
  /** The corner of Q. */
  readonly corner: Dense;
}

/** A closure in floats, as it is measured and searched for. */
export interface Design extends Corners {
  /** The whole stencil of D₋, padded to the reach s on both sides: band[s + d] is its coefficient at the shift d. */
  readonly band: Float64Array;
  /** The stencil of H in the same layout, if H is banded inside, as for a compact scheme. `band` is then that of Q. */
  readonly normBand?: Float64Array;
  /** The first points, if they are uneven. */
  readonly grid?: Float64Array;
  /** If the operator has a slope, the other fields are those of the consistent pair, and H is `norm` divided by this. */
  readonly slope?: number;
}

/** A consistent design as it is measured for a stencil of this slope. */
export const atSlope = (design: Design, slope: Pair["slope"]): Design =>
  slope ? { ...design, slope: toDouble(slope) } : design;

/** The stencil in the layout of `Design.band`. */
export function bandOf(stencil: Pair["interior"]): Float64Array {
  const s = reach(stencil);
  const band = new Float64Array(2 * s + 1);
  band.set(stencil.coefficients.map(toDouble), s + stencil.offset);
  return band;
}

/** s, the reach of the stencil. */
export const bandReach = (band: Float64Array): number => (band.length - 1) / 2;

/** Converts an exact pair to floats. H has nothing beside its corner, so the corner of Q is the product of two corners. */
export function designOf(pair: Pair): Design {
  const closure = consistentPair(pair);
  const r = closure.norm.length;
  const norm = toDense(closure.norm);
  const minus = toDense(closure.minus);
  const cornerOfMinus = dense(r, r, (i, j) => minus[i][j] ?? 0);
  const corner = product(norm, cornerOfMinus);
  return atSlope({ band: bandOf(closure.interior), grid: floatGrid(closure.grid), norm, corner }, pair.slope);
}

/** The first and last column at which row i of K or H can be nonzero. Both matrices have this symmetric profile. */
export function rowExtent(design: Design, points: number, i: number): [first: number, last: number] {
  const r = design.norm.length;
  const s = bandReach(design.band);
  if (i < r) return [0, Math.max(r - 1, i + s)];
  if (i < points - r) return [i - s, i + s];
  return [Math.min(points - r, i - s), points - 1];
}

/** Entry (i, j) of K. It is symmetric about its antidiagonal, which gives the right corner from the left one. */
export function penalisedEntry({ band, corner }: Design, points: number, i: number, j: number): number {
  const r = corner.length;
  const last = points - 1;
  if (i < r && j < r) return corner[i][j] + (i + j === 0 ? 1 : 0);
  if (last - i < r && last - j < r) return corner[last - j][last - i] + (i + j === 2 * last ? 1 : 0);
  const s = bandReach(band);
  return Math.abs(j - i) <= s ? band[s + j - i] : 0;
}

/** Entry (i, j) of H, whose right corner is the mirror image of its left one. */
export function normEntry({ norm, normBand, slope = 1 }: Design, points: number, i: number, j: number): number {
  const r = norm.length;
  const last = points - 1;
  if (i < r && j < r) return norm[i][j] / slope;
  if (last - i < r && last - j < r) return norm[last - i][last - j] / slope;
  if (normBand) return Math.abs(j - i) <= bandReach(normBand) ? normBand[bandReach(normBand) + j - i] : 0;
  return i === j ? 1 / slope : 0;
}
