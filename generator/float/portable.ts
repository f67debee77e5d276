// Engines differ in the last bit of Math.sin, Math.log and their like, and a long search magnifies that. These use
// only + − × ÷ and √, which IEEE 754 fixes.

export interface Trigonometry {
  cos(x: number): number;
  sin(x: number): number;
}

/** π/2 as a part whose small multiples are exact, and the rest. */
const [QUARTER_TURN, QUARTER_REST] = [1.5707963267341256, 6.077100506506192e-11];

/** sin(x + quarters·π/2), by Taylor's series within an eighth of a turn. */
function sine(x: number, quarters: number): number {
  const turns = Math.round(x / (Math.PI / 2));
  const y = x - turns * QUARTER_TURN - turns * QUARTER_REST;
  const odd = (turns + quarters + 1) & 1;
  let series = 1;
  for (let n = 18 + odd; n > 1; n -= 2) series = 1 - (series * y * y) / (n * (n - 1));
  return ((turns + quarters) & 2 ? -1 : 1) * (odd ? y * series : series);
}

export const PORTABLE: Trigonometry = { cos: (x) => sine(x, 1), sin: (x) => sine(x, 0) };

/** The natural logarithm of a positive number. */
export function logarithm(x: number): number {
  if (!(x > 0 && x < Number.POSITIVE_INFINITY)) return Math.log(x);
  let [y, twos] = [x, 0];
  for (; y > Math.SQRT2; twos++) y /= 2;
  for (; y < Math.SQRT1_2; twos--) y *= 2;
  const z = (y - 1) / (y + 1);
  let series = 0;
  for (let n = 23; n > 0; n -= 2) series = series * z * z + 1 / n;
  return twos * Math.LN2 + 2 * z * series;
}

/** 2^halvings + 1 numbers from `low` to `high`, in equal ratios. */
export function geometricSteps(low: number, high: number, halvings: number): number[] {
  if (halvings === 0) return [low, high];
  const middle = Math.sqrt(low * high);
  return [...geometricSteps(low, middle, halvings - 1), ...geometricSteps(middle, high, halvings - 1).slice(1)];
}
