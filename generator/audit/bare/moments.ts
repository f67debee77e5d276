import { isZero, ONE, powerOfTen, type Rational, raised, rational, sum, ZERO } from "../../exact/rational.js";
import type { Entry } from "../entry.js";
import { NOISY_PLACE } from "../noise.js";
import type { BareRow } from "./matrix.js";

// What one row of a bare matrix gives for the powers of x, which needs no norm.

/** Σⱼ row[j]·(j − i)^degree, with the doubt that rounding leaves. */
export function momentOf(row: BareRow, i: number, degree: number): Pick<Entry, "value" | "slack"> {
  const terms = [...row].map(([j, entry]) => ({ entry, factor: raised(rational(j - i), degree) }));
  return {
    value: sum(terms.map(({ entry, factor }) => entry.value.mul(factor))),
    slack: sum(terms.map(({ entry, factor }) => withNoiseSlack(entry).mul(factor.abs()))),
  };
}

const NOISE = powerOfTen(-NOISY_PLACE);
/** Long decimals are often good to fewer digits than they show. */
const withNoiseSlack = ({ value, slack }: Entry): Rational =>
  isZero(slack) ? ZERO : slack.add(NOISE.mul(value.abs().add(ONE)));

export function givesMoment(row: BareRow, i: number, degree: number, wanted: Rational | number): boolean {
  const { value, slack } = momentOf(row, i, degree);
  return value.sub(wanted).abs().lte(slack);
}

export const killsConstants = (row: BareRow): boolean => givesMoment(row, 0, 0, 0);

/** The highest degree, up to `most`, for which a row gives the first derivative. */
export function degreeOfRow(row: BareRow, i: number, most: number): number {
  let degree = 0;
  while (degree <= most && givesMoment(row, i, degree, Number(degree === 1))) degree++;
  return degree - 1;
}
