// Functions of A₂₂ = R·Λ·R⁻¹ that split it by the direction of its characteristics, and their derivatives.
import { Eigensystem } from "../numerics/eigen.js";

/** out = A·B for square matrices. */
export function multiplyInto(out: Float64Array, a: Float64Array, b: Float64Array, n: number): void {
  for (let i = 0; i < n; i++) {
    for (let j = 0; j < n; j++) {
      let total = 0;
      for (let k = 0; k < n; k++) total += a[i * n + k]! * b[k * n + j]!;
      out[i * n + j] = total;
    }
  }
}

export class Characteristics extends Eigensystem {
  /** The function's value on each characteristic. */
  readonly weights: Float64Array;
  /** R·diag(weights)·R⁻¹, after `combine`. */
  readonly result: Float64Array;
  /** The result of `hold`. */
  readonly kept: Float64Array;
  /** The caller puts a change of A₂₂ here, and `vary` replaces it by the change of the result. */
  readonly change: Float64Array;
  private readonly work: Float64Array;

  constructor(size: number) {
    super(size);
    this.weights = new Float64Array(size);
    this.result = new Float64Array(size * size);
    this.kept = new Float64Array(size * size);
    this.change = new Float64Array(size * size);
    this.work = new Float64Array(size * size);
  }

  combine(): void {
    const { size: n, work, right, weights } = this;
    for (let i = 0; i < n; i++) for (let j = 0; j < n; j++) work[i * n + j] = right[i * n + j]! * weights[j]!;
    multiplyInto(this.result, work, this.left, n);
  }

  /** The result becomes sign(A₂₂), or NaN if the system is not hyperbolic here. */
  sign(): void {
    const real = this.decompose() === "real";
    const { values, weights } = this;
    const still = 1e-12 * this.scale;
    for (let i = 0; i < this.size; i++)
      weights[i] = !real ? Number.NaN : values[i]! > still ? 1 : values[i]! < -still ? -1 : 0;
    this.combine();
  }

  /** Keeps the sign just found for point j, or the first of this step if a characteristic has turned since. */
  hold(held: Float64Array, j: number): void {
    const { size: n, result, kept } = this;
    const at = j * n * n;
    let turned = 0;
    for (let k = 0; k < n * n; k += n + 1) turned += result[k]! - held[at + k]!;
    for (let k = 0; k < n * n; k++) {
      if (Number.isNaN(turned)) held[at + k] = result[k]!;
      kept[k] = Math.abs(turned) > 0.5 ? held[at + k]! : result[k]!;
    }
  }

  /** The Daleckii–Krein formula. */
  vary(): void {
    const { size: n, work, change, right, left, values, weights } = this;
    multiplyInto(work, left, change, n);
    multiplyInto(change, work, right, n);
    for (let i = 0; i < n; i++) {
      for (let j = 0; j < n; j++)
        change[i * n + j]! *= values[i] === values[j] ? 0 : (weights[i]! - weights[j]!) / (values[i]! - values[j]!);
    }
    multiplyInto(work, right, change, n);
    multiplyInto(change, work, left, n);
  }
}
