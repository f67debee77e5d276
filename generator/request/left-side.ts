// Infers the left side P of a compact scheme P·v = q·u from its right side q alone, for a user who gave only that.
// q is antisymmetric and P symmetric, so the scheme is exact for xᵏ, with k odd, if Σ qⱼ·jᵏ = k·Σ Pⱼ·jᵏ⁻¹.
// Some of those conditions fix P. If further ones then hold too, that is evidence that P is the one that was meant.

import { solveAffine } from "../exact/linear.js";
import { dot, matrix, tabulate, type Vector } from "../exact/matrix.js";
import {
  formatDecimal,
  formatRational,
  isZero,
  ONE,
  placesAbove,
  type Rational,
  raised,
  rational,
  simplestBetween,
  sum,
  ZERO,
} from "../exact/rational.js";
import { symbolSign } from "../operator/symbol.js";

/** The shape of a left side: how far it reaches, and whether its middle number is 1, as papers mostly have it. */
interface Shape {
  readonly reach: number;
  readonly hasUnitMiddle: boolean;
}

/** Tridiagonal and pentadiagonal sides, the likeliest first. */
const SHAPES: readonly Shape[] = [
  { reach: 1, hasUnitMiddle: true },
  { reach: 2, hasUnitMiddle: true },
  { reach: 1, hasUnitMiddle: false },
  { reach: 2, hasUnitMiddle: false },
];

/** A fraction is taken for a rounded number if one so short would lie that near it by a smaller chance than this. */
const CHANCE = rational(1, 100);
/** A left side whose symbol is not this share of its middle number above 0 is taken as singular. */
const LEAST_SYMBOL = rational(1, 1000);

/** The coefficients q₁, q₂, … of a right side, and how far rounding may have moved each. */
export interface RightHalf {
  readonly values: Vector;
  readonly uncertainty: Vector;
}

export interface InferredLeftSide {
  /** All its numbers, as the option takes them. */
  readonly list: string;
  /** The order of the scheme. */
  readonly order: number;
  /** Whether that order is higher than any right side would have with a left side of this shape. */
  readonly isEvident: boolean;
}

/** The factor of Pⱼ in condition number n, which is that for x²ⁿ⁺¹. Pⱼ stands on both sides of the middle. */
const leftFactor = (n: number, j: number): Rational => {
  if (j === 0) return n === 0 ? ONE : ZERO;
  return raised(rational(j), 2 * n).mul(2);
};

/** Σ qⱼ·jᵏ/k over both halves, for k = 2n + 1. */
function rightMoment(half: Vector, n: number): Rational {
  const power = 2 * n + 1;
  return sum(half.map((q, j) => q.mul(raised(rational(j + 1), power)))).mul(rational(2, power));
}

const conditionCount = ({ reach, hasUnitMiddle }: Shape): number => (hasUnitMiddle ? reach : reach + 1);

/** P₀, P₁, … of this shape that meet the first conditions. */
function leftBand(half: Vector, shape: Shape): Vector {
  const size = shape.reach + 1;
  const rows = matrix(conditionCount(shape), size, leftFactor);
  const sides = tabulate(rows.length, (n) => rightMoment(half, n));
  const unitMiddle = tabulate(size, (j) => (j === 0 ? ONE : ZERO));
  // Both systems are of Vandermonde's kind, and so regular.
  const solution = shape.hasUnitMiddle ? solveAffine([...rows, unitMiddle], [...sides, ONE]) : solveAffine(rows, sides);
  return solution?.origin ?? unitMiddle;
}

/** How far rounding of the right side may have moved an affine function of it. */
function spread({ values, uncertainty }: RightHalf, affine: (half: Vector) => Rational): Rational {
  const moved = uncertainty.map((slack, j) => affine(values.with(j, values[j].add(slack))));
  return sum(moved.map((value) => value.sub(affine(values)).abs()));
}

function orderWith(right: RightHalf, shape: Shape): number {
  const holds = (n: number): boolean => {
    const residual = (half: Vector): Rational => {
      const factors = tabulate(shape.reach + 1, (j) => leftFactor(n, j));
      return rightMoment(half, n).sub(dot(factors, leftBand(half, shape)));
    };
    return residual(right.values).abs().lte(spread(right, residual));
  };
  // No scheme meets more conditions than it has coefficients to choose.
  const most = shape.reach + right.values.length;
  let count = conditionCount(shape);
  while (count < most && holds(count)) count++;
  return 2 * count;
}

/** A short fraction if the number stands for one, and otherwise a decimal with the places that are known. */
function numberText(value: Rational, slack: Rational): string {
  if (isZero(slack)) return formatRational(value);
  const fraction = simplestBetween(value.sub(slack), value.add(slack));
  const isShort = slack.mul(rational(fraction.d * fraction.d)).lt(CHANCE);
  return isShort ? formatRational(fraction) : formatDecimal(value, placesAbove(slack) + 1);
}

function leftSideOf(right: RightHalf, shape: Shape): InferredLeftSide | undefined {
  const band = leftBand(right.values, shape);
  if (symbolSign(band.with(0, band[0].mul(ONE.sub(LEAST_SYMBOL)))) <= 0) return undefined;
  const texts = band.map((value, j) => {
    const slack = spread(right, (half) => leftBand(half, shape)[j]);
    return numberText(value, slack);
  });
  const order = orderWith(right, shape);
  const isEvident = order > 2 * conditionCount(shape);
  if (!isEvident && !shape.hasUnitMiddle) return undefined;
  return { list: [...texts.slice(1).reverse(), ...texts].join(","), order, isEvident };
}

/**
 * The definite left side that gives this right side an order above `explicitOrder`, which it has with no left side.
 * One for which there is evidence comes first.
 */
export function likelyLeftSide(right: RightHalf, explicitOrder: number): InferredLeftSide | undefined {
  const sides = SHAPES.flatMap((shape) => leftSideOf(right, shape) ?? []).filter(({ order }) => order > explicitOrder);
  return sides.find(({ isEvident }) => isEvident) ?? sides[0];
}
