// The points of a free grid as parameters of a search. In each of the first cells, the node on its right and its centre
// may move. The parameters are the moves of those nodes from the uniform grid, and then the moves of those centres from
// the middles of their cells. This file gives the points in floats, their bounds, and the exact points at the end.

import { tabulate } from "../../exact/matrix.js";
import { HALF, type Rational, rational } from "../../exact/rational.js";
import type { FloatPoints } from "./measure.js";
import { type Centres, endCount, type StaggeredPoints } from "./pair.js";
import { shortestPoints } from "./points.js";

// The numbers below are chosen, and follow from no formula.
/** At the start, node i has moved towards the end by START.move·(1 − START.decayⁱ). */
const START = { move: 0.6, decay: 0.45 };
/** The search keeps each centre this far from the nodes. Points that come within half of it are not tried. */
const LEAST_GAP = 0.12;
/** The moved cells together may be this much longer than as many even ones. Grids past MOST_STRETCH are not tried. */
const STRETCH = 1.5;
export const MOST_STRETCH = 2;
/** The exact points are multiples of one over this. */
const POINT_DENOMINATOR = 100;

/** The moves with which a search starts: narrow cells at the end, which widen inwards. */
export function startingMoves(cells: number): Float64Array {
  const moves = new Float64Array(2 * cells);
  let remaining = 1;
  for (let i = 0; i < cells; i++) {
    remaining *= START.decay;
    moves[i] = -START.move * (1 - remaining);
  }
  return moves;
}

export function movedPoints(centres: Centres, moves: Float64Array): FloatPoints {
  const cells = moves.length / 2;
  const nodes = [0, ...tabulate(cells, (i) => i + 1 + moves[i])];
  const inCells = tabulate(cells, (i) => (nodes[i] + nodes[i + 1]) / 2 + moves[cells + i]);
  const atEnd = centres === "ends" ? [0] : [];
  return {
    centres,
    nodeGrid: Float64Array.from(nodes),
    centreGrid: Float64Array.of(...atEnd, ...inCells, nodes[cells] + 0.5),
  };
}

/** The distances from each moved centre to the nodes on its two sides. */
function gapsOf(points: FloatPoints): number[] {
  const { nodeGrid, centreGrid } = points;
  const gapsInCell = (i: number): number[] => {
    const centre = centreGrid[i + endCount(points)];
    return [centre - nodeGrid[i], nodeGrid[i + 1] - centre];
  };
  return tabulate(nodeGrid.length - 1, gapsInCell).flat();
}

const stretchOf = ({ nodeGrid }: FloatPoints): number => nodeGrid[nodeGrid.length - 1] - (nodeGrid.length - 1);

/** Whether the points may be tried at all. Such points keep their order when they are rounded. */
export const arePointsAdmissible = (points: FloatPoints): boolean =>
  stretchOf(points) <= MOST_STRETCH && gapsOf(points).every((gap) => gap > LEAST_GAP / 2);

/** The excess over each bound on the points, which is positive where it is broken. */
export const excessOfPoints = (points: FloatPoints): number[] => [
  stretchOf(points) - STRETCH,
  ...gapsOf(points).map((gap) => LEAST_GAP - gap),
];

/** The nearest short decimals. */
export function roundedPoints({ centres, nodeGrid, centreGrid }: FloatPoints): StaggeredPoints {
  const rounded = (x: number): Rational => rational(Math.round(x * POINT_DENOMINATOR), POINT_DENOMINATOR);
  const nodes = Array.from(nodeGrid, rounded);
  const firstEvenCentre = nodes[nodes.length - 1].add(HALF);
  return shortestPoints(centres, nodes, [...Array.from(centreGrid.subarray(0, -1), rounded), firstEvenCentre]);
}
