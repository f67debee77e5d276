// The storage of a matrix whose band varies from row to row, with room for its LU factors.

/** Entry (i, j) is at start[i] + j. */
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

/** The band that holds columns first[i] … last[i] of each row i. It takes the two arrays over. */
export function createBand(first: Int32Array, last: Int32Array): Band {
  const size = first.length;
  for (let i = size - 1; i >= 0; i--) first[i] = Math.min(first[i]!, i, first[i + 1] ?? i);
  const bottom = new Int32Array(size);
  const start = new Int32Array(size);
  // A pivot can bring any row that reaches column k up to row k, with all that it has filled in by then.
  let [length, lowest, widest] = [0, -1, 0];
  for (let k = 0; k < size; k++) {
    last[k] = Math.max(last[k]!, k);
    while (lowest + 1 < size && first[lowest + 1]! <= k) widest = Math.max(widest, last[++lowest]!, lowest);
    bottom[k] = lowest;
    // Left of its diagonal, row k ends up holding column k of L, so that a solve reads memory in order.
    length += Math.max(k - first[k]!, lowest - k);
    start[k] = length - k;
    length += widest - k + 1;
    if (length >= 2 ** 31) throw new RangeError("the banded matrix has more than 2^31 entries; use fewer cells");
  }
  return { size, start, first, last, bottom, length };
}

/** The diagonal stays the pivot unless another is this many times larger. Each swap widens U. */
export const PIVOT_THRESHOLD = 10;

export function swap(values: Float64Array, a: number, b: number, from: number, to: number): void {
  for (let j = from; j <= to; j++) {
    const kept = values[a + j]!;
    values[a + j] = values[b + j]!;
    values[b + j] = kept;
  }
}
