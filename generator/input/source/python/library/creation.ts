// The functions of NumPy that make arrays: from lists, from a shape, from a range, and from diagonals.

import { arrayEntries, arrayEntry, broadcastView, checkArraySize, entryCountOf } from "../../machine/arrays.js";
import { convertedNumber, numberOperation, roundedNumber } from "../../machine/numbers.js";
import type { Machine } from "../../machine/state.js";
import { type ArrayValue, type SourceValue, UNSET } from "../../machine/values.js";
import { npEntrywise } from "../array-operators.js";
import {
  NP_FLOAT64,
  NP_INT64,
  type NumpyType,
  npCommonType,
  npTypeIn,
  npTypeOf,
  npTypeOfNumber,
  npTypeValue,
} from "../dtypes.js";
import { pyItems } from "../iteration.js";
import {
  type NumpyArray,
  npAsArray,
  npAsMatrix,
  npAtLeast,
  npCopy,
  npFlattened,
  npInOrder,
  npNumberOf,
  npOfEntries,
  npPlain,
  npReshaped,
  npShapeIn,
  npTabulated,
  npUnboxed,
} from "../ndarray.js";
import {
  PY_INT,
  PY_OMITTED,
  type PythonRun,
  pyFlag,
  pyIndex,
  pyIndexOr,
  pyInteger,
  pyIsAbsent,
  pyRefuse,
  pySize,
  pySpecial,
  pyTuple,
} from "../values.js";
import { pyNumberIn } from "./numbers.js";
import { type PythonRoutine, type PythonRoutines, pyMaking, pySharing } from "./routine.js";
import { npIsByColumns } from "./shapes.js";

const LINSPACE_POINTS = 50;

type Filler = (type: NumpyType) => SourceValue;

const zero: Filler = (type) => npNumberOf(0, type);
const one: Filler = (type) => npNumberOf(1, type);
const unset: Filler = () => UNSET;

function filled(machine: Machine, shape: readonly number[], type: NumpyType, filler: Filler): ArrayValue {
  const entry = filler(type);
  return npTabulated(machine, shape, type, () => entry);
}

const ofShape = (filler: Filler): PythonRoutine =>
  pyMaking("shape dtype? order?", ({ machine }, [shape, dtype, order]) => {
    const array = filled(machine, npShapeIn(machine, shape), npTypeIn(machine, dtype) ?? NP_FLOAT64, filler);
    return npIsByColumns(order) ? array : npInOrder(array);
  });

const ofModel = (filler: Filler): PythonRoutine =>
  pyMaking("a dtype?", ({ machine }, [a, dtype]) => {
    const model = npPlain(machine, a);
    return filled(machine, model.shape, npTypeIn(machine, dtype) ?? npTypeOf(model), filler);
  });

function spread(machine: Machine, shape: readonly number[], value: SourceValue, type?: NumpyType): ArrayValue {
  checkArraySize(machine, shape);
  return npCopy(machine, broadcastView(npAsArray(machine, value, type), shape, "last"));
}

export function npEye(
  machine: Machine,
  rows: SourceValue,
  columns: SourceValue,
  k: SourceValue,
  dtype: SourceValue,
): ArrayValue {
  const shape = [rows, pyIsAbsent(columns) ? rows : columns].map((size) => pySize(machine, size));
  const offset = pyIndexOr(machine, k, 0);
  const type = npTypeIn(machine, dtype) ?? NP_FLOAT64;
  const entries = [zero(type), one(type)];
  return npInOrder(npTabulated(machine, shape, type, ([i, j]) => entries[j - i === offset ? 1 : 0]));
}

/** A view of a diagonal, through which nothing can be set. */
export function npDiagonal(matrix: ArrayValue, k: number): NumpyArray {
  if (matrix.shape.length !== 2) return pyRefuse("only a matrix has diagonals");
  const [row, column] = [Math.max(0, -k), Math.max(0, k)];
  const count = Math.max(0, Math.min(matrix.shape[0] - row, matrix.shape[1] - column));
  const [down, across] = matrix.strides;
  const offset = matrix.offset + row * down + column * across;
  return { ...matrix, flavour: "ndarray", offset, shape: [count], strides: [down + across], isReadOnly: true };
}

function diag({ machine }: PythonRun, [v, k]: readonly SourceValue[]): SourceValue {
  const source = npAsArray(machine, v);
  const offset = pyIndexOr(machine, k, 0);
  if (source.shape.length !== 1) return npDiagonal(source, offset);
  const size = source.shape[0] + Math.abs(offset);
  const type = npTypeOf(source);
  const blank = zero(type);
  return npInOrder(
    npTabulated(machine, [size, size], type, ([i, j]) =>
      j - i === offset ? arrayEntry(machine, source, [Math.min(i, j)]) : blank,
    ),
  );
}

const triangle = (keeps: (diagonal: number, k: number) => boolean): PythonRoutine =>
  pyMaking("m k?", ({ machine }, [m, k]) => {
    const matrix = npPlain(machine, m);
    const edge = pyIndexOr(machine, k, 0);
    const type = npTypeOf(matrix);
    if (matrix.shape.length !== 2) return pyRefuse("a matrix is needed here");
    return npTabulated(machine, matrix.shape, type, ([i, j]) =>
      keeps(j - i, edge) ? arrayEntry(machine, matrix, [i, j]) : zero(type),
    );
  });

function arange(run: PythonRun, [given, dtype]: readonly SourceValue[]): SourceValue {
  const { machine } = run;
  const bounds = pyItems(run, given).map((bound) => pyNumberIn(machine, bound));
  const [start, stop, step = pyInteger(1)] = bounds.length === 1 ? [pyInteger(0), ...bounds] : bounds;
  const own = npCommonType([NP_INT64, ...bounds.map(({ type }) => npTypeOfNumber(type))]);
  const type = npTypeIn(machine, dtype) ?? own;
  if (!stop || bounds.length > 3 || own === "object" || (type !== own && own !== NP_INT64))
    return pyRefuse("this range is not read");
  const steps = numberOperation(machine, "/", numberOperation(machine, "-", stop, start, own), step, NP_FLOAT64);
  const count = Math.max(0, pyIndex(machine, roundedNumber(machine, steps, "up", PY_INT)));
  return npTabulated(machine, [count], type, ([k]) =>
    numberOperation(machine, "+", start, numberOperation(machine, "*", pyInteger(k), step, own), own),
  );
}

function linspace({ machine }: PythonRun, [from, to, num, endpoint, retstep]: readonly SourceValue[]): SourceValue {
  const [start, stop] = [from, to].map((end) => pyNumberIn(machine, end));
  const count = num === PY_OMITTED ? LINSPACE_POINTS : pySize(machine, num);
  const gaps = pyFlag(endpoint, true) ? count - 1 : count;
  const type = npCommonType([start, stop].map((end) => npTypeOfNumber(end.type)));
  if (gaps < 1 || (type !== NP_FLOAT64 && type !== NP_INT64)) return pyRefuse("this range is not read");
  const step = numberOperation(
    machine,
    "/",
    numberOperation(machine, "-", stop, start, NP_FLOAT64),
    pyInteger(gaps),
    NP_FLOAT64,
  );
  const points = npTabulated(machine, [count], NP_FLOAT64, ([k]) =>
    k === gaps
      ? stop
      : numberOperation(machine, "+", numberOperation(machine, "*", pyInteger(k), step, NP_FLOAT64), start, NP_FLOAT64),
  );
  return pyFlag(retstep, false) ? pyTuple(machine, [points, step]) : points;
}

function toeplitz({ machine }: PythonRun, [c, r]: readonly SourceValue[]): SourceValue {
  const [column, row] = [c, pyIsAbsent(r) ? c : r].map((part) => npPlain(machine, part));
  if (column.shape.length !== 1 || row.shape.length !== 1) return pyRefuse("a vector is needed here");
  return npTabulated(machine, [...column.shape, ...row.shape], npCommonType([column, row].map(npTypeOf)), ([i, j]) =>
    arrayEntry(machine, j > i ? row : column, [Math.abs(j - i)]),
  );
}

export function npKron(run: PythonRun, a: ArrayValue, b: ArrayValue): ArrayValue {
  const { machine } = run;
  const rank = Math.max(a.shape.length, b.shape.length, 1);
  const [left, right] = [a, b].map((factor) => npAtLeast(factor, rank));
  const outer = npReshaped(
    machine,
    left,
    left.shape.flatMap((size) => [size, 1]),
  );
  const inner = npReshaped(
    machine,
    right,
    right.shape.flatMap((size) => [1, size]),
  );
  const product = npEntrywise(run, "*", outer, inner);
  const shape = left.shape.map((size, axis) => size * right.shape[axis]);
  return npOfEntries(machine, shape, npTypeOf(product), arrayEntries(machine, product, "rows"));
}

const scalarType = (name: string): [string, PythonRoutine] => [
  `numpy.${name}`,
  pySharing("x", ({ machine }, [x]) => {
    const type = npTypeIn(machine, { is: "text", text: name });
    if (x.is === "number" && type && type !== "object") return convertedNumber(machine, x, type);
    return npUnboxed(machine, npAsArray(machine, x, type));
  }),
];

function copied(machine: Machine, value: SourceValue, dtype: SourceValue): ArrayValue {
  const array = npAsArray(machine, value, npTypeIn(machine, dtype));
  return value.is === "array" && array.store === value.store ? npCopy(machine, array) : array;
}

export const NP_CREATION_ROUTINES: PythonRoutines = {
  "numpy.array": pyMaking("object dtype?", ({ machine }, [object, dtype]) => copied(machine, object, dtype)),
  // Its entries are found, but nothing that is done with it is read.
  "sympy.Matrix": pyMaking("rows", ({ machine }, [rows]) => {
    const table = npCopy(machine, npAsArray(machine, rows, "object"));
    return pySpecial({ is: "special", flavour: "opaque", holds: [table], shown: () => table });
  }),
  "numpy.copy": pyMaking("a", ({ machine }, [a]) => copied(machine, a, PY_OMITTED)),
  "numpy.matrix": pyMaking("data dtype?", ({ machine }, [data, dtype]) => npAsMatrix(copied(machine, data, dtype))),
  "numpy.asarray": pySharing("a dtype?", ({ machine }, [a, dtype]) => npAsArray(machine, a, npTypeIn(machine, dtype))),
  "numpy.asanyarray": pySharing("a", ({ machine }, [a]) => npPlain(machine, a)),
  "numpy.asmatrix": pySharing("data", ({ machine }, [data]) => npAsMatrix(npAsArray(machine, data))),
  "numpy.atleast_1d": pySharing("a", ({ machine }, [a]) => npAtLeast(npPlain(machine, a), 1)),
  "numpy.atleast_2d": pySharing("a", ({ machine }, [a]) => npAtLeast(npPlain(machine, a), 2)),
  "numpy.dtype": pyMaking("dtype", ({ machine }, [dtype]) => npTypeValue(npTypeIn(machine, dtype) ?? NP_FLOAT64)),
  ...Object.fromEntries(["float64", "double", "float32", "single", "int64", "int32"].map(scalarType)),
  "numpy.zeros": ofShape(zero),
  "numpy.ones": ofShape(one),
  "numpy.empty": ofShape(unset),
  "numpy.zeros_like": ofModel(zero),
  "numpy.ones_like": ofModel(one),
  "numpy.empty_like": ofModel(unset),
  "numpy.full": pyMaking("shape fill_value dtype?", ({ machine }, [shape, value, dtype]) =>
    npInOrder(spread(machine, npShapeIn(machine, shape), value, npTypeIn(machine, dtype))),
  ),
  "numpy.full_like": pyMaking("a fill_value dtype?", ({ machine }, [a, value, dtype]) => {
    const model = npPlain(machine, a);
    return spread(machine, model.shape, value, npTypeIn(machine, dtype) ?? npTypeOf(model));
  }),
  "numpy.eye": pyMaking("N M? k? dtype?", ({ machine }, [rows, columns, k, dtype]) =>
    npEye(machine, rows, columns, k, dtype),
  ),
  "numpy.identity": pyMaking("n dtype?", ({ machine }, [n, dtype]) => npEye(machine, n, n, PY_OMITTED, dtype)),
  "numpy.diag": pySharing("v k?", diag),
  "numpy.diagflat": pyMaking("v k?", (run, [v, k]) =>
    diag(run, [npFlattened(run.machine, npPlain(run.machine, v)), k]),
  ),
  "numpy.diagonal": pySharing("a offset?", ({ machine }, [a, k]) =>
    npDiagonal(npPlain(machine, a), pyIndexOr(machine, k, 0)),
  ),
  "numpy.triu": triangle((diagonal, k) => diagonal >= k),
  "numpy.tril": triangle((diagonal, k) => diagonal <= k),
  "numpy.arange": pyMaking("*bounds dtype=", arange),
  "numpy.linspace": pyMaking("start stop num? endpoint? retstep?", linspace),
  "numpy.kron": pyMaking("a b", (run, [a, b]) => npKron(run, npPlain(run.machine, a), npPlain(run.machine, b))),
  "numpy.size": pyMaking("a", ({ machine }, [a]) => pyInteger(entryCountOf(npAsArray(machine, a).shape))),
  "numpy.shape": pyMaking("a", ({ machine }, [a]) => pyTuple(machine, npAsArray(machine, a).shape.map(pyInteger))),
  "scipy.linalg.toeplitz": pyMaking("c r?", toeplitz),
};
