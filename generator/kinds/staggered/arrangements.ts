// How two bare matrices can be a staggered pair: one goes to the nodes and one to the centres, and the ends of the
// grid count among the centres or do not. The audit tries each of these on the rows.

import { unlessRefused } from "../../errors.js";
import { pointAt, pointsText } from "../../operator/grid.js";
import type { GridArrangement } from "../kind.js";
import {
  CENTRES,
  centreGridOf,
  type Direction,
  extraCentres,
  nodeGridOf,
  type StaggeredPoints,
  stencilOffset,
} from "./pair.js";
import { checkedPoints } from "./points.js";

function descriptionOf({ centres, grid, centreGrid }: StaggeredPoints): string {
  const layout = centres === "ends" ? "the ends count among the centres" : "the centres are the midpoints alone";
  if (!grid || !centreGrid) return layout;
  return `${layout}, and by the rows the nodes begin ${pointsText(grid).join(", ")} and the centres ${pointsText(centreGrid).join(", ")}`;
}

function arrangementOf(points: StaggeredPoints): GridArrangement {
  const { centres } = points;
  const offsetOf = (direction: Direction) => (width: number) =>
    stencilOffset({ centres, stencil: new Array(width) }, direction);
  return {
    description: descriptionOf(points),
    operators: [
      {
        rows: "toNodes",
        norm: "nodeNorm",
        pointAt: (i) => pointAt(nodeGridOf(points), i),
        stencilOffset: offsetOf("toNodes"),
      },
      {
        rows: "toCentres",
        norm: "centreNorm",
        pointAt: (j) => pointAt(centreGridOf(points), j),
        stencilOffset: offsetOf("toCentres"),
      },
    ],
    extraRows: extraCentres(points),
    hiddenRow: "boundaryValue",
    layout: points,
    onPoints(nodes, allCentres) {
      const moved = unlessRefused(() => checkedPoints(nodes, allCentres));
      return moved?.centres === centres ? arrangementOf(moved) : undefined;
    },
  };
}

export const STAGGERED_ARRANGEMENTS: readonly GridArrangement[] = CENTRES.map((centres) => arrangementOf({ centres }));
