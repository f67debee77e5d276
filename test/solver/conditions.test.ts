import { describe, expect, test } from "vitest";
import { readProblem } from "../../generator/solver/problem/file.js";
import { noise } from "../support/exact.js";
import { observedOrder, solverFor } from "../support/problems.js";

const heat = { parabolic: ["u"], B: [[1]] };
const sound = {
  hyperbolic: ["p", "v"],
  A: [
    [0, 1],
    [1, 0],
  ],
};
const pulse = (s) => Math.exp(-(((s - 0.5) / 0.08) ** 2));
const pulseText = (s) => `exp(-((${s} - 0.5)/0.08)^2)`;
const { PI, exp, cos, sin, log } = Math;

// Each has a closed form, which the solver is not told.
test.each([
  [
    "an insulated rod",
    { ...heat, initial: { u: "1 + cos(pi*x)" }, left: { u_x: 0 }, right: { u_x: 0 } },
    0.1,
    (x) => 1 + exp(-0.1 * PI ** 2) * cos(PI * x),
    1e-4,
  ],
  [
    "a flux in time",
    { ...heat, B: [["1/pi^2"]], initial: { u: "sin(pi*x)" }, left: { u: 0 }, right: { u_x: "-pi*exp(-t)" } },
    1,
    (x) => exp(-1) * sin(PI * x),
    3e-4,
  ],
  [
    "cooling",
    { ...heat, initial: { u: "20 + 80*cos(pi*x/4)" }, left: { u_x: 0 }, right: { u_x: "-pi/4*(u - 20)" } },
    1,
    (x) => 20 + 80 * exp(-(PI ** 2) / 16) * cos((PI * x) / 4),
    1e-3,
  ],
  [
    "Danckwerts's reactor",
    { ...heat, A: [[1]], C: ["-2*u"], initial: { u: 0 }, left: { "u - u_x": 1 }, right: { u_x: 0 } },
    8,
    (x) => (12 * exp(-x) + 6 * exp(2 * x - 3)) / (24 - 6 * exp(-3)),
    1e-4,
  ],
  [
    "a ring",
    { ...heat, A: [[1]], B: [[0.01]], periodic: true, initial: { u: "sin(2*pi*x)" } },
    1.3,
    (x) => exp(-0.052 * PI ** 2) * sin(2 * PI * (x - 1.3)),
    1e-4,
  ],
  [
    "nonlinear diffusion",
    {
      parabolic: ["u"],
      G: [["u"]],
      initial: { u: "x^2 + 1" },
      left: { u: "(1 - 6*t)^(-1/3)" },
      right: { u: "1/(1 - 6*t) + (1 - 6*t)^(-1/3)" },
    },
    0.1,
    (x) => x ** 2 / 0.4 + 0.4 ** (-1 / 3),
    1e-3,
  ],
  [
    "a slope in the source",
    {
      ...heat,
      C: ["u_x^2"],
      initial: { u: "log(2 + cos(x))" },
      left: { u: "log(2 + exp(-t))" },
      right: { u: "log(2 + exp(-t)*cos(1))" },
    },
    1,
    (x) => log(2 + exp(-1) * cos(x)),
    1e-5,
  ],
  [
    "two materials",
    { parabolic: ["u"], G: [["1 + 9*step(x - 0.5)"]], initial: { u: "x" }, left: { u: 0 }, right: { u: 1 } },
    3,
    (x) => (x < 0.5 ? (20 * x) / 11 : 10 / 11 + (2 * (x - 0.5)) / 11),
    6e-3,
  ],
  [
    "an impedance",
    {
      ...sound,
      initial: { p: pulseText("x"), v: pulseText("x") },
      left: { "p + v": `2*${pulseText("-t")}` },
      right: { p: "3*v" },
    },
    0.8,
    (x) => pulse(x - 0.8) + pulse(1.2 - x) / 2,
    2e-2,
  ],
  [
    "a tide",
    {
      hyperbolic: ["u"],
      A: [["cos(t)"]],
      domain: [-2, 2],
      initial: { u: "exp(-x^2)" },
      left: { u: "exp(-(x - sin(t))^2)" },
      right: { u: "exp(-(x - sin(t))^2)" },
    },
    6,
    (x) => exp(-((x - sin(6)) ** 2)),
    1e-3,
  ],
  [
    "a string",
    {
      hyperbolic: ["u", "v", "w"],
      A: [
        [0, 0, 0],
        [0, 0, -1],
        [0, -1, 0],
      ],
      C: ["v", 0, 0],
      initial: { u: "sin(pi*x)", v: 0, w: "pi*cos(pi*x)" },
      left: { v: 0 },
      right: { v: 0 },
    },
    0.7,
    (x) => cos(0.7 * PI) * sin(PI * x),
    1e-3,
  ],
  [
    "cross-diffusion",
    {
      parabolic: ["u", "c"],
      B: [
        [1, 0],
        [3, 1],
      ],
      initial: { u: "sin(pi*x)", c: 0 },
      left: { u: 0, c: 0 },
      right: { u: 0, c: 0 },
    },
    0.1,
    (x) => exp(-0.1 * PI ** 2) * sin(PI * x),
    1e-4,
  ],
  [
    "Barenblatt's front",
    {
      parabolic: ["u"],
      G: [["2*u"]],
      domain: [-6, 6],
      initial: { u: "max(1 - x^2/12, 0)" },
      left: { "u*u_x": 0 },
      right: { u: 0 },
    },
    1,
    (x) => Math.max(1 - x ** 2 / 12 / 2 ** (2 / 3), 0) / 2 ** (1 / 3),
    1e-2,
  ],
])("%s is solved, with no warning", async (_, problem, until, exact, bound) => {
  const solver = (await solverFor(problem)).createSolver({ cells: 100 }).advance(until);
  const errors = solver
    .values(solver.system.unknowns[0])
    .map((value, j) => Math.abs(value - exact(solver.system.x[j])));
  expect(Math.max(...errors)).toBeLessThan(bound);
  expect(solver.system.warnings.filter((text) => !text.startsWith("steps of"))).toEqual([]);
});

test("a table is interpolated, and says when it is read beyond its end", async () => {
  const problem = {
    ...heat,
    tables: {
      hat: [
        [0, 0],
        [0.5, 1],
        [1, 0],
      ],
    },
    initial: { u: "hat(x)" },
    left: { u: 0 },
    right: { u: "0.1*hat(1 + t)" },
  };
  const solver = (await solverFor(problem)).createSolver({ cells: 100 }).advance(0.1);
  // Its Fourier series.
  expect(solver.u[50]).toBeCloseTo(0.302118, 3);
  expect(solver.system.warnings.at(-1)).toMatch(/table hat runs from 0 to 1, and was read at 1\./);
});

test("a table comes from a CSV file, which must be two rising columns", () => {
  const read = (text) =>
    readProblem(JSON.stringify({ hyperbolic: ["u"], tables: { f: "f.csv" }, initial: { u: "f(x)" } }), () => text)
      .tables[0];
  expect(read("\uFEFFdepth (m);T 2\r\n# note\r\n1,5;2\r\n0;-1e1\r\n")).toEqual({
    name: "f",
    points: [0, 1.5],
    values: [-10, 2],
  });
  for (const [text, message] of [
    ["0,1\n1,2,3", /line 2: has 3 columns/],
    ["0,1\n2,2\n1,3", /must rise or fall/],
    ["0,1", /from 2/],
    ["0,1\n,\n#N/A,2\n2,3", /line 3: .* not a number/],
    ["0,n/a\n1,2\n2,3", /line 1: .* not a number/],
  ])
    expect(() => read(text)).toThrow(message);
});

test("diffusion may vanish at an end, which then needs no condition", async () => {
  const option = {
    parabolic: ["V"],
    A: [["-0.05*x"]],
    B: [["0.02*x^2"]],
    C: ["-0.05*V"],
    domain: [0, 400],
    initial: { V: "max(x - 100, 0)" },
    right: { V: "x - 100*exp(-0.05*t)" },
  };
  // The formula of Black and Scholes.
  for (const left of [{ V: 0 }, undefined])
    expect((await solverFor({ ...option, left })).createSolver({ cells: 400 }).advance(1).u[100]).toBeCloseTo(
      10.4506,
      1,
    );
  const inflow = await solverFor({ ...option, A: [[1]] });
  expect(() => inflow.createSolver({ cells: 40 })).toThrow(/flows in here/);
});

const wave = (k) => `(2 + sin(${3 + k}*x - t + ${k}))`;
const KINDS = {
  flux: { parabolic: ["u"], G: [["1 + x"]], left: { u_x: 0 }, right: { "2*u_x": 0 } },
  Robin: { parabolic: ["u"], A: [[1]], B: [[0.5]], left: { "u - 0.5*u_x": 0 }, right: { u_x: "-u" } },
  nonlinear: {
    parabolic: ["u"],
    G: [["1 + u^2/4"]],
    left: { u_x: "u^3/8" },
    right: { "(1 + u^2/4)*u_x": "-abs(u)*u^3/20" },
  },
  "coupled parabolic": {
    parabolic: ["u", "w"],
    G: [
      [1, 0],
      [0, 2],
    ],
    left: { u: "w", u_x: "-2*w_x" },
    right: { u_x: "w - u", "2*w_x": "u - w" },
  },
  "coupled hyperbolic": { ...sound, left: { p: "-v/2" }, right: { p: "3*v + v^3/10" } },
  mixed: {
    parabolic: ["v"],
    hyperbolic: ["p"],
    A: [
      [0, 1],
      [1, 0.5],
    ],
    G: [[0.3]],
    left: { v: 0, p: 0 },
    right: { "0.3*v_x": "p" },
  },
  "a wall in conservation form": { hyperbolic: ["p", "v"], F: ["v", "p"], left: { v: 0 }, right: { v: 0 } },
  reversing: { hyperbolic: ["u"], A: [["cos(4*t)"]], left: { u: 0 }, right: { u: 0 } },
};
const unknownsOf = ({ parabolic = [], hyperbolic = [] }) => [...parabolic, ...hyperbolic];
const filled = (problem, value) => Object.fromEntries(unknownsOf(problem).map((name, k) => [name, value(k)]));

describe.each(Object.entries(KINDS))("%s conditions", (_, problem) => {
  test.each([
    ["compact", 1],
    ["upwind3", 2],
    ["upwind5", 3],
    ["central4", 3],
  ])("converge with %s at order %i", { tags: "slow" }, async (scheme, order) => {
    const module = await solverFor({ ...problem, manufactured: filled(problem, wave) }, scheme);
    expect(observedOrder(module, [80, 160], 0.6, { mu: 1 })).toBeGreaterThan(order - 0.25);
  });

  test.each(["upwind3", "central4"])("let no energy grow with %s", async (scheme) => {
    const system = (await solverFor({ ...problem, initial: filled(problem, () => 0) }, scheme)).createSystem({
      cells: 12,
    });
    const n = system.unknowns.length;
    for (let seed = 1; seed <= 30; seed++) {
      // Rough states, and ones that sit at the ends. What is imposed strongly is zero.
      const u = noise(13 * n, 1000 * seed).map((value, i) => (seed % 2 && i >= 2 * n && i < 11 * n ? 0 : value));
      for (const end of system.ends) if (end.update(0, u)) end.blend(u, new Float64Array(n));
      const rate = new Float64Array(u.length);
      system.rate(0, u, rate);
      const power = system.integrals(u.map((value, i) => value * rate[i])).reduce((a, b) => a + b);
      expect(power).toBeLessThan(1e-11);
    }
  });
});

test.each([
  ["upwind3", 3],
  ["central4", 4],
  ["upwind5", 5],
])("periodic ends give %s its interior order, and no growth", async (scheme, order) => {
  const problem = { parabolic: ["v"], hyperbolic: ["h"], F: ["v^2/2 + h", "h*v"], G: [["h/20"]], periodic: true };
  const manufactured = { v: "sin(2*pi*x - t)/5", h: "2 + cos(2*pi*x + t)/5" };
  expect(
    observedOrder(await solverFor({ ...problem, manufactured }, scheme), [32, 64], 0.3, { mu: 0.5 }),
  ).toBeGreaterThan(order - 0.3);
  const solver = (
    await solverFor({ ...sound, periodic: true, initial: { p: "step(0.2 - abs(x - 0.5))", v: 0 } }, scheme)
  ).createSolver({ cells: 20, mu: 1 });
  let before = solver.system.energy(solver.u);
  solver.advance(2, ({ system, u }) => {
    expect(system.energy(u)).toBeLessThanOrEqual(before);
    before = system.energy(u);
  });
});

const SOD = {
  hyperbolic: ["rho", "m", "E"],
  F: ["m", "m^2/rho + 0.4*(E - m^2/(2*rho))", "m/rho*(1.4*E - 0.2*m^2/rho)"],
  initial: { rho: "0.125 + 0.875*step(0.5 - x)", m: 0, E: "0.25 + 2.25*step(0.5 - x)" },
  left: { m: 0 },
  right: { m: 0 },
};

test.each(["upwind3", "upwind5", "central4"])(
  "with %s Sod's shock is in its place, and walls keep the mass and the energy",
  { tags: "slow" },
  async (scheme) => {
    const solver = (await solverFor(SOD, scheme)).createSolver({ cells: 200 });
    const before = solver.system.integrals(solver.u);
    const rho = solver.advance(0.2).values("rho");
    // Toro (2009), table 4.3: the shock has the speed 1.7522, and the density 0.26557 behind it.
    expect(Math.abs(rho.findLastIndex((value) => value > (0.125 + 0.26557) / 2) + 0.5 - 200 * 0.85044)).toBeLessThan(2);
    expect(rho[155]).toBeCloseTo(0.26557, 2);
    expect(solver.system.warnings.filter((text) => !text.startsWith("steps of"))).toEqual([]);
    const after = solver.system.integrals(solver.advance(0.6).u);
    expect(after[0]).toBeCloseTo(before[0], 13);
    // The flux of energy is not linear in what the wall sets, so it vanishes only as far as Newton's method converges.
    expect(after[2]).toBeCloseTo(before[2], 8);
  },
);

test("Burgers' shock moves as Rankine and Hugoniot say", async () => {
  const problem = { hyperbolic: ["u"], F: ["u^2/2"], initial: { u: "step(0.25 - x)" }, left: { u: 1 } };
  const { u, system } = (await solverFor(problem)).createSolver({ cells: 100 }).advance(1);
  expect(Math.abs(u.findLastIndex((value) => value > 0.5) + 0.5 - 75)).toBeLessThan(1);
  expect([Math.max(...u) < 1.03, system.warnings.filter((text) => !text.startsWith("steps of"))]).toEqual([true, []]);
});

test("with no flux through the ends, F and G keep the mass", async () => {
  const flux = { "u*(1 - u) - (0.02 + u/10)*u_x": 0 };
  const problem = {
    parabolic: ["u"],
    F: ["u*(1 - u)"],
    G: [["0.02 + u/10"]],
    initial: { u: "0.3 + sin(7*x)/5" },
    left: flux,
    right: flux,
  };
  const solver = (await solverFor(problem)).createSolver({ cells: 60 });
  const [before] = solver.system.integrals(solver.u);
  expect(solver.system.integrals(solver.advance(1).u)[0]).toBeCloseTo(before, 13);
});

test.each([
  [{ ...heat, left: { u: 0, u_x: 0 } }, /left: "u_x" is a second condition/],
  [{ ...heat, left: { u: 0, "(u)": 1 } }, /two values/],
  [{ ...heat, left: { "t + 1": 0 } }, /no unknown is left/],
  [{ ...heat, left: { u_xx: 0 } }, /"u_xx" is no unknown; it must be one of u, u_x$/],
  [{ ...heat, B: [["u_x"]] }, /only C and the boundary conditions/],
  [{ ...heat, C: ["u_t"] }, /no such derivative/],
  [{ ...heat, C: ["heaviside(x)"] }, /did you mean "step"/],
  [{ ...heat, C: ["sinc(x)"] }, /unknown function "sinc"; there are /],
  [{ ...heat, C: ["k2*u"], parameters: { k1: 1 } }, /"k2"; it must be one of/],
  [{ ...heat, periodic: true, left: { u: 0 } }, /takes the place/],
  [
    {
      ...heat,
      tables: {
        u: [
          [0, 0],
          [1, 1],
        ],
      },
    },
    /used twice/,
  ],
  [{ ...sound, right: { p_x: 0 } }, /derivative of a hyperbolic unknown/],
  [{ ...sound, right: { p: 0, v: 0, "p + v": 0 } }, /3 conditions on 2/],
  [{ ...sound, C: ["v_x", 0] }, /belongs in A or F/],
])("%j is refused", (problem, message) => {
  expect(() => readProblem(JSON.stringify({ ...problem, exact: filled(problem, () => 0) }))).toThrow(message);
});

test.each([
  [{ ...sound, left: { "p - v": 0 }, right: { v: 0 } }, /do not determine/],
  [{ hyperbolic: ["p", "v"], F: ["v", "p"], left: { v: 0 } }, /right: 1 of the 2 characteristics enter, but 0/],
  [
    { hyperbolic: ["p", "v"], F: ["v + 2*t*p", "p + 2*t*v"], left: { v: 0 }, right: { v: 0 } },
    /t = 0\.[56].*2 characteristics enter at the left/,
  ],
])("%j has conditions that do not fit", async (problem, message) => {
  const { createSolver } = await solverFor({ ...problem, initial: { p: 0, v: 0 } });
  expect(() => createSolver({ cells: 20 }).advance(1)).toThrow(message);
});

test("a file's own u_x and step keep their meaning", async () => {
  const problem = { hyperbolic: ["u", "u_x"], parameters: { step: 2 }, C: ["step*u_x", 0], initial: { u: 0, u_x: 3 } };
  expect((await solverFor(problem)).createSolver({ cells: 4 }).advance(1).u[0]).toBeCloseTo(6, 12);
});

test("erf and erfc have their tabulated values, also far out", async () => {
  const initial = { a: "erf(x)", b: "erfc(x)", c: "sech(x)*sign(x - 1)" };
  const { initial: u } = (await solverFor({ hyperbolic: ["a", "b", "c"], domain: [0, 10], initial })).createSystem({
    cells: 10,
  });
  // Abramowitz and Stegun, tables 7.1 and 7.3.
  const wanted = [
    [3, 0.8427007929497149],
    [7, 4.677734981047266e-3],
    [10, 2.209049699858544e-5],
    [31, 2.088487583762545e-45],
    [2, -1],
    [8, 1 / Math.cosh(2)],
  ];
  for (const [i, value] of wanted) expect(u[i] / value).toBeCloseTo(1, 12);
  expect(u[5]).toBe(0);
});

test("a jump in G that has gone leaves no trace in the steady state", async () => {
  const G = [["1 + 99*step(x - 0.503)*step(0.01 - t)"]];
  const module = await solverFor({ parabolic: ["u"], G, initial: { u: "x" }, left: { u: 0 }, right: { u: 1 } });
  expect(module.createSolver({ cells: 20, tol: 1e-8 }).advance(5).u[9]).toBeCloseTo(0.45, 8);
});
