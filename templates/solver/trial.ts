// Whether the reports' steps Δt = Δx are good enough. They take a length for a time, which is right only in some units.
import { SolverError } from "./equations.js";
import { EULER, type Method } from "./methods.js";
import type { Stepper } from "./stepper.js";

/** Shares of an unknown's span. Implicit Euler is as inaccurate as its schemes are in space, and is allowed more. */
export interface Standards {
  /** Estimated errors that give cause for a trial: that of one step, and the sum of all. */
  readonly step: number;
  readonly sum: number;
  /** The gaps between fixed and adaptive steps that decide it: the largest, and the root mean square. */
  readonly largest: number;
  readonly mean: number;
  /** A smaller gap decides it too, if it is above this and dominates the error in space. */
  readonly least: number;
  /** The tolerances of the trial's adaptive steps, and of those that take over. */
  readonly trial: number;
  readonly tolerance: number;
}

export function standardsFor(method: Method, courant: number): Standards {
  if (method !== EULER)
    return { step: 3e-5, sum: 3e-4, least: 1e-4, largest: 5e-3, mean: 1e-3, trial: 1e-5, tolerance: 1e-6 };
  return {
    step: 0.1,
    least: 0.3,
    sum: courant > 4 ? 0.03 : Number.POSITIVE_INFINITY,
    largest: 0.3,
    mean: 0.08,
    trial: 1e-4,
    tolerance: 1e-5,
  };
}

function succeeds(work: () => void): boolean {
  try {
    work();
    return true;
  } catch (error) {
    if (error instanceof SolverError) return false;
    throw error;
  }
}

/** Runs two copies to the end, one with each sort of step, and compares them there. */
export function fixedStepsSuffice(
  copies: readonly [Stepper, Stepper],
  runs: readonly [() => void, () => void],
  { largest, mean, least }: Standards,
): boolean {
  const [fixed, adaptive] = copies;
  const [fixedEnds, adaptiveEnds] = runs.map(succeeds);
  if (!fixedEnds || !adaptiveEnds) return fixedEnds === adaptiveEnds;
  const n = fixed.system.unknowns.length;
  return fixed.system.unknowns.every((_, c) => {
    const own = adaptive.u.filter((_, i) => i % n === c);
    const span = adaptive.scales.span(c, adaptive.now);
    // A solution that has decayed is judged by what is left of it.
    const unit = Math.max(
      0.01 * span,
      Math.min(
        span,
        own.reduce((most, value) => Math.max(most, Math.abs(value)), 0),
      ),
    );
    const gaps = own.map((value, j) => Math.abs(value - fixed.u[j * n + c]!) / unit);
    // Second differences are of the size of the error in space.
    const curvature = own.reduce(
      (most, value, j) =>
        j === 0 || j === own.length - 1 ? most : Math.max(most, Math.abs(own[j - 1]! - 2 * value + own[j + 1]!)),
      0,
    );
    const bound = Math.min(largest, Math.max(least, curvature / unit / 6));
    return (
      gaps.every((gap) => gap <= bound) &&
      gaps.reduce((total, gap) => total + gap * gap, 0) <= mean * mean * gaps.length
    );
  });
}
