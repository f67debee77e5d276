import { toDouble } from "../exact/double.js";
import {
  absoluteValue,
  factorial,
  isZero,
  ONE,
  type Rational,
  rational,
  simplestBetween,
  sumOfProducts,
  ZERO,
} from "../exact/rational.js";
import { type Conditions, equationsIn, type LawEquation, type OrderCondition } from "../operator/conditions.js";
import type { GridEnd } from "../operator/edge.js";
import { linearRow } from "../operator/exactness.js";
import { degreeFor, type Exactness, orderFor } from "../operator/law.js";
import { entryTerm, type Monomial, scaledBy } from "../operator/monomial.js";
import type { Entry } from "./entry.js";

// Laws as equations Σ factor·Π entries = 0 in a table's entries. The left side is the residual, and the tolerance is the
// most that rounding can have made of a residual of zero. An equation holds if its residual is within its tolerance, and
// it can be solved for the entries under suspicion.

/** An equation which says that the sum of its terms is zero. */
export interface Equation {
  /** The name of its law. */
  readonly law: string;
  /** Gives the message for the case that it fails. */
  readonly fault: () => string;
  readonly terms: readonly Monomial<Entry>[];
  /** Extra tolerance for a rounded grid, whose points are in the terms' factors and so have no slack of their own. */
  readonly leeway?: Rational;
}

/** An equation that is only solved or tested, and never reported. */
export const unnamedEquation = (terms: Equation["terms"]): Equation => ({ law: "", fault: () => "", terms });

/** The left end of a table's operators, on its grid. */
export interface TableEnd extends GridEnd<Entry> {
  /** How far rounding may have moved a point of the grid. */
  readonly gridSlack: Rational;
}

export const productOf = (entries: readonly Entry[]): Rational =>
  entries.reduce((total, { value }) => total.mul(value), ONE);

export const residualOf = ({ terms }: Equation): Rational =>
  sumOfProducts(terms.map(({ factor, entries }) => [factor, ...entries.map(({ value }) => value)]));

/**
 * The most that rounding can have changed a term is |factor|·(Π(|value| + slack) − Π|value|). This multiplies that out,
 * and gives the factors of each product that has a slack in it.
 */
function errorProducts({ factor, entries }: Monomial<Entry>): Rational[][] {
  let ofValues = [absoluteValue(factor)];
  let withSlack: Rational[][] = [];
  for (const { value, slack } of entries) {
    const size = absoluteValue(value);
    const timesSlack = isZero(slack) ? [] : [ofValues, ...withSlack].map((product) => [...product, slack]);
    withSlack = [...withSlack.map((product) => [...product, size]), ...timesSlack];
    ofValues = [...ofValues, size];
  }
  return withSlack;
}

/** The largest residual that rounding can explain. */
export const toleranceOf = ({ terms, leeway = ZERO }: Equation): Rational =>
  sumOfProducts([...terms.flatMap(errorProducts), [leeway]]);

/** Whether the equation holds to the precision of its entries. */
export function holds(equation: Equation): boolean {
  const residual = residualOf(equation);
  return isZero(residual) || absoluteValue(residual).lte(toleranceOf(equation));
}

/** A sum that has overflowed to Infinity is cut to this, so that it can become an integer. */
const LARGEST_SIZE = 1e300;

/**
 * Bounds, to first order, how much the rounding of the grid changes the sum of these terms. Each term has `degree`
 * distances as factors. Both ends of a distance may move, so its relative error is at most 2·relativeSlack, and the
 * bound is 2·degree·relativeSlack·Σ|term|.
 */
function leewayFor(terms: Equation["terms"], relativeSlack: Rational, degree: number): Rational {
  const size = terms.reduce(
    (total, { factor, entries }) => total + Math.abs(toDouble(factor) * toDouble(productOf(entries))),
    0,
  );
  return relativeSlack.mul(rational(BigInt(Math.ceil(Math.min(LARGEST_SIZE, 2 * degree * size)))));
}

/** Turns a law's equation left = right into left − right = 0. Rounding may have moved a grid point by `gridSlack`. */
export function equationFor(
  { law, fault, left, right, sensitivity }: LawEquation<Entry>,
  gridSlack: Rational,
): Equation {
  const equation = { law, fault, terms: [...left, ...scaledBy(ONE.neg(), right)] };
  if (isZero(gridSlack) || !sensitivity) return equation;
  const { terms, degree, length } = sensitivity();
  return { ...equation, leeway: leewayFor(terms, gridSlack.div(length), degree) };
}

/** Whether it is 0 = 0 or x − x = 0, and so holds whatever the entries are. */
function isTrivial({ terms }: Equation): boolean {
  if (terms.length !== 2) return terms.length === 0;
  const [a, b] = terms;
  return (
    a.entries.length === 1 && b.entries.length === 1 && a.entries[0] === b.entries[0] && isZero(a.factor.add(b.factor))
  );
}

/** All the equations among the conditions, except those that hold whatever the entries are. */
export const equationsOf = (conditions: Conditions<Entry>, gridSlack: Rational): Equation[] =>
  equationsIn(conditions)
    .map((equation) => equationFor(equation, gridSlack))
    .filter((equation) => !isTrivial(equation));

/** The equation which says that row i is exact for polynomials of this degree. */
export const rowEquation = (law: Exactness, end: TableEnd, i: number, degree: number): Equation =>
  equationFor(linearRow(law, end, i)(degree), end.gridSlack);

/** Limits on the search for the order of a row. */
export interface OrderLimits {
  /** An order above this is accepted only if its equations are precise enough to mean something. */
  readonly likely: number;
  /** No order above this is tried. */
  readonly highest: number;
}

/**
 * The k-th derivative of xᵏ is k!. An equation of degree k is precise enough if its tolerance is at most k! over this.
 */
const LEAST_PRECISION = 100;

/** The order of each row under a law. */
export function rowOrdersUnder(
  { law, rows }: OrderCondition<Entry>,
  gridSlack: Rational,
  limits: OrderLimits,
): number[] {
  const bearsOut = (equation: Equation, order: number): boolean => {
    if (!holds(equation)) return false;
    if (order <= limits.likely) return true;
    return toleranceOf(equation).lte(rational(factorial(degreeFor(law, order)), LEAST_PRECISION));
  };
  return rows.map((equationsOfDegree) => {
    for (let order = orderFor(law, 0); order <= limits.highest; order++) {
      const equations = equationsOfDegree(degreeFor(law, order));
      if (!equations.every((equation) => bearsOut(equationFor(equation, gridSlack), order))) return order - 1;
    }
    return limits.highest;
  });
}

/** The equations a − b = 0 for entries a and b that mirror each other at the two ends. */
export const mirrorEquations = (pairs: readonly (readonly [Entry, Entry])[] = []): Equation[] =>
  pairs.map(([a, b]) => ({
    law: "mirror",
    fault: () => `the right boundary does not mirror the left one, at (${b.row}, ${b.column}) of ${b.table}`,
    terms: [...entryTerm(a), ...entryTerm(b, ONE.neg())],
  }));

/**
 * Returns the residual plus 1, as the shortest fraction within the tolerance. For an equation such as D·x = 1, that is
 * the value of the left side, and so the factor by which D is too large.
 */
export function factorIn(equation: Equation): Rational {
  const value = residualOf(equation).add(ONE);
  const tolerance = toleranceOf(equation);
  return simplestBetween(value.sub(tolerance), value.add(tolerance));
}
