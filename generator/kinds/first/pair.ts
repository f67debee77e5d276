import { solve } from "../../exact/linear.js";
import { equalVectors, type Matrix, matrix, tabulate, type Vector, withoutTrailingZeros } from "../../exact/matrix.js";
import { ONE, type Rational, ZERO } from "../../exact/rational.js";
import { coefficientAt, isCentral, mirror, reach, type Stencil } from "../../operator/stencil.js";

/** The boundary rows of a pair D₋, D₊ and their norm, at unit spacing and at the left boundary. */
export interface Closure {
  /** The stencil of D₋. That of D₊ is its mirror image. */
  readonly interior: Stencil;
  /** The r×r corner of H, which continues as the identity. */
  readonly norm: Matrix;
  /** The first r rows of D₋, from column 0, without trailing zeros. */
  readonly minus: Matrix;
  /** The first r rows of D₊. */
  readonly plus: Matrix;
  readonly second?: SecondDerivative;
}

/** The narrow operator H·D₂ = −M + B·S on a closure's norm, with B = diag(−1, 0, …, 0, 1). */
export interface SecondDerivative {
  readonly interior: Stencil;
  /** The first r rows of D₂. The right boundary is their mirror image. */
  readonly rows: Matrix;
  /** The first row of S, the derivative at the left end. */
  readonly boundaryDerivative: Vector;
}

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

/** Whether D₊ = D₋. */
export const isSingle = ({ interior, minus, plus }: Closure): boolean =>
  isCentral(interior) && minus.every((row, i) => equalVectors(row, plus[i]));

/** 2r, unless a boundary row is longer than that. */
export function minPoints({ norm, minus, plus, second }: Closure): number {
  const rows = [...minus, ...plus, ...(second ? [...second.rows, second.boundaryDerivative] : [])];
  return Math.max(2 * norm.length, ...rows.map((row) => row.length));
}

/** 95-07, Theorem 3.1: outside its corner Q is the stencil, and H·D₊ = −Qᵀ − e₀e₀ᵀ. */
export function closureFrom(stencil: Stencil, norm: Matrix, corner: Matrix): Closure {
  const r = norm.length;
  const q = (i: number, j: number): Rational => (i < r && j < r ? corner[i][j] : coefficientAt(stencil, j - i));
  const rows = (entry: typeof q): Matrix => solve(norm, matrix(r, r + reach(stencil), entry)).map(withoutTrailingZeros);
  return {
    interior: stencil,
    norm,
    minus: rows(q),
    plus: rows((i, j) => (i + j === 0 ? q(0, 0).add(ONE) : q(j, i)).neg()),
  };
}

/** A banded operator by its parts. */
export interface Banded {
  readonly left: Matrix;
  readonly interior: Stencil;
  /** right[i][j] stands i rows and j columns from the bottom right corner. */
  readonly right: Matrix;
}

/** D₋ or D₊ at both ends: the right boundary mirrors the left one of the other operator. */
export function operatorOf(closure: Closure, side: "minus" | "plus"): Banded {
  const other = side === "minus" ? closure.plus : closure.minus;
  return {
    left: closure[side],
    interior: side === "minus" ? closure.interior : mirror(closure.interior),
    right: other.map((row) => row.map((x) => x.neg())),
  };
}

export const secondOperator = ({ rows, interior }: SecondDerivative): Banded => ({
  left: rows,
  interior,
  right: rows,
});

/** The operator as a matrix on a grid. */
export function assemble({ left, interior, right }: Banded, points: number): Matrix {
  const last = points - 1;
  return tabulate(points, (i): Vector => {
    if (i < left.length) return tabulate(points, (j) => left[i][j] ?? ZERO);
    if (last - i < right.length) return tabulate(points, (j) => right[last - i][last - j] ?? ZERO);
    return tabulate(points, (j) => coefficientAt(interior, j - i));
  });
}
