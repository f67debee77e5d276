import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { buildSync } from "esbuild";
import { expect, test } from "vitest";
import { generate } from "../../generator/index.js";
import { KERNELS } from "../support/cases.js";
import { exampleEquation } from "../support/systems.js";
import { output, PYTHON, ROOT, workspaceOf } from "../support/workspace.js";

// Generated code, used in the ways that are usual in each language.

const { files } = await generate(
  {
    targets: ["c", "fortran", "python"],
    schemes: [
      { name: "up5", upwind: 5, kernels: KERNELS },
      { name: "c4", central: 4 },
    ],
    equations: ["acoustics.json"],
  },
  { read: () => JSON.stringify({ ...exampleEquation("acoustics"), scheme: { central: 2 } }) },
);
const folder = workspaceOf(files);
const python = (script) => output(PYTHON, ["-W", "error", "-c", script], folder).trim().split(/\s+/);

test("Python refuses factors and masks that it would get wrong, and keeps the type of a factor", () => {
  expect(
    python(`import numpy as np, up5
x = np.linspace(0, 1, 20)
u, masked = np.tile(x, (20, 1)), np.ma.masked_equal(np.arange(20.0), 10)
for call in (lambda: up5.minus(u, x[1], alpha=1 + x), lambda: up5.minus(u, x[1], out=u + 1, beta=x), lambda: up5.minus(masked, 1),
        lambda: up5.integrate(masked, 1), lambda: up5.split(x, masked, 1), lambda: up5.minus(x, 1, out=x + 1, alpha=1j), lambda: up5.minus(u, x)):
    try: call(); print("silent")
    except (ValueError, TypeError): print("refused")
print(abs(up5.minus(x, x[1], alpha=1j) - 1j).max() < 1e-13, abs(up5.minus(x, x[1] * 1.1, alpha=np.float32(1)) - 1 / 1.1).max() < 1e-13)`),
  ).toEqual([...new Array(7).fill("refused"), "True", "True"]);
});

test("no scheme may have the name of a module that Python has built in, or that NumPy and SciPy load", async () => {
  const names = python(`import sys, numpy, scipy.sparse
print(*{name.split(".")[0] for name in [*sys.modules, *sys.builtin_module_names]} & set(sys.stdlib_module_names))`);
  expect(names).toContain("contextlib");
  for (const name of names)
    await expect(generate({ targets: ["python"], schemes: [{ name, upwind: 1 }] }), name).rejects.toThrow(/name/);
});

test("Fortran works on sections of arrays with ghost layers, with -Ofast and a small stack", () => {
  writeFileSync(
    join(folder, "section.f90"),
    `use up5
use acoustics
integer, parameter :: n = 96
real(8), allocatable :: u(:, :, :), du(:, :, :), q(:, :, :), r(:, :, :)
allocate(u(-2:n + 3, -2:n + 3, -2:n + 3), du(-2:n + 3, -2:n + 3, -2:n + 3), q(0:601, 0:601, 4), r(0:601, 0:601, 3), source=1d0)
do j = -2, n + 3
  u(:, j, :) = 3 * j
end do
call up5_minus(u(1:n, 1:n, 1:n), du(1:n, 1:n, 1:n), 0.5d0, dim=2)
print *, sum(du(1:n, 1:n, 1:n)) / n**3, sum(du) - sum(du(1:n, 1:n, 1:n))
call up5_minus(u(n:1:-2, n:1:-1, 1:n), du(1:n:2, 1:n, 1:n), 0.5d0, dim=2)
print *, sum(du(1:n:2, 1:n, 1:n)) / n**3 * 2, sum(du(2:n:2, 1:n, 1:n)) / n**3 * 2
do j = 0, 601
  q(j, :, 1) = j
end do
call acoustics_rates(q(1:600, 1:600, 1:3), q(1:600, 1:600, 4:4), r(1:600, 1:600, :), [0.5d0, 1d0], 0d0)
print *, sum(r(1:600, 1:600, 2)) / 600**2, sum(r(0, :, :))
end`,
  );
  output("gfortran", ["-Ofast", "up5.f90", "acoustics.f90", "section.f90", "-o", "section"], folder);
  expect(output("sh", ["-c", "ulimit -s 1024 && ./section"], folder).trim().split(/\s+/).map(Number)).toEqual(
    [6, 102 ** 3 - 96 ** 3, -6, 6, -2, 602 * 3].map((value) => expect.closeTo(value, 1)),
  );
});

test.each([
  ["gcc", "c"],
  ["clang", "c"],
  ["g++", "c++"],
  ["clang++", "c++"],
])("%s compiles modules alone and in one unit, without a warning", (compiler, language) => {
  writeFileSync(
    join(folder, "unity.c"),
    `#include "c4.c"
#include "acoustics.c"
#include "up5.c"
int main(void) {
  double u[20], out[20];
  for (int j = 0; j < 20; j++) u[j] = 7 * j;
  return c4_central(u, out, 20, 1) || up5_minus(out, u, 20, 1) ? 0 : (int)(out[3] + u[3] + 0.5);
}
`,
  );
  const flags = ["-Wall", "-Wextra", "-Werror", "-x", language];
  output(compiler, [...flags, "-c", "c4.c"], folder);
  output(compiler, [...flags, "unity.c", "-lm", "-o", "unity"], folder);
  expect(output("sh", ["-c", "./unity; echo $?"], folder)).toBe("7\n");
});

test.each(["browser", "node"])("the library bundles for %s", (platform) => {
  const contents = `import { derive, generate } from "sbpgen";
    const { files } = await generate({ targets: ["c"], schemes: [{ name: "a", central: 2 }] });
    console.log(derive({ upwind: 3 }).norm[0][0].toFraction(), files.some(({ path }) => path === "a.c"));`;
  const outfile = join(folder, `${platform}.mjs`);
  buildSync({ stdin: { contents, resolveDir: ROOT }, bundle: true, format: "esm", platform, outfile });
  expect(output(process.execPath, [outfile])).toBe("5/12 true\n");
});
