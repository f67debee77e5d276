import { toDouble } from "../exact/double.js";
import {
  factorial,
  isZero,
  ONE,
  type Rational,
  rational,
  simplestBetween,
  sum,
  sumOfProducts,
  ZERO,
} from "../exact/rational.js";
import {
  type Condition,
  conditionsOf,
  entryTerm,
  type GridEnd,
  type Monomial,
  rowCondition,
  rowsUnder,
  scaledBy,
} from "../operator/conditions.js";
import { degreeFor, type Exactness, isExactness, type Law, orderFor } from "../operator/law.js";
import { polynomialsText } from "../operator/requirements.js";
import type { Entry } from "./entry.js";

// Laws as polynomials in a table's entries. Each can then be held to the precision of those entries, and solved for
// the ones under suspicion.

/** Its terms sum to zero. */
export interface Equation {
  /** The name of its law. */
  readonly law: string;
  /** Says that it fails. */
  readonly fault: () => string;
  readonly terms: readonly Monomial<Entry>[];
  /** What the rounding of the grid, which is in the factors, can explain. */
  readonly leeway?: Rational;
}

export interface TableEnd extends GridEnd<Entry> {
  /** How far rounding may have moved a point of the grid. */
  readonly doubt: Rational;
}

export const productOf = (entries: readonly Entry[]): Rational =>
  entries.reduce((total, { value }) => total.mul(value), ONE);

export const residualOf = ({ terms }: Equation): Rational =>
  sumOfProducts(terms.map(({ factor, entries }) => [factor, ...entries.map(({ value }) => value)]));

/** The largest residual that rounding can explain. */
export function toleranceOf({ terms, leeway = ZERO }: Equation): Rational {
  if (terms.every(({ entries }) => entries.length < 2))
    return sumOfProducts(
      terms.map(({ factor, entries }) => [entries[0]?.slack ?? ZERO, factor.s < 0n ? factor.neg() : factor]),
    ).add(leeway);
  return sum(
    terms.map(({ factor, entries }) => {
      if (entries.every(({ slack }) => isZero(slack))) return ZERO;
      return entries
        .reduce((total, { value, slack }) => total.mul(value.abs().add(slack)), ONE)
        .sub(productOf(entries).abs())
        .mul(factor.abs());
    }),
  ).add(leeway);
}

export const holds = (equation: Equation): boolean => residualOf(equation).abs().lte(toleranceOf(equation));

function faultAt(law: Law, { row, index }: Condition<Entry>): string {
  if (!isExactness(law)) return `${law.fault} at (${row}, ${index})`;
  return `${law.where === "inside" ? "the stencil" : `row ${row}`} of ${law.symbol} is not exact for ${polynomialsText(index)}`;
}

/** What terms can change by, if each has so many distances as factors, and each of those may be off by twice the doubt. */
export function leewayFor(terms: Equation["terms"], doubt: Rational, distances: number): Rational {
  const size = terms.reduce(
    (total, { factor, entries }) => total + Math.abs(toDouble(factor) * toDouble(productOf(entries))),
    0,
  );
  return doubt.mul(rational(BigInt(Math.ceil(Math.min(1e300, 2 * distances * size)))));
}

/** The slope of a power is the next lower one. */
function leewayOf(law: Law, end: TableEnd, { row, index }: Condition<Entry>): Rational | undefined {
  if (!isExactness(law) || law.where === "inside" || isZero(end.doubt) || index === 0) return undefined;
  const { left, right } = rowCondition(law, end, row, index - 1);
  return leewayFor([...left, ...right], end.doubt, index);
}

const equationFor = (law: Law, end: TableEnd, condition: Condition<Entry>): Equation => ({
  law: law.name,
  fault: () => faultAt(law, condition),
  terms: [...condition.left, ...scaledBy(ONE.neg(), condition.right)],
  leeway: leewayOf(law, end, condition),
});

/** Whether it holds whatever the entries are. */
function isTrivial({ terms }: Equation): boolean {
  if (terms.length !== 2) return terms.length === 0;
  const [a, b] = terms;
  return (
    a.entries.length === 1 && b.entries.length === 1 && a.entries[0] === b.entries[0] && isZero(a.factor.add(b.factor))
  );
}

export const equationsOf = (laws: readonly Law[], end: TableEnd): Equation[] =>
  laws
    .flatMap((law) => conditionsOf(law, end).map((condition) => equationFor(law, end, condition)))
    .filter((equation) => !isTrivial(equation));

export const rowEquation = (law: Exactness, end: TableEnd, i: number, degree: number): Equation =>
  equationFor(law, end, rowCondition(law, end, i, degree));

/** The order of each row under a law. Past `likely`, rounding must not be what makes an equation hold. */
export function rowOrdersUnder(law: Exactness, end: TableEnd, likely: number, most: number): number[] {
  return rowsUnder(law, end).map((i) => {
    for (let order = orderFor(law, 0); order <= most; order++) {
      const degree = degreeFor(law, order);
      const next = rowEquation(law, end, i, degree);
      if (!holds(next) || (order > likely && toleranceOf(next).gt(rational(factorial(degree), 100)))) return order - 1;
    }
    return most;
  });
}

/** That entries which stand for the same number agree. */
export const mirrorEquations = (pairs: readonly (readonly [Entry, Entry])[] = []): Equation[] =>
  pairs.map(([a, b]) => ({
    law: "mirror",
    fault: () => `the right boundary does not mirror the left one, at (${b.row}, ${b.column}) of ${b.table}`,
    terms: [...entryTerm(a), ...entryTerm(b, ONE.neg())],
  }));

/** What the entries give in an equation that asks for 1, as a short fraction within their precision. */
export function factorIn(equation: Equation): Rational {
  const [value, tolerance] = [residualOf(equation).add(ONE), toleranceOf(equation)];
  return simplestBetween(value.sub(tolerance), value.add(tolerance));
}
