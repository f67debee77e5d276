// Factors the left side of an implicit operator as L·D·Lᵀ, where L is unit lower triangular and D is diagonal. It takes
// a banded system, and gives the routine that fills a plan for lines of n points, and the layout of that plan.
// The matrix is positive definite, so no pivoting is needed, and no row of L begins before that of the matrix.
//
// A plan has the two corners of L first, row by row. A record for each point i follows: 1/D[i], then the band
// L[i][i − 1], L[i][i − 2], …, and on a periodic line the entries of column i in the last rows of L, which are full.
// An entry that lies within the band is kept there, and its other place holds zero.

import { tabulate } from "../../exact/matrix.js";
import { ONE, type Rational } from "../../exact/rational.js";
import type { Expression, Graph } from "../../expression/graph.js";
import type { BandedSystem } from "../ir.js";
import { type Integer, ix } from "../tree/integer.js";
import { Outline, type Strips } from "../tree/outline.js";
import { type Access, type Body, letBe, loopOver, type Routine, type StripCall } from "../tree/tree.js";

export interface PlanLayout {
  /** The rows of each dense corner. */
  readonly corner: number;
  /** How many diagonals lie below the main one. */
  readonly reach: number;
  /** How many of the last rows of L are full. */
  readonly full: number;
  /** The index of the first record, and the length of each. */
  readonly recordsAt: number;
  readonly record: number;
}

export function planLayout({ corner, band, periodic }: BandedSystem): PlanLayout {
  const reach = band.length - 1;
  const full = periodic ? reach : 0;
  const isWithinBand = corner.length <= reach + 1;
  const recordsAt = isWithinBand ? 0 : 2 * corner.length ** 2;
  return { corner: corner.length, reach, full, recordsAt, record: 1 + reach + full };
}

/** How many numbers a plan for n points has. */
export function planSize(system: BandedSystem): Integer {
  const { recordsAt, record } = planLayout(system);
  return ix`${record} * n + ${recordsAt}`;
}

/** Some rows of the matrix that one strip treats. Its rows and columns are counted from `point`. */
export interface Stretch {
  readonly point: Integer;
  /** The corner that begins at `point`, if one does. */
  readonly end?: "left" | "right";
  /** How far `point` moves from one row of the strip to the next. */
  readonly direction: -1 | 0 | 1;
}

export const leftStretch: Stretch = { point: 0, end: "left", direction: 0 };
export const rightStretch = ({ corner }: PlanLayout): Stretch => ({
  point: ix`n - ${corner}`,
  end: "right",
  direction: 0,
});

function inRecords(
  o: Outline,
  { recordsAt, record }: PlanLayout,
  { point, direction }: Stretch,
  shift: number,
): Access {
  const first = ix`${record} * ${point} + ${recordsAt}`;
  const at = typeof first === "number" ? first : o.integer("planAt", first);
  return { stream: o.stream({ array: "plan", at, row: direction * record, uniform: true }, "plan"), shift };
}

/** The place of L[row][column] in the band or in a corner, or of 1/D[row] if the two are equal. */
export function factorAt(o: Outline, layout: PlanLayout, stretch: Stretch, row: number, column: number): Access {
  const { corner, reach, record } = layout;
  if (row - column <= reach) return inRecords(o, layout, stretch, row * record + row - column);
  const at = stretch.end === "left" ? 0 : corner ** 2;
  return { stream: o.stream({ array: "plan", at, row: 0, uniform: true }, "plan"), shift: row * corner + column };
}

/** The place of a column's entry in full row k. */
export function fullRowAt(o: Outline, layout: PlanLayout, stretch: Stretch, k: number, column: number): Access {
  return inRecords(o, layout, stretch, column * layout.record + 1 + layout.reach + k);
}

/** The same places as an index, for a row and a column that are only known at run time. */
function indexOf({ corner, reach, full, recordsAt, record }: PlanLayout, row: Integer, column: Integer): Integer {
  const inBand = ix`${record + 1} * ${row} - ${column} + ${recordsAt}`;
  const inFullRow = ix`${record} * ${column} + ${row} - n + ${recordsAt + record}`;
  const inLeftCorner = ix`${corner} * ${row} + ${column}`;
  const inRightCorner = ix`${corner} * (${row} - n) + ${column} - n + ${2 * corner ** 2 + corner}`;
  if (full > 0) return ix`${row} - ${column} <= ${reach} ? ${inBand} : ${inFullRow}`;
  if (recordsAt === 0) return inBand;
  return ix`${row} - ${column} <= ${reach} ? ${inBand} : ${row} < ${corner} ? ${inLeftCorner} : ${inRightCorner}`;
}

/** Writes the lower triangle of the matrix where its factors will be: the band in every row, and then the corners. */
function matrixEntries(system: BandedSystem, strips: Strips): Body {
  const layout = planLayout(system);
  const { corner, reach, full } = layout;
  const put = (o: Outline, place: Access, value: Rational): void => o.store(place, o.g.number(value));

  const band = new Outline({ rows: ix`n - ${corner}`, inOrder: true });
  const inner: Stretch = { point: corner, direction: 1 };
  for (const [shift, value] of system.band.entries()) put(band, factorAt(band, layout, inner, 0, -shift), value);

  const ends = new Outline({ inOrder: true });
  const lowerTriangle = tabulate(corner, (i) => tabulate(i + 1, (j) => [i, j])).flat();
  const last = corner - 1;
  for (const [i, j] of lowerTriangle) put(ends, factorAt(ends, layout, leftStretch, i, j), system.corner[i][j]);
  for (const [i, j] of lowerTriangle)
    put(ends, factorAt(ends, layout, rightStretch(layout), i, j), system.corner[last - i][last - j]);
  // Full row k reaches round the end of a periodic line to its columns 0 … k.
  for (const [k, j] of full > 0 ? lowerTriangle : [])
    put(ends, fullRowAt(ends, layout, leftStretch, k, j), system.band[reach - k + j]);
  return [band.call(strips, `${system.name}Band`), ends.call(strips, `${system.name}Corners`)];
}

/**
 * The entries of a full row die away geometrically. Below 2^−NEGLIGIBLE they are far under round-off, and are made zero,
 * since they would go on to become subnormal numbers, with which many processors are slow.
 */
const NEGLIGIBLE = 80n;

/** A strip that changes the entry of the plan at the routine's index `changed`. `read` loads from another such index. */
function entryChange(
  strips: Strips,
  name: string,
  changed: string,
  value: (g: Graph, read: (index: string) => Expression) => Expression,
): StripCall {
  const o = new Outline({ inOrder: true });
  function accessAt(index: string): Access {
    return { stream: o.stream({ array: "plan", at: o.integer(index, index), row: 0 }, "plan"), shift: 0 };
  }
  const place = accessAt(changed);
  const read = (index: string): Expression => o.load(accessAt(index));
  o.store(place, value(o.g, read));
  return o.call(strips, name);
}

/** One step of Gaussian elimination, which finishes a column of L and updates the columns to its right. */
function eliminationStep(layout: PlanLayout, strips: Strips): Body {
  const { corner, reach, full } = layout;

  /** A loop over the rows in which the column is not zero: those up to `last`, and the full ones. */
  function overRows(name: string, to: Integer, body: Body): Body {
    const next = full > 0 ? ix`${name} == last ? max(${name} + 1, n - ${full}) : ${name} + 1` : ix`${name} + 1`;
    return loopOver(name, ix`column + 1`, to, next, body);
  }

  const invert = entryChange(strips, "invertPivot", "pivot", (g, read) =>
    g.node("divide", g.number(ONE), read("pivot")),
  );
  const update = entryChange(strips, "eliminate", "updated", (g, read) => {
    const multiplier = g.node("multiply", read("below"), read("pivot"));
    return g.node("subtract", read("updated"), g.node("multiply", multiplier, read("beside")));
  });
  const finish = entryChange(strips, "divideByPivot", "below", (g, read) => {
    const multiplier = g.node("multiply", read("below"), read("pivot"));
    if (full === 0) return multiplier;
    const excess = g.node("subtract", g.node("abs", multiplier), g.number(ONE.div(2n ** NEGLIGIBLE)));
    return g.node("select", excess, multiplier, g.zero);
  });
  const below = letBe("below", indexOf(layout, "row", "column"));
  const updates = overRows("other", ix`row + 1`, [
    letBe("beside", indexOf(layout, "other", "column")),
    letBe("updated", indexOf(layout, "row", "other")),
    update,
  ]);
  const end = full > 0 ? "n" : ix`last + 1`;
  return [
    letBe("pivot", ix`${layout.record} * column + ${layout.recordsAt}`),
    letBe("last", ix`column < n - ${corner} ? max(${corner - 1}, column + ${reach}) : n - 1`),
    invert,
    ...overRows("row", end, [below, ...updates]),
    ...overRows("row", end, [below, finish]),
  ];
}

/** Fills a plan of `planSize` zeros. It is in double precision, also for kernels in single precision. */
export function factorRoutine(system: BandedSystem, strips: Strips): Routine {
  const steps = loopOver("column", 0, "n", ix`column + 1`, eliminationStep(planLayout(system), strips));
  return {
    name: `${system.name}Factors`,
    summary: `Factors the left side of a ${system.name} line as L·D·Lᵀ, in a plan that holds zeros`,
    single: false,
    arrays: [{ name: "plan", written: true }],
    integers: ["n"],
    scalars: [],
    body: [...matrixEntries(system, strips), ...steps],
  };
}
