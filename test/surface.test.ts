import { readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import * as library from "../generator/index.js";
import { load, ROOT, sbpgen, workspaceOf } from "./support/workspace.js";

// What is listed here is promised to users. It may grow, and nothing may leave it.

const words = (text) => text.split(" ").sort();
const frozen = (name) => join(ROOT, "test/frozen", name);

test("the library's names", () => {
  expect(Object.keys(library).sort()).toEqual(
    words(
      "InputError NoClosureError NoResultError audit auditDriver auditFiles derive formatClosure generate prove readClosure readConfig readTable sparseMatrix stability toDouble verify",
    ),
  );
  expect(
    readFileSync(join(ROOT, "generator/index.ts"), "utf8")
      .match(/(?<=type |type \{ (\w+, )*)[A-Z]\w+/g)
      .sort(),
  ).toEqual(
    words(
      "AuditFilesOptions FileToAudit PlacedSuspect StaggeredRequest Survey TableFinding TypedPlace UnjudgedTable Closure ClosureRequest Config Derivation DriverOptions EquationConfig FormatOptions Generated GeneratedFile MatrixOptions ProblemConfig Proof Rational SchemeConfig SparseMatrix StabilityOptions StabilityResult StaggeredDerivation Stencil Suspect Table TableOptions Verdict Verification VerifiedClosure VerifiedStaggered CompactDerivation CompactRequest VerifiedCompact",
    ),
  );
});

const SOLVING = "until scheme star time mu tol atol max-step set plot cells";

test.each([
  ["init", ""],
  ["gen", "config out check"],
  [
    "derive",
    "stencil offset upwind central r s boundary-order norm derivative tune max-stiffness family set prove format digits points operator spacing dissipation resolution grid plot offsets variable second filter staggered centres implicit design order",
  ],
  [
    "audit",
    "partner norm spacing weighted stencil offset boundary-order repair format grid table language transposed let driver variable",
  ],
  ["solve", `${SOLVING} at energy`],
  ["converge", `${SOLVING} pilot format`],
  ["stability", "cells until set scheme format"],
  ["layers", `${SOLVING} format`],
])("the flags of %s", (command, flags) => {
  expect((sbpgen([command, "--help"]).stdout.match(/(?<=^ {2}--)[\w-]+/gm) ?? [""]).sort()).toEqual(words(flags));
});

test.each([
  [
    "upwind3",
    "alloc allocMany free minus pathOf plus central integrate minPoints interiorOrder boundaryOrder boundaryWeight grid weights",
  ],
  [
    "central4",
    "alloc allocMany free minus pathOf plus central integrate minPoints interiorOrder boundaryOrder boundaryWeight second leftDerivative rightDerivative grid weights",
  ],
  ["navier-stokes", "SolverError createSolver createSystem minCells parameters unknowns"],
])("the exports of %s", (name, names) => {
  expect(Object.keys(load(join(ROOT, "generated", `${name}.ts`))).sort()).toEqual(words(names));
});

describe("files of format version 1", () => {
  test("a config, with its closure and its problem", async () => {
    const read = (name) => readFileSync(frozen(name));
    const { files } = await library.generate(library.readConfig(read("config-1.json")), { read });
    const content = (path) => files.find((file) => file.path === path).content;
    const { interior, norm, minus, plus } = JSON.parse(read("closure-1.json"));
    for (const path of ["report.json", "pinned.json"])
      expect(JSON.parse(content(path))).toMatchObject({ interior, norm, minus, plus });
    expect(JSON.parse(content("listed.json")).freeParameters).toEqual({ p1: "13/16" });
    expect(files.map(({ path }) => path)).toEqual(
      expect.arrayContaining(words("report.c report.h report.f90 report.py report.tex report.proof.txt threads.ts")),
    );
    // ρ at x = 1 and t = 1/2 on 40 cells, from a separate implementation of report 96-05, eq. (13).
    const solver = load(join(workspaceOf(files), "frozen.ts")).createSolver({ cells: 40 });
    expect(solver.advance(0.5).values("rho")[40]).toBeCloseTo(0.9325956368, 9);
  });

  test("rows", () => {
    expect(
      JSON.parse(sbpgen(["layers", "--scheme", frozen("rows-1.json"), "--format", "json"]).stdout).truncation.right,
    ).toEqual([["-1/2", "1/6"]]);
  });
});

test("help for a misspelt command is an error", () => {
  expect(sbpgen(["help", "derve"])).toMatchObject({ status: 2, stdout: "", stderr: expect.stringMatching(/"derive"/) });
  expect(sbpgen(["help", "derive"])).toMatchObject({ status: 0, stdout: sbpgen(["derive", "--help"]).stdout });
  expect(sbpgen(["help"])).toMatchObject({ status: 0, stdout: sbpgen(["--help"]).stdout });
});

describe("later formats", () => {
  test.each([
    ["closure-2.json", { boundaryOrder: 2 }],
    ["closure-3-slope.json", { slope: "125/126", interiorOrder: 3 }],
    ["closure-3-own.json", { additions: { second: { interiorOrder: 2 }, dissipation: { interiorOrder: 1 } } }],
    ["closure-2-variable.json", { additions: { variable: { interiorOrder: 2 } } }],
    ["closure-3-compact.json", { interiorOrder: 4, boundaryOrder: 3, positive: true }],
    ["closure-2-staggered.json", { kind: "staggered", interiorOrder: 2 }],
    ["closure-3-staggered.json", { kind: "staggered", slope: "499/500", grid: expect.arrayContaining(["0"]) }],
  ])("%s is sound", (name, facts) => {
    expect(library.audit(library.readTable(readFileSync(frozen(name))))).toMatchObject({
      ok: true,
      exact: true,
      ...facts,
    });
  });

  // The steady state is T = 1 + 2x.
  test("an equation file with boundaries", () => {
    const { stdout } = sbpgen(["solve", frozen("equation-1-boundaries.json"), "--until", "3", "--cells", "12"]);
    expect(Number(stdout.trim().split(",").at(-1))).toBeCloseTo(3, 6);
  });

  test("a config with a problem of version 2 and an equation file", { tags: "slow" }, async () => {
    const read = (name) => readFileSync(frozen(name));
    const folder = workspaceOf((await library.generate(library.readConfig(read("config-2.json")), { read })).files);
    // The flux 2u − u_x is −1 throughout the steady state u = e^(2x) − 1/2.
    const { u } = load(join(folder, "steady.ts")).createSolver({ cells: 100, tol: 1e-6 }).advance(20);
    expect(u[50]).toBeCloseTo(Math.E - 0.5, 2);
    const [ramp, speed, out] = [(j) => j % 10, () => 3, () => 0].map((f) =>
      Float64Array.from({ length: 60 }, (_, j) => f(j)),
    );
    load(join(folder, "drift.ts")).rates([ramp, speed], [out], [6, 10], [1, 0.5], 0);
    expect([...out]).toEqual(Array(60).fill(expect.closeTo(-12, 12)));
  });
});
