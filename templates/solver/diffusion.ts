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
  private readonly values: Float64Array;
  private readonly changes: Float64Array;

  constructor(
    { unknowns, parabolic: m, initial }: Equations,
    grid: Grid,
    { diffusing }: WeakForm,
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
    const state = new Float64Array(n);
    for (let j = 1; j < x.length - 1; j++) {
      initial(parameters, 0, x[j]!, state, 0);
      const [from, to] = [(x[j - 1]! + x[j]!) / 2, (x[j]! + x[j + 1]!) / 2];
      for (let a = 0; a < m && from < x[j]! && x[j]! < to; a++)
        this.means[j * n + a] = this.meanOver(from, x[j]!, to, state, a);
    }
  }

  private meanOver(from: number, here: number, to: number, state: Float64Array, a: number): number {
    const at = (x: number): number => {
      this.diffusion[0](this.grid.parameters, 0, x, state, 0, this.values);
      return this.values[a * this.m + a]!;
    };
    if (!(Math.abs(at(to) - at(from)) > 0.01 * at(here))) return 1;
    const samples = Array.from({ length: SAMPLES }, (_, k) => at(from + ((k + 0.5) * (to - from)) / SAMPLES));
    const jumps = samples.some(
      (value, k) => Math.abs(value - (samples[k - 1] ?? value)) > 0.4 * Math.abs(at(to) - at(from)) + 0.005 * at(here),
    );
    const mean = SAMPLES / samples.reduce((total, value) => total + 1 / value, 0) / at(here);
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
