// The one form to which the laws of every kind are lowered: equations, orders, positive and semidefinite matrices, and
// the layout that those take for granted. They are stated in entries E of any type. verify/ reads them in exact
// numbers, audit/ in a table's rounded entries, and proof/ in symbols.
// Each condition has an `is`, which says what sort it is, and the `name` of the law that it comes from. A `fault` is the
// message that is shown if it fails. A polynomial in the entries is a list of monomials, which are added up.

import { type Matrix, tabulate } from "../exact/matrix.js";
import type { Rational } from "../exact/rational.js";
import type { EntryRows } from "./edge.js";
import { degreeFor, type Exactness, type Orders, type Semidefiniteness } from "./law.js";
import type { Monomial } from "./monomial.js";

/**
 * Bounds how much an equation depends on the points of the grid, which a table may give only rounded.
 * If each point moves by at most δ, the equation changes by at most 2·degree·Σ|terms|·δ/length.
 */
export interface GridSensitivity<E> {
  readonly terms: readonly Monomial<E>[];
  readonly degree: number;
  readonly length: Rational;
}

/** Where in an operator that is made of blocks an equation is, so that an audit can say where to look. */
export interface EquationSite {
  /** The rows that it is about. There are none for the accuracy of the interior. */
  readonly rows: readonly number[];
  /** The one block that holds all its entries: that of a point, the interior's, or the boundary derivative. */
  readonly block?: number | "interior" | "slope";
}

/** Two polynomials in the entries are equal. */
export interface LawEquation<E> {
  /** The name of its law. */
  readonly law: string;
  /** The label under which a printed proof lists this equation. */
  readonly group: string;
  readonly left: readonly Monomial<E>[];
  readonly right: readonly Monomial<E>[];
  /** The message that says that this equation fails, and where. */
  fault(): string;
  /** The message that exact verification gives in place of `fault`. It takes the values of the two sides, as text. */
  exactFault?(left: string, right: string): string;
  /** Missing if the points of the grid take no part in it. */
  sensitivity?(): GridSensitivity<E>;
  readonly site?: EquationSite;
}

/** Some equations hold. They are written out only when they are asked for, since that is costly. */
export interface EquationsCondition<E> {
  readonly is: "equations";
  readonly name: string;
  equations(): LawEquation<E>[];
}

/** The equations that say that a row is exact on polynomials of one degree. */
export type RowEquations<E> = (degree: number) => LawEquation<E>[];

/** The moments of a row: that of the degree d is the linear form Σₖ termsₖ·distancesₖᵈ. */
export interface Moments<E> {
  readonly terms: readonly Monomial<E>[];
  readonly distances: readonly Rational[];
}

/**
 * A row of a linear operator for the derivative of order m is exact on the degree d if its `own` moment of that degree
 * is d!/(d − m)! times the moment d − m of its `weights`, or 0 for d < m. For a row of D, `weights` is a single 1 at the
 * row's own point. For a row of H·D, it is that row of H.
 */
export interface RowMoments<E> {
  readonly own: Moments<E>;
  readonly weights: Moments<E>;
}

/** A law of exactness, with the equations of each row that it is about. */
export interface OrderCondition<E> {
  readonly is: "order";
  readonly name: string;
  readonly law: Exactness;
  readonly rows: readonly RowEquations<E>[];
  /** What the equations of `rows` are written out from, for all degrees at once. Missing for a bilinear operator. */
  readonly moments?: readonly (() => RowMoments<E>)[];
  /** The reach of the operator's stencil. */
  readonly reach: number;
  /** The highest order that is looked for. It ends the search for a row that is exact on every degree, as zero may be. */
  readonly highest: number;
}

/** A matrix is positive definite. */
export interface PositiveCondition<E> {
  readonly is: "positive";
  readonly name: string;
  readonly fault: string;
  matrix(): EntryRows<E>;
  /** If the matrix is only the corner of a banded one: the letter of that, and its stencil from the diagonal on. */
  readonly banded?: { readonly symbol: string; readonly band: readonly (E | undefined)[] };
}

/** Each of some symmetric matrices is positive semidefinite. */
export interface BlocksCondition<E> {
  readonly is: "semidefinite blocks";
  readonly name: string;
  readonly blocks: readonly { readonly matrix: EntryRows<E>; readonly fault: string }[];
  /** A stronger condition: if these other matrices are all semidefinite, so are the blocks. It is reported by its name. */
  readonly sufficient?: {
    readonly name: string;
    /** Undefined if the statement makes no sense for these operators. */
    matrices(numberIn: (entry: E) => Rational): Matrix[] | undefined;
  };
}

/** What the other conditions take for granted, such as enough boundary rows for the stencil. */
export interface LayoutCondition {
  readonly is: "layout";
  readonly name: string;
  /** What is wrong with the layout, or undefined if nothing is. */
  readonly fault: string | undefined;
}

export type Condition<E> =
  | EquationsCondition<E>
  | OrderCondition<E>
  | PositiveCondition<E>
  | Semidefiniteness
  | BlocksCondition<E>
  | LayoutCondition;

/** A list of conditions. Faults are reported, and a proof is written, in the order of the list. */
export type Conditions<E> = readonly Condition<E>[];

export const orderConditions = <E>(conditions: Conditions<E>): OrderCondition<E>[] =>
  conditions.filter((condition) => condition.is === "order");

/** The messages of the layout conditions that fail. */
export const layoutFaults = (conditions: Conditions<unknown>): string[] =>
  conditions
    .filter((condition) => condition.is === "layout")
    .map(({ fault }) => fault)
    .filter((fault) => fault !== undefined);

/** Every equation among the conditions, with those of each row up to the order that its law asks for. */
export function equationsIn<E>(conditions: Conditions<E>): LawEquation<E>[] {
  return conditions.flatMap((condition) => {
    if (condition.is === "equations") return condition.equations();
    if (condition.is !== "order") return [];
    // The degrees count from 0, so there is one more of them than the highest degree.
    const degrees = degreeFor(condition.law, condition.law.order) + 1;
    return condition.rows.flatMap((row) => tabulate(degrees, row).flat());
  });
}

/** The conditions, changed to require the orders in `claims`, such as { boundaryOrder: 2 }. Other keys are ignored. */
export function withOrders<E>(conditions: Conditions<E>, claims: object): Conditions<E> {
  const orders: Partial<Orders> = { ...claims };
  return conditions.map((condition) => {
    if (condition.is !== "order") return condition;
    return { ...condition, law: { ...condition.law, order: orders[condition.name] ?? condition.law.order } };
  });
}

/**
 * Merges order conditions of the same name into one that has a single "row", which holds the equations of all their rows.
 * Its equations are then listed for all rows at degree 0, then for all at degree 1, and so on, and not row by row.
 */
export function byDegree<E>(...conditions: OrderCondition<E>[]): OrderCondition<E> {
  const rows = conditions.flatMap((condition) => condition.rows);
  const isLinear = conditions.every((condition) => condition.moments);
  const moments = isLinear ? conditions.flatMap((condition) => condition.moments ?? []) : undefined;
  return { ...conditions[0], moments, rows: [(degree) => rows.flatMap((row) => row(degree))] };
}
