// The values that only Julia has, apart from types and arrays, and what its built-in functions are handed.

import { itemsOfList, newList } from "../machine/memory.js";
import { unknownOfOpen } from "../machine/open.js";
import type { Machine } from "../machine/state.js";
import {
  type KnownNumber,
  type ListValue,
  NotUnderstood,
  type SourceValue,
  type SpecialValue,
} from "../machine/values.js";

export interface JuliaBuiltinValue extends SpecialValue {
  readonly flavour: "builtin";
  readonly name: string;
}

/** A multiple of I. */
export interface JuliaScaling extends SpecialValue {
  readonly flavour: "scaling";
  readonly factor: KnownNumber;
}

/** What can only be looped over, such as the result of `enumerate`. */
export interface JuliaSequence extends SpecialValue {
  readonly flavour: "sequence";
  readonly items: () => Iterable<SourceValue>;
  /** That of its `collect`, if that is no vector. */
  readonly shape?: readonly number[];
}

export const juliaConstant = (constant: string): SpecialValue => ({
  is: "special",
  flavour: "constant",
  holds: [],
  constant,
});

export const JULIA_NOTHING = juliaConstant("nothing");

export const isJuliaConstant = (value: SourceValue | undefined, constant: string): boolean =>
  value?.is === "special" && value.constant === constant;

export const juliaBuiltinNamed = (name: string): JuliaBuiltinValue => ({
  is: "special",
  flavour: "builtin",
  holds: [],
  name,
});
export const juliaScalingBy = (factor: KnownNumber): JuliaScaling => ({
  is: "special",
  flavour: "scaling",
  holds: [],
  factor,
});

export const isJuliaBuiltin = (value: SourceValue): value is JuliaBuiltinValue =>
  value.is === "special" && value.flavour === "builtin";
export const isJuliaScaling = (value: SourceValue): value is JuliaScaling =>
  value.is === "special" && value.flavour === "scaling";
export const isJuliaSequence = (value: SourceValue): value is JuliaSequence =>
  value.is === "special" && value.flavour === "sequence";
export const isJuliaColon = (value: SourceValue): boolean => isJuliaBuiltin(value) && value.name === ":";

export function juliaSequenceOf(
  holds: readonly SourceValue[],
  items: JuliaSequence["items"],
  shape?: readonly number[],
): JuliaSequence {
  return { is: "special", flavour: "sequence", holds, items, shape };
}

export const juliaTuple = (machine: Machine, items: SourceValue[]): ListValue => newList(machine, "tuple", items, true);

/** The items of a tuple; undefined for any other value. */
export function juliaTupleItems(machine: Machine, value: SourceValue | undefined): SourceValue[] | undefined {
  return value?.is === "list" && value.flavour === "tuple" ? itemsOfList(machine, value) : undefined;
}

/** The failure for a value that is not what is needed. One that is unknown says why itself. */
export function juliaNeeds(what: string, value?: SourceValue): NotUnderstood {
  const unknown = value?.is === "open" ? unknownOfOpen(value) : value;
  return unknown?.is === "unknown"
    ? new NotUnderstood(unknown.reason, unknown)
    : new NotUnderstood(`${what} is needed here`);
}

export interface JuliaCall {
  readonly machine: Machine;
  readonly values: readonly SourceValue[];
  readonly keywords: ReadonlyMap<string, SourceValue>;
  /** Calls any function. The order of such calls is not known, so what they change outside themselves is unknown. */
  readonly apply: (callee: SourceValue, values: readonly SourceValue[]) => SourceValue;
  readonly applyInOrder: JuliaCall["apply"];
}

/** A built-in function. A call with other arguments or keywords than these is not understood. */
export interface JuliaBuiltin {
  readonly least: number;
  readonly most: number;
  readonly keywords?: readonly string[];
  /**
   * What it may do where it is not understood. By default its result may share memory with its arguments. A "fresh"
   * result does not, one that "calls" has a function for its first argument, and one that "changes" writes to them.
   */
  readonly effect?: "fresh" | "calls" | "changes";
  /** How many of the first arguments of one that "calls" are functions, if more than one. */
  readonly functions?: number;
  readonly run: (call: JuliaCall) => SourceValue;
}

export type JuliaBuiltins = Readonly<Record<string, JuliaBuiltin>>;

export function juliaBuiltin(
  least: number,
  most: number,
  run: JuliaBuiltin["run"],
  more: Pick<JuliaBuiltin, "keywords" | "effect" | "functions"> = {},
): JuliaBuiltin {
  return { least, most, run, ...more };
}
