import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { derive, InputError, NoResultError, verify } from "../../generator/index.js";
import { denseOperator, text } from "../support/exact.js";
import { fourthOrderAt, THIRD_ORDER } from "../support/known.js";
import { anyStencil } from "../support/stencils.js";

const weights = ({ norm }) => norm.map((row, i) => text(row[i]));

test("the third-order closure is the report's, fraction for fraction", () => {
  const closure = derive({ stencil: { offset: -2, coefficients: "1/6,-1,1/2,1/3" }, r: 2, s: 2 });
  for (const table of ["norm", "minus", "plus"]) expect(text(closure[table])).toEqual(text(THIRD_ORDER[table]));
  expect([closure.freeParameters, closure.warnings]).toEqual([{}, []]);
});

test("the fourth-order closure is a dissipative member of the known family", () => {
  const closure = derive({ upwind: 4, r: 4, s: 3 });
  const { p1 } = closure.freeParameters;
  expect(p1.gte("19/24")).toBe(true);
  expect(denseOperator(closure, "minus", 12)).toEqual(denseOperator(fourthOrderAt(p1), "minus", 12));
});

// Rows, first weight and stiffness of the least stiff table in Mattsson (2017), Mattsson and Nordström (2004)
// and Diener et al. (2007).
test.each([
  [{ upwind: 3 }, 2, "5/12", 1.829],
  [{ upwind: 4 }, 4, "49/144", 2.667],
  [{ upwind: 5 }, 4, "251/720", 1.984],
  [{ upwind: 6 }, 6, "13613/43200", 2.192],
  [{ upwind: 7 }, 6, "19087/60480", 2.113],
  [{ upwind: 8 }, 8, "7489399/25401600", 2.423],
  [{ upwind: 9 }, 8, "1070017/3628800", 2.273],
  [{ central: 4 }, 4, "17/48", 1.936],
  [{ central: 6 }, 6, "13649/43200", 2.108],
  [{ central: 8 }, 8, "1498139/5080320", 2.422],
])("%j has the published norm and stiffness", (request, r, weight, stiffness) => {
  const closure = derive(request);
  expect([closure.norm.length, weights(closure)[0], closure.dissipative]).toEqual([r, weight, "upwind" in request]);
  expect(closure.stiffness).toBeLessThan(1.1 * stiffness);
});

describe("the choice of r", () => {
  test("the default is wider than the narrowest where that has a light weight", () => {
    const [narrowest, usual] = [derive({ central: 12, r: "min" }), derive({ central: 12 })];
    expect([narrowest.norm.length, usual.norm.length]).toEqual([14, 15]);
    expect(narrowest.warnings).toEqual([expect.stringMatching(/below 1\/10/)]);
    expect(usual.norm.every((row, i) => row[i].gte(1, 10))).toBe(true);
    expect([usual.warnings, usual.stiffness <= 2.5]).toEqual([[], true]);
  });

  test("a larger s only pads", () => {
    expect(text(derive({ upwind: 3, s: 4 }).minus)).toEqual(text(derive({ upwind: 3, r: 4 }).minus));
  });

  test.each([
    [{ upwind: 4, r: 3 }, NoResultError, /needs r ≥ 4/],
    [{ central: 10, r: 10 }, NoResultError, /positive.*needs r ≥ 11/],
    [{ upwind: 3, boundaryOrder: 2 }, NoResultError, /order 3 allows boundary order 1/],
    [{ upwind: 4, r: 2 }, InputError, /less than s = 3.*needs r ≥ 4/],
    [{ upwind: 4, s: 2 }, InputError, /needs s ≥ 3/],
    [{ upwind: 3, r: 129 }, InputError, /limit of 128/],
    [{ upwind: 3, r: 2.5 }, InputError, /whole number/],
    [{ central: 3 }, InputError, /must be even/],
    [{ upwind: 3, central: 4 }, InputError, /exactly one/],
    [{ upwind: 3, boundryOrder: 1 }, InputError, /did you mean "boundaryOrder"/],
    [{ stencil: Array(66).fill(0), offset: -3 }, InputError, /limit of 65/],
    [{ stencil: "1,-2,1", offset: -1 }, InputError, /not a first derivative/],
    [{ stencil: "1,-1", offset: -1 }, InputError, /left to right/],
    [{ stencil: "-0.4,0,0.4", offset: -1 }, InputError, /divide it by 4\/5/],
    [{ stencil: "-1,1" }, InputError, /needs an offset/],
  ])("%j is refused with the cure", (request, kind, message) => {
    expect(() => derive(request)).toThrow(kind);
    expect(() => derive(request)).toThrow(message);
  });
});

describe("stencils as they are typed", () => {
  const stencilOf = (stencil, offset) => derive({ stencil, offset });

  test.each([
    ["0.166667,-1,0.5,0.333333", -2, "1/6 -1 1/2 1/3"],
    ["0.17,-1,0.5,0.33", -2, "1/6 -1 1/2 1/3"],
    ["0.083333,-0.666666,0,0.666666,-0.083333", -2, "1/12 -2/3 0 2/3 -1/12"],
    [[1 / 12, -2 / 3 - 2e-16, 1.3e-17, 2 / 3, -1 / 12], -2, "1/12 -2/3 0 2/3 -1/12"],
    ["0.0071,-0.0667,0.3,-1,0.25,0.6,-0.1,0.0095", -4, "1/140 -1/15 3/10 -1 1/4 3/5 -1/10 1/105"],
  ])("%s moves to its fractions", (decimals, offset, fractions) => {
    const { interior, warnings } = stencilOf(decimals, offset);
    expect(text(interior.coefficients).join(" ")).toBe(fractions);
    expect(warnings).toEqual([expect.stringMatching(/moved by at most \d\.\de-\d+/)]);
  });

  test("Tam and Webb's stencil stays antisymmetric, and moves within its digits", () => {
    const half = [0.770882380518, -0.166705904415, 0.02084314277];
    const { interior, interiorOrder } = stencilOf([...half.map((x) => -x).reverse(), 0, ...half], -3);
    expect(interiorOrder).toBe(4);
    for (const [k, x] of half.entries()) {
      expect(text(interior.coefficients[4 + k])).toBe(text(interior.coefficients[2 - k].neg()));
      expect(Math.abs(interior.coefficients[4 + k].valueOf() - x)).toBeLessThan(1e-12);
    }
  });

  test("short decimals that are a derivative stay as they are", () => {
    const { interior, warnings } = stencilOf("0.17,-1.01,0.51,0.33", -2);
    expect([text(interior.coefficients), warnings]).toEqual([["17/100", "-101/100", "51/100", "33/100"], []]);
  });

  test("a better offset is pointed out, or taken if none is given", () => {
    expect(stencilOf("1/6,-1,1/2,1/3", -3).warnings[0]).toMatch(/order 3 at offset -2/);
    expect(stencilOf("1/6,-1,1/2,1/3").interior.offset).toBe(-2);
  });

  test("a stencil biased to the right is mirrored", () => {
    const { minus, warnings } = stencilOf("-1/3,-1/2,1,-1/6", -1);
    expect([text(minus), warnings]).toEqual([text(THIRD_ORDER.minus), [expect.stringMatching(/mirror image/)]]);
  });

  test("one whose symbol changes sign is derived, with a warning", () => {
    const { dissipative, warnings } = stencilOf("-1/3,3/2,-3,11/6", -3);
    expect([dissipative, warnings]).toEqual([false, [expect.stringMatching(/not dissipative/)]]);
  });
});

test("random stencils get a closure that verifies, and that is dissipative if the symbol allows it", () => {
  const seen = new Set();
  const sound = fc.property(anyStencil, fc.constantFrom(undefined, "min"), ({ stencil, leastOrder }, r) => {
    const closure = derive({ stencil, r });
    const { faults, interiorOrder, boundaryOrder, dissipative } = verify(closure);
    expect(faults).toEqual([]);
    expect(interiorOrder).toBeGreaterThanOrEqual(leastOrder);
    expect(boundaryOrder).toBe(interiorOrder >> 1);
    const { offset, coefficients } = closure.interior;
    const real = Array.from({ length: 2000 }, (_, n) =>
      coefficients.reduce((sum, c, k) => sum + c * Math.cos(((offset + k) * Math.PI * (n + 1)) / 2000), 0),
    );
    expect(dissipative.holds).toBe(Math.min(...real) > -1e-13 && Math.max(...real) > 1e-13);
    seen.add(dissipative.holds);
  });
  fc.assert(sound, { seed: 9507, numRuns: 25 });
  expect(seen.size).toBe(2);
});
