// Small dense matrices, by rows.

/**
 * Replaces the k×k matrix `a` by its inverse. False if it is singular. Each row is first divided by its
 * largest entry, so that no pivot depends on the units of a row.
 */
export function invert(a: Float64Array, k: number, room: Float64Array): boolean {
  const width = 2 * k;
  for (let i = 0; i < k; i++) {
    let size = 0;
    for (let j = 0; j < k; j++) size = Math.max(size, Math.abs(a[i * k + j]!));
    for (let j = 0; j < k; j++) {
      room[i * width + j] = a[i * k + j]! / size;
      room[i * width + k + j] = i === j ? 1 / size : 0;
    }
  }
  for (let j = 0; j < k; j++) {
    let best = j;
    for (let i = j; i < k; i++) if (Math.abs(room[i * width + j]!) > Math.abs(room[best * width + j]!)) best = i;
    const pivot = room[best * width + j]!;
    if (!(Math.abs(pivot) > 0)) return false;
    for (let l = 0; l < width; l++) {
      const value = room[best * width + l]! / pivot;
      room[best * width + l] = room[j * width + l]!;
      room[j * width + l] = value;
    }
    for (let i = 0; i < k; i++) {
      const factor = i === j ? 0 : room[i * width + j]!;
      for (let l = 0; l < width; l++) {
        const before = room[i * width + l]!;
        const after = before - factor * room[j * width + l]!;
        // What cancels to rounding is zero.
        room[i * width + l] = l < k && Math.abs(after) < 1e-11 * Math.abs(before) ? 0 : after;
      }
    }
  }
  for (let i = 0; i < k; i++) for (let j = 0; j < k; j++) a[i * k + j] = room[i * width + k + j]!;
  return true;
}

/** Whether every eigenvalue has a positive real part: Routh's test, on the polynomial of Faddeev and LeVerrier. */
export function isPositiveStable(b: ArrayLike<number>, m: number): boolean {
  const indices = Array.from({ length: m }, (_, i) => i);
  const mean = indices.reduce((total, i) => total + b[i * m + i]!, 0) / m;
  if (!(mean > 0)) return false;
  const coefficients = [1];
  let power = indices.map((i) => indices.map((j) => Number(i === j)));
  for (let k = 1; k <= m; k++) {
    const next = power.map((row) =>
      indices.map((j) => row.reduce((total, x, l) => total - (x * b[l * m + j]!) / mean, 0)),
    );
    const c = -indices.reduce((total, i) => total + next[i]![i]!, 0) / k;
    coefficients.push(c);
    power = next.map((row, i) => row.map((x, j) => (i === j ? x + c : x)));
  }
  let upper = coefficients.filter((_, k) => k % 2 === 0);
  let lower = coefficients.filter((_, k) => k % 2 === 1);
  for (let k = 0; k < m; k++) {
    const [a, c] = [upper, lower];
    if (!(c[0]! > 0)) return false;
    [upper, lower] = [c, a.slice(1).map((x, j) => x - (a[0]! * (c[j + 1] ?? 0)) / c[0]!)];
  }
  return true;
}
