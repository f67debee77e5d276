// Linear algebra in doubles on the small matrices of the searches: products, Cholesky's factorisation, and the extreme
// eigenvalues of a symmetric matrix. The released coefficients depend on the order of every sum here.

import { toDouble } from "../exact/double.js";
import { type Matrix, tabulate } from "../exact/matrix.js";

/** A small float matrix, by rows. */
export type Dense = readonly Float64Array[];

/** A zero matrix whose rows lie one after another in one buffer. */
export function zeros(rows: number, columns: number): Float64Array[] {
  const buffer = new Float64Array(rows * columns);
  return tabulate(rows, (i) => buffer.subarray(i * columns, (i + 1) * columns));
}

/** All entries as one array on the same memory. The matrix must come from `zeros`, as all here do but `toDense`'s. */
export const flatView = (a: Dense): Float64Array => new Float64Array(a[0]?.buffer ?? new ArrayBuffer(0));

/** The matrix with these entries. */
export function dense(rows: number, columns: number, entry: (i: number, j: number) => number): Float64Array[] {
  const a = zeros(rows, columns);
  for (let i = 0; i < rows; i++) for (let j = 0; j < columns; j++) a[i][j] = entry(i, j);
  return a;
}

const columnCount = (a: Dense): number => a[0]?.length ?? 0;

export const denseIdentity = (size: number): Float64Array[] => dense(size, size, (i, j) => (i === j ? 1 : 0));

export const denseCopy = (a: Dense): Float64Array[] => dense(a.length, columnCount(a), (i, j) => a[i][j]);

/** An exact matrix, rounded to doubles. */
export const toDense = (a: Matrix): Dense => a.map((row) => Float64Array.from(row, toDouble));

export const transposed = (a: Dense): Float64Array[] => dense(columnCount(a), a.length, (i, j) => a[j][i]);

/** A + shift·I. */
export const shifted = (a: Dense, shift: number): Dense =>
  dense(a.length, a.length, (i, j) => a[i][j] + (i === j ? shift : 0));

export const trace = (a: Dense): number => a.reduce((total, row, i) => total + row[i], 0);

/** The largest absolute value of an entry. */
export function largestEntry(a: Dense): number {
  let largest = 0;
  for (const row of a) for (let j = 0; j < row.length; j++) largest = Math.max(largest, Math.abs(row[j]));
  return largest;
}

/** The inner product of the first `count` entries. */
export function inner(a: Float64Array, b: Float64Array, count: number = a.length): number {
  let total = 0;
  for (let i = 0; i < count; i++) total += a[i] * b[i];
  return total;
}

/** target += factor·source. */
export function addScaled(target: Float64Array, factor: number, source: Float64Array): void {
  if (factor === 0) return;
  for (let i = 0; i < target.length; i++) target[i] += factor * source[i];
}

/** base + Σ factors[k]·terms[k]. Factors beyond the last term are not read. */
export function combine(base: Dense, factors: ArrayLike<number>, terms: readonly Dense[]): Float64Array[] {
  const result = denseCopy(base);
  terms.forEach((term, k) => {
    for (let i = 0; i < result.length; i++) addScaled(result[i], factors[k], term[i]);
  });
  return result;
}

/** −A, as A − 2·A, which is exact and makes no negative zeros. */
export const negated = (a: Dense): Dense => combine(a, [-2], [a]);

/** A·B. */
export function product(a: Dense, b: Dense): Float64Array[] {
  const result = zeros(a.length, columnCount(b));
  for (let i = 0; i < a.length; i++) for (let k = 0; k < b.length; k++) addScaled(result[i], a[i][k], b[k]);
  return result;
}

/** B·A·Bᵀ. */
export const congruent = (b: Dense, a: Dense): Float64Array[] => product(product(b, a), transposed(b));

const GRAM_BLOCK = 4;

/**
 * Adds weight times the inner products of row j with the rows k to k + 3. Each sum keeps the order of `inner`, and four
 * at once are faster, since an addition need not wait for the one before.
 */
function addFourProducts(target: Float64Array, weight: number, rows: Dense, j: number, k: number): void {
  const row = rows[j];
  const first = rows[k];
  const second = rows[k + 1];
  const third = rows[k + 2];
  const fourth = rows[k + 3];
  let withFirst = 0;
  let withSecond = 0;
  let withThird = 0;
  let withFourth = 0;
  for (let i = 0; i < row.length; i++) {
    const entry = row[i];
    withFirst += entry * first[i];
    withSecond += entry * second[i];
    withThird += entry * third[i];
    withFourth += entry * fourth[i];
  }
  target[k] += weight * withFirst;
  target[k + 1] += weight * withSecond;
  target[k + 2] += weight * withThird;
  target[k + 3] += weight * withFourth;
}

/** Adds weight·R·Rᵀ, a multiple of the Gram matrix of these rows, to the lower triangle of `target`. */
export function addGram(target: readonly Float64Array[], weight: number, rows: Dense): void {
  for (let j = 0; j < rows.length; j++) {
    let k = 0;
    for (; k + GRAM_BLOCK - 1 <= j; k += GRAM_BLOCK) addFourProducts(target[j], weight, rows, j, k);
    for (; k <= j; k++) target[j][k] += weight * inner(rows[j], rows[k]);
  }
}

/** The L of A = L·Lᵀ, or undefined unless A is positive definite. It reads only the lower triangle of A. */
export function cholesky(a: Dense): Dense | undefined {
  const lower = zeros(a.length, a.length);
  for (let i = 0; i < a.length; i++) {
    for (let j = 0; j < i; j++) lower[i][j] = (a[i][j] - inner(lower[i], lower[j], j)) / lower[j][j];
    const pivot = a[i][i] - inner(lower[i], lower[i], i);
    if (!(pivot > 0 && pivot < Number.POSITIVE_INFINITY)) return undefined;
    lower[i][i] = Math.sqrt(pivot);
  }
  return lower;
}

/** L⁻¹·B, by forward substitution. */
export function solveLower(lower: Dense, b: Dense): Float64Array[] {
  const x = zeros(lower.length, columnCount(b));
  for (let i = 0; i < lower.length; i++) {
    x[i].set(b[i]);
    for (let k = 0; k < i; k++) addScaled(x[i], -lower[i][k], x[k]);
    for (let j = 0; j < x[i].length; j++) x[i][j] /= lower[i][i];
  }
  return x;
}

/** (L·Lᵀ)⁻¹·b, by forward and then back substitution. */
export function solveFactored(lower: Dense, b: Float64Array): Float64Array {
  const x = b.slice();
  for (let i = 0; i < x.length; i++) x[i] = (x[i] - inner(lower[i], x, i)) / lower[i][i];
  for (let i = x.length - 1; i >= 0; i--) {
    x[i] /= lower[i][i];
    for (let k = 0; k < i; k++) x[k] -= lower[i][k] * x[i];
  }
  return x;
}

/** Bisection stops at this relative width. The limit on halvings ends it where the answer is 0. */
const BISECTION_WIDTH = 1e-8;
const MOST_HALVINGS = 200;

/** The point of [low, high] where `isAbove` turns true, approached from above. */
export function bisect(low: number, high: number, isAbove: (x: number) => boolean): number {
  let below = low;
  let above = high;
  for (let step = 0; step < MOST_HALVINGS && above - below > BISECTION_WIDTH * Math.abs(above); step++) {
    const middle = (below + above) / 2;
    if (isAbove(middle)) above = middle;
    else below = middle;
  }
  return above;
}

/** A tight lower bound on the eigenvalues of a symmetric matrix: minus the least shift that makes it positive definite. */
export function smallestEigenvalue(a: Dense): number {
  // By Gershgorin's theorem no eigenvalue exceeds size·(largest entry) in modulus. The 1 makes that bound strict.
  const bound = a.length * largestEntry(a) + 1;
  return -bisect(-bound, bound, (shift) => cholesky(shifted(a, shift)) !== undefined);
}

/** A tight upper bound on the eigenvalues of a symmetric matrix. */
export const largestEigenvalue = (a: Dense): number => -smallestEigenvalue(negated(a));
