// Takes a bare first derivative whose norm H is banded inside too, and gives the table of a compact scheme. The matrix
// is either Q = H·D, which is banded, or D itself, which is dense. Nothing shows a shorter form of the interior scheme,
// so the stencils of H and Q are taken for its two sides.

import { InputError } from "../../errors.js";
import { briefly } from "../../exact/double.js";
import { tabulate } from "../../exact/matrix.js";
import { isZero, ONE, type Rational, sum, ZERO } from "../../exact/rational.js";
import type { Sheet } from "../../input/coordinates.js";
import type { TypedNumber } from "../../input/number.js";
import type { Compact, CompactMatrix } from "../../kinds/index.js";
import { LIMITS } from "../../limits.js";
import type { Stencil } from "../../operator/stencil.js";
import { type Entry, exactEntry } from "../entry.js";
import { standaloneEntries } from "../other-kinds.js";
import type { Table } from "../table.js";
import { repeatedRow } from "./interior.js";
import {
  type BareMatrix,
  bareMatrixOf,
  boundaryRowCount,
  endRows,
  entryRows,
  matchingEntries,
  negatedEntry,
  type Pattern,
  patternReach,
  rowsAtAnEnd,
} from "./matrix.js";
import { includesSpacing } from "./weights.js";

/** H or Q, with the stencil that its interior rows repeat. */
interface BandedSheet {
  readonly key: "norm" | "weighted";
  readonly bare: BareMatrix;
  readonly pattern: Pattern;
}

/** No misprint makes the sum of H's stencil so many times too large or too small. */
const GROSS_FACTOR = 2;

function bandedSheet(key: BandedSheet["key"], sheet: Sheet, unit: Rational): BandedSheet | undefined {
  const bare = bareMatrixOf(sheet, `${key}.rows`, unit);
  const pattern = repeatedRow(bare);
  return pattern && { key, bare, pattern };
}

/** Whether the interior rows of a norm repeat a stencil of more than one point. */
export function isBandedNorm(norm: Sheet): boolean {
  const isMatrix = norm.rows.length > 1 && norm.columns >= norm.rows.length;
  return isMatrix && (bandedSheet("norm", norm, ONE)?.pattern.size ?? 0) > 1;
}

/** Whether the rows are banded, as those of Q are. A row of D reaches over the whole grid, but for rounding. */
export function hasBandedRows(main: Sheet, norm: Sheet): boolean {
  const weighted = bandedSheet("weighted", main, ONE);
  const normReach = patternReach(bandedSheet("norm", norm, ONE)?.pattern ?? new Map());
  // The entries of a rounded D fade out, and its interior rows then seem to repeat a long stencil.
  return weighted !== undefined && patternReach(weighted.pattern) <= 2 * normReach + 2;
}

/** The product H·D of two whole matrices, which is Q. Each entry has the slack that its terms add up to. */
export function normTimes(norm: Sheet, derivative: Sheet, spacing: Rational): Sheet {
  const size = derivative.rows.length;
  if ([derivative.columns, norm.rows.length, norm.columns].some((length) => length !== size))
    throw new InputError("with a banded norm, give all of D and H on one grid, or give Q = H·D with --weighted");
  const rowsOfNorm = entryRows(norm, "norm", includesSpacing(norm, spacing) ? spacing : ONE);
  const rowsOfDerivative = entryRows(derivative, "minus", spacing.inverse());
  // An entry of D that was rounded to zero is as uncertain as the smallest that is left in its row.
  const slackOfZero = rowsOfDerivative.map(
    (row) => [...row.values()].sort((a, b) => a.value.abs().compare(b.value.abs()))[0]?.slack ?? ZERO,
  );
  const rows = rowsOfNorm.map((weights) => {
    const row = new Map<number, TypedNumber>();
    for (let j = 0; j < size; j++) {
      let value = ZERO;
      let slack = ZERO;
      for (const [k, weight] of weights) {
        const factor = rowsOfDerivative[k].get(j) ?? { value: ZERO, slack: slackOfZero[k] };
        value = value.add(weight.value.mul(factor.value));
        slack = slack.add(weight.value.abs().mul(factor.slack)).add(weight.slack.mul(factor.value.abs()));
      }
      if (value.abs().gt(slack)) row.set(j, isZero(slack) ? { value } : { value, slack });
    }
    return row;
  });
  const note = "the norm is banded, so the matrix is judged as Q = H·D, and places in the report are those of Q";
  return { rows, columns: size, notes: [...derivative.notes, note] };
}

function stencilIn({ key, pattern }: BandedSheet): Stencil<Entry> {
  const s = patternReach(pattern);
  const table = `${key}.interior` as const;
  const coefficients = tabulate(2 * s + 1, (k) => ({
    ...(pattern.get(k - s) ?? exactEntry(table, 0, k, ZERO)),
    table,
    row: 0,
    column: k,
  }));
  return { offset: -s, coefficients };
}

/** The first r rows from one end, with zeros as far as the stencil reaches. At the right end only Q changes its sign. */
function rowsAt({ key, bare, pattern }: BandedSheet, r: number, isRight: boolean): Entry[][] {
  const rows = endRows(bare, r, isRight, r + patternReach(pattern));
  return isRight && key === "norm" ? rows.map((row) => row.map(negatedEntry)) : rows;
}

function boundaryRowsOfBoth(sheets: readonly BandedSheet[]): number {
  const r = Math.max(
    ...sheets.flatMap(({ bare, pattern }) => [boundaryRowCount(bare, pattern), patternReach(pattern)]),
  );
  if (r > LIMITS.blockR)
    throw new InputError(
      `a row at the distance ${r - 1} from the end is not the stencil, which is past the limit of ${LIMITS.blockR} on r for a norm that is not diagonal`,
    );
  if (sheets.some(({ bare }) => rowsAtAnEnd(bare) < r))
    throw new InputError(`the closure has ${r} rows, so give Q and H on a larger grid`);
  return r;
}

function refuseLostSpacing(norm: BandedSheet, weighted: BandedSheet): void {
  const total = sum([...norm.pattern.values()].map(({ value }) => value));
  const slope = sum([...weighted.pattern].map(([shift, { value }]) => value.mul(shift)));
  if (total.lte(0) || slope.lte(0)) return;
  const ratio = total.div(slope);
  if (ratio.gt(GROSS_FACTOR) || ratio.inverse().gt(GROSS_FACTOR))
    throw new InputError(
      `the norm is ${briefly(ratio)} times too large for these rows; if it includes the grid spacing, give --spacing ${briefly(ratio)}`,
    );
}

/** Makes the table of a compact scheme from Q, with its boundary term, and from a banded H. */
export function compactFrom(weightedSheet: Sheet, normSheet: Sheet, spacing: Rational): Table {
  const norm = bandedSheet("norm", normSheet, includesSpacing(normSheet, spacing) ? spacing : ONE);
  const weighted = bandedSheet("weighted", weightedSheet, ONE);
  if (!norm || !weighted)
    throw new InputError("the norm is banded, but no interior row of Q = H·D repeats, so it is not this matrix's norm");
  refuseLostSpacing(norm, weighted);
  const sheets = [norm, weighted];
  const r = boundaryRowsOfBoth(sheets);
  const [ofNorm, ofWeighted] = sheets.map(
    (sheet): CompactMatrix<Entry> => ({ interior: stencilIn(sheet), rows: rowsAt(sheet, r, false) }),
  );
  const data: Compact<Entry> = {
    implicit: ofNorm.interior,
    interior: ofWeighted.interior,
    norm: ofNorm,
    weighted: ofWeighted,
  };
  const wholeSheets = sheets.filter(({ bare }) => bare.whole);
  const mirrored = wholeSheets.flatMap((sheet) => matchingEntries([data[sheet.key].rows, rowsAt(sheet, r, true)]));
  return {
    r,
    stencil: [],
    norm: [],
    minus: [],
    plus: "same",
    weighted: false,
    mirrored: wholeSheets.length > 0 ? mirrored : undefined,
    mainPart: "weighted.rows",
    ...standaloneEntries("compact", data),
    notes: [
      ...new Set([...weightedSheet.notes, ...normSheet.notes]),
      ...(wholeSheets.length < sheets.length ? ["only the rows of the left end are given and judged"] : []),
    ],
  };
}
