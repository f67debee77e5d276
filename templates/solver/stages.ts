// The equations of one implicit step, A⁻¹·Z/Δt = f(t + c·Δt, u + Z), and the simplified Newton step for them.
import { solveBoth } from "../numerics/both.js";
import { type ComplexLu, createComplexLu, factorComplex } from "../numerics/complexlu.js";
import { createRealLu, factorReal, type RealLu, solveReal } from "../numerics/reallu.js";
import { ALPHA, BETA, type Method, T, T_INVERSE } from "./methods.js";
import type { System } from "./system.js";

/** (a, b, c) ← M·(a, b, c), entry by entry. */
function transform(m: typeof T, a: Float64Array, b: Float64Array, c: Float64Array): void {
  const m00 = m[0]![0]!;
  const m01 = m[0]![1]!;
  const m02 = m[0]![2]!;
  const m10 = m[1]![0]!;
  const m11 = m[1]![1]!;
  const m12 = m[1]![2]!;
  const m20 = m[2]![0]!;
  const m21 = m[2]![1]!;
  const m22 = m[2]![2]!;
  for (let i = 0; i < a.length; i++) {
    const x = a[i]!;
    const y = b[i]!;
    const z = c[i]!;
    a[i] = m00 * x + m01 * y + m02 * z;
    b[i] = m10 * x + m11 * y + m12 * z;
    c[i] = m20 * x + m21 * y + m22 * z;
  }
}

/** out += scale·Σ factors[s]·arrays[s], for one stage or three. */
export function accumulate(
  out: Float64Array,
  scale: number,
  factors: ArrayLike<number>,
  arrays: readonly Float64Array[],
): void {
  const a = arrays[0]!;
  const x = scale * factors[0]!;
  if (arrays.length === 1) {
    for (let i = 0; i < out.length; i++) out[i]! += x * a[i]!;
    return;
  }
  const b = arrays[1]!;
  const c = arrays[2]!;
  const y = scale * factors[1]!;
  const z = scale * factors[2]!;
  for (let i = 0; i < out.length; i++) out[i]! += x * a[i]! + y * b[i]! + z * c[i]!;
}

export class Stages {
  /** Z, and the last change that `correct` made to it. */
  readonly increments: readonly Float64Array[];
  readonly corrections: readonly Float64Array[];
  /** u + Z of one stage. */
  readonly state: Float64Array;
  /** The largest |∂f_i/∂u_i|, by which rounding errors in f grow. */
  stiffness = 0;
  /** The step for which the matrices are factored, or 0. */
  factoredFor = 0;
  private readonly system: System;
  private readonly method: Method;
  readonly jacobian: Float64Array;
  private readonly shuffled: Float64Array;
  private readonly real: RealLu;
  private readonly complex: ComplexLu | undefined;
  /** The boundary data of each stage, at each end. */
  private readonly data: readonly (readonly Float64Array[])[];
  private readonly integrated: readonly Float64Array[];
  private readonly gap: Float64Array;

  constructor(system: System, method: Method) {
    const { band, unknowns } = system;
    const perStage = (length: number): Float64Array[] => method.nodes.map(() => new Float64Array(length));
    this.system = system;
    this.method = method;
    this.increments = perStage(band.size);
    this.corrections = perStage(band.size);
    this.state = new Float64Array(band.size);
    this.jacobian = new Float64Array(band.length);
    this.shuffled = new Float64Array(system.order?.length ?? 0);
    this.real = createRealLu(band);
    this.complex = method.nodes.length > 1 ? createComplexLu(band) : undefined;
    this.data = system.ends.map(() => perStage(unknowns.length));
    this.integrated = perStage(unknowns.length);
    this.gap = new Float64Array(unknowns.length);
  }

  /**
   * Inner stages take the data's rate through the Runge–Kutta formula, as in report 96-05, eq. (13) and (15), which
   * lessens order reduction. The last takes the data themselves, so that nothing drifts. So do all stages in a step
   * that does not resolve the data, where the formula would overshoot.
   */
  readData(t: number, dt: number): void {
    const { nodes, butcher } = this.method;
    const { integrated, gap } = this;
    const last = nodes.length - 1;
    for (let e = 0; e < this.data.length; e++) {
      const end = this.system.ends[e]!;
      const data = this.data[e]!;
      const before = end.entering;
      end.plan(t + dt);
      if (end.entering !== before) this.factoredFor = 0;
      end.read(t);
      for (let s = 0; s <= last; s++) integrated[s]!.set(end.values);
      gap.set(end.values);
      for (let m = 0; m <= last; m++) {
        end.read(t + nodes[m]! * dt);
        data[m]!.set(end.values);
        for (let s = 0; s <= last; s++) {
          for (let c = 0; c < gap.length; c++)
            integrated[s]![c]! += dt * butcher[s]![m]! * (Number.isFinite(end.rates[c]) ? end.rates[c]! : 0);
        }
      }
      for (let c = 0; c < gap.length; c++) {
        let change = 0;
        let error = 0;
        for (let s = 0; s <= last; s++) {
          change = Math.max(change, Math.abs(data[s]![c]! - gap[c]!));
          error = Math.max(error, Math.abs(data[s]![c]! - integrated[s]![c]!));
        }
        if (error <= change / 4) for (let s = 0; s < last; s++) data[s]![c] = integrated[s]![c]!;
      }
    }
  }

  /** Sets `state` to stage s. */
  load(u: Float64Array, s: number): Float64Array {
    const { state } = this;
    const z = this.increments[s]!;
    for (let i = 0; i < state.length; i++) state[i] = u[i]! + z[i]!;
    return state;
  }

  linearise(t: number, u: Float64Array): void {
    const { start, size } = this.system.band;
    this.system.freeJacobian(t, u, this.jacobian);
    let largest = 0;
    for (let i = 0; i < size; i++) {
      const entry = Math.abs(this.jacobian[start[i]! + i]!);
      if (entry > largest) largest = entry;
    }
    this.stiffness = largest;
    this.factoredFor = 0;
  }

  /** entries = shift·I − J, or without J; the rows at the ends hold the constraints of the state u. */
  private assemble(entries: Float64Array, shift: number, real: boolean, t: number, u: Float64Array, dt: number): void {
    const { system, jacobian, gap } = this;
    const { start, size } = system.band;
    if (real) for (let i = 0; i < entries.length; i++) entries[i] = -jacobian[i]!;
    else entries.fill(0);
    for (let i = 0; i < size; i++) entries[start[i]! + i]! += shift;
    for (const end of system.ends) {
      end.update(t, u);
      system.constrainRows(end, entries, real ? 1 / dt : 0);
      if (!real) continue;
      end.read(t);
      for (let c = 0; c < gap.length; c++) gap[c] = (u[end.at + c]! - end.values[c]!) / dt;
      end.addVariation(t, u, gap, entries, start);
    }
  }

  /** Returns the unknown at which a matrix is singular or not finite, or −1 on success. */
  factor(t: number, u: Float64Array, dt: number): number {
    const { real, complex } = this;
    this.assemble(real.re, this.method.gamma / dt, true, t, u, dt);
    let failed = factorReal(real);
    if (complex && failed < 0) {
      this.assemble(complex.re, ALPHA / dt, true, t, u, dt);
      this.assemble(complex.im, BETA / dt, false, t, u, dt);
      failed = factorComplex(complex);
    }
    this.factoredFor = failed < 0 ? dt : 0;
    return failed < 0 ? failed : (this.system.order?.indexOf(failed) ?? failed);
  }

  /** Into the order of the band, or back. */
  private shuffle(values: Float64Array, forth: boolean): void {
    const { shuffled } = this;
    const { order } = this.system;
    if (!order) return;
    shuffled.set(values);
    for (let i = 0; i < order.length; i++) {
      if (forth) values[order[i]!] = shuffled[i]!;
      else values[i] = shuffled[order[i]!]!;
    }
  }

  /** Computes the corrections of one Newton step. The caller judges them before it adds them. */
  correct(t: number, u: Float64Array, dt: number): void {
    const { system, corrections, complex, gap } = this;
    const { nodes, inverse } = this.method;
    for (let s = 0; s < nodes.length; s++) {
      const time = t + nodes[s]! * dt;
      const state = this.load(u, s);
      const residual = corrections[s]!;
      system.freeRate(time, state, residual);
      accumulate(residual, -1 / dt, inverse[s]!, this.increments);
      for (let e = 0; e < this.data.length; e++) {
        const end = system.ends[e]!;
        end.update(time, state);
        for (let c = 0; c < gap.length; c++) gap[c] = (this.data[e]![s]![c]! - state[end.at + c]!) / this.factoredFor;
        end.blend(residual, gap);
      }
    }
    if (complex) transform(T_INVERSE, corrections[0]!, corrections[1]!, corrections[2]!);
    for (const values of corrections) this.shuffle(values, true);
    if (complex) solveBoth(this.real, corrections[0]!, complex, corrections[1]!, corrections[2]!);
    else solveReal(this.real, corrections[0]!);
    for (const values of corrections) this.shuffle(values, false);
    if (complex) transform(T, corrections[0]!, corrections[1]!, corrections[2]!);
  }

  /** The local error of the step from u, with f taken at `at`. It is left in the first of the corrections. */
  estimate(t: number, at: Float64Array, dt: number): Float64Array {
    const error = this.corrections[0]!;
    this.system.freeRate(t, at, error);
    accumulate(error, 1 / dt, this.method.estimate.factors, this.increments);
    this.gap.fill(0);
    for (const end of this.system.ends) {
      end.update(t, at);
      end.blend(error, this.gap);
    }
    this.shuffle(error, true);
    solveReal(this.real, error);
    this.shuffle(error, false);
    return error;
  }
}
