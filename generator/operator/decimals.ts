import { toDouble } from "../exact/double.js";
import { solveAffine } from "../exact/linear.js";
import { apply, dot, multiplyTransposed, tabulate, transpose, type Vector } from "../exact/matrix.js";
import { HALF, isZero, largest, type Rational, rational, simplestBetween, sum, ZERO } from "../exact/rational.js";
import type { TypedNumber } from "../input/number.js";
import { mostDigits, PLAINLY_ROUNDED, uncertainties } from "../input/precision.js";
import { LIMITS } from "../limits.js";
import { moment, orderOf, type Stencil, shiftsOf } from "./stencil.js";

/** The stencil made antisymmetric, if it is so within its uncertainties. */
function symmetrised(stencil: Stencil, slack: Vector): [Stencil, Vector] {
  const opposite = (values: Vector): Vector =>
    shiftsOf(stencil).map((shift) => values[-shift - stencil.offset] ?? ZERO);
  const [images, imageSlack] = [opposite(stencil.coefficients), opposite(slack)];
  if (stencil.coefficients.some((x, k) => x.add(images[k]).abs().gt(slack[k].add(imageSlack[k]))))
    return [stencil, slack];
  const coefficients = stencil.coefficients.map((x, k) =>
    slack[k].equals(imageSlack[k]) ? x.sub(images[k]).mul(HALF) : slack[k].lt(imageSlack[k]) ? x : images[k].neg(),
  );
  return [{ ...stencil, coefficients }, slack.map((x, k) => (x.lt(imageSlack[k]) ? x : imageSlack[k]))];
}

const powers = (stencil: Stencil, p: number): Vector =>
  shiftsOf(stencil).map((shift) => rational(BigInt(shift) ** BigInt(p)));
const defect = (stencil: Stencil, p: number): Rational => rational(p === 1 ? 1 : 0).sub(moment(stencil, p));

/** The nearest stencil of this order, in units of the uncertainties; undefined if they cannot explain the move. */
function projected(stencil: Stencil, slack: Vector, order: number): Stencil | undefined {
  const rows = tabulate(order + 1, (p) => powers(stencil, p).map((x, k) => x.mul(slack[k])));
  const multipliers = solveAffine(
    multiplyTransposed(rows, rows),
    tabulate(order + 1, (p) => defect(stencil, p)),
  );
  if (!multipliers) return undefined;
  const move = apply(transpose(rows), multipliers.origin);
  if (dot(move, move).gt(slack.filter((x) => !isZero(x)).length)) return undefined;
  return { ...stencil, coefficients: stencil.coefficients.map((x, k) => x.add(move[k].mul(slack[k]))) };
}

/** The exact stencil that decimals stand for. */
export function exactStencil(numbers: readonly TypedNumber[], offset: number): Stencil {
  const typed = { offset, coefficients: numbers.map(({ value }) => value) };
  return orderOf(typed) >= 1 && mostDigits(numbers) < PLAINLY_ROUNDED
    ? typed
    : nearestExact(typed, uncertainties(numbers, LIMITS.digits));
}

/**
 * The stencil of highest order that `typed` can have been rounded from, with the same zeros and symmetry.
 * Short fractions are preferred where they meet the order conditions.
 */
export function nearestExact(typed: Stencil, uncertainty: Vector): Stencil {
  const { offset } = typed;
  const typedOrder = orderOf(typed);
  const [stencil, slack] = symmetrised(typed, uncertainty);
  const reachable = (p: number): boolean =>
    defect(stencil, p)
      .abs()
      .lte(sum(powers(stencil, p).map((x, k) => x.abs().mul(slack[k]))));
  let highest = -1;
  while (highest < slack.length && reachable(highest + 1)) highest++;
  const simplest = {
    offset,
    coefficients: stencil.coefficients.map((x, k) => simplestBetween(x.sub(slack[k]), x.add(slack[k]))),
  };
  for (let order = highest; order > Math.max(0, typedOrder); order--) {
    const found = orderOf(simplest) >= order ? simplest : projected(stencil, slack, order);
    if (found) return found;
  }
  return typed;
}

export function largestMove(numbers: readonly TypedNumber[], stencil: Stencil): number {
  return toDouble(largest(numbers.map(({ value }, k) => value.sub(stencil.coefficients[k]).abs())));
}
