// Reads the two sides of a compact scheme P·v = q·u from a request, and gives them as exact stencils, or refuses with the
// cause. P must be symmetric and definite, and q antisymmetric. Whatever it changes on the way, it says in a warning.

import { InputError, type Warn, within } from "../../errors.js";
import { briefly, toDouble } from "../../exact/double.js";
import { solveAffine } from "../../exact/linear.js";
import { equalVectors, matrix, tabulate, type Vector } from "../../exact/matrix.js";
import { isZero, largest, ONE, type Rational, raised, rational, sum, ZERO } from "../../exact/rational.js";
import { readNumber, type TypedNumber } from "../../input/number.js";
import type { StencilInput } from "../../input/option.js";
import { mostDigits, PLAINLY_ROUNDED, uncertainties } from "../../input/precision.js";
import { LIMITS } from "../../limits.js";
import { isCentral, moment, reach, type Stencil, scaledStencil, trimStencil } from "../../operator/stencil.js";
import type { PairRequest } from "../../request/options.js";
import { readingOf, slopeWarnings } from "../../request/slope.js";
import { readCoefficients, readOffsets } from "../../request/stencil.js";
import { nearestExactScheme } from "./decimals.js";
import type { CompactStencils } from "./operator.js";
import { compactOrder, evenSymbol } from "./stencils.js";

/** A side as it was typed, about its middle number. */
type TypedSide = readonly TypedNumber[];

/** A left side whose symbol falls below this share of its largest value is too nearly singular to solve with. */
const LEAST_SYMBOL = 1e-4;

const UNSYMMETRIC = "only central compact schemes can be closed, and no upwind ones";
const STAGGERED = "these points lie halfway between the nodes, and a staggered compact scheme cannot be closed";

const centred = (coefficients: Vector): Stencil => ({ offset: (1 - coefficients.length) / 2, coefficients });
const valuesOf = (side: TypedSide): Vector => side.map(({ value }) => value);

function checkReach(stencil: Stencil): void {
  if (reach(stencil) > LIMITS.compactReach)
    throw new InputError(
      `it reaches past the limit of ${LIMITS.compactReach} points to each side for a compact scheme`,
    );
}

/** Refuses a left side whose symbol is not of one sign, and names the wave at fault. */
function checkDefinite(left: Stencil): void {
  const total = moment(left, 0);
  if (isZero(total))
    throw new InputError("the left side is singular: it sums to 0, so it vanishes at the wavenumber θ = 0");
  const symbol = evenSymbol(scaledStencil(left, total.inverse()));
  const least = Math.min(...symbol);
  const bound = LEAST_SYMBOL * Math.max(...symbol);
  if (least > bound) return;
  const waveText = (step: number): string => {
    const theta = (Math.PI * step) / (symbol.length - 1);
    return `the wavenumber θ = ${theta.toFixed(2)} (${((2 * Math.PI) / theta).toFixed(2)} points per wavelength)`;
  };
  const cure =
    "so no derivative can be solved for; check its coefficients, which go from left to right, like 1/3,1,1/3";
  if (least < -bound)
    throw new InputError(
      `the left side is indefinite: its symbol changes sign at ${waveText(symbol.findIndex((x) => x <= 0))}, ${cure}`,
    );
  throw new InputError(
    `the left side is singular, or nearly so: its symbol is below ${LEAST_SYMBOL} of its largest value at ${waveText(symbol.indexOf(least))}, ${cure}`,
  );
}

function readLeftSide(given: StencilInput["coefficients"]): TypedSide {
  const side = readCoefficients(typeof given === "number" ? [given] : given);
  const values = valuesOf(side);
  if (side.length % 2 === 0 || !equalVectors(values, values.toReversed()))
    throw new InputError(`the left side must be symmetric about its middle number, like 1/3,1,1/3; ${UNSYMMETRIC}`);
  checkReach(centred(values));
  checkDefinite(centred(values));
  return side;
}

/** The numbers from this offset, with zeros added so that the point of the derivative is in their middle. */
function aboutMiddle(numbers: TypedSide, first: Rational): TypedSide {
  if (first.d !== 1n) throw new InputError(first.d === 2n ? STAGGERED : "the offset must be a whole number");
  const stencil = { offset: toDouble(first), coefficients: valuesOf(numbers) };
  checkReach(stencil);
  const s = reach(stencil);
  return tabulate(2 * s + 1, (k) => numbers[k - s - stencil.offset] ?? { value: ZERO });
}

/** The uncertainties of a left side, if it was rounded together with the `others`. */
function leftUncertainties(left: TypedSide, others: TypedSide): Vector {
  const slack = uncertainties([...left, ...others], LIMITS.digits);
  // A 1 only sets the scale, and is as a rule exact, even if it is typed as 1.0.
  return left.map(({ value }, k) => (value.equals(ONE) ? ZERO : slack[k]));
}

/** The weights on these points of the right side of highest order: q·xᵏ = k·P·xᵏ⁻¹ for as many k as there are points. */
function rightWeights(points: Vector, left: Vector): Vector {
  const count = points.length;
  const slopes = tabulate(count, (k) => (k === 0 ? ZERO : moment(centred(left), k - 1).mul(k)));
  const vandermonde = matrix(count, count, (k, j) => raised(points[j], k));
  // That matrix is regular, since the points differ.
  return solveAffine(vandermonde, slopes)?.origin ?? [];
}

/** The right side of highest order on these points. It is as uncertain as the rounding of the left side makes it. */
function rightSideOn(points: Vector, left: TypedSide): TypedSide {
  const mirrored = points.map((x) => x.neg()).reverse();
  if (!equalVectors(points, mirrored)) throw new InputError(`must be symmetric about 0, like -2..2; ${UNSYMMETRIC}`);
  const weights = rightWeights(points, valuesOf(left));
  const slack = leftUncertainties(left, []);
  const middle = (left.length - 1) / 2;
  // The weights are linear in the left side, whose numbers move in symmetric pairs.
  const pairMove = (shift: number): Vector => slack.map((x, k) => (Math.abs(k - middle) === shift ? x : ZERO));
  const changes = tabulate(middle + 1, (shift) => rightWeights(points, pairMove(shift)));
  const numberAt = (point: Rational): TypedNumber => {
    const j = points.findIndex((x) => x.equals(point));
    return j < 0 ? { value: ZERO } : { value: weights[j], slack: sum(changes.map((change) => change[j].abs())) };
  };
  const span = toDouble(points[points.length - 1].sub(points[0])) + 1;
  const numbers = tabulate(span, (k) => numberAt(points[0].add(k)));
  return aboutMiddle(numbers, points[0]);
}

function readRightSide({ stencil, offset, offsets }: PairRequest, left: TypedSide): TypedSide {
  if ((stencil === undefined) === (offsets === undefined))
    throw new InputError("implicit: needs its right side, as exactly one of stencil and offsets");
  const isList = typeof stencil === "string" || Array.isArray(stencil);
  if (offset !== undefined && !isList)
    throw new InputError("offset: goes only with a stencil that has none of its own");
  if (offsets !== undefined) return within("offsets", () => rightSideOn(readOffsets(offsets), left));
  const input = isList ? { offset, coefficients: stencil } : (stencil as StencilInput);
  return within("stencil", () => {
    const numbers = readCoefficients(input?.coefficients);
    // Only the offset that centres the numbers can make them antisymmetric, so it may be left out.
    const first = input.offset === undefined ? rational(1 - numbers.length, 2) : readNumber(input.offset).value;
    return aboutMiddle(numbers, first);
  });
}

/** Says why these numbers are no right side of a central scheme for d/dx. */
function rightSideFault(left: Stencil, right: Stencil): string {
  const { coefficients } = trimStencil(right);
  const middle = (1 - coefficients.length) / 2;
  if (coefficients.length === 0) return "all its coefficients are zero";
  if (isCentral(trimStencil(right))) {
    const slope = moment(right, 1).div(moment(left, 0));
    const cure = slope.lt(0)
      ? "the coefficients go from left to right, like -3/4,0,3/4"
      : "the right side must hold the coefficient of each point, such as a/2 and b/4 for Lele's a and b";
    return `the scheme gives ${briefly(slope)} in place of 1 for u = x; ${cure}`;
  }
  if (isCentral({ offset: middle, coefficients }))
    return Number.isInteger(middle) ? `it is antisymmetric only about its middle, at the offset ${middle}` : STAGGERED;
  if (equalVectors(coefficients, coefficients.toReversed()))
    return "it is symmetric, as for a second derivative or a filter, and implicit closes only first derivatives";
  return `the right side must be antisymmetric, like -3/4,0,3/4; ${UNSYMMETRIC}`;
}

/** The exact scheme of the highest order that the typed numbers can stand for. `odd` is their antisymmetric right side. */
function exactScheme(left: TypedSide, right: TypedSide, odd: Vector): CompactStencils {
  const typed = { implicit: centred(valuesOf(left)), interior: centred(odd) };
  const all = [...left, ...right];
  // Short decimals that are a derivative as they stand, like 0.25, 1, 0.25 with -0.75, 0, 0.75, are meant exactly.
  if (mostDigits(all) < PLAINLY_ROUNDED && compactOrder(typed) > 0) return typed;
  const rightSlack = uncertainties(all, LIMITS.digits).slice(left.length);
  return nearestExactScheme(typed, {
    implicit: centred(leftUncertainties(left, right)),
    interior: centred(rightSlack),
  });
}

/** The scheme without zeros at its ends, and with a positive left side. */
function tidied({ implicit, interior, slope }: CompactStencils): CompactStencils {
  const sign = rational(implicit.coefficients[-implicit.offset].s);
  const tidy = (side: Stencil): Stencil => trimStencil(scaledStencil(side, sign));
  return { implicit: tidy(implicit), interior: tidy(interior), ...(slope && { slope }) };
}

export function readSides(implicit: StencilInput["coefficients"], request: PairRequest, warn: Warn): CompactStencils {
  const left = within("implicit", () => readLeftSide(implicit));
  const leftStencil = centred(valuesOf(left));
  const right = readRightSide(request, left);
  const rightStencil = centred(valuesOf(right));
  const typed = { numbers: right, firstPoint: rational(rightStencil.offset), leftSum: sum(valuesOf(left)) };
  const reading = readingOf(typed, undefined);
  if (reading.outcome === "refused" || !isCentral(centred(reading.coefficients))) {
    const key = request.offsets === undefined ? "stencil" : "offsets";
    throw new InputError(`${key}: ${rightSideFault(leftStencil, rightStencil)}`);
  }

  const scheme = exactScheme(left, right, reading.coefficients);
  const order = compactOrder(scheme);
  if (order === 0) {
    for (const warning of slopeWarnings(right, reading)) warn(warning);
    return tidied({ ...scheme, slope: reading.slope });
  }
  const exact = [...scheme.implicit.coefficients, ...scheme.interior.coefficients];
  const move = largest([...left, ...right].map(({ value }, k) => value.sub(exact[k]).abs()));
  if (!isZero(move))
    warn(
      `the decimals were moved by at most ${toDouble(move).toExponential(1)} to an exact scheme of order ${order}; write fractions to prevent that`,
    );
  within("implicit", () => checkDefinite(scheme.implicit));
  return tidied(scheme);
}
