// How two bare matrices can be a staggered pair: one goes to the nodes and one to the centres, and the ends of the
// grid count among the centres or do not. The audit tries each of these on the rows.

import type { GridArrangement } from "../kind.js";
import { CENTRES, type Centres, centreAt, type Direction, extraCentres, stencilOffset } from "./pair.js";

function arrangementOf(centres: Centres): GridArrangement {
  const offsetOf = (direction: Direction) => (width: number) =>
    stencilOffset({ centres, stencil: new Array(width) }, direction);
  return {
    description: centres === "ends" ? "the ends count among the centres" : "the centres are the midpoints alone",
    operators: [
      { rows: "toNodes", norm: "nodeNorm", pointAt: (i) => i, stencilOffset: offsetOf("toNodes") },
      {
        rows: "toCentres",
        norm: "centreNorm",
        pointAt: (i) => centreAt({ centres }, i),
        stencilOffset: offsetOf("toCentres"),
      },
    ],
    extraRows: extraCentres({ centres }),
    hiddenRow: "boundaryValue",
    layout: { centres },
  };
}

export const STAGGERED_ARRANGEMENTS: readonly GridArrangement[] = CENTRES.map(arrangementOf);
