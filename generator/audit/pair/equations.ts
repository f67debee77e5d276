// The equations that the first derivatives of a table must meet, and the orders that its rows bear out. They come from
// the laws in kinds/first/laws.ts: the SBP identity H·D₊ + (H·D₋)ᵀ = B, where H is the norm and B = −e₀e₀ᵀ at the left
// end, and exactness on polynomials. Each is a polynomial in the table's entries, so it can be solved for a wrong one.

import { isZero, ONE } from "../../exact/rational.js";
import { KINDS } from "../../kinds/index.js";
import { withOrders } from "../../operator/conditions.js";
import { BOUNDARY_EDGE, type Edge, normEdge, productAt } from "../../operator/edge.js";
import { exactnessCondition } from "../../operator/exactness.js";
import type { Exactness } from "../../operator/law.js";
import { conditionsOf } from "../../operator/lowering.js";
import { entryTerm, scaledBy } from "../../operator/monomial.js";
import type { PairPart } from "../../operator/pair.js";
import type { Entry } from "../entry.js";
import {
  type Equation,
  equationsOf,
  mirrorEquations,
  type OrderLimits,
  rowEquation,
  rowOrdersUnder,
  type TableEnd,
} from "../equations.js";
import { cellAt, pointsOf, reachOf, type Table, widthOf } from "../table.js";

/** The edges of H, B, D₋ and D₊ at the left end, under the names that the laws use, together with the grid. */
export function pairEnd(table: Table): TableEnd {
  const shape = { rows: table.r, width: widthOf(table), reach: reachOf(table) };
  const givenEdge = (part: PairPart): Edge<Entry> => ({
    ...shape,
    weighted: table.weighted,
    at(i, j) {
      const cell = cellAt(table, part, i, j);
      return entryTerm(cell?.entry, cell?.sign);
    },
  });
  const edges = { norm: normEdge(table.norm), boundary: BOUNDARY_EDGE, minus: givenEdge("minus") };
  // An implied D₊ is held weighted, as H·D₊ = B − (H·D₋)ᵀ, since D₊ itself is no polynomial in the entries.
  const impliedPlus: Edge<Entry> = {
    ...shape,
    weighted: true,
    at: (i, j) => [...BOUNDARY_EDGE.at(i, j), ...scaledBy(ONE.neg(), productAt(edges, ["norm", "minus"], j, i))],
  };
  const plus = table.plus === "implied" ? impliedPlus : givenEdge("plus");
  return { ...pointsOf(table), edges: { ...edges, plus } };
}

/** The equation which says that the stencil is exact for this degree. It is that of row r, the first interior row. */
export const stencilEquation = (table: Table, degree: number): Equation =>
  rowEquation(KINDS.first.stencilLaw(), pairEnd(table), table.r, degree);

/** The equation which says that row i of D₋ is exact for polynomials of this degree. */
export function minusEquation(table: Table, i: number, degree: number): Equation {
  // The argument says that D₊ = D₋, so that only the law of D₋ is listed.
  const [lawOfMinus] = KINDS.first.rowLaws(true);
  return rowEquation(lawOfMinus, pairEnd(table), i, degree);
}

/** The SBP identity in the interior rows of D₊, which says that H·D₋ is the stencil to the right of its corner. */
function tailEquations(table: Table, { edges }: TableEnd): Equation[] {
  const equations: Equation[] = [];
  const width = widthOf(table);
  for (let i = 0; i < table.r; i++) {
    for (let j = table.r; j < width; j++) {
      const ofStencil = entryTerm(table.stencil[reachOf(table) + j - i], ONE.neg());
      const terms = [...productAt(edges, ["norm", "minus"], i, j), ...ofStencil];
      equations.push({ law: "identity", fault: () => `the SBP identity fails at (${j}, ${i})`, terms });
    }
  }
  return equations;
}

/**
 * All equations that a table must meet for this boundary order. The boundary rows of an implied D₊ meet the SBP
 * identity by definition, so only its interior rows are then tested for that.
 */
export function pairEquations(table: Table, boundaryOrder: number): Equation[] {
  const allLaws = KINDS.first.laws(table.plus === "same");
  const laws = table.plus === "implied" ? allLaws.filter(({ name }) => name !== "identity") : allLaws;
  const end = pairEnd(table);
  const conditions = withOrders(conditionsOf(laws, end), { boundaryOrder });
  const tails = table.plus === "implied" ? tailEquations(table, end) : [];
  return [...equationsOf(conditions, end.gridSlack), ...tails, ...mirrorEquations(table.mirrored)];
}

function ordersUnder(law: Exactness, table: Table, limits: OrderLimits): number[] {
  const end = pairEnd(table);
  return rowOrdersUnder(exactnessCondition(law, end), end.gridSlack, limits);
}

/** The order of the stencil, which is at most the number of its nonzero coefficients. */
export function interiorOrderOf(table: Table): number {
  const points = table.stencil.filter(({ value }) => !isZero(value)).length;
  return ordersUnder(KINDS.first.stencilLaw(), table, { likely: points, highest: points })[0];
}

/** The order of each boundary row. */
export function rowOrdersOf(table: Table): Record<PairPart, number[]> {
  const interiorOrder = Math.max(1, interiorOrderOf(table));
  // A block norm allows one order less than the stencil has, and a diagonal norm half of it. H[1][2] is the test for a
  // block, since a restricted one has nothing off the diagonal in row 0.
  const hasBlockNorm = table.norm[1]?.[2] !== undefined;
  const limits = {
    likely: hasBlockNorm ? interiorOrder - 1 : Math.floor(interiorOrder / 2),
    highest: table.stencil.length + table.r,
  };
  const laws = KINDS.first.rowLaws(table.plus === "same");
  const [minus, plus] = laws.map((law) => ordersUnder(law, table, limits));
  return { minus, plus: plus ?? minus };
}

/** The order of the least accurate boundary row. */
export const boundaryOrderOf = (table: Table): number => Math.min(...Object.values(rowOrdersOf(table)).flat());

/**
 * The boundary order that a sound table must have: the one that it claims, or else 1, so that its rows are derivatives.
 * A stencil of order 1 needs only boundary order 0.
 */
export const requiredOrder = (table: Table): number => table.boundaryOrder ?? (interiorOrderOf(table) === 1 ? 0 : 1);
