// The functions of NumPy and SciPy that make an array from others by a formula: differences, means, and matrices of a
// special form.

import { arrayEntry, checkArraySize, entryCountOf, forEachIndex, slicedView, wholeAxis } from "../../machine/arrays.js";
import { powerOfNumber } from "../../machine/functions.js";
import { checkCellCount } from "../../machine/memory.js";
import type { Machine } from "../../machine/state.js";
import type { ArrayValue, SourceValue } from "../../machine/values.js";
import { npEntrywise } from "../array-operators.js";
import { NP_FLOAT64, NP_INT64, npTypeOf } from "../dtypes.js";
import { pyItems, pyIterator } from "../iteration.js";
import { npAtLeast, npAxis, npNumberOf, npPlain, npReshaped, npTabulated, npUnboxed } from "../ndarray.js";
import { pyBinary } from "../operators.js";
import type { PythonRun } from "../values.js";
import { PY_OMITTED, pyFlag, pyIndex, pyIndexOr, pyInteger, pyRefuse, pyTuple } from "../values.js";
import { NP_CALCULATION_ROUTINES } from "./calculation.js";
import type { PythonRoutines } from "./routine.js";
import { pyMaking, pySharing } from "./routine.js";
import { NP_SHAPE_ROUTINES, npJoined } from "./shapes.js";

function vectorIn(machine: Machine, value: SourceValue): ArrayValue {
  const vector = npPlain(machine, value);
  return vector.shape.length === 1 ? vector : pyRefuse("a vector is needed here");
}

function doublesIn(machine: Machine, value: SourceValue): ArrayValue {
  const array = npPlain(machine, value);
  return array.type === NP_FLOAT64 ? array : pyRefuse("this is only read for float64");
}

function differences(run: PythonRun, [a, given]: readonly SourceValue[]): SourceValue {
  const array = npPlain(run.machine, a);
  const axis = npAxis(pyIndexOr(run.machine, given, -1), array.shape.length);
  const from = (start: number): ArrayValue =>
    slicedView(
      array,
      array.shape.map((size, k) => (k === axis ? { start, step: 1, count: size - 1 } : wholeAxis(size))),
    );
  return npEntrywise(run, "-", from(1), from(0));
}

function mean(run: PythonRun, [a]: readonly SourceValue[]): SourceValue {
  const array = doublesIn(run.machine, a);
  const sum = NP_CALCULATION_ROUTINES["numpy.sum"].compute(run, [array, PY_OMITTED]);
  return pyBinary(run, "/", sum, pyInteger(entryCountOf(array.shape)));
}

function vandermonde({ machine }: PythonRun, [x, columns, increasing]: readonly SourceValue[]): SourceValue {
  const points = vectorIn(machine, x);
  const type =
    points.type === NP_FLOAT64 || points.type === NP_INT64
      ? points.type
      : pyRefuse("this is only read for float64 and int64");
  const width = pyIndexOr(machine, columns, points.shape[0]);
  const rises = pyFlag(increasing, false);
  return npTabulated(machine, [points.shape[0], width], type, ([i, j]) =>
    powerOfNumber(machine, arrayEntry(machine, points, [i]), pyInteger(rises ? j : width - 1 - j), type),
  );
}

function circulant({ machine }: PythonRun, [c]: readonly SourceValue[]): SourceValue {
  const column = vectorIn(machine, c);
  const [n] = column.shape;
  return npTabulated(machine, [n, n], npTypeOf(column), ([i, j]) => arrayEntry(machine, column, [(i - j + n) % n]));
}

function blockDiagonal(run: PythonRun, [given]: readonly SourceValue[]): SourceValue {
  const { machine } = run;
  const blocks = pyItems(run, given).map((block) => npAtLeast(doublesIn(machine, block), 2));
  const zero = npNumberOf(0, NP_FLOAT64);
  const rows = blocks.map((block, k) => {
    const beside = (other: ArrayValue): ArrayValue =>
      npTabulated(machine, [block.shape[0], other.shape[1]], NP_FLOAT64, () => zero);
    return npJoined(
      machine,
      blocks.map((other, l) => (l === k ? block : beside(other))),
      1,
    );
  });
  return npJoined(machine, rows, 0);
}

function withNewAxis({ machine }: PythonRun, [a, given]: readonly SourceValue[]): SourceValue {
  const array = npPlain(machine, a);
  const axis = npAxis(pyIndex(machine, given), array.shape.length + 1);
  return npReshaped(machine, array, [...array.shape.slice(0, axis), 1, ...array.shape.slice(axis)]);
}

function diagonalIndices(run: PythonRun, [a]: readonly SourceValue[]): SourceValue {
  const { shape } = npPlain(run.machine, a);
  if (shape.length !== 2 || shape[0] !== shape[1]) return pyRefuse("a square matrix is needed here");
  return NP_SHAPE_ROUTINES["numpy.diag_indices"].compute(run, [pyInteger(shape[0])]);
}

/** `itertools.product`, which reads its sources at once. */
function combinations(run: PythonRun, [given, repeat]: readonly SourceValue[]): SourceValue {
  const { machine } = run;
  const sources = pyItems(run, given);
  const once = sources.map((source) => pyItems(run, source));
  const times = pyIndexOr(machine, repeat, 1);
  checkCellCount(machine, times * once.length);
  const lists = Array.from({ length: times * once.length }, (_, k) => once[k % once.length]);
  const counts = lists.map(({ length }) => length);
  checkArraySize(machine, counts);
  const tuples: SourceValue[] = [];
  forEachIndex(counts, "rows", (index) =>
    tuples.push(
      pyTuple(
        machine,
        index.map((i, k) => lists[k][i]),
      ),
    ),
  );
  return pyIterator(machine, tuples, () => tuples);
}

export const NP_FORMULA_ROUTINES: PythonRoutines = {
  // With n = 0 the array itself comes back, so a call that is not read may share it.
  "numpy.diff": pySharing("a axis=", differences),
  "numpy.mean": pyMaking("a", mean),
  "ndarray#mean": pyMaking("a", mean),
  "numpy.reciprocal": pyMaking("x", (run, [x]) =>
    npUnboxed(run.machine, npEntrywise(run, "/", pyInteger(1), doublesIn(run.machine, x))),
  ),
  "numpy.vander": pyMaking("x N? increasing?", vandermonde),
  "numpy.expand_dims": pySharing("a axis", withNewAxis),
  "numpy.diag_indices_from": pyMaking("arr", diagonalIndices),
  "scipy.linalg.circulant": pyMaking("c", circulant),
  "scipy.linalg.block_diag": pyMaking("*blocks", blockDiagonal),
  "itertools.product": pySharing("*sources repeat=", combinations),
};
