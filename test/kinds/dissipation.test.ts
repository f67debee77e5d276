import { join } from "node:path";
import { expect, test } from "vitest";
import {
  derive,
  formatClosure,
  generate,
  InputError,
  readClosure,
  sparseMatrix,
  toDouble,
} from "../../generator/index.js";
import { noise, rows, text } from "../support/exact.js";
import { load, sbpgen, workspaceOf } from "../support/workspace.js";

test("fourth differences on the norm of order 4 are the operator of Mattsson, Svärd and Nordström (2004)", () => {
  const { dissipation } = derive({ central: 4, dissipation: 4 });
  const known = rows(
    "48/17 -96/17 48/17",
    "-96/59 240/59 -192/59 48/59",
    "48/43 -192/43 288/43 -192/43 48/43",
    "0 48/49 -192/49 288/49 -192/49 48/49",
  );
  expect(text(dissipation.rows)).toEqual(text(known));
  expect(dissipation).toMatchObject({ interiorOrder: 3, boundaryOrder: 1, semidefiniteOn: "every" });
});

test.each([
  [{ central: 2 }, 2],
  [{ central: 2 }, 8],
  [{ central: 6 }, 6],
  [{ central: 4, norm: "full" }, 10],
  [{ stencil: "-1/4,0,0,0,1/4" }, 4],
])("on %j the kernel of order %d has the energy ‖Δₛu‖², down to the smallest grid", async (request, order) => {
  const { files } = await generate({ schemes: [{ name: "a", ...request, dissipation: order }] });
  const scheme = load(join(workspaceOf(files), "a.ts"));
  const closure = readClosure(files.find(({ path }) => path === "a.json").content);
  for (const n of [scheme.minPoints, scheme.minPoints + 1, 500]) {
    const [u, out] = [noise(n, 777), new Float64Array(n)];
    scheme.dissipation(u, out, 0.25);
    const { rowStart, columns, values } = sparseMatrix(closure, { points: n, operator: "norm", spacing: "1/4" });
    let energy = 0;
    for (let i = 0; i < n; i++)
      for (let k = rowStart[i]; k < rowStart[i + 1]; k++) energy += u[i] * values[k] * out[columns[k]];
    let differences = [...u];
    for (let k = 0; k < order / 2; k++) differences = differences.slice(1).map((x, j) => x - differences[j]);
    expect(energy / differences.reduce((sum, x) => sum + x * x, 0)).toBeCloseTo(1, 11);
  }
});

test("it is exported, printed, and saved as version 2", () => {
  const closure = derive({ central: 2, dissipation: 2 });
  const { values, warnings } = sparseMatrix(closure, { points: 3, operator: "dissipation", spacing: "1/2" });
  expect([[...values], warnings]).toEqual([[4, -4, -2, 4, -2, -4, 4], []]);
  expect(formatClosure(closure)).toMatch(/h·A, first rows\n +2 +-2\n/);
  expect(formatClosure(closure, "latex")).toContain("hA = ");
  const file = formatClosure(closure, "json");
  expect(JSON.parse(file).formatVersion).toBe(2);
  expect(readClosure(file).dissipation.rows.flat().map(toDouble)).toEqual([2, -2]);
});

test("asking a central closure for it names the flag", async () => {
  const { status, stderr } = sbpgen("derive --central 4 --format mtx --points 9 --operator dissipation".split(" "));
  expect([status, stderr]).toEqual([0, expect.stringMatching(/^warning: the matrix is zero.*--dissipation/)]);
  const { warnings } = await generate({
    targets: ["c"],
    kernels: ["dissipation"],
    schemes: [{ name: "a", central: 4 }],
  });
  expect(warnings).toEqual([expect.stringContaining("--dissipation")]);
});

test.each([
  [{ central: 4, dissipation: 3 }, /must be even/],
  [{ central: 4, dissipation: 0 }, /at least 2/],
  [{ central: 4, dissipation: 66 }, /limit of 64/],
  [{ upwind: 5, dissipation: 4 }, /has its own/],
])("%j is refused", (request, message) => {
  expect(() => derive(request)).toThrow(InputError);
  expect(() => derive(request)).toThrow(message);
});
