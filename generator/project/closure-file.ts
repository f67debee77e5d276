import { z } from "zod";
import { withSolvedNorm } from "../audit/pair/norm.js";
import { closureOf, type Entry, exactEntry, padded, type Table } from "../audit/table.js";
import { InputError, within } from "../errors.js";
import { matrix, tabulate, type Vector, withoutTrailingZeros } from "../exact/matrix.js";
import { ZERO } from "../exact/rational.js";
import { readJson } from "../input/json.js";
import { type List, readList, readRows, rowsShape, stencilShape } from "../input/lists.js";
import { readInteger, type TypedNumber } from "../input/number.js";
import { checkShape, listShape, numberShape } from "../input/shape.js";
import type { Closure, SecondDerivative } from "../kinds/first/pair.js";
import { LIMITS } from "../limits.js";
import { uncertainties } from "../operator/decimals.js";
import { coefficientAt, isCentral, rightReach, type Stencil, trimStencil } from "../operator/stencil.js";

const secondShape = z.object({ interior: stencilShape, rows: rowsShape, boundaryDerivative: listShape });

const fileShape = z.object({
  name: z.unknown().optional(),
  boundaryOrder: z.unknown().optional(),
  interior: stencilShape,
  norm: z
    .union([listShape, z.array(z.array(numberShape))], { error: "must be a list of weights, or a list of rows" })
    .optional(),
  minus: rowsShape,
  plus: rowsShape.optional(),
  second: secondShape.optional(),
});

type File = z.infer<typeof fileShape>;
const valuesOf = (numbers: readonly TypedNumber[]): Vector => numbers.map(({ value }) => value);
function readStencil(
  field: string,
  given: z.infer<typeof stencilShape>,
): { offset: number; numbers: TypedNumber[]; stencil: Stencil } {
  const offset = within(`${field}.offset`, () => readInteger(given.offset, -LIMITS.r, LIMITS.r));
  const numbers = readList(`${field}.coefficients`, given.coefficients, LIMITS.stencilWidth);
  const stencil = trimStencil({ offset, coefficients: valuesOf(numbers) });
  if (stencil.coefficients.length === 0) throw new InputError(`${field}.coefficients: all are zero`);
  if (rightReach(stencil) > LIMITS.r) throw new InputError(`${field}: reaches past the limit of ${LIMITS.r} on r`);
  return { offset, numbers, stencil };
}

function readSecond(second: z.infer<typeof secondShape>, r: number): SecondDerivative {
  const { stencil } = readStencil("second.interior", second.interior);
  const given = readRows("second.rows", second.rows).map(valuesOf);
  return {
    interior: stencil,
    rows: tabulate(r, (i) =>
      withoutTrailingZeros(given[i] ?? tabulate(i + rightReach(stencil) + 1, (j) => coefficientAt(stencil, j - i))),
    ),
    boundaryDerivative: valuesOf(readList("second.boundaryDerivative", second.boundaryDerivative)),
  };
}

/** The rows of a block norm, or the weights as one row. */
function readNorm(norm: File["norm"] = []): { block: boolean; rows: TypedNumber[][] } {
  if (typeof norm === "string" || !norm.some(Array.isArray))
    return { block: false, rows: [readList("norm", norm as List, LIMITS.r)] };
  if (norm.length > LIMITS.r) throw new InputError(`norm: is past the limit of ${LIMITS.r} on r`);
  return { block: true, rows: (norm as List[]).map((row, i) => readList(`norm[${i}]`, row, norm.length)) };
}

function tableOf(file: File): Table {
  const { offset, numbers } = readStencil("interior", file.interior);
  const norm = readNorm(file.norm);
  const [minus, plus] = [readRows("minus", file.minus), file.plus && readRows("plus", file.plus)];
  const all = [numbers, ...norm.rows, ...minus, ...(plus ?? [])].flat();
  const slack = new Map(uncertainties(all).map((value, k) => [all[k], value]));
  const entry = (table: Entry["table"], row: number, column: number, typed: TypedNumber | undefined): Entry => ({
    ...exactEntry(table, row, column, typed?.value ?? ZERO),
    slack: (typed && slack.get(typed)) ?? ZERO,
  });
  const entries = (table: Entry["table"], rows: readonly TypedNumber[][]): Entry[][] =>
    rows.map((row, i) => row.map((typed, j) => entry(table, i, j, typed)));
  const size = norm.block ? norm.rows.length : norm.rows[0].length;
  const table = padded(
    {
      name: typeof file.name === "string" ? file.name : undefined,
      r: Math.max(size, minus.length, plus?.length ?? 0, file.second?.rows.length ?? 0),
      stencil: entries("interior", [numbers])[0],
      norm: matrix(size, size, (i, j) =>
        norm.block ? entry("norm", i, j, norm.rows[i][j]) : i === j ? entry("norm", i, i, norm.rows[0][i]) : undefined,
      ),
      minus: entries("minus", minus),
      plus: plus ? entries("plus", plus) : "same",
      weighted: false,
      // The file's own claim can only allow rows that are no derivatives, as `derive` makes them on request.
      boundaryOrder: file.boundaryOrder === 0 ? 0 : undefined,
      notes: [],
    },
    offset,
  );
  return { ...table, second: file.second && readSecond(file.second, table.r) };
}

/** The table in a closure file, for the audit. It may lack a norm, and be wrong in any way. */
export function readClosureTable(content: Uint8Array | string): Table {
  const file = checkShape(fileShape, readJson(content));
  const table = tableOf(file);
  return file.norm === undefined ? withSolvedNorm(table) : table;
}

/** The closure in a closure file, as it is written and not yet verified. */
export function readClosure(content: Uint8Array | string): Closure {
  const file = checkShape(fileShape, readJson(content));
  if (file.norm === undefined) throw new InputError("norm: is missing");
  const closure = closureOf(tableOf(file));
  if (!file.plus && !isCentral(closure.interior))
    throw new InputError("plus: is missing; only a central operator may leave it out");
  return closure;
}
