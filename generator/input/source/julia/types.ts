// Julia's types as values, and whether one type belongs to another. The answer has three outcomes, since the reader does
// not know every type, and a choice of method must never rest on a guess.

import {
  BOOLEAN,
  DOUBLE,
  type IntegerType,
  type NumberType,
  RATIONAL,
  SINGLE,
  type SourceValue,
  type SpecialValue,
} from "../machine/values.js";

export type JuliaTypeParameter = JuliaType | number | undefined;

export interface JuliaType extends SpecialValue {
  readonly flavour: "type";
  readonly name: string;
  /** Those of an array type are always its element type and its rank. One that is left open is undefined. */
  readonly parameters: readonly JuliaTypeParameter[];
  readonly number?: NumberType;
  /** The declared supertype of a struct, or the bound of a variable. */
  readonly parent?: JuliaType;
  /** A variable of a where-clause. `<:Real` is one without a name. */
  readonly isVariable?: boolean;
  /** Whether the file defines it. */
  readonly isOwn?: boolean;
  /** Whether it is only taken for Float64. */
  readonly isAssumed?: boolean;
  /** The sizes of a static array, or the start and length of a row of coefficients. */
  readonly sizes?: readonly JuliaTypeParameter[];
}

export function juliaTypeNamed(
  name: string,
  parameters: readonly JuliaTypeParameter[] = [],
  more: Partial<JuliaType> = {},
): JuliaType {
  return { is: "special", flavour: "type", holds: [], name, parameters, ...more };
}

export const isJuliaType = (value: SourceValue | number | undefined): value is JuliaType =>
  typeof value === "object" && value.is === "special" && value.flavour === "type";

const integerOf = (bits?: number): IntegerType => ({ kind: "integer", bits, signed: true, overflow: "wrap" });

export const JULIA_INT = integerOf(64);
export const JULIA_INT128 = integerOf(128);
export const JULIA_BIG_INT = integerOf();
/** It is followed exactly, like any real, and its float is only a double. */
export const JULIA_BIG_FLOAT: NumberType = { kind: "real", bits: 64 };
/** The type of π, which takes the precision of what it meets. */
export const JULIA_IRRATIONAL: NumberType = { kind: "real", bits: 64 };

const INTEGERS = {
  Int8: integerOf(8),
  Int16: integerOf(16),
  Int32: integerOf(32),
  Int64: JULIA_INT,
  Int128: JULIA_INT128,
  BigInt: JULIA_BIG_INT,
};

/** The type of the fractions of each type of integer. */
export const JULIA_RATIONALS: ReadonlyMap<NumberType, NumberType> = new Map(
  Object.values(INTEGERS).map((integer) => [integer, integer === JULIA_INT ? RATIONAL : { kind: "rational" }]),
);

const PLAIN_NUMBERS = Object.entries({
  Bool: BOOLEAN,
  ...INTEGERS,
  Float32: SINGLE,
  Float64: DOUBLE,
  BigFloat: JULIA_BIG_FLOAT,
  Irrational: JULIA_IRRATIONAL,
});
const NUMBER_TYPES = new Map(PLAIN_NUMBERS.map(([name, number]) => [number, juliaTypeNamed(name, [], { number })]));
for (const [integer, number] of JULIA_RATIONALS)
  NUMBER_TYPES.set(number, juliaTypeNamed("Rational", [NUMBER_TYPES.get(integer)], { number }));

export const JULIA_ANY = juliaTypeNamed("Any");

export const juliaTypeOfNumber = (type: NumberType): JuliaType => NUMBER_TYPES.get(type) ?? JULIA_ANY;

/** Each type with those directly below it. */
const SUBTYPES: Readonly<Record<string, string>> = {
  Any: "Number AbstractArray AbstractString Symbol Nothing Function Type Tuple NamedTuple Pair Val AbstractDict UniformScaling IO",
  Number: "Real Complex",
  Real: "Integer AbstractFloat Rational Irrational",
  Integer: "Signed Bool",
  Signed: Object.keys(INTEGERS).join(" "),
  AbstractFloat: "Float32 Float64 BigFloat",
  AbstractArray: "Array SArray MArray AbstractRange SparseMatrixCSC Diagonal",
  AbstractRange: "UnitRange",
  AbstractString: "String",
  AbstractDict: "Dict",
};
const PARENTS = new Map(
  Object.entries(SUBTYPES).flatMap(([parent, names]) => names.split(" ").map((name) => [name, parent] as const)),
);

export const JULIA_ROW = "DerivativeCoefficientRow";
/** The name for an array of which only the entries are known, and not whether it is dense, sparse or a view. */
export const JULIA_SOME_ARRAY = "an array";

const arrayType = (name: string, rank: number): JuliaType => juliaTypeNamed(name, [undefined, rank]);

export const JULIA_TYPES: ReadonlyMap<string, JuliaType> = new Map([
  ...["Any", "Union", JULIA_ROW, ...PARENTS.keys()].map((name) => [name, juliaTypeNamed(name)] as const),
  ...PLAIN_NUMBERS.map(([name, number]) => [name, juliaTypeOfNumber(number)] as const),
  ["Int", juliaTypeOfNumber(JULIA_INT)],
  ...["", "Abstract", "S", "M"].flatMap((prefix) => [
    [`${prefix}Vector`, arrayType(`${prefix}Array`, 1)] as const,
    [`${prefix}Matrix`, arrayType(`${prefix}Array`, 2)] as const,
  ]),
]);

const isListed = ({ name }: JuliaType): boolean => name === "Any" || PARENTS.has(name);

function ancestorsOf(type: JuliaType): string[] {
  if (type.parent) return [type.name, ...ancestorsOf(type.parent)];
  const names = [type.name];
  let name = type.name === JULIA_SOME_ARRAY ? "AbstractArray" : PARENTS.get(type.name);
  for (; name !== undefined; name = PARENTS.get(name)) names.push(name);
  return names;
}

export const isJuliaArrayType = (type: JuliaType): boolean =>
  !type.isOwn && !type.isVariable && ancestorsOf(type).includes("AbstractArray");

/** Whether a type is neither Julia's nor a variable, or holds such a type. */
export const isForeignToJulia = (type: JuliaTypeParameter): boolean =>
  isJuliaType(type) &&
  (type.isVariable
    ? isForeignToJulia(type.parent)
    : (!isListed(type) && type.name !== "Union") || type.parameters.some(isForeignToJulia));

/** A type with parameters, as in Vector{T}. */
export function appliedJuliaType(base: JuliaType, given: readonly JuliaTypeParameter[]): JuliaType {
  const [first] = given;
  const rank = base.parameters[1];
  if (base.name === "Rational" && isJuliaType(first) && first.number?.kind === "integer")
    return juliaTypeOfNumber(JULIA_RATIONALS.get(first.number) ?? RATIONAL);
  if (base.name === JULIA_ROW) return { ...base, parameters: [first], sizes: given.slice(1) };
  if (/^[SM]Array$/.test(base.name) && typeof rank === "number")
    return { ...base, parameters: [given[rank], rank], sizes: given.slice(0, rank) };
  if (/^[SM]Array$/.test(base.name)) return juliaTypeNamed("a static array");
  if (/^(Abstract)?Array$/.test(base.name)) return { ...base, parameters: [first, rank ?? given[1]] };
  return { ...base, parameters: isJuliaArrayType(base) ? [first] : given };
}

/** Undefined means that it is not known. */
export type JuliaAnswer = boolean | undefined;

export const allInJulia = (answers: readonly JuliaAnswer[]): JuliaAnswer =>
  answers.includes(false) ? false : answers.every((answer) => answer) || undefined;

const isSure = (type: JuliaType): boolean =>
  !type.isAssumed && !type.isVariable && (type.isOwn === true || isListed(type));

export function isSameJuliaType(a: JuliaTypeParameter, b: JuliaTypeParameter): JuliaAnswer {
  if (a === undefined || b === undefined) return undefined;
  if (typeof a === "number" || typeof b === "number") return a === b;
  if (!isSure(a) || !isSure(b)) return undefined;
  if (a.name !== b.name) return false;
  if (a.parameters.length !== b.parameters.length || a.sizes || b.sizes) return undefined;
  return allInJulia(a.parameters.map((parameter, k) => isSameJuliaType(parameter, b.parameters[k])));
}

/** What the variables of a where-clause stand for. */
export type JuliaTypeBindings = Map<string, JuliaTypeParameter>;

function bindVariable(actual: JuliaTypeParameter, variable: JuliaType, bindings: JuliaTypeBindings): JuliaAnswer {
  const isBounded =
    !variable.parent || (typeof actual !== "number" && isJuliaSubtype(actual, variable.parent, bindings));
  if (variable.name === "") return isBounded;
  if (bindings.has(variable.name)) {
    const earlier = bindings.get(variable.name);
    bindings.set(variable.name, earlier ?? actual);
    // An abstract element type in one argument lets a number in another be of any type below it.
    const isAbstract = [earlier, actual].some((type) => isJuliaType(type) && type.name in SUBTYPES);
    return isAbstract ? undefined : allInJulia([isBounded, isSameJuliaType(earlier, actual)]);
  }
  bindings.set(variable.name, actual);
  return isBounded;
}

function parameterFits(
  actual: JuliaTypeParameter,
  pattern: JuliaTypeParameter,
  bindings: JuliaTypeBindings,
): JuliaAnswer {
  if (pattern === undefined) return true;
  return isJuliaType(pattern) && pattern.isVariable
    ? bindVariable(actual, pattern, bindings)
    : isSameJuliaType(actual, pattern);
}

export function isJuliaSubtype(
  actual: JuliaType | undefined,
  pattern: JuliaType,
  bindings: JuliaTypeBindings = new Map(),
): JuliaAnswer {
  if (pattern.isVariable) return bindVariable(actual, pattern, bindings);
  if (pattern.name === "Any") return true;
  if (!actual || actual.isVariable || actual.name === "Union" || pattern.isAssumed) return undefined;
  if (pattern.name === "Union") {
    const answers = pattern.parameters.map((part) =>
      isJuliaType(part) ? isJuliaSubtype(actual, part, bindings) : undefined,
    );
    return answers.includes(true) || (answers.includes(undefined) ? undefined : false);
  }
  if (actual.isAssumed) return ["Number", "Real"].includes(pattern.name) || undefined;
  if (!ancestorsOf(actual).includes(pattern.name)) {
    if (actual.name === JULIA_SOME_ARRAY) return isJuliaArrayType(pattern) || !isSure(pattern) ? undefined : false;
    return isSure(actual) && isSure(pattern) ? false : undefined;
  }
  const sharesParameters = actual.name === pattern.name || isJuliaArrayType(actual);
  if (pattern.name === "Tuple") return pattern.parameters.length === 0 || undefined;
  return allInJulia([
    ...pattern.parameters.map((part, k) =>
      parameterFits(sharesParameters ? actual.parameters[k] : undefined, part, bindings),
    ),
    ...(pattern.sizes ?? []).map((size, k) => parameterFits(actual.sizes?.[k], size, bindings)),
  ]);
}
