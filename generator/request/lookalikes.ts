// Explains why a list of coefficients αₖ is no first derivative, and gives the command for the stencil that it
// probably stands for. On points xₖ, a first derivative has the moments Σ αₖ = 0 and Σ αₖ·xₖ = 1.
// Other moments betray a staggered stencil, one half of a stencil, the weights of a flux, a missing divisor,
// the right side of a compact scheme, a second derivative or a filter.

import { type Change, type Cures, InputError } from "../errors.js";
import { briefly, toDouble } from "../exact/double.js";
import { dot, tabulate, type Vector } from "../exact/matrix.js";
import {
  formatDecimal,
  formatRational,
  isZero,
  placesAbove,
  powerOfTen,
  type Rational,
  raised,
  rational,
  sum,
  ZERO,
} from "../exact/rational.js";
import { readNumber, type TypedNumber } from "../input/number.js";
import { uncertainties } from "../input/precision.js";
import { LIMITS } from "../limits.js";
import { moment } from "../operator/stencil.js";
import { type InferredLeftSide, likelyLeftSide } from "./left-side.js";
import { dividedList, missingDivisor, otherHalf, typedList } from "./rewritten-list.js";
import { commandCures } from "./suggestion.js";

/** Fitted stencils miss Σ αₖ·xₖ = 1 by a few percent on purpose. */
const SLOPE_TOLERANCE = 0.05;
/** How far the rounded weights of a flux may sum from 1. */
const FLUX_TOLERANCE = 1e-3;
/** A slope this near a whole number is taken for a missing divisor, and a second moment this near 2 for a right one. */
const FACTOR_TOLERANCE = 0.01;
/** A second derivative or a filter is put on the central closure of its own width, up to this order. */
const HIGHEST_CENTRAL_ORDER = 8;

/** What the numbers are. With `cures`, the text leads up to the command that the first of them gives. */
export interface Lookalike {
  readonly text: string;
  readonly cures?: Cures;
}

type Offset = number | string | undefined;

/** The text with the command for another stencil. */
const asStencil = (text: string, stencil: string, offset: Offset): Lookalike => ({
  text,
  cures: commandCures({ stencil, offset }),
});

const valuesOf = (numbers: readonly TypedNumber[]): Vector => numbers.map(({ value }) => value);

/** Σ αₖ·xₖᵖ in floats, on the points xₖ = firstPoint + k. */
const floatMoment = (numbers: readonly TypedNumber[], firstPoint: number, power: number): number =>
  numbers.reduce((total, { value }, k) => total + toDouble(value) * (firstPoint + k) ** power, 0);
const isNearOne = (slope: number): boolean => Math.abs(slope - 1) < SLOPE_TOLERANCE;

/** Whether the list reads the same from right to left, times `sign`, as far as its typed digits tell. */
function hasSymmetry(numbers: readonly TypedNumber[], sign: 1 | -1): boolean {
  const last = numbers.length - 1;
  const uncertainty = uncertainties(numbers);
  return numbers.every(({ value }, k) => {
    const mismatch = value.sub(numbers[last - k].value.mul(sign)).abs();
    return mismatch.lte(uncertainty[k].add(uncertainty[last - k]));
  });
}

/** The order of the stencil from this point on, once it is divided by its slope, as far as its typed digits tell. */
function orderAt(numbers: readonly TypedNumber[], firstPoint: Rational): number {
  const momentVanishes = (power: number): boolean => {
    const powers = numbers.map((_, k) => raised(firstPoint.add(k), power));
    const magnitudes = powers.map((x) => x.abs());
    return dot(powers, valuesOf(numbers))
      .abs()
      .lte(dot(magnitudes, uncertainties(numbers)));
  };
  let power = 2;
  while (power <= numbers.length && momentVanishes(power)) power++;
  return power - 1;
}

/** The first point of a list that lies evenly about 0. */
const centredStart = (numbers: readonly TypedNumber[]): Rational => rational(1 - numbers.length, 2);

/** Undefined unless the coefficients are a derivative that is antisymmetric about a point halfway between two of them. */
export function asStaggered(numbers: readonly TypedNumber[]): Lookalike | undefined {
  if (numbers.length < 4 || numbers.length % 2 === 1) return undefined;
  if (!hasSymmetry(numbers, -1) || !isNearOne(floatMoment(numbers, 0.5 - numbers.length / 2, 1))) return undefined;
  const offset = formatRational(centredStart(numbers));
  const order = orderAt(numbers, centredStart(numbers));
  const text = `it is a staggered stencil, which has order ${order} at offset ${offset}; for a staggered pair`;
  return asStencil(text, typedList(numbers), offset);
}

/** Papers often list one half of an antisymmetric stencil, with or without the zero in its middle. */
function adviceForHalf(numbers: readonly TypedNumber[]): Lookalike | undefined {
  for (const candidate of [numbers, otherHalf(numbers)]) {
    const hasMiddle = isZero(candidate[0].value);
    const right = hasMiddle ? candidate.slice(1) : candidate;
    const left = otherHalf(right);
    if (isNearOne(2 * floatMoment(right, 1, 1))) {
      const whole = typedList([...left, { value: ZERO }, ...right]);
      return asStencil("it is one half of an antisymmetric stencil; for the whole", whole, -right.length);
    }
    if (!hasMiddle && isNearOne(2 * floatMoment(right, 0.5, 1))) {
      const whole = typedList([...left, ...right]);
      return asStencil("it is one half of a staggered stencil; for the whole", whole, `-${2 * right.length - 1}/2`);
    }
  }
  return undefined;
}

/** a − b, in which a missing number is zero. It is a decimal if the places of the two can hold it. */
function typedDifference(a: TypedNumber | undefined, b: TypedNumber | undefined): TypedNumber {
  const value = (a?.value ?? ZERO).sub(b?.value ?? ZERO);
  const place = Math.min(a?.decimal?.place ?? 0, b?.decimal?.place ?? 0);
  const isDecimal = place < 0 && value.mul(powerOfTen(-place)).d === 1n;
  return isDecimal ? { value, decimal: { digits: 0, place } } : { value };
}

/** Weights that sum to 1 interpolate a flux. The derivative is the difference of the fluxes at j + 1/2 and j − 1/2. */
function adviceForFlux(weights: readonly TypedNumber[]): Lookalike | undefined {
  if (Math.abs(floatMoment(weights, 0, 0) - 1) > FLUX_TOLERANCE) return undefined;
  const differences = tabulate(weights.length + 1, (k) => typedDifference(weights[k - 1], weights[k]));
  // The differences start with the flux at j − 1/2, which stands at the centroid of its weights. Adding 0 turns −0 into 0.
  const centroid = floatMoment(weights, 0, 1);
  const offset = Math.round(-centroid - 0.5) + 0;
  return asStencil(
    "it sums to 1, as the weights of a flux at j + 1/2 do; for the difference of two fluxes",
    typedList(differences),
    offset,
  );
}

/** The advice for coefficients whose sum is `total` and not 0. Half a stencil may also sum to nearly 1, by chance. */
function adviceForSum(numbers: readonly TypedNumber[], total: Rational): Lookalike {
  const asFlux = adviceForFlux(numbers);
  if (asFlux && total.equals(1)) return asFlux;
  return (
    adviceForHalf(numbers) ??
    asFlux ?? { text: `the coefficients sum to ${briefly(total)} and not 0; check them for a slip` }
  );
}

/** Prints the slope Σ αₖ·xₖ with enough digits to show that it is not 1. */
function slopeText(slope: Rational): string {
  const error = slope.sub(1).abs();
  return error.lt(powerOfTen(-6)) ? formatDecimal(slope, placesAbove(error) + 3) : briefly(slope);
}

/** The given offset, or else the whole one at which the second moment is least. */
function firstPointOf(numbers: readonly TypedNumber[], slope: Rational, offset: Offset): Rational {
  if (offset !== undefined) return readNumber(offset).value;
  const secondMoment = moment({ offset: 0, coefficients: valuesOf(numbers) }, 2);
  return secondMoment.div(slope.mul(-2)).round();
}

/**
 * The left side with which the numbers are a compact scheme, if that is likelier than a missing divisor. Without
 * evidence for it, they must be a poor stencil by themselves, and their slope no whole number.
 */
function compactLeftSide(numbers: readonly TypedNumber[], slope: Rational): InferredLeftSide | undefined {
  const reach = (numbers.length - 1) / 2;
  if (!Number.isInteger(reach) || reach > LIMITS.compactReach || !hasSymmetry(numbers, -1)) return undefined;
  const order = orderAt(numbers, centredStart(numbers));
  const right = { values: valuesOf(numbers).slice(reach + 1), uncertainty: uncertainties(numbers).slice(reach + 1) };
  const left = likelyLeftSide(right, order);
  if (left?.isEvident) return left;
  const isWhole = toDouble(slope.sub(slope.round()).abs()) <= FACTOR_TOLERANCE;
  return order === 2 && reach > 1 && !isWhole && !isNearOne(toDouble(slope)) ? left : undefined;
}

/** The slope −1 comes from a list in the wrong direction or with the wrong sign. The higher order tells which. */
function adviceForReversal(
  fault: string,
  numbers: readonly TypedNumber[],
  firstPoint: Rational,
  offset: Offset,
): Lookalike {
  const reversed = numbers.toReversed();
  const negated = otherHalf(reversed);
  if (orderAt(negated, firstPoint) > orderAt(reversed, firstPoint))
    return asStencil(`${fault}; to negate the coefficients`, typedList(negated), offset);
  return asStencil(`${fault}; to list the coefficients from left to right`, typedList(reversed), offset);
}

/** For coefficients that give `slope` and not 1 for u = x. */
function adviceForSlope(numbers: readonly TypedNumber[], slope: Rational, offset: Offset): Lookalike {
  if (isZero(slope)) return { text: "it gives 0 for u = x; give a stencil for d/dx" };
  const fault = `it gives ${slopeText(slope)} and not 1 for u = x`;
  const firstPoint = firstPointOf(numbers, slope, offset);
  const divisor = missingDivisor(numbers, slope);
  if (divisor.equals(-1)) return adviceForReversal(fault, numbers, firstPoint, offset);
  const left = compactLeftSide(numbers, slope);
  if (left) {
    return {
      text: `${fault}, as the right side of a compact scheme does; for the left side that gives it order ${left.order}`,
      cures: commandCures({ stencil: typedList(numbers), offset: (1 - numbers.length) / 2, implicit: left.list }),
    };
  }
  const rescaled = dividedList(numbers, divisor);
  const result = `which gives order ${orderAt(numbers, firstPoint)}`;
  if (!isNearOne(toDouble(slope)))
    return asStencil(`${fault}; to divide it by ${briefly(divisor)}, ${result}`, rescaled, offset);
  const percent = Number((100 * Math.abs(toDouble(slope.inverse().sub(1)))).toPrecision(2));
  return asStencil(
    `${fault}, and only a slope within 1% of 1 is kept, so check it for a slip. Rescaling changes the speed of every wave, and so spoils a fit to a band. To change each coefficient by ${percent}%, ${result}`,
    rescaled,
    offset,
  );
}

/** The text with the command that adds a stencil to a central closure, as its second derivative or as its filter. */
function asAddition(text: string, numbers: readonly TypedNumber[], addition: Change): Lookalike {
  const central = Math.min(numbers.length - 1, HIGHEST_CENTRAL_ORDER);
  return { text, cures: commandCures({ central, ...addition, stencil: undefined, offset: undefined }) };
}

/** For a symmetric list that sums to 0, as a second derivative and the stencil of a dissipation do. */
function adviceForEvenDifference(numbers: readonly TypedNumber[]): Lookalike {
  const start = centredStart(numbers);
  const middle = numbers[(numbers.length - 1) / 2].value;
  const isFilter = middle.gt(0);
  // A second derivative gives 2 for u = x², and a higher difference 0.
  const factor = moment({ offset: toDouble(start), coefficients: valuesOf(numbers) }, 2).div(2);
  if (isFilter || orderAt(numbers, start) >= 2) {
    // The symbol of a filter is not negative, and its mean is the middle number.
    const filter = typedList(isFilter ? numbers : otherHalf(numbers));
    const purpose = isFilter ? "to add it" : "to add it with the sign that damps";
    return asAddition(`it is symmetric, as a filter is; ${purpose} to a central closure`, numbers, { filter });
  }
  const isScaled = Math.abs(toDouble(factor) - 1) > FACTOR_TOLERANCE;
  const divisor = missingDivisor(numbers, factor);
  const second = isScaled ? dividedList(numbers, divisor) : typedList(numbers);
  const purpose = isScaled ? `to divide it by ${briefly(divisor)} and add it` : "to add it";
  const text = `it is symmetric, as a second derivative is; ${purpose} to a central closure`;
  return asAddition(text, numbers, { second, derivative: undefined });
}

function lookalikeOf(numbers: readonly TypedNumber[], offset: Offset): Lookalike {
  const stencil = { offset: typeof offset === "number" ? offset : 0, coefficients: valuesOf(numbers) };
  const total = moment(stencil, 0);
  const slack = sum(uncertainties(numbers));
  const isEven = numbers.length > 1 && numbers.length % 2 === 1 && hasSymmetry(numbers, 1);
  if (isEven && total.sub(1).abs().lte(slack)) {
    const text = "it is symmetric and sums to 1, as a filter does; to add it to a central closure";
    return asAddition(text, numbers, { filter: typedList(numbers) });
  }
  if (total.abs().gt(slack)) return adviceForSum(numbers, total);
  if (isEven && !stencil.coefficients.every(isZero)) return adviceForEvenDifference(numbers);
  return adviceForSlope(numbers, moment(stencil, 1), offset);
}

/** The error that says why these numbers are no first derivative, with the command for what they likely stand for. */
export function noDerivative(numbers: readonly TypedNumber[], offset: Offset): InputError {
  const { text, cures } = lookalikeOf(numbers, offset);
  return new InputError(`not a first derivative: ${text}`, cures);
}
