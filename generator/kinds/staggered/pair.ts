// A staggered pair as data, and where its entries and points lie. The nodes are at x = 0, 1, 2, … and the centres at
// x = ½, 3/2, …, after x = 0 if the ends count as centres. Dₙ differentiates from the centres to the nodes, and D_c
// from the nodes to the centres. Hₙ and H_c are the diagonal norms of the two sets of points.
// The rows P₀ and P_N give the values at the two ends from those at the centres. Both derivatives are odd: at the right
// end their rows are those of the left, mirrored and negated. On an uneven grid the first nodes and centres are moved.

import { scale } from "../../exact/matrix.js";
import { HALF, ONE, type Rational, ZERO } from "../../exact/rational.js";
import { type Banded, NO_STENCIL } from "../../operator/banded.js";
import { type GridPoints, UNIFORM } from "../../operator/grid.js";
import type { Sloped } from "../../operator/slope.js";

export const CENTRES = ["ends", "midpoints"] as const;
/** Whether the two ends of the interval count among the centres. */
export type Centres = (typeof CENTRES)[number];

/** Where the nodes and the centres lie. */
export interface StaggeredPoints {
  readonly centres: Centres;
  /** The first nodes and the first centres, if any are moved. Unit steps follow, with each centre amid two nodes. */
  readonly grid?: GridPoints;
  readonly centreGrid?: GridPoints;
}

/**
 * First derivatives between the nodes 0 … N and the centres ½ … N − ½, at unit spacing and at the left end:
 * Hₙ·Dₙ + (H_c·D_c)ᵀ = e_N·P_N − e₀·P₀. The right end mirrors the left.
 */
export interface Staggered<C = Rational> extends StaggeredPoints, Sloped {
  /** The stencil of both operators, at the shifts ½ − s … s − ½. */
  readonly stencil: readonly C[];
  /** The first weights of Hₙ and of H_c. The others are 1 over the slope. */
  readonly nodeNorm: readonly C[];
  readonly centreNorm: readonly C[];
  /** The first rows of Dₙ and of D_c. */
  readonly toNodes: readonly (readonly C[])[];
  readonly toCentres: readonly (readonly C[])[];
  /** P₀, which gives the value at x = 0 from those at the centres. */
  readonly boundaryValue: readonly C[];
}

export interface StaggeredMeasures {
  /** The highest frequency of the wave equation with no flux through the ends, over the stencil's own. */
  readonly frequencyRatio: number;
}

export const DIRECTIONS = ["toNodes", "toCentres"] as const;
export type Direction = (typeof DIRECTIONS)[number];

type Layout = Pick<Staggered<unknown>, "centres" | "stencil">;

/** 1 if x = 0 is the first centre, and otherwise 0. */
export const endCount = ({ centres }: Pick<Layout, "centres">): number => (centres === "ends" ? 1 : 0);

/** How many more centres than nodes there are: n nodes have n − 1 midpoints, so it is −1, or +1 with the two ends. */
export const extraCentres = (layout: Pick<Layout, "centres">): number => 2 * endCount(layout) - 1;

export const nodeGridOf = ({ grid }: StaggeredPoints): GridPoints => grid ?? UNIFORM;

export const centreGridOf = ({ centres, centreGrid }: StaggeredPoints): GridPoints =>
  centreGrid ?? (centres === "ends" ? [ZERO, HALF] : [HALF]);

/** Only the points, of anything that has them. An even grid has no key for its lists. */
export const pointsOfPair = ({ centres, grid, centreGrid }: StaggeredPoints): StaggeredPoints =>
  grid ? { centres, grid, centreGrid } : { centres };

/**
 * From the index of a row to the column of the stencil's first coefficient, which lies s − ½ to the left, for a stencil
 * of 2s coefficients. Centre j is at x = j + ½ − endCount.
 */
export const stencilOffset = (layout: Layout, direction: Direction): number =>
  (direction === "toNodes" ? endCount(layout) : 1 - endCount(layout)) - layout.stencil.length / 2;

/** Entry (i, j) of one of the operators on a half line. */
export function staggeredEntry<C>(pair: Staggered<C>, direction: Direction, i: number, j: number): C | undefined {
  const rows = pair[direction];
  return i < rows.length ? rows[i][j] : pair.stencil[j - i - stencilOffset(pair, direction)];
}

/** An operator whose columns count the points of the other grid. */
export const staggeredOperator = (pair: Staggered, direction: Direction): Banded => ({
  left: pair[direction],
  interior: { offset: stencilOffset(pair, direction), coefficients: pair.stencil },
  right: scale(pair[direction], ONE.neg()),
});

/** P₀ and its mirror image P_N. */
export const boundaryValueOperator = ({ boundaryValue }: Staggered): Banded => ({
  left: [boundaryValue],
  interior: NO_STENCIL,
  right: [boundaryValue],
});

/** The fewest nodes that hold the rows and the weights of both ends. */
export function staggeredMinPoints(pair: Staggered<unknown>): number {
  const { nodeNorm, centreNorm, toNodes, toCentres, boundaryValue } = pair;
  // A set of points holds its own weights and rows at both ends, and the rows that read it.
  const fewest = (weights: readonly unknown[], writing: typeof toNodes, reading: typeof toNodes): number =>
    Math.max(2 * weights.length, 2 * writing.length, ...reading.map((row) => row.length));
  // Taking off `extraCentres` turns a count of centres into one of nodes.
  return Math.max(
    fewest(nodeNorm, toNodes, toCentres),
    fewest(centreNorm, toCentres, [...toNodes, boundaryValue]) - extraCentres(pair),
  );
}

/** The same pair with each row of numbers changed. */
export const mapStaggered = <C, D>(pair: Staggered<C>, change: (row: readonly C[]) => readonly D[]): Staggered<D> => ({
  ...pointsOfPair(pair),
  ...(pair.slope && { slope: pair.slope }),
  stencil: change(pair.stencil),
  nodeNorm: change(pair.nodeNorm),
  centreNorm: change(pair.centreNorm),
  toNodes: pair.toNodes.map((row) => change(row)),
  toCentres: pair.toCentres.map((row) => change(row)),
  boundaryValue: change(pair.boundaryValue),
});

/** Both derivatives times a factor, and both norms over it. That keeps each H·D, and so summation by parts. */
function rescaled(pair: Staggered, factor: Rational): Staggered {
  const [stencil] = scale([pair.stencil], factor);
  const [nodeNorm, centreNorm] = scale([pair.nodeNorm, pair.centreNorm], factor.inverse());
  const toNodes = scale(pair.toNodes, factor);
  const toCentres = scale(pair.toCentres, factor);
  return {
    ...pointsOfPair(pair),
    stencil,
    nodeNorm,
    centreNorm,
    toNodes,
    toCentres,
    boundaryValue: pair.boundaryValue,
  };
}

/** The pair of this slope that a consistent pair gives. */
export const slopedStaggered = (consistent: Staggered, slope: Rational | undefined): Staggered =>
  slope ? { ...rescaled(consistent, slope), slope } : consistent;

/** The pair of slope 1 that this one is a multiple of. */
export const consistentStaggered = (pair: Staggered): Staggered =>
  pair.slope ? rescaled(pair, pair.slope.inverse()) : pair;
