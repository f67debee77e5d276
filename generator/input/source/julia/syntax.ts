// The syntax of Julia, as the parser gives it. An operator is a call like any other, since a file may define its own.
// Code that is not on this list is a refusal, which keeps only what it names.

import type { SourceStatement, UnreadCode } from "../machine/statements.js";
import type { SourcePlace } from "../machine/values.js";

export type JuliaStatement = SourceStatement<JuliaSyntax>;

export type JuliaNode<Kind extends JuliaSyntax["is"]> = Extract<JuliaSyntax, { is: Kind }>;

export interface JuliaParameter {
  /** A name or a tuple of names. An argument that only has a type has none. */
  readonly target?: JuliaSyntax;
  readonly type?: JuliaSyntax;
  readonly fallback?: JuliaSyntax;
  readonly isRest: boolean;
}

export interface JuliaMethodSyntax extends SourcePlace {
  readonly is: "function";
  readonly title?: string;
  /** Whether it adds to a function of another module, as Base.length does. */
  readonly isQualified: boolean;
  /** The parameters of a constructor like Row{T}(…). */
  readonly typeArguments?: readonly JuliaSyntax[];
  readonly parameters: readonly JuliaParameter[];
  readonly keywords: readonly JuliaParameter[];
  /** What its where-clauses list. */
  readonly variables: readonly JuliaSyntax[];
  readonly returns?: JuliaSyntax;
  readonly body: readonly JuliaStatement[];
}

export interface JuliaStructSyntax {
  readonly is: "struct";
  readonly title: string;
  readonly isMutable: boolean;
  readonly variables: readonly JuliaSyntax[];
  readonly parent?: JuliaSyntax;
  readonly fields: readonly JuliaParameter[];
  readonly constructors: readonly JuliaMethodSyntax[];
}

/** `target in source`, in a loop or a comprehension. */
export interface JuliaClause {
  readonly target: JuliaSyntax;
  readonly source: JuliaSyntax;
}

/** One `for` of a comprehension. */
export interface JuliaLevel {
  readonly clauses: readonly JuliaClause[];
  readonly filter?: JuliaSyntax;
}

/** Parts side by side along an axis, which counts from 0. */
export interface JuliaJoin<Leaf> {
  readonly is: "join";
  readonly axis: number;
  readonly parts: readonly (Leaf | JuliaJoin<Leaf>)[];
}

export type JuliaSyntax =
  | { readonly is: "number"; readonly text: string; readonly line: number; readonly isBig?: boolean }
  | ({ readonly is: "name"; readonly name: string } & SourcePlace)
  /** A name that is no variable: an operator, `true`, `end` in a subscript, or one like Base.zeros. */
  | { readonly is: "operator" | "builtin" | "symbol" | "text"; readonly text: string }
  | { readonly is: "edge"; readonly isEnd: boolean }
  /** Its parts are evaluated, but its value is not followed, as for a text with `$`. */
  | { readonly is: "opaque"; readonly items: readonly JuliaSyntax[] }
  | {
      readonly is: "call";
      readonly callee: JuliaSyntax;
      readonly items: readonly JuliaSyntax[];
      readonly isDotted: boolean;
    }
  | { readonly is: "keyword"; readonly key: string; readonly value: JuliaSyntax; readonly followsSemicolon: boolean }
  /** `$x` in `@.` is "escape", and `<:T` is "below". */
  | { readonly is: "splat" | "escape" | "below"; readonly value: JuliaSyntax }
  | {
      readonly is: "index";
      readonly base: JuliaSyntax;
      readonly items: readonly JuliaSyntax[];
      readonly isView?: boolean;
    }
  | { readonly is: "curly"; readonly base: JuliaSyntax; readonly items: readonly JuliaSyntax[] }
  | { readonly is: "member"; readonly base: JuliaSyntax; readonly key: string }
  | { readonly is: "tuple" | "vector"; readonly items: readonly JuliaSyntax[] }
  | { readonly is: "concatenation"; readonly type?: JuliaSyntax; readonly join: JuliaJoin<JuliaSyntax> }
  | {
      readonly is: "comprehension";
      readonly type?: JuliaSyntax;
      readonly value: JuliaSyntax;
      readonly levels: readonly JuliaLevel[];
      readonly isLazy: boolean;
    }
  | { readonly is: "chain"; readonly items: readonly JuliaSyntax[]; readonly operators: readonly string[] }
  | { readonly is: "logical"; readonly isAnd: boolean; readonly left: JuliaSyntax; readonly right: JuliaSyntax }
  | { readonly is: "typed"; readonly value?: JuliaSyntax; readonly type: JuliaSyntax }
  | { readonly is: "where"; readonly value: JuliaSyntax; readonly items: readonly JuliaSyntax[] }
  | {
      readonly is: "assignment";
      readonly target: JuliaSyntax;
      readonly value: JuliaSyntax;
      /** The + of +=. */
      readonly operator?: string;
      readonly isDotted: boolean;
    }
  | { readonly is: "declaration"; readonly isGlobal: boolean; readonly value: JuliaSyntax }
  | { readonly is: "statements"; readonly body: readonly JuliaStatement[] }
  /** A block with variables of its own. Those of `let` are in `bindings`. */
  | {
      readonly is: "scope";
      readonly isSoft?: boolean;
      readonly bindings: readonly JuliaSyntax[];
      readonly body: readonly JuliaStatement[];
    }
  /** The header of a loop. Its body is not listed, since that is no part of what the header names. */
  | { readonly is: "header"; readonly clause: JuliaClause; readonly bodyOf: () => readonly JuliaStatement[] }
  | { readonly is: "import"; readonly hidden: readonly string[] }
  | { readonly is: "refusal"; readonly code: UnreadCode & SourcePlace; readonly defined: readonly string[] }
  | JuliaMethodSyntax
  | JuliaStructSyntax;

export const juliaCallOf = (operator: string, items: readonly JuliaSyntax[], isDotted = false): JuliaSyntax => ({
  is: "call",
  callee: { is: "operator", text: operator },
  items,
  isDotted,
});

/** The name of a variable, an operator or a built-in. */
export function juliaNameIn(syntax: JuliaSyntax | undefined): string | undefined {
  if (syntax?.is === "name") return syntax.name;
  return syntax?.is === "operator" || syntax?.is === "builtin" ? syntax.text : undefined;
}

/** Visits all expressions in some syntax. It leaves out the parts of one for which `visit` gives false. */
export function visitJuliaSyntax(syntax: object, visit: (node: JuliaSyntax | JuliaStatement) => boolean): void {
  const waiting: object[] = [syntax];
  for (const node of waiting) {
    if ("is" in node && !visit(node as JuliaSyntax)) continue;
    for (const part of Array.isArray(node) ? node : Object.values(node))
      if (typeof part === "object" && part !== null) waiting.push(part);
  }
}
