// Julia's functions that go through the items of a collection, such as map, sum and enumerate.

import { wholeNumberIn } from "../../machine/numbers.js";
import { exactNumber } from "../../machine/open.js";
import { assume, type Machine } from "../../machine/state.js";
import { NotUnderstood, type SourceValue } from "../../machine/values.js";
import { juliaArithmetic } from "../algebra.js";
import { broadcastInJulia } from "../broadcast.js";
import { concatenatedInJulia } from "../concatenation.js";
import {
  collectedJuliaArray,
  juliaArrayOfType,
  juliaItemsOf,
  juliaShapeOfItems,
  juliaTypeIn,
  juliaTypeOf,
  listedInJulia,
} from "../elements.js";
import { juliaPartOf, juliaViewOf } from "../indexing.js";
import { convertedInJulia, juliaInteger, juliaOperation, promotedInJulia } from "../scalars.js";
import {
  isJuliaArray,
  juliaArrayIn,
  juliaEntriesOf,
  juliaKindFrom,
  juliaNumberTypeOf,
  newJuliaArray,
  tabulatedInJulia,
} from "../storage.js";
import { JULIA_INT } from "../types.js";
import {
  isJuliaBuiltin,
  isJuliaSequence,
  JULIA_NOTHING,
  type JuliaBuiltin,
  type JuliaBuiltins,
  type JuliaCall,
  juliaBuiltin,
  juliaBuiltinNamed,
  juliaSequenceOf,
  juliaTuple,
  juliaTupleItems,
} from "../values.js";
import { juliaArrayOfRank } from "./matrices.js";
import { extremeInJulia } from "./numbers.js";

const CALLS = { effect: "calls" } as const;
const COLON = juliaBuiltinNamed(":");

function collect({ machine, values }: JuliaCall): SourceValue {
  const source = values[values.length - 1];
  const items = listedInJulia(machine, source);
  const form = { kind: "dense", shape: juliaShapeOfItems(machine, source, items.length) } as const;
  if (values.length === 2)
    return juliaArrayOfType(machine, { ...form, element: juliaTypeIn(machine, values[0]) }, items);
  if (!isJuliaArray(source)) return collectedJuliaArray(machine, form, items);
  const { kind, element } = juliaArrayIn(machine, source);
  return newJuliaArray(
    machine,
    { ...form, kind: form.shape.length === 1 || kind === "dense" ? "dense" : "other", element },
    items,
  );
}

function map({ machine, values: [f, ...sources], apply }: JuliaCall): SourceValue {
  const lists = sources.map((source) => listedInJulia(machine, source));
  const shapes = sources.map((source, k) => juliaShapeOfItems(machine, source, lists[k].length));
  if (new Set(shapes.map(String)).size > 1)
    throw new NotUnderstood("map is not read for collections of different shapes");
  const results = lists[0].map((_, k) =>
    apply(
      f,
      lists.map((list) => list[k]),
    ),
  );
  if (sources.every((source) => juliaTupleItems(machine, source))) return juliaTuple(machine, results);
  const kind = sources.every(isJuliaArray)
    ? juliaKindFrom(sources.map((source) => juliaArrayIn(machine, source)))
    : "other";
  return collectedJuliaArray(machine, { kind, shape: shapes[0] }, results);
}

type Reduction = (machine: Machine, items: readonly SourceValue[]) => SourceValue;

/** Sums and products of small integers are taken in Int. */
function folding(operator: "+" | "*"): Reduction {
  return (machine, items) => {
    if (items.length === 0) throw new NotUnderstood("a sum or product of nothing is not read");
    const widened = items.map((item) =>
      item.is === "number" && item.type.kind !== "real" && item.type.kind !== "rational"
        ? convertedInJulia(machine, item, promotedInJulia(item.type, JULIA_INT))
        : item,
    );
    // One array alone may come back as it is or as a copy.
    if (items.length === 1 && isJuliaArray(items[0]))
      throw new NotUnderstood("a sum or product of one array is not read");
    return widened.reduce((a, b) => juliaArithmetic(machine, operator, a, b));
  };
}

function reducing(reduce: Reduction): JuliaBuiltin {
  function run({ machine, values, keywords, apply }: JuliaCall): SourceValue {
    const source = values[values.length - 1];
    const reduced = (items: SourceValue[]): SourceValue =>
      reduce(machine, values.length === 2 ? items.map((item) => apply(values[0], [item])) : items);
    const dims = keywords.get("dims");
    if (!dims) return reduced(listedInJulia(machine, source));
    const matrix = juliaArrayOfRank(machine, source, 2);
    const axis = wholeNumberIn(machine, dims);
    juliaNumberTypeOf(matrix);
    if (axis !== 1 && axis !== 2) throw new NotUnderstood("a matrix has no such dimension");
    const shape = axis === 1 ? [1, matrix.shape[1]] : [matrix.shape[0], 1];
    const results = tabulatedInJulia(machine, shape, (k) => {
      const line = juliaPartOf(
        machine,
        matrix,
        axis === 1 ? [COLON, juliaInteger(k + 1)] : [juliaInteger(k + 1), COLON],
      );
      return reduced(juliaEntriesOf(machine, line));
    });
    return collectedJuliaArray(machine, { kind: matrix.kind === "dense" ? "dense" : "other", shape }, results);
  }
  return juliaBuiltin(1, 2, run, { keywords: ["dims"], effect: "calls" });
}

function slices(axis: 0 | 1): JuliaBuiltin {
  return juliaBuiltin(1, 1, ({ machine, values: [value] }) => {
    const { shape } = juliaArrayOfRank(machine, value, 2);
    const views = tabulatedInJulia(machine, [shape[axis]], (k) =>
      juliaViewOf(machine, value, axis === 0 ? [juliaInteger(k + 1), COLON] : [COLON, juliaInteger(k + 1)]),
    );
    return juliaSequenceOf([value], () => views);
  });
}

/** The shape that a loop over these has, if one of them is no vector. */
function shapeOfLoop(machine: Machine, values: readonly SourceValue[]): readonly number[] | undefined {
  const shapes = values.map((value) =>
    isJuliaArray(value) ? juliaArrayIn(machine, value).shape : (isJuliaSequence(value) && value.shape) || [0],
  );
  if (shapes.every((shape) => shape.length === 1)) return undefined;
  if (new Set(shapes.map(String)).size > 1)
    throw new NotUnderstood("zip is not read for collections of different shapes");
  return shapes[0];
}

function enumerate({ machine, values }: JuliaCall): SourceValue {
  function* items(): Generator<SourceValue> {
    let count = 0;
    for (const item of juliaItemsOf(machine, values[0])) {
      count++;
      yield juliaTuple(machine, [juliaInteger(count), item]);
    }
  }
  return juliaSequenceOf(values, items, shapeOfLoop(machine, values));
}

function zip({ machine, values }: JuliaCall): SourceValue {
  function* items(): Generator<SourceValue> {
    const iterators = values.map((value) => juliaItemsOf(machine, value));
    for (;;) {
      const steps = iterators.map((iterator) => iterator.next());
      if (steps.some(({ done }) => done)) return;
      yield juliaTuple(
        machine,
        steps.map(({ value }) => value),
      );
    }
  }
  return juliaSequenceOf(values, items, shapeOfLoop(machine, values));
}

/** Only the joining of arrays is read, as in reduce(vcat, rows). */
function reduce({ machine, values: [f, source] }: JuliaCall): SourceValue {
  const axis = isJuliaBuiltin(f) ? ["vcat", "hcat"].indexOf(f.name) : -1;
  const parts = listedInJulia(machine, source);
  if (axis < 0 || parts.length < 2) throw new NotUnderstood("this form of reduce is not read");
  const types = parts.map((part) =>
    isJuliaArray(part) ? juliaArrayIn(machine, part).element : juliaTypeOf(machine, part),
  );
  if (new Set(types.map((type) => type?.number)).size > 1)
    return parts.reduce((a, b) => concatenatedInJulia(machine, { is: "join", axis, parts: [a, b] }));
  return concatenatedInJulia(machine, { is: "join", axis, parts });
}

function dot({ machine, values }: JuliaCall): SourceValue {
  const [a, b] = values.map((value) => listedInJulia(machine, value));
  if (a.length !== b.length) throw new NotUnderstood("these vectors differ in length");
  if (a.length === 0) throw new NotUnderstood("a product of empty vectors is not read");
  return a
    .map((x, k) => juliaOperation(machine, "*", x, b[k]))
    .reduce((sum, term) => juliaOperation(machine, "+", sum, term));
}

/** The sum of two stencils of SummationByPartsOperators.jl, of which the shorter is padded with zeros. */
function wideningPlus({ machine, values }: JuliaCall): SourceValue {
  const [a, b] = values.map((value) => juliaArrayOfRank(machine, value, 1));
  const [left, right] = [a, b].map((vector) => juliaEntriesOf(machine, vector));
  const zero = exactNumber(0, juliaNumberTypeOf(a));
  const shape = [Math.max(left.length, right.length)];
  assume(machine, "widening_plus is taken for that of SummationByPartsOperators.jl");
  const entries = tabulatedInJulia(machine, shape, (k) =>
    juliaOperation(machine, "+", left[k] ?? zero, right[k] ?? zero),
  );
  return juliaArrayOfType(machine, { ...a, kind: juliaKindFrom([a, b]), shape }, entries);
}

export const JULIA_COLLECTION_BUILTINS: JuliaBuiltins = {
  collect: juliaBuiltin(1, 2, collect),
  map: juliaBuiltin(2, Infinity, map, CALLS),
  broadcast: juliaBuiltin(
    2,
    Infinity,
    (call) => {
      const values = call.values.slice(1);
      if (values.some((value) => isJuliaArray(value) && juliaArrayIn(call.machine, value).kind === "row"))
        throw new NotUnderstood("broadcast is not read for the adjoint of a vector");
      return broadcastInJulia({ ...call, values }, call.values[0]);
    },
    CALLS,
  ),
  foreach: juliaBuiltin(
    2,
    2,
    ({ machine, values: [f, source], applyInOrder }) => {
      for (const item of juliaItemsOf(machine, source)) applyInOrder(f, [item]);
      return JULIA_NOTHING;
    },
    CALLS,
  ),
  "|>": juliaBuiltin(2, 2, ({ values: [value, f], applyInOrder }) => applyInOrder(f, [value]), CALLS),
  ntuple: juliaBuiltin(
    2,
    2,
    ({ machine, values: [f, count], apply }) =>
      juliaTuple(
        machine,
        tabulatedInJulia(machine, [wholeNumberIn(machine, count)], (k) => apply(f, [juliaInteger(k + 1)])),
      ),
    CALLS,
  ),
  sum: reducing(folding("+")),
  prod: reducing(folding("*")),
  maximum: reducing((machine, items) => extremeInJulia(machine, "max", items)),
  minimum: reducing((machine, items) => extremeInJulia(machine, "min", items)),
  reduce: juliaBuiltin(2, 2, reduce, CALLS),
  eachrow: slices(0),
  eachcol: slices(1),
  enumerate: juliaBuiltin(1, 1, enumerate),
  zip: juliaBuiltin(1, Infinity, zip),
  dot: juliaBuiltin(2, 2, dot, { effect: "fresh" }),
  "⋅": juliaBuiltin(2, 2, dot, { effect: "fresh" }),
  widening_plus: juliaBuiltin(2, 2, wideningPlus),
};
