import { InputError } from "../../errors.js";
import { tabulate } from "../../exact/matrix.js";
import { isZero, sum, ZERO } from "../../exact/rational.js";
import { LIMITS } from "../../limits.js";
import { nearestExact } from "../../operator/decimals.js";
import { interpolatingStencil, orderOf, reach, type Stencil, trimStencil } from "../../operator/stencil.js";
import { type Entry, exactEntry, tidied } from "../entry.js";
import type { Rows, Table } from "../table.js";
import {
  type BareMatrix,
  endRows,
  mirrorOf,
  type Pattern,
  patternAt,
  patternOfStencil,
  patternReach,
  rowsAtAnEnd,
  samePattern,
} from "./matrix.js";

// Finds the interior stencil cₖ of a matrix D₋ that comes as numbers alone. If interior rows are given, it is the row
// that repeats. If only r boundary rows are, it follows from summation by parts: beyond its r×r corner, H·D is the
// stencil, where H is the norm. So row r − 1 of H·D₋ ends in c₁, c₂, …, and that of H·D₊ in −c₋₁, −c₋₂, … The
// conditions Σ k·cₖ = 1 and Σ cₖ = 0 then fix the scale and c₀.

/** The rows that are compared to find the stencil, as offsets from the innermost row. An earlier one wins a tie. */
const VOTING_ROWS = [0, -1, 1, -2, 2, -3, -4];

/** The exact stencil that a pattern of rounded entries stands for. */
export function exactStencilFor(pattern: Pattern): Stencil {
  const s = patternReach(pattern);
  if (2 * s + 1 > 2 * LIMITS.stencilWidth)
    throw new InputError(`its interior rows are past the limit of ${LIMITS.stencilWidth} on a stencil's width`);
  const entries = tabulate(2 * s + 1, (k) => pattern.get(k - s));
  const coefficients = entries.map((entry) => entry?.value ?? ZERO);
  const slacks = entries.map((entry) => entry?.slack ?? ZERO);
  return nearestExact({ offset: -s, coefficients }, slacks);
}

const orderOfPattern = (pattern: Pattern): number => orderOf(exactStencilFor(pattern));

export const markedInferred = (pattern: Pattern): Pattern =>
  new Map([...pattern].map(([shift, entry]) => [shift, { ...entry, inferred: true }]));

/**
 * The pattern that occurs most often among the innermost rows, if it occurs twice. The grid's end rows do not count.
 */
export function repeatedRow({ rows, whole }: BareMatrix): Pattern | undefined {
  const innermost = whole ? Math.floor(rows.length / 2) : rows.length - 1;
  const lastVoter = whole ? rows.length - 2 : rows.length - 1;
  const candidates = VOTING_ROWS.map((k) => innermost + k)
    .filter((i) => i > 0 && i <= lastVoter)
    .map((i) => patternAt(rows, i));
  const votes = candidates.map((a) => candidates.filter((b) => samePattern(a, b)).length);
  const mostVotes = Math.max(0, ...votes);
  return mostVotes > 1 ? candidates[votes.indexOf(mostVotes)] : undefined;
}

/**
 * Row r − 1 of H·D from column r on, where `normRow` is row r − 1 of H. Without `normRow` the row of D is returned,
 * which differs from it only by a factor if the norm is diagonal.
 */
function rowBeyondCorner(rows: Rows, r: number, normRow: Table["norm"][number] | undefined): Entry[] {
  const entries = rows[r - 1].slice(r);
  if (!normRow) return entries;
  return entries.map((entry, k) => {
    let value = ZERO;
    let slack = ZERO;
    for (const [i, weight] of normRow.entries()) {
      const factor = rows[i]?.[r + k];
      if (!weight || !factor) continue;
      value = value.add(factor.value.mul(weight.value));
      slack = slack.add(factor.slack.mul(weight.value.abs())).add(weight.slack.mul(factor.value.abs()));
    }
    return { ...entry, value, slack };
  });
}

/**
 * Takes the cₖ with k ≠ 0, known up to a common factor. Scales them so that Σ k·cₖ = 1, and adds the c₀ that makes Σ cₖ
 * = 0. The result is empty if no factor does that.
 */
function consistentStencil(sides: Pattern): Pattern {
  const slope = sum([...sides].map(([shift, { value }]) => value.mul(shift)));
  if (isZero(slope)) return new Map();
  const relativeError = sum([...sides].map(([shift, { slack }]) => slack.mul(Math.abs(shift)))).div(slope.abs());
  const stencil = new Map<number, Entry>();
  for (const [shift, entry] of sides) {
    const slack = entry.slack.add(entry.value.abs().mul(relativeError)).div(slope.abs());
    stencil.set(shift, tidied({ ...entry, value: entry.value.div(slope), slack }));
  }
  const offCentre = [...stencil.values()];
  const centre = exactEntry("interior", 0, 0, sum(offCentre.map(({ value }) => value)).neg());
  stencil.set(0, { ...centre, slack: sum(offCentre.map(({ slack }) => slack)) });
  return new Map([...stencil].filter(([, { value, slack }]) => value.abs().gt(slack)));
}

/** The stencil that the boundary rows of D₋ and D₊ imply. */
function impliedStencil(minus: Rows, plus: Rows, norm: Table["norm"] | undefined): Pattern {
  const r = Math.min(minus.length, plus.length);
  const sides = new Map<number, Entry>();
  for (const [k, entry] of rowBeyondCorner(minus, r, norm?.[r - 1]).entries()) sides.set(k + 1, entry);
  for (const [k, entry] of rowBeyondCorner(plus, r, norm?.[r - 1]).entries())
    sides.set(-(k + 1), { ...entry, value: entry.value.neg() });
  return markedInferred(consistentStencil(sides));
}

/**
 * Returns the inferred stencil, unless its order is no higher than both the boundary order and its own reach. Then a
 * misprint has probably spoilt it, and the stencil of highest order on the same points is returned instead.
 */
function plausibleStencil(pattern: Pattern, boundaryOrder: number): Pattern {
  const found = trimStencil(exactStencilFor(pattern));
  const { offset, coefficients } = found;
  const coversDiagonal = offset <= 0 && offset + coefficients.length > 0;
  if (orderOf(found) > Math.min(boundaryOrder, reach(found)) || !coversDiagonal) return pattern;
  const standard = interpolatingStencil(offset, coefficients.length).coefficients;
  return markedInferred(patternOfStencil({ offset, coefficients: standard }));
}

/** The left rows of D₊, from its own matrix or from the right end of D₋; undefined if neither is there. */
function rowsOfPlus(minus: BareMatrix, plus: BareMatrix | undefined): Rows | undefined {
  if (plus) return endRows(plus, rowsAtAnEnd(plus), false);
  return minus.whole ? endRows(minus, rowsAtAnEnd(minus), true) : undefined;
}

/** The stencil that the rows show or imply directly, if they do. `weighted` means that they are rows of H·D. */
export function shownStencil(
  minus: BareMatrix,
  plus: BareMatrix | undefined,
  norm: Table["norm"] | undefined,
  weighted: boolean,
): Pattern | undefined {
  const repeated = repeatedRow(minus);
  if (repeated) return repeated;
  const count = rowsAtAnEnd(minus);
  const minusRows = endRows(minus, count, false);
  const plusRows = rowsOfPlus(minus, plus);

  // A row that belongs to neither end is the stencil, and so is an antisymmetric innermost row.
  if (minus.whole && minus.rows.length % 2 === 1) return patternAt(minus.rows, count);
  const innermost = patternAt(minus.rows, count - 1);
  if (innermost.size > 0 && !innermost.has(0) && samePattern(innermost, mirrorOf(innermost))) return innermost;

  const rowOrders = minusRows
    .map((row, i) => orderOfPattern(new Map(row.map((entry, j) => [j - i, entry]))))
    .sort((a, b) => a - b);
  // A central operator is its own D₊. It has a zero diagonal, except in its first row or under a block norm. H[1][2] is
  // the test for a block, since a restricted one has nothing off the diagonal in row 0.
  const hasBlockNorm = norm?.[1]?.[2] !== undefined;
  const mayBeCentral = !innermost.has(0) || count === 1 || hasBlockNorm;
  if (plusRows || mayBeCentral) {
    const implied = impliedStencil(minusRows, plusRows ?? minusRows, weighted ? undefined : norm);
    const medianOrder = rowOrders[Math.floor(rowOrders.length / 2)];
    if (implied.size > 0) return plausibleStencil(implied, medianOrder);
  } else if (orderOfPattern(innermost) >= 2 * Math.max(1, rowOrders[0])) {
    // With a diagonal norm the stencil has at least twice the boundary order, so this is an interior row.
    return innermost;
  }
  return undefined;
}

/** A pattern as a table's list of stencil entries, with its zeros, and the shift of the first. */
export function stencilEntries(pattern: Pattern): { stencil: Entry[]; first: number } {
  const shifts = [...pattern.keys()];
  if (shifts.length === 0) throw new InputError("its interior rows are zero");
  const first = Math.min(...shifts);
  const stencil = tabulate(Math.max(...shifts) - first + 1, (k): Entry => {
    const entry = pattern.get(first + k) ?? exactEntry("interior", 0, k, ZERO);
    return { ...entry, table: "interior", row: 0, column: k };
  });
  return { stencil, first };
}
