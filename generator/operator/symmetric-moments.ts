// The moments Σ βᵥ·νᵖ of a symmetric stencil whose numbers may be rounded. The laws of a second derivative and of
// dissipation depend on what their stencil gives on polynomials, and read that here, from exact numbers or from a table.

import { type Rational, sum, ZERO } from "../exact/rational.js";
import { moment, type Stencil } from "./stencil.js";

/** A number that lies within `slack` of `value`. */
export interface Rounded {
  readonly value: Rational;
  readonly slack: Rational;
}

export const exactly = (value: Rational): Rounded => ({ value, slack: ZERO });

export const exactlyKnown = ({ offset, coefficients }: Stencil): Stencil<Rounded> => ({
  offset,
  coefficients: coefficients.map(exactly),
});

export const mayBeZero = ({ value, slack }: Rounded): boolean => value.abs().lte(slack);

/** The moment of an even power. */
export function evenMoment({ offset, coefficients }: Stencil<Rounded>, power: number): Rounded {
  return {
    value: moment({ offset, coefficients: coefficients.map(({ value }) => value) }, power),
    slack: moment({ offset, coefficients: coefficients.map(({ slack }) => slack) }, power),
  };
}

/** Whether the stencil is symmetric and sums to 0, up to its rounding. One with a misprint seldom is. */
export function isSymmetricDifference(stencil: Stencil<Rounded>): boolean {
  const { offset, coefficients } = stencil;
  const isSymmetric = coefficients.every((own, k) => {
    const opposite = coefficients[coefficients.length - 1 - k];
    return mayBeZero({ value: own.value.sub(opposite.value), slack: sum([own.slack, opposite.slack]) });
  });
  return coefficients.length === 1 - 2 * offset && isSymmetric && mayBeZero(evenMoment(stencil, 0));
}
