// Tells which operator the rows of a bare matrix give, from the lowest power of x that each row does not annihilate.
// That is x for a first derivative, x² for a second one, and mostly a higher power for artificial dissipation. A row
// that does not sum to zero has a misprint, and no say.

import { sign } from "../../exact/rational.js";
import type { BandedSpec } from "../../kinds/fields.js";
import { type AdditionKey, ALL_ADDITIONS } from "../../kinds/index.js";
import type { AdditionKind } from "../../kinds/kind.js";
import { NO_STENCIL } from "../../operator/banded.js";
import { type Exactness, isExactness } from "../../operator/law.js";
import { evenMoment, isSymmetricDifference } from "../../operator/symmetric-moments.js";
import type { Table } from "../table.js";
import { repeatedRow, stencilEntries } from "./interior.js";
import { type BareMatrix, patternAt, samePattern } from "./matrix.js";
import { degreeOfRow, distanceOn, killsConstants, mayEqual, momentOf, type Uncertain } from "./moments.js";

/** A kind of addition whose operators are square and banded. `banded` describes their parts and their laws. */
export interface BandedAddition {
  readonly key: AdditionKey;
  readonly kind: AdditionKind;
  readonly banded: BandedSpec;
  /** What the stencil of its main operator gives on polynomials. */
  readonly stencilLaw: Exactness;
}

/** The first moment of a row that does not vanish. */
interface LeadingMoment extends Uncertain {
  readonly degree: number;
}

/** So many rows at the left end are asked. */
const VOTING_ROWS = 64;
/** Moments are looked at up to this degree, which stands for any above the second. */
const HIGH_DEGREE = 3;
/** The stencil of a second derivative gives 2 for x², and no middle coefficient in use is below −4. */
const LEAST_CURVATURE_DIVISOR = 2;
/** Mistakes that keep the sums of the rows, such as a wrong weight, change at most so many rows. */
const MOST_SPOILT_ROWS = 4;
/** In the matrix of a symmetric operator, at least this share of the entries beside the diagonal have their image's sign. */
const SYMMETRIC_SHARE = 0.75;

function leadingMoments(bare: BareMatrix, grid: Table["grid"]): LeadingMoment[] {
  const distance = distanceOn(grid, bare);
  return bare.rows.slice(0, VOTING_ROWS).flatMap((row, i) => {
    const degree = degreeOfRow(row, i, HIGH_DEGREE - 1, { distance }) + 1;
    return degree > 0 && row.size > 0 ? [{ degree, ...momentOf(row, i, degree, distance) }] : [];
  });
}

const ofDegree = (moments: readonly LeadingMoment[], wanted: number): LeadingMoment[] =>
  moments.filter(({ degree }) => degree === wanted);

/** Whether rows that mostly annihilate linear functions are dissipation, and not a second derivative. */
function isDissipation({ rows }: BareMatrix, moments: readonly LeadingMoment[]): boolean {
  const second = ofDegree(moments, 2);
  // The dissipation of order 2 has the stencil of a second derivative, but a first difference as its first row.
  const hasPositiveCentre = rows.at(1)?.get(1)?.value.gt(0) ?? false;
  if (rows[0].size === 2 && (killsConstants(rows[0]) || hasPositiveCentre)) return true;
  // The rows of a second derivative all give the same for x².
  const last = second.at(-1);
  const alike = second.filter(
    ({ value, slack }) => last && mayEqual({ value, slack: slack.add(last.slack) }, last.value),
  );
  const higher = ofDegree(moments, HIGH_DEGREE);
  if (higher.length > 0) return higher.length >= alike.length;
  // The first two rows of the dissipation of order 4 give opposite signs, and different sizes.
  const positive = second.filter(({ value }) => value.gt(0));
  const hasOneSize = second.every(({ value }) => last?.value.abs().equals(value.abs()));
  return 2 * positive.length === second.length && !hasOneSize;
}

/**
 * Whether the interior rows are those of a filter that does not annihilate x². A second derivative gives at least
 * half of its middle coefficient for x², and its boundary rows annihilate x.
 */
function isFilter(bare: BareMatrix, moments: readonly LeadingMoment[]): boolean {
  const repeated = repeatedRow(bare);
  const middle = repeated?.get(0)?.value;
  if (!repeated || !middle) return false;
  const { stencil: coefficients, first: offset } = stencilEntries(repeated);
  if (!isSymmetricDifference({ offset, coefficients })) return false;
  const isWeak = evenMoment({ offset, coefficients }, 2).value.abs().mul(LEAST_CURVATURE_DIVISOR).lt(middle.abs());
  const startsSloping = moments.length > 1 && moments.slice(0, 2).every(({ degree }) => degree === 1);
  return isWeak || (startsSloping && middle.gt(0));
}

/** The banded addition whose stencil has such a law. */
export function additionWhose(fits: (stencilLaw: Exactness) => boolean): BandedAddition | undefined {
  for (const [key, kind] of ALL_ADDITIONS) {
    const { banded } = kind;
    // Only what a law asks for matters here, and not to which order, so any stencil will do.
    const stencilLaw = banded
      ?.laws(NO_STENCIL)
      .filter(isExactness)
      .find(({ where }) => where === "inside");
    if (banded && stencilLaw && fits(stencilLaw)) return { key, kind, banded, stencilLaw };
  }
  return undefined;
}

/** Recognises the kind of addition that most rows belong to. The result is undefined for a first derivative. */
export function kindOfRows(bare: BareMatrix, grid: Table["grid"]): BandedAddition | undefined {
  const moments = leadingMoments(bare, grid);
  if (isFilter(bare, moments)) return additionWhose(({ vanishes = false }) => vanishes);
  if (moments.length === 0 || 2 * ofDegree(moments, 1).length > moments.length) return undefined;
  if (isDissipation(bare, moments)) return additionWhose(({ vanishes = false }) => vanishes);
  return additionWhose(({ vanishes, power }) => !vanishes && power === 2);
}

/** Whether D[i][i+1] and D[i+1][i] mostly have the same sign. In a first derivative they have opposite ones. */
function looksSymmetric({ rows, whole }: BareMatrix): boolean {
  const signAt = (i: number, j: number): number => {
    const entry = rows[i].get(j);
    return entry ? sign(entry.value) : 0;
  };
  // Strong upwinding makes boundary rows look symmetric too, but not the last one, which is nearly the stencil.
  const last = rows.length - 1;
  if (!whole && signAt(last, last - 1) !== signAt(last, last + 1)) return false;
  const inner = [...rows.keys()].slice(1, -2);
  const alike = inner.filter((i) => signAt(i, i + 1) * signAt(i + 1, i) > 0);
  return inner.length > 1 && alike.length >= SYMMETRIC_SHARE * inner.length;
}

/** How many rows sum to zero and differ from the first stencil, between the first and the last row that repeats. */
function rowsThatVaryInside({ rows }: BareMatrix): number {
  const repeats = [...rows.keys()].filter((i) => i > 0 && samePattern(patternAt(rows, i), patternAt(rows, i - 1)));
  if (repeats.length === 0) return 0;
  const stencil = patternAt(rows, repeats[0]);
  const inside = [...rows.keys()].slice(repeats[0], repeats[repeats.length - 1] + 1);
  return inside.filter((i) => !samePattern(patternAt(rows, i), stencil) && killsConstants(rows[i])).length;
}

/**
 * Whether the rows are those of (b·u′)′ with a coefficient b that varies. Such a row gives b′ for u = x, so either most
 * rows do not annihilate x, or the interior has several stencils. A few wrong rows of a constant D₂ do neither.
 */
export function hasVaryingCoefficient(bare: BareMatrix, grid: Table["grid"]): boolean {
  if (!looksSymmetric(bare)) return false;
  if (bare.whole && rowsThatVaryInside(bare) > MOST_SPOILT_ROWS) return true;
  const sloping = ofDegree(leadingMoments(bare, grid), 1).length;
  return !repeatedRow(bare) && sloping > Math.max(MOST_SPOILT_ROWS, Math.min(VOTING_ROWS, bare.rows.length) / 2);
}
