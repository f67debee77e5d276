import { tabulate } from "../../exact/matrix.js";
import { isZero, type Rational, sum } from "../../exact/rational.js";
import type { Sheet } from "../../input/coordinates.js";
import { LIMITS } from "../../limits.js";
import { agree, type Entry, tidied } from "../entry.js";
import { type BareMatrix, type BareRow, entryRows, type Pattern, patternAt, rowsAtAnEnd } from "./matrix.js";
import { degreeOfRow, killsConstants, momentOf } from "./moments.js";

// One wrong entry spoils the norm and the stencil that the rows imply. The sums of its own row locate it without them.

/** Rows with misprints, past which the fault is likely of another kind. */
const MOST_ROWS = 2;

/** The columns of the one entry whose change makes the row most accurate, each with the entry as it then is. */
function mendings(row: BareRow, i: number): Entry[] {
  const [first, last] = [Math.min(i, ...row.keys()), Math.max(i, ...row.keys())];
  const model = row.values().next().value;
  if (!model || last - first > 2 * LIMITS.r) return [];
  const trials = tabulate(last - first + 9, (k) => first - 4 + k)
    .filter((column) => column >= 0)
    .map((column) => {
      const others = new Map([...row].filter(([j]) => j !== column));
      const slack = sum([...others.values()].map((entry) => entry.slack));
      const entry = tidied({ ...model, column, value: momentOf(others, i, 0).value.neg(), slack });
      return { entry, degree: degreeOfRow(others.set(column, entry), i, row.size) };
    });
  const best = Math.max(1, ...trials.map(({ degree }) => degree));
  return trials.filter(({ degree }) => degree === best).map(({ entry }) => entry);
}

/** The sheet with the misprints mended that its rows locate; undefined if there are none or too many. */
export function withoutMisprints(sheet: Sheet, unit: Rational): Sheet | undefined {
  const rows = entryRows(sheet, "minus", unit);
  const wrong = rows.flatMap((row, i) => (Math.min(i, rows.length - i) > LIMITS.r || killsConstants(row) ? [] : [i]));
  if (wrong.length === 0 || wrong.length > MOST_ROWS) return undefined;
  const mended = sheet.rows.slice();
  for (const i of wrong) {
    const [entry, other] = mendings(rows[i], i);
    if (!entry || other) return undefined;
    const row = new Map(mended[i]).set(entry.column, { value: entry.value.mul(unit), slack: entry.slack.mul(unit) });
    if (isZero(entry.value)) row.delete(entry.column);
    mended[i] = row;
  }
  return { ...sheet, rows: mended };
}

/** Says so if rows of the closure hold the stencil. Past the closure, no row above has more than the stencil reaches. */
export function overwrittenRows(bare: BareMatrix, pattern: Pattern, weights: number): string | undefined {
  const { rows, whole } = bare;
  const s = Math.max(...[...pattern.keys()].map(Math.abs));
  const half = rowsAtAnEnd(bare);
  for (const right of whole ? [false, true] : [false]) {
    const turned = (k: number): number => (right ? rows.length - 1 - k : k);
    const holdsStencil = (k: number): boolean => {
      const own = patternAt(rows, turned(k));
      return tabulate(2 * s + 1, (d) => d - s).every(
        (shift) => agree(own.get(shift), pattern.get(shift)) || (!pattern.has(shift) && shift !== 0),
      );
    };
    const first = tabulate(half, holdsStencil).indexOf(true);
    if (first < 1 || !tabulate(first, (k) => killsConstants(rows[turned(k)])).every(Boolean)) continue;
    const far = tabulate(half, (k) =>
      [...rows[turned(k)].keys()].flatMap((j) => (Math.abs(turned(j) - k) > s ? [Math.max(k, turned(j))] : [])),
    );
    const last = Math.min(half - 1, Math.max(weights - 1, ...far.flat()));
    if (last < first || !tabulate(last + 1 - first, (k) => holdsStencil(first + k)).every(Boolean)) continue;
    const which = last > first ? `rows ${first} to ${last}` : `row ${first}`;
    return `the interior stencil stands in ${which} from the ${right ? "right" : "left"} end, where the closure should be: the interior loop runs over the closure's rows`;
  }
  return undefined;
}
