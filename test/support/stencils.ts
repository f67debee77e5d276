import fc from "fast-check";
import Fraction from "fraction.js";

/** The weights of the derivative at 0 through the given points, from Lagrange's formula. */
function lagrange(points) {
  return points.map((at) => {
    const others = points.filter((x) => x !== at);
    const slope = others.reduce((sum, skipped) => sum + others.reduce((p, x) => (x === skipped ? p : -p * x), 1), 0);
    return new Fraction(
      slope,
      others.reduce((p, x) => p * (at - x), 1),
    );
  });
}

/** Stencils on random points, so one-sided and gapped ones too, some with dissipation of higher order added. */
export const anyStencil = fc
  .tuple(fc.uniqueArray(fc.integer({ min: -4, max: 3 }), { minLength: 2, maxLength: 6 }), fc.constantFrom(0, 0, 1, 3))
  .map(([points, damping]) => {
    const coefficients = Array.from({ length: 9 }, () => new Fraction(0));
    for (const [k, weight] of lagrange(points).entries()) coefficients[points[k] + 4] = weight;
    const sixth = [0, -1, 6, -15, 20, -15, 6, -1, 0];
    return {
      stencil: { offset: -4, coefficients: coefficients.map((c, k) => c.add(damping * sixth[k], 60).toFraction()) },
      leastOrder: points.length - 1,
    };
  });

const antisymmetric = (half) => {
  const right = half.split(" ");
  return [...right.toReversed().map((c) => (c[0] === "-" ? c.slice(1) : `-${c}`)), "0", ...right];
};

/** The optimised stencils of Bogey and Bailly (2004), on 13 points, and of Tam, on 15. */
export const BOGEY_BAILLY = antisymmetric(
  "0.907646591371 -0.337048393268 0.133442885327 -0.045246480208 0.011169294114 -0.001456501759",
);
export const TAM = antisymmetric(
  "0.91942501110343 -0.35582959926835 0.15251501608406 -0.05946304082972 0.01901075270951 -0.00438086492973 0.00053896121869",
);
