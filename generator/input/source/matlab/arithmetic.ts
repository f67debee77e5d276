// The built-in functions that compute: those of single entries, those that work along an axis, and the operators by name.

import { entryCountOf } from "../machine/arrays.js";
import { magnitudeOfNumber, realFunction, remainderOfNumbers, squareRootOf } from "../machine/functions.js";
import {
  convertedNumber,
  isNothing,
  numberOperation,
  type RoundingRule,
  roundedNumber,
  truthOfNumber,
  wholeNumberIn,
} from "../machine/numbers.js";
import { exactNumber, truthValue } from "../machine/open.js";
import { type Machine, spendWork } from "../machine/state.js";
import {
  type ArrayValue,
  BOOLEAN,
  DOUBLE,
  NotUnderstood,
  type NumberType,
  type SourceValue,
} from "../machine/values.js";
import { matlabSelection } from "./indexing.js";
import { withMatlabRank } from "./joining.js";
import {
  type MatlabEntryRule,
  matlabBinary,
  matlabComparison,
  matlabEntrywise,
  matlabInverse,
  matlabUnary,
  throughDouble,
} from "./operators.js";
import { matlabAxisOf } from "./shaping.js";
import {
  arrayLike,
  asMatlabMatrix,
  failureFor,
  floatingClass,
  inMatlabClass,
  isRowOrColumn,
  MATLAB_CLASSES,
  type MatlabBuiltIn,
  type MatlabBuiltIns,
  mappedMatrix,
  matlabDouble,
  matlabForm,
  matlabTextIn,
  matrixInClass,
} from "./values.js";

type EntryFunction = (machine: Machine, x: SourceValue, type: NumberType) => SourceValue;
/** What is made of the entries along one axis. */
type LineRule = (machine: Machine, line: readonly SourceValue[], type: NumberType) => SourceValue[];

/** The largest whole number whose factorial a double holds exactly. */
const LARGEST_FACTORIAL = 18;

function ofEntries(f: EntryFunction): MatlabBuiltIn {
  function result(machine: Machine, [value]: readonly SourceValue[]): ArrayValue {
    const matrix = asMatlabMatrix(machine, value);
    if (matrix.type === BOOLEAN) throw new NotUnderstood("this function is not read for truth values");
    const type = floatingClass([matrix]);
    return mappedMatrix(machine, matrix, type, (x) => f(machine, x, type));
  }
  return [1, 1, result];
}

const smooth = (f: (x: number) => number): MatlabBuiltIn =>
  ofEntries((machine, x, type) => realFunction(machine, f, x, type));
const rounding = (rule: RoundingRule): MatlabBuiltIn =>
  ofEntries((machine, x, type) => roundedNumber(machine, x, rule, type));
const ofPairs = (rule: MatlabEntryRule): MatlabBuiltIn => [
  2,
  2,
  (machine, [a, b]) => matlabEntrywise(rule)(machine, a, b),
];

const sign: EntryFunction = (machine, x, type) => {
  const [isAbove, isBelow] = ([">", "<"] as const).map((way) =>
    matlabComparison(way)(machine, x, matlabDouble(0), type),
  );
  return numberOperation(machine, "-", isAbove, isBelow, type);
};

const factorial: EntryFunction = (machine, x, type) => {
  const n = wholeNumberIn(machine, x);
  if (n < 0 || n > LARGEST_FACTORIAL) throw new NotUnderstood(`a factorial is read from 0 to ${LARGEST_FACTORIAL}`);
  return convertedNumber(
    machine,
    matlabDouble(Array.from({ length: n }, (_, k) => k + 1).reduce((a, b) => a * b, 1)),
    type,
  );
};

function remainder(rule: "down" | "towardZero"): MatlabBuiltIn {
  return ofPairs((machine, a, b, type) => {
    const [x, y] = [a, b].map((each) => inMatlabClass(machine, each, type));
    if (
      type.kind === "integer" &&
      [a, b].some((each, k) => wholeNumberIn(machine, each) !== wholeNumberIn(machine, [x, y][k]))
    )
      throw new NotUnderstood("this number does not fit the integer class");
    if (rule === "down" && isNothing(y)) return x;
    return throughDouble((_, p, q, wide) => remainderOfNumbers(machine, p, q, rule, wide))(machine, x, y, type);
  });
}

function alongAxis(
  machine: Machine,
  matrix: ArrayValue,
  dimension: SourceValue | undefined,
  type: NumberType,
  rule: LineRule,
): ArrayValue {
  if (matrix.store.cells.length === 0 && (!isRowOrColumn(matrix) || dimension))
    throw new NotUnderstood("this is not read for an empty matrix");
  const axis = matlabAxisOf(machine, matrix.shape, dimension);
  const { shape, store } = withMatlabRank(matrix, axis + 1);
  const inner = entryCountOf(shape.slice(0, axis));
  const outer = entryCountOf(shape.slice(axis + 1));
  const cells: SourceValue[] = [];
  let length = 0;
  for (let block = 0; block < outer; block++) {
    for (let i = 0; i < inner; i++) {
      const line = Array.from({ length: shape[axis] }, (_, k) => store.cells[i + inner * (k + shape[axis] * block)]);
      const results = rule(machine, line, type);
      length = results.length;
      for (const [k, result] of results.entries()) cells[i + inner * (k + length * block)] = result;
    }
  }
  return arrayLike(machine, matlabForm(type), shape.with(axis, length), cells);
}

function ofLines(rule: LineRule, resultType?: NumberType): MatlabBuiltIn {
  function result(machine: Machine, [value, dimension]: readonly SourceValue[]): ArrayValue {
    const matrix = asMatlabMatrix(machine, value);
    return alongAxis(machine, matrix, dimension, resultType ?? floatingClass([matrix]), rule);
  }
  return [1, 2, result];
}

/** The partial sums or products, from the empty one on. */
function running(
  machine: Machine,
  operation: "+" | "*",
  line: readonly SourceValue[],
  type: NumberType,
): SourceValue[] {
  const totals: SourceValue[] = [exactNumber(operation === "+" ? 0 : 1, type)];
  for (const [k, entry] of line.entries()) totals.push(numberOperation(machine, operation, totals[k], entry, type));
  return totals;
}

function truthsOf(machine: Machine, line: readonly SourceValue[]): boolean[] {
  return line.map((entry) => {
    const truth = truthOfNumber(machine, entry);
    if (typeof truth !== "boolean") throw failureFor(truth);
    return truth;
  });
}

function differences(machine: Machine, [value, order, dimension]: readonly SourceValue[]): ArrayValue {
  const matrix = asMatlabMatrix(machine, value);
  const count = order ? wholeNumberIn(machine, order) : 1;
  if (count < 1 || count >= (matrix.shape[matlabAxisOf(machine, matrix.shape, dimension)] ?? 1))
    throw new NotUnderstood("the array is too short for this difference");
  return alongAxis(machine, matrix, dimension, floatingClass([matrix]), (_, line, type) => {
    spendWork(machine, count * line.length);
    let rest = [...line];
    for (let k = 0; k < count; k++)
      rest = rest.slice(1).map((next, i) => numberOperation(machine, "-", next, rest[i], type));
    return rest;
  });
}

function extreme(comparison: "<" | ">"): MatlabBuiltIn {
  const better: MatlabEntryRule = (machine, a, b, type) => {
    const isSame = a.is === "number" && b.is === "number" && a.held === b.held && a.value.equals(b.value);
    const wins =
      isSame && a.spacing === b.spacing ? truthValue(false) : matlabComparison(comparison)(machine, b, a, type);
    return wins.is === "number" ? inMatlabClass(machine, wins.held ? b : a, type) : wins;
  };
  function result(machine: Machine, [value, other, dimension]: readonly SourceValue[]): SourceValue {
    const matrix = asMatlabMatrix(machine, value);
    const second = other && asMatlabMatrix(machine, other);
    if (matrix.type === BOOLEAN || matrix.store.cells.length === 0 || (dimension && second.store.cells.length > 0))
      throw new NotUnderstood("min and max are not read for these arguments");
    if (other && !dimension) return matlabEntrywise(better)(machine, value, other);
    return alongAxis(machine, matrix, dimension, matrix.type, (_, line, type) => [
      line.reduce((a, b) => better(machine, a, b, type)),
    ]);
  }
  return [1, 3, result];
}

function find(machine: Machine, [value]: readonly SourceValue[]): ArrayValue {
  const { places, shape } = matlabSelection(
    machine,
    matrixInClass(machine, asMatlabMatrix(machine, value), BOOLEAN),
    0,
  );
  return arrayLike(
    machine,
    matlabForm(DOUBLE),
    shape,
    places.map((place) => matlabDouble(place + 1)),
  );
}

function cast(machine: Machine, [value, name]: readonly SourceValue[]): ArrayValue {
  const type = MATLAB_CLASSES.get(matlabTextIn(machine, name));
  if (!type) throw new NotUnderstood("this class is not read");
  return matrixInClass(machine, asMatlabMatrix(machine, value), type);
}

function dot(machine: Machine, inputs: readonly SourceValue[]): SourceValue {
  const [a, b] = inputs.map((input) => asMatlabMatrix(machine, input));
  const count = a.store.cells.length;
  if (![a, b].every(isRowOrColumn) || b.store.cells.length !== count)
    throw new NotUnderstood("dot is read for two vectors of one length");
  return matlabBinary(
    machine,
    "*",
    arrayLike(machine, a, [1, count], a.store.cells),
    arrayLike(machine, b, [count, 1], b.store.cells),
  );
}

const OPERATOR_NAMES = {
  plus: "+",
  minus: "-",
  times: ".*",
  rdivide: "./",
  ldivide: ".\\",
  power: ".^",
  mtimes: "*",
  mrdivide: "/",
  mldivide: "\\",
  mpower: "^",
  eq: "==",
  ne: "~=",
  and: "&",
  or: "|",
  xor: "xor",
};

const operatorsByName = Object.entries(OPERATOR_NAMES).map(([name, operator]): [string, MatlabBuiltIn] => [
  name,
  [2, 2, (machine, [a, b]) => matlabBinary(machine, operator, a, b)],
]);

const conversions = [...MATLAB_CLASSES].map(([name, type]): [string, MatlabBuiltIn] => [
  name,
  [1, 1, (machine, [value]) => matrixInClass(machine, asMatlabMatrix(machine, value), type)],
]);

export const MATLAB_ARITHMETIC: MatlabBuiltIns = {
  ...Object.fromEntries([...operatorsByName, ...conversions]),
  "transpose ctranspose": [1, 1, (machine, [value]) => matlabUnary(machine, "'", value)],
  cast: [2, 2, cast],
  dot: [2, 2, dot],
  nnz: [
    1,
    1,
    (machine, [value]) =>
      matlabDouble(truthsOf(machine, asMatlabMatrix(machine, value).store.cells).filter(Boolean).length),
  ],
  uminus: [1, 1, (machine, [value]) => matlabUnary(machine, "-", value)],
  not: [1, 1, (machine, [value]) => matlabUnary(machine, "~", value)],
  inv: [1, 1, (machine, [value]) => matlabInverse(machine, value)],
  abs: ofEntries(magnitudeOfNumber),
  sqrt: ofEntries(squareRootOf),
  "real conj": ofEntries((_, x) => x),
  sign: ofEntries(sign),
  factorial: ofEntries(factorial),
  exp: smooth(Math.exp),
  log: smooth(Math.log),
  sin: smooth(Math.sin),
  cos: smooth(Math.cos),
  tan: smooth(Math.tan),
  atan: smooth(Math.atan),
  tanh: smooth(Math.tanh),
  floor: rounding("down"),
  ceil: rounding("up"),
  fix: rounding("towardZero"),
  round: rounding("halfAway"),
  mod: remainder("down"),
  rem: remainder("towardZero"),
  sum: ofLines((machine, line, type) => running(machine, "+", line, type).slice(-1)),
  prod: ofLines((machine, line, type) => running(machine, "*", line, type).slice(-1)),
  mean: ofLines((machine, line, type) => [
    numberOperation(machine, "/", running(machine, "+", line, type)[line.length], matlabDouble(line.length), type),
  ]),
  cumsum: ofLines((machine, line, type) => running(machine, "+", line, type).slice(1)),
  cumprod: ofLines((machine, line, type) => running(machine, "*", line, type).slice(1)),
  any: ofLines((machine, line) => [truthValue(truthsOf(machine, line).includes(true))], BOOLEAN),
  all: ofLines((machine, line) => [truthValue(!truthsOf(machine, line).includes(false))], BOOLEAN),
  diff: [1, 3, differences],
  min: extreme("<"),
  max: extreme(">"),
  find: [1, 1, find],
};
