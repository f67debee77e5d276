import { bitLength } from "../exact/double.js";
import { solve, solveAffine } from "../exact/linear.js";
import { apply, dot, identity, type Matrix, multiplyTransposed, transpose, type Vector } from "../exact/matrix.js";
import { isZero, ONE, type Rational, rational, sum, ZERO } from "../exact/rational.js";
import { type Entry, tidied } from "./entry.js";
import { type Equation, productOf, residualOf, toleranceOf } from "./equations.js";

// Least squares for a few entries of a table, in exact arithmetic.

export interface Fit {
  /** The entry that takes the place of each unknown; undefined where the equations leave it open. */
  readonly entries: readonly (Entry | undefined)[];
  /** For each equation, by how much the sum of squares would fall without it. */
  readonly strain: () => Vector;
}

const slopeIn = ({ terms }: Equation, unknown: Entry): Rational =>
  sum(
    terms.map(({ factor, entries }) =>
      entries.includes(unknown) ? productOf(entries.filter((entry) => entry !== unknown)).mul(factor) : ZERO,
    ),
  );

/** A power of two near 1/tolerance, with exact equations far above the others. */
function weightsFor(tolerances: Vector): Vector {
  const exponents = tolerances.map((tolerance) =>
    isZero(tolerance) ? undefined : bitLength(tolerance.d) - bitLength(tolerance.n),
  );
  const known = exponents.filter((exponent) => exponent !== undefined);
  if (known.length === 0) return tolerances.map(() => ONE);
  const [low, high] = [Math.min(...known), Math.max(...known)];
  return exponents.map((exponent) => rational(1n << BigInt((exponent ?? high + 20) - low)));
}

/** The weighted equations, linearised in the unknowns. */
function systemOf(equations: readonly Equation[], unknowns: readonly Entry[]) {
  const tolerances = equations.map(toleranceOf);
  const weights = weightsFor(tolerances);
  const columns: Matrix = unknowns.map((unknown) =>
    equations.map((equation, e) => slopeIn(equation, unknown).mul(weights[e])),
  );
  const sides = equations.map((equation, e) => residualOf(equation).mul(weights[e]).neg());
  return { tolerances, weights, columns, sides, normal: multiplyTransposed(columns, columns) };
}

/** Whether the least residual is anywhere near what rounding explains. For many unknowns it is far cheaper than `fit`. */
export function mayFit(equations: readonly Equation[], unknowns: readonly Entry[]): boolean {
  const { tolerances, weights, columns, sides, normal } = systemOf(equations, unknowns);
  const projected = apply(columns, sides);
  const changes = solveAffine(normal, projected)?.origin ?? [];
  const allowed = tolerances.map((tolerance, e) => tolerance.mul(weights[e]).mul(100));
  return dot(sides, sides).sub(dot(changes, projected)).lte(dot(allowed, allowed));
}

/** The equations must be linear in the unknowns together. */
export function fit(equations: readonly Equation[], unknowns: readonly Entry[]): Fit {
  const { tolerances, weights, columns, sides, normal } = systemOf(equations, unknowns);
  const units = identity(unknowns.length);
  const regular = solveAffine(normal, units[0])?.basis.length === 0;
  // Row k of the pseudoinverse exists where the equations determine unknown k.
  const inverse = (regular ? solve(normal, units) : units.map((unit) => solveAffine(normal, unit)?.origin)).map(
    (row) => row && apply(transpose(columns), row),
  );
  const changes = inverse.map((row) => (row ? apply([row], sides)[0] : ZERO));
  return {
    entries: unknowns.map((unknown, k) => {
      const spread = inverse[k]?.map((factor, e) => factor.abs().mul(weights[e]).mul(tolerances[e]));
      return spread && tidied({ ...unknown, value: unknown.value.add(changes[k]), slack: sum(spread) });
    }),
    strain: () =>
      sides.map((side, e) => {
        const rest = side.sub(sum(changes.map((change, k) => change.mul(columns[k][e]))));
        const room = ONE.sub(sum(inverse.map((row, k) => (row ? row[e].mul(columns[k][e]) : ZERO))));
        return isZero(room) ? ZERO : rest.mul(rest).div(room);
      }),
  };
}
