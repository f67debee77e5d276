// The functions of NumPy that calculate: entry by entry, sums, products of matrices and linear systems.

import { arrayEntries, entryCountOf, permutedView, slicedView, wholeAxis } from "../../machine/arrays.js";
import { extremeNumber, realFunction, squareRootOf } from "../../machine/functions.js";
import { solvedSystem } from "../../machine/matrices.js";
import { truthOfNumber } from "../../machine/numbers.js";
import type { Machine } from "../../machine/state.js";
import type { ArrayValue, NumberType, SourceValue } from "../../machine/values.js";
import { npAssign, npNonzero, npSelectionOfView, npWrite } from "../array-indexing.js";
import { npEntrywise, npInverse, npLike, npMapped, npMatrixPower, npOnArrays, npProduct } from "../array-operators.js";
import { NP_BOOL, NP_INT32, NP_INT64, npCommonType, npRealType, npResultType, npTypeOf } from "../dtypes.js";
import {
  type NumpyArray,
  npAsArray,
  npAsMatrix,
  npAtLeast,
  npAxis,
  npFlattened,
  npIsSparse,
  npNumberOf,
  npPlain,
  npTabulated,
  npUnboxed,
} from "../ndarray.js";
import { pyBinary, pyUnary } from "../operators.js";
import { PY_NONE, PY_OMITTED, type PythonRun, pyIndex, pyIsAbsent, pyNeeds, pyRefuse, pyTuple } from "../values.js";
import { npDiagonal } from "./creation.js";
import { PY_SMOOTH_FUNCTIONS, pyMagnitude } from "./numbers.js";
import { type PythonRoutine, type PythonRoutines, pyChanging, pyMaking, pySharing } from "./routine.js";

const OPERATORS = { add: "+", subtract: "-", multiply: "*", divide: "/", power: "**" };

const operandOf = (machine: Machine, value: SourceValue): SourceValue =>
  value.is === "number" ? value : npPlain(machine, value);

const entrywise = (operator: string): PythonRoutine =>
  pyMaking("x1 x2", (run, [a, b]) =>
    npUnboxed(run.machine, npEntrywise(run, operator, operandOf(run.machine, a), operandOf(run.machine, b))),
  );

const smooth = (f: (machine: Machine, x: SourceValue, type: NumberType) => SourceValue): PythonRoutine =>
  pyMaking("x", ({ machine }, [x]) => {
    const array = npPlain(machine, x);
    const type = npRealType(npTypeOf(array));
    return npUnboxed(
      machine,
      npMapped(machine, type, [array], ([entry]) => f(machine, entry, type)),
    );
  });

function magnitudes(machine: Machine, value: SourceValue): SourceValue {
  const array = npPlain(machine, value);
  return npUnboxed(
    machine,
    npMapped(machine, npTypeOf(array), [array], ([entry]) => pyMagnitude(machine, entry)),
  );
}

/** Combines the entries along an axis, or all of them. `widens` says that small integers are summed as large ones. */
function reduction(
  combine: (run: PythonRun, entries: SourceValue[], one: SourceValue) => SourceValue,
  widens: boolean,
): PythonRoutine {
  return pyMaking("a axis?", (run, [a, given]) => {
    const { machine } = run;
    const own = npPlain(machine, a);
    const type = widens && (own.type === NP_BOOL || own.type === NP_INT32) ? NP_INT64 : npTypeOf(own);
    const array = npAsArray(machine, pyIsAbsent(given) ? npFlattened(machine, own) : own, type);
    const axis = pyIsAbsent(given) ? 0 : npAxis(pyIndex(machine, given), array.shape.length);
    const shape = array.shape.filter((_, k) => k !== axis);
    const result = npTabulated(machine, shape, type, (index) => {
      const line = slicedView(array, [...index.slice(0, axis), wholeAxis(array.shape[axis]), ...index.slice(axis)]);
      return combine(run, arrayEntries(machine, line, "rows"), npNumberOf(0, type));
    });
    return npUnboxed(machine, result);
  });
}

const sum = reduction(
  (run, entries, zero) => entries.reduce((total, entry) => pyBinary(run, "+", total, entry), zero),
  true,
);

function dot(run: PythonRun, [a, b]: readonly SourceValue[]): SourceValue {
  if (npIsSparse(a) || npIsSparse(b)) return pyRefuse("NumPy's product does not take a sparse matrix");
  const [left, right] = [a, b].map((factor) => (factor.is === "array" ? factor : npAsArray(run.machine, factor)));
  return npOnArrays(run, "@", left, right);
}

function solve({ machine }: PythonRun, [a, b]: readonly SourceValue[]): SourceValue {
  const [matrix, sides] = [a, b].map((each) => npPlain(machine, each));
  const type = npRealType(npCommonType([matrix, sides].map((each) => npRealType(npTypeOf(each)))));
  const isVector = sides.shape.length === 1;
  const solution = solvedSystem(
    machine,
    { flavour: "ndarray", type },
    matrix,
    isVector ? permutedView(npAtLeast(sides, 2)) : sides,
  );
  return isVector ? slicedView(solution, [wholeAxis(solution.shape[0]), 0]) : solution;
}

function where({ machine }: PythonRun, [condition, a, b]: readonly SourceValue[]): SourceValue {
  const mask = npPlain(machine, condition);
  if (a === PY_OMITTED) return pyTuple(machine, npNonzero(machine, npAtLeast(mask, 1)));
  const sides = [a, b].map((side) => operandOf(machine, side));
  const type = npResultType(sides);
  return npMapped(
    machine,
    type,
    [mask, ...sides.map((side) => npAsArray(machine, side, type))],
    ([test, chosen, other]) => {
      const truth = truthOfNumber(machine, test);
      if (typeof truth !== "boolean") return truth;
      return truth ? chosen : other;
    },
  );
}

function fillDiagonal({ machine }: PythonRun, [a, value]: readonly SourceValue[]): SourceValue {
  const matrix: NumpyArray = a.is === "array" && !npIsSparse(a) ? a : pyNeeds("an array", a);
  const source = npAsArray(machine, value, npTypeOf(matrix));
  if (source.store === matrix.store || entryCountOf(source.shape) === 0)
    return pyRefuse("these values are not read for a diagonal");
  const values = arrayEntries(machine, source, "rows");
  const { places } = npSelectionOfView(npDiagonal(matrix, 0));
  npWrite(
    machine,
    matrix,
    places,
    places.map((_, k) => values[k % values.length]),
  );
  return PY_NONE;
}

const column = (machine: Machine, value: SourceValue): ArrayValue =>
  permutedView(npAtLeast(npFlattened(machine, npAsArray(machine, value)), 2));

export const NP_CALCULATION_ROUTINES: PythonRoutines = {
  ...Object.fromEntries(Object.entries(OPERATORS).map(([name, operator]) => [`numpy.${name}`, entrywise(operator)])),
  ...Object.fromEntries(
    Object.entries(PY_SMOOTH_FUNCTIONS).map(([name, f]) => [
      `numpy.${name}`,
      smooth((machine, x, type) => realFunction(machine, f, x, type)),
    ]),
  ),
  "numpy.sqrt": smooth(squareRootOf),
  "numpy.negative": pyMaking("x", (run, [x]) => pyUnary(run, "-", npPlain(run.machine, x))),
  "numpy.abs": pyMaking("x", ({ machine }, [x]) => magnitudes(machine, x)),
  "builtins.abs": pyMaking("x", ({ machine }, [x]) => {
    if (x.is !== "array") return pyMagnitude(machine, x);
    return x.flavour === "ndarray"
      ? magnitudes(machine, x)
      : npLike(machine, x, npAsArray(machine, magnitudes(machine, x)));
  }),
  "numpy.sum": sum,
  "numpy.max": reduction(({ machine }, entries) => extremeNumber(machine, "max", entries), false),
  "numpy.min": reduction(({ machine }, entries) => extremeNumber(machine, "min", entries), false),
  "numpy.trace": pyMaking("a", (run, [a]) => sum.compute(run, [npDiagonal(npPlain(run.machine, a), 0), PY_OMITTED])),
  "numpy.where": pyMaking("condition x? y?", where),
  "numpy.dot": pyMaking("a b", dot),
  "numpy.matmul": pyMaking("a b", dot),
  "numpy.outer": pyMaking("a b", (run, [a, b]) =>
    npProduct(run, column(run.machine, a), permutedView(column(run.machine, b))),
  ),
  "numpy.linalg.solve": pyMaking("a b", solve),
  "scipy.linalg.solve": pyMaking("a b", solve),
  "numpy.linalg.inv": pyMaking("a", ({ machine }, [a]) => {
    const inverse = npInverse(machine, npAsArray(machine, a));
    return a.is === "array" && a.flavour === "matrix" ? npAsMatrix(inverse) : inverse;
  }),
  "scipy.linalg.inv": pyMaking("a", ({ machine }, [a]) => npInverse(machine, npPlain(machine, a))),
  "numpy.linalg.matrix_power": pySharing("a n", (run, [a, n]) =>
    npMatrixPower(run, npPlain(run.machine, a), pyIndex(run.machine, n)),
  ),
  "numpy.fill_diagonal": pyChanging("a val", fillDiagonal),
  "ndarray#fill": pyChanging("self value", ({ machine }, [array, value]) => {
    if (array.is !== "array" || value.is !== "number") return pyNeeds("a number", value);
    npAssign(machine, array, npSelectionOfView(array), value);
    return PY_NONE;
  }),
};
