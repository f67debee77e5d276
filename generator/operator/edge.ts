// An edge is an operator as it is seen from one end of the grid: a matrix on a half line, with boundary rows and then
// a stencil for ever. It may be square, rectangular (from one set of points to another), or bilinear in a coefficient.
// Laws are stated on edges, so they hold for every grid that keeps its two ends apart.
// E is the type of an entry: an exact number, a table's rounded number, or a name in a proof.

import { matrix, tabulate, type Vector } from "../exact/matrix.js";
import { ONE, type Rational } from "../exact/rational.js";
import { NO_STENCIL } from "./banded.js";
import type { GridPoints } from "./grid.js";
import { constantTerm, entryTerm, type Monomial, monomialProduct } from "./monomial.js";
import { reach, type Stencil } from "./stencil.js";

/** Rows of entries, in which a missing entry is zero. */
export type EntryRows<E> = readonly (readonly (E | undefined)[])[];

/** Points on a half line, in units of dx: the `first` ones, and then equal steps. */
export interface PointSet {
  readonly first: Vector;
  readonly step: Rational;
}

/** How a rectangular operator maps values at one set of points to values at another. */
export interface Transfer {
  /** The points of the columns, whose values the operator reads. */
  readonly from: PointSet;
  /** The points of the rows, at which it gives its results. */
  readonly to: PointSet;
  /** The interior repeats after `period` rows, and has by then moved `advance` columns. */
  readonly period: number;
  readonly advance: number;
}

/** A linear operator on the half line, whose rows and columns count from the end of the grid. */
export interface Edge<E> {
  /** The number of boundary rows. Every later row is the stencil. */
  readonly rows: number;
  /** The boundary rows have no entries from this column on. */
  readonly width: number;
  /** How far the stencil reaches to either side. */
  readonly reach: number;
  /** Whether `at` gives the entries of H·D and not those of the operator D itself. */
  readonly weighted?: boolean;
  /** Whether it is known to have no entry off its diagonal, which spares a product the search for them. */
  readonly isDiagonal?: boolean;
  /** Missing if the operator is square, on the points of the grid. */
  readonly transfer?: Transfer;
  /** Entry (i, j), as a sum of monomials, so that it can be a constant too. An empty list is zero. */
  at(i: number, j: number): Monomial<E>[];
}

/** In a row of a bilinear operator, the term entry·b[by]·u[column]. */
export interface BilinearTerm<E> {
  readonly by: number;
  readonly column: number;
  readonly entry: E;
}

/** H times an operator that is linear in u and in a coefficient b, for a diagonal H. */
export interface BilinearEdge<E> {
  readonly rows: number;
  /** A row whose terms are all those of the interior, on evenly spaced points. */
  readonly interiorRow: number;
  termsIn(i: number): BilinearTerm<E>[];
}

/** The operators at one end, by the names that laws use. "norm" is H and "boundary" is B. */
export interface GridEnd<E> {
  readonly grid: GridPoints;
  readonly edges: Readonly<Record<string, Edge<E>>>;
  readonly bilinear?: Readonly<Record<string, BilinearEdge<E>>>;
  /** Whether this is the right end, seen on the reversed grid. */
  readonly isRight?: boolean;
}

/** B = diag(−1, 0, 0, …). */
export const BOUNDARY_EDGE: Edge<never> = {
  rows: 1,
  width: 1,
  reach: 0,
  at: (i, j) => (i + j === 0 ? constantTerm(ONE.neg()) : []),
};

/** The square operator with these boundary rows and this stencil. */
export function edgeFrom<E>(rows: EntryRows<E>, stencil: Stencil<E>): Edge<E> {
  return {
    rows: rows.length,
    width: Math.max(rows.length + reach(stencil), ...rows.map((row) => row.length)),
    reach: reach(stencil),
    at: (i, j) => entryTerm(i < rows.length ? rows[i][j] : stencil.coefficients[j - i - stencil.offset]),
  };
}

/** A norm that goes on as a multiple of the identity after its corner. */
export function normEdge<E>(corner: EntryRows<E>, interiorWeight: Rational = ONE): Edge<E> {
  const edge = edgeFrom(corner, NO_STENCIL);
  const isDiagonal = corner.every((row, i) => row.every((entry, j) => i === j || entry === undefined));
  return {
    ...edge,
    isDiagonal,
    at: (i, j) => (i >= corner.length && i === j ? constantTerm(interiorWeight) : edge.at(i, j)),
  };
}

/** The diagonal matrix with these weights. Its other entries are missing, and so zero. */
export const diagonalEntries = <E>(weights: readonly (E | undefined)[]): EntryRows<E> =>
  matrix(weights.length, weights.length, (i, j) => (i === j ? weights[i] : undefined));

/** The column from which the shifts of interior row i count. */
function homeColumn({ period, advance }: Transfer, i: number): number {
  return advance * Math.floor(i / period);
}

/** A rectangular operator. Interior row i is stencils[i mod p], about the column advance·⌊i/p⌋, for p stencils. */
export function rectangularEdge<E>(
  rows: EntryRows<E>,
  stencils: readonly Stencil<E>[],
  { from, to, advance }: Omit<Transfer, "period">,
): Edge<E> {
  const transfer = { from, to, advance, period: stencils.length };
  return {
    rows: rows.length,
    width: Math.max(0, ...rows.map((row) => row.length)),
    reach: Math.max(...stencils.map(reach)),
    transfer,
    at(i, j) {
      if (i < rows.length) return entryTerm(rows[i][j]);
      const { offset, coefficients } = stencils[i % transfer.period];
      return entryTerm(coefficients[j - homeColumn(transfer, i) - offset]);
    },
  };
}

/** The columns in which row i may have entries. */
export function columnsIn(edge: Edge<unknown>, i: number): number[] {
  if (edge.isDiagonal) return [i];
  if (i < edge.rows) return tabulate(edge.width, (j) => j);
  const home = edge.transfer ? homeColumn(edge.transfer, i) : i;
  return tabulate(2 * edge.reach + 1, (k) => home - edge.reach + k);
}

/** Entry (i, j) of the product of the named operators. */
export function productAt<E>(
  edges: GridEnd<E>["edges"],
  names: readonly string[],
  i: number,
  j: number,
): Monomial<E>[] {
  const first = edges[names[0]];
  if (names.length === 1) return first.at(i, j);
  const rest = names.slice(1);
  // A weighted edge already includes the factor H.
  if (names[0] === "norm" && edges[rest[0]].weighted) return productAt(edges, rest, i, j);
  const terms: Monomial<E>[] = [];
  for (const k of columnsIn(first, i))
    for (const a of first.at(i, k)) for (const b of productAt(edges, rest, k, j)) terms.push(monomialProduct(a, b));
  return terms;
}
