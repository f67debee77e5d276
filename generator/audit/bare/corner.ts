import { solve } from "../../exact/linear.js";
import { matrix, tabulate } from "../../exact/matrix.js";
import { isZero, ONE, raised, rational, ZERO } from "../../exact/rational.js";
import type { Sheet } from "../../input/coordinates.js";
import { LIMITS } from "../../limits.js";
import type { Exactness } from "../../operator/law.js";
import { centralStencil, mirror, type Stencil, upwindStencil } from "../../operator/stencil.js";
import { type Entry, scaledEntry } from "../entry.js";
import { type BareRow, entryRows, mirrorOf, type Pattern, patternAt, patternOfStencil } from "./matrix.js";
import { degreeOfRow, FIRST_DERIVATIVE, killsConstants, momentOf, type RowLaw } from "./moments.js";

// Codes often store only a square corner like Q(1:4,1:4), whose last rows go on beyond its right edge. This file
// restores the entries that were cut off. Beyond the corner Q = H·D is the interior stencil, and with a diagonal norm H
// a row of D is that over the row's weight. Likely stencils are tried until one makes the cut rows sum to zero.

/** The standard stencils are tried up to this order. */
const HIGHEST_ORDER = 24;

/** Any weight can make a row sum to zero, so the completed row must also meet this law up to this degree. */
interface Confirmation {
  readonly law: RowLaw;
  readonly degree: number;
}

const OF_FIRST_DERIVATIVE: Confirmation = { law: FIRST_DERIVATIVE, degree: 2 };

/** The stencils that the last rows of a corner may have been cut from. */
function likelyStencils(rows: readonly BareRow[]): Pattern[] {
  const stencils: Pattern[] = [];
  const lastUncut = rows.findLastIndex(killsConstants);
  if (lastUncut > 0) stencils.push(patternAt(rows, lastUncut));
  // The last row shows the left half of a central stencil, if it is past the closure.
  const last = rows.length - 1;
  const leftHalf = patternAt(rows, last);
  if (!leftHalf.has(0)) stencils.push(new Map([...leftHalf, ...mirrorOf(leftHalf)]));
  for (let order = 2; order <= Math.min(2 * last, HIGHEST_ORDER); order++) {
    const upwind = upwindStencil(order);
    stencils.push(patternOfStencil(upwind), patternOfStencil(mirror(upwind)));
    if (order % 2 === 0) stencils.push(patternOfStencil(centralStencil(order)));
  }
  return stencils;
}

/** The entries that the stencil has in row i, from column `size` on. */
const tailOf = (stencil: Pattern, i: number, size: number): BareRow =>
  new Map([...stencil].filter(([shift]) => i + shift >= size).map(([shift, entry]) => [i + shift, entry]));

/**
 * Divides a tail, the stencil's entries beyond the corner, by the weight that makes row i of D sum to zero. The result
 * is undefined unless that weight is positive and the completed row is confirmed.
 */
function tailOverWeight(row: BareRow, i: number, tail: BareRow, { law, degree }: Confirmation): BareRow | undefined {
  const rowSum = momentOf(row, i, 0);
  const tailSum = momentOf(tail, i, 0);
  if (isZero(tailSum.value) || !isZero(tailSum.slack)) return undefined;
  // The factor is 1/weight, from rowSum + factor·tailSum = 0.
  const factor = rowSum.value.div(tailSum.value).neg();
  const factorSlack = rowSum.slack.div(tailSum.value.abs());
  const scaled = new Map<number, Entry>();
  for (const [j, entry] of tail)
    scaled.set(j, { ...scaledEntry(entry, factor), slack: entry.value.abs().mul(factorSlack) });
  return factor.gt(0) && degreeOfRow(new Map([...row, ...scaled]), i, degree, law) === degree ? scaled : undefined;
}

/**
 * The entries that the last rows have lost, if this is their stencil. The result is undefined if the stencil would cut
 * no row or every row, or if too many rows do not fit it.
 */
function tailsUnder(
  stencil: Pattern,
  rows: readonly BareRow[],
  weighted: boolean,
  allowsMisprint: boolean,
): BareRow[] | undefined {
  const size = rows.length;
  // A stencil that reaches k points to the right sticks out of the corner in the last k rows.
  const cutRows = Math.max(0, ...stencil.keys());
  if (cutRows === 0 || cutRows >= size) return undefined;
  const tails: BareRow[] = [];
  let misfits = 0;
  for (let i = size - cutRows; i < size; i++) {
    const tail = tailOf(stencil, i, size);
    let fitting = killsConstants(new Map([...rows[i], ...tail])) ? tail : undefined;
    if (!fitting && !weighted) fitting = tailOverWeight(rows[i], i, tail, OF_FIRST_DERIVATIVE);
    if (!fitting) misfits++;
    tails.push(fitting ?? tail);
  }
  // A row may have a misprint only if another bears the stencil out.
  const mostMisfits = allowsMisprint && cutRows > 1 ? 1 : 0;
  return misfits <= mostMisfits ? tails : undefined;
}

/** Appends the tails to the last rows, and marks the sheet as the start of a larger matrix. */
function withTails(sheet: Sheet, tails: readonly BareRow[]): Sheet {
  const size = sheet.rows.length;
  const rows = tabulate(size, (i) => new Map(sheet.rows[i]));
  for (const [k, tail] of tails.entries())
    for (const [j, { value, slack }] of tail) rows[size - tails.length + k].set(j, { value, slack });
  const note =
    "its last rows are cut off, so it is read as the corner of a larger matrix, whose right end is not judged";
  return { ...sheet, rows, columns: size + tails.length, continues: true, notes: [...sheet.notes, note] };
}

/**
 * Restores the entries that were cut off a square sheet of D, or of Q if `weighted` is set. `stated` is the stencil, if
 * the user gave one. The result is undefined if nothing was cut off, or if no stencil fits.
 */
export function completedCorner(sheet: Sheet, stated: Stencil | undefined, weighted = false): Sheet | undefined {
  const rows = entryRows(sheet, "minus", ONE);
  if (rows.length > 2 * LIMITS.r || killsConstants(rows[rows.length - 1])) return undefined;
  const stencils = stated ? [patternOfStencil(stated)] : likelyStencils(rows);
  // If no stencil fits all rows of Q, a second round allows one of them a misprint.
  for (const allowsMisprint of weighted ? [false, true] : [false]) {
    for (const stencil of stencils) {
      const tails = tailsUnder(stencil, rows, weighted, allowsMisprint);
      if (tails) return withTails(sheet, tails);
    }
  }
  return undefined;
}

/** The right half of the symmetric stencil of reach s whose even moments up to 2s vanish, except that of degree `leading`. */
function symmetricHalf(s: number, leading: number): Pattern {
  // The entry on the diagonal enters only the moment of degree 0, which is left out.
  const powers = matrix(s, s, (m, k) => raised(rational(k + 1), 2 * m + 2));
  const half = solve(
    powers,
    matrix(s, 1, (m) => (2 * m + 2 === leading ? ONE : ZERO)),
  );
  return patternOfStencil({ offset: 1, coefficients: half.flat() });
}

/** The left corner of a sheet that holds only the corners of both ends, side by side. Any other sheet stays as it is. */
function leftCornerOf(sheet: Sheet): Sheet {
  const half = sheet.rows.length / 2;
  const keepsToItsHalf = (row: Sheet["rows"][number], i: number): boolean =>
    [...row.keys()].every((j) => j < half === i < half);
  if (!Number.isInteger(half) || sheet.columns !== 2 * half || !sheet.rows.every(keepsToItsHalf)) return sheet;
  return { ...sheet, rows: sheet.rows.slice(0, half), columns: half };
}

/** The same as `completedCorner`, for the sheet of an addition whose standard stencils have this law, such as a second derivative. */
export function completedSymmetricCorner(given: Sheet, { vanishes, power }: Exactness): Sheet | undefined {
  const sheet = leftCornerOf(given);
  const size = sheet.rows.length;
  if (size !== sheet.columns || size > 2 * LIMITS.r) return undefined;
  const rows = entryRows(sheet, "minus", ONE);
  const s = size - 1 - rows.findLastIndex(killsConstants);
  if (s === 0 || s === size || 2 * s > HIGHEST_ORDER) return undefined;
  const half = symmetricHalf(s, vanishes ? 2 * s : power);
  const negated = new Map([...half].map(([shift, entry]) => [shift, scaledEntry(entry, ONE.neg())]));
  // The scale of the rows is left open, so the degree after the derivative's own must confirm them.
  const confirmation = vanishes
    ? { law: { ...FIRST_DERIVATIVE, power: undefined }, degree: 1 }
    : { law: { ...FIRST_DERIVATIVE, power, weighted: true }, degree: power + 1 };
  for (const stencil of vanishes ? [half, negated] : [half]) {
    const tails = tabulate(s, (k) => size - s + k)
      .map((i) => tailOverWeight(rows[i], i, tailOf(stencil, i, size), confirmation))
      .filter((tail) => tail !== undefined);
    if (tails.length === s) return withTails(sheet, tails);
  }
  return undefined;
}
