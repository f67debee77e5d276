// The kinds whose laws are `Requirements`, as subjects of an audit.

import { type Matrix, tabulate, type Vector } from "../exact/matrix.js";
import { isZero, largest, ONE, type Rational, ZERO } from "../exact/rational.js";
import { scaledBy } from "../operator/conditions.js";
import { narrowestCell } from "../operator/grid.js";
import type { Orders } from "../operator/law.js";
import { ordersUnder, type Requirement, type Requirements, requirementsAt } from "../operator/requirements.js";
import type { Entry } from "./entry.js";
import { type Equation, holds, leewayFor, type TableEnd } from "./equations.js";
import type { Subject } from "./subject.js";

/** How far rounding may have moved a point of the grid, over the narrowest cell. */
export const relativeDoubt = ({ grid, doubt }: Pick<TableEnd, "grid" | "doubt">): Rational =>
  doubt.div(narrowestCell(grid));

function equationOf({ law, fault, left, right, distances = 0 }: Requirement<Entry>, doubt: Rational): Equation {
  const terms = [...left, ...scaledBy(ONE.neg(), right)];
  if (isZero(doubt) || distances === 0) return { law, fault, terms };
  return { law, fault, terms, leeway: leewayFor(terms, doubt, distances) };
}

/** The lowest sound orders find any misprint, and `orders` then tells between corrections. */
export function requiredSubject<T>(lawsOf: (data: T) => Requirements<Entry>, doubt: Rational = ZERO): Subject<T> {
  const known = new WeakMap<object, Orders>();
  const ordersOf = (data: T): Orders => {
    const orders = known.get(data as object) ?? ordersUnder(lawsOf(data), (some) => holds(equationOf(some, doubt)));
    known.set(data as object, orders);
    return orders;
  };
  return {
    equations: (data) => requirementsAt(lawsOf(data)).map((some) => equationOf(some, doubt)),
    orders: ordersOf,
    slips: () => [],
  };
}

/** Says where the orders fall short of those that the file states. */
export function shortfalls(noun: string, found: Orders, stated: Partial<Orders>): string[] {
  return Object.entries(stated).flatMap(([name, order]) =>
    order !== undefined && found[name] < order
      ? [`${noun} has the ${name} ${found[name]}, and not the ${order} that is stated`]
      : [],
  );
}

export const valuesIn = (row: readonly Entry[]): Vector => row.map(({ value }) => value);

/** The largest difference between two sets of rows. */
export function changeInRows(a: Matrix, b: Matrix): Rational {
  const gap = (x: Vector, y: Vector = []): Rational[] =>
    tabulate(Math.max(x.length, y.length), (j) => (x[j] ?? ZERO).sub(y[j] ?? ZERO).abs());
  return largest([ZERO, ...a.slice(0, b.length).flatMap((row, i) => gap(row, b[i]))]);
}
