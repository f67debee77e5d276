// The two solves of a Radau iteration, in one loop.
import type { ComplexLu } from "./complexlu.js";
import type { RealLu } from "./reallu.js";

/**
 * Replaces x + iy by the solution of the factored system, and z by that of a real one on the same band. Each row waits
 * for the one before it, so the two solves overlap in one loop.
 */
export function solveBoth(real: RealLu, z: Float64Array, complex: ComplexLu, x: Float64Array, y: Float64Array): void {
  const { band, re, im, pivots, ends, depths } = complex;
  const { re: plain, pivots: plainPivots, ends: plainEnds, depths: plainDepths } = real;
  const { size, start } = band;
  for (let k = 0; k < size; k++) {
    const best = pivots[k]!;
    const plainBest = plainPivots[k]!;
    const p = x[best]!;
    const q = y[best]!;
    const r = z[plainBest]!;
    if (best !== k) {
      x[best] = x[k]!;
      y[best] = y[k]!;
      x[k] = p;
      y[k] = q;
    }
    if (plainBest !== k) {
      z[plainBest] = z[k]!;
      z[k] = r;
    }
    const lowest = Math.max(depths[k]!, plainDepths[k]!);
    for (let i = k + 1, at = (start[k]! + k - 1) | 0; i <= lowest; i++, at = (at - 1) | 0) {
      const a = re[at]!;
      const b = im[at]!;
      x[i]! -= a * p - b * q;
      y[i]! -= a * q + b * p;
      z[i]! -= plain[at]! * r;
    }
  }
  for (let k = size - 1; k >= 0; k--) {
    const row = start[k]!;
    let p = x[k]!;
    let q = y[k]!;
    let r = z[k]!;
    for (let j = Math.max(ends[k]!, plainEnds[k]!); j > k; j--) {
      const at = (row + j) | 0;
      const a = re[at]!;
      const b = im[at]!;
      const c = x[j]!;
      const d = y[j]!;
      p -= a * c - b * d;
      q -= a * d + b * c;
      r -= plain[at]! * z[j]!;
    }
    const a = re[row + k]!;
    const b = im[row + k]!;
    x[k] = p * a - q * b;
    y[k] = p * b + q * a;
    z[k] = r * plain[row + k]!;
  }
}
