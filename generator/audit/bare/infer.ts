// Infers what bare first derivatives do not state: their stencil, their norm and their grid. Each stencil that may go
// with the rows gives a reading, and the first sound one is taken. Misprints are mended for that purpose, so that they
// spoil nothing that is inferred, but they stay in the resulting table for the audit to name.

import { InputError, unlessRefused } from "../../errors.js";
import { ONE } from "../../exact/rational.js";
import { exactEntry } from "../entry.js";
import { holds } from "../equations.js";
import { NOISY_PLACE, withWiderSlack } from "../noise.js";
import { pairEquations, requiredOrder } from "../pair/equations.js";
import { withSettledGrid } from "../pair/grid.js";
import { withSolvedNorm } from "../pair/norm.js";
import { hasPositiveNorm, type Table } from "../table.js";
import { continuations } from "./continuation.js";
import { repeatedRow, shownStencil } from "./interior.js";
import { type BareMatrix, bareMatrixOf, mirrorOf, type Pattern, rowsAtAnEnd, samePattern } from "./matrix.js";
import { mendedReading } from "./misprints.js";
import { distanceOn, killsConstants } from "./moments.js";
import { assembledTable, isBiasedRight, type Matrices, unitOf } from "./pair.js";
import { readNorm } from "./weights.js";

/** The table that the matrices make if the main one has this stencil. */
interface Reading {
  readonly stencil: Pattern;
  readonly table: Table;
}

const mainOf = (matrices: Matrices): BareMatrix => bareMatrixOf(matrices.main, "minus", unitOf(matrices));

function stencilInRows(matrices: Matrices): Pattern | undefined {
  const { partner, norm, spacing = ONE, weighted = false } = matrices;
  const main = mainOf(matrices);
  const givenNorm = norm && readNorm(norm, main.whole ? main.rows.length : undefined, spacing).norm;
  return shownStencil(main, partner && bareMatrixOf(partner, "plus", unitOf(matrices)), givenNorm, weighted);
}

/** The stencils that the main matrix may have, the likeliest first. */
function* likelyStencils(matrices: Matrices): Generator<Pattern> {
  const { partner, stencil, weighted = false } = matrices;
  if (stencil) {
    const { offset, coefficients } = stencil;
    const stated = new Map(coefficients.map((value, k) => [offset + k, exactEntry("interior", 0, k, value)]));
    yield stated;
    // The stencil is stated for D₋, which may be the partner.
    if (partner && !isBiasedRight(stated)) yield mirrorOf(stated);
    return;
  }
  const main = mainOf(matrices);
  const shown = stencilInRows(matrices);
  if (shown) yield shown;
  if (repeatedRow(main)) return;
  for (const other of continuations(main, weighted)) if (!shown || !samePattern(other, shown)) yield other;
}

function readingWith(matrices: Matrices, stencil: Pattern, isEven = false): Reading {
  const table = assembledTable(matrices, { stencil });
  if (isEven) return { stencil, table: matrices.norm ? table : withSolvedNorm(table) };
  if (matrices.norm) return { stencil, table: withSettledGrid(table) };
  // The grid follows from D·x = 1, which rows of H·D cannot give without their norm.
  return { stencil, table: withSolvedNorm(matrices.weighted ? table : withSettledGrid(table)) };
}

const isSound = ({ table }: Reading): boolean =>
  hasPositiveNorm(table) && pairEquations(withWiderSlack(table, NOISY_PLACE), requiredOrder(table)).every(holds);

/** With `isEven`, the grid is known to be even, and is not solved for. */
function soundReading(matrices: Matrices, isEven = false): Reading | undefined {
  for (const stencil of likelyStencils(matrices)) {
    const reading = unlessRefused(() => readingWith(matrices, stencil, isEven));
    if (reading && isSound(reading)) return reading;
  }
  return undefined;
}

/** The grid on which single rows are tested: the stated one, or the uneven one that the rows without misprints imply. */
function likelyGrid(matrices: Matrices): Table["grid"] {
  if (matrices.weighted && !matrices.norm) return matrices.grid;
  const [stencil] = likelyStencils(matrices);
  return stencil && unlessRefused(() => withSettledGrid(assembledTable(matrices, { stencil })))?.grid;
}

/** The sound reading that the matrices have once the misprints that single rows reveal are mended. */
function readingWithoutMisprints(matrices: Matrices): Reading | undefined {
  const { main, partner, weighted } = matrices;
  const grid = likelyGrid(matrices);
  const suspects = (partner ? [main, partner] : [main]).map((sheet) => {
    const bare = bareMatrixOf(sheet, "minus", unitOf(matrices));
    return { sheet, bare, law: { power: 1, weighted, distance: distanceOn(grid, bare) } };
  });
  return mendedReading(suspects, (sheets) =>
    unlessRefused(() => soundReading({ ...matrices, main: sheets[0], partner: sheets[1] }, grid === undefined)),
  );
}

/** Says what is missing from rows that no stencil was found to continue. */
function missingStencil(matrices: Matrices): InputError {
  const main = mainOf(matrices);
  const count = rowsAtAnEnd(main);
  const rows = count === 1 ? "this row" : `these ${count} rows`;
  return new InputError(
    `no standard stencil continues ${rows} as an SBP operator, and the SBP identity gives no other; ` +
      "if boundary rows are missing, add them, and otherwise add two interior rows, or give --stencil or --partner",
  );
}

/**
 * The table with the likeliest stencil, sound or not. A row that does not sum to zero is wrong with any stencil. But if
 * all do and the stencil is only a guess, then the guess may be what is wrong, so nothing is judged.
 */
function firstTable(matrices: Matrices): Table {
  const [stencil] = likelyStencils(matrices);
  const main = mainOf(matrices);
  const isGuess = !matrices.stencil && !stencilInRows(matrices);
  if (!stencil || (isGuess && main.rows.every(killsConstants))) throw missingStencil(matrices);
  return readingWith(matrices, stencil).table;
}

/** Makes a table of the matrices, or throws an InputError that says what they lack. */
export function tableFrom(matrices: Matrices): Table {
  const mended = readingWithoutMisprints(matrices);
  if (mended) return assembledTable(matrices, { stencil: mended.stencil, mended: mended.table });
  // A stencil that is written out in the rows leaves no choice, so the reading need not be tested here.
  if (!matrices.stencil && repeatedRow(mainOf(matrices))) return firstTable(matrices);
  const sound = soundReading(matrices);
  if (sound) return sound.table;
  // The given norm may hold the misprint.
  const withoutNorm = matrices.norm && soundReading({ ...matrices, norm: undefined });
  return withoutNorm ? readingWith(matrices, withoutNorm.stencil).table : firstTable(matrices);
}
