// Says what a verdict on a table of source code leaves out, and finds the faults of its grid spacing. The audit sees
// only numbers at unit spacing, so neither shows there.

import type { FoundArray } from "../../input/source/found.js";
import { lastColumn, widthOfView } from "../../input/stored/view.js";
import type { TableCandidate, ViewedArray } from "./candidates.js";
import type { Judged } from "./outcome.js";
import { isNamedAs } from "./spelling.js";

/** The power of h in a derivative. */
const SPACING_POWERS: Readonly<Record<string, number>> = { first: -1, second: -2 };
/** Warnings of the audit that already say that only the first rows are judged. */
const TELLS_OF_PART = /only the (boundary |first )?rows/;

const powerText = (power: number): string => {
  const factor = Math.abs(power) === 1 ? "h" : `h^${Math.abs(power)}`;
  return power < 0 ? `1/${factor}` : factor;
};

const isNamedNorm = ({ name }: FoundArray): boolean => isNamedAs("norm", name) && !isNamedAs("inverse", name);

/** The fault of a derivative or its norm that holds the wrong power of h. To hold none is no fault. */
export function spacingFault({ array, nature }: TableCandidate, { companions }: Judged): string | undefined {
  const wanted = SPACING_POWERS[nature.sort];
  if (wanted === undefined || nature.isWeighted) return undefined;
  const powers = [
    { holder: array, right: wanted },
    ...companions.filter(isNamedNorm).map((holder) => ({ holder, right: 1 })),
  ];
  for (const { holder, right } of powers) {
    const power = holder.spacing?.power ?? 0;
    if (power !== 0 && power !== right)
      return `after line ${holder.lastLine}, ${holder.name} holds the grid spacing as ${powerText(power)}, where it should be ${powerText(right)}`;
  }
  return undefined;
}

/** The warnings about the parts of a sound operator that its table does not hold. */
export function omissionsOf(
  { array, nature, view }: TableCandidate,
  stored: ViewedArray | undefined,
  judged: Judged,
): string[] {
  const wanted = SPACING_POWERS[nature.sort];
  if (wanted === undefined || judged.warnings.some((warning) => TELLS_OF_PART.test(warning))) return [];
  const rows = stored?.view ?? view;
  const emptyRows = rows.length - 1 - rows.findLastIndex((row) => lastColumn(row) >= 0);
  if (nature.hasInterior && emptyRows > 0 && rows.length === widthOfView(rows))
    return [
      `${array.name} has no rows after row ${rows.length - emptyRows} of ${rows.length}, so its right end is not judged`,
    ];
  if (!nature.isWhole)
    return ["the loops that apply these rows, inside and at the other end, are not judged; --driver covers them"];
  const norm = judged.companions.find((other) => isNamedNorm(other) && other.spacing?.power === 1);
  if (!norm || nature.isWeighted || array.spacing?.power) return [];
  return [
    `${norm.name} holds h, but ${array.name} lacks the factor ${powerText(wanted)}; check that the code applies it`,
  ];
}

/** A second derivative stays of SBP form with any first row that is consistent, so a wrong one only lowers its order. */
export function lowOrderWarnings({ nature }: TableCandidate, { verdict }: Judged): string[] {
  if (nature.sort !== "second" || !verdict) return [];
  const usual = Math.floor(verdict.interiorOrder / 2);
  if (verdict.boundaryOrder >= usual || usual < 2) return [];
  return [`its boundary rows are of order ${verdict.boundaryOrder}, where ${usual} is usual; check its first row`];
}

/** Whether a list is plainly meant as the norm of a whole derivative: it has its name, its size and the factor h. */
export const isQuadratureFor = ({ nature, view }: TableCandidate, { array, list }: ViewedArray): boolean =>
  nature.sort === "first" &&
  nature.isWhole &&
  isNamedNorm(array) &&
  array.spacing?.power === 1 &&
  list?.length === view.length;

/** The warning about a list that is named like a norm or a stencil, and belongs to no table. */
export function strayListWarning({ array }: ViewedArray): string | undefined {
  if (array.shape.length === 0 || array.entries.length < 2 || array.numbersTyped < 2) return undefined;
  const where = `${array.name} in line ${array.line}`;
  if (isNamedNorm(array)) return `${where} is not the norm of these rows, and is not used`;
  return isNamedAs("stencil", array.name) ? `${where} is not the stencil of these rows, and is not used` : undefined;
}
