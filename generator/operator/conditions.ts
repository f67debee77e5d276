import { tabulate } from "../exact/matrix.js";
import { factorial, isZero, ONE, type Rational, raised, rational, ZERO } from "../exact/rational.js";
import { NO_STENCIL } from "./banded.js";
import { type GridPoints, pointAt } from "./grid.js";
import {
  type Combination,
  degreeFor,
  type Equality,
  type Exactness,
  isExactness,
  type Law,
  partsIn,
  type Symmetry,
  sidesOf,
} from "./law.js";
import { reach, type Stencil } from "./stencil.js";

// A law at one end of the grid, as polynomials in the entries of its operators. An entry E may be anything.

export interface Monomial<E> {
  readonly factor: Rational;
  readonly entries: readonly E[];
}

/** An operator as it is seen from one end. */
export interface Edge<E> {
  /** The stencil follows after so many rows, which have at most `width` columns. */
  readonly rows: number;
  readonly width: number;
  readonly reach: number;
  /** Whether `at` gives H times the operator. */
  readonly weighted?: boolean;
  at(i: number, j: number): Monomial<E>[];
}

export interface GridEnd<E> {
  readonly grid: GridPoints;
  readonly edges: Readonly<Record<string, Edge<E>>>;
}

/** One equation of a law. */
export interface Condition<E> {
  readonly row: number;
  /** The column, or the degree of the polynomial. */
  readonly index: number;
  readonly left: readonly Monomial<E>[];
  readonly right: readonly Monomial<E>[];
}

export const constantTerm = (factor: Rational): Monomial<never>[] => (isZero(factor) ? [] : [{ factor, entries: [] }]);
export const entryTerm = <E>(entry: E | undefined, factor: Rational = ONE): Monomial<E>[] =>
  entry === undefined ? [] : [{ factor, entries: [entry] }];
export const scaledBy = <E>(factor: Rational, terms: readonly Monomial<E>[]): Monomial<E>[] =>
  isZero(factor) ? [] : terms.map((term) => ({ ...term, factor: term.factor.mul(factor) }));

export const BOUNDARY_EDGE: Edge<never> = {
  rows: 1,
  width: 1,
  reach: 0,
  at: (i, j) => (i + j === 0 ? constantTerm(ONE.neg()) : []),
};

/** The edge of these rows and this stencil. */
export function edgeFrom<E>(rows: readonly (readonly (E | undefined)[])[], stencil: Stencil<E>): Edge<E> {
  return {
    rows: rows.length,
    width: Math.max(rows.length + reach(stencil), ...rows.map((row) => row.length)),
    reach: reach(stencil),
    at: (i, j) => entryTerm(i < rows.length ? rows[i][j] : stencil.coefficients[j - i - stencil.offset]),
  };
}

export function normEdge<E>(corner: readonly (readonly (E | undefined)[])[]): Edge<E> {
  const edge = edgeFrom(corner, NO_STENCIL);
  return { ...edge, at: (i, j) => (i >= corner.length && i === j ? constantTerm(ONE) : edge.at(i, j)) };
}

function columnsIn({ rows, width, reach: s }: Edge<unknown>, i: number): number[] {
  return i < rows ? tabulate(width, (j) => j) : tabulate(2 * s + 1, (k) => i - s + k);
}

export function productAt<E>(edges: GridEnd<E>["edges"], of: readonly string[], i: number, j: number): Monomial<E>[] {
  const [first, ...rest] = of;
  if (rest.length === 0) return edges[first].at(i, j);
  if (first === "norm" && edges[rest[0]].weighted) return productAt(edges, rest, i, j);
  return columnsIn(edges[first], i).flatMap((k) =>
    edges[first].at(i, k).flatMap((a) =>
      productAt(edges, rest, k, j).map((b) => ({
        factor: a.factor === ONE ? b.factor : a.factor.mul(b.factor),
        entries: [...a.entries, ...b.entries],
      })),
    ),
  );
}

/** The entries in the rows and columns of the corner, and those of one interior row and column for all the rest. */
function entryConditions<E>(law: Equality | Symmetry, { edges }: GridEnd<E>): Condition<E>[] {
  const most = (key: "rows" | "width" | "reach"): number => Math.max(...partsIn(law).map((part) => edges[part][key]));
  const rows = most("rows");
  const size = Math.max(most("width"), rows + most("reach") + 1);
  const at = (side: Combination, i: number, j: number): Monomial<E>[] =>
    side.flatMap(({ of, transposed: flipped, negative }) => {
      const terms = flipped ? productAt(edges, of, j, i) : productAt(edges, of, i, j);
      return negative ? scaledBy(ONE.neg(), terms) : terms;
    });
  const [left, right] = sidesOf(law);
  const from = (i: number): number => (law.is === "symmetric" ? i + 1 : law.repeats ? i : 0);
  return tabulate(size, (i) =>
    tabulate(i <= rows ? size : rows + 1, (j) => j)
      .slice(from(i))
      .map((j) => ({ row: i, index: j, left: at(left, i, j), right: at(right, i, j) })),
  ).flat();
}

/** Row i on the polynomial (x − xᵢ)^degree. */
export function rowCondition<E>(law: Exactness, { grid, edges }: GridEnd<E>, i: number, degree: number): Condition<E> {
  const edge = edges[law.part];
  const on = (some: Edge<E>, exponent: number): Monomial<E>[] =>
    columnsIn(some, i).flatMap((j) => {
      const terms = some.at(i, j);
      if (terms.length === 0) return terms;
      const distance = law.where === "inside" ? rational(j - i) : pointAt(grid, j).sub(pointAt(grid, i));
      return scaledBy(raised(distance, exponent), terms);
    });
  const rest = degree - law.power;
  const derivative =
    rest < 0 || law.vanishes ? [] : edge.weighted ? on(edges.norm, rest) : constantTerm(raised(ZERO, rest));
  const factor = rational(factorial(degree), factorial(rest));
  return { row: i, index: degree, left: on(edge, degree), right: scaledBy(factor, derivative) };
}

/** The rows that a law of exactness is about. */
export function rowsUnder({ part, where }: Exactness, { edges }: GridEnd<unknown>): number[] {
  return where === "inside" ? [edges[part].rows] : tabulate(edges[part].rows, (i) => i);
}

/** None for a law that is an inequality. */
export function conditionsOf<E>(law: Law, end: GridEnd<E>): Condition<E>[] {
  if (law.is === "equal" || law.is === "symmetric") return entryConditions(law, end);
  if (!isExactness(law)) return [];
  return rowsUnder(law, end).flatMap((i) =>
    tabulate(degreeFor(law, law.order) + 1, (degree) => rowCondition(law, end, i, degree)),
  );
}
