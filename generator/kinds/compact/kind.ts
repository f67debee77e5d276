// Compact (Padé) schemes, as the registry has them: first derivatives that solve a banded system H·v = Q·u (operator.ts).
// Their norm H is banded inside too, so they stand alone, in place of a closure.

import { withoutTrailingZeros } from "../../exact/matrix.js";
import { type Conditions, withOrders } from "../../operator/conditions.js";
import { type Stencil, trimStencil } from "../../operator/stencil.js";
import { type Namer, namedRow, namedRows } from "../../operator/symbolic.js";
import { listingLatex, listingParagraphs } from "../../text/listing.js";
import { designPanels } from "../design-plot.js";
import type { ReportedOrders, StandaloneKind, StandalonePlan } from "../kind.js";
import { type CompactPlan, closeCompact, likelyCompactSeconds } from "./derive.js";
import { COMPACT_MATRICES, compactExports, compactModule } from "./exports.js";
import { compactJson, readCompact } from "./file.js";
import { compactConditions, compactOrders, LEFT_SIDE_LAWS } from "./laws.js";
import { compactDesign, compactErrors, compactMeasures } from "./measure.js";
import { COMPACT_REPAIR } from "./nearest.js";
import { type Compact, type CompactMatrix, type CompactMeasures, compactMinPoints, mapCompact } from "./operator.js";
import {
  CONSTANT_COEFFICIENTS_ONLY,
  compactListing,
  compactMatlab,
  measureLines,
  type PrintedCompact,
  printedErrors,
} from "./print.js";
import { COMPACT_OPTIONS, compactPlan } from "./request.js";
import { reviewCompact } from "./review.js";

/** The steps that derive/standalone.ts runs for a checked request. */
const planned = (plan: CompactPlan): StandalonePlan<Compact, CompactMeasures> => ({
  seconds: likelyCompactSeconds(plan),
  derive: (progress) => closeCompact(plan, progress),
  orders: { boundaryOrder: plan.boundaryOrder },
  review: (scheme: Compact & CompactMeasures, warn) => reviewCompact(plan, scheme, warn),
  waveErrors: (scheme) => compactErrors(scheme, plan.resolution),
});

/** The conditions with a name in place of each entry, for a proof. */
function symbolic(scheme: Compact & ReportedOrders, named: Namer): Conditions<string> {
  const stencil = (stem: string, { offset, coefficients }: Stencil): Stencil<string> => ({
    offset,
    coefficients: namedRow(stem, coefficients, named),
  });
  const banded = (stencilStem: string, rowStem: string, { interior, rows }: CompactMatrix): CompactMatrix<string> => ({
    interior: stencil(stencilStem, interior),
    rows: namedRows(rowStem, rows, named),
  });
  const names: Compact<string> = {
    implicit: stencil("beta", scheme.implicit),
    interior: stencil("alpha", scheme.interior),
    slope: scheme.slope,
    norm: banded("eta", "h", scheme.norm),
    weighted: banded("kappa", "q", scheme.weighted),
  };
  return withOrders(compactConditions(names), scheme);
}

const trimmedMatrix = ({ interior, rows }: CompactMatrix): CompactMatrix => ({
  interior: trimStencil(interior),
  rows: rows.map(withoutTrailingZeros),
});

export const COMPACT: StandaloneKind<
  Compact,
  CompactMeasures,
  typeof COMPACT_OPTIONS,
  (typeof COMPACT_MATRICES)[number]
> = {
  noun: "compact scheme",
  shortName: "the scheme",
  options: COMPACT_OPTIONS,
  isAskedFor: ({ implicit }) => implicit !== undefined,
  plan: (request, warn) => planned(compactPlan(request, warn)),
  recognises: (operators) => "implicit" in operators,
  unusableBecause: `they cannot solve its banded system, and ${CONSTANT_COEFFICIENTS_ONLY}`,
  map: mapCompact,
  trimmed: (scheme) => ({
    ...scheme,
    implicit: trimStencil(scheme.implicit),
    interior: trimStencil(scheme.interior),
    norm: trimmedMatrix(scheme.norm),
    weighted: trimmedMatrix(scheme.weighted),
  }),

  conditions: compactConditions,
  symbolic,
  proofNotes: {
    names: [
      "beta and alpha are the sides P and q of the scheme, and eta and kappa are the stencils of H/h and Q.",
      "h and q are the first rows of H/h and Q.",
      "wP and wH are windows: the stencils of P and H are the sums of their copies along the diagonal.",
      "endH is the first rows and columns of H, without the windows that reach beyond them.",
    ],
    conclusions: [
      "wP, wH and endH are each L·diag(pivot)·Lᵀ with positive pivots, and so positive definite. Then so are P and H, which are sums of them.",
      "A grid that is too short for endH at both ends was tested by exact elimination.",
      `${CONSTANT_COEFFICIENTS_ONLY}.`,
    ],
  },
  reportedOrders: compactOrders,
  measures: compactMeasures,
  outline: ({ norm }: Compact<unknown>) => ({ r: norm.rows.length, norm: "full" }),
  normName: "banded",
  otherLaws: LEFT_SIDE_LAWS,
  verdictLines: measureLines,
  repair: COMPACT_REPAIR,
  arrangements: [],

  formatVersion: 3,
  read: readCompact,
  lists: () => ["implicit.coefficients", "norm.interior", "weighted.interior"],
  coefficientKeys: ["implicit", "weighted"],
  json: compactJson,
  paragraphs: (scheme, digits) => listingParagraphs(compactListing(scheme), digits),
  latex: (scheme, digits) => listingLatex(compactListing(scheme), digits),
  matlab: compactMatlab,
  panels: (scheme: PrintedCompact) => designPanels(compactDesign(scheme), printedErrors(scheme), scheme.stiffness),

  minPoints: compactMinPoints,
  matrices: COMPACT_MATRICES,
  exports: compactExports,
  module: compactModule,
};
