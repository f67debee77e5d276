// The workspace of a script or of one call: its variables, those that it shares with other routines, and what becomes of
// them when code is run that is not read.

import { quoted } from "../../../errors.js";
import { addMember, letEscape, memberStore, notReadReason, spoilCells, spoilEscaped } from "../machine/memory.js";
import { callUnread, newScope, type VariableScope } from "../machine/scopes.js";
import { type Machine, unknownBecause } from "../machine/state.js";
import type { ExpressionMeaning } from "../machine/statements.js";
import { type CellStore, DOUBLE, type Members, type SourceValue, UNSET, type UnknownValue } from "../machine/values.js";
import { frozenValue, letHandlesEscape } from "./sharing.js";
import {
  MATLAB_VARIABLE_SETTERS,
  type MatlabAction,
  type MatlabExpression,
  type MatlabFile,
  type MatlabRoutine,
} from "./syntax.js";
import { MATLAB_CLASSES } from "./values.js";

/** What all workspaces of a run share. Calls reach the evaluation of expressions through it. */
export interface MatlabSession {
  readonly machine: Machine;
  readonly file: MatlabFile;
  /** The global and the persistent variables. */
  readonly globals: Members;
  readonly meaning: ExpressionMeaning<MatlabAction>;
  readonly value: (context: MatlabContext, expression: MatlabExpression) => SourceValue;
  readonly values: (context: MatlabContext, expression: MatlabExpression, outputs: number) => SourceValue[];
}

export interface MatlabWorkspace extends MatlabSession {
  readonly scope: VariableScope;
  readonly routine?: MatlabRoutine;
  readonly caller?: MatlabWorkspace;
  /** That of the routine in which this one is nested. */
  readonly outer?: MatlabWorkspace;
  readonly nargin?: SourceValue;
  readonly nargout?: SourceValue;
  /** The subject of each switch that has been entered. */
  readonly subjects: Map<string, SourceValue>;
  /** The variables that nested routines also use, or that are global or persistent. */
  readonly shared: Map<string, "nested" | "global">;
  /** The variables that its nested routines may change. */
  readonly changedByNested: CellStore[];
}

/** Where an expression stands. Inside a subscript, `end` gives the value of that word. */
export interface MatlabContext {
  readonly workspace: MatlabWorkspace;
  readonly end?: () => SourceValue;
}

type Links = Pick<MatlabWorkspace, "routine" | "caller" | "outer" | "nargin" | "nargout">;

const workspaces = new WeakMap<VariableScope, MatlabWorkspace>();
const resultsFromElsewhere = new WeakSet<UnknownValue>();

export function newWorkspace(session: MatlabSession, links: Links, scope = newScope(session.machine)): MatlabWorkspace {
  const { machine, file, globals, meaning, value, values } = session;
  const own = { scope, subjects: new Map(), shared: new Map(), changedByNested: [] };
  const workspace = { machine, file, globals, meaning, value, values, ...links, ...own };
  workspaces.set(scope, workspace);
  return workspace;
}

export function workspaceOfScope(scope: VariableScope): MatlabWorkspace {
  const workspace = workspaces.get(scope);
  if (!workspace) throw new Error("a scope of MATLAB has no workspace");
  return workspace;
}

/** The value of a variable, which is not frozen yet; undefined if there is no such variable. */
export function matlabVariable({ scope }: MatlabWorkspace, name: string): SourceValue | undefined {
  const value = scope.members.stores.get(name)?.cells[0];
  return value === UNSET ? undefined : value;
}

/** The store of a variable, for writing. After code that is not read, a new one may already hold anything. */
export const matlabStore = ({ scope }: MatlabWorkspace, name: string): CellStore => memberStore(scope.members, name);

export function linkGlobal(workspace: MatlabWorkspace, name: string, key: string): void {
  const { machine, globals, scope, shared } = workspace;
  const reason = `${quoted(name)} is global or persistent, and may have been set elsewhere`;
  const store =
    globals.stores.get(key) ?? addMember(globals, key, { ...unknownBecause(machine, reason), isInput: true });
  letEscape(machine, [store]);
  scope.members.stores.set(name, store);
  shared.set(name, "global");
}

/** Once a nested routine can be called from code that is not read, what it changes has escaped. */
export function letNestedEscape(workspace: MatlabWorkspace): void {
  letEscape(workspace.machine, workspace.changedByNested);
  if (workspace.outer) letNestedEscape(workspace.outer);
}

/** Makes every variable unknown. A copy of each table is kept, so that it can still be audited on request. */
export function spoilWorkspace(workspace: MatlabWorkspace, cause: UnknownValue): void {
  const { machine, scope, outer, caller, file } = workspace;
  if (machine.depth === 0 && !caller && machine.loops === 0 && machine.uncertainties.length === 0) {
    for (const [name, { cells, writers = [] }] of scope.members.stores) {
      const life = { name, value: cells[0], writers: [...writers], notes: [], before: machine.statement.line };
      if (life.value.is === "array" && life.value.type) machine.lives.push({ ...life, value: frozenValue(life.value) });
    }
  }
  spoilCells(machine, scope.members, cause);
  spoilEscaped(machine, cause);
  if (outer) spoilCells(machine, outer.scope.members, cause);
  if (caller && file.reachesVariables) spoilWorkspace(caller, cause);
}

export const mayChangeAnything = (machine: Machine, what: string): UnknownValue =>
  unknownBecause(machine, `${what} may change any variable, and is not read`);

/** What a call that is not read may do. It gets its arguments by value, so it can only change handles and shared variables. */
export function unreadMatlabCall(
  workspace: MatlabWorkspace,
  name: string,
  inputs: readonly SourceValue[],
): UnknownValue {
  const { machine, scope, file } = workspace;
  letHandlesEscape(machine, inputs);
  const texts = inputs.flatMap((input) => (input.is === "text" ? [input.text] : []));
  if (file.reachesVariables || texts.some((text) => MATLAB_VARIABLE_SETTERS.has(text)))
    spoilWorkspace(workspace, mayChangeAnything(machine, quoted(name)));
  const result = callUnread(machine, scope, name, { changeable: [], all: inputs });

  const namesOtherClass = (input: SourceValue): boolean =>
    input.is === "text"
      ? MATLAB_CLASSES.has(input.text)
      : "type" in input && input.type !== undefined && input.type !== DOUBLE;
  if (!inputs.some(namesOtherClass)) resultsFromElsewhere.add(result);
  return result;
}

/** Whether it is the very result of a routine that is not read, and nothing speaks against an array of doubles. */
export const comesFromElsewhere = (value: UnknownValue): boolean => resultsFromElsewhere.has(value);

/** For a routine of the file whose call cannot be followed. */
export function unfollowedCall(
  workspace: MatlabWorkspace,
  name: string,
  inputs: readonly SourceValue[],
  why: string,
): UnknownValue {
  letNestedEscape(workspace);
  unreadMatlabCall(workspace, name, inputs);
  return unknownBecause(workspace.machine, `${notReadReason(name)}: ${why}`);
}
