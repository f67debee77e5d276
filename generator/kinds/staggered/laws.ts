// The laws of a staggered pair, after O'Reilly, Lundquist, Dunham and Nordström (2017). Dₙ takes values at the centres
// to derivatives at the nodes, and D_c goes the other way. With positive diagonal norms Hₙ and H_c, and the row P₀ that
// gives the value at x = 0 from the centres, Hₙ·Dₙ + (H_c·D_c)ᵀ = −e₀·P₀ at the left end. The right end mirrors it.
// The nodes are at x = 0, 1, 2, … and the centres at x = ½, 3/2, …. Some pairs also count x = 0 as their first centre.
// The first points may be moved. Both derivatives may have a slope, and the norms then go on with 1 over that.
// In the code, Dₙ is "toNodes", D_c is "toCentres", Hₙ is "nodeNorm", H_c is "centreNorm" and P₀ is "boundaryValue".

import { ONE } from "../../exact/rational.js";
import { NO_STENCIL } from "../../operator/banded.js";
import { byDegree, type Conditions, type LayoutCondition } from "../../operator/conditions.js";
import {
  BOUNDARY_EDGE,
  diagonalEntries,
  type Edge,
  type GridEnd,
  normEdge,
  type PointSet,
  rectangularEdge,
} from "../../operator/edge.js";
import { exactnessCondition } from "../../operator/exactness.js";
import { movedCells } from "../../operator/grid.js";
import type { Equality, Exactness, Positivity } from "../../operator/law.js";
import { conditionsOf } from "../../operator/lowering.js";
import { interiorWeightOf } from "../../operator/slope.js";
import { centreGridOf, DIRECTIONS, type Direction, nodeGridOf, type Staggered, stencilOffset } from "./pair.js";

/** The SBP identity. P₀ is kept as row 0 of a matrix, so its product with B = diag(−1, 0, …) is −e₀·P₀. */
const IDENTITY: Equality = {
  is: "equal",
  name: "identity",
  fault: "the SBP identity fails",
  // A proof labels the equations of row 0 as the boundary term, and the others as saying that D_c is adjoint to −Dₙ.
  group: (i) => (i === 0 ? "bdterm" : "adj"),
  place: (i, j) => `node ${i} and centre ${j}`,
  left: [{ of: ["nodeNorm", "toNodes"] }, { of: ["centreNorm", "toCentres"], transposed: true }],
  right: [{ of: ["boundary", "boundaryValue"] }],
};

/** The law that the named norm has positive weights. */
const positiveWeights = (part: string): Positivity => ({
  is: "positive",
  name: part,
  fault: "a weight of the norms is not positive",
  part,
});

/** The operators of the pair as edges at the left end, under the names that the laws use. */
function leftEnd<E>(pair: Staggered<E>): GridEnd<E> {
  const nodes: PointSet = { first: nodeGridOf(pair), step: ONE };
  const centres: PointSet = { first: centreGridOf(pair), step: ONE };
  const derivative = (direction: Direction, from: PointSet, to: PointSet): Edge<E> => {
    const stencil = { offset: stencilOffset(pair, direction), coefficients: pair.stencil };
    // The interior has one stencil, which moves on by one column in each row.
    return rectangularEdge(pair[direction], [stencil], { from, to, advance: 1 });
  };
  return {
    grid: nodeGridOf(pair),
    edges: {
      boundary: BOUNDARY_EDGE,
      nodeNorm: normEdge(diagonalEntries(pair.nodeNorm), interiorWeightOf(pair)),
      centreNorm: normEdge(diagonalEntries(pair.centreNorm), interiorWeightOf(pair)),
      toNodes: derivative("toNodes", centres, nodes),
      toCentres: derivative("toCentres", nodes, centres),
      boundaryValue: rectangularEdge<E>([pair.boundaryValue], [NO_STENCIL], { from: centres, to: nodes, advance: 1 }),
    },
  };
}

/**
 * Requires enough boundary rows that the stencil, of 2s points, reads only evenly spaced points of the grid. Its row i
 * starts at the column i + stencilOffset, which must not be before the last listed point of the grid that it reads.
 */
function reachCondition(pair: Staggered<unknown>): LayoutCondition {
  const s = pair.stencil.length / 2;
  const fewest = {
    toNodes: movedCells(centreGridOf(pair)) - stencilOffset(pair, "toNodes"),
    toCentres: movedCells(nodeGridOf(pair)) - stencilOffset(pair, "toCentres"),
  };
  const onGrid = pair.grid ? " on these points" : "";
  const short = DIRECTIONS.find((direction) => pair[direction].length < fewest[direction]);
  const fault = short && `${short} needs ${fewest[short]} boundary rows for a stencil of ${2 * s} points${onGrid}`;
  return { is: "layout", name: "reach", fault };
}

/** All the conditions on a staggered pair: its layout, the SBP identity, the orders of its rows, and positive norms. */
export function staggeredConditions<E>(pair: Staggered<E>): Conditions<E> {
  const { stencil, toNodes } = pair;
  const end = leftEnd(pair);
  // The search for a row's order stops here, since a row cannot have a higher order than it has entries.
  const highest = Math.max(stencil.length, toNodes.length, ...toNodes.map((row) => row.length));
  // The boundary rows of Dₙ or D_c are first derivatives, of order 1 at least.
  const rowLaw = (part: string): Exactness => ({
    is: "exact",
    name: "boundaryOrder",
    part,
    symbol: part,
    letter: "",
    where: "ends",
    power: 1,
    order: 1,
    slope: pair.slope,
    highest,
  });
  // Dₙ and D_c share their stencil, so it is tested only in Dₙ.
  const stencilLaw: Exactness = {
    ...rowLaw("toNodes"),
    name: "interiorOrder",
    rowName: "the stencil",
    where: "inside",
    highest: stencil.length,
  };
  // P₀ interpolates, so it is a derivative of order 0. Exactness on the same degrees then means one order more.
  const valueLaw: Exactness = {
    ...rowLaw("boundaryValue"),
    name: "boundaryValueOrder",
    rowName: "the boundary value",
    group: "value",
    power: 0,
    slope: undefined,
    highest: highest + 1,
  };
  return [
    reachCondition(pair),
    ...conditionsOf([IDENTITY, stencilLaw], end),
    // The boundary rows of both derivatives make one condition, and so have one boundary order.
    byDegree(...DIRECTIONS.map((direction) => exactnessCondition(rowLaw(direction), end))),
    ...conditionsOf([valueLaw, positiveWeights("nodeNorm"), positiveWeights("centreNorm")], end),
  ];
}
