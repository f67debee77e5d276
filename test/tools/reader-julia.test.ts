import { expect, test } from "vitest";
import { compareReader, PROGRAMS } from "../support/differential.js";
import { juliaProgram } from "../support/programs/julia.js";
import { JULIA_READ, JULIA_REFUSED } from "../support/programs/julia-cases.js";
import { rowsFromJulia } from "../support/programs/julia-runner.js";

test("the reader agrees with Julia, or refuses", () => {
  const sources = Array.from({ length: PROGRAMS }, (_, k) => juliaProgram(k + 1));
  const printed = rowsFromJulia(sources);
  expect(printed).toHaveLength(PROGRAMS);
  expect(sources.filter((_, k) => printed[k] === null)).toEqual([]);
  const cases = sources.map((source, k) => ({ source, rows: printed[k] }));
  const { read, refused, wrong } = compareReader("julia", cases);
  console.info(`Julia: ${read} read, ${refused} refused, ${wrong.length} wrong`);
  expect(wrong.slice(0, 3)).toEqual([]);
  expect(read).toBeGreaterThanOrEqual(0.8 * PROGRAMS);
});

test("the values that the quick tests expect are Julia's", { tags: "slow" }, () => {
  const cases = [...JULIA_READ, ...JULIA_REFUSED];
  expect(rowsFromJulia(cases.map(([source]) => source))).toEqual(cases.map(([, rows]) => rows));
});
