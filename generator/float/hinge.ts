import { tabulate } from "../exact/matrix.js";
import type { Model } from "./barrier.js";
import { addGram, cholesky, type Dense, dense, flatView, product, shifted, transposed } from "./dense.js";
import { symmetricEigen } from "./jacobi.js";

// A penalty for A ≻ 0 that, unlike a barrier, is finite everywhere: so a search may start outside, and cut corners.
// An eigenvalue λ below the margin δ costs STRENGTH·δ·t³/3, with t = 1 − λ/δ.

const STRENGTH = 100;

const depth = (value: number, margin: number): number => Math.max(0, 1 - value / margin);
const isClear = (a: Dense, margin: number): boolean => cholesky(shifted(a, -margin)) !== undefined;

export function hinge(a: Dense, margin: number): number {
  if (isClear(a, margin)) return 0;
  const depths = symmetricEigen(a).values.map((value) => depth(value, margin));
  return depths.reduce((total, t) => total + (STRENGTH * margin * t * t * t) / 3, 0);
}

/** Adds the penalty's gradient and its Hessian (Daleckii and Krein), for a matrix with these slopes. */
export function addHinge(
  { gradient, curvature }: Model,
  a: Dense,
  slopes: () => readonly Dense[],
  margin: number,
): void {
  if (isClear(a, margin)) return;
  const { values, vectors } = symmetricEigen(a);
  const t = values.map((value) => depth(value, margin));
  const low = tabulate(t.length, (p) => p).filter((p) => t[p] > 0);
  const roots = dense(low.length, t.length, (k, q) => {
    const p = low[k];
    return Math.sqrt(STRENGTH * (t[q] > 0 ? (t[p] + t[q]) / margin : (2 * t[p] * t[p]) / (values[q] - values[p])));
  });
  const [lowVectors, columns] = [low.map((p) => vectors[p]), transposed(vectors)];
  const rows = slopes().map((slope, j) => {
    const turned = product(product(lowVectors, slope), columns);
    for (const [k, p] of low.entries()) gradient[j] -= STRENGTH * t[p] * t[p] * turned[k][p];
    return flatView(dense(low.length, t.length, (k, q) => roots[k][q] * turned[k][q]));
  });
  addGram(curvature, 1, rows);
}
