// LU factorisation of a complex banded matrix, with threshold pivoting.
import { type Band, PIVOT_THRESHOLD, swap } from "./band.js";

/** A complex matrix on a band, and after `factorComplex` its factors. */
export interface ComplexLu {
  readonly band: Band;
  readonly re: Float64Array;
  readonly im: Float64Array;
  readonly pivots: Int32Array;
  /** The last nonzero column of each row of U, and the last nonzero row of each column of L. */
  readonly ends: Int32Array;
  readonly depths: Int32Array;
}

export function createComplexLu(band: Band): ComplexLu {
  const [re, im] = [new Float64Array(band.length), new Float64Array(band.length)];
  return {
    band,
    re,
    im,
    pivots: new Int32Array(band.size),
    ends: new Int32Array(band.size),
    depths: new Int32Array(band.size),
  };
}

/** Factors in place, with reciprocals on the diagonal. Returns the column without a pivot, or −1 on success. */
export function factorComplex({ band, re, im, pivots, ends, depths }: ComplexLu): number {
  const { size, start, bottom } = band;
  // The band has room for both upwind sides, and one of them is zero.
  for (let i = 0; i < size; i++) {
    let end = band.last[i]!;
    while (end > i && re[start[i]! + end] === 0 && im[start[i]! + end] === 0) end--;
    ends[i] = end;
  }
  for (let k = 0; k < size; k++) {
    const lowest = bottom[k]!;
    let best = k;
    let largest = 0;
    for (let i = k; i <= lowest; i++) {
      const magnitude = Math.abs(re[start[i]! + k]!) + Math.abs(im[start[i]! + k]!);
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
      const widest = Math.max(end, ends[k]!);
      swap(re, top, start[best]!, k, widest);
      swap(im, top, start[best]!, k, widest);
      ends[best] = ends[k]!;
      ends[k] = end;
    }
    const a = re[top + k]! / largest;
    const b = im[top + k]! / largest;
    const scale = 1 / ((a * a + b * b) * largest);
    const inverseRe = a * scale;
    const inverseIm = -b * scale;
    re[top + k] = inverseRe;
    im[top + k] = inverseIm;
    for (let i = k + 1; i <= lowest; i++) {
      const row = start[i]!;
      const x = re[row + k]!;
      const y = im[row + k]!;
      const factorRe = x * inverseRe - y * inverseIm;
      const factorIm = x * inverseIm + y * inverseRe;
      re[top + 2 * k - i] = factorRe;
      im[top + 2 * k - i] = factorIm;
      if (x === 0 && y === 0) continue;
      depths[k] = i;
      for (let j = k + 1; j <= end; j++) {
        const p = re[top + j]!;
        const q = im[top + j]!;
        re[row + j]! -= factorRe * p - factorIm * q;
        im[row + j]! -= factorRe * q + factorIm * p;
      }
      if (ends[i]! < end) ends[i] = end;
    }
  }
  return -1;
}

/** Replaces x + iy by the solution of the factored system. */
export function solveComplex(
  { band, re, im, pivots, ends, depths }: ComplexLu,
  x: Float64Array,
  y: Float64Array,
): void {
  const { size, start } = band;
  for (let k = 0; k < size; k++) {
    const best = pivots[k]!;
    const p = x[best]!;
    const q = y[best]!;
    x[best] = x[k]!;
    y[best] = y[k]!;
    x[k] = p;
    y[k] = q;
    for (let i = k + 1, lowest = depths[k]!, at = start[k]! + k - 1; i <= lowest; i++, at--) {
      const a = re[at]!;
      const b = im[at]!;
      x[i]! -= a * p - b * q;
      y[i]! -= a * q + b * p;
    }
  }
  for (let k = size - 1; k >= 0; k--) {
    const row = start[k]!;
    let p = x[k]!;
    let q = y[k]!;
    for (let j = ends[k]!, at = row + j; j > k; j--, at--) {
      const a = re[at]!;
      const b = im[at]!;
      const c = x[j]!;
      const d = y[j]!;
      p -= a * c - b * d;
      q -= a * d + b * c;
    }
    x[k] = p * re[row + k]! - q * im[row + k]!;
    y[k] = p * im[row + k]! + q * re[row + k]!;
  }
}
