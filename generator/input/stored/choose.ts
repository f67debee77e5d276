// Reads one table of a source file as a sheet: the one that is named, or else the only one. It says nothing of what the
// table means, and rearranges nothing.

import { InputError, printable } from "../../errors.js";
import type { Sheet } from "../coordinates.js";
import type { SourceDialect } from "../source/dialects.js";
import type { FoundArray, SourceReading } from "../source/found.js";
import { arrayListing, arraysIn, arraysNamed, holdsNumbers, type RunArray } from "./names.js";
import {
  assumptionsOf,
  doubtAbout,
  doubtText,
  earlierCopy,
  noTableRefusal,
  readingNote,
  singlePrecisionFault,
  sourceRefusal,
} from "./remarks.js";
import { cellsOfArray, isNonzeroEntry, plainView, sheetOfView, widthOfView } from "./view.js";

export interface WantedTable {
  /** A variable, as NAME or NAME:LINE. */
  readonly table?: string;
  /** What to look for if no name is given. Weights and stencils are lists. */
  readonly shape?: "matrix" | "list";
  /** Whether the user gives the grid spacing, so that it is not divided out. */
  readonly keepsSpacing?: boolean;
}

/** Past so many tables, equal ones are not sought. */
const MOST_COMPARED = 50;

/** A diagonal matrix counts as a list. */
function shapeOf(array: FoundArray): WantedTable["shape"] {
  if (array.doubt && !array.entries.some(isNonzeroEntry)) return "matrix";
  const { view } = plainView(array);
  const isDiagonal = view.every((row, i) => row.every(({ x }, j) => i === j || x === 0));
  return isDiagonal || Math.min(view.length, widthOfView(view)) === 1 ? "list" : "matrix";
}

/** A closure may have only one row, like [−1, 1]. Any other list is more likely the weights or the stencil. */
export function isFirstRow({ entries }: FoundArray): boolean {
  const [first, second, ...others] = entries.filter(isNonzeroEntry);
  return (
    second === entries[1] && second !== undefined && others.length === 0 && first.value.add(second.value).equals(0)
  );
}

function haveSameNumbers(a: FoundArray, b: FoundArray): boolean {
  if (a.doubt || b.doubt || a.shape.join() !== b.shape.join()) return false;
  // D and D/h are one table.
  const others = cellsOfArray(b);
  return cellsOfArray(a).every(({ number }, k) => number.value.equals(others[k].number.value));
}

const distinct = (tables: readonly RunArray[]): RunArray[] =>
  tables.filter(
    ({ array }, k) => k > MOST_COMPARED || !tables.slice(0, k).some((other) => haveSameNumbers(other.array, array)),
  );

/** The tables of this shape that are not just a part of a larger one. */
export function tablesOfShape(reading: SourceReading, shape: WantedTable["shape"] = "matrix"): RunArray[] {
  const tables = arraysIn(reading).filter(
    ({ array }) => array.before === undefined && array.shape.length <= 2 && holdsNumbers(array),
  );
  const shaped = tables.filter(({ array }) => shapeOf(array) === shape);
  const isPart = ({ array: part }: RunArray): boolean =>
    shaped.some(
      ({ array }) => !array.doubt && array.sources.includes(part.name) && array.entries.length > part.entries.length,
    );
  if (shaped.length > 0) return distinct(shaped.filter((table) => !isPart(table)));
  return distinct(shape === "list" ? tables : tables.filter(({ array }) => array.doubt || isFirstRow(array)));
}

export function severalTablesRefusal(tables: readonly RunArray[], reading: SourceReading): InputError {
  const sharesLine = tables.some(({ array }) => tables.filter((other) => other.array.line === array.line).length > 1);
  const hasChoices = tables.some(({ run }) => run.choices.length > 0);
  const flags = sharesLine && hasChoices ? "--table and --let NAME=VALUE" : "--table";
  return new InputError(`holds several tables; choose one with ${flags}: ${arrayListing(tables, arraysIn(reading))}`);
}

/** The one array that is wanted. It throws if there is none, if there are several, or if it is not known in full. */
export function chosenArray(reading: SourceReading, dialect: SourceDialect, wanted: WantedTable): RunArray {
  const { table, shape } = wanted;
  const found = table === undefined ? tablesOfShape(reading, shape) : distinct(arraysNamed(reading, table, dialect));
  if (found.length === 0) throw noTableRefusal(reading, dialect);
  if (found.length > 1 && !found.every(({ array }) => array.doubt)) throw severalTablesRefusal(found, reading);
  const [chosen] = found;
  const doubt = doubtAbout(chosen.array, reading);
  if (doubt) throw sourceRefusal(doubtText(doubt, earlierCopy(chosen)), dialect);
  if (chosen.array.shape.length > 2)
    throw new InputError(`${printable(chosen.array.name)} has ${chosen.array.shape.length} indices, and is no matrix`);
  return chosen;
}

export function sourceSheet(reading: SourceReading, dialect: SourceDialect, wanted: WantedTable): Sheet {
  const { array, run } = chosenArray(reading, dialect, wanted);
  const { view, remarks } = plainView(array, wanted.keepsSpacing);
  const choices = run.choices.map((choice) => printable(`the code is read for ${choice}`));
  const notes = [readingNote(array, dialect.title, remarks), ...choices, ...assumptionsOf(array, wanted.keepsSpacing)];
  return { ...sheetOfView(view, notes), fault: singlePrecisionFault(array) };
}
