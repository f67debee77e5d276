import { join } from "node:path";
import { expect, test } from "vitest";
import { MIXED } from "../support/problems.js";
import { ROOT, sbpgen, workspace } from "../support/workspace.js";

const SCHEME = join(ROOT, "examples/closures/upwind7free.json");
const inFolder = (problem, line) => sbpgen([...line.split(" "), "--scheme", SCHEME], workspace({ "p.json": problem }));
const WAVE = { hyperbolic: ["u"], A: [["1"]] };

test("solve prints the uneven points, and the wave on them", () => {
  const problem = { ...WAVE, exact: { u: "sin(5*(x - t))" } };
  const lines = inFolder(problem, "solve p.json --until 0.5 --cells 40 --tol 1e-10").stdout.trim().split("\n");
  const columns = lines[0].split(",");
  const [x, u] = ["x", "u"].map((name) => lines.slice(1).map((line) => Number(line.split(",")[columns.indexOf(name)])));
  expect((x[1] - x[0]) / (x[21] - x[20])).toBeLessThan(0.7);
  expect(u).toEqual(x.map((at) => expect.closeTo(Math.sin(5 * (at - 0.5)), 5)));
});

test("converge finds a hundredth of the uniform grid's error on a mixed problem", { tags: "slow" }, () => {
  const line = "converge p.json --until 0.3 --cells 30,60 --mu 0.25";
  const uniform = sbpgen([...line.split(" "), "--scheme", "upwind7"], workspace({ "p.json": MIXED }));
  const [ours, usual] = [inFolder(MIXED, line), uniform].map(({ stdout }) => Number(stdout.match(/\S+e-\d+/g)[1]));
  expect(ours).toBeLessThan(usual / 100);
});

test("converge against finer grids shows at least order τ + 1", { tags: "slow" }, () => {
  const problem = { ...WAVE, initial: { u: "sin(9*x)" }, left: { u: "sin(-9*t)" } };
  const { stdout } = inFolder(problem, "converge p.json --until 0.3 --cells 30,60,120 --mu 0.25");
  expect(Number(stdout.match(/\d\.\d\d$/gm).at(-1))).toBeGreaterThan(3.8);
});

test.each([
  ["layers", "layers"],
  ["converge p.json --until 0.1 --pilot", "--pilot"],
])("%s needs a uniform grid, and says so", (line, name) => {
  expect(inFolder(MIXED, line)).toMatchObject({
    status: 2,
    stderr: expect.stringContaining(`${name}: needs a uniform grid`),
  });
});
