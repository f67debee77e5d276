// The syntax of MATLAB and Octave, as the parser gives it: expressions, what a statement does with them, and a whole file.

import type { StatementList } from "../machine/statements.js";
import type { SourcePlace } from "../machine/values.js";

export interface MatlabName extends SourcePlace {
  readonly is: "name";
  readonly name: string;
}

/** One of (i, j), {i} and .field. Syntax alone cannot tell subscripts from the arguments of a call. */
export type MatlabStep = SourcePlace &
  (
    | { readonly is: "()" | "{}"; readonly subscripts: readonly MatlabExpression[] }
    | { readonly is: "."; readonly field: MatlabExpression }
  );

export interface MatlabPath {
  readonly is: "path";
  readonly base: MatlabExpression;
  readonly steps: readonly MatlabStep[];
}

export interface MatlabBinary extends SourcePlace {
  readonly is: "binary";
  readonly operator: string;
  readonly left: MatlabExpression;
  readonly right: MatlabExpression;
}

export interface MatlabRange {
  readonly is: "range";
  readonly first: MatlabExpression;
  readonly step?: MatlabExpression;
  readonly last: MatlabExpression;
}

export interface MatlabBrackets extends SourcePlace {
  readonly is: "matrix" | "cell";
  readonly rows: readonly (SourcePlace & { readonly items: readonly MatlabExpression[] })[];
}

export interface MatlabAnonymous {
  readonly is: "anonymous";
  readonly parameters: readonly string[];
  readonly body: MatlabExpression;
}

export type MatlabExpression =
  | MatlabName
  | MatlabPath
  | MatlabBinary
  | MatlabRange
  | MatlabBrackets
  | MatlabAnonymous
  | { readonly is: "number"; readonly digits: string; readonly line: number; readonly column: number }
  | { readonly is: "text"; readonly text: string; readonly isDoubleQuoted?: boolean }
  | { readonly is: "colon" | "end" }
  | { readonly is: "group"; readonly inner: MatlabExpression }
  | { readonly is: "unary"; readonly operator: string; readonly operand: MatlabExpression }
  | { readonly is: "handle"; readonly routine: string };

export interface MatlabTarget {
  readonly variable: MatlabName;
  readonly steps: readonly MatlabStep[];
}

export interface MatlabAssignment {
  readonly is: "assign";
  /** An output that ~ throws away has no target. */
  readonly targets: readonly (MatlabTarget | undefined)[];
  /** Whether it stands for a += b or the like, so that the value repeats the target. */
  readonly isUpdate?: boolean;
  readonly value: MatlabExpression;
}

/** What a statement, or the head of a block, does. The cases of a switch find its subject by `key`. */
export type MatlabAction =
  | MatlabAssignment
  | { readonly is: "show" | "condition"; readonly value: MatlabExpression }
  | { readonly is: "subject" | "case"; readonly key: string; readonly value: MatlabExpression }
  | { readonly is: "loop"; readonly variable: MatlabName; readonly value: MatlabExpression }
  | { readonly is: "global" | "persistent"; readonly variables: readonly MatlabName[] }
  | { readonly is: "default"; readonly variable: MatlabName; readonly value: MatlabExpression }
  | { readonly is: "forget"; readonly variable: MatlabName; readonly reason: string };

export type MatlabStatements = StatementList<MatlabAction>;

export interface MatlabRoutine {
  readonly name: string;
  readonly line: number;
  readonly parameters: readonly string[];
  readonly outputs: readonly string[];
  readonly body: MatlabStatements;
  readonly nested: readonly MatlabRoutine[];
  /** Why a call of it cannot be followed. */
  readonly flaw?: string;
}

export interface MatlabProperty {
  readonly variable: MatlabName;
  /** The statement that gives it its first value. */
  readonly initial: MatlabStatements;
}

export interface MatlabClass {
  readonly name: string;
  /** Whether its objects may be handles, whose copies share their properties. */
  readonly hasParents: boolean;
  readonly properties: readonly MatlabProperty[];
  /** The properties whose values pass through a conversion or a method of their own. */
  readonly guarded: ReadonlySet<string>;
  readonly methods: readonly MatlabRoutine[];
  readonly staticMethods: readonly MatlabRoutine[];
}

export interface MatlabFile {
  readonly script: MatlabStatements;
  readonly routines: readonly MatlabRoutine[];
  readonly classdef?: MatlabClass;
  /** Whether it can reach variables through a call that does not show it, as with @eval or assignin. */
  readonly reachesVariables: boolean;
}

/** The built-in functions that can set variables which the call does not name. */
export const MATLAB_VARIABLE_SETTERS: ReadonlySet<string> = new Set(
  `eval evalc evalin assignin load run source clear clearvars input keyboard uiopen uiimport import sim builtin`.split(
    " ",
  ),
);

/** Every object in a piece of syntax, itself included. */
export function matlabNodesIn(syntax: object): ReadonlySet<object> {
  const nodes = new Set<object>([syntax]);
  for (const node of nodes) {
    for (const part of Object.values(node)) if (typeof part === "object" && part !== null) nodes.add(part);
  }
  return nodes;
}
