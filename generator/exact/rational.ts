// Exact rational numbers, in which every coefficient is derived and verified. They are those of fraction.js:
// x = s·n/d in lowest terms, with the sign s = ±1, the numerator n ≥ 0 and the denominator d > 0, all bigints.
// Reducing a fraction is the costly step, so several functions here work over a common denominator and reduce once.

import Fraction from "fraction.js";
import { absolute, gcd } from "./gcd.js";

/** An exact rational. Build one with `rational`: fraction.js guesses when it is given a float. */
export type Rational = Fraction;

/** From coprime parts. The constructor would reduce them by Euclid's method, which is much of a derivation's time. */
function inLowestTerms(isNegative: boolean, n: bigint, d: bigint): Rational {
  const result: Rational = Object.create(Fraction.prototype);
  result.s = isNegative && n !== 0n ? -1n : 1n;
  result.n = n;
  result.d = d;
  return result;
}

export function rational(numerator: bigint | number, denominator: bigint | number = 1n): Rational {
  const n = BigInt(numerator);
  const d = BigInt(denominator);
  if (d === 1n) return inLowestTerms(n < 0n, absolute(n), d);
  // fraction.js throws its own error for a division by zero.
  if (d === 0n) return new Fraction(n, d);
  const divisor = gcd(n, d);
  const isNegative = d < 0n ? n > 0n : n < 0n;
  return inLowestTerms(isNegative, absolute(n) / divisor, absolute(d) / divisor);
}

export const ZERO: Rational = rational(0);
export const ONE: Rational = rational(1);
export const HALF: Rational = rational(1, 2);

export const isZero = (x: Rational): boolean => x.n === 0n;
/** −1, 0 or 1. */
export const sign = (x: Rational): number => (x.n === 0n ? 0 : Number(x.s));
/** −x. The method `neg` reduces the fraction again, which is slow on long numbers. */
export const negative = (x: Rational): Rational => (x.n === 0n ? ZERO : inLowestTerms(x.s > 0n, x.n, x.d));
/** |x|. The method `abs` reduces the fraction again, as `neg` does. */
export const absoluteValue = (x: Rational): Rational => (x.s < 0n ? negative(x) : x);
/** x·y. Cancelling crosswise, before multiplying, is quicker on long numbers than the method `mul`. */
export function quickProduct(x: Rational, y: Rational): Rational {
  if (x.n === 0n || y.n === 0n) return ZERO;
  const first = gcd(x.n, y.d);
  const second = gcd(y.n, x.d);
  return inLowestTerms(x.s !== y.s, (x.n / first) * (y.n / second), (x.d / second) * (y.d / first));
}
/** x − y. Unlike the method `sub`, it takes no gcd if both are integers. */
export const difference = (x: Rational, y: Rational): Rational =>
  rational(x.s * x.n * y.d - y.s * y.n * x.d, x.d * y.d);
export const sum = (terms: readonly Rational[]): Rational => terms.reduce((a, b) => (isZero(b) ? a : a.add(b)), ZERO);
/** The maximum of one or more values. */
export const largest = (values: readonly Rational[]): Rational => values.reduce((a, b) => (b.gt(a) ? b : a));

/** Like "-3/4", or "2". */
export function formatRational(x: Rational): string {
  return x.d === 1n ? `${x.s * x.n}` : `${x.s * x.n}/${x.d}`;
}

export const factorial = (n: number): bigint => (n < 2 ? 1n : BigInt(n) * factorial(n - 1));

/** A vector as integers over one positive denominator, on which arithmetic needs no gcd. */
export interface Scaled {
  readonly integers: bigint[];
  readonly denominator: bigint;
}

/** The values over their least common denominator. */
export function overCommonDenominator(values: readonly Rational[]): Scaled {
  let denominator = 1n;
  for (const { d } of values) {
    if (d !== 1n && denominator % d !== 0n) denominator *= d / gcd(denominator, d);
  }
  return { integers: values.map((x) => (x.n === 0n ? 0n : x.s * x.n * (denominator / x.d))), denominator };
}

/** Σ aᵢ·bᵢ. The shorter vector continues with zeros. */
export function integerDot(a: readonly bigint[], b: readonly bigint[]): bigint {
  let total = 0n;
  for (let i = Math.min(a.length, b.length) - 1; i >= 0; i--) {
    if (a[i] !== 0n && b[i] !== 0n) total += a[i] * b[i];
  }
  return total;
}

/** The shortest integer vector in the same direction. */
export function primitive(integers: readonly bigint[]): bigint[] {
  const divisor = integers.reduce((common, n) => (common === 1n ? common : gcd(n, common)), 0n);
  return integers.map((n) => (divisor > 1n ? n / divisor : n));
}

/** The integer nearest to n/d, halves away from zero; d > 0. */
export function roundedQuotient(n: bigint, d: bigint): bigint {
  const magnitude = (2n * absolute(n) + d) / (2n * d);
  return n < 0n ? -magnitude : magnitude;
}

export function powerOfTen(exponent: number): Rational {
  const power = 10n ** BigInt(Math.abs(exponent));
  return exponent < 0 ? rational(1n, power) : rational(power);
}

/** A quotient n/d that is not brought to lowest terms. */
interface Unreduced {
  readonly n: bigint;
  readonly d: bigint;
}

/**
 * The fraction with the smallest denominator in [low, high]. Both ends are expanded in continued fractions for as long
 * as their terms agree, and the smallest integer between what is left of them is the last term.
 */
export function simplestBetween(low: Rational, high: Rational): Rational {
  if (sign(low) <= 0 && sign(high) >= 0) return ZERO;
  if (sign(high) < 0) return simplestBetween(high.neg(), low.neg()).neg();
  let lower: Unreduced = low;
  let upper: Unreduced = high;
  // The last two convergents of the terms so far.
  let convergent: Unreduced = { n: 1n, d: 0n };
  let previous: Unreduced = { n: 0n, d: 1n };
  for (;;) {
    const floor = lower.n / lower.d;
    const ceiling = lower.n % lower.d === 0n ? floor : floor + 1n;
    const isLast = ceiling * upper.d <= upper.n;
    const term = isLast ? ceiling : floor;
    const next = { n: term * convergent.n + previous.n, d: term * convergent.d + previous.d };
    if (isLast) return rational(next.n, next.d);
    previous = convergent;
    convergent = next;
    // x ← 1/(x − term), which exchanges the two ends.
    const nextLower = { n: upper.d, d: upper.n - term * upper.d };
    upper = { n: lower.d, d: lower.n - term * lower.d };
    lower = nextLower;
  }
}

/** Rounded to so many decimal places, without zeros at the end. */
export function formatDecimal(x: Rational, places: number): string {
  const digits = `${x.abs().mul(powerOfTen(places)).round().n}`.padStart(places + 1, "0");
  const text = places > 0 ? `${digits.slice(0, -places)}.${digits.slice(-places)}`.replace(/\.?0+$/, "") : digits;
  return sign(x) < 0 && text !== "0" ? `-${text}` : text;
}

/** How many decimal places a positive uncertainty leaves: ⌊log₁₀(1/uncertainty)⌋, and at least 0. */
export const placesAbove = ({ n, d }: Rational): number => `${d / n}`.length - 1;

/** x to a power that is not negative, with 0⁰ = 1. */
export const raised = (x: Rational, exponent: number): Rational =>
  inLowestTerms(x.s < 0n && exponent % 2 === 1, x.n ** BigInt(exponent), x.d ** BigInt(exponent));

/** Σ Π factors. Only the total is reduced, which is far quicker where the numbers are long. */
export function sumOfProducts(products: Iterable<readonly Rational[]>): Rational {
  let numerator = 0n;
  let denominator = 1n;
  for (const factors of products) {
    if (factors.some(isZero)) continue;
    // The product is n/d.
    let n = 1n;
    let d = 1n;
    for (const x of factors) {
      n = n * x.s * x.n;
      d *= x.d;
    }
    // The total's denominator grows to the least common multiple.
    const growth = denominator % d === 0n ? 1n : d / gcd(denominator, d);
    denominator *= growth;
    numerator = numerator * growth + n * (denominator / d);
  }
  return numerator === 0n ? ZERO : rational(numerator, denominator);
}
