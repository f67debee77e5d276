import { briefly } from "../../exact/double.js";
import { isZero, ONE, type Rational, rational } from "../../exact/rational.js";
import type { PairPart } from "../../operator/pair.js";
import { mirror } from "../../operator/stencil.js";
import { dissipationBand, symbolSign } from "../../operator/symbol.js";
import { mapEntries, scaledEntry } from "../entry.js";
import { factorIn } from "../equations.js";
import type { Slip } from "../rules.js";
import { exactStencilOf, type Rows, rowsOf, stencilOf, type Table } from "../table.js";
import { minusEquation, pairEquations, stencilEquation } from "./equations.js";
import { impliedGrid } from "./grid.js";
import { stencilSlips, withStencil } from "./stencil-slips.js";
import { weightingSlips } from "./weighting-slips.js";

// A slip is a mistake that spoils many entries at once, such as a forgotten factor h. This file lists the usual ones in
// a table of the first derivatives D₋ and D₊ with their norm H. Each is given as a cause in words and the table with
// that mistake undone. They are only guesses: the caller believes the first whose table meets its equations.

/** The factors by which the stencil, the boundary rows and the norm are too large. A factor of 1 means no mistake. */
interface ExcessFactors {
  readonly stencil: Rational;
  readonly rows: Rational;
  readonly norm: Rational;
}

/** Proposes that the given grid is wrong, and replaces it by the one that the rows imply, or else by a uniform one. */
function* gridSlips(table: Table): Generator<Slip<Table>> {
  if (!table.grid) return;
  const grid = impliedGrid(table)?.map((entry) => ({ ...entry, inferred: false }));
  yield {
    cause: grid ? "the grid is not the one that D·x = 1 gives" : "the rows are those of a uniform grid",
    mended: { ...table, grid },
  };
}

/** The table with the rows of D₋ and D₊ exchanged. */
export function exchanged(table: Table): Table {
  const relabelled = (rows: Rows, side: PairPart): Rows =>
    rows.map((row, i) => row.map((entry, j) => ({ ...entry, table: side, row: i, column: j })));
  return {
    ...table,
    mirrored: undefined,
    minus: relabelled(rowsOf(table, "plus"), "minus"),
    plus: relabelled(table.minus, "plus"),
  };
}

/** The table with the stencil of D₊ in place of that of D₋. */
export const mirroredStencil = (table: Table): Table => withStencil(table, mirror(stencilOf(table)));

/** Proposes that D₋ and D₊ are confused, in the rows or in the stencil. */
function* sideSlips(table: Table): Generator<Slip<Table>> {
  if (typeof table.plus === "string") return;
  // A stencil that amplifies is itself that of D₊, and the rows are then not to blame.
  const damping = symbolSign(dissipationBand(exactStencilOf(table)));
  if (damping >= 0) yield { cause: "D₋ and D₊ are exchanged", mended: exchanged(table) };
  yield { cause: "the stencil is that of D₊ and not of D₋", mended: mirroredStencil(table) };
}

/** Puts the wrong factors into words. */
function scaleText(table: Table, { stencil, rows, norm }: ExcessFactors): string {
  const wrongParts = [
    { name: "the stencil is", factor: stencil },
    { name: "the rows are", factor: rows },
    { name: "the norm is", factor: norm },
  ].filter(({ factor }) => !factor.equals(1));
  const isSign = wrongParts.every(({ factor }) => factor.equals(-1));
  const mistake = isSign ? "a sign is wrong throughout" : "a factor h or 1/h is forgotten";
  const details = wrongParts.map(({ name, factor }) => `${name} ${briefly(factor)} times too large`);
  const text = `${mistake}: ${details.join(", and ")}`;
  // If the stencil and the rows share one positive factor, it is probably 1/h, and the message suggests that spacing.
  if (!stencil.equals(rows) || stencil.lte(0) || stencil.equals(1)) return text;
  const spacing = stencil.mul(table.minus[0][0].unit.abs()).inverse();
  return `${text}; for a matrix on a grid, give --spacing ${briefly(spacing)}`;
}

function dividedBy(table: Table, { stencil, rows, norm }: ExcessFactors): Table {
  const factors: Record<string, Rational> = { interior: stencil, minus: rows, plus: rows, norm };
  return mapEntries(table, (entry) => scaledEntry(entry, (factors[entry.table] ?? ONE).inverse()));
}

/**
 * Proposes that the stencil, the rows or the norm are off by a factor. A derivative gives 1 for u = x, so whatever it
 * gives instead is its factor.
 */
function* scaleSlips(table: Table): Generator<Slip<Table>> {
  const stencil = factorIn(stencilEquation(table, 1));
  if (isZero(stencil)) return;
  const firstRow = table.weighted ? ONE : factorIn(minusEquation(table, 0, 1));
  // The SBP identity at (0, 0) reads c + 1 = 0, with c = (H·D₋ + H·D₊)₀₀. `factorIn` gives the residual plus 1, or c +
  // 2. So 2 − factorIn = −c, which is the product of the factors of the norm and the rows. The order −1 leaves out the
  // order conditions of the rows, which are not needed here.
  const corner = pairEquations(table, -1).find(({ law }) => law === "identity");
  const product = corner && !table.weighted && table.plus !== "implied" ? rational(2).sub(factorIn(corner)) : undefined;
  // The rows may share the stencil's factor, have their own, or be right.
  for (const rows of [stencil, firstRow, ONE]) {
    if (isZero(rows)) continue;
    const factors = { stencil, rows, norm: product?.div(rows) ?? ONE };
    if (!isZero(factors.norm)) yield { cause: scaleText(table, factors), mended: dividedBy(table, factors) };
  }
}

/** All the guesses, in the order in which they are tried. */
export function* pairSlips(table: Table): Generator<Slip<Table>> {
  for (const slipsIn of [gridSlips, sideSlips, scaleSlips, weightingSlips, stencilSlips]) yield* slipsIn(table);
}
