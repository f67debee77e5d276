export interface Complex {
  readonly re: number;
  readonly im: number;
}

export const modulus = ({ re, im }: Complex): number => Math.hypot(re, im);
const minus = (a: Complex, b: Complex): Complex => ({ re: a.re - b.re, im: a.im - b.im });
const times = (a: Complex, b: Complex): Complex => ({ re: a.re * b.re - a.im * b.im, im: a.re * b.im + a.im * b.re });
const real = (re: number): Complex => ({ re, im: 0 });
export const reciprocal = (a: Complex): Complex => ({ re: a.re / modulus(a) ** 2, im: -a.im / modulus(a) ** 2 });

/** All roots of Σ cₖ·zᵏ, whose first and last coefficients are not zero, by Aberth's iteration. */
export function rootsOf(coefficients: readonly number[]): Complex[] {
  const degree = coefficients.length - 1;
  const radius = Math.abs(coefficients[0] / coefficients[degree]) ** (1 / degree);
  const roots = Array.from({ length: degree }, (_, k): Complex => {
    const angle = 0.7 + (2 * Math.PI * k) / degree;
    return { re: radius * Math.cos(angle), im: radius * Math.sin(angle) };
  });
  for (let pass = 0, moved = 1; pass < 500 && moved > 1e-15; pass++) {
    moved = 0;
    roots.forEach((z, k) => {
      let [value, slope] = [real(0), real(0)];
      for (const c of coefficients.toReversed())
        [value, slope] = [minus(times(value, z), real(-c)), minus(times(slope, z), minus(real(0), value))];
      if (modulus(value) === 0) return;
      const others = roots.filter((_, l) => l !== k).map((other) => reciprocal(minus(z, other)));
      const step = reciprocal(others.reduce(minus, times(slope, reciprocal(value))));
      roots[k] = minus(z, step);
      moved = Math.max(moved, modulus(step) / modulus(z));
    });
  }
  return roots;
}
