import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { createBand } from "../../templates/numerics/band.js";
import { solveBoth } from "../../templates/numerics/both.js";
import { createComplexLu, factorComplex, solveComplex } from "../../templates/numerics/complexlu.js";
import { createRealLu, factorReal, solveReal } from "../../templates/numerics/reallu.js";
import { Characteristics } from "../../templates/solver/characteristics.js";
import { RADAU } from "../../templates/solver/methods.js";
import { noise } from "../support/exact.js";

const product = (a, b) => a.map((row) => b[0].map((_, j) => row.reduce((sum, x, k) => sum + x * b[k][j], 0)));

/** A⁻¹·B by dense Gauss–Jordan elimination. */
function denseSolve(a, b) {
  const rows = a.map((row, i) => [...row, ...b[i]]);
  for (let k = 0; k < a.length; k++) {
    const best = rows.reduce((m, row, i) => (i >= k && Math.abs(row[k]) > Math.abs(rows[m][k]) ? i : m), k);
    [rows[k], rows[best]] = [rows[best], rows[k]];
    rows[k] = rows[k].map((x) => x / rows[k][k]);
    for (let i = 0; i < a.length; i++) if (i !== k) rows[i] = rows[i].map((x, j) => x - rows[i][k] * rows[k][j]);
  }
  return rows.map((row) => row.slice(a.length));
}

test("banded LU equals dense elimination, on ragged bands and with zeros on the diagonal", () => {
  const reaches = fc.array(fc.tuple(fc.integer({ min: 1, max: 5 }), fc.integer({ min: 1, max: 5 }), fc.boolean()), {
    minLength: 2,
    maxLength: 25,
  });
  const agrees = fc.property(reaches, fc.integer({ min: 1000, max: 1e6 }), (rows, seed) => {
    const n = rows.length;
    const [first, last] = [rows.map(([l], i) => Math.max(0, i - l)), rows.map(([, r], i) => Math.min(n - 1, i + r))];
    const random = [...noise(2 * n * n + 2 * n, seed)];
    const [re, im] = [0, 1].map(() =>
      rows.map((row, i) => rows.map((_, j) => (j < first[i] || j > last[i] || (i === j && row[2]) ? 0 : random.pop()))),
    );
    const [x, y] = [0, 1].map(() => Float64Array.from(rows, () => random.pop()));
    const column = (values) => [...values].map((value) => [value]);
    const real = denseSolve(re, column(x)).flat();
    const complex = denseSolve(
      [...re.map((row, i) => [...row, ...im[i].map((v) => -v)]), ...re.map((row, i) => [...im[i], ...row])],
      column([...x, ...y]),
    ).flat();
    fc.pre([...real, ...complex].every((value) => Math.abs(value) < 100));

    const band = createBand(Int32Array.from(first), Int32Array.from(last));
    const [a, z] = [createRealLu(band), createComplexLu(band)];
    for (let i = 0; i < n; i++) {
      for (let j = first[i]; j <= last[i]; j++)
        [a.re[band.start[i] + j], z.re[band.start[i] + j], z.im[band.start[i] + j]] = [re[i][j], re[i][j], im[i][j]];
    }
    expect([factorReal(a), factorComplex(z)]).toEqual([-1, -1]);
    const solution = x.slice();
    const together = [x.slice(), x.slice(), y.slice()];
    solveBoth(a, together[0], z, together[1], together[2]);
    expect(together.flatMap((part) => [...part])).toEqual(
      [...real, ...complex].map((value) => expect.closeTo(value, 8)),
    );
    solveReal(a, solution);
    solveComplex(z, x, y);
    expect([...solution, ...x, ...y]).toEqual([...real, ...complex].map((value) => expect.closeTo(value, 8)));
  });
  fc.assert(agrees, { seed: 42, numRuns: 200 });
});

test("a singular band is reported at its column", () => {
  const lu = createRealLu(createBand(Int32Array.of(0, 0), Int32Array.of(1, 1)));
  lu.re.fill(1);
  expect(factorReal(lu)).toBe(1);
});

describe("the split by characteristics", () => {
  const split = (a) => {
    const waves = new Characteristics(a.length);
    waves.matrix.set(a.flat());
    return waves;
  };

  test("gives the sign of R·Λ·R⁻¹, with repeated speeds and unknowns in any units", () => {
    const speeds = fc.array(fc.integer({ min: -3, max: 3 }), { minLength: 2, maxLength: 6 });
    const agrees = fc.property(
      speeds,
      fc.integer({ min: 1000, max: 1e6 }),
      fc.constantFrom(1, 30),
      (values, seed, base) => {
        const random = [...noise(36, seed)];
        const r = values.map((_, i) => values.map((_, j) => random.pop() + (i === j ? 2.5 : 0)));
        const inverse = denseSolve(
          r,
          r.map((row, i) => row.map((_, j) => Number(i === j))),
        );
        const of = (f) =>
          product(
            r.map((row) => row.map((x, j) => x * f(values[j]))),
            inverse,
          );
        const waves = split(of((value) => value).map((row, i) => row.map((x, j) => x * base ** (i - j))));
        waves.sign();
        const n = values.length;
        expect([...waves.result].map((x, k) => x / base ** (Math.floor(k / n) - (k % n)))).toEqual(
          of(Math.sign)
            .flat()
            .map((x) => expect.closeTo(x, 8)),
        );
      },
    );
    fc.assert(agrees, { seed: 7, numRuns: 500 });
  });

  test.each([
    [
      "complex",
      [
        [0, 1],
        [-1, 0],
      ],
    ],
    [
      "complex",
      [
        [0, 1, 0],
        [0, 0, 1],
        [1, 0, 0],
      ],
    ],
    [
      "defective",
      [
        [1, 1],
        [0, 1],
      ],
    ],
    [
      "real",
      [
        [0, 1, 0],
        [1, 0, 1],
        [0, 1, 0],
      ],
    ],
    [
      "not finite",
      [
        [0, Number.NaN],
        [1, 0],
      ],
    ],
  ])("finds the spectrum %s", (spectrum, a) => expect(split(a).decompose()).toBe(spectrum));
});

describe("Radau IIA's Butcher table", () => {
  const { nodes: c, butcher: a } = RADAU;
  const b = a[2];
  const quadrature = (weights, k) => weights.reduce((sum, w, j) => sum + w * c[j] ** (k - 1), 0);

  test("has stage order 3 and quadrature order 5", () => {
    for (const k of [1, 2, 3])
      for (const [i, row] of a.entries()) expect(quadrature(row, k)).toBeCloseTo(c[i] ** k / k, 15);
    for (const k of [4, 5]) expect(quadrature(b, k)).toBeCloseTo(1 / k, 15);
    expect(quadrature(b, 6)).not.toBeCloseTo(1 / 6, 4);
  });

  test("is algebraically stable: b > 0, and BA + AᵀB − bbᵀ is a square", () => {
    const m = a.map((row, i) => row.map((x, j) => b[i] * x + b[j] * a[j][i] - b[i] * b[j]));
    expect(Math.min(...b, m[0][0])).toBeGreaterThan(0);
    for (const [i, row] of m.entries())
      for (const [j, x] of row.entries()) expect(x).toBeCloseTo((m[i][0] * m[0][j]) / m[0][0], 15);
  });
});
