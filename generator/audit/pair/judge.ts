// Judges the first derivatives D₋ and D₊ of a table. They are sound if they meet their equations to the precision of the
// entries, their norm H is positive definite, and an exact closure near them passes verification. That closure is
// their repair.

import { largest, type Rational } from "../../exact/rational.js";
import { type Pair, widened } from "../../operator/pair.js";
import { mirror } from "../../operator/stencil.js";
import { dissipationBand, symbolSign } from "../../operator/symbol.js";
import { checkRequiredLaws } from "../../verify/verify.js";
import { type Diagnosis, diagnose, explained, faultsIn, type Judgement } from "../diagnose.js";
import { withoutAdditions } from "../other-kinds.js";
import { type AuditRules, asExact } from "../rules.js";
import { exactStencilOf, hasPositiveNorm, pairOf, type Table } from "../table.js";
import { boundaryOrderOf, interiorOrderOf, pairEquations, requiredOrder, rowOrdersOf } from "./equations.js";
import { largestChange } from "./nearest-member.js";
import { hasSoundMember, repaired } from "./repair.js";
import { exchanged, mirroredStencil, pairSlips } from "./slips.js";

/** When a repair is made: never, if the table is sound or its mistakes are found, or in any case. */
export type RepairEffort = "none" | "certain" | "always";

const PAIR_RULES: AuditRules<Table> = {
  equations: (table) => pairEquations(table, requiredOrder(table)),
  orders: (table) => ({ interiorOrder: interiorOrderOf(table), boundaryOrder: boundaryOrderOf(table) }),
  slips: pairSlips,
  likelyCause: (table) => table.likelyCause,
};

/** Whether both operators are given, and H(D₋ − D₊) is negative semidefinite in the interior. */
const amplifies = (table: Table): boolean =>
  typeof table.plus !== "string" && symbolSign(dissipationBand(exactStencilOf(table))) < 0;

/** Diagnoses the equations, and then checks for D₋ and D₊ being exchanged, which no equation reveals. */
function diagnosePair(table: Table): Diagnosis<Table> {
  const diagnosis = diagnose(PAIR_RULES, table);
  if (diagnosis.violations.length > 0 || !amplifies(diagnosis.table)) return diagnosis;
  return explained(diagnosis.table, [], {
    cause: "D₋ and D₊ are exchanged, stencil and all, so the pair amplifies where it should damp",
    mended: mirroredStencil(exchanged(diagnosis.table)),
  });
}

/**
 * The boundary order that a repair should have: that of the worst row. If mistakes remain in the table, it is that of
 * the median row, since they spoil only a few.
 */
function orderToKeep(table: Table, isMended: boolean): number {
  const { minus, plus } = rowOrdersOf(table);
  const ascending = [...minus, ...plus].sort((a, b) => a - b);
  return isMended ? ascending[0] : Math.max(1, ascending[Math.floor(ascending.length / 2)]);
}

/**
 * The table's numbers as a pair, for measuring a change. A norm that is not positive may be singular, so in that case
 * the rows are taken as they stand and H is not inverted.
 */
function givenPair(table: Table): Pair {
  if (hasPositiveNorm(table)) return pairOf(table);
  return pairOf({ ...table, weighted: false, plus: table.plus === "implied" ? "same" : table.plus });
}

/**
 * How far a repair is from the table. Its right end mirrors its left, so a difference between the table's ends counts
 * too.
 */
function changeFrom(table: Table, exact: Pair): Rational {
  const atLeftEnd = largestChange(exact, widened(givenPair(table), exact.norm.length));
  const betweenEnds = (table.mirrored ?? []).map(([left, right]) => left.value.sub(right.value).abs());
  return largest([atLeftEnd, ...betweenEnds]);
}

/** The exact pair near the mended table, or near the faulty one if `repairWanted` is set. It must pass verification. */
function repairOf({ table, mended }: Diagnosis<Table>, repairWanted: boolean): Judgement<Table, Pair>["repair"] {
  if (!mended && !repairWanted) return undefined;
  const toRepair = mended ?? table;
  if (!hasPositiveNorm(toRepair)) return undefined;
  const exact = repaired(toRepair, orderToKeep(toRepair, mended !== undefined));
  if (!exact || checkRequiredLaws(exact).faults.length > 0) return undefined;
  const reversed = { ...exact, interior: mirror(exact.interior), minus: exact.plus, plus: exact.minus };
  return { exact: table.isReversed ? reversed : exact, change: changeFrom(table, exact) };
}

/** Whether a table that meets its equations stands for a verified closure, as far as that shows without a search. */
function isPlainlySound({ table, mended = table }: Diagnosis<Table>, isExact: boolean): boolean {
  if (isExact) return checkRequiredLaws(pairOf(table)).faults.length === 0;
  return hasSoundMember(mended, orderToKeep(mended, true));
}

/** Judges D₋, D₊ and H, and makes a repair of them if `effort` asks for one. */
export function judgePair(given: Table, effort: RepairEffort): Judgement<Table, Pair> {
  const pairTable = withoutAdditions(given);
  const exactTable = asExact(PAIR_RULES, pairTable);
  const exact = exactTable !== undefined;
  const diagnosis = diagnosePair(exactTable ?? pairTable);
  const faults = faultsIn(diagnosis);
  if (!hasPositiveNorm(diagnosis.table)) faults.push("the norm is not positive definite");
  if (effort === "none" && (faults.length > 0 || isPlainlySound(diagnosis, exact)))
    return { ...diagnosis, exact, faults };
  const repair = repairOf(diagnosis, effort === "always");
  // A table without a repair is not called sound. If it is exact, verification can say what is wrong with it.
  if (faults.length === 0 && !repair) {
    if (exact) faults.push(...checkRequiredLaws(pairOf(diagnosis.table)).faults);
    else faults.push("no exact closure lies within the precision of the table");
  }
  return { ...diagnosis, exact, faults, repair };
}
