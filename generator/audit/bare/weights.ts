import { InputError } from "../../errors.js";
import { matrix, tabulate } from "../../exact/matrix.js";
import { ONE, type Rational, sum, ZERO } from "../../exact/rational.js";
import type { Sheet } from "../../input/coordinates.js";
import { LIMITS } from "../../limits.js";
import { agree, type Entry, exactEntry } from "../entry.js";
import type { Table } from "../table.js";
import { entryRows } from "./matrix.js";

// Reads the norm H that is given beside a bare matrix. It may be a list of weights or a square matrix, cover the left
// end or the whole grid, and include the spacing h or not. The result is its r×r corner at unit spacing, past which H
// is the identity. A norm on the whole grid must mirror itself, H[i][j] = H[n−1−i][n−1−j]. Those pairs of entries are
// returned too, and the audit makes an equation of each, so that it also finds a misprint at the right end.

export interface GivenNorm {
  /** The r×r corner at unit spacing. A diagonal norm has undefined off the diagonal: there is no entry to suspect. */
  readonly norm: Table["norm"];
  /** The entries of the corner, each with its image at the right end. */
  readonly mirrored: [Entry, Entry][];
}

/** A square matrix as it is, and a row or a column of weights as a diagonal matrix. */
function asSquare(sheet: Sheet): Sheet {
  const { rows, columns } = sheet;
  if (rows.length === columns) return sheet;
  if (rows.length !== 1 && columns !== 1)
    throw new InputError(
      `the norm has ${rows.length} rows and ${columns} columns; give a list of weights or a square matrix`,
    );
  const size = Math.max(rows.length, columns);
  const diagonal = tabulate(size, (i) => {
    const weight = rows.length === 1 ? rows[0].get(i) : rows[i].get(0);
    return new Map(weight ? [[i, weight]] : []);
  });
  return { ...sheet, rows: diagonal, columns: size };
}

/** Weights average about 1 at unit spacing. They include h if their mean is nearer to h than to 1, by ratio. */
export function includesSpacing({ rows }: Sheet, spacing: Rational): boolean {
  const mean = sum(rows.flatMap((row) => [...row.values()].map(({ value }) => value))).div(rows.length);
  // By ratio, √h lies midway between h and 1. So the mean is nearer to h if it is on h's side of √h.
  const isBelowRoot = mean.mul(mean).lt(spacing);
  return spacing.lt(1) ? isBelowRoot : !isBelowRoot;
}

/**
 * Reads the norm from its sheet. `points` is the size of the derivative's matrix, if that has both ends of the grid.
 */
export function readNorm(sheet: Sheet, points: number | undefined, spacing: Rational): GivenNorm {
  const square = asSquare(sheet);
  // `entryRows` divides every number by its third argument, which takes out the spacing if the weights include it.
  const rows = entryRows(square, "norm", includesSpacing(square, spacing) ? spacing : ONE);
  const last = rows.length - 1;
  const entryAt = (i: number, j: number): Entry => rows[i].get(j) ?? exactEntry("norm", i, j, ZERO);
  // A row stores only its nonzero entries, so a row of the identity has the size 1.
  const isIdentityRow = (i: number): boolean =>
    rows[i].size === 1 && agree(entryAt(i, i), exactEntry("norm", i, i, ONE));
  const isMirrored = (i: number): boolean => agree(entryAt(i, i), entryAt(last - i, last - i));

  // The norm covers the whole grid if it is as large as the derivative, or if its last two weights mirror its first
  // two. That second test is not trusted with only two rows, which may be a corner of equal weights, nor if the first
  // weight is 1, since a left end alone may well finish with ones.
  const whole = rows.length === points || (rows.length > 2 && !isIdentityRow(0) && isMirrored(0) && isMirrored(1));
  // r counts the rows up to the innermost one that is not a row of the identity. They are counted from the nearer end
  // if the norm covers the whole grid, and otherwise from the left. The 1 turns an index into a count.
  let r = 1;
  for (let i = 0; i <= last; i++) if (!isIdentityRow(i)) r = Math.max(r, 1 + (whole ? Math.min(i, last - i) : i));
  if (r > LIMITS.r)
    throw new InputError(
      `the norm is not 1 past the limit of ${LIMITS.r} on r; if it includes the grid spacing, give --spacing`,
    );

  const isBlock = rows.some((row, i) => [...row.keys()].some((j) => j !== i));
  const norm = matrix(r, r, (i, j) => (i === j || isBlock ? entryAt(i, j) : undefined));
  if (!whole) return { norm, mirrored: [] };
  // The middle weight of a small grid can lie in the corner, and is then its own image. The audit tells entries apart
  // as objects, so the image is a copy, and the equation of a pair always has two different entries.
  const imageOf = ({ row, column }: Entry): Entry => ({ ...entryAt(last - row, last - column) });
  const corner = norm.flat().filter((entry) => entry !== undefined);
  return { norm, mirrored: corner.map((entry) => [entry, imageOf(entry)]) };
}
