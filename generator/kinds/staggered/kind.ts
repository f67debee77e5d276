// Staggered pairs, as the registry has them: first derivatives between the nodes of a grid and the centres of its
// cells (pair.ts). They have two norms of their own, so they stand alone, in place of a closure.
// Dₙ goes to the nodes and D_c to the centres, and the row P₀ gives the value at x = 0 from the centres.
// `frequencyRatio` is the highest frequency of the wave equation on the pair, over that of its stencil alone.

import { NoResultError, type Warn } from "../../errors.js";
import { withoutTrailingZeros } from "../../exact/matrix.js";
import { type Conditions, withOrders } from "../../operator/conditions.js";
import { type Namer, namedRow, namedRows } from "../../operator/symbolic.js";
import { listingLatex, listingParagraphs } from "../../text/listing.js";
import type { ReportedOrders, StandaloneKind, StandalonePlan } from "../kind.js";
import { STAGGERED_ARRANGEMENTS } from "./arrangements.js";
import { MOST_FREQUENCY, type StaggeredPlan, staggeredPair } from "./derive.js";
import { STAGGERED_MATRICES, staggeredExports, staggeredModule } from "./exports.js";
import { readStaggered, staggeredJson } from "./file.js";
import { staggeredConditions } from "./laws.js";
import { highestFrequency, interiorFrequency, SHOWN_RESOLUTIONS, staggeredDesign, staggeredErrors } from "./measure.js";
import { STAGGERED_REPAIR } from "./nearest.js";
import { mapStaggered, type Staggered, type StaggeredMeasures, staggeredMinPoints } from "./pair.js";
import { staggeredPanels } from "./plot.js";
import { staggeredListing, staggeredMatlab } from "./print.js";
import { asksForStaggered, STAGGERED_OPTIONS, staggeredPlan } from "./request.js";

/** A rule of thumb: a search with 24 boundary rows takes 20 seconds, and the time grows as their fourth power. */
function likelySeconds({ r, stencil, boundaryOrder }: StaggeredPlan): number {
  // Unless r is given, this is a guess at what derive.ts will choose.
  const rows = typeof r === "number" ? r : Math.max(stencil.length + 4, 3 * boundaryOrder);
  return 20 * (rows / 24) ** 4;
}

/** The steps that derive/standalone.ts runs for a checked request. */
function planned(plan: StaggeredPlan): StandalonePlan<Staggered, StaggeredMeasures> {
  const resolutions = [...new Set([...SHOWN_RESOLUTIONS, ...(plan.resolution ?? [])])].sort((a, b) => a - b);
  return {
    seconds: likelySeconds(plan),
    derive(progress) {
      const pair = staggeredPair(plan, progress);
      if ([...pair.nodeNorm, ...pair.centreNorm].some((weight) => weight.lte(0)))
        throw new NoResultError("r: no staggered pair with positive weights was found; leave out r for a wider one");
      return pair;
    },
    orders: { boundaryOrder: plan.boundaryOrder },
    review({ frequencyRatio }, warn: Warn) {
      const cure = plan.r === "default" ? "ask for a lower boundary order" : "leave out r for a wider pair";
      if (frequencyRatio > MOST_FREQUENCY)
        warn(
          `the highest frequency is ${frequencyRatio.toFixed(2)} times the stencil's own, which cuts the time step; ${cure}`,
        );
    },
    waveErrors: (pair) => staggeredErrors(pair, resolutions),
  };
}

/** The conditions with a name in place of each entry, for a proof. */
function symbolic(pair: Staggered & ReportedOrders, named: Namer): Conditions<string> {
  const conditions = staggeredConditions({
    centres: pair.centres,
    stencil: namedRow("alpha", pair.stencil, named),
    nodeNorm: namedRow("wn", pair.nodeNorm, named),
    centreNorm: namedRow("wc", pair.centreNorm, named),
    toNodes: namedRows("n", pair.toNodes, named),
    toCentres: namedRows("c", pair.toCentres, named),
    boundaryValue: namedRow("P", pair.boundaryValue, named),
  });
  // The conditions ask for the orders that were found. That of P₀ is one higher: see `reportedOrders` below.
  return withOrders(conditions, { ...pair, boundaryValueOrder: pair.boundaryOrder + 1 });
}

function measures(pair: Staggered): StaggeredMeasures {
  const design = staggeredDesign(pair);
  return { frequencyRatio: highestFrequency(design) / interiorFrequency(design.stencil) };
}

export const STAGGERED: StandaloneKind<
  Staggered,
  StaggeredMeasures,
  typeof STAGGERED_OPTIONS,
  (typeof STAGGERED_MATRICES)[number]
> = {
  noun: "staggered pair",
  shortName: "the pair",
  options: STAGGERED_OPTIONS,
  isAskedFor: asksForStaggered,
  plan: (request, warn) => planned(staggeredPlan(request, warn)),
  recognises: (operators) => "toNodes" in operators,
  map: mapStaggered,
  trimmed: (pair) => ({
    ...pair,
    toNodes: pair.toNodes.map(withoutTrailingZeros),
    toCentres: pair.toCentres.map(withoutTrailingZeros),
  }),

  conditions: staggeredConditions,
  symbolic,
  proofNotes: {
    names: ["alpha is the stencil, wn and wc are the norms, n = h·Dₙ, c = h·D_c, and P = P₀."],
    conclusions: ["Both norms are positive definite, since every wn and wc is positive."],
  },
  // On polynomials up to degree τ, an exact derivative has the order τ, but an exact value such as P₀·u has the order τ
  // + 1. So P₀ limits the boundary order to its own order less one.
  reportedOrders: ({ interiorOrder, boundaryOrder, boundaryValueOrder }) => ({
    interiorOrder,
    boundaryOrder: Math.min(boundaryOrder, boundaryValueOrder - 1),
  }),
  measures,
  outline: ({ toNodes }: Staggered<unknown>) => ({ r: toNodes.length, norm: "diagonal" }),
  verdictLines: ({ frequencyRatio }) => [`Frequency    ${frequencyRatio.toFixed(3)} times the stencil's highest`],
  repair: STAGGERED_REPAIR,
  arrangements: STAGGERED_ARRANGEMENTS,

  formatVersion: 2,
  read: readStaggered,
  lists: () => ["nodeNorm", "centreNorm", "boundaryValue"],
  coefficientKeys: ["centreGrid", "nodeNorm", "centreNorm", "toNodes", "toCentres", "boundaryValue"],
  json: staggeredJson,
  paragraphs: (pair, digits) => listingParagraphs(staggeredListing(pair), digits),
  latex: (pair, digits) => listingLatex(staggeredListing(pair), digits),
  matlab: staggeredMatlab,
  panels: staggeredPanels,

  minPoints: staggeredMinPoints,
  matrices: STAGGERED_MATRICES,
  exports: staggeredExports,
  module: staggeredModule,
};
