// The points of a scheme's grid, and the weights of its norm.

function checkCount(n: number, minPoints: number): void {
  if (!Number.isSafeInteger(n) || n < minPoints)
    throw new RangeError(`this scheme needs a whole number of at least ${minPoints} points, got ${n}`);
}

/** `first` are the first points in units of dx, and point j beyond them is at j + shift. The right half mirrors the left. */
export function pointsOn(
  first: readonly number[],
  shift: number,
  minPoints: number,
  n: number,
  a: number,
  b: number,
): { x: Float64Array; dx: number } {
  checkCount(n, minPoints);
  const dx = (b - a) / (n - 1 + 2 * shift);
  if (!(dx > 0 && Number.isFinite(dx)))
    throw new RangeError(`the interval [${a}, ${b}] must be finite and run from left to right`);
  const x = new Float64Array(n);
  for (let j = 0; 2 * j < n; j++) {
    const distance = (first[j] ?? j + shift) * dx;
    x[n - 1 - j] = b - distance;
    x[j] = a + distance;
  }
  return { x, dx };
}

export function weightsOn(first: readonly number[], minPoints: number, n: number, dx: number): Float64Array {
  checkCount(n, minPoints);
  const weights = new Float64Array(n).fill(dx);
  for (let j = 0; j < first.length; j++) weights[j] = weights[n - 1 - j] = first[j]! * dx;
  return weights;
}
