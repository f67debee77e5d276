// The types of C and C++, with the sizes that they have on 64-bit Linux and macOS.

import { BOOLEAN, DOUBLE, type IntegerType, NotUnderstood, type NumberType, SINGLE } from "../machine/values.js";

import type { CExpression } from "./syntax.js";

/** It is completed in place, since a pointer to a struct may be declared before its fields. */
export interface CStructDefinition {
  readonly key: string;
  fields?: ReadonlyMap<string, CType>;
  /** Why its objects are not followed. */
  obstacle?: string;
  /** Whether a pragma or an attribute of the file may change its padding. */
  isPacked?: boolean;
}

export type CType = { readonly isConst?: boolean } & (
  | { readonly kind: "number"; readonly number: NumberType }
  | { readonly kind: "pointer" | "reference"; readonly target: CType }
  | { readonly kind: "array"; readonly element: CType; readonly length?: number }
  /** A std::array, or a std::vector if it has no length. */
  | { readonly kind: "sequence"; readonly element: CType; readonly length?: number }
  | { readonly kind: "struct"; readonly definition: CStructDefinition }
  /** A type that is declared in another file, or that of a name which is. */
  | { readonly kind: "foreign"; readonly name?: string; readonly sizes?: readonly CExpression[] }
  /** An opaque object may be a reference to anything that has escaped. */
  | { readonly kind: "void" | "routine" | "opaque" | "auto" | "stream" }
);

const integer = (bits: number, signed: boolean): IntegerType => ({
  kind: "integer",
  bits,
  signed,
  overflow: signed ? "undefined" : "wrap",
});

const SIGNED = new Map([8, 16, 32, 64].map((bits) => [bits, integer(bits, true)]));
const UNSIGNED = new Map([8, 16, 32, 64].map((bits) => [bits, integer(bits, false)]));

export const cInteger = (bits: number, signed = true): IntegerType =>
  (signed ? SIGNED : UNSIGNED).get(bits) ?? integer(bits, signed);

export const C_INT = cInteger(32);
export const C_SIZE = cInteger(64, false);
export const C_LONG_DOUBLE: NumberType = { kind: "real", bits: 64 };
/** A whole number in a variable whose type is not known. It may be an integer or a real, so 1/2 of it is unknown. */
export const C_UNTYPED_WHOLE = integer(32, true);

export const C_VOID: CType = { kind: "void" };
export const C_OPAQUE: CType = { kind: "opaque" };
export const C_UNDECLARED: CType = { kind: "foreign" };

export const cNumberType = (number: NumberType): CType => ({ kind: "number", number });
export const cPointerType = (target: CType): CType => ({ kind: "pointer", target });

export const C_TYPE_WORDS: ReadonlySet<string> = new Set(
  "void char short int long signed unsigned float double bool _Bool".split(" "),
);

export function cTypeOfKeywords(words: readonly string[]): CType {
  if (words.includes("void")) return C_VOID;
  if (words.includes("bool") || words.includes("_Bool")) return cNumberType(BOOLEAN);
  if (words.includes("float")) return cNumberType(SINGLE);
  if (words.includes("double")) return cNumberType(words.includes("long") ? C_LONG_DOUBLE : DOUBLE);
  const sizes = { char: 8, short: 16, long: 64 };
  const bits = Object.entries(sizes).find(([word]) => words.includes(word))?.[1] ?? 32;
  return cNumberType(cInteger(bits, !words.includes("unsigned")));
}

const REAL_NAME = /^([a-z\d]+_)?(real|float|double|scalar)(_?(t|type)|_[a-z]+\d*)?$/i;
const CAMEL_REAL_NAME = /^[A-Za-z]*(Real|Scalar|Double)(Type|T)?$|^(real_?8|float64(_t)?|f64)$/;
const SINGLE_NAME = /^(_Float32|float32(_t)?|real_?4|f32|float_t)$/;
const INTEGER_NAME = /^([a-z\d]+_)?(int|integer|index|idx)(_t|_type)$|^[A-Za-z]*(Int|Index)$/;

/** The number type that a name from a header stands for. Only those of the standard library are certain. */
export function cNumberKindOfName(
  name: string,
): { readonly number: NumberType; readonly isAssumed?: boolean } | undefined {
  const exact = /^(u?)int(8|16|32|64|ptr|max)_t$/.exec(name);
  if (exact) return { number: cInteger(Number(exact[2]) || 64, exact[1] === "") };
  if (name === "size_t") return { number: C_SIZE };
  if (name === "ptrdiff_t" || name === "ssize_t") return { number: cInteger(64) };
  if (name === "uint") return { number: cInteger(32, false) };
  if (SINGLE_NAME.test(name)) return { number: SINGLE };
  if (/complex|half|single|16|128/i.test(name)) return undefined;
  if (REAL_NAME.test(name) || CAMEL_REAL_NAME.test(name)) return { number: DOUBLE, isAssumed: true };
  return INTEGER_NAME.test(name) && !/^[uU]|Unsigned/.test(name) ? { number: C_INT, isAssumed: true } : undefined;
}

/** The sizes of an array of arrays whose entries lie side by side in one store; undefined if one is not known. */
export function cShapeOf(type: CType): number[] | undefined {
  if (type.kind !== "array") return [];
  const inner = cShapeOf(type.element);
  return inner && type.length !== undefined ? [type.length, ...inner] : undefined;
}

/** The cells that an object takes. All but an array of known shape take one. */
export const cCellCount = (type: CType): number => (cShapeOf(type) ?? []).reduce((count, size) => count * size, 1);

/** The type of one of those cells. */
export const cLeafOf = (type: CType): CType => (type.kind === "array" && cShapeOf(type) ? cLeafOf(type.element) : type);

export function cConstType(type: CType): CType {
  return type.kind === "array"
    ? { ...type, element: cConstType(type.element), isConst: true }
    : { ...type, isConst: true };
}

/** The type that a value has when it is passed or copied: an array turns into a pointer. */
export function cDecayedType(type: CType): CType {
  if (type.kind === "array") return cPointerType(type.element);
  return type.kind === "reference" ? cDecayedType(type.target) : { ...type, isConst: false };
}

/** Whether two types are the same but for `const`. */
export function isSameCType(a: CType, b: CType): boolean {
  if (a.kind === "number") return b.kind === "number" && a.number === b.number;
  if (a.kind === "struct") return b.kind === "struct" && a.definition === b.definition;
  if (a.kind === "foreign") return b.kind === "foreign" && a.name === b.name;
  if ("target" in a) return b.kind === a.kind && isSameCType(a.target, b.target);
  if ("element" in a) return b.kind === a.kind && a.length === b.length && isSameCType(a.element, b.element);
  return a.kind === b.kind && a.kind !== "opaque";
}

export const cNumberTypeIn = (type: CType): NumberType | undefined =>
  type.kind === "number" ? type.number : undefined;

const POINTER_BYTES = 8;
const VECTOR_BYTES = 24;
const LONG_DOUBLE_BYTES = 16;

function bytesOfNumber(number: NumberType): number | undefined {
  if (number === C_UNTYPED_WHOLE) return undefined;
  if (number === C_LONG_DOUBLE) return LONG_DOUBLE_BYTES;
  return "bits" in number && number.bits ? number.bits / 8 : 1;
}

/** The size of a type in bytes, and its alignment. */
function layoutOf(type: CType): { bytes: number; alignment: number } {
  const bytes = type.kind === "number" ? bytesOfNumber(type.number) : undefined;
  if (bytes) return { bytes, alignment: bytes };
  if (type.kind === "pointer") return { bytes: POINTER_BYTES, alignment: POINTER_BYTES };
  if (type.kind === "reference") return layoutOf(type.target);
  if ("element" in type && type.length !== undefined) {
    const element = layoutOf(type.element);
    return { ...element, bytes: type.length * element.bytes };
  }
  if (type.kind === "sequence") return { bytes: VECTOR_BYTES, alignment: POINTER_BYTES };
  const fields =
    type.kind === "struct" && !type.definition.obstacle && !type.definition.isPacked
      ? type.definition.fields
      : undefined;
  if (!fields?.size) throw new NotUnderstood("the size of this type is not known");
  const roundedUp = (size: number, step: number): number => Math.ceil(size / step) * step;
  let end = 0;
  let alignment = 1;
  for (const field of fields.values()) {
    const layout = layoutOf(field.kind === "reference" ? cPointerType(field) : field);
    end = roundedUp(end, layout.alignment) + layout.bytes;
    alignment = Math.max(alignment, layout.alignment);
  }
  return { bytes: roundedUp(end, alignment), alignment };
}

export const cBytesOf = (type: CType): number => layoutOf(type).bytes;
