// Lowers a law of exactness to equations. Row i of an operator D for the derivative of order m is exact on the degree
// d if Σⱼ Dᵢⱼ·(xⱼ − xᵢ)ᵈ is m! for d = m, and 0 otherwise. For a rectangular operator, xⱼ and xᵢ are points of two
// different sets. For a bilinear one, the degree is shared between the coefficient b and the argument u.
// That sum is the row's "moment" of degree d. In the code, m is `law.power`, and `end` has the operators at one end.

import { tabulate } from "../exact/matrix.js";
import {
  difference,
  factorial,
  formatRational,
  ONE,
  type Rational,
  raised,
  rational,
  ZERO,
} from "../exact/rational.js";
import type { LawEquation, Moments, OrderCondition, RowEquations, RowMoments } from "./conditions.js";
import { type BilinearTerm, columnsIn, type Edge, type GridEnd, type PointSet } from "./edge.js";
import { narrowestCell, pointAt } from "./grid.js";
import type { Exactness } from "./law.js";
import { constantTerm, entryTerm, type Monomial, scaledBy } from "./monomial.js";

/** Names the polynomials of a degree, for a message. */
export function polynomialsText(degree: number): string {
  if (degree === 0) return "constants";
  return degree === 1 ? "linear functions" : `polynomials of degree ${degree}`;
}

/** The parts of an equation of row i that are text. Its label in a proof is like "ord2a". `tested` is like "constants". */
function wording(
  law: Exactness,
  { isRight }: GridEnd<unknown>,
  i: number,
  degree: number,
  tested: string,
): Omit<LawEquation<never>, "left" | "right"> {
  const { fault, symbol } = law;
  const isInside = law.where === "inside";
  const group = law.group ?? (isInside ? "inner" : "ord");
  const row = law.rowName ?? (isInside ? `the stencil of ${symbol}` : `row ${i} of ${symbol}`);
  return {
    law: law.name,
    group: `${group}${degree}${law.letter}${isRight ? "R" : ""}`,
    fault: () => `${row} is not exact for ${tested}${isRight ? ", at the right end" : ""}`,
    exactFault: fault === undefined ? undefined : () => fault,
  };
}

/**
 * The coordinate of point j. A stencil is meant for evenly spaced points, so for a law about the "inside" the uneven
 * first points are ignored, and the equal steps are continued to the left.
 */
function pointIn({ first, step }: PointSet, j: number, where: Exactness["where"]): Rational {
  const last = first.length - 1;
  if (where === "ends" && j < last) return first[j];
  // This is first[last] + (j − last)·step.
  return difference(first[last], step === ONE ? rational(last - j) : step.mul(last - j));
}

/** Gives xᵈ for any exponent d. */
type Powers = (exponent: number) => Rational;

function rememberedPowers(x: Rational): Powers {
  const known: Rational[] = [];
  return (exponent) => {
    known[exponent] ??= raised(x, exponent);
    return known[exponent];
  };
}

/** A cache of the powers of each distance xⱼ − xᵢ, keyed by its text. The rows at one end mostly share their distances. */
const POWERS_AT_END = new WeakMap<GridEnd<unknown>, Map<string, Powers>>();

function powersOf(distance: Rational, end: GridEnd<unknown>): Powers {
  const byDistance = POWERS_AT_END.get(end) ?? new Map<string, Powers>();
  POWERS_AT_END.set(end, byDistance);
  const key = formatRational(distance);
  const powers = byDistance.get(key) ?? rememberedPowers(distance);
  byDistance.set(key, powers);
  return powers;
}

/** The entries Aᵢⱼ of row i, with their distances xⱼ − xᵢ. */
function momentsOf<E>(edge: Edge<E>, i: number, end: GridEnd<E>, where: Exactness["where"]): Moments<E> {
  const nodes = { first: end.grid, step: ONE };
  const { from, to } = edge.transfer ?? { from: nodes, to: nodes };
  const origin = pointIn(to, i, where);
  const terms: Monomial<E>[] = [];
  const distances: Rational[] = [];
  for (const j of columnsIn(edge, i)) {
    for (const term of edge.at(i, j)) {
      terms.push(term);
      distances.push(difference(pointIn(from, j, where), origin));
    }
  }
  return { terms, distances };
}

const NO_WEIGHTS: Moments<never> = { terms: [], distances: [] };
const UNIT_WEIGHT: Moments<never> = { terms: constantTerm(ONE), distances: [ZERO] };

/**
 * The weights with which row i should combine the values of the true derivative. A row of D has the weight 1 at its own
 * point, a row of H·D has row i of H, and a row that should give zero has none. A slope multiplies them.
 */
function weightsOf<E>(law: Exactness, end: GridEnd<E>, i: number): Moments<E> {
  if (law.vanishes) return NO_WEIGHTS;
  const weights = end.edges[law.part].weighted ? momentsOf(end.edges.norm, i, end, law.where) : UNIT_WEIGHT;
  return law.slope ? { ...weights, terms: scaledBy(law.slope, weights.terms) } : weights;
}

/** Row i is looked up once, when it is first needed. */
function rowMoments<E>(law: Exactness, end: GridEnd<E>, i: number): () => RowMoments<E> {
  let row: RowMoments<E> | undefined;
  return () => {
    row ??= { own: momentsOf(end.edges[law.part], i, end, law.where), weights: weightsOf(law, end, i) };
    return row;
  };
}

/** Writes out the moment of any degree as a polynomial in the entries. */
function writtenOut<E>(moments: () => Moments<E>, end: GridEnd<E>): (degree: number) => Monomial<E>[] {
  let powers: Powers[] | undefined;
  return (degree) => {
    const { terms, distances } = moments();
    powers ??= distances.map((distance) => powersOf(distance, end));
    const moment: Monomial<E>[] = [];
    for (let k = 0; k < terms.length; k++) moment.push(...scaledBy(powers[k](degree), [terms[k]]));
    return moment;
  };
}

/** The equation of row i of a linear operator, for any degree. */
export function linearRow<E>(
  law: Exactness,
  end: GridEnd<E>,
  i: number,
  row: () => RowMoments<E> = rowMoments(law, end, i),
): (degree: number) => LawEquation<E> {
  const moment = writtenOut(() => row().own, end);
  const weightsMoment = writtenOut(() => row().weights, end);
  // The derivative of (x − xᵢ)ᵈ is d!/(d − m)!·(x − xᵢ)ᵈ⁻ᵐ.
  const derivative = (degree: number): Monomial<E>[] => {
    const lower = degree - law.power;
    return lower < 0 ? [] : scaledBy(rational(factorial(degree), factorial(lower)), weightsMoment(lower));
  };
  return (degree) => {
    const right = derivative(degree);
    const equation = { ...wording(law, end, i, degree, polynomialsText(degree)), left: moment(degree), right };
    if (law.where === "inside" || degree === 0) return equation;
    // Moving a point changes (xⱼ − xᵢ)ᵈ at the rate d·(xⱼ − xᵢ)ᵈ⁻¹, so the terms of degree d − 1 bound the change.
    const slopes = (): Monomial<E>[] => [...moment(degree - 1), ...derivative(degree - 1)];
    return { ...equation, sensitivity: () => ({ terms: slopes(), degree, length: ONE }) };
  };
}

/** The equations of row i of a bilinear operator, for b = (x − xᵢ)ᵃ and u = (x − xᵢ)ᶜ with a + c = degree and c > 0. */
function bilinearRow<E>(
  law: Exactness,
  end: GridEnd<E>,
  i: number,
  terms: readonly BilinearTerm<E>[],
): RowEquations<E> {
  const points = Math.max(0, ...terms.map(({ by, column }) => Math.max(by, column))) + 1;
  const powers = tabulate(points, (j) => powersOf(pointAt(end.grid, j).sub(pointAt(end.grid, i)), end));
  return (degree) =>
    tabulate(degree, (a): LawEquation<E> => {
      const c = degree - a;
      const b = powers.map((power) => power(a));
      const u = powers.map((power) => power(c));
      // The filter drops the terms that are zero: u vanishes at point i, and so does b unless a = 0.
      const left = terms
        .filter(({ by, column }) => column !== i && (a === 0 || by !== i))
        .flatMap(({ by, column, entry }) => entryTerm(entry, a === 0 ? u[column] : b[by].mul(u[column])));
      // At xᵢ the true result is zero unless a + c is the order of the derivative. The rows include H, hence the factor Hᵢᵢ.
      const exact = degree === law.power ? (law.bilinear?.(a, c) ?? 0) : 0;
      const right = scaledBy(rational(exact), end.edges.norm.at(i, i));
      return {
        ...wording(law, end, i, degree, `b of degree ${a} and u of degree ${c}`),
        left,
        right,
        // No distance in a term is less than the narrowest cell.
        sensitivity: () => ({ terms: [...left, ...right], degree, length: narrowestCell(end.grid) }),
      };
    });
}

/** The rows of a linear operator that a law is about. One period of the interior stands for all of it. */
export function rowsUnder({ part, where }: Exactness, { edges }: GridEnd<unknown>): number[] {
  const { rows, transfer } = edges[part];
  return where === "ends" ? tabulate(rows, (i) => i) : tabulate(transfer?.period ?? 1, (k) => rows + k);
}

/** Lowers a law of exactness at one end, to the equations of each row that it is about. */
export function exactnessCondition<E>(law: Exactness, end: GridEnd<E>): OrderCondition<E> {
  const stated = { is: "order", name: law.name, law } as const;
  const bilinear = end.bilinear?.[law.part];
  if (bilinear) {
    const indices = law.where === "ends" ? tabulate(bilinear.rows, (i) => i) : [bilinear.interiorRow];
    const rows = indices.map((i) => bilinearRow(law, end, i, bilinear.termsIn(i)));
    return { ...stated, rows, reach: 0, highest: law.highest ?? bilinear.interiorRow };
  }
  const { width, reach } = end.edges[law.part];
  const indices = rowsUnder(law, end);
  const moments = indices.map((i) => rowMoments(law, end, i));
  const rows = indices
    .map((i, k) => linearRow(law, end, i, moments[k]))
    .map((row) => (degree: number) => [row(degree)]);
  // By default the search for the order stops just past the number of entries in the longest row.
  return { ...stated, rows, moments, reach, highest: law.highest ?? Math.max(width, 2 * reach + 1) + 1 };
}
