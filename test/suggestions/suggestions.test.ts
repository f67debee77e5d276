// Runs the suggestion of every message of `derive` that makes one. Each file *.cases.ts here exports a list of
// { args, message, better?, slow? }, as `expectTrueAdvice` takes them. `slow` is for a suggestion that takes long.

import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { expectTrueAdvice, messageOfCase, suggestionsIn, withTracedCalls } from "../support/suggestions.js";
import { ROOT, snapshot } from "../support/workspace.js";

const files = Object.entries(import.meta.glob("./*.cases.ts", { eager: true, import: "default" }));
const placesOfCase = new Map();

describe.each(files)("%s", (_, cases) => {
  for (const row of cases) {
    test(row.args, { tags: row.slow ? ["slow"] : [] }, () => {
      placesOfCase.set(row, expectTrueAdvice(row));
    });
  }
});

test("every place in the source that makes a suggestion has a case", () => {
  const sources = Object.entries(snapshot(join(ROOT, "generator")));
  const places = sources.flatMap(([path, text]) => withTracedCalls(`generator/${path}`, text).places);
  const reached = [...placesOfCase.values()].flat();
  // A case that was skipped is run as far as its message, if a place is still wanting. One with `better` takes longest.
  const skipped = files.flatMap(([, cases]) => cases).filter((row) => !placesOfCase.has(row));
  for (const row of skipped.toSorted((a, b) => Number(Boolean(a.better)) - Number(Boolean(b.better)))) {
    if (places.some((place) => !reached.includes(place))) reached.push(...messageOfCase(row).places);
  }
  expect(places.length).toBeGreaterThan(0);
  expect(places.filter((place) => !reached.includes(place))).toEqual([]);
});

test("suggestions are read as a user reads them", () => {
  const request = { central: "4", r: "3", tune: true };
  const read = (message) => suggestionsIn(request, message);
  expect(read("no; try --r 8 (--prove shows why)")).toEqual([{ ...request, r: "8" }]);
  expect(read('--resolution 6..12 without --tune and --r lowers it, and --grid "0,0.5" too.')).toEqual([
    { central: "4", resolution: "6..12" },
    { ...request, grid: "0,0.5" },
  ]);
  expect(read("leave out --r, or run: sbpgen derive --upwind 3")).toEqual([
    { central: "4", tune: true },
    { upwind: "3" },
  ]);
  expect(() => read("leave out --grid")).toThrow("is not there to leave out");
});
