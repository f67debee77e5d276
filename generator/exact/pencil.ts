import { isSemidefinite } from "./definite.js";
import { type AffineSpace, solveAffine } from "./linear.js";
import { add, type Matrix, scale } from "./matrix.js";
import { ONE, powerOfTen, type Rational, rational, simplestBetween, ZERO } from "./rational.js";

/** An end of an interval. If it is not `exact`, the true end is irrational, and `value` lies just inside. */
export interface End {
  readonly value: Rational;
  readonly exact: boolean;
}

/** A missing end is infinite. */
export interface Interval {
  readonly low?: End;
  readonly high?: End;
}

const nullity = (rows: Matrix): number =>
  (
    solveAffine(
      rows,
      rows.map(() => ZERO),
    ) as AffineSpace
  ).basis.length;

/** The interval of p on which A + p·B is positive semidefinite. Undefined unless it is so at `inside`. */
export function semidefiniteInterval(a: Matrix, b: Matrix, inside: Rational): Interval | undefined {
  const at = (p: Rational): Matrix => add(a, scale(b, p));
  if (!isSemidefinite(at(inside))) return undefined;
  const end = (direction: Rational): End | undefined => {
    if (isSemidefinite(scale(b, direction))) return undefined;
    let [good, bad] = [inside, inside.add(direction)];
    while (isSemidefinite(at(bad))) [good, bad] = [bad, bad.add(bad).sub(inside)];
    for (let step = 0; step < 600; step++) {
      const middle = good.add(bad).mul(rational(1, 2));
      if (isSemidefinite(at(middle))) good = middle;
      else bad = middle;
    }
    const between = (x: Rational, y: Rational): Rational => (x.lt(y) ? simplestBetween(x, y) : simplestBetween(y, x));
    // The kernel is larger at an end than inside, and nowhere else.
    const value = between(good, bad);
    if (isSemidefinite(at(value)) && nullity(at(value)) > nullity([...a, ...b])) return { value, exact: true };
    return { value: between(good, good.sub(good.sub(inside).mul(powerOfTen(-12)))), exact: false };
  };
  return { low: end(ONE.neg()), high: end(ONE) };
}
