import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { buildSync } from "esbuild";
import { beforeAll, describe, expect, test } from "vitest";
import { derive, generate, sparseMatrix } from "../../generator/index.js";
import { casesFor, differing, failures, KERNELS, largeCasesFor, runModule } from "../support/cases.js";
import { denseOperator } from "../support/exact.js";
import { countingScope, load, output, sbpgen, typeCheck, workspace, workspaceOf } from "../support/workspace.js";

const schemes = [
  { name: "onesided", upwind: 2 },
  { name: "upwind5", upwind: 5 },
  { name: "narrow", central: 4, derivative: 2 },
];
let folder, files;
const fileOf = (name) => JSON.parse(files.find(({ path }) => path === `${name}.json`).content);
beforeAll(async () => {
  ({ files } = await generate({ kernels: KERNELS, schemes }));
  folder = workspaceOf(files);
});

test.each(schemes)("every further kernel of $name meets its matrix, with the same bits on SIMD", ({ name }) => {
  const scope = countingScope();
  const module = load(join(folder, `${name}.ts`), scope);
  const cases = casesFor(fileOf(name));
  const plain = runModule(module, cases);
  expect([failures(cases, plain), scope.calls]).toEqual([[], 0]);
  expect(differing(cases, plain, runModule(module, cases, module))).toEqual([]);
  expect(scope.calls).toBeGreaterThan(0.9 * cases.length);
});

test("they compile strictly", () => expect(typeCheck(folder, ["onesided.ts", "narrow.ts"]).stdout).toBe(""));

test("they refuse bad arguments", () => {
  const { minusAlong, minusAdd, minusF32, split } = load(join(folder, "upwind5.ts"));
  const [u, out] = [new Float64Array(40), new Float64Array(40)];
  expect(() => minusAlong(u, out, 1, [10, 5], 0)).toThrow(/does not fit an array of 40/);
  expect(() => minusAlong(u, out, 1, [10, 4], 1)).toThrow(/at least 8 points, got 4/);
  expect(() => minusAlong(u, out, 1, [10, 4], 2)).toThrow(/axis must be from 0 to 1/);
  expect(() => minusAlong(u, out, 1)).toThrow(/shape must be a list/);
  expect(() => minusAdd(u, out, 1, 2)).toThrow(/alpha and beta must be finite/);
  expect(() => minusF32(u, out, 1)).toThrow(/expected a Float32Array/);
  expect(() => split(u, out, out, 1)).toThrow(/overlap/);
});

test("only what is asked for is emitted", async () => {
  const { files: few, warnings } = await generate({
    kernels: ["dissipation"],
    schemes: [
      { name: "a", upwind: 3, kernels: ["split"] },
      { name: "b", central: 2 },
    ],
  });
  const exported = (name) => few.find(({ path }) => path === name).content.match(/(?<=export function )\w+/g);
  expect([exported("a.ts"), exported("b.ts")]).toEqual([
    ["minus", "plus", "central", "integrate", "grid", "weights", "split"],
    ["central", "integrate", "grid", "weights"],
  ]);
  expect(warnings).toEqual([expect.stringMatching(/^b: a central stencil has no dissipation/)]);
});

describe("a pool of threads", () => {
  const bundled = (contents) => {
    const outfile = join(workspace(), "bundle.mjs");
    buildSync({
      stdin: { contents, resolveDir: folder },
      bundle: true,
      platform: "node",
      format: "esm",
      minify: true,
      outfile,
    });
    return outfile;
  };

  test("gives the bits of one thread, also after it is closed", async () => {
    const module = await import(pathToFileURL(bundled('export * from "./upwind5.js"; export * from "./threads.js";')));
    const cases = [...largeCasesFor(fileOf("upwind5"), 50)].filter(({ shape, axis }) => shape[axis] >= 8);
    const own = runModule(module, cases);
    const pool = await module.createPool({ threads: 3, bytes: 2 ** 26 });
    expect([failures(cases, own), differing(cases, own, runModule(module, cases, pool))]).toEqual([[], []]);
    await pool.close();
    expect(differing(cases, own, runModule(module, cases, pool))).toEqual([]);
    expect(() => pool.alloc(1e7)).toThrow(/no room/);
  });

  test("leaves half of the work to its worker, and does not keep the process alive", () => {
    const script = `import { minus } from "./upwind5.js"; import { createPool } from "./threads.js";
      WebAssembly.Instance = class { exports = { minusInner: (u, out, uAt, outAt, count) => console.log(count) }; };
      const pool = await createPool({ threads: 2, bytes: 2 ** 24 });
      const [u, out] = [pool.alloc(100008), pool.alloc(100008)];
      u.set(u.map((_, j) => j));
      minus(u, out, 1);
      console.log(Math.round(out[100]), Math.round(out[90000]));`;
    expect(output(process.execPath, [bundled(script)], folder, { timeout: 30_000 })).toBe("50000\n0 1\n");
  });
});

describe("sparse matrices", () => {
  test.each(["minus", "plus"])("CSR of %s has the closure's entries", (operator) => {
    const closure = derive({ upwind: 4 });
    const { rowStart, columns, values } = sparseMatrix(closure, { points: 11, operator, spacing: "1/4" });
    const rows = denseOperator(closure, operator, 11).map((row) =>
      [...row.entries()].filter(([, value]) => value !== 0),
    );
    expect([...columns]).toEqual(rows.flat().map(([j]) => j));
    expect([...values]).toEqual(rows.flat().map(([, value]) => expect.closeTo(4 * value, 13)));
    expect([...rowStart]).toEqual([...rows.keys(), 11].map((i) => rows.slice(0, i).flat().length));
  });

  test("Matrix Market from derive passes the audit", () => {
    const { stdout } = sbpgen("derive --upwind 3 --format mtx --points 12 --spacing 0.1".split(" "));
    expect(stdout.split("\n").slice(1, 3)).toEqual(["12 12 44", "1 1 -10"]);
    const verdict = JSON.parse(
      sbpgen(["audit", "d.mtx", "--spacing", "0.1", "--format", "json"], workspace({ "d.mtx": stdout })).stdout,
    );
    expect(verdict).toMatchObject({ ok: true, interiorOrder: 3, boundaryOrder: 1 });
  });
});

test("a name that Fortran cannot take is refused", async () => {
  const attempt = (name) => generate({ targets: ["fortran"], kernels: KERNELS, schemes: [{ name, upwind: 2 }] });
  for (const name of ["shape", "sbp", "sbp_steps"]) await expect(attempt(name)).rejects.toThrow(/meaning of its own/);
  await expect(attempt("n".repeat(40))).rejects.toThrow(/shorten it by 4/);
});

test("a name that would hide a standard file is refused in that target alone, and an extra without a target warns", async () => {
  const config = { kernels: ["range"], schemes: [{ name: "operator", upwind: 2 }] };
  await expect(generate({ ...config, targets: ["python"] })).rejects.toThrow(/taken in the python target/);
  expect((await generate(config)).warnings).toEqual([expect.stringMatching(/"range" is only for/)]);
});

test("periodic kernels start at the size that the module names", () => {
  const { minPeriodicPoints, minusPeriodic, centralPeriodic } = load(join(folder, "upwind5.ts"));
  expect(minPeriodicPoints).toBe(7);
  for (const kernel of [minusPeriodic, centralPeriodic]) {
    kernel(new Float64Array(7), new Float64Array(7), 1);
    expect(() => kernel(new Float64Array(6), new Float64Array(6), 1)).toThrow(/at least 7/);
  }
});
