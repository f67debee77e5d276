// How to judge an addition, such as a second derivative, in a table. Its laws involve the norm and the grid, so its
// entries are held together with theirs. The equations and the orders come from the conditions of its kind, and the one
// slip that is tried is a wrong factor in a whole operator.

import { briefly } from "../../exact/double.js";
import { isDiagonal } from "../../exact/matrix.js";
import { factorial, isZero, ONE, type Rational, rational } from "../../exact/rational.js";
import { type BandedSpec, type Field, type Fields, fieldSpecs } from "../../kinds/fields.js";
import type { AdditionKind, NormSetting } from "../../kinds/kind.js";
import { type Conditions, type OrderCondition, orderConditions } from "../../operator/conditions.js";
import type { Exactness } from "../../operator/law.js";
import { rowOrdersIn, rulesUnder } from "../conditions.js";
import { type Entry, mapEntries, scaledEntry } from "../entry.js";
import { equationFor, factorIn, mirrorEquations } from "../equations.js";
import type { AuditRules, Slip } from "../rules.js";
import { normOf, pointsOf, quadratureEquation, type Table } from "../table.js";

/** The entries of an added operator, and of the norm and the grid that it goes with. */
export interface AddedTable {
  readonly norm: Table["norm"];
  readonly grid?: Table["grid"];
  /** In the shape of its kind's data. */
  readonly fields: object;
  /** The entries that must be equal, two by two, for the right end to mirror the left. */
  readonly mirrored?: Table["mirrored"];
}

/** The norm and the grid of a table, in the form that a kind needs to state its conditions. */
export const settingOf = (table: Pick<Table, "norm" | "grid">): NormSetting<Entry> => ({
  grid: pointsOf(table).grid,
  norm: table.norm,
  isDiagonal: isDiagonal(normOf(table)),
  numberIn: (entry) => entry,
});

/** The conditions of the kind's laws, written in the entries of this table. */
export const addedConditions = (kind: AdditionKind, table: AddedTable): Conditions<Entry> =>
  kind.conditions(table.fields, settingOf(table));

/** The order of each row, for each law of exactness. */
export const addedRowOrders = (kind: AdditionKind, table: AddedTable): Record<string, number[]> =>
  rowOrdersIn(addedConditions(kind, table), pointsOf(table).gridSlack);

/**
 * The factor by which an operator for the m-th derivative is too large, where m is `law.power`. Applied to xᵐ, the
 * condition's last row should give m!. It gives m! + residual, so the factor is (m! + residual)/m!.
 */
function scaleFactor({ law, rows }: OrderCondition<Entry>, gridSlack: Rational): Rational {
  const [equation] = rows[rows.length - 1](law.power);
  // `factorIn` gives the residual plus 1, as a short fraction.
  const residual = factorIn(equationFor(equation, gridSlack)).sub(ONE);
  const derivative = rational(factorial(law.power));
  return residual.add(derivative).div(derivative);
}

/** Divides the operator of a law by a factor. If the law is of the boundary rows, the stencil stays as it is. */
function dividedBy(factor: Rational, law: Exactness, banded: BandedSpec, fields: Fields<Entry>): Fields<Entry> {
  const result: Record<string, Field<Entry> | undefined> = { ...fields };
  for (const { key, shape, part } of fieldSpecs(banded)) {
    if (part !== banded.parts[law.part] || (shape === "stencil" && law.where !== "inside")) continue;
    result[key] = mapEntries(fields[key], (entry) => scaledEntry(entry, factor.inverse()));
  }
  return result;
}

/** Proposes the slip that an operator is a multiple of the right one, as when a power of h or a sign is lost. */
function* scaleSlips(kind: AdditionKind, table: AddedTable): Generator<Slip<AddedTable>> {
  const { banded } = kind;
  if (!banded) return;
  const conditions = orderConditions(addedConditions(kind, table));
  // A law can have a condition for each end, and that of the left end comes first.
  const atLeftEnd = conditions.filter(({ name }, k) => conditions.findIndex((other) => other.name === name) === k);
  for (const condition of atLeftEnd) {
    const { law } = condition;
    // A row that should give zero shows no factor.
    if (law.vanishes) continue;
    const factor = scaleFactor(condition, pointsOf(table).gridSlack);
    if (isZero(factor) || factor.equals(1)) continue;
    const mistake = factor.equals(-1) ? "a sign is wrong throughout" : "a power of h is forgotten";
    yield {
      cause: `${mistake}: ${law.symbol} is ${briefly(factor)} times too large`,
      mended: { ...table, fields: dividedBy(factor, law, banded, table.fields as Fields<Entry>) },
    };
  }
}

/**
 * The rules for diagnosing an addition of this kind. With `trustsNorm`, no weight of the norm is ever blamed. Without
 * it, a part like the boundary derivative S could make up for any first weight, so the weights must be a quadrature.
 */
export function addedRules(kind: AdditionKind, trustsNorm: boolean): AuditRules<AddedTable> {
  const { equations, orders } = rulesUnder(
    (table: AddedTable) => addedConditions(kind, table),
    (table) => pointsOf(table).gridSlack,
  );
  const testsQuadrature = !trustsNorm && Object.keys(kind.banded?.parts ?? {}).length > 1;
  return {
    equations: (table) => [
      ...equations(table),
      ...mirrorEquations(table.mirrored),
      ...(testsQuadrature ? [quadratureEquation(table)] : []),
    ],
    orders,
    slips: (table) => scaleSlips(kind, table),
    isTrusted: (entry) => trustsNorm && entry.table === "norm",
  };
}
