// Code with an open switch is read once for each value, and once as if no case applied. This file says which of those
// runs the code is meant for, and how a run is named to the user.

import type { FoundArray, SourceReading, SourceRun } from "../source/found.js";
import { isNonzeroEntry } from "./view.js";

/** A switch that is true or false has no value that the code is not meant for. */
const OTHER_TRUTH = / is not \.?(true|false)\.?$/i;
/** The name of the switch in a choice or a default. */
const SUBJECT = /^(.*?) (?:=|is not|is none of) /;
/** An array in doubt whose statements hold so many numbers may be a table. */
const FEWEST_NUMBERS_IN_DOUBT = 6;

const otherRuns = ({ runs }: SourceReading, run: SourceRun): SourceRun[] =>
  runs.filter((other) => other !== run && other.routine === run.routine);

/** What holds of the open switches in this run, such as "order = 4" or "skip is not true". */
export const switchesOfRun = (reading: SourceReading, run: SourceRun): readonly string[] =>
  otherRuns(reading, run).length > 0 ? [...run.choices, ...run.defaults] : run.choices;

/** The names of the switches in these conditions. */
export const switchesIn = (conditions: readonly string[]): string[] => [
  ...new Set(conditions.flatMap((condition) => SUBJECT.exec(condition)?.[1] ?? [])),
];

function typedLines({ entries, doubt, numbersTyped, line }: FoundArray): (number | undefined)[] {
  const lines = entries.filter(isNonzeroEntry).map((entry) => entry.line);
  return doubt && numbersTyped >= FEWEST_NUMBERS_IN_DOUBT ? [line, ...lines] : lines;
}

const fallsThroughByRun = new WeakMap<SourceRun, boolean>();

/**
 * Whether a run only falls past all the cases of a switch, and so may leave its tables half built. One that types
 * numbers of its own has taken an `else`, which the code is meant for.
 */
export function fallsThrough(reading: SourceReading, run: SourceRun): boolean {
  if (run.defaults.every((text) => OTHER_TRUTH.test(text))) return false;
  const known = fallsThroughByRun.get(run);
  if (known !== undefined) return known;
  const withCases = otherRuns(reading, run).filter(({ defaults }) => defaults.length < run.defaults.length);
  const shared = new Set(withCases.flatMap(({ arrays }) => arrays.flatMap(typedLines)));
  const falls = run.arrays.every(
    (array) => (array.shape.length < 2 && !array.doubt) || typedLines(array).every((line) => shared.has(line)),
  );
  fallsThroughByRun.set(run, falls);
  return falls;
}
