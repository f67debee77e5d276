// The types of numbers in Python and NumPy, and the type in which NumPy combines operands. NumPy 1 and NumPy 2 have
// different rules for single numbers, so both are applied, and a result on which they differ is refused.

import { assume, type Machine } from "../machine/state.js";
import {
  type ArrayValue,
  BOOLEAN,
  DOUBLE,
  type NumberType,
  RATIONAL,
  SINGLE,
  type SourceValue,
} from "../machine/values.js";
import { PY_INT, pyDoubtOf, pyIsAbsent, pyLibrary, pyNeeds, pyPathOf, pyRefuse } from "./values.js";

/** An array of objects holds numbers of Python's own types, such as fractions. */
export type NumpyType = NumberType | "object";

// Types are told apart by identity, since a number of NumPy does not behave like Python's of the same size.
export const NP_BOOL: NumberType = { kind: "boolean" };
export const NP_INT32: NumberType = { kind: "integer", bits: 32, signed: true, overflow: "undefined" };
export const NP_INT64: NumberType = { kind: "integer", bits: 64, signed: true, overflow: "undefined" };
export const NP_FLOAT64: NumberType = { kind: "real", bits: 64 };
export const SYMPY_RATIONAL: NumberType = { kind: "rational" };

/** The first name of each type is NumPy's own. */
const TYPE_NAMES: readonly (readonly [NumpyType, string])[] = [
  [NP_FLOAT64, "float64 float double float_ d f8 <f8"],
  [SINGLE, "float32 single f f4 <f4"],
  [NP_INT64, "int64 int int_ intp i8 <i8"],
  [NP_INT32, "int32 intc i i4 <i4"],
  [NP_BOOL, "bool_ bool"],
  ["object", "object_ object O"],
];
const TYPES = new Map(TYPE_NAMES.flatMap(([type, names]) => names.split(" ").map((name) => [name, type] as const)));
const DEFAULTS = new Map<NumberType, NumpyType>([
  [BOOLEAN, NP_BOOL],
  [PY_INT, NP_INT64],
  [DOUBLE, NP_FLOAT64],
  [RATIONAL, "object"],
  [SYMPY_RATIONAL, "object"],
]);
const KINDS = ["boolean", "integer", "real"];

export const pyIsOwnType = (type: NumberType): boolean => DEFAULTS.has(type);
export const npTypeOfNumber = (type: NumberType): NumpyType => DEFAULTS.get(type) ?? type;
export const npTypeOf = ({ type }: ArrayValue): NumpyType => type ?? "object";
export const npKindOf = (type: NumpyType): number => (type === "object" ? KINDS.length : KINDS.indexOf(type.kind));

/** The type of Python's own that a number of NumPy turns into. */
export function pyOwnTypeOf(type: NumberType): NumberType {
  return { boolean: BOOLEAN, integer: PY_INT, real: DOUBLE, rational: type }[type.kind];
}

/** The value of `array.dtype`. */
export const npTypeValue = (type: NumpyType): SourceValue =>
  pyLibrary(`numpy.${TYPE_NAMES.find(([each]) => each === type)?.[1].split(" ")[0]}`);

/** The type that a name like `np.float32`, `float` or "f8" stands for. */
export function npTypeNamed(value: SourceValue): NumpyType | undefined {
  const name = /^(?:builtins|numpy|jax\.numpy)\.(\w{3,})$/.exec(pyPathOf(value) ?? "")?.[1];
  return TYPES.get(value.is === "text" ? value.text : (name ?? ""));
}

/** The argument `dtype`; undefined if none is given. */
export function npTypeIn(machine: Machine, value: SourceValue): NumpyType | undefined {
  if (pyIsAbsent(value)) return undefined;
  if (!pyDoubtOf(value)?.isInput) return npTypeNamed(value) ?? pyNeeds("one of the types that are read", value);
  assume(machine, `${value.is === "open" ? value.name : "a type from elsewhere"} is taken for float64`);
  return NP_FLOAT64;
}

function widerType(a: NumpyType, b: NumpyType): NumpyType {
  if (a === b || b === NP_BOOL) return a;
  if (a === NP_BOOL) return b;
  if (a === "object" || b === "object") return "object";
  return a.kind === "integer" && b.kind === "integer" ? NP_INT64 : NP_FLOAT64;
}

/** The type of an array that holds entries of all these types. */
export const npCommonType = (types: readonly NumpyType[]): NumpyType => types.reduce(widerType, NP_BOOL);

/** The common type, in which some operands only count if they are of a higher kind than the others. */
function promoted(operands: readonly SourceValue[], yields: (operand: SourceValue) => boolean): NumpyType {
  function typeOf(operand: SourceValue): NumpyType {
    if (operand.is === "array") return npTypeOf(operand);
    return operand.is === "number" ? npTypeOfNumber(operand.type) : pyNeeds("a number or an array", operand);
  }
  const all = npCommonType(operands.map(typeOf));
  const firm = operands.filter((operand) => !yields(operand));
  const common = npCommonType(firm.map(typeOf));
  return firm.length > 0 && npKindOf(common) === npKindOf(all) ? common : all;
}

/** The type in which NumPy combines these numbers and arrays. */
export function npResultType(operands: readonly SourceValue[]): NumpyType {
  const first = promoted(operands, (operand) => operand.is !== "array" || operand.shape.length === 0);
  const second = promoted(operands, (operand) => operand.is === "number" && pyIsOwnType(operand.type));
  return first === second ? first : pyRefuse("NumPy 1 and NumPy 2 work this out in different precisions");
}

/** The type of a quotient, a root or the like. */
export function npRealType(type: NumpyType): NumberType {
  if (type === "object" || type === NP_BOOL) return pyRefuse("this is only read for integers and floats");
  return type.kind === "real" ? type : NP_FLOAT64;
}
