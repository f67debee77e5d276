// Takes a bare matrix whose rows give a second derivative or dissipation, and gives a table of that kind. The matrix
// shows only the kind's main operator, such as D₂ = H⁻¹(−M + B·S). Its other parts, such as the boundary derivative S,
// its stencil unless interior rows are given, and the norm H unless it is given, are solved for from the kind's
// equations. Misprints are mended for that purpose, but they stay in the table for the audit to name.

import { InputError, unlessRefused } from "../../errors.js";
import { briefly } from "../../exact/double.js";
import { diagonalOf, matrix, tabulate } from "../../exact/matrix.js";
import { ONE, type Rational, raised, sign, ZERO } from "../../exact/rational.js";
import type { Sheet } from "../../input/coordinates.js";
import type { Field, Fields, PartSpec } from "../../kinds/fields.js";
import type { AdditionKey } from "../../kinds/index.js";
import type { AdditionKind } from "../../kinds/kind.js";
import type { Stencil } from "../../operator/stencil.js";
import { type AddedTable, addedRules } from "../addition/rules.js";
import { type Entry, entriesOf, exactEntry, mapEntries, unknownEntry } from "../entry.js";
import { holds } from "../equations.js";
import { withUnknownsSolved } from "../fit.js";
import { NOISY_PLACE, withWiderSlack } from "../noise.js";
import { paddedFields } from "../padding.js";
import { trustedGrid } from "../pair/grid.js";
import { meets } from "../rules.js";
import { hasPositiveNorm, normOf, quadratureEquation, type Rows, type Table } from "../table.js";
import { repeatedRow, stencilEntries } from "./interior.js";
import {
  type BareMatrix,
  bareMatrixOf,
  boundaryRowCount,
  endRows,
  matchingEntries,
  negatedEntry,
  overhangOf,
  type Pattern,
  patternReach,
  rowsAtAnEnd,
  samePattern,
} from "./matrix.js";
import { mendedReading } from "./misprints.js";
import { degreeOfRow, distanceOn, type RowLaw } from "./moments.js";
import type { Matrices } from "./pair.js";
import type { BandedAddition } from "./recognise.js";
import { type GivenNorm, readNorm } from "./weights.js";

/** What is known of the operator beside its rows. */
interface Setting {
  readonly addition: BandedAddition;
  /** The file has each value times this. */
  readonly unit: Rational;
  readonly givenNorm?: GivenNorm;
  readonly grid?: Table["grid"];
}

/** A table whose unknowns are solved for, with its stencil and its number of boundary rows. */
interface Reading {
  readonly table: AddedTable;
  readonly stencil: Pattern;
  readonly r: number;
}

const partsOf = ({ banded }: BandedAddition): PartSpec[] => Object.values(banded.parts);

/** The label "minus" is a placeholder, which `boundaryRows` replaces. */
const matrixIn = (sheet: Sheet, { unit }: Setting): BareMatrix => bareMatrixOf(sheet, "minus", unit);

/** A diagonal norm of unknowns. Each starts at 1, since the fit takes its tolerances from the first guess. */
const unknownNorm = (r: number): Table["norm"] =>
  matrix(r, r, (i, j) => (i === j ? unknownEntry("norm", i, i, ONE) : undefined));

/** A row of unknowns for each part that the matrix does not show, at the left end or at both. */
function unknownFields(key: AdditionKey, parts: readonly PartSpec[], width: number, bothEnds: boolean): Fields<Entry> {
  const fields: Record<string, Field<Entry>> = {};
  for (const { left, right } of parts)
    for (const name of bothEnds && right ? [left, right] : [left])
      fields[name] = tabulate(width, (j) => unknownEntry(`${key}.${name}`, 0, j));
  return fields;
}

interface BoundaryRows {
  readonly left: Rows;
  /** As the reversed grid sees them. They are the left rows if the matrix shows only one end. */
  readonly right: Rows;
}

/** The r boundary rows of the main operator, whose stencil has the reach s. */
function boundaryRows(key: AdditionKey, part: PartSpec, bare: BareMatrix, r: number, s: number): BoundaryRows {
  const count = Math.min(r, rowsAtAnEnd(bare));
  const width = bare.whole ? Math.min(r + s, bare.rows.length) : r + s;
  const rowsAt = (isRight: boolean): Rows =>
    mapEntries(endRows(bare, count, isRight, width), (entry) => ({
      // `endRows` negates the right end, as suits an odd derivative. For an even one that is undone.
      ...(isRight && !part.odd ? negatedEntry(entry) : entry),
      table: `${key}.${part.left}`,
    }));
  const left = rowsAt(false);
  return { left, right: bare.whole ? rowsAt(true) : left };
}

const endsDiffer = ({ left, right }: BoundaryRows): boolean =>
  left.some((row, i) => !samePattern(new Map(row.entries()), new Map(right[i].entries())));

/** A symmetric stencil of unknowns, which reaches as far as the last boundary row does. */
function unknownStencil(bare: BareMatrix): Pattern {
  const last = rowsAtAnEnd(bare) - 1;
  const s = Math.max(1, overhangOf(bare.rows, last));
  const half = tabulate(s + 1, (k) => unknownEntry("interior", 0, s + k));
  return new Map(tabulate(2 * s + 1, (k) => [k - s, half[Math.abs(k - s)]]));
}

/** The stencil as a field. Shifts that share an unknown still share it. */
function stencilField(key: AdditionKey, part: PartSpec, pattern: Pattern): Stencil<Entry> {
  const { stencil, first } = stencilEntries(pattern);
  const coefficients = stencil.map((entry, k) => {
    const own = pattern.get(first + k);
    return own?.inferred ? own : entry;
  });
  return {
    offset: first,
    coefficients: mapEntries(coefficients, (entry) => ({ ...entry, table: `${key}.${part.interior}` })),
  };
}

/** The fewest boundary rows that the stencil, the grid and the given norm allow. */
const fewestRows = ({ grid, givenNorm }: Setting, stencil: Pattern): number =>
  Math.max(patternReach(stencil) + (grid?.length ?? 1) - 1, givenNorm?.norm.length ?? 0);

/**
 * The table of what the matrix shows, with r boundary rows. Where its right end differs from the left, that end gets
 * rows of its own if `ownRightEnd` is set, and otherwise equations which say that it should not differ.
 */
function shownTable(setting: Setting, bare: BareMatrix, stencil: Pattern, r: number, ownRightEnd: boolean): AddedTable {
  const { addition, givenNorm } = setting;
  const { key, banded } = addition;
  const [part] = partsOf(addition);
  const rows = boundaryRows(key, part, bare, r, patternReach(stencil));
  const interior = stencilField(key, part, stencil);
  // Rows that are not given are the stencil, with its very entries, since those may be unknowns.
  const stencilRow = (i: number): Entry[] =>
    tabulate(i + interior.offset + interior.coefficients.length, (j) => {
      return interior.coefficients[j - i - interior.offset] ?? exactEntry(`${key}.${part.left}`, i, j, ZERO);
    });
  const filled = (given: Rows): Rows => tabulate(r, (i) => given[i] ?? stencilRow(i));
  const differs = endsDiffer(rows);
  const hasRightRows = differs && ownRightEnd && part.right !== undefined;
  const fields: Fields<Entry> = {
    [part.interior as string]: interior,
    [part.left]: filled(rows.left),
    ...(hasRightRows && { [part.right as string]: filled(rows.right) }),
  };
  const mirroredRows = differs && !hasRightRows ? matchingEntries([rows.left, rows.right]) : [];
  return {
    norm: givenNorm?.norm ?? unknownNorm(r),
    grid: setting.grid && trustedGrid(setting.grid, fields),
    fields: paddedFields(key, banded, fields, r),
    mirrored: [...mirroredRows, ...(givenNorm?.mirrored ?? [])],
  };
}

/** Solves for all that the sheet does not show. */
function solvedReading(setting: Setting, sheet: Sheet): Reading {
  const { key, kind } = setting.addition;
  const [part, ...hiddenParts] = partsOf(setting.addition);
  const bare = matrixIn(sheet, setting);
  const repeated = repeatedRow(bare);
  const stencil = repeated ?? unknownStencil(bare);
  const r = Math.max(fewestRows(setting, stencil), repeated ? boundaryRowCount(bare, repeated) : rowsAtAnEnd(bare));
  const shown = shownTable(setting, bare, stencil, r, true);
  const fields = shown.fields as Fields<Entry>;
  const hasRightRows = part.right !== undefined && part.right in fields;
  const rows = [part.left, part.right].flatMap((name) => (fields[name ?? ""] as Rows | undefined) ?? []);
  const hidden = unknownFields(key, hiddenParts, Math.max(...rows.map((row) => row.length)), hasRightRows);
  const guess = { ...shown, fields: { ...fields, ...hidden } };

  const unknowns = entriesOf([guess.norm, guess.fields]).filter(({ inferred }) => inferred);
  // A hidden part leaves the first weight open, and an unknown stencil the scale of all. The quadrature settles both.
  const needsQuadrature = !setting.givenNorm && (hiddenParts.length > 0 || !repeated);
  const equations = [
    ...addedRules(kind, true).equations(guess),
    ...(needsQuadrature ? [quadratureEquation(guess)] : []),
  ];
  const table = withUnknownsSolved(guess, equations, unknowns);
  if (!table) throw new InputError(`these rows of a ${kind.noun} do not determine a norm; give one with --norm`);
  const { offset, coefficients } = (table.fields as Fields<Entry>)[part.interior as string] as Stencil<Entry>;
  return { table, r, stencil: repeated ?? new Map(coefficients.map((entry, k) => [offset + k, entry])) };
}

function soundReading(setting: Setting, sheet: Sheet): Reading | undefined {
  const reading = unlessRefused(() => solvedReading(setting, sheet));
  if (!reading || !hasPositiveNorm(reading.table)) return undefined;
  return meets(addedRules(setting.addition.kind, false), withWiderSlack(reading.table, NOISY_PLACE))
    ? reading
    : undefined;
}

/** Under a diagonal norm, boundary rows of a derivative have at most half the stencil's order. More need a block. */
function refuseBlockNorm({ addition, givenNorm }: Setting, bare: BareMatrix, law: RowLaw, { stencil }: Reading): void {
  if (givenNorm || law.power === undefined) return;
  const tooHigh = patternReach(stencil) + law.power;
  if (bare.rows.slice(0, rowsAtAnEnd(bare)).every((row, i) => degreeOfRow(row, i, tooHigh, law) === tooHigh))
    throw new InputError(
      `these rows of a ${addition.kind.noun} fit no diagonal norm, and are as accurate as only a block norm allows; give it with --norm`,
    );
}

/** The reading from which the table takes what its rows do not show: a sound one if possible, and else the best fit. */
function likeliestReading(setting: Setting, sheet: Sheet): Reading {
  const { vanishes, power } = setting.addition.stencilLaw;
  const bare = matrixIn(sheet, setting);
  const law = { power: vanishes ? undefined : power, distance: distanceOn(setting.grid, bare) };
  const sound =
    mendedReading([{ sheet, bare, law }], ([mended]) => soundReading(setting, mended)) ??
    soundReading(setting, sheet) ??
    // The given norm may hold the misprint.
    (setting.givenNorm && soundReading({ ...setting, givenNorm: undefined }, sheet));
  if (sound) return sound;
  const reading = solvedReading(setting, sheet);
  refuseBlockNorm(setting, bare, law, reading);
  return reading;
}

/** Whether most of the diagonal is negative. */
function hasNegativeDiagonal({ rows }: Sheet): boolean {
  return rows.reduce((total, row, i) => total + sign(row.get(i)?.value ?? ZERO), 0) < 0;
}

function refuseOptionsOfPairs(matrices: Matrices, { noun }: AdditionKind): void {
  for (const option of ["partner", "weighted", "stencil"] as const)
    if (matrices[option])
      throw new InputError(`${option}: goes only with a first derivative, and these rows are a ${noun}`);
}

/** Says what the rows were taken for, and what was solved for. */
function notesOnAddition({ addition, givenNorm, unit }: Setting, table: AddedTable): string[] {
  const [part, ...hiddenParts] = partsOf(addition);
  const solved = [...(givenNorm ? [] : ["the norm"]), ...hiddenParts.map(({ symbol }) => symbol)];
  const notes = [
    `these rows are a ${addition.kind.noun}${solved.length > 0 ? `; solved for ${solved.join(" and ")}` : ""}`,
  ];
  if (unit.lt(0))
    notes.push(`their diagonal is negative, so they are read as −${part.symbol}, which damps when it is added`);
  if (givenNorm || hiddenParts.length > 0) return notes;
  // Such an operator is sound in some norm whatever it was divided by, so the user must see the weights.
  const weights = diagonalOf(normOf(table)).map(briefly);
  const isUnweighted = new Set(weights).size === 1 && weights.length > 1;
  if (holds(quadratureEquation(withWiderSlack(table, NOISY_PLACE))) && !isUnweighted)
    return [
      ...notes,
      `they damp in the norm with the weights ${weights.join(", ")}, which must be that of your derivative`,
    ];
  return [
    ...notes,
    "they damp in no SBP norm as they stand; if they are H·A, your code must divide them by the weights",
  ];
}

/** Makes the table of an addition from the bare matrix of its main operator, and solves for what that does not show. */
export function additionFrom(addition: BandedAddition, matrices: Matrices): Table {
  const { main, norm: normSheet, spacing = ONE, grid } = matrices;
  refuseOptionsOfPairs(matrices, addition.kind);
  const [part, ...hiddenParts] = partsOf(addition);
  // The file's numbers include the factor 1/h^power. An operator that gives no derivative may come with either sign.
  const scale = raised(spacing.inverse(), part.power);
  const unit = addition.stencilLaw.vanishes && hasNegativeDiagonal(main) ? scale.neg() : scale;
  const bare = bareMatrixOf(main, "minus", unit);
  const givenNorm = normSheet && readNorm(normSheet, bare.whole ? bare.rows.length : undefined, spacing);
  const setting = { addition, unit, givenNorm, grid };

  const reading = likeliestReading(setting, main);
  const solvedFields = reading.table.fields as Fields<Entry>;
  const stencil = repeatedRow(bare) ?? reading.stencil;
  const r = Math.max(reading.r, fewestRows(setting, stencil), boundaryRowCount(bare, stencil));
  const shown = shownTable(setting, bare, stencil, r, part.right !== undefined && part.right in solvedFields);
  const hiddenNames = hiddenParts.flatMap(({ left, right }) => [left, right]);
  const hidden = Object.entries(solvedFields).filter(([name]) => hiddenNames.includes(name));
  const norm = givenNorm?.norm ?? reading.table.norm;
  return {
    r,
    grid: shown.grid,
    // An empty stencil and no rows mark a table that has no first derivatives.
    stencil: [],
    norm,
    minus: [],
    plus: "same",
    weighted: false,
    mirrored: shown.mirrored,
    additions: { [addition.key]: { ...shown.fields, ...Object.fromEntries(hidden) } },
    notes: [...main.notes, ...(normSheet?.notes ?? []), ...notesOnAddition(setting, { ...shown, norm })],
  };
}
