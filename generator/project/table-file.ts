// Reads any file of coefficients as a table for the audit. A closure file says all about itself (closure-file.ts). A bare
// matrix does not, so options give what it lacks, such as its norm or its grid spacing, and audit/bare/ works out the
// rest: which derivative the rows give, their stencil and where the boundary ends.

import { additionFrom, kindOfRows } from "../audit/bare/addition.js";
import { standardSheet } from "../audit/bare/conventions.js";
import { bareMatrixOf } from "../audit/bare/matrix.js";
import { type Matrices, tableFrom } from "../audit/bare/pair.js";
import { gridEntries } from "../audit/pair/grid.js";
import { pointsOf, type Table } from "../audit/table.js";
import { InputError, within } from "../errors.js";
import { ONE, powerOfTen, type Rational } from "../exact/rational.js";
import { isBinary } from "../input/binary.js";
import type { Sheet } from "../input/coordinates.js";
import { type NumberInput, readInteger, readNumber } from "../input/number.js";
import type { Wanted } from "../input/old/tables.js";
import type { StencilInput } from "../input/option.js";
import { readSheet, type SheetOptions } from "../input/sheet.js";
import { decodeText } from "../input/text.js";
import { LIMITS } from "../limits.js";
import { mirror, type Stencil } from "../operator/stencil.js";
import { readStencil } from "../request/stencil.js";
import { readClosureTable } from "./closure-file.js";

/** Says where D₊ or the norm is found: in `content`, or else under the name `table` in the main file. */
export interface NamedTable extends Pick<SheetOptions, "table" | "fileName"> {
  readonly content?: Uint8Array | string;
}

/** What a bare matrix does not say of itself. A closure file takes only `boundaryOrder`. */
export interface TableOptions extends Pick<SheetOptions, "table" | "language" | "fileName"> {
  /** The content of D₊'s file. */
  readonly partner?: Uint8Array | string | NamedTable;
  /** The content of the norm's file: a list of weights, or a matrix. */
  readonly norm?: Uint8Array | string | NamedTable;
  /** Whether the first index of the tables is the column. */
  readonly transposed?: boolean;
  /** The grid spacing that the matrices include. */
  readonly spacing?: NumberInput;
  /** The first points, if they are uneven. */
  readonly grid?: string | readonly NumberInput[];
  /** Whether they are Q = H·D and not D. */
  readonly weighted?: boolean;
  /** The stencil of D₋, if the rows do not show it. */
  readonly stencil?: StencilInput;
  /** The order that every boundary row must have. */
  readonly boundaryOrder?: number | string;
}

/** The bytes or the text of a file. */
type Content = Uint8Array | string;

/** A decimal with fewer digits, such as 0.3, is meant as it stands. */
const FEWEST_ROUNDED_DIGITS = 4;

/** A closure file is recognised by so many characters at its start. */
const SNIFFED_LENGTH = 10_000;
/** Comments of both of JavaScript's forms, and the fences of a Markdown code block. */
const COMMENTS = /^\s*(\/\/|```).*$|\/\*[\s\S]*?\*\//gm;
/** A brace before a key, a closing brace or nothing. A list of numbers in C or Mathematica starts with a brace too. */
const OBJECT_START = /^\s*\{\s*(\}|["'“]?[a-zA-Z$]\w*["'”]?\s*:|"[^\d+.-]|$)/;

/** Reads the grid spacing. A decimal that looks like 1/N rounded, such as 0.03333, is taken for 1/N, with a note. */
function readSpacing(input: NumberInput, notes: string[]): Rational {
  const { value, decimal } = readNumber(input);
  if (value.lte(0)) throw new InputError("must be positive");
  const cells = value.inverse().round();
  if (!decimal || decimal.digits < FEWEST_ROUNDED_DIGITS || cells.lt(1)) return value;
  const error = cells.inverse().sub(value).abs();
  if (error.equals(0) || error.gt(powerOfTen(decimal.place))) return value;
  notes.push(`the spacing is taken for 1/${cells.n}`);
  return cells.inverse();
}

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

interface Operators extends Pick<Matrices, "main" | "partner" | "weighted"> {
  /** Describes each mistake in how the matrices were stored that reading has undone. */
  readonly slips: string[];
}

/** The main matrix, and D₊ if it is given, both in the audit's own conventions. */
function readOperators(content: Content, options: TableOptions, stencil: Stencil | undefined): Operators {
  const { partner, transposed } = options;
  const { sheet: main, weighted, slips } = standardSheet(readSheet(content, options), { ...options, stencil });
  if (partner === undefined) return { main, weighted, slips: [...slips] };
  const plus = within("partner", () => {
    const sheet = readOtherSheet(partner, "matrix", content, options);
    return standardSheet(sheet, { weighted, transposed, stencil: stencil && mirror(stencil) });
  });
  // The first rows of one of a pair may happen to be a square. If the two differ in width, neither is a whole matrix.
  const areFirstRows = plus.sheet.rows.length === main.rows.length && plus.sheet.columns !== main.columns;
  const marked = (sheet: Sheet): Sheet => ({ ...sheet, continues: sheet.continues || areFirstRows });
  return {
    main: marked(main),
    partner: marked(plus.sheet),
    weighted,
    slips: [...slips, ...plus.slips.map((slip) => `in the partner, ${slip}`)],
  };
}

function readBareTable(content: Content, options: TableOptions): Table {
  const { spacing: givenSpacing, stencil: givenStencil, norm, grid } = options;
  const notes: string[] = [];
  const spacing = givenSpacing === undefined ? undefined : within("spacing", () => readSpacing(givenSpacing, notes));
  const stencil = givenStencil && within("stencil", () => readStencil(givenStencil, (note) => notes.push(note)));
  const { slips, ...operators } = readOperators(content, options, stencil);
  const matrices: Matrices = {
    ...operators,
    norm: norm === undefined ? undefined : within("norm", () => readOtherSheet(norm, "list", content, options)),
    spacing,
    grid: grid === undefined ? undefined : gridEntries(grid),
    stencil,
  };
  // The rows may be those of an addition, such as D₂. If no kind is found, they are read as a first derivative.
  const addition = kindOfRows(bareMatrixOf(matrices.main, "minus", ONE), pointsOf(matrices).grid);
  const table = addition ? additionFrom(addition, matrices) : tableFrom(matrices);
  return { ...table, slips, notes: [...notes, ...table.notes] };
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
