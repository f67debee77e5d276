import { tabulate } from "../../exact/matrix.js";
import { isZero, ONE } from "../../exact/rational.js";
import type { Sheet } from "../../input/coordinates.js";
import type { TypedNumber } from "../../input/number.js";
import { LIMITS } from "../../limits.js";
import { centralStencil, mirror, type Stencil, upwindStencil } from "../../operator/stencil.js";
import { type Entry, exactEntry, scaledEntry } from "../entry.js";
import { type BareRow, entryRows, mirrorOf, type Pattern, patternAt } from "./matrix.js";
import { degreeOfRow, killsConstants, momentOf } from "./moments.js";

/** The stencils that the last rows of a corner may have been cut from. */
function* stencilsFor(rows: readonly BareRow[], stated: Stencil | undefined): Generator<Pattern> {
  const pattern = ({ offset, coefficients }: Stencil): Pattern =>
    new Map(
      coefficients.flatMap((value, k) => (isZero(value) ? [] : [[offset + k, exactEntry("interior", 0, k, value)]])),
    );
  if (stated) return yield pattern(stated);
  const [last, uncut] = [rows.length - 1, rows.findLastIndex(killsConstants)];
  if (uncut > 0) yield patternAt(rows, uncut);
  // The last row shows the left half of a central stencil, if it is past the closure.
  const left = patternAt(rows, last);
  if (!left.has(0)) yield new Map([...left, ...mirrorOf(left)]);
  for (let order = 2; order <= Math.min(2 * last, 24); order++)
    yield* [
      upwindStencil(order),
      mirror(upwindStencil(order)),
      ...(order % 2 === 0 ? [centralStencil(order)] : []),
    ].map(pattern);
}

/**
 * A square corner of a matrix, with the entries that its edge has cut off; undefined if it is none. Beyond its corner Q
 * is the stencil, so a row of D is that over a weight, which the row's sum gives.
 */
export function completedCorner(sheet: Sheet, stated: Stencil | undefined, weighted = false): Sheet | undefined {
  const rows = entryRows(sheet, "minus", ONE);
  const size = rows.length;
  if (size > 2 * LIMITS.r || killsConstants(rows[size - 1])) return undefined;
  // The second round allows one row of Q with a misprint, if another bears the stencil out.
  const rounds = weighted ? [false, true] : [false];
  const patterns = [...stencilsFor(rows, stated)];
  for (const [pattern, lenient] of rounds.flatMap((some) => patterns.map((p) => [p, some] as const))) {
    const from = size - Math.max(0, ...pattern.keys());
    if (from === size || from < 1) continue;
    const beyond = (i: number): [number, Entry][] =>
      [...pattern].flatMap(([shift, entry]) => (i + shift < size ? [] : [[i + shift, entry]]));
    const completed = tabulate(size - from, (k): BareRow | undefined => {
      const [i, row] = [from + k, rows[from + k]];
      const plain = new Map([...row, ...beyond(i)]);
      if (killsConstants(plain)) return plain;
      const [inside, outside] = [row, new Map(beyond(i))].map((some) => momentOf(some, 0, 0));
      if (weighted || isZero(outside.value) || !isZero(outside.slack)) return undefined;
      const [factor, doubt] = [inside.value.div(outside.value).neg(), inside.slack.div(outside.value.abs())];
      const scaled = new Map([
        ...row,
        ...beyond(i).map(([j, entry]): [number, Entry] => [
          j,
          { ...scaledEntry(entry, factor), slack: entry.value.abs().mul(doubt) },
        ]),
      ]);
      return factor.gt(0) && degreeOfRow(scaled, i, 2) === 2 ? scaled : undefined;
    });
    const unfit = completed.flatMap((row, k) => (row ? [] : k));
    if (unfit.length > (lenient && completed.length > 1 ? 1 : 0)) continue;
    for (const k of unfit) completed[k] = new Map(beyond(from + k));
    const added = (i: number): [number, TypedNumber][] =>
      [...(completed[i - from] ?? [])].flatMap(([j, { value, slack }]) => (j < size ? [] : [[j, { value, slack }]]));
    return {
      ...sheet,
      rows: sheet.rows.map((row, i) => new Map([...row, ...added(i)])),
      columns: 2 * size - from,
      continues: true,
    };
  }
  return undefined;
}
