import Fraction from "fraction.js";

export const F = (text) => new Fraction(String(text));
export const vector = (text) => text.trim().split(/\s+/).map(F);
export const rows = (...lines) => lines.map(vector);
export const text = (value) => (Array.isArray(value) ? value.map(text) : value.toFraction());

/** D₋ or D₊ of a closure on n points in floats, written out from the conventions and from no code of the product. */
export function denseOperator(closure, side, n) {
  const number = (x) => Number((x.s * x.n * 10n ** 40n) / x.d) / 1e40;
  const { offset, coefficients } = closure.interior;
  const r = closure.minus.length;
  const d = Array.from({ length: n }, () => new Array(n).fill(0));
  for (let i = r; i < n - r; i++) {
    for (const [k, c] of coefficients.entries()) {
      if (side === "minus") d[i][i + offset + k] = number(c);
      else d[i][i - offset - k] = -number(c);
    }
  }
  for (let i = 0; i < r; i++) {
    for (const [j, c] of closure[side][i].entries()) d[i][j] = number(c);
    for (const [j, c] of closure[side === "minus" ? "plus" : "minus"][i].entries())
      d[n - 1 - i][n - 1 - j] = 0 - number(c);
  }
  return d;
}

/** How far `out` is from factor·D·u, in units of the rounding error that the sum can have. */
export function roundingErrors(d, u, out, factor, epsilon = Number.EPSILON) {
  return Math.max(
    ...d.map((row, i) => {
      const wanted = factor * row.reduce((sum, c, j) => sum + c * u[j], 0);
      const size = Math.abs(factor) * row.reduce((sum, c, j) => sum + Math.abs(c * u[j]), 0);
      return out[i] === wanted ? 0 : Math.abs(out[i] - wanted) / (epsilon * size);
    }),
  );
}

/** Repeatable numbers in (−1, 1). */
export function noise(length, seed = 1) {
  let state = seed;
  return Float64Array.from({ length }, () => {
    state = (state * 48271) % 2147483647;
    return (2 * state) / 2147483647 - 1;
  });
}
