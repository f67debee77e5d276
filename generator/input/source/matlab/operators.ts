// The operators of MATLAB and Octave on values: arithmetic in the promoted class, comparisons, and matrix algebra.

import { quoted } from "../../../errors.js";
import { entrywiseArray, permutedView, shapeText } from "../machine/arrays.js";
import { powerOfNumber } from "../machine/functions.js";
import { invertedArray, matrixOfDiagonals, multipliedArrays, solvedSystem } from "../machine/matrices.js";
import {
  type BasicOperation,
  comparedNumbers,
  convertedNumber,
  type NumberComparison,
  negatedNumber,
  numberOperation,
  truthOfNumber,
  wholeNumberIn,
} from "../machine/numbers.js";
import { settled, switchTest, truthValue } from "../machine/open.js";
import { type Machine, spendWork, unknownBecause } from "../machine/state.js";
import {
  type ArrayValue,
  BOOLEAN,
  DOUBLE,
  NotUnderstood,
  type NumberType,
  SINGLE,
  type SourceValue,
  type UnknownValue,
} from "../machine/values.js";
import {
  asMatlabArray,
  asMatlabMatrix,
  copyByColumns,
  failureFor,
  floatingClass,
  inMatlabClass,
  knownMatlabValue,
  type MatlabMatrix,
  mappedMatrix,
  matlabDouble,
  matlabForm,
  promotedClass,
  refuseInsideTry,
  unwrapped,
  withTwoAxes,
} from "./values.js";

/** What is done with one pair of entries. `type` is the promoted class of the operands. */
export type MatlabEntryRule = (machine: Machine, a: SourceValue, b: SourceValue, type: NumberType) => SourceValue;
type BinaryRule = (machine: Machine, a: SourceValue, b: SourceValue) => SourceValue;

/** An operation on each pair of entries, with broadcasting. */
export function matlabEntrywise(rule: MatlabEntryRule, resultType?: NumberType): BinaryRule {
  return (machine, left, right) => {
    const a = knownMatlabValue(machine, left);
    const b = knownMatlabValue(machine, right);
    if (a.is === "number" && b.is === "number") return rule(machine, a, b, promotedClass([a.type, b.type]));
    const matrices = [a, b].map((value) => asMatlabMatrix(machine, value));
    const type = promotedClass(matrices.map((matrix) => matrix.type));
    // Octave does not broadcast a sparse or a diagonal matrix.
    const broadcasts = a.is === "array" && b.is === "array" && shapeText(a.shape) !== shapeText(b.shape);
    if (broadcasts) refuseInsideTry(machine, "broadcasting");
    const form = { ...matlabForm(resultType ?? type), alignment: "first" } as const;
    return entrywiseArray(machine, form, [a, b], ([x, y]) => rule(machine, x, y, type));
  };
}

/** Arithmetic with an integer is done in double precision, and then rounded. */
export function throughDouble(rule: MatlabEntryRule): MatlabEntryRule {
  return (machine, a, b, type) =>
    type.kind === "integer" ? inMatlabClass(machine, rule(machine, a, b, DOUBLE), type) : rule(machine, a, b, type);
}

const arithmetic = (operation: BasicOperation): BinaryRule =>
  matlabEntrywise(throughDouble((machine, a, b, type) => numberOperation(machine, operation, a, b, type)));

const entryPower: MatlabEntryRule = (machine, a, b, type) => {
  if (type.kind === "integer" && wholeNumberIn(machine, b) < 0)
    throw new NotUnderstood("a negative power of an integer is not read");
  if (type.kind === "integer") wholeNumberIn(machine, a);
  return throughDouble(powerOfNumber)(machine, a, b, type);
};

/** Two computed numbers that are equal on paper, but that no float holds, may differ by the order of a library's sums. */
function isFragileTie(a: SourceValue, b: SourceValue): boolean {
  if (a.is !== "number" || b.is !== "number" || a === b || (a.decimal && b.decimal)) return false;
  const { d } = a.value;
  return (d & (d - 1n)) !== 0n && a.value.equals(b.value);
}

export function matlabComparison(comparison: NumberComparison): MatlabEntryRule {
  return (machine, a, b, type) => {
    const holds = comparedNumbers(machine, comparison, a, b);
    const [x, y] = type === SINGLE ? [a, b].map((each) => convertedNumber(machine, each, SINGLE)) : [a, b];
    const holdsInClass = comparedNumbers(machine, comparison, x, y);
    if (holds.is === "unknown") return holds;
    const isFirm = holdsInClass === holds && !isFragileTie(a, b);
    return isFirm ? holds : unknownBecause(machine, "the outcome depends on round-off");
  };
}

function equality(comparison: "==" | "!="): BinaryRule {
  const compare = matlabEntrywise(matlabComparison(comparison), BOOLEAN);
  return (machine, left, right) => {
    const tested = switchTest(machine, left, right);
    if (tested) return tested.is === "unknown" ? tested : truthValue(comparison === "!=");
    const a = settled(machine, left);
    const b = settled(machine, right);
    if (a.is !== "text" || b.is !== "text") return compare(machine, a, b);
    if (a.text.length !== 1 || b.text.length !== 1) throw new NotUnderstood("texts are compared letter by letter");
    return truthValue((a.text === b.text) === (comparison === "=="));
  };
}

function logical(combine: (a: boolean, b: boolean) => boolean): BinaryRule {
  const rule: MatlabEntryRule = (machine, a, b) => {
    const x = truthOfNumber(machine, a);
    const y = truthOfNumber(machine, b);
    if (typeof x !== "boolean") return x;
    return typeof y === "boolean" ? truthValue(combine(x, y)) : y;
  };
  return matlabEntrywise(rule, BOOLEAN);
}

export const matlabTransposed = (machine: Machine, value: SourceValue): ArrayValue =>
  copyByColumns(machine, permutedView(withTwoAxes(asMatlabArray(machine, value))));

const isOneNumber = (machine: Machine, value: SourceValue): boolean => knownMatlabValue(machine, value).is === "number";

/** Matrix algebra passes over zeros, but an entry that is not known may be infinite, and 0·∞ is not 0. */
function knownMatrix(machine: Machine, value: SourceValue): MatlabMatrix {
  const matrix = withTwoAxes(asMatlabMatrix(machine, value));
  const unknown = matrix.store.cells.find((cell) => cell.is === "unknown");
  if (unknown) throw failureFor(unknown);
  return matrix;
}

function algebra(machine: Machine, work: typeof multipliedArrays, left: SourceValue, right: SourceValue): ArrayValue {
  const matrices = [left, right].map((value) => knownMatrix(machine, value));
  return work(machine, matlabForm(floatingClass(matrices)), matrices[0], matrices[1]);
}

export function matlabInverse(machine: Machine, value: SourceValue): ArrayValue {
  const matrix = knownMatrix(machine, value);
  return invertedArray(machine, matlabForm(floatingClass([matrix])), matrix);
}

const entryProduct = arithmetic("*");
const entryQuotient = arithmetic("/");

const product: BinaryRule = (machine, a, b) =>
  isOneNumber(machine, a) || isOneNumber(machine, b)
    ? entryProduct(machine, a, b)
    : algebra(machine, multipliedArrays, a, b);

const leftQuotient: BinaryRule = (machine, a, b) =>
  isOneNumber(machine, a) ? entryQuotient(machine, b, a) : algebra(machine, solvedSystem, a, b);

const rightQuotient: BinaryRule = (machine, a, b) => {
  if (isOneNumber(machine, b)) return entryQuotient(machine, a, b);
  const transposed = algebra(machine, solvedSystem, matlabTransposed(machine, b), matlabTransposed(machine, a));
  return matlabTransposed(machine, transposed);
};

const matrixPower: BinaryRule = (machine, a, b) => {
  if (!isOneNumber(machine, b)) throw new NotUnderstood("a matrix as an exponent is not read");
  if (isOneNumber(machine, a)) return matlabEntrywise(entryPower)(machine, a, b);
  const matrix = knownMatrix(machine, a);
  const { shape } = matrix;
  if (shape[0] !== shape[1]) throw new NotUnderstood("only a square matrix has powers");
  const exponent = wholeNumberIn(machine, b);
  const form = matlabForm(floatingClass([matrix, asMatlabMatrix(machine, b)]));
  const factor = exponent < 0 ? invertedArray(machine, form, matrix) : matrix;
  let power = matrixOfDiagonals(machine, { ...form, shape }, (k) => (k === 0 ? matlabDouble(1) : undefined));
  for (let k = 0; k < Math.abs(exponent) && shape[0] > 0; k++) power = multipliedArrays(machine, form, power, factor);
  return power;
};

const BINARY_RULES = new Map<string, BinaryRule>([
  ["+", arithmetic("+")],
  ["-", arithmetic("-")],
  [".*", entryProduct],
  ["./", entryQuotient],
  [".\\", (machine, a, b) => entryQuotient(machine, b, a)],
  [".^", matlabEntrywise(entryPower)],
  ["*", product],
  ["/", rightQuotient],
  ["\\", leftQuotient],
  ["^", matrixPower],
  ["==", equality("==")],
  ["~=", equality("!=")],
  ...(["<", "<=", ">", ">="] as const).map((each) => [each, matlabEntrywise(matlabComparison(each), BOOLEAN)] as const),
  ["&", logical((a, b) => a && b)],
  ["|", logical((a, b) => a || b)],
  ["xor", logical((a, b) => a !== b)],
]);

export function matlabBinary(machine: Machine, operator: string, a: SourceValue, b: SourceValue): SourceValue {
  const rule = BINARY_RULES.get(operator);
  if (!rule) throw new NotUnderstood(`${quoted(operator)} is not understood here`);
  return unwrapped(rule(machine, a, b));
}

function negation(machine: Machine, value: SourceValue): SourceValue {
  const holds = truthOfNumber(machine, value);
  return typeof holds === "boolean" ? truthValue(!holds) : holds;
}

export function matlabUnary(machine: Machine, operator: string, operand: SourceValue): SourceValue {
  if (operator === "'") return unwrapped(matlabTransposed(machine, operand));
  if (operator === "~" && operand.is === "open") return negation(machine, operand);
  const matrix = asMatlabMatrix(machine, operand);
  if (operator === "~") return unwrapped(mappedMatrix(machine, matrix, BOOLEAN, (x) => negation(machine, x)));
  if (operator === "+" && matrix.type === BOOLEAN)
    throw new NotUnderstood("MATLAB and Octave differ on the class of +true");
  if (operator === "+") return operand;
  const type = promotedClass([matrix.type]);
  return unwrapped(
    mappedMatrix(machine, matrix, type, (x) => negatedNumber(machine, convertedNumber(machine, x, type))),
  );
}

/** An array is true if it has entries, and none is zero. */
export function matlabTruth(machine: Machine, value: SourceValue): boolean | UnknownValue {
  if (value.is !== "array") return truthOfNumber(machine, value);
  spendWork(machine, value.store.cells.length);
  const truths = asMatlabMatrix(machine, value).store.cells.map((cell) => truthOfNumber(machine, cell));
  return truths.find((truth) => typeof truth !== "boolean") ?? (truths.length > 0 && !truths.includes(false));
}
