// The built-in functions that look at the workspace or change it, such as eval, clear and exist. Each gives its results,
// or throws if it changes nothing and is not understood.

import { quoted } from "../../../errors.js";
import { postponeJump } from "../machine/doubt.js";
import { executeStatements } from "../machine/execute.js";
import { doubtOver, writeCell } from "../machine/memory.js";
import { givenValue } from "../machine/open.js";
import { endLife, rebindVariable } from "../machine/scopes.js";
import { Jump, spendWork, unknownBecause } from "../machine/state.js";
import { spellingOfSyntax } from "../machine/statements.js";
import { NotUnderstood, type SourceValue } from "../machine/values.js";
import { matlabTruth } from "./operators.js";
import { parseMatlabFile } from "./parse-file.js";
import { assumeSbplib } from "./sbplib.js";
import { frozenValue } from "./sharing.js";
import { MATLAB_VARIABLE_SETTERS } from "./syntax.js";
import { matlabTokens } from "./tokens.js";
import { matlabDouble, matlabTextIn } from "./values.js";
import { type MatlabWorkspace, matlabStore, matlabVariable, mayChangeAnything, spoilWorkspace } from "./workspace.js";

type Command = (workspace: MatlabWorkspace, inputs: readonly SourceValue[], outputs: number) => SourceValue[];

const IDENTIFIER = /^[A-Za-z]\w*$/;
/** The work of parsing one character, in the units of `spendWork`. */
const PARSING_WORK = 4;

function givingUp(name: string): Command {
  return (workspace) => {
    const cause = mayChangeAnything(workspace.machine, quoted(name));
    spoilWorkspace(workspace, cause);
    return [cause];
  };
}

const evaluate: Command = (workspace, inputs, outputs) => {
  const { machine, scope, meaning } = workspace;
  const [given] = inputs;
  if (inputs.length !== 1 || given.is !== "text") return givingUp("eval")(workspace, inputs, outputs);
  spendWork(machine, PARSING_WORK * given.text.length);
  const { line, column = 1 } = machine.statement;
  const tokens = matlabTokens(given.text).map((token) => ({ ...token, line, column: column + token.column }));
  const { script, routines, classdef, reachesVariables } = parseMatlabFile(tokens, () => false);
  const [first] = script;
  const value = script.length === 1 && first.is === "do" && first.expression.is === "show" && first.expression.value;
  const mayLeave =
    routines.length > 0 ||
    (reachesVariables && !workspace.file.reachesVariables) ||
    classdef ||
    spellingOfSyntax(script).jumps;
  if (mayLeave) postponeJump(machine, new Jump("return"), mayChangeAnything(machine, '"eval"'));
  if (mayLeave || script.some(({ is }) => is === "unread") || (outputs > 0 && !value))
    return givingUp("eval")(workspace, inputs, outputs);
  if (outputs > 0 && value) return workspace.values({ workspace }, value, outputs);
  executeStatements({ machine, scope, meaning }, script);
  return [];
};

function clearVariable(workspace: MatlabWorkspace, name: string): void {
  const { machine, scope, shared } = workspace;
  const store = scope.members.stores.get(name);
  if (!store) return;
  if (doubtOver(machine, scope.members) || shared.has(name)) {
    writeCell(machine, store, 0, unknownBecause(machine, "it may be cleared here"));
    // The name may or may not stand for the global variable from here on.
    const reason = "clearing a global variable is not read";
    if (shared.get(name) === "global") postponeJump(machine, new Jump("return"), unknownBecause(machine, reason));
    return;
  }
  endLife(machine, name, store, `${name} is cleared in line ${machine.statement.line}`);
  scope.members.stores.delete(name);
}

const clear: Command = (workspace, inputs, outputs) => {
  const names = inputs.map((input) => (input.is === "text" ? input.text : ""));
  const clearsAll = names.length === 0 || (names.length === 1 && ["all", "-all", "variables"].includes(names[0]));
  const isKeyword = (name: string): boolean => ["all", "global", "functions", "classes", "variables"].includes(name);
  const isPlain = clearsAll || names.every((name) => IDENTIFIER.test(name) && !isKeyword(name));
  const clearsGlobals = clearsAll && workspace.globals.stores.size > 0;
  if (!isPlain || clearsGlobals) return givingUp("clear")(workspace, inputs, outputs);
  for (const name of clearsAll ? [...workspace.scope.members.stores.keys()] : names) clearVariable(workspace, name);
  return [];
};

/** A variable whose value is unknown may be missing. */
const exist: Command = (workspace, inputs) => {
  const { machine, scope } = workspace;
  const [name, sort] = inputs.map((input) => matlabTextIn(machine, input));
  if (inputs.length === 0 || inputs.length > 2 || (sort ?? "var") !== "var")
    throw new NotUnderstood("exist is only read for variables");
  const value =
    matlabVariable(workspace, name) ??
    scope.members.lost ??
    (workspace.routine ? undefined : givenValue(machine, name));
  if (value?.is === "unknown") return [value];
  if (!value && !sort) throw new NotUnderstood(`a file may be named ${quoted(name)}`);
  return [matlabDouble(value ? 1 : 0)];
};

/** An argument of the routine that is read counts as left out, unless `--let` or a choice gives it a value. */
export function isLeftOut(workspace: MatlabWorkspace, name: string): boolean {
  const value = matlabVariable(workspace, name);
  if (value?.is !== "open") return value === undefined;
  const { machine } = workspace;
  const isArgument = machine.depth === 0 && value.name === name && value.members.stores.size === 0;
  return isArgument && !givenValue(machine, name) && !machine.chosen.has(name);
}

const defaultArgument: Command = (workspace, inputs) => {
  const { machine } = workspace;
  const [given, value] = inputs;
  if (inputs.length !== 2 || given.is !== "text") return givingUp("default_arg")(workspace, inputs, 0);
  assumeSbplib(machine, "default_arg");
  const store = matlabStore(workspace, given.text);
  const old = store.cells[0];
  const isEmpty = (old.is === "array" && old.store.cells.length === 0) || (old.is === "text" && old.text === "");
  if (isEmpty || isLeftOut(workspace, given.text))
    rebindVariable(machine, given.text, store, frozenValue(value), false);
  return [];
};

/** An error that is not certain is passed over, since a program that goes on has passed its own checks. */
const raise: Command = ({ machine }, [message]) => {
  if (message?.is === "text" && /^\w/.test(message.text)) throw new Jump("error");
  return [unknownBecause(machine, "this may stop the code with an error")];
};

const assert: Command = ({ machine }, inputs) => {
  const isCondition = inputs.length === 1 || inputs[1]?.is === "text";
  const holds = isCondition && inputs[0].is === "number" ? matlabTruth(machine, inputs[0]) : undefined;
  if (holds === false) throw new Jump("error");
  return holds === true ? [] : [unknownBecause(machine, "this assertion may fail")];
};

function counter(name: "nargin" | "nargout"): Command {
  return (workspace, inputs) => {
    const count = workspace[name];
    if (!count || inputs.length > 0) throw new NotUnderstood(`${name} is not known here`);
    return [count];
  };
}

const stop: Command = () => {
  throw new Jump("stop");
};

export const MATLAB_COMMANDS: ReadonlyMap<string, Command> = new Map([
  ...[...MATLAB_VARIABLE_SETTERS].map((name) => [name, givingUp(name)] as const),
  ["eval", evaluate],
  ["clear", clear],
  ["clearvars", clear],
  ["exist", exist],
  ["default_arg", defaultArgument],
  ["error", raise],
  ["assert", assert],
  ["nargin", counter("nargin")],
  ["nargout", counter("nargout")],
  ["exit", stop],
  ["quit", stop],
]);
