import { InputError, quoted, within } from "../errors.js";
import type { Vector } from "../exact/matrix.js";
import { diagonalMatrix, diagonalOf } from "../exact/matrix.js";
import { isZero, ONE } from "../exact/rational.js";
import { type NumberInput, readInteger, readNumber } from "../input/number.js";
import { plainRow, type Row } from "../kernel/ir.js";
import { type Closure, lackOf, minPoints, namedOperator, type Offer, OPERATORS } from "../kinds/closure.js";
import {
  DIRECTIONS,
  extraCentres,
  type Staggered,
  staggeredMinPoints,
  staggeredOperator,
} from "../kinds/staggered/pair.js";
import { constantCase } from "../kinds/variable/operator.js";
import { LIMITS } from "../limits.js";
import { bandedNorm } from "../operator/banded.js";
import { floatGrid } from "../operator/grid.js";
import { isStaggered } from "../verify/staggered.js";

const STAGGERED_MATRICES = [...DIRECTIONS, "nodeNorm", "centreNorm"] as const;
export const MATRICES = [...OPERATORS, "variable", ...STAGGERED_MATRICES] as const;

export interface MatrixOptions {
  readonly points: number | string;
  /** "minus" by default, and "toNodes" for a staggered pair, whose `points` are its nodes. */
  readonly operator?: (typeof MATRICES)[number];
  /** That of the interior; 1 by default. */
  readonly spacing?: NumberInput;
}

/** Compressed sparse rows: row i has its entries at rowStart[i] … rowStart[i + 1] − 1, by ascending columns. */
export interface SparseMatrix {
  readonly points: number;
  /** The number of columns, if that is not `points`. */
  readonly columnCount?: number;
  readonly rowStart: Int32Array;
  readonly columns: Int32Array;
  readonly values: Float64Array;
  /** The first points, if they are uneven. */
  readonly grid?: Float64Array;
  /** What the user should know about the matrix. */
  readonly warnings: readonly string[];
}

/** An operator, and how many more rows and columns it has than the grid has points. */
interface Chosen extends Pick<Offer, "operator" | "power"> {
  readonly extra?: readonly [rows: number, columns: number];
  readonly warning?: string;
}

function staggeredMatrix(pair: Staggered, name: string = "toNodes"): Chosen {
  const more = extraCentres(pair);
  if (name === "toNodes" || name === "toCentres")
    return { operator: staggeredOperator(pair, name), power: 1, extra: name === "toNodes" ? [0, more] : [more, 0] };
  if (name !== "nodeNorm" && name !== "centreNorm")
    throw new InputError(
      `operator: a staggered pair has ${STAGGERED_MATRICES.join(", ")}, and no ${quoted(String(name))}`,
    );
  return {
    operator: bandedNorm(diagonalMatrix(pair[name])),
    power: -1,
    extra: name === "nodeNorm" ? [0, 0] : [more, more],
  };
}

function closureMatrix(closure: Closure, name: string = "minus"): Chosen {
  if (name === "variable" && !closure.variable)
    throw new InputError("operator: this closure has no D₂(b); derive it with --variable");
  if (name === "variable" && closure.variable)
    return {
      operator: constantCase(closure.variable, diagonalOf(closure.norm)),
      power: 2,
      warning: "this is D₂(b) for b = 1; the formats json and matlab have it for every b",
    };
  const known = OPERATORS.find((some) => some === name);
  if (!known) throw new InputError(`operator: ${quoted(String(name))} is none of ${OPERATORS.join(", ")}, variable`);
  const { operator, power } = namedOperator(closure, known);
  const isNil = [...operator.left, operator.interior.coefficients].flat().every(isZero);
  return { operator, power, warning: isNil ? `the matrix is zero: ${lackOf(known)}` : undefined };
}

/** One of a closure's operators on a grid. Each value is the double nearest to the exact entry. */
export function sparseMatrix(closure: Closure | Staggered, options: MatrixOptions): SparseMatrix {
  const { operator: name, spacing } = options;
  const [{ operator, power, extra = [0, 0], warning }, fewest, grid] = isStaggered(closure)
    ? [staggeredMatrix(closure, name), staggeredMinPoints(closure), undefined]
    : [closureMatrix(closure, name), minPoints(closure), closure.grid];
  const given = within("points", () => readInteger(options.points, fewest, LIMITS.cells + 1));
  const [points, columnCount] = extra.map((more) => given + more);
  const h = spacing === undefined ? ONE : within("spacing", () => readNumber(spacing).value);
  if (h.lte(0)) throw new InputError("spacing: must be positive");
  const scaled = (row: Vector): Row => plainRow(row.map((entry) => entry.div(h.pow(power))));
  const [left, right, inner] = [
    operator.left.map(scaled),
    operator.right.map((row) => scaled(row).toReversed()),
    scaled(operator.interior.coefficients),
  ];
  if ([...left, ...right, inner].flat().some(({ literal }) => literal === 0))
    throw new InputError("spacing: makes a coefficient too small for double precision");
  const count = [...left, ...right].flat().length + (points - left.length - right.length) * inner.length;
  const [rowStart, columns, values] = [new Int32Array(points + 1), new Int32Array(count), new Float64Array(count)];
  for (let i = 0, next = 0; i < points; i++) {
    const far = right[points - 1 - i];
    const origin = i < left.length ? 0 : far ? columnCount - 1 : i + operator.interior.offset;
    for (const { literal, taps } of left[i] ?? far ?? inner) {
      columns[next] = far ? origin - taps[0].index : origin + taps[0].index;
      values[next++] = literal;
    }
    rowStart[i + 1] = next;
  }
  return {
    points,
    ...(columnCount !== points && { columnCount }),
    rowStart,
    columns,
    values,
    grid: floatGrid(grid?.map((x) => x.mul(h))),
    warnings: warning ? [warning] : [],
  };
}

/** Matrix Market, in pieces, since a fine grid would not fit in one string. */
export function* matrixMarket({
  points,
  columnCount = points,
  rowStart,
  columns,
  values,
  grid,
}: SparseMatrix): Generator<string> {
  const note = grid ? `% The grid begins ${grid.join(", ")}, goes on evenly, and ends in the mirror image.\n` : "";
  yield `%%MatrixMarket matrix coordinate real general\n${note}${points} ${columnCount} ${values.length}\n`;
  for (let from = 0; from < points; from += 1024) {
    const lines: string[] = [];
    for (let i = from; i < Math.min(points, from + 1024); i++)
      for (let k = rowStart[i]; k < rowStart[i + 1]; k++) lines.push(`${i + 1} ${columns[k] + 1} ${values[k]}\n`);
    yield lines.join("");
  }
}
