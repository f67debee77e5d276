// The values that only Python has, and the state that its evaluation passes around. Lists and tuples are the machine's
// lists, dictionaries and objects its records, and all sorts of array its arrays.

import { newList, unknownOfFailure } from "../machine/memory.js";
import { bigintOf } from "../machine/numbers.js";
import { exactNumber, settled, settledAsSize, unknownOfOpen } from "../machine/open.js";
import type { VariableScope } from "../machine/scopes.js";
import type { Machine } from "../machine/state.js";
import {
  type ArrayValue,
  type CellStore,
  type IntegerType,
  type KnownNumber,
  type ListValue,
  type Members,
  NotUnderstood,
  type SourceValue,
  type SpecialValue,
  type UnknownValue,
} from "../machine/values.js";
import type { PythonDefinition, PythonExpression, PythonStatement } from "./syntax/tree.js";

export interface PythonArguments {
  readonly positional: readonly SourceValue[];
  readonly named: ReadonlyMap<string, SourceValue>;
}

/** Where an expression is evaluated. The three functions let the parts of the reader call each other. */
export interface PythonRun {
  readonly machine: Machine;
  readonly scope: VariableScope;
  /** Whether the file is in Python 2, where `/` rounds the quotient of two integers down. */
  readonly floorsQuotients: boolean;
  /** Whether the file has generators or overloaded operators, so that any use of an unknown value may run its code. */
  readonly hasHiddenCalls: boolean;
  readonly evaluate: (run: PythonRun, expression: PythonExpression) => SourceValue;
  readonly execute: (run: PythonRun, statements: readonly PythonStatement[]) => void;
  readonly call: (run: PythonRun, callee: SourceValue, given: PythonArguments, spelling?: string) => SourceValue;
}

export interface PythonFunction extends SpecialValue {
  readonly flavour: "function";
  readonly definition: PythonDefinition;
  readonly scope: VariableScope;
  readonly presets: ReadonlyMap<string, SourceValue>;
  readonly role?: "staticmethod" | "classmethod" | "property";
}

export interface PythonClass extends SpecialValue {
  readonly flavour: "class";
  readonly name: string;
  readonly members: Members;
  readonly base?: PythonClass;
  /** The annotated names of its own body. */
  readonly annotated: readonly string[];
  /** Those that its constructor takes, if it is a dataclass. */
  readonly fields?: readonly string[];
  readonly isFrozen?: boolean;
  /** Whether it has methods that operators and built-in functions call. */
  readonly overloads: boolean;
}

/** It is read only once, and `state` tells whether it was. */
export interface PythonIterator extends SpecialValue {
  readonly flavour: "iterator";
  readonly state: CellStore;
  readonly open: (run: PythonRun) => Iterable<SourceValue>;
  /** Whether its items come from code of the file, all of which is run when it is opened. */
  readonly runsCode: boolean;
}

export type PythonSpecial =
  | PythonFunction
  | PythonClass
  | PythonIterator
  | (SpecialValue &
      (
        | { readonly flavour: "constant"; readonly member?: SourceValue }
        /** A module or something in it, by its full name. */
        | { readonly flavour: "library"; readonly path: string }
        /** A figure, a file or a logger. Nothing that is done with it changes a number. */
        | { readonly flavour: "inert" }
        /** Something that holds other values, and whose every use is a call that is not read. */
        | { readonly flavour: "opaque"; readonly routines?: ListValue }
        | { readonly flavour: "method"; readonly routine: SourceValue; readonly owner: SourceValue }
        | { readonly flavour: "super"; readonly base?: PythonClass; readonly owner: SourceValue }
        | { readonly flavour: "factory"; readonly routine: SourceValue }
        | { readonly flavour: "range"; readonly start: number; readonly step: number; readonly count: number }
        | { readonly flavour: "slice"; readonly bounds: readonly SourceValue[] }
        | { readonly flavour: "view"; readonly dictionary: SourceValue; readonly part: "keys" | "values" | "items" }
        /** A text in a list that spells a number, as in a table of quoted fractions. */
        | { readonly flavour: "numeral"; readonly text: string }
        | { readonly flavour: "flat"; readonly array: ArrayValue }
        /** JAX's `array.at[index]`. */
        | { readonly flavour: "at"; readonly array: ArrayValue; readonly index?: SourceValue }
      ));

export const pySpecial = (special: PythonSpecial): SourceValue => special;

export const pySpecialOf = (value: SourceValue): PythonSpecial | undefined =>
  value.is === "special" ? (value as PythonSpecial) : undefined;

export const pyConstant = (constant: string, member?: SourceValue): SourceValue =>
  pySpecial({ is: "special", flavour: "constant", holds: [], constant, member });

export const pyLibrary = (path: string): SourceValue =>
  pySpecial({ is: "special", flavour: "library", holds: [], path });

export const pyMethod = (routine: SourceValue, owner: SourceValue): SourceValue =>
  pySpecial({ is: "special", flavour: "method", holds: [routine, owner], routine, owner });

export const pySlice = (bounds: readonly SourceValue[]): SourceValue =>
  pySpecial({ is: "special", flavour: "slice", holds: bounds, bounds });

export function pyPathOf(value: SourceValue): string | undefined {
  const special = pySpecialOf(value);
  return special?.flavour === "library" ? special.path : undefined;
}

export const PY_NONE = pyConstant("None");
export const PY_ELLIPSIS = pyConstant("...");
/** An optional argument that is left out. */
export const PY_OMITTED = pyConstant("omitted");
export const PY_INERT = pySpecial({ is: "special", flavour: "inert", holds: [] });
export const PY_INT: IntegerType = { kind: "integer", signed: true, overflow: "undefined" };

export const pyIsAbsent = (value: SourceValue): boolean => value === PY_NONE || value === PY_OMITTED;
export const pyInteger = (n: number): KnownNumber => exactNumber(n + 0, PY_INT);
export const pyText = (text: string): SourceValue => ({ is: "text", text });
export const pyTuple = (machine: Machine, items: SourceValue[]): ListValue => newList(machine, "tuple", items, true);
export const pyPositional = (...positional: SourceValue[]): PythonArguments => ({ positional, named: new Map() });
export const pyAllOf = ({ positional, named }: PythonArguments): SourceValue[] => [...positional, ...named.values()];

export function pyRefuse(reason: string): never {
  throw new NotUnderstood(reason);
}

/** Why nothing is known of a value; undefined if something is. */
export function pyDoubtOf(value: SourceValue): UnknownValue | undefined {
  if (value.is === "open") return value.members.lost ?? unknownOfOpen(value);
  return value.is === "unknown" ? value : undefined;
}

/** Refuses a value of the wrong sort. If it is unknown, the reason for that says more. */
export function pyNeeds(what: string, value: SourceValue): never {
  const doubt = pyDoubtOf(value);
  throw doubt ? new NotUnderstood(doubt.reason, doubt) : new NotUnderstood(`${what} is needed here`);
}

/** Works out something that changes nothing, and whose result shares no memory with its operands. */
export function pyFresh(machine: Machine, work: () => SourceValue): SourceValue {
  try {
    return work();
  } catch (error) {
    if (!(error instanceof NotUnderstood)) throw error;
    return unknownOfFailure(machine, error);
  }
}

/** A value as an operand. An array that is both lost and constant may have another shape by now. */
export function pyOperand(machine: Machine, value: SourceValue): SourceValue {
  if (value.is === "array") return (value.store.isConstant && value.store.lost) || value;
  if (value.is === "list") return value.store.lost ?? value;
  const special = pySpecialOf(value);
  return special?.flavour === "numeral" ? pyText(special.text) : settled(machine, value);
}

/** The entry of an array that has no axes. Any other value is given as an operand. */
export function pyScalar(machine: Machine, value: SourceValue): SourceValue {
  const known = pyOperand(machine, value);
  return known.is === "array" && known.shape.length === 0 ? known.store.cells[known.offset] : known;
}

/** A subscript or a count. A float is none, even if it is whole. */
export function pyIndex(machine: Machine, value: SourceValue): number {
  const known = pyScalar(machine, value);
  if (known.is !== "number" || known.type.kind !== "integer") return pyNeeds("an integer", known);
  if (!Number.isSafeInteger(known.held)) return pyRefuse("this integer is too large for a subscript or a count");
  return Number(bigintOf(known));
}

export const pyIndexOr = (machine: Machine, value: SourceValue, preset: number): number =>
  pyIsAbsent(value) ? preset : pyIndex(machine, value);

export function pySize(machine: Machine, value: SourceValue): number {
  const isWholeShape = value.is === "open" && value.name.endsWith("shape");
  return pyIndex(machine, isWholeShape ? value : settledAsSize(machine, value));
}

export function pyTextIn(value: SourceValue): string {
  return value.is === "text" ? value.text : pyNeeds("a text", value);
}

/** An option that is True or False. */
export function pyFlag(value: SourceValue, preset: boolean): boolean {
  if (value === PY_OMITTED) return preset;
  return value.is === "number" && value.type.kind !== "real" ? value.held !== 0 : pyNeeds("True or False", value);
}

export const PY_CLASS_MEMBER = "__class__";

export function pyClassOf(value: SourceValue): PythonClass | undefined {
  const member = value.is === "record" || value.is === "open" ? value.members.stores.get(PY_CLASS_MEMBER) : undefined;
  const special = member && pySpecialOf(member.cells[0]);
  return special?.flavour === "class" ? special : undefined;
}

const DEEPEST_SEARCH = 4;

/** Whether a built-in that is handed this value may run code of the file, or use up an iterator. */
export function pyIsActive(value: SourceValue, depth = 0): boolean {
  if (value.is === "list")
    return depth > DEEPEST_SEARCH || value.store.cells.some((cell) => pyIsActive(cell, depth + 1));
  if (value.is === "record") return value.flavour === "object" && pyClassOf(value)?.overloads !== false;
  const special = pySpecialOf(value);
  if (special?.flavour === "iterator") return special.state.cells[0] !== PY_NONE;
  return ["function", "method", "class", "opaque"].includes(special?.flavour ?? "");
}
