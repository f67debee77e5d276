import { expect, test } from "vitest";
import { sbpgen } from "../support/workspace.js";

test("derive prints the report's closure as a closure file", () => {
  const { status, stdout, stderr } = sbpgen([
    "derive",
    "--stencil",
    "1/6,-1,1/2,1/3",
    "--offset",
    "-2",
    "--format",
    "json",
  ]);
  expect([status, stderr]).toEqual([0, ""]);
  expect(JSON.parse(stdout)).toMatchObject({
    formatVersion: 1,
    interior: { offset: -2, coefficients: ["1/6", "-1", "1/2", "1/3"] },
    norm: ["5/12", "13/12"],
    minus: [
      ["-1", "1"],
      ["-9/13", "5/13", "4/13"],
    ],
    plus: [
      ["-7/5", "9/5", "-2/5"],
      ["-5/13", "-5/13", "12/13", "-2/13"],
    ],
    interiorOrder: 3,
    boundaryOrder: 1,
    dissipative: true,
  });
});

test("text goes to standard output, and warnings to standard error", () => {
  const { status, stdout, stderr } = sbpgen(["derive", "--stencil", "-1/3 -1/2 1 -1/6", "--offset", "−1"]);
  expect(status).toBe(0);
  expect(stdout).toMatch(/-9\/13 +5\/13 +4\/13/);
  expect(stderr).toMatch(/^warning: .*mirror image.*\n$/);
});

test.each([
  ["derive --upwind 4 --r 3", 1],
  ["derive --upwind 3 --boundary-order 2", 1],
  ["derive --upwind 4 --r 2", 2],
  ["derive --upwind x", 2],
  ["derive --central 2 --derivative 2 --format mtx --points 5 --operator second --spacing 1e200", 2],
  ["derive --upwind 3 --format yaml", 2],
  ["derive --upwnd 3", 2],
  ["derive", 2],
  ["derve", 2],
])("%s exits with %d and a short message", (line, status) => {
  expect(sbpgen(line.split(" "))).toEqual({
    status,
    stdout: "",
    stderr: expect.stringMatching(/^error: .+\n(.+\n)?$/),
  });
});

test("--digits rounds the tables, and an unquoted list is explained", () => {
  expect(sbpgen(["derive", "--upwind", "3", "--digits", "4"]).stdout).toMatch(
    /0\.4167 +1\.0833.*-0\.6923 +0\.3846 +0\.3077/s,
  );
  expect(sbpgen(["derive", "--stencil", "1/6", "-1", "1/2", "1/3"])).toMatchObject({
    status: 2,
    stderr: expect.stringMatching(/in quotes/),
  });
});

test("the errors of a wide closure name their grid, and a search that is passed over is told", { tags: "slow" }, () => {
  expect(sbpgen("derive --central 2 --r 45".split(" ")).stdout).toContain("crosses 91 points");
  expect(sbpgen("derive --central 2 --tune --resolution 6..12".split(" ")).stderr).toContain("tune: is ignored");
});

test("the quick start can try a suggestion that is written as code", () => {
  expect(sbpgen(["derive", "--stencil", "1,-8,0,8,-1"])).toEqual({
    status: 2,
    stdout: "",
    stderr: expect.stringMatching(/^error: [^\n]*run: sbpgen derive --stencil "\[1,-8,0,8,-1\]\/12"\n$/),
  });
});

// The command's quick start leaves out the readers of source code, and must not be taken for these.
test.each(["[1 -8 0 8 -1]/12", "1.f/12, -2.f/3, 0.f, 2.f/3, -1.f/12", "1/12, -2*1/3, 0, 2/3, -1/12"])(
  "derive reads the stencil %s as code",
  (stencil) =>
    expect(sbpgen(["derive", `--stencil=${stencil}`]).stdout).toContain("1/12, -2/3, 0, 2/3, -1/12 at offset -2"),
);
