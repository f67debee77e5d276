// Decides the number r of boundary rows, and gives the untuned closure that has so many. A plan asks for a number, for
// the fewest rows with a positive norm ("min"), or by default for the fewest with which every weight is at least
// `leastWeight` and the stiffness is within its cap. If the number asked for has no closure, the error carries a proof
// of that where one is found, and names the number that would do.
// The least weight is a tenth of the narrowest cell. A block norm is one whose corner is not diagonal. `plan.s` is the
// fewest rows that the stencil, the grid and the request allow, and `widths` solves for the closures at each r.

import { type Cures, InputError, NoResultError, type Warn } from "../../errors.js";
import type { Plan } from "../../request/plan.js";
import { cures } from "../../request/suggestion.js";
import { hasLeastWeight } from "../../search/family/weights.js";
import type { Candidate } from "./candidate.js";
import { NoClosureError } from "./certificate.js";
import { rowLimit } from "./effort.js";
import { refute } from "./refute.js";
import type { Widths } from "./width.js";

/** The cost of a block norm grows too fast with r to overshoot, so r goes up by no more than this at a time. */
const LONGEST_BLOCK_STEP = 2;

/** A block norm gets up to so many more rows than it needs, if that lifts its weights to the least weight. */
const SPARE_BLOCK_ROWS = 2;

/**
 * More rows have stopped helping if, once so many were added, a step leaves this share of the stiffness. Both are
 * empirical.
 */
const STALLED = { addedRows: 8, stiffnessShare: 0.99 };

/**
 * The least r ≥ from at which `holds`, by steps that double and then by bisection. That relies on a closure of r rows
 * being also one of r + 1. Undefined if the limit on r is reached, or if `giveUp` says so of the last two r that
 * failed.
 */
function fewestRows(
  { normKind }: Plan,
  from: number,
  holds: (r: number) => boolean,
  giveUp?: (r: number, previous: number) => boolean,
): number | undefined {
  const limit = rowLimit(normKind);
  const longestStep = normKind === "diagonal" ? limit : LONGEST_BLOCK_STEP;
  // `tooFew` is the largest r known to fail. The first loop finds an r that holds, and the second closes the gap.
  let tooFew = from - 1;
  let r = from;
  while (!holds(r)) {
    if (r >= limit || giveUp?.(r, tooFew)) return undefined;
    const step = Math.min(longestStep, Math.max(1, r - from));
    tooFew = r;
    r = Math.min(limit, r + step);
  }
  while (r - tooFew > 1) {
    const middle = Math.floor((r + tooFew) / 2);
    if (holds(middle)) r = middle;
    else tooFew = middle;
  }
  return r;
}

/** The cures for a plan whose closure was not found. Each gives up one of the things that make a closure hard to find. */
export function easierClosure({ boundaryOrder }: Plan): Cures {
  const lowerOrders = [boundaryOrder - 1, Math.floor(boundaryOrder / 2)].filter((order) => order > 0);
  return cures(
    { r: undefined },
    { maxStiffness: undefined },
    ...lowerOrders.map((order) => ({ boundaryOrder: order })),
    { norm: undefined },
    { grid: undefined },
  );
}

/** Throws if there is no such r from `from` up to the limit. */
function fewestRowsWithPositiveNorm(plan: Plan, widths: Widths, from: number): number {
  const r = fewestRows(plan, from, widths.allowsPositiveNorm);
  if (r !== undefined) return r;
  const verb = plan.normKind === "diagonal" ? "exists" : "was found";
  throw new NoResultError(
    `no closure of boundary order ${plan.boundaryOrder} ${verb} within the limit of ${rowLimit(plan.normKind)} on r`,
    easierClosure(plan),
  );
}

/** The fewest rows with which a norm has the least weight, or `most` if that is fewer. */
export const fewestRowsWithLeastWeight = (plan: Plan, widths: Widths, most: number): number =>
  fewestRows(plan, plan.s, (r) => r >= most || widths.allowsLeastWeight(r)) ?? most;

/** A block norm is there for its accuracy, and would lose it with every row that was added to make it less stiff. */
function defaultRowsOfBlockNorm(plan: Plan, widths: Widths): number {
  const fewest = fewestRowsWithPositiveNorm(plan, widths, plan.s);
  const most = Math.min(fewest + SPARE_BLOCK_ROWS, rowLimit(plan.normKind));
  for (let r = fewest; r <= most; r++) {
    if (widths.allowsLeastWeight(r)) return r;
  }
  return fewest;
}

/**
 * The narrowest closure of at least `from` rows that has the least weight and is within the cap, or else the least
 * stiff that was tried.
 */
function narrowestWithinCap(plan: Plan, widths: Widths, from: number): Candidate | undefined {
  const tried: Candidate[] = [];
  const isAcceptable = (r: number): boolean => {
    const candidate = widths.candidate(r);
    if (!candidate) return false;
    tried.push(candidate);
    return candidate.stiffness <= widths.cap && hasLeastWeight(candidate.closure);
  };
  const stiffnessAt = (r: number): number => widths.candidate(r)?.stiffness ?? Number.POSITIVE_INFINITY;
  // The comparison is negated so that two widths with no closure, and so infinite stiffness, count as stalled.
  const hasStalled = (r: number, previous: number): boolean =>
    r - from >= STALLED.addedRows && !(stiffnessAt(r) < STALLED.stiffnessShare * stiffnessAt(previous));
  const r = fewestRows(plan, from, isAcceptable, hasStalled);
  if (r !== undefined) return widths.candidate(r);
  return tried.toSorted((a, b) => a.stiffness - b.stiffness)[0];
}

function closureWithDefaultRows(plan: Plan, widths: Widths): Candidate | undefined {
  if (plan.normKind !== "diagonal" && plan.maxStiffness === undefined)
    return widths.candidate(defaultRowsOfBlockNorm(plan, widths));
  const withLeastWeight = fewestRows(plan, plan.s, widths.allowsLeastWeight);
  if (withLeastWeight !== undefined) return narrowestWithinCap(plan, widths, withLeastWeight);
  // No norm has the least weight, and the most rows come nearest to it.
  return widths.candidate(fewestRowsWithPositiveNorm(plan, widths, rowLimit(plan.normKind)));
}

/**
 * The rows for "min". The search for a block norm can miss one, so this warns unless one row fewer is proved
 * impossible.
 */
function minimalRows(plan: Plan, widths: Widths, warn: Warn): number {
  const fewest = fewestRowsWithPositiveNorm(plan, widths, plan.s);
  // For a diagonal norm the test is exact, and fewer than s rows are never allowed.
  if (plan.normKind === "diagonal" || fewest === plan.s) return fewest;
  const certificate = refute({ ...plan, r: fewest - 1 }, widths.family(fewest - 1));
  if (!certificate) warn(`no positive norm was found at r = ${fewest - 1}, but it is not proved that there is none`);
  return fewest;
}

/** Throws, with the number of rows that would do, unless r rows have a closure. */
function checkRows(plan: Plan, widths: Widths, r: number): void {
  const { s } = plan;
  if (r >= s && widths.allowsPositiveNorm(r)) return;
  const needed = fewestRowsWithPositiveNorm(plan, widths, Math.max(r, s));
  const moreRows = { ...cures({ r: needed }, { r: undefined }), isStated: true };
  if (r < s) {
    throw new InputError(
      plan.grid
        ? `r: the stencil must not reach into the uneven cells; this grid needs r ≥ ${needed}`
        : `r: ${r} is less than s = ${s}; this stencil needs r ≥ ${needed}`,
      moreRows,
    );
  }
  const family = widths.family(r);
  const certificate = refute({ ...plan, r }, family);
  const wanted = `with r = ${r} and boundary order ${plan.boundaryOrder}`;
  if (!certificate) {
    throw new NoResultError(
      `no closure ${wanted} was found: the search for a positive norm failed; r = ${needed} has one`,
      moreRows,
    );
  }
  const cause = family
    ? "no norm that meets the moment conditions is positive"
    : "the moment conditions contradict each other";
  throw new NoClosureError(
    `no closure ${wanted}: ${cause}; needs r ≥ ${needed}`,
    { ...certificate, slope: plan.slope },
    moreRows,
  );
}

function closureWithPlannedRows(plan: Plan, widths: Widths, warn: Warn): Candidate | undefined {
  if (plan.r === "default") return closureWithDefaultRows(plan, widths);
  if (plan.r === "min") return widths.candidate(minimalRows(plan, widths, warn));
  checkRows(plan, widths, plan.r);
  return widths.candidate(plan.r);
}

/** The closure with the rows that the plan asks for, before any tuning for waves. */
export function untunedClosure(plan: Plan, widths: Widths, warn: Warn): Candidate {
  const candidate = closureWithPlannedRows(plan, widths, warn);
  if (candidate) return candidate;
  throw new NoResultError(
    "the closure's entries are too large or too small to choose among in double precision",
    easierClosure(plan),
  );
}
