// Some codes keep each entry of a table in a scalar of its own, such as q2_3 or d23, and never gather them. This file
// gathers them, so that they are judged like any array.

import { tabulate } from "../../exact/matrix.js";
import type { FoundArray, SourceReading, SourceRun } from "../../input/source/found.js";
import type { RunArray } from "../../input/stored/names.js";
import { isNonzeroEntry } from "../../input/stored/view.js";

/** Its groups are the stem, and the two indices with a mark between them or else as one digit each. */
const INDEXED_NAME = /^(.*?\D)(?:(\d{1,2})_(\d{1,2})|(\d)(\d))$/;
const FEWEST_SCALARS = 6;

interface IndexedScalar {
  readonly stem: string;
  readonly i: number;
  readonly j: number;
  readonly scalar: FoundArray;
}

function indexedScalars({ arrays }: SourceRun): IndexedScalar[] {
  return arrays.flatMap((scalar) => {
    const match = INDEXED_NAME.exec(scalar.name);
    if (!match || scalar.entries.length > 1 || scalar.before !== undefined) return [];
    const [i, j] = match.slice(2).filter((digits) => digits !== undefined);
    return [{ stem: match[1], i: Number(i), j: Number(j), scalar }];
  });
}

function gathered(stem: string, members: readonly IndexedScalar[]): FoundArray {
  const scalars = members.map(({ scalar }) => scalar);
  const first = Math.min(...members.flatMap(({ i, j }) => [i, j]));
  const height = Math.max(...members.map(({ i }) => i)) + 1 - first;
  const width = Math.max(...members.map(({ j }) => j)) + 1 - first;
  const entryAt = (row: number, column: number): FoundArray["entries"][number] => {
    const scalar = members.find(({ i, j }) => i === row + first && j === column + first)?.scalar;
    return scalar?.doubt ?? scalar?.entries[0];
  };
  return {
    name: `${scalars[0].name}…${scalars[scalars.length - 1].name}`,
    line: Math.min(...scalars.map(({ line }) => line)),
    lastLine: Math.max(...scalars.map(({ lastLine }) => lastLine)),
    shape: [height, width],
    lower: [first, first],
    entries: tabulate(height, (i) => tabulate(width, (j) => entryAt(i, j))).flat(),
    doubt: scalars.find(({ doubt }) => doubt)?.doubt,
    // The names alone do not show that it is a table, so it is never listed as one that cannot be judged.
    numbersTyped: 0,
    sources: scalars.map(({ name }) => name),
    isSingle: scalars.some(({ isSingle }) => isSingle),
    singleAt: scalars.find(({ singleAt }) => singleAt !== undefined)?.singleAt,
    notes: [
      `the scalars whose names begin with ${stem} are taken for the entries of a table`,
      ...new Set(scalars.flatMap(({ notes }) => notes)),
    ],
    spacing: scalars.find(({ spacing }) => spacing)?.spacing,
  };
}

/** Whether the code itself puts most of these scalars into an array. */
function areGathered({ arrays }: SourceRun, members: readonly IndexedScalar[]): boolean {
  const numbers = members.map(({ scalar }) => scalar.entries[0]).filter(isNonzeroEntry);
  return arrays.some(({ entries }) => {
    const held = new Set(entries.filter(isNonzeroEntry).map((entry) => entry.held));
    return entries.length > 1 && 2 * numbers.filter((number) => held.has(number.held)).length > numbers.length;
  });
}

/** A matrix for each family of scalars that the code leaves apart. */
export function gatheredScalars({ runs }: SourceReading): RunArray[] {
  return runs.flatMap((run) => {
    const scalars = indexedScalars(run);
    return [...new Set(scalars.map(({ stem }) => stem))].flatMap((stem) => {
      const members = scalars.filter((member) => member.stem === stem);
      return members.length < FEWEST_SCALARS || areGathered(run, members)
        ? []
        : [{ run, array: gathered(stem, members) }];
    });
  });
}
