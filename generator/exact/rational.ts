import Fraction from "fraction.js";
import { absolute, gcd } from "./gcd.js";

/** An exact rational. Build one with `rational`: fraction.js guesses when it is given a float. */
export type Rational = Fraction;

/** From coprime parts. The constructor would reduce them by Euclid's method, which is much of a derivation's time. */
function inLowestTerms(negative: boolean, n: bigint, d: bigint): Rational {
  const result: Rational = Object.create(Fraction.prototype);
  result.s = negative && n !== 0n ? -1n : 1n;
  result.n = n;
  result.d = d;
  return result;
}

export function rational(numerator: bigint | number, denominator: bigint | number = 1n): Rational {
  const n = BigInt(numerator);
  const d = BigInt(denominator);
  if (d === 1n) return inLowestTerms(n < 0n, absolute(n), d);
  if (d === 0n) return new Fraction(n, d);
  const divisor = gcd(n, d);
  return inLowestTerms(n < 0n !== d < 0n, absolute(n) / divisor, absolute(d) / divisor);
}

export const ZERO: Rational = rational(0);
export const ONE: Rational = rational(1);
export const HALF: Rational = rational(1, 2);

export const isZero = (x: Rational): boolean => x.n === 0n;
export const sign = (x: Rational): number => (x.n === 0n ? 0 : Number(x.s));
export const sum = (terms: readonly Rational[]): Rational => terms.reduce((a, b) => (isZero(b) ? a : a.add(b)), ZERO);
export const largest = (values: readonly Rational[]): Rational => values.reduce((a, b) => (b.gt(a) ? b : a));

export function formatRational(x: Rational): string {
  return x.d === 1n ? `${x.s * x.n}` : `${x.s * x.n}/${x.d}`;
}

export const factorial = (n: number): bigint => (n < 2 ? 1n : BigInt(n) * factorial(n - 1));

/** A vector as integers over one positive denominator, on which arithmetic needs no gcd. */
export interface Scaled {
  readonly integers: bigint[];
  readonly denominator: bigint;
}

export function scaled(values: readonly Rational[]): Scaled {
  let denominator = 1n;
  for (const { d } of values) {
    if (d !== 1n && denominator % d !== 0n) denominator *= d / gcd(denominator, d);
  }
  return { integers: values.map((x) => (x.n === 0n ? 0n : x.s * x.n * (denominator / x.d))), denominator };
}

export function integerDot(a: readonly bigint[], b: readonly bigint[]): bigint {
  let total = 0n;
  for (let i = Math.min(a.length, b.length) - 1; i >= 0; i--) {
    if (a[i] !== 0n && b[i] !== 0n) total += a[i] * b[i];
  }
  return total;
}

/** The shortest integer vector in the same direction. */
export function primitive(integers: readonly bigint[]): bigint[] {
  const divisor = integers.reduce((g, n) => (g === 1n ? g : gcd(n, g)), 0n);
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

/** The fraction with the smallest denominator in [low, high], by continued fractions. */
export function simplestBetween(low: Rational, high: Rational): Rational {
  if (sign(low) <= 0 && sign(high) >= 0) return ZERO;
  if (sign(high) < 0) return simplestBetween(high.neg(), low.neg()).neg();
  let [a, b, c, d] = [low.n, low.d, high.n, high.d];
  let [p, q, pBefore, qBefore] = [1n, 0n, 0n, 1n];
  for (;;) {
    const whole = a / b;
    const ceiling = a % b === 0n ? whole : whole + 1n;
    if (ceiling * d <= c) return rational(ceiling * p + pBefore, ceiling * q + qBefore);
    [p, q, pBefore, qBefore] = [whole * p + pBefore, whole * q + qBefore, p, q];
    [a, b, c, d] = [d, c - whole * d, b, a - whole * b];
  }
}

/** Rounded to so many places, without zeros at the end. */
export function formatDecimal(x: Rational, places: number): string {
  const digits = `${x.abs().mul(powerOfTen(places)).round().n}`.padStart(places + 1, "0");
  const text = places > 0 ? `${digits.slice(0, -places)}.${digits.slice(-places)}`.replace(/\.?0+$/, "") : digits;
  return sign(x) < 0 && text !== "0" ? `-${text}` : text;
}

/** How many decimal places a positive uncertainty leaves. */
export const placesAbove = ({ n, d }: Rational): number => `${d / n}`.length - 1;

/** x to a power that is not negative, with 0⁰ = 1. */
export const raised = (x: Rational, exponent: number): Rational =>
  inLowestTerms(x.s < 0n && exponent % 2 === 1, x.n ** BigInt(exponent), x.d ** BigInt(exponent));

/** Σ Π factors. Only the total is reduced, which is far quicker where the numbers are long. */
export function sumOfProducts(products: Iterable<readonly Rational[]>): Rational {
  let [total, denominator] = [0n, 1n];
  for (const factors of products) {
    if (factors.some(isZero)) continue;
    let [n, d] = [1n, 1n];
    for (const x of factors) [n, d] = [n * x.s * x.n, d * x.d];
    const more = denominator % d === 0n ? 1n : d / gcd(denominator, d);
    denominator *= more;
    total = total * more + n * (denominator / d);
  }
  return total === 0n ? ZERO : rational(total, denominator);
}
