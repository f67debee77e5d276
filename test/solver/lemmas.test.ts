import { expect, test } from "vitest";
import { minus, plus } from "../../generated/upwind3.js";
import { noise } from "../support/exact.js";

const size = (values) => Math.sqrt(values.reduce((total, value) => total + value * value, 0));
function applied(difference, u) {
  const out = new Float64Array(u.length);
  difference(u, out, 1 / (u.length - 1));
  return out;
}

// The bounds are those of the proofs: Σ|d|·|shift| over a row is at most 13/5, and a row reaches over 4 points.
test.each([10, 100, 10_000])("96-05, Lemmas 5.1 and 5.2, on %d rough points", (points) => {
  const u = noise(points, 1996);
  const a = u.map((_, j) => Math.sin(j / (points - 1)));
  const slopes = u.slice(1).map((value, j) => (value - u[j]) * (points - 1));
  for (const difference of [minus, plus]) {
    const du = applied(difference, u);
    const commutator = applied(
      difference,
      u.map((value, j) => a[j] * value),
    ).map((value, j) => value - a[j] * du[j]);
    expect(size(commutator)).toBeLessThan(2.6 * 2 * size(u));
    expect(size(du)).toBeLessThan(2.6 * 2 * size(slopes));
  }
});
