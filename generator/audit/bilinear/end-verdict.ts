// Judges one end of a D₂(b) that is given as an array. It gives the faults in words and the wrong entries, both in the
// array's own numbering.

import { InputError } from "../../errors.js";
import { isZero, largest, ZERO } from "../../exact/rational.js";
import { LIMITS } from "../../limits.js";
import { type Conditions, withOrders } from "../../operator/conditions.js";
import type { Orders } from "../../operator/law.js";
import { indefiniteBlocks, shortfalls } from "../conditions.js";
import type { Suspect } from "../diagnose.js";
import { type Entry, entriesOf } from "../entry.js";
import { holds } from "../equations.js";
import { pointsOf } from "../table.js";
import { type BilinearArray, type StoredNumber, storedNumbers, storedText } from "./array.js";
import { blocksOfEnd, type EndFrame, endConditions, weightsOfEnd } from "./blocks.js";
import { type ArrayEnd, interiorReach } from "./ends.js";
import { type BlockJudgement, diagnoseVariable } from "./rules.js";
import { rowsAt, type SitedEquation, type SiteNames, sitedEquations, siteLines } from "./sites.js";
import { type EndEntries, endEntriesOf, missingGhost, type RowStorage, storageOf } from "./storage.js";

export interface EndVerdict {
  readonly storage: RowStorage;
  readonly exact: boolean;
  /** Whether every block is symmetric and gives zero for a constant. */
  readonly identity: boolean;
  /** Whether its equations hold, or would without its suspects. Only then can its weights be relied on. */
  readonly isMended: boolean;
  readonly weights: readonly Entry[];
  /** The orders of the end as it is given. */
  readonly orders: Orders;
  readonly faults: readonly string[];
  /** Their rows and columns count from this end. */
  readonly suspects: readonly Suspect[];
  readonly warnings: readonly string[];
}

/** The factor of the ghost point in row 0: the given one, or else one that the row shows to be missing. */
function ghostOf(end: ArrayEnd, array: BilinearArray, warnings: string[]): StoredNumber | undefined {
  const [given] = array.ghost ?? [];
  const ghost = given ? storedNumbers([given])[0] : missingGhost(end, array);
  if (!ghost || isZero(ghost.value)) return undefined;
  if (array.grid) throw new InputError("a ghost point of D₂(b) is understood only on a uniform grid");
  if (!given)
    warnings.push(
      `the first row needs a ghost point with the factor ${storedText(ghost)}·b; compare that with your code`,
    );
  return ghost;
}

/** Throws if the given rows meet their own laws, and fail only together with the interior that was assumed after them. */
function checkReachesInterior(equations: readonly SitedEquation[], { rows }: ArrayEnd): void {
  const failing = equations.filter((equation) => !holds(equation));
  const isOwn = ({ site }: SitedEquation): boolean =>
    site.block !== "interior" && site.rows.length > 0 && site.rows.every((i) => i < rows);
  if (failing.length > 0 && !failing.some(isOwn))
    throw new InputError(
      `these ${rows} rows of D₂(b) show no misprint, but no interior stencil can follow them; give all the boundary rows`,
    );
}

/** On uneven points that were not given, the blocks are right and most boundary rows seem inaccurate. */
function checkEvenPoints({ unexplained, likely }: BlockJudgement<EndEntries>, { rows }: ArrayEnd): void {
  const isOfAccuracy = ({ site }: SitedEquation): boolean =>
    site.block === "slope" || (site.block === undefined && site.rows.length > 0);
  if (unexplained.every(isOfAccuracy) && likely.length === 0 && rowsAt(unexplained).length > rows / 2)
    throw new InputError(
      "the blocks of D₂(b) are symmetric and give zero for a constant, but most boundary rows are not accurate on evenly spaced points; if the points are uneven, give them with --grid",
    );
}

function indefiniteLines(entries: EndEntries, frame: EndFrame, names: SiteNames): string[] {
  const matrices = blocksOfEnd(entries, frame);
  const blocks = matrices.map((matrix, k) => ({
    matrix,
    fault: `the terms of ${k + 1 < matrices.length ? names.coefficient(k) : "the interior"} are not semidefinite, so the energy can be negative`,
  }));
  const slack = largest([ZERO, ...entriesOf(matrices).map((entry) => entry.slack)]);
  return indefiniteBlocks([{ is: "semidefinite blocks", name: "semidefinite", blocks }], slack);
}

/** What the blocks and the weights of an end fail, once its equations hold. */
function inequalityFaults(entries: EndEntries, frame: EndFrame, names: SiteNames): string[] {
  const isPositive = weightsOfEnd(entries, frame).every(({ value }) => value.gt(0));
  return [...(isPositive ? [] : ["the norm is not positive definite"]), ...indefiniteLines(entries, frame, names)];
}

/** The reach of the interior block. It throws if the rows cannot be those of a D₂(b). */
function checkedReach(end: ArrayEnd): number {
  const reach = interiorReach(end);
  if (2 * reach > LIMITS.variableOrder)
    throw new InputError(
      `the interior of D₂(b) reaches ${reach} points, past the limit of ${LIMITS.variableOrder / 2}`,
    );
  if (reach === 0 || end.rows <= (end.hasInterior ? 0 : reach))
    throw new InputError("these rows of D₂(b) do not lead from a boundary to an interior stencil; give more of them");
  return reach;
}

/** The equations with the boundary rows among their sites. The later rows are the interior's, which has its own line. */
function inBoundaryRows(equations: readonly SitedEquation[], { rows }: ArrayEnd): SitedEquation[] {
  return equations
    .map((equation) => ({ ...equation, site: { ...equation.site, rows: equation.site.rows.filter((i) => i < rows) } }))
    .filter(({ site }) => typeof site.block !== "number" || site.rows.length > 0);
}

/** `boundaryOrder` is the order that every boundary row must have. */
export function judgeEnd(end: ArrayEnd, array: BilinearArray, names: SiteNames, boundaryOrder?: number): EndVerdict {
  const { grid, gridSlack } = pointsOf(array);
  const reach = checkedReach(end);
  const storage = storageOf(end, array);
  const warnings: string[] = [];
  const ghost = ghostOf(end, array, warnings);
  const entries = endEntriesOf(end, storage, array, ghost);
  const hasSlope = storage.hasSlope || ghost !== undefined;
  const frame = { rows: end.rows, hasInterior: end.hasInterior, hasSlope, reach, grid };
  // A row that is too large by any factor fits some norm, and fails only at order 1, so that order is required. Only
  // the interior of order 2 is also used with boundary rows of order 0.
  const least = { boundaryOrder: Math.min(1, boundaryOrder ?? reach - 1) };
  const conditionsOf = (table: EndEntries): Conditions<Entry> => withOrders(endConditions(table, frame), least);
  if (!end.hasInterior) checkReachesInterior(sitedEquations(conditionsOf(entries), gridSlack), end);

  const judgement = diagnoseVariable(entries, conditionsOf, gridSlack);
  const { mended, cause, violations, rules } = judgement;
  // A term without its factor b is a fault on any grid.
  const lacksFactor = (array.rowsWithoutCoefficient ?? []).length > 0;
  if (!mended && !array.grid && !lacksFactor) checkEvenPoints(judgement, end);
  // At order 2, other entries of the same row can make up for that term, so none is named.
  const namesNone = lacksFactor && reach === 1;
  const furtherFaults = mended
    ? [...inequalityFaults(mended, frame, names), ...shortfalls("D₂(b)", rules.orders(mended), { boundaryOrder })]
    : siteLines(inBoundaryRows(judgement.unexplained, end), names, judgement.likely);
  return {
    storage: { ...storage, hasSlope },
    exact: judgement.exact,
    identity: violations.every(({ law }) => law in judgement.orders),
    isMended: mended !== undefined,
    weights: weightsOfEnd(mended ?? entries, frame),
    orders: judgement.orders,
    faults: namesNone ? [] : [...(cause ? [cause] : []), ...furtherFaults],
    suspects: namesNone ? [] : judgement.suspects,
    warnings: [...warnings, ...judgement.warnings],
  };
}
