// The way in for a bare matrix. It takes sheets, which are matrices as a file has them, with what the user says of
// them, and gives a table for the audit. It undoes the conventions of storage, recognises which operator the rows give,
// and has the rest inferred: their stencil, their norm and where the boundary ends.

import { InputError, within } from "../../errors.js";
import { ONE, powerOfTen, type Rational } from "../../exact/rational.js";
import type { Sheet } from "../../input/coordinates.js";
import { type NumberInput, readNumber } from "../../input/number.js";
import type { StencilInput } from "../../input/option.js";
import { mirror, type Stencil } from "../../operator/stencil.js";
import { readStencil } from "../../request/stencil.js";
import { gridEntries } from "../pair/grid.js";
import { pointsOf, type Table } from "../table.js";
import { additionFrom, kindOfRows } from "./addition.js";
import { standardSheet } from "./conventions.js";
import { tableFrom } from "./infer.js";
import { bareMatrixOf } from "./matrix.js";
import type { Matrices } from "./pair.js";

/** The matrices of one operator. */
export interface BareSheets {
  /** The whole matrix, or its first rows. */
  readonly main: Sheet;
  /** The other operator of a pair. */
  readonly partner?: Sheet;
  /** The norm H, as a list of weights or as a matrix. */
  readonly norm?: Sheet;
}

/** What a bare matrix does not say of itself. */
export interface BareOptions {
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
}

interface Operators extends Pick<Matrices, "main" | "partner" | "weighted"> {
  /** Describes each mistake in how the matrices were stored that reading has undone. */
  readonly slips: string[];
}

/** A decimal with fewer digits, such as 0.3, is meant as it stands. */
const FEWEST_ROUNDED_DIGITS = 4;

/** Reads the grid spacing. A decimal that looks like 1/N rounded, such as 0.03333, is taken for 1/N, with a note. */
export function readSpacing(input: NumberInput, notes: string[]): Rational {
  const { value, decimal } = readNumber(input);
  if (value.lte(0)) throw new InputError("must be positive");
  const cells = value.inverse().round();
  if (!decimal || decimal.digits < FEWEST_ROUNDED_DIGITS || cells.lt(1)) return value;
  const error = cells.inverse().sub(value).abs();
  if (error.equals(0) || error.gt(powerOfTen(decimal.place))) return value;
  notes.push(`the spacing is taken for 1/${cells.n}`);
  return cells.inverse();
}

/** The main matrix, and D₊ if it is given, both in the audit's own conventions. */
function standardOperators(sheets: BareSheets, options: BareOptions, stencil: Stencil | undefined): Operators {
  const { partner } = sheets;
  const { transposed } = options;
  const { sheet: main, weighted, slips } = standardSheet(sheets.main, { ...options, stencil });
  if (partner === undefined) return { main, weighted, slips: [...slips] };
  const plus = within("partner", () =>
    standardSheet(partner, { weighted, transposed, stencil: stencil && mirror(stencil) }),
  );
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

/** Makes a table of the sheets, or throws an InputError that says what they lack. */
export function tableOfSheets(sheets: BareSheets, options: BareOptions = {}): Table {
  const { spacing: givenSpacing, stencil: givenStencil, grid } = options;
  const notes: string[] = [];
  const spacing = givenSpacing === undefined ? undefined : within("spacing", () => readSpacing(givenSpacing, notes));
  const stencil = givenStencil && within("stencil", () => readStencil(givenStencil, (note) => notes.push(note)));
  const { slips, ...operators } = standardOperators(sheets, options, stencil);
  const matrices: Matrices = {
    ...operators,
    norm: sheets.norm,
    spacing,
    grid: grid === undefined ? undefined : gridEntries(grid),
    stencil,
  };
  // The rows may be those of an addition, such as D₂. If no kind is found, they are read as a first derivative.
  const addition = kindOfRows(bareMatrixOf(matrices.main, "minus", ONE), pointsOf(matrices).grid);
  const table = addition ? additionFrom(addition, matrices) : tableFrom(matrices);
  return { ...table, slips, notes: [...notes, ...table.notes] };
}
