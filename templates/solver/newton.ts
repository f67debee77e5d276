// Newton's method for one step. A Jacobian and its factors are kept for as long as they converge fast.
import { SolverError } from "./equations.js";
import type { Method } from "./methods.js";
import type { Scales } from "./scales.js";
import { accumulate, Stages } from "./stages.js";
import type { System } from "./system.js";

/** The work that a solver has done. */
export interface Statistics {
  steps: number;
  rejected: number;
  iterations: number;
  jacobians: number;
  factorisations: number;
}

/** Fixed steps converge to this, relative to the size of each unknown. */
const TIGHT = 1e-12;

export class Newton {
  readonly stages: Stages;
  readonly statistics: Statistics = { steps: 0, rejected: 0, iterations: 0, jacobians: 0, factorisations: 0 };
  /** How many iterations the last step took. */
  iterations = 0;
  private readonly system: System;
  private readonly method: Method;
  /** Of adaptive steps; undefined for fixed ones. */
  tolerance: number | undefined;
  private readonly scales: Scales;
  /** The increments and the length of the last accepted step, or 0. */
  private readonly previous: readonly Float64Array[];
  private previousStep = 0;
  private readonly lagrange: Float64Array;
  /** Of each unknown, in the step that was last solved. */
  readonly sizes: Float64Array;
  private stale = true;
  /** The contraction of the last iterations. */
  private theta = 1;
  /** The unknown at which the last attempt went most wrong, and how. */
  private worst = 0;
  private singular = false;

  constructor(system: System, method: Method, scales: Scales) {
    this.system = system;
    this.method = method;
    this.scales = scales;
    this.stages = new Stages(system, method);
    this.previous = method.nodes.map(() => new Float64Array(system.band.size));
    this.lagrange = new Float64Array(method.nodes.length);
    this.sizes = new Float64Array(system.unknowns.length);
  }

  /** Starts from the last step's collocation polynomial, or from no change. */
  private predict(dt: number, extrapolate: boolean): void {
    const { lagrange } = this;
    const { nodes } = this.method;
    for (let s = 0; s < nodes.length; s++) {
      this.stages.increments[s]!.fill(0);
      if (!extrapolate) continue;
      const at = 1 + (nodes[s]! * dt) / this.previousStep;
      for (let m = 0; m < nodes.length; m++) {
        let weight = at / nodes[m]!;
        for (let l = 0; l < nodes.length; l++) if (l !== m) weight *= (at - nodes[l]!) / (nodes[m]! - nodes[l]!);
        lagrange[m] = m === nodes.length - 1 ? weight - 1 : weight;
      }
      accumulate(this.stages.increments[s]!, 1, lagrange, this.previous);
    }
  }

  /** Adds the corrections, and returns their size relative to the unknowns: the largest, or for adaptive steps the mean. */
  private applyCorrections(u: Float64Array, dt: number): number {
    const { sizes, scales } = this;
    const { increments, corrections } = this.stages;
    const n = sizes.length;
    const last = increments[increments.length - 1]!;
    const change = corrections[increments.length - 1]!;
    for (let c = 0; c < n; c++) {
      let size = this.tolerance === undefined ? 0 : scales.size(c);
      for (let i = c; i < u.length; i += n) {
        const value = Math.abs(u[i]!) + Math.abs(last[i]! + change[i]!);
        if (value > size) size = value;
      }
      sizes[c] = size;
    }
    let largest = 0;
    let total = 0;
    for (let c = 0; c < n; c++) {
      // An unknown that is zero has only the rounding errors of those that act on it.
      const weight = 1 / Math.max(sizes[c]!, 1e-3 * scales.influence(c, sizes, dt, 1e3), 1e-290);
      for (let s = 0; s < increments.length; s++) {
        const z = increments[s]!;
        const correction = corrections[s]!;
        for (let i = c; i < u.length; i += n) {
          const size = weight * Math.abs(correction[i]!);
          total += size * size;
          z[i]! += correction[i]!;
          if (size > largest) {
            largest = size;
            this.worst = i;
          }
        }
      }
    }
    if (!Number.isFinite(total)) return Number.NaN;
    return this.tolerance === undefined ? largest : Math.sqrt(total / (increments.length * u.length));
  }

  private refresh(t: number, u: Float64Array, dt: number, linearise: boolean): boolean {
    // The middle of the step is nearest to all of its stages.
    const middle = this.method.nodes.length >> 1;
    const time = t + this.method.nodes[middle]! * dt;
    const state = this.stages.load(u, middle);
    if (linearise) {
      this.stages.linearise(time, state);
      this.scales.measure(this.stages.jacobian, this.system.band);
      this.statistics.jacobians++;
      this.stale = false;
    }
    this.statistics.factorisations++;
    let failed = this.stages.factor(time, state, dt);
    if (failed >= 0 && linearise) {
      // At rest the derivative of u·√(u²) is 0·∞. Newton's method does as well with one from close by.
      this.stages.linearise(
        time,
        state.map((value, i) => value + 1e-9 * (this.scales.size(i % this.sizes.length) || 1e-100)),
      );
      // What the shift alone has made would stir an unknown that should stay zero.
      const { jacobian } = this.stages;
      for (let i = 0; i < jacobian.length; i++) if (Math.abs(jacobian[i]!) < 1e-70) jacobian[i] = 0;
      failed = this.stages.factor(time, state, dt);
    }
    this.singular = failed >= 0;
    if (this.singular) this.worst = failed;
    return !this.singular;
  }

  /** `patient` iterations go on for longer, and linearise again when they are slow. */
  private iterate(t: number, u: Float64Array, dt: number, patient: boolean): boolean {
    const { stages, tolerance } = this;
    if (
      (this.stale || Math.abs(stages.factoredFor - dt) > 1e-9 * dt) &&
      !this.refresh(t, u, dt, this.stale || stages.factoredFor > 0)
    )
      return false;
    const goal =
      tolerance === undefined ? TIGHT : Math.max(TIGHT, tolerance * Math.min(0.03, 30 * Math.sqrt(tolerance)));
    const noise = Math.min(1e-7, Math.max(TIGHT, 100 * Number.EPSILON * dt * stages.stiffness));
    let before = Number.POSITIVE_INFINITY;
    for (this.iterations = 1; this.iterations <= (patient ? 200 : 10); this.iterations++) {
      stages.correct(t, u, dt);
      this.statistics.iterations++;
      const size = this.applyCorrections(u, dt);
      if (Number.isNaN(size)) return false;
      if (Number.isFinite(before)) this.theta = size / before;
      // An adaptive step may rely on the contraction of those before it, which counts for less each time.
      else this.theta = tolerance === undefined ? 1 : Math.max(this.theta, 1e-16) ** 0.8;
      const rest = this.theta < 1 ? (size * this.theta) / (1 - this.theta) : size;
      if (rest <= goal || (Number.isFinite(before) && this.theta > 0.5 && size <= noise)) return true;
      const slow = Number.isFinite(before) && this.theta > 0.5;
      before = size;
      if (!slow) continue;
      if (!patient || !this.refresh(t, u, dt, true)) return false;
      before = Number.POSITIVE_INFINITY;
    }
    return false;
  }

  /** Solves the stage equations of a step from u. */
  solve(t: number, u: Float64Array, dt: number): boolean {
    if (this.system.release(t, u)) this.stale = true;
    const wasStale = this.stale;
    const fixed = this.tolerance === undefined;
    this.stages.readData(t, dt);
    this.predict(dt, this.previousStep > 0);
    if (this.iterate(t, u, dt, false)) return true;
    this.stale = true;
    // An adaptive step has the cheaper cure of a shorter one.
    if (!fixed && wasStale) return false;
    this.predict(dt, !fixed && this.previousStep > 0);
    if (this.iterate(t, u, dt, fixed)) return true;
    this.stale = true;
    return false;
  }

  /** Takes the step that `solve` has found. */
  accept(u: Float64Array, dt: number): void {
    const { increments } = this.stages;
    u.set(this.stages.load(u, increments.length - 1));
    for (let s = 0; s < increments.length; s++) this.previous[s]!.set(increments[s]!);
    this.previousStep = dt;
    this.stale = this.iterations > (this.tolerance === undefined ? 3 : 2) && this.theta > 1e-3;
    this.statistics.steps++;
  }

  /** Why the step from u could not be taken. */
  failure(t: number, u: Float64Array, dt: number, cure: string): Error {
    const { system, stages } = this;
    const n = system.unknowns.length;
    const place = (i: number): number => system.x[Math.floor(i / n)]!;
    const rate = stages.corrections[0]!;
    for (const node of this.method.nodes) {
      const time = t + node * dt;
      const breach = system.breach(time, u);
      if (breach) return breach;
      system.rate(time, u, rate);
      const broken = rate.findIndex((value) => !Number.isFinite(value));
      if (broken >= 0)
        return new SolverError(
          time,
          place(broken),
          `the equation of ${system.unknowns[broken % n]} is not finite; look for a division by zero, or a root or logarithm of a negative number`,
        );
    }
    const what = this.singular ? "meets a Jacobian that is singular or not finite" : "does not converge";
    return new SolverError(
      t,
      place(this.worst),
      `Newton's method ${what} for ${system.unknowns[this.worst % n]} = ${Number(u[this.worst]!.toPrecision(4))}; ${cure}`,
    );
  }
}
