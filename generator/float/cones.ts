// Minimises the last entry t of a vector x, subject to constraints |w(x)| ≤ b(x). The complex number w and its bound b
// are affine in x, so this is a second-order cone programme, and its minimum is global. Newton's method follows the
// minimisers of t/μ − Σ log(b² − |w|²) as μ falls. A best approximation makes t far smaller than the other entries, and
// the Hessian would square that ratio. So its Cholesky factor is computed from its square root, by Gram–Schmidt.

import { addScaled, type Dense, inner, solveFactored, zeros } from "./dense.js";
import { logarithm } from "./portable.js";

/** The function constant + slopes·x. */
export interface AffineFunction {
  readonly constant: number;
  readonly slopes: Float64Array;
}

/** The constraint |re + i·im| ≤ bound. */
export interface Cone {
  readonly re: AffineFunction;
  readonly im: AffineFunction;
  readonly bound: AffineFunction;
}

/** Says whether the search may stop at t, which is within `gap` of the minimum. */
export type IsLowEnough = (t: number, gap: number) => boolean;

// These numbers set the pace of the search. They are chosen, and follow from no formula.
const MU_FALL = 8;
const MOST_STAGES = 24;
const MOST_CENTRING_STEPS = 40;
const MOST_HALVINGS = 30;
/** A point counts as centred once Newton's step promises less than this. */
const CENTRED_DECREMENT = 0.1;

export const affineAt = ({ constant, slopes }: AffineFunction, x: Float64Array): number => constant + inner(slopes, x);

/** |w| at x. */
export function coneModulus(cone: Cone, x: Float64Array): number {
  const re = affineAt(cone.re, x);
  const im = affineAt(cone.im, x);
  return Math.sqrt(re * re + im * im);
}

/** t/μ − Σ log(b² − |w|²), which is infinite outside a cone. */
function coneBarrier(cones: readonly Cone[], x: Float64Array, mu: number): number {
  let total = x[x.length - 1] / mu;
  for (const cone of cones) {
    const bound = affineAt(cone.bound, x);
    const modulus = coneModulus(cone, x);
    if (!(modulus < bound)) return Number.POSITIVE_INFINITY;
    total -= logarithm((bound - modulus) * (bound + modulus));
  }
  return total;
}

/**
 * The barrier's gradient, and a matrix R whose Gram matrix R·Rᵀ is its Hessian. Each cone gives R three columns: the
 * gradients of log(b − |w|) and log(b + |w|), and one for the turning of w.
 */
function barrierModel(cones: readonly Cone[], x: Float64Array, mu: number): { gradient: Float64Array; root: Dense } {
  const gradient = new Float64Array(x.length);
  gradient[x.length - 1] = 1 / mu;
  const root = zeros(x.length, 3 * cones.length);
  for (const [k, cone] of cones.entries()) {
    const bound = affineAt(cone.bound, x);
    const modulus = coneModulus(cone, x);
    const cos = modulus > 0 ? affineAt(cone.re, x) / modulus : 1;
    const sin = modulus > 0 ? affineAt(cone.im, x) / modulus : 0;
    const turningWeight = Math.sqrt(2 / ((bound - modulus) * (bound + modulus)));
    for (let j = 0; j < x.length; j++) {
      const along = cos * cone.re.slopes[j] + sin * cone.im.slopes[j];
      const across = cos * cone.im.slopes[j] - sin * cone.re.slopes[j];
      root[j][3 * k] = (cone.bound.slopes[j] - along) / (bound - modulus);
      root[j][3 * k + 1] = (cone.bound.slopes[j] + along) / (bound + modulus);
      root[j][3 * k + 2] = across * turningWeight;
      gradient[j] -= root[j][3 * k] + root[j][3 * k + 1];
    }
  }
  return { gradient, root };
}

/** The lower triangular L with L·Lᵀ = R·Rᵀ, by the modified Gram–Schmidt method. It overwrites R. */
function gramFactor(root: Dense): Dense {
  const lower = zeros(root.length, root.length);
  for (const [j, row] of root.entries()) {
    const square = inner(row, row);
    lower[j][j] = Math.sqrt(square);
    for (let i = j + 1; i < root.length; i++) {
      const overlap = inner(root[i], row);
      lower[i][j] = overlap / lower[j][j];
      addScaled(root[i], -overlap / square, row);
    }
  }
  return lower;
}

/** The point after a damped Newton step. Undefined if x is centred, or as nearly so as round-off allows. */
function towardsCentre(cones: readonly Cone[], x: Float64Array, mu: number): Float64Array | undefined {
  const { gradient, root } = barrierModel(cones, x, mu);
  const ascent = solveFactored(gramFactor(root), gradient);
  if (!(inner(ascent, gradient) > CENTRED_DECREMENT)) return undefined;
  const here = coneBarrier(cones, x, mu);
  // The longest step that lowers the barrier may end at the very edge of a cone, so halving goes on while it helps.
  let best: { point: Float64Array; value: number } | undefined;
  let length = 1;
  for (let halvings = 0; halvings < MOST_HALVINGS; halvings++) {
    const point = x.slice();
    addScaled(point, -length, ascent);
    const value = coneBarrier(cones, point, mu);
    if (value < (best?.value ?? here)) best = { point, value };
    else if (best) break;
    length /= 2;
  }
  return best?.point;
}

/** A point inside all cones whose last entry is nearly the least. `start` must be inside them, with t > 0. */
export function lowestInCones(cones: readonly Cone[], start: Float64Array, isLowEnough: IsLowEnough): Float64Array {
  const last = start.length - 1;
  let x = start;
  // At the centre for μ, each cone adds 2μ to the duality gap.
  let gap = start[last];
  for (let stage = 0; stage < MOST_STAGES; stage++) {
    for (let step = 0; step < MOST_CENTRING_STEPS; step++) {
      const next = towardsCentre(cones, x, gap / (2 * cones.length));
      if (!next) break;
      x = next;
    }
    if (isLowEnough(x[last], gap)) break;
    gap /= MU_FALL;
  }
  return x;
}
