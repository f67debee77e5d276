import { InputError } from "../../errors.js";
import { tabulate } from "../../exact/matrix.js";
import { isZero, type Rational, sum, ZERO } from "../../exact/rational.js";
import { LIMITS } from "../../limits.js";
import { nearestExact } from "../../operator/decimals.js";
import { interpolatingStencil, orderOf, reach, type Stencil, trimStencil } from "../../operator/stencil.js";
import { type Entry, exactEntry, tidied } from "../entry.js";
import type { Rows, Table } from "../table.js";
import { type BareMatrix, endRows, mirrorOf, type Pattern, patternAt, rowsAtAnEnd, samePattern } from "./matrix.js";

// The stencil that a bare matrix shows.

export function exactly(pattern: Pattern): Stencil {
  const s = Math.max(0, ...[...pattern.keys()].map(Math.abs));
  if (2 * s + 1 > 2 * LIMITS.stencilWidth)
    throw new InputError(`its interior rows are past the limit of ${LIMITS.stencilWidth} on a stencil's width`);
  const part = (key: "value" | "slack"): Rational[] => tabulate(2 * s + 1, (k) => pattern.get(k - s)?.[key] ?? ZERO);
  return nearestExact({ offset: -s, coefficients: part("value") }, part("slack"));
}

/** The row that most of the innermost rows repeat, if any does. */
export function repeatedRow({ rows, whole }: BareMatrix): Pattern | undefined {
  const centre = whole ? rows.length >> 1 : rows.length - 1;
  const near = [0, -1, 1, -2, 2, -3, -4]
    .map((k) => centre + k)
    .filter((i) => i > 0 && i < rows.length - Number(whole))
    .map((i) => patternAt(rows, i));
  const votes = near.map((a) => near.filter((b) => samePattern(a, b)).length);
  return Math.max(0, ...votes) > 1 ? near[votes.indexOf(Math.max(...votes))] : undefined;
}

/** Beyond its corner Q is the stencil. So the last rows of D₋ and D₊ show its two sides, up to their weight. */
function beyondDiagonal(minus: Rows, plus: Rows, weights: readonly (Entry | undefined)[] | undefined): Pattern {
  const r = Math.min(minus.length, plus.length);
  const side = (rows: Rows, direction: number): [number, Entry][] =>
    rows[r - 1].slice(r).map((entry, k) => {
      const total = (key: "value" | "slack"): Rational =>
        weights
          ? sum(
              weights.map((weight, i) =>
                weight && rows[i]?.[r + k]
                  ? key === "value"
                    ? rows[i][r + k].value.mul(weight.value)
                    : rows[i][r + k].slack.mul(weight.value.abs()).add(weight.slack.mul(rows[i][r + k].value.abs()))
                  : ZERO,
              ),
            )
          : entry[key];
      return [direction * (k + 1), { ...entry, value: total("value").mul(direction), slack: total("slack") }];
    });
  const sides = [...side(minus, 1), ...side(plus, -1)];
  const slope = sum(sides.map(([shift, { value }]) => value.mul(shift)));
  if (isZero(slope)) return new Map();
  const doubt = sum(sides.map(([shift, { slack }]) => slack.mul(Math.abs(shift)))).div(slope.abs());
  const scaled = sides.map(([shift, entry]): [number, Entry] => [
    shift,
    tidied({
      ...entry,
      value: entry.value.div(slope),
      slack: entry.slack.add(entry.value.abs().mul(doubt)).div(slope.abs()),
    }),
  ]);
  const centre = {
    ...exactEntry("interior", 0, 0, sum(scaled.map(([, { value }]) => value)).neg()),
    slack: sum(scaled.map(([, { slack }]) => slack)),
  };
  return new Map(
    [...scaled, [0, centre] as [number, Entry]]
      .filter(([, { value, slack }]) => value.abs().gt(slack))
      .map(([shift, entry]) => [shift, { ...entry, inferred: true }]),
  );
}

/** A stencil less accurate than its boundary rows comes from a misprint. The standard one of its shape is the likely one. */
function plausible(pattern: Pattern, rowOrder: number): Pattern {
  const found = trimStencil(exactly(pattern));
  const { offset, coefficients } = found;
  if (orderOf(found) > Math.min(rowOrder, reach(found)) || offset > 0 || offset + coefficients.length <= 0)
    return pattern;
  const standard = interpolatingStencil(offset, coefficients.length).coefficients;
  return new Map(
    standard.flatMap((value, k) =>
      isZero(value) ? [] : [[offset + k, { ...exactEntry("interior", 0, k, value), inferred: true }]],
    ),
  );
}

export function inferStencil(
  minus: BareMatrix,
  plus: BareMatrix | undefined,
  norm: Table["norm"] | undefined,
  weighted: boolean,
): Pattern {
  const repeated = repeatedRow(minus);
  if (repeated) return repeated;
  const count = rowsAtAnEnd(minus);
  const own =
    minus.whole && minus.rows.length % 2 === 1 ? patternAt(minus.rows, count) : patternAt(minus.rows, count - 1);
  const left = endRows(minus, count, false);
  const other = plus ? endRows(plus, rowsAtAnEnd(plus), false) : minus.whole ? endRows(minus, count, true) : undefined;
  const weights = weighted ? undefined : norm?.[Math.min(count, other?.length ?? count) - 1];
  const isCentral = !own.has(0) || count === 1 || (norm?.[1]?.[2] !== undefined && !plus);
  if ((minus.whole && minus.rows.length % 2 === 1) || (!own.has(0) && samePattern(own, mirrorOf(own)))) return own;
  const inferred = other || isCentral ? beyondDiagonal(left, other ?? left, weights) : own;
  const orders = left
    .map((row, i) => orderOf(exactly(new Map(row.map((entry, j) => [j - i, entry])))))
    .sort((a, b) => a - b);
  if (inferred.size > 0 && inferred !== own) return plausible(inferred, orders[orders.length >> 1]);
  if (inferred.size > 0 && orderOf(exactly(own)) >= 2 * Math.max(1, orders[0])) return own;
  throw new InputError(
    "these rows do not show the stencil; add two interior rows that agree, or give --partner or --stencil",
  );
}

export function stencilEntries(pattern: Pattern): { stencil: Entry[]; first: number } {
  const shifts = [...pattern.keys()];
  if (shifts.length === 0) throw new InputError("its interior rows are zero");
  const first = Math.min(...shifts);
  const stencil = tabulate(
    Math.max(...shifts) - first + 1,
    (k): Entry => ({
      ...(pattern.get(first + k) ?? exactEntry("interior", 0, k, ZERO)),
      table: "interior",
      row: 0,
      column: k,
    }),
  );
  return { stencil, first };
}
