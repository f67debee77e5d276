// Writes one operator of a closure out as a sparse matrix on a grid of a given size, for the library and for
// `derive --format mtx`. The exact entries are divided by the spacing to the operator's power, and only then rounded.

import { InputError, quoted, within } from "../errors.js";
import { scale, transpose, type Vector } from "../exact/matrix.js";
import { isZero, ONE, type Rational } from "../exact/rational.js";
import { type NumberInput, readInteger, readNumber } from "../input/number.js";
import { plainRow, type Row } from "../kernel/ir.js";
import { type Closure, lackOf, minPoints, namedOperator, type Offer, OPERATORS } from "../kinds/closure.js";
import { STANDALONE_MATRICES } from "../kinds/index.js";
import { isStandalone, kindOfStandalone, type StandaloneData } from "../kinds/standalone.js";
import { LIMITS } from "../limits.js";
import { assemble, type Banded } from "../operator/banded.js";
import { floatGrid } from "../operator/grid.js";
import { solvedColumns } from "./dense-solve.js";

/** The names of the operators that can be written as a matrix. */
export const MATRICES = [...new Set([...OPERATORS, ...STANDALONE_MATRICES])] as const;

export interface MatrixOptions {
  readonly points: number | string;
  /** "minus" by default, and "toNodes" for a staggered pair, whose `points` are its nodes. */
  readonly operator?: (typeof MATRICES)[number];
  /** The spacing of the interior; 1 by default. */
  readonly spacing?: NumberInput;
}

/** Compressed sparse rows: row i has its entries at rowStart[i] … rowStart[i + 1] − 1, by ascending columns. */
export interface SparseMatrix {
  /** The number of rows. */
  readonly points: number;
  /** The number of columns, if that is not `points`. */
  readonly columnCount?: number;
  readonly rowStart: Int32Array;
  readonly columns: Int32Array;
  readonly values: Float64Array;
  /** The first points, if they are uneven. */
  readonly grid?: Float64Array;
  /** The first centres of a staggered pair on such a grid. */
  readonly centreGrid?: Float64Array;
  /** What the user should know about the matrix. */
  readonly warnings: readonly string[];
}

/** Finds the operator or norm of this name in a standalone kind. Without a name it takes the kind's first matrix. */
function standaloneOffer(data: StandaloneData, name?: string): Offer {
  const kind = kindOfStandalone(data);
  const { operators, norms } = kind.exports(data);
  const wanted = name === undefined ? kind.matrices[0] : name;
  const found = [...operators, ...norms].find((offer) => offer.name === wanted);
  if (!found)
    throw new InputError(`operator: a ${kind.noun} has ${kind.matrices.join(", ")}, and no ${quoted(String(name))}`);
  return found;
}

/** Finds the operator of this name in a closure. If it is zero, it comes with a warning that says why. */
function closureOffer(closure: Closure, name: string = "minus"): Offer {
  const known = OPERATORS.find((operator) => operator === name);
  if (!known) throw new InputError(`operator: ${quoted(String(name))} is none of ${OPERATORS.join(", ")}`);
  const offer = namedOperator(closure, known);
  const vanishes = [...offer.operator.left, offer.operator.interior.coefficients].flat().every(isZero);
  return vanishes ? { ...offer, warning: `the matrix is zero: ${lackOf(known)}` } : offer;
}

/** The rows of an operator, as the terms that are not zero. */
interface RoundedRows {
  /** Their indices count from the first column. */
  readonly left: readonly Row[];
  /** Its indices count from the stencil's first point. */
  readonly interior: Row;
  /** From the last row upward. Their indices count back from the last column, and so they fall along a row. */
  readonly right: readonly Row[];
}

/** Divides an operator's exact rows by spacing^power, and rounds each coefficient to a double. */
function roundedRows({ operator, power }: Offer, spacing: Rational): RoundedRows {
  const divisor = spacing.pow(power);
  const rounded = (row: Vector): Row => plainRow(row.map((entry) => entry.div(divisor)));
  const left = operator.left.map(rounded);
  const right = operator.right.map((row) => rounded(row).toReversed());
  const interior = rounded(operator.interior.coefficients);
  if ([...left, ...right, interior].flat().some(({ literal }) => literal === 0))
    throw new InputError("spacing: makes a coefficient too small for double precision");
  return { left, interior, right };
}

/**
 * Assembles the whole matrix as compressed sparse rows. In interior row i the stencil starts at column i + `offset`.
 */
function compressed(
  { left, interior, right }: RoundedRows,
  offset: number,
  rowCount: number,
  columnCount: number,
): Pick<SparseMatrix, "rowStart" | "columns" | "values"> {
  const interiorRows = rowCount - left.length - right.length;
  const entryCount = [...left, ...right].flat().length + interiorRows * interior.length;
  const rowStart = new Int32Array(rowCount + 1);
  const columns = new Int32Array(entryCount);
  const values = new Float64Array(entryCount);
  // Writes row i. A term with index k goes to column origin + direction·k. Each term of these rows has just one tap.
  const append = (i: number, row: Row, origin: number, direction: 1 | -1): void => {
    let next = rowStart[i];
    for (const { literal, taps } of row) {
      columns[next] = origin + direction * taps[0].index;
      values[next] = literal;
      next++;
    }
    rowStart[i + 1] = next;
  };
  for (let i = 0; i < rowCount; i++) {
    const fromLast = rowCount - 1 - i;
    if (i < left.length) append(i, left[i], 0, 1);
    else if (fromLast < right.length) append(i, right[fromLast], columnCount - 1, -1);
    else append(i, interior, i + offset, 1);
  }
  return { rowStart, columns, values };
}

/** The matrix of an implicit operator, which is dense. Only entries that round to zero are left out. */
function solvedRows(
  { name, operator, power }: Offer,
  leftSide: Banded,
  points: number,
  spacing: Rational,
): Pick<SparseMatrix, "rowStart" | "columns" | "values"> {
  if (points > LIMITS.densePoints)
    throw new InputError(
      `points: the operator ${name} of a compact scheme is dense, and ${points} is past the limit of ${LIMITS.densePoints} for it; the operators norm and weighted are its sparse factors H and Q = H·D`,
    );
  const rightSide = scale(assemble(operator, points), spacing.pow(-power));
  const rows = transpose(solvedColumns(assemble(leftSide, points), rightSide));
  if (!rows.flat().every(Number.isFinite))
    throw new InputError("spacing: makes a coefficient too large for double precision");
  const columns = rows.map((row) => [...row.keys()].filter((j) => row[j] !== 0));
  if (columns.some((used) => used.length === 0))
    throw new InputError("spacing: makes a coefficient too small for double precision");
  const rowStart = new Int32Array(points + 1);
  for (const [i, used] of columns.entries()) rowStart[i + 1] = rowStart[i] + used.length;
  const values = Float64Array.from(rows.flat().filter((x) => x !== 0));
  return { rowStart, columns: Int32Array.from(columns.flat()), values };
}

function readSpacing(given: NumberInput | undefined): Rational {
  const spacing = given === undefined ? ONE : within("spacing", () => readNumber(given).value);
  if (spacing.lte(0)) throw new InputError("spacing: must be positive");
  return spacing;
}

/** One of a closure's operators on a grid. Each value is the double nearest to the exact entry. */
export function sparseMatrix(closure: Closure | StandaloneData, options: MatrixOptions): SparseMatrix {
  const name = options.operator;
  const offer = isStandalone(closure) ? standaloneOffer(closure, name) : closureOffer(closure, name);
  const fewestNodes = isStandalone(closure) ? kindOfStandalone(closure).minPoints(closure) : minPoints(closure);
  const grid = "grid" in closure ? closure.grid : undefined;
  const centreGrid = "centreGrid" in closure ? closure.centreGrid : undefined;
  const nodes = within("points", () => readInteger(options.points, fewestNodes, LIMITS.cells + 1));
  const spacing = readSpacing(options.spacing);
  // An operator of a staggered pair is rectangular. `extra` says by how much its sizes differ from the number of nodes.
  const rowCount = nodes + (offer.extra?.rows ?? 0);
  const columnCount = nodes + (offer.extra?.columns ?? 0);
  const entries = offer.leftSide
    ? solvedRows(offer, offer.leftSide.matrix, nodes, spacing)
    : compressed(roundedRows(offer, spacing), offer.operator.interior.offset, rowCount, columnCount);
  return {
    points: rowCount,
    ...(columnCount !== rowCount && { columnCount }),
    ...entries,
    grid: floatGrid(grid?.map((x) => x.mul(spacing))),
    ...(centreGrid && { centreGrid: floatGrid(centreGrid.map((y) => y.mul(spacing))) }),
    warnings: offer.warning ? [offer.warning] : [],
  };
}

const ROWS_PER_CHUNK = 1024;

/** The text of a Matrix Market file, whose indices count from 1. It comes in chunks, since a fine grid would not fit in one string. */
export function* matrixMarket(matrix: SparseMatrix): Generator<string> {
  const { points, columnCount = points, rowStart, columns, values, grid, centreGrid } = matrix;
  const centres = centreGrid ? `% Its centres begin ${centreGrid.join(", ")}, and go on likewise.\n` : "";
  const note = grid ? `% The grid begins ${grid.join(", ")}, goes on evenly, and ends in the mirror image.\n` : "";
  yield `%%MatrixMarket matrix coordinate real general\n${note}${centres}${points} ${columnCount} ${values.length}\n`;
  for (let from = 0; from < points; from += ROWS_PER_CHUNK) {
    const lines: string[] = [];
    for (let i = from; i < Math.min(points, from + ROWS_PER_CHUNK); i++)
      for (let k = rowStart[i]; k < rowStart[i + 1]; k++) lines.push(`${i + 1} ${columns[k] + 1} ${values[k]}\n`);
    yield lines.join("");
  }
}
