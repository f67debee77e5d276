// Makes a rounded table of a compact scheme exact. It finds the exact interior scheme, and the stencils of H and Q that
// go with it, and then moves the two corners to the nearest member of their family.

import { tabulate } from "../../exact/matrix.js";
import { isZero } from "../../exact/rational.js";
import type { Orders } from "../../operator/law.js";
import { coefficientAt, moment, reach, type Stencil, trimStencil } from "../../operator/stencil.js";
import type { KindRepair, ReportedOrders, RoundedData } from "../kind.js";
import { schemeWithOrders } from "./decimals.js";
import { compactFamily, compactNear } from "./family.js";
import { compactOrders } from "./laws.js";
import { compactDesign } from "./measure.js";
import type { Compact, CompactStencils } from "./operator.js";
import { closedStencilsNear, fewestCompactRows, flatTerms } from "./stencils.js";

/** The result keeps this many more decimal places than the table, so that its own rounding adds no visible error. */
const GUARD_PLACES = 3;

/** The part of a stencil from the shift −s to s. */
const centredPart = (stencil: Stencil, s: number): Stencil => ({
  offset: 0 - s,
  coefficients: tabulate(2 * s + 1, (k) => coefficientAt(stencil, k - s)),
});

const trueReach = (stencil: Stencil): number => reach(trimStencil(stencil));

/** The exact interior scheme of the order that the audit found. */
function exactSides({ values, slacks }: RoundedData<Compact>, orders: ReportedOrders): CompactStencils | undefined {
  const sidesOf = ({ implicit, interior }: Compact): CompactStencils => ({
    implicit: centredPart(implicit, trueReach(values.implicit)),
    interior: centredPart(interior, trueReach(values.interior)),
    slope: values.slope,
  });
  // If H is a mere multiple of the left side, then that side itself must have the symbol which the boundary rows need.
  const isNorm = trueReach(values.norm.interior) === trueReach(values.implicit);
  const flat = isNorm ? flatTerms(orders.boundaryOrder) : 1;
  return schemeWithOrders(sidesOf(values), sidesOf(slacks), { order: orders.interiorOrder, flat });
}

function nearest(table: RoundedData<Compact>, found: Orders): Compact | undefined {
  const { values, places } = table;
  const orders = compactOrders(found);
  const { boundaryOrder, interiorOrder } = orders;
  const scheme = Math.min(boundaryOrder, interiorOrder) >= 1 ? exactSides(table, orders) : undefined;
  if (!scheme || isZero(moment(scheme.implicit, 0))) return undefined;
  const roundedNorm = centredPart(values.norm.interior, trueReach(values.norm.interior));
  const stencils = closedStencilsNear(scheme, boundaryOrder, roundedNorm);
  const r = values.norm.rows.length;
  if (r < fewestCompactRows(stencils, boundaryOrder)) return undefined;
  const family = compactFamily({ scheme, stencils, r, boundaryOrder });
  const { norm, corner } = compactDesign(values);
  return family && compactNear(family, norm, corner, places + GUARD_PLACES);
}

export const COMPACT_REPAIR: KindRepair<Compact, undefined> = {
  nearest,
  tables: ({ implicit, interior, norm, weighted }) => [
    [implicit, interior, norm.interior, weighted.interior].map(({ coefficients }) => coefficients),
    norm.rows,
    weighted.rows,
  ],
};
