// Judges one end of a D₂(b) that is given as an array. It gives the faults in words and the wrong entries, both in the
// array's own numbering.

import { InputError } from "../../errors.js";
import { briefly } from "../../exact/double.js";
import { formatRational, isZero, largest, ONE, ZERO } from "../../exact/rational.js";
import { type Conditions, withOrders } from "../../operator/conditions.js";
import type { Orders } from "../../operator/law.js";
import { indefiniteBlocks } from "../conditions.js";
import type { Suspect } from "../diagnose.js";
import { type Entry, entriesOf, scaledEntry } from "../entry.js";
import { holds } from "../equations.js";
import { pointsOf } from "../table.js";
import { type BilinearArray, type StoredNumber, storedNumbers } from "./array.js";
import { blocksOfEnd, type EndFrame, endConditions, interiorReach, weightsOfEnd } from "./blocks.js";
import { type ArrayEnd, storedAlike } from "./ends.js";
import { type BlockJudgement, judgeBlocks } from "./rules.js";
import { type SitedEquation, type SiteNames, sitedEquations, siteLines } from "./sites.js";
import { type EndEntries, endEntriesOf, missingGhost, type RowStorage, storageOf } from "./storage.js";

export interface EndVerdict {
  readonly storage: RowStorage;
  readonly exact: boolean;
  /** Whether every block is symmetric and gives zero for a constant. */
  readonly identity: boolean;
  readonly weights: readonly Entry[];
  /** The orders of the end as it is given. */
  readonly orders: Orders;
  readonly faults: readonly string[];
  /** Their rows and columns count from this end. */
  readonly suspects: readonly Suspect[];
  readonly warnings: readonly string[];
}

const storedText = ({ value, slack }: StoredNumber): string => (isZero(slack) ? formatRational(value) : briefly(value));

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
  const isOnlyRows = unexplained.every(
    ({ site }) => site.block === "slope" || (!site.block && site.block !== 0 && site.rows.length > 0),
  );
  const failsInSlope = unexplained.some(({ site }) => site.block === "slope");
  const failingRows = new Set(unexplained.flatMap(({ site }) => site.rows));
  if (isOnlyRows && likely.length === 0 && (failsInSlope || failingRows.has(0)) && failingRows.size > rows / 2)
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

/** The given weights that are not those of the rows. Those after the boundary rows should be 1. */
function wrongWeights(
  weights: readonly Entry[],
  { norm = [], spacing = ONE }: BilinearArray,
  count: number,
): Suspect[] {
  return storedNumbers(norm)
    .slice(0, count)
    .flatMap((given, i) => {
      const right = weights[i] ? scaledEntry(weights[i], spacing) : { value: spacing, slack: ZERO };
      if (storedAlike(given, right)) return [];
      const line = given.line === undefined ? {} : { line: given.line };
      return [{ table: "norm", row: i, column: i, found: storedText(given), expected: storedText(right), ...line }];
    });
}

/** What the blocks and the weights of an end fail, once its equations hold. */
function inequalityFaults(entries: EndEntries, frame: EndFrame, names: SiteNames): string[] {
  const isPositive = weightsOfEnd(entries, frame).every(({ value }) => value.gt(0));
  return [...(isPositive ? [] : ["the norm is not positive definite"]), ...indefiniteLines(entries, frame, names)];
}

export interface EndOptions {
  readonly names: SiteNames;
  /** The order that every boundary row must have. */
  readonly boundaryOrder?: number;
  /** How many of the given weights belong to this end. */
  readonly weightCount: number;
}

export function judgeEnd(
  end: ArrayEnd,
  array: BilinearArray,
  { names, boundaryOrder, weightCount }: EndOptions,
): EndVerdict {
  const { grid, gridSlack } = pointsOf(array);
  const reach = interiorReach(end);
  if (reach === 0 || end.rows <= (end.hasInterior ? 0 : reach))
    throw new InputError("these rows of D₂(b) do not lead from a boundary to an interior stencil; give more of them");
  const storage = storageOf(end, array);
  const warnings: string[] = [];
  const ghost = ghostOf(end, array, warnings);
  const entries = endEntriesOf(end, storage, array, ghost);
  const frame = { rows: end.rows, hasInterior: end.hasInterior, hasSlope: storage.hasSlope || !!ghost, reach, grid };
  // A row that is too large by any factor fits some norm, and fails only at order 1. The interior of order 2 goes with
  // boundary rows of order 0 too.
  const least = { boundaryOrder: boundaryOrder ?? Math.min(1, reach - 1) };
  const conditionsOf = (table: EndEntries): Conditions<Entry> => withOrders(endConditions(table, frame), least);
  if (!end.hasInterior) checkReachesInterior(sitedEquations(conditionsOf(entries), gridSlack), end);

  const judgement = judgeBlocks(entries, conditionsOf, gridSlack);
  const { mended, cause, violations, unexplained, likely } = judgement;
  if (!mended && !array.grid) checkEvenPoints(judgement, end);
  const weights = weightsOfEnd(mended ?? entries, frame);
  const normSuspects = mended ? wrongWeights(weights, array, weightCount) : [];
  // The rows after the boundary rows are the interior's, which has its own line.
  const given = unexplained
    .map((equation) => ({
      ...equation,
      site: { ...equation.site, rows: equation.site.rows.filter((i) => i < end.rows) },
    }))
    .filter(({ site }) => typeof site.block !== "number" || site.rows.length > 0);
  const faults = [
    ...(cause ? [cause] : []),
    ...(mended ? inequalityFaults(mended, frame, names) : siteLines(given, names, likely)),
    ...(normSuspects.length > 0 ? ["the norm is not the one that goes with the rows"] : []),
  ];
  return {
    storage,
    exact: judgement.exact,
    identity: violations.every(({ law }) => law in judgement.orders),
    weights,
    orders: judgement.orders,
    faults,
    suspects: [...judgement.suspects, ...normSuspects],
    warnings: [...warnings, ...judgement.warnings],
  };
}
