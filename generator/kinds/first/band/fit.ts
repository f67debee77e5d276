// The entry to the search behind `--resolution` and `--grid free`: from a plan and a band of wavelengths to an exact
// closure with little error on those waves. It decides the number r of boundary rows and the starts, has search.ts
// optimise in floats, and rounds the result into the exact family on the grid that was found.
// docs/tuning.md describes the search as a whole.
// A free grid is one whose first points the search places. The untuned closure is the one that the plan gets without a
// resolution, and the usual closure is that with the default r. `widths` gives and keeps those closures for each r.

import { InputError, NoResultError, type Progress, type Warn } from "../../../errors.js";
import { toDouble } from "../../../exact/double.js";
import { orthogonalise } from "../../../exact/lattice.js";
import { rational } from "../../../exact/rational.js";
import { LIMITS } from "../../../limits.js";
import { floatGrid, type GridPoints, rises, unevenPart } from "../../../operator/grid.js";
import { type Design, designOf } from "../../../operator/measure/design.js";
import { stiffness } from "../../../operator/measure/stiffness.js";
import { widened } from "../../../operator/pair.js";
import { reach } from "../../../operator/stencil.js";
import type { Plan } from "../../../request/plan.js";
import type { Resolution } from "../../../request/resolution.js";
import { cures } from "../../../request/suggestion.js";
import { solveFamily } from "../../../search/family/family.js";
import { leastWeight } from "../../../search/family/weights.js";
import { easierClosure, untunedClosure } from "../boundary-rows.js";
import { type Candidate, withRowsUpTo } from "../candidate.js";
import { likelyParameters, smallerSearch } from "../effort.js";
import { ROUNDING_STIFFNESS_FACTOR, roundedCandidate } from "../rounding.js";
import type { Widths } from "../width.js";
import { type BandGoal, bandLogError } from "./descent.js";
import {
  GRID_DENOMINATOR,
  searchFromStarts,
  startFromStencil,
  wideningGrid,
  withinConstraints,
  withNextRow,
} from "./search.js";

/** On a uniform grid the error keeps falling for about so many rows beyond the usual closure's. */
const USEFUL_EXTRA_ROWS = 12;

/** Unless more rows are asked for, they stop at so many parameters, which keeps a search under a minute. */
const USUAL_PARAMETERS = 150;

/**
 * A search for the worst error is one of two that a design needs, so it gets about half a minute at most. By default its
 * rows stop at `parameters`, if they reach `spareRows` beyond the stencil. With more parameters than `atFullLength`, its
 * passes are shortened in proportion.
 */
const WORST_ERROR_EFFORT = { parameters: 110, spareRows: 5, atFullLength: 60 };

/** A free grid is searched from one start for each of these widths of its wide cells. They are empirical. */
const STARTING_CELL_WIDTHS = [1.5, 1.2];

/** Rounding may add this to the logarithm of the error, which is 0.2%. */
const ROUNDING_LOSS = 0.002;

interface Rows {
  /** The rows with which the search starts. */
  readonly initial: number;
  /** The rows of the closure that is returned. */
  readonly final: number;
}

/** A closure, if one was found, which is still to be widened to r rows. */
interface Outcome {
  readonly candidate: Candidate | undefined;
  readonly r: number;
}

/** The most rows, from `wanted` down to `fewest`, that are within the limit on parameters. Throws if none are. */
function searchableRows(plan: Plan, fewest: number, wanted: number): number {
  for (let r = wanted; r >= fewest; r--) {
    if (likelyParameters(plan, r) <= LIMITS.bandParameters) return r;
  }
  throw new NoResultError(
    `resolution: about ${likelyParameters(plan, fewest)} free parameters are past the limit of ${LIMITS.bandParameters} on this search`,
    smallerSearch(plan),
  );
}

/**
 * Adds rows toward r while they are useful and within the limit. They come one by one, so that each can only lower the
 * error.
 */
function withMoreRows(plan: Plan, goal: BandGoal, found: Design, r: number): Design {
  const foundRows = found.norm.length;
  const rows = searchableRows(plan, foundRows, Math.min(r, foundRows + USEFUL_EXTRA_ROWS));
  let design = found;
  while (design.norm.length < rows) design = withNextRow(goal, design);
  return design;
}

/** Whether every weight is at least a tenth of the narrowest cell, which is the least weight that closures aim for. */
function hasLeastFloatWeight({ norm }: Design, grid: GridPoints | undefined): boolean {
  const least = toDouble(leastWeight(grid));
  return norm.every((row, i) => row[i] >= least);
}

/**
 * Rounds a design to a member of the exact family, with the shortest fractions that keep its stiffness, weights and
 * error. Undefined if no member is near the design, as when its norm is not positive.
 */
function madeExact(goal: BandGoal, found: Design, grid: GridPoints | undefined): Candidate | undefined {
  const { stencil, boundaryOrder, cap } = goal;
  const design = withinConstraints(goal, found);
  const reachedStiffness = stiffness(design);
  const reachedLogError = bandLogError(goal, design);
  if (!Number.isFinite(reachedStiffness) || !Number.isFinite(reachedLogError)) return undefined;

  goal.progress("making the closure exact");
  const family = solveFamily({ stencil, r: design.norm.length, boundaryOrder, normKind: "diagonal", grid });
  if (!family) return undefined;
  // Rounding must not take a design past the cap. One that is past it already may get slightly stiffer.
  const allowedStiffness = reachedStiffness <= cap ? cap : ROUNDING_STIFFNESS_FACTOR * reachedStiffness;
  const isCloseEnough = (rounded: Design, roundedStiffness: number): boolean => {
    const losesLeastWeight = hasLeastFloatWeight(design, grid) && !hasLeastFloatWeight(rounded, grid);
    return (
      roundedStiffness <= allowedStiffness &&
      !losesLeastWeight &&
      bandLogError(goal, rounded) <= reachedLogError + ROUNDING_LOSS
    );
  };
  // This search has only a penalty on small weights, and so promises no floor under them.
  const norms = { orthogonalBasis: orthogonalise(family.norms.basis), weightFloor: 0 };
  return roundedCandidate({ family, norms, design, dissipation: "searched" }, isCloseEnough);
}

/** The default rows, given those that a search for the mean error would take and the fewest that are possible. */
function rowsWithinEffort(plan: Plan, rows: number, fewest: number): number {
  if (plan.aim !== "worst") return rows;
  const least = Math.max(fewest, plan.s + WORST_ERROR_EFFORT.spareRows);
  let r = rows;
  while (r > least && likelyParameters(plan, r) > WORST_ERROR_EFFORT.parameters) r--;
  return r;
}

/** The goal of a search that starts with r rows. */
function withinEffort(plan: Plan, goal: BandGoal, r: number): BandGoal {
  if (plan.aim !== "worst") return goal;
  return { ...goal, shareOfSteps: Math.min(1, WORST_ERROR_EFFORT.atFullLength / likelyParameters(plan, r)) };
}

function rowsOnUnevenGrid(plan: Plan): Rows {
  const { stencil, boundaryOrder, s, r, freeGrid } = plan;
  // The weights must meet 2τ linear conditions. With fewer than 2τ of them that takes special points, which short
  // decimals are not. A free grid needs one row more than the stencil's reach, to have a cell that can move.
  const fewest = Math.max(s, 2 * boundaryOrder, freeGrid ? reach(stencil) + 1 : 0);
  if (r === "min") return { initial: searchableRows(plan, fewest, fewest), final: fewest };
  // The spare rows of the usual width are empirical.
  const usual = rowsWithinEffort(plan, Math.max(fewest, 2 * boundaryOrder + 4, 2 * reach(stencil) + 2), fewest);
  if (r === "default") {
    const rows = searchableRows(plan, fewest, usual);
    return { initial: rows, final: rows };
  }
  if (r < fewest)
    throw new InputError(`r: for this stencil, a search on an uneven grid needs r ≥ ${fewest}`, {
      ...cures({ r: fewest }),
      isStated: true,
    });
  return { initial: searchableRows(plan, fewest, Math.min(r, usual)), final: r };
}

/**
 * Row r, the first of the stencil, reaches back to point r − reach. So the cells before that point may move, up to a
 * limit.
 */
function searchOnFreeGrid(goal: BandGoal, r: number): Design {
  const cells = Math.min(LIMITS.movedCells, r - reach(goal.stencil));
  const starts = STARTING_CELL_WIDTHS.map((width) => startFromStencil(goal, r, wideningGrid(goal, cells, width)));
  return searchFromStarts(goal, starts, cells);
}

/** The search has rounded the points of a free grid, so this only recovers their fractions. */
const exactPoints = ({ grid = new Float64Array(0) }: Design): GridPoints =>
  Array.from(grid, (x) => rational(Math.round(GRID_DENOMINATOR * x), GRID_DENOMINATOR));

function fitOnUnevenGrid(plan: Plan, asked: BandGoal): Outcome {
  const rows = rowsOnUnevenGrid(plan);
  const goal = withinEffort(plan, asked, rows.initial);
  const design = plan.freeGrid
    ? searchOnFreeGrid(goal, rows.initial)
    : searchFromStarts(goal, [startFromStencil(goal, rows.initial, floatGrid(plan.grid))], 0);
  const points = plan.grid ?? exactPoints(design);
  // The widths of the cells are only penalised, so a failed search can leave the points out of order.
  if (!rises(points)) return { candidate: undefined, r: rows.final };
  const widest = withMoreRows(plan, goal, design, rows.final);
  return { candidate: madeExact(goal, widest, unevenPart(points)), r: rows.final };
}

/** The rows that a uniform grid gets by default, given those of the usual closure. */
function defaultRowsOnUniformGrid(plan: Plan, usualRows: number): number {
  let r = usualRows + USEFUL_EXTRA_ROWS;
  while (r > usualRows && likelyParameters(plan, r) > USUAL_PARAMETERS) r--;
  return rowsWithinEffort(plan, r, usualRows);
}

/**
 * The search starts with no fewer rows than the untuned closure, which is one of its starts, and no more than the
 * default.
 */
function rowsOnUniformGrid(plan: Plan, untunedRows: number, usualRows: number): Rows {
  if (plan.r === "min") return { initial: searchableRows(plan, untunedRows, untunedRows), final: untunedRows };
  const defaultRows = defaultRowsOnUniformGrid(plan, usualRows);
  const final = plan.r === "default" ? searchableRows(plan, untunedRows, defaultRows) : plan.r;
  return { initial: searchableRows(plan, untunedRows, Math.min(final, defaultRows)), final };
}

/**
 * If the untuned closure is above the cap, any that is no stiffer is better. Otherwise the tuned one must be within the
 * cap, and have less error.
 */
function isImprovement(goal: BandGoal, tuned: Candidate, untuned: Candidate): boolean {
  const { cap } = goal;
  if (untuned.stiffness > cap) return tuned.stiffness <= untuned.stiffness;
  const logErrorOf = ({ closure }: Candidate): number => bandLogError(goal, designOf(closure));
  return tuned.stiffness <= cap && logErrorOf(tuned) < logErrorOf(untuned);
}

/** The untuned closure is one of the starts, and is returned if nothing better is found. */
function fitOnUniformGrid(plan: Plan, asked: BandGoal, widths: Widths, warn: Warn): Outcome {
  const usual = untunedClosure({ ...plan, r: "default" }, widths, warn);
  const asksForFewerRows = plan.r === "min" || (plan.r !== "default" && plan.r < usual.family.r);
  const untuned = asksForFewerRows ? untunedClosure(plan, widths, warn) : usual;
  const rows = rowsOnUniformGrid(plan, untuned.family.r, usual.family.r);
  const goal = withinEffort(plan, asked, rows.initial);
  const starts = [startFromStencil(goal, rows.initial), designOf(widened(untuned.closure, rows.initial))];
  const design = searchFromStarts(goal, starts, 0);
  const tuned = madeExact(goal, withMoreRows(plan, goal, design, rows.final), undefined);
  return { candidate: tuned && isImprovement(goal, tuned, untuned) ? tuned : untuned, r: rows.final };
}

/**
 * The default cap comes from the engine's cosine, whose last bits must not steer the search, so it is cut to three
 * decimals. The 1e-6 keeps a cap such as 2.53 from becoming 2.529 if its product with 1000 is rounded down.
 */
const portableCap = (cap: number): number => Math.floor(1000 * cap + 1e-6) / 1000;

/** The closure of least error on the waves of a band, within the cap on its stiffness if that is found. */
export function fitToBand(
  plan: Plan,
  resolution: Resolution,
  widths: Widths,
  warn: Warn,
  progress: Progress,
): Candidate {
  const { stencil, boundaryOrder, grid, freeGrid, aim = "mean" } = plan;
  const cap = plan.maxStiffness ?? portableCap(widths.cap);
  const goal = { stencil, slope: plan.slope, boundaryOrder, resolution, aim, cap, progress };
  const { candidate, r } = grid || freeGrid ? fitOnUnevenGrid(plan, goal) : fitOnUniformGrid(plan, goal, widths, warn);
  if (!candidate) {
    throw new NoResultError(
      `no closure with a positive norm was found on ${freeGrid ? "a free" : "this"} grid at r = ${r}`,
      easierClosure(plan),
    );
  }
  return withRowsUpTo(candidate, r);
}
