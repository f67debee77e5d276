import { Matrix, SingularValueDecomposition, solve } from "ml-matrix";
import { describe, expect, test } from "vitest";
import { audit, derive, formatClosure, prove, readTable, sparseMatrix } from "../../generator/index.js";
import { F, text } from "../support/exact.js";
import { number } from "../support/kinds.js";
import { HOLBERG, LIU, wholePair } from "../support/staggered.js";

const fileOf = (derivation) => JSON.parse(formatClosure(derivation, "json"));
const judged = (file) => audit(readTable(JSON.stringify(file)));

/** The highest frequency on 61 nodes, times h. */
function stiffnessOf(file) {
  const { dc, wn, wc } = wholePair(file, 61);
  const scaled = dc.map((row, j) => row.map((c, i) => c * Math.sqrt(wc[j] / wn[i])));
  return new SingularValueDecomposition(scaled, { autoTranspose: true }).norm2;
}

/** The RMS error of a wave that enters by a characteristic penalty and crosses 80 cells, from a direct solve. */
function solvedError(file, pointsPerWavelength) {
  const { x, y, dn, dc, wn, wc, value } = wholePair(file, 81);
  const kappa = ((2 * Math.PI) / pointsPerWavelength) * (80 / x[80]);
  const points = [...x, ...y];
  const weights = [...wn, ...wc];
  const size = points.length;
  const entering = [...x.map((_, i) => Number(i === 0)), ...value];
  const returning = [...x.map((_, i) => Number(i === 80)), ...value.toReversed().map((p) => -p)];
  const rows = [...dn.map((row) => [...x.map(() => 0), ...row]), ...dc.map((row) => [...row, ...y.map(() => 0)])];
  const a = rows.map((row, i) =>
    row.map((c, j) => c + (entering[i] * entering[j] + returning[i] * returning[j]) / (2 * weights[i])),
  );
  // (A − iκ)·w = f, in real and imaginary parts.
  const system = Matrix.zeros(2 * size, 2 * size)
    .setSubMatrix(a, 0, 0)
    .setSubMatrix(a, size, size)
    .setSubMatrix(Matrix.eye(size, size, kappa), 0, size)
    .setSubMatrix(Matrix.eye(size, size, -kappa), size, 0);
  const source = [...entering.map((e, i) => e / weights[i]), ...points.map(() => 0)];
  const w = solve(system, Matrix.columnVector(source)).to1DArray();
  const squares = points.map((at, i) => (w[i] - Math.cos(kappa * at)) ** 2 + (w[size + i] - Math.sin(kappa * at)) ** 2);
  return Math.sqrt(squares.reduce((sum, square, i) => sum + weights[i] * square, 0) / (2 * x[80]));
}
const largestSolvedError = (request, band) => {
  const file = fileOf(derive(request));
  return Math.max(...band.map((points) => solvedError(file, points)));
};

const SLOPED = { stencil: "0.0540,-1.1600,1.1600,-0.0540", offset: "-3/2" };
const FREE = derive({ ...SLOPED, grid: "free", r: 4 });
const PAIRS = {
  "a slope": fileOf(derive({ ...SLOPED, r: 3 })),
  "a slope and a free grid": fileOf(FREE),
  "given nodes": fileOf(derive({ staggered: 4, grid: "0,0.6,1.5", centres: "midpoints", r: 5 })),
};

describe.each(Object.entries(PAIRS))("a pair with %s", (_, file) => {
  test("sums by parts, and is exact up to its slope on its own points", () => {
    const { x, y, dn, dc, wn, wc, value, slope } = wholePair(file, 21);
    const boundary = (i, j) => (i === 20 ? value.at(-1 - j) : 0) - (i === 0 ? value[j] : 0);
    const defects = dn.flatMap((row, i) => row.map((c, j) => wn[i] * c + wc[j] * dc[j][i] - boundary(i, j)));
    expect(Math.max(...defects.map(Math.abs))).toBeLessThan(1e-13);
    const p = file.boundaryOrder;
    for (const [d, from, to] of [
      [dn, y, x],
      [dc, x, y],
    ])
      expect(d.map((row) => row.reduce((sum, c, j) => sum + c * from[j] ** p, 0))).toEqual(
        to.map((at) => expect.closeTo(slope * p * at ** (p - 1), 9)),
      );
  });

  test("has version 3, and is read back as it is", () => {
    const { ok, exact, staggered, slope, grid } = judged(file);
    expect([file.formatVersion, ok, exact, slope, grid]).toEqual([3, true, true, file.slope, file.grid]);
    expect({ ...fileOf(staggered.closure), waveErrors: [] }).toEqual({ ...file, waveErrors: [] });
  });

  test.each(["toNodes", "toCentres"])("has a misprint in %s located", (table) => {
    const right = file[table][1][1];
    const wrong = file[table].with(1, file[table][1].with(1, F(right).add("1/50").toFraction()));
    const { ok, suspects, staggered } = judged({ ...file, [table]: wrong });
    expect([ok, suspects]).toMatchObject([false, [{ table, row: 1, column: 1, expected: right }]]);
    expect(text(staggered.closure[table])).toEqual(file[table]);
  });

  test("is repaired from decimals, on the same points", () => {
    const decimals = JSON.parse(JSON.stringify(file).replace(/-?\d+\/\d+/g, (c) => number(c).toFixed(9)));
    const { ok, staggered } = judged(decimals);
    expect([ok, staggered.largestChange < 1e-7]).toEqual([true, true]);
    expect(fileOf(staggered.closure)).toMatchObject({ centreGrid: file.centreGrid, boundaryOrder: file.boundaryOrder });
  });
});

test("a slope within 1% keeps the coefficients, with a warning, and another is refused", () => {
  // 1.16 − 3·0.054 = 0.998.
  const file = PAIRS["a slope"];
  expect([file.slope, file.interior.coefficients]).toEqual(["499/500", ["27/500", "-29/25", "29/25", "-27/500"]]);
  for (const { warnings } of [FREE, judged(file)]) expect(warnings[0]).toMatch(/has the slope 0\.998/);
  expect(() => derive({ ...SLOPED, stencil: "0.0600,-1.1600,1.1600,-0.0600" })).toThrow(/49\/50 and not 1/);
  expect(fileOf(derive({ ...SLOPED, stencil: "0.0541,-1.1624,1.1624,-0.0541", r: 2 }))).not.toHaveProperty("slope");
});

test("a wrong slope, a wrong point and too few rows for the points are faults", () => {
  const file = fileOf(FREE);
  expect(judged({ ...file, slope: "999/1000" }).ok).toBe(false);
  expect(judged({ ...file, slope: undefined }).ok).toBe(false);
  expect(judged({ ...file, grid: file.grid.with(1, `${file.grid[1]}01`) }).ok).toBe(false);
  expect(judged({ ...file, toCentres: file.toCentres.slice(0, 3) }).faults.join()).toMatch(/needs 4 boundary rows/);
});

test.each([
  [{ slope: "0.9" }, /slope: must be within 1% of 1/],
  [{ grid: ["0.1", "1"] }, /grid: the nodes must start at 0 and rise/],
  [{ centreGrid: ["0.7", "1.05", "2"] }, /no centre lies between the nodes 0 and 1/],
  [{ centreGrid: ["0.3", "1.05", "2.1"] }, /until a centre is halfway/],
  [{ centreGrid: ["0"] }, /needs the centre of the first cell/],
  [{ formatVersion: 2, centreGrid: ["0.4", "1.5"] }, /need "formatVersion": 3/],
])("a file with %j is refused", (change, message) => {
  expect(() => judged({ ...PAIRS["given nodes"], ...change })).toThrow(message);
});

test("given nodes are kept, with the centres halfway between them", () => {
  expect(PAIRS["given nodes"]).toMatchObject({ grid: ["0", "0.6", "1.5"], centreGrid: ["0.3", "1.05", "2"] });
});

test("the matrices and the proof carry the points and the slope", async () => {
  const file = fileOf(FREE);
  const { values, grid, centreGrid } = sparseMatrix(FREE, { points: 21, operator: "nodeNorm", spacing: 2 });
  expect(values[10]).toBeCloseTo(2 / 0.998, 14);
  expect([[...grid], [...centreGrid]]).toEqual([file.grid, file.centreGrid].map((list) => list.map((x) => 2 * x)));
  expect((await prove(FREE)).equations.map(({ group }) => group)).toContain("ord1");
});

test.each(["ends", "midpoints"])(
  "bare matrices on a free grid with %s are sound, and their points are found",
  (centres) => {
    const pair = derive({ staggered: 4, grid: "free", r: 5, centres });
    const { dn, dc } = wholePair(fileOf(pair), 24);
    const csv = (rows) => rows.map((row) => row.join(",")).join("\n");
    const verdictOn = (rows) => audit(readTable(csv(rows), { partner: csv(dc) }));
    expect(verdictOn(dn)).toMatchObject({ ok: true, boundaryOrder: 2, grid: fileOf(pair).grid });
    const { ok, suspects } = verdictOn(dn.with(2, dn[2].with(1, dn[2][1] + 0.01)));
    expect([ok, suspects]).toMatchObject([false, [{ row: 2, column: 1 }]]);
  },
);

test("a bound on the stiffness holds, and a higher one is used", () => {
  const request = { staggered: 6, grid: "free", r: 5, resolution: "24..48" };
  const [tight, loose] = [2.6, 3.2].map((maxStiffness) => stiffnessOf(fileOf(derive({ ...request, maxStiffness }))));
  expect(tight).toBeLessThan(2.6);
  expect(loose).toBeLessThan(3.2);
  expect(loose).toBeGreaterThan(2.8);
});

test.each([
  [{ staggered: 4, maxStiffness: 0 }, /maxStiffness: must be positive/],
  [{ staggered: 4, tune: "yes" }, /tune: must be true or false/],
  [{ staggered: 26, boundaryOrder: 2 }, /26 is past the limit of order 24/],
  [{ staggered: 17 }, /17 is past the limit of order 16; try --staggered 16/],
  [{ staggered: 4, order: 2 }, /order: goes only with design/],
  [{ design: true, offsets: "-25/2..25/2", resolution: "4..10" }, /past the limit of 24/],
])("%j is refused", (request, message) => {
  expect(() => derive(request)).toThrow(message);
});

describe("on waves that are solved for", { tags: "slow" }, () => {
  const BAND = [4, 4.5, 5, 6, 8, 10];

  // The stencils alone have errors of up to 0.0068 and 0.0086 on these waves.
  test("a free grid keeps the accuracy of Liu's and Holberg's stencils, and tuning keeps much of it", () => {
    expect(largestSolvedError({ ...LIU, tune: true }, BAND)).toBeLessThan(0.02);
    expect(largestSolvedError({ ...LIU, grid: "free" }, BAND)).toBeLessThan(0.0068);
    expect(largestSolvedError({ ...HOLBERG, grid: "free" }, BAND)).toBeLessThan(0.0086);
  });

  test.each(["uniform", "free"])("a design on a %s grid has a tenth of the standard stencil's error", (grid) => {
    const request = { offsets: "-7/2..7/2", resolution: "4..10", grid };
    expect(largestSolvedError({ ...request, design: true }, BAND)).toBeLessThan(largestSolvedError(request, BAND) / 10);
  });
});

test("a design has the order that is asked for, and the same bytes on every run", () => {
  const request = { design: true, offsets: "-5/2..5/2", resolution: "5..10", order: 4, r: 5, grid: "free" };
  const [first, second] = [request, request].map((same) => fileOf(derive(same)));
  expect([first.interiorOrder, first.boundaryOrder, first.interior.coefficients.length]).toEqual([4, 2, 6]);
  expect(second).toEqual(first);
});

test("the standard stencil is kept where its pair is the better one", () => {
  // On such long waves the boundary rows decide, and those of the standard stencil have a higher order.
  const request = { offsets: "-3/2..3/2", resolution: "500..1000", r: 3 };
  const designed = derive({ ...request, design: true });
  expect(designed.warnings[0]).toMatch(/the standard stencil is kept/);
  expect(fileOf(designed)).toEqual(fileOf(derive(request)));
});

test("a design warns if it cannot carry its band, and only then", () => {
  const warningsFor = (resolution) => derive({ design: true, offsets: "-3/2..3/2", resolution, r: 3 }).warnings.join();
  expect(warningsFor("2.1..2.5")).toMatch(/some of its waves are not resolved/);
  expect(warningsFor("20..40")).not.toMatch(/not resolved/);
});
