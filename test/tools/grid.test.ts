import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { beforeAll, expect, test } from "vitest";
import { generate } from "../../generator/index.js";
import { load, output, PYTHON, workspaceOf } from "../support/workspace.js";

// 13 points, with cells of 0.5, 0.9 and then 1 at each end, span 10.8 spacings.
const [N, A, B, DX] = [13, -1, 4.4, 0.5];
const POINTS = [0, 0.5, 1.4, 2.4, 3.4, 4.4, 5.4, 6.4, 7.4, 8.4, 9.4, 10.3, 10.8].map((x) => A + DX * x);
const printed = (text) => text.trim().split(/\s+/).map(Number);
let folder, own;

beforeAll(async () => {
  const schemes = [{ name: "moved", central: 4, grid: "0,0.5,1.4" }];
  folder = workspaceOf((await generate({ targets: ["ts", "c", "fortran", "python"], schemes })).files);
  const module = load(join(folder, "moved.ts"));
  const { x, dx } = module.grid(N, A, B);
  own = [dx, ...x, ...module.weights(N, dx)];
});

test("TypeScript gives the points, and weights that integrate a cubic", () => {
  expect(own.slice(0, N + 1)).toEqual([DX, ...POINTS].map((x) => expect.closeTo(x, 14)));
  expect(own.slice(N + 1).reduce((sum, w, j) => sum + w * POINTS[j] ** 3, 0)).toBeCloseTo((B ** 4 - A ** 4) / 4, 12);
});

test("C gives the same bits, and refuses what is no grid", () => {
  writeFileSync(
    join(folder, "main.c"),
    `#include <stdio.h>
#include "moved.h"
int main(void) {
  double x[${N}], w[${N}], dx;
  if (moved_grid(x, &dx, ${N}, ${A}, ${B}) || moved_weights(w, ${N}, dx)) return 1;
  printf("%.17g ", dx);
  for (int j = 0; j < ${2 * N}; j++) printf("%.17g ", j < ${N} ? x[j] : w[j - ${N}]);
  printf("%d %d %d %d %d", moved_grid(x, &dx, 3, 0, 1), moved_grid(x, &dx, ${N}, 1, 0), moved_grid(0, &dx, ${N}, 0, 1), moved_weights(w, 3, 1), moved_weights(w, ${N}, 0));
}`,
  );
  output("gcc", ["-std=c11", "-fsanitize=address,undefined", "main.c", "moved.c", "-o", "c"], folder);
  expect(printed(output("./c", [], folder))).toEqual([...own, 1, 2, 3, 1, 2]);
});

test("so does Fortran", () => {
  writeFileSync(
    join(folder, "main.f90"),
    `use moved
real(8) :: x(${N}), w(${N}), dx
integer :: s(4)
call moved_grid(x, dx, ${A}d0, ${B}d0)
call moved_weights(w, dx)
call moved_grid(x(:3), dx, 0d0, 1d0, s(1))
call moved_grid(x, dx, 1d0, 0d0, s(2))
call moved_weights(w(:3), dx, s(3))
call moved_weights(w, 0d0, s(4))
print *, dx, x, w, s
end`,
  );
  output("gfortran", ["-fcheck=all", "-ffp-contract=off", "moved.f90", "main.f90", "-o", "fortran"], folder);
  expect(printed(output("./fortran", [], folder))).toEqual([...own, 1, 2, 1, 2]);
});

test("and Python", () => {
  const script = `import moved as m
x, dx = m.grid(${N}, ${A}, ${B})
print(dx, *x, *m.weights(${N}, dx))
for call in lambda: m.grid(3, 0, 1), lambda: m.grid(${N}, 1, 0), lambda: m.weights(3, 1), lambda: m.weights(${N}, 0):
    try: call()
    except ValueError: print(1)`;
  expect(printed(output(PYTHON, ["-c", script], folder))).toEqual([...own, 1, 1, 1, 1]);
});
