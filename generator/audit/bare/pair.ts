import { InputError, unlessRefused } from "../../errors.js";
import { briefly } from "../../exact/double.js";
import { tabulate } from "../../exact/matrix.js";
import { formatRational, ONE, type Rational, ZERO } from "../../exact/rational.js";
import type { Sheet } from "../../input/coordinates.js";
import { LIMITS } from "../../limits.js";
import type { Stencil } from "../../operator/stencil.js";
import { orderOf, trimStencil } from "../../operator/stencil.js";
import { dampingOf } from "../../operator/symbol.js";
import { type Entry, exactEntry } from "../entry.js";
import { holds } from "../equations.js";
import { blurred, NOISY_PLACE } from "../noise.js";
import { pairEquations } from "../pair/equations.js";
import { withSettledGrid } from "../pair/grid.js";
import { withSolvedNorm } from "../pair/norm.js";
import { padded, type Table } from "../table.js";
import { exactly, inferStencil, repeatedRow, stencilEntries } from "./interior.js";
import { type BareMatrix, bareMatrixOf, endRows, mirrorOf, samePattern, specialRows } from "./matrix.js";
import { overwrittenRows, withoutMisprints } from "./misprints.js";
import { readNorm } from "./weights.js";

// From bare matrices to a table: which rows are the stencil, how many are special, and what the right end repeats.

export interface Matrices {
  /** The whole of D or its first rows. With a partner, it is D₋ and the partner is D₊. */
  readonly main: Sheet;
  readonly partner?: Sheet;
  readonly norm?: Sheet;
  readonly spacing?: Rational;
  readonly weighted?: boolean;
  /** Of D₋, for rows that do not show it. */
  readonly stencil?: Stencil;
  readonly grid?: readonly Entry[];
}

/** `without` has the same rows without their misprints. The stencil and the norm are then those that they imply. */
function tableWith(matrices: Matrices, without?: { table: Table; mended: Matrices }): Table {
  const known = without?.table;
  const { main, partner, norm: normSheet, spacing = ONE, weighted = false, stencil: stated, grid } = matrices;
  const unit = weighted ? ONE : spacing.inverse();
  const notes = [...new Set([main, partner, normSheet].flatMap((sheet) => sheet?.notes ?? []))];
  let minus: BareMatrix | undefined = bareMatrixOf(main, "minus", unit);
  let plus = partner && bareMatrixOf(partner, "plus", unit);
  const given = normSheet && readNorm(normSheet, minus.whole ? minus.rows.length : undefined, spacing);
  const clean = without?.mended ?? matrices;
  let pattern = stated
    ? new Map(stated.coefficients.map((value, k) => [stated.offset + k, exactEntry("interior", 0, k, value)]))
    : inferStencil(
        bareMatrixOf(clean.main, "minus", unit),
        clean.partner && bareMatrixOf(clean.partner, "plus", unit),
        given?.norm,
        weighted,
      );
  if (!plus && !stated && orderOf(exactly(pattern)) > 0 && dampingOf(exactly(pattern)) < 0) {
    if (!minus.whole)
      throw new InputError("these are rows of D₊; give those of D₋ as the file, and these as --partner");
    notes.push("the stencil is biased to the right, so the matrix is taken for D₊");
    [minus, plus, pattern] = [undefined, bareMatrixOf(main, "plus", unit), mirrorOf(pattern)];
  }
  const operators = [minus, plus].filter((operator) => operator !== undefined);
  const s = Math.max(0, ...[...pattern.keys()].map(Math.abs));
  const r = Math.max(
    s,
    given?.norm.length ?? known?.r ?? 0,
    ...operators.map((operator) => specialRows(operator, operator.side === "minus" ? pattern : mirrorOf(pattern))),
  );
  if (r > LIMITS.r) throw new InputError(`its stencil reaches past the limit of ${LIMITS.r} on r`);

  // Each side's rows may be given twice: at its own left end, and at the right end of the other.
  const copies = (own: BareMatrix | undefined, other: BareMatrix | undefined): Entry[][][] => [
    ...(own
      ? [endRows(own, Math.min(r, own.rows.length), false, own.whole ? Math.min(r + s, own.rows.length) : r + s)]
      : []),
    ...(other?.whole ? [endRows(other, Math.min(r, other.rows.length), true, Math.min(r + s, other.rows.length))] : []),
  ];
  const central = !plus && samePattern(pattern, mirrorOf(pattern));
  const [minuses, pluses] = central ? [copies(minus, minus), []] : [copies(minus, plus), copies(plus, minus)];
  const pairs = [minuses, pluses].flatMap(([left = [], right = []]) =>
    right
      .slice(0, left.length)
      .flatMap((row, i) =>
        tabulate(Math.max(row.length, left[i].length), (j): [Entry, Entry] => [
          left[i][j] ?? exactEntry("minus", i, j, ZERO),
          row[j] ?? exactEntry("minus", i, j, ZERO),
        ]),
      ),
  );
  if (!central && pluses.length === 0) notes.push("D₊ is not given; it is taken from the SBP identity");
  const { stencil, first } = stencilEntries(pattern);
  if (!operators[0].whole && !stated && !repeatedRow(operators[0])) {
    const implied = trimStencil(exactly(pattern)).coefficients.map((c) => (c.d < 1e6 ? formatRational(c) : briefly(c)));
    notes.push(
      `only the boundary rows of the left end are given and judged; they imply the stencil ${implied.join(", ")}`,
    );
  }
  const mirrored = [...pairs, ...(given?.mirrored ?? [])];
  const table = padded(
    {
      r,
      stencil,
      norm: given?.norm ?? known?.norm ?? [],
      minus: minuses[0],
      plus: central ? "same" : (pluses[0] ?? "implied"),
      grid,
      weighted,
      mirrored: mirrored.length > 0 || operators[0].whole ? mirrored : undefined,
      likelyCause: overwrittenRows(
        operators[0],
        operators[0].side === "minus" ? pattern : mirrorOf(pattern),
        given?.norm.length ?? 0,
      ),
      notes: known?.notes ?? notes,
    },
    first,
  );
  if (given || known) return withSettledGrid(table);
  return withSolvedNorm(weighted ? table : withSettledGrid(table));
}

export function tableFrom(matrices: Matrices): Table {
  const { main, partner, spacing = ONE, weighted, grid } = matrices;
  const [mendedMain, mendedPartner] = [main, partner].map((sheet) =>
    sheet && !weighted && !grid ? withoutMisprints(sheet, spacing.inverse()) : undefined,
  );
  if (!mendedMain && !mendedPartner) return tableWith(matrices);
  const mended = { ...matrices, main: mendedMain ?? main, partner: mendedPartner ?? partner };
  const known = unlessRefused(() => tableWith(mended));
  const isSound = known && pairEquations(blurred(known, NOISY_PLACE), 1).every(holds);
  return isSound ? tableWith(matrices, { table: known, mended }) : tableWith(matrices);
}
