// What a call of a name or a handle does. The file's own functions come first, then the built-in ones that are read, and
// any other routine is not read.

import { quoted } from "../../../errors.js";
import { callRoutine } from "../machine/doubt.js";
import { addMember, writeCell } from "../machine/memory.js";
import { assume, unknownBecause } from "../machine/state.js";
import { spellingOfSyntax } from "../machine/statements.js";
import { NotUnderstood, type SourceValue, type SpecialValue } from "../machine/values.js";
import { MATLAB_COMMANDS } from "./commands.js";
import { callMatlabLibrary, MATLAB_HARMLESS, MATLAB_LIBRARY, orUnknownInMatlab } from "./library.js";
import { callMatlabRoutine, matlabCalleeOf } from "./routines.js";
import { frozenValue, letHandlesEscape } from "./sharing.js";
import type { MatlabAnonymous } from "./syntax.js";
import { arrayLike, matlabCells, matlabDouble, matlabForm } from "./values.js";
import {
  letNestedEscape,
  type MatlabWorkspace,
  matlabVariable,
  mayChangeAnything,
  newWorkspace,
  spoilWorkspace,
  unfollowedCall,
  unreadMatlabCall,
} from "./workspace.js";

type Call = (caller: MatlabWorkspace, inputs: readonly SourceValue[], outputs: number) => SourceValue[];

interface FunctionHandle extends SpecialValue {
  readonly call: Call;
  /** Its name, unless the file defines it. */
  readonly builtIn?: string;
}

const isHandle = (value: SourceValue | undefined): value is FunctionHandle =>
  value?.is === "special" && "call" in value;

/** Calls a handle, or a value that may be one. */
export function callMatlabHandle(
  caller: MatlabWorkspace,
  handle: SourceValue,
  inputs: readonly SourceValue[],
  outputs: number,
): SourceValue[] {
  if (isHandle(handle)) return handle.call(caller, inputs, outputs);
  if (handle.is === "text") return callMatlabName(caller, handle.text, inputs, outputs);
  // It may be eval, or a script.
  if (inputs.some(({ is }) => is === "text") || (inputs.length === 0 && outputs === 0))
    spoilWorkspace(caller, mayChangeAnything(caller.machine, '"feval"'));
  return [unfollowedCall(caller, "feval", [handle, ...inputs], "its function is not known")];
}

/** arrayfun and cellfun, whose only option that is read is UniformOutput. */
function mapping(name: string): Call {
  return (caller, [handle, ...rest], outputs) => {
    const { machine } = caller;
    const [option, choice] = rest.slice(-2);
    const hasOption = option?.is === "text" && option.text === "UniformOutput" && choice?.is === "number";
    const arrays = hasOption ? rest.slice(0, -2) : rest;
    const [first] = arrays;
    const isFit = (each: SourceValue): boolean =>
      each.is === "array" &&
      first.is === "array" &&
      each.shape.join() === first.shape.join() &&
      (each.flavour === "cell") === (name === "cellfun");
    if (
      !isHandle(handle) ||
      first?.is !== "array" ||
      !arrays.every(isFit) ||
      outputs !== 1 ||
      first.store.cells.length === 0
    )
      return [unfollowedCall(caller, name, handle ? [handle, ...rest] : [], "these arguments are not read")];
    const results = first.store.cells.map((_, k) => {
      const entries = arrays.flatMap((each) => (each.is === "array" ? [each.store.cells[k]] : []));
      return handle.call(caller, entries, 1)[0] ?? unknownBecause(machine, "this function gives no value");
    });
    if (hasOption && choice.held === 0) return [matlabCells(machine, first.shape, results)];
    return orUnknownInMatlab(machine, results, () => {
      const [model] = results;
      if (model.is !== "number" || results.some((each) => each.is !== "number" || each.type !== model.type))
        throw new NotUnderstood(
          `${name} needs known numbers of one class`,
          results.find((each) => each.is === "unknown"),
        );
      return [results.length === 1 ? model : arrayLike(machine, matlabForm(model.type), first.shape, results)];
    });
  };
}

/** The operators that bsxfun is read for already broadcast. */
const broadcasting: Call = (caller, [handle, ...inputs], outputs) => {
  const isOperator =
    isHandle(handle) && ["plus", "minus", "times", "rdivide", "ldivide", "power"].includes(handle.builtIn ?? "");
  if (isOperator) return handle.call(caller, inputs, outputs);
  return [unfollowedCall(caller, "bsxfun", handle ? [handle, ...inputs] : [], "its function is no operator")];
};

const CALLERS: ReadonlyMap<string, Call> = new Map([
  [
    "feval",
    (caller, [handle, ...inputs], outputs) => callMatlabHandle(caller, handle ?? matlabDouble(0), inputs, outputs),
  ],
  ["bsxfun", broadcasting],
  ["arrayfun", mapping("arrayfun")],
  ["cellfun", mapping("cellfun")],
]);

export const isMatlabBuiltIn = (name: string): boolean =>
  MATLAB_LIBRARY.has(name) || MATLAB_COMMANDS.has(name) || MATLAB_HARMLESS.has(name) || CALLERS.has(name);

export const isMatlabFunction = (workspace: MatlabWorkspace, name: string): boolean =>
  isMatlabBuiltIn(name) || matlabCalleeOf(workspace, name) !== undefined;

/** A statement without arguments may be a script. A routine that is told a variable's name, as syms is, may set it. */
function callElsewhere(
  workspace: MatlabWorkspace,
  name: string,
  inputs: readonly SourceValue[],
  outputs: number,
): SourceValue {
  const { machine, scope } = workspace;
  if (outputs === 0 && inputs.length === 0)
    spoilWorkspace(workspace, mayChangeAnything(machine, `the script ${quoted(name)}`));
  for (const input of inputs) {
    const store = input.is === "text" ? scope.members.stores.get(input.text) : undefined;
    if (store)
      writeCell(machine, store, 0, unknownBecause(machine, `${quoted(name)} is told its name, and is not read`));
  }
  return unreadMatlabCall(workspace, name, inputs);
}

/** A method of the file's class, if an argument is or may be one of its objects. */
export function callMatlabMethod(
  workspace: MatlabWorkspace,
  name: string,
  inputs: readonly SourceValue[],
  outputs: number,
): SourceValue[] | undefined {
  const { methods = [], name: className } = workspace.file.classdef ?? {};
  const routine = methods.find((method) => method.name === name && name !== className);
  if (!routine) return undefined;
  if (inputs.some((input) => input.is === "record" && input.flavour === "object"))
    return callMatlabRoutine(workspace, { routine }, inputs, outputs);
  const mayBeObject = inputs.some(({ is }) => is === "open" || is === "unknown");
  return mayBeObject && !isMatlabBuiltIn(name)
    ? [unfollowedCall(workspace, name, inputs, "its object is not known")]
    : undefined;
}

export function callMatlabName(
  workspace: MatlabWorkspace,
  name: string,
  inputs: readonly SourceValue[],
  outputs: number,
): SourceValue[] {
  const { machine, scope } = workspace;
  if (scope.members.lost && isMatlabFunction(workspace, name))
    assume(
      machine,
      `the code that is not read in line ${scope.members.lost.line} is taken to hide no function by a variable`,
    );
  const callee = matlabCalleeOf(workspace, name);
  if (callee) return callMatlabRoutine(workspace, callee, inputs, outputs);
  const ofMethod = callMatlabMethod(workspace, name, inputs, outputs);
  if (ofMethod) return ofMethod;
  const builtIn = MATLAB_LIBRARY.get(name);
  if (builtIn) return callMatlabLibrary(machine, name, builtIn, inputs, outputs);
  const command = MATLAB_COMMANDS.get(name) ?? CALLERS.get(name);
  if (command) return orUnknownInMatlab(machine, inputs, () => command(workspace, inputs, outputs));
  if (!MATLAB_HARMLESS.has(name)) return [callElsewhere(workspace, name, inputs, outputs)];
  const cannotFail = name === "disp" && inputs.length === 1 && outputs === 0;
  return cannotFail ? [] : [unknownBecause(machine, `the result of ${quoted(name)} is not read`)];
}

export function matlabHandleTo(workspace: MatlabWorkspace, name: string): SourceValue {
  const callee = matlabCalleeOf(workspace, name);
  if (callee?.outer) letNestedEscape(callee.outer);
  const call: Call = (caller, inputs, outputs) =>
    callee ? callMatlabRoutine(caller, callee, inputs, outputs) : callMatlabName(caller, name, inputs, outputs);
  const handle: FunctionHandle = {
    is: "special",
    flavour: "handle",
    holds: [],
    call,
    builtIn: callee ? undefined : name,
  };
  return matlabVariable(workspace, name)
    ? unknownBecause(workspace.machine, "a handle to a variable is not read")
    : handle;
}

/** An anonymous function keeps the values that its variables have when it is made. */
export function matlabClosure(maker: MatlabWorkspace, { parameters, body }: MatlabAnonymous): SourceValue {
  const { machine } = maker;
  const kept = new Map<string, SourceValue>();
  for (const name of spellingOfSyntax(body).names) {
    if (parameters.includes(name)) continue;
    const value = matlabVariable(maker, name) ?? (isMatlabFunction(maker, name) ? undefined : maker.scope.members.lost);
    if (value) kept.set(name, frozenValue(value));
    else if (matlabCalleeOf(maker, name)?.outer) letNestedEscape(maker);
  }
  letHandlesEscape(machine, [...kept.values()]);
  const call: Call = (caller, inputs, outputs) => {
    const isFit = inputs.length === parameters.length && !parameters.includes("varargin");
    if (!isFit) return [unfollowedCall(caller, "@", inputs, "it is called with another number of arguments")];
    const workspace = newWorkspace(maker, { caller, outer: maker.routine?.nested.length ? maker : maker.outer });
    const { scope } = workspace;
    for (const [name, value] of kept) addMember(scope.members, name, value);
    for (const [k, name] of parameters.entries()) addMember(scope.members, name, frozenValue(inputs[k]));
    let results: SourceValue[] = [];
    try {
      callRoutine(machine, scope, () => {
        results = workspace.values({ workspace }, body, outputs);
        return undefined;
      });
    } catch (error) {
      if (!(error instanceof NotUnderstood)) throw error;
      return [unfollowedCall(caller, "@", inputs, error.reason)];
    }
    return results;
  };
  const handle: FunctionHandle = { is: "special", flavour: "handle", holds: [], call };
  return handle;
}
