import { expect, test } from "vitest";
import { compareReader, PROGRAMS } from "../support/differential.js";
import { matlabProgram } from "../support/programs/matlab.js";
import { READ_SCRIPTS, REFUSED_SCRIPTS } from "../support/programs/matlab-cases.js";
import { resultsInOctave } from "../support/programs/octave.js";

test("the reader agrees with Octave or refuses, and reads four programs in five", () => {
  const results = resultsInOctave(Array.from({ length: PROGRAMS }, (_, k) => matlabProgram(k + 1)));
  expect(results.filter(({ error }) => error)).toEqual([]);
  const { read, refused, wrong } = compareReader("matlab", results);
  console.info(`MATLAB: ${read} read, ${refused} refused, ${wrong.length} wrong`);
  expect(wrong).toEqual([]);
  expect(read).toBeGreaterThanOrEqual(0.8 * PROGRAMS);
});

test("Octave gives the matrices that the quick tests expect", () => {
  const cases = [...READ_SCRIPTS, ...REFUSED_SCRIPTS];
  const results = resultsInOctave(cases.map(({ source }) => source));
  const near = (rows) => rows.map((row) => row.map((x) => expect.closeTo(x, 12 - Math.log10(1 + Math.abs(x)))));
  expect(results).toEqual(cases.map(({ source, rows }) => ({ source, rows: near(rows) })));
});
