import { join } from "node:path";
import { beforeAll, describe, expect, test } from "vitest";
import { differing, failures, runModule } from "../support/cases.js";
import { runC, runFortran, runPython } from "../support/drivers.js";
import { implicitCases, madeUpFiles, madeUpScheme, repeatedLineCases, unlikeTheLine } from "../support/implicit.js";
import { load, typeCheck, workspaceOf } from "../support/workspace.js";

const TARGETS = ["ts", "c", "fortran", "python"];
const SANITISED = ["-std=c11", "-O1", "-fsanitize=address,undefined", "-fno-sanitize-recover=all", "-fopenmp"];
const CHECKED = ["-O1", "-fcheck=all", "-ffp-contract=off", "-fopenmp"];
const THREADS = { OMP_NUM_THREADS: "3" };

describe.each([
  {
    r: 5,
    band: ["4/5", "1/8", "-1/20"],
    left: ["1", "1/2", "1/20"],
    extras: ["axis", "periodic", "accumulate", "float32"],
  },
  { r: 2, band: ["1", "1/4", "1/9"], left: ["1", "1/3"], extras: ["axis", "periodic"] },
  { r: 3, band: ["1", "1/4"], left: ["1", "1/3"], extras: [] },
  { r: 1, band: ["1", "1/4"], left: ["1", "1/3"], extras: ["accumulate"] },
])("a corner of $r rows, with the extras $extras", ({ extras, ...sizes }) => {
  const file = madeUpScheme(sizes);
  let folder, module, cases, own;
  const repeated = extras.includes("axis") ? [false, true].map((periodic) => repeatedLineCases(file, periodic)) : [];
  beforeAll(async () => {
    folder = workspaceOf(await madeUpFiles("made", file, TARGETS, extras));
    module = load(join(folder, "made.ts"));
    cases = [...repeated.flat(), ...implicitCases(file, module, extras)];
    own = runModule(module, cases);
  });

  function check(results) {
    const doubles = (some) => some.filter((_, k) => !cases[k].single);
    expect(failures(cases, results)).toEqual([]);
    expect(differing(doubles(cases), doubles(results), doubles(own))).toEqual([]);
    for (const [k, some] of repeated.entries()) expect(unlikeTheLine(some, results.slice(k * some.length))).toEqual([]);
  }

  test("TypeScript", () => {
    check(runModule(module, cases, module));
    expect(typeCheck(folder, ["made.ts"]).stdout).toBe("");
  });
  test("C with sanitizers", () => check(runC(folder, "made", cases, SANITISED, THREADS)));
  test("Fortran with bounds checks", () => check(runFortran(folder, "made", cases, CHECKED, THREADS)));
  test("NumPy", () => check(runPython(folder, "made", cases)));
});
