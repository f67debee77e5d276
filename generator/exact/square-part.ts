// Splits a polynomial with rational coefficients into a square and a rest without repeated roots, p = h²·rest.
// A symbol that touches zero without changing sign has a double root there, and this finds that factor exactly.
// A polynomial is the list of its coefficients, from the constant term up.

import { tabulate, type Vector, withoutTrailingZeros } from "./matrix.js";
import { ONE, sum, ZERO } from "./rational.js";

/** The coefficients of a product of polynomials, which are also those of two stencils applied one after the other. */
export function convolution(a: Vector, b: Vector): Vector {
  return tabulate(a.length + b.length - 1, (k) => sum(a.map((c, l) => c.mul(b[k - l] ?? ZERO))));
}

/** Long division. A remainder of zero is the empty list. */
export function polynomialDivision(dividend: Vector, divisor: Vector): { quotient: Vector; remainder: Vector } {
  const degree = divisor.length - 1;
  const remainder = [...dividend];
  const quotient = tabulate(Math.max(0, dividend.length - degree), () => ZERO);
  for (let shift = quotient.length - 1; shift >= 0; shift--) {
    quotient[shift] = remainder[shift + degree].div(divisor[degree]);
    for (const [k, c] of divisor.entries()) remainder[shift + k] = remainder[shift + k].sub(quotient[shift].mul(c));
  }
  return { quotient, remainder: withoutTrailingZeros(remainder) };
}

const monic = (p: Vector): Vector => p.map((c) => c.div(p[p.length - 1]));

/** The greatest common divisor of p and p′, by Euclid's algorithm. It has each root of p once less often. */
function repeatedFactor(p: Vector): Vector {
  let dividend = p;
  let divisor: Vector = p.slice(1).map((c, k) => c.mul(k + 1));
  while (divisor.length > 0) {
    const { remainder } = polynomialDivision(dividend, divisor);
    dividend = divisor;
    divisor = monic(remainder);
  }
  return monic(dividend);
}

/** The h and the rest of p = h²·rest. The last coefficient of p must not be zero. */
export function squarePart(p: Vector): { root: Vector; rest: Vector } {
  let root: Vector = [ONE];
  let rest = p;
  for (let repeated = repeatedFactor(rest); repeated.length > 1; repeated = repeatedFactor(rest)) {
    const onceEach = polynomialDivision(repeated, repeatedFactor(repeated)).quotient;
    root = convolution(root, onceEach);
    rest = polynomialDivision(rest, convolution(onceEach, onceEach)).quotient;
  }
  return { root, rest };
}
