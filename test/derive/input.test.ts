import { describe, expect, test } from "vitest";
import { derive, formatClosure } from "../../generator/index.js";
import { likelyRows } from "../../generator/kinds/first/effort.js";
import { planOf } from "../../generator/kinds/first/plan.js";
import { widthsOf } from "../../generator/kinds/first/width.js";
import { text } from "../support/exact.js";

// Fornberg (1988), table 1.
const CENTRAL4 = ["1/12", "-2/3", "0", "2/3", "-1/12"];
const CENTRAL6 = ["-1/60", "3/20", "-3/4", "0", "3/4", "-3/20", "1/60"];
const stencilOf = (request) => {
  const { offset, coefficients } = planOf(request, () => {}).stencil;
  return [offset, text(coefficients)];
};

test.each([
  "[-1.66666667e-02  1.50000000e-01 -7.50000000e-01  4.44089210e-16\n  7.50000000e-01 -1.50000000e-01  1.66666667e-02]",
  "-0.016666666666671, 0.150000000000021, -0.750000000000032, -3.1e-14, 0.750000000000013, -0.149999999999989, 0.016666666666659",
  "-0.016666668, 0.15, -0.75, 0, 0.75, -0.15, 0.016666668",
  "-0.01666666753590107, 0.15000000596046448, -0.75, 0.0, 0.75, -0.15000000596046448, 0.01666666753590107",
  "[-1, 9, -45, 0, 45, -9, 1]/60",
  "1/60 * [-1 9 -45 0 45 -9 1]",
  "(-1, 9, -45, 0, 45, -9, 1) / (60*h)",
  "np.array([-1., 9., -45., 0., 45., -9., 1.]) / 60",
  "np.array([-1, 9, -45, 0, 45, -9, 1], dtype=np.float32) / 60",
  "{-1 9 -45 0 45 -9 1}/60",
  "[-1//60, 3//20, -3//4, 0, 3//4, -3//20, 1//60]*1",
  "h = 0.1; c = [-1 9 -45 0 45 -9 1]/(60*h)",
  "[Fraction(-1, 60), Fraction(3, 20), -0.75, 0, 0.75, Fraction(-3, 20), Fraction(1, 60)]",
  "const float c[7] = {-1.f/60, 0.15f, -.75f, 0.f, .75f, -0.15f, 1.f/60};",
  "-0.016666667f, 0.15f, -0.75f, 0.0f, 0.75f, -0.15f, 0.016666667f",
  "$-\\frac{1}{60}$ & $\\frac{3}{20}$ & $-\\frac34$ & 0 & $\\tfrac{3}{4}$ & $-3/20$ & $\\frac{1}{60}$ \\\\",
  "\\frac{1}{60h}\\begin{bmatrix} -1 & 9 & -45 & 0 & 45 & -9 & 1 \\end{bmatrix}",
])("%j is central 6", (stencil) => {
  for (const offset of [undefined, -3]) expect(stencilOf({ stencil, offset })).toEqual([-3, CENTRAL6]);
});

test("a fitted stencil in single precision keeps its own order and its small ends", () => {
  // Tam and Webb (1993).
  const stencil = [-0.02084314277, 0.166705904415, -0.770882380518, 0, 0.770882380518, -0.166705904415, 0.02084314277];
  const { interiorOrder, interior } = derive({ stencil: stencil.map(Math.fround).join() });
  expect([interiorOrder, interior.coefficients[6].valueOf()]).toEqual([4, expect.closeTo(0.02084314277, 8)]);
});

describe("a list that is no first derivative", () => {
  const suggested = (request) => {
    try {
      derive(request);
    } catch ({ message }) {
      const [, stencil, offset] = /run: sbpgen derive --stencil "([^"]+)"(?: --offset (\S+))?$/.exec(message);
      return { message, stencil, offset };
    }
  };

  test.each([
    [/one half/, { stencil: "3/4,-3/20,1/60", offset: 1 }, [-3, CENTRAL6]],
    [/one half/, { stencil: "0,0.66666667,-0.08333333" }, [-2, CENTRAL4]],
    [/one half/, { stencil: "1/12,-2/3", offset: -2 }, [-2, CENTRAL4]],
    [/flux/, { stencil: "-1/12,7/12,7/12,-1/12" }, [-2, CENTRAL4]],
    [/flux/, { stencil: "-1/6,5/6,1/3", offset: -1 }, [-2, ["1/6", "-1", "1/2", "1/3"]]],
    [/gives 12 and not 1/, { stencil: "1,-8,0,8,-1" }, [-2, CENTRAL4]],
    [/gives 24\/25 and not 1/, { stencil: "0.08,-0.64,0,0.64,-0.08", offset: -2 }, [-2, CENTRAL4]],
  ])("is named as %s, with a command that gives the stencil", (cause, request, wanted) => {
    const { message, ...meant } = suggested(request);
    expect([message, stencilOf(meant)]).toEqual([expect.stringMatching(cause), wanted]);
  });

  test.each([
    [/slope 0.99,/, "0.0825,-0.66,0,0.66,-0.0825", [-2, ["33/400", "-33/50", "0", "33/50", "-33/400"]]],
    [
      /slope 1.00000001,/,
      "-100000001/200000000,0,100000001/200000000",
      [-1, ["-100000001/200000000", "0", "100000001/200000000"]],
    ],
  ])("is kept if it has a %s near 1", (warning, stencil, wanted) => {
    const { interior, warnings } = derive({ stencil });
    expect([interior.offset, interior.coefficients.map((x) => x.toFraction())]).toEqual(wanted);
    expect(warnings.join("\n")).toMatch(warning);
  });

  test("a staggered one is named with its order and offset", () => {
    const stencil = "-3/640,25/384,-75/64,75/64,-25/384,3/640";
    expect(suggested({ stencil })).toMatchObject({
      message: expect.stringMatching(/staggered.*order 6/),
      offset: "-5/2",
    });
    expect(suggested({ stencil: "75/64,-25/384,3/640" })).toMatchObject({ stencil, offset: "-5/2" });
    expect(derive({ stencil, offset: -3 }).warnings[0]).toMatch(/staggered stencil, which has order 6 at offset -5\/2/);
    expect(derive({ stencil: "-1,1", offset: -1 }).warnings.join()).not.toMatch(/staggered/);
  });

  test.each([
    ["[1, -8, 0, 8, -1]/12 x", /column 22/],
    ["[1 2; 3 4]/2", /not one list/],
    ["1 & 2 \\\\ 3 & 4", /more than one row/],
  ])("%j is refused", (stencil, message) => expect(() => derive({ stencil })).toThrow(message));
});

test("the sign that dominates decides the direction, and not the reach", () => {
  // Third order upwind, and a thousandth of a fourth difference far to the right.
  const stencil = ["1/6", "-1", "499/1000", "253/750", "-3/500", "1/250", "-1/1000"];
  expect(stencilOf({ stencil, offset: -2 })).toEqual([-2, stencil]);
  expect(stencilOf({ stencil: stencil.map((c) => `-${c}`.replace("--", "")).reverse(), offset: -4 })).toEqual([
    -2,
    stencil,
  ]);
});

test("offsets give the stencil of highest order", () => {
  expect(stencilOf({ offsets: "-3..2" })).toEqual([-3, ["-1/30", "1/4", "-1", "1/3", "1/2", "-1/20"]]);
  expect(stencilOf({ offsets: [2, -2, -1, 1] })).toEqual([-2, CENTRAL4]);
  expect(stencilOf({ offsets: "-3,-1,0" })).toEqual([-3, ["1/6", "0", "-3/2", "4/3"]]);
  expect(derive({ offsets: [-3, 2] }).warnings[0]).toMatch(/write "-3..2"/);
  for (const offsets of ["1", "0,0,1", "0,0.3", []]) expect(() => derive({ offsets })).toThrow(/two or more different/);
  expect(() => derive({ offsets: "-40..40" })).toThrow(/limit of 65/);
});

test.each([
  { upwind: 9 },
  { central: 12, derivative: 2 },
  { upwind: 6, family: true },
  { central: 8, norm: "full" },
  { upwind: 20 },
])("the text of %j fits 100 columns, and has every entry", (request) => {
  const closure = derive(request);
  const printed = formatClosure(closure);
  expect(printed.split("\n").filter((line) => line.length > 100)).toEqual([]);
  const numbers = new Set(printed.replace(/\\\n */g, "").split(/\s+/));
  expect(
    text(closure.minus)
      .flat()
      .filter((entry) => !numbers.has(entry)),
  ).toEqual([]);
});

describe("long work", () => {
  const firstProgress = (request) => {
    const stop = (message) => {
      throw new Error(message);
    };
    return () => derive(request, { onProgress: stop });
  };

  test.each([
    [{ central: 40 }, /takes about 40 seconds/],
    [{ central: 24, derivative: 2 }, /takes about \d+ (seconds|minutes)/],
    [{ upwind: 16, tune: true }, /takes about/],
    [{ central: 8 }, /^solving/],
    [{ central: 64 }, /no closure of boundary order 32 exists within the limit/],
    [{ central: 4, norm: "full", s: 33 }, /r: is past the limit of 32 for a block norm/],
    [{ central: 4, norm: "full", grid: Array.from({ length: 32 }, (_, j) => j / 2) }, /r: is past the limit of 32/],
    [{ upwind: 30, tune: true }, /tune: over \d+ free parameters are past the limit/],
    [{ upwind: 30, resolution: "6..24" }, /resolution: over \d+ free parameters are past the limit/],
  ])("%j is forecast or refused before it starts", (request, message) =>
    expect(firstProgress(request)).toThrow(message),
  );

  test("the bounds that refuse at once are true", { tags: ["slow"] }, () => {
    const exists = (order, r) =>
      widthsOf(
        planOf({ central: 2 * order }, () => {}),
        () => {},
      ).allowsPositiveNorm(r);
    expect([exists(20, 128), exists(21, 128)]).toEqual([true, false]);
    for (const order of [8, 11, 14, 17]) expect(exists(order, likelyRows(order).least)).toBe(false);
  });
});
