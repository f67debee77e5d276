// The reader that each kind is given for its part of a closure file. It checks shapes and limits, and turns typed
// numbers into the entries of a table, each with the slack that its rounding allows.

import { z } from "zod";
import { type Entry, exactEntry } from "../audit/entry.js";
import { InputError, within } from "../errors.js";
import { tabulate } from "../exact/matrix.js";
import { isZero, largest, powerOfTen, type Rational, rational, ZERO } from "../exact/rational.js";
import { readList, readRows, rowsShape } from "../input/lists.js";
import { type NumberInput, readInteger, readNumber, splitList, type TypedNumber } from "../input/number.js";
import { uncertainties } from "../input/precision.js";
import { checkShape, integerShape, listShape, numberShape } from "../input/shape.js";
import type {
  FileReader,
  FileShape,
  RowsOfEntries,
  TypedRows,
  WrittenList,
  WrittenNumber,
  WrittenStencil,
} from "../kinds/reader.js";
import { LIMITS } from "../limits.js";
import { rightReach, trimStencil } from "../operator/stencil.js";

export const NEWEST_FILE_VERSION = 3;

/** The check for each shape that a kind can name. */
const SHAPES: Readonly<Record<Extract<FileShape, string>, z.ZodType>> = {
  integer: integerShape,
  "integer?": integerShape.optional(),
  number: numberShape,
  "number?": numberShape.optional(),
  list: listShape,
  rows: rowsShape,
  blocks: z.array(rowsShape).min(1, "needs at least one block").max(LIMITS.r, `is past the limit of ${LIMITS.r} on r`),
};

function schemaOf(shape: FileShape): z.ZodType {
  if (typeof shape === "string") return SHAPES[shape];
  return z.object(Object.fromEntries(Object.entries(shape).map(([key, inner]) => [key, schemaOf(inner)])));
}

function readTypedStencil(field: string, written: WrittenStencil): { offset: number; numbers: TypedNumber[] } {
  const offset = within(`${field}.offset`, () => readInteger(written.offset, -LIMITS.r, LIMITS.r));
  const numbers = readList(`${field}.coefficients`, written.coefficients, LIMITS.stencilWidth);
  const stencil = trimStencil({ offset, coefficients: numbers.map(({ value }) => value) });
  if (stencil.coefficients.length === 0) throw new InputError(`${field}.coefficients: all are zero`);
  if (rightReach(stencil) > LIMITS.r) throw new InputError(`${field}: reaches past the limit of ${LIMITS.r} on r`);
  return { offset, numbers };
}

/** Matches n/d, with as many digits as the entries of a block may have. */
const LONG_FRACTION = new RegExp(`^(-?\\d{1,${LIMITS.blockDigits}})/([1-9]\\d{0,${LIMITS.blockDigits - 1}})$`);

/**
 * Parses a fraction that has more digits than `readNumber` accepts, but no more than a block of D₂(b) may have. Any
 * other item is returned as it is, for `readNumber` to read or refuse.
 */
function withLongFraction(item: NumberInput): NumberInput {
  const match = String(item).length > LIMITS.digits ? LONG_FRACTION.exec(String(item)) : null;
  return match ? rational(BigInt(match[1]), BigInt(match[2])) : item;
}

/** A square matrix, such as a block of D₂(b). A row may be cut short. */
function readBlock(field: string, rows: readonly WrittenList[]): TypedNumber[][] {
  return rows.map((row, i) => {
    const items = typeof row === "string" ? within(`${field}[${i}]`, () => splitList(row)) : row;
    if (items.length > rows.length)
      throw new InputError(
        `${field}[${i}]: has ${items.length} entries, but the block is square and has ${rows.length} rows`,
      );
    return items.map((item, j) => within(`${field}[${i}][${j}]`, () => readNumber(withLongFraction(item))));
  });
}

/** Makes the entry at a place of a table. A number that is missing is an exact zero. */
type EntryMaker = (table: Entry["table"], row: number, column: number, typed: TypedNumber | undefined) => Entry;

/**
 * Gives the function that makes entries of the numbers in `lists`. The numbers are taken to have been rounded alike, so
 * the slack of each is judged from the digits of them all. A slack that is not zero is raised to `leastSlack`.
 */
export function entryMaker(lists: TypedRows, leastSlack: Rational = ZERO): EntryMaker {
  const numbers = lists.flat();
  const slacks = new Map<TypedNumber | undefined, Rational>();
  for (const [k, slack] of uncertainties(numbers).entries())
    slacks.set(numbers[k], isZero(slack) ? slack : largest([slack, leastSlack]));
  return (table, row, column, typed) => ({
    ...exactEntry(table, row, column, typed?.value ?? ZERO),
    slack: slacks.get(typed) ?? ZERO,
  });
}

const LARGEST_TOLERANCE = powerOfTen(-3);

/**
 * Like `entryMaker`, but the function that it gives converts whole rows, and fills them with zeros up to `width`.
 * `tolerance` is the least slack of a rounded number, as the file states it.
 */
function entriesAmong(lists: TypedRows, tolerance: WrittenNumber = 0): RowsOfEntries<Entry> {
  const leastSlack = within("tolerance", () => readNumber(tolerance).value);
  if (leastSlack.lt(0) || leastSlack.gt(LARGEST_TOLERANCE)) throw new InputError("tolerance: must be from 0 to 0.001");
  const entryAt = entryMaker(lists, leastSlack);
  // The kinds come before the audit, so they cannot name the type of a table's key.
  return (table, rows, width = 0) =>
    rows.map((row, i) => tabulate(Math.max(width, row.length), (j) => entryAt(table as Entry["table"], i, j, row[j])));
}

/**
 * Makes the reader of one closure file, whose JSON is `content`. It adds a line to `notes` for each key that it ignores
 * because the file's version is too old for it.
 */
export function fileReader(content: Readonly<Record<string, unknown>>, notes: string[]): FileReader<Entry> {
  return {
    content,
    checked: <Content>(shape: FileShape) => checkShape(schemaOf(shape), content, NEWEST_FILE_VERSION) as Content,
    // A key that is newer than the file's version may have meant anything when the file was written.
    knows(key, version) {
      const written = Number(content.formatVersion ?? 1);
      const isKnown = version <= written;
      if (!isKnown)
        notes.push(
          `"${key}" is ignored in a file of version ${written}; write "formatVersion": ${version} to have it read`,
        );
      return isKnown;
    },
    list: readList,
    rows: readRows,
    block: readBlock,
    stencil: readTypedStencil,
    entriesAmong,
  };
}
