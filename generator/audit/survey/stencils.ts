// Finds the interior stencil that a source file gives beside the boundary rows of an operator. Beyond the corner, the
// last boundary row is the stencil divided by a weight, so the right list is proportional to the end of that row.

import { tabulate } from "../../exact/matrix.js";
import { type View, type ViewCell, viewOf, widthOfView } from "../../input/stored/view.js";
import { LIMITS } from "../../limits.js";
import type { TableCandidate, ViewedArray } from "./candidates.js";
import { trimmedRow } from "./layouts.js";
import { isBiasedBlock, reachOfLastRow } from "./partners.js";
import { areAlike, cellOfView, isAbout, roughMoment, roughProduct, sumsToZero } from "./screen.js";
import { isNamedAs } from "./spelling.js";

export interface StoredStencil {
  readonly cells: readonly ViewCell[];
  /** The shift of the first. */
  readonly offset: number;
  /** Whether the end of the last boundary row is proportional to it. */
  readonly fits: boolean;
}

/** So many rows of the stencil are put below the boundary rows, for the audit to see that it repeats. */
const REPEATED_ROWS = 3;

const isMirrored = (cells: readonly ViewCell[], sign: number): boolean =>
  cells.length % 2 === 1 && cells.every((cell, k) => areAlike(cell, cells[cells.length - 1 - k], sign));

/** Whether a list is by itself a stencil for this sort of operator. */
function isStencilOf({ nature }: Pick<TableCandidate, "nature">, cells: readonly ViewCell[]): boolean {
  if (cells.length < 2 || cells.length > LIMITS.stencilWidth || !sumsToZero(cells)) return false;
  if (nature.sort === "first") return isAbout(roughMoment(cells, 0, 1), 1);
  return isMirrored(cells, 1) && (nature.sort !== "second" || isAbout(roughMoment(cells, 0, 2), 2));
}

function placed(candidate: TableCandidate, cells: readonly ViewCell[]): StoredStencil | undefined {
  const { view, nature } = candidate;
  const isCentral = nature.sort !== "first" || isMirrored(cells, -1);
  if (!isCentral && !isBiasedBlock(candidate)) return undefined;
  const reach = isCentral ? (cells.length - 1) / 2 : reachOfLastRow(candidate);
  const offset = reach - (cells.length - 1);
  if (offset > 0 || reach < 0 || -offset > view.length) return undefined;
  const tail = tabulate(reach, (k) => cellOfView(view, view.length - 1, view.length + k));
  const outer = cells.slice(cells.length - reach);
  const isProportional = tail.every((cell, k) =>
    areAlike(roughProduct(cell, outer[0]), roughProduct(tail[0], outer[k])),
  );
  return { cells, offset, fits: isProportional && reach === reachOfLastRow(candidate) };
}

/** The stencils among the lists that these rows may go on with. Those that fit come first. */
export function stencilsFor(candidate: TableCandidate, lists: readonly ViewedArray[]): StoredStencil[] {
  const { view, nature, stencil, array } = candidate;
  if (stencil) return [{ cells: stencil, offset: -(stencil.length - 1) / 2, fits: true }];
  const isCorner = view.length === widthOfView(view) && nature.badRows > 0;
  if (nature.hasInterior || isCorner || (nature.isWhole && !isBiasedBlock(candidate))) return [];
  const stencils = lists.flatMap((other) => {
    if (!other.list || other.array === array || isNamedAs("functional", other.array.name)) return [];
    const cells = trimmedRow(other.list);
    return isStencilOf(candidate, cells) ? (placed(candidate, cells) ?? []) : [];
  });
  return [...stencils.filter(({ fits }) => fits), ...stencils.filter(({ fits }) => !fits)];
}

/** The boundary rows, and below them a few rows of the stencil. */
export function withStencilRows(view: View, { cells, offset }: StoredStencil): View {
  const height = view.length + REPEATED_ROWS;
  const width = Math.max(widthOfView(view), height + offset + cells.length - 1);
  return viewOf(height, width, (i, j) => (i < view.length ? view[i][j] : cells[j - i - offset]));
}
