import { definiteness } from "../exact/definite.js";
import type { Vector } from "../exact/matrix.js";
import { factorial, formatRational, integerDot, rational, scaled } from "../exact/rational.js";
import { depthOf, longestRow } from "../operator/banded.js";
import { firstPoints, movedCells, rises } from "../operator/grid.js";
import {
  type Equality,
  type Exactness,
  type Law,
  type OperatorSet,
  type Orders,
  orderFor,
  type Symmetry,
  sidesOf,
} from "../operator/law.js";
import { reach, shiftsOf } from "../operator/stencil.js";
import { type Evaluate, evaluator, extentOf } from "./evaluate.js";
import { type Grounds, judgeSemidefinite } from "./semidefinite.js";

// Nothing here knows a kind, or how its operators are derived: the matrices are assembled and the laws are tested.

/** What exact tests of some laws find. */
export interface Findings {
  /** One line for each law that fails. */
  readonly faults: readonly string[];
  /** The highest order that each law of exactness holds with. */
  readonly orders: Orders;
  /** For each semidefinite law. It does not hold if another law fails. */
  readonly grounds: Readonly<Record<string, Grounds>>;
}

/** The highest degree up to which a row treats polynomials as the law says. `distances` are from its own point. */
function exactDegree({ power, vanishes: zero }: Exactness, row: Vector, distances: Vector): number {
  const [{ integers, denominator }, steps] = [scaled(row), scaled(distances)];
  const derivative = zero ? 0n : factorial(power) * denominator * steps.denominator ** BigInt(power);
  let powers = integers.map(() => 1n);
  let degree = 0;
  for (; degree <= row.length + power; degree++) {
    if (integerDot(integers, powers) !== (degree === power ? derivative : 0n)) break;
    powers = powers.map((value, j) => value * steps.integers[j]);
  }
  return degree - 1;
}

function orderUnder({ grid, parts }: OperatorSet, law: Exactness): number {
  const { left, interior, right } = parts[law.part];
  if (law.where === "inside")
    return orderFor(
      law,
      exactDegree(
        law,
        interior.coefficients,
        shiftsOf(interior).map((shift) => rational(shift)),
      ),
    );
  const x = firstPoints(grid, Math.max(depthOf(parts[law.part]), longestRow(parts[law.part])));
  const degrees = [
    ...left.map((row, i) =>
      exactDegree(
        law,
        row,
        row.map((_, j) => x[j].sub(x[i])),
      ),
    ),
    ...right.map((row, i) =>
      exactDegree(
        law,
        row,
        row.map((_, j) => x[i].sub(x[j])),
      ),
    ),
  ];
  return orderFor(law, Math.min(...degrees));
}

/** The stencil must stay on the grid, and on its evenly spaced part. */
function reachFault({ grid, parts }: OperatorSet, { part, symbol }: Exactness): string | undefined {
  const { left, interior, right } = parts[part];
  const [rows, s] = [Math.min(left.length, right.length), reach(interior)];
  if (s > rows) return `the stencil of ${symbol} reaches ${s} points, past the ${rows} boundary rows`;
  if (s + movedCells(grid) > rows)
    return `the stencil of ${symbol} reaches into the uneven cells of the grid; it needs ${s + movedCells(grid)} boundary rows`;
  return undefined;
}

function equalityFault(set: OperatorSet, law: Equality | Symmetry, evaluate: Evaluate): string | undefined {
  const [left, right] = sidesOf(law).map((side) => evaluate(side, extentOf(set, law).roomy));
  const i = left.findIndex((row, k) => !row.every((x, j) => x === right[k][j] || x.equals(right[k][j])));
  if (i < 0) return undefined;
  if (law.is === "symmetric") return law.fault;
  const j = left[i].findIndex((x, k) => !x.equals(right[i][k]));
  return `${law.fault}: it gives ${formatRational(left[i][j])} at (${i}, ${j}) and not ${formatRational(right[i][j])}`;
}

export function checkLaws(set: OperatorSet, laws: readonly Law[]): Findings {
  const evaluate = evaluator(set);
  const orders: Record<string, number> = {};
  const faultsOf = (law: Law): (string | undefined)[] => {
    if (law.is === "semidefinite") return [];
    if (law.is === "positive") return definiteness(set.parts[law.part].left) === "positive" ? [] : [law.fault];
    if (law.is !== "exact") return [equalityFault(set, law, evaluate)];
    const order = orderUnder(set, law);
    orders[law.name] = Math.min(order, orders[law.name] ?? order);
    return [order < law.order ? law.fault : undefined, law.where === "inside" ? reachFault(set, law) : undefined];
  };
  const gridFault = rises(set.grid) ? undefined : "the grid does not rise from 0";
  const faults = [...new Set([gridFault, ...laws.flatMap(faultsOf)])].filter((fault) => fault !== undefined);
  const judged = faults.length === 0;
  const grounds: Record<string, Grounds> = {};
  for (const law of laws) {
    if (law.is !== "semidefinite") continue;
    grounds[law.name] = judged ? judgeSemidefinite(set, law, evaluate) : { holds: false, sizes: "every" };
    if (judged && !law.optional && !grounds[law.name].holds) faults.push(law.fault);
  }
  return { faults, orders, grounds };
}
