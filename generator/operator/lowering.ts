// Takes laws and the operators at one end of the grid, and gives the conditions on their entries. An equality of two
// matrices on a half line becomes finitely many equations, since beyond a corner its entries only repeat.

import { matrix, tabulate } from "../exact/matrix.js";
import { ONE } from "../exact/rational.js";
import type { Condition, LawEquation, LayoutCondition } from "./conditions.js";
import { type Edge, type GridEnd, productAt } from "./edge.js";
import { exactnessCondition } from "./exactness.js";
import { movedCells, rises } from "./grid.js";
import { type Combination, type Equality, type Exactness, type Law, partsIn, type Symmetry } from "./law.js";
import { type Monomial, scaledBy } from "./monomial.js";

/** Row i and column j of a matrix. */
interface Place {
  readonly i: number;
  readonly j: number;
}

/** The places of a size×size matrix for which `isWanted` holds, row by row. */
function placesUpTo(size: number, isWanted: (i: number, j: number) => boolean): Place[] {
  const places: Place[] = [];
  for (let i = 0; i < size; i++) for (let j = 0; j < size; j++) if (isWanted(i, j)) places.push({ i, j });
  return places;
}

/** Of the wanted places, those whose equations imply all others, row by row. */
function decidingPlaces(edges: readonly Edge<unknown>[], isWanted: (i: number, j: number) => boolean): Place[] {
  const rows = Math.max(...edges.map((edge) => edge.rows));
  const width = Math.max(...edges.map((edge) => edge.width));
  const reach = Math.max(...edges.map((edge) => edge.reach));
  const transfers = edges.map((edge) => edge.transfer).filter((transfer) => transfer !== undefined);
  // For square operators these are the boundary rows and columns, and the first interior row and column. The equation
  // at any later place (i, j) is the same as that at (i − 1, j − 1).
  if (transfers.length === 0)
    return placesUpTo(Math.max(width, rows + reach + 1), (i, j) => Math.min(i, j) <= rows && isWanted(i, j));
  // For rectangular ones, a square is taken that reaches a whole period beyond the boundary rows. One set of points may
  // be up to `ratio` times as fine as the other, so its size is multiplied by that.
  const ratio = Math.max(...transfers.flatMap(({ period, advance }) => [period, advance]));
  return placesUpTo(ratio * (Math.max(rows, width) + reach + ratio), isWanted);
}

/** The places in one row that is so far inside that no product of these operators reaches a boundary row from it. */
function insidePlaces(edges: readonly Edge<unknown>[]): Place[] {
  const reach = edges.reduce((total, edge) => total + edge.reach, 0);
  const i = Math.max(...edges.map((edge) => edge.rows)) + 2 * reach;
  return tabulate(2 * reach + 1, (k) => ({ i, j: i - reach + k }));
}

/** Entry (i, j) of a sum of products, as a polynomial in the entries of the operators. */
function combinationAt<E>({ edges }: GridEnd<E>, combination: Combination, i: number, j: number): Monomial<E>[] {
  let total: Monomial<E>[] = [];
  for (const { of, transposed, negative } of combination) {
    const terms = transposed ? productAt(edges, of, j, i) : productAt(edges, of, i, j);
    total = total.concat(negative ? scaledBy(ONE.neg(), terms) : terms);
  }
  return total;
}

const edgesIn = <E>({ edges }: GridEnd<E>, combination: Combination): Edge<E>[] =>
  partsIn(combination).map((part) => edges[part]);

const endText = ({ isRight }: GridEnd<unknown>): string => (isRight ? ", at the right end" : "");

/** The equations left(i, j) = right(i, j). If the law `repeats` below the diagonal, only those with j ≥ i are given. */
function equalityEquations<E>(law: Equality, end: GridEnd<E>): LawEquation<E>[] {
  const edges = edgesIn(end, [...law.left, ...law.right]);
  const places = law.where ? insidePlaces(edges) : decidingPlaces(edges, (i, j) => !law.repeats || j >= i);
  return places.map(({ i, j }) => ({
    law: law.name,
    group: law.group(i, j),
    left: combinationAt(end, law.left, i, j),
    right: combinationAt(end, law.right, i, j),
    fault: () => `${law.fault} at ${law.place?.(i, j) ?? `(${i}, ${j})`}${endText(end)}`,
    exactFault: law.place
      ? undefined
      : (left: string, right: string) => `${law.fault}: it gives ${left} at (${i}, ${j}) and not ${right}`,
  }));
}

/** The equations A(i, j) = A(j, i) for j > i, where A is the law's sum of products. */
function symmetryEquations<E>(law: Symmetry, end: GridEnd<E>): LawEquation<E>[] {
  return decidingPlaces(edgesIn(end, law.of), (i, j) => j > i).map(({ i, j }) => ({
    law: law.name,
    group: law.group,
    left: combinationAt(end, law.of, i, j),
    right: combinationAt(end, law.of, j, i),
    fault: () => `${law.fault} at (${i}, ${j})${endText(end)}`,
    exactFault: () => law.fault,
  }));
}

/** The stencil of a square operator must stay on the grid, and on its evenly spaced part. */
function reachFault({ part, symbol }: Exactness, { grid, edges }: GridEnd<unknown>): string | undefined {
  const { rows, reach } = edges[part];
  const needed = reach + movedCells(grid);
  if (reach > rows) return `the stencil of ${symbol} reaches ${reach} points, past the ${rows} boundary rows`;
  if (needed > rows)
    return `the stencil of ${symbol} reaches into the uneven cells of the grid; it needs ${needed} boundary rows`;
  return undefined;
}

/** The conditions that one law gives at one end. */
function lowered<E>(law: Law, end: GridEnd<E>): Condition<E>[] {
  switch (law.is) {
    case "equal":
      return [{ is: "equations", name: law.name, equations: () => equalityEquations(law, end) }];
    case "symmetric":
      return [{ is: "equations", name: law.name, equations: () => symmetryEquations(law, end) }];
    case "exact": {
      const order = exactnessCondition(law, end);
      // The stencil of a square linear operator also needs enough boundary rows before it. Other kinds see to that themselves.
      if (law.where === "ends" || law.bilinear || end.edges[law.part].transfer) return [order];
      return [order, { is: "layout", name: "reach", fault: reachFault(law, end) }];
    }
    case "positive": {
      const { rows, reach, at } = end.edges[law.part];
      // Each entry of a norm's corner is either missing or one monomial, which is that entry alone.
      const entryAt = (i: number, j: number): E | undefined => at(i, j).at(0)?.entries[0];
      const band = tabulate(reach + 1, (d) => entryAt(rows, rows + d));
      const banded = law.banded === undefined ? undefined : { symbol: law.banded, band };
      return [{ ...law, banded, matrix: () => matrix(rows, rows, entryAt) }];
    }
    case "semidefinite":
      // This law is tested on the whole operator with both its ends, so it is listed only once, at the left end.
      return end.isRight ? [] : [law];
  }
}

/** Lowers laws to the conditions on the operators at one end, in the order of the laws. */
export const conditionsOf = <E>(laws: readonly Law[], end: GridEnd<E>): Condition<E>[] =>
  laws.flatMap((law) => lowered(law, end));

/** The condition that the points of the grid start at 0 and rise. */
export const gridCondition = ({ grid }: Pick<GridEnd<unknown>, "grid">): LayoutCondition => ({
  is: "layout",
  name: "grid",
  fault: rises(grid) ? undefined : "the grid does not rise from 0",
});
