// Julia's arithmetic operators on numbers, arrays, multiples of I and rows of coefficients. Without a dot, * and \ are
// those of matrices.

import { arrayEntries, arrayOfCells, permutedView, shapeText, withLineOf } from "../machine/arrays.js";
import { invertedArray, multipliedArrays, solvedSystem } from "../machine/matrices.js";
import { exactNumber, truthValue } from "../machine/open.js";
import type { Machine } from "../machine/state.js";
import {
  type ArrayValue,
  type KnownNumber,
  NotUnderstood,
  type NumberType,
  SINGLE,
  type SourceValue,
} from "../machine/values.js";
import { collectedJuliaArray } from "./elements.js";
import {
  convertedInJulia,
  juliaFieldType,
  juliaOperation,
  juliaSumType,
  negatedInJulia,
  promotedInJulia,
} from "./scalars.js";
import {
  isJuliaArray,
  type JuliaArray,
  type JuliaArrayKind,
  juliaArrayIn,
  juliaArrayOfMatrix,
  juliaEntriesOf,
  juliaEntryAt,
  juliaKindFrom,
  juliaMatrixOf,
  juliaNumberTypeOf,
  newJuliaArray,
  newJuliaView,
  tabulatedInJulia,
} from "./storage.js";
import { JULIA_ROW, juliaTypeOfNumber } from "./types.js";
import { isJuliaScaling, juliaNeeds, juliaScalingBy } from "./values.js";

export const isJuliaRow = (value: SourceValue): value is ArrayValue =>
  value.is === "array" && value.flavour === JULIA_ROW;

/** A row of SummationByPartsOperators.jl, whose first coefficient is that of the point `start`. It cannot be changed. */
export function newJuliaRow(
  machine: Machine,
  start: number,
  type: NumberType,
  entries: readonly SourceValue[],
): ArrayValue {
  const cells = entries.map((entry) => convertedInJulia(machine, entry, type));
  const row = arrayOfCells(machine, { flavour: JULIA_ROW, shape: [cells.length], lower: [start], type }, cells);
  row.store.isConstant = true;
  return row;
}

function rowSum(machine: Machine, a: ArrayValue, b: ArrayValue, type: NumberType): SourceValue {
  const starts = [a, b].map(({ lower = [1] }) => lower[0]);
  const start = Math.min(...starts);
  const length = Math.max(starts[0] + a.shape[0], starts[1] + b.shape[0]) - start;
  const entries = tabulatedInJulia(machine, [length], (k) => {
    const [x, y] = [a, b].map((row, which) => row.store.cells[start + k - starts[which]] ?? exactNumber(0, type));
    return juliaOperation(machine, "+", x, y);
  });
  return newJuliaRow(machine, start, type, entries);
}

/** Applies a function of one number to each entry. */
function entrywise(machine: Machine, value: SourceValue, f: (entry: SourceValue) => SourceValue): SourceValue {
  const keepingLine = (entry: SourceValue): SourceValue => withLineOf(entry, f(entry));
  if (isJuliaRow(value) && value.type)
    return newJuliaRow(
      machine,
      value.lower?.[0] ?? 1,
      value.type,
      arrayEntries(machine, value, "rows").map(keepingLine),
    );
  if (isJuliaScaling(value)) {
    const factor = f(value.factor);
    return factor.is === "number" ? juliaScalingBy(factor) : factor;
  }
  const array = juliaArrayIn(machine, value);
  const entries = juliaEntriesOf(machine, array);
  const kind = array.kind === "row" ? "row" : juliaKindFrom([array]);
  if (!array.element?.number) {
    const results = entries.map((entry) => (isJuliaArray(entry) ? entrywise(machine, entry, f) : keepingLine(entry)));
    return collectedJuliaArray(machine, { kind, shape: array.shape }, results);
  }
  const sample = f(exactNumber(1, array.element.number));
  if (sample.is !== "number") return sample;
  return newJuliaArray(
    machine,
    { kind, shape: array.shape, element: juliaTypeOfNumber(sample.type) },
    entries.map(keepingLine),
  );
}

export function juliaNegation(machine: Machine, value: SourceValue): SourceValue {
  const negated = (entry: SourceValue): SourceValue => negatedInJulia(machine, entry);
  return isScalar(value) ? negated(value) : entrywise(machine, value, negated);
}

const isScalar = ({ is }: SourceValue): boolean => is === "number" || is === "unknown" || is === "open";

export function juliaIdentity(
  machine: Machine,
  factor: KnownNumber,
  shape: readonly number[],
  kind: JuliaArrayKind,
): SourceValue {
  if (shape.length !== 2) throw new NotUnderstood("I needs a matrix");
  const zero = exactNumber(0, factor.type);
  const entries = tabulatedInJulia(machine, shape, (k) => (k % shape[0] === Math.floor(k / shape[0]) ? factor : zero));
  return newJuliaArray(machine, { kind, shape, element: juliaTypeOfNumber(factor.type) }, entries);
}

function sumOfArrays(machine: Machine, sign: string, left: SourceValue, right: SourceValue): SourceValue {
  const model = juliaArrayIn(machine, isJuliaScaling(left) ? right : left);
  const [a, b] = [left, right].map((value) =>
    juliaArrayIn(
      machine,
      isJuliaScaling(value) ? juliaIdentity(machine, value.factor, model.shape, juliaKindFrom([model])) : value,
    ),
  );
  const rank = Math.max(a.shape.length, b.shape.length);
  const [shape, other] = [a, b].map((array) => Array.from({ length: rank }, (_, axis) => array.shape[axis] ?? 1));
  if (shapeText(shape) !== shapeText(other))
    throw new NotUnderstood(`the sizes ${shapeText(a.shape)} and ${shapeText(b.shape)} do not agree`);
  const entries = tabulatedInJulia(machine, shape, (k) =>
    juliaArithmetic(machine, sign, juliaEntryAt(machine, a, k), juliaEntryAt(machine, b, k)),
  );
  const kind = a.kind === "row" && b.kind === "row" ? "row" : juliaKindFrom([a, b]);
  if (!a.element?.number || !b.element?.number) return collectedJuliaArray(machine, { kind, shape }, entries);
  return newJuliaArray(machine, { kind, shape, element: juliaTypeOfNumber(commonType(a, b)) }, entries);
}

const commonType = (a: JuliaArray, b: JuliaArray): NumberType =>
  juliaSumType(promotedInJulia(juliaNumberTypeOf(a), juliaNumberTypeOf(b)));

/** A matrix of one row may be the adjoint of a vector, whose adjoint and products have fewer dimensions. */
function checkIsNoRow({ kind, shape }: JuliaArray): void {
  if (kind === "other" && shape.length === 2 && shape[0] === 1)
    throw new NotUnderstood("it is not known whether this row is a matrix or the adjoint of a vector");
}

function product(machine: Machine, a: JuliaArray, b: JuliaArray): SourceValue {
  const isVector = b.shape.length === 1;
  if (isVector) checkIsNoRow(a);
  const form = { flavour: "other", type: commonType(a, b) };
  const matrix = multipliedArrays(machine, form, juliaMatrixOf(machine, a), juliaMatrixOf(machine, b));
  if (isVector && a.kind === "row") return matrix.store.cells[0];
  const kind = a.kind === "row" ? "row" : juliaKindFrom([a, b]);
  return juliaArrayOfMatrix(machine, kind, matrix, isVector ? [a.shape[0]] : matrix.shape);
}

/** Elimination in single precision loses digits in a way that depends on the algorithm. */
function solverForm(a: JuliaArray, b: JuliaArray): { flavour: string; type: NumberType } {
  const type = juliaFieldType(commonType(a, b));
  const isSingle = type === SINGLE || juliaNumberTypeOf(a) === SINGLE;
  if (a.shape.length !== 2 || (isSingle && a.kind !== "diagonal"))
    throw new NotUnderstood("a system with this matrix is not solved");
  return { flavour: "other", type };
}

export function juliaInverse(machine: Machine, value: SourceValue): SourceValue {
  if (isScalar(value)) return juliaOperation(machine, "/", truthValue(true), value);
  if (isJuliaScaling(value)) return entrywise(machine, value, (factor) => juliaInverse(machine, factor));
  const a = juliaArrayIn(machine, value);
  return juliaArrayOfMatrix(
    machine,
    juliaKindFrom([a]),
    invertedArray(machine, solverForm(a, a), juliaMatrixOf(machine, a)),
  );
}

/** A\B, or B/A if `isRight`. */
function solution(machine: Machine, a: JuliaArray, b: JuliaArray, isRight: boolean): SourceValue {
  const turned = (matrix: ArrayValue): ArrayValue => (isRight ? permutedView(matrix) : matrix);
  const [left, right] = [a, b].map((array) => turned(juliaMatrixOf(machine, array)));
  if (isRight && b.shape.length !== 2) throw new NotUnderstood("a vector is divided by a matrix");
  return juliaArrayOfMatrix(
    machine,
    juliaKindFrom([a, b]),
    turned(solvedSystem(machine, solverForm(a, b), left, right)),
    b.shape,
  );
}

const HIGHEST_POWER = 64;

function matrixPower(machine: Machine, base: SourceValue, exponent: KnownNumber): SourceValue {
  const array = juliaArrayIn(machine, base);
  const isPlain = exponent.type.kind === "integer" && Math.abs(exponent.held) <= HIGHEST_POWER;
  if (!isPlain || array.shape[0] !== array.shape[1]) throw new NotUnderstood("this power of a matrix is not read");
  const factor = exponent.held < 0 ? juliaInverse(machine, base) : base;
  let result = juliaIdentity(machine, exactNumber(1, juliaNumberTypeOf(array)), array.shape, juliaKindFrom([array]));
  for (let k = 0; k < Math.abs(exponent.held); k++)
    result = product(machine, juliaArrayIn(machine, result), juliaArrayIn(machine, factor));
  return result;
}

/** One of + - * / \ // ^, between two values that are settled. */
export function juliaArithmetic(machine: Machine, operator: string, a: SourceValue, b: SourceValue): SourceValue {
  if (isScalar(a) && isScalar(b)) return juliaOperation(machine, operator, a, b);
  const unknown = [a, b].find(({ is }) => is === "unknown" || is === "open");
  if (unknown) throw juliaNeeds("a value", unknown);
  const isSum = operator === "+" || operator === "-";
  if (isJuliaRow(a) && isJuliaRow(b) && a.type && operator === "+") return rowSum(machine, a, b, a.type);
  if (isSum && isJuliaScaling(a) && isJuliaScaling(b))
    return entrywise(machine, a, (x) => juliaOperation(machine, operator, x, b.factor));
  if (isSum) return sumOfArrays(machine, operator, a, b);
  const [left, right] = [a, b].map((value) => (isJuliaScaling(value) ? value.factor : value));
  const scalesLeft = right.is === "number" && a.is !== "number" && ["*", "/", "//"].includes(operator);
  if (scalesLeft) return entrywise(machine, a, (x) => juliaOperation(machine, operator, x, right));
  if (left.is === "number" && ["*", "\\"].includes(operator))
    return entrywise(machine, b, (x) => juliaOperation(machine, operator, left, x));
  if (operator === "^" && b.is === "number") return matrixPower(machine, a, b);
  const [first, second] = [a, b].map((value) => juliaArrayIn(machine, value));
  if (operator === "*") return product(machine, first, second);
  if (operator === "\\") return solution(machine, first, second, false);
  if (operator === "/") return solution(machine, second, first, true);
  throw new NotUnderstood(`${operator} is not read for these arrays`);
}

/** It is a view, as in Julia. */
export function juliaAdjoint(machine: Machine, value: SourceValue): SourceValue {
  if (value.is === "number" || isJuliaScaling(value)) return value;
  const array = juliaArrayIn(machine, value);
  const [height, width = 1] = array.shape;
  checkIsNoRow(array);
  if (array.shape.length > 2 || !juliaEntriesOf(machine, array).every(isScalar))
    throw new NotUnderstood("the adjoint of this array is not read");
  if (array.kind === "row") return newJuliaView(machine, { ...array, kind: "other", shape: [width] }, array.cellAt);
  const kept = array.kind === "symmetric" || array.kind === "diagonal" ? array.kind : "other";
  const form = { ...array, kind: array.shape.length === 1 ? "row" : kept, shape: [width, height] } as const;
  return newJuliaView(machine, form, (k) => array.cellAt(Math.floor(k / width) + (k % width) * height));
}
