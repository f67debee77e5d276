import { toDouble } from "../exact/double.js";
import { type Matrix, tabulate } from "../exact/matrix.js";

/** A small float matrix, by rows. */
export type Dense = readonly Float64Array[];

export function zeros(rows: number, columns: number): Float64Array[] {
  const buffer = new Float64Array(rows * columns);
  return tabulate(rows, (i) => buffer.subarray(i * columns, (i + 1) * columns));
}

/** All entries of a matrix that was made by `zeros`, as one array on the same memory. */
export const flatView = (a: Dense): Float64Array => new Float64Array(a[0]?.buffer ?? new ArrayBuffer(0));

export function dense(rows: number, columns: number, entry: (i: number, j: number) => number): Float64Array[] {
  const a = zeros(rows, columns);
  for (let i = 0; i < rows; i++) for (let j = 0; j < columns; j++) a[i][j] = entry(i, j);
  return a;
}

export const toDense = (a: Matrix): Dense => a.map((row) => Float64Array.from(row, toDouble));
export const transposed = (a: Dense): Float64Array[] => dense(a[0]?.length ?? 0, a.length, (i, j) => a[j][i]);
export const shifted = (a: Dense, shift: number): Dense =>
  dense(a.length, a.length, (i, j) => a[i][j] + (i === j ? shift : 0));
export const trace = (a: Dense): number => a.reduce((total, row, i) => total + row[i], 0);
export const largestEntry = (a: Dense): number =>
  a.reduce((most, row) => row.reduce((m, x) => Math.max(m, Math.abs(x)), most), 0);

export function inner(a: Float64Array, b: Float64Array, to: number = a.length): number {
  let total = 0;
  for (let i = 0; i < to; i++) total += a[i] * b[i];
  return total;
}

/** target += factor·source. */
export function addScaled(target: Float64Array, factor: number, source: Float64Array): void {
  if (factor !== 0) for (let i = 0; i < target.length; i++) target[i] += factor * source[i];
}

/** base + Σ factors[k]·terms[k]. */
export function combine(base: Dense, factors: ArrayLike<number>, terms: readonly Dense[]): Float64Array[] {
  const result = dense(base.length, base[0]?.length ?? 0, (i, j) => base[i][j]);
  terms.forEach((term, k) => {
    for (let i = 0; i < result.length; i++) addScaled(result[i], factors[k], term[i]);
  });
  return result;
}

export function product(a: Dense, b: Dense): Float64Array[] {
  const result = zeros(a.length, b[0]?.length ?? 0);
  for (let i = 0; i < a.length; i++) for (let k = 0; k < b.length; k++) addScaled(result[i], a[i][k], b[k]);
  return result;
}

/** B·A·Bᵀ. */
export const congruent = (b: Dense, a: Dense): Float64Array[] => product(product(b, a), transposed(b));

/** The lower factor of a symmetric matrix, or undefined unless it is positive definite. */
export function cholesky(a: Dense): Dense | undefined {
  const lower = zeros(a.length, a.length);
  for (let i = 0; i < a.length; i++) {
    for (let j = 0; j < i; j++) lower[i][j] = (a[i][j] - inner(lower[i], lower[j], j)) / lower[j][j];
    const square = a[i][i] - inner(lower[i], lower[i], i);
    if (!(square > 0 && square < Number.POSITIVE_INFINITY)) return undefined;
    lower[i][i] = Math.sqrt(square);
  }
  return lower;
}

/** L⁻¹·B. */
export function solveLower(lower: Dense, b: Dense): Float64Array[] {
  const x = zeros(lower.length, b[0]?.length ?? 0);
  for (let i = 0; i < lower.length; i++) {
    x[i].set(b[i]);
    for (let k = 0; k < i; k++) addScaled(x[i], -lower[i][k], x[k]);
    for (let j = 0; j < x[i].length; j++) x[i][j] /= lower[i][i];
  }
  return x;
}

/** (L·Lᵀ)⁻¹·b. */
export function solveFactored(lower: Dense, b: Float64Array): Float64Array {
  const x = b.slice();
  for (let i = 0; i < x.length; i++) x[i] = (x[i] - inner(lower[i], x, i)) / lower[i][i];
  for (let i = x.length - 1; i >= 0; i--) {
    x[i] /= lower[i][i];
    for (let k = 0; k < i; k++) x[k] -= lower[i][k] * x[i];
  }
  return x;
}

/** The point of [low, high] where `above` turns true, to a relative 10⁻⁸, from above. */
export function bisect(low: number, high: number, above: (x: number) => boolean): number {
  let [a, b] = [low, high];
  for (let step = 0; step < 200 && b - a > 1e-8 * Math.abs(b); step++) {
    const middle = (a + b) / 2;
    if (above(middle)) b = middle;
    else a = middle;
  }
  return b;
}

/** A tight lower bound on the eigenvalues of a symmetric matrix. */
export function smallestEigenvalue(a: Dense): number {
  const bound = a.length * largestEntry(a) + 1;
  return -bisect(-bound, bound, (shift) => cholesky(shifted(a, shift)) !== undefined);
}

export const negated = (a: Dense): Dense => combine(a, [-2], [a]);
export const largestEigenvalue = (a: Dense): number => -smallestEigenvalue(negated(a));

/** Adds `weight` times the products of these rows with each other to a lower triangle. */
export function addGram(target: readonly Float64Array[], weight: number, rows: Dense): void {
  for (let j = 0; j < rows.length; j++) for (let k = 0; k <= j; k++) target[j][k] += weight * inner(rows[j], rows[k]);
}
