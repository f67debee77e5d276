import {
  absoluteValue,
  difference,
  factorial,
  isZero,
  powerOfTen,
  type Rational,
  raised,
  rational,
  sumOfProducts,
  ZERO,
} from "../../exact/rational.js";
import { pointAt } from "../../operator/grid.js";
import type { Entry } from "../entry.js";
import { NOISY_PLACE } from "../noise.js";
import { pointsOf, type Table } from "../table.js";
import type { BareMatrix, BareRow } from "./matrix.js";

// Tests one row of a matrix on the powers of x, which needs no norm. The moment of degree k of row i is
// Σⱼ row[j]·(xⱼ − xᵢ)ᵏ. A derivative number m has the moment m! for k = m, and 0 for the other k up to its degree.
// So operators, misprints and conventions can be recognised in a bare matrix before its norm is known.

/** A number, and how far rounding may have moved it. */
export type Uncertain = Pick<Entry, "value" | "slack">;

/** Gives xⱼ − xᵢ, from the point of row i to that of column j. */
export type Distance = (i: number, j: number) => Uncertain;

/** What each row of an operator gives on polynomials. */
export interface RowLaw {
  /** Which derivative it gives. Without one it gives zero, as dissipation does. */
  readonly power?: number;
  /** Whether it is multiplied by its weight in the norm, so that its moment of degree `power` is not known. */
  readonly weighted?: boolean;
  readonly distance: Distance;
}

const NOISE = powerOfTen(-NOISY_PLACE);

const evenDistance: Distance = (i, j) => ({ value: rational(j - i), slack: ZERO });
export const FIRST_DERIVATIVE: RowLaw = { power: 1, distance: evenDistance };

/** Extends the distances at the left end to the right half of a whole matrix, where the points are their mirror image. */
export function atBothEnds(atLeft: Distance, { rows, columns, whole }: BareMatrix): Distance {
  return (i, j) => {
    if (!whole || 2 * i < rows.length) return atLeft(i, j);
    const { value, slack } = atLeft(rows.length - 1 - i, columns - 1 - j);
    return { value: value.neg(), slack };
  };
}

/** The distances in a square operator, whose first points may be uneven. */
export function distanceOn(grid: Table["grid"], bare: BareMatrix): Distance {
  if (!grid) return evenDistance;
  const points = pointsOf({ grid });
  const slack = points.gridSlack.mul(2);
  return atBothEnds((i, j) => ({ value: pointAt(points.grid, j).sub(pointAt(points.grid, i)), slack }), bare);
}

/** The moment of this degree of row i. Long decimals are often good to fewer digits than they show, which is allowed for. */
export function momentOf(row: BareRow, i: number, degree: number, distance: Distance = evenDistance): Uncertain {
  const terms: Rational[][] = [];
  const errors: Rational[][] = [];
  for (const [j, { value, slack }] of row) {
    const step = distance(i, j);
    const factor = raised(step.value, degree);
    terms.push([value, factor]);
    const size = absoluteValue(factor);
    if (!isZero(slack)) errors.push([slack, size], [NOISE, size], [NOISE, absoluteValue(value), size]);
    if (degree > 0 && !isZero(step.slack))
      errors.push([absoluteValue(value), rational(degree), raised(absoluteValue(step.value), degree - 1), step.slack]);
  }
  return { value: sumOfProducts(terms), slack: sumOfProducts(errors) };
}

/** Whether the number may be `wanted`, to its precision. */
export const mayEqual = ({ value, slack }: Uncertain, wanted: Rational = ZERO): boolean =>
  absoluteValue(difference(value, wanted)).lte(slack);

/** Whether the moment of this degree of row i equals `wanted` on a uniform grid, to the precision of the entries. */
export const givesMoment = (row: BareRow, i: number, degree: number, wanted: Rational | number): boolean =>
  mayEqual(momentOf(row, i, degree), typeof wanted === "number" ? rational(wanted) : wanted);

/** Whether the row sums to zero, as that of any derivative does. The sum needs no row index, so 0 is passed for it. */
export const killsConstants = (row: BareRow): boolean => givesMoment(row, 0, 0, 0);

/** The rows that do not sum to zero, among those within `depth` rows of either end. */
export const rowsWithNonzeroSum = (rows: readonly BareRow[], depth: number): number[] =>
  [...rows.keys()].filter((i) => Math.min(i, rows.length - i) <= depth && !killsConstants(rows[i]));

/** The moment of this degree that the law asks for. */
export const wantedMoment = ({ power }: RowLaw, degree: number): Rational =>
  degree === power ? rational(factorial(power)) : ZERO;

/** The highest degree, up to `most`, for which a row meets the law; −1 if it fails for constants. */
export function degreeOfRow(row: BareRow, i: number, most: number, law: RowLaw = FIRST_DERIVATIVE): number {
  const meetsLaw = (degree: number): boolean =>
    (law.weighted && degree === law.power) ||
    mayEqual(momentOf(row, i, degree, law.distance), wantedMoment(law, degree));
  let degree = 0;
  while (degree <= most && meetsLaw(degree)) degree++;
  return degree - 1;
}
