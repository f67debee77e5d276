// Codes store the rows of an operator in many ways. This file tries each ordinary layout of an array, and keeps the one
// in which it looks most like an operator. The plain layout, with entry (i, j) in row i and column j, wins a close call.

import { tabulate } from "../../exact/matrix.js";
import {
  firstColumn,
  lastColumn,
  negatedView,
  transposedView,
  trimmedView,
  turnedView,
  type View,
  type ViewCell,
  viewOf,
  widthOfView,
} from "../../input/stored/view.js";
import { hasPositiveSlope, likeness, type Nature, natureOf, natureOfRow, rowExtentOf } from "./recognise.js";
import { areAlike, sumsToZero } from "./screen.js";
import { isNamedAs } from "./spelling.js";

/** Each way in which a table may differ from the plain rows of D, in words. */
export const LAYOUT_WORDS = {
  transposed: "its first index is the column",
  weighted: "its rows are those of Q = H·D",
  banded: "it is stored by diagonals, with the main one in a column of its own",
  "stencil first": "its first row is the stencil",
  "stencil last": "its last row is the stencil",
  "ghost point": "its first row uses a ghost point",
  "right end": "its rows are those of the right end",
} as const;

export type LayoutKey = keyof typeof LAYOUT_WORDS;

export interface ArrangedRows {
  /** The rows from the left end, each entry in the column of its point. */
  readonly view: View;
  readonly layout: readonly LayoutKey[];
  /** The stencil about its centre, if the array holds it apart from the rows. */
  readonly stencil?: readonly ViewCell[];
  /** Whether it is the right end of a first derivative without the change of sign. */
  readonly lacksSign?: boolean;
}

export interface Recognised extends ArrangedRows {
  readonly nature: Nature;
}

/** Another layout must look more like an operator than the plain one by this much. */
const MARGIN = 0.1;

/** A row without the zeros at its ends. */
export const trimmedRow = (row: readonly ViewCell[]): ViewCell[] =>
  row.slice(Math.max(0, firstColumn(row)), lastColumn(row) + 1);

/** Whether a row is even or odd about its middle, but for a misprint. */
export function looksCentral(cells: readonly ViewCell[]): boolean {
  if (cells.length < 3 || cells.length % 2 === 0) return false;
  const reach = (cells.length - 1) / 2;
  const unlike = (sign: number): number =>
    tabulate(reach, (k) => areAlike(cells[k], cells[2 * reach - k], sign)).filter((alike) => !alike).length;
  return Math.min(unlike(1), unlike(-1)) <= Math.min(1, reach - 1);
}

/** Column c holds the diagonal, where c is the column in which the first row starts. */
function unbanded(view: View): View | undefined {
  const centre = firstColumn(view[0]);
  if (centre < 1 || view.some((row, i) => firstColumn(row) < centre - i)) return undefined;
  // Between the rows of the two ends, one row stands for the whole interior.
  const middle = (view.length - 1) / 2;
  const hasBothEnds = Number.isInteger(middle) && lastColumn(view[view.length - 1]) === centre;
  const rows = hasBothEnds ? view.toSpliced(middle, 0, ...tabulate(centre + 1, () => view[middle])) : view;
  return trimmedView(viewOf(rows.length, rows.length + widthOfView(view), (i, j) => rows[i][j - i + centre]));
}

/** The layouts of one orientation that keep the left end first. */
function leftArrangements(view: View): ArrangedRows[] {
  const found: ArrangedRows[] = [{ view, layout: [] }];
  if (view.length < 2) return found;
  const banded = unbanded(view);
  if (banded) found.push({ view: banded, layout: ["banded"] });
  if (view.length > widthOfView(view) + 2) return found;
  const first = trimmedRow(view[0]);
  const last = trimmedRow(view[view.length - 1]);
  if (looksCentral(first)) found.push({ view: trimmedView(view.slice(1)), layout: ["stencil first"], stencil: first });
  const isOffDiagonal = firstColumn(view[view.length - 1]) + (last.length - 1) / 2 < view.length - 1;
  if (looksCentral(last) && isOffDiagonal)
    found.push({ view: trimmedView(view.slice(0, -1)), layout: ["stencil last"], stencil: last });
  return found;
}

/** The rows of a right end, as they stand in the matrix or counted inward from the last point. */
function rightArrangements(stored: View, name: string): ArrangedRows[] {
  const turned = trimmedView(turnedView(stored));
  const nature = natureOf(turned);
  const found: ArrangedRows[] = [];
  if (nature?.sort === "first" && hasPositiveSlope(turned, nature))
    found.push({ view: turned, layout: ["right end"], lacksSign: true });
  else if (nature) found.push({ view: nature.sort === "first" ? negatedView(turned) : turned, layout: ["right end"] });
  // Without such a name this would be a left end with the wrong sign.
  if (isNamedAs("right", name)) found.unshift({ view: negatedView(trimmedView(stored)), layout: ["right end"] });
  return found;
}

function recognised(arrangement: ArrangedRows, name: string): Recognised[] {
  const { view, layout, stencil } = arrangement;
  const isNamedRow = isNamedAs("closure", name) && !isNamedAs("norm", name);
  const seen = view.length === 1 && (stencil || isNamedRow) ? natureOfRow(view) : natureOf(view);
  if (!seen) return [];
  // Without its boundary term, the Q of second order is just a band.
  const isBandOfQ = seen.sort === "band" && seen.depth === 1 && view[0][0].x === 0 && isNamedAs("weighted", name);
  const nature: Nature = isBandOfQ ? { ...seen, sort: "first", isWeighted: true } : seen;
  // A layout that needs a further excuse is no ordinary one.
  const isBackward = nature.sort === "first" && !hasPositiveSlope(view, nature);
  if (layout.length > 0 && (isBackward || nature.sort === "interpolation")) return [];
  return [{ ...arrangement, nature, layout: nature.isWeighted ? [...layout, "weighted"] : layout }];
}

function scoreOf({ view, nature, layout, stencil, lacksSign = false }: Recognised, name: string): number {
  const isExpected = (key: LayoutKey): boolean =>
    key === "weighted" || (key === "right end" && nature.sort === "first" && isNamedAs("right", name));
  const oddities = layout.filter((key) => !isExpected(key)).length + Number(lacksSign);
  // A row with a misprint must not drop out of the count by passing for the stencil.
  const counted = stencil && !sumsToZero(stencil) ? { ...nature, badRows: nature.badRows + 1 } : nature;
  return likeness(view, counted) - MARGIN * oddities;
}

/** The likeliest layout of an array's plain view; undefined if it looks like an operator in none. */
export function bestArrangement(stored: View, name: string, triesTransposed: boolean): Recognised | undefined {
  // The rows and the columns of an interpolation belong to different grids, and it has no other layout.
  const plain = recognised({ view: trimmedView(stored), layout: [] }, name);
  if (plain[0]?.nature.sort === "interpolation") return plain[0];
  const arrangementsOf = (view: View): ArrangedRows[] => {
    const trimmed = trimmedView(view);
    const { isWhole, hasInterior } = rowExtentOf(trimmed);
    // A stencil that runs down the diagonal of a square shows where that is.
    if (isWhole && hasInterior) return [{ view: trimmed, layout: [] }];
    return [...leftArrangements(trimmed), ...rightArrangements(view, name)];
  };
  const transposed = triesTransposed ? arrangementsOf(transposedView(stored)) : [];
  const all = [
    ...arrangementsOf(stored),
    ...transposed.map((other): ArrangedRows => ({ ...other, layout: ["transposed", ...other.layout] })),
  ].flatMap((arrangement) => recognised(arrangement, name));
  const scores = all.map((arrangement) => scoreOf(arrangement, name));
  return all[scores.indexOf(Math.max(...scores))];
}
