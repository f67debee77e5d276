// Sines, cosines, logarithms and geometric sequences that have the same bits in every JavaScript engine. Engines differ
// in the last bit of Math.sin, Math.log and their like, and a long search magnifies that. These use only + − × ÷ and √,
// which IEEE 754 fixes.

/** `PORTABLE`, or `Math` where the last bit does not matter. */
export interface Trigonometry {
  cos(x: number): number;
  sin(x: number): number;
}

/** π/2 in two parts (Cody and Waite). The first has 33 bits at most, so its small multiples are exact. */
const HALF_PI_HIGH = 1.5707963267341256;
const HALF_PI_LOW = 6.077100506506192e-11;

// The last powers of the three series. On the reduced ranges, the next terms are below the rounding error.
const COSINE_DEGREE = 18;
const SINE_DEGREE = 19;
const ARTANH_DEGREE = 23;

/** 1 − y²/(1·2)·(1 − y²/(3·4)·(…)), which is cos y, for an even degree. For an odd one it is (sin y)/y. */
function taylorSeries(y: number, degree: number): number {
  let series = 1;
  for (let n = degree; n > 1; n -= 2) series = 1 - (series * y * y) / (n * (n - 1));
  return series;
}

/** sin(x + shift·π/2), for an integer shift. */
function shiftedSine(x: number, shift: number): number {
  // x = y + quarterTurns·π/2, with |y| ≤ π/4.
  const quarterTurns = Math.round(x / (Math.PI / 2));
  const y = x - quarterTurns * HALF_PI_HIGH - quarterTurns * HALF_PI_LOW;
  // In the quadrants 0 to 3, the result is sin y, cos y, −sin y and −cos y. `& 3` is modulo 4, even below zero.
  const quadrant = (quarterTurns + shift) & 3;
  const value = quadrant % 2 === 0 ? y * taylorSeries(y, SINE_DEGREE) : taylorSeries(y, COSINE_DEGREE);
  return quadrant < 2 ? value : -value;
}

export const PORTABLE: Trigonometry = { cos: (x) => shiftedSine(x, 1), sin: (x) => shiftedSine(x, 0) };

/** The natural logarithm. */
export function logarithm(x: number): number {
  // All engines agree on zero, infinity and negative numbers.
  if (!(x > 0 && x < Number.POSITIVE_INFINITY)) return Math.log(x);
  // x = y·2^exponent, with y between 1/√2 and √2.
  let y = x;
  let exponent = 0;
  for (; y > Math.SQRT2; exponent++) y /= 2;
  for (; y < Math.SQRT1_2; exponent--) y *= 2;
  // log y = 2·artanh z = 2·z·(1 + z²/3 + z⁴/5 + …).
  const z = (y - 1) / (y + 1);
  let series = 0;
  for (let n = ARTANH_DEGREE; n > 0; n -= 2) series = series * z * z + 1 / n;
  return exponent * Math.LN2 + 2 * z * series;
}

/** 2^halvings + 1 numbers from `low` to `high`, in equal ratios. Geometric means take the place of Math.pow. */
export function geometricSteps(low: number, high: number, halvings: number): number[] {
  if (halvings === 0) return [low, high];
  const middle = Math.sqrt(low * high);
  return [...geometricSteps(low, middle, halvings - 1), ...geometricSteps(middle, high, halvings - 1).slice(1)];
}

/** x to a whole power that is not negative, by products, which take the place of Math.pow. */
export function wholePower(x: number, exponent: number): number {
  let power = 1;
  for (let k = 0; k < exponent; k++) power *= x;
  return power;
}
