// Derives a staggered pair from a checked request: Dₙ from the centres to the nodes and D_c back, with diagonal norms and
// Hₙ·Dₙ + (H_c·D_c)ᵀ = −e₀·P₀ at the left end, where the row P₀ gives the value at x = 0 from the centres.
// This file chooses the number r of boundary rows, and P₀. For each r that it tries, family.ts solves the accuracy
// conditions, and fit.ts or tune.ts picks the solution with the least error on waves.
// The nodes are x = 0, 1, 2, …, and the centres x = ½, 3/2, …, after x = 0 if `centres` is "ends". Hₙ and H_c are their
// norms. The highest frequency is that of the wave equation on this pair, and it limits the time step.

import { type Cures, NoResultError, type Progress } from "../../errors.js";
import { toDouble } from "../../exact/double.js";
import { solve } from "../../exact/linear.js";
import { dot, multiply, multiplyTransposed, tabulate, transpose, type Vector } from "../../exact/matrix.js";
import { ONE, ZERO } from "../../exact/rational.js";
import { maximin } from "../../exact/simplex.js";
import { geometricSteps } from "../../float/portable.js";
import { LIMITS } from "../../limits.js";
import { movedCells } from "../../operator/grid.js";
import { type Resolution, USUAL_RESOLUTION } from "../../request/resolution.js";
import { cures } from "../../request/suggestion.js";
import { monomials } from "../../search/monomials.js";
import { LEAST_STAGGERED_WEIGHT } from "./bounds.js";
import { centrePoints, type StaggeredFamily, type StaggeredSetting, staggeredFamily, staggeredFrom } from "./family.js";
import { fitStaggered } from "./fit.js";
import { highestFrequency, interiorFrequency, staggeredDesign } from "./measure.js";
import { nodeGridOf, type Staggered } from "./pair.js";
import { type StaggeredTuning, tuneStaggered } from "./tune.js";

/** A request for a staggered pair that has been checked. */
export interface StaggeredPlan extends Omit<StaggeredSetting, "r"> {
  /** "min" is the fewest rows with positive weights. "default" has spare rows, and more while the time step suffers. */
  readonly r: number | "min" | "default";
  readonly resolution?: Resolution;
  /** If it is there, tune.ts does the search in place of fit.ts. */
  readonly tuning?: StaggeredTuning;
}

// The numbers below are chosen, and follow from no formula.
/** The highest frequency may be this many times the stencil's own before more rows are tried. */
export const MOST_FREQUENCY = 1.05;
/** The rows that a pair has by default beyond those that it needs. They buy accuracy. */
const SPARE_ROWS = 4;
/** Beyond the stencil's reach, a tuned pair has as many rows again and `spare` more, but `most` at most. */
const TUNED_ROWS = { spare: 2, most: 8 };
/** While the highest frequency is too high, rows are added so many at a time, up to so many in all. */
const ROW_STEP = 2;
const MOST_FURTHER_ROWS = 8;
/** The Euclidean length of P₀, which sets the strength of a penalty, is kept below this if the rows allow it. */
const LONGEST_EXTRAPOLATION = 2.5;
/** The points per wavelength of a very short wave, which keeps the rows like a derivative. */
const SHORT_WAVE = 3;

/** The row of least Euclidean length on so many centres that gives p(0) for polynomials p up to the boundary order. */
function leastExtrapolation(setting: StaggeredSetting, width: number): Vector {
  // With the monomials as the rows of V, the conditions are V·Pᵀ = e₀, and the least solution is Vᵀ·(V·Vᵀ)⁻¹·e₀.
  const values = monomials(setting.boundaryOrder, centrePoints(setting, width));
  const valuesAtZero = values.map((_, l) => [l === 0 ? ONE : ZERO]);
  const multipliers = solve(multiplyTransposed(values, values), valuesAtZero);
  return multiply(transpose(multipliers), values)[0];
}

/** P₀. It picks the first centre if that is the end, and is otherwise the narrowest extrapolation that is not too long. */
function boundaryValueRow(setting: StaggeredSetting): Vector {
  if (setting.centres === "ends") return [ONE];
  for (let width = setting.boundaryOrder + 1; ; width++) {
    const row = leastExtrapolation(setting, width);
    // A wider row can have a smaller length, but it stops at the r centres of the boundary rows.
    if (width >= setting.r || toDouble(dot(row, row)) <= LONGEST_EXTRAPOLATION ** 2) return row;
  }
}

/** The rows must cover the moved cells and the stencil's reach, and hold a polynomial of the boundary order. */
function fewestConceivableRows(plan: StaggeredPlan): number {
  const moved = plan.tuning?.freeGrid ? 1 : movedCells(nodeGridOf(plan));
  return Math.max(moved + plan.stencil.length / 2, plan.boundaryOrder + 1);
}

/** The family with r rows, and those of its weights whose smallest is largest. Undefined unless that is above `leastWeight`. */
function familyWithWeightsAbove(
  plan: StaggeredPlan,
  r: number,
  leastWeight: number,
): { family: StaggeredFamily; weights: Vector } | undefined {
  if (r < fewestConceivableRows(plan)) return undefined;
  const family = staggeredFamily({ ...plan, r });
  if (!family) return undefined;
  const { point: weights, value: smallestWeight } = maximin(family.norms);
  return toDouble(smallestWeight) > leastWeight ? { family, weights } : undefined;
}

/** The changes that give a search more freedom, the mildest first. */
export function easierPair({ boundaryOrder }: StaggeredPlan): Cures {
  const lowerOrders = tabulate(boundaryOrder - 1, (k) => ({ boundaryOrder: boundaryOrder - 1 - k }));
  return cures({ r: undefined }, ...lowerOrders, { grid: undefined }, { maxStiffness: undefined });
}

/** The fewest rows with which all weights can be above `leastWeight`. */
function fewestRows(plan: StaggeredPlan, leastWeight: number): number {
  for (let r = fewestConceivableRows(plan); r <= LIMITS.staggeredR; r++) {
    if (familyWithWeightsAbove(plan, r, leastWeight)) return r;
  }
  throw new NoResultError(
    `no staggered pair of boundary order ${plan.boundaryOrder} with positive weights has ${LIMITS.staggeredR} rows or fewer`,
    easierPair(plan),
  );
}

/** The points per wavelength to tune for: a very short wave, nine in the range, and two that keep the error falling beyond it. */
function tunedWavelengths([shortest, longest]: Resolution): number[] {
  return [Math.min(SHORT_WAVE, shortest), ...geometricSteps(shortest, longest, 3), 2 * longest, 4 * longest];
}

function pairWithRows(plan: StaggeredPlan, r: number, progress: Progress): Staggered {
  const positive = familyWithWeightsAbove(plan, r, 0);
  if (!positive) {
    const fewest = fewestRows(plan, 0);
    throw new NoResultError(
      `r: a staggered pair of boundary order ${plan.boundaryOrder} needs ${fewest} rows or more`,
      cures({ r: fewest }),
    );
  }
  progress(`tuning at r = ${r}`);
  const wavelengths = tunedWavelengths(plan.resolution ?? USUAL_RESOLUTION);
  const { family, weights, corner } = plan.tuning
    ? tuneStaggered({ ...plan, r }, plan.tuning)
    : { family: positive.family, ...fitStaggered(positive.family, positive.weights, wavelengths) };
  return staggeredFrom(family, weights, corner, boundaryValueRow(family));
}

/** The rows that are tried first. The two-point stencil gets no spare ones unless a resolution is asked for. */
function defaultRows(plan: StaggeredPlan): number {
  const fewest = fewestRows(plan, LEAST_STAGGERED_WEIGHT);
  if (plan.stencil.length === 2 && !plan.resolution) return fewest;
  return Math.max(fewest, plan.stencil.length) + SPARE_ROWS;
}

/** The rows of a tuned pair. More than these slow the search down, and gain little. */
function tunedRows(plan: StaggeredPlan): number {
  const fewest = fewestRows(plan, 0);
  const reach = plan.stencil.length / 2;
  return Math.max(fewest + SPARE_ROWS, reach + Math.min(reach + TUNED_ROWS.spare, TUNED_ROWS.most));
}

function keepsTimeStep(pair: Staggered): boolean {
  const design = staggeredDesign(pair);
  return highestFrequency(design) <= MOST_FREQUENCY * interiorFrequency(design.stencil);
}

export function staggeredPair(plan: StaggeredPlan, progress: Progress): Staggered {
  if (plan.r === "min") return pairWithRows(plan, fewestRows(plan, 0), progress);
  if (plan.r !== "default") return pairWithRows(plan, plan.r, progress);
  if (plan.tuning) return pairWithRows(plan, Math.min(tunedRows(plan), LIMITS.staggeredR), progress);
  const firstRows = Math.min(defaultRows(plan), LIMITS.staggeredR);
  const mostRows = Math.min(firstRows + MOST_FURTHER_ROWS, LIMITS.staggeredR);
  for (let r = firstRows; ; r += ROW_STEP) {
    const pair = pairWithRows(plan, r, progress);
    if (r + ROW_STEP > mostRows || keepsTimeStep(pair)) return pair;
  }
}
