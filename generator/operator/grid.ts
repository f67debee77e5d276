import { tabulate, type Vector } from "../exact/matrix.js";
import { isZero, type Rational, ZERO } from "../exact/rational.js";

/**
 * The first points of a grid, from 0, in units of the interior spacing. Unit steps follow the last one, and the
 * right end is the mirror image.
 */
export type GridPoints = Vector;

export const UNIFORM: GridPoints = [ZERO];

/** How many cells at an end are not 1 wide. */
export const movedCells = (grid: GridPoints): number => grid.length - 1;

export const pointAt = (grid: GridPoints, j: number): Rational =>
  grid[j] ?? grid[grid.length - 1].add(j - movedCells(grid));

export const firstPoints = (grid: GridPoints, count: number): Vector => tabulate(count, (j) => pointAt(grid, j));

export const rises = (grid: GridPoints): boolean => grid.every((x, j) => (j === 0 ? isZero(x) : x.gt(grid[j - 1])));
