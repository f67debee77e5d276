// Hands the arrays of three indices in a source file to the audit of D₂(b), each with the weights of a ghost point and
// the interior block that stand beside it. An array that turns out to be no D₂(b) is declined.

import { InputError } from "../../errors.js";
import { tabulate } from "../../exact/matrix.js";
import { isZero } from "../../exact/rational.js";
import type { RunArray } from "../../input/stored/names.js";
import {
  cellsOfArray,
  FILLER,
  transposedView,
  type View,
  type ViewCell,
  widthOfView,
} from "../../input/stored/view.js";
import { audit } from "../audit.js";
import { bilinearTable } from "../bilinear/table.js";
import type { Suspect } from "../diagnose.js";
import type { ViewedArray } from "./candidates.js";
import { type GivenParts, operatorText } from "./judge.js";
import { isJudged, isLocated, type Outcome } from "./outcome.js";
import { cellOfView, holdsMostly, sumsToZero } from "./screen.js";
import { isNamedAs } from "./spelling.js";

/** The cells of an array of three indices. The last index runs fastest. */
interface CellCube {
  readonly shape: readonly number[];
  readonly cells: readonly ViewCell[];
}

/** Whether it is named like a stencil, and is a square with a centre whose rows or columns mostly sum to zero. */
function isInteriorBlock({ array, view }: ViewedArray): boolean {
  const isSquare = view.length > 1 && view.length % 2 === 1 && view.length === widthOfView(view);
  if (!isSquare || array.doubt || !isNamedAs("stencil", array.name)) return false;
  return [view, transposedView(view)].some((rows) => holdsMostly(rows, sumsToZero));
}

/** The boundary rows, which the first index counts, and below them enough interior rows to show that they repeat. */
function withInteriorRows({ shape, cells }: CellCube, block: View): CellCube {
  const reach = (block.length - 1) / 2;
  const height = shape[0] + 2 * block.length;
  const width = Math.max(shape[1], shape[2], height + reach);
  const cellAt = (i: number, j: number, k: number): ViewCell => {
    if (i >= shape[0]) return cellOfView(block, j - i + reach, k - i + reach);
    return j < shape[1] && k < shape[2] ? cells[(i * shape[1] + j) * shape[2] + k] : FILLER;
  };
  const rows = tabulate(height, (i) => tabulate(width, (j) => tabulate(width, (k) => cellAt(i, j, k))));
  return { shape: [height, width, width], cells: rows.flat(2) };
}

function judgeCube(
  { shape, cells }: CellCube,
  lower: readonly number[],
  ghost: ViewedArray | undefined,
  given: GivenParts,
  boundaryOrder?: number,
): Outcome {
  const numbersOf = (list: readonly ViewCell[]): (ViewCell["number"] | undefined)[] =>
    list.map(({ number }) => (isZero(number.value) ? undefined : number));
  const cellOf = ({ indices, table, row }: Suspect): ViewCell | undefined => {
    if (!indices) return table.endsWith("ghost") ? ghost?.list?.[row] : undefined;
    return cells[indices.reduce((position, index, axis) => position * shape[axis] + index - lower[axis], 0)];
  };
  try {
    const terms = { shape, lower, entries: numbersOf(cells), ghost: ghost?.list && numbersOf(ghost.list) };
    const table = {
      ...bilinearTable(terms, { spacing: given.spacing, grid: given.grid }, given.normSheet),
      boundaryOrder,
    };
    const verdict = audit(table);
    const { ok, exact, faults, warnings } = verdict;
    // A misprint in the interior block stands in every interior row, and is named once.
    const suspects = verdict.suspects
      .map((suspect) => ({ suspect, cell: cellOf(suspect) }))
      .filter(({ cell }, k, all) => !cell?.array || all.findIndex((other) => other.cell === cell) === k);
    const companions = ghost ? [ghost.array] : [];
    return { operator: operatorText({ table, verdict }), ok, exact, faults, warnings, suspects, companions, verdict };
  } catch (error) {
    if (error instanceof InputError) return { reason: error.message };
    throw error;
  }
}

/** `arrays` are those that its code can see. */
export function judgeThreeIndices(
  { array }: RunArray,
  arrays: readonly ViewedArray[],
  given: GivenParts,
  boundaryOrder?: number,
): Outcome {
  const cube = { shape: array.shape, cells: cellsOfArray(array, given.spacing !== undefined) };
  const ghost = arrays.find((other) => isNamedAs("ghost", other.array.name) && other.list?.[0].x);
  const judged = (rows: CellCube): Outcome => judgeCube(rows, array.lower, ghost, given, boundaryOrder);
  // An interior block belongs to these rows only if the whole is sound with it, or would be but for a misprint.
  for (const block of arrays.filter(isInteriorBlock)) {
    const outcome = judged(withInteriorRows(cube, block.view));
    if (isJudged(outcome) && (outcome.ok || isLocated(outcome)))
      return { ...outcome, companions: [...outcome.companions, block.array] };
  }
  return judged(cube);
}
