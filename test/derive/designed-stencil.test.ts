import { describe, expect, test } from "vitest";
import { designedMinus } from "../../generator/kinds/first/designed-stencil.js";
import { readStencilGoal } from "../../generator/request/design.js";
import { designStencil } from "../../generator/search/stencil/minimax.js";
import { F } from "../support/exact.js";

const goalOf = (offsets, resolution, order) => readStencilGoal({ design: true, offsets, resolution, order });
const range = (count, low, high) => Array.from({ length: count }, (_, k) => low + ((high - low) * k) / (count - 1));

/** Pairs of a shift and its coefficient. */
function designed(offsets, resolution, order, stiffness) {
  const goal = goalOf(offsets, resolution, order);
  return designStencil(goal, stiffness).coefficients.map((c, k) => [goal.offsets[0].add(k), c]);
}

function minusOf(offsets, resolution, order, demands = {}, warn = () => {}) {
  const { offset, coefficients } = designedMinus(goalOf(offsets, resolution, order), demands, warn);
  return coefficients.map((c, k) => [F(offset + k), c]);
}

const wave = (part) => (terms, angle) => terms.reduce((sum, [shift, c]) => sum + c * part(shift * angle), 0);
const damping = wave(Math.cos);
const wavenumber = wave(Math.sin);
const anglesIn = (band) => range(1001, ...band.split("..").map((points) => (2 * Math.PI) / points));
const worstOf = (terms, band) =>
  Math.max(...anglesIn(band).map((angle) => Math.hypot(damping(terms, angle), wavenumber(terms, angle) - angle)));

function orderOf(terms) {
  const moment = (power) => terms.reduce((sum, [shift, c]) => sum.add(power ? c.mul(shift.pow(power)) : c), F(0));
  let power = 0;
  while (moment(power).equals(power === 1 ? 1 : 0)) power++;
  return power - 1;
}

describe("an antisymmetric design", () => {
  // By de la Vallée Poussin's theorem, no stencil with n free coefficients has less error than n + 1 alternating peaks.
  test.each([
    ["-2..2", "8..12", 2, 1],
    ["-4..4", "6..12", 4, 2],
    ["-5..5", "5..16", 4, 3],
    ["-6..6", "4..10", 2, 5],
    ["-10..10", "3..8", 6, 7],
    ["-7/2..7/2", "4..12", 2, 3],
    ["-5,-3,-1,1,3,5", "10..20", 2, 2],
  ])("on %s for %s has order %d, and is within 3% of the least error", (offsets, band, order, free) => {
    const terms = designed(offsets, band, order);
    expect(orderOf(terms)).toBe(order);
    expect(terms.map(([, c]) => c.neg().toFraction())).toEqual(terms.map(([, c]) => c.toFraction()).reverse());
    const worst = worstOf(terms, band);
    const errors = anglesIn(band).map((angle) => wavenumber(terms, angle) - angle);
    const signs = errors.filter((error) => Math.abs(error) > 0.97 * worst).map(Math.sign);
    expect(signs.filter((sign, k) => sign !== signs[k - 1]).length).toBeGreaterThan(free);
  });

  test("has short fractions", () => {
    expect(designed("-4..4", "6..12", 4).every(([, c]) => c.d < 10n ** 9n)).toBe(true);
  });

  test("is nearly exact on a single wavelength", () => {
    expect(worstOf(designed("-4..4", "6..6", 4), "6..6")).toBeLessThan(1e-6);
  });

  test("keeps a bound on its stiffness", () => {
    const largest = (terms) => Math.max(...range(1001, 0, Math.PI).map((angle) => wavenumber(terms, angle)));
    expect(largest(designed("-6..6", "4..10", 4))).toBeGreaterThan(2);
    expect(largest(designed("-6..6", "4..10", 4, 1.9))).toBeLessThan(1.901);
  });
});

describe("an upwind design", () => {
  // The last number is the standard stencil's damping of the shortest wave, or 1 if that stencil is unstable.
  test.each([
    ["-2..1", "8..20", 2, 4 / 3],
    ["-3..2", "6..12", 3, 16 / 15],
    ["-3..1", "8..8", 2, 8 / 3],
    ["-4..3", "6..12", 4, 32 / 35],
    ["-4..3", "40..100", 2, 32 / 35],
    ["-6..2", "5..12", 4, 1],
  ])("on %s for %s has order %d, and damps every wave", (offsets, band, order, ofStandard) => {
    const terms = designed(offsets, band, order);
    expect(orderOf(terms)).toBe(order);
    expect(Math.min(...range(2001, 0.05, Math.PI).map((angle) => damping(terms, angle)))).toBeGreaterThan(0);
    expect(damping(terms, Math.PI)).toBeGreaterThan(0.499 * ofStandard);
  });

  // The least errors are from SciPy's linprog, on 300 wavenumbers in the band and 1,000 up to π, and 64 directions.
  test.each([
    ["-4..3", "6..12", 3, 1.448e-4],
    ["-5..3", "5..12", 4, 3.166e-4],
  ])("on %s for %s at order %d is near the least error", (offsets, band, order, least) => {
    const worst = worstOf(designed(offsets, band, order), band);
    expect(worst).toBeGreaterThan(0.99 * least);
    expect(worst).toBeLessThan(1.06 * least);
  });

  test("mirrors offsets that lean to the right, with a warning", () => {
    const warnings = [];
    const mirrored = minusOf("-1,0,1,2,4", "8..20", 2, {}, (message) => warnings.push(message));
    expect(mirrored).toEqual(minusOf("-4,-2,-1,0,1", "8..20", 2));
    expect(mirrored[1][1].equals(0)).toBe(true);
    expect(warnings).toEqual([expect.stringContaining("biased to the right")]);
  });

  test.each([
    ["-6..1", 5, /last offset is 1 has order 4 at most/],
    ["-4,-2,0,2", 2, /no stencil of order 2 was found on these offsets that damps every wave$/],
    ["-3,-2,-1,1", 2, /must include 0/],
  ])("is refused on %s at order %d", (offsets, order, message) => {
    expect(() => minusOf(offsets, "8..20", order)).toThrow(message);
  });
});

describe("the order", () => {
  test.each([
    ["-2..2", "8..12", 2],
    ["-4..4", "6..12", 4],
    ["-8..8", "6..12", 4],
    ["-6..6", "12..30", 6],
    ["-6..6", "40..100", 8],
    ["-4..3", "6..12", 2],
  ])("on %s for %s is %d by default", (offsets, band, order) => {
    expect(orderOf(minusOf(offsets, band))).toBe(order);
  });

  test("is raised to an even one on symmetric offsets, and to twice the boundary order", () => {
    expect(orderOf(minusOf("-4..4", "6..12", 3))).toBe(4);
    expect(orderOf(minusOf("-4..4", "6..12", 2, { boundaryOrder: 3 }))).toBe(6);
  });
});
