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
import { isZero, ONE, simplestBetween, ZERO } from "../../exact/rational.js";
import { latticeRounder } from "../../search/annihilators.js";
import type { CompactStencils } from "./scheme.js";
import { compactOrder, errorOnPower, rightHalf } from "./stencils.js";

/** A move is rounded to so many decimal places of its coefficient's uncertainty, which keeps the fractions short. */
const MOVE_PLACES = 2;

const unknownsOf = ({ implicit, interior }: CompactStencils): Vector => [
  ...rightHalf(implicit),
  ...rightHalf(interior).slice(1),
];

/** The scheme of the same shape with these unknowns. */
function schemeWith({ implicit, interior }: CompactStencils, unknowns: Vector): CompactStencils {
  const left = unknowns.slice(0, 1 - implicit.offset);
  const right = unknowns.slice(left.length);
  return {
    implicit: { ...implicit, coefficients: [...left.slice(1).reverse(), ...left] },
    interior: { ...interior, coefficients: [...right.map((x) => x.neg()).reverse(), ZERO, ...right] },
  };
}

/** The errors on the odd powers of x below this even order. Those on the even powers vanish by symmetry. */
const errorsBelow = (scheme: CompactStencils, order: number): Vector =>
  tabulate(order / 2, (k) => errorOnPower(scheme, 2 * k + 1));

/** The shortest z with S·z = b, rounded within the solutions. Undefined if there is none. */
function shortSolution(s: Matrix, b: Vector): Vector | undefined {
  const solutions = solveAffine(s, b);
  const multipliers = solveAffine(multiplyTransposed(s, s), b);
  if (!solutions || !multipliers) return undefined;
  const [offset] = subtract([apply(transpose(s), multipliers.origin)], [solutions.origin]);
  return add([solutions.origin], [latticeRounder(solutions.basis)(offset, MOVE_PLACES)])[0];
}

/** The nearest scheme of this order. It moves each unknown by z times its uncertainty, with a mean z² of at most 1. */
function movedToOrder(typed: CompactStencils, uncertainty: Vector, order: number): CompactStencils | undefined {
  const rounded = [...uncertainty.keys()].filter((k) => !isZero(uncertainty[k]));
  const moveOf = (k: number): Vector => uncertainty.map((x, j) => (j === k ? x : ZERO));
  const sensitivities = transpose(rounded.map((k) => errorsBelow(schemeWith(typed, moveOf(k)), order)));
  const defects = errorsBelow(typed, order).map((error) => error.mul(ONE.neg()));
  const z = shortSolution(sensitivities, defects);
  if (!z || dot(z, z).gt(rounded.length)) return undefined;
  const moved = unknownsOf(typed).map((x, k) => x.add(uncertainty[k].mul(z[rounded.indexOf(k)] ?? ZERO)));
  return schemeWith(typed, moved);
}

/**
 * The scheme of highest order that `typed` can have been rounded from, or `typed` itself if none has a higher order.
 * `slack` has the uncertainty of each coefficient, in the same shape. Short fractions are preferred.
 */
export function nearestExactScheme(typed: CompactStencils, slack: CompactStencils): CompactStencils {
  const uncertainty = unknownsOf(slack);
  if (uncertainty.every(isZero)) return typed;
  const fractions = unknownsOf(typed).map((x, k) => simplestBetween(x.sub(uncertainty[k]), x.add(uncertainty[k])));
  const simplest = schemeWith(typed, fractions);
  // n unknowns, of which one is a common factor, reach the order 2·(n − 1) at most.
  for (let order = 2 * (uncertainty.length - 1); order > compactOrder(typed); order -= 2) {
    const found = errorsBelow(simplest, order).every(isZero) ? simplest : movedToOrder(typed, uncertainty, order);
    if (found) return found;
  }
  return typed;
}
