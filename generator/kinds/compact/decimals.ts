// Recovers the exact compact scheme that rounded decimals stand for: that of the highest order within their uncertainties.
// The order conditions are linear in the coefficients of both sides together, so both sides may move. The unknowns are
// the coefficients from the middle of each side on, since the left side is symmetric and the right antisymmetric.

import { solveAffine } from "../../exact/linear.js";
import {
  add,
  apply,
  dot,
  type Matrix,
  multiplyTransposed,
  subtract,
  tabulate,
  transpose,
  type Vector,
} from "../../exact/matrix.js";
import { isZero, simplestBetween, ZERO } from "../../exact/rational.js";
import { moment } from "../../operator/stencil.js";
import { latticeRounder } from "../../search/annihilators.js";
import type { CompactStencils } from "./operator.js";
import { compactOrder, errorOnPower, rightHalf } from "./stencils.js";

/** A move is rounded to so many decimal places of its coefficient's uncertainty, which keeps the fractions short. */
const MOVE_PLACES = 2;

const unknownsOf = ({ implicit, interior }: CompactStencils): Vector => [
  ...rightHalf(implicit),
  ...rightHalf(interior).slice(1),
];

/** The scheme of the same shape with these unknowns. */
function schemeWith({ implicit, interior, slope }: CompactStencils, unknowns: Vector): CompactStencils {
  const left = unknowns.slice(0, 1 - implicit.offset);
  const right = unknowns.slice(left.length);
  return {
    implicit: { ...implicit, coefficients: [...left.slice(1).reverse(), ...left] },
    interior: { ...interior, coefficients: [...right.map((x) => x.neg()).reverse(), ZERO, ...right] },
    ...(slope && { slope }),
  };
}

/** The conditions on a scheme: its order, and that the symbol of its left side is constant up to the power y^(flat − 1). */
export interface SchemeOrders {
  readonly order: number;
  readonly flat: number;
}

/** What the conditions leave over. They are linear in the coefficients, and those on even powers of x hold by symmetry. */
const residuals = (scheme: CompactStencils, { order, flat }: SchemeOrders): Vector => [
  ...tabulate(Math.ceil(order / 2), (k) => errorOnPower(scheme, 2 * k + 1)),
  ...tabulate(flat - 1, (k) => moment(scheme.implicit, 2 * k + 2)),
];

/** The shortest z with S·z = b, rounded within the solutions. Undefined if there is none. */
function shortSolution(s: Matrix, b: Vector): Vector | undefined {
  const solutions = solveAffine(s, b);
  const multipliers = solveAffine(multiplyTransposed(s, s), b);
  if (!solutions || !multipliers) return undefined;
  const [offset] = subtract([apply(transpose(s), multipliers.origin)], [solutions.origin]);
  return add([solutions.origin], [latticeRounder(solutions.basis)(offset, MOVE_PLACES)])[0];
}

/** The nearest scheme that meets them. It moves each unknown by z times its uncertainty, with a mean z² of at most 1. */
function projected(typed: CompactStencils, uncertainty: Vector, orders: SchemeOrders): CompactStencils | undefined {
  const rounded = [...uncertainty.keys()].filter((k) => !isZero(uncertainty[k]));
  if (rounded.length === 0) return undefined;
  const moveOf = (k: number): Vector => uncertainty.map((x, j) => (j === k ? x : ZERO));
  const sensitivities = transpose(rounded.map((k) => residuals(schemeWith(typed, moveOf(k)), orders)));
  const defects = residuals(typed, orders).map((residual) => residual.neg());
  const z = shortSolution(sensitivities, defects);
  if (!z || dot(z, z).gt(rounded.length)) return undefined;
  const moved = unknownsOf(typed).map((x, k) => x.add(uncertainty[k].mul(z[rounded.indexOf(k)] ?? ZERO)));
  return schemeWith(typed, moved);
}

/**
 * A scheme with these orders that `typed` can have been rounded from, if there is one. Its sides are centred, and `slack`
 * has the uncertainty of each coefficient in the same shape. Short fractions are preferred.
 */
export function schemeWithOrders(
  typed: CompactStencils,
  slack: CompactStencils,
  orders: SchemeOrders,
): CompactStencils | undefined {
  const uncertainty = unknownsOf(slack);
  const fractions = unknownsOf(typed).map((x, k) => simplestBetween(x.sub(uncertainty[k]), x.add(uncertainty[k])));
  const simplest = schemeWith(typed, fractions);
  return residuals(simplest, orders).every(isZero) ? simplest : projected(typed, uncertainty, orders);
}

/** The scheme of highest order that `typed` can have been rounded from, or `typed` itself if none has a higher order. */
export function nearestExactScheme(typed: CompactStencils, slack: CompactStencils): CompactStencils {
  // n unknowns, of which one is a common factor, reach the order 2·(n − 1) at most.
  for (let order = 2 * (unknownsOf(typed).length - 1); order > compactOrder(typed); order -= 2) {
    const found = schemeWithOrders(typed, slack, { order, flat: 1 });
    if (found) return found;
  }
  return typed;
}
