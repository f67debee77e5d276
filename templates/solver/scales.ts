// The size of each unknown, in its own unit. Nothing here compares two unknowns but through the Jacobian.
import type { Band } from "../numerics/band.js";

/** The coupling is measured at about so many points. */
const SAMPLED = 48;

export class Scales {
  /** The least and the largest value so far. */
  readonly low: Float64Array;
  readonly high: Float64Array;
  /** A small part of what the data and the sources are going to make of it. */
  readonly floor: Float64Array;
  /** The largest sum of |∂f_c/∂u_d| over a row, at c·n + d. */
  private readonly coupling: Float64Array;
  private readonly sums: Float64Array;

  constructor(n: number) {
    this.low = new Float64Array(n).fill(Number.POSITIVE_INFINITY);
    this.high = new Float64Array(n).fill(Number.NEGATIVE_INFINITY);
    this.floor = new Float64Array(n);
    this.coupling = new Float64Array(n * n);
    this.sums = new Float64Array(n);
  }

  copy(other: Scales): void {
    for (const key of ["low", "high", "floor", "coupling"] as const) this[key].set(other[key]);
  }

  observe(u: Float64Array): void {
    const n = this.low.length;
    for (let c = 0; c < n; c++) {
      let [low, high] = [this.low[c]!, this.high[c]!];
      for (let i = c; i < u.length; i += n) {
        if (u[i]! < low) low = u[i]!;
        if (u[i]! > high) high = u[i]!;
      }
      this.low[c] = low;
      this.high[c] = high;
    }
  }

  expect(c: number, size: number): void {
    if (size > this.floor[c]! && Number.isFinite(size)) this.floor[c] = size;
  }

  measure(jacobian: Float64Array, { size, start, first, last }: Band): void {
    const { coupling, sums } = this;
    const n = sums.length;
    coupling.fill(0);
    for (let k = 0, stride = n * Math.ceil(size / n / SAMPLED); k < size; k += stride) {
      for (let i = k; i < k + n; i++) {
        sums.fill(0);
        for (let j = first[i]!; j <= last[i]!; j++) sums[j % n]! += Math.abs(jacobian[start[i]! + j]!);
        for (let d = 0, at = (i - k) * n; d < n; d++)
          if (sums[d]! > coupling[at + d]! && Number.isFinite(sums[d])) coupling[at + d] = sums[d]!;
      }
    }
  }

  size(c: number): number {
    return Math.max(-this.low[c]!, this.high[c]!, this.floor[c]!);
  }

  /** The least share of its size by which an unknown has varied, as a power of ten: a ripple on a large offset has a small one. */
  get contrast(): number {
    const shares = this.low.map((low, c) => (this.high[c]! - low) / this.size(c)).filter((share) => share > 1e-9);
    return 10 ** Math.max(-4, Math.ceil(Math.log10(Math.min(1, ...shares)) - 0.5));
  }

  /** What other unknowns of these sizes can do to this one in a time dt, or in so many of their own time scales. */
  influence(c: number, sizes: ArrayLike<number>, dt: number, turns: number): number {
    const { coupling } = this;
    const n = sizes.length;
    let total = 0;
    for (let d = 0; d < n; d++) {
      const rate = Math.max(coupling[c * n + c]!, Math.sqrt(coupling[c * n + d]!) * Math.sqrt(coupling[d * n + c]!));
      if (d !== c && coupling[c * n + d]! > 0) total += coupling[c * n + d]! * sizes[d]! * Math.min(dt, turns / rate);
    }
    return total;
  }

  /** How much it has varied. One that stays constant has only the errors of the others, and is measured by those. */
  span(c: number, dt: number): number {
    const { low, high, sums } = this;
    for (let d = 0; d < sums.length; d++) sums[d] = Math.max(high[d]! - low[d]!, 1e-7 * this.size(d), this.floor[d]!);
    return Math.max(sums[c]!, 0.01 * this.influence(c, sums, dt, 1), Number.MIN_VALUE);
  }
}
