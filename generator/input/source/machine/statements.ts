// The statements of every language, as its parser gives them. Only the flow of control is shared: expressions, with
// assignments and declarations among them, have a type E of the language's own.
//
// Syntax is plain data, and four sorts of node are recognised wherever they stand: { is: "name", name },
// { is: "number" }, { is: "jump" } and { is: "unread" }. So it is known what a statement names, even if it fails.

import type { VariableScope } from "./scopes.js";
import type { JumpKind, Machine } from "./state.js";
import type { SourcePlace, SourceValue, StatementFacts, UnknownValue } from "./values.js";

export interface SourceSpan extends SourcePlace {
  readonly lastLine: number;
}

export type StatementList<E> = readonly SourceStatement<E>[];

interface LoopParts<E> {
  readonly body: StatementList<E>;
  readonly label?: string;
  /** It is run if the loop ends without `break`, as in Python. */
  readonly otherwise?: StatementList<E>;
}

export interface WhileLoop<E> extends LoopParts<E> {
  readonly is: "while";
  /** Without one, it goes on until a jump. */
  readonly condition?: E;
  /** It is run after the body, also after `continue`. */
  readonly step?: StatementList<E>;
  readonly testsLast?: boolean;
}

export interface EachLoop<E> extends LoopParts<E> {
  readonly is: "each";
  /** What `iterate` gets. */
  readonly header: E;
}

export interface Branching<E> {
  readonly is: "if";
  readonly condition: E;
  readonly body: StatementList<E>;
  readonly otherwise: StatementList<E>;
}

export interface TryBlock<E> {
  readonly is: "try";
  readonly body: StatementList<E>;
  readonly handlers: readonly StatementList<E>[];
  /** Whether there is one handler, which takes every error. */
  readonly catchesAll: boolean;
  readonly cleanup: StatementList<E>;
}

/** Code that the parser does not understand. If it may hold a jump, nothing in its routine is known any more. */
export interface UnreadCode {
  readonly is: "unread";
  readonly reason: string;
  /** Every name that it may give a value to, change or call. */
  readonly names: readonly string[];
  readonly numbers: number;
  readonly mayJump: boolean;
}

export type SourceStatement<E> = SourceSpan &
  (
    | { readonly is: "do"; readonly expression: E }
    /** A `break` with its label leaves it, which also serves for a switch and for a goto that jumps forward. */
    | { readonly is: "block"; readonly body: StatementList<E>; readonly hasScope: boolean; readonly label?: string }
    | { readonly is: "jump"; readonly kind: JumpKind; readonly label?: string; readonly value?: E }
    | Branching<E>
    | WhileLoop<E>
    | EachLoop<E>
    | TryBlock<E>
    | UnreadCode
  );

/** The steps of a loop over a range or a collection. */
export interface LoopSteps {
  /** Give them lazily, since a range may be huge. */
  readonly items: Iterable<SourceValue> | UnknownValue;
  /** What the items may share memory with. */
  readonly sources: readonly SourceValue[];
  /** Gives the loop's variables an item, which may be an unknown. */
  readonly bind: (scope: VariableScope, item: SourceValue) => void;
  /** Whether each step has a scope of its own. */
  readonly hasScope: boolean;
  /** What happens once the items are used up, such as the last increment of a counter in Fortran. */
  readonly finish?: () => void;
}

/** The meaning of a language's expressions. Each function may throw `NotUnderstood`. */
export interface ExpressionMeaning<E> {
  readonly evaluate: (machine: Machine, scope: VariableScope, expression: E) => SourceValue | undefined;
  readonly test: (machine: Machine, scope: VariableScope, condition: E) => boolean | UnknownValue;
  readonly iterate: (machine: Machine, scope: VariableScope, header: E) => LoopSteps;
  /**
   * Which of the names in an expression that has failed it may have changed. Leave one out only if the language rules
   * that out, as for a built-in function. It is also asked of unread code, without an expression.
   */
  readonly changeable: (scope: VariableScope, names: readonly string[], expression?: E) => readonly string[];
}

type Spelling = Pick<StatementFacts, "numbers" | "names" | "jumps">;

const spellings = new WeakMap<object, Spelling>();

/** The numbers, names and jumps in any piece of syntax. */
export function spellingOfSyntax(syntax: object): Spelling {
  const known = spellings.get(syntax);
  if (known) return known;
  const names = new Set<string>();
  let numbers = 0;
  let jumps = false;
  const nodes = new Set<object>([syntax]);
  for (const node of nodes) {
    const { is, name } = node as { is?: string; name?: unknown };
    if (is === "name" && typeof name === "string") names.add(name);
    if (is === "number") numbers++;
    if (is === "jump") jumps = true;
    if (is === "unread") {
      const unread = node as UnreadCode;
      for (const each of unread.names) names.add(each);
      numbers += unread.numbers;
      jumps ||= unread.mayJump;
    }
    for (const part of Object.values(node)) if (typeof part === "object" && part !== null) nodes.add(part);
  }
  const spelling = { numbers, names, jumps };
  spellings.set(syntax, spelling);
  return spelling;
}

const factsOfStatements = new WeakMap<object, StatementFacts>();

/** The part of a statement that is not a body. */
function headOf<E>(statement: SourceStatement<E>): object {
  if (statement.is === "unread") return statement;
  if (statement.is === "do") return [statement.expression];
  if (statement.is === "jump") return [statement.value];
  if (statement.is === "each") return [statement.header];
  return "condition" in statement ? [statement.condition] : [];
}

export function factsOfStatement<E>(statement: SourceStatement<E>): StatementFacts {
  const known = factsOfStatements.get(statement);
  if (known) return known;
  const { line, column } = statement;
  const lastLine = "body" in statement ? line : statement.lastLine;
  const facts = { line, column, lastLine, ...spellingOfSyntax(headOf(statement)) };
  factsOfStatements.set(statement, facts);
  return facts;
}
