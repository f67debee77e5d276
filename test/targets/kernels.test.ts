import { join } from "node:path";
import fc from "fast-check";
import { expect, test } from "vitest";
import { derive, generate } from "../../generator/index.js";
import { denseOperator, noise, roundingErrors } from "../support/exact.js";
import { anyStencil } from "../support/stencils.js";
import { countingScope, load, typeCheck, workspaceOf } from "../support/workspace.js";

/** Compares every kernel with its matrix, and every path with the plain one bit for bit. */
async function checkKernels(request) {
  const closure = derive(request);
  const folder = workspaceOf((await generate({ schemes: [{ name: "scheme", ...request }] })).files);
  const scope = countingScope();
  const [fast, plain] = [scope, {}].map((world) => load(join(folder, "scheme.ts"), world));
  const { minPoints } = fast;
  expect(minPoints).toBe(2 * closure.norm.length);
  const near = Array.from({ length: 70 }, (_, k) => minPoints + k);
  for (const n of [...near, 701, 4096, 4097, 4096 + minPoints, 8193 + minPoints, 10_001]) {
    const u = noise(n, n);
    const [inside, result] = [fast.alloc(n + 1).subarray(1), fast.alloc(n + 2).fill(7)];
    inside.set(u);
    const [minus, plus] = n < 1000 ? ["minus", "plus"].map((side) => denseOperator(closure, side, n)) : [];
    for (const name of ["minus", "plus", "central"]) {
      const [wanted, copied] = [new Float64Array(n), new Float64Array(n)];
      plain[name](u, wanted, 0.37);
      if (minus && name !== "central")
        expect(roundingErrors({ minus, plus }[name], u, wanted, 1 / 0.37)).toBeLessThan(8);
      const before = scope.calls;
      fast[name](inside, result.subarray(1, n + 1), 0.37);
      fast[name](u, copied, 0.37);
      if (n > 700) expect(scope.calls - before).toBeGreaterThanOrEqual(2);
      expect(Buffer.from(copied.buffer).equals(Buffer.from(wanted.buffer))).toBe(true);
      expect(Buffer.from(result.slice().buffer).equals(Buffer.from(Float64Array.of(7, ...wanted, 7).buffer))).toBe(
        true,
      );
      if (minus && name === "central") {
        const mean = minus.map((row, i) => row.reduce((sum, c, j) => sum + ((c + plus[i][j]) * u[j]) / 0.74, 0));
        expect(Math.max(...mean.map((value, i) => Math.abs(value - wanted[i])))).toBeLessThan(
          1e-13 * closure.stiffness,
        );
      }
    }
  }
  return folder;
}

test("kernels of random stencils equal their matrices on every path and at every size", async () => {
  await fc.assert(
    fc.asyncProperty(anyStencil, async ({ stencil }) => void (await checkKernels({ stencil }))),
    { seed: 9605, numRuns: 10 },
  );
});

test.each([
  ["a boundary row of zeros", { upwind: 1 }],
  ["a full norm", { central: 4, norm: "full" }],
  ["a restricted norm", { upwind: 5, norm: "restricted" }],
  ["a wide stencil", { upwind: 14 }],
  ["a stencil of mostly gaps", { stencil: "-1/10,0,0,0,0,0,0,0,0,0,1/10", offset: -5 }],
  ["a stencil that leaves out its own point", { stencil: "-1,1", offset: -4 }],
])("%s runs, and compiles strictly", async (_, request) => {
  expect(typeCheck(await checkKernels(request), ["scheme.ts"])).toMatchObject({ status: 0, stdout: "" });
});

test("a full norm's penalty column gives the energy identity of the inflow problem", async () => {
  const folder = workspaceOf((await generate({ schemes: [{ name: "scheme", central: 6, norm: "full" }] })).files);
  const { minus, applyNorm, penaltyColumn, boundaryWeight } = load(join(folder, "scheme.ts"));
  const [u, rate, weighted] = [noise(20, 321), new Float64Array(20), new Float64Array(20)];
  minus(u, rate, 0.25);
  for (const [i, weight] of penaltyColumn.entries()) rate[i] += (weight * u[0]) / 0.25;
  applyNorm(rate, weighted, 0.25);
  expect(u.reduce((sum, x, j) => sum + x * weighted[j], 0)).toBeCloseTo((u[0] ** 2 + u[19] ** 2) / 2, 12);
  expect(boundaryWeight).toBeUndefined();
});
