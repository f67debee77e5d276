// The syntax of Fortran, as the parser gives it. Names are in lower case, and `spelling` keeps them as they were typed.
// Branches, loops and jumps are the machine's own statements, with these nodes as their expressions.

import type { SourceSpan, SourceStatement, UnreadCode } from "../machine/statements.js";

export interface FortranName {
  readonly is: "name";
  readonly name: string;
  readonly spelling: string;
}

/** It is not the name of a variable, and so no node of its own. */
export type FortranComponentName = Omit<FortranName, "is">;

export interface FortranLiteral {
  readonly is: "number";
  /** As in 1.5d0. */
  readonly digits: string;
  /** What follows the underscore. */
  readonly kind?: string;
  readonly line: number;
}

export interface FortranArgument {
  readonly keyword?: string;
  readonly value: FortranExpression;
}

/** A subscripted array or a call of a function, which look alike. */
export interface FortranApplication {
  readonly is: "apply";
  readonly base: FortranExpression;
  readonly args: readonly FortranArgument[];
}

export interface FortranRange {
  readonly is: "range";
  readonly from?: FortranExpression;
  readonly to?: FortranExpression;
  readonly step?: FortranExpression;
}

export interface FortranCounter {
  readonly variable: FortranName;
  readonly from: FortranExpression;
  readonly to: FortranExpression;
  readonly step?: FortranExpression;
}

export interface FortranTypeSyntax {
  /** A name that stands where a type should is a "macro". */
  readonly base:
    | "integer"
    | "real"
    | "double"
    | "logical"
    | "character"
    | "complex"
    | "derived"
    | "procedure"
    | "macro";
  /** For a text it is the length. */
  readonly kind?: FortranExpression;
  readonly typeName?: string;
}

export interface FortranBinary {
  readonly is: "binary";
  readonly operator: string;
  readonly left: FortranExpression;
  readonly right: FortranExpression;
}

export type FortranExpression =
  | FortranName
  | FortranLiteral
  | FortranApplication
  | FortranRange
  | FortranBinary
  | { readonly is: "text"; readonly text: string }
  | { readonly is: "logical"; readonly isTrue: boolean }
  | { readonly is: "member"; readonly base: FortranExpression; readonly member: FortranComponentName }
  | { readonly is: "unary"; readonly operator: string; readonly operand: FortranExpression }
  | { readonly is: "parenthesis"; readonly inner: FortranExpression }
  | { readonly is: "constructor"; readonly type?: FortranTypeSyntax; readonly items: readonly FortranExpression[] }
  | { readonly is: "implied"; readonly items: readonly FortranExpression[]; readonly counter: FortranCounter }
  | { readonly is: "star" }
  /** It changes nothing, and its value is not known. */
  | { readonly is: "unknowable"; readonly reason: string; readonly parts?: readonly FortranExpression[] };

export interface FortranAssignment {
  readonly is: "assign";
  readonly target: FortranExpression;
  readonly value: FortranExpression;
  /** The entries that a `where` lets through. */
  readonly mask?: FortranExpression;
}

/** The header of `forall` and of `do concurrent`. */
export interface FortranIndexSpace {
  readonly is: "indices";
  readonly counters: readonly FortranCounter[];
  readonly mask?: FortranExpression;
}

export interface FortranForall {
  readonly is: "forall";
  readonly space: FortranIndexSpace;
  readonly body: readonly (FortranAssignment | FortranForall)[];
}

export interface FortranData {
  readonly is: "data";
  readonly targets: readonly FortranExpression[];
  readonly values: readonly { readonly repeat?: FortranExpression; readonly value: FortranExpression }[];
}

export interface FortranTransfer {
  readonly is: "transfer";
  readonly verb: string;
  readonly controls: readonly FortranArgument[];
  readonly items: readonly FortranExpression[];
}

export interface FortranAllocation {
  readonly is: "allocate" | "deallocate" | "nullify";
  readonly args: readonly FortranArgument[];
}

export type FortranAction =
  | FortranAssignment
  | FortranIndexSpace
  | FortranForall
  | FortranData
  | FortranTransfer
  | FortranAllocation
  | { readonly is: "point"; readonly target: FortranExpression; readonly value: FortranExpression }
  | { readonly is: "call"; readonly routine: FortranExpression; readonly args: readonly FortranArgument[] }
  | { readonly is: "count"; readonly counter: FortranCounter }
  | { readonly is: "associate"; readonly args: readonly FortranArgument[] }
  /** The declarations of a `block`. */
  | { readonly is: "enter"; readonly unit: () => FortranUnit }
  /** Something for the verdict to say. */
  | { readonly is: "assume"; readonly assumption: string };

export type FortranNode = FortranExpression | FortranAction;
export type FortranStatement = SourceStatement<FortranNode>;

/** All that the declarations of a unit say of one name. */
export interface FortranEntity {
  readonly variable: FortranName;
  span: SourceSpan;
  type?: FortranTypeSyntax;
  /** An axis without `to` takes its size from elsewhere. */
  axes?: readonly FortranRange[];
  /** Such as "parameter", "save" and "intent in". */
  readonly attributes: Set<string>;
  initial?: FortranExpression;
  /** Why its memory cannot be followed. */
  unread?: string;
}

export interface FortranUse {
  readonly module: string;
  readonly hasOnly: boolean;
  /** The names in the module, by those that they get here. */
  readonly names: ReadonlyMap<string, string>;
}

/** Anything that has declarations of its own. A "fragment" is the code outside any other unit. */
export interface FortranUnit {
  readonly kind: "fragment" | "program" | "module" | "block data" | "subroutine" | "function" | "block" | "type";
  readonly title: FortranName;
  readonly line: number;
  readonly dummies: readonly FortranName[];
  /** Such as "elemental". Others come from statements: a bare "save" or "private", "implicit none" and "include". */
  readonly attributes: Set<string>;
  readonly result?: FortranName;
  /** The type that it extends. */
  readonly parent?: string;
  readonly entities: Map<string, FortranEntity>;
  readonly implicit: Map<string, FortranTypeSyntax>;
  readonly uses: FortranUse[];
  readonly commons: Map<string, string[]>;
  readonly data: FortranStatement[];
  /** Its types and its routines. */
  readonly inner: FortranUnit[];
  /** The routines that an interface describes. A generic name has none. */
  readonly interfaces: Map<string, FortranUnit | undefined>;
  /** The routines behind each generic name. */
  readonly generics: Map<string, string[]>;
  /** The routines of a type, by the names under which they are bound. */
  readonly bindings: Map<string, string>;
  readonly counted: { readonly variable: string; readonly line: number; readonly lastLine: number }[];
  body: readonly FortranStatement[];
}

export interface FortranFile {
  readonly units: readonly FortranUnit[];
  /** The names that are compared for equality, and so are switches rather than sizes. */
  readonly switches: ReadonlySet<string>;
  /** The names in the `allocate` statements that give a lower bound. */
  readonly allocatedWithBounds: ReadonlySet<string>;
  readonly namelists: ReadonlyMap<string, readonly string[]>;
  /** Whether it defines what assignment does, or what happens when a variable ends. */
  readonly hasHooks: boolean;
}

export type FortranUnreadStatement = UnreadCode & SourceSpan;

export const fortranName = (spelling: string): FortranName => ({ is: "name", name: spelling.toLowerCase(), spelling });

/** The variable that a designator such as a%b(1) starts with. */
export function fortranRootOf(expression: FortranExpression): FortranName | undefined {
  if (expression.is === "apply" || expression.is === "member") return fortranRootOf(expression.base);
  return expression.is === "name" ? expression : undefined;
}

/** Every node in some syntax. */
export function fortranNodesIn(syntax: object): (FortranNode | FortranStatement)[] {
  const parts = new Set<object>([syntax]);
  for (const part of parts) {
    for (const inner of Object.values(part)) if (typeof inner === "object" && inner !== null) parts.add(inner);
  }
  return [...parts].filter((part): part is FortranNode | FortranStatement => "is" in part);
}
