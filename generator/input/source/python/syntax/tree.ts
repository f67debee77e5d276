// The syntax of Python, apart from the flow of control that all languages share. A node that gives values to variables
// lists their names in `binds`, so the local variables of a function are known before it runs, as they are to Python.

import { type SourceStatement, spellingOfSyntax, type UnreadCode } from "../../machine/statements.js";

export type PythonStatement = SourceStatement<PythonExpression>;

export interface PythonName {
  readonly is: "name";
  readonly name: string;
}

/** An item of a display or an argument of a call. `stars` counts the stars before it. */
export interface PythonItem {
  readonly value: PythonExpression;
  readonly stars: number;
  readonly keyword?: string;
  readonly key?: PythonExpression;
}

export interface PythonClause {
  readonly target: PythonExpression;
  readonly source: PythonExpression;
  readonly conditions: readonly PythonExpression[];
}

export interface PythonComprehension {
  readonly is: "comprehension";
  readonly kind: "list" | "set" | "dict" | "generator";
  readonly item: PythonItem;
  readonly clauses: readonly PythonClause[];
}

export interface PythonParameter {
  readonly name: string;
  readonly kind: "positional" | "either" | "named" | "rest" | "namedRest";
  readonly preset?: PythonExpression;
}

export interface PythonDefinition {
  readonly name: string;
  readonly line: number;
  readonly parameters: readonly PythonParameter[];
  readonly body: readonly PythonStatement[];
}

/** A `def`, a `lambda` or a `class`. Its body is behind a function, since it is no part of the statement at hand. */
export interface PythonDefining {
  readonly is: "function" | "class";
  readonly definition: () => PythonDefinition;
  readonly decorators: readonly PythonExpression[];
  readonly bases: readonly PythonItem[];
  readonly mentions: readonly PythonName[];
}

export interface PythonAssignment {
  readonly is: "assign";
  readonly targets: readonly PythonExpression[];
  readonly value: PythonExpression;
  readonly binds: readonly string[];
}

export interface PythonLoopHeader {
  readonly is: "loop";
  readonly target: PythonExpression;
  readonly source: PythonExpression;
  readonly binds: readonly string[];
}

export interface PythonUpdate {
  readonly is: "update";
  readonly operator: string;
  readonly target: PythonExpression;
  readonly value: PythonExpression;
  readonly binds: readonly string[];
}

export interface PythonCase {
  readonly is: "case";
  readonly subject: PythonExpression;
  readonly pattern: PythonExpression;
  readonly binds: readonly string[];
}

export interface PythonCall {
  readonly is: "call";
  readonly callee: PythonExpression;
  readonly items: readonly PythonItem[];
}

export type PythonExpression =
  | PythonName
  | PythonComprehension
  | PythonDefining
  | PythonAssignment
  | PythonLoopHeader
  | PythonUpdate
  | PythonCase
  | PythonCall
  | { readonly is: "number"; readonly digits: string; readonly line: number }
  | { readonly is: "text"; readonly text: string; readonly line: number }
  | { readonly is: "constant"; readonly word: string }
  /** A formatted text. It is plain if its parts are only joined. */
  | { readonly is: "format"; readonly parts: readonly PythonExpression[]; readonly isPlain: boolean }
  | { readonly is: "list" | "tuple" | "set" | "dict"; readonly items: readonly PythonItem[] }
  | { readonly is: "unary"; readonly operator: string; readonly operand: PythonExpression }
  | {
      readonly is: "binary" | "logical";
      readonly operator: string;
      readonly left: PythonExpression;
      readonly right: PythonExpression;
    }
  | { readonly is: "compare"; readonly operators: readonly string[]; readonly operands: readonly PythonExpression[] }
  | {
      readonly is: "choice";
      readonly condition: PythonExpression;
      readonly chosen: PythonExpression;
      readonly other: PythonExpression;
    }
  | { readonly is: "attribute"; readonly owner: PythonExpression; readonly member: string }
  | { readonly is: "subscript"; readonly owner: PythonExpression; readonly index: PythonExpression }
  | { readonly is: "slice"; readonly bounds: readonly PythonExpression[] }
  | { readonly is: "module"; readonly path: string; readonly importsAll?: boolean }
  | { readonly is: "delete"; readonly target: PythonExpression; readonly binds: readonly string[] }
  | { readonly is: "outer"; readonly isGlobal: boolean; readonly variables: readonly string[] }
  /** An annotated name, which in a dataclass is a field. */
  | { readonly is: "field"; readonly field: string; readonly annotation: PythonExpression }
  | { readonly is: "assert" | "yield" | "enter" | "bare"; readonly value: PythonExpression }
  | { readonly is: "leave" }
  | UnreadCode;

export const PY_NO_VALUE: PythonExpression = { is: "constant", word: "None" };

/** Every node in a piece of syntax, but not those in the bodies of its definitions. */
export function pyNodesIn(syntax: object): PythonExpression[] {
  const nodes = new Set<object>([syntax]);
  for (const node of nodes)
    for (const part of Object.values(node)) if (typeof part === "object" && part !== null) nodes.add(part);
  return [...nodes].filter((node): node is PythonExpression => "is" in node);
}

export const pyBoundNames = (syntax: object): string[] =>
  pyNodesIn(syntax).flatMap((node) => ("binds" in node ? node.binds : []));

/** The variables that an assignment to this target sets. */
export function pyTargetNames(target: PythonExpression): string[] {
  if (target.is === "name") return [target.name];
  return target.is === "list" || target.is === "tuple" ? target.items.flatMap(({ value }) => pyTargetNames(value)) : [];
}

export function pyAssignment(targets: readonly PythonExpression[], value: PythonExpression): PythonAssignment {
  return { is: "assign", targets, value, binds: targets.flatMap(pyTargetNames) };
}

export function pyDefining(
  is: PythonDefining["is"],
  definition: PythonDefinition,
  { decorators = [], bases = [] }: Partial<Pick<PythonDefining, "decorators" | "bases">> = {},
): PythonDefining {
  const mentions = [...spellingOfSyntax(definition).names].map((name): PythonName => ({ is: "name", name }));
  return { is, definition: () => definition, decorators, bases, mentions };
}

/** All definitions in a piece of syntax, at any depth, each with those that it stands in. */
export function pyDefinitionsIn(
  syntax: object,
  around: readonly PythonDefining[] = [],
): { node: PythonDefining; around: readonly PythonDefining[] }[] {
  return pyNodesIn(syntax).flatMap((node) =>
    node.is === "function" || node.is === "class"
      ? [{ node, around }, ...pyDefinitionsIn(node.definition(), [...around, node])]
      : [],
  );
}
