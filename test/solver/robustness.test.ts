import { expect, test } from "vitest";
import { solverFor } from "../support/problems.js";

const ACOUSTIC = {
  parabolic: ["v"],
  hyperbolic: ["r"],
  A: [
    ["0", "1"],
    ["1", "0"],
  ],
  B: [["0.001"]],
  initial: { v: "0", r: "exp(-100*(x-0.3)^2)" },
  left: { v: "0" },
  right: { v: "0" },
};

test.each(["upwind2", "upwind5"])("%s loses energy at any viscosity, as the equations do", async (scheme) => {
  const solver = (await solverFor(ACOUSTIC, scheme)).createSolver({ cells: 50 });
  let before = solver.system.energy(solver.u);
  solver.advance(10, ({ system, u }) => {
    expect(system.energy(u)).toBeLessThanOrEqual(before);
    before = system.energy(u);
  });
  expect(solver.system.warnings).toEqual([]);
});

test.each([
  ["compact", 500],
  ["upwind3", 223],
])("%s warns of a grid that is too coarse, and is stable on the one it names", async (scheme, cells) => {
  const { createSolver } = await solverFor(ACOUSTIC, scheme);
  expect(createSolver({ cells: 50 }).system.warnings).toEqual([expect.stringContaining(`use ${cells} cells`)]);
  const solver = createSolver({ cells: cells + 1, time: "radau", mu: 5 });
  const start = solver.system.energy(solver.u);
  expect(solver.system.energy(solver.advance(5).u)).toBeLessThan(start);
  expect(solver.system.warnings).toEqual([]);
});

test("data that jump within a step keep the heat equation between their bounds", async () => {
  const problem = {
    parabolic: ["v"],
    B: [["1"]],
    initial: { v: "0" },
    left: { v: "(1 + tanh(1e4*(t - 0.03225)))/2" },
    right: { v: "0" },
  };
  (await solverFor(problem)).createSolver({ cells: 20 }).advance(0.2, ({ u }) => {
    expect(Math.max(...u)).toBeLessThan(1.05);
    expect(Math.min(...u)).toBeGreaterThan(-0.05);
  });
});

test("maxStep keeps adaptive steps from passing over a pulse", async () => {
  const problem = { hyperbolic: ["u"], C: ["exp(-1e4*(t - 3.3)^2)"], initial: { u: "0" } };
  const { u } = (await solverFor(problem)).createSolver({ cells: 4, tol: 1e-8, maxStep: 0.02 }).advance(10);
  expect(u[2]).toBeCloseTo(Math.sqrt(Math.PI) / 100, 7);
});

test("quadratic drag starts from rest, where its Jacobian is 0·∞", async () => {
  const problem = {
    hyperbolic: ["u", "w"],
    C: ["1 - u*sqrt(u^2 + w^2)", "-w*sqrt(u^2 + w^2)"],
    initial: { u: "0", w: "0" },
  };
  const { u } = (await solverFor(problem)).createSolver({ cells: 20 }).advance(1);
  expect(u[10]).toBeCloseTo(Math.tanh(1), 8);
});

test("the units of an unknown do not change the solution", async () => {
  const problem = {
    hyperbolic: ["p", "q"],
    parameters: { unit: "1" },
    A: [
      ["0", "1/unit"],
      ["unit", "0"],
    ],
    exact: { p: "sin(x - t)", q: "unit*sin(x - t)" },
    left: { q: "-unit*sin(t)" },
    right: { q: "unit*sin(1 - t)" },
  };
  const { createSolver } = await solverFor(problem, "upwind5");
  const [plain, scaled] = [1, 1e-12].map((unit) =>
    createSolver({ cells: 40, parameters: { unit } }).advance(0.5).values("p"),
  );
  expect(scaled[10]).toBeCloseTo(plain[10], 10);
});

test("a misspelt option is refused", async () => {
  const { createSolver } = await solverFor(ACOUSTIC);
  expect(() => createSolver({ cells: 20, tolerance: 1e-6 })).toThrow(/no option "tolerance"/);
});

test("it is the eigenvalues of B that must lie to the right, whatever its triangles are", async () => {
  const start = async (B) => {
    const zero = { u: "0", v: "0" };
    return (await solverFor({ parabolic: ["u", "v"], B, initial: zero, left: zero, right: zero })).createSolver({
      cells: 10,
    });
  };
  expect(
    (
      await start([
        [1, -5],
        [5, 1],
      ])
    ).t,
  ).toBe(0);
  await expect(
    start([
      [1, 5],
      [1, 1],
    ]),
  ).rejects.toThrow(/not parabolic/);
});
