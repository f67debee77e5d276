import { Matrix, SingularValueDecomposition } from "ml-matrix";
import { describe, expect, test } from "vitest";
import {
  audit,
  derive,
  formatClosure,
  generate,
  prove,
  readClosure,
  readTable,
  sparseMatrix,
} from "../../generator/index.js";
import { F, text } from "../support/exact.js";
import { centreCount, number, staggeredMatrix, weightsOf } from "../support/kinds.js";
import { output, sbpgen, workspace } from "../support/workspace.js";

const fileOf = (request) => JSON.parse(formatClosure(derive(request), "json"));
const FOURTH = fileOf({ staggered: 4 });
const judged = (file) => audit(readTable(JSON.stringify(file)));
const changed = (change) => {
  const copy = structuredClone(FOURTH);
  change(copy);
  return copy;
};

describe.each([{ staggered: 2 }, { staggered: 4 }, { staggered: 4, centres: "midpoints" }, { staggered: 6 }])(
  "%j",
  (request) => {
    const file = fileOf(request);
    const [n, p] = [41, request.staggered / 2];
    const m = centreCount(file, n);
    const [dn, dc] = ["toNodes", "toCentres"].map((direction) => new Matrix(staggeredMatrix(file, direction, n)));
    const [wn, wc] = [weightsOf(file.nodeNorm, n), weightsOf(file.centreNorm, m)];

    test("it sums by parts, and is exact up to degree p", () => {
      const sum = Matrix.diag(wn).mmul(dn).add(Matrix.diag(wc).mmul(dc).transpose());
      for (const [j, value] of file.boundaryValue.map(number).entries())
        sum.set(0, j, sum.get(0, j) + value).set(n - 1, m - 1 - j, sum.get(n - 1, m - 1 - j) - value);
      expect(sum.abs().max()).toBeLessThan(1e-13);
      const x = wn.map((_, i) => i / 40);
      const y = wc.map((_, j) => Math.min(1, Math.max(0, (j + (n - m) / 2) / 40)));
      for (const [d, from, to] of [
        [dn, y, x],
        [dc, x, y],
      ])
        expect(d.mmul(Matrix.columnVector(from.map((at) => 40 * at ** p))).to1DArray()).toEqual(
          to.map((at) => expect.closeTo(p * at ** (p - 1), 10)),
        );
    });

    test("its standing waves have the right frequencies, with no spurious one and none much above the stencil's", () => {
      const scaled = Matrix.diag(wc.map(Math.sqrt))
        .mmul(dc)
        .mmul(Matrix.diag(wn.map((w) => w ** -0.5)));
      const frequencies = new SingularValueDecomposition(scaled, { autoTranspose: true }).diagonal
        .filter((f) => f > 1e-9)
        .sort((a, b) => a - b);
      for (let k = 1; k <= 10; k++)
        expect(Math.abs(frequencies[k - 1] / ((k * Math.PI) / 40) - 1)).toBeLessThan(p === 1 ? 0.03 : 0.003);
      expect(frequencies.at(-1)).toBeLessThan(
        1.06 * file.interior.coefficients.reduce((sum, c) => sum + Math.abs(number(c)), 0),
      );
    });
  },
);

test("the standard stencil is Levander's (1988), however it is asked for", () => {
  expect(FOURTH.interior).toEqual({ offset: -1.5, coefficients: ["1/24", "-9/8", "9/8", "-1/24"] });
  expect(fileOf({ offsets: "-3/2..3/2" })).toEqual(FOURTH);
  const rounded = derive({ stencil: "0.0416667 -1.125 1.125 -0.0416667", offset: -1.5 });
  expect([text(rounded.toNodes), rounded.warnings]).toEqual([FOURTH.toNodes, [expect.stringContaining("moved by")]]);
});

test("a resolution lowers the error of an optimised stencil in its band", () => {
  const request = { stencil: "1/20 -23/20 23/20 -1/20", offset: "-3/2", r: 6 };
  const at4 = ({ waveErrors }) => waveErrors[0].closure;
  expect(at4(derive({ ...request, resolution: "4..6" }))).toBeLessThan(0.7 * at4(derive(request)));
});

test.each([
  [{ staggered: 3 }, /must be even/],
  [{ staggered: 18 }, /staggered: 18 is past the limit of order 16/],
  [{ staggered: 4, central: 4 }, /central: does not go/],
  [{ staggered: 4, grid: "fre" }, /grid: must be "uniform", "free" or the first points/],
  [{ staggered: 4, stencil: "-1 1" }, /exactly one/],
  [{ staggered: 4, offset: -1 }, /offset: goes only/],
  [{ staggered: 4, r: 2 }, /needs \d rows/],
  [{ staggered: 4, boundaryOrder: 3 }, /allows 2 at most/],
  [{ staggered: 4, centres: "faces" }, /none of ends, midpoints/],
  [{ central: 4, centres: "ends" }, /only with a staggered/],
  [{ stencil: "-1 1 0", offset: "-1/2" }, /even number/],
  [{ stencil: "-1 1", offset: "1/2" }, /offset -1\/2/],
  [{ stencil: "-2 2", offset: "-1/2" }, /divide it by 2.*--offset -1\/2/],
  [{ stencil: "0 0 -1 1", offset: "-3/2" }, /antisymmetric/],
])("%j is refused", (request, message) => {
  expect(() => derive(request)).toThrow(message);
});

test("a pair with the fewest rows warns if it cuts the time step", { tags: "slow" }, () => {
  const { frequencyRatio, warnings } = derive({ staggered: 10, r: "min", centres: "midpoints" });
  expect([frequencyRatio > 1.05, warnings]).toEqual([true, [expect.stringContaining("cuts the time step")]]);
});

test.each([
  ["toNodes", 1, 2],
  ["toCentres", 0, 0],
  ["nodeNorm", 0, 2],
  ["centreNorm", 0, 1],
  ["boundaryValue", 0, 0],
])("a misprint in %s is located and repaired", (table, row, column) => {
  const list = (file) => (table.startsWith("to") ? file[table][row] : file[table]);
  const verdict = judged(
    changed((file) => list(file).splice(column, 1, F(list(file)[column]).add("1/50").toFraction())),
  );
  expect(verdict).toMatchObject({
    ok: false,
    kind: "staggered",
    suspects: [{ table, row, column, expected: list(FOURTH)[column] }],
  });
  expect(text(verdict.staggered.closure.toNodes)).toEqual(FOURTH.toNodes);
});

test("a table of decimals is sound, and gets an exact form within its precision", () => {
  const decimals = JSON.stringify({ ...FOURTH, centreGrid: undefined }).replace(/-?\d+\/\d+/g, (fraction) =>
    number(fraction).toFixed(12),
  );
  const { ok, exact, staggered } = judged({ ...JSON.parse(decimals), centreGrid: ["0", "0.5"] });
  expect([ok, exact, staggered.closure.boundaryOrder, staggered.largestChange < 1e-10]).toEqual([true, false, 2, true]);
});

test("weights that are not positive, too few rows and a stated order are faults", () => {
  const yee = { ...FOURTH, interiorOrder: 2, boundaryOrder: 1, interior: { offset: "-1/2", coefficients: [-1, 1] } };
  // The one family of order 2 with one row of nodes: a weight w at the end, and 1 − w beside it.
  const withEnd = (w) => ({
    ...yee,
    nodeNorm: ["1/2", 1],
    centreNorm: [w, 1 - w],
    toNodes: [
      [2 * w - 2, 2 - 2 * w],
      [-w, w - 1, 1],
    ],
    toCentres: [
      [-1, 1],
      [-1, 1],
    ],
  });
  expect(judged({ ...withEnd(-1), boundaryOrder: undefined }).faults.join()).toMatch(/not positive/);
  expect(judged({ ...FOURTH, boundaryOrder: 3 }).faults).toEqual([
    expect.stringMatching(/boundaryOrder 2, and not the 3/),
  ]);
  expect(judged({ ...FOURTH, toNodes: FOURTH.toNodes.slice(0, 1) }).faults.join()).toMatch(
    /toNodes needs 2 boundary rows/,
  );
});

test.each([
  [{ centreGrid: ["0", "1/3"] }, /centreGrid/],
  [{ interior: { offset: -2, coefficients: FOURTH.interior.coefficients } }, /offset ½ − s/],
  [{ formatVersion: 1 }, /"formatVersion": 2/],
  [{ kind: "stagered" }, /kind: .* is unknown/],
])("a file with %j is refused", (change, message) => {
  expect(() => judged({ ...FOURTH, ...change })).toThrow(message);
});

test("what needs one grid refuses a pair, and extras that it lacks are named", async () => {
  const schemes = [{ name: "yee", staggered: 2, kernels: ["periodic"] }];
  const read = () => JSON.stringify({ axes: ["x"], scheme: "yee", rates: { u: "D(u, x)" } });
  await expect(generate({ schemes, equations: ["e.json"] }, { read })).rejects.toThrow(/scheme on one grid/);
  expect((await generate({ schemes })).warnings).toEqual([expect.stringContaining('no "periodic" kernels')]);
  expect(() => readClosure(JSON.stringify(FOURTH))).toThrow(/staggered pair/);
});

test("it is proved, plotted, and printed as a rectangular matrix", async () => {
  const pair = derive({ staggered: 2 });
  expect((await prove(pair)).equations.map(({ group }) => group)).toEqual(
    expect.arrayContaining(["adj", "bdterm", "ord1", "value0"]),
  );
  expect(sparseMatrix(pair, { points: 9, operator: "toCentres" })).toMatchObject({ points: 10, columnCount: 9 });
  expect(() => sparseMatrix(pair, { points: 9, operator: "minus" })).toThrow(/has toNodes/);
  const { stdout } = sbpgen("derive --staggered 2 --format mtx --points 9 --plot p.svg".split(" "), workspace());
  expect(stdout.split("\n")[1]).toMatch(/^9 10 /);
});

test("the example converges at order 3 or more", { tags: "slow" }, () => {
  const last = output("npx", ["tsx", "examples/staggered/acoustics.ts"]).trim().split("\n").at(-1);
  expect(Number(last.trim().split(/\s+/)[2])).toBeGreaterThan(2.9);
});
