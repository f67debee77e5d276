// Builds the artificial dissipation A for a closure with the norm H. H·A is the sum of the copies of a semidefinite
// window that fit on the grid (operator/window.ts), so uᵀ·H·A·u is never negative. The standard one is H·A = Δₛᵀ·Δₛ, where
// Δₛ takes the undivided differences of order s: Δ₁u has the entries uⱼ₊₁ − uⱼ.
// A filter has a window of its own, whose first copies are weakened until h·A has no eigenvalue above its stencil's.

import { NoResultError } from "../../errors.js";
import { toDouble } from "../../exact/double.js";
import { solve } from "../../exact/linear.js";
import {
  type Matrix,
  matrix,
  multiply,
  tabulate,
  transpose,
  type Vector,
  withoutTrailingZeros,
} from "../../exact/matrix.js";
import { binomials } from "../../exact/polynomial.js";
import { isZero, ONE, type Rational, rational, sum, ZERO } from "../../exact/rational.js";
import { cholesky, combine, type Dense, toDense } from "../../float/dense.js";
import { type GridPoints, movedCells, UNIFORM } from "../../operator/grid.js";
import type { Pair } from "../../operator/pair.js";
import type { Stencil } from "../../operator/stencil.js";
import { powerBand } from "../../operator/symbol.js";
import { copiesFrom, mirroredBand, type Window, windowMatrix, windowOf } from "../../operator/window.js";
import { differenceRows } from "../../search/floor.js";
import { type Ceiling, ceilingOf, roomBelow, staysBelow } from "./spectrum.js";

/** Artificial dissipation at unit spacing. The right end is the mirror image of the left. */
export interface Dissipation {
  readonly interior: Stencil;
  /** The first rows of A. */
  readonly rows: Matrix;
}

/** The strengths that a copy of the window may have, in rising order. They are chosen, and follow from no formula. */
const STRENGTHS = [
  ...[10_000, 5000, 2000, 1000, 500, 200, 100, 50].map((denominator) => rational(1, denominator)),
  ...tabulate(20, (k) => rational(k + 1, 20)),
];

/**
 * The rows of the window's first copies, each from the column of its own start. A row is a combination of differences
 * there, by Newton's formula uₙ = Σ C(n, j)·Δʲu₀. On uneven cells it is the same combination of divided differences.
 */
function rowsOfCopies({ rows }: Window, count: number, grid: GridPoints): Matrix[] {
  const width = rows[0].length;
  const uneven = Math.min(count, movedCells(grid));
  const newton = multiply(
    rows,
    matrix(width, width, (n, j) => rational(binomials(n)[j] ?? 0n)),
  );
  const orders = tabulate(width, (j) => j).filter((j) => newton.some((row) => !isZero(row[j])));
  const factors = newton.map((row) => orders.map((j) => row[j]));
  const differences = orders.map((j) => differenceRows(j, uneven, uneven + width, grid));
  return tabulate(count, (start) => {
    if (start >= uneven) return rows;
    return multiply(
      factors,
      differences.map((ofOrder) => ofOrder[start].slice(start, start + width)),
    );
  });
}

/** The first `count` copies of the window, as matrices. */
function firstCopies(window: Window, count: number, grid: GridPoints): Matrix[] {
  const uniform = windowMatrix(window);
  return rowsOfCopies(window, count, grid).map((rows) =>
    rows === window.rows ? uniform : multiply(transpose(rows), multiply(window.weights, rows)),
  );
}

/** A from the copies of its window, one for each boundary row. Those beyond the list of strengths are whole. */
function summed(band: Vector, copies: readonly Matrix[], strengths: Vector, norm: Matrix): Dissipation {
  const s = band.length - 1;
  const entry = (i: number, j: number): Rational =>
    sum(copies.map((copy, start) => copy[i - start]?.[j - start]?.mul(strengths[start] ?? ONE) ?? ZERO));
  const energyRows = matrix(copies.length, copies.length + s, entry);
  // H is the identity beyond its r×r corner.
  const r = norm.length;
  const rows = [...solve(norm, energyRows.slice(0, r)), ...energyRows.slice(r)];
  return { interior: { offset: -s, coefficients: mirroredBand(band) }, rows: rows.map(withoutTrailingZeros) };
}

/** A row differs from the stencil if H does there, or if it is within s of the end or of an uneven cell. */
const fewestRows = ({ norm, grid = UNIFORM }: Pair, s: number): number => Math.max(norm.length, s + movedCells(grid));

/** A = H⁻¹·Δₛᵀ·Δₛ, whose stencil is (−1)ˢ times the central difference of order 2s. */
export function deriveDissipation(pair: Pair, s: number): Dissipation {
  const window = { rows: differenceRows(s, 1, s + 1), weights: [[ONE]] };
  const band = powerBand(s).map((c) => rational(c));
  return summed(band, firstCopies(window, fewestRows(pair, s), pair.grid ?? UNIFORM), [], pair.norm);
}

/**
 * Strengths for the first copies that keep H·A under the ceiling, judged in floats. All rise together from zero, and
 * each stops where it must. Zero is possible, since H is the identity under the later copies.
 */
function strengthsBelow(ceiling: Ceiling, window: Window, copies: readonly Matrix[], norm: Matrix): Vector {
  const size = copies.length + window.rows[0].length - 1;
  const later = toDense(copiesFrom(windowMatrix(window), copies.length, size, size));
  const room = combine(toDense(roomBelow(ceiling, norm, size)), [-1], [later]);
  const placed: Dense[] = copies.map((copy, start) =>
    toDense(matrix(size, size, (i, j) => copy[i - start]?.[j - start] ?? ZERO)),
  );
  const fits = (strengths: Vector): boolean => {
    const factors = strengths.map((strength) => -toDouble(strength));
    return cholesky(combine(room, factors, placed)) !== undefined;
  };
  let strengths: Vector = copies.map(() => ZERO);
  for (const strength of STRENGTHS) {
    for (let start = copies.length - 1; start >= 0; start--) {
      const raised = strengths.with(start, strength);
      if (fits(raised)) strengths = raised;
    }
  }
  return strengths;
}

/** The A with this band as its stencil, whose eigenvalues lie between 0 and the peak of its symbol. */
export function closeFilter(pair: Pair, band: Vector): Dissipation {
  const { norm, grid = UNIFORM } = pair;
  const s = band.length - 1;
  const window = windowOf(band);
  const ceiling = ceilingOf(band);
  if (!window || !ceiling)
    throw new NoResultError("its symbol comes too near zero or its peak, without touching it; give fewer digits");

  const weakened = Math.max(norm.length, movedCells(grid));
  const copies = firstCopies(window, weakened + s, grid);
  for (const strengths of [[], strengthsBelow(ceiling, window, copies.slice(0, weakened), norm)]) {
    const lastWeak = strengths.findLastIndex((strength) => strength.lt(ONE));
    // The proof of the bound may need a larger corner than the rows that differ from the stencil.
    for (let count = Math.max(fewestRows(pair, s), lastWeak + s + 1); count <= copies.length; count++) {
      const dissipation = summed(band, copies.slice(0, count), strengths, norm);
      if (staysBelow(ceiling, norm, dissipation.rows)) return dissipation;
    }
  }
  throw new NoResultError("no boundary rows were found that keep its eigenvalues within the stencil's");
}
