// What users get of a staggered pair: the two derivatives, the two norms, the value at each end, and the points and
// constants of a generated module. Sizes count the n nodes, and there is one centre more or fewer.
// The centres are the midpoints of the cells, with or without the two ends. H_c is their norm, and the row P₀ gives the
// value at the left end from them. `extra` is how many more rows or columns than n an operator has.

import { diagonalMatrix, withoutTrailingZeros } from "../../exact/matrix.js";
import { bandedNorm } from "../../operator/banded.js";
import { movedCells } from "../../operator/grid.js";
import { interiorWeightOf, upToSlope } from "../../operator/slope.js";
import type { KindExports, ModuleOutline, Offer } from "../exports.js";
import type { ReportedOrders } from "../kind.js";
import {
  boundaryValueOperator,
  centreGridOf,
  DIRECTIONS,
  extraCentres,
  type Staggered,
  staggeredMinPoints,
  staggeredOperator,
} from "./pair.js";

export const STAGGERED_MATRICES = [...DIRECTIONS, "nodeNorm", "centreNorm"] as const;

const centresText = (pair: Staggered): string => `n ${extraCentres(pair) > 0 ? "+" : "−"} 1 centres`;

export function staggeredExports(pair: Staggered): KindExports & { norms: Offer[] } {
  // This is 1 if the ends count as centres, and −1 if not.
  const more = extraCentres(pair);
  const centres = centresText(pair);
  const norm = (name: "nodeNorm" | "centreNorm", extra: number): Offer => ({
    name,
    summary: "Hu",
    power: -1,
    operator: bandedNorm(diagonalMatrix(pair[name]), interiorWeightOf(pair)),
    extra: { rows: extra, columns: extra },
  });
  return {
    operators: [
      {
        name: "toNodes",
        summary: `du/dx at the n nodes, from u at the ${centres}`,
        power: 1,
        operator: staggeredOperator(pair, "toNodes"),
        extra: { rows: 0, columns: more },
      },
      {
        name: "toCentres",
        summary: `du/dx at the ${centres}, from u at the n nodes`,
        power: 1,
        operator: staggeredOperator(pair, "toCentres"),
        extra: { rows: more, columns: 0 },
      },
    ],
    ends: [
      {
        name: "value",
        summary: "The value at each end",
        describe: (end) => `The value at the ${end} end, from u at the ${centres}`,
        power: 0,
        operator: boundaryValueOperator(pair),
        extra: { rows: 0, columns: more },
      },
    ],
    norms: [norm("nodeNorm", 0), norm("centreNorm", more)],
  };
}

export function staggeredModule(pair: Staggered & ReportedOrders): ModuleOutline {
  const { interiorOrder, boundaryOrder, nodeNorm, centreNorm, boundaryValue } = pair;
  const more = extraCentres(pair);
  const centres = centresText(pair);
  const centreGrid = centreGridOf(pair);
  const lastListed = movedCells(centreGrid);
  const gridNote = pair.grid ? ". The first and last nodes and centres are unevenly spaced" : "";
  return {
    summary: `A staggered summation-by-parts pair of order ${interiorOrder}${upToSlope(pair)}, with boundary rows of order ${boundaryOrder}. Sizes and shapes count the n nodes, and there are ${centres}${gridNote}`,
    nodeWeights: nodeNorm,
    grid: pair.grid,
    slope: pair.slope,
    otherPoints: [
      {
        grid: { name: "centres", summary: `The ${centres} of n nodes on [a, b], and the spacing dx` },
        norm: { name: "centreWeights", summary: `The diagonal of the norm of the ${centres}` },
        points: pair.centreGrid ?? centreGrid.slice(0, 1),
        shift: centreGrid[lastListed].sub(lastListed),
        weights: centreNorm,
        extra: more,
      },
    ],
    sizes: [
      { name: "minPoints", summary: "The fewest nodes", value: staggeredMinPoints(pair) },
      { name: "extraCentres", summary: "How many more centres than nodes there are", value: more },
    ],
    constants: [
      {
        name: "centrePenalty",
        summary: "dx·H_c⁻¹P₀ᵀ, which spreads a penalty term over the centres from either end",
        value: withoutTrailingZeros(boundaryValue.map((x, j) => x.div(centreNorm[j] ?? interiorWeightOf(pair)))),
      },
    ],
    // A staggered pair has none of these optional kernels, so a config that asks for one gets a warning.
    lacks: ["split", "dissipation", "periodic", "range"],
  };
}
