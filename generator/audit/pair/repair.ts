// Takes the table of rounded first derivatives, and gives an exact closure near it. The shortest fractions that the
// decimals can have come from are tried first, since most published tables are such fractions. Failing that, it solves
// for the family of all closures with the table's stencil and width, and takes the nearest member (nearest-member.ts).

import { KINDS } from "../../kinds/index.js";
import { LIMITS } from "../../limits.js";
import { isSingle, normKindOf, type Pair, widened } from "../../operator/pair.js";
import { isCentral, orderOf } from "../../operator/stencil.js";
import { type Family, parametersOf, solveFamily } from "../../search/family/family.js";
import { checkRequiredLaws } from "../../verify/verify.js";
import { exactEntry, simplified } from "../entry.js";
import { exactGridOf, exactStencilOf, hasPositiveNorm, pairOf, type Table } from "../table.js";
import { memberAt, nearestMember } from "./nearest-member.js";

/** The closure of the shortest fractions, if it is sound and has this boundary order. */
function simplestClosure(table: Table, boundaryOrder: number): Pair | undefined {
  const grid = exactGridOf(table)?.map((x, j) => exactEntry("grid", 0, j, x));
  const simplest = { ...simplified(table), grid };
  if (!hasPositiveNorm(simplest)) return undefined;
  const closure = pairOf(simplest);
  const found = checkRequiredLaws(closure);
  return found.faults.length === 0 && found.orders.boundaryOrder >= boundaryOrder ? closure : undefined;
}

/**
 * Solves for the family of closures with the table's stencil, grid and kind of norm. It has this boundary order, or the
 * highest lower one for which a family exists. `given` holds the table's numbers as a pair.
 */
function familyOf(table: Table, given: Pair, boundaryOrder: number): Family | undefined {
  const stencil = exactStencilOf(table);
  const grid = exactGridOf(table);
  const normKind = normKindOf(given.norm);
  if (orderOf(stencil) < 1 || (normKind !== "diagonal" && table.r > LIMITS.blockR)) return undefined;
  const central = isCentral(stencil) && (table.plus === "same" || isSingle({ ...given, interior: stencil }));
  const highest = Math.min(boundaryOrder, KINDS.first.highestBoundaryOrder(stencil, normKind));
  // Order 0 is accepted only if no more was asked for.
  const lowest = Math.min(1, boundaryOrder);
  for (let order = highest; order >= lowest; order--) {
    const withRows = (r: number): Family | undefined =>
      solveFamily({ stencil, r, boundaryOrder: order, normKind, grid }, central);
    // Fewer rows than twice the order fit only special grids, which rounding does not keep.
    const mayWiden = grid !== undefined && table.r < 2 * order;
    const family = withRows(table.r) ?? (mayWiden ? withRows(2 * order) : undefined);
    if (family) return family;
  }
  return undefined;
}

/** Returns an exact pair near the table, if one is found. The table's norm must be positive definite. */
export function repaired(table: Table, boundaryOrder: number): Pair | undefined {
  const simplest = simplestClosure(table, boundaryOrder);
  if (simplest) return simplest;
  const given = pairOf(table);
  const family = familyOf(table, given, boundaryOrder);
  return family && nearestMember(table, widened(given, family.r), family);
}

/**
 * Whether the member that has the table's own values of the free parameters passes verification. That shows that an
 * exact closure exists, without the search for the nearest one.
 */
export function hasSoundMember(table: Table, boundaryOrder: number): boolean {
  const given = pairOf(table);
  const family = familyOf(table, given, boundaryOrder);
  const member = family && memberAt(family, parametersOf(family, widened(given, family.r)));
  return member !== undefined && checkRequiredLaws(member).faults.length === 0;
}
