// The values that the reader works with, in any language. A value is either known as the running program would have it,
// or it is `unknown` with the reason. All memory that can change is in stores and in sets of named stores, and only
// memory.ts changes it. So one piece of code decides what an unknown write or call may have touched.

import type { Rational } from "../../../exact/rational.js";
import type { TypedNumber } from "../../number.js";
import type { Doubt } from "../found.js";

export interface IntegerType {
  readonly kind: "integer";
  /** Python's integers have no bound. */
  readonly bits?: number;
  readonly signed: boolean;
  /** What a result outside the range does. "undefined" makes it unknown. */
  readonly overflow: "wrap" | "saturate" | "undefined";
}

/** A real of more than 64 bits is read as one of 64. */
export type NumberType =
  IntegerType | { readonly kind: "boolean" | "rational" } | { readonly kind: "real"; readonly bits: 32 | 64 };

export const BOOLEAN: NumberType = { kind: "boolean" };
export const RATIONAL: NumberType = { kind: "rational" };
export const SINGLE: NumberType = { kind: "real", bits: 32 };
export const DOUBLE: NumberType = { kind: "real", bits: 64 };

export const isSingleType = (type: NumberType): boolean => type.kind === "real" && type.bits === 32;

/** A number holds the grid spacing to this power, which makes up `factor` of its value. An open spacing counts as 1. */
export interface SpacingFactor {
  readonly power: number;
  readonly factor: Rational;
  readonly isOpen: boolean;
}

/** A number is followed twice: as the exact `value` that the code spells, and as the float that the program holds. */
export interface KnownNumber extends Pick<TypedNumber, "value" | "decimal" | "line"> {
  readonly is: "number";
  readonly type: NumberType;
  readonly held: number;
  /** How far `value` may be from what its author meant, because it comes from rounded decimals or from a root. */
  readonly slack: number;
  readonly spacing?: SpacingFactor;
  /** The line in which it, or a number that it comes from, was rounded to single precision. */
  readonly singleAt?: number;
}

/** It may be anything, and may lead to any store that has escaped. */
export interface UnknownValue extends Doubt {
  readonly is: "unknown";
  /** Whether it comes from outside the file, and not from a construct that is not read. */
  readonly isInput?: boolean;
  /** The number of its axes, if it is known to be an array. It is then no grid spacing, whatever its name. */
  readonly rank?: number;
}

/** The content of a cell that was never given a value. `loadCell` turns it into an unknown. */
export const UNSET: UnknownValue = { is: "unknown", line: 0, reason: "an entry is read before it is set" };

export interface SourcePlace {
  readonly line: number;
  readonly column?: number;
}

/** What a statement spells. Stores remember the statements that wrote to them. */
export interface StatementFacts extends SourcePlace {
  readonly lastLine: number;
  /** The count of its literal numbers. */
  readonly numbers: number;
  readonly names: ReadonlySet<string>;
  /** Whether a jump stands inside it. */
  readonly jumps: boolean;
}

/** A row of cells: one for a variable or a member, and many for an array or a list. */
export interface CellStore {
  readonly is: "store";
  /** The machine's clock when it was made. */
  readonly born: number;
  readonly cells: SourceValue[];
  /** Whether the language rules out any change, as for a constant or a tuple. Set it once the cells are filled. */
  isConstant?: boolean;
  /** Set once nothing is known of it, not even the length of a list. */
  lost?: UnknownValue;
  /** Whether no cell was set since it was last spoilt. */
  isBlank?: boolean;
  writers?: Set<StatementFacts>;
  /** The stores that may be the same memory as this one, which is among them. A change of one spoils the others. */
  twins?: Set<CellStore>;
  /** The name of a variable as the code spells it, in a language that ignores case. */
  spelling?: string;
}

/** Stores of one cell, by name: the variables of a scope, or the members of a record. */
export interface Members {
  readonly is: "members";
  readonly born: number;
  readonly stores: Map<string, CellStore>;
  /** Set once it may have members that are not listed. */
  lost?: UnknownValue;
}

/**
 * The value of a name that the file never gives one, such as an argument of the routine that is read. It may turn out to
 * be a switch, a size, a record or an array, and it keeps the members and entries that are put into it (open.ts).
 */
export interface OpenValue extends SourcePlace {
  readonly is: "open";
  readonly name: string;
  /** The declared type of it or of its entries. */
  readonly type?: NumberType;
  readonly members: Members;
}

/** A view of a store. The entry at the index i, counted from 0, is the cell offset + Σ iₖ·stridesₖ. */
export interface ArrayValue {
  readonly is: "array";
  /** What its language calls it, such as "ndarray" or "sparse". */
  readonly flavour: string;
  readonly store: CellStore;
  readonly offset: number;
  readonly shape: readonly number[];
  readonly strides: readonly number[];
  /** The code's own first index along each axis, if that is not the language's usual one. */
  readonly lower?: readonly number[];
  /** Entries are converted to it when they are set. */
  readonly type?: NumberType;
}

/** A tuple, or a list whose length may change. Its items are all the cells of its store. */
export interface ListValue {
  readonly is: "list";
  readonly flavour: string;
  readonly store: CellStore;
}

export interface RecordValue {
  readonly is: "record";
  readonly flavour: string;
  readonly members: Members;
}

export interface TextValue {
  readonly is: "text";
  readonly text: string;
}

/** Anything that only one language knows, such as a pointer, a range, a type or a routine. That language extends it. */
export interface SpecialValue {
  readonly is: "special";
  readonly flavour: string;
  /** All that can be changed through it. */
  readonly holds: readonly Reachable[];
  /** Its spelling, if it is a constant that a switch may be compared with, such as None or :plus. */
  readonly constant?: string;
  /** The numbers that it stands for, if it may be a table. */
  readonly shown?: () => SourceValue | undefined;
}

export type SourceValue =
  KnownNumber | UnknownValue | OpenValue | ArrayValue | ListValue | RecordValue | TextValue | SpecialValue;

/** The result of arithmetic. */
export type NumberOrUnknown = KnownNumber | UnknownValue;

export type Reachable = SourceValue | CellStore | Members;

/**
 * Thrown for whatever is not on the list of what is understood, and for an error of the program. It ends the statement,
 * and all that the statement names becomes unknown. It is no `Error`, since taking a stack trace is slow.
 */
export class NotUnderstood {
  readonly reason: string;
  readonly place?: SourcePlace;

  constructor(reason: string, place?: SourcePlace) {
    this.reason = reason;
    this.place = place;
  }
}
