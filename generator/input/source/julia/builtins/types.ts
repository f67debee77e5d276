// Julia's functions of types, and calls of the types themselves, such as T(1//2) and SVector(1, 2).

import { newList, newRecord } from "../../machine/memory.js";
import { wholeNumberIn } from "../../machine/numbers.js";
import { exactNumber, settledAsSize, truthValue } from "../../machine/open.js";
import type { Machine } from "../../machine/state.js";
import { BOOLEAN, NotUnderstood, type NumberType, type SourceValue, UNSET } from "../../machine/values.js";
import { juliaIdentity, newJuliaRow } from "../algebra.js";
import {
  assumedJuliaType,
  convertedToJuliaType,
  juliaArrayOfType,
  juliaRecordTypes,
  juliaTypeIn,
  juliaTypeOf,
  listedInJulia,
  promotedJuliaArray,
  promotedJuliaType,
} from "../elements.js";
import { newJuliaDictionary } from "../records.js";
import { convertedInJulia, juliaFloatType, juliaOperation, promotedInJulia } from "../scalars.js";
import {
  isJuliaArray,
  type JuliaArrayKind,
  juliaArrayIn,
  juliaEntriesOf,
  juliaKindFrom,
  juliaNumberTypeOf,
  newJuliaArray,
  tabulatedInJulia,
} from "../storage.js";
import {
  isJuliaSubtype,
  isJuliaType,
  JULIA_ANY,
  JULIA_BIG_INT,
  JULIA_IRRATIONAL,
  JULIA_ROW,
  type JuliaAnswer,
  type JuliaType,
  juliaTypeNamed,
  juliaTypeOfNumber,
} from "../types.js";
import {
  isJuliaConstant,
  isJuliaScaling,
  isJuliaSequence,
  JULIA_NOTHING,
  type JuliaBuiltin,
  type JuliaBuiltins,
  type JuliaCall,
  juliaBuiltin,
  juliaNeeds,
  juliaTuple,
  juliaTupleItems,
} from "../values.js";
import { juliaDiagonalOf } from "./matrices.js";
import { equalInJulia, knownJuliaNumber } from "./numbers.js";

/** Sizes, given one by one or as a tuple. */
export function juliaSizesIn(machine: Machine, values: readonly SourceValue[]): number[] {
  const sizes = (values.length === 1 && juliaTupleItems(machine, values[0])) || values;
  if (sizes.length === 0) throw new NotUnderstood("an array without dimensions is not read");
  return sizes.map((size) => wholeNumberIn(machine, settledAsSize(machine, size)));
}

function elementOf({ parameters: [element] }: JuliaType): JuliaType | undefined {
  if (typeof element === "number" || element?.isVariable) throw new NotUnderstood("this element type is not read");
  return element;
}

/** Matrix(A), Matrix{T}(undef, m, n) or Matrix(I, n, n). */
export function constructedJuliaArray(
  { machine, values }: JuliaCall,
  kind: JuliaArrayKind,
  given?: JuliaType,
): SourceValue {
  const [first, ...sizes] = values;
  if (values.length === 0 && given) return newJuliaArray(machine, { kind, shape: [0], element: given }, []);
  if (values.length === 0) throw new NotUnderstood("an array needs a size");
  if (isJuliaConstant(first, "undef")) {
    const shape = juliaSizesIn(machine, sizes);
    return newJuliaArray(
      machine,
      { kind, shape, element: given ?? JULIA_ANY },
      tabulatedInJulia(machine, shape, () => UNSET),
    );
  }
  if (isJuliaScaling(first)) {
    if (given && !given.number) throw new NotUnderstood("I needs a type of number");
    const factor = knownJuliaNumber(
      machine,
      convertedInJulia(machine, first.factor, given?.number ?? first.factor.type),
    );
    return juliaIdentity(machine, factor, juliaSizesIn(machine, sizes), kind);
  }
  if (sizes.length > 0) throw juliaNeeds("one array", first);
  const array = juliaArrayIn(machine, first);
  return juliaArrayOfType(
    machine,
    { kind, shape: array.shape, element: given ?? array.element },
    juliaEntriesOf(machine, array),
  );
}

/** SVector(1, 2), SVector{2,T}(v) or SMatrix{2,2}(1, 2, 3, 4), whose entries are listed by columns. */
function staticArray({ machine, values }: JuliaCall, type: JuliaType): SourceValue {
  const [first] = values;
  const isList = values.length === 1 && (isJuliaArray(first) || isJuliaSequence(first) || first.is === "list");
  const entries = isList ? listedInJulia(machine, first) : values;
  if (values.length === 1 && (first.is === "unknown" || first.is === "open")) throw juliaNeeds("a value", first);
  const rank = type.parameters[1];
  const sizes = type.sizes ?? (rank === 1 ? [entries.length] : []);
  const shape = sizes.filter((size) => typeof size === "number");
  if (shape.length !== rank) throw new NotUnderstood("the size of this static array is not known");
  return promotedJuliaArray(
    machine,
    { kind: type.name === "SArray" ? "static" : "other", shape, element: elementOf(type) },
    entries,
  );
}

function coefficientRow({ machine, values }: JuliaCall, type: JuliaType): SourceValue {
  const [start, length] = type.sizes ?? [];
  const number = elementOf(type)?.number;
  if (typeof start !== "number" || !number || values.length !== 1)
    throw new NotUnderstood(`this form of ${JULIA_ROW} is not read`);
  const entries = listedInJulia(machine, values[0]);
  if (entries.length !== length)
    throw new NotUnderstood(`${entries.length} values are put in a row of length ${length}`);
  return newJuliaRow(machine, start, number, entries);
}

/** A call of one of Julia's own types. */
export function constructedInJulia(call: JuliaCall, type: JuliaType): SourceValue {
  const { machine, values, keywords } = call;
  const [first, second] = values;
  if (keywords.size > 0) throw new NotUnderstood(`${type.name} is not read with keywords`);
  if (type.name === "Rational" && values.length === 2)
    return convertedToJuliaType(machine, juliaOperation(machine, "//", first, second), type);
  const isNumber = type.number || ["Rational", "Integer", "AbstractFloat"].includes(type.name);
  if (isNumber && values.length === 1) return convertedToJuliaType(machine, first, type);
  switch (type.name) {
    case "Array":
      return constructedJuliaArray(call, "dense", elementOf(type));
    case "SparseMatrixCSC":
      return constructedJuliaArray(call, "other", elementOf(type));
    case "SArray":
    case "MArray":
      return staticArray(call, type);
    case JULIA_ROW:
      return coefficientRow(call, type);
    case "Dict":
      return newJuliaDictionary(machine, type, values);
  }
  if (type.parameters.length === 0 && values.length <= 1) {
    if (type.name === "Tuple") return juliaTuple(machine, first ? listedInJulia(machine, first) : []);
    if (type.name === "Diagonal" && first) return juliaDiagonalOf(machine, first);
  }
  if (type.name !== "Val") throw new NotUnderstood(`this call of ${type.name} is not read`);
  const record = newRecord(machine, "Val");
  const parameters =
    values.length === 1
      ? [first.is === "number" && first.type.kind === "integer" ? first.held : undefined]
      : type.parameters;
  juliaRecordTypes.set(record.members, juliaTypeNamed("Val", parameters));
  return record;
}

/** The type of a value that the file leaves open is that of its reals. */
function typeFrom(machine: Machine, value: SourceValue, what: "type" | "element type"): JuliaType {
  if (value.is === "open")
    return value.type ? juliaTypeOfNumber(value.type) : assumedJuliaType(machine, `the ${what} of ${value.name}`);
  const type =
    what === "element type" && isJuliaArray(value) ? juliaArrayIn(machine, value).element : juliaTypeOf(machine, value);
  if (!type || (what === "element type" && !isJuliaArray(value) && !type.number))
    throw juliaNeeds("a value of a known type", value);
  return type;
}

/** `zero` or `one`, of a type, a number or a matrix. */
function neutral(n: 0 | 1): JuliaBuiltin {
  function run({ machine, values: [value] }: JuliaCall): SourceValue {
    if (!isJuliaArray(value)) {
      const { number } = isJuliaType(value) ? value : typeFrom(machine, value, "type");
      if (!number) throw new NotUnderstood("a type of number is needed here");
      return exactNumber(n, number === JULIA_IRRATIONAL ? BOOLEAN : number);
    }
    const array = juliaArrayIn(machine, value);
    const x = exactNumber(n, juliaNumberTypeOf(array));
    const kind = juliaKindFrom([array]);
    return n === 1
      ? juliaIdentity(machine, x, array.shape, kind)
      : newJuliaArray(
          machine,
          { ...array, kind },
          tabulatedInJulia(machine, array.shape, () => x),
        );
  }
  return juliaBuiltin(1, 1, run, { effect: "fresh" });
}

/** `float` or `big`. An array that has the type already is not copied. */
function widening(widen: (type: NumberType) => NumberType): JuliaBuiltin {
  return juliaBuiltin(1, 1, ({ machine, values: [value] }) => {
    if (isJuliaType(value) && value.number)
      return { ...juliaTypeOfNumber(widen(value.number)), isAssumed: value.isAssumed };
    if (!isJuliaArray(value)) return convertedInJulia(machine, value, widen(knownJuliaNumber(machine, value).type));
    const array = juliaArrayIn(machine, value);
    const type = widen(juliaNumberTypeOf(array));
    if (type === juliaNumberTypeOf(array)) return value;
    return juliaArrayOfType(
      machine,
      { ...array, kind: juliaKindFrom([array]), element: juliaTypeOfNumber(type) },
      juliaEntriesOf(machine, array),
    );
  });
}

function answered(answer: JuliaAnswer): SourceValue {
  if (answer === undefined) throw new NotUnderstood("the type of this value is not known well enough");
  return truthValue(answer);
}

/** @SVector and its like take a literal, which is evaluated as an ordinary array first. */
const staticMacro = (kind: JuliaArrayKind): JuliaBuiltin =>
  juliaBuiltin(1, 1, ({ machine, values: [value] }) => {
    const array = juliaArrayIn(machine, value);
    return promotedJuliaArray(machine, { ...array, kind }, juliaEntriesOf(machine, array));
  });

const FRESH = { effect: "fresh" } as const;

export const JULIA_TYPE_BUILTINS: JuliaBuiltins = {
  typeof: juliaBuiltin(1, 1, ({ machine, values }) => typeFrom(machine, values[0], "type"), FRESH),
  eltype: juliaBuiltin(1, 1, ({ machine, values }) => typeFrom(machine, values[0], "element type"), FRESH),
  zero: neutral(0),
  one: neutral(1),
  float: widening(juliaFloatType),
  big: widening((type) => promotedInJulia(type, JULIA_BIG_INT)),
  convert: juliaBuiltin(2, 2, ({ machine, values: [type, value] }) =>
    convertedToJuliaType(machine, value, juliaTypeIn(machine, type)),
  ),
  oftype: juliaBuiltin(2, 2, ({ machine, values: [model, value] }) =>
    convertedToJuliaType(machine, value, typeFrom(machine, model, "type")),
  ),
  promote_type: juliaBuiltin(1, Infinity, ({ machine, values }) => {
    const type = promotedJuliaType(values.map((value) => juliaTypeIn(machine, value)));
    if (!type?.number) throw new NotUnderstood("only types of numbers are promoted");
    return type;
  }),
  promote: juliaBuiltin(2, Infinity, ({ machine, values }) => {
    const type = values.map((value) => knownJuliaNumber(machine, value).type).reduce(promotedInJulia);
    return juliaTuple(
      machine,
      values.map((value) => convertedInJulia(machine, value, type)),
    );
  }),
  isa: juliaBuiltin(
    2,
    2,
    ({ machine, values: [value, type] }) =>
      answered(isJuliaSubtype(juliaTypeOf(machine, value), juliaTypeIn(machine, type))),
    FRESH,
  ),
  "<:": juliaBuiltin(2, 2, ({ machine, values: [a, b] }) =>
    answered(isJuliaSubtype(juliaTypeIn(machine, a), juliaTypeIn(machine, b))),
  ),
  isnothing: juliaBuiltin(1, 1, ({ machine, values }) => equalInJulia(machine, values[0], JULIA_NOTHING), FRESH),
  identity: juliaBuiltin(1, 1, ({ values }) => values[0]),
  tuple: juliaBuiltin(0, Infinity, ({ machine, values }) => juliaTuple(machine, [...values])),
  "=>": juliaBuiltin(2, 2, ({ machine, values }) => newList(machine, "pair", [...values], true)),
  "@SArray": staticMacro("static"),
  "@MArray": staticMacro("other"),
};
