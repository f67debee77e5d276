// Reads a symmetric stencil of the user's own, for a second derivative or a filter. It gives an exact *band*, in which
// band[d] is the coefficient at the shifts ±d, with the sum 0 and a symbol of the right sign, or refuses with the cause.
// Rounded decimals are moved to the exact stencil that they stand for, with a warning.
// The symbol is what the stencil multiplies the wave e^(ijθ) by, and is a polynomial in y = 2 − 2·cos θ.

import { InputError, type Warn } from "../errors.js";
import { briefly, toDouble } from "../exact/double.js";
import { tabulate, type Vector, withoutTrailingZeros } from "../exact/matrix.js";
import { HALF, isZero, largest, ONE, type Rational, rational, sum, ZERO } from "../exact/rational.js";
import type { TypedNumber } from "../input/number.js";
import type { StencilInput } from "../input/option.js";
import { mostDigits, PLAINLY_ROUNDED, uncertainties } from "../input/precision.js";
import { LIMITS } from "../limits.js";
import { nearestExact } from "../operator/decimals.js";
import { powerBand, symbolOf, symbolSign } from "../operator/symbol.js";
import { mirroredBand } from "../operator/window.js";
import { readCoefficients } from "./stencil.js";

/** A band as it was typed, and how far each of its numbers may be from the true one. */
export interface TypedBand {
  /** The whole list. */
  readonly numbers: readonly TypedNumber[];
  readonly band: Vector;
  readonly uncertainty: Vector;
  /** Whether the decimals are so short, like -0.25, that they are meant exactly if they can be. */
  readonly isShort: boolean;
}

/** The sum of the whole stencil, which is its symbol at θ = 0. */
export const sumOfBand = (band: Vector): Rational => sum(mirroredBand(band));

export const negatedBand = (band: Vector): Vector => band.map((x) => x.neg());

/** Whether rounding can explain how far the stencil's sum is from `total`. */
export const maySumTo = ({ band, uncertainty }: TypedBand, total: Rational): boolean =>
  sumOfBand(band).sub(total).abs().lte(sumOfBand(uncertainty));

/** Reads the whole list, which must be symmetric up to its rounding. `example` is a sound list, for messages. */
export function readTypedBand(input: StencilInput["coefficients"], example: string): TypedBand {
  const cure = `give the whole stencil from left to right, like "${example}"`;
  const isEmpty = typeof input === "string" ? input.trim() === "" : !Array.isArray(input) || input.length === 0;
  if (isEmpty) throw new InputError(`needs coefficients; ${cure}`);
  const numbers = readCoefficients(input);
  if (numbers.length % 2 === 0) throw new InputError(`${numbers.length} coefficients have no middle one; ${cure}`);
  const slack = uncertainties(numbers, LIMITS.digits);
  const middle = (numbers.length - 1) / 2;
  const morePrecise = tabulate(middle + 1, (d) => {
    const left = numbers[middle - d].value;
    const right = numbers[middle + d].value;
    const allowed = slack[middle - d].add(slack[middle + d]);
    if (left.sub(right).abs().gt(allowed))
      throw new InputError(
        `is not symmetric: it has ${briefly(left)} at the shift -${d} and ${briefly(right)} at ${d}; ${cure}`,
      );
    return slack[middle - d].lt(slack[middle + d]) ? middle - d : middle + d;
  });
  const band = withoutTrailingZeros(morePrecise.map((k) => numbers[k].value));
  if (band.length < 2) throw new InputError(`reads no neighbouring point; ${cure}`);
  const uncertainty = morePrecise.slice(0, band.length).map((k) => slack[k]);
  return { numbers, band, uncertainty, isShort: mostDigits(numbers) < PLAINLY_ROUNDED };
}

/** The band with the middle coefficient that makes its sum 0. */
const summingToNothing = (band: Vector): Vector => band.with(0, band[0].sub(sumOfBand(band)));

/**
 * The band of highest order that the decimals stand for, among those whose symbol is `leading`·y + O(y²). If rounding
 * does not explain that first term, only the middle coefficient moves.
 */
function ofHighestOrder({ band, uncertainty, isShort }: TypedBand, leading: Rational): Vector {
  const [total, firstTerm] = symbolOf(band);
  if (isShort && isZero(total) && (isZero(leading) || firstTerm.equals(leading))) return band;
  // With (1, −2, 1) times 1 − leading added, minus the stencil is a second derivative. One with the coefficient β at
  // the shift ν has the same order as the first derivative with β·ν/2 there, and decimals.ts can read that.
  const added = (d: number): Rational => (d === 1 ? ONE.sub(leading) : ZERO);
  const reach = band.length - 1;
  const halfShift = (k: number): Rational => rational(k - reach, 2);
  const second = band.map((x, d) => added(d).sub(x));
  const first = { offset: -reach, coefficients: mirroredBand(second).map((x, k) => x.mul(halfShift(k))) };
  const slack = mirroredBand(uncertainty).map((x, k) => x.mul(halfShift(k)).abs());
  const exact = nearestExact(first, slack).coefficients;
  return summingToNothing(band.map((x, d) => (d === 0 ? x : added(d).sub(exact[reach + d].div(halfShift(reach + d))))));
}

/** The band plus as much of yʲ as its rounding allows, or a share of that. This only raises the symbol. */
function raisedBy(band: Vector, uncertainty: Vector, j: number, share: Rational): Vector {
  const power = powerBand(j).map((c) => rational(c));
  const allowed = power.slice(1).map((c, k) => uncertainty[k + 1].div(c.abs()));
  const factor = largest(negatedBand(allowed)).neg().mul(share);
  return band.map((x, d) => x.add(factor.mul(power[d] ?? ZERO)));
}

/**
 * The exact band that a typed one stands for. Its sum is 0, which the caller has found possible. `leading` is the
 * first term of its symbol that is hoped for: 1 for minus a second derivative, and 0 for a filter. If rounding has
 * made the symbol negative somewhere, that is undone.
 */
export function exactBand(typed: TypedBand, leading: Rational): Vector {
  const best = ofHighestOrder(typed, leading);
  if (typed.isShort && isZero(sumOfBand(typed.band))) return best;
  const candidates = [best];
  // A high power of y is tried first, since that keeps the order.
  const lowestPower = isZero(leading) ? 1 : 2;
  for (let j = best.length - 1; j >= lowestPower; j--)
    for (const share of [HALF.div(4), HALF, ONE]) candidates.push(raisedBy(best, typed.uncertainty, j, share));
  // Lowering a coefficient at ±d raises the symbol by a multiple of 1 − cos dθ, so the last of these is the most that rounding allows.
  for (const share of [ZERO, HALF, ONE])
    candidates.push(summingToNothing(typed.band.map((x, d) => x.sub(typed.uncertainty[d].mul(share)))));
  return withoutTrailingZeros(candidates.find((band) => symbolSign(band) > 0) ?? best);
}

/** Warns if the exact band is not the typed one. `result` says what it is, like "of order 4". */
export function warnOfMove({ band }: TypedBand, exact: Vector, result: string, warn: Warn): void {
  const move = largest(band.map((x, d) => x.sub(exact[d] ?? ZERO).abs()));
  if (isZero(move)) return;
  const size = toDouble(move).toExponential(1);
  warn(`the decimals were moved by at most ${size} to an exact stencil ${result}; write fractions to prevent that`);
}
