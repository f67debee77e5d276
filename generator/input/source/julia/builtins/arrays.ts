// Julia's functions that make arrays, rearrange them, and tell their sizes.

import { rational } from "../../../../exact/rational.js";
import { entryCountOf, forEachIndex } from "../../machine/arrays.js";
import { wholeNumberIn } from "../../machine/numbers.js";
import { exactNumber, newOpen, truthValue } from "../../machine/open.js";
import type { Machine } from "../../machine/state.js";
import { DOUBLE, NotUnderstood, RATIONAL, type SourceValue, UNSET } from "../../machine/values.js";
import { concatenatedInJulia } from "../concatenation.js";
import { juliaTypeIn, juliaTypeOf, knownJuliaEntries, namesJuliaType } from "../elements.js";
import { indexedInJulia, juliaLastIndex, juliaOpenSize, juliaViewOf } from "../indexing.js";
import {
  isJuliaRange,
  juliaColonRange,
  juliaOneTo,
  juliaRangeEntry,
  juliaRangeOf,
  juliaRangeParts,
} from "../ranges.js";
import { juliaInteger } from "../scalars.js";
import {
  isJuliaArray,
  type JuliaArray,
  type JuliaArrayKind,
  juliaArrayIn,
  juliaEntriesOf,
  juliaEntryAt,
  juliaKindFrom,
  newJuliaArray,
  newJuliaView,
  tabulatedInJulia,
} from "../storage.js";
import { isJuliaType, JULIA_INT, type JuliaType, juliaTypeOfNumber } from "../types.js";
import {
  isJuliaColon,
  type JuliaBuiltin,
  type JuliaBuiltins,
  type JuliaCall,
  juliaBuiltin,
  juliaNeeds,
  juliaTuple,
  juliaTupleItems,
} from "../values.js";
import { juliaArrayOfRank } from "./matrices.js";
import { juliaSizesIn } from "./types.js";

const FRESH = { effect: "fresh" } as const;

const isType = (value?: SourceValue): value is SourceValue =>
  value !== undefined && (isJuliaType(value) || namesJuliaType(value));

function filledWith(
  machine: Machine,
  kind: JuliaArrayKind,
  shape: readonly number[],
  element: JuliaType | undefined,
  value: SourceValue,
): SourceValue {
  return newJuliaArray(
    machine,
    { kind, shape, element },
    tabulatedInJulia(machine, shape, () => value),
  );
}

function constantArray(n: 0 | 1, kind: JuliaArrayKind): JuliaBuiltin {
  function run({ machine, values }: JuliaCall): SourceValue {
    const element = isType(values[0]) ? juliaTypeIn(machine, values[0]) : juliaTypeOfNumber(DOUBLE);
    const shape = juliaSizesIn(machine, values.slice(isType(values[0]) ? 1 : 0));
    const number = element.name === "Rational" ? (element.number ?? RATIONAL) : element.number;
    if (!number) throw new NotUnderstood("a type of number is needed here");
    return filledWith(machine, kind, shape, element, exactNumber(n, number));
  }
  return juliaBuiltin(1, Infinity, run, FRESH);
}

function similar({ machine, values: [model, ...rest] }: JuliaCall): SourceValue {
  const array = juliaArrayIn(machine, model);
  const element = isType(rest[0]) ? juliaTypeIn(machine, rest[0]) : array.element;
  const sizes = rest.slice(isType(rest[0]) ? 1 : 0);
  return filledWith(
    machine,
    array.kind === "dense" ? "dense" : "other",
    sizes.length > 0 ? juliaSizesIn(machine, sizes) : array.shape,
    element,
    UNSET,
  );
}

/** A new array whose entry at each index is the one of `array` at `from(index)`. */
function rearranged(
  machine: Machine,
  array: JuliaArray,
  shape: readonly number[],
  from: (index: readonly number[]) => number[],
): SourceValue {
  const entries = tabulatedInJulia<SourceValue>(machine, shape, () => UNSET);
  forEachIndex(shape, "columns", (index, k) => {
    const position = from(index).reduceRight((later, place, axis) => later * (array.shape[axis] ?? 1) + place, 0);
    entries[k] = juliaEntryAt(machine, array, position);
  });
  return newJuliaArray(machine, { ...array, kind: array.kind === "dense" ? "dense" : "other", shape }, entries);
}

export function juliaNumbersIn(machine: Machine, value: SourceValue): number[] {
  const items = isJuliaArray(value)
    ? juliaEntriesOf(machine, juliaArrayIn(machine, value))
    : (juliaTupleItems(machine, value) ?? [value]);
  return items.map((item) => wholeNumberIn(machine, item));
}

export function reversedInJulia({ machine, values: [value], keywords }: JuliaCall): SourceValue {
  const items = juliaTupleItems(machine, value);
  const dims = keywords.get("dims");
  if (items) return juliaTuple(machine, items.reverse());
  if (isJuliaRange(value) && !dims)
    return juliaRangeOf(juliaRangeEntry(value, value.count - 1).value, value.step.neg(), value.count, value.type);
  const array = juliaArrayIn(machine, value);
  const axes = dims && !isJuliaColon(dims) ? juliaNumbersIn(machine, dims) : undefined;
  const result = rearranged(machine, array, array.shape, (index) =>
    index.map((i, axis) => (!axes || axes.includes(axis + 1) ? array.shape[axis] - 1 - i : i)),
  );
  if (array.kind !== "static" || dims) return result;
  return newJuliaArray(machine, array, juliaEntriesOf(machine, juliaArrayIn(machine, result)));
}

/** Turns a matrix to the left by so many right angles. */
function rotation(turns: 1 | 2 | 3): JuliaBuiltin {
  return juliaBuiltin(1, 1, ({ machine, values }) => {
    const matrix = juliaArrayOfRank(machine, values[0], 2);
    const [m, n] = matrix.shape;
    if (turns === 2) return rearranged(machine, matrix, [m, n], ([i, j]) => [m - 1 - i, n - 1 - j]);
    return rearranged(machine, matrix, [n, m], ([i, j]) => (turns === 1 ? [j, n - 1 - i] : [m - 1 - j, i]));
  });
}

function reshaped(machine: Machine, value: SourceValue, shape: readonly number[]): SourceValue {
  const array = juliaArrayIn(machine, value);
  if (entryCountOf(shape) !== entryCountOf(array.shape))
    throw new NotUnderstood("the new shape has another number of entries");
  return newJuliaView(
    machine,
    { ...array, kind: array.kind === "symmetric" ? "symmetric" : "other", shape },
    array.cellAt,
  );
}

function reshape({ machine, values: [value, ...rest] }: JuliaCall): SourceValue {
  const sizes = (rest.length === 1 && juliaTupleItems(machine, rest[0])) || rest;
  const given = sizes.map((size) => (isJuliaColon(size) ? 1 : wholeNumberIn(machine, size)));
  const missing = Math.floor(entryCountOf(juliaArrayIn(machine, value).shape) / entryCountOf(given));
  return reshaped(
    machine,
    value,
    given.map((size, k) => (isJuliaColon(sizes[k]) ? missing : size)),
  );
}

function permuted({ machine, values: [value, order] }: JuliaCall): SourceValue {
  const array = juliaArrayIn(machine, value);
  if (!order && array.shape.length === 1) return reshaped(machine, value, [1, array.shape[0]]);
  if (array.kind !== "dense" && array.kind !== "static")
    throw new NotUnderstood("it is not known whether permutedims copies this matrix");
  const axes = order ? juliaNumbersIn(machine, order).map((axis) => axis - 1) : [1, 0];
  if (axes.length !== array.shape.length || array.shape.some((_, axis) => !axes.includes(axis)))
    throw new NotUnderstood("this is no order of the axes");
  return rearranged(
    machine,
    array,
    axes.map((axis) => array.shape[axis]),
    (index) => index.map((_, axis) => index[axes.indexOf(axis)]),
  );
}

function repeated({ machine, values: [value, ...rest] }: JuliaCall): SourceValue {
  const array = juliaArrayIn(machine, value);
  const counts = rest.map((count) => wholeNumberIn(machine, count));
  const sizes = Array.from(
    { length: Math.max(counts.length, array.shape.length) },
    (_, axis) => array.shape[axis] ?? 1,
  );
  return rearranged(
    machine,
    array,
    sizes.map((size, axis) => size * (counts[axis] ?? 1)),
    (index) => index.map((i, axis) => i % sizes[axis]),
  );
}

function shifted({ machine, values: [value, by] }: JuliaCall): SourceValue {
  const array = juliaArrayIn(machine, value);
  const shifts = juliaNumbersIn(machine, by);
  const wrapped = (i: number, size: number): number => ((i % size) + size) % size;
  return rearranged(machine, array, array.shape, (index) =>
    index.map((i, axis) => wrapped(i - (shifts[axis] ?? 0), array.shape[axis])),
  );
}

function copied({ machine, values: [value] }: JuliaCall, isDeep: boolean): SourceValue {
  if (value.is === "number" || isJuliaRange(value)) return value;
  const array = juliaArrayIn(machine, value);
  // A deep copy of a view keeps its form, with the cells that stand twice in it.
  if (isDeep && (!array.element?.number || array.kind === "symmetric"))
    throw new NotUnderstood("a deep copy of this array is not read");
  return newJuliaArray(
    machine,
    { ...array, kind: array.kind === "row" ? "row" : juliaKindFrom([array]) },
    juliaEntriesOf(machine, array),
  );
}

function range({ machine, values, keywords }: JuliaCall): SourceValue {
  const [start = keywords.get("start"), stop = keywords.get("stop"), length = keywords.get("length")] = values;
  const step = keywords.get("step");
  if (!start || (!stop && !length) || (stop && length && step))
    throw new NotUnderstood("this form of range is not read");
  if (!length) return juliaColonRange(machine, [start, step ?? juliaInteger(1), stop ?? start]);
  const [count] = juliaSizesIn(machine, [length]);
  const { parts, type } = juliaRangeParts(machine, [start, stop ?? step ?? juliaInteger(1)]);
  const [first, other] = parts.map(({ value }) => value);
  if (!stop && other.n !== 0n) return juliaRangeOf(first, other, count, type);
  if (count < 2 || !stop || (type !== DOUBLE && type !== JULIA_INT))
    throw new NotUnderstood("this form of range is not read");
  return juliaRangeOf(first, other.sub(first).div(rational(count - 1)), count, DOUBLE);
}

/** The size along an axis that counts from 1, or the number of entries. */
function sizeOf(machine: Machine, value: SourceValue, axis?: SourceValue): SourceValue {
  if (value.is === "open") return value.members.lost ?? juliaOpenSize(machine, value);
  if (!axis) return juliaLastIndex(machine, value, 0, 1);
  return juliaInteger(juliaArrayIn(machine, value).shape[wholeNumberIn(machine, axis) - 1] ?? 1);
}

/** `size` and `axes`, along one axis or along all. */
function alongAxes(made: (size: number) => SourceValue): JuliaBuiltin {
  function run({ machine, values: [value, axis] }: JuliaCall): SourceValue {
    if (axis) return made(wholeNumberIn(machine, sizeOf(machine, value, axis)));
    return juliaTuple(machine, juliaArrayIn(machine, value).shape.map(made));
  }
  return juliaBuiltin(1, 2, run, FRESH);
}

const joining = (axis: number): JuliaBuiltin =>
  juliaBuiltin(1, Infinity, ({ machine, values }) => concatenatedInJulia(machine, { is: "join", axis, parts: values }));
const counting = (made: (count: number) => SourceValue): JuliaBuiltin =>
  juliaBuiltin(1, 1, ({ machine, values }) => made(wholeNumberIn(machine, sizeOf(machine, values[0]))), FRESH);

export const JULIA_ARRAY_BUILTINS: JuliaBuiltins = {
  zeros: constantArray(0, "dense"),
  ones: constantArray(1, "dense"),
  spzeros: constantArray(0, "other"),
  fill: juliaBuiltin(2, Infinity, ({ machine, values: [given, ...sizes] }) => {
    const [value] = knownJuliaEntries(machine, [given]);
    return filledWith(machine, "dense", juliaSizesIn(machine, sizes), juliaTypeOf(machine, value), value);
  }),
  similar: juliaBuiltin(1, Infinity, similar, FRESH),
  copy: juliaBuiltin(1, 1, (call) => copied(call, false)),
  deepcopy: juliaBuiltin(1, 1, (call) => copied(call, true)),
  reverse: juliaBuiltin(1, 1, reversedInJulia, { keywords: ["dims"] }),
  rotl90: rotation(1),
  rot180: rotation(2),
  rotr90: rotation(3),
  reshape: juliaBuiltin(2, Infinity, reshape),
  vec: juliaBuiltin(1, 1, ({ machine, values: [value] }) => {
    const { shape } = juliaArrayIn(machine, value);
    return shape.length === 1 ? value : reshaped(machine, value, [entryCountOf(shape)]);
  }),
  permutedims: juliaBuiltin(1, 2, permuted),
  repeat: juliaBuiltin(2, Infinity, repeated),
  circshift: juliaBuiltin(2, 2, shifted),
  vcat: joining(0),
  hcat: joining(1),
  view: juliaBuiltin(2, Infinity, ({ machine, values: [value, ...subscripts] }) =>
    juliaViewOf(machine, value, subscripts),
  ),
  getindex: juliaBuiltin(2, Infinity, ({ machine, values: [value, ...subscripts] }) =>
    indexedInJulia(machine, value, subscripts),
  ),
  first: juliaBuiltin(1, 1, ({ machine, values: [value] }) => indexedInJulia(machine, value, [juliaInteger(1)])),
  last: juliaBuiltin(1, 1, ({ machine, values: [value] }) => indexedInJulia(machine, value, [sizeOf(machine, value)])),
  range: juliaBuiltin(0, 3, range, { keywords: ["start", "stop", "length", "step"], effect: "fresh" }),
  LinRange: juliaBuiltin(3, 3, range, FRESH),
  step: juliaBuiltin(1, 1, ({ machine, values: [value] }) => {
    if (value.is === "open") return newOpen(machine, "h", machine.statement);
    if (!isJuliaRange(value)) throw juliaNeeds("a range", value);
    return exactNumber(value.step, value.type);
  }),
  size: alongAxes(juliaInteger),
  axes: alongAxes(juliaOneTo),
  length: counting(juliaInteger),
  eachindex: juliaBuiltin(
    1,
    1,
    ({ machine, values: [value] }) => {
      const isLinear =
        !isJuliaArray(value) ||
        juliaArrayIn(machine, value).shape.length === 1 ||
        juliaArrayIn(machine, value).kind === "dense";
      if (!isLinear) throw new NotUnderstood("the indices of this array may be Cartesian");
      return juliaOneTo(wholeNumberIn(machine, sizeOf(machine, value)));
    },
    FRESH,
  ),
  isempty: counting((count) => truthValue(count === 0)),
  lastindex: juliaBuiltin(1, 2, ({ machine, values: [value, axis] }) => sizeOf(machine, value, axis), FRESH),
  ndims: juliaBuiltin(
    1,
    1,
    ({ machine, values }) => juliaInteger(juliaArrayIn(machine, values[0]).shape.length),
    FRESH,
  ),
};
