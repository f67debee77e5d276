// Gives the verdict on a D₂(b) that comes as an array of three indices. It finds the order of the indices, judges each
// end that the array holds, compares the two, and says what it has assumed and what it could not judge.

import { formatRational, isZero, ONE, ZERO } from "../../exact/rational.js";
import { pointsText } from "../../operator/grid.js";
import type { Suspect } from "../diagnose.js";
import { scaledEntry } from "../entry.js";
import { pointsOf } from "../table.js";
import { kindFields, type Verdict } from "../verdict.js";
import { type AxisOrder, type BilinearArray, orientedTerms, storedNumbers, storedText, termFinder } from "./array.js";
import { type EndVerdict, judgeEnd } from "./end-verdict.js";
import { type ArrayEnd, type ArrayEnds, endsOfTerms, sameTerms, storedAlike } from "./ends.js";
import { rowListText, type SiteNames } from "./sites.js";
import { coefficientOfList, listOfCoefficient, type RowStorage } from "./storage.js";

/** The array, with the order of its axes. */
interface Oriented {
  readonly array: BilinearArray;
  readonly axes: AxisOrder;
}

const AXIS_NAMES = ["row", "column", "coefficient"];

/** The index from the start of the array, of one that counts from this end. */
const fromStart = ({ last }: ArrayEnd, index: number): number => (last === undefined ? index : last - index);

function namesAt(end: ArrayEnd, { array, axes }: Oriented): SiteNames {
  const own = (axis: number, index: number): number => fromStart(end, index) + (array.lower?.[axes[axis]] ?? 0);
  return { row: (i) => own(0, i), coefficient: (k) => `b(${own(2, k)})` };
}

/** A suspect of one end, with its place in the whole array and its line there. */
function placedSuspect(suspect: Suspect, end: ArrayEnd, { array, axes }: Oriented): Suspect {
  const k = coefficientOfList(suspect.table);
  if (k === undefined) return suspect;
  const place = [suspect.row, suspect.column, k].map((index) => fromStart(end, index));
  const stored = array.shape.map((_, axis) => place[axes.indexOf(axis)]);
  const line = array.entries[(stored[0] * array.shape[1] + stored[1]) * array.shape[2] + stored[2]]?.line;
  return {
    table: listOfCoefficient(place[2]),
    row: place[0],
    column: place[1],
    found: suspect.found,
    expected: suspect.expected,
    indices: stored.map((index, axis) => index + (array.lower?.[axis] ?? 0)),
    ...(line !== undefined && { line }),
  };
}

/** The given weights that are not those of the rows. Between the boundary rows they should be 1. */
function wrongWeights(
  { left, right }: ArrayEnds,
  verdicts: readonly EndVerdict[],
  { norm = [], spacing = ONE }: BilinearArray,
): Suspect[] {
  if (!verdicts.every(({ isMended }) => isMended)) return [];
  const [ofLeft, ofRight] = verdicts;
  const compared = storedNumbers(norm).slice(0, right ? fromStart(right, 0) + 1 : left.rows);
  return compared.flatMap((given, i) => {
    const weight = ofLeft.weights[i] ?? (right && ofRight.weights[fromStart(right, i)]);
    const expected = weight ? scaledEntry(weight, spacing) : { value: spacing, slack: ZERO };
    if (storedAlike(given, expected)) return [];
    const line = given.line === undefined ? {} : { line: given.line };
    return [{ table: "norm", row: i, column: i, found: storedText(given), expected: storedText(expected), ...line }];
  });
}

/** Only row 0 may read the ghost point. */
function strayGhosts({ ghost = [] }: BilinearArray): Suspect[] {
  return ghost.flatMap((number, i) => {
    if (i === 0 || !number || isZero(number.value)) return [];
    const line = number.line === undefined ? {} : { line: number.line };
    return [
      { table: "variable.ghost", row: i, column: 0, found: formatRational(number.value), expected: "0", ...line },
    ];
  });
}

function matrixName({ isWeighted, isNegated, hasSlope }: RowStorage): string {
  if (hasSlope) return `${isNegated ? "−" : ""}${isWeighted ? "H·" : ""}D₂(b)`;
  return `${isNegated ? "" : "−"}${isWeighted ? "" : "H⁻¹·"}M(b)`;
}

/** What was assumed about the array, and what it does not hold. */
function arrayNotes(
  { left, right, cutRows }: ArrayEnds,
  { storage, orders, faults }: EndVerdict,
  axes: AxisOrder,
): string[] {
  const order = [0, 1, 2].map((axis) => AXIS_NAMES[axes.indexOf(axis)]).join(", ");
  const notes = [`it is read as ${matrixName(storage)}, with the indices ${order}`];
  if (!storage.hasSlope) notes.push("it has no boundary term, so the boundary derivative S is not judged");
  if (cutRows > 0) notes.push(`its last ${cutRows} rows go on beyond the array, and are not judged`);
  if (!left.hasInterior)
    notes.push("the interior stencil is the one that the last row implies, so your own is not judged");
  if (!right) notes.push("it has no right end, which is not judged");
  if (faults.length === 0 && 2 * orders.boundaryOrder < orders.interiorOrder)
    notes.push(
      `its boundary order is ${orders.boundaryOrder}, and an interior of order ${orders.interiorOrder} allows ${orders.interiorOrder / 2}`,
    );
  return notes;
}

/** The boundary rows of the right end that differ from those of the left. */
function unmirroredRows(left: ArrayEnd, right: ArrayEnd): number[] {
  const differing = (some: ArrayEnd, other: ArrayEnd): number[] => {
    const otherAt = termFinder(other.terms);
    return some.terms.filter((term) => !storedAlike(term, otherAt(term.i, term.j, term.k))).map(({ i }) => i);
  };
  return [...new Set([...differing(left, right), ...differing(right, left)])];
}

/** What is found at both ends together. */
function jointFindings(
  ends: ArrayEnds,
  verdicts: readonly EndVerdict[],
  oriented: Oriented,
): Pick<Verdict, "faults" | "suspects" | "warnings"> {
  const { left, right } = ends;
  const [ofLeft, ofRight] = verdicts;
  const isInterior = ({ row }: Suspect, end: ArrayEnd): boolean => row === end.rows;
  const suspects = ofLeft.suspects.map((suspect) => placedSuspect(suspect, left, oriented));
  const faults = [...ofLeft.faults];
  if (ofLeft.suspects.some((suspect) => isInterior(suspect, left)))
    faults.push(`row ${namesAt(left, oriented).row(left.rows)} stands for every interior row`);
  if (!right) return { faults, suspects, warnings: [] };
  // The interior and the ghost point are named once, at the left end.
  const own = ofRight.suspects.filter((suspect) => suspect.table !== "variable.ghost" && !isInterior(suspect, right));
  suspects.push(...own.map((suspect) => placedSuspect(suspect, right, oriented)));
  if (ofRight === ofLeft && faults.length > 0) faults.push("the right end mirrors the left, with its mistakes");
  else if (own.length > 0 || ofRight.suspects.length === 0)
    faults.push(...ofRight.faults.map((fault) => `at the right end, ${fault}`));
  if (faults.length > 0 || ofRight === ofLeft) return { faults, suspects, warnings: [] };
  // A published D₂(b) may have two different ends, each of them sound. If one is less accurate, that is a mistake.
  const rows = rowListText(unmirroredRows(left, right).map(namesAt(right, oriented).row));
  const difference = `the right boundary does not mirror the left one, in ${rows}`;
  if (ofLeft.orders.boundaryOrder === ofRight.orders.boundaryOrder)
    return { faults, suspects, warnings: [`${difference}, but each end is sound`] };
  const orders = `their orders are ${ofRight.orders.boundaryOrder} and ${ofLeft.orders.boundaryOrder}`;
  return { faults: [`${difference}, and ${orders}`], suspects, warnings: [] };
}

/** The faults that lie outside the equations of the ends. */
function outerFaults({ array, axes }: Oriented, { isNegated, isWeighted, hasSlope }: RowStorage): string[] {
  const faults: string[] = [];
  const rows = (array.rowsWithoutCoefficient ?? []).map((i) => i + (array.lower?.[axes[0]] ?? 0));
  if (rows.length > 0) faults.push(`a factor b is missing: for b = 0 the result is not 0 in ${rowListText(rows)}`);
  if (isNegated && !isWeighted && hasSlope) faults.push("a sign is wrong throughout: the rows give −(b·u′)′");
  if (strayGhosts(array).length > 0) faults.push("a row other than the first reads the ghost point");
  return faults;
}

/**
 * Judges an array of three indices as D₂(b), H·D₂(b) or ±M(b). It throws an InputError, with the reason, if the array is
 * none of these or cannot be judged. Each suspect in the array has its `line`, and its `indices` in the code's own order
 * and numbering. Its `row`, its `column` and the k of its `table`, "variable.b[k]", count from 0. There is no repair.
 */
export function auditBilinear(array: BilinearArray, boundaryOrder?: number): Verdict {
  const { axes, terms } = orientedTerms(array);
  const oriented = { array, axes };
  const { grid } = pointsOf(array);
  const shape = axes.map((axis) => array.shape[axis]);
  const ends = endsOfTerms(terms, shape, grid);
  const { left, right } = ends;
  const verdictAt = (end: ArrayEnd): EndVerdict => judgeEnd(end, array, namesAt(end, oriented), boundaryOrder);
  const ofLeft = verdictAt(left);
  const mirrored = right && sameTerms(left.terms, right.terms);
  const ofRight = right && !mirrored ? verdictAt(right) : ofLeft;
  const verdicts = [ofLeft, ofRight];
  const found = jointFindings(ends, verdicts, oriented);
  const normSuspects = wrongWeights(ends, verdicts, array);
  const faults = [...outerFaults(oriented, ofLeft.storage), ...found.faults];
  if (normSuspects.length > 0) faults.push("the norm is not the one that goes with the rows");
  const lawNames = Object.keys(ofLeft.orders).filter(
    (law) => ofLeft.storage.hasSlope || law !== "boundaryDerivativeOrder",
  );
  const orders = Object.fromEntries(lawNames.map((law) => [law, Math.min(ofLeft.orders[law], ofRight.orders[law])]));
  return {
    name: array.name,
    ...kindFields("variable"),
    ok: faults.length === 0,
    exact: verdicts.every(({ exact }) => exact),
    r: ofLeft.weights.findLastIndex((weight) => !storedAlike(weight, { value: ONE, slack: ZERO })) + 1,
    norm: "diagonal",
    grid: array.grid && pointsText(grid),
    identity: verdicts.every(({ identity }) => identity),
    positive: verdicts.every(({ weights }) => weights.every(({ value }) => value.gt(0))),
    mirrored,
    interiorOrder: orders.interiorOrder,
    boundaryOrder: orders.boundaryOrder,
    // The laws give the order of all the boundary rows together.
    rowOrders: { minus: [], plus: [] },
    dissipative: false,
    faults,
    suspects: [...found.suspects, ...normSuspects, ...strayGhosts(array)],
    warnings: [
      ...(array.notes ?? []),
      ...arrayNotes(ends, ofLeft, axes),
      ...found.warnings,
      ...new Set(verdicts.flatMap(({ warnings }) => warnings)),
    ],
    additions: { variable: orders },
  };
}
