import { tabulate } from "../../exact/matrix.js";
import { type Rational, ZERO } from "../../exact/rational.js";
import type { Fields, PartSpec } from "../../kinds/fields.js";
import type { AdditionKey } from "../../kinds/index.js";
import type { Stencil } from "../../operator/stencil.js";
import type { AddedTable } from "../addition/rules.js";
import { type Entry, exactEntry, mapEntries } from "../entry.js";
import { paddedFields } from "../padding.js";
import { trustedGrid } from "../pair/grid.js";
import { unknownNorm, WIDEST_BLOCK } from "../pair/norm.js";
import type { Rows, Table } from "../table.js";
import { stencilEntries } from "./interior.js";
import {
  type BareMatrix,
  endRows,
  endsLikeBlock,
  matchingEntries,
  negatedEntry,
  type Pattern,
  patternReach,
  rowsAtAnEnd,
  samePattern,
} from "./matrix.js";
import type { BandedAddition } from "./recognise.js";
import type { GivenNorm } from "./weights.js";

/** What is known of the operator beside its rows. */
export interface AdditionSetting {
  readonly addition: BandedAddition;
  /** The file has each value times this. */
  readonly unit: Rational;
  readonly givenNorm?: GivenNorm;
  readonly grid?: Table["grid"];
}

export const partSpecsOf = ({ banded }: BandedAddition): PartSpec[] => Object.values(banded.parts);

interface BoundaryRows {
  readonly left: Rows;
  /** As the reversed grid sees them. They are the left rows if the matrix shows only one end. */
  readonly right: Rows;
}

/** The r boundary rows of the main operator, whose stencil has the reach s. */
function boundaryRows(key: AdditionKey, part: PartSpec, bare: BareMatrix, r: number, s: number): BoundaryRows {
  const count = Math.min(r, rowsAtAnEnd(bare));
  const width = bare.whole ? Math.min(r + s, bare.rows.length) : r + s;
  const rowsAt = (isRight: boolean): Rows =>
    mapEntries(endRows(bare, count, isRight, width), (entry) => ({
      // `endRows` negates the right end, as suits an odd derivative. For an even one that is undone.
      ...(isRight && !part.odd ? negatedEntry(entry) : entry),
      table: `${key}.${part.left}`,
    }));
  const left = rowsAt(false);
  return { left, right: bare.whole ? rowsAt(true) : left };
}

const endsDiffer = ({ left, right }: BoundaryRows): boolean =>
  left.some((row, i) => !samePattern(new Map(row.entries()), new Map(right[i].entries())));

/** The stencil as a field. Shifts that share an unknown still share it. */
function stencilField(key: AdditionKey, part: PartSpec, pattern: Pattern): Stencil<Entry> {
  const { stencil, first } = stencilEntries(pattern);
  const coefficients = stencil.map((entry, k) => {
    const own = pattern.get(first + k);
    return own?.inferred ? own : entry;
  });
  return {
    offset: first,
    coefficients: mapEntries(coefficients, (entry) => ({ ...entry, table: `${key}.${part.interior}` })),
  };
}

/** The fewest boundary rows that the stencil, the grid and the given norm allow. */
export const fewestBoundaryRows = ({ grid, givenNorm }: AdditionSetting, stencil: Pattern): number =>
  Math.max(patternReach(stencil) + (grid?.length ?? 1) - 1, givenNorm?.norm.length ?? 0);

/**
 * The table of what the matrix shows, with r boundary rows. Where its right end differs from the left, that end gets
 * rows of its own if `ownRightEnd` is set, and otherwise equations which say that it should not differ.
 */
export function shownTable(
  setting: AdditionSetting,
  bare: BareMatrix,
  stencil: Pattern,
  r: number,
  ownRightEnd: boolean,
): AddedTable {
  const { addition, givenNorm } = setting;
  const { key, banded } = addition;
  const [part] = partSpecsOf(addition);
  const rows = boundaryRows(key, part, bare, r, patternReach(stencil));
  const interior = stencilField(key, part, stencil);
  // Rows that are not given are the stencil, with its very entries, since those may be unknowns.
  const stencilRow = (i: number): Entry[] =>
    tabulate(i + interior.offset + interior.coefficients.length, (j) => {
      return interior.coefficients[j - i - interior.offset] ?? exactEntry(`${key}.${part.left}`, i, j, ZERO);
    });
  const filled = (given: Rows): Rows => tabulate(r, (i) => given[i] ?? stencilRow(i));
  const differs = endsDiffer(rows);
  const hasRightRows = differs && ownRightEnd && part.right !== undefined;
  const fields: Fields<Entry> = {
    [part.interior as string]: interior,
    [part.left]: filled(rows.left),
    ...(hasRightRows && { [part.right as string]: filled(rows.right) }),
  };
  const mirroredRows = differs && !hasRightRows ? matchingEntries([rows.left, rows.right]) : [];
  return {
    norm: givenNorm?.norm ?? unknownNorm(r, endsLikeBlock(bare.rows, r) && r <= WIDEST_BLOCK ? "block" : "diagonal"),
    grid: setting.grid && trustedGrid(setting.grid, fields),
    fields: paddedFields(key, banded, fields, r),
    mirrored: [...mirroredRows, ...(givenNorm?.mirrored ?? [])],
  };
}
