import fc from "fast-check";
import { expect, test } from "vitest";
import { solverFor } from "../support/problems.js";

// Each problem is written in x/L, t/T, and each unknown over its own unit U or W.
const [X, TAU] = ["(x/L)", "(t/T)"];
const SCALED = {
  "heat with radiation": {
    parabolic: ["u"],
    hyperbolic: ["w"],
    G: [["L^2/T*(0.1 + (u/U)^2/10)"]],
    C: [`U/T*(w/W - (u/U)^4)`, "W/T*(u/U - w/W)"],
    initial: { u: `U*(1 + ${X}^2)`, w: 0 },
    left: { u_x: 0 },
    right: { u_x: `U/L*(2 - 4*${TAU}*(u/U)^4)` },
  },
  "waves from rest": {
    hyperbolic: ["u", "w"],
    A: [
      ["L/T*u/U/10", "L/T*U/W"],
      ["L/T*W/U", 0],
    ],
    initial: { u: 0, w: 0 },
    left: { u: `U*sin(3*${TAU})^4` },
    right: { "u/U": "2*w/W" },
  },
  "viscous shallow water": {
    parabolic: ["u"],
    hyperbolic: ["w"],
    F: ["L/T*U*((u/U)^2/2 + w/W)", "L/T*u*w/U"],
    B: [["L^2/T/20"]],
    periodic: true,
    initial: { u: 0, w: `W*(1 + sin(2*pi*${X})/5)` },
  },
  "a mixed system of the reports": {
    parabolic: ["u"],
    hyperbolic: ["w"],
    A: [
      ["L/T", "L/T*U/W"],
      ["L/T*W/U", "L/T/2"],
    ],
    B: [["L^2/T/5"]],
    initial: { u: `U*sin(pi*${X})`, w: 0 },
    left: { u: 0, w: `W*${TAU}^2` },
    right: { u: 0 },
  },
};

test.each(Object.entries(SCALED))("%s does not depend on its units", async (_, problem) => {
  const { createSolver } = await solverFor({ ...problem, parameters: { L: 1, T: 1, U: 1, W: 1 }, domain: [0, "L"] });
  const solved = ([L, T, U, W], options) => {
    const solver = createSolver({ cells: 30, parameters: { L, T, U, W }, ...options }).advance(0.8 * T);
    expect(solver.system.warnings.filter((text) => !text.startsWith("steps of"))).toEqual([]);
    return solver.u.map((value, i) => value / (i % 2 ? W : U));
  };
  const [adaptive, fixed] = [solved([1, 1, 1, 1], { tol: 1e-8 }), solved([1, 1, 1, 1], { mu: 1 })];
  const gap = (a, b) => Math.max(...a.map((value, i) => Math.abs(value - b[i])));
  const unit = fc.integer({ min: -120, max: 120 }).map((k) => 10 ** (k / 10));
  fc.assert(
    fc.property(fc.tuple(unit, unit, unit, unit), (units) => {
      expect(gap(solved(units, { tol: 1e-8 }), adaptive)).toBeLessThan(1e-7);
      expect(gap(solved(units, { mu: units[1] / units[0] }), fixed)).toBeLessThan(1e-9);
      expect(gap(solved(units, {}), adaptive)).toBeLessThan(1e-3);
    }),
    { seed: 16, numRuns: 12, examples: [[[1e12, 1e-12, 1e12, 1e-12]], [[1e-12, 1e12, 1e-12, 1e12]]] },
  );
});

test("an unknown that is not coupled has no say in Newton's test", async () => {
  const cooled = { T: "(1 + 150*t)^(-1/3)" };
  const problem = {
    parabolic: ["T"],
    hyperbolic: ["n"],
    B: [[1e-6]],
    C: ["-50*T^4", 0],
    initial: { T: 1, n: 1e20 },
    left: cooled,
    right: cooled,
  };
  expect((await solverFor(problem)).createSolver({ cells: 100, mu: 1 }).advance(0.1).values("T")[50]).toBeCloseTo(
    16 ** (-1 / 3),
    4,
  );
});

test("an absolute tolerance follows a value that decays far below its start", async () => {
  const { createSolver } = await solverFor({ hyperbolic: ["u"], C: ["-u"], initial: { u: 1 } });
  const error = (atol) => Math.abs(createSolver({ cells: 4, tol: 1e-6, atol }).advance(40).u[0] / Math.exp(-40) - 1);
  expect([error(undefined) > 1e-2, error({ u: 1e-30 }) < 1e-5]).toEqual([true, true]);
  expect(() => error({ v: 1 })).toThrow(/no unknown "v"/);
  expect(() => error(0)).toThrow(/positive/);
});
