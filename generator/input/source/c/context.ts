// What the parts of the reader of C and C++ share: places in memory, the values that only these languages have, and the
// state of one run.

import type { VariableScope } from "../machine/scopes.js";
import type { Machine } from "../machine/state.js";
import type {
  CellStore,
  ListValue,
  Members,
  OpenValue,
  Reachable,
  RecordValue,
  SourceValue,
  SpecialValue,
  UnknownValue,
} from "../machine/values.js";
import type { CExpression, CRoutine, CStatements, CStruct, CUnit } from "./syntax.js";
import { C_UNDECLARED, type CStructDefinition, type CType } from "./types.js";

/** A row of cells of one type, in which a pointer may move. */
export interface CRegion {
  /** An open array has no known size, and keeps the entries that are put into it. */
  readonly memory: CellStore | OpenValue;
  readonly leaf: CType;
  /** The shape of each of its elements, by which the cells of an open array get their indices. */
  readonly inner?: readonly number[];
  /** The object that it is part of, which a pointer of another type could reach. */
  readonly owner?: Reachable;
  /** Whether it may be a row of a larger array, so that a pointer might run from it into the next. */
  readonly isRow?: boolean;
  readonly isHeap?: boolean;
  /** The count of `CRun.moves` for its memory when it was taken. */
  readonly moves?: number;
}

/** An object in memory. With an unknown offset it is somewhere in its region, and with no region anywhere that has escaped. */
export interface CPlace {
  readonly is: "place";
  readonly type: CType;
  readonly region?: CRegion;
  readonly offset: number | UnknownValue;
  /** The variable or member that it is, or is an entry of. */
  readonly name?: string;
  readonly isVariable?: boolean;
}

export type CResult = CPlace | SourceValue;

export interface CPointer extends SpecialValue {
  readonly flavour: "pointer";
  readonly place: CPlace;
}

/** A struct, a std::vector or a std::array. */
export type CObject = (RecordValue | ListValue) & { readonly cType: CType };

/** The routines of one name, or a lambda. */
export interface CCallable extends SpecialValue {
  readonly flavour: "routine";
  readonly overloads: readonly CRoutine[];
  /** The variables that a lambda has captured. */
  readonly captured?: VariableScope;
}

export interface CTypeValue extends SpecialValue {
  readonly flavour: "type";
  readonly type: CType;
}

const flavourOf = (value: CResult | undefined): string | undefined =>
  value?.is === "special" ? value.flavour : undefined;

export const isCPointer = (value?: CResult): value is CPointer => flavourOf(value) === "pointer";
export const isCCallable = (value?: CResult): value is CCallable => flavourOf(value) === "routine";
export const isCTypeValue = (value?: CResult): value is CTypeValue => flavourOf(value) === "type";
export const isCObject = (value: CResult): value is CObject => "cType" in value;

export const C_NULL: SpecialValue = { is: "special", flavour: "null", holds: [], constant: "NULL" };
export const C_STREAM: SpecialValue = { is: "special", flavour: "stream", holds: [] };
export const C_NOTHING: SpecialValue = { is: "special", flavour: "void", holds: [] };

/** A cell that was read or written while the order of evaluation is in question. */
export interface CAccess {
  readonly store: CellStore;
  readonly index: number;
  /** What was read; undefined for a write. */
  readonly read?: SourceValue;
}

/** The writes to one array through macros with subscripts. */
export interface CMacroUse {
  readonly region: CRegion;
  readonly names: Set<string>;
  readonly writes: Map<string, { readonly indices: readonly number[]; readonly offset: number }>;
}

/** What is known of a file, for all of its runs. */
export interface CFile extends CUnit {
  readonly isGuess: boolean;
  /** Whether it includes <tgmath.h>, which changes the types of the functions of <math.h>. */
  readonly isTypeGeneric: boolean;
  readonly setsAlignment: boolean;
  readonly setsRounding: boolean;
  /** It advances with each declaration outside routines. */
  declarations: number;
  readonly variableTypes: WeakMap<CellStore, CType>;
  readonly structSyntax: WeakMap<CStructDefinition, CStruct>;
  /** The keys of what is declared outside any routine, by the last part of their names. */
  readonly keysOfName: Map<string, Set<string>>;
  /** The variables outside any routine that an expression has used. */
  readonly used: WeakSet<CellStore>;
  /** Those that other files can change. */
  readonly exported: WeakSet<CellStore>;
  /** The static variables of each routine, for each run of the top level. */
  readonly statics: WeakMap<VariableScope, Map<CRoutine, Members>>;
  readonly evaluate: (context: CContext, expression: CExpression) => CResult;
  readonly execute: (context: CContext, statements: CStatements) => void;
  /** The value of a new object. Without an initialiser, `isZero` says whether its numbers are zero or not set. */
  readonly construct: (
    context: CContext,
    type: CType,
    initial: CExpression | undefined,
    name: string,
    isZero?: boolean,
  ) => SourceValue;
}

export interface CRun {
  readonly file: CFile;
  readonly global: VariableScope;
  /** The names that the file does not declare, and the members of the object whose method is read. */
  readonly outside: VariableScope;
  /** How often some memory was freed or moved, which leaves older pointers to it dangling. */
  readonly moves: Map<CellStore | OpenValue, number>;
  /** A pointer into a vector that is swapped leads into the other one. */
  readonly swapped: Set<CellStore | OpenValue>;
  readonly macroUses: Map<CellStore | OpenValue, CMacroUse>;
  /** The blocks with an object that is not followed, and whose destructor may change anything. */
  readonly destroying: WeakSet<VariableScope>;
  accesses?: CAccess[];
  /** The count of all writes. */
  writes: number;
}

export interface CContext {
  readonly machine: Machine;
  readonly scope: VariableScope;
  readonly run: CRun;
  /** The routine whose body is at hand. */
  readonly routine?: CRoutine;
}

export const evaluateC = (context: CContext, expression: CExpression): CResult =>
  context.run.file.evaluate(context, expression);

export const cTypeOfStore = ({ run }: CContext, store: CellStore): CType =>
  run.file.variableTypes.get(store) ?? C_UNDECLARED;
