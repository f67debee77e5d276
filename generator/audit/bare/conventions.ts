import { tabulate } from "../../exact/matrix.js";
import { HALF, ONE, type Rational, sign, ZERO } from "../../exact/rational.js";
import type { Sheet } from "../../input/coordinates.js";
import type { TypedNumber } from "../../input/number.js";
import { LIMITS } from "../../limits.js";
import type { Stencil } from "../../operator/stencil.js";
import { agree } from "../entry.js";
import { completedCorner } from "./corner.js";
import { type BareRow, entryRows, negatedEntry } from "./matrix.js";
import { givesMoment, killsConstants, mayEqual, momentOf, rowsWithNonzeroSum } from "./moments.js";

// Codes store a derivative D in many ways: transposed, with its interior rows left empty, as only a square corner, or
// as the Q of D = H⁻¹(Q + B/2), with the norm H and B = diag(−1, 0, …, 0, 1). Each row of a derivative sums to zero,
// which gives most of these away. This file takes a matrix as a file has it, and gives it in the form that the audit
// expects. Each change is told: as a note if it is a convention, and as a slip if it may be a mistake.

/** What the user says of the matrix. */
export interface StatedConventions {
  /** Whether the rows are those of H·D. */
  readonly weighted?: boolean;
  /** Whether the file has the transpose. */
  readonly transposed?: boolean;
  /** The interior stencil. */
  readonly stencil?: Stencil;
}

/** A sheet on its way to the expected form. */
export interface StandardSheet {
  readonly sheet: Sheet;
  /** The causes of faults that were undone. */
  readonly slips: readonly string[];
  /** Whether its rows are those of H·D. */
  readonly weighted: boolean;
}

type SheetRow = Sheet["rows"][number];

/** Rows that are farther from both ends are not summed. */
const SUMMED_DEPTH = 4 * LIMITS.r;
/** Misprints can spoil so many row sums, and are then no sign that a matrix is transposed. */
const MISPRINTED_ROWS = 2;

/** The sheet's rows as entries, unscaled. The label "minus" does not matter here. */
const bareRows = (sheet: Sheet): readonly BareRow[] => entryRows(sheet, "minus", ONE);
const isSquare = ({ rows, columns, continues }: Sheet): boolean => rows.length === columns && !continues;
const noted = (sheet: Sheet, note: string): Sheet => ({ ...sheet, notes: [...sheet.notes, note] });

function transposedSheet(sheet: Sheet): Sheet {
  const rows = tabulate(sheet.columns, () => new Map<number, TypedNumber>());
  for (const [i, row] of sheet.rows.entries()) for (const [j, typed] of row) rows[j].set(i, typed);
  return { ...sheet, rows, columns: sheet.rows.length };
}

/** Whether its columns sum to zero where its rows do not. */
function looksTransposed(sheet: Sheet): boolean {
  const badRows = rowsWithNonzeroSum(bareRows(sheet), SUMMED_DEPTH).length;
  const badColumns = rowsWithNonzeroSum(bareRows(transposedSheet(sheet)), SUMMED_DEPTH).length;
  return badColumns === 0 ? badRows > 0 : badRows > badColumns + MISPRINTED_ROWS;
}

/** Transposes the sheet if the user says that it is transposed, or if it looks so. Only the latter counts as a slip. */
function undoTransposition(given: StandardSheet, isStated: boolean): StandardSheet {
  if (!isStated && !looksTransposed(given.sheet)) return given;
  const note = "places in the report are those of the matrix, and not of its transposed table";
  const slip =
    "the table is transposed, as Fortran codes often store it; if yours reads it that way, give --transposed";
  return {
    ...given,
    sheet: noted(transposedSheet(given.sheet), note),
    slips: isStated ? given.slips : [...given.slips, slip],
  };
}

/**
 * Drops a run of empty interior rows. Code often fills only the boundary rows of a large array, and applies the stencil
 * elsewhere.
 */
function withoutEmptyRows(sheet: Sheet): Sheet {
  const { rows } = sheet;
  const first = rows.findIndex((row, i) => i > 0 && row.size === 0);
  const last = rows.findLastIndex((row) => row.size === 0);
  if (first < 0 || last <= first || rows.slice(first, last).some((row) => row.size > 0)) return sheet;
  const note = `rows ${first} to ${last} are empty, so only the boundary rows are judged`;
  const leftRows = rows.slice(0, first);
  if (last === rows.length - 1) return noted({ ...sheet, rows: leftRows, continues: true }, note);

  // The two ends are pushed together, if they have equally many rows and still fit.
  const gap = last + 1 - first;
  const size = rows.length - gap;
  const rightRows = rows
    .slice(last + 1)
    .map((row): SheetRow => new Map([...row].map(([j, typed]) => [j - gap, typed])));
  const joined = [...leftRows, ...rightRows];
  const fits = joined.every((row) => [...row.keys()].every((j) => j >= 0 && j < size));
  if (!isSquare(sheet) || leftRows.length !== rightRows.length || !fits) return sheet;
  return noted({ ...sheet, rows: joined, columns: size }, `${note}, as on a grid of ${size} points`);
}

/**
 * Adds B/2 to a sheet that holds the Q of the header, which gives H·D. The first row of such a Q sums to 1/2 and its
 * last row to −1/2. The result is undefined if the sheet does not look like that.
 */
function withBoundaryTerm(sheet: Sheet): Sheet | undefined {
  const rows = bareRows(sheet);
  const last = rows.length - 1;
  if (!givesMoment(rows[0], 0, 0, HALF)) return undefined;
  const hasRightEnd = isSquare(sheet) && givesMoment(rows[last], 0, 0, HALF.neg());
  // A right end that sums to zero belongs to a derivative, whose first row then has a mistake.
  if (!hasRightEnd && isSquare(sheet) && killsConstants(rows[last]) && last > 2) return undefined;
  const plusOnDiagonal = (i: number, term: Rational): SheetRow => {
    const old = sheet.rows[i].get(i);
    // A decimal keeps the precision that it had before.
    const precision = old?.decimal && { slack: rows[i].get(i)?.slack };
    return new Map([...sheet.rows[i], [i, { ...old, value: (old?.value ?? ZERO).add(term), ...precision }]]);
  };
  const changed = [...sheet.rows];
  if (hasRightEnd) changed[last] = plusOnDiagonal(last, HALF);
  changed[0] = plusOnDiagonal(0, HALF.neg());
  return { ...sheet, rows: changed };
}

/**
 * Whether the sheet shows either sign of being Q and not D: several rows give something other than 1 for u = x, as a
 * row of Q gives its weight, or the first row is minus the first column.
 */
function looksWeighted(sheet: Sheet): boolean {
  const rows = bareRows(sheet).slice(0, LIMITS.r);
  const weightedRows = rows.filter((row, i) => i > 0 && killsConstants(row) && !givesMoment(row, i, 1, 1));
  const isAntisymmetric = rows.every((row, j) => {
    const inFirstColumn = row.get(0);
    return agree(rows[0].get(j), inFirstColumn && negatedEntry(inFirstColumn));
  });
  return weightedRows.length > 1 || (rows.length > 1 && isAntisymmetric);
}

/**
 * Turns Q into H·D, if the sheet holds Q. That counts as a slip unless the user has said that the rows are weighted.
 */
export function restoreBoundaryTerm(given: StandardSheet): StandardSheet {
  const restored = withBoundaryTerm(given.sheet);
  if (!restored || !(given.weighted || looksWeighted(given.sheet))) return given;
  const slip = "the rows are those of Q in D = H⁻¹(Q + B/2), and not of D; if that is meant, give --weighted";
  return {
    sheet: noted(restored, "Q has no boundary term, so it is read in the convention D = H⁻¹(Q + B/2)"),
    slips: given.weighted ? given.slips : [...given.slips, slip],
    weighted: true,
  };
}

/** Counts the rows at the right end whose derivative number `power` has the opposite sign to that at the left end. */
function countNegatedRows(rows: readonly BareRow[], power: number): number {
  const signOfRow = (i: number): number => {
    const moment = momentOf(rows[i], i, power);
    return killsConstants(rows[i]) && !mayEqual(moment) ? sign(moment.value) : 0;
  };
  let count = 0;
  while (2 * count < rows.length && signOfRow(rows.length - 1 - count) * signOfRow(count) < 0) count++;
  return count;
}

/**
 * Negates the last rows if they have the wrong sign. Mirroring a first derivative's left end needs a change of sign,
 * which is easily forgotten.
 */
export function restoreRightSign(given: StandardSheet, power: number): StandardSheet {
  const { sheet } = given;
  const count = isSquare(sheet) ? countNegatedRows(bareRows(sheet), power) : 0;
  if (count === 0) return given;
  const negated = (row: SheetRow): SheetRow =>
    new Map([...row].map(([j, typed]) => [j, { ...typed, value: typed.value.neg() }]));
  const rows = sheet.rows.map((row, i) => (i >= sheet.rows.length - count ? negated(row) : row));
  const which = count > 1 ? `${count} rows at the right end have` : "row at the right end has";
  return { ...given, sheet: { ...sheet, rows }, slips: [...given.slips, `the ${which} the wrong sign`] };
}

/**
 * Mends the last rows of a square sheet. If it is only a corner, the entries that were cut off are restored. If it is a
 * whole matrix, the sign of its right end is checked.
 */
function restoreLastRows(given: StandardSheet, stencil: Stencil | undefined): StandardSheet {
  if (!isSquare(given.sheet) || given.sheet.rows.length < 2) return given;
  const corner = completedCorner(given.sheet, stencil, given.weighted);
  return corner ? { ...given, sheet: corner } : restoreRightSign(given, 1);
}

/** The sheet of any operator with its rows as rows, and without empty ones. */
export function uprightSheet(sheet: Sheet, { weighted = false, transposed = false }: StatedConventions): StandardSheet {
  const upright = undoTransposition({ sheet, slips: [], weighted }, transposed);
  return { ...upright, sheet: withoutEmptyRows(upright.sheet) };
}

/** The upright sheet of a first derivative with its other conventions and slips undone. */
export const standardSheet = (upright: StandardSheet, stencil: Stencil | undefined): StandardSheet =>
  restoreLastRows(restoreBoundaryTerm(upright), stencil);
