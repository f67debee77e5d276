import { absolute } from "./gcd.js";
import type { Vector } from "./matrix.js";
import { formatRational, powerOfTen, type Rational, rational } from "./rational.js";

const EXACT = 1n << 53n;

export function bitLength(n: bigint): number {
  const hex = n.toString(16);
  return 4 * (hex.length - 1) + 32 - Math.clz32(Number.parseInt(hex[0], 16));
}

/** x·2^exponent, in steps so that no factor overflows. */
function timesPowerOfTwo(x: number, exponent: number): number {
  let result = x;
  for (let left = Math.abs(exponent); left > 0; left -= 512) {
    const factor = Number(1n << BigInt(Math.min(left, 512)));
    result = exponent < 0 ? result / factor : result * factor;
  }
  return result;
}

/** The double nearest to n/d, ties to even; d > 0. */
export function quotientToDouble(n: bigint, d: bigint): number {
  const size = absolute(n);
  if (size === 0n || (size <= EXACT && d <= EXACT)) return Number(n) / Number(d);
  const over = (exponent: number): [bigint, bigint] =>
    exponent < 0 ? [size << BigInt(-exponent), d] : [size, d << BigInt(exponent)];
  let ulp = Math.max(bitLength(size) - bitLength(d) - 53, -1074);
  let [top, bottom] = over(ulp);
  if (top >= bottom * EXACT) [top, bottom] = over(++ulp);
  let mantissa = top / bottom;
  const twiceRest = 2n * (top - mantissa * bottom);
  if (twiceRest > bottom || (twiceRest === bottom && mantissa % 2n === 1n)) mantissa++;
  return timesPowerOfTwo(n < 0n ? -Number(mantissa) : Number(mantissa), ulp);
}

/** The double nearest to x. `valueOf` of fraction.js is up to 2 ulp off, and NaN for long fractions. */
export const toDouble = (x: Rational): number => quotientToDouble(x.s * x.n, x.d);

/** A float from a search, as a multiple of 2⁻⁶⁴. */
export const fromDouble = (x: number): Rational => rational(BigInt(Math.round(timesPowerOfTwo(x, 64))), 1n << 64n);

/** For a message: a short fraction as it is, and a long one as a decimal. */
export const briefly = (x: Rational): string =>
  x.d < 100_000n && x.n < 100_000n ? formatRational(x) : `${Number(toDouble(x).toPrecision(8))}`;

export const exactVector = (floats: Float64Array): Vector => Array.from(floats, fromDouble);
export const floatVector = (vector: Vector): Float64Array => Float64Array.from(vector, toDouble);

/** A positive number to so many significant digits, rounded down. */
export function shortened(x: number, digits: number): Rational {
  const [mantissa, exponent] = x.toExponential(15).split("e");
  return rational(BigInt(mantissa.replace(".", "").slice(0, digits))).mul(powerOfTen(Number(exponent) + 1 - digits));
}
