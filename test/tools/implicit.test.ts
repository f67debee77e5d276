import { join } from "node:path";
import { beforeAll, describe, expect, test } from "vitest";
import { differing, failures, runModule } from "../support/cases.js";
import { runC, runFortran, runPython } from "../support/drivers.js";
import {
  implicitCases,
  MADE_UP,
  madeUpFiles,
  madeUpScheme,
  repeatedLineCases,
  unlikeTheLine,
} from "../support/implicit.js";
import { load, output, PYTHON, run, typeCheck, workspaceOf } from "../support/workspace.js";

const TARGETS = ["ts", "c", "fortran", "python"];
const SANITISED = ["-std=c11", "-fsanitize=address,undefined", "-fno-sanitize-recover=all", "-fopenmp"];
const CHECKED = ["-fcheck=all", "-ffp-contract=off", "-fopenmp"];
const THREADS = { OMP_NUM_THREADS: "3" };

describe.each([
  ["wide", ["axis", "periodic", "accumulate", "float32"]],
  ["narrow", []],
  ["least", ["accumulate"]],
])("a %s corner, with the extras %j", (corner, extras) => {
  const file = madeUpScheme(MADE_UP[corner]);
  let folder, module, repeated, cases, own;
  beforeAll(async () => {
    folder = workspaceOf(await madeUpFiles("made", file, TARGETS, extras));
    module = load(join(folder, "made.ts"));
    repeated = extras.includes("axis") ? [false, true].map((periodic) => repeatedLineCases(file, periodic)) : [];
    cases = [...repeated.flat(), ...implicitCases(file, module, extras)];
    own = runModule(module, cases);
  });

  /** Against the matrices, against the bits of TypeScript in double precision, and against the bits of one line. */
  function check(results) {
    const doubles = (some) => some.filter((_, k) => !cases[k].single);
    expect(failures(cases, results)).toEqual([]);
    expect(differing(doubles(cases), doubles(results), doubles(own))).toEqual([]);
    for (const [k, some] of repeated.entries()) expect(unlikeTheLine(some, results.slice(k * some.length))).toEqual([]);
  }

  test("TypeScript", () => {
    check(own);
    expect(differing(cases, runModule(module, cases, module), own)).toEqual([]);
    expect(typeCheck(folder, ["made.ts"]).stdout).toBe("");
  });
  test("C with sanitizers", () => check(runC(folder, "made", cases, SANITISED, THREADS)));
  test("plain C11", () => check(runC(folder, "made", cases, ["-std=c11", "-DSBP_PORTABLE"])));
  test("Fortran with bounds checks", () => check(runFortran(folder, "made", cases, CHECKED, THREADS)));
  test("NumPy", () => check(runPython(folder, "made", cases)));
});

describe("plans", () => {
  const file = madeUpScheme(MADE_UP.narrow);
  let files;
  const folderWith = (path, content) => workspaceOf([...files, { path, content }]);
  beforeAll(async () => {
    files = [
      ...(await madeUpFiles("made", file, TARGETS.slice(1), ["axis", "periodic"])),
      ...(await madeUpFiles("other", file, ["c", "python"], [])),
    ];
  });

  test("C refuses one that does not suit, and two modules compile as one file under Clang and as C++", () => {
    const folder = folderWith(
      "main.c",
      `#include <stdio.h>
#include "made.c"
#include "other.c"
#define SHOW(call) printf("%d ", call)
int main(void) {
  double u[40] = {1}, out[40] = {7};
  const size_t shape[] = {2, 20};
  made_plan *plan, *periodic, *none;
  if (made_make_plan(&plan, 40) || made_make_periodic_plan(&periodic, 40)) return 1;
  none = plan;
  SHOW(made_make_plan(&none, MADE_MIN_POINTS - 1)), SHOW(made_make_plan(&none, (size_t)-1)), SHOW(made_make_plan(NULL, 40));
  SHOW(made_make_plan(&none, (size_t)1 << 55));
  SHOW(made_central(none, u, out, 40, 1)), SHOW(made_central(plan, u, out, 39, 1));
  SHOW(made_central(periodic, u, out, 40, 1)), SHOW(made_central_periodic(plan, u, out, 40, 1));
  SHOW(made_central_along(plan, u, out, 2, shape, 1, 1));
  SHOW(made_central(plan, u, u, 40, 1)), SHOW(made_central(plan, u, out, 40, 0));
  printf("%g", out[0]);
  made_free_plan(plan), made_free_plan(periodic), made_free_plan(none);
}
`,
    );
    const strict = ["-Wall", "-Wextra", "-Wpedantic", "-Werror"];
    output("g++", [...strict, "-fsyntax-only", "-x", "c++", "main.c"], folder);
    output("clang", [...strict, "main.c"], folder);
    expect(output("./a.out", [], folder)).toBe("1 4 7 6 7 7 7 7 7 3 2 7");
  });

  test("Fortran reports one that does not suit, or stops, and takes sections with gaps", () => {
    const folder = folderWith(
      "main.f90",
      `use made
type(made_plan) :: plan, periodic, none
real(8) :: u(40, 6), out(40, 6) = 7, line(20)
integer :: stat(6)
character :: mode
call random_number(u)
call made_make_plan(plan, 20)
call made_make_periodic_plan(periodic, 20)
call get_command_argument(1, mode)
if (mode == "n") call made_central(plan, u, out, 1d0, 1)
if (mode == "p") call made_central(periodic, u(:20, 1), line, 1d0)
if (mode == "u") call made_central(none, u(:20, 1), line, 1d0)
call made_make_plan(none, made_min_points - 1, stat(1))
call made_central(none, u(:20, 1), out(:20, 1), 1d0, stat(2))
call made_central(plan, u, out, 1d0, 1, stat(3))
call made_central_periodic(plan, u(:20, 1), out(:20, 1), 1d0, stat(4))
call made_central(plan, u(:20, 1), out(:21, 1), 1d0, stat(5))
print *, count(out /= 7)
call made_central(plan, u(::2, 2:5), out(21:, 4:1:-1), 1d0, 1, stat(6))
call made_central(plan, [u(::2, 3)], line, 1d0)
print *, stat, made_bad_plan, count(out /= 7), count(out(21:, 3) /= line)
end`,
    );
    output("gfortran", ["made.f90", "main.f90"], folder);
    expect(output("./a.out", [], folder).trim().split(/\s+/).join(" ")).toBe("0 1 7 7 7 4 0 7 80 0");
    for (const [mode, message] of [
      ["n", "another length"],
      ["p", "needs a periodic plan"],
      ["u", "has not been made"],
    ])
      expect(run("./a.out", [mode], folder)).toMatchObject({ status: 1, stderr: expect.stringContaining(message) });
  });

  test("Python refuses one that does not suit, and takes any layout and type of array", () => {
    const folder = folderWith(
      "main.py",
      `import numpy as np, made, other
plan, u = made.make_plan(20), np.sin(np.arange(600.0)).reshape(20, 30)
for call in [
    lambda: made.central(plan, u, 1),
    lambda: made.central_periodic(plan, u, 1, axis=0),
    lambda: made.central(made.make_periodic_plan(30), u, 1),
    lambda: made.central(other.make_plan(30), u, 1),
    lambda: made.central(u, 1, 1),
    lambda: made.make_plan(3),
    lambda: made.make_plan(20.5),
    lambda: made.central(plan, u, 1, axis=0, out=u),
    lambda: made.central(plan, u, 1, axis=0, beta=1),
    lambda: made.central(plan, u, 1, axis=0, out=u.T.copy()),
    lambda: made.central(plan, u, 1, axis=0, out=u.astype(int)),
]:
    try:
        call()
    except (TypeError, ValueError) as error:
        print(error)
du = made.central(plan, u, 1, axis=0)
assert np.array_equal(made.central(plan, u.T, 1), du.T)
assert np.array_equal(made.central(plan, u[:, ::-7], 1, axis=-2), du[:, ::-7])
assert np.array_equal(made.central(plan, 1j * u, 1, axis=0), 1j * du)
assert np.array_equal(made.central(plan, list(range(20)), 1), made.central(plan, np.arange(20.0), 1))
assert made.central(plan, u.astype(np.float32), 1, axis=0).dtype == np.float32
assert made.central(plan, np.empty((0, 20)), 1).shape == (0, 20)
assert np.allclose(made.norm_matrix(20, 1) @ du, made.weighted_matrix(20, 1) @ u, rtol=0, atol=1e-14)`,
    );
    expect(output(PYTHON, ["-W", "error", "main.py"], folder).trim().split("\n")).toEqual([
      "the plan is for 20 points, and the axis has 30; make one with make_plan(30)",
      "the plan is not periodic; this kernel needs one from make_periodic_plan",
      "the plan is periodic; this kernel needs one from make_plan",
      "the first argument must be a plan from this module's make_plan",
      "the first argument must be a plan from this module's make_plan",
      "needs at least 4 points, got 3",
      "n must be a whole number, got 20.5",
      "out overlaps an input",
      "beta needs an out to add to",
      "the shapes differ: [(20, 30), (30, 20)]",
      "out must be an array that can hold float64",
    ]);
  });
});
