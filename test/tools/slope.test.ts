import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { beforeAll, describe, expect, test } from "vitest";
import { derive, formatClosure, generate } from "../../generator/index.js";
import { load, output, PYTHON, sbpgen, workspace, workspaceOf } from "../support/workspace.js";

// The central stencil of order 4 times 200/201. Its norm is that of Mattsson and Nordström, divided by that slope.
const SCHEME = { stencil: "[1,-8,0,8,-1]/12.06", offset: -2 };
const OVER_SLOPE = 1.005;

describe("the generated code of a stencil with a slope", () => {
  // For u = x on 21 points of [0, 10]: 1ᵀHu, a weight at the end and one inside, and 1ᵀH·Du, which is u(10) − u(0).
  const KNOWN = [50 * OVER_SLOPE, (17 / 96) * OVER_SLOPE, OVER_SLOPE / 2, 10].map((x) => expect.closeTo(x, 12));
  const printed = (text) => text.trim().split(/\s+/).map(Number);
  let folder;
  beforeAll(async () => {
    const config = { targets: ["ts", "c", "fortran", "python"], schemes: [{ name: "fit", ...SCHEME }] };
    folder = workspaceOf((await generate(config)).files);
  });

  test("TypeScript", () => {
    const fit = load(join(folder, "fit.ts"));
    const u = Float64Array.from({ length: 21 }, (_, j) => j / 2);
    const du = new Float64Array(21);
    fit.central(u, du, 0.5);
    const w = fit.weights(21, 0.5);
    expect([fit.integrate(u, 0.5), w[20], w[16], fit.integrate(du, 0.5)]).toEqual(KNOWN);
    expect([fit.slope, fit.interiorWeight, fit.boundaryWeight / 2]).toEqual([200 / 201, OVER_SLOPE, w[0]]);
  });

  test("C", () => {
    writeFileSync(
      join(folder, "main.c"),
      `#include <stdio.h>
#include "fit.h"
int main(void) {
  double u[21], du[21], w[21], a, b;
  for (int j = 0; j < 21; j++) u[j] = j / 2.0;
  fit_central(u, du, 21, 0.5), fit_weights(w, 21, 0.5), fit_integrate(u, &a, 21, 0.5), fit_integrate(du, &b, 21, 0.5);
  printf("%.17g %.17g %.17g %.17g", a, w[20], w[16], b);
}`,
    );
    output("gcc", ["main.c", "fit.c", "-o", "in-c", "-lm"], folder);
    expect(printed(output("./in-c", [], folder))).toEqual(KNOWN);
  });

  test("Fortran", () => {
    writeFileSync(
      join(folder, "main.f90"),
      `use fit
real(8) :: u(21), du(21), w(21)
u = [(j / 2d0, j = 0, 20)]
call fit_central(u, du, 0.5d0)
call fit_weights(w, 0.5d0)
print *, fit_integrate(u, 0.5d0), w(21), w(17), fit_integrate(du, 0.5d0)
end`,
    );
    output("gfortran", ["fit.f90", "main.f90", "-o", "in-fortran"], folder);
    expect(printed(output("./in-fortran", [], folder))).toEqual(KNOWN);
  });

  test("Python, with its sparse norm", () => {
    const program = `import numpy as np, fit
u = np.arange(21) / 2
w = fit.weights(21, 0.5)
assert np.allclose(fit.norm_matrix(21, 0.5).diagonal(), w, rtol=1e-15, atol=0)
print(fit.integrate(u, 0.5), w[20], w[16], fit.integrate(fit.central(u, 0.5), 0.5))`;
    expect(printed(output(PYTHON, ["-c", program], folder))).toEqual(KNOWN);
  });
});

describe("runs with a stencil that has a slope", () => {
  const SOUND = {
    axes: ["x"],
    scheme: { closure: "fit.json" },
    rates: { p: "-D(u, x)", u: "-D(p, x)" },
    boundaries: { xmin: { u: "0" }, xmax: { u: "0" } },
    initial: { p: "cos(pi*x)", u: "0" },
  };
  const PROBLEM = join(import.meta.dirname, "../frozen/problem-1.json");
  let folder;
  beforeAll(() => {
    folder = workspace({ "fit.json": formatClosure(derive(SCHEME), "json"), "sound.json": JSON.stringify(SOUND) });
  });

  test("sound travels at the slope times its speed, with a warning", () => {
    // The exact u is sin(πx)·sin(πt·slope), which vanishes at t = 1/slope.
    const { stdout, stderr } = sbpgen(["solve", "sound.json", "--until", `${OVER_SLOPE}`, "--cells", "80"], folder);
    const velocities = stdout
      .trim()
      .split("\n")
      .slice(1)
      .map((line) => Math.abs(Number(line.split(",").at(-1))));
    expect(velocities).toHaveLength(81);
    expect(Math.max(...velocities)).toBeLessThan(1e-4);
    expect(stderr).toMatch(/has the slope 0.99502/);
  });

  test("a study against the true solution names the slope as the cause of its error", () => {
    const exact = { p: "cos(pi*x)*cos(pi*t)", u: "sin(pi*x)*sin(pi*t)" };
    writeFileSync(join(folder, "known.json"), JSON.stringify({ ...SOUND, exact }));
    const study = (file) => sbpgen(["converge", file, "--until", "0.5", "--cells", "20,40,80"], folder).stderr;
    expect(study("known.json")).toMatch(/stops falling, as it must with a stencil of the slope 0.99502/);
    expect(study("sound.json")).not.toMatch(/stops falling|hardly falls/);
  });

  test("problem files and layers refuse it", () => {
    for (const command of [["solve", PROBLEM, "--until", "0.1"], ["layers"]])
      expect(sbpgen([...command, "--scheme", "fit.json"], folder)).toMatchObject({
        status: 2,
        stderr: expect.stringMatching(/problem files and layers need a consistent one/),
      });
  });
});
