import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { buildSync } from "esbuild";
import { beforeAll, describe, expect, test } from "vitest";
import { generate } from "../../generator/index.js";
import {
  casesFor,
  DX,
  differing,
  failures,
  hasTwoInputs,
  KERNELS,
  largeCasesFor,
  runModule,
} from "../support/cases.js";
import { runC, runFortran, runPython, suitsC } from "../support/drivers.js";
import { load, output, PYTHON, ROOT, run, workspace, workspaceOf } from "../support/workspace.js";

const SANITISED = ["-std=c11", "-O1", "-fsanitize=address,undefined", "-fno-sanitize-recover=all"];
const CHECKED = ["-O1", "-fcheck=all", "-ffp-contract=off"];
const TARGETS = ["ts", "c", "fortran", "python"];

async function prepared(scheme, kernels = KERNELS) {
  const folder = workspaceOf((await generate({ targets: TARGETS, kernels, schemes: [scheme] })).files);
  const read = (suffix) => readFileSync(join(folder, scheme.name + suffix), "utf8");
  return {
    folder,
    file: JSON.parse(read(".json")),
    ghost: Number(/_GHOST (\d+)/.exec(read(".h"))?.[1]),
    module: load(join(folder, `${scheme.name}.ts`)),
  };
}

describe.each([
  { name: "onesided", upwind: 2 },
  { name: "upwind7", upwind: 7 },
  { name: "narrow", central: 4, derivative: 2 },
  { name: "own", central: 4, second: "-0.09,1.359,-2.538,1.359,-0.09", filter: "-1/16,1/8,-3/16,1/4,-3/16,1/8,-1/16" },
  { name: "damped", central: 4, dissipation: 10 },
  { name: "pairwise", upwind: 3, derivative: 2 },
  { name: "uneven", central: 4, grid: "0,0.6,1.55", derivative: 2, dissipation: 6 },
  { name: "variable", central: 4, variable: true },
  { name: "blocknorm", central: 4, norm: "full" },
])("$name", (scheme) => {
  const { name } = scheme;
  let folder, file, module, all;
  beforeAll(async () => {
    const made = await prepared(scheme);
    ({ folder, file, module } = made);
    all = casesFor(file, made.ghost);
  });

  /** Against the exact matrices, and in double precision against the bits of TypeScript. */
  function check(cases, results, sameBits = true) {
    expect(cases.length).toBeGreaterThan(8);
    expect(failures(cases, results)).toEqual([]);
    const comparable = (_, k) => sameBits && !cases[k].single && !cases[k].range;
    const some = cases.filter(comparable);
    expect(differing(some, results.filter(comparable), runModule(module, some))).toEqual([]);
  }

  test.each([
    ["with sanitizers", SANITISED, true],
    ["as plain C11", [...SANITISED, "-DSBP_PORTABLE"], true],
    ["with fused multiply-add", ["-O3", "-march=native"], false],
  ])("C %s", (_, flags, sameBits) => {
    const cases = all.filter(suitsC);
    check(cases, runC(folder, name, cases, flags), sameBits);
  });

  test("Fortran with bounds checks", () => check(all, runFortran(folder, name, all, CHECKED)));

  test("NumPy", () => {
    const cases = all.filter(({ range }) => !range);
    check(cases, runPython(folder, name, cases));
  });

  test("scipy.sparse", () => {
    const cases = all.filter(
      (call) => !(call.range || call.add || call.single) && call.shape.length === 1 && !hasTwoInputs(call),
    );
    check(cases, runPython(folder, name, cases, true), false);
  });

  test("TypeScript in Chromium, on SIMD and on ordinary arrays", () => {
    const contents = `import * as module from "./${name}.js";
      import { casesFor, differing, failures, runModule } from ${JSON.stringify(join(ROOT, "test/support/cases.ts"))};
      let compiled = 0;
      WebAssembly.Instance = class extends WebAssembly.Instance { constructor(...args) { super(...args); compiled++; } };
      const cases = casesFor(${JSON.stringify(file)});
      const [plain, simd] = [runModule(module, cases), runModule(module, cases, module)];
      document.body.textContent = "wrong: " + [...failures(cases, simd), ...differing(cases, plain, simd)].length + ", SIMD: " + (compiled > 0);`;
    buildSync({ stdin: { contents, resolveDir: folder }, bundle: true, outfile: join(folder, "page.js") });
    writeFileSync(
      join(folder, "page.html"),
      '<!doctype html><meta charset="utf-8"><body><script src="page.js"></script>',
    );
    const flags =
      "--headless --disable-gpu --disable-quic --no-first-run --disable-background-networking --disable-component-update --disable-sync --dump-dom".split(
        " ",
      );
    const asRoot = process.getuid?.() === 0 ? ["--no-sandbox"] : [];
    expect(
      output("chromium", [
        ...flags,
        ...asRoot,
        `--user-data-dir=${workspace()}`,
        pathToFileURL(join(folder, "page.html")).href,
      ]),
    ).toContain("wrong: 0, SIMD: true");
  });
});

test("large arrays give the same bits with OpenMP, past the cache, and in NumPy's blocks", async () => {
  const { folder, file, module } = await prepared({ name: "big", upwind: 3 });
  const cases = largeCasesFor(file, 170);
  const own = runModule(module, cases, module);
  const threads = { OMP_NUM_THREADS: "3" };
  for (const run of [
    () => runC(folder, "big", cases, [...SANITISED, "-fopenmp"], threads),
    () => runFortran(folder, "big", cases, [...CHECKED, "-fopenmp"], threads),
    () => runPython(folder, "big", cases),
  ]) {
    const results = run();
    expect(failures(cases, results)).toEqual([]);
    expect(differing(cases.slice(0, 3), results, own)).toEqual([]);
  }
});

describe("the rest of each module", () => {
  // u = x² on 21 points of [0, 7.5]: its integral, its slopes at the ends, and the weight of Mattsson and Nordström.
  const KNOWN = [7.5 ** 3 / 3, 0, 15, 17 / 48].map((value) => expect.closeTo(value, 11));
  const printed = (text) => text.trim().split(/\s+/).map(Number);
  let folder;
  beforeAll(async () => {
    ({ folder } = await prepared({ name: "dd", central: 4, derivative: 2 }, ["axis", "range"]));
  });

  test("C, called from C++, with its refusals", () => {
    writeFileSync(
      join(folder, "main.cpp"),
      `#include <cstdio>
#include "dd.h"
int main() {
  double u[21], out[21], a, b, c;
  for (int j = 0; j < 21; j++) u[j] = j * j * ${DX * DX};
  dd_integrate(u, &a, 21, ${DX}), dd_left_derivative(u, &b, 21, ${DX}), dd_right_derivative(u, &c, 21, ${DX});
  const size_t shape[] = {21};
  const sbp_rows thin = {21, 0, 3, 1, 1, 1}, beyond = {21, 10, 12, 1, 1, 1};
  std::printf("%.17g %.17g %.17g %.17g %d %d %d %d %d %d %d", a, b, c, DD_BOUNDARY_WEIGHT, dd_minus(u, out, 7, 1), dd_minus(u, out, 21, 0),
    dd_minus(u, u + 1, 20, 1), dd_minus(u, out, -1, 1), dd_minus_along(u, out, 1, shape, 1, 1), dd_minus_range(u, out, &beyond, 1), dd_minus_range(u, out, &thin, 1));
}`,
    );
    output("gcc", ["-O2", "-c", "dd.c"], folder);
    output("g++", ["-Wall", "-Wextra", "-Werror", "main.cpp", "dd.o", "-o", "main"], folder);
    expect(printed(output("./main", [], folder))).toEqual([...KNOWN, 1, 2, 3, 4, 4, 4, 5]);
  });

  test("Fortran, which stops unless it is asked for the status", () => {
    writeFileSync(
      join(folder, "main.f90"),
      `use dd
real(8) :: u(21), out(21)
integer :: s(4)
u = [(j * j * ${DX * DX}d0, j = 0, 20)]
call dd_minus(u(:7), out(:7), 1d0, s(1))
call dd_minus(u, out, 0d0, s(2))
call dd_minus(u, out(:19), 1d0, s(3))
call dd_minus_range(u(:3 + 2 * dd_ghost), out(:3), 1d0, 21, 1, s(4))
print *, dd_integrate(u, ${DX}d0), dd_left_derivative(u, ${DX}d0), dd_right_derivative(u, ${DX}d0), dd_boundary_weight, s
call dd_minus(u, out, -1d0)
end`,
    );
    output("gfortran", ["-fcheck=all", "dd.f90", "main.f90", "-o", "main"], folder);
    const { status, stdout, stderr } = run("./main", [], folder);
    expect([printed(stdout), status, stderr]).toEqual([
      [...KNOWN, 1, 2, 4, 5],
      1,
      expect.stringContaining("dx must be positive"),
    ]);
  });

  // With 4 boundary rows on 21 points, a cut may fall at 0, at 4 … 17, and at 21.
  const CUTS = Array.from({ length: 20 }, (_, k) => (k + 1 >= 4 && k + 1 <= 17 ? 0 : 5));

  test("C refuses exactly the cuts among the boundary rows", () => {
    writeFileSync(
      join(folder, "cuts.c"),
      `#include <stdio.h>
#include "dd.h"
int main(void) {
  static double u[40], out[21];
  for (size_t cut = 1; cut < 21; cut++) printf("%d ", dd_minus_range(u + 9, out, &(sbp_rows){21, 0, cut, 1, 1, 1}, 1));
  for (size_t cut = 1; cut < 21; cut++) printf("%d ", dd_minus_range(u + 9, out, &(sbp_rows){21, cut, 21 - cut, 1, 1, 1}, 1));
}`,
    );
    output("gcc", ["cuts.c", "dd.c", "-o", "cuts"], folder);
    expect(printed(output("./cuts", [], folder))).toEqual([...CUTS, ...CUTS]);
  });

  test("so does Fortran, and a halo that is one point too thin", () => {
    writeFileSync(
      join(folder, "cuts.f90"),
      `use dd
real(8) :: u(40) = 0, out(21)
integer :: s(42)
do j = 1, 20
  call dd_minus_range(u(:j + 2 * dd_ghost), out(:j), 1d0, 21, 1, s(j))
  call dd_minus_range(u(:21 - j + 2 * dd_ghost), out(:21 - j), 1d0, 21, j + 1, s(20 + j))
end do
call dd_minus_range(u(:9), out(:5), 1d0, 21, 9, s(41))
call dd_minus_range(u(:7), out(:5), 1d0, 21, 9, s(42))
print *, s
end`,
    );
    output("gfortran", ["-fcheck=all", "dd.f90", "cuts.f90", "-o", "cuts"], folder);
    expect(printed(output("./cuts", [], folder))).toEqual([...CUTS, ...CUTS, 0, 4]);
  });

  test("Python, on lists and views too, with its refusals", () => {
    const script = `import numpy as np, dd as d
u = (${DX} * np.arange(21)) ** 2
print(d.integrate(u, ${DX}), d.left_derivative(list(u), ${DX}), d.right_derivative(u, ${DX}), d.BOUNDARY_WEIGHT)
print(d.minus([j * j for j in range(21)], 1)[5], d.second(np.outer(u, u).T[::2], ${DX})[10, 3], d.minus(1j * u, ${DX})[20].imag)
for call in lambda: d.minus(u[:7], 1), lambda: d.minus(u, 0), lambda: d.minus(u, 1, out=u), lambda: d.minus(u, 1, beta=1):
    try: call()
    except ValueError: print(1)`;
    expect(printed(output(PYTHON, ["-c", script], folder))).toEqual([
      ...KNOWN,
      ...[10, 2 * 7.5 ** 2, 15].map((value) => expect.closeTo(value, 9)),
      1,
      1,
      1,
      1,
    ]);
  });
});
