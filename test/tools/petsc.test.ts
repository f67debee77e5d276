import { cpSync } from "node:fs";
import { join } from "node:path";
import { beforeAll, expect, test } from "vitest";
import { CLI, output, ROOT, run, workspace } from "../support/workspace.js";

const folder = workspace();
// Shared memory only, and more ranks than cores if need be.
const env = {
  ...process.env,
  OMPI_ALLOW_RUN_AS_ROOT: "1",
  OMPI_ALLOW_RUN_AS_ROOT_CONFIRM: "1",
  OMPI_MCA_btl: "self,vader",
  OMPI_MCA_rmaps_base_oversubscribe: "1",
};
const command = (ranks, options, program = "./advection") => [
  "mpiexec",
  ["-n", `${ranks}`, program, ...options.split(" ")],
  folder,
  { env },
];
const solve = (...args) => output(...command(...args));

beforeAll(() => {
  cpSync(join(ROOT, "examples/petsc"), folder, { recursive: true });
  output("make", ["-B", `SBPGEN=${process.execPath} ${CLI}`], folder);
});

test("1, 2 and 3 ranks give the same bits, also with a cut beside a closure", () => {
  const alone = solve(1, "-n 41");
  expect(alone).toMatch(/^error \S+ checksum \w{16}/);
  for (const ranks of [2, 3])
    for (const cut of ["", " -first 4", ` -first 4 -da_processors_x ${ranks}`])
      expect(solve(ranks, `-n 41${cut}`)).toBe(alone);
  expect(solve(2, "-n 41 -first 37")).toBe(alone);
});

test("it converges at order 3 or more, one above its boundary rows", () => {
  const [coarse, fine] = [81, 161].map((n) => Number(solve(2, `-n ${n}`).split(" ")[1]));
  expect(Math.log2(coarse / fine)).toBeGreaterThan(2.95);
});

test("a partition that cuts the closure is refused", () => {
  const { status, stderr, stdout } = run(...command(2, "-n 41 -first 3"));
  expect([status > 0, stdout + stderr]).toEqual([true, expect.stringContaining("too thin")]);
});

test("3-D acoustics under PETSc's time stepping gives the same bits on 1 to 4 ranks, cut along any axis", () => {
  const alone = solve(1, "-n 21", "./acoustics");
  expect(alone).toMatch(/^error \S+ checksum \w{16}/);
  for (const ranks of [2, 3, 4])
    for (const cut of ["", ` -da_processors_x ${ranks}`, ` -da_processors_z ${ranks}`])
      expect(solve(ranks, `-n 21${cut}`, "./acoustics")).toBe(alone);
});

test("it converges at order 3 or more", () => {
  const [coarse, fine] = [21, 41].map((n) => Number(solve(2, `-n ${n}`, "./acoustics").split(" ")[1]));
  expect(Math.log2(coarse / fine)).toBeGreaterThan(2.95);
});
