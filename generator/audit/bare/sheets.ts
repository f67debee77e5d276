// The way in for a bare matrix. It takes sheets, which are matrices as a file has them, with what the user says of
// them, and gives a table for the audit. It undoes the conventions of storage, recognises which operator the rows give,
// and has the rest inferred: their stencil, their norm and where the boundary ends.

import { InputError, unlessRefused, within } from "../../errors.js";
import { ONE, powerOfTen, type Rational, raised } from "../../exact/rational.js";
import type { Sheet } from "../../input/coordinates.js";
import { type NumberInput, readNumber } from "../../input/number.js";
import type { StencilInput } from "../../input/option.js";
import { uncertainties } from "../../input/precision.js";
import { mirror } from "../../operator/stencil.js";
import { readStencil } from "../../request/stencil.js";
import { gridEntries } from "../pair/grid.js";
import type { Table } from "../table.js";
import { additionFrom } from "./addition.js";
import { placementOf, refuseLoneOperator } from "./arranged.js";
import {
  restoreBoundaryTerm,
  restoreRightSign,
  type StandardSheet,
  standardSheet,
  uprightSheet,
} from "./conventions.js";
import { completedSymmetricCorner } from "./corner.js";
import { fittedTable, type PairSheets } from "./fitted.js";
import { withoutGhosts } from "./ghost.js";
import { compactFrom, hasBandedRows, isBandedNorm, normTimes } from "./implicit.js";
import { tableFrom } from "./infer.js";
import { hasLongFractions, ROUNDED_FRACTIONS_NOTE, withRoundedFractions } from "./long-fractions.js";
import { bareMatrixOf } from "./matrix.js";
import type { Uncertain } from "./moments.js";
import type { Matrices } from "./pair.js";
import { type BandedAddition, hasVaryingCoefficient, kindOfRows } from "./recognise.js";
import { standaloneFrom } from "./two-grids.js";
import { varyingFrom } from "./varying.js";

/** The matrices of one operator. */
export interface BareSheets {
  /** The whole matrix, or its first rows. */
  readonly main: Sheet;
  /** The other operator of an upwind or a staggered pair. The two may come in either order. */
  readonly partner?: Sheet;
  /** The norm H, as a list of weights or as a matrix. */
  readonly norm?: Sheet;
  /** The second norm of a staggered pair. Either or both may be left out, and they too may come in either order. */
  readonly partnerNorm?: Sheet;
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
  /**
   * The weight of a ghost point in the first row of a second derivative. It need not be given if it is the first column,
   * or follows from the row.
   */
  readonly ghost?: NumberInput;
}

/** What the user says of the operator, once it is read. */
interface Stated extends Omit<Matrices, "main" | "partner"> {
  readonly partnerNorm?: Sheet;
  readonly ghost?: Uncertain;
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

function readGhost(input: NumberInput): Uncertain {
  const typed = readNumber(input);
  return { value: typed.value, slack: uncertainties([typed])[0] };
}

function refuseOptions(stated: Stated, keys: readonly (keyof Stated)[], noun: string): void {
  const key = keys.find((name) => stated[name]);
  if (key) throw new InputError(`${key}: does not go with these rows, which are a ${noun}`);
}

const withSlips = (table: Table, main: StandardSheet, partner?: StandardSheet): Table => ({
  ...table,
  slips: [...main.slips, ...(partner?.slips ?? []).map((slip) => `in the partner, ${slip}`), ...(table.slips ?? [])],
});

function firstDerivativeTable(
  upright: StandardSheet,
  uprightPartner: StandardSheet | undefined,
  stated: Stated,
): Table {
  const { stencil } = stated;
  refuseOptions(stated, ["ghost", "partnerNorm"], "first derivative on one grid");
  const main = standardSheet(upright, stencil);
  const { weighted } = main;
  if (!uprightPartner) return withSlips(tableFrom({ ...stated, main: main.sheet, weighted }), main);
  const partner = within("partner", () => standardSheet({ ...uprightPartner, weighted }, stencil && mirror(stencil)));
  // The first rows of one of a pair may happen to be a square. If the two differ in width, neither is a whole matrix.
  const areFirstRows =
    partner.sheet.rows.length === main.sheet.rows.length && partner.sheet.columns !== main.sheet.columns;
  const marked = ({ sheet }: StandardSheet): Sheet => ({ ...sheet, continues: sheet.continues || areFirstRows });
  return withSlips(tableFrom({ ...stated, main: marked(main), partner: marked(partner), weighted }), main, partner);
}

function additionTable(addition: BandedAddition, upright: StandardSheet, stated: Stated & Partial<Matrices>): Table {
  const { vanishes, power } = addition.stencilLaw;
  // Only a derivative can have a ghost point, or a right end whose sign is plainly wrong.
  refuseOptions(stated, vanishes || stated.grid ? ["ghost", "partnerNorm"] : ["partnerNorm"], addition.kind.noun);
  const completed = (): Sheet => completedSymmetricCorner(upright.sheet, addition.stencilLaw) ?? upright.sheet;
  if (vanishes) return withSlips(additionFrom(addition, { ...stated, main: completed() }), upright);
  const unit = raised((stated.spacing ?? ONE).inverse(), power);
  const ghostFree = stated.grid ? undefined : withoutGhosts(upright.sheet, stated.ghost, unit);
  const slips = [...upright.slips, ...(ghostFree?.slips ?? [])];
  const main = restoreRightSign({ ...upright, sheet: ghostFree?.sheet ?? completed(), slips }, power);
  const table = additionFrom(addition, { ...stated, main: main.sheet });
  return withSlips(ghostFree?.restored(table) ?? table, main);
}

function compactTable(upright: StandardSheet, norm: Sheet, stated: Stated): Table {
  const { spacing = ONE } = stated;
  refuseOptions(stated, ["grid", "stencil", "ghost", "partnerNorm"], "compact scheme");
  const addition = kindOfRows(bareMatrixOf(upright.sheet, "minus", ONE), undefined);
  if (addition)
    throw new InputError(
      `norm: it is banded, and only first derivatives are judged in such a norm, not a ${addition.kind.noun}`,
    );
  const isWeighted = upright.weighted || hasBandedRows(upright.sheet, norm);
  if (!isWeighted) return withSlips(compactFrom(normTimes(norm, upright.sheet, spacing), norm, spacing), upright);
  const main = restoreRightSign(restoreBoundaryTerm({ ...upright, weighted: true }), 1);
  const table = withSlips(compactFrom(main.sheet, norm, spacing), main);
  const note = "the norm is banded, so the rows are taken for those of Q = H·D";
  return upright.weighted ? table : { ...table, notes: [...table.notes, note] };
}

/** Recognises the operator, and makes its table. If no other kind is found, the rows are read as a first derivative. */
function recognisedTable(main: StandardSheet, partner: StandardSheet | undefined, stated: Stated): Table {
  const { spacing = ONE, grid, norm, partnerNorm } = stated;
  if (norm && isBandedNorm(norm)) {
    if (partner)
      throw new InputError("partner: does not go with a banded norm; only central compact schemes are judged");
    return compactTable(main, norm, stated);
  }
  const placement = partner && placementOf(main.sheet, partner.sheet, spacing.inverse());
  const standalone = placement && standaloneFrom(placement, [main.sheet, partner.sheet], [norm, partnerNorm], spacing);
  if (standalone) {
    refuseOptions(stated, ["weighted", "grid", "stencil", "ghost"], placement.kind.noun);
    return withSlips(standalone, main, partner);
  }
  const bare = bareMatrixOf(main.sheet, "minus", ONE);
  if (hasVaryingCoefficient(bare, grid)) {
    refuseOptions(stated, ["ghost", "partnerNorm"], "second derivative whose coefficient varies");
    return withSlips(varyingFrom({ ...stated, main: main.sheet, partner: partner?.sheet }), main);
  }
  const addition = kindOfRows(bare, grid);
  if (addition) return additionTable(addition, main, { ...stated, partner: partner?.sheet });
  // The rows of a central operator on half a first cell are nearly staggered, but its diagonal is empty.
  const isCentral = main.sheet.rows.length > 2 && main.sheet.rows.slice(1, -1).every((row, i) => !row.has(i + 1));
  if (!partner && !stated.stencil && !isCentral) refuseLoneOperator(main.sheet, spacing.inverse());
  return firstDerivativeTable(main, partner, stated);
}

function tableAsTyped({ main, partner, norm, partnerNorm }: BareSheets, options: BareOptions): Table {
  const { spacing, stencil, grid, ghost, weighted, transposed } = options;
  const notes: string[] = [];
  const stated: Stated = {
    weighted,
    spacing: spacing === undefined ? undefined : within("spacing", () => readSpacing(spacing, notes)),
    stencil: stencil && within("stencil", () => readStencil(stencil, (note) => notes.push(note))),
    grid: grid === undefined ? undefined : gridEntries(grid),
    ghost: ghost === undefined ? undefined : within("ghost", () => readGhost(ghost)),
  };
  const upright = (sheet: Sheet): StandardSheet => uprightSheet(sheet, { weighted, transposed });
  const tableOf = ({ derivatives: [first, second], norms }: PairSheets): Table =>
    recognisedTable(upright(first), second && upright(second), { ...stated, norm: norms[0], partnerNorm: norms[1] });
  const given: PairSheets = { derivatives: [main, partner], norms: [norm, partnerNorm] };
  // The slope cancels in H·D.
  const fitted = weighted ? undefined : fittedTable(given, stated.spacing ?? ONE, tableOf);
  const table = fitted ?? tableOf(given);
  return { ...table, notes: [...notes, ...table.notes] };
}

function tableAsRounded({ main, partner, norm, partnerNorm }: BareSheets, options: BareOptions): Table {
  const sheets = {
    main: withRoundedFractions(main),
    partner: partner && withRoundedFractions(partner),
    norm: norm && withRoundedFractions(norm),
    partnerNorm: partnerNorm && withRoundedFractions(partnerNorm),
  };
  const table = tableAsTyped(sheets, options);
  return { ...table, notes: [...table.notes, ROUNDED_FRACTIONS_NOTE] };
}

/**
 * Makes a table of the sheets, or throws an InputError that says what they lack. They may hold a first derivative or an
 * upwind pair, a staggered pair, a compact scheme, a second derivative, or artificial dissipation. The table's `mainPart` says which of a
 * pair the main sheet is, unless it is D₋.
 */
export function tableOfSheets(sheets: BareSheets, options: BareOptions = {}): Table {
  const { main, partner, norm, partnerNorm } = sheets;
  if (![main, partner, norm, partnerNorm].some((sheet) => sheet && hasLongFractions(sheet)))
    return tableAsTyped(sheets, options);
  const asRounded = (): Table | undefined => unlessRefused(() => tableAsRounded(sheets, options));
  const exact = unlessRefused(() => tableAsTyped(sheets, options));
  return exact ? { ...exact, asRounded } : tableAsRounded(sheets, options);
}
