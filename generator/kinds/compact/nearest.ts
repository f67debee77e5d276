// Makes a rounded table of a compact scheme exact. It finds the exact interior scheme, and the stencils of H and Q that
// go with it, and then moves the two corners to the nearest member of their family.

import type { Orders } from "../../operator/law.js";
import type { KindRepair, RoundedData } from "../kind.js";
import { nearestExactScheme } from "./decimals.js";
import { compactFamily, compactNear } from "./family.js";
import { compactDesign } from "./measure.js";
import type { Compact } from "./scheme.js";
import { closedStencils, fewestCompactRows } from "./stencils.js";

/** The result keeps this many more decimal places than the table, so that its own rounding adds no visible error. */
const GUARD_PLACES = 3;

function nearest({ values, slacks, places }: RoundedData<Compact>, { boundaryOrder }: Orders): Compact | undefined {
  const { implicit, interior, slope } = values;
  const scheme = slope ? { implicit, interior, slope } : nearestExactScheme({ implicit, interior }, slacks);
  const stencils = closedStencils(scheme, boundaryOrder);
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
