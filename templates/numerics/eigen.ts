// The eigenvalues and eigenvectors of a small matrix whose eigenvalues should be real, without allocating.

export type Spectrum = "real" | "complex" | "defective" | "not finite";

/** Entries are by rows: (i, j) is at i·size + j. */
export class Eigensystem {
  readonly size: number;
  /** The caller fills this before `decompose`. */
  readonly matrix: Float64Array;
  readonly values: Float64Array;
  /** The eigenvectors as columns, and the inverse of that. */
  readonly right: Float64Array;
  readonly left: Float64Array;
  /** The size of the balanced matrix, against which an eigenvalue counts as small. */
  scale = 0;
  private outcome: Spectrum = "not finite";
  private readonly previous: Float64Array;
  private readonly schur: Float64Array;
  /** The natural size of each unknown, relative to the others. */
  readonly balance: Float64Array;

  constructor(size: number) {
    this.size = size;
    this.matrix = new Float64Array(size * size);
    this.right = new Float64Array(size * size);
    this.left = new Float64Array(size * size);
    this.schur = new Float64Array(size * size);
    this.previous = new Float64Array(size * size).fill(Number.NaN);
    this.values = new Float64Array(size);
    this.balance = new Float64Array(size);
  }

  decompose(): Spectrum {
    const { matrix, previous } = this;
    let same = matrix.length > 0;
    let total = 0;
    for (let k = 0; k < matrix.length; k++) {
      same &&= matrix[k] === previous[k];
      total += matrix[k]!;
      this.schur[k] = previous[k] = matrix[k]!;
    }
    if (same) return this.outcome;
    if (!Number.isFinite(total)) this.outcome = "not finite";
    else {
      this.equilibrate();
      this.outcome = !this.triangulate() ? "complex" : this.findVectors() ? "real" : "defective";
    }
    return this.outcome;
  }

  /** Scales by powers of two, so that unknowns in very different units lose no accuracy. */
  private equilibrate(): void {
    const { size: n, schur: a, balance, right, left } = this;
    balance.fill(1);
    for (let sweep = 0, changed = true; changed && sweep < 20; sweep++) {
      changed = false;
      for (let i = 0; i < n; i++) {
        let row = 0;
        let column = 0;
        for (let j = 0; j < n; j++) {
          if (j === i) continue;
          row += Math.abs(a[i * n + j]!);
          column += Math.abs(a[j * n + i]!);
        }
        if (row === 0 || column === 0 || (row < 16 * column && column < 16 * row)) continue;
        const factor = 2 ** Math.round(Math.log2(row / column) / 2);
        for (let j = 0; j < n; j++) {
          a[i * n + j]! /= factor;
          a[j * n + i]! *= factor;
        }
        balance[i]! *= factor;
        changed = true;
      }
    }
    this.scale = 0;
    for (let k = 0; k < n * n; k++) {
      this.scale = Math.max(this.scale, Math.abs(a[k]!));
      right[k] = left[k] = 0;
    }
    for (let i = 0; i < n; i++) {
      right[i * n + i] = balance[i]!;
      left[i * n + i] = 1 / balance[i]!;
    }
  }

  /** The similarity by the rotation of axes i and i + 1 that takes (x, y) to the first. */
  private rotate(i: number, x: number, y: number): void {
    if (y === 0) return;
    const { size: n, schur, right, left } = this;
    const length = this.scale * Math.sqrt((x / this.scale) ** 2 + (y / this.scale) ** 2);
    const c = x / length;
    const s = y / length;
    turn(schur, i * n, n, 1, n, c, s);
    turn(left, i * n, n, 1, n, c, s);
    turn(schur, i, 1, n, n, c, s);
    turn(right, i, 1, n, n, c, s);
  }

  /** The QR algorithm with real shifts, which comes to an end only if the eigenvalues are real. */
  private triangulate(): boolean {
    const { size: n, schur: a } = this;
    for (let j = 0; j < n - 2; j++) for (let i = n - 2; i > j; i--) this.rotate(i, a[i * n + j]!, a[(i + 1) * n + j]!);
    const negligible = 8 * Number.EPSILON * this.scale;
    for (let high = n - 1, sweeps = 0; high > 0; ) {
      let low = high;
      while (low > 0 && Math.abs(a[low * n + low - 1]!) > negligible) low--;
      if (low === high) {
        high--;
        sweeps = 0;
        continue;
      }
      if (++sweeps > 80) return false;
      const corner = a[high * n + high]!;
      const half = (a[(high - 1) * n + high - 1]! - corner) / 2;
      const root = Math.sqrt(Math.max(0, half * half + a[high * n + high - 1]! * a[(high - 1) * n + high]!));
      // Every so often an odd shift breaks a cycle.
      const shift =
        sweeps % 8 === 0
          ? corner + (Math.abs(a[high * n + high - 1]!) * sweeps) / 11
          : corner + half - (half < 0 ? -root : root);
      this.rotate(low, a[low * n + low]! - shift, a[(low + 1) * n + low]!);
      for (let i = low + 1; i < high; i++) this.rotate(i, a[i * n + i - 1]!, a[(i + 1) * n + i - 1]!);
    }
    return true;
  }

  /** Clears the triangle above the diagonal by shears. False if a repeated eigenvalue lacks a vector. */
  private findVectors(): boolean {
    const { size: n, schur: a, right, left, values } = this;
    for (let j = 0; j < n; j++) {
      values[j] = a[j * n + j]!;
      for (let i = j - 1; i >= 0; i--) {
        const gap = values[j]! - values[i]!;
        const above = a[i * n + j]!;
        if (Math.abs(above) <= 1e-12 * this.scale && Math.abs(gap) <= 1e-9 * this.scale) continue;
        if (Math.abs(gap) <= 1e-7 * Math.abs(above)) return false;
        const shear = above / gap;
        for (let k = j + 1; k < n; k++) a[i * n + k]! -= shear * a[j * n + k]!;
        for (let k = 0; k < n; k++) {
          right[k * n + j]! += shear * right[k * n + i]!;
          left[i * n + k]! -= shear * left[j * n + k]!;
        }
      }
    }
    return true;
  }
}

/** Rotates `count` pairs of entries that are `apart`, from `at` on in steps of `stride`. */
function turn(a: Float64Array, at: number, apart: number, stride: number, count: number, c: number, s: number): void {
  for (let k = at; k < at + count * stride; k += stride) {
    const x = a[k]!;
    const y = a[k + apart]!;
    a[k] = c * x + s * y;
    a[k + apart] = c * y - s * x;
  }
}
