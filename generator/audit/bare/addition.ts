// Takes a bare matrix whose rows give a second derivative or dissipation, and gives a table of that kind. The matrix
// shows only the kind's main operator, such as D₂ = H⁻¹(−M + B·S). Its other parts, such as the boundary derivative S,
// its stencil unless interior rows are given, and the norm H unless it is given, are solved for from the kind's
// equations. Misprints are mended for that purpose, but they stay in the table for the audit to name.

import { InputError, unlessRefused } from "../../errors.js";
import { briefly } from "../../exact/double.js";
import { diagonalOf, isDiagonal, tabulate } from "../../exact/matrix.js";
import { ONE, raised, sign, ZERO } from "../../exact/rational.js";
import type { Sheet } from "../../input/coordinates.js";
import type { Field, Fields, PartSpec } from "../../kinds/fields.js";
import type { AdditionKey } from "../../kinds/index.js";
import type { AdditionKind } from "../../kinds/kind.js";
import type { Stencil } from "../../operator/stencil.js";
import { type AddedTable, addedRules } from "../addition/rules.js";
import { type Entry, entriesOf, unknownEntry } from "../entry.js";
import { holds } from "../equations.js";
import { withUnknownsSolved } from "../fit.js";
import { NOISY_PLACE, withWiderSlack } from "../noise.js";
import { WIDEST_BLOCK } from "../pair/norm.js";
import { meets } from "../rules.js";
import { hasPositiveNorm, normOf, quadratureEquation, type Rows, type Table } from "../table.js";
import { type AdditionSetting, fewestBoundaryRows, partSpecsOf, shownTable } from "./addition-rows.js";
import { repeatedRow } from "./interior.js";
import {
  type BareMatrix,
  bareMatrixOf,
  boundaryRowCount,
  endsLikeBlock,
  type Pattern,
  rowOverhang,
  rowsAtAnEnd,
} from "./matrix.js";
import { mendedReading } from "./misprints.js";
import { distanceOn } from "./moments.js";
import type { Matrices } from "./pair.js";
import type { BandedAddition } from "./recognise.js";
import { readNorm } from "./weights.js";

/** A table whose unknowns are solved for, with its stencil and its number of boundary rows. */
interface Reading {
  readonly table: AddedTable;
  readonly stencil: Pattern;
  readonly r: number;
}

/** The label "minus" is a placeholder, which `boundaryRows` replaces. */
const matrixIn = (sheet: Sheet, { unit }: AdditionSetting): BareMatrix => bareMatrixOf(sheet, "minus", unit);

/** A row of unknowns for each part that the matrix does not show, at the left end or at both. */
function unknownFields(key: AdditionKey, parts: readonly PartSpec[], width: number, bothEnds: boolean): Fields<Entry> {
  const fields: Record<string, Field<Entry>> = {};
  for (const { left, right } of parts)
    for (const name of bothEnds && right ? [left, right] : [left])
      fields[name] = tabulate(width, (j) => unknownEntry(`${key}.${name}`, 0, j));
  return fields;
}

/** A symmetric stencil of unknowns, which reaches as far as the last boundary row does, and stays on the grid. */
function unknownStencil(bare: BareMatrix): Pattern {
  const last = rowsAtAnEnd(bare) - 1;
  const s = Math.min(last + 1, Math.max(1, rowOverhang(bare.rows, last)));
  const half = tabulate(s + 1, (k) => unknownEntry("interior", 0, s + k));
  return new Map(tabulate(2 * s + 1, (k) => [k - s, half[Math.abs(k - s)]]));
}

/** Solves for all that the sheet does not show. */
function solvedReading(setting: AdditionSetting, sheet: Sheet): Reading {
  const { key, kind } = setting.addition;
  const [part, ...hiddenParts] = partSpecsOf(setting.addition);
  const bare = matrixIn(sheet, setting);
  const repeated = repeatedRow(bare);
  const stencil = repeated ?? unknownStencil(bare);
  const r = Math.max(
    fewestBoundaryRows(setting, stencil),
    repeated ? boundaryRowCount(bare, repeated) : rowsAtAnEnd(bare),
  );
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

function soundReading(setting: AdditionSetting, sheet: Sheet): Reading | undefined {
  const reading = unlessRefused(() => solvedReading(setting, sheet));
  if (!reading || !hasPositiveNorm(reading.table)) return undefined;
  return meets(addedRules(setting.addition.kind, false), withWiderSlack(reading.table, NOISY_PLACE))
    ? reading
    : undefined;
}

/** The reading from which the table takes what its rows do not show: a sound one if possible, and else the best fit. */
function likeliestReading(setting: AdditionSetting, sheet: Sheet): Reading {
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
  if (!setting.givenNorm && reading.r > WIDEST_BLOCK && endsLikeBlock(bare.rows, reading.r))
    throw new InputError(`these rows have a block norm of more than ${WIDEST_BLOCK} rows; give it with --norm`);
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
function notesOnAddition({ addition, givenNorm, unit }: AdditionSetting, table: AddedTable): string[] {
  const [part, ...hiddenParts] = partSpecsOf(addition);
  const solved = [...(givenNorm ? [] : ["the norm"]), ...hiddenParts.map(({ symbol }) => symbol)];
  const notes = [
    `these rows are a ${addition.kind.noun}${solved.length > 0 ? `; solved for ${solved.join(" and ")}` : ""}`,
  ];
  if (unit.lt(0))
    notes.push(`their diagonal is negative, so they are read as −${part.symbol}, which damps when it is added`);
  if (givenNorm || hiddenParts.length > 0) return notes;
  if (!isDiagonal(normOf(table))) return [...notes, "they damp in a block norm, which must be that of your derivative"];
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
  const [part, ...hiddenParts] = partSpecsOf(addition);
  // The file's numbers include the factor 1/h^power. An operator that gives no derivative may come with either sign.
  const scale = raised(spacing.inverse(), part.power);
  const unit = addition.stencilLaw.vanishes && hasNegativeDiagonal(main) ? scale.neg() : scale;
  const bare = bareMatrixOf(main, "minus", unit);
  const givenNorm = normSheet && readNorm(normSheet, bare.whole ? bare.rows.length : undefined, spacing);
  const setting = { addition, unit, givenNorm, grid };

  const reading = likeliestReading(setting, main);
  const solvedFields = reading.table.fields as Fields<Entry>;
  const stencil = repeatedRow(bare) ?? reading.stencil;
  const r = Math.max(reading.r, fewestBoundaryRows(setting, stencil), boundaryRowCount(bare, stencil));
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
