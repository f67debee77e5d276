import { expect, test } from "vitest";
import { definiteWindow } from "../../generator/operator/window.js";
import { judgeBanded } from "../../generator/verify/banded-norm.js";
import { F, rows, vector } from "../support/exact.js";

/** Whether the matrix on so many points has positive pivots, by plain elimination in fractions. */
function isDefiniteOn({ corner, band }, points) {
  const last = points - 1;
  const entry = (i, j) => corner[i]?.[j] ?? corner[last - i]?.[last - j] ?? band[Math.abs(i - j)] ?? F(0);
  const a = Array.from({ length: points }, (_, i) => Array.from({ length: points }, (_, j) => entry(i, j)));
  for (let k = 0; k < points; k++) {
    if (a[k][k].lte(0)) return false;
    for (let i = k + 1; i < points; i++)
      if (!a[i][k].equals(0)) a[i] = a[i].map((x, j) => x.sub(a[i][k].mul(a[k][j]).div(a[k][k])));
  }
  return true;
}

test.each(["1", "1 0 0", "18 8 1", "4 1", "1 -0.4999", "21/25 3/25 -6/125 1/125", "1 0.5862704 0.0954953"])(
  "the window of %s sums to it, and is definite",
  (text) => {
    const band = vector(text);
    const window = definiteWindow(band);
    const sums = band.map((_, d) => window.reduce((total, row, k) => total.add(row[k + d] ?? 0), F(0)));
    expect(sums).toEqual(band);
    expect(window.map((row) => row.toReversed()).reverse()).toEqual(window);
    expect(isDefiniteOn({ corner: window, band: [] }, band.length)).toBe(true);
  },
);

test.each([
  ["1 0.51", "the symbol of its stencil is not positive"],
  ["-1", "the symbol of its stencil is not positive"],
  ["0", "the symbol of its stencil is not positive"],
  ["2 -1", "too nearly singular"],
  ["2 0 1", "too nearly singular"],
])("the stencil %s is refused", (text, reason) => {
  expect(judgeBanded({ corner: [], band: vector(text) }).reason).toContain(reason);
});

test("the corner of a tridiagonal matrix is accepted down to its known limit", () => {
  // With the stencil (−2, 5, −2), the vector 2⁻ʲ is a null vector on the half line if the corner is 1. On N points the
  // corner must exceed 1 by more, and on two points it must exceed 2.
  const band = vector("5 -2");
  expect(judgeBanded({ corner: rows("2.001"), band })).toHaveProperty("certificate");
  expect(judgeBanded({ corner: rows("2"), band }).reason).toBe(" on 2 points");
  // With six boundary rows the smallest grid has 12 points, on which the limit is 1 + 3/2¹¹ to first order.
  const wide = (first) =>
    Array.from({ length: 6 }, (_, i) =>
      Array.from({ length: 6 }, (_, j) => (i + j === 0 ? F(first) : (band[Math.abs(i - j)] ?? F(0)))),
    );
  expect(judgeBanded({ corner: wide("1.002"), band })).toHaveProperty("certificate");
  expect(judgeBanded({ corner: wide("1.001"), band }).reason).toBe(" on 12 points");
});

test("a verdict agrees with elimination on each of many grids, for random matrices", () => {
  let state = 23;
  const random = (size) => {
    state = (state * 48271) % 2147483647;
    return F((state % (2 * size + 1)) - size);
  };
  const outcomes = new Set();
  for (let trial = 0; trial < 40; trial++) {
    const band = [F(20), random(6), random(8)];
    const [a, b, c] = [random(6).add(11), random(4), random(6).add(11)];
    const given = {
      corner: [
        [a, b],
        [b, c],
      ],
      band,
    };
    const failing = Array.from({ length: 9 }, (_, k) => 4 + k).find((points) => !isDefiniteOn(given, points));
    const { reason = "proved" } = judgeBanded(given);
    if (reason.includes("symbol")) continue;
    if (reason === "proved") expect(failing).toBeUndefined();
    else if (failing !== undefined && !reason.includes("singular")) expect(reason).toBe(` on ${failing} points`);
    outcomes.add(reason);
  }
  expect([...outcomes]).toEqual(expect.arrayContaining(["proved", " on 4 points"]));
});

test("a matrix that is definite on the smallest grid, and not on the next, is refused", () => {
  const given = { corner: rows("9 2", "2 5"), band: vector("20 -3 -6") };
  expect([4, 5].map((points) => isDefiniteOn(given, points))).toEqual([true, false]);
  expect(judgeBanded(given).reason).toBe(" on 5 points");
});
