// Writes out the dense matrix H⁻¹·Q of an implicit operator, for a banded symmetric positive definite H. Exact fractions
// would grow by some digits with every point, so the solve is in fixed point, with more binary places than the smallest
// double has. Each entry is then rounded once, and is the double nearest to the exact one.

import { bitLength, quotientToDouble } from "../exact/double.js";
import { type Matrix, tabulate } from "../exact/matrix.js";
import { isZero, type Rational, roundedQuotient } from "../exact/rational.js";

/** The smallest double is 2⁻¹⁰⁷⁴. A result is first cut to so many places, which makes an exact zero zero again. */
const KEPT_PLACES = 1150n;
/** Further places, which take up the round-off of the solve, even for a badly conditioned H. */
const GUARD_PLACES = 128n;

/** Row i of H = L·diag(pivots)·Lᵀ in fixed point. `lower[k]` is the entry of L in the column first + k. */
interface FactorRow {
  readonly first: number;
  readonly lower: readonly bigint[];
  readonly pivot: bigint;
}

const fixedPoint = ({ s, n, d }: Rational, places: bigint): bigint => ((s * n) << places) / d;

/** L has no entry to the left of the first one in the same row of H. */
function factorRows(h: Matrix, places: bigint): FactorRow[] {
  const rows: FactorRow[] = [];
  for (const [i, row] of h.entries()) {
    const first = row.findIndex((x) => !isZero(x));
    const lower: bigint[] = [];
    // These are the entries of L·diag(pivots), up to and including the pivot.
    const scaled: bigint[] = [];
    for (let j = first; j <= i; j++) {
      const other = j < i ? rows[j] : { first, lower };
      let rest = fixedPoint(row[j], places);
      for (let k = Math.max(first, other.first); k < j; k++)
        rest -= (scaled[k - first] * other.lower[k - other.first]) >> places;
      scaled.push(rest);
      if (j < i) lower.push((rest << places) / rows[j].pivot);
    }
    rows.push({ first, lower, pivot: scaled[i - first] });
  }
  return rows;
}

/** H⁻¹·b, by forward and then back substitution. */
function solved(factors: readonly FactorRow[], b: readonly bigint[], places: bigint): bigint[] {
  const y = [...b];
  for (const [i, { first, lower }] of factors.entries())
    for (const [k, entry] of lower.entries()) y[i] -= (entry * y[first + k]) >> places;
  const x = y.map((value, i) => (value << places) / factors[i].pivot);
  for (let i = x.length - 1; i > 0; i--) {
    const { first, lower } = factors[i];
    for (const [k, entry] of lower.entries()) x[first + k] -= (entry * x[i]) >> places;
  }
  return x;
}

/** The columns of H⁻¹·Q. */
export function solvedColumns(h: Matrix, q: Matrix): number[][] {
  // Round-off grows with the entries of Q, which are large if the spacing is small.
  const wholeBits = q.flat().reduce((most, { n, d }) => (n > d ? Math.max(most, bitLength(n / d)) : most), 0);
  const places = KEPT_PLACES + GUARD_PLACES + BigInt(wholeBits);
  const factors = factorRows(h, places);
  const toNearest = (x: bigint): number =>
    quotientToDouble(roundedQuotient(x, 1n << (places - KEPT_PLACES)), 1n << KEPT_PLACES);
  return tabulate(q.length, (j) => {
    const column = q.map((row) => fixedPoint(row[j], places));
    return solved(factors, column, places).map(toNearest);
  });
}
