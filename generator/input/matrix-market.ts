import { InputError, quoted, within } from "../errors.js";
import { tabulate } from "../exact/matrix.js";
import { isZero, sum } from "../exact/rational.js";
import { LIMITS } from "../limits.js";
import type { Sheet } from "./coordinates.js";
import { readInteger, readNumber, type TypedNumber } from "./number.js";
import { uncertainties } from "./precision.js";
import type { CellLine } from "./text.js";

// Reads a real matrix in the Matrix Market format. A header like "%%MatrixMarket matrix coordinate real general" is
// followed by a line with the size, and then by a line for each entry. In coordinate form that is a row and a column,
// from 1, and the value. In array form it is the value alone, column after column.
// A symmetric or skew-symmetric matrix lists only its lower triangle. Entries at one place are summed, as SciPy does.

interface Header {
  /** "coordinate" or "array". */
  readonly format: string;
  /** "general", "symmetric" or "skew-symmetric". */
  readonly symmetry: string;
}

type Place = readonly [row: number, column: number];

function readHeader(line: string): Header {
  const [, , format, field, symmetry] = line.toLowerCase().split(/\s+/);
  const isKnown =
    ["coordinate", "array"].includes(format) &&
    ["real", "integer", "double"].includes(field) &&
    ["general", "symmetric", "skew-symmetric"].includes(symmetry);
  if (!isKnown)
    throw new InputError(`line 1: cannot read ${quoted(line)}; a real matrix in coordinate or array form is needed`);
  return { format, symmetry };
}

/** The first row that the array form lists of column j. A skew-symmetric matrix leaves out its zero diagonal. */
function firstListedRow(symmetry: string, j: number): number {
  if (symmetry === "general") return 0;
  return symmetry === "symmetric" ? j : j + 1;
}

function countInArray(symmetry: string, height: number, columns: number): number {
  if (symmetry === "general") return height * columns;
  const side = height - firstListedRow(symmetry, 0);
  return (side * (side + 1)) / 2;
}

/** The place in array form that follows `previous`, or the first one. */
function nextInArray(symmetry: string, height: number, previous: Place | undefined): Place {
  if (!previous) return [firstListedRow(symmetry, 0), 0];
  const [i, j] = previous;
  return i + 1 < height ? [i + 1, j] : [firstListedRow(symmetry, j + 1), j + 1];
}

/** The numbers that the file lists for one place. */
interface ListedPlace {
  readonly place: Place;
  readonly terms: TypedNumber[];
}

/** Adds a number to its place. A matrix with a symmetry may not list both a place and its image across the diagonal. */
function list(listed: Map<string, ListedPlace>, [i, j]: Place, typed: TypedNumber, symmetry: string): void {
  const name = `the entry (${i + 1}, ${j + 1})`;
  if (symmetry !== "general" && i !== j && listed.has(`${j} ${i}`))
    throw new InputError(`${name} is given twice, since a ${symmetry} matrix lists only one triangle`);
  if (symmetry === "skew-symmetric" && i === j && !isZero(typed.value))
    throw new InputError(`${name} is on the diagonal of a skew-symmetric matrix, and must be 0`);
  const atPlace = listed.get(`${i} ${j}`) ?? { place: [i, j], terms: [] };
  atPlace.terms.push(typed);
  listed.set(`${i} ${j}`, atPlace);
}

/** The number at each place. A sum is as uncertain as its terms together, whose precision follows from the whole file. */
function totalsOf(places: readonly ListedPlace[]): TypedNumber[] {
  if (places.every(({ terms }) => terms.length === 1)) return places.map(({ terms }) => terms[0]);
  const slacks = uncertainties(places.flatMap(({ terms }) => terms));
  let position = 0;
  return places.map(({ terms }) => {
    const slack = sum(slacks.slice(position, position + terms.length));
    position += terms.length;
    return { value: sum(terms.map(({ value }) => value)), slack };
  });
}

function sheetOf(places: readonly ListedPlace[], height: number, columns: number, symmetry: string): Sheet {
  const rows = tabulate(height, () => new Map<number, TypedNumber>());
  for (const [k, typed] of totalsOf(places).entries()) {
    if (isZero(typed.value)) continue;
    const [i, j] = places[k].place;
    rows[i].set(j, typed);
    if (symmetry === "general" || i === j) continue;
    rows[j].set(i, symmetry === "symmetric" ? typed : { ...typed, value: typed.value.neg() });
  }
  const repeated = places.find(({ terms }) => terms.length > 1)?.place;
  const notes = repeated ? [`repeated entries, such as (${repeated[0] + 1}, ${repeated[1] + 1}), are summed`] : [];
  return { rows, columns, notes };
}

export function readMatrixMarket(text: string): Sheet {
  const allLines = text.trimStart().split("\n");
  const { format, symmetry } = readHeader(allLines[0]);
  const dataLines: CellLine[] = [];
  for (const [k, line] of allLines.entries())
    if (k > 0 && !/^\s*(%|$)/.test(line)) dataLines.push({ number: k + 1, cells: line.trim().split(/\s+/) });
  const [sizeLine, ...entryLines] = dataLines;

  const height = within("its size", () => readInteger(sizeLine?.cells[0], 1, LIMITS.matrixRows));
  const columns = within("its size", () => readInteger(sizeLine.cells[1], 1, LIMITS.matrixRows));
  if (symmetry !== "general" && height !== columns) throw new InputError(`a ${symmetry} matrix must be square`);
  const count = format === "array" ? countInArray(symmetry, height, columns) : Number(sizeLine.cells[2]);
  if (entryLines.length !== count) throw new InputError(`announces ${count} entries and has ${entryLines.length}`);

  const listed = new Map<string, ListedPlace>();
  let place: Place | undefined;
  for (const { number, cells } of entryLines) {
    within(`line ${number}`, () => {
      if (format === "array") {
        if (cells.length !== 1) throw new InputError("needs one number");
        place = nextInArray(symmetry, height, place);
      } else {
        if (cells.length !== 3) throw new InputError("needs a row, a column and a number");
        place = [readInteger(cells[0], 1, height) - 1, readInteger(cells[1], 1, columns) - 1];
      }
      list(listed, place, readNumber(cells[cells.length - 1]), symmetry);
    });
  }
  return sheetOf([...listed.values()], height, columns, symmetry);
}
