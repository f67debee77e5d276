// The types of Fortran, with the kinds that gfortran gives them, and the type in which two numbers are combined.

import { BOOLEAN, DOUBLE, type IntegerType, NotUnderstood, type NumberType, SINGLE } from "../machine/values.js";
import type { FortranUnit } from "./syntax.js";

const integerOf = (bits: number): IntegerType => ({ kind: "integer", bits, signed: true, overflow: "undefined" });

export const FORTRAN_INTEGER = integerOf(32);

/**
 * An integer that was put in a variable whose declaration is not in the file. It may have become a real there, so what
 * tells the two apart is not known.
 */
export const FORTRAN_UNSURE_INTEGER = integerOf(32);

export const FORTRAN_INTEGER_KINDS: ReadonlyMap<number, NumberType> = new Map([
  [1, integerOf(8)],
  [2, integerOf(16)],
  [4, FORTRAN_INTEGER],
  [8, integerOf(64)],
  [16, integerOf(128)],
]);

export const FORTRAN_REAL_KINDS: ReadonlyMap<number, NumberType> = new Map([
  [4, SINGLE],
  [8, DOUBLE],
  [10, { kind: "real", bits: 64 }],
  [16, { kind: "real", bits: 64 }],
]);

/** The constants of iso_fortran_env and iso_c_binding. */
export const FORTRAN_NAMED_KINDS: ReadonlyMap<string, number> = new Map(
  Object.entries({
    ...{ real32: 4, real64: 8, real128: 16, int8: 1, int16: 2, int32: 4, int64: 8 },
    ...{ c_float: 4, c_double: 8, c_long_double: 10, c_short: 2, c_int: 4, c_int32_t: 4, c_int64_t: 8 },
  }),
);

const KINDS = new Map([...FORTRAN_INTEGER_KINDS, ...FORTRAN_REAL_KINDS].map(([kind, type]) => [type, kind]));
const DEFAULT_KIND = 4;

/** The reason that an inquiry gives for a variable of another file. */
export const FORTRAN_KIND_ELSEWHERE = "the kind of this value is not known";

export const fortranKindOf = (type: NumberType): number => KINDS.get(type) ?? DEFAULT_KIND;

export interface FortranDerivedType {
  readonly is: "derived";
  readonly unit: FortranUnit;
}

/** A text without a length takes that of its value. */
export type FortranType =
  | { readonly is: "number"; readonly number: NumberType }
  | { readonly is: "text"; readonly length?: number }
  | FortranDerivedType;

/** What the declarations say of a variable or a component. */
export interface FortranSlot {
  /** It is undefined if the file does not say. */
  readonly type?: FortranType;
  /** The lower bound of each axis, where that is known. The list is undefined if not even the rank is. */
  readonly lower?: readonly (number | undefined)[];
  readonly isAllocatable?: boolean;
  readonly isPointer?: boolean;
  /** Whether its memory may be shared in a way that is not followed. */
  readonly isOpaque?: boolean;
  /** The type that an undeclared name has as long as it is used as a single number. */
  readonly implicit?: FortranType;
}

export const fortranNumberTypeOf = (type?: FortranType): NumberType | undefined =>
  type?.is === "number" ? type.number : undefined;

/** A real wins over an integer, and a larger kind over a smaller. */
export function fortranCommonType(a: NumberType, b: NumberType): NumberType {
  if (a === BOOLEAN || b === BOOLEAN) throw new NotUnderstood("a logical value is used as a number");
  if (a.kind !== b.kind) return a.kind === "real" ? a : b;
  if (a === FORTRAN_UNSURE_INTEGER || b === FORTRAN_UNSURE_INTEGER) return FORTRAN_UNSURE_INTEGER;
  return fortranKindOf(a) >= fortranKindOf(b) ? a : b;
}
