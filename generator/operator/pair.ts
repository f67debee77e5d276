// A dual pair of first derivatives D₋ and D₊ with their norm H, which sum by parts: H·D₋ + (H·D₊)ᵀ = B, where
// B = diag(−1, 0, …, 0, 1). A central operator is a pair with D₊ = D₋. Only the r boundary rows of the left end are
// stored, and this file gives the rest. "95-07" is Bodenmann's report of 1995.

import { solve } from "../exact/linear.js";
import { equalVectors, type Matrix, matrix, withoutTrailingZeros } from "../exact/matrix.js";
import { negative, ONE, type Rational, ZERO } from "../exact/rational.js";
import { assemble, type Banded, BOUNDARY, bandedNorm } from "./banded.js";
import { type GridPoints, UNIFORM } from "./grid.js";
import type { OperatorSet } from "./law.js";
import { interiorWeightOf, type Sloped } from "./slope.js";
import { coefficientAt, isCentral, mirror, reach, type Stencil, scaledStencil } from "./stencil.js";

/** The boundary rows of a pair D₋, D₊ and their norm, at unit spacing and at the left boundary. */
export interface Pair extends Sloped {
  /** The stencil of D₋. That of D₊ is its mirror image. */
  readonly interior: Stencil;
  /** The r×r corner of H, which continues as the identity, divided by the slope. */
  readonly norm: Matrix;
  /** The first r rows of D₋, from column 0, without trailing zeros. */
  readonly minus: Matrix;
  /** The first r rows of D₊. */
  readonly plus: Matrix;
  /** Missing on a uniform grid. */
  readonly grid?: GridPoints;
}

/** Names D₋ or D₊. */
export type PairPart = "minus" | "plus";

/** The shapes of the corner of H. A "restricted" one is full, except that its first row and column have only H₀₀. */
export const NORM_KINDS = ["diagonal", "restricted", "full"] as const;
export type NormKind = (typeof NORM_KINDS)[number];

/** Whether a norm of this kind may have an entry at (i, j). 95-07, eq. (19) is the restricted kind. */
export function normHasEntry(kind: NormKind, i: number, j: number): boolean {
  return i === j || kind === "full" || (kind === "restricted" && i > 0 && j > 0);
}

/** The narrowest kind that holds this norm. */
export function normKindOf(norm: Matrix): NormKind {
  const fits = (kind: NormKind): boolean =>
    norm.every((row, i) => row.every((x, j) => x.n === 0n || normHasEntry(kind, i, j)));
  return NORM_KINDS.find(fits) ?? "full";
}

/** A norm's corner without the zeros off its diagonal, so that laws need not multiply by them. */
export const sparseNorm = (norm: Matrix): (Rational | undefined)[][] =>
  norm.map((row, i) => row.map((x, j) => (i !== j && x.n === 0n ? undefined : x)));

/** Whether D₊ = D₋. */
export const isSingle = ({ interior, minus, plus }: Pair): boolean =>
  isCentral(interior) && minus.every((row, i) => equalVectors(row, plus[i]));

/** The pair whose Q = H·D₋ has this r×r corner, and is the stencil outside it. H·D₊ = −Qᵀ − e₀e₀ᵀ (95-07, Theorem 3.1). */
export function pairFrom(stencil: Stencil, norm: Matrix, corner: Matrix, grid?: GridPoints): Pair {
  const r = norm.length;
  const q = (i: number, j: number): Rational => (i < r && j < r ? corner[i][j] : coefficientAt(stencil, j - i));
  // Entry (i, j) of H·D₊. `dividedByNorm` then multiplies the first r rows by H⁻¹.
  const weightedPlus = (i: number, j: number): Rational => (i + j === 0 ? q(0, 0).add(ONE) : q(j, i)).neg();
  const dividedByNorm = (entry: (i: number, j: number) => Rational): Matrix =>
    solve(norm, matrix(r, r + reach(stencil), entry)).map(withoutTrailingZeros);
  return {
    interior: stencil,
    norm,
    minus: dividedByNorm(q),
    plus: dividedByNorm(weightedPlus),
    ...(grid && { grid }),
  };
}

/** D₋ or D₊ at both ends. Its right end is the other operator's left end, mirrored and negated, as d/dx is under x → −x. */
export function operatorOf(closure: Pair, side: PairPart): Banded {
  const other = side === "minus" ? closure.plus : closure.minus;
  return {
    left: closure[side],
    interior: side === "minus" ? closure.interior : mirror(closure.interior),
    right: other.map((row) => row.map(negative)),
  };
}

/** H at both ends. */
export const wholeNorm = (pair: Pick<Pair, "norm" | "slope">): Banded => bandedNorm(pair.norm, interiorWeightOf(pair));

/** H and B, which the laws of every kind may name. */
export const normParts = (pair: Pick<Pair, "norm" | "slope">): OperatorSet["parts"] => ({
  norm: wholeNorm(pair),
  boundary: BOUNDARY,
});

/** H, B, D₋ and D₊ with both their ends. */
export const pairSet = (pair: Pair): OperatorSet => ({
  grid: pair.grid ?? UNIFORM,
  parts: { ...normParts(pair), minus: operatorOf(pair, "minus"), plus: operatorOf(pair, "plus") },
});

/** The same operators, with rows of the stencil counted as boundary rows until there are r. */
export function widened(pair: Pair, r: number): Pair {
  if (r === pair.norm.length) return pair;
  const rows = (side: PairPart): Matrix =>
    assemble(operatorOf(pair, side), 2 * r + 1)
      .slice(0, r)
      .map(withoutTrailingZeros);
  const norm = matrix(r, r, (i, j) => pair.norm[i]?.[j] ?? (i === j ? interiorWeightOf(pair) : ZERO));
  return { ...pair, norm, minus: rows("minus"), plus: rows("plus") };
}

/** factor·D₋, factor·D₊ and H/factor, with no word of a slope. */
function rescaled({ interior, norm, minus, plus, grid }: Pair, factor: Rational): Pair {
  const times = (rows: Matrix, by: Rational): Matrix => rows.map((row) => row.map((x) => x.mul(by)));
  return {
    interior: scaledStencil(interior, factor),
    norm: times(norm, factor.inverse()),
    minus: times(minus, factor),
    plus: times(plus, factor),
    ...(grid && { grid }),
  };
}

/** The pair of this slope, from the consistent pair that closes its stencil divided by the slope. */
export const withSlope = (consistent: Pair, slope: Rational | undefined): Pair =>
  slope ? { ...rescaled(consistent, slope), slope } : consistent;

/** The inverse of `withSlope`: the pair divided by its slope. */
export const consistentPair = (pair: Pair): Pair => (pair.slope ? rescaled(pair, pair.slope.inverse()) : pair);
