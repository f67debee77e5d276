import { InputError } from "../errors.js";
import { toDouble } from "../exact/double.js";
import { tabulate, type Vector } from "../exact/matrix.js";
import { formatDecimal, formatRational, isZero, ONE, type Rational, ZERO } from "../exact/rational.js";
import { type NumberInput, numberIn, readNumber, splitList } from "../input/number.js";
import { LIMITS } from "../limits.js";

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

export const floatGrid = (grid: GridPoints | undefined): Float64Array | undefined =>
  grid && Float64Array.from(grid, toDouble);

/** `pointAt` in floats, on a grid that is uniform if it is missing. */
export const coordinate = (grid: Float64Array | undefined, j: number): number =>
  !grid ? j : j < grid.length ? grid[j] : grid[grid.length - 1] + (j - grid.length + 1);

/** All points of a grid. */
export function coordinates(grid: Float64Array | undefined, points: number): Float64Array {
  const length = coordinate(grid, points >> 1) + coordinate(grid, (points - 1) >> 1);
  return new Float64Array(points).map((_, j) =>
    2 * j < points ? coordinate(grid, j) : length - coordinate(grid, points - 1 - j),
  );
}

/** Operators on equal numbers of points are compared in this unit. */
export const meanSpacing = (grid: Float64Array | undefined, points: number): number =>
  grid ? coordinates(grid, points)[points - 1] / (points - 1) : 1;

/** At most 1, the width of the cells inside. */
export const narrowestCell = (grid: GridPoints): Rational =>
  grid.slice(1).reduce((least, x, j) => (x.sub(grid[j]).lt(least) ? x.sub(grid[j]) : least), ONE);

/** The grid without the unit steps at its end; undefined if it is uniform. */
export function unevenPart(grid: GridPoints): GridPoints | undefined {
  const last = grid.findLastIndex((x, j) => (j === 0 ? !isZero(x) : !x.sub(grid[j - 1]).equals(1)));
  return last < 0 ? undefined : grid.slice(0, last + 1);
}

/** Short decimals as they are, and other points as fractions. */
export const pointsText = (grid: GridPoints): string[] =>
  grid.map((x) => (10n ** 60n % x.d === 0n ? formatDecimal(x, 60) : formatRational(x)));

/** The uneven part of the points that a user lists. `others` names what else the option takes. */
export function readGrid(given: string | readonly NumberInput[], others = ""): GridPoints | undefined {
  const items = typeof given === "string" ? splitList(given) : given;
  if (!Array.isArray(items) || items.length === 0 || (items.length === 1 && !numberIn(String(items[0]))))
    throw new InputError(`must be ${others}the first points, like "0,0.5,1.4"`);
  const points = items.map((item) => readNumber(item).value);
  if (!rises(points))
    throw new InputError("the points must start at 0 and rise; give their places, and not the widths of the cells");
  const grid = unevenPart(points);
  if (grid && movedCells(grid) > LIMITS.movedCells)
    throw new InputError(
      `${movedCells(grid)} uneven cells are past the limit of ${LIMITS.movedCells}; give the points in units of the interior spacing`,
    );
  return grid;
}
