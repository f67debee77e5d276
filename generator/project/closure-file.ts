import { z } from "zod";
import type { Closure, SecondDerivative } from "../closure/closure.js";
import {
  coefficientAt,
  isCentral,
  leftReach,
  mirror,
  rightReach,
  type Stencil,
  trimStencil,
} from "../closure/stencil.js";
import { InputError, within } from "../errors.js";
import { type Matrix, matrix, tabulate, type Vector, withoutTrailingZeros } from "../exact/matrix.js";
import { ONE, ZERO } from "../exact/rational.js";
import { readJson } from "../input/json.js";
import { readInteger, readNumber, splitList } from "../input/number.js";
import { checkShape, integerShape, listShape, numberShape } from "../input/shape.js";
import { LIMITS } from "../limits.js";

const rowsShape = z
  .array(listShape)
  .min(1, "needs at least one row")
  .max(LIMITS.r, `is past the limit of ${LIMITS.r} on r`);

const stencilShape = z.object({ offset: integerShape, coefficients: listShape });

const fileShape = z.object({
  interior: stencilShape,
  norm: z.union([listShape, z.array(z.array(numberShape))], {
    error: (issue) => (issue.input === undefined ? undefined : "must be a list of weights, or a list of rows"),
  }),
  minus: rowsShape,
  plus: rowsShape.optional(),
  second: z.object({ interior: stencilShape, rows: rowsShape, boundaryDerivative: listShape }).optional(),
});

type List = z.infer<typeof listShape>;

function readList(field: string, list: List, most: number): Vector {
  const items = typeof list === "string" ? within(field, () => splitList(list)) : list;
  if (items.length > most) throw new InputError(`${field}: ${items.length} entries are past the limit of ${most}`);
  return items.map((item, j) => within(`${field}[${j}]`, () => readNumber(item).value));
}

function readNorm(norm: z.infer<typeof fileShape>["norm"]): Matrix {
  if (typeof norm === "string" || !norm.some(Array.isArray)) {
    const weights = readList("norm", norm as List, LIMITS.r);
    return matrix(weights.length, weights.length, (i, j) => (i === j ? weights[i] : ZERO));
  }
  if (norm.length > LIMITS.r) throw new InputError(`norm: is past the limit of ${LIMITS.r} on r`);
  return (norm as List[]).map((row, i) => readList(`norm[${i}]`, row, norm.length));
}

/** The rows that are given, continued by the stencil. */
function readRows(field: string, given: readonly List[], stencil: Stencil, r: number): Matrix {
  return tabulate(r, (i) => {
    if (i < given.length) return withoutTrailingZeros(readList(`${field}[${i}]`, given[i], 2 * LIMITS.r));
    if (i < leftReach(stencil))
      throw new InputError(`${field}: row ${i} is missing, and the stencil does not fit there`);
    return withoutTrailingZeros(tabulate(i + rightReach(stencil) + 1, (j) => coefficientAt(stencil, j - i)));
  });
}

function readStencil(field: string, { offset, coefficients }: z.infer<typeof stencilShape>): Stencil {
  const stencil = trimStencil({
    offset: within(`${field}.offset`, () => readInteger(offset, -LIMITS.r, LIMITS.r)),
    coefficients: readList(`${field}.coefficients`, coefficients, LIMITS.stencilWidth),
  });
  if (stencil.coefficients.length === 0) throw new InputError(`${field}.coefficients: all are zero`);
  return stencil;
}

function readSecond(second: NonNullable<z.infer<typeof fileShape>["second"]>, r: number): SecondDerivative {
  const interior = readStencil("second.interior", second.interior);
  return {
    interior,
    rows: readRows("second.rows", second.rows, interior, r),
    boundaryDerivative: readList("second.boundaryDerivative", second.boundaryDerivative, 2 * LIMITS.r),
  };
}

/** The closure in a closure file, as it is written and not yet verified. */
export function readClosure(content: Uint8Array | string): Closure {
  const file = checkShape(fileShape, readJson(content));
  const interior = readStencil("interior", file.interior);
  if (!file.plus && !isCentral(interior))
    throw new InputError("plus: is missing; only a central operator may leave it out");
  const plus = file.plus ?? file.minus;
  const norm = readNorm(file.norm);
  const r = Math.max(
    norm.length,
    file.minus.length,
    plus.length,
    file.second?.rows.length ?? 0,
    leftReach(interior),
    rightReach(interior),
  );
  return {
    interior,
    norm: matrix(r, r, (i, j) => norm[i]?.[j] ?? (i === j && i >= norm.length ? ONE : ZERO)),
    minus: readRows("minus", file.minus, interior, r),
    plus: readRows("plus", plus, mirror(interior), r),
    second: file.second && readSecond(file.second, r),
  };
}
