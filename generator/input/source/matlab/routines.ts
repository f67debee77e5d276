// Calls of the functions that the file defines: their workspaces, arguments and outputs, the variables that nested
// functions share, and the objects of a class.

import { quoted } from "../../../errors.js";
import { callRoutine } from "../machine/doubt.js";
import { executeStatements } from "../machine/execute.js";
import { addMember, newRecord } from "../machine/memory.js";
import { declareVariable } from "../machine/scopes.js";
import { unknownBecause } from "../machine/state.js";
import { spellingOfSyntax } from "../machine/statements.js";
import { NotUnderstood, type SourceValue } from "../machine/values.js";
import { frozenValue, startFamily } from "./sharing.js";
import {
  MATLAB_VARIABLE_SETTERS,
  type MatlabAction,
  type MatlabClass,
  type MatlabRoutine,
  matlabNodesIn,
} from "./syntax.js";
import { isCellArray, matlabCells, matlabDouble, matlabEmpty } from "./values.js";
import { type MatlabWorkspace, matlabStore, matlabVariable, newWorkspace, unfollowedCall } from "./workspace.js";

/** A function of the file, with the workspace of the one in which it is nested. */
export interface MatlabCallee {
  readonly routine: MatlabRoutine;
  readonly outer?: MatlabWorkspace;
}

const assignedNames = new WeakMap<object, ReadonlySet<string>>();

/** The names that some code gives values to. */
export function namesAssignedIn(syntax: object): ReadonlySet<string> {
  const known = assignedNames.get(syntax);
  if (known) return known;
  const names = new Set<string>();
  for (const node of matlabNodesIn(syntax)) {
    const { variable, variables = [] } = node as Partial<Extract<MatlabAction, { is: "loop" }> & { variables: [] }>;
    for (const each of variable ? [variable] : variables) names.add(each.name);
    if ("mayJump" in node) for (const name of spellingOfSyntax(node).names) names.add(name);
  }
  assignedNames.set(syntax, names);
  return names;
}

/** The variables of a function that those nested in it may share. */
const ownMatlabVariables = ({ parameters, outputs, body }: MatlabRoutine): string[] => [
  ...parameters,
  ...outputs,
  ...spellingOfSyntax(body).names,
];

function linkNested(workspace: MatlabWorkspace, routine: MatlabRoutine): void {
  const { scope, outer, shared, changedByNested } = workspace;
  const own = [...routine.parameters, ...routine.outputs];
  for (const name of outer?.shared.keys() ?? []) {
    if (!outer || own.includes(name)) continue;
    scope.members.stores.set(name, matlabStore(outer, name));
    shared.set(name, outer.shared.get(name) ?? "nested");
  }
  if (routine.nested.length === 0) return;
  const used = spellingOfSyntax(routine.nested).names;
  const assigned = namesAssignedIn(routine.nested);
  const setsAny = [...MATLAB_VARIABLE_SETTERS].some((name) => used.has(name));
  for (const name of ownMatlabVariables(routine)) {
    if (!shared.has(name)) shared.set(name, "nested");
    if (setsAny || assigned.has(name)) changedByNested.push(matlabStore(workspace, name));
  }
}

/** The properties of a class with their first values. */
export function newMatlabObject(caller: MatlabWorkspace, classdef: MatlabClass, only?: string): SourceValue {
  const { machine, meaning } = caller;
  const object = newRecord(machine, "object");
  for (const { variable, initial } of classdef.properties) {
    if (only !== undefined && variable.name !== only) continue;
    const workspace = newWorkspace(caller, { caller });
    const { scope } = workspace;
    callRoutine(machine, scope, () => executeStatements({ machine, scope, meaning }, initial));
    addMember(
      object.members,
      variable.name,
      frozenValue(matlabVariable(workspace, variable.name) ?? matlabEmpty(machine)),
    );
  }
  if (classdef.hasParents) startFamily(object.members);
  return frozenValue(object);
}

/** Works through a function whose workspace is new. An input that is undefined is left out. */
export function runMatlabRoutine(
  workspace: MatlabWorkspace,
  routine: MatlabRoutine,
  inputs: readonly (SourceValue | undefined)[],
): void {
  const { machine, scope, meaning, file } = workspace;
  callRoutine(machine, scope, () => {
    for (const [k, name] of routine.parameters.entries()) {
      const input = inputs[k];
      if (input && name !== "~") declareVariable(machine, scope, name, frozenValue(input)).writers = undefined;
    }
    const [output] = routine.outputs;
    if (output && routine.name === file.classdef?.name)
      addMember(scope.members, output, newMatlabObject(workspace, file.classdef));
    linkNested(workspace, routine);
    executeStatements({ machine, scope, meaning }, routine.body);
    return undefined;
  });
}

function outputsOf(workspace: MatlabWorkspace, { name, outputs }: MatlabRoutine, count: number): SourceValue[] {
  const { machine, scope } = workspace;
  const missing = (): SourceValue =>
    scope.members.lost ?? unknownBecause(machine, `${quoted(name)} does not set this output`);
  const values = outputs.flatMap((output): (SourceValue | undefined)[] => {
    const value = matlabVariable(workspace, output);
    if (output !== "varargout") return [value];
    return value && isCellArray(value) ? value.store.cells : [value?.is === "unknown" ? value : undefined];
  });
  if (count === 0 && !values[0]) return [];
  return Array.from({ length: Math.max(1, count) }, (_, k) => frozenValue(values[k] ?? missing()));
}

export function callMatlabRoutine(
  caller: MatlabWorkspace,
  { routine, outer }: MatlabCallee,
  inputs: readonly SourceValue[],
  outputs: number,
): SourceValue[] {
  const { machine } = caller;
  const { name, parameters, flaw } = routine;
  const fixed = parameters.at(-1) === "varargin" ? parameters.length - 1 : Infinity;
  const hasTooMany =
    (inputs.length > parameters.length && fixed === Infinity) ||
    (outputs > routine.outputs.length && !routine.outputs.includes("varargout"));
  if (flaw || hasTooMany)
    return [unfollowedCall(caller, name, inputs, flaw ?? "it is called with too many arguments or outputs")];
  const given: (SourceValue | undefined)[] = inputs.slice(0, fixed);
  const rest = inputs.slice(fixed);
  if (fixed !== Infinity) given[fixed] = matlabCells(machine, rest.length > 0 ? [1, rest.length] : [0, 0], rest);
  const counts = { nargin: matlabDouble(inputs.length), nargout: matlabDouble(outputs) };
  const workspace = newWorkspace(caller, { routine, caller, outer, ...counts });
  try {
    runMatlabRoutine(workspace, routine, given);
  } catch (error) {
    if (!(error instanceof NotUnderstood)) throw error;
    return [unfollowedCall(caller, name, inputs, error.reason)];
  }
  return outputsOf(workspace, routine, outputs);
}

/** The function of the file that a name stands for in this workspace. */
export function matlabCalleeOf(workspace: MatlabWorkspace, name: string): MatlabCallee | undefined {
  for (let outer: MatlabWorkspace | undefined = workspace; outer; outer = outer.outer) {
    const routine = outer.routine?.nested.find((each) => each.name === name);
    if (routine) return { routine, outer };
  }
  const { routines, classdef } = workspace.file;
  const [routine, twin] = routines.filter((each) => each.name === name);
  if (routine) return { routine: twin ? { ...routine, flaw: "it is defined twice" } : routine };
  if (!classdef) return undefined;
  const constructors = classdef.methods.filter((each) => each.name === name && name === classdef.name);
  const [method] = [
    ...constructors,
    ...classdef.staticMethods.filter((each) => `${classdef.name}.${each.name}` === name),
  ];
  return method && { routine: method };
}

export const isMatlabMethod = ({ file }: MatlabWorkspace, name: string): boolean =>
  file.classdef?.methods.some((method) => method.name === name) ?? false;

/** Whether some code names a function of the file, or a handle. */
export function mayCallOwnRoutine(workspace: MatlabWorkspace, syntax: object): boolean {
  const mayCall = (name: string): boolean =>
    matlabVariable(workspace, name)?.is === "special" || matlabCalleeOf(workspace, name) !== undefined;
  return [...spellingOfSyntax(syntax).names].some(mayCall);
}
