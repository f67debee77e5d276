// Time stepping, with fixed steps as in the reports or with adaptive ones.
import { type Equations, SolverError } from "./equations.js";
import { EULER, type Method, RADAU } from "./methods.js";
import { Newton, type Statistics } from "./newton.js";
import { System, type SystemOptions } from "./system.js";

export interface SolverOptions<Parameter extends string = string> extends SystemOptions<Parameter> {
  /** By default "euler" for the compact scheme, and otherwise "radau". */
  readonly time?: "euler" | "radau";
  /** Fixed steps of mu·dx, shortened evenly to land on each time that is asked for. 1 by default. */
  readonly mu?: number;
  /** Adaptive steps, each with an estimated error of at most tol·(1 + |u|) in the root mean square. */
  readonly tol?: number;
  /** The longest adaptive step, which must not pass over a pulse in the data. By default a tenth of the time. */
  readonly maxStep?: number;
}

/** The number of equal steps of at most mu·dx in a span of time. */
export const stepsFor = (span: number, mu: number, dx: number): number => Math.ceil((span / (mu * dx)) * (1 - 1e-12));

export class Solver {
  /** The grid, the right-hand side, the energy and any known solution. */
  readonly system: System;
  /** The solution at time t, which each step overwrites. Unknown c of point j is at u[j·n + c]. */
  readonly u: Float64Array;
  readonly statistics: Readonly<Statistics>;
  private now = 0;
  private readonly newton: Newton;
  private readonly method: Method;
  private readonly mu: number;
  private readonly tol: number | undefined;
  private readonly maxStep: number | undefined;
  /** The length that the next adaptive step will try, or 0. */
  private proposed = 0;

  constructor(equations: Equations, options: SolverOptions) {
    const { time = equations.time, mu, tol, maxStep, ...systemOptions } = options;
    if (time !== "euler" && time !== "radau") throw new RangeError('time must be "euler" or "radau"');
    if (mu !== undefined && tol !== undefined)
      throw new RangeError("give mu for fixed steps or tol for adaptive ones, not both");
    if (mu !== undefined && !(mu > 0 && Number.isFinite(mu)))
      throw new RangeError(`mu must be positive and finite, got ${mu}`);
    if (tol !== undefined && !(tol >= 1e-13 && tol < 1))
      throw new RangeError(`tol must be at least 1e-13 and below 1, got ${tol}`);
    if (maxStep !== undefined && !(maxStep > 0 && tol !== undefined))
      throw new RangeError("maxStep must be positive, and goes only with tol");
    this.maxStep = maxStep;
    this.mu = mu ?? 1;
    this.tol = tol;
    this.method = time === "euler" ? EULER : RADAU;
    this.system = new System(equations, systemOptions);
    this.u = this.system.initial.slice();
    this.newton = new Newton(this.system, this.method, tol);
    this.statistics = this.newton.statistics;
  }

  get t(): number {
    return this.now;
  }

  /** Steps up to the time `until`, and calls `watch` after each step. Throws a SolverError if it cannot. */
  advance(until: number, watch?: (solver: Solver) => void): this {
    if (!(until >= this.now && Number.isFinite(until)))
      throw new RangeError(`cannot go from t = ${this.now} to ${until}`);
    const from = this.now;
    const steps = stepsFor(until - from, this.mu, this.system.dx);
    for (let step = 1; this.now < until; step++) {
      if (this.tol === undefined)
        this.fixedStep((until - from) / steps, step >= steps ? until : from + ((until - from) * step) / steps);
      else this.adaptiveStep(until, this.tol);
      watch?.(this);
    }
    return this;
  }

  /** The values of one unknown, in a new array. */
  values(name: string): Float64Array {
    const { unknowns, x } = this.system;
    const c = unknowns.indexOf(name);
    if (c < 0)
      throw new RangeError(`there is no unknown ${JSON.stringify(name)}; the problem has ${unknowns.join(", ")}`);
    return x.map((_, j) => this.u[j * unknowns.length + c]!);
  }

  private accept(dt: number, reached: number): void {
    const { system, u } = this;
    this.newton.accept(u, dt);
    this.now = reached;
    for (const end of system.ends) {
      // Newton's method leaves rounding errors in what is imposed.
      end.read(reached);
      if (end.update(reached, u)) end.blend(u, end.values);
      end.check(reached, u);
    }
    const breach = system.breach(reached, u);
    if (breach) throw breach;
    system.checkGrid(reached, u);
  }

  private fixedStep(dt: number, reached: number): void {
    if (!this.newton.solve(this.now, this.u, dt))
      throw this.newton.failure(this.now, this.u, dt, "try more cells, a smaller mu, or adaptive steps with tol");
    this.accept(dt, reached);
  }

  /** The estimated error of the step that was just solved, in units of the tolerance. */
  private stepError(dt: number, tol: number): number {
    const { u } = this;
    const error = this.newton.stages.estimate(this.now, u, dt);
    let total = 0;
    for (let i = 0; i < u.length; i++) total += (error[i]! / (1 + Math.abs(u[i]!))) ** 2;
    return (this.method.estimate.weight * Math.sqrt(total / u.length)) / tol;
  }

  /** A small part of the time in which u would change by its own size. */
  private firstStep(tol: number): number {
    const { u, system } = this;
    const rate = this.newton.stages.corrections[0]!;
    system.rate(this.now, u, rate);
    const fastest = rate.reduce((most, value, i) => Math.max(most, Math.abs(value) / (1 + Math.abs(u[i]!))), 0);
    return fastest > 0 && Number.isFinite(fastest)
      ? (0.3 * tol ** (1 / this.method.estimate.order)) / fastest
      : 1e-3 * system.dx;
  }

  private adaptiveStep(until: number, tol: number): void {
    const { newton, now } = this;
    // A longer step could pass over a change in the data without seeing it.
    const longest = this.maxStep ?? until / 10;
    let wanted = Math.min(longest, this.proposed || this.firstStep(tol));
    for (let rejected = false; ; rejected = true) {
      const lands = until - now <= 1.05 * wanted;
      const dt = lands ? until - now : wanted;
      const solved = newton.solve(now, this.u, dt);
      // The first step is taken on trust where f(0, u) cannot be evaluated, as for data like exp(−1/t).
      const estimate = solved ? this.stepError(dt, tol) : Number.NaN;
      const error = solved && now === 0 && Number.isNaN(estimate) ? 1 : estimate;
      const growth = Number.isNaN(error)
        ? 1 / 2
        : Math.min(rejected ? 1 : 6, Math.max(1 / 5, 0.9 * error ** (-1 / this.method.estimate.order)));
      if (error <= 1) {
        // Keeping the length keeps the factors.
        this.proposed = dt < wanted || (growth > 0.92 && growth < 1.5) ? wanted : growth * dt;
        this.accept(dt, lands ? until : now + dt);
        return;
      }
      newton.statistics.rejected++;
      wanted = growth * dt;
      if (wanted > 1e-13 * Math.max(now, 1e-3 * until)) continue;
      if (Number.isNaN(error))
        throw newton.failure(now, this.u, dt, "the steps have shrunk to nothing, so the solution may end here");
      throw this.collapse();
    }
  }

  private collapse(): SolverError {
    const { unknowns, x } = this.system;
    const error = this.newton.stages.corrections[0]!;
    const worst = error.reduce((best, value, i) => (Math.abs(value) > Math.abs(error[best]!) ? i : best), 0);
    const cause = `the steps have shrunk to nothing at ${unknowns[worst % unknowns.length]} = ${this.u[worst]!.toPrecision(4)}; the solution may blow up here`;
    return new SolverError(this.now, x[Math.floor(worst / unknowns.length)]!, cause);
  }
}
