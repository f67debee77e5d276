// Staggered pairs, as the registry has them: first derivatives between the nodes of a grid and the centres of its
// cells (pair.ts). They have two norms of their own, so they stand alone, in place of a closure.
// Dₙ goes to the nodes and D_c to the centres, and the row P₀ gives the value at x = 0 from the centres.
// `frequencyRatio` is the highest frequency of the wave equation on the pair, over that of its stencil alone.

import { withoutTrailingZeros } from "../../exact/matrix.js";
import { formatRational } from "../../exact/rational.js";
import { type Conditions, withOrders } from "../../operator/conditions.js";
import { pointsText } from "../../operator/grid.js";
import { type Namer, namedRow, namedRows } from "../../operator/symbolic.js";
import { listingLatex, listingParagraphs } from "../../text/listing.js";
import type { ReportedOrders, StandaloneKind } from "../kind.js";
import { STAGGERED_ARRANGEMENTS } from "./arrangements.js";
import { STAGGERED_MATRICES, staggeredExports, staggeredModule } from "./exports.js";
import { readStaggered, STAGGERED_VERSION, staggeredJson, staggeredVersion } from "./file.js";
import { staggeredConditions } from "./laws.js";
import { highestFrequency, interiorFrequency, staggeredDesign } from "./measure.js";
import { STAGGERED_REPAIR } from "./nearest.js";
import { mapStaggered, pointsOfPair, type Staggered, type StaggeredMeasures, staggeredMinPoints } from "./pair.js";
import { staggeredPanels } from "./plot.js";
import { staggeredListing, staggeredMatlab } from "./print.js";
import { asksForStaggered, STAGGERED_OPTIONS, staggeredPlans } from "./request.js";
import { staggeredSteps } from "./steps.js";

/** The conditions with a name in place of each entry, for a proof. */
function symbolic(pair: Staggered & ReportedOrders, named: Namer): Conditions<string> {
  const conditions = staggeredConditions({
    ...pointsOfPair(pair),
    slope: pair.slope,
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
  plan: (request, warn) => staggeredSteps(staggeredPlans(request, warn)),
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
  outline: ({ toNodes, slope, grid }: Staggered<unknown>) => ({
    r: toNodes.length,
    norm: "diagonal",
    ...(slope && { slope: formatRational(slope) }),
    ...(grid && { grid: pointsText(grid) }),
  }),
  verdictLines: ({ frequencyRatio }) => [`Frequency    ${frequencyRatio.toFixed(3)} times the stencil's highest`],
  repair: STAGGERED_REPAIR,
  arrangements: STAGGERED_ARRANGEMENTS,

  formatVersion: STAGGERED_VERSION,
  versionFor: staggeredVersion,
  read: readStaggered,
  lists: () => ["nodeNorm", "centreNorm", "boundaryValue"],
  coefficientKeys: ["slope", "centreGrid", "nodeNorm", "centreNorm", "toNodes", "toCentres", "boundaryValue"],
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
