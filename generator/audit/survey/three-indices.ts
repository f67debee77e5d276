// Hands the arrays of three indices in a source file to the audit of D₂(b), each with the weights of a ghost point that
// stand beside it. An array that turns out to be no D₂(b) is declined.

import { InputError } from "../../errors.js";
import { isZero } from "../../exact/rational.js";
import type { RunArray } from "../../input/stored/names.js";
import { cellsOfArray, type ViewCell } from "../../input/stored/view.js";
import { audit } from "../audit.js";
import { bilinearTable } from "../bilinear/table.js";
import type { Suspect } from "../diagnose.js";
import type { ViewedArray } from "./candidates.js";
import { type GivenParts, operatorText } from "./judge.js";
import type { Outcome } from "./outcome.js";
import { isNamedAs } from "./spelling.js";

/** `arrays` are those that its code can see. */
export function judgeThreeIndices(
  { array }: RunArray,
  arrays: readonly ViewedArray[],
  given: GivenParts,
  boundaryOrder?: number,
): Outcome {
  const cells = cellsOfArray(array, given.spacing !== undefined);
  const ghost = arrays.find((other) => isNamedAs("ghost", other.array.name) && other.list?.[0].x);
  const numbersOf = (list: readonly ViewCell[]): (ViewCell["number"] | undefined)[] =>
    list.map(({ number }) => (isZero(number.value) ? undefined : number));
  const cellOf = ({ indices, table, row }: Suspect): ViewCell | undefined => {
    if (!indices) return table.endsWith("ghost") ? ghost?.list?.[row] : undefined;
    return cells[
      indices.reduce((position, index, axis) => position * array.shape[axis] + index - array.lower[axis], 0)
    ];
  };
  const { shape, lower } = array;
  try {
    const terms = { shape, lower, entries: numbersOf(cells), ghost: ghost?.list && numbersOf(ghost.list) };
    const table = {
      ...bilinearTable(terms, { spacing: given.spacing, grid: given.grid }, given.normSheet),
      boundaryOrder,
    };
    const verdict = audit(table);
    const { ok, exact, faults, warnings } = verdict;
    const suspects = verdict.suspects.map((suspect) => ({ suspect, cell: cellOf(suspect) }));
    const companions = ghost ? [ghost.array] : [];
    return { operator: operatorText({ table, verdict }), ok, exact, faults, warnings, suspects, companions, verdict };
  } catch (error) {
    if (error instanceof InputError) return { reason: error.message };
    throw error;
  }
}
