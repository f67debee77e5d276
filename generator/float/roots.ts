export interface Complex {
  readonly re: number;
  readonly im: number;
}

export const modulus = ({ re, im }: Complex): number => Math.hypot(re, im);
export const complexDifference = (a: Complex, b: Complex): Complex => ({ re: a.re - b.re, im: a.im - b.im });
export const complexProduct = (a: Complex, b: Complex): Complex => ({
  re: a.re * b.re - a.im * b.im,
  im: a.re * b.im + a.im * b.re,
});
const real = (re: number): Complex => ({ re, im: 0 });
export const reciprocal = (a: Complex): Complex => ({ re: a.re / modulus(a) ** 2, im: -a.im / modulus(a) ** 2 });

/** The value of Σ cₖ·zᵏ and its derivative, by Horner's rule. */
function horner(coefficients: readonly Complex[], z: Complex): [Complex, Complex] {
  const plus = (a: Complex, b: Complex): Complex => ({ re: a.re + b.re, im: a.im + b.im });
  let [value, slope] = [real(0), real(0)];
  for (const c of coefficients.toReversed())
    [value, slope] = [plus(complexProduct(value, z), c), plus(complexProduct(slope, z), value)];
  return [value, slope];
}

/** What Newton's method subtracts from z. */
export function newtonCorrection(coefficients: readonly Complex[], z: Complex): Complex {
  const [value, { re, im }] = horner(coefficients, z);
  const square = re * re + im * im;
  return complexProduct(value, { re: re / square, im: -im / square });
}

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
      const [value, slope] = horner(coefficients.map(real), z);
      if (modulus(value) === 0) return;
      const others = roots.filter((_, l) => l !== k).map((other) => reciprocal(complexDifference(z, other)));
      const step = reciprocal(others.reduce(complexDifference, complexProduct(slope, reciprocal(value))));
      roots[k] = complexDifference(z, step);
      moved = Math.max(moved, modulus(step) / modulus(z));
    });
  }
  return roots;
}
