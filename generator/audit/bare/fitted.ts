// Recognises bare matrices that close a fitted stencil, whose slope is near 1 and not 1 (operator/slope.ts). It takes
// their sheets, and gives the table of those divided by the slope, with a slip that names it. That stays a fault, since
// a spacing that is slightly wrong gives the very same numbers.

import { unlessRefused } from "../../errors.js";
import { briefly } from "../../exact/double.js";
import { ONE, type Rational } from "../../exact/rational.js";
import { type Sheet, timesFactor } from "../../input/coordinates.js";
import { isKeptSlope, slopeInDigits } from "../../operator/slope.js";
import { audit } from "../audit.js";
import type { Table } from "../table.js";
import { repeatedRow } from "./interior.js";
import { bareMatrixOf, type Pattern } from "./matrix.js";
import { killsConstants, mayEqual, momentOf } from "./moments.js";

/** The derivatives and the norms of a pair, as far as they are given. */
export interface PairSheets {
  readonly derivatives: readonly [Sheet, Sheet?];
  readonly norms: readonly [Sheet?, Sheet?];
}

function interiorRow(sheet: Sheet, spacing: Rational): Pattern | undefined {
  const bare = bareMatrixOf(sheet, "minus", spacing.inverse());
  // The whole matrix of a staggered derivative is not square, so it is not known to have both ends.
  return repeatedRow(bare) ?? repeatedRow({ ...bare, whole: true });
}

const scaled = (sheet: Sheet, factor: Rational): Sheet => ({ ...timesFactor(sheet, factor), notes: sheet.notes });

function rescaled({ derivatives, norms }: PairSheets, slope: Rational, normFactor: Rational): PairSheets {
  const [main, partner] = derivatives;
  const [norm, partnerNorm] = norms.map((sheet) => sheet && scaled(sheet, normFactor));
  const divided = (sheet: Sheet): Sheet => scaled(sheet, slope.inverse());
  return { derivatives: [divided(main), partner && divided(partner)], norms: [norm, partnerNorm] };
}

function slopeSlip(slope: Rational, spacing: Rational): string {
  const finding = `the rows have the slope ${slopeInDigits(slope)}, which they give in place of 1 for u = x`;
  const ifFitted =
    "if the stencil is fitted to a band of waves, keep it: such a table is sound if every weight of its norm is divided " +
    'by the slope, so that the interior weight is 1/slope, and if a closure file states the key "slope"';
  return `${finding}; ${ifFitted}; if it is not, the spacing is off, so give --spacing ${briefly(spacing.div(slope))}`;
}

/**
 * Undefined unless the interior rows are a fitted stencil with a slope, and that is all that is wrong with the sheets.
 * `tableOf` reads sheets of slope 1.
 */
export function fittedTable(
  given: PairSheets,
  spacing: Rational,
  tableOf: (sheets: PairSheets) => Table,
): Table | undefined {
  const stencil = unlessRefused(() => interiorRow(given.derivatives[0], spacing));
  if (!stencil || !killsConstants(stencil)) return undefined;
  // The coefficients sum to 0, so their first moment is the same about a node and about a centre.
  const moment = momentOf(stencil, 0, 1);
  const slope = moment.value;
  if (mayEqual(moment, ONE) || !isKeptSlope(slope)) return undefined;
  // A given norm may have the interior weight 1/slope, or else 1.
  const normFactors = given.norms.some((norm) => norm !== undefined) ? [slope, ONE] : [ONE];
  for (const normFactor of normFactors) {
    const table = unlessRefused(() => tableOf(rescaled(given, slope, normFactor)));
    const verdict = table && unlessRefused(() => audit(table, { brief: true }));
    if (!table || !verdict?.ok) continue;
    // A standard stencil has no coefficient to spare, so its factor can only come from the spacing.
    const isStandard = verdict.interiorOrder >= stencil.size - 1;
    return isStandard ? undefined : { ...table, slips: [slopeSlip(slope, spacing)] };
  }
  return undefined;
}
