// Lists the arrays of a source file that seem to be tables and cannot be judged: those that are in doubt, and those
// that look like no operator. The work arrays of a solver are passed over, since they hold no coefficients.

import type { SourceFile } from "../../input/sheet.js";
import type { FoundArray, FoundEntry } from "../../input/source/found.js";
import { lastNameOf } from "../../input/stored/names.js";
import { fallsThrough } from "../../input/stored/switches.js";
import { isNonzeroEntry, trimmedView, widthOfView } from "../../input/stored/view.js";
import { isPartOf, type TableCandidate, type ViewedArray } from "./candidates.js";
import { possibleNorm } from "./norms.js";
import { listsDerivatives } from "./recognise.js";

/** An array whose statements hold so many numbers may be a table. */
export const FEWEST_TYPED_NUMBERS = 6;
/** And so many of them must look like coefficients, and not like indices. */
const FEWEST_COEFFICIENTS = 4;
/** A number with a decimal point, a fraction, or the third of three numbers in a list. */
const COEFFICIENT = /\d\.\d|\d\.?\s*\/+\s*\d|(?<=\d[\s,]+-?\d+)[\s,]+-?\d/g;
/** A semicolon ends a statement if an assignment or a call follows it. Otherwise it may end a row of a matrix. */
const END_OF_STATEMENT = /;\s*\n(?=[^\n]*(?:=|\);))/;

/** Whether it is a matrix of typed fractions. Lists, norms and tables of indices are not. */
function looksLikeTable(viewed: ViewedArray): boolean {
  const view = trimmedView(viewed.view);
  const hasFractions = view.some((row) => row.some(({ x }) => !Number.isInteger(x)));
  const isMatrix = !viewed.list && Math.min(view.length, widthOfView(view)) > 1;
  return isMatrix && hasFractions && !listsDerivatives(view) && !possibleNorm(viewed);
}

/** Whether coefficients stand in the lines that fill it. Whole statements between them that do not name it are left out. */
function hasCoefficients(lines: readonly string[], { name, line, lastLine }: FoundArray): boolean {
  const statements = lines
    .slice(line - 1, lastLine)
    .join("\n")
    .split(END_OF_STATEMENT);
  const ownName = lastNameOf(name).toLowerCase();
  const code = statements.filter((text, k) => k === 0 || text.toLowerCase().includes(ownName)).join("\n");
  return (code.match(COEFFICIENT)?.length ?? 0) >= FEWEST_COEFFICIENTS;
}

/** Whether it is what another run makes of a table: for another value of a switch, or in a routine that changes it. */
function isVariantOf({ array, run }: ViewedArray, table: TableCandidate): boolean {
  if (run === table.run || array.name !== table.array.name) return false;
  if (run.routine === table.run.routine) return array.doubt !== undefined || array.entries.some(isNonzeroEntry);
  const differs = (entry: FoundEntry, k: number): boolean => {
    const typed = table.array.entries[k];
    return isNonzeroEntry(entry) && !(isNonzeroEntry(typed) && typed.value.equals(entry.value));
  };
  return array.shape.join() === table.array.shape.join() && array.numbersTyped > 0 && array.entries.some(differs);
}

export function strangersAmong(
  { reading, text }: SourceFile,
  arrays: readonly ViewedArray[],
  candidates: readonly TableCandidate[],
): ViewedArray[] {
  const lines = text.split("\n");
  const known = new Set(candidates.map(({ array }) => array));
  // A square corner is of use only in a larger matrix, so one in doubt that is made of it is a table.
  const corners = candidates.filter(({ view, nature }) => view.length === widthOfView(view) && !nature.hasInterior);
  const holdsCorner = ({ array, run }: ViewedArray): boolean =>
    corners.some(
      (corner) => corner.run === run && corner.nature.badRows > 0 && array.sources.includes(corner.array.name),
    );
  const isTableInDoubt = (viewed: ViewedArray): boolean => hasCoefficients(lines, viewed.array) || holdsCorner(viewed);
  const strangers = arrays
    .filter(({ array }) => array.numbersTyped >= FEWEST_TYPED_NUMBERS && !known.has(array))
    .filter((viewed) => (viewed.array.doubt ? isTableInDoubt(viewed) : looksLikeTable(viewed)));
  const wholes = [...candidates, ...strangers].filter(({ array }) => !array.doubt);
  const isPart = ({ array, run }: ViewedArray): boolean =>
    wholes.some((whole) => whole.run === run && isPartOf(reading, array, whole));
  // Code is often not meant to be run with none of the values that its switches test for.
  const isSeenElsewhere = ({ array, run }: ViewedArray): boolean =>
    fallsThrough(reading, run) &&
    arrays.some(
      (other) =>
        other.run.defaults.length === 0 && other.run.routine === run.routine && other.array.name === array.name,
    );
  const variants = arrays.filter(
    (viewed) => !known.has(viewed.array) && candidates.some((table) => isVariantOf(viewed, table)),
  );
  return [...new Set([...strangers, ...variants])].filter(
    (stranger) => !isPart(stranger) && !isSeenElsewhere(stranger),
  );
}
