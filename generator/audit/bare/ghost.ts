// The first row of a second derivative may use a ghost point u₋₁, which lies outside the grid. In H·D₂ = −M + B·S that
// point belongs to the boundary derivative S alone. So this file takes it out, by subtracting from the row a difference
// of high order times the ghost weight. That changes neither M nor the row's order, and leaves an ordinary D₂.
// The weight may be stated, stand in a first column, or be left out, in which case it follows from the row's sum.

import { briefly } from "../../exact/double.js";
import { factorial, isZero, ONE, type Rational, rational, ZERO } from "../../exact/rational.js";
import type { Sheet } from "../../input/coordinates.js";
import { type Entry, exactEntry, mapEntries } from "../entry.js";
import type { Table } from "../table.js";
import { type BareRow, bareMatrixOf, entryRows } from "./matrix.js";
import { solvedForTwo } from "./misprints.js";
import { degreeOfRow, FIRST_DERIVATIVE, mayEqual, momentOf, type RowLaw, type Uncertain } from "./moments.js";

/** A sheet whose ghost points are taken out. */
export interface GhostFreeSheet {
  readonly sheet: Sheet;
  /** Describes a ghost weight that is given and wrong. */
  readonly slips: readonly string[];
  /** Gives the entries of the sheet's table the columns and the numbers that the file has. */
  restored(table: Table): Table;
}

/** The weight of one ghost point at unit spacing, with what the user must be told of it. */
interface Ghost {
  readonly weight: Uncertain;
  readonly note?: string;
  readonly slip?: string;
}

const SECOND_DERIVATIVE: RowLaw = { ...FIRST_DERIVATIVE, power: 2 };
/** The column of the ghost point, as either end counts. */
const GHOST = -1;
/**
 * The sum of the row gives the weight, and the row must then be exact to this degree. Three points are independent on
 * quadratics, so no misprints in one or two entries can pass for a ghost point.
 */
const CONFIRMING_DEGREE = 2;
/** A misprint that passed for a ghost weight would move the first moment by that weight. It must be so many slacks. */
const LEAST_SLACKS = 4;

const withGhost = (row: BareRow, { value, slack }: Uncertain): BareRow =>
  new Map([...row, [GHOST, { ...exactEntry("minus", 0, GHOST, value), slack }]]);

/** Whether the row with its ghost weight is exact to this degree, and the weight is too large to hide in the rounding. */
function confirmsGhost(row: BareRow, degree: number): boolean {
  const { value } = row.get(GHOST) as Entry;
  const isLarge = value.abs().gt(momentOf(row, 0, 1).slack.mul(LEAST_SLACKS));
  return isLarge && degreeOfRow(row, 0, degree, SECOND_DERIVATIVE) === degree;
}

/** The weight that makes the row sum to zero, if the further order conditions bear it out. */
function impliedWeight(row: BareRow): Uncertain | undefined {
  const { value, slack } = momentOf(row, 0, 0);
  const weight = { value: value.neg(), slack };
  return confirmsGhost(withGhost(row, weight), CONFIRMING_DEGREE) ? weight : undefined;
}

/** The weight of a row that also has a misprint. That is one unknown more, so it takes one more order condition. */
function weightDespiteMisprint(row: BareRow): Uncertain | undefined {
  const trials = [...row.keys()].map((j) => solvedForTwo(row, 0, [GHOST, j], SECOND_DERIVATIVE));
  return trials.find((trial) => confirmsGhost(trial, CONFIRMING_DEGREE + 1))?.get(GHOST);
}

/** The ghost point of an end row, whose columns count from its end, if it has one. `unit` is the file's 1/h². */
function ghostOf(row: BareRow, given: Uncertain | undefined, unit: Rational): Ghost | undefined {
  const implied = impliedWeight(row);
  const text = ({ value }: Uncertain): string => briefly(value.mul(unit));
  if (given && implied) {
    const agrees = mayEqual({ value: given.value, slack: given.slack.add(implied.slack) }, implied.value);
    if (agrees) return { weight: given.slack.lte(implied.slack) ? given : implied };
    return { weight: implied, slip: `the weight of the ghost point is ${text(given)} and should be ${text(implied)}` };
  }
  if (given) return isZero(given.value) ? undefined : { weight: given };
  const weight = implied ?? weightDespiteMisprint(row);
  if (!weight) return undefined;
  const note = `the first row is a second derivative only with a ghost point, so it is taken to have one, of weight ${text(weight)}`;
  return { weight, note };
}

/** Whether column 0 has an entry in the first row only, and the second row has its centre in column 2. */
function hasGhostColumn({ rows }: Sheet): boolean {
  if (rows.length < 2 || !rows[0].has(0) || rows.slice(1).some((row) => row.has(0))) return false;
  const centre = rows[1].get(2)?.value;
  return centre !== undefined && [...rows[1].values()].every(({ value }) => value.gte(centre));
}

/** What taking out a ghost weight of 1 adds to the columns 0 … p − 1. With the −1 of the ghost it is a difference of order p. */
function extrapolation(p: number): Rational[] {
  const binomial = (k: number): bigint => factorial(p) / (factorial(k) * factorial(p - k));
  return Array.from({ length: p }, (_, j) => rational(binomial(j + 1) * (j % 2 === 0 ? 1n : -1n)));
}

/**
 * Takes the ghost points out of the sheet of a second derivative. `stated` is the ghost weight, if the user gives one,
 * and `unit` is the factor 1/h² of the file's numbers. The result is undefined if there is no ghost point.
 */
export function withoutGhosts(given: Sheet, stated: Uncertain | undefined, unit: Rational): GhostFreeSheet | undefined {
  const shift = hasGhostColumn(given) ? 1 : 0;
  const height = given.rows.length;
  const hasBothEnds =
    shift > 0 ? given.columns === height + 2 && !given.continues : bareMatrixOf(given, "minus", ONE).whole;
  const columns = hasBothEnds ? height : given.columns - shift;
  const entries = entryRows(given, "minus", unit);
  const rows = given.rows.map((row) => new Map([...row].map(([j, typed]) => [j - shift, typed])));
  const offsets = new Map<string, Rational>();
  const ghosts: Ghost[] = [];
  for (const i of hasBothEnds ? [0, height - 1] : [0]) {
    const fromEnd = (j: number): number => (i === 0 ? j : columns - 1 - j);
    const row = new Map([...entries[i]].map(([j, entry]) => [fromEnd(j - shift), entry]));
    const weight = row.get(GHOST) ?? (stated && { value: stated.value.div(unit), slack: stated.slack.div(unit) });
    row.delete(GHOST);
    const ghost = ghostOf(row, weight, unit);
    if (!ghost) break;
    ghosts.push(ghost);
    rows[i].delete(fromEnd(GHOST));
    // The difference spans one point more than the row, so that it vanishes on all that the row is exact for.
    const span = Math.max(0, ...row.keys()) + 2;
    for (const [j, factor] of extrapolation(hasBothEnds ? Math.min(span, columns) : span).entries()) {
      const added = ghost.weight.value.mul(factor).mul(unit);
      const slack = (row.get(j)?.slack ?? ZERO).add(ghost.weight.slack.mul(factor.abs())).mul(unit);
      const typed = rows[i].get(fromEnd(j));
      rows[i].set(fromEnd(j), { ...typed, value: (typed?.value ?? ZERO).add(added), slack });
      offsets.set(`${i} ${fromEnd(j)}`, added.neg());
    }
  }
  if (ghosts.length === 0) return undefined;

  const notes = [
    ...(shift > 0 ? ["the first column is taken for the weight of a ghost point"] : []),
    ...(ghosts[0].note ? [ghosts[0].note] : []),
    "the ghost point counts as part of S, and a repair has an extrapolation in its place",
  ];
  const asInFile = (entry: Entry): Entry => {
    if (entry.inferred || !entry.table.endsWith("rows")) return entry;
    return { ...entry, column: entry.column + shift, offset: offsets.get(`${entry.row} ${entry.column}`) };
  };
  return {
    sheet: { ...given, rows, columns, continues: !hasBothEnds, notes: [...given.notes, ...notes] },
    slips: [...new Set(ghosts.flatMap(({ slip }) => slip ?? []))],
    restored: (table) => mapEntries(table, asInFile),
  };
}
