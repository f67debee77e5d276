// One end of the domain. A projector Π picks what the data g fix there, Π·(u − g) = 0: the parabolic unknowns and the
// entering characteristics. The rest, (I − Π)·u_t, follows the equations. Bodenmann and Schroll 1995, eq. (7)–(10).
import { Characteristics, multiplyInto } from "./characteristics.js";
import { type BoundaryData, type Equations, type Grid, SolverError } from "./equations.js";
import { SPECTRUM_FAULTS } from "./hypotheses.js";

export class Boundary {
  /** The index of this point's first unknown. */
  readonly at: number;
  readonly x: number;
  /** g and g_t, after `read`. */
  readonly values: Float64Array;
  readonly rates: Float64Array;
  /** The number of characteristics that are imposed. */
  entering = 0;
  /** The unknowns that the user gave a value which is imposed only in its entering part. */
  offered: readonly number[] = [];
  /** Whether each parabolic unknown has a value here. The others have penalties. */
  readonly fixed: readonly boolean[];
  private readonly equations: Equations;
  private readonly p: Float64Array;
  private readonly data: BoundaryData;
  private readonly inward: number;
  private readonly waves: Characteristics;
  /** The hyperbolic block of Π. */
  private readonly projector: Float64Array;
  private readonly speedSlopes: Float64Array;
  private readonly work: Float64Array;
  private readonly mixed: Float64Array;
  /** A characteristic that stands still may count as entering or not, so there is a range. */
  private fewest = 0;
  private most: number;
  /** Whether the named unknowns are fixed, and not the entering part of all. */
  private byName = false;
  /** Whether penalties take care of the waves, so that Π leaves them alone. */
  private readonly weak: boolean;
  /** The largest speed so far, here or at the start anywhere. Beside it a speed may count as zero. */
  private fastest = 0;

  constructor(equations: Equations, grid: Grid, side: "left" | "right") {
    const n = equations.unknowns.length;
    const h = n - equations.parabolic;
    const j = side === "left" ? 0 : grid.x.length - 1;
    this.at = j * n;
    this.x = grid.x[j]!;
    this.equations = equations;
    this.p = grid.parameters;
    this.data = equations[side];
    this.inward = side === "left" ? 1 : -1;
    this.weak = this.data.penalties?.waves !== undefined;
    this.most = this.weak ? 0 : h;
    this.fixed = Array.from({ length: equations.parabolic }, (_, c) => !this.data.penalties?.free.includes(c));
    this.waves = new Characteristics(h);
    this.values = new Float64Array(n);
    this.rates = new Float64Array(n);
    this.projector = new Float64Array(h * h);
    this.speedSlopes = new Float64Array(n * h * h);
    this.work = new Float64Array(h * h);
    this.mixed = new Float64Array(h);
  }

  private get side(): string {
    return this.inward > 0 ? "left" : "right";
  }

  read(t: number): void {
    this.data.values(this.p, t, this.x, this.values, 0);
    this.data.rates(this.p, t, this.x, this.rates, 0);
    for (let c = 0; c < this.values.length; c++) {
      if (!Number.isFinite(this.values[c]))
        throw new SolverError(t, this.x, `the ${this.side} datum of ${this.equations.unknowns[c]} is not finite`);
    }
  }

  /** How many characteristics enter, with those that stand still if `orStill`. */
  private count(orStill: boolean): number {
    const { values, scale } = this.waves;
    this.fastest = Math.max(this.fastest, scale);
    const threshold = (orStill ? -1 : 1) * (1e-12 * this.fastest + Number.MIN_VALUE);
    let count = 0;
    for (let i = 0; i < values.length; i++) if (this.inward * values[i]! > threshold) count++;
    return count;
  }

  private decompose(t: number, u: Float64Array, at: number): ReturnType<Characteristics["decompose"]> {
    this.equations.speeds(this.p, t, this.x, u, at, this.waves.matrix);
    return this.waves.decompose();
  }

  /** Follows the characteristics if all have data, and otherwise throws if one has changed its direction. */
  check(t: number, u: Float64Array): void {
    if (this.weak) return;
    const spectrum = this.decompose(t, u, this.at);
    if (spectrum !== "real") throw new SolverError(t, this.x, SPECTRUM_FAULTS[spectrum]);
    this.fewest = Math.max(this.fewest, this.count(false));
    this.most = Math.min(this.most, this.count(true));
    if (this.fewest > this.most && !this.byName) [this.fewest, this.most] = [this.count(false), this.count(true)];
    if (this.fewest > this.most) {
      throw new SolverError(
        t,
        this.x,
        `a characteristic changes direction at the ${this.side} boundary, so its data no longer fit; give values for all hyperbolic unknowns there, or stop earlier`,
      );
    }
  }

  /** Matches the data to the characteristics at the start. */
  start(t: number, u: Float64Array, fastest: number): void {
    this.fastest = fastest;
    if (this.weak) return;
    this.check(t, u);
    const { named, complete } = this.data;
    const fits = named.length >= this.fewest && named.length <= this.most;
    this.byName = fits && named.length < this.waves.size && (named.length > 0 || !complete);
    if (this.byName) this.entering = this.fewest = this.most = named.length;
    else this.offerAll();
    const all = this.equations.unknowns.slice(this.equations.parabolic).join(", ");
    const entering = `${this.fewest} characteristic${this.fewest === 1 ? " enters" : "s enter"}`;
    if (!this.byName && !complete) {
      throw new SolverError(
        t,
        this.x,
        `${this.side}: ${entering}, but ${named.length} of ${all} ${named.length === 1 ? "is" : "are"} given; give ${this.fewest}, or all`,
        true,
      );
    }
    this.plan(t);
    if (!this.update(t, u))
      throw new SolverError(
        t,
        this.x,
        `${this.side}: ${entering}, which the given unknowns do not determine; give others, or all of ${all}`,
        true,
      );
  }

  offerAll(): void {
    this.offered = this.data.named.map((c) => c + this.equations.parabolic);
  }

  /** Decides what is imposed in a step that ends at t. For a characteristic that stands still, the data decide. */
  plan(t: number): void {
    this.entering = this.fewest;
    if (this.fewest === this.most) return;
    this.read(t);
    if (this.decompose(t, this.values, 0) === "real")
      this.entering = Math.min(this.most, Math.max(this.fewest, this.count(false)));
  }

  /** Sets Π for this state. False, and Π is NaN, if there is none. */
  update(t: number, u: Float64Array): boolean {
    const { waves, projector, inward } = this;
    const { size: h, values, weights } = waves;
    if (this.weak) return true;
    const real = this.decompose(t, u, this.at) === "real";
    for (let i = 0; i < h; i++) {
      let ahead = 0;
      for (let j = 0; j < h; j++)
        if (inward * values[j]! > inward * values[i]! || (values[j] === values[i] && j < i)) ahead++;
      weights[i] = ahead < this.entering ? 1 : 0;
    }
    if (real && !this.byName) {
      waves.combine();
      projector.set(waves.result);
    } else if (!real || !this.projectByName()) {
      projector.fill(Number.NaN);
      return false;
    }
    return true;
  }

  /** Π = R·(E·R)⁻¹·E, with R the entering eigenvectors and E the named rows of the identity. */
  private projectByName(): boolean {
    const { projector, work, mixed: unused } = this;
    const { size: h, right, weights, balance } = this.waves;
    work.set(right);
    unused.set(weights);
    projector.fill(0);
    for (const row of this.data.named) {
      let best = 0;
      let share = 0;
      for (let j = 0; j < h; j++) {
        let size = 0;
        for (let i = 0; i < h; i++) size = Math.max(size, Math.abs(work[i * h + j]! / balance[i]!));
        const ratio = (unused[j]! * Math.abs(work[row * h + j]! / balance[row]!)) / size;
        if (ratio > share) {
          best = j;
          share = ratio;
        }
      }
      if (!(share > 1e-10)) return false;
      unused[best] = 0;
      const pivot = work[row * h + best]!;
      for (let i = 0; i < h; i++) projector[i * h + row] = work[i * h + best]! / pivot;
      for (let j = 0; j < h; j++) {
        const inWork = unused[j]! * work[row * h + j]!;
        const inProjector = j === row ? 0 : projector[row * h + j]!;
        for (let i = 0; i < h; i++) {
          work[i * h + j]! -= inWork * projector[i * h + row]!;
          projector[i * h + j]! -= inProjector * projector[i * h + row]!;
        }
      }
    }
    return true;
  }

  /** v ← (I − Π)·v + Π·imposed at this point. What is imposed may have been NaN before. */
  blend(v: Float64Array, imposed: Float64Array, at: number = this.at): void {
    const { projector, mixed } = this;
    const h = mixed.length;
    const m = imposed.length - h;
    for (let i = 0; i < h; i++) {
      let total = 0;
      for (let j = 0; j < h; j++) {
        const share = projector[i * h + j]!;
        const rest = (i === j ? 1 : 0) - share;
        if (share !== 0) total += share * imposed[m + j]!;
        if (rest !== 0) total += rest * v[at + m + j]!;
      }
      mixed[i] = total;
    }
    for (let c = 0; c < m + h; c++) if (c >= m || this.fixed[c]) v[at + c] = c < m ? imposed[c]! : mixed[c - m]!;
  }

  /** Adds ∂(Π·y)/∂u for a fixed y to this point's block of a matrix, after `update`. */
  addVariation(t: number, u: Float64Array, y: Float64Array, entries: Float64Array, start: Int32Array): void {
    const { waves, projector, work, speedSlopes, at } = this;
    const { size: h, change } = waves;
    const m = y.length - h;
    if (this.weak) return;
    this.equations.speedSlopes(this.p, t, this.x, u, at, speedSlopes);
    for (let c = 0; c < m + h; c++) {
      for (let k = 0; k < h * h; k++) change[k] = speedSlopes[c * h * h + k]!;
      waves.vary();
      if (this.byName) {
        // Only Π's range moves: δΠ = (I − Π)·δP·Π.
        multiplyInto(work, change, projector, h);
        multiplyInto(change, projector, work, h);
        for (let k = 0; k < h * h; k++) change[k] = work[k]! - change[k]!;
      }
      for (let i = 0; i < h; i++) {
        for (let j = 0; j < h; j++)
          if (change[i * h + j] !== 0) entries[start[at + m + i]! + at + c]! += change[i * h + j]! * y[m + j]!;
      }
    }
  }
}
