// LU factorisation of a complex banded matrix, with threshold pivoting.
import { type Band, PIVOT_THRESHOLD, swap } from "./band.js";

/** A complex matrix on a band, and after `factorComplex` its factors. */
export interface ComplexLu {
  readonly band: Band;
  readonly re: Float64Array;
  readonly im: Float64Array;
  readonly pivots: Int32Array;
  /** The last nonzero column of each row of U. */
  readonly ends: Int32Array;
}

export function createComplexLu(band: Band): ComplexLu {
  const [re, im] = [new Float64Array(band.length), new Float64Array(band.length)];
  return { band, re, im, pivots: new Int32Array(band.size), ends: new Int32Array(band.size) };
}

/** Factors in place, with reciprocals on the diagonal. Returns the column without a pivot, or −1 on success. */
export function factorComplex({ band, re, im, pivots, ends }: ComplexLu): number {
  const { size, start, bottom } = band;
  ends.set(band.last);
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
export function solveComplex({ band, re, im, pivots, ends }: ComplexLu, x: Float64Array, y: Float64Array): void {
  const { size, start, bottom } = band;
  for (let k = 0; k < size; k++) {
    const best = pivots[k]!;
    const p = x[best]!;
    const q = y[best]!;
    x[best] = x[k]!;
    y[best] = y[k]!;
    x[k] = p;
    y[k] = q;
    for (let i = k + 1, lowest = bottom[k]!, at = start[k]! + k - 1; i <= lowest; i++, at--) {
      x[i]! -= re[at]! * p - im[at]! * q;
      y[i]! -= re[at]! * q + im[at]! * p;
    }
  }
  for (let k = size - 1; k >= 0; k--) {
    const row = start[k]!;
    let p = x[k]!;
    let q = y[k]!;
    for (let j = ends[k]!; j > k; j--) {
      p -= re[row + j]! * x[j]! - im[row + j]! * y[j]!;
      q -= re[row + j]! * y[j]! + im[row + j]! * x[j]!;
    }
    x[k] = p * re[row + k]! - q * im[row + k]!;
    y[k] = p * im[row + k]! + q * re[row + k]!;
  }
}
