// The stiffness of a closure, which limits an explicit time step. It is ‖H^(−1/2)·K·H^(−1/2)‖₂ times the mean spacing,
// where H is the norm and K = H·D₋ + e₀e₀ᵀ. With the Cholesky factor H = L·Lᵀ, A = L⁻¹·K·L⁻ᵀ has the same 2-norm, whose
// square is the largest eigenvalue of G = AᵀA. That is found by bisection: λ is above it if λ·I − G is positive definite.
// It is a norm and not a spectral radius because an upwind operator is too far from normal for float eigenvalues.

import { tabulate } from "../../exact/matrix.js";
import { bisect, cholesky, type Dense } from "../../float/dense.js";
import { meanSpacing } from "../grid.js";
import { bandReach, type Design, normEntry, penalisedEntry, rowExtent } from "./design.js";
import { WAVE_ERROR_POINTS } from "./waves.js";

/** The size of the uniform grid on which stiffness is defined. */
const UNIFORM_POINTS = 201;
/** Under a banded norm, a stiffness above this counts as infinite. */
const LARGEST_BANDED = 1e6;

/**
 * The number of points on which the stiffness is measured. The mean spacing of an uneven grid depends on its size, so
 * such a grid has as many points as for the wave error, and the two figures can be compared.
 */
export const stiffnessPoints = ({ norm, grid }: Design): number =>
  Math.max(grid ? WAVE_ERROR_POINTS : UNIFORM_POINTS, 2 * norm.length + 1);

/** A matrix by the nonzero part of each row: entry (i, j) is values[start[i] + j], for first[i] ≤ j ≤ last[i]. */
interface ProfileMatrix {
  readonly first: readonly number[];
  readonly last: readonly number[];
  readonly start: readonly number[];
  readonly values: Float64Array;
}

function zeroMatrix(first: readonly number[], last: readonly number[]): ProfileMatrix {
  const start: number[] = [];
  let length = 0;
  for (let i = 0; i < first.length; i++) {
    start.push(length - first[i]);
    length += last[i] - first[i] + 1;
  }
  return { first, last, start, values: new Float64Array(length) };
}

/** target ← keep·target − factor·source, on two rows or on two columns. */
type Elimination = (target: number, source: number, keep: number, factor: number) => void;

/** Applies L⁻¹ by forward substitution, at the end of the grid whose i-th point is pointOf(i). */
function substituteForward(lower: Dense, pointOf: (i: number) => number, eliminate: Elimination): void {
  for (let i = 0; i < lower.length; i++) {
    for (let k = 0; k < i; k++) if (lower[i][k] !== 0) eliminate(pointOf(i), pointOf(k), 1, lower[i][k]);
    eliminate(pointOf(i), pointOf(i), 1 / lower[i][i], 0);
  }
}

/** A ← L⁻¹·A·L⁻ᵀ at one end: first on the rows of the corner, and then on its columns. */
function scaleEnd({ first, last, start, values }: ProfileMatrix, lower: Dense, pointOf: (i: number) => number): void {
  substituteForward(lower, pointOf, (target, source, keep, factor) => {
    const to = start[target];
    const from = start[source];
    for (let j = first[source]; j <= last[source]; j++)
      values[to + j] = keep * values[to + j] - factor * values[from + j];
  });
  const rowsInCorner = start.filter((_, i) => first[i] <= pointOf(0) && pointOf(0) <= last[i]);
  substituteForward(lower, pointOf, (target, source, keep, factor) => {
    for (const row of rowsInCorner) values[row + target] = keep * values[row + target] - factor * values[row + source];
  });
}

/** A = L⁻¹·K·L⁻ᵀ. `lower` is the r×r corner of L, which is the identity between its corners. */
function scaledOperator(design: Design, lower: Dense): ProfileMatrix {
  const r = lower.length;
  const s = bandReach(design.band);
  const points = stiffnessPoints(design);
  // Scaling mixes the rows of a corner, and its columns: what reaches into a corner comes to reach across it.
  const first = tabulate(points, (i) => {
    const column = Math.min(i, points - r) - s;
    return column < r || i < r ? 0 : column;
  });
  // The pattern of nonzeros is the same on the reversed grid.
  const last = first.map((column) => points - 1 - column).reverse();
  const a = zeroMatrix(first, last);
  for (let i = 0; i < points; i++) {
    const [from, to] = rowExtent(design, points, i);
    for (let j = from; j <= to; j++) a.values[a.start[i] + j] = penalisedEntry(design, points, i, j);
  }
  scaleEnd(a, lower, (i) => i);
  scaleEnd(a, lower, (i) => points - 1 - i);
  return a;
}

/** G ← G + vᵀv on and below the diagonal, where v is row k of A. */
function addOuterProduct({ start, values }: ProfileMatrix, a: ProfileMatrix, k: number): void {
  const entries = a.values;
  const row = a.start[k];
  const from = a.first[k];
  const to = a.last[k];
  for (let i = from; i <= to; i++) {
    const factor = entries[row + i];
    if (factor !== 0) for (let j = from; j <= i; j++) values[start[i] + j] += factor * entries[row + j];
  }
}

/** The lower triangle of G = AᵀA. */
function gramMatrix(a: ProfileMatrix): ProfileMatrix {
  const size = a.first.length;
  // Row i of G starts where the first row of A that reaches column i does.
  const first: number[] = [];
  let reachingRow = 0;
  for (let i = 0; i < size; i++) {
    while (a.last[reachingRow] < i) reachingRow++;
    first.push(a.first[reachingRow]);
  }
  const diagonal = tabulate(size, (i) => i);
  const gram = zeroMatrix(first, diagonal);
  for (let k = 0; k < size; k++) addOuterProduct(gram, a, k);
  return gram;
}

/**
 * Whether bound·I − G has a Cholesky factor. `factor` is overwritten with it, in the layout of G, and with the
 * reciprocals on its diagonal.
 */
function isAboveSpectrum(bound: number, { first, start, values }: ProfileMatrix, factor: Float64Array): boolean {
  for (let i = 0; i < first.length; i++) {
    const rowI = start[i];
    for (let j = first[i]; j <= i; j++) {
      const rowJ = start[j];
      let rest = (i === j ? bound : 0) - values[rowI + j];
      for (let k = first[i]; k < j; k++) rest -= factor[rowI + k] * factor[rowJ + k];
      if (j < i) factor[rowI + j] = rest * factor[rowJ + j];
      else if (rest > 0) factor[rowI + i] = 1 / Math.sqrt(rest);
      else return false;
    }
  }
  return true;
}

/** The largest eigenvalue of G, or Infinity if the floats overflow. */
function largestEigenvalue(gram: ProfileMatrix): number {
  const factor = new Float64Array(gram.values.length);
  const isAbove = (bound: number): boolean => isAboveSpectrum(bound, gram, factor);
  // The largest diagonal entry is a lower bound. It is doubled until [low, 2·low] holds the eigenvalue.
  let low = gram.start.reduce((most, row, i) => Math.max(most, gram.values[row + i]), 0);
  while (low > 0 && Number.isFinite(low) && !isAbove(2 * low)) low *= 2;
  return Number.isFinite(low) ? bisect(low, 2 * low, isAbove) : Number.POSITIVE_INFINITY;
}

/**
 * The stiffness under a norm that is banded inside, for which A is dense. σ is above it if [σ·H, K; Kᵀ, σ·H] is positive
 * definite, and that matrix is banded if the rows of its two halves are taken in turn.
 */
function bandedStiffness(design: Design): number {
  const points = stiffnessPoints(design);
  const first = tabulate(2 * points, (i) => 2 * rowExtent(design, points, i >> 1)[0]);
  const diagonal = tabulate(2 * points, (i) => i);
  const negated = zeroMatrix(first, diagonal);
  const factor = new Float64Array(negated.values.length);
  const entry = (sigma: number, i: number, j: number): number => {
    if (i % 2 === j % 2) return sigma * normEntry(design, points, i >> 1, j >> 1);
    return i % 2 === 0
      ? penalisedEntry(design, points, i >> 1, j >> 1)
      : penalisedEntry(design, points, j >> 1, i >> 1);
  };
  const isAbove = (sigma: number): boolean => {
    for (const i of diagonal)
      for (let j = first[i]; j <= i; j++) negated.values[negated.start[i] + j] = -entry(sigma, i, j);
    return isAboveSpectrum(0, negated, factor);
  };
  return isAbove(LARGEST_BANDED) ? bisect(0, LARGEST_BANDED, isAbove) : Number.POSITIVE_INFINITY;
}

/** The stiffness of a closure. It is Infinity if H is not positive definite in floats. */
export function stiffness(design: Design): number {
  if (design.normBand) return bandedStiffness(design);
  const lower = cholesky(design.norm);
  if (!lower) return Number.POSITIVE_INFINITY;
  const squaredNorm = largestEigenvalue(gramMatrix(scaledOperator(design, lower)));
  if (squaredNorm === Number.POSITIVE_INFINITY) return squaredNorm;
  return meanSpacing(design.grid, stiffnessPoints(design)) * Math.sqrt(squaredNorm) * (design.slope ?? 1);
}
