// LU factorisation with partial pivoting for real and complex matrices whose band varies from row to row.

/** Where a banded matrix and the fill of its factors are stored: entry (i, j) is at start[i] + j. */
export interface Band {
  readonly size: number;
  readonly start: Int32Array;
  /** The first and last column of each row that may be nonzero. */
  readonly first: Int32Array;
  readonly last: Int32Array;
  /** The last row that reaches each column from below the diagonal. */
  readonly bottom: Int32Array;
  /** The length of an array of entries. */
  readonly length: number;
}

/** The band that holds columns first[i] … last[i] of each row i, and has room for what pivoting fills in. */
export function createBand(first: Int32Array, last: Int32Array): Band {
  const size = first.length;
  const from = first.map((column, i) => Math.min(column, i));
  const to = last.map((column, i) => Math.max(column, i));
  for (let i = size - 2; i >= 0; i--) from[i] = Math.min(from[i]!, from[i + 1]!);
  for (let i = 1; i < size; i++) to[i] = Math.max(to[i]!, to[i - 1]!);
  const bottom = new Int32Array(size);
  const start = new Int32Array(size);
  let length = 0;
  for (let k = 0, i = 0; k < size; k++) {
    while (i + 1 < size && from[i + 1]! <= k) i++;
    bottom[k] = i;
    start[k] = length - from[k]!;
    length += to[i]! - from[k]! + 1;
    if (length >= 2 ** 31) throw new RangeError("the banded matrix has more than 2^31 entries; use fewer cells");
  }
  return { size, start, first: from, last: to, bottom, length };
}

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

function swap(values: Float64Array, a: number, b: number, from: number, to: number): void {
  for (let j = from; j <= to; j++) {
    const kept = values[a + j]!;
    values[a + j] = values[b + j]!;
    values[b + j] = kept;
  }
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
      if (magnitude > largest) {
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
      if (x === 0 && y === 0) continue;
      const factorRe = x * inverseRe - y * inverseIm;
      const factorIm = x * inverseIm + y * inverseRe;
      re[row + k] = factorRe;
      im[row + k] = factorIm;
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
    for (let i = k + 1, lowest = bottom[k]!; i <= lowest; i++) {
      const at = start[i]! + k;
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
