import { execFileSync } from "node:child_process";
import { join } from "node:path";
import { expect, test } from "vitest";
import { compareReader, PROGRAMS } from "../support/differential.js";
import { FORTRAN_OUTSIDE, fortranProgram } from "../support/programs/fortran.js";
import { inFixedForm, inFreeForm } from "../support/programs/fortran-forms.js";
import { workspace } from "../support/workspace.js";

test.each([
  ["free", "cases.f90", inFreeForm, 1],
  ["fixed", "cases.f", inFixedForm, 0],
])("the reader agrees with gfortran in %s form, or refuses", (form, fileName, laidOut, parity) => {
  const seeds = Array.from({ length: PROGRAMS }, (_, k) => k + 1).filter((seed) => seed % 2 === parity);
  const sources = seeds.map((seed) => laidOut(fortranProgram(seed), seed));
  const main = laidOut([...FORTRAN_OUTSIDE, "program main", ...seeds.map((seed) => `call case${seed}`), "end"], 1);
  const folder = workspace({ [fileName]: [...sources, main].join("") });
  execFileSync("gfortran", ["-O0", "-w", "-std=legacy", fileName, "-o", "cases"], { cwd: folder, stdio: "pipe" });
  const printed = execFileSync(join(folder, "cases"), { encoding: "utf8" }).trim().split("\n");
  expect(printed).toHaveLength(seeds.length);
  const cases = sources.map((source, k) => {
    const entries = printed[k].trim().split(/ +/).map(Number);
    return { source, rows: [0, 4, 8, 12].map((start) => entries.slice(start, start + 4)) };
  });
  const { read, refused, wrong } = compareReader("fortran", cases, { fileName });
  console.info(`Fortran in ${form} form: ${read} read, ${refused} refused, ${wrong.length} wrong`);
  expect(wrong.slice(0, 3)).toEqual([]);
  expect(read).toBeGreaterThanOrEqual(0.8 * seeds.length);
});
