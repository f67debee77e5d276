// The first nodes and centres of a staggered pair on an uneven grid. It takes lists of points, and gives them in their
// shortest form, in which a grid that is even after all has no lists. Unit steps follow the last point of each list.

import { InputError } from "../../errors.js";
import { equalVectors, tabulate } from "../../exact/matrix.js";
import { HALF, isZero, ZERO } from "../../exact/rational.js";
import { firstPoints, type GridPoints, movedCells, pointAt, rises, UNIFORM, unevenPart } from "../../operator/grid.js";
import { type Centres, centreGridOf, endCount, type StaggeredPoints } from "./pair.js";

/** The points without the lists' needless unit steps. */
export function shortestPoints(centres: Centres, nodes: GridPoints, allCentres: GridPoints): StaggeredPoints {
  const grid = unevenPart(nodes);
  const lastUneven = allCentres.findLastIndex((y, j) => j > 0 && !y.sub(allCentres[j - 1]).equals(1));
  const centreGrid = allCentres.slice(0, Math.max(0, lastUneven) + 1);
  const isEven = !grid && equalVectors(centreGrid, centreGridOf({ centres }));
  return isEven ? { centres } : { centres, grid: grid ?? UNIFORM, centreGrid };
}

/** These nodes, with a centre halfway between every two. */
export function withMidpoints(centres: Centres, nodes: GridPoints): StaggeredPoints {
  const midpoints = tabulate(nodes.length, (i) => nodes[i].add(pointAt(nodes, i + 1)).mul(HALF));
  return shortestPoints(centres, nodes, centres === "ends" ? [ZERO, ...midpoints] : midpoints);
}

/** The points that a file lists. Each cell must hold one centre, which is in its middle once the lists have ended. */
export function checkedPoints(nodes: GridPoints, listed: GridPoints): StaggeredPoints {
  if (nodes.length === 0 || !rises(nodes)) throw new InputError("grid: the nodes must start at 0 and rise");
  const centres = listed.length > 0 && isZero(listed[0]) ? "ends" : "midpoints";
  const inCells = listed.slice(endCount({ centres }));
  if (inCells.length === 0) throw new InputError('centreGrid: needs the centre of the first cell, as in ["0", "1/2"]');
  const lastCell = Math.max(movedCells(nodes), movedCells(inCells));
  const stray = firstPoints(inCells, lastCell + 1).findIndex(
    (y, i) => y.lte(pointAt(nodes, i)) || y.gte(pointAt(nodes, i + 1)),
  );
  if (stray >= 0) throw new InputError(`centreGrid: no centre lies between the nodes ${stray} and ${stray + 1}`);
  if (!pointAt(inCells, lastCell).sub(pointAt(nodes, lastCell)).equals(HALF))
    throw new InputError('centreGrid: must go on until a centre is halfway between two nodes, as in ["0", "1/2"]');
  return shortestPoints(centres, nodes, listed);
}
