import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { generate } from "../../generator/index.js";
import * as calls from "../support/cases.js";
import { runC, runFortran, runPython } from "../support/drivers.js";
import { staggeredCases } from "../support/kinds.js";
import { wholePair } from "../support/staggered.js";
import { load, output, PYTHON, typeCheck, workspace, workspaceOf } from "../support/workspace.js";

const SANITISED = ["-std=c11", "-O1", "-fsanitize=address,undefined", "-fno-sanitize-recover=all", "-fopenmp"];

async function prepared(centres) {
  const schemes = [{ name: "yee", staggered: 4, centres }];
  const { files } = await generate({
    targets: ["ts", "c", "fortran", "python"],
    kernels: ["axis", "accumulate", "float32"],
    schemes,
  });
  return { files, folder: workspaceOf(files) };
}

test.each(["ends", "midpoints"])(
  "a pair with %s gives its matrices' values, and the same bits, in every target",
  async (centres) => {
    const { folder } = await prepared(centres);
    const module = load(join(folder, "yee.ts"));
    expect(typeCheck(folder, ["yee.ts"]).stdout).toBe("");
    const cases = staggeredCases(JSON.parse(readFileSync(join(folder, "yee.json"), "utf8")), module.minPoints, calls);
    const own = calls.runModule(module, cases);
    const doubles = (some) => some.filter((_, k) => !cases[k].single);
    const threads = { OMP_NUM_THREADS: "3" };
    for (const results of [
      calls.runModule(module, cases, module),
      runC(folder, "yee", cases, SANITISED, threads),
      runFortran(folder, "yee", cases, ["-O1", "-fcheck=all", "-ffp-contract=off", "-fopenmp"], threads),
      runPython(folder, "yee", cases),
    ]) {
      expect(calls.failures(cases, results)).toEqual([]);
      expect(calls.differing(doubles(cases), doubles(results), doubles(own))).toEqual([]);
    }
    const lines = cases.filter(({ add, single, shape }) => !add && !single && shape.length === 1);
    expect(calls.failures(lines, runPython(folder, "yee", lines, true))).toEqual([]);
  },
);

// On 21 nodes of [1, 3], with y the centres: the last midpoint, the length, and y² at both ends.
test.each([
  ["ends", 22, 21],
  ["midpoints", 20, 20],
])("with %s, each target has the centres, their weights and the values at the ends", async (centres, m, last) => {
  const { files } = await prepared(centres);
  const folder = workspace({
    ...Object.fromEntries(files.map(({ path, content }) => [path, content])),
    "main.c": `#include <stdio.h>
#include "yee.h"
int main(void) {
  double y[${m}], w[${m}], u[${m}], dx, a, b, total = 0;
  if (yee_centres(y, &dx, 21, 1, 3) || yee_centre_weights(w, 21, dx)) return 1;
  for (int j = 0; j < ${m}; j++) u[j] = y[j] * y[j], total += w[j];
  if (yee_left_value(u, &a, 21) || yee_right_value(u, &b, 21) || yee_to_nodes(u, u + ${m - 1}, 21, dx) != SBP_BAD_ARRAY) return 1;
  printf("%.15g %.15g %.15g %.15g", y[${last - 1}], total, a, b);
}`,
    "main.f90": `use yee
real(8) :: y(${m}), w(${m}), dx
integer :: stat
call yee_centres(y, dx, 1d0, 3d0)
call yee_centre_weights(w, dx)
call yee_to_nodes(y, w, dx, stat=stat)
if (stat /= yee_bad_shape) error stop
print *, y(${last}), sum(w), yee_left_value(y**2), yee_right_value(y**2)
end`,
    "main.py": `import yee
y, dx = yee.centres(21, 1, 3)
print(y[${last - 1}], yee.centre_weights(21, dx).sum(), yee.left_value(y**2), yee.right_value(y**2))`,
  });
  const yee = load(join(folder, "yee.ts"));
  const { x: y, dx } = yee.centres(21, 1, 3);
  const squares = y.map((x) => x * x);
  for (const printed of [
    [
      y[last - 1],
      yee.centreWeights(21, dx).reduce((a, b) => a + b),
      yee.leftValue(squares),
      yee.rightValue(squares),
    ].join(" "),
    output("sh", ["-c", "gcc -Wall -Werror main.c yee.c && ./a.out"], folder),
    output("sh", ["-c", "gfortran yee.f90 main.f90 && ./a.out"], folder),
    output(PYTHON, ["main.py"], folder),
  ])
    expect(printed.trim().split(/\s+/).map(Number)).toEqual([2.95, 2, 1, 9].map((x) => expect.closeTo(x, 12)));
  expect(() => yee.toNodes(y, new Float64Array(m), dx)).toThrow(/needs 21/);
});

test("in Python, a list of one weight is still a list", async () => {
  const { files } = await generate({ targets: ["python"], schemes: [{ name: "pair", staggered: 2 }] });
  expect(output(PYTHON, ["-c", "import pair; print(len(pair.CENTRE_PENALTY))"], workspaceOf(files))).toBe("1\n");
});

test("each target has the moved points and the weights of a pair with a slope", async () => {
  const scheme = { stencil: "0.0540,-1.1600,1.1600,-0.0540", offset: "-3/2", grid: "free", r: 4 };
  const { files } = await generate({
    targets: ["ts", "c", "fortran", "python"],
    schemes: [{ name: "yee", ...scheme }],
  });
  const folder = workspace({
    ...Object.fromEntries(files.map(({ path, content }) => [path, content])),
    "main.c": `#include <stdio.h>
#include "yee.h"
int main(void) {
  double x[21], y[22], w[22], u[22], du[21], dx, dy, total = 0, area;
  if (yee_grid(x, &dx, 21, 1, 3) || yee_centres(y, &dy, 21, 1, 3) || yee_centre_weights(w, 21, dx)) return 1;
  for (int j = 0; j < 22; j++) u[j] = 5 * y[j], total += w[j];
  if (yee_to_nodes(u, du, 21, dx) || yee_integrate(x, &area, 21, dx)) return 1;
  printf("%.15g %.15g %.15g %.15g %.15g %.15g", x[1], y[20], dy / dx, du[1], total, area);
}`,
    "main.f90": `use yee
real(8) :: x(21), y(22), w(22), du(21), dx, dy
call yee_grid(x, dx, 1d0, 3d0)
call yee_centres(y, dy, 1d0, 3d0)
call yee_centre_weights(w, dx)
call yee_to_nodes(5*y, du, dx)
print *, x(2), y(21), dy/dx, du(2), sum(w), yee_integrate(x, dx)
end`,
    "main.py": `import yee
x, dx = yee.grid(21, 1, 3)
y, dy = yee.centres(21, 1, 3)
print(x[1], y[20], dy/dx, yee.to_nodes(5*y, dx)[1], yee.centre_weights(21, dx).sum(), yee.integrate(x, dx))`,
  });
  const yee = load(join(folder, "yee.ts"));
  const { x, dx } = yee.grid(21, 1, 3);
  const { x: y, dx: dy } = yee.centres(21, 1, 3);
  const du = new Float64Array(21);
  const u = y.map((at) => 5 * at);
  yee.toNodes(u, du, dx);
  const total = yee.centreWeights(21, dx).reduce((a, b) => a + b);

  const whole = wholePair(JSON.parse(readFileSync(join(folder, "yee.json"), "utf8")), 21);
  const mapped = (at) => 1 + (2 * at) / whole.x[20];
  // The slope is 0.998, and the norms integrate 1 and x up to its inverse.
  const expected = [mapped(whole.x[1]), mapped(whole.y[20]), 1, 5 * 0.998, 2 / 0.998, 4 / 0.998];
  for (const printed of [
    [x[1], y[20], dy / dx, du[1], total, yee.integrate(x, dx)].join(" "),
    output("sh", ["-c", "gcc -Wall -Werror main.c yee.c && ./a.out"], folder),
    output("sh", ["-c", "gfortran yee.f90 main.f90 && ./a.out"], folder),
    output(PYTHON, ["main.py"], folder),
  ])
    expect(printed.trim().split(/\s+/).map(Number)).toEqual(expected.map((value) => expect.closeTo(value, 11)));
});
