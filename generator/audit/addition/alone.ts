// Gives the verdict on a table that has one addition and no first derivative, such as the bare matrix of a second
// derivative. Nothing vouches for its norm, so the weights are under suspicion too. A repair is a closure, which needs
// first derivatives: it gets the standard central ones on the same norm, if there are any.

import { derive } from "../../derive/derive.js";
import { definiteness } from "../../exact/definite.js";
import { toDouble } from "../../exact/double.js";
import { isDiagonal } from "../../exact/matrix.js";
import { largest } from "../../exact/rational.js";
import type { Addition } from "../../kinds/closure.js";
import type { Orders } from "../../operator/law.js";
import { normKindOf, type Pair } from "../../operator/pair.js";
import { centralStencil } from "../../operator/stencil.js";
import { parameterName, solveFamily } from "../../search/family/family.js";
import { normAt } from "../../search/family/norms.js";
import { verified } from "../../verify/verified.js";
import { shortfalls } from "../conditions.js";
import { entriesOf, simplified } from "../entry.js";
import { hasPositiveNorm, normOf, type Table } from "../table.js";
import { kindFields, type Repair, type Verdict } from "../verdict.js";
import { type AddedJudgement, judgeAddition } from "./judge.js";
import { type AddedTable, addedRowOrders } from "./rules.js";

/**
 * Weights that are worked out from the free ones magnify their rounding, so they may be off by this many times the
 * slack. It is a generous choice, and follows from no bound.
 */
const WEIGHT_MAGNIFICATION = 1000;

/** The standard central pair of this order whose norm is the table's, if there is one. */
function centralPairOn(table: AddedTable, order: number): Pair | undefined {
  const norm = normOf(simplified(table));
  const r = norm.length;
  if (order % 2 === 1 || order > 2 * r || !isDiagonal(norm) || table.grid) return undefined;
  const family = solveFamily({ stencil: centralStencil(order), r, boundaryOrder: order / 2, normKind: "diagonal" });
  if (!family) return undefined;

  // The table's values of the free weights fix all the others, which must then agree with the table too.
  const freeWeights = family.norms.free.map((k) => norm[k][k]);
  const exactNorm = normAt(family.norms, freeWeights);
  const tolerance = largest(entriesOf(table.norm).map(({ slack }) => slack)).mul(WEIGHT_MAGNIFICATION);
  const isNear = exactNorm.every((row, i) => row[i].sub(norm[i][i]).abs().lte(tolerance));
  if (!isNear || definiteness(exactNorm) !== "positive") return undefined;

  const set = Object.fromEntries(freeWeights.map((weight, k) => [parameterName(k), weight]));
  const { interior, minus, plus } = derive({ central: order, r, set });
  return { interior, norm: exactNorm, minus, plus };
}

/**
 * The faults of the addition, and those of the stated order and the norm, which no pair has tested.
 */
function allFaults(given: Table, { kind }: Addition, judgement: AddedJudgement<AddedTable>): string[] {
  const faults = [...judgement.faults];
  if (judgement.violations.length === 0)
    faults.push(...shortfalls(`the ${kind.noun}`, judgement.orders, { boundaryOrder: given.boundaryOrder }));
  if (!hasPositiveNorm(judgement.table)) faults.push("the norm is not positive definite");
  return faults;
}

/** Joins the pair and the repaired addition into a verified closure. It is undefined if the addition has no repair. */
function closureRepair(pair: Pair, { key }: Addition, judgement: AddedJudgement<AddedTable>): Repair | undefined {
  const { repair, mended } = judgement;
  if (!repair) return undefined;
  return {
    closure: verified({ ...pair, [key]: repair.exact }),
    largestChange: toDouble(repair.change),
    certain: mended !== undefined,
  };
}

const pairWarning = (pair: Pair | undefined): string =>
  pair
    ? "a closure file needs a first derivative, so the repair has the usual central one on this norm"
    : "a closure file needs a first derivative, and no standard central one has this norm";

/** Gives the verdict on a table whose only operator is this addition. A repair is made only if `repairWanted`. */
export function auditAlone(given: Table, addition: Addition, repairWanted: boolean): Verdict {
  const { key, kind, data: fields } = addition;
  // The pair can be chosen only once the norm is mended, which happens in the course of the judgement.
  let pair: Pair | undefined;
  const pairFor = (mended: AddedTable, { interiorOrder }: Orders): Pair | undefined => {
    pair = repairWanted ? centralPairOn(mended, interiorOrder) : undefined;
    return pair;
  };
  const { norm, grid, mirrored } = given;
  const judgement = judgeAddition(
    addition,
    { norm, grid, fields, mirrored },
    { trustsNorm: false, repairWanted, pairFor },
  );
  const { table, orders } = judgement;
  const faults = allFaults(given, addition, judgement);
  const rowOrders = addedRowOrders(kind, table).boundaryOrder;
  return {
    name: given.name,
    // Only a banded addition can be recognised in a bare matrix, and so come alone.
    ...kindFields(key),
    ok: faults.length === 0,
    exact: judgement.exact,
    r: given.r,
    norm: normKindOf(normOf(table)),
    // `orders` has a key for each law of exactness. Any other law that fails at the left end counts against the SBP identity.
    identity: judgement.violations.every(({ law }) => law in orders || law === "mirror"),
    mirrored: judgement.violations.some(({ law }) => law === "mirror") ? false : undefined,
    positive: hasPositiveNorm(table),
    interiorOrder: orders.interiorOrder,
    boundaryOrder: orders.boundaryOrder,
    // A verdict has a list for each of D₋ and D₊. Here both hold the row orders of the one operator.
    rowOrders: { minus: rowOrders, plus: rowOrders },
    dissipative: false,
    faults,
    suspects: judgement.suspects,
    warnings: [...given.notes, ...judgement.warnings, ...(repairWanted ? [pairWarning(pair)] : [])],
    additions: { [key]: orders },
    repair: pair && closureRepair(pair, addition, judgement),
  };
}
