import type { Banded } from "./banded.js";
import type { GridPoints } from "./grid.js";

// What it means for operators to be of a kind, as data. verify/ reads a law in exact numbers, audit/ in a table's
// rounded entries, and proof/ in symbols.

/** Named operators on one grid. "norm" is H and "boundary" is B = diag(−1, 0, …, 0, 1). */
export interface OperatorSet {
  readonly grid: GridPoints;
  readonly parts: Readonly<Record<string, Banded>>;
}

/** A product of parts, of which at most one has a stencil that reaches beyond its own point. */
export interface Product {
  readonly of: readonly string[];
  readonly transposed?: boolean;
  readonly negative?: boolean;
}

/** A sum of products. */
export type Combination = readonly Product[];

interface Stated {
  /** What is found of a law is reported under this name. */
  readonly name: string;
  /** Says that it fails. */
  readonly fault: string;
  /** Names its equations in a proof, in place of `name`. */
  readonly group?: string;
}

export interface Equality extends Stated {
  readonly is: "equal";
  readonly left: Combination;
  readonly right: Combination;
  /** Whether the equation at (j, i) repeats that at (i, j). */
  readonly repeats?: boolean;
}

export interface Symmetry extends Stated {
  readonly is: "symmetric";
  readonly of: Combination;
}

/** Divided by dx^power, the rows give that derivative with an error of this order. */
export interface Exactness extends Stated {
  readonly is: "exact";
  readonly part: string;
  /** The part's name in a message. */
  readonly symbol: string;
  readonly where: "inside" | "ends";
  readonly power: number;
  /** Whether they give zero in place of a derivative. */
  readonly vanishes?: boolean;
  readonly order: number;
}

export interface Positivity extends Stated {
  readonly is: "positive";
  /** A part that is the identity outside its corners. */
  readonly part: string;
}

export interface Semidefiniteness extends Stated {
  readonly is: "semidefinite";
  /** Another law must make it symmetric. */
  readonly of: Combination;
  /** Whether operators are sound without it. It is then only reported, and does not hold of a zero matrix. */
  readonly optional?: boolean;
  /** A part X for which it may be XᵀHX, which would prove it. */
  readonly square?: string;
}

export type Law = Equality | Symmetry | Exactness | Positivity | Semidefiniteness;

/** The orders of some operators, by the names of their laws. */
export type Orders = Readonly<Record<string, number>>;

export const isExactness = (law: Law): law is Exactness => law.is === "exact";

/** The highest degree of the polynomials that rows of this order treat exactly. */
export const degreeFor = ({ power }: Exactness, order: number): number => order + power - 1;
export const orderFor = ({ power }: Exactness, degree: number): number => degree + 1 - power;

/** The laws, with the orders that `claims` has for them. */
export function withOrders(laws: readonly Law[], claims: object): Law[] {
  const orders = claims as Partial<Orders>;
  return laws.map((law) => (isExactness(law) ? { ...law, order: orders[law.name] ?? law.order } : law));
}

/** An equality, or a symmetry as one. */
export const sidesOf = (law: Equality | Symmetry): [Combination, Combination] =>
  law.is === "equal"
    ? [law.left, law.right]
    : [law.of, law.of.map((product) => ({ ...product, transposed: !product.transposed }))];

export function partsIn(law: Law): string[] {
  if ("part" in law) return [law.part];
  return (law.is === "equal" ? [...law.left, ...law.right] : law.of).flatMap(({ of }) => of);
}

/** "every" if a law is proved for every grid; otherwise the sizes at which it was checked exactly. */
export type GridSizes = "every" | readonly number[];

export const gridsText = (sizes: GridSizes): string =>
  sizes === "every" ? "proved for every N" : `checked at N = ${sizes.join(", ")}`;
