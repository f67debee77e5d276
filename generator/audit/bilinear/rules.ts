// How to diagnose a D₂(b), whether it comes as the blocks of a closure file or as an array. The rules are those of its
// conditions, with what its blocks add: few entries need be suspected, many misprints can be undone at once, and what
// cannot be undone is still traced to rows and coefficients.

import type { Rational } from "../../exact/rational.js";
import { type Conditions, orderConditions, withOrders } from "../../operator/conditions.js";
import { type AddedJudgement, judgeEquations } from "../addition/judge.js";
import { rulesUnder } from "../conditions.js";
import type { Entry } from "../entry.js";
import { holds } from "../equations.js";
import type { AuditRules, Slip } from "../rules.js";
import { accuracyCorrections, type BlockEquations, withSeveralMended } from "./several.js";
import { rowsAt, type SitedEquation, sitedEquations } from "./sites.js";

export interface BlockJudgement<T> extends AddedJudgement<T> {
  readonly rules: AuditRules<T>;
  /** The equations that fail, if their mistakes were not found. */
  readonly unexplained: readonly SitedEquation[];
  /** If only accuracy fails, the coefficients whose terms could each explain that. */
  readonly likely: readonly number[];
}

const placeOfEntry = ({ table, row, column }: Entry): string => `${table} ${row} ${column}`;

const isWeight = ({ table }: Entry): boolean => table === "norm";

/**
 * The equations up to the boundary order that the table is meant to have. With an interior of order 2p that is p, or
 * p − 1 if rows that show no misprint have only that, as is usual on uneven points.
 */
function equationsOfFullOrder(conditions: Conditions<Entry>, gridSlack: Rational): SitedEquation[] {
  const highest = orderConditions(conditions).find(({ name }) => name === "boundaryOrder")?.highest ?? 0;
  const atOrder = (boundaryOrder: number): SitedEquation[] =>
    sitedEquations(withOrders(conditions, { boundaryOrder }), gridSlack);
  const spoilt = rowsAt(sitedEquations(conditions, gridSlack).filter((equation) => !holds(equation)));
  const p = Math.floor(highest / 2);
  const full = atOrder(p);
  const inOtherRows = full.filter(({ site }) => site.rows.some((i) => !spoilt.includes(i)));
  return p <= 1 || inOtherRows.every(holds) ? full : atOrder(p - 1);
}

/**
 * One or two misprints spoil the symmetry or the sums of their own block, since it takes four changes to keep both. So
 * only the entries in such failing equations are suspected, which spares the search most of its work.
 */
function suspectedPlaces(failing: readonly SitedEquation[]): Set<string> {
  const ofBlocks = failing.filter(({ site }) => site.block !== undefined);
  return new Set(ofBlocks.flatMap(({ terms }) => terms.flatMap(({ entries }) => entries.map(placeOfEntry))));
}

/** Tests the equations of a D₂(b) and locates its mistakes. The weights are never blamed. */
export function diagnoseVariable<T extends object>(
  given: T,
  conditionsOf: (table: T) => Conditions<Entry>,
  gridSlack: Rational,
): BlockJudgement<T> {
  const equations: BlockEquations<T> = {
    required: (table) => sitedEquations(conditionsOf(table), gridSlack),
    full: (table) => equationsOfFullOrder(conditionsOf(table), gridSlack),
    isTrusted: isWeight,
  };
  const failingIn = (table: T): SitedEquation[] => equations.required(table).filter((equation) => !holds(equation));
  let suspected: Set<string> | undefined;
  const rules: AuditRules<T> = {
    ...rulesUnder(conditionsOf, () => gridSlack),
    isTrusted(entry) {
      suspected ??= suspectedPlaces(failingIn(given));
      return isWeight(entry) || !suspected.has(placeOfEntry(entry));
    },
    slips(table): Slip<T>[] {
      const mended = withSeveralMended(table, equations);
      return mended ? [{ cause: "several entries are wrong", mended }] : [];
    },
  };
  const judgement = judgeEquations(rules, given);
  const unexplained = judgement.mended ? [] : failingIn(judgement.table);
  const isOnlyAccuracy = unexplained.length > 0 && unexplained.every(({ site }) => site.block === undefined);
  const likely = isOnlyAccuracy ? [...accuracyCorrections(equations.full(judgement.table)).keys()] : [];
  return { ...judgement, rules, unexplained, likely };
}
