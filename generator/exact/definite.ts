import { solve } from "./linear.js";
import { diagonalOf, isDiagonal, type Matrix, tabulate, type Vector } from "./matrix.js";
import { ONE, primitive, scaled, sign, ZERO } from "./rational.js";

export type Definiteness = "positive" | "semidefinite" | "indefinite";

/** Classifies a symmetric matrix by fraction-free symmetric elimination. "indefinite" covers negative too. */
export function definiteness(a: Matrix): Definiteness {
  if (isDiagonal(a)) {
    const least = Math.min(1, ...diagonalOf(a).map(sign));
    return least > 0 ? "positive" : least === 0 ? "semidefinite" : "indefinite";
  }
  const size = a.length;
  const entries = primitive(scaled(a.flat()).integers);
  const rows = tabulate(size, (i) => entries.slice(i * size, (i + 1) * size));
  // A row that a step does not touch keeps its own divisor, so a banded matrix costs only its band.
  const divisors = tabulate(size, () => 1n);
  let divisor = 1n;
  let singular = false;
  for (let k = 0; k < size; k++) {
    const source = rows[k].map((n, j) =>
      j < k || n === 0n || divisors[k] === divisor ? n : (n * divisor) / divisors[k],
    );
    if (source[k] < 0n) return "indefinite";
    if (source[k] === 0n) {
      if (source.some((n, j) => j > k && n !== 0n)) return "indefinite";
      singular = true;
      continue;
    }
    for (let i = k + 1; i < size; i++) {
      if (source[i] === 0n) continue;
      const target = rows[i];
      const factor = (source[i] * divisors[i]) / divisor;
      for (let j = i; j < size; j++) {
        if (target[j] !== 0n || source[j] !== 0n)
          target[j] = (source[k] * target[j] - factor * source[j]) / divisors[i];
      }
      divisors[i] = source[k];
    }
    divisor = source[k];
  }
  return singular ? "semidefinite" : "positive";
}

/** A vector v ≠ 0 with vᵀAv ≤ 0, or undefined if A is positive definite. */
export function nonpositiveDirection(a: Matrix): Vector | undefined {
  const leading = (size: number): Matrix => a.slice(0, size).map((row) => row.slice(0, size));
  const k = a.findIndex((_, i) => definiteness(leading(i + 1)) !== "positive");
  if (k < 0) return undefined;
  const head = solve(
    leading(k),
    a.slice(0, k).map((row) => [row[k].neg()]),
  );
  return a.map((_, i) => (i < k ? head[i][0] : i === k ? ONE : ZERO));
}

export const isSemidefinite = (a: Matrix): boolean => definiteness(a) !== "indefinite";
