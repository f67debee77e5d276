import fc from "fast-check";
import Fraction from "fraction.js";
import { describe, expect, test } from "vitest";
import { definiteness } from "../../generator/exact/definite.js";
import { quotientToDouble } from "../../generator/exact/double.js";
import { solve, solveAffine } from "../../generator/exact/linear.js";
import { apply, dot, identity, matrix, multiplyTransposed } from "../../generator/exact/matrix.js";
import { signOnInterval } from "../../generator/exact/polynomial.js";
import { rational, simplestBetween, sum } from "../../generator/exact/rational.js";
import { maximin } from "../../generator/exact/simplex.js";
import { F, rows, text, vector } from "../support/exact.js";

const seeded = { seed: 1995, numRuns: 300 };
const small = fc.tuple(fc.integer({ min: -4, max: 4 }), fc.integer({ min: 1, max: 3 })).map(([n, d]) => rational(n, d));
const exactly = (item, length) => fc.array(item, { minLength: length, maxLength: length });

describe("rounding to a double", () => {
  test("agrees with the parser of decimals, through subnormals and overflow", () => {
    const digits = fc.bigInt({ min: -(10n ** 60n), max: 10n ** 60n });
    const agrees = fc.property(digits, fc.integer({ min: -400, max: 300 }), (n, e) => {
      const power = 10n ** BigInt(Math.abs(e));
      expect(e < 0 ? quotientToDouble(n, power) : quotientToDouble(n * power, 1n)).toBe(Number(`${n}e${e}`));
    });
    fc.assert(agrees, { ...seeded, numRuns: 3000 });
  });

  test("breaks ties to even", () => {
    expect(quotientToDouble(2n ** 53n + 1n, 1n)).toBe(2 ** 53);
    expect(quotientToDouble(2n ** 53n + 3n, 1n)).toBe(2 ** 53 + 4);
    expect(quotientToDouble(3n * (2n ** 53n + 1n) + 1n, 3n)).toBe(2 ** 53 + 2);
  });
});

test("the simplest fraction in an interval", () => {
  expect(text(simplestBetween(F("3.14159"), F("3.1416")))).toBe("355/113");
  expect(text(simplestBetween(F("-0.16668"), F("-0.16666")))).toBe("-1/6");
  expect(text(simplestBetween(F("2/7"), F("2/7")))).toBe("2/7");
});

describe("linear systems", () => {
  test("the inverse of the Hilbert matrix", () => {
    const hilbert = matrix(3, 3, (i, j) => rational(1, i + j + 1));
    expect(text(solve(hilbert, identity(3)))).toEqual(text(rows("9 -36 30", "-36 192 -180", "30 -180 180")));
  });

  test("the solution space holds a planted point, at that point's own free entries", () => {
    const holds = fc.property(
      fc.array(exactly(small, 5), { minLength: 1, maxLength: 6 }),
      exactly(small, 5),
      (a, x) => {
        const { origin, basis, free } = solveAffine(a, apply(a, x));
        expect(text(origin.map((value, j) => value.add(sum(basis.map((b, k) => b[j].mul(x[free[k]]))))))).toEqual(
          text(x),
        );
        for (const b of basis) expect(text(apply(a, b))).toEqual(a.map(() => "0"));
      },
    );
    fc.assert(holds, seeded);
  });

  test("a contradiction has no solution", () => {
    expect(solveAffine(rows("1 2", "2 4"), vector("1 3"))).toBeUndefined();
  });
});

test("the linear programme's point and witness prove each other optimal", () => {
  let bounded = 0;
  const optimal = fc.property(
    fc.array(exactly(small, 6), { minLength: 1, maxLength: 5 }),
    exactly(small, 6),
    (a, x) => {
      const space = solveAffine(a, apply(a, x));
      const { value, point, witness } = maximin(space);
      expect(text(apply(a, point))).toEqual(text(apply(a, x)));
      expect(point.every((entry) => entry.gte(value))).toBe(true);
      if (value.equals(1)) return;
      bounded++;
      expect(witness.every((entry) => entry.gte(0))).toBe(true);
      expect(text([sum(witness), dot(witness, x)])).toEqual(["1", text(value)]);
      for (const b of space.basis) expect(text(dot(witness, b))).toBe("0");
    },
  );
  fc.assert(optimal, seeded);
  expect(bounded).toBeGreaterThan(50);
});

test("definiteness follows Sylvester's law of inertia", () => {
  const sparse = fc.oneof(fc.constant(rational(0)), small);
  const follows = fc.property(
    exactly(exactly(sparse, 6), 6),
    exactly(fc.constantFrom(1, 2, 3, 1, 2, 0, -1), 6),
    (free, d) => {
      const regular = matrix(6, 6, (i, j) => (j < i ? free[i][j] : rational(i === j ? 1 : 0))).reverse();
      const a = multiplyTransposed(
        regular.map((row) => row.map((x, k) => x.mul(d[k]))),
        regular,
      );
      expect(definiteness(a)).toBe(d.includes(-1) ? "indefinite" : d.includes(0) ? "semidefinite" : "positive");
    },
  );
  fc.assert(follows, { ...seeded, numRuns: 1000 });
});

test("a polynomial keeps its sign on [0, 4] exactly when no root inside has odd multiplicity", () => {
  const times = (p, q) =>
    Array.from({ length: p.length + q.length - 1 }, (_, n) => p.reduce((s, c, i) => s + c * (q[n - i] ?? 0n), 0n));
  const factors = fc.uniqueArray(fc.tuple(fc.integer({ min: -2, max: 10 }), fc.integer({ min: 1, max: 4 })), {
    maxLength: 4,
    selector: ([root]) => root,
  });
  const keeps = fc.property(factors, fc.constantFrom([1n], [-3n], [5n, -4n, 1n]), (roots, rest) => {
    const p = roots.reduce(
      (product, [root, power]) =>
        Array(power)
          .fill([-BigInt(root), 2n])
          .reduce(times, product),
      rest,
    );
    const crosses = roots.some(([root, power]) => root > 0 && root < 8 && power % 2 === 1);
    const sample = roots.reduce((value, [root, power]) => value * (0.5 - root) ** power, Number(rest[0]));
    expect(signOnInterval(p, 4n)).toBe(crosses ? 0 : Math.sign(sample));
  });
  fc.assert(keeps, { ...seeded, numRuns: 1000 });
});

test("a rational is in the lowest terms that fraction.js finds", () => {
  const integers = fc.oneof(...[3n, 49n, 52n, 200n, 1500n].map((bits) => fc.bigInt(-(2n ** bits), 2n ** bits)));
  const agrees = fc.property(integers, integers, integers, (n, d, common) => {
    fc.pre(d * common !== 0n);
    const { s, ...size } = rational(n * common, d * common);
    const wanted = new Fraction(n, d);
    expect([size.n, size.d, s * size.n]).toEqual([wanted.n, wanted.d, wanted.s * wanted.n]);
  });
  fc.assert(agrees, { seed: 5, numRuns: 1000 });
  expect(() => rational(1, 0)).toThrow(/zero/i);
});
