import { additionFrom, kindOfRows } from "../audit/bare/addition.js";
import { bareMatrixOf } from "../audit/bare/matrix.js";
import { tableFrom } from "../audit/bare/pair.js";
import { gridEntries } from "../audit/pair/grid.js";
import { pointsOf, type Table } from "../audit/table.js";
import { InputError, within } from "../errors.js";
import { ONE, powerOfTen, type Rational } from "../exact/rational.js";
import { type NumberInput, readInteger, readNumber } from "../input/number.js";
import type { StencilInput } from "../input/option.js";
import { readSheet } from "../input/sheet.js";
import { decodeText } from "../input/text.js";
import { readStencil } from "../kinds/first/stencil-input.js";
import { LIMITS } from "../limits.js";
import { readClosureTable } from "./closure-file.js";

/** What a bare matrix does not say of itself. A closure file takes only `boundaryOrder`. */
export interface TableOptions {
  /** The content of D₊'s file. */
  readonly partner?: Uint8Array | string;
  /** The content of the norm's file: a list of weights, or a matrix. */
  readonly norm?: Uint8Array | string;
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

/** A long decimal that is 1/N rounded stands for that. */
function readSpacing(input: NumberInput, notes: string[]): Rational {
  const { value, decimal } = readNumber(input);
  if (value.lte(0)) throw new InputError("must be positive");
  const cells = value.inverse().round();
  if (
    !decimal ||
    decimal.digits < 4 ||
    cells.lt(1) ||
    value.mul(cells).equals(1) ||
    cells.inverse().sub(value).abs().gt(powerOfTen(decimal.place))
  )
    return value;
  notes.push(`the spacing is taken for 1/${cells.n}`);
  return cells.inverse();
}

function readMatrices(text: string, { partner, norm, spacing, weighted, stencil, grid }: TableOptions): Table {
  const notes: string[] = [];
  const h = spacing === undefined ? undefined : within("spacing", () => readSpacing(spacing, notes));
  const matrices = {
    main: readSheet(text),
    partner: partner === undefined ? undefined : within("partner", () => readSheet(partner)),
    norm: norm === undefined ? undefined : within("norm", () => readSheet(norm)),
    spacing: h,
    weighted,
    grid: grid === undefined ? undefined : gridEntries(grid),
    stencil: stencil && within("stencil", () => readStencil(stencil, (note) => notes.push(note))),
  };
  const higher = kindOfRows(bareMatrixOf(matrices.main, "minus", ONE), pointsOf(matrices).grid);
  const table = higher ? additionFrom(higher, matrices) : tableFrom(matrices);
  return { ...table, notes: [...notes, ...table.notes] };
}

/** Reads a closure file, or a matrix as CSV, text with spaces, Matrix Market or LaTeX. */
export function readTable(content: Uint8Array | string, { boundaryOrder, ...options }: TableOptions = {}): Table {
  const text = decodeText(content);
  const isJson = /^\s*(\{\s*["}/]|\/\*)/.test(text.replace(/^\s*\/\/.*$/gm, "").slice(0, 10_000));
  const [extra] = Object.entries(options).find(([, value]) => value !== undefined) ?? [];
  if (isJson && extra) throw new InputError(`${extra}: goes only with a bare matrix, and this is a closure file`);
  const table = isJson ? readClosureTable(text) : readMatrices(text, options);
  return boundaryOrder === undefined
    ? table
    : { ...table, boundaryOrder: within("boundaryOrder", () => readInteger(boundaryOrder, 0, LIMITS.stencilWidth)) };
}
