// Judges an addition whose kind has a repair of its own, such as D₂(b). Its entries have their own precision, and are
// judged on the norm and the grid that the first derivatives have borne out. A table that passes is made exact: by the
// shortest fractions that its decimals can have come from if those are sound, and otherwise by the kind's repair.

import { isZero } from "../../exact/rational.js";
import type { KindRepair } from "../../kinds/kind.js";
import { type Conditions, layoutFaults } from "../../operator/conditions.js";
import type { Pair } from "../../operator/pair.js";
import { checkAddition } from "../../verify/verify.js";
import { diagnoseVariable } from "../bilinear/rules.js";
import { type SiteNames, siteLines } from "../bilinear/sites.js";
import { indefiniteBlocks, shortfalls } from "../conditions.js";
import { type Entry, printedSlack } from "../entry.js";
import { changeByRepair, numbersIn, roundedData } from "../exact-form.js";
import type { TableAddition } from "../other-kinds.js";
import { pointsOf, type Table } from "../table.js";
import { type AddedJudgement, withFurtherFaults } from "./judge.js";
import { settingOf } from "./rules.js";

/** A closure file counts from 0, and keeps the terms of bₖ in its block Mₖ. */
const FILE_NAMES: SiteNames = { row: (i) => i, coefficient: (k) => `b(${k})` };

interface JudgedPair {
  /** The table of the first derivatives, as it should be. */
  readonly pairTable: Table;
  /** Their exact form, if there is one. */
  readonly exactPair: Pair | undefined;
  /** Whether the user has asked for a repair. */
  readonly repairWanted: boolean;
}

/**
 * Judges the entries of an addition, and makes them exact if its mistakes are found and an exact pair exists. `repair`
 * is the kind's own method of finding exact operators near rounded ones.
 */
export function judgeWithOwnRepair(
  { key, kind, data: entries, stated }: TableAddition,
  repair: KindRepair<object, Pair>,
  { pairTable, exactPair, repairWanted }: JudgedPair,
): AddedJudgement<object> {
  const { gridSlack } = pointsOf(pairTable);
  const setting = settingOf(pairTable);
  const conditionsOf = (data: object): Conditions<Entry> => kind.conditions(data, setting);

  // First come the tests that need only the rounded entries.
  const { rules, unexplained, likely, ...judgement } = diagnoseVariable(entries, conditionsOf, gridSlack);
  const faultsOfLayout = layoutFaults(conditionsOf(entries));
  if (faultsOfLayout.length > 0) return { ...judgement, faults: faultsOfLayout };
  // `mended` is undefined if equations fail and their mistakes were not found.
  const { mended } = judgement;
  if (!mended)
    return { ...judgement, faults: judgement.faults.toSpliced(1, 0, ...siteLines(unexplained, FILE_NAMES, likely)) };
  const orders = rules.orders(mended);
  const roundedFaults = [
    ...shortfalls(kind.noun, orders, stated),
    ...indefiniteBlocks(conditionsOf(mended), printedSlack(mended)),
  ];
  if (roundedFaults.length > 0) return withFurtherFaults(judgement, roundedFaults);

  // The exact form on a rounded grid has numbers of thousands of digits, so it is made only on request.
  const isCostly = !isZero(gridSlack) && !judgement.exact;
  if (!exactPair || (isCostly && !repairWanted)) return judgement;

  const faultsOf = (data: object): readonly string[] => checkAddition(exactPair, { key, kind, data }).faults;
  const repairedTo = (exact: object): AddedJudgement<object> => ({
    ...judgement,
    repair: { exact, change: changeByRepair(repair, exact, numbersIn(kind, entries)) },
  });
  // `rounded.simplest` has the shortest fraction within the slack of each entry.
  const rounded = roundedData(kind, mended);
  const faults = faultsOf(rounded.simplest);
  if (faults.length === 0) return repairedTo(rounded.simplest);
  // If nothing was rounded, these are faults of the table itself.
  if (isZero(rounded.slack) && isZero(printedSlack(pairTable))) return withFurtherFaults(judgement, faults);
  const nearest = repair.nearest(rounded, orders, exactPair);
  if (nearest && faultsOf(nearest).length === 0) return repairedTo(nearest);
  const failure = repair.failure ?? `no exact ${kind.noun} was found near this table`;
  return { ...judgement, warnings: [...judgement.warnings, failure] };
}
