// Reads any file of coefficients as a table for the audit. A closure file says all about itself (closure-file.ts). A bare
// matrix does not, so options give what it lacks, such as its norm or its grid spacing, and audit/bare/ works out the
// rest: which derivative the rows give, their stencil and where the boundary ends.

import { type BareOptions, tableOfSheets } from "../audit/bare/sheets.js";
import { readTermLines } from "../audit/bilinear/lines.js";
import { bilinearTable } from "../audit/bilinear/table.js";
import type { Table } from "../audit/table.js";
import { InputError, within } from "../errors.js";
import { isBinary } from "../input/binary.js";
import type { Sheet } from "../input/coordinates.js";
import { readInteger } from "../input/number.js";
import { readSheet, readSheetOrSource, type SheetOptions, type SourceFile } from "../input/sheet.js";
import { sourceSheet } from "../input/stored/choose.js";
import { decodeText } from "../input/text.js";
import { LIMITS } from "../limits.js";
import { readClosureTable } from "./closure-file.js";

/** Says where D₊ or the norm is found: in `content`, or else under the name `table` in the main file. */
export interface NamedTable extends Pick<SheetOptions, "table" | "fileName"> {
  readonly content?: Uint8Array | string;
}

/** What a bare matrix does not say of itself. A closure file takes only `boundaryOrder`. */
export interface TableOptions extends BareOptions, Pick<SheetOptions, "table" | "language" | "fileName" | "lets"> {
  /** The content of D₊'s file. */
  readonly partner?: Uint8Array | string | NamedTable;
  /** The content of the norm's file: a list of weights, or a matrix. */
  readonly norm?: Uint8Array | string | NamedTable;
  /** The order that every boundary row must have. */
  readonly boundaryOrder?: number | string;
}

/** The bytes or the text of a file. */
type Content = Uint8Array | string;

/** A closure file is recognised by so many characters at its start. */
const SNIFFED_LENGTH = 10_000;
/** Comments of both of JavaScript's forms, and the fences of a Markdown code block. */
const COMMENTS = /^\s*(\/\/|```).*$|\/\*[\s\S]*?\*\//gm;
/** A brace before a key, a closing brace or nothing. A list of numbers in C or Mathematica starts with a brace too. */
const OBJECT_START = /^\s*\{\s*(\}|["'“]?[a-zA-Z$]\w*["'”]?\s*:|"[^\d+.-]|$)/;

const namedTable = (given: Content | NamedTable): NamedTable =>
  typeof given === "string" || given instanceof Uint8Array ? { content: given } : given;

/** The name of the partner or of the norm, if it is a table of the main file. */
export function nameInMainFile(given: TableOptions["norm"]): string | undefined {
  const named = given === undefined ? undefined : namedTable(given);
  return named?.content === undefined ? named?.table : undefined;
}

/** The numbers of the partner or of the norm, from a file of their own or from another table of the `main` file. */
export function otherSheet(
  key: "partner" | "norm",
  options: TableOptions,
  main?: Sheet | SourceFile,
): Sheet | undefined {
  const given = options[key];
  if (given === undefined) return undefined;
  const { content, ...named } = namedTable(given);
  const shape = key === "norm" ? "list" : "matrix";
  const wanted = { ...named, shape, lets: options.lets, keepsSpacing: options.spacing !== undefined } as const;
  return within(key, () => {
    if (content !== undefined) return readSheet(content, wanted);
    if (main && "reading" in main) return sourceSheet(main.reading, main.dialect, wanted);
    throw new InputError("table: goes only with source code, which names its tables");
  });
}

export const statedOrder = ({ boundaryOrder }: TableOptions): number | undefined =>
  boundaryOrder === undefined
    ? undefined
    : within("boundaryOrder", () => readInteger(boundaryOrder, 0, LIMITS.stencilWidth));

function withStatedOrder(table: Table, options: TableOptions): Table {
  const boundaryOrder = statedOrder(options);
  return boundaryOrder === undefined ? table : { ...table, boundaryOrder };
}

/** The table of a bare matrix, as it stands in a file of data or in source code. */
export function tableOfData(read: Sheet | SourceFile, options: TableOptions): Table {
  const wanted = { table: options.table, keepsSpacing: options.spacing !== undefined };
  const sheets = {
    main: "reading" in read ? sourceSheet(read.reading, read.dialect, wanted) : read,
    partner: otherSheet("partner", options, read),
    norm: otherSheet("norm", options, read),
  };
  const table = tableOfSheets(sheets, options);
  const faults = Object.values(sheets).flatMap((sheet) => sheet?.fault ?? []);
  return withStatedOrder({ ...table, slips: [...faults, ...(table.slips ?? [])] }, options);
}

function isClosureFile(content: Content): boolean {
  if (isBinary(content)) return false;
  return OBJECT_START.test(decodeText(content).slice(0, SNIFFED_LENGTH).replace(COMMENTS, ""));
}

function refuseOptionsOfMatrices(options: TableOptions): void {
  for (const [key, value] of Object.entries(options))
    if (value !== undefined && key !== "fileName" && key !== "boundaryOrder")
      throw new InputError(`${key}: goes only with a bare matrix, and this is a closure file`);
}

/** The table of a closure file or of the terms of D₂(b); undefined for any other file, which holds bare matrices. */
export function describedTable(content: Content, options: TableOptions): Table | undefined {
  if (isClosureFile(content)) {
    refuseOptionsOfMatrices(options);
    return withStatedOrder(readClosureTable(content), options);
  }
  const terms = isBinary(content) ? undefined : readTermLines(decodeText(content));
  return terms && withStatedOrder(bilinearTable(terms, options, otherSheet("norm", options)), options);
}

/** Reads a closure file, or a matrix in source code, a printout, CSV, triplets, Matrix Market, LaTeX or .npy. */
export function readTable(content: Uint8Array | string, options: TableOptions = {}): Table {
  return describedTable(content, options) ?? tableOfData(readSheetOrSource(content, options), options);
}
