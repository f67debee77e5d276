// The intrinsic functions of Fortran that make one array from another, or reduce an array.

import {
  arrayEntries,
  arrayEntry,
  checkArraySize,
  entryCountOf,
  permutedView,
  shapeText,
  slicedView,
  tabulatedArray,
  wholeAxis,
} from "../../machine/arrays.js";
import { extremeNumber } from "../../machine/functions.js";
import { multipliedArrays } from "../../machine/matrices.js";
import { convertedNumber, wholeNumberIn } from "../../machine/numbers.js";
import { exactNumber, truthValue } from "../../machine/open.js";
import type { Machine } from "../../machine/state.js";
import { type ArrayValue, BOOLEAN, NotUnderstood, type NumberType, type SourceValue } from "../../machine/values.js";
import type { FortranContext } from "../frames.js";
import { fortranOperation, fortranTruthOf } from "../operators.js";
import { fortranArray } from "../places.js";
import { fortranCommonType } from "../types.js";
import {
  type FortranIntrinsic,
  type FortranIntrinsics,
  fortranArrayIn,
  fortranAxisIn,
  fortranInteger,
} from "./signature.js";

const FORM = { flavour: "array", order: "columns" } as const;

const entriesOf = (machine: Machine, value: SourceValue): SourceValue[] =>
  arrayEntries(machine, fortranArrayIn(value), "columns");
const wholeNumbersOf = (machine: Machine, value: SourceValue): number[] =>
  entriesOf(machine, value).map((entry) => wholeNumberIn(machine, entry));

export function fortranTypeOfEntries(array: ArrayValue): NumberType {
  const types = new Set(array.store.cells.flatMap((cell) => (cell.is === "number" ? [cell.type] : [])));
  const type = array.type ?? (types.size > 0 ? [...types].reduce(fortranCommonType) : undefined);
  if (type) return type;
  const unknown = array.store.cells.find((cell) => cell.is === "unknown" && cell.line > 0);
  throw unknown?.is === "unknown"
    ? new NotUnderstood(unknown.reason, unknown)
    : new NotUnderstood("the type of this array is not known");
}

function reshaped({ machine }: FortranContext, [source, sizes, pad, order]: readonly SourceValue[]): SourceValue {
  const shape = wholeNumbersOf(machine, sizes);
  checkArraySize(machine, shape);
  const count = entryCountOf(shape);
  const entries = entriesOf(machine, source);
  const padding = pad ? entriesOf(machine, pad) : [];
  if (entries.length < count && padding.length === 0)
    throw new NotUnderstood(`${entries.length} values are put in ${shapeText(shape)} places`);
  const cells = Array.from({ length: count }, (_, k) => entries[k] ?? padding[(k - entries.length) % padding.length]);
  const axes = order ? wholeNumbersOf(machine, order).map((dim) => dim - 1) : [...shape.keys()];
  const places = shape.map((_, axis) => axes.indexOf(axis));
  if (axes.length !== shape.length || places.includes(-1))
    throw new NotUnderstood("this is no order of the dimensions");
  return permutedView(
    fortranArray(
      machine,
      axes.map((axis) => shape[axis]),
      cells,
    ),
    places,
  );
}

/** The entries that a mask lets through. */
function chosenEntries(machine: Machine, array: ArrayValue, mask?: SourceValue): SourceValue[] {
  if (mask?.is === "array" && shapeText(mask.shape) !== shapeText(array.shape))
    throw new NotUnderstood("the mask has another shape than the array");
  const tests = mask?.is === "array" ? entriesOf(machine, mask) : undefined;
  return entriesOf(machine, array).filter((_, k) => {
    const isChosen = !mask || fortranTruthOf(machine, tests?.[k] ?? mask);
    if (typeof isChosen !== "boolean") throw new NotUnderstood(isChosen.reason, isChosen);
    return isChosen;
  });
}

type Reduction = (context: FortranContext, entries: readonly SourceValue[], array: ArrayValue) => SourceValue;

function reduction(keywords: string, reduce: Reduction): FortranIntrinsic {
  return {
    keywords,
    apply(context, [source, second, third]) {
      const { machine } = context;
      const array = fortranArrayIn(source);
      const isMask = second?.is === "array" || (second?.is === "number" && second.type === BOOLEAN);
      const mask = isMask ? second : third;
      if (isMask || !second) return reduce(context, chosenEntries(machine, array, mask), array);
      const axis = fortranAxisIn(context, second, array.shape.length);
      function along(index: readonly number[]): SourceValue {
        const picks = [...index.slice(0, axis), wholeAxis(array.shape[axis]), ...index.slice(axis)];
        return reduce(
          context,
          chosenEntries(machine, slicedView(array, picks), mask?.is === "array" ? slicedView(mask, picks) : mask),
          array,
        );
      }
      const shape = array.shape.filter((_, k) => k !== axis);
      return shape.length === 0 ? along([]) : tabulatedArray(machine, { ...FORM, shape }, along);
    },
  };
}

/** Combines entries from the first to the last. `start` is the result for none. */
const folding =
  (operator: string, start: number): Reduction =>
  (context, entries, array) => {
    if (entries.length === 0)
      return operator.startsWith(".") ? truthValue(start === 1) : exactNumber(start, fortranTypeOfEntries(array));
    return entries.reduce((total, entry) => fortranOperation(context, operator, total, entry));
  };

function product({ machine }: FortranContext, [left, right]: readonly SourceValue[]): SourceValue {
  const a = fortranArrayIn(left);
  const b = fortranArrayIn(right);
  const type = fortranCommonType(fortranTypeOfEntries(a), fortranTypeOfEntries(b));
  const row = a.shape.length === 1 ? { ...a, shape: [1, ...a.shape], strides: [0, ...a.strides] } : a;
  const column = b.shape.length === 1 ? { ...b, shape: [...b.shape, 1], strides: [...b.strides, 0] } : b;
  const matrix = multipliedArrays(machine, { ...FORM, type }, row, column);
  const [height, width] = matrix.shape;
  return slicedView(matrix, [row === a ? wholeAxis(height) : 0, column === b ? wholeAxis(width) : 0]);
}

function shifted(
  context: FortranContext,
  source: SourceValue,
  shift: SourceValue,
  dim: SourceValue | undefined,
  outside?: SourceValue,
): SourceValue {
  const { machine } = context;
  const array = fortranArrayIn(source);
  const axis = dim ? fortranAxisIn(context, dim, array.shape.length) : 0;
  const size = array.shape[axis];
  function valueFor(given: SourceValue, index: readonly number[]): SourceValue {
    return given.is === "array"
      ? arrayEntry(
          machine,
          given,
          index.filter((_, k) => k !== axis),
        )
      : given;
  }
  return tabulatedArray(machine, { ...FORM, shape: array.shape }, (index) => {
    const from = index[axis] + wholeNumberIn(machine, valueFor(shift, index));
    if (outside && (from < 0 || from >= size)) return valueFor(outside, index);
    return arrayEntry(
      machine,
      array,
      index.map((i, k) => (k === axis ? ((from % size) + size) % size : i)),
    );
  });
}

function spread(context: FortranContext, [source, dim, copies]: readonly SourceValue[]): SourceValue {
  const { machine } = context;
  const own = source.is === "array" ? source.shape : [];
  const axis = fortranAxisIn(context, dim, own.length + 1);
  const shape = [...own.slice(0, axis), Math.max(0, wholeNumberIn(machine, copies)), ...own.slice(axis)];
  return tabulatedArray(machine, { ...FORM, shape }, (index) =>
    source.is === "array"
      ? arrayEntry(
          machine,
          source,
          index.filter((_, k) => k !== axis),
        )
      : source,
  );
}

export const FORTRAN_ARRAY_FUNCTIONS: FortranIntrinsics = {
  reshape: { keywords: "source shape pad? order?", apply: reshaped },
  transpose: { keywords: "matrix", apply: (_, [matrix]) => permutedView(fortranArrayIn(matrix)) },
  matmul: { keywords: "matrix_a matrix_b", apply: product },
  dot_product: {
    keywords: "vector_a vector_b",
    apply(context, [a, b]) {
      const terms = fortranArrayIn(fortranOperation(context, "*", fortranArrayIn(a), fortranArrayIn(b)));
      return folding("+", 0)(context, entriesOf(context.machine, terms), terms);
    },
  },
  sum: reduction("array dim? mask?", folding("+", 0)),
  product: reduction("array dim? mask?", folding("*", 1)),
  maxval: reduction("array dim? mask?", ({ machine }, entries) => extremeNumber(machine, "max", entries)),
  minval: reduction("array dim? mask?", ({ machine }, entries) => extremeNumber(machine, "min", entries)),
  any: reduction("mask dim?", folding(".or.", 0)),
  all: reduction("mask dim?", folding(".and.", 1)),
  count: reduction("mask dim?", (context, entries) => {
    const zero = fortranInteger(0);
    return entries.reduce(
      (total, entry) => fortranOperation(context, "+", total, convertedNumber(context.machine, entry, zero.type)),
      zero,
    );
  }),
  spread: { keywords: "source dim ncopies", apply: spread },
  cshift: {
    keywords: "array shift dim?",
    apply: (context, [array, shift, dim]) => shifted(context, array, shift, dim),
  },
  eoshift: {
    keywords: "array shift boundary? dim?",
    apply: (context, [array, shift, boundary, dim]) =>
      shifted(context, array, shift, dim, boundary ?? exactNumber(0, fortranTypeOfEntries(fortranArrayIn(array)))),
  },
  pack: {
    keywords: "array mask",
    apply({ machine }, [array, mask]) {
      const entries = chosenEntries(machine, fortranArrayIn(array), mask);
      return fortranArray(machine, [entries.length], entries);
    },
  },
};
