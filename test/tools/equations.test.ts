import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { noise } from "../support/exact.js";
import { boxOf, randomEquation, relativeGap } from "../support/formulas.js";
import {
  exampleEquation,
  generated,
  runScript,
  runSystemC,
  runSystemFortran,
  runSystemPython,
} from "../support/systems.js";
import { output, PYTHON } from "../support/workspace.js";

const TARGETS = ["ts", "c", "fortran", "python"];
const SANITISED = ["-std=c11", "-O1", "-fsanitize=address,undefined", "-fno-sanitize-recover=all"];
const CHECKED = ["-fcheck=all", "-ffp-contract=off"];
const constantOf = ({ folder }, name) =>
  Number(new RegExp(`EQ_${name} (\\d+)`).exec(readFileSync(join(folder, "eq.h"), "utf8"))[1]);

test.each(Array.from({ length: 18 }, (_, k) => 100 + k))(
  "random formula %i meets its matrices in every target",
  async (seed) => {
    const smooth = seed % 4 === 0;
    const { file, periodic, on, below } = randomEquation(seed, smooth);
    const made = await generated(file, TARGETS);
    const [fewest, ghost, rows] = ["MIN_POINTS", "GHOST", "CLOSURE_ROWS"].map((name) => constantOf(made, name));
    const along = below(periodic.length);
    const wholes = [
      on(periodic.map((wraps) => (wraps ? 1 : fewest))),
      {
        ...on(periodic.map((_, axis) => (axis === along ? Math.max(fewest, 2 * rows) + 13 : fewest + below(4)))),
        apart: true,
      },
    ];
    const { shape } = wholes[1];
    const cuts = [0, Math.max(1, rows), shape[along] - Math.max(1, rows), shape[along]];
    const boxes = [0, 1, 2].map((k) => ({
      ...wholes[1],
      apart: false,
      box: {
        first: shape.map(() => 0).with(along, cuts[k]),
        count: shape.with(along, cuts[k + 1] - cuts[k]),
        ghost,
        periodic,
      },
    }));
    const own = wholes.map((call) => runScript(made.module, call));
    for (const [k, { wanted }] of wholes.entries())
      expect(relativeGap(own[k].slice(0, made.fields), wanted)).toBeLessThan(1e-12);
    const parts = boxes.map(({ box }) =>
      own[1].map((values) => boxOf(values, shape, periodic, box.first, box.count, 0)),
    );
    const gapOf = (results, wanted) => Math.max(...results.map((arrays, k) => relativeGap(arrays, wanted[k])));
    const gaps = [
      gapOf(runSystemC(made, [...wholes, ...boxes], SANITISED), [...own, ...parts]),
      gapOf(runSystemFortran(made, [...wholes, ...boxes], CHECKED), [...own, ...parts]),
      gapOf(runSystemPython(made, wholes), own),
    ];
    if (smooth) expect(Math.max(...gaps)).toBeLessThan(1e-12);
    else expect(gaps).toEqual([0, 0, 0]);
  },
);

test.each([
  ["acoustics", [1030, 603], [0, 0, 0, 2]],
  ["maxwell", [70, 67, 81], [0, 0, 0, 0, 0, 0]],
  ["euler", [150, 530], [2, 0, 0, 5, 2, 0, 0, 2, 2]],
])(
  "%s has the same bits in every target, with threads, past the cache, and with any compiler",
  async (name, shape, levels) => {
    const made = await generated(exampleEquation(name), TARGETS);
    const points = shape.reduce((a, b) => a * b);
    const call = {
      shape,
      dx: shape.map((n) => 1 / 2 ** (n % 5)),
      inputs: levels.map((level, k) => noise(points, k + 1).map((x) => level + x / 2)),
    };
    const own = runScript(made.module, call, made.module.alloc);
    const threads = { OMP_NUM_THREADS: "3" };
    const results = [
      () => runSystemC(made, [call], ["-O3", "-march=native", "-fopenmp"], "gcc", threads),
      () => runSystemC(made, [call], ["-O2", "-march=native"], "clang"),
      () => runSystemC(made, [call], [...SANITISED, "-DSBP_PORTABLE"]),
      () => runSystemFortran(made, [call], ["-O2", "-fopenmp", "-ffp-contract=off"], threads),
      () => runSystemPython(made, [call]),
    ];
    expect(results.map((run) => relativeGap(run()[0], own))).toEqual([0, 0, 0, 0, 0]);
  },
);

test("each target refuses a bad call", async () => {
  const { folder } = await generated({ ...exampleEquation("acoustics"), scheme: { central: 4 } }, TARGETS);
  const printed = (text) => text.trim().split(/\s+/).map(Number);
  writeFileSync(
    join(folder, "bad.c"),
    `#include <stdio.h>
#include "eq.c"
static double a[10][40 * 40];
int main(void) {
  const double *in[] = {a[0] + 400, a[1] + 400, a[2] + 400, a[3] + 400}, *gap[] = {a[0], a[1], a[2], NULL}, dx[] = {1, 1}, flat[] = {1, 0};
  double *out[] = {a[4], a[5], a[6]}, *next[] = {a[7], a[8], a[9]}, *onto[] = {a[4], a[5], a[0] + 799}, *twice[] = {a[4], a[5], a[5] + 399};
  const size_t n[] = {20, 20}, few[] = {20, 7}, huge[] = {20, (size_t)-1};
  const sbp_box boxes[] = {{{4, 0}, {12, 20}, {20, 1}, {20, 1}}, {{3, 0}, {12, 20}, {20, 1}, {20, 1}}, {{0, 4}, {20, 13}, {20, 1}, {20, 1}},
    {{9, 0}, {12, 20}, {20, 1}, {20, 1}}, {{0, 0}, {20, 10}, {20, 2}, {20, 1}}, {{0, 0}, {20, 10}, {11, 1}, {20, 1}}};
  printf("%d %d %d %d %d %d %d ", eq_rates(in, out, n, dx, 0, NULL), eq_rates(in, out, few, dx, 0, NULL), eq_rates(in, out, n, flat, 0, NULL),
    eq_rates(gap, out, n, dx, 0, NULL), eq_rates(in, onto, n, dx, 0, NULL), eq_rates(in, twice, n, dx, 0, NULL), eq_rates(in, out, huge, dx, 0, NULL));
  printf("%d %d %d %d ", eq_stage(in, out, next, n, dx, 0, NULL, 0, 1, 1), eq_stage(in, out, out, n, dx, 0, NULL, 0, 1, 1), eq_stage(in, out, NULL, n, dx, 0, NULL, 0, 1, 1), eq_rates_box(in, out, n, NULL, dx, 0, NULL));
  for (int k = 0; k < 6; k++) printf("%d ", eq_rates_box(in, out, n, &boxes[k], dx, 0, NULL));
}`,
  );
  output("g++", ["-x", "c++", "-Wall", "-Werror", "bad.c", "-o", "bad"], folder);
  expect(printed(output("./bad", [], folder))).toEqual([0, 1, 2, 3, 3, 3, 4, 0, 3, 3, 4, 0, 5, 5, 4, 4, 4]);

  writeFileSync(
    join(folder, "bad.f90"),
    `use eq
real(8) :: u(20, 20, 3) = 0, c(20, 20, 1) = 1, out(20, 20, 3), dx(2) = 1
integer :: s(10)
call eq_rates(u, c, out, dx, 0d0, stat=s(1))
call eq_rates(u(:7, :, :), c(:7, :, :), out(:7, :, :), dx, 0d0, stat=s(2))
call eq_rates(u, c, out, -dx, 0d0, stat=s(3))
call eq_rates(u, c(:18, :, :), out, dx, 0d0, stat=s(4))
call eq_rates(u, c, out(:, :, :2), dx, 0d0, stat=s(5))
call eq_rates(u, c, out, dx, 0d0, parameters=dx, stat=s(6))
call eq_rates(u, c, out(:16, :, :), dx, 0d0, stat=s(7))
call eq_rates(u, c, out(:16, :, :), dx, 0d0, n=[40, 20], first=[5, 1], stat=s(8))
call eq_rates(u, c, out(:16, :, :), dx, 0d0, n=[40, 20], first=[4, 1], stat=s(9))
call eq_rates(u, c, out(:18, :, :), dx, 0d0, n=[40, 20], first=[5, 1], stat=s(10))
print *, s
end`,
  );
  output("gfortran", ["-fcheck=all", "eq.f90", "bad.f90", "-o", "bad"], folder);
  expect(printed(output("./bad", [], folder))).toEqual([0, 1, 2, 4, 4, 4, 4, 0, 5, 4]);

  const script = `import numpy as np, eq
u = np.ones((4, 20, 20))
for inputs, dx, more in [(u[:3], [1, 1], {}), (u[:, :7], [1, 1], {}), (u, [1, 0], {}), (u, 1, {}), (u, [1, 1], {"parameters": [1, 2]}),
        (u, [1, 1], {"out": u[:3]}), (u, [1, 1], {"out": np.ones((3, 20, 20), "f")}), (1j * u, [1, 1], {}), ([*u[:3], u[3, 1:]], [1, 1], {}),
        (np.ma.masked_equal(u, 1), [1, 1], {})]:
    try: eq.rates(inputs, dx, **more); print(0)
    except (ValueError, TypeError): print(1)`;
  expect(printed(output(PYTHON, ["-c", script], folder))).toEqual(new Array(10).fill(1));
});

test("every target has the points of a periodic axis", async () => {
  const file = { axes: ["x"], periodic: true, scheme: { central: 4 }, rates: { u: "D(u, x)" } };
  const { folder, module } = await generated(file, TARGETS);
  const programs = {
    "main.c":
      '#include <stdio.h>\n#include "eq.h"\nint main(void) { double x[4], h; return eq_periodic_grid(x, &h, 4, 1, 3) || printf("%g %g", x[3], h) < 0; }',
    "main.f90": "use eq\nreal(8) :: x(4), h\ncall eq_periodic_grid(x, h, 1d0, 3d0)\nprint *, x(4), h\nend\n",
  };
  for (const [name, text] of Object.entries(programs)) writeFileSync(join(folder, name), text);
  const script = "import eq; x, h = eq.periodic_grid(4, 1, 3); print(x[-1], h)";
  const lines = ["gcc main.c eq.c -lm && ./a.out", "gfortran eq.f90 main.f90 && ./a.out", `${PYTHON} -c '${script}'`];
  for (const line of lines)
    expect(output("sh", ["-c", line], folder).trim().split(/\s+/).map(Number)).toEqual([2.5, 0.5]);
  const { x, dx } = module.periodicGrid(4, 1, 3);
  expect([[...x], dx]).toEqual([[1, 1.5, 2, 2.5], 0.5]);
});
