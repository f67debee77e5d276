// Says where the laws of D₂(b) fail: in which rows, and with which coefficient bₖ. That is what the equations still
// tell if they do not determine the wrong entries. Each equation of the kind's laws carries its site.

import type { Rational } from "../../exact/rational.js";
import { type Conditions, type EquationSite, equationsIn } from "../../operator/conditions.js";
import type { Entry } from "../entry.js";
import { type Equation, equationFor } from "../equations.js";

export interface SitedEquation extends Equation {
  readonly site: EquationSite;
}

/** How a report counts and names things. */
export interface SiteNames {
  row(i: number): number;
  coefficient(k: number): string;
}

/** A report names at most so many coefficients. */
const MOST_COEFFICIENTS = 12;

export const sitedEquations = (conditions: Conditions<Entry>, gridSlack: Rational): SitedEquation[] =>
  equationsIn(conditions).map((equation) => ({
    ...equationFor(equation, gridSlack),
    site: equation.site ?? { rows: [] },
  }));

/** The rows of these equations, in rising order. */
export const rowsAt = (equations: readonly SitedEquation[]): number[] =>
  [...new Set(equations.flatMap(({ site }) => site.rows))].sort((a, b) => a - b);

/** As in "rows 2, 3 and 5". */
export function rowListText(rows: readonly number[]): string {
  const sorted = rows.toSorted((a, b) => a - b);
  return sorted.length === 1 ? `row ${sorted[0]}` : `rows ${sorted.slice(0, -1).join(", ")} and ${sorted.at(-1)}`;
}

/** One line for each part of D₂(b) in which equations fail. `likely` are coefficients that could each explain all. */
export function siteLines(failing: readonly SitedEquation[], names: SiteNames, likely: readonly number[]): string[] {
  const rowsText = (equations: readonly SitedEquation[]): string => rowListText(rowsAt(equations).map(names.row));
  const blocks = [...new Set(failing.map(({ site }) => site.block))];
  const coefficients = blocks.filter((block) => typeof block === "number").sort((a, b) => a - b);
  const lines = coefficients.slice(0, MOST_COEFFICIENTS).map((k) => {
    const inBlock = failing.filter(({ site }) => site.block === k);
    return `look at the terms of ${names.coefficient(k)} in ${rowsText(inBlock)}`;
  });
  if (coefficients.length > MOST_COEFFICIENTS)
    lines.push(`and at those of ${coefficients.length - MOST_COEFFICIENTS} more coefficients`);
  if (blocks.includes("interior")) lines.push("look at the interior stencil");
  if (blocks.includes("slope"))
    lines.push(`look at the boundary derivative S, which goes with ${names.coefficient(0)} in row ${names.row(0)}`);
  if (lines.length > 0) return lines;
  // Every block is symmetric and gives zero for a constant, so only accuracy fails.
  if (failing.some(({ site }) => site.rows.length === 0))
    return ["look at the interior stencil, which is not accurate"];
  if (likely.length === 0)
    return [`look at ${rowsText(failing)}, where accuracy fails with no single coefficient to blame`];
  return [`look at the terms of ${likely.map(names.coefficient).join(" or ")} in ${rowsText(failing)}`];
}
