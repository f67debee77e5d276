// LU factorisation of a real banded matrix, with threshold pivoting.
import { type Band, PIVOT_THRESHOLD, swap } from "./band.js";

/** A matrix on a band, and after `factorReal` its factors. */
export interface RealLu {
  readonly band: Band;
  readonly re: Float64Array;
  readonly pivots: Int32Array;
  /** The last nonzero column of each row of U, and the last nonzero row of each column of L. */
  readonly ends: Int32Array;
  readonly depths: Int32Array;
}

export function createRealLu(band: Band): RealLu {
  return {
    band,
    re: new Float64Array(band.length),
    pivots: new Int32Array(band.size),
    ends: new Int32Array(band.size),
    depths: new Int32Array(band.size),
  };
}

/** Factors in place, with reciprocals on the diagonal. Returns the column without a pivot, or −1 on success. */
export function factorReal({ band, re, pivots, ends, depths }: RealLu): number {
  const { size, start, bottom } = band;
  // The band has room for both upwind sides, and one of them is zero.
  for (let i = 0; i < size; i++) {
    let end = band.last[i]!;
    while (end > i && re[start[i]! + end] === 0) end--;
    ends[i] = end;
  }
  for (let k = 0; k < size; k++) {
    const lowest = bottom[k]!;
    let best = k;
    let largest = 0;
    for (let i = k; i <= lowest; i++) {
      const magnitude = Math.abs(re[start[i]! + k]!);
      if (magnitude > (best === k ? PIVOT_THRESHOLD : 1) * largest) {
        largest = magnitude;
        best = i;
      }
    }
    if (!(largest > 0 && largest < Number.POSITIVE_INFINITY)) return k;
    pivots[k] = best;
    depths[k] = k;
    const top = start[k]!;
    const end = ends[best]!;
    if (best !== k) {
      swap(re, top, start[best]!, k, Math.max(end, ends[k]!));
      ends[best] = ends[k]!;
      ends[k] = end;
    }
    const inverse = 1 / re[top + k]!;
    re[top + k] = inverse;
    for (let i = k + 1; i <= lowest; i++) {
      const row = start[i]!;
      const factor = re[row + k]! * inverse;
      re[top + 2 * k - i] = factor;
      if (factor === 0) continue;
      depths[k] = i;
      for (let j = k + 1; j <= end; j++) re[row + j]! -= factor * re[top + j]!;
      if (ends[i]! < end) ends[i] = end;
    }
  }
  return -1;
}

/** Replaces x by the solution of the factored system. */
export function solveReal({ band, re, pivots, ends, depths }: RealLu, x: Float64Array): void {
  const { size, start } = band;
  for (let k = 0; k < size; k++) {
    const best = pivots[k]!;
    const p = x[best]!;
    x[best] = x[k]!;
    x[k] = p;
    for (let i = k + 1, lowest = depths[k]!, at = start[k]! + k - 1; i <= lowest; i++, at--) x[i]! -= re[at]! * p;
  }
  for (let k = size - 1; k >= 0; k--) {
    const row = start[k]!;
    let p = x[k]!;
    for (let j = ends[k]!; j > k; j--) p -= re[row + j]! * x[j]!;
    x[k] = p * re[row + k]!;
  }
}
