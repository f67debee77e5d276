// Where Julia code is evaluated, and its variables. An assignment inside a function or a loop makes a new variable,
// unless a local scope around it has one of that name. That is decided when the scope is entered.

import { executeStatements } from "../machine/execute.js";
import { addMember, loadCell, memberStore, spoilCells, writeCell } from "../machine/memory.js";
import { givenValue, namesConstant, namesSize } from "../machine/open.js";
import {
  findVariable,
  newScope,
  openVariable,
  rebindVariable,
  scopeChain,
  type VariableScope,
} from "../machine/scopes.js";
import { type Machine, spendWork, unknownBecause } from "../machine/state.js";
import type { ExpressionMeaning } from "../machine/statements.js";
import { type CellStore, NotUnderstood, type SourcePlace, type SourceValue, UNSET } from "../machine/values.js";
import { juliaBindingsIn } from "./bindings.js";
import { juliaValueNamed } from "./builtins/table.js";
import { asDeclaredInJulia } from "./records.js";
import type { JuliaStatement, JuliaSyntax } from "./syntax.js";
import { JULIA_NOTHING } from "./values.js";

/** What holds for a whole file. */
export interface JuliaFile {
  readonly isGuess: boolean;
  readonly imported: ReadonlySet<string>;
  /** The names that it gives values to at its top level, or declares global. */
  readonly globals: ReadonlySet<string>;
  /** The functions of other modules that it adds methods to. */
  readonly extended: ReadonlySet<string>;
  /** Whether it includes other files, whose routines can change its variables. */
  readonly includes: boolean;
  readonly meaning: ExpressionMeaning<JuliaSyntax>;
  readonly evaluate: (context: JuliaContext, syntax: JuliaSyntax) => SourceValue;
}

export interface JuliaContext {
  readonly machine: Machine;
  readonly scope: VariableScope;
  readonly file: JuliaFile;
  /** What `end` stands for, inside a subscript. */
  readonly lastIndex?: () => SourceValue;
}

export const evaluatedInJulia = (context: JuliaContext, syntax: JuliaSyntax): SourceValue =>
  context.file.evaluate(context, syntax);

export function executedInJulia({ machine, scope, file }: JuliaContext, body: readonly JuliaStatement[]): SourceValue {
  return executeStatements({ machine, scope, meaning: file.meaning }, body) ?? JULIA_NOTHING;
}

export const juliaFileScope = (scope: VariableScope): VariableScope =>
  scope.parent ? juliaFileScope(scope.parent) : scope;

export const innerJuliaContext = (context: JuliaContext, isBlock = true): JuliaContext => ({
  ...context,
  scope: newScope(context.machine, context.scope, isBlock),
});

/** The code of each local scope. */
const codeOfScopes = new WeakMap<VariableScope, object>();

export const juliaCodeOf = (scope: VariableScope): object | undefined => codeOfScopes.get(scope);

/** Local variables that hide a global one in a file, but would be that global one if the code were typed in. */
const ambiguous = new WeakMap<CellStore, CellStore>();

const isGlobalIn = (scope: VariableScope, name: string): boolean =>
  juliaBindingsIn(codeOfScopes.get(scope) ?? NO_CODE).globals.has(name);

const NO_CODE = {};
const SCOPE_WORK = 60;

/** Makes the variables of a scope. Those of a loop outside any function or `let` are `isSoft`. */
export function enterJuliaScope({ machine, scope }: JuliaContext, code: object, isSoft = false): void {
  spendWork(machine, SCOPE_WORK);
  const { assigned, locals, globals } = juliaBindingsIn(code);
  codeOfScopes.set(scope, code);
  if (!isSoft) hardScopes.add(scope);
  if (assigned.size + locals.size + globals.size === 0) return;
  const file = juliaFileScope(scope);
  const chain = scopeChain(scope).slice(0, -1);
  for (const name of locals) memberStore(scope.members, name);
  for (const name of globals) {
    if (chain.some(({ members }) => members.stores.has(name)))
      throw new NotUnderstood(`${name} is both global and local`);
    memberStore(file.members, name);
  }
  for (const name of assigned) {
    if (chain.some((outer) => outer.members.stores.has(name) || isGlobalIn(outer, name))) continue;
    const store = addMember(scope.members, name);
    const global = file.members.stores.get(name);
    if (global && !chain.some((outer) => hardScopes.has(outer))) ambiguous.set(store, global);
  }
}

const hardScopes = new WeakSet<VariableScope>();

export function juliaVariable({ machine, scope, file }: JuliaContext, name: string, place: SourcePlace): SourceValue {
  const store = findVariable(scope, name);
  if (store)
    return store.cells[0] === UNSET
      ? unknownBecause(machine, `${name} is read before it is set`)
      : loadCell(machine, store);
  if (file.globals.has(name) && (namesSize(name) || namesConstant(name))) {
    const reason = `${name} is set in code that has not been run here`;
    return givenValue(machine, name) ?? { ...unknownBecause(machine, reason), openName: name };
  }
  return juliaValueNamed(machine, name) ?? loadCell(machine, openVariable(machine, juliaFileScope(scope), name, place));
}

/** `continues` says that the new value comes from the old one. */
export function setJuliaVariable(
  { machine, scope }: JuliaContext,
  name: string,
  value: SourceValue,
  continues: boolean,
): void {
  const store = findVariable(scope, name) ?? addMember(juliaFileScope(scope).members, name);
  const global = ambiguous.get(store);
  if (global)
    spoilCells(
      machine,
      global,
      unknownBecause(machine, `in a file this loop has its own ${name}, but in the REPL it changes the global one`),
    );
  rebindVariable(machine, name, store, asDeclaredInJulia(machine, store, value), continues);
}

/** Defines a function or a type of the file. Nothing but another definition can change it. */
export function defineInJulia({ machine, scope }: JuliaContext, name: string, value: SourceValue): void {
  const store = memberStore(juliaFileScope(scope).members, name);
  store.isConstant = false;
  writeCell(machine, store, 0, value);
  store.isConstant = true;
}
