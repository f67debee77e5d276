import { type AffineSpace, pivot } from "./linear.js";
import { tabulate, type Vector } from "./matrix.js";
import { ONE, type Rational, rational, scaled, sum, ZERO } from "./rational.js";

export interface Maximin {
  /** The largest t ≤ 1 such that a point of the space has every entry ≥ t. */
  readonly value: Rational;
  readonly point: Vector;
  /** The dual solution. If t < 1, it is ≥ 0, sums to 1, and has the product t with every point of the space. */
  readonly witness: Vector;
}

/**
 * The point of an affine space whose smallest entry is largest, by a fraction-free dual simplex method.
 * With x = (1 − u) + y it minimises u over y, u ≥ 0, for which the space's own basis is dual feasible.
 */
export function maximin(space: AffineSpace): Maximin {
  const size = space.origin.length;
  const [u, side] = [size, size + 1];
  const basic = tabulate(size, (i) => i).filter((i) => !space.free.includes(i));
  const equations = basic.map((i) => {
    const row = tabulate(size, (j) => (j === i ? ONE : (space.basis[space.free.indexOf(j)]?.[i].neg() ?? ZERO)));
    return scaled([...row, sum(row).neg()]);
  });
  const sides = scaled(
    equations.map(({ integers, denominator }, k) => space.origin[basic[k]].mul(denominator).add(integers[u])),
  );
  const rows = equations.map(({ integers }, k) => [...integers, sides.integers[k]]);
  const cost = tabulate(size + 2, (j): bigint => (j === u ? 1n : 0n));
  const tableau = [...rows, cost];
  let divisor = basic.reduce((previous, column, k) => pivot(tableau, k, column, previous), 1n);

  for (let step = 0; ; step++) {
    // Bland's rule takes over if the steepest row has not finished by then, and cannot cycle.
    const before = (a: number, b: number): boolean =>
      step < 20 * size ? rows[a][side] < rows[b][side] : basic[a] < basic[b];
    let leaving = -1;
    for (let k = 0; k < rows.length; k++) {
      if (rows[k][side] < 0n && (leaving < 0 || before(k, leaving))) leaving = k;
    }
    if (leaving < 0) break;
    const row = rows[leaving];
    let entering = -1;
    for (let j = 0; j <= u; j++) {
      if (row[j] < 0n && (entering < 0 || cost[j] * row[entering] > cost[entering] * row[j])) entering = j;
    }
    for (let j = 0; j <= side; j++) row[j] = -row[j];
    divisor = pivot(tableau, leaving, entering, divisor);
    basic[leaving] = entering;
  }

  const variable = (j: number): Rational => rational(rows[basic.indexOf(j)]?.[side] ?? 0n, divisor * sides.denominator);
  const value = ONE.sub(variable(u));
  return {
    value,
    point: tabulate(size, (j) => variable(j).add(value)),
    witness: tabulate(size, (j) => rational(cost[j], divisor)),
  };
}
