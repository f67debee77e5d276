// The functions of NumPy that rearrange entries: views that turn and mirror, and copies that join, repeat and pad.

import {
  arrayEntry,
  entryCountOf,
  flippedView,
  joinedArrays,
  permutedView,
  reshapedView,
  rotatedView,
} from "../../machine/arrays.js";
import { itemsOfList } from "../../machine/memory.js";
import type { Machine } from "../../machine/state.js";
import type { ArrayValue, SourceValue } from "../../machine/values.js";
import { npNonzero } from "../array-indexing.js";
import { NP_INT64, npCommonType, npTypeOf } from "../dtypes.js";
import {
  npAsArray,
  npAsMatrix,
  npAtLeast,
  npAxis,
  npFlattened,
  npForm,
  npHasKnownLayout,
  npIntegersIn,
  npIsInOrder,
  npNumberOf,
  npPerhapsView,
  npPlain,
  npReshaped,
  npShapeIn,
  npTabulated,
} from "../ndarray.js";
import {
  PY_NONE,
  PY_OMITTED,
  type PythonRun,
  pyIndex,
  pyIndexOr,
  pyInteger,
  pyIsAbsent,
  pyNeeds,
  pyRefuse,
  pyTextIn,
  pyTuple,
} from "../values.js";
import { pyNumberIn } from "./numbers.js";
import { type PythonRoutine, type PythonRoutines, pyMaking, pySharing } from "./routine.js";

const allAxes = ({ shape }: ArrayValue): number[] => shape.map((_, axis) => axis);
const isMatrix = (value: SourceValue): boolean => value.is === "array" && value.flavour === "matrix";

export const npPartsIn = (machine: Machine, value: SourceValue): SourceValue[] =>
  value.is === "list" && value.flavour !== "set" ? itemsOfList(machine, value) : pyNeeds("a list of arrays", value);

/** A view that keeps the flavour of `np.matrix`. */
const viewing = (
  signature: string,
  view: (machine: Machine, array: ArrayValue, option: SourceValue) => ArrayValue,
): PythonRoutine =>
  pySharing(signature, ({ machine }, [a, option]) => {
    const result = view(machine, npAsArray(machine, a), option);
    return isMatrix(a) ? npAsMatrix(result) : result;
  });

function flipped(array: ArrayValue, axes: readonly number[]): ArrayValue {
  return flippedView(
    array,
    axes.map((axis) => npAxis(axis, array.shape.length)),
  );
}

function transposed(machine: Machine, array: ArrayValue, given: SourceValue): ArrayValue {
  if (pyIsAbsent(given)) return permutedView(array);
  const axes = npIntegersIn(machine, given).map((axis) => npAxis(axis, array.shape.length));
  const isPermutation = axes.length === array.shape.length && new Set(axes).size === axes.length;
  return isPermutation ? permutedView(array, axes) : pyRefuse("these axes do not fit the array");
}

export function npIsByColumns(order: SourceValue): boolean {
  const letter = order === PY_OMITTED ? "C" : pyTextIn(order);
  return letter === "C" || letter === "F" ? letter === "F" : pyRefuse("only the orders C and F are read");
}

/** It is a view only if the entries lie side by side. */
function ravelled(machine: Machine, given: ArrayValue, order: SourceValue): ArrayValue {
  const array = npIsByColumns(order) ? permutedView(given) : given;
  const view = npIsInOrder(array) ? reshapedView(array, [entryCountOf(array.shape)], "rows") : undefined;
  if (view) return view;
  return npHasKnownLayout(array) ? npFlattened(machine, array) : npPerhapsView(array, npFlattened(machine, array));
}

export function npJoined(machine: Machine, parts: readonly ArrayValue[], axis: number): ArrayValue {
  if (parts.some(({ shape }) => shape.length !== parts[0].shape.length))
    return pyRefuse("these arrays differ in their number of axes");
  const type = npCommonType(parts.map(npTypeOf));
  const alike = parts.map((part) => npAsArray(machine, part, type));
  return joinedArrays(machine, npForm(type), alike, npAxis(axis, parts[0]?.shape.length ?? 0));
}

function joining(
  signature: string,
  join: (machine: Machine, parts: ArrayValue[], axis: SourceValue) => ArrayValue,
): PythonRoutine {
  return pyMaking(signature, ({ machine }, [given, axis]) => {
    const parts = npPartsIn(machine, given);
    const whole = join(
      machine,
      parts.map((part) => npAsArray(machine, part)),
      axis,
    );
    return parts.some(isMatrix) ? npAsMatrix(whole) : whole;
  });
}

function concatenated(machine: Machine, parts: ArrayValue[], axis: SourceValue): ArrayValue {
  if (axis !== PY_NONE) return npJoined(machine, parts, pyIndexOr(machine, axis, 0));
  if (new Set(parts.map(npTypeOf)).size > 1 && parts.some(({ type }) => type?.kind === "real" && type.bits === 32))
    return pyRefuse("NumPy 1 and NumPy 2 work this out in different precisions");
  return npJoined(
    machine,
    parts.map((part) => npFlattened(machine, part)),
    0,
  );
}

function stacked(machine: Machine, parts: ArrayValue[], given: SourceValue): ArrayValue {
  const axis = npAxis(pyIndexOr(machine, given, 0), (parts[0]?.shape.length ?? 0) + 1);
  const raised = parts.map((part) =>
    npReshaped(machine, part, [...part.shape.slice(0, axis), 1, ...part.shape.slice(axis)]),
  );
  return npJoined(machine, raised, axis);
}

/** `np.block`, for a list or for a list of lists. */
function blocks({ machine }: PythonRun, [given]: readonly SourceValue[]): SourceValue {
  const isList = (value: SourceValue): boolean => value.is === "list" && value.flavour === "list";
  const outer = isList(given) ? npPartsIn(machine, given) : pyNeeds("a list", given);
  const depth = outer.every(isList) ? 2 : 1;
  const rows = (depth === 2 ? outer : [given]).map((row) =>
    npPartsIn(machine, row).map((part) =>
      part.is === "list" ? pyRefuse("these lists nest unevenly") : npPlain(machine, part),
    ),
  );
  const rank = Math.max(depth, ...rows.flat().map(({ shape }) => shape.length));
  const joined = rows.map((row) =>
    npJoined(
      machine,
      row.map((part) => npAtLeast(part, rank)),
      -1,
    ),
  );
  return depth === 2 ? npJoined(machine, joined, -2) : joined[0];
}

function tile({ machine }: PythonRun, [a, reps]: readonly SourceValue[]): SourceValue {
  const counts = npShapeIn(machine, reps);
  const array = npAtLeast(npPlain(machine, a), counts.length);
  const shape = array.shape.map((size, axis) => size * (counts[axis - array.shape.length + counts.length] ?? 1));
  return npTabulated(machine, shape, npTypeOf(array), (index) =>
    arrayEntry(
      machine,
      array,
      index.map((i, axis) => i % array.shape[axis]),
    ),
  );
}

/** A copy in which one axis has this size, and its place i holds the old place `from(i)`. */
function alongAxis(
  machine: Machine,
  array: ArrayValue,
  axis: number,
  size: number,
  from: (i: number) => number,
): ArrayValue {
  const shape = array.shape.map((own, k) => (k === axis ? size : own));
  return npTabulated(machine, shape, npTypeOf(array), (index) =>
    arrayEntry(
      machine,
      array,
      index.map((i, k) => (k === axis ? from(i) : i)),
    ),
  );
}

/** Without an axis, a function works on the flattened array. */
function withAxis(machine: Machine, a: SourceValue, given: SourceValue): { array: ArrayValue; axis: number } {
  const array = npPlain(machine, a);
  if (pyIsAbsent(given)) return { array: npFlattened(machine, array), axis: 0 };
  return { array, axis: npAxis(pyIndex(machine, given), array.shape.length) };
}

function pad({ machine }: PythonRun, [a, widths, mode, value]: readonly SourceValue[]): SourceValue {
  const array = npPlain(machine, a);
  if (mode !== PY_OMITTED && pyTextIn(mode) !== "constant") return pyRefuse("only padding with a constant is read");
  const table = npAtLeast(npPlain(machine, widths), 2);
  const [rows, columns] = table.shape;
  const width = (axis: number, side: number): number =>
    pyIndex(machine, arrayEntry(machine, table, [rows === 1 ? 0 : axis, columns === 1 ? 0 : side]));
  const pairs = allAxes(array).map((axis) => [width(axis, 0), width(axis, 1)]);
  if (columns > 2 || (rows !== 1 && rows !== pairs.length) || pairs.flat().some((each) => each < 0))
    return pyRefuse("these widths do not fit the array");
  const filler = value === PY_OMITTED ? npNumberOf(0, npTypeOf(array)) : pyNumberIn(machine, value);
  const shape = array.shape.map((size, axis) => size + pairs[axis][0] + pairs[axis][1]);
  return npTabulated(machine, shape, npTypeOf(array), (index) => {
    const inner = index.map((i, axis) => i - pairs[axis][0]);
    return inner.every((i, axis) => i >= 0 && i < array.shape[axis]) ? arrayEntry(machine, array, inner) : filler;
  });
}

export const NP_SHAPE_ROUTINES: PythonRoutines = {
  "numpy.transpose": viewing("a axes?", transposed),
  "numpy.flipud": viewing("m", (_, array) => flipped(array, [0])),
  "numpy.fliplr": viewing("m", (_, array) => flipped(array, [1])),
  "numpy.flip": viewing("m axis?", (machine, array, axis) =>
    flipped(array, pyIsAbsent(axis) ? allAxes(array) : npIntegersIn(machine, axis)),
  ),
  "numpy.rot90": viewing("m k?", (machine, array, k) => rotatedView(array, pyIndexOr(machine, k, 1))),
  "numpy.reshape": pySharing("a shape order?", ({ machine }, [a, shape, order]) =>
    npReshaped(machine, npPlain(machine, a), npShapeIn(machine, shape), npIsByColumns(order)),
  ),
  "numpy.ravel": pySharing("a order?", ({ machine }, [a, order]) => ravelled(machine, npPlain(machine, a), order)),
  "numpy.squeeze": pySharing("a", ({ machine }, [a]) => {
    const array = npPlain(machine, a);
    return npReshaped(
      machine,
      array,
      array.shape.filter((size) => size !== 1),
    );
  }),
  "numpy.concatenate": joining("arrays axis?", concatenated),
  "numpy.stack": joining("arrays axis?", stacked),
  "numpy.vstack": joining("tup", (machine, parts) =>
    npJoined(
      machine,
      parts.map((part) => npAtLeast(part, 2)),
      0,
    ),
  ),
  "numpy.hstack": joining("tup", (machine, parts) =>
    npJoined(
      machine,
      parts.map((part) => npAtLeast(part, 1)),
      parts[0]?.shape.length > 1 ? 1 : 0,
    ),
  ),
  "numpy.column_stack": joining("tup", (machine, parts) =>
    npJoined(
      machine,
      parts.map((part) => (part.shape.length < 2 ? permutedView(npAtLeast(part, 2)) : part)),
      1,
    ),
  ),
  "numpy.append": pyMaking("arr values axis?", ({ machine }, [a, b, axis]) =>
    concatenated(machine, [npPlain(machine, a), npPlain(machine, b)], pyIsAbsent(axis) ? PY_NONE : axis),
  ),
  "numpy.block": pyMaking("arrays", blocks),
  "numpy.tile": pyMaking("A reps", tile),
  "numpy.pad": pyMaking("array pad_width mode? constant_values=", pad),
  "numpy.repeat": pyMaking("a repeats axis?", ({ machine }, [a, repeats, given]) => {
    const { array, axis } = withAxis(machine, a, given);
    const times = pyIndex(machine, repeats);
    return alongAxis(machine, array, axis, array.shape[axis] * times, (i) => Math.floor(i / times));
  }),
  "numpy.roll": pyMaking("a shift axis?", ({ machine }, [a, shift, given]) => {
    const { array, axis } = withAxis(machine, a, given);
    const size = array.shape[axis];
    const back = size - (pyIndex(machine, shift) % size);
    return npReshaped(
      machine,
      alongAxis(machine, array, axis, size, (i) => (i + back) % size),
      npPlain(machine, a).shape,
    );
  }),
  "numpy.nonzero": pyMaking("a", ({ machine }, [a]) =>
    pyTuple(machine, npNonzero(machine, npAtLeast(npPlain(machine, a), 1))),
  ),
  "numpy.diag_indices": pyMaking("n", ({ machine }, [n]) => {
    const indices = npTabulated(machine, [pyIndex(machine, n)], NP_INT64, ([i]) => pyInteger(i));
    return pyTuple(machine, [indices, indices]);
  }),
  "numpy.ix_": pySharing("rows columns", ({ machine }, given) => {
    const [rows, columns] = given.map((part) => npPlain(machine, part));
    if ([rows, columns].some(({ shape, type }) => shape.length !== 1 || type?.kind !== "integer"))
      return pyRefuse("a list of integers is needed here");
    return pyTuple(machine, [permutedView(npAtLeast(rows, 2)), npAtLeast(columns, 2)]);
  }),
};
