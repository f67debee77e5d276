// The strength τ of the penalty that holds a displacement of a wave of second order. The penalty puts −2n·rᵀT + rᵀτr
// into the energy, where r is the gap and T the traction, so the interior must lend enough of T² to keep that positive.
// A narrow D2 with the coefficient b lends by a constant c of model/borrowing.ts, and needs τ·h ≥ b²/(c·least b). The
// density of the energy lends from the first weight w₀ of the norm, and needs τ·h ≥ K/w₀ for the stiffness K.

import type { FluxTerm, WavePair } from "../energy/principal.js";
import { matrix } from "../exact/matrix.js";
import { isZero, type Rational, rational } from "../exact/rational.js";
import { type Expression, vanishes } from "../expression/graph.js";
import { type MatrixOfForms, productOfMatrices, scaledMatrix } from "../expression/normal/linear.js";
import { formOfNumber, type NormalForm, sumOfForms, ZERO_FORM } from "../expression/normal/terms.js";
import { dependsOnState, dependsOnTime, hasOperatorOnState, variesAlong } from "../model/dependence.js";
import { type FaceSetting, fluxMatrix } from "./face.js";
import { underivable } from "./refusals.js";

/**
 * τ is this many times the least that the proof needs. It was found by experiment, on a string with operators of order
 * 6. At 1 the error was ten times as large and fell at order 3.4 in place of 4.1. From 1.2 to 1.5 it was a quarter or more
 * larger, and at 2 no smaller. The stable step goes with about 1/√MARGIN.
 */
const MARGIN = rational(9, 5);

export const velocitiesOf = (pairs: readonly WavePair[]): number[] => pairs.map(({ velocity }) => velocity);
export const displacementsOf = (pairs: readonly WavePair[]): number[] => pairs.map(({ displacement }) => displacement);
export const diagonalOfForms = (entries: readonly NormalForm[]): MatrixOfForms =>
  matrix(entries.length, entries.length, (i, j) => (i === j ? entries[i] : ZERO_FORM));

/** Whether the energy has products of different derivatives, as that of elasticity has. */
function hasMixedTerms({ principal }: FaceSetting, pairs: readonly WavePair[]): boolean {
  const isMixed = ({ row, axis, slope, inner }: FluxTerm): boolean => {
    const own = pairs.find(({ velocity }) => velocity === row);
    return (
      own !== undefined &&
      (slope.axis !== axis || inner.some((factor, field) => field !== own.displacement && !vanishes(factor)))
    );
  };
  const kinds = (axis: number): Set<string> =>
    new Set(
      principal.fluxes
        .filter((term) => term.axis === axis && velocitiesOf(pairs).includes(term.row))
        .map(({ slope }) => (slope.operator === "S" ? "narrow" : "wide")),
    );
  return principal.fluxes.some(isMixed) || [0, 1, 2].some((axis) => kinds(axis).size > 1);
}

/** The axes that have a face on which some displacement is given. They share the corners. */
function heldAxes({ equation }: FaceSetting): number {
  const isValue = (residual: Expression): boolean => !hasOperatorOnState(residual);
  const held = equation.boundaries.filter(
    ({ conditions }) => typeof conditions !== "string" && conditions.some(({ residual }) => isValue(residual)),
  );
  return new Set(held.map(({ face }) => face.axis)).size;
}

/** b²/(c·least b), with b the factor of the narrow D2 in a pair's traction and c the constant with which that lends. */
function narrowStrength(
  setting: FaceSetting,
  { velocity, displacement }: WavePair,
  mass: NormalForm,
  constant: () => Rational,
): Expression {
  const { equation, principal, face, algebra } = setting;
  const { g } = equation;
  const terms = principal.fluxes.filter(
    ({ row, axis, slope }) => row === velocity && axis === face.axis && slope.operator === "S",
  );
  const factors = terms.map(({ outer, middle, inner }) =>
    algebra.product(mass, algebra.of(g.multiply(g.multiply(outer, middle), inner[displacement]))),
  );
  const b = algebra.expression(sumOfForms(factors));
  if (vanishes(b)) return g.zero;
  if (isZero(constant()))
    throw underivable(
      'this second derivative has no energy to spare at a face; use a central scheme with "variable": true, and without "second"',
    );
  const unit = g.number(constant().inverse());
  if (!variesAlong(b, face.axis)) return g.multiply(unit, b);
  if (dependsOnState(b) || dependsOnTime(b))
    throw underivable("the stiffness of these waves depends on the fields or on t");
  return g.divide(g.multiply(unit, g.multiply(b, b)), g.apply("Least", face.axis, b));
}

/** τ·h. Without mixed terms a narrow D2 lends all of M. Otherwise the density of the energy lends to the part D of S, and R to the rest. */
export function heldStrength(
  setting: FaceSetting,
  pairs: readonly WavePair[],
  masses: readonly NormalForm[],
): Expression[][] {
  const { algebra, principal, face, second, boundaryWeight } = setting;
  const { g } = algebra;
  const isMixed = hasMixedTerms(setting, pairs);
  const isNarrow = principal.fluxes.some(
    ({ row, axis, slope }) => velocitiesOf(pairs).includes(row) && axis === face.axis && slope.operator === "S",
  );
  const constant = (): Rational => (isMixed ? second?.remainderBorrowing() : second?.borrowing()) ?? rational(0);
  const unmixedShares = isNarrow ? 0 : 1;
  const shares = isMixed ? heldAxes(setting) : unmixedShares;
  const stiffness = productOfMatrices(
    algebra,
    diagonalOfForms(masses),
    fluxMatrix(setting, velocitiesOf(pairs), displacementsOf(pairs)),
  );
  const fromDensity = scaledMatrix(algebra, formOfNumber(rational(shares).div(boundaryWeight)), stiffness);
  return fromDensity.map((row, i) =>
    row.map((entry, j) => {
      const fromNarrow = i === j ? narrowStrength(setting, pairs[i], masses[i], constant) : g.zero;
      return g.multiply(g.number(MARGIN), g.add(algebra.expression(entry), fromNarrow));
    }),
  );
}
