// The operators that every pair offers as a kernel or a matrix: D₋, D₊, their mean, their difference, the norm H and Q = H·D₋.
// Each is at unit spacing, and is divided by dx to its `power`.

import { type Matrix, matrix, multiply, tabulate } from "../exact/matrix.js";
import { HALF, ONE, type Rational, ZERO } from "../exact/rational.js";
import type { Banded } from "./banded.js";
import { operatorOf, type Pair, wholeNorm } from "./pair.js";
import { interiorWeightOf } from "./slope.js";
import { coefficientAt, reach, scaledStencil } from "./stencil.js";

/** p·A + q·B, for operators whose stencils have the same reach. */
function combined(p: Rational, a: Banded, q: Rational, b: Banded): Banded {
  const rows = (first: Matrix, second: Matrix): Matrix =>
    first.map((row, i) =>
      tabulate(Math.max(row.length, second[i].length), (j) => p.mul(row[j] ?? ZERO).add(q.mul(second[i][j] ?? ZERO))),
    );
  const s = reach(a.interior);
  const coefficients = tabulate(2 * s + 1, (k) =>
    p.mul(coefficientAt(a.interior, k - s)).add(q.mul(coefficientAt(b.interior, k - s))),
  );
  return { left: rows(a.left, b.left), interior: { offset: -s, coefficients }, right: rows(a.right, b.right) };
}

/** p·D₋ + q·D₊. */
const mixture = (pair: Pair, p: Rational, q: Rational): Banded =>
  combined(p, operatorOf(pair, "minus"), q, operatorOf(pair, "plus"));

/** Q = H·D₋. H has nothing beside its corners, so each end of Q is a corner times the boundary rows of D₋. */
function weightedMinus(pair: Pair): Banded {
  const { left, interior, right } = operatorOf(pair, "minus");
  const timesNorm = (rows: Matrix): Matrix => {
    const width = Math.max(...rows.map((row) => row.length));
    return multiply(
      pair.norm,
      matrix(rows.length, width, (i, j) => rows[i][j] ?? ZERO),
    );
  };
  return { left: timesNorm(left), interior: scaledStencil(interior, interiorWeightOf(pair)), right: timesNorm(right) };
}

/** The operators by name. `summary` describes a kernel that takes u and writes `out`, and `of` builds the operator. */
export const PAIR_OPERATORS = {
  minus: {
    summary: "D₋u, the derivative for waves that move to the right",
    power: 1,
    of: (pair: Pair): Banded => operatorOf(pair, "minus"),
  },
  plus: {
    summary: "D₊u, the derivative for waves that move to the left",
    power: 1,
    of: (pair: Pair): Banded => operatorOf(pair, "plus"),
  },
  central: {
    summary: "(D₋ + D₊)u/2, the derivative without dissipation",
    power: 1,
    of: (pair: Pair): Banded => mixture(pair, HALF, HALF),
  },
  dissipation: {
    summary: "(D₋ − D₊)u, which damps when it is subtracted",
    power: 1,
    of: (pair: Pair): Banded => mixture(pair, ONE, ONE.neg()),
  },
  norm: {
    summary: "Hu, so that the energy is the sum of u·out",
    power: -1,
    of: wholeNorm,
  },
  weighted: {
    summary: "Qu = H·D₋u",
    power: 0,
    of: weightedMinus,
  },
} as const;
