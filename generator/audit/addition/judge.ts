// Judges an addition whose laws are linear in its entries, such as a second derivative. Its equations are diagnosed
// first. Its inequalities are then decided exactly, on the nearest exact operator, which becomes the repair. Where there
// is no exact pair for that to stand on, they are tested only to the precision of the entries.

import { largest } from "../../exact/rational.js";
import { type Addition, addedParts } from "../../kinds/closure.js";
import type { AdditionKind } from "../../kinds/kind.js";
import { orderConditions } from "../../operator/conditions.js";
import type { Orders } from "../../operator/law.js";
import { normParts, type Pair } from "../../operator/pair.js";
import { factorConsequence } from "../../operator/slope.js";
import { checkAddition } from "../../verify/verify.js";
import { indefiniteBlocks, indefiniteOperators } from "../conditions.js";
import { diagnose, faultsIn, type Judgement } from "../diagnose.js";
import { entriesOf, printedSlack } from "../entry.js";
import { exactData } from "../exact-form.js";
import { type AuditRules, asExact } from "../rules.js";
import { normOf, pointsOf } from "../table.js";
import { changeBetween, exactCandidates } from "./repair.js";
import { type AddedTable, addedConditions, addedRowOrders, addedRules } from "./rules.js";

/** The judgement of an addition, with its orders of accuracy. */
export interface AddedJudgement<T> extends Judgement<T, object> {
  /** For each law of exactness, the highest order whose equations hold in the table before it is mended. */
  readonly orders: Orders;
}

interface JudgingOptions {
  /** Whether the norm was already tested with the first derivatives, so that no weight is blamed here. */
  readonly trustsNorm: boolean;
  /** Whether to look for a repair even if the mistakes are not found. */
  readonly repairWanted: boolean;
  /** Gives the exact pair on whose norm and grid the repair is made. Without a pair there is no repair. */
  pairFor(table: AddedTable, orders: Orders): Pair | undefined;
}

/** Tests the equations and locates their mistakes. It tests no inequality and makes no repair. */
export function judgeEquations<T>(rules: AuditRules<T>, given: T): AddedJudgement<T> {
  // If the decimals meet the equations exactly, they were not rounded, and are judged without slack.
  const exact = asExact(rules, given);
  const diagnosis = diagnose(rules, exact ?? given);
  return {
    ...diagnosis,
    exact: exact !== undefined,
    orders: rules.orders(diagnosis.table),
    faults: faultsIn(diagnosis),
  };
}

/** Further faults are reported only if the equations hold, since otherwise they may just follow from the first. */
export const withFurtherFaults = <T>(judgement: AddedJudgement<T>, faults: readonly string[]): AddedJudgement<T> =>
  judgement.faults.length > 0 ? judgement : { ...judgement, faults };

/**
 * A law may ask that a matrix M, made of products of the operators and the norm, be semidefinite. If each factor is at
 * most `size` and is off by `slack`, a product of two is off by about 2·slack·size. An entry of M + Mᵀ sums two such
 * products, hence 4. This is an estimate: with a block norm an entry of M has more products.
 */
const ERROR_FACTOR = 4;

/**
 * Returns the faults of the matrices that should be semidefinite, and fail by more than rounding explains. Both tests
 * take the error of one entry, and allow an n×n matrix an eigenvalue as low as −n times that error.
 */
function roundedInequalityFaults(kind: AdditionKind, table: AddedTable): string[] {
  const norm = normOf(table);
  const { grid } = pointsOf(table);
  const ownParts = addedParts({ kind, data: exactData(kind, table.fields) }, { norm, grid });
  const operators = { grid, parts: { ...normParts({ norm }), ...ownParts } };
  const entries = entriesOf(table);
  // Adding 1 makes this a bound for the weights of the interior too, which are 1 and are not in the table.
  const size = largest(entries.map(({ value }) => value.abs())).add(1);
  const slack = largest(entries.map((entry) => entry.slack));
  const conditions = addedConditions(kind, table);
  return [
    // These matrices are products, so the slack of every entry counts, that of the norm included.
    ...indefiniteOperators(conditions, operators, slack.mul(size).mul(ERROR_FACTOR)),
    // A block holds the addition's own numbers. Its error is the largest slack among those read from the file.
    ...indefiniteBlocks(conditions, printedSlack(table.fields)),
  ];
}

/**
 * The orders that a repair must have: for each law, that of its worst row. If mistakes remain in the table, it is that
 * of the median row, since they spoil only a few. None is below the lowest that is sound.
 */
function ordersToKeep(kind: AdditionKind, table: AddedTable, isMended: boolean): Orders {
  const rowOrders = addedRowOrders(kind, table);
  const orders: Record<string, number> = {};
  for (const { law } of orderConditions(addedConditions(kind, table))) {
    const ascending = rowOrders[law.name].toSorted((a, b) => a - b);
    const index = isMended ? 0 : Math.floor(ascending.length / 2);
    orders[law.name] = Math.max(law.order, ascending[index]);
  }
  return orders;
}

/** The laws accept a fitted stencil with its factor, so the user must be told of that. */
function factorCautions(kind: AdditionKind, table: AddedTable): string[] {
  const law = orderConditions(addedConditions(kind, table)).find(({ law }) => law.where === "inside")?.law;
  return law?.slope ? [`the stencil of ${law.symbol} ${factorConsequence(law.slope)}`] : [];
}

/**
 * Judges the entries of an addition, and repairs them if it can. In the result, `table` has the numbers as they were
 * given, `mended` has their mistakes undone but is still rounded, and `repair` is the exact operator near that.
 */
export function judgeAddition(
  { key, kind }: Addition,
  given: AddedTable,
  { trustsNorm, repairWanted, pairFor }: JudgingOptions,
): AddedJudgement<AddedTable> {
  const ofEquations = judgeEquations(addedRules(kind, trustsNorm), given);
  const judgement = { ...ofEquations, warnings: [...ofEquations.warnings, ...factorCautions(kind, given)] };
  const { table, mended } = judgement;
  // The equations fail and their mistakes were not found, so a repair would be a guess, which is made only on request.
  if (!mended && !repairWanted) return judgement;
  const toRepair = mended ?? table;
  const orders = ordersToKeep(kind, toRepair, mended !== undefined);
  const pair = pairFor(toRepair, orders);
  // Without an exact pair nothing can be verified exactly. If the equations hold, the inequalities are tested in the
  // rounded numbers.
  if (!pair) {
    if (judgement.faults.length > 0) return judgement;
    return { ...judgement, faults: roundedInequalityFaults(kind, table) };
  }

  // Each candidate meets the equations exactly. The first that also passes verification is the repair. If none does,
  // the faults of the last one are reported, or this message if there is no candidate.
  let faults: readonly string[] = [`no exact ${kind.noun} lies within the precision of the table`];
  for (const candidate of exactCandidates(kind, toRepair.fields, pair, orders)) {
    const data = exactData(kind, candidate);
    faults = checkAddition(pair, { key, kind, data }).faults;
    if (faults.length === 0)
      return { ...judgement, repair: { exact: data, change: changeBetween(candidate, table.fields) } };
  }
  return withFurtherFaults(judgement, faults);
}
