// Vectors that give zero on all polynomials below some degree.

import { nearestOnGrid, orthogonalise } from "../exact/lattice.js";
import { apply, type Matrix, tabulate, transpose, type Vector } from "../exact/matrix.js";
import { ONE, primitive, rational, scaled, ZERO } from "../exact/rational.js";

/** The divided difference on these points, as short decimals of which the largest is between 1 and 10. */
export function differenceOn(points: Vector): Vector {
  const weights = points.map((x, i) => points.reduce((total, y, j) => (i === j ? total : total.div(x.sub(y))), ONE));
  const integers = primitive(scaled(weights).integers);
  const digits = Math.max(...integers.map((n) => `${n < 0n ? -n : n}`.length));
  return integers.map((n) => rational(n, 10n ** BigInt(digits - 1)));
}

/** All differences of one order on some points, each as long as the list of points. */
export const differencesOn = (points: Vector, order: number): Matrix =>
  tabulate(Math.max(0, points.length - order), (start) => {
    const own = differenceOn(points.slice(start, start + order + 1));
    return points.map((_, j) => own[j - start] ?? ZERO);
  });

/** Gives the sum of these vectors, with factors of so many decimal places, that is nearest to a target. */
export function rounderIn(basis: Matrix): (target: Vector, places: number) => Vector {
  const [orthogonal, columns] = [orthogonalise(basis), transpose(basis)];
  return (target, places) =>
    basis.length === 0
      ? target.map(() => ZERO)
      : apply(columns, nearestOnGrid(basis, orthogonal, target, 10n ** BigInt(places)));
}
