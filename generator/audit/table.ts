// A table is somebody's coefficients as they were read, which may be rounded or wrong: the stencil, the r boundary rows
// of the first derivatives D₋ and D₊, the r×r corner of the norm H, and perhaps operators of other kinds. All are at
// unit spacing and at the left boundary. This file defines it, and reads plain matrices and stencils off its entries.

import { solve } from "../exact/linear.js";
import { type Matrix, matrix, multiply, withoutTrailingZeros } from "../exact/matrix.js";
import { HALF, isZero, largest, ONE, powerOfTen, type Rational, ZERO } from "../exact/rational.js";
import { nearestExact } from "../operator/decimals.js";
import { type GridPoints, pointAt, UNIFORM, unevenPart } from "../operator/grid.js";
import { constantTerm, entryTerm } from "../operator/monomial.js";
import { type Pair, type PairPart, pairFrom } from "../operator/pair.js";
import { type Stencil, trimStencil } from "../operator/stencil.js";
import { isPositiveDefinite } from "../verify/definite.js";
import type { BilinearArray } from "./bilinear/array.js";
import type { Entry } from "./entry.js";
import type { Equation, TableEnd } from "./equations.js";
import type { OtherKinds } from "./other-kinds.js";

export type Rows = readonly (readonly Entry[])[];

/** Somebody's coefficients, which may be rounded or wrong. */
export interface Table extends OtherKinds {
  readonly name?: string;
  /** The number of boundary rows. */
  readonly r: number;
  /** The stencil of D₋ at the shifts −s … s. */
  readonly stencil: readonly Entry[];
  /** The r×r corner of H. In a diagonal norm, the entries off the diagonal are undefined. */
  readonly norm: readonly (readonly (Entry | undefined)[])[];
  /**
   * The boundary rows of D₋ that are given; later rows are the stencil. A table without first derivatives has no rows
   * and no stencil.
   */
  readonly minus: Rows;
  /** The rows of D₊, or "same" if D₊ = D₋, or "implied" if D₊ is known only through the SBP identity. */
  readonly plus: Rows | "same" | "implied";
  /** The first points, if they are uneven. */
  readonly grid?: readonly Entry[];
  /**
   * The slope that the first derivatives have in the file, if it is not 1. The values of the entries are then those of
   * the consistent closure, and their units hold the slope.
   */
  readonly slope?: Rational;
  /** Whether the rows are those of Q = H·D. */
  readonly weighted: boolean;
  /**
   * If both ends are given, these are the entries that must be equal, two by two, for the right end to mirror the left.
   */
  readonly mirrored?: readonly (readonly [Entry, Entry])[];
  /** A D₂(b) that is given term by term. The table then has no other operator, and no norm of its own. */
  readonly bilinear?: BilinearArray;
  /** All rows of D₂(b) for one coefficient b, whose entries know their columns. The table then has no other operator. */
  readonly varying?: Rows;
  /** Reads the table again with its long fractions taken as rounded. It is there only if the table has some. */
  readonly asRounded?: () => Table | undefined;
  /** What the entries of the main matrix are called, if it came bare with a partner or is not D₋: "plus", for example. */
  readonly mainPart?: Entry["table"];
  /** Whether `minus` and `stencil` are those of D₊, because only its rows are given. The implied operator is then D₋. */
  readonly isReversed?: boolean;
  /** The boundary order that is claimed for it. */
  readonly boundaryOrder?: number;
  /** The causes of faults that were undone in reading it. */
  readonly slips?: readonly string[];
  /** A cause that the layout of the numbers suggests. It is reported only if nothing else explains the faults. */
  readonly likelyCause?: string;
  /** What was assumed in reading it. */
  readonly notes: readonly string[];
}

/** The s of a stencil at the shifts −s … s. */
export const reachOf = ({ stencil }: Table): number => (stencil.length - 1) / 2;

/** The rows of D₋ or D₊ that the table gives. */
export function rowsOf(table: Table, side: PairPart): Rows {
  const rows = table[side];
  if (rows === "same") return table.minus;
  return rows === "implied" ? [] : rows;
}

/** A coefficient of an operator, which is sign·entry. */
interface Cell {
  readonly entry: Entry;
  readonly sign: Rational;
}

/** The coefficient at (i, j) of D₋ or D₊; undefined outside the given rows and the stencil, where it is zero. */
export function cellAt(table: Table, side: PairPart, i: number, j: number): Cell | undefined {
  const cell = (entry: Entry | undefined, sign: Rational): Cell | undefined => entry && { entry, sign };
  const rows = rowsOf(table, side);
  if (i < rows.length) return cell(rows[i][j], ONE);
  const centre = reachOf(table);
  // In the interior D₊ = −D₋ᵀ, so its stencil is that of D₋ reversed and negated.
  if (side === "plus" && table.plus !== "same") return cell(table.stencil[centre + i - j], ONE.neg());
  return cell(table.stencil[centre + j - i], ONE);
}

/** The number of columns that the boundary rows reach. */
export function widthOf(table: Table): number {
  const givenRows = [...table.minus, ...rowsOf(table, "plus")];
  return Math.max(table.r + reachOf(table), ...givenRows.map((row) => row.length));
}

const untrimmedStencilOf = (table: Table): Stencil => ({
  offset: -reachOf(table),
  coefficients: table.stencil.map(({ value }) => value),
});

/** The stencil of D₋ as the table has it, without zeros at its ends. */
export const stencilOf = (table: Table): Stencil => trimStencil(untrimmedStencilOf(table));

/** The exact stencil that the table's own is a rounding of. */
export function exactStencilOf(table: Table): Stencil {
  const slacks = table.stencil.map(({ slack }) => slack);
  return trimStencil(nearestExact(untrimmedStencilOf(table), slacks));
}

/** The corner of H as plain numbers. */
export const normOf = ({ norm }: Pick<Table, "norm">): Matrix =>
  norm.map((row) => row.map((entry) => entry?.value ?? ZERO));

export const hasPositiveNorm = (table: Pick<Table, "norm">): boolean => isPositiveDefinite(normOf(table));

/** The r boundary rows of D₋ or D₊. Those of a weighted table are H⁻¹·Q. */
function derivativeRows(table: Table, side: PairPart): Matrix {
  const given = matrix(table.r, widthOf(table), (i, j) => {
    const cell = cellAt(table, side, i, j);
    return cell ? cell.entry.value.mul(cell.sign) : ZERO;
  });
  const rows = table.weighted ? solve(normOf(table), given) : given;
  return rows.map(withoutTrailingZeros);
}

/** The table's numbers as an unverified pair. The norm must be invertible if the table is weighted or D₊ is implied. */
export function pairOf(table: Table): Pair {
  const norm = normOf(table);
  const interior = stencilOf(table);
  const minus = derivativeRows(table, "minus");
  const grid = unevenPart(pointsOf(table).grid);
  if (table.plus !== "implied")
    return { interior, norm, minus, plus: derivativeRows(table, "plus"), ...(grid && { grid }) };
  // The stencil and the r×r corner of Q = H·D₋ determine D₊.
  const cornerOfMinus = matrix(table.r, table.r, (i, j) => minus[i][j] ?? ZERO);
  return { ...pairFrom(interior, norm, multiply(norm, cornerOfMinus), grid), minus };
}

/** The grid of a table's equations, and how far its points may be from the true ones. */
export const pointsOf = ({ grid }: Pick<Table, "grid">): Pick<TableEnd, "grid" | "gridSlack"> => ({
  grid: grid?.map(({ value }) => value) ?? UNIFORM,
  gridSlack: largest([ZERO, ...(grid ?? []).map(({ slack }) => slack)]),
});

/** H integrates constants, so the entries of its r×r corner sum to xᵣ − ½. */
export function quadratureEquation(table: Pick<Table, "norm" | "grid">): Equation {
  const { grid, gridSlack } = pointsOf(table);
  const r = table.norm.length;
  return {
    law: "quadrature",
    fault: () => "the weights of the norm do not integrate constants",
    terms: [...table.norm.flat().flatMap((weight) => entryTerm(weight)), ...constantTerm(HALF.sub(pointAt(grid, r)))],
    leeway: gridSlack,
  };
}

/** The shortest decimal that an entry can have been rounded from. */
function shortestDecimal({ value, slack }: Entry): Rational {
  if (isZero(slack)) return value;
  for (let places = 0; ; places++) {
    const short = value.mul(powerOfTen(places)).round().div(powerOfTen(places));
    if (short.sub(value).abs().lte(slack)) return short;
  }
}

/** The exact grid that the table's own is a rounding of; undefined if it is uniform. */
export const exactGridOf = ({ grid }: Table): GridPoints | undefined => grid && unevenPart(grid.map(shortestDecimal));
