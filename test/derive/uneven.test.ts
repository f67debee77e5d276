import { readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { derive, formatClosure, prove, readClosure, sparseMatrix, verify } from "../../generator/index.js";
import { F, text } from "../support/exact.js";
import { pointsOf } from "../support/waves.js";
import { ROOT, sbpgen, workspace } from "../support/workspace.js";

const GRID = "0,0.6,1.55";
const closure = derive({ central: 4, grid: GRID, derivative: 2, dissipation: 6 });

function applied(operator, f, of = closure) {
  const x = pointsOf(of, 15);
  const { rowStart, columns, values } = sparseMatrix(of, { points: 15, operator });
  const terms = values.map((value, k) => value * f(x[columns[k]]));
  return { x, out: x.map((_, i) => terms.subarray(rowStart[i], rowStart[i + 1]).reduce((a, b) => a + b, 0)) };
}

test.each([
  ["minus", (x) => x * x, (x) => 2 * x],
  ["second", (x) => x ** 3, (x) => 6 * x],
  ["dissipation", (x) => x * x, () => 0],
])("the matrix of %s is exact on the uneven points", (operator, f, wanted) => {
  const { x, out } = applied(operator, f);
  expect(out).toEqual(x.map((at) => expect.closeTo(wanted(at), 9)));
});

test("a block norm takes a grid too", () => {
  const { x, out } = applied("minus", (at) => at ** 3, derive({ central: 4, grid: GRID, norm: "full" }));
  expect(out).toEqual(x.map((at) => expect.closeTo(3 * at * at, 9)));
});

test("a member of the family is set, and the family is proved", async () => {
  const request = { upwind: 4, grid: GRID, r: 5 };
  const member = derive({ ...request, set: { p1: derive(request).freeParameters.p1.add("1/1000") } });
  expect([member.boundaryOrder, text(member.grid)]).toEqual([2, ["0", "3/5", "31/20"]]);
  expect((await prove(derive({ ...request, family: true }))).covers).toBe("family");
  await expect(prove({ ...member, grid: member.grid.with(1, F("0.61")) })).rejects.toThrow(/proof fails/);
});

describe("the formats", () => {
  test.each(["text", "latex"])("%s shows the points", (format) => {
    expect(formatClosure(closure, format)).toMatch(/0\.6,.*1\.55/);
  });

  test("Matrix Market names them", () => {
    const flags = `derive --central 4 --grid ${GRID} --format mtx --points 12`.split(" ");
    expect(sbpgen(flags).stdout).toMatch(/^%.*0\.6, 1\.55/m);
  });

  test("a closure file is of version 2 only if its grid is uneven", () => {
    const file = (grid) => JSON.parse(formatClosure(derive({ central: 4, grid }), "json"));
    expect(file(GRID)).toMatchObject({ formatVersion: 2, grid: ["0", "0.6", "1.55"] });
    expect([file("0,1,2").formatVersion, file("0,1,2").grid]).toEqual([1, undefined]);
  });

  test("the frozen file of version 2 opens whole", () => {
    const read = readClosure(readFileSync(join(ROOT, "test/frozen/closure-2.json")));
    expect([text(read.grid), verify(read).faults, verify(read).dissipation.boundaryOrder]).toEqual([
      ["0", "3/5", "31/20"],
      [],
      2,
    ]);
  });

  test("a plot has the error and the spectrum", () => {
    const folder = workspace();
    expect(sbpgen(["derive", "--upwind", "3", "--grid", GRID, "--plot", "a.svg"], folder).status).toBe(0);
    expect(readFileSync(join(folder, "a.svg"), "utf8")).toMatch(/stencil alone[\s\S]*eigenvalues/);
  });
});

test.each([
  ["another grid", ["0", "0.6", "1.56"], /./],
  ["a grid that does not rise", ["0", "1.55", "0.6"], /rise/],
  ["uneven cells within the stencil's reach", ["0", "0.6", "1.55", "2.55", "3.55", "4.5"], /uneven/],
])("verification refuses %s", (_, grid, fault) => {
  expect(verify({ ...closure, grid: grid.map(F) }).faults).toContainEqual(expect.stringMatching(fault));
});

test("a matrix needs room for both ends, and a positive spacing", () => {
  const plain = derive({ central: 4 });
  expect(sparseMatrix(plain, { points: 8 }).points).toBe(8);
  expect(() => sparseMatrix(plain, { points: 7 })).toThrow(/^points: /);
  expect(() => sparseMatrix(plain, { points: 8, spacing: 0 })).toThrow("spacing: must be positive");
});
