import { InputError } from "../../errors.js";
import { diagonalOf, type Matrix, type Vector } from "../../exact/matrix.js";
import { HALF, ONE, rational, ZERO } from "../../exact/rational.js";
import { minPoints, namedOperator } from "../../kinds/closure.js";
import { normKindOf, operatorOf } from "../../kinds/first/pair.js";
import type { Banded } from "../../operator/banded.js";
import type { GridPoints } from "../../operator/grid.js";
import { mirror, reach, type Stencil } from "../../operator/stencil.js";
import type { VerifiedClosure } from "../../verify/verified.js";

export const STARS = ["central", "plus", "minus"] as const;
/** D_* of report 95-04, eq. (11): D₀, D₊ or D₋. */
export type Star = (typeof STARS)[number];

/** A derivative, as a product of differences. */
export interface Derivative {
  readonly factors: readonly Banded[];
  readonly order: 1 | 2;
}

/** The differences that a scheme takes in space. */
export interface Discretisation {
  readonly summary: string;
  /**
   * How the parabolic and the hyperbolic part see each other. "compact": each equation has one difference for all
   * unknowns, as in report 95-04. "upwind": each unknown has one for all equations, as in report 96-05. "central":
   * both take `star`, so that these terms sum by parts and no viscosity is needed to hold them.
   */
  readonly coupling: "compact" | "upwind" | "central";
  /** For characteristics that move to the right and to the left. */
  readonly minus: Derivative;
  readonly plus: Derivative;
  /** For the parabolic part. */
  readonly star: Derivative;
  readonly second: Derivative;
  /** The first weights of the energy norm, for parabolic and for hyperbolic unknowns. */
  readonly weights: readonly [Vector, Vector];
  readonly minPoints: number;
  /** Missing if it is uniform. */
  readonly grid?: GridPoints;
}

/** The number of points at each end at which a derivative is not its stencil. */
export function edgeOf({ factors }: Derivative): number {
  return factors.reduceRight(
    (inner, operator) => Math.max(operator.left.length, operator.right.length, inner + reach(operator.interior)),
    0,
  );
}

const firstDerivative = (operator: Banded): Derivative => ({ factors: [operator], order: 1 });

/** A stencil of three points at most, with one-sided differences at the ends. */
const withShortEnds = (interior: Stencil): Derivative =>
  firstDerivative({ left: [[ONE.neg(), ONE]], interior, right: [[ONE, ONE.neg()]] });

const BACKWARD: Stencil = { offset: -1, coefficients: [ONE.neg(), ONE] };
const TWO_POINT: Readonly<Record<Star, Derivative>> = {
  minus: withShortEnds(BACKWARD),
  plus: withShortEnds(mirror(BACKWARD)),
  central: withShortEnds({ offset: -1, coefficients: [HALF.neg(), ZERO, HALF] }),
};
// The ends have Dirichlet data, and need no row.
const THREE_POINT: Derivative = {
  factors: [{ left: [[]], interior: { offset: -1, coefficients: [ONE, rational(-2), ONE] }, right: [[]] }],
  order: 2,
};

/** Report 95-04, eq. (7)–(11). */
export function compactScheme(star: Star = "central"): Discretisation {
  const { minus, plus } = TWO_POINT;
  const summary = `the compact scheme of Bodenmann and Schroll (1995), with the ${star} difference as D*`;
  return {
    summary,
    coupling: "compact",
    minus,
    plus,
    star: TWO_POINT[star],
    second: THREE_POINT,
    weights: [[], []],
    minPoints: 3,
  };
}

export function checkUsable(closure: VerifiedClosure): void {
  if (normKindOf(closure.norm) !== "diagonal")
    throw new InputError(
      "the solvers need a diagonal norm, since a block norm is not stable with variable coefficients",
    );
  if (!closure.dissipative)
    throw new InputError(
      "the solvers need a dissipative pair, and this one is not; take an upwind stencil, or add to yours a small multiple of an even difference like 1, -4, 6, -4, 1",
    );
}

/**
 * Report 96-05, eq. (13), for its own closure. With any other the parabolic part has (D₋ + D₊)/2 and D₊D₋, which sum
 * by parts in the same norm and keep the order τ + 1.
 */
export function closureScheme(closure: VerifiedClosure): Discretisation {
  const [minus, plus] = [operatorOf(closure, "minus"), operatorOf(closure, "plus")];
  const weights = diagonalOf(closure.norm);
  const shared = {
    minus: firstDerivative(minus),
    plus: firstDerivative(plus),
    minPoints: Math.max(3, minPoints(closure)),
    grid: closure.grid,
  };
  const summary = `the upwind pair of order ${closure.interiorOrder}, with boundary order ${closure.boundaryOrder}`;
  if (weights.length === 2 && closure.interiorOrder === 3)
    return {
      ...shared,
      summary,
      coupling: "upwind",
      star: TWO_POINT.central,
      second: THREE_POINT,
      weights: [[], weights],
    };
  return {
    ...shared,
    summary,
    coupling: "central",
    star: firstDerivative(namedOperator(closure, "central").operator),
    second: { factors: [plus, minus], order: 2 },
    weights: [weights, weights],
  };
}

/** Report 96-05, eq. (13), with any rows in place of its D₋. Waves to the left see their mirror image. */
export function rowsScheme(minus: Banded): Discretisation {
  const negated = (rows: Matrix): Matrix => rows.map((row) => row.map((x) => x.neg()));
  const plus = { left: negated(minus.right), interior: mirror(minus.interior), right: negated(minus.left) };
  const rows = [...minus.left, ...minus.right];
  return {
    summary: "a stencil with boundary rows of its own",
    coupling: "upwind",
    minus: firstDerivative(minus),
    plus: firstDerivative(plus),
    star: TWO_POINT.central,
    second: THREE_POINT,
    weights: [[], []],
    minPoints: Math.max(3, 2 * edgeOf(firstDerivative(minus)), ...rows.map((row) => row.length)),
  };
}

/** The reports' theory of layers expands about evenly spaced points. */
export function checkUniform({ grid }: Discretisation, what: string): void {
  if (grid)
    throw new InputError(
      `${what}: needs a uniform grid, and this scheme has an uneven one; solve and converge take it`,
    );
}
