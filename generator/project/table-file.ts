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
import type { Wanted } from "../input/old/tables.js";
import { readSheet, type SheetOptions } from "../input/sheet.js";
import { decodeText } from "../input/text.js";
import { LIMITS } from "../limits.js";
import { readClosureTable } from "./closure-file.js";

/** Says where D₊ or the norm is found: in `content`, or else under the name `table` in the main file. */
export interface NamedTable extends Pick<SheetOptions, "table" | "fileName"> {
  readonly content?: Uint8Array | string;
}

/** What a bare matrix does not say of itself. A closure file takes only `boundaryOrder`. */
export interface TableOptions extends BareOptions, Pick<SheetOptions, "table" | "language" | "fileName"> {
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

/** The numbers of the partner or of the norm, from a file of their own or from another table of the main file. */
function readOtherSheet(
  given: Content | NamedTable,
  shape: Wanted["shape"],
  mainContent: Content,
  { language, fileName }: TableOptions,
): Sheet {
  const named = typeof given === "string" || given instanceof Uint8Array ? { content: given } : given;
  const ofMainFile = named.content === undefined ? { language, fileName } : {};
  return readSheet(named.content ?? mainContent, { ...ofMainFile, ...named, shape });
}

function readBareTable(content: Content, options: TableOptions): Table {
  const { partner, norm, ...bareOptions } = options;
  const otherSheet = (key: string, given: TableOptions["norm"], shape: Wanted["shape"]): Sheet | undefined =>
    given === undefined ? undefined : within(key, () => readOtherSheet(given, shape, content, options));
  const terms = isBinary(content) ? undefined : readTermLines(decodeText(content));
  if (terms) return bilinearTable(terms, options, otherSheet("norm", norm, "list"));
  const sheets = {
    main: readSheet(content, options),
    partner: otherSheet("partner", partner, "matrix"),
    norm: otherSheet("norm", norm, "list"),
  };
  return tableOfSheets(sheets, bareOptions);
}

function isClosureFile(content: Content): boolean {
  if (isBinary(content)) return false;
  return OBJECT_START.test(decodeText(content).slice(0, SNIFFED_LENGTH).replace(COMMENTS, ""));
}

function refuseOptionsOfMatrices(options: Omit<TableOptions, "boundaryOrder">): void {
  for (const [key, value] of Object.entries(options))
    if (value !== undefined && key !== "fileName")
      throw new InputError(`${key}: goes only with a bare matrix, and this is a closure file`);
}

/** Reads a closure file, or a matrix in source code, a printout, CSV, triplets, Matrix Market, LaTeX or .npy. */
export function readTable(content: Uint8Array | string, { boundaryOrder, ...options }: TableOptions = {}): Table {
  const isJson = isClosureFile(content);
  if (isJson) refuseOptionsOfMatrices(options);
  const table = isJson ? readClosureTable(content) : readBareTable(content, options);
  if (boundaryOrder === undefined) return table;
  return { ...table, boundaryOrder: within("boundaryOrder", () => readInteger(boundaryOrder, 0, LIMITS.stencilWidth)) };
}
