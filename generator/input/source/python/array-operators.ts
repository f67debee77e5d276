// Operators of which at least one operand is an array. What `*` and `**` mean, and the flavour of the result, follow
// from the flavours of the operands.

import { arrayEntry, entrywiseArray, permutedView, slicedView, wholeAxis } from "../machine/arrays.js";
import { invertedArray, multipliedArrays } from "../machine/matrices.js";
import { convertedNumber } from "../machine/numbers.js";
import { type Machine, spendWork } from "../machine/state.js";
import type { ArrayValue, SourceValue } from "../machine/values.js";
import { NP_BOOL, type NumpyType, npCommonType, npRealType, npResultType, npTypeOf } from "./dtypes.js";
import {
  type NumpyArray,
  npAsArray,
  npAsJax,
  npAsMatrix,
  npAtLeast,
  npCheckJaxTypes,
  npCopy,
  npEntry,
  npForm,
  npInOrder,
  npIsInOrder,
  npIsSparse,
  npNumberOf,
  npTabulated,
  npUnboxed,
} from "./ndarray.js";
import { pyInType, pyIsComparison, pyOnNumbers, pySignedNumber } from "./scalars.js";
import { type PythonRun, pyIndex, pyInteger, pyNeeds, pyRefuse } from "./values.js";

const flavourOf = (value: SourceValue): string => (value.is === "array" ? value.flavour : "");
const isScalar = (value: SourceValue): boolean =>
  value.is === "number" || (value.is === "array" && !value.shape.length);
const denseOf = (value: SourceValue): SourceValue => (value.is === "array" ? { ...value, flavour: "ndarray" } : value);

/** Applies a function to the entries of arrays and numbers, with broadcasting. */
export function npMapped(
  machine: Machine,
  type: NumpyType,
  operands: readonly SourceValue[],
  combine: (entries: SourceValue[]) => SourceValue,
): ArrayValue {
  const result = entrywiseArray(machine, { ...npForm(type), alignment: "last" }, operands, combine);
  const isInOrder = operands.every((each) => each.is !== "array" || each.shape.length < 2 || npIsInOrder(each));
  return isInOrder ? npInOrder(result) : result;
}

function onObjects(run: PythonRun, operator: string, a: SourceValue, b: SourceValue): SourceValue {
  if (a.is === "number" && b.is === "number") return pyOnNumbers(run, operator, a, b);
  return a.is === "number" ? b : a;
}

export function npEntrywise(run: PythonRun, operator: string, left: SourceValue, right: SourceValue): ArrayValue {
  const { machine } = run;
  const operands = [left, right].map((operand) => (operand.is === "number" ? operand : npAsArray(machine, operand)));
  const common = npResultType(operands);
  if (common === "object") {
    const boxed = operands.map((operand) => npAsArray(machine, operand, "object"));
    const type = pyIsComparison(operator) ? NP_BOOL : common;
    return npMapped(machine, type, boxed, ([a, b]) => onObjects(run, operator, a, b));
  }
  if (operator === "/" && run.floorsQuotients && common.kind === "integer") return npEntrywise(run, "//", left, right);
  const type = operator === "/" ? npRealType(common) : common;
  const resultType = pyIsComparison(operator) ? NP_BOOL : type;
  const alike = operands.map((operand) =>
    operand.is === "number" ? convertedNumber(machine, operand, type) : operand,
  );
  return npMapped(machine, resultType, alike, ([a, b]) => pyInType(machine, operator, a, b, type));
}

function productOfObjects(run: PythonRun, left: ArrayValue, right: ArrayValue): ArrayValue {
  const { machine } = run;
  const [a, b] = [left, right].map((factor) => npAsArray(machine, factor, "object"));
  if (a.shape[1] !== b.shape[0]) return pyRefuse("the sizes of the factors do not agree");
  return npTabulated(machine, [a.shape[0], b.shape[1]], "object", ([i, j]) => {
    spendWork(machine, a.shape[1]);
    let sum: SourceValue = pyInteger(0);
    for (let k = 0; k < a.shape[1]; k++)
      sum = onObjects(
        run,
        "+",
        sum,
        onObjects(run, "*", arrayEntry(machine, a, [i, k]), arrayEntry(machine, b, [k, j])),
      );
    return sum;
  });
}

/** The product of two matrices or vectors. */
export function npProduct(run: PythonRun, a: ArrayValue, b: ArrayValue): ArrayValue {
  if ([a, b].some(({ shape }) => shape.length === 0 || shape.length > 2))
    return pyRefuse("only products of matrices and vectors are read");
  const left = npAtLeast(a, 2);
  const right = b.shape.length === 1 ? permutedView(npAtLeast(b, 2)) : b;
  const type = npCommonType([npTypeOf(a), npTypeOf(b)]);
  const product =
    type === "object"
      ? productOfObjects(run, left, right)
      : multipliedArrays(run.machine, { flavour: "ndarray", type }, left, right);
  const picks = [a, b].map((factor, axis) => (factor.shape.length === 1 ? 0 : wholeAxis(product.shape[axis])));
  return slicedView(product, picks);
}

export function npInverse(machine: Machine, matrix: ArrayValue): ArrayValue {
  return invertedArray(machine, { flavour: "ndarray", type: npRealType(npTypeOf(matrix)) }, matrix);
}

export function npMatrixPower(run: PythonRun, matrix: ArrayValue, exponent: number): ArrayValue {
  const { machine } = run;
  const { shape } = matrix;
  if (shape.length !== 2 || shape[0] !== shape[1]) return pyRefuse("only a square matrix has powers");
  // NumPy gives the matrix itself for the first power.
  if (exponent === 1) return matrix;
  const base = exponent < 0 ? npInverse(machine, matrix) : matrix;
  const type = npTypeOf(base);
  let power = npTabulated(machine, shape, type, ([i, j]) => npNumberOf(i === j ? 1 : 0, type));
  for (let k = 0; k < Math.abs(exponent); k++) {
    spendWork(machine, 1);
    power = npProduct(run, power, base);
  }
  return power;
}

function onMatrices(run: PythonRun, operator: string, a: SourceValue, b: SourceValue): SourceValue {
  const { machine } = run;
  const matrixOf = (operand: SourceValue): ArrayValue => npAsArray(machine, operand);
  if (operator === "**") {
    if (flavourOf(a) !== "matrix") return pyRefuse("a matrix is no exponent");
    return npAsMatrix(npMatrixPower(run, matrixOf(a), pyIndex(machine, b)));
  }
  if (operator === "@") return npAsMatrix(npProduct(run, matrixOf(a), matrixOf(b)));
  if (operator !== "*") return npAsMatrix(npEntrywise(run, operator, a, b));
  if (isScalar(a) || isScalar(b)) {
    // The product with a number goes through np.dot, whose type for it depends on the version.
    const product = npEntrywise(run, operator, a, b);
    const common = npCommonType([a, b].map((operand) => npTypeOf(matrixOf(operand))));
    return common === npTypeOf(product) ? npAsMatrix(product) : pyRefuse("the type of this product is not known");
  }
  return npAsMatrix(npProduct(run, npAtLeast(matrixOf(a), 2), npAtLeast(matrixOf(b), 2)));
}

export function npAsSparse(array: ArrayValue, flavour: string, format?: string): NumpyArray {
  if (array.shape.length !== 2 || array.type === undefined) return pyRefuse("a sparse matrix has two axes of numbers");
  return { ...array, flavour, format, isReadOnly: false };
}

function sparseByNumber(run: PythonRun, operator: string, sparse: NumpyArray, number: SourceValue): SourceValue {
  const result = npEntrywise(run, operator, denseOf(sparse), number);
  // In some formats and versions, SciPy keeps the type of the matrix, and in others it widens it.
  const isSure = result.type === npCommonType([npTypeOf(sparse), npTypeOf(npAsArray(run.machine, number))]);
  const isCompressed = !["lil", "dok"].includes(sparse.format ?? "");
  const isKept = result.type === sparse.type;
  if (operator === "/" ? !(isKept && isSure) && !(isCompressed && !isKept) : !isSure)
    return pyRefuse("the type of this sparse result depends on the version of SciPy");
  return npAsSparse(result, sparse.flavour, sparse.format);
}

function onSparse(run: PythonRun, operator: string, a: SourceValue, b: SourceValue): SourceValue {
  const { machine } = run;
  const sparse = (npIsSparse(a) ? a : b) as NumpyArray;
  const other = sparse === a ? b : a;
  if (other.is === "number" && (operator === "*" || (operator === "/" && sparse === a)))
    return sparseByNumber(run, operator, sparse, other);
  const isMatrix = sparse.flavour === "sparse matrix";
  const isOdd = sparse.format === "dok" || (other as NumpyArray).format === "dok" || flavourOf(other) === "jax";
  if (isOdd || (npIsSparse(other) && flavourOf(other) !== sparse.flavour))
    return pyRefuse("arithmetic on these sorts of matrix is not read");
  if (operator === "**" && isMatrix && sparse === a && pyIndex(machine, b) > 1)
    return npAsSparse(npMatrixPower(run, sparse, pyIndex(machine, b)), sparse.flavour);
  const [left, right] = [a, b].map((operand) => npAsArray(machine, denseOf(operand)));
  const isProduct = operator === "@" || (operator === "*" && isMatrix);
  const isEntrywise = operator === "+" || operator === "-" || (operator === "*" && npIsSparse(other));
  if (!isProduct && !(isEntrywise && left.shape.join() === right.shape.join()))
    return pyRefuse(`"${operator}" is not read for these operands, of which one is sparse`);
  const result = isProduct ? npProduct(run, left, right) : npEntrywise(run, operator, left, right);
  if (npIsSparse(other)) return npAsSparse(result, sparse.flavour);
  if (!isMatrix && flavourOf(other) === "matrix") return pyRefuse("np.matrix beside a sparse array is not read");
  return flavourOf(other) === "matrix" || (isMatrix && !isProduct) ? npAsMatrix(result) : result;
}

export function npOnArrays(run: PythonRun, operator: string, a: SourceValue, b: SourceValue): SourceValue {
  const { machine } = run;
  const unknown = [a, b].find(({ is }) => is === "unknown" || is === "open");
  if (unknown) return pyNeeds("an array", unknown);
  const flavours = [a, b].map(flavourOf);
  if (npIsSparse(a) || npIsSparse(b)) return onSparse(run, operator, a, b);
  const isJax = flavours.includes("jax");
  if (flavours.includes("matrix") && !isJax) return onMatrices(run, operator, a, b);
  if (isJax) npCheckJaxTypes([a, b]);
  const result =
    operator === "@" ? npProduct(run, npAsArray(machine, a), npAsArray(machine, b)) : npEntrywise(run, operator, a, b);
  return isJax ? npAsJax(machine, result, true) : npUnboxed(machine, result);
}

/** A new array in the flavour of another. */
export function npLike(machine: Machine, model: NumpyArray, result: ArrayValue): SourceValue {
  if (model.flavour === "jax") return npAsJax(machine, result);
  if (npIsSparse(model)) return npAsSparse(result, model.flavour, model.format);
  return model.flavour === "matrix" ? npAsMatrix(result) : result;
}

export function npSignedArray(machine: Machine, operator: string, array: NumpyArray): SourceValue {
  if (npIsSparse(array) && operator !== "-") return pyRefuse(`"${operator}" is not defined for a sparse matrix`);
  const source = npCopy(machine, array);
  const entry = (index: readonly number[]): SourceValue =>
    pySignedNumber(machine, operator, npEntry(machine, source, index));
  const result = npTabulated(machine, array.shape, npTypeOf(array), entry);
  if (npIsInOrder(array)) npInOrder(result);
  return array.flavour === "ndarray" ? npUnboxed(machine, result) : npLike(machine, array, result);
}
