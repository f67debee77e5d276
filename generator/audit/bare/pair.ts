import { InputError } from "../../errors.js";
import { briefly } from "../../exact/double.js";
import { formatRational, ONE, type Rational } from "../../exact/rational.js";
import type { Sheet } from "../../input/coordinates.js";
import { LIMITS } from "../../limits.js";
import { orderOf, type Stencil, trimStencil } from "../../operator/stencil.js";
import { dampingOf } from "../../operator/symbol.js";
import type { Entry } from "../entry.js";
import { padded } from "../padding.js";
import type { Rows, Table } from "../table.js";
import { exactStencilFor, repeatedRow, stencilEntries } from "./interior.js";
import {
  type BareMatrix,
  bareMatrixOf,
  boundaryRowCount,
  endRows,
  matchingEntries,
  mirrorOf,
  type Pattern,
  patternReach,
  samePattern,
} from "./matrix.js";
import { overwrittenRows } from "./overwritten.js";
import { readNorm } from "./weights.js";

// Turns first derivatives that come as bare matrices, numbers alone, into a table that can be audited: the interior
// stencil, the r boundary rows of D₋ and D₊, and the norm H. What is not given is found by infer.ts.
// The right end of each operator is the left end of the other, reversed and negated. So a whole matrix gives both, and
// where rows are given twice, the table lists the entries that must agree.

/** The matrices that the user gives, with what the user says of them. */
export interface Matrices {
  /** The whole of D or its first rows. With a partner, it is either one of the pair. */
  readonly main: Sheet;
  /** The other one, if it is given. */
  readonly partner?: Sheet;
  /** H, as a matrix or a list of weights. */
  readonly norm?: Sheet;
  /** h, if the numbers include it. */
  readonly spacing?: Rational;
  /** Whether the matrices are H·D. */
  readonly weighted?: boolean;
  /** The stencil of D₋, for rows that do not show it. */
  readonly stencil?: Stencil;
  /** The first points, if they are uneven. */
  readonly grid?: readonly Entry[];
}

/** The matrices at unit spacing. At least one of D₋ and D₊ is given. */
interface Operators {
  readonly minus?: BareMatrix;
  readonly plus?: BareMatrix;
  /** The one of them that the main sheet holds. */
  readonly main: BareMatrix;
  /** The stencil of D₋, even if only D₊ is given. */
  readonly stencil: Pattern;
}

/** What has been inferred of the matrices, perhaps from rows whose misprints were mended. */
export interface Inference {
  /** The stencil of the main matrix. */
  readonly stencil: Pattern;
  /** The sound table that the mended rows make with it. Its norm and its grid are taken over. */
  readonly mended?: Table;
}

/** In a note, a fraction with a denominator from this on is shortened. */
const LONG_DENOMINATOR = 1e6;

/** D has the factor 1/h, and H·D has none. */
export const unitOf = ({ spacing = ONE, weighted }: Matrices): Rational => (weighted ? ONE : spacing.inverse());

/**
 * Whether the stencil is that of D₊. In an upwind pair, the stencil of D₋ damps waves and that of D₊ amplifies them.
 */
export function isBiasedRight(pattern: Pattern): boolean {
  const stencil = exactStencilFor(pattern);
  return orderOf(stencil) > 0 && dampingOf(stencil) < 0;
}

/**
 * Names the matrices D₋ and D₊, given the stencil of the main one. Rows of D₊ alone take the place of those of D₋, which
 * the SBP identity allows, since it treats the two alike.
 */
function operatorsOf(matrices: Matrices, stencil: Pattern, isPlus: boolean): Operators {
  const main = bareMatrixOf(matrices.main, isPlus ? "plus" : "minus", unitOf(matrices));
  const partner = matrices.partner && bareMatrixOf(matrices.partner, isPlus ? "minus" : "plus", unitOf(matrices));
  if (isPlus && (partner || main.whole)) return { main, minus: partner, plus: main, stencil: mirrorOf(stencil) };
  return { main, minus: main, plus: partner, stencil };
}

const stencilOfSide = (operator: BareMatrix, { minus, stencil }: Operators): Pattern =>
  operator === minus ? stencil : mirrorOf(stencil);

/** r: enough rows for the stencil's reach, for the norm, and for every row that is not the stencil. */
function countBoundaryRows(operators: Operators, normRows: number): number {
  const { minus, plus, stencil } = operators;
  let r = Math.max(patternReach(stencil), normRows);
  for (const operator of [minus, plus])
    if (operator) r = Math.max(r, boundaryRowCount(operator, stencilOfSide(operator, operators)));
  if (r > LIMITS.r) throw new InputError(`its stencil reaches past the limit of ${LIMITS.r} on r`);
  return r;
}

/**
 * Lists each copy that is given of an operator's r boundary rows. One is at the left end of its `own` matrix, and
 * another is mirrored at the right end of the `other` operator of the pair.
 */
function copiesOfRows(own: BareMatrix | undefined, other: BareMatrix | undefined, r: number, width: number): Rows[] {
  const rowsAt = (operator: BareMatrix, right: boolean): Rows => {
    const size = operator.rows.length;
    return endRows(operator, Math.min(r, size), right, operator.whole ? Math.min(width, size) : width);
  };
  const copies: Rows[] = [];
  if (own) copies.push(rowsAt(own, false));
  if (other?.whole) copies.push(rowsAt(other, true));
  return copies;
}

/** What was assumed in reading the sheets, and in making a table of them. */
function notesOn(matrices: Matrices, { main, stencil }: Operators, plus: Table["plus"]): string[] {
  const sheets = [matrices.main, matrices.partner, matrices.norm];
  const notes = [...new Set(sheets.flatMap((sheet) => sheet?.notes ?? []))];
  const isPlus = main.side === "plus";
  if (isPlus) {
    const ofPartner = matrices.partner ? ", and its partner for D₋" : "";
    notes.push(`the stencil is biased to the right, so the matrix is taken for D₊${ofPartner}`);
  }
  if (plus === "implied") notes.push(`${isPlus ? "D₋" : "D₊"} is not given; it is taken from the SBP identity`);
  if (!main.whole && !matrices.stencil && !repeatedRow(main)) {
    const { coefficients } = trimStencil(exactStencilFor(stencil));
    const texts = coefficients.map((c) => (c.d < LONG_DENOMINATOR ? formatRational(c) : briefly(c)));
    notes.push(
      `only the boundary rows of the left end are given and judged; they imply the stencil ${texts.join(", ")}`,
    );
  }
  return notes;
}

/**
 * Makes the table of the rows as they are given. It has no norm yet, unless one is given or the inference has a mended
 * table. Misprints stay in it, for the audit to name.
 */
export function assembledTable(matrices: Matrices, { stencil: inferred, mended }: Inference): Table {
  const { spacing = ONE, weighted = false } = matrices;
  // A misprint in the interior rows belongs in the table. It must not decide which operator they are.
  const asGiven = mended && !matrices.stencil && repeatedRow(bareMatrixOf(matrices.main, "minus", unitOf(matrices)));
  const operators = operatorsOf(matrices, asGiven || inferred, isBiasedRight(inferred));
  const { main, minus, plus, stencil } = operators;
  const givenNorm = matrices.norm && readNorm(matrices.norm, main.whole ? main.rows.length : undefined, spacing);
  const r = countBoundaryRows(operators, givenNorm?.norm.length ?? mended?.r ?? 0);

  // A central operator is its own D₊, so its right end repeats its own rows.
  const isCentral = !plus && samePattern(inferred, mirrorOf(inferred));
  const width = r + patternReach(stencil);
  const minusCopies = copiesOfRows(minus, isCentral ? minus : plus, r, width);
  const plusCopies = isCentral ? [] : copiesOfRows(plus, minus, r, width);
  const plusRows = isCentral ? "same" : (plusCopies.at(0) ?? "implied");
  const mirrored = [...matchingEntries(minusCopies), ...matchingEntries(plusCopies), ...(givenNorm?.mirrored ?? [])];

  const interior = stencilEntries(stencil);
  return padded(
    {
      r,
      stencil: interior.stencil,
      norm: givenNorm?.norm ?? mended?.norm ?? [],
      minus: minusCopies[0],
      plus: plusRows,
      grid: mended ? mended.grid : matrices.grid,
      weighted,
      mirrored: mirrored.length > 0 || main.whole ? mirrored : undefined,
      likelyCause: overwrittenRows(main, stencilOfSide(main, operators), givenNorm?.norm.length ?? 0),
      ...(main.side === "plus" && { mainPart: "plus", isReversed: main === minus }),
      notes: mended?.notes ?? notesOn(matrices, operators, plusRows),
    },
    interior.first,
  );
}
