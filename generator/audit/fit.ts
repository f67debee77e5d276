import { bitLength, toDouble } from "../exact/double.js";
import { roundedInverse, solve, solveAffine } from "../exact/linear.js";
import { apply, dot, identity, type Matrix, multiplyTransposed, transpose, type Vector } from "../exact/matrix.js";
import { isZero, ONE, type Rational, rational, sum, ZERO } from "../exact/rational.js";
import { type Entry, tidied } from "./entry.js";
import { type Equation, productOf, residualOf, toleranceOf } from "./equations.js";

// Least squares for a few entries of a table, in exact arithmetic.

export interface Fit {
  /** The entry that takes the place of each unknown; undefined where the equations leave it open. */
  readonly entries: readonly (Entry | undefined)[];
  /** For each equation, by how much the sum of squares would fall without it. */
  readonly strain: () => readonly number[];
}

const NO_ROOM = rational(1n, 1n << 300n);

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

/** The rows of the normal matrix's inverse, where the equations determine their unknowns. */
function inverseOf(normal: Matrix, tolerances: Vector): readonly (Vector | undefined)[] {
  const precision = Math.max(0, ...tolerances.map(({ n, d }) => (n === 0n ? 0 : bitLength(d) - bitLength(n))));
  const rounded = precision > 0 && normal.length > 4 ? roundedInverse(normal, 4 * precision + 400) : undefined;
  if (rounded) return rounded;
  const units = identity(normal.length);
  const regular = solveAffine(normal, units[0])?.basis.length === 0;
  return regular ? solve(normal, units) : units.map((unit) => solveAffine(normal, unit)?.origin);
}

/** The equations must be linear in the unknowns together. */
export function fit(equations: readonly Equation[], unknowns: readonly Entry[]): Fit {
  const { tolerances, weights, columns, sides, normal } = systemOf(equations, unknowns);
  const rows = inverseOf(normal, tolerances);
  const inverse = multiplyTransposed(
    rows.map((row) => row ?? []),
    transpose(columns),
  );
  const changes = apply(inverse, sides);
  const spreads = apply(
    inverse.map((row) => row.map((factor) => factor.abs())),
    tolerances.map((tolerance, e) => tolerance.mul(weights[e])),
  );
  return {
    entries: unknowns.map(
      (unknown, k) => rows[k] && tidied({ ...unknown, value: unknown.value.add(changes[k]), slack: spreads[k] }),
    ),
    strain: () =>
      transpose(columns).map((slopes, e) => {
        const rest = sides[e].sub(dot(changes, slopes));
        const room = ONE.sub(
          dot(
            inverse.map((row) => row[e]),
            slopes,
          ),
        );
        // A rounded inverse leaves a trace of room where there is none.
        return room.lte(NO_ROOM) ? 0 : toDouble(rest) ** 2 / toDouble(room);
      }),
  };
}
