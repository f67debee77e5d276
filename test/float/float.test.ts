import fc from "fast-check";
import { expect, test } from "vitest";
import { dense } from "../../generator/float/dense.js";
import { symmetricEigen } from "../../generator/float/jacobi.js";
import { logarithm, PORTABLE } from "../../generator/float/portable.js";

test("the portable functions agree with the engine's", () => {
  const agrees = fc.property(fc.double({ min: -500, max: 500, noNaN: true }), (x) => {
    expect(PORTABLE.sin(x)).toBeCloseTo(Math.sin(x), 14);
    expect(PORTABLE.cos(x)).toBeCloseTo(Math.cos(x), 14);
    expect(logarithm(Math.exp(x))).toBeCloseTo(x, 12);
  });
  fc.assert(agrees, { seed: 1, numRuns: 300 });
});

test("Jacobi's rotations find the spectrum of the second difference", () => {
  const { values } = symmetricEigen(dense(9, 9, (i, j) => [2, -1][Math.abs(i - j)] ?? 0));
  expect([...values.sort()]).toEqual(
    [...values].map((_, k) => expect.closeTo(2 - 2 * Math.cos(((k + 1) * Math.PI) / 10), 12)),
  );
});
