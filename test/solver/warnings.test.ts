import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { example, solverFor } from "../support/problems.js";
import { ROOT, sbpgen, workspace } from "../support/workspace.js";

const rod = { parabolic: ["u"], B: [[0.01]], initial: { u: 0 }, left: { u: 0 }, right: { u: 0 } };
const drift = { hyperbolic: ["u"], A: [[1]], initial: { u: 0 }, left: { u: 0 } };
const solved = async (problem, until, options = {}) =>
  (await solverFor(problem)).createSolver({ cells: 100, ...options }).advance(until);
const inFolder = (problem, line, folder = workspace({ "p.json": problem })) => ({
  folder,
  ...sbpgen(line.split(" "), folder),
});

test.each([
  [
    "a shock outside conservation form",
    { ...drift, A: [["u"]], initial: { u: "0.5 - 0.5*tanh((x - 0.25)/0.02)" }, left: { u: 1 } },
    1,
    /x = 0\.3.*with "F"/,
  ],
  [
    "a weak shock that has left",
    { ...drift, A: [["u"]], initial: { u: "1 + 0.1*step(0.5 - x)" }, left: { u: 1.1 } },
    2,
    /with "F"/,
  ],
  [
    "a layer thinner than a cell",
    { ...rod, A: [[1]], B: [[1e-4]], initial: { u: "1 - x^8" }, left: { u: 1 } },
    3,
    /x = 0\.9.*too coarse/,
  ],
  [
    "a spill between two points",
    { ...rod, initial: { u: "exp(-((x - 0.50321)/1e-6)^2)" } },
    1,
    /near x = 0\.503.*narrower than a cell/,
  ],
  [
    "a spill on one point",
    { ...rod, initial: { u: "exp(-((x - 0.5)/1e-4)^2)" } },
    1,
    /near x = 0\.[45].*narrower than a cell/,
  ],
  [
    "a source between two points",
    { ...rod, C: ["t*step(1e-4 - abs(x - 0.3031))"] },
    1,
    /near x = 0\.303.*narrower than a cell/,
  ],
  ["a value at an outflow", { ...drift, right: { u: 1 } }, 1, /x = 1: u is 1 away from its boundary value/],
])("%s gets a warning", async (_, problem, until, message) => {
  expect((await solved(problem, until)).system.warnings).toContainEqual(expect.stringMatching(message));
});

test.each([
  ["a Gaussian", "exp(-((t - 3.3)/0.02)^2)/(0.02*sqrt(pi))", { tol: 1e-8 }],
  ["a very short one", "exp(-((t - 3.3)/1e-5)^2)/(1e-5*sqrt(pi))", {}],
  ["a rectangle", "(step(t - 3.2999) - step(t - 3.3001))/0.0002", { tol: 1e-6 }],
  ["a measured spike", "spike(t)", {}],
])("%s pulse is not passed over", async (_, pulse, options) => {
  const tables = {
    spike: [
      [0, 0],
      [3.299, 0],
      [3.3, 1000],
      [3.301, 0],
      [10, 0],
    ],
  };
  const { u } = await solved({ ...rod, tables, C: [`${pulse}*sin(pi*x)`] }, 10, options);
  expect(u[50]).toBeCloseTo(Math.exp(-0.067 * Math.PI ** 2), 3);
});

test("fixed steps that pass over a pulse say so, and stay as they are", async () => {
  const { system, statistics } = await solved({ ...rod, left: { u: "exp(-((t - 0.3021)/1e-4)^2)" } }, 1, { mu: 1 });
  expect([statistics.steps, system.warnings]).toEqual([
    100,
    [expect.stringMatching(/pass over a pulse .* near t = 0\.302/)],
  ]);
});

test("water hammer in metres and seconds takes adaptive steps, and says so", async () => {
  const hammer = {
    hyperbolic: ["H", "V"],
    A: [
      [0, "1200^2/9.81"],
      [9.81, 0],
    ],
    domain: [0, 1200],
    initial: { H: 100, V: 1 },
    left: { H: 100 },
    right: { V: "cos(pi/2*min(t/0.5, 1))^2" },
  };
  const solver = await solved(hammer, 9.5);
  // Joukowsky's surge, a·V/g.
  expect(solver.values("H")[100]).toBeCloseTo(100 + 1200 / 9.81, 2);
  expect(solver.system.warnings).toEqual([expect.stringMatching(/^steps of Δt = Δx = 12 would be inaccurate/)]);
});

test("a very slow flow takes its inflow, and not 10¹⁴ steps", async () => {
  const solver = await solved({ ...drift, A: [[5e-13]], domain: [0, 100], left: { u: "1 - exp(-(t/2e13)^2)" } }, 1e14);
  expect(solver.u[10]).toBeCloseTo(1, 5);
  expect(solver.system.warnings).toEqual([expect.stringMatching(/1.0e\+14 in number/)]);
});

test.each(["advection", "navier-stokes-linear", "burgers", "shallow-water", "navier-stokes"])(
  "%s keeps the steps Δt = Δx, and is silent",
  async (name) => {
    for (const scheme of ["compact", "upwind3"]) {
      const { createSolver } = await solverFor(example(name), scheme);
      const [usual, fixed] = [{}, { mu: 1 }].map((options) => createSolver({ cells: 100, ...options }).advance(0.5));
      expect([usual.u, usual.system.warnings]).toEqual([fixed.u, []]);
    }
  },
);

test("solve notices a pulse that the grid has smeared, and is silent on a finer one", { tags: "slow" }, () => {
  const problem = { ...drift, initial: { u: "1e-9*exp(-((x - 0.2)/0.04)^2)" } };
  expect(inFolder(problem, "solve p.json --until 0.6").stderr).toMatch(
    /too coarse for u.*near x = 0\.8; use \d00 cells/,
  );
  expect(inFolder(problem, "solve p.json --until 0.6 --cells 400").stderr).not.toMatch(/warning/);
});

test.each([
  [{ left: { u: "exp(t)" } }, /left has u = 1\.\d+ and exact has 0\./],
  [{ initial: { u: "sin(x)" } }, /initial has u/],
  [{ right: { u_x: 0 } }, /does not meet a condition in right/],
  [{ periodic: true }, /differs at the two ends/],
  [{ B: [[2]], exact: { u: "1e-15*exp(-t)*cos(x)" } }, /does not solve/],
])("an exact solution that disagrees with %j gets a warning", { tags: "slow" }, (change, message) => {
  const problem = { parabolic: ["u"], B: [[1]], exact: { u: "exp(-t)*cos(x)" }, ...change };
  expect(inFolder(problem, "converge p.json --until 1 --cells 10").stderr).toMatch(message);
});

test("converge has the largest error over time, also after a wave has left", { tags: "slow" }, () => {
  const problem = { hyperbolic: ["u"], A: [[1]], exact: { u: "sin(pi*max(x - t, 0))^3" } };
  const { rows, overTime } = JSON.parse(
    inFolder(problem, "converge p.json --until 1.5 --cells 40,80 --format json").stdout,
  );
  expect([rows[1].order > 10, overTime[1].order > 2, overTime[1].order < 3]).toEqual([true, true, true]);
});

test.each(["40", "42"])(
  "the rows (%s) of report 95-04 converge, and at order 3 against their pilot function",
  { tags: "slow" },
  (number) => {
    const rows = join(ROOT, `examples/rows/95-04-${number}.json`);
    const problem = { hyperbolic: ["u"], A: [[1]], manufactured: { u: "sin(1.5*t)^5*sin(4*x + 1)" } };
    const { stdout, stderr } = inFolder(
      problem,
      `converge p.json --until 1 --cells 80,160 --time euler --pilot --format json --scheme ${rows}`,
    );
    expect(stderr).toMatch(/no norm/);
    expect(JSON.parse(stdout).rows[1]).toMatchObject({ order: expect.closeTo(1, 0), pilotOrder: expect.closeTo(3, 0) });
  },
);

test("the reports' theory refuses what it is not about", () => {
  const problem = { parabolic: ["u"], B: [[1]], exact: { u: 1 }, left: { u_x: 0 } };
  expect(inFolder(problem, "layers p.json --until 1").stderr).toMatch(/layers: needs a problem in A, B and C/);
  expect(
    inFolder(problem, `solve p.json --until 1 --scheme ${join(ROOT, "examples/rows/95-04-40.json")}`).stderr,
  ).toMatch(/rows without a norm/);
});

test("a plot of many times has a colour for each and a short legend, with any name", { tags: "slow" }, () => {
  const problem = JSON.stringify({ ...rod, initial: { u: "sin(pi*x)" } }).replaceAll('"u"', '"__proto__"');
  const times = Array.from({ length: 12 }, (_, k) => k / 20).join();
  const svg = readFileSync(
    join(inFolder(problem, `solve p.json --until 1 --at ${times} --plot p.svg`).folder, "p.svg"),
    "utf8",
  );
  expect([new Set(svg.match(/stroke="rgb[^"]*"/g)).size, svg.match(/>t = /g).length]).toEqual([13, 5]);
  expect(svg.match(/<\w[^>]*>/g).filter((tag) => !/^<\w+(\s+[\w:-]+="[^"]*")*\s*\/?>$/.test(tag))).toEqual([]);
});

test("a ripple on a large offset is followed as closely as it would be alone", async () => {
  const problem = { ...rod, domain: [0, 100], B: [[1e4]], left: { u: 1e5 }, right: { u: 1e5 } };
  const { u } = await solved({ ...problem, initial: { u: "1e5 + sin(pi*x/100)" } }, 0.3);
  expect(u[50] - 1e5).toBeCloseTo(Math.exp(-0.3 * Math.PI ** 2), 4);
});

test("a measured table is never written over, and each table has its own warning", () => {
  const problem = { ...rod, tables: { k1: "k.csv", k2: "k.csv" }, B: [["k1(x) + k2(x)"]] };
  const folder = workspace({ "p.json": problem, "k.csv": "0,1\n0.5,2\n" });
  expect(inFolder(problem, "solve p.json --until 0.1 --energy k.csv", folder).status).toBe(2);
  expect(readFileSync(join(folder, "k.csv"), "utf8")).toBe("0,1\n0.5,2\n");
  expect(inFolder(problem, "solve p.json --until 0.1", folder).stderr).toMatch(/k1[\s\S]*k2|k2[\s\S]*k1/);
});

test.each([
  [{ ...drift, initial: { u: "2_pi" } }, "solve p.json --until 0.1", /initial/],
  [
    { ...drift, manufactured: { u: "sin(x - t)" } },
    "converge p.json --until 1 --scheme compact --pilot --atol 1e-3",
    /fixed steps/,
  ],
])("%j is refused by %s", (problem, line, message) =>
  expect(inFolder(problem, line)).toMatchObject({ status: 2, stderr: expect.stringMatching(message) }),
);
