// The slope that a closure file states, which is what its first derivatives give for u = x (operator/slope.ts).
// The audit judges such a table divided by its slope, so that it is an ordinary one, and each entry remembers the unit
// of its file. This file makes that division, and decides whether the stated slope is the table's own.

import { InputError } from "../../errors.js";
import { briefly } from "../../exact/double.js";
import { tabulate } from "../../exact/matrix.js";
import { formatRational, ONE, type Rational, sum } from "../../exact/rational.js";
import type { TypedNumber } from "../../input/number.js";
import { uncertainties } from "../../input/precision.js";
import { isKeptSlope, type Sloped, slopeFault } from "../../operator/slope.js";
import { type Entry, mapEntries, scaledEntry } from "../entry.js";
import { holds } from "../equations.js";
import { reachOf, type Table } from "../table.js";
import { minusEquation, stencilEquation } from "./equations.js";

/** The same number of the file, in units that are so many times as large. */
export const inUnitsOf = (entry: Entry, unit: Rational): Entry => ({
  ...scaledEntry(entry, unit.inverse()),
  unit: entry.unit.mul(unit),
});

/** The entries of D₋ and D₊ divided by the slope, and those of H multiplied by it. */
export const dividedBySlope = <T>(pairEntries: T, slope: Rational): T =>
  mapEntries(pairEntries, (entry) => inUnitsOf(entry, entry.table === "norm" ? slope.inverse() : slope));

/** Σ ν·αᵥ, of the numbers as the file has them. */
const slopeOfStencil = (table: Table): Rational =>
  sum(table.stencil.map(({ value, unit }, k) => value.mul(unit).mul(k - reachOf(table))));

/** Whether most boundary rows are exact for u = x. The others may have misprints. */
function doRowsAgree(table: Table): boolean {
  const agreeing = tabulate(table.minus.length, (i) => minusEquation(table, i, 1)).filter(holds);
  return 2 * agreeing.length > table.minus.length;
}

/** The slope by which a table is judged, with what the user must be told of it. */
export type JudgedSlope = Sloped & Pick<Table, "notes" | "slips">;

function ownSlope(stated: TypedNumber, tableAt: (slope: Rational) => Table): JudgedSlope & { slope: Rational } {
  const asStated = { slope: stated.value, notes: [] };
  const table = tableAt(stated.value);
  const own = slopeOfStencil(table);
  if (own.equals(stated.value) || own.lte(0)) return asStated;
  const [rounding] = uncertainties([stated]);
  if (own.sub(stated.value).abs().lte(rounding))
    return { slope: own, notes: [`the slope is taken to be rounded from the stencil's own, ${formatRational(own)}`] };
  // A misprint in the stencil changes its slope too, but not that of the boundary rows.
  if (holds(stencilEquation(table, 1)) || !doRowsAgree(tableAt(own))) return asStated;
  const slip = `"slope" is ${formatRational(stated.value)} and should be ${formatRational(own)}, which is what the stencil and the rows give for u = x`;
  return { slope: own, notes: [], slips: [slip] };
}

/** `tableAt` gives the table divided by any positive slope. Throws if its own is too far from 1 to be kept. */
export function judgedSlope(stated: TypedNumber, tableAt: (slope: Rational) => Table): JudgedSlope {
  const { slope, ...remarks } = ownSlope(stated, tableAt);
  if (!isKeptSlope(slope))
    throw new InputError(
      `${slopeFault(slope)}; if the table is scaled, divide its derivatives by ${briefly(slope)}, multiply its norm by that, and leave out "slope"`,
    );
  return slope.equals(ONE) ? remarks : { slope, ...remarks };
}
