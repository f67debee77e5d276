import { tabulate } from "../../exact/matrix.js";
import { HALF, ONE, sign, ZERO } from "../../exact/rational.js";
import type { Sheet } from "../../input/coordinates.js";
import type { TypedNumber } from "../../input/number.js";
import { LIMITS } from "../../limits.js";
import type { Stencil } from "../../operator/stencil.js";
import { agree, type Entry } from "../entry.js";
import { completedCorner } from "./corner.js";
import { type BareRow, entryRows, negatedEntry } from "./matrix.js";
import { givesMoment, killsConstants, momentOf } from "./moments.js";

// Ways of storing a matrix, and slips in assembling one, that its row sums give away. Each is undone and told.

/** A sheet on its way to a table. */
export interface Undone {
  readonly sheet: Sheet;
  /** The causes of faults that were undone. */
  readonly slips: readonly string[];
}

type SheetRow = Sheet["rows"][number];

/** Rows that are farther from both ends are not summed. */
const MOST_ROWS = 4 * LIMITS.r;

const bareRows = (sheet: Sheet): readonly BareRow[] => entryRows(sheet, "minus", ONE);
const failing = (sheet: Sheet): number[] =>
  bareRows(sheet).flatMap((row, i) =>
    Math.min(i, sheet.rows.length - i) > MOST_ROWS || killsConstants(row) ? [] : [i],
  );
const isSquare = ({ rows, columns, continues }: Sheet): boolean => rows.length === columns && !continues;
const noted = (sheet: Sheet, note: string): Sheet => ({ ...sheet, notes: [...sheet.notes, note] });

function transposedSheet(sheet: Sheet): Sheet {
  const rows = tabulate(sheet.columns, () => new Map<number, TypedNumber>());
  for (const [i, row] of sheet.rows.entries()) for (const [j, typed] of row) rows[j].set(i, typed);
  return { ...sheet, rows, columns: sheet.rows.length };
}

/** Code often fills only the boundary rows of a large array, and has the stencil elsewhere. */
function withoutEmptyRows(sheet: Sheet): Sheet {
  const { rows } = sheet;
  const [first, last] = [
    rows.findIndex((row, i) => i > 0 && row.size === 0),
    rows.findLastIndex((row) => row.size === 0),
  ];
  if (first < 0 || last <= first || rows.slice(first, last).some((row) => row.size > 0)) return sheet;
  const note = `rows ${first} to ${last} are empty, so only the boundary rows are judged`;
  if (last === rows.length - 1) return noted({ ...sheet, rows: rows.slice(0, first), continues: true }, note);
  const gap = last + 1 - first;
  const size = rows.length - gap;
  const moved = rows.slice(last + 1).map((row): SheetRow => new Map([...row].map(([j, typed]) => [j - gap, typed])));
  const kept = [...rows.slice(0, first), ...moved];
  if (!isSquare(sheet) || size !== 2 * first || kept.some((row) => [...row.keys()].some((j) => j < 0 || j >= size)))
    return sheet;
  return noted({ ...sheet, rows: kept, columns: size }, `${note}, as on a grid of ${size} points`);
}

/** In D = H⁻¹(Q + B/2), the first row of Q sums to 1/2 and the last to −1/2. */
function withBoundaryTerm(sheet: Sheet): Sheet | undefined {
  const rows = bareRows(sheet);
  const last = rows.length - 1;
  const whole = isSquare(sheet) && givesMoment(rows[last], 0, 0, HALF.neg());
  if (!givesMoment(rows[0], 0, 0, HALF) || (!whole && isSquare(sheet) && killsConstants(rows[last]) && last > 2))
    return undefined;
  const shifted = (row: SheetRow, i: number): SheetRow => {
    const old = row.get(i);
    return i === 0 || (whole && i === last)
      ? new Map(row).set(i, {
          ...old,
          value: (old?.value ?? ZERO).add(i === 0 ? HALF.neg() : HALF),
          ...(old?.decimal && { slack: rows[i].get(i)?.slack }),
        })
      : row;
  };
  return { ...sheet, rows: sheet.rows.map(shifted) };
}

/** The rows of Q give their weights for u = x, and not 1, although the grid is even. */
function looksWeighted(sheet: Sheet): boolean {
  const rows = bareRows(sheet).slice(0, LIMITS.r);
  const skew = (i: number, j: number): boolean =>
    agree(rows[i].get(j), rows[j].has(i) ? negatedEntry(rows[j].get(i) as Entry) : undefined);
  const uneven = rows.filter((row, i) => i > 0 && killsConstants(row) && !givesMoment(row, i, 1, 1)).length;
  return uneven > 1 || (rows.length > 1 && rows.every((_, j) => skew(0, j)));
}

/** The last rows give the derivative with the other sign than the first rows do. */
function withRightSign(sheet: Sheet): { sheet: Sheet; count: number } {
  const rows = bareRows(sheet);
  const degree = givesMoment(rows[0], 0, 1, 0) ? 2 : 1;
  const direction = (i: number): number => (killsConstants(rows[i]) ? sign(momentOf(rows[i], i, degree).value) : 0);
  const last = rows.length - 1;
  let count = 0;
  while (2 * count < rows.length && direction(last - count) * direction(count) < 0) count++;
  const negated = (row: SheetRow): SheetRow =>
    new Map([...row].map(([j, typed]) => [j, { ...typed, value: typed.value.neg() }]));
  return { sheet: { ...sheet, rows: sheet.rows.map((row, i) => (i > last - count ? negated(row) : row)) }, count };
}

export interface Habits {
  readonly weighted?: boolean;
  readonly transposed?: boolean;
  readonly stencil?: Stencil;
}

export function undone(given: Sheet, { weighted, transposed, stencil }: Habits): Undone & { weighted?: boolean } {
  const slips: string[] = [];
  let sheet = given;
  const [byRows, byColumns] = [given, transposedSheet(given)].map((some) => failing(some).length);
  if (transposed || byColumns + (byColumns === 0 ? 0 : 2) < byRows) {
    sheet = noted(
      transposedSheet(given),
      "places in the report are those of the matrix, and not of its transposed table",
    );
    if (!transposed)
      slips.push(
        "the table is transposed, as Fortran codes often store it; if yours reads it that way, give --transposed",
      );
  }
  sheet = withoutEmptyRows(sheet);
  const shifted = withBoundaryTerm(sheet);
  const isQ = shifted !== undefined && (weighted || looksWeighted(sheet));
  if (isQ) {
    sheet = noted(shifted, "Q has no boundary term, so it is read in the convention D = H⁻¹(Q + B/2)");
    if (!weighted)
      slips.push("the rows are those of Q in D = H⁻¹(Q + B/2), and not of D; if that is meant, give --weighted");
  }
  if (isSquare(sheet) && sheet.rows.length > 1) {
    const whole = completedCorner(sheet, stencil, weighted || isQ);
    const signed = whole ? undefined : withRightSign(sheet);
    sheet = whole
      ? noted(
          whole,
          "its last rows are cut off, so it is read as the corner of a larger matrix, whose right end is not judged",
        )
      : (signed?.sheet ?? sheet);
    if (signed?.count)
      slips.push(
        `the ${signed.count > 1 ? `${signed.count} rows at the right end have` : "row at the right end has"} the wrong sign`,
      );
  }
  return { sheet, slips, weighted: weighted || isQ };
}
