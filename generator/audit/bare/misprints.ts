import { isZero, type Rational, sum } from "../../exact/rational.js";
import type { Sheet } from "../../input/coordinates.js";
import { LIMITS } from "../../limits.js";
import { type Entry, exactEntry, tidied } from "../entry.js";
import { repeatedRow } from "./interior.js";
import { type BareMatrix, type BareRow, patternAt, samePattern } from "./matrix.js";
import { degreeOfRow, momentOf, type RowLaw, wantedMoment } from "./moments.js";

// The norm and the stencil of a bare matrix are inferred from its rows, and one wrong entry would spoil them. So
// misprints are first sought with each row alone. A row with a misprint does not sum to zero, and changing any one
// entry can restore the sum. The likely ones are those whose change makes the row exact for polynomials of the highest
// degree. Each choice gives mended sheets, and one is believed only if it alone makes a sound table.

/** A matrix that may hold misprints, with what its rows should give. */
export interface SuspectMatrix {
  readonly sheet: Sheet;
  readonly bare: BareMatrix;
  readonly law: RowLaw;
}

/** New entries for a row, by their shift from the diagonal. */
type Replacement = ReadonlyMap<number, Entry>;

/** A wrong row, or all the rows of a wrong stencil, with the likely ways to mend it. */
interface WrongRow {
  /** Which of the matrices has it. */
  readonly matrix: number;
  readonly indices: readonly number[];
  readonly replacements: readonly Replacement[];
}

/** Two misprints spoil at most so many rows, if each stands on both sides of the diagonal and at both ends. */
const MOST_ROWS = 8;
/** An entry that was left out is sought up to so many columns beyond those of its row. */
const SEARCH_MARGIN = 4;
/** Any two entries can make a row exact to degree 1, so it must be exact to this degree before they are suspected. */
const CONFIRMING_DEGREE = 2;
/** The number of trials times the square of the rows' length stays below this, which bounds the time. */
const MOST_WORK = 4000;

/** The columns in which row i may have a misprint. */
function likelyColumns({ rows, columns, whole }: BareMatrix, i: number): number[] {
  const first = Math.max(0, Math.min(i, ...rows[i].keys()) - SEARCH_MARGIN);
  const last = Math.min(Math.max(i, ...rows[i].keys()) + SEARCH_MARGIN, whole ? columns - 1 : Number.POSITIVE_INFINITY);
  return last - first > 2 * LIMITS.r ? [] : Array.from({ length: last - first + 1 }, (_, k) => first + k);
}

const rowWithout = (row: BareRow, columns: readonly number[]): BareRow =>
  new Map([...row].filter(([j]) => !columns.includes(j)));

const newEntry = (value: Rational, slack: Rational): Entry => tidied({ ...exactEntry("minus", 0, 0, value), slack });

/** Row i with the entry in this column that makes it sum to zero. */
function solvedForOne(row: BareRow, i: number, column: number): BareRow {
  const others = rowWithout(row, [column]);
  const slack = sum([...others.values()].map((other) => other.slack));
  return new Map([...others, [column, newEntry(momentOf(others, i, 0).value.neg(), slack)]]);
}

/** Row i with the entries in these two columns, which may lie off the grid, that make it exact to degree 1. */
export function solvedForTwo(row: BareRow, i: number, [first, second]: readonly number[], law: RowLaw): BareRow {
  // The moment of degree 1 about the second column does not contain the entry there.
  const origin = law.distance(i, second).value;
  const arm = (j: number): Rational => law.distance(i, j).value.sub(origin);
  const others = [...rowWithout(row, [first, second])];
  const moment = sum(others.map(([j, { value }]) => value.mul(arm(j))));
  const slack = sum(others.map(([j, entry]) => entry.slack.mul(arm(j).abs())));
  const entry = newEntry(wantedMoment(law, 1).sub(moment).div(arm(first)), slack.div(arm(first).abs()));
  return solvedForOne(new Map([...others, [first, entry]]), i, second);
}

/** Of the trials, each the columns that change and the row that results, those that are exact to the highest degree. */
function mostExact(trials: readonly (readonly [number[], BareRow])[], i: number, law: RowLaw): [number, Replacement[]] {
  const degrees = trials.map(([, row]) => degreeOfRow(row, i, row.size, law));
  const highest = Math.max(-1, ...degrees);
  const best = trials.filter((_, k) => degrees[k] === highest);
  return [highest, best.map(([columns, row]) => new Map(columns.map((j) => [j - i, row.get(j) as Entry])))];
}

/** The likely ways to mend row i. Two entries are tried if one cannot bring it to the `usual` degree of the others. */
function likelyReplacements(
  { bare, law }: SuspectMatrix,
  i: number,
  sumsToZero: boolean,
  usual: number,
): Replacement[] {
  const row = bare.rows[i];
  const columns = likelyColumns(bare, i);
  const singles = sumsToZero ? [] : columns.map((j): [number[], BareRow] => [[j], solvedForOne(row, i, j)]);
  const [degree, ofOne] = mostExact(singles, i, law);
  if (degree >= usual || law.weighted || usual < CONFIRMING_DEGREE) return ofOne;
  const columnPairs = columns.flatMap((first) => columns.filter((j) => j > first).map((j) => [first, j]));
  const pairs = columnPairs.map((pair): [number[], BareRow] => [pair, solvedForTwo(row, i, pair, law)]);
  const [degreeOfTwo, ofTwo] = mostExact(pairs, i, law);
  if (degreeOfTwo < usual) return ofOne;
  return degree > 0 ? [...ofOne, ...ofTwo] : ofTwo;
}

/** The indices of the rows, with those of the stencil in one group. Rows far from both ends are left out. */
function distinctRows(bare: BareMatrix): number[][] {
  const { rows } = bare;
  const stencil = repeatedRow(bare);
  const interior: number[] = [];
  const others: number[][] = [];
  for (const i of rows.keys()) {
    if (stencil && samePattern(patternAt(rows, i), stencil)) interior.push(i);
    else if (rows[i].size > 0 && Math.min(i, rows.length - i) <= LIMITS.r) others.push([i]);
  }
  // The middle row of the stencil goes first, since it is the farthest from any uneven cell.
  const [middle] = interior.splice(bare.whole ? Math.floor(interior.length / 2) : -1, 1);
  return middle === undefined ? others : [...others, [middle, ...interior]];
}

/** The rows that are not exact to degree 1 and can be mended. If there are many, the fault is probably no misprint. */
function wrongRowsIn(suspect: SuspectMatrix, matrix: number): WrongRow[] {
  const { bare, law } = suspect;
  const groups = distinctRows(bare);
  const degreeUpTo = (i: number, most: number): number => degreeOfRow(bare.rows[i], i, most, law);
  const wrong = groups.filter(([i]) => degreeUpTo(i, 1) < 1);
  if (wrong.length === 0 || wrong.length > MOST_ROWS) return [];
  const degrees = groups.filter((group) => !wrong.includes(group)).map(([i]) => degreeUpTo(i, bare.rows[i].size));
  const usual = degrees.length > 0 ? Math.min(...degrees) : 1;
  return wrong
    .map((indices) => {
      const [i] = indices;
      return { matrix, indices, replacements: likelyReplacements(suspect, i, degreeUpTo(i, 0) === 0, usual) };
    })
    .filter(({ replacements }) => replacements.length > 0);
}

/** The sheets with the replacement choice[k] made in wrong[k]. */
function mendedSheets(matrices: readonly SuspectMatrix[], wrong: readonly WrongRow[], choice: Replacement[]): Sheet[] {
  const rows = matrices.map(({ sheet }) => [...sheet.rows]);
  for (const [k, { matrix, indices }] of wrong.entries()) {
    const { unit } = matrices[matrix].bare;
    for (const i of indices) {
      const row = new Map(rows[matrix][i]);
      for (const [shift, { value, slack }] of choice[k]) {
        if (isZero(value) || i + shift < 0) row.delete(i + shift);
        else row.set(i + shift, { value: value.mul(unit), slack: slack.mul(unit.abs()) });
      }
      rows[matrix][i] = row;
    }
  }
  return matrices.map(({ sheet }, k) => ({ ...sheet, rows: rows[k] }));
}

const changesIn = (choice: readonly Replacement[]): number => choice.reduce((count, { size }) => count + size, 0);

/**
 * Mends the misprints that single rows reveal, and gives what `read` makes of the mended sheets. `read` gives undefined
 * unless they are sound. So does this, if there is no misprint, or if the fewest changes leave a choice.
 */
export function mendedReading<T>(
  matrices: readonly SuspectMatrix[],
  read: (sheets: readonly Sheet[]) => T | undefined,
): T | undefined {
  const wrong = matrices.flatMap(wrongRowsIn);
  if (wrong.length === 0) return undefined;
  const trials = wrong.reduce((count, { replacements }) => count * replacements.length, 1);
  const length = Math.max(...wrong.map(({ matrix, indices }) => matrices[matrix].bare.rows[indices[0]].size));
  if (trials > 1 && trials * length ** 2 > MOST_WORK) return undefined;

  let choices: Replacement[][] = [[]];
  for (const { replacements } of wrong)
    choices = choices.flatMap((choice) => replacements.map((replacement) => [...choice, replacement]));
  for (const changes of new Set(choices.map(changesIn).sort((a, b) => a - b))) {
    const readings = choices
      .filter((choice) => changesIn(choice) === changes)
      .map((choice) => read(mendedSheets(matrices, wrong, choice)))
      .filter((reading) => reading !== undefined);
    if (readings.length > 0) return readings.length === 1 ? readings[0] : undefined;
  }
  return undefined;
}
