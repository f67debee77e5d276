// (G·u_x)_x in conservation form, as D₊(G·D₋u).
import type { Equations, Grid, Pointwise, WeakForm } from "./equations.js";
import { Rows } from "./rows.js";

/** The samples of G across one cell. */
const SAMPLES = 32;

export class Diffusion {
  private readonly grid: Grid;
  private readonly n: number;
  private readonly m: number;
  private readonly diffusion: readonly [Pointwise, Pointwise];
  private readonly inner: Rows;
  private readonly outer: Rows;
  private readonly slopes: Float64Array;
  private readonly flows: Float64Array;
  /** 1, but where G jumps within the cell around a point. Resistances add, so its harmonic mean counts there. */
  private readonly means: Float64Array;
  private readonly drifts: boolean;
  private readonly values: Float64Array;
  private readonly changes: Float64Array;

  constructor(
    { unknowns, parabolic: m, initial }: Equations,
    grid: Grid,
    { diffusing, drifts }: WeakForm,
    diffusion: readonly [Pointwise, Pointwise],
  ) {
    const { x, parameters } = grid;
    const n = unknowns.length;
    this.grid = grid;
    this.n = n;
    this.m = m;
    this.diffusion = diffusion;
    this.inner = new Rows(diffusing[0], grid);
    this.outer = new Rows(diffusing[1], grid);
    this.slopes = new Float64Array(n * x.length);
    this.flows = new Float64Array(n * x.length);
    this.means = new Float64Array(n * x.length).fill(1);
    this.values = new Float64Array(m * m);
    this.changes = new Float64Array(n * m * m);
    this.drifts = drifts === true;
    const state = new Float64Array(n * x.length);
    for (let j = 0; j < x.length; j++) initial(parameters, 0, x[j]!, state, j * n);
    this.findJumps(0, state);
  }

  /** Looks for the jumps of G anew, if they can change. True if the Jacobian changes much with them. */
  hold(t: number, u: Float64Array): boolean {
    return this.drifts && this.findJumps(t, u);
  }

  private findJumps(t: number, u: Float64Array): boolean {
    const { n, m, means } = this;
    const { x } = this.grid;
    let changed = false;
    for (let j = 1; j < x.length - 1; j++) {
      for (let a = 0; a < m && x[j - 1]! < x[j]! && x[j]! < x[j + 1]!; a++) {
        const mean = this.meanAround(j, t, u, a);
        changed ||= Math.abs(mean / means[j * n + a]! - 1) > 0.1;
        means[j * n + a] = mean;
      }
    }
    return changed;
  }

  private valueAt(x: number, j: number, t: number, u: Float64Array, a: number): number {
    this.diffusion[0](this.grid.parameters, t, x, u, j * this.n, this.values);
    return this.values[a * this.m + a]!;
  }

  private meanAround(j: number, t: number, u: Float64Array, a: number): number {
    const { x } = this.grid;
    const from = (x[j - 1]! + x[j]!) / 2;
    const to = (x[j]! + x[j + 1]!) / 2;
    const here = this.valueAt(x[j]!, j, t, u, a);
    const across = Math.abs(this.valueAt(to, j, t, u, a) - this.valueAt(from, j, t, u, a));
    if (!(across > 0.01 * here)) return 1;
    let resistance = 0;
    let jumps = false;
    for (let k = 0, last = 0; k < SAMPLES; k++) {
      const value = this.valueAt(from + ((k + 0.5) * (to - from)) / SAMPLES, j, t, u, a);
      jumps ||= k > 0 && Math.abs(value - last) > 0.4 * across + 0.005 * here;
      resistance += 1 / value;
      last = value;
    }
    const mean = SAMPLES / resistance / here;
    return jumps && mean > 0 && Number.isFinite(mean) ? mean : 1;
  }

  private differentiate(u: Float64Array): void {
    this.inner.addTo(this.slopes.fill(0), 1, u, this.n, this.m);
  }

  rate(t: number, u: Float64Array, out: Float64Array): void {
    const { grid, n, m, slopes, flows, values } = this;
    this.differentiate(u);
    for (let j = 0; j < grid.x.length; j++) {
      this.diffusion[0](grid.parameters, t, grid.x[j]!, u, j * n, values);
      for (let a = 0; a < m; a++) {
        let total = 0;
        for (let b = 0; b < m; b++) total += values[a * m + b]! * slopes[j * n + b]!;
        flows[j * n + a] = this.means[j * n + a]! * total;
      }
    }
    this.outer.addTo(out, 1, flows, n, m);
  }

  jacobian(t: number, u: Float64Array, entries: Float64Array, start: Int32Array): void {
    const { grid, n, m, slopes, values, changes, inner, outer } = this;
    this.differentiate(u);
    for (let j = 0; j < grid.x.length; j++) {
      for (let l = 0, k = outer.first[j]!; l < outer.weights[j]!.length; l++, k++) {
        this.diffusion[0](grid.parameters, t, grid.x[k]!, u, k * n, values);
        this.diffusion[1](grid.parameters, t, grid.x[k]!, u, k * n, changes);
        const weights = inner.weights[k]!;
        for (let a = 0; a < m; a++) {
          const factor = outer.weights[j]![l]! * this.means[k * n + a]!;
          const row = start[j * n + a]!;
          for (let b = 0; b < m; b++) {
            for (let c = 0; c < n; c++)
              entries[row + k * n + c]! += factor * changes[(c * m + a) * m + b]! * slopes[k * n + b]!;
            for (let q = 0; q < weights.length; q++)
              entries[row + (inner.first[k]! + q) * n + b]! += factor * values[a * m + b]! * weights[q]!;
          }
        }
      }
    }
  }
}
