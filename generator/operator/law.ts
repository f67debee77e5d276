// Laws say, as data, what it means for operators to be of a kind: which products of them are equal, on which
// polynomials their rows are exact, and what must be positive. They name operators, which may be square, rectangular
// or bilinear (edge.ts). lowering.ts turns them into the conditions that verify/, audit/ and proof/ read.

import type { Rational } from "../exact/rational.js";
import type { Banded } from "./banded.js";
import type { GridPoints } from "./grid.js";

/** Named square operators on one grid, with both their ends. "norm" is H and "boundary" is B = diag(−1, 0, …, 0, 1). */
export interface OperatorSet {
  readonly grid: GridPoints;
  readonly parts: Readonly<Record<string, Banded>>;
}

/**
 * A product of named operators: { of: ["norm", "plus"], transposed: true } is (H·D₊)ᵀ, and `negative` gives it a minus
 * sign. At most one factor may have a stencil that reaches beyond its own point.
 */
export interface Product {
  readonly of: readonly string[];
  readonly transposed?: boolean;
  readonly negative?: boolean;
}

/** A sum of products. */
export type Combination = readonly Product[];

interface StatedLaw {
  /** Verification reports its result for the law under this name. */
  readonly name: string;
  /** The message that is shown if the law fails. */
  readonly fault: string;
}

/** Two sums of products are the same matrix. */
export interface Equality extends StatedLaw {
  readonly is: "equal";
  readonly left: Combination;
  readonly right: Combination;
  /** With "inside", only the stencils are equal. Every factor of a product may then reach beyond its own point. */
  readonly where?: "inside";
  /** Whether the equation at (j, i) repeats that at (i, j). */
  readonly repeats?: boolean;
  /** Labels the equation at (i, j) in a proof. */
  group(i: number, j: number): string;
  /** Names the place (i, j) in a message, if its two indices mean different things. */
  place?(i: number, j: number): string;
}

/** A sum of products is a symmetric matrix. */
export interface Symmetry extends StatedLaw {
  readonly is: "symmetric";
  readonly of: Combination;
  /** Labels its equations in a proof. */
  readonly group: string;
}

/**
 * The rows of an operator, divided by dx^power, give the derivative number `power` with an error O(dx^order). So they
 * are exact on the polynomials up to the degree order + power − 1. A second derivative of order 2 is exact on cubics.
 */
export interface Exactness {
  readonly is: "exact";
  /** The order that is found is reported under this name. Laws that share it report the lower order. */
  readonly name: string;
  /** The message if the law fails. Without it, verification names the first row and degree that fail. */
  readonly fault?: string;
  /** The name of the operator that the law is about. */
  readonly part: string;
  /** Whether the law is about the interior stencil or the boundary rows. */
  readonly where: "inside" | "ends";
  /** Which derivative the rows give: 1 for the first, 2 for the second, and 0 for an interpolation. */
  readonly power: number;
  /** The rows give this multiple of the derivative, as those of a fitted stencil do (slope.ts). By default it is 1. */
  readonly slope?: Rational;
  /** Whether the rows give zero in place of a derivative. */
  readonly vanishes?: boolean;
  /** For a bilinear operator, what it gives at x = 0 for b = xᵃ and u = xᶜ, where a + c = power. */
  readonly bilinear?: (a: number, c: number) => number;
  /** The lowest order that the law accepts. Verification reports the order that really holds, which may be higher. */
  readonly order: number;
  /** The highest order that is looked for, if the kind knows one. */
  readonly highest?: number;
  /** The operator's name in a message. */
  readonly symbol: string;
  /** What a message calls the failing row. By default that is like "row 2 of D₋" or "the stencil of D₋". */
  readonly rowName?: string;
  /** A proof labels an equation by group, degree and letter, like "ord2a". The default is "inner" inside, or else "ord". */
  readonly group?: string;
  /** The letter that ends those labels, and tells the operators apart. */
  readonly letter: string;
}

/** A norm is positive definite. */
export interface Positivity extends StatedLaw {
  readonly is: "positive";
  /** The name of the norm. Unless it is `banded`, it must be a positive multiple of the identity outside its corners. */
  readonly part: string;
  /** For a norm with a stencil, its letter in a proof. It must be definite on every grid that holds both its corners. */
  readonly banded?: string;
}

/** A square banded operator is positive semidefinite on every grid. */
export interface Semidefiniteness extends StatedLaw {
  readonly is: "semidefinite";
  /** The operator, as a sum of products. Another law must ensure that it is symmetric. */
  readonly of: Combination;
  /**
   * Whether the law is only reported, and not required. A zero matrix fails an optional law, so that a central pair,
   * which has H·(D₋ − D₊) = 0, is not reported as dissipative.
   */
  readonly optional?: boolean;
  /** A hint: the name of an operator X. If the matrix turns out to equal XᵀHX, that proves the law on every grid. */
  readonly square?: string;
}

export type Law = Equality | Symmetry | Exactness | Positivity | Semidefiniteness;

/** The orders of some operators, by the names of their laws. */
export type Orders = Readonly<Record<string, number>>;

export const isExactness = (law: Law): law is Exactness => law.is === "exact";

/** The highest degree of the polynomials that rows of this order treat exactly. */
export const degreeFor = ({ power }: Exactness, order: number): number => order + power - 1;
/** The inverse of `degreeFor`: the order of rows that are exact up to this degree. */
export const orderFor = ({ power }: Exactness, degree: number): number => degree + 1 - power;

/** The names of the operators in a sum of products. */
export const partsIn = (combination: Combination): string[] => combination.flatMap(({ of }) => of);

/** "every" if a law is proved for every grid; otherwise the sizes at which it was checked exactly. */
export type GridSizes = "every" | readonly number[];

/** Puts those sizes into words. N is the number of points. */
export const gridsText = (sizes: GridSizes): string =>
  sizes === "every" ? "proved for every N" : `checked at N = ${sizes.join(", ")}`;
