import { bitLength } from "./double.js";
import { isDiagonal, type Matrix, tabulate, transpose, type Vector } from "./matrix.js";
import { isZero, ONE, primitive, rational, scaled, ZERO } from "./rational.js";

/** The points origin + Σ pₖ·basis[k]. The parameter pₖ is the point's own entry number free[k]. */
export interface AffineSpace {
  readonly origin: Vector;
  readonly basis: Matrix;
  readonly free: readonly number[];
}

/**
 * One fraction-free Gauss–Jordan step (Bareiss). The rows stand for themselves divided by `divisor`, before,
 * and by the returned pivot, after. Every division is exact.
 */
export function pivot(rows: bigint[][], row: number, column: number, divisor: bigint): bigint {
  const source = rows[row];
  const value = source[column];
  rows.forEach((target, i) => {
    const factor = target[column];
    if (i === row || (factor === 0n && value === divisor)) return;
    for (let j = 0; j < target.length; j++) {
      if (target[j] !== 0n || source[j] !== 0n) target[j] = (value * target[j] - factor * source[j]) / divisor;
    }
  });
  return value;
}

interface Echelon {
  readonly pivots: readonly number[];
  /** Row k of the reduced [A | B], for k below the rank. */
  readonly rows: Matrix;
  readonly consistent: boolean;
}

function reduce(a: Matrix, b: Matrix, unknowns: number): Echelon {
  // The right sides get a denominator of their own: theirs are long, and would swell every minor of A.
  const left = a.map(scaled);
  const width = b[0]?.length ?? 0;
  const right = scaled(b.flatMap((row, i) => row.map((x) => x.mul(left[i].denominator))));
  const rows = left.map(({ integers }, i) =>
    primitive([...integers, ...right.integers.slice(i * width, (i + 1) * width)]),
  );
  const pivots: number[] = [];
  let divisor = 1n;
  for (let column = 0; column < unknowns; column++) {
    const rank = pivots.length;
    const found = rows.findIndex((row, i) => i >= rank && row[column] !== 0n);
    if (found < 0) continue;
    [rows[rank], rows[found]] = [rows[found], rows[rank]];
    divisor = pivot(rows, rank, column, divisor);
    pivots.push(column);
  }
  return {
    pivots,
    rows: pivots.map((_, k) =>
      rows[k].map((n, j) => (n === 0n ? ZERO : rational(n, j < unknowns ? divisor : divisor * right.denominator))),
    ),
    consistent: rows.slice(pivots.length).every((row) => row.every((n) => n === 0n)),
  };
}

/** Every solution of A·x = b, with the last possible unknowns left free; undefined if there is none. */
export function solveAffine(a: Matrix, b: Vector, unknowns: number = a[0].length): AffineSpace | undefined {
  const { pivots, rows, consistent } = reduce(a, transpose([b]), unknowns);
  if (!consistent) return undefined;
  const rowOf = tabulate(unknowns, (j): Vector | undefined => rows[pivots.indexOf(j)]);
  const free = rowOf.flatMap((row, j) => (row ? [] : [j]));
  return {
    origin: rowOf.map((row) => row?.[unknowns] ?? ZERO),
    basis: free.map((k) => rowOf.map((row, j) => (row ? row[k].neg() : j === k ? ONE : ZERO))),
    free,
  };
}

/** A⁻¹·B for a regular square A. */
export function solve(a: Matrix, b: Matrix): Matrix {
  if (isDiagonal(a)) return b.map((row, i) => row.map((x) => (isZero(x) ? x : x.div(a[i][i]))));
  const { pivots, rows } = reduce(a, b, a.length);
  if (pivots.length < a.length) throw new RangeError("singular matrix");
  return rows.map((row) => row.slice(a.length));
}

/**
 * The inverse of a positive definite matrix, by elimination on numbers of about so many bits. Exact elimination takes
 * minutes where the entries are long. Undefined if the matrix is too near a singular one for that precision.
 */
export function roundedInverse(a: Matrix, bits: number): Matrix | undefined {
  const [size, places] = [a.length, BigInt(bits)];
  // Powers of two bring the diagonal near 1.
  const scales = a.map((row, i) => (bitLength(row[i].n) - bitLength(row[i].d)) >> 1);
  const shifted = (n: bigint, by: number): bigint => n << BigInt(by);
  const rows = a.map((row, i) => [
    ...row.map((x, j) => shifted(x.s * x.n, bits - scales[i] - scales[j]) / x.d),
    ...tabulate(size, (j) => (i === j ? 1n << places : 0n)),
  ]);
  for (let k = 0; k < size; k++) {
    const head = rows[k][k];
    if (head < shifted(1n, bits - (bits >> 2))) return undefined;
    rows[k] = rows[k].map((n) => (n << places) / head);
    for (const [i, row] of rows.entries())
      if (i !== k) rows[i] = row.map((n, j) => n - ((row[k] * rows[k][j]) >> places));
  }
  const most = 2 * Math.max(0, ...scales);
  return rows.map((row, i) =>
    row.slice(size).map((n, j) => rational(shifted(n, most - scales[i] - scales[j]), shifted(1n, bits + most))),
  );
}
