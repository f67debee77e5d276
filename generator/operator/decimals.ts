import { toDouble } from "../exact/double.js";
import { solveAffine } from "../exact/linear.js";
import { apply, dot, multiplyTransposed, tabulate, transpose, type Vector } from "../exact/matrix.js";
import {
  HALF,
  isZero,
  largest,
  powerOfTen,
  type Rational,
  rational,
  simplestBetween,
  sum,
  ZERO,
} from "../exact/rational.js";
import type { TypedNumber } from "../input/number.js";
import { areSingles, mostDigits, PLAINLY_ROUNDED, uncertainties } from "../input/precision.js";
import { LIMITS } from "../limits.js";
import {
  coefficientAt,
  interpolatingStencil,
  isCentral,
  moment,
  orderOf,
  type Stencil,
  shiftsOf,
  trimStencil,
} from "./stencil.js";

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

/** A coefficient that is this much smaller than the largest may be round-off for a zero. */
const ROUND_OFF = powerOfTen(-6);

/** Readings of numbers that a program has computed, and so are less precise than they look. */
function* computedReadings(numbers: readonly TypedNumber[], offset: number, slack: Vector): Generator<Stencil> {
  const values = numbers.map(({ value }) => value);
  const size = largest(values.map((x) => x.abs()));
  const blurred = (noise: (k: number) => Rational, coefficients: Vector = values): Stencil =>
    nearestExact(
      { offset, coefficients },
      slack.map((own, k) => (isZero(own) || isZero(coefficients[k]) ? ZERO : largest([own, noise(k)]))),
    );
  const isTiny = (k: number): boolean => numbers[k].decimal !== undefined && values[k].abs().lt(size.mul(ROUND_OFF));
  // The ends of a wide stencil are small by right, so away from the middle only the round-off of doubles counts.
  const tiny = values.flatMap((_, k) =>
    isTiny(k) && !isZero(values[k]) && (offset + k === 0 || values[k].abs().lt(size.mul(powerOfTen(-13)))) ? [k] : [],
  );
  const cleaned = values.map((x, k) => (tiny.includes(k) ? ZERO : x));
  if (tiny.length > 0)
    for (const factor of [0, 10]) yield blurred(() => largest(tiny.map((k) => values[k].abs())).mul(factor), cleaned);
  if (areSingles(numbers)) yield blurred((k) => values[k].abs().div(2 ** 22), cleaned);
  const { coefficients, offset: first } = trimStencil({ offset, coefficients: cleaned });
  if (mostDigits(numbers) < 7 || first > 0 || first + coefficients.length <= 0) return;
  const standard = interpolatingStencil(first, coefficients.length);
  const best = shiftsOf({ offset, coefficients: values }).map((shift) => coefficientAt(standard, shift));
  if (
    best.every((x, k) =>
      x
        .sub(values[k])
        .abs()
        .lte(size.div(2 ** 22)),
    )
  )
    yield { offset, coefficients: best };
}

/** The exact stencil that decimals stand for. */
export function exactStencil(numbers: readonly TypedNumber[], offset: number): Stencil {
  const typed = { offset, coefficients: numbers.map(({ value }) => value) };
  const slack = uncertainties(numbers, LIMITS.digits);
  const isShort =
    mostDigits(numbers) < PLAINLY_ROUNDED && numbers.every((number) => !number.slack || isZero(number.slack));
  let best = isShort && orderOf(typed) >= 1 ? typed : nearestExact(typed, slack);
  const merit = (stencil: Stencil): number => 2 * orderOf(stencil) + Number(isCentral(trimStencil(stencil)));
  if (slack.some((x) => !isZero(x)))
    for (const reading of computedReadings(numbers, offset, slack))
      if (orderOf(reading) >= 1 && merit(reading) > merit(best)) best = reading;
  return best;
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
