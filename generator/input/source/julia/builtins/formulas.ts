// Julia's functions that make a value from others by a formula: differences, limits, tests of all items, and blocks.

import { exactNumber, truthValue } from "../../machine/open.js";
import type { SourceValue } from "../../machine/values.js";
import { NotUnderstood } from "../../machine/values.js";
import { concatenatedInJulia } from "../concatenation.js";
import { collectedJuliaArray, juliaShapeOfItems, listedInJulia } from "../elements.js";
import { comparedInJulia, juliaInteger, juliaOperation } from "../scalars.js";
import type { JuliaArray } from "../storage.js";
import {
  juliaArrayIn,
  juliaEntriesOf,
  juliaKindFrom,
  juliaNumberTypeOf,
  newJuliaArray,
  tabulatedInJulia,
} from "../storage.js";
import type { JuliaJoin } from "../syntax.js";
import type { JuliaBuiltin, JuliaBuiltins, JuliaCall } from "../values.js";
import { juliaBuiltin, juliaNeeds } from "../values.js";
import { JULIA_ARRAY_BUILTINS } from "./arrays.js";
import { JULIA_COLLECTION_BUILTINS } from "./collections.js";
import { juliaArrayOfRank } from "./matrices.js";
import { extremeInJulia, knownJuliaNumber } from "./numbers.js";

const FRESH = { effect: "fresh" } as const;

function differences({ machine, values }: JuliaCall): SourceValue {
  const vector = juliaArrayOfRank(machine, values[0], 1);
  juliaNumberTypeOf(vector);
  const entries = juliaEntriesOf(machine, vector);
  if (entries.length < 2) throw new NotUnderstood("this vector is too short for a difference");
  const steps = entries.slice(1).map((next, k) => juliaOperation(machine, "-", next, entries[k]));
  return collectedJuliaArray(machine, { kind: juliaKindFrom([vector]), shape: [steps.length] }, steps);
}

function clamped({ machine, values: [x, least, most] }: JuliaCall): SourceValue {
  const isOrdered = comparedInJulia(machine, "<=", least, most);
  if (isOrdered.is !== "number" || isOrdered.held === 0) throw juliaNeeds("a pair of limits in order", isOrdered);
  return extremeInJulia(machine, "min", [extremeInJulia(machine, "max", [x, least]), most]);
}

/** `any` and `all` of a collection of truth values. */
function testOfItems(decisive: boolean): JuliaBuiltin {
  function run({ machine, values }: JuliaCall): SourceValue {
    const truths = listedInJulia(machine, values[0]).map((item) => knownJuliaNumber(machine, item).held !== 0);
    return truthValue(truths.includes(decisive) === decisive);
  }
  return juliaBuiltin(1, 1, run, { effect: "calls" });
}

function blockDiagonal({ machine, values }: JuliaCall): SourceValue {
  const blocks = values.map((value) => juliaArrayOfRank(machine, value, 2));
  const zerosBeside = (block: JuliaArray, other: JuliaArray): SourceValue => {
    const shape = [block.shape[0], other.shape[1]];
    const zero = exactNumber(0, juliaNumberTypeOf(block));
    return newJuliaArray(
      machine,
      { kind: "other", shape, element: block.element },
      tabulatedInJulia(machine, shape, () => zero),
    );
  };
  const rows = blocks.map(
    (block, k): JuliaJoin<SourceValue> => ({
      is: "join",
      axis: 1,
      parts: blocks.map((other, l) => (l === k ? values[k] : zerosBeside(block, other))),
    }),
  );
  return concatenatedInJulia(machine, { is: "join", axis: 0, parts: rows });
}

/** Vectors become the columns of a matrix. */
function stacked({ machine, values }: JuliaCall): SourceValue {
  const parts = listedInJulia(machine, values[0]);
  if (juliaShapeOfItems(machine, values[0], parts.length).length !== 1)
    throw new NotUnderstood("a vector is needed here");
  for (const part of parts) juliaNumberTypeOf(juliaArrayOfRank(machine, part, 1));
  return concatenatedInJulia(machine, { is: "join", axis: 1, parts });
}

function mappedAndReduced(call: JuliaCall): SourceValue {
  const [f, operator, source] = call.values;
  const mapped = JULIA_COLLECTION_BUILTINS.map.run({ ...call, values: [f, source] });
  return JULIA_COLLECTION_BUILTINS.reduce.run({ ...call, values: [operator, mapped] });
}

function firstIndex({ machine, values }: JuliaCall): SourceValue {
  juliaArrayIn(machine, values[0]);
  return juliaInteger(1);
}

export const JULIA_FORMULA_BUILTINS: JuliaBuiltins = {
  diff: juliaBuiltin(1, 1, differences, FRESH),
  clamp: juliaBuiltin(3, 3, clamped),
  any: testOfItems(true),
  all: testOfItems(false),
  blockdiag: juliaBuiltin(1, Infinity, blockDiagonal, FRESH),
  stack: juliaBuiltin(1, 1, stacked, { effect: "calls" }),
  mapreduce: juliaBuiltin(3, 3, mappedAndReduced, { effect: "calls", functions: 2 }),
  firstindex: juliaBuiltin(1, 2, firstIndex, FRESH),
  dropzeros: juliaBuiltin(1, 1, JULIA_ARRAY_BUILTINS.copy.run, FRESH),
};
