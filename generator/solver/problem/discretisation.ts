// The schemes in space for problem files. A scheme says which difference stands for each derivative: D₋ and D₊ for
// waves that move to the right and to the left, D* for u_x in the parabolic part, and a second difference for u_xx.
// It is made from a verified closure, or from boundary rows alone, or is the compact scheme on three points.
// "95-04" and "96-05" are the reports that docs/reports.md lists.

import { derive } from "../../derive/derive.js";
import { InputError } from "../../errors.js";
import { add, diagonalOf, type Matrix, scale, type Vector } from "../../exact/matrix.js";
import { HALF, ONE, rational, ZERO } from "../../exact/rational.js";
import { minPoints, namedOperator } from "../../kinds/closure.js";
import { deriveDissipation } from "../../kinds/index.js";
import { assemble, type Banded, boundaryRowsOf, depthOf, longestRow, smallestGrid } from "../../operator/banded.js";
import type { GridPoints } from "../../operator/grid.js";
import { isSingle, normKindOf, operatorOf } from "../../operator/pair.js";
import { slopeInDigits } from "../../operator/slope.js";
import { convolve, mirror, reach, type Stencil, trimStencil } from "../../operator/stencil.js";
import type { VerifiedClosure } from "../../verify/verified.js";
import { needsWeakForm, type Problem } from "./problem.js";

export const STARS = ["central", "plus", "minus"] as const;
/** The choice of D* in report 95-04, eq. (11): the central difference, D₊ or D₋. */
export type Star = (typeof STARS)[number];

/** A first or second derivative, as a product of differences. The last factor is applied first. */
export interface Derivative {
  readonly factors: readonly Banded[];
  readonly order: 1 | 2;
}

/** The differences that a scheme takes in space. */
export interface Discretisation {
  /** Its name in a sentence. */
  readonly summary: string;
  /**
   * How the parabolic and the hyperbolic part see each other. "compact": each equation has one difference for all
   * unknowns, as in report 95-04. "upwind": each unknown has one for all equations, as in report 96-05. "central":
   * both take `star`, so that these terms sum by parts and no viscosity is needed to hold them.
   */
  readonly coupling: "compact" | "upwind" | "central";
  /** D₋, for characteristics that move to the right. */
  readonly minus: Derivative;
  /** D₊, for characteristics that move to the left. */
  readonly plus: Derivative;
  /** D*, for u_x in the parabolic part. */
  readonly star: Derivative;
  /** The difference for u_xx. */
  readonly second: Derivative;
  /** The first weights of the energy norm, for parabolic and for hyperbolic unknowns. */
  readonly weights: readonly [Vector, Vector];
  /** The smallest grid. */
  readonly minPoints: number;
  /** D₋ and D₊ for diffusion, if they sum by parts in the norm of all unknowns. `second` is their product. */
  readonly diffusing?: readonly [Banded, Banded];
  /** If this scheme has no `diffusing` pair, the scheme that replaces it for a problem that needs the weak form. */
  readonly summed?: () => Discretisation;
  /** The method in time that goes with it, if that is not Radau IIA. */
  readonly time?: "euler";
  /** The uneven points near the ends. It is missing if the grid is uniform. */
  readonly grid?: GridPoints;
}

/** The number of points at each end at which a derivative is not its stencil. */
export function edgeOf({ factors }: Derivative): number {
  // Each factor has boundary rows of its own, and its stencil carries those of the factors before it further inwards.
  let edge = 0;
  for (const operator of factors.toReversed()) edge = Math.max(depthOf(operator), edge + reach(operator.interior));
  return edge;
}

/** The interior stencil of the whole product. */
export const stencilOfDerivative = ({ factors }: Derivative): Stencil =>
  factors.map(({ interior }) => interior).reduce(convolve);

/** Two ends and a point between them. */
const FEWEST_POINTS = 3;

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

/** The scheme of report 95-04, eq. (7)–(11): differences on three points at most, with implicit Euler in time. */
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
    minPoints: FEWEST_POINTS,
    time: "euler",
    summed: () => ({ ...summedScheme(derive({ upwind: 1 })), time: "euler" }),
  };
}

/** The solvers and the study of their layers take H to be the identity inside, and the error to vanish with dx. */
function checkConsistent({ slope }: VerifiedClosure): void {
  if (slope)
    throw new InputError(
      `this closure has the slope ${slopeInDigits(slope)}, and problem files and layers need a consistent one, of slope 1; an equation file takes it`,
    );
}

/** Refuses a closure with which a solver would not be stable. */
export function checkUsable(closure: VerifiedClosure): void {
  checkConsistent(closure);
  if (normKindOf(closure.norm) !== "diagonal")
    throw new InputError(
      "the solvers need a diagonal norm, since a block norm is not stable with variable coefficients",
    );
  if (!closure.dissipative && !isSingle(closure))
    throw new InputError(
      "the solvers need a central or a dissipative pair, and this one lets some waves grow; take an upwind stencil, or add to yours a small multiple of an even difference like 1, -4, 6, -4, 1",
    );
}

/** The warning for a central closure whose second derivative is not the standard one, and so was chosen on purpose. */
export function unusedSecondWarning(closure: VerifiedClosure): string | undefined {
  const { second, interior } = closure;
  if (!second || !isSingle(closure)) return undefined;
  const s = reach(interior);
  const isStandard = reach(second.interior) === s && second.interiorOrder === 2 * s;
  if (isStandard) return undefined;
  return "its second derivative is not used, since a problem file's diffusion is a product of first derivatives; an equation file uses it as D2";
}

/** D ± A/Σ|aᵥ| is an upwind pair on the norm of a central closure. For the standard A of order 2s that sum is 4ˢ. */
function dampedPair(
  closure: VerifiedClosure,
  { rows: dissipationRows, interior }: ReturnType<typeof deriveDissipation>,
): [minus: Banded, plus: Banded] {
  const central = operatorOf(closure, "minus");
  const dissipation = { left: dissipationRows, interior, right: dissipationRows };
  // The sum is taken on a grid so large that its first row past the boundary rows shows the whole stencil.
  const depth = Math.max(depthOf(dissipation), depthOf(central));
  const points = 4 * depth + Math.max(longestRow(dissipation), longestRow(central));
  const size = interior.coefficients.reduce((total, c) => total.add(c.abs()), rational(0));
  const withSign = (sign: bigint): Banded => {
    const factor = rational(sign).div(size);
    const sum = add(assemble(central, points), scale(assemble(dissipation, points), factor));
    return { ...boundaryRowsOf(sum, depth), interior: trimStencil({ offset: -depth, coefficients: sum[depth] }) };
  };
  return [withSign(1n), withSign(-1n)];
}

/**
 * The scheme in which every term sums by parts in the closure's norm. The parabolic part has (D₋ + D₊)/2 and D₊D₋, which
 * keep the order τ + 1 for the boundary order τ. The square of a central difference would not see the shortest wave, so
 * its diffusion takes a damped pair.
 */
function summedScheme(closure: VerifiedClosure): Discretisation {
  const pair = [operatorOf(closure, "minus"), operatorOf(closure, "plus")] as const;
  const isCentral = isSingle(closure);
  const [minus, plus] = isCentral && closure.dissipation ? dampedPair(closure, closure.dissipation) : pair;
  const diffusing = isCentral ? dampedPair(closure, deriveDissipation(closure, closure.boundaryOrder + 1)) : pair;
  const weights = diagonalOf(closure.norm);
  return {
    summary: `the ${isCentral ? "central operator" : "upwind pair"} of order ${closure.interiorOrder}, with boundary order ${closure.boundaryOrder}`,
    coupling: "central",
    minus: firstDerivative(minus),
    plus: firstDerivative(plus),
    star: firstDerivative(namedOperator(closure, "central").operator),
    second: { factors: [diffusing[1], diffusing[0]], order: 2 },
    diffusing,
    weights: [weights, weights],
    minPoints: Math.max(FEWEST_POINTS, minPoints(closure), smallestGrid(diffusing)),
    grid: closure.grid,
  };
}

/** The scheme of a closure. That of report 96-05, with order 3 and two boundary rows, gets the report's eq. (13). */
export function closureScheme(closure: VerifiedClosure): Discretisation {
  checkConsistent(closure);
  const summed = summedScheme(closure);
  const isOfReport = closure.norm.length === 2 && closure.interiorOrder === 3;
  if (!isOfReport) return summed;
  return {
    ...summed,
    coupling: "upwind",
    star: TWO_POINT.central,
    second: THREE_POINT,
    weights: [[], summed.weights[1]],
    diffusing: undefined,
    summed: () => summed,
  };
}

/** The scheme itself, or the one that sums by parts in its place if the problem needs the weak form. */
export function schemeFor(problem: Problem, scheme: Discretisation): Discretisation {
  if (!needsWeakForm(problem) || scheme.diffusing) return scheme;
  if (scheme.summed) return scheme.summed();
  throw new InputError(
    "scheme: rows without a norm cannot take F, G, periodic ends or conditions other than values; use an upwind or a central closure",
  );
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
    minPoints: Math.max(FEWEST_POINTS, 2 * edgeOf(firstDerivative(minus)), ...rows.map((row) => row.length)),
  };
}

/** The reports' theory of layers expands about evenly spaced points. */
export function checkUniform({ grid }: Discretisation, what: string): void {
  if (grid)
    throw new InputError(
      `${what}: needs a uniform grid, and this scheme has an uneven one; solve and converge take it`,
    );
}
