import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { buildSync } from "esbuild";
import { beforeAll, describe, expect, test } from "vitest";
import { generate } from "../../generator/index.js";
import { BUNDLE_ROOM, bundlesRoutine } from "../../generator/kernel/passes/bundles.js";
import { factorRoutine, planSize } from "../../generator/kernel/passes/factor.js";
import { integerValue } from "../../generator/kernel/tree/integer.js";
import { interpret } from "../../generator/kernel/tree/interpret.js";
import { Strips } from "../../generator/kernel/tree/outline.js";
import { DX, differing, failures, runModule } from "../support/cases.js";
import {
  COMPACT_SCHEMES,
  implicitCall,
  implicitCases,
  MADE_UP,
  madeUpFiles,
  madeUpLowered,
  madeUpScheme,
  repeatedLineCases,
  unlikeTheLine,
} from "../support/implicit.js";
import { countingScope, load, workspaceOf } from "../support/workspace.js";

describe("the loop tree", () => {
  function factored(system, n) {
    const numbers = new Map([["n", n]]);
    const plan = new Float64Array(integerValue(planSize(system), numbers));
    interpret(factorRoutine(system, new Strips()), { arrays: new Map([["plan", plan]]), numbers });
    return plan;
  }

  // The interpreter throws if an index leaves its array.
  test.each(Object.keys(MADE_UP))("stays within the plan and the scratch arrays, with a %s corner", (name) => {
    const file = madeUpScheme(MADE_UP[name]);
    const kernels = madeUpLowered(name, file, ["periodic"]).kernels.filter(({ name }) => name.startsWith("central"));
    for (const kernel of kernels) {
      const { periodic, minPoints: n } = kernel;
      const routine = bundlesRoutine(kernel, { strips: new Strips(), accumulates: true, strided: true });
      for (const [lines, width] of [
        [1, 1],
        [5, 2],
        [2, 9],
      ]) {
        const call = implicitCall(file, { operator: "central", periodic, shape: [lines, n, width], axis: 1 });
        const numbers = new Map(Object.entries({ lines, n, width, adding: 0, shares: 2, scale: 1 / DX, beta: 0 }));
        const [work, copy] = [0, 1].map(() => new Float64Array(integerValue(BUNDLE_ROOM, numbers)));
        const arrays = new Map(
          Object.entries({ plan: factored(kernel.leftSide, n), u: call.u, out: call.out, work, copy }),
        );
        for (const share of [0, 1]) interpret(routine, { arrays, numbers: numbers.set("share", share) });
        expect(failures([call], [call.out])).toEqual([]);
      }
    }
  });

  test("keeps subnormal numbers out of a long periodic plan, also in single precision", () => {
    const { kernels } = madeUpLowered("least", madeUpScheme(MADE_UP.least), ["periodic"]);
    const plan = factored(kernels.find(({ periodic }) => periodic).leftSide, 200);
    expect(plan.filter((x) => x !== 0 && Math.abs(x) < 2 ** -126)).toEqual(new Float64Array(0));
  });
});

describe("Lele's scheme in TypeScript", () => {
  const extras = ["axis", "periodic", "accumulate", "threads"];
  const scope = countingScope();
  let folder, file, lele, warnings;
  beforeAll(async () => {
    const generated = await generate({
      kernels: [...extras, "range", "split", "dissipation"],
      schemes: [COMPACT_SCHEMES[1]],
    });
    ({ warnings } = generated);
    folder = workspaceOf(generated.files);
    file = JSON.parse(generated.files.find(({ path }) => path === "lele.json").content);
    lele = load(join(folder, "lele.ts"), scope);
  });

  test("meets its matrices, with the same bits on SIMD", () => {
    const cases = implicitCases(file, lele, extras);
    const plain = runModule(lele, cases);
    expect(failures(cases, plain)).toEqual([]);
    scope.calls = 0;
    expect(differing(cases, plain, runModule(lele, cases, lele))).toEqual([]);
    expect(scope.calls).toBeGreaterThan(0.4 * cases.length);
  });

  test("gives the bits of one line along every axis, on threads and in a full pool too", async () => {
    const outfile = join(folder, "bundle.mjs");
    const contents = 'export * from "./lele.js"; export * from "./threads.js";';
    buildSync({ stdin: { contents, resolveDir: folder }, bundle: true, platform: "node", format: "esm", outfile });
    const module = await import(pathToFileURL(outfile));
    for (const periodic of [false, true]) {
      const cases = repeatedLineCases(file, periodic);
      const pool = await module.createPool({ threads: 2, bytes: 2 ** 23 });
      const shared = runModule(module, cases, pool);
      await pool.close();
      // Each of these has room for the three arrays of the last call, and for no scratch array or for only one.
      for (const pages of [14, 16]) {
        const full = await module.createPool({ threads: 2, bytes: pages * 2 ** 16 });
        expect(differing(cases.slice(-1), runModule(module, cases.slice(-1), full), shared.slice(-1))).toEqual([]);
        await full.close();
      }
      expect([failures(cases, shared), unlikeTheLine(cases, shared)]).toEqual([[], []]);
    }
  });

  test("says which extras it leaves out, and has no weight for a penalty to divide by", () => {
    for (const extra of ["range", "split", "dissipation"])
      expect(warnings).toContain(`lele: a compact scheme has no "${extra}" kernels, so they are left out`);
    expect(
      Object.keys(lele).filter((name) => /boundaryWeight|penaltyColumn|split|solveNormPeriodic/.test(name)),
    ).toEqual([]);
  });

  test("integrates a quintic exactly, by `integrate` and by its weights", () => {
    const { x, dx } = lele.grid(25, 1, 3);
    const u = x.map((point) => point ** 5);
    const weighted = lele.weights(25, dx).reduce((sum, w, j) => sum + w * u[j], 0);
    expect([lele.integrate(u, dx), weighted]).toEqual([0, 1].map(() => expect.closeTo(728 / 6, 10)));
  });

  test("refuses a plan that does not suit, and other bad arguments, before it writes", async () => {
    const [u, out] = [new Float64Array(40).fill(1), new Float64Array(40).fill(7)];
    const plan = lele.makePlan(40);
    const otherFiles = await madeUpFiles("other", madeUpScheme(MADE_UP.least), ["ts"], []);
    const other = load(join(workspaceOf(otherFiles), "other.ts"));
    expect(() => lele.central(lele.makePlan(41), u, out, 1)).toThrow(
      /for 41 points, and a line has 40; call makePlan\(40\)/,
    );
    expect(() => lele.centralAlong(plan, u, out, 1, [2, 20], 1)).toThrow(/for 40 points, and a line has 20/);
    expect(() => lele.central(lele.makePeriodicPlan(40), u, out, 1)).toThrow(/is periodic; .* from makePlan/);
    expect(() => lele.centralPeriodic(plan, u, out, 1)).toThrow(/not periodic; .* from makePeriodicPlan/);
    for (const wrong of [undefined, { ...plan }, other.makePlan(40)])
      expect(() => lele.central(wrong, u, out, 1)).toThrow(/must be a plan from this module's makePlan/);
    expect(() => lele.central(u, out, 1)).toThrow(/must be a plan from this module's makePlan/);
    for (const n of [lele.minPoints - 1, 20.5]) expect(() => lele.makePlan(n)).toThrow(/whole number of at least/);
    expect(() => lele.makePeriodicPlan(4)).toThrow(/at least 5 points/);
    expect(() => lele.central(plan, u, u, 1)).toThrow(/overlap/);
    expect(() => lele.central(plan, u, out, 0)).toThrow(/dx must be positive/);
    expect(() => lele.centralAdd(plan, u, out, 1, 2)).toThrow(/alpha and beta must be finite/);
    expect(() => lele.centralAlong(plan, u, out, 1, [40, 2], 0)).toThrow(/does not fit an array of 40/);
    expect(() => lele.centralAlong(plan, u, out, 1, [40], 1)).toThrow(/axis must be from 0 to 0/);
    expect(() => lele.centralAlong(plan, u, out, 1)).toThrow(/shape must be a list/);
    expect(() => Object.assign(plan, { n: 41 })).toThrow(/read only/);
    expect(new Set(out)).toEqual(new Set([7]));
  });
});

test("a compact scheme with a slope says so, and its quadrature has the weights of its norm", async () => {
  const { files } = await generate({ schemes: [{ name: "fitted", implicit: "1/4,1,1/4", stencil: "-0.753,0,0.753" }] });
  const fitted = load(join(workspaceOf(files), "fitted.ts"));
  const { x, dx } = fitted.grid(31, 0, 1);
  const out = new Float64Array(31);
  fitted.applyNorm(x, out, dx);
  expect(files.find(({ path }) => path === "fitted.ts").content).toContain("of order 4, up to the factor 1.004");
  expect([fitted.slope, fitted.interiorWeight]).toEqual([1.004, undefined]);
  expect(fitted.integrate(x, dx)).toBeCloseTo(
    out.reduce((a, b) => a + b),
    14,
  );
});
