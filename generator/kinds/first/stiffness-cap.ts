// The stiffness that a closure aims to stay within. Stiffness is the size of the operator, and an explicit time step
// falls in proportion to it. Unless the user gives a bound, the cap is max(2.5, 1.1ρ) on a uniform grid and
// max(1.75 + 0.75τ, 1.75ρ, 3/c) on an uneven one, where ρ is the stiffness of the stencil alone, τ the boundary order
// and c the narrowest cell. The numbers are empirical: docs/tuning.md compares them with published operators.

import { toDouble } from "../../exact/double.js";
import { narrowestCell, UNIFORM } from "../../operator/grid.js";
import { reach } from "../../operator/stencil.js";
import { symbolRadius } from "../../operator/symbol.js";
import type { Plan } from "../../request/plan.js";
import { isOptimised } from "./advice.js";
import { highestBoundaryOrder } from "./refute.js";

const UNIFORM_GRID = { least: 2.5, timesStencil: 1.1 };

/** An uneven grid owes its accuracy to a narrow first cell, which is stiff, and a higher order needs a narrower one. */
const UNEVEN_GRID = { atOrderZero: 1.75, perOrder: 0.75, timesStencil: 1.75, overNarrowestCell: 3 };

function capOnUniformGrid({ stencil }: Plan): number {
  return Math.max(UNIFORM_GRID.least, UNIFORM_GRID.timesStencil * symbolRadius(stencil));
}

/** It is rounded up to two decimals. */
function capOnUnevenGrid({ stencil, boundaryOrder, grid = UNIFORM, freeGrid }: Plan): number {
  // An optimised stencil spends some coefficients on short waves instead of on order. It carries waves as short as the
  // standard one of its width does, whose τ is its reach, and so needs as narrow a cell.
  const order = isOptimised(stencil) && freeGrid ? Math.max(boundaryOrder, reach(stencil)) : boundaryOrder;
  const cap = Math.max(
    UNEVEN_GRID.atOrderZero + UNEVEN_GRID.perOrder * order,
    UNEVEN_GRID.timesStencil * symbolRadius(stencil),
    UNEVEN_GRID.overNarrowestCell / toDouble(narrowestCell(grid)),
  );
  return Math.ceil(100 * cap) / 100;
}

export function stiffnessCap(plan: Plan): number {
  if (plan.maxStiffness !== undefined) return plan.maxStiffness;
  return plan.grid || plan.freeGrid ? capOnUnevenGrid(plan) : capOnUniformGrid(plan);
}

/** Whether the user's bound is below the cap that a free grid has by default, and so would hold its search back. */
export function isTightForFreeGrid(plan: Plan): boolean {
  if (plan.maxStiffness === undefined) return false;
  const boundaryOrder = highestBoundaryOrder(plan.stencil, "diagonal");
  return plan.maxStiffness < capOnUnevenGrid({ ...plan, boundaryOrder, grid: undefined, freeGrid: true });
}
