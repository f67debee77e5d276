import { InputError, quoted, within } from "../errors.js";
import type { Vector } from "../exact/matrix.js";
import { ONE } from "../exact/rational.js";
import { type NumberInput, readInteger, readNumber } from "../input/number.js";
import { plainRow, type Row } from "../kernel/ir.js";
import { type Closure, lackOf, minPoints, namedOperator, OPERATORS, type OperatorName } from "../kinds/closure.js";
import { LIMITS } from "../limits.js";
import { floatGrid } from "../operator/grid.js";

export interface MatrixOptions {
  readonly points: number | string;
  /** "minus" by default. */
  readonly operator?: OperatorName;
  /** That of the interior; 1 by default. */
  readonly spacing?: NumberInput;
}

/** Compressed sparse rows: row i has its entries at rowStart[i] … rowStart[i + 1] − 1, by ascending columns. */
export interface SparseMatrix {
  readonly points: number;
  readonly rowStart: Int32Array;
  readonly columns: Int32Array;
  readonly values: Float64Array;
  /** The first points, if they are uneven. */
  readonly grid?: Float64Array;
  /** What the user should know about the matrix. */
  readonly warnings: readonly string[];
}

/** One of a closure's operators on a grid. Each value is the double nearest to the exact entry. */
export function sparseMatrix(closure: Closure, options: MatrixOptions): SparseMatrix {
  const { operator: name = "minus", spacing } = options;
  if (!OPERATORS.includes(name))
    throw new InputError(`operator: ${quoted(String(name))} is none of ${OPERATORS.join(", ")}`);
  const points = within("points", () => readInteger(options.points, minPoints(closure), LIMITS.cells + 1));
  const h = spacing === undefined ? ONE : within("spacing", () => readNumber(spacing).value);
  if (h.lte(0)) throw new InputError("spacing: must be positive");
  const { operator, power } = namedOperator(closure, name);
  const scaled = (row: Vector): Row => plainRow(row.map((entry) => entry.div(h.pow(power))));
  const [left, right, inner] = [
    operator.left.map(scaled),
    operator.right.map((row) => scaled(row).toReversed()),
    scaled(operator.interior.coefficients),
  ];
  const count = [...left, ...right].flat().length + (points - left.length - right.length) * inner.length;
  const [rowStart, columns, values] = [new Int32Array(points + 1), new Int32Array(count), new Float64Array(count)];
  for (let i = 0, next = 0; i < points; i++) {
    const far = right[points - 1 - i];
    const origin = i < left.length ? 0 : far ? points - 1 : i + operator.interior.offset;
    for (const { literal, taps } of left[i] ?? far ?? inner) {
      columns[next] = far ? origin - taps[0].index : origin + taps[0].index;
      values[next++] = literal;
    }
    rowStart[i + 1] = next;
  }
  const warnings = count === 0 ? [`the matrix is zero: ${lackOf(name)}`] : [];
  return { points, rowStart, columns, values, grid: floatGrid(closure.grid?.map((x) => x.mul(h))), warnings };
}

/** Matrix Market, in pieces, since a fine grid would not fit in one string. */
export function* matrixMarket({ points, rowStart, columns, values, grid }: SparseMatrix): Generator<string> {
  const note = grid ? `% The grid begins ${grid.join(", ")}, goes on evenly, and ends in the mirror image.\n` : "";
  yield `%%MatrixMarket matrix coordinate real general\n${note}${points} ${points} ${values.length}\n`;
  for (let from = 0; from < points; from += 1024) {
    const lines: string[] = [];
    for (let i = from; i < Math.min(points, from + 1024); i++)
      for (let k = rowStart[i]; k < rowStart[i + 1]; k++) lines.push(`${i + 1} ${columns[k] + 1} ${values[k]}\n`);
    yield lines.join("");
  }
}
