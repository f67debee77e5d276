// Stencils that people bring, and what `derive` must say of each. Every suggestion is run as the user would run it.

import { describe, expect, test } from "vitest";
import { expectTrueAdvice, outcomeOf, requestOf, suggestionsIn } from "../support/suggestions.js";
import { sbpgen, snapshot, workspace } from "../support/workspace.js";

const OPTIMISED =
  "0.011500389923,-0.072799428435,0.265098678035,-0.857800630454,0,0.857800630454,-0.265098678035,0.072799428435,-0.011500389923";
const ZHANG_YAO = "0.00839807,-0.06081891,0.24532989,-0.84149635,0,0.84149635,-0.24532989,0.06081891,-0.00839807";
const HOLBERG = "0.0026274,-0.018063,0.099537,-1.2257,1.2257,-0.099537,0.018063,-0.0026274";
const LIU =
  "0.1700324e-2,-0.1507536e-1,0.9382142e-1,-0.1217990e+1,0.1217990e+1,-0.9382142e-1,0.1507536e-1,-0.1700324e-2";
const UPWIND =
  "0.0161404967151,-0.122821279020,0.455332277706,-1.2492595882614,0.501890438019,0.439932192730,-0.0412145378889";
const LIMITED = /the closure limits the accuracy/;

const outcome = (args, onlyPlanned) => outcomeOf(requestOf(args), onlyPlanned);
const errorAt = ({ waveErrors }, points) => waveErrors.find((row) => row.pointsPerWavelength === points).closure;
const numbersOf = (list) => list.split(",").map(Number);

describe("an optimised stencil of nine points", () => {
  const args = `--stencil ${OPTIMISED} --offset -4`;

  test("is warned that its closure loses its accuracy", () => {
    expect(outcome(args).result.warnings.at(-1)).toMatch(
      /at 6 points per wavelength the error is 1\.1e\+0, and the stencil's own is 3\.2e-2; .* --resolution 5\.\.12 --grid free/,
    );
  });

  test("has no more than the stencil's error with those flags", { tags: "slow" }, () => {
    expectTrueAdvice({ args, message: LIMITED, better: (after) => errorAt(after, 6) < 0.032 });
  });
});

test.each([
  ["Zhang and Yao", ZHANG_YAO, "-4", /slope 0\.9994/],
  ["Holberg", HOLBERG, "-7/2", /slope 1\.00|slope 0\.99/],
])("the stencil of %s keeps its coefficients", (_, list, offset, slope) => {
  const { result } = outcome(`--stencil ${list} --offset ${offset} --r 7`);
  const kept = result.stencil ?? result.interior.coefficients;
  expect(kept.map(Number)).toEqual(numbersOf(list).map((x) => expect.closeTo(x, 15)));
  expect(result.warnings.join()).toMatch(slope);
});

describe("the staggered stencil of Liu", () => {
  // staggered.cases.ts runs what this suggests.
  test("is warned that its closure loses its accuracy", { tags: "slow" }, () => {
    expect(outcome(`--stencil ${LIU} --offset -7/2`).result.warnings.at(-1)).toMatch(
      /limits the accuracy.*--resolution/,
    );
  });

  test("gets code from a config", { tags: "slow" }, () => {
    const scheme = { name: "liu", stencil: { offset: "-7/2", coefficients: LIU } };
    const folder = workspace({ "sbpgen.config.json": { targets: ["c"], schemes: [scheme] } });
    expect(sbpgen(["gen"], folder).status).toBe(0);
    expect(Object.keys(snapshot(folder))).toContainEqual(expect.stringMatching(/liu\.c$/));
  });
});

test("the right side of Lele's scheme is given its left side", () => {
  expectTrueAdvice({
    args: "--stencil -1/36,-7/9,0,7/9,1/36 --offset -2",
    message: /^(?!.*divide).*--implicit "1\/3,1,1\/3"/,
    better: (after) => after.interiorOrder === 6,
  });
});

test("a second derivative is sent to --second", () => {
  expectTrueAdvice({
    args: "--stencil 1,-2,1 --derivative 2",
    message: /--second "1,-2,1"/,
    better: (after) => after.second.interiorOrder === 2,
  });
});

test("central 8 with a second derivative gets advice that runs", { tags: "slow" }, () => {
  expectTrueAdvice({
    args: "--central 8 --derivative 2",
    message: LIMITED,
    better: (after, before) => after.second !== undefined && errorAt(after, 10) < errorAt(before, 10) / 2,
  });
});

test("waves that grow are given with their rate and their wavenumber", () => {
  const warning = outcome(`--stencil ${UPWIND} --offset -4`).result.warnings.find((text) => /waves grow/.test(text));
  const [, rate, theta] = /by up to (\S+) a cell, at the wavenumber θ = (\S+)/.exec(warning);
  const growth = (angle) => -numbersOf(UPWIND).reduce((total, c, k) => total + c * Math.cos((k - 4) * angle), 0);
  const fastest = Math.max(...Array.from({ length: 1000 }, (_, k) => growth((Math.PI * k) / 999)));
  expect([rate, growth(Number(theta)) / fastest]).toEqual(["2e-5", expect.closeTo(1, 2)]);
});

test("a staggered order that is too high is told the limit", () => {
  expect(outcome("--staggered 18").error).toMatch(/^(?!.*boundary ?order).*limit of order 16/i);
});

test.each([
  "--central 6 --derivative 2",
  "--central 6 --dissipation 6 --max-stiffness 2.3",
  "--central 8 --boundary-order 3 --r min",
  "--central 8 --set p1=0.67",
  "--central 8 --grid 0,0.9",
  "--upwind 7 --s 5",
  `--stencil ${OPTIMISED} --offset -4 --norm full`,
  `--stencil ${ZHANG_YAO} --offset -4 --filter -1/4,1/2,-1/4`,
])("the advice on accuracy goes with %s", (args) => {
  const suggested = suggestionsIn(requestOf(args), outcome(args).result.advice);
  expect(suggested.map(({ grid }) => grid)).toContain("free");
  expect(suggested.flatMap((request) => outcomeOf(request, true).error ?? [])).toEqual([]);
});
