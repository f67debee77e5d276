// A file of MATLAB or Octave as a program for the machine. Its script is the top level, and each function, nested function
// and method is also read on its own, with its arguments left open.

import { callRoutine } from "../machine/doubt.js";
import { valueSetElsewhere } from "../machine/elsewhere.js";
import { executeStatements } from "../machine/execute.js";
import { addMember, newMembers } from "../machine/memory.js";
import { newOpen } from "../machine/open.js";
import type { ParsedProgram, ProgramEntry } from "../machine/program.js";
import { type Conventions, type Machine, unknownBecause } from "../machine/state.js";
import { DOUBLE, type UnknownValue } from "../machine/values.js";
import { MATLAB_MEANING } from "./actions.js";
import { isMatlabBuiltIn } from "./calls.js";
import { matlabValue, matlabValues } from "./expressions.js";
import { sizeParameters, suppliedParameters } from "./parameters.js";
import { parseMatlabFile } from "./parse-file.js";
import { namesAssignedIn, runMatlabRoutine } from "./routines.js";
import { frozenValue } from "./sharing.js";
import type { MatlabAction, MatlabClass, MatlabExpression, MatlabFile, MatlabRoutine } from "./syntax.js";
import { matlabNodesIn } from "./syntax.js";
import { matlabTokens } from "./tokens.js";
import { matlabDouble } from "./values.js";
import { type MatlabSession, type MatlabWorkspace, newWorkspace } from "./workspace.js";

const CONVENTIONS: Conventions = { title: "MATLAB", firstIndex: 1, integer: DOUBLE, memberMark: "." };

function newSession(machine: Machine, file: MatlabFile): MatlabSession {
  return {
    machine,
    file,
    globals: newMembers(machine),
    meaning: MATLAB_MEANING,
    value: matlabValue,
    values: matlabValues,
  };
}

/** What a function and those nested in it assign to a variable. If only a part is set, the variable is a source too. */
function sourcesOf(routine: MatlabRoutine, name: string): MatlabExpression[] {
  return [...matlabNodesIn(routine)].flatMap((node) => {
    const action = node as MatlabAction;
    if (action.is !== "assign") return [];
    const target = action.targets.find((each) => each?.variable.name === name);
    if (!target) return [];
    return target.steps.length === 0 ? [action.value] : [action.value, target.variable];
  });
}

/** The workspaces around a nested function that is read on its own. Their variables are open. */
function openWorkspaces(session: MatlabSession, around: readonly MatlabRoutine[]): MatlabWorkspace | undefined {
  let outer: MatlabWorkspace | undefined;
  for (const routine of around) {
    const workspace = newWorkspace(session, { routine, outer });
    const inherited = outer?.shared.keys() ?? [];
    for (const name of [...inherited, ...routine.parameters, ...routine.outputs, ...namesAssignedIn(routine.body)]) {
      const sources = routine.parameters.includes(name) ? [] : sourcesOf(around[0], name);
      const value = valueSetElsewhere(session.machine, name, sources, (source) => matlabValue({ workspace }, source));
      addMember(workspace.scope.members, name, value ?? frozenValue(newOpen(session.machine, name, routine)));
      workspace.shared.set(name, "nested");
    }
    outer = workspace;
  }
  return outer;
}

function entriesOfRoutine(file: MatlabFile, routine: MatlabRoutine, around: readonly MatlabRoutine[]): ProgramEntry[] {
  const { name, line, outputs, body, nested } = routine;
  function run(machine: Machine): undefined {
    const session = newSession(machine, file);
    const some = (what: string): UnknownValue =>
      unknownBecause(machine, `the ${what} of ${name} are not known`, { line });
    const given = suppliedParameters(machine, routine);
    const nargin = given.includes("varargin") ? some("arguments") : matlabDouble(given.length);
    const nargout = outputs.includes("varargout") ? some("outputs") : matlabDouble(outputs.length);
    const workspace = newWorkspace(session, { routine, outer: openWorkspaces(session, around), nargin, nargout });
    for (const size of sizeParameters(routine)) machine.sizes.add(size);
    const inputs = given.map((parameter) =>
      parameter === "varargin" ? some("arguments") : newOpen(machine, parameter, { line }),
    );
    runMatlabRoutine(workspace, routine, inputs);
    return undefined;
  }
  return [
    { name, line, syntax: body, run },
    ...nested.flatMap((inner) => entriesOfRoutine(file, inner, [...around, routine])),
  ];
}

/** The first values of a class's properties may be tables too. */
function entryOfProperties(file: MatlabFile, { name, properties }: MatlabClass): ProgramEntry {
  function run(machine: Machine): undefined {
    const { scope, meaning } = newWorkspace(newSession(machine, file), {});
    callRoutine(machine, scope, () => {
      for (const { initial } of properties) executeStatements({ machine, scope, meaning }, initial);
      return undefined;
    });
    return undefined;
  }
  return { name: `the properties of ${name}`, line: properties[0]?.variable.line ?? 1, syntax: properties, run };
}

/** Every real of MATLAB is a double unless the code says otherwise, so a guessed language changes nothing. */
export function parseMatlabProgram(text: string): ParsedProgram {
  const file = parseMatlabFile(matlabTokens(text), isMatlabBuiltIn);
  const { script, routines, classdef } = file;
  const run: ProgramEntry["run"] = (machine, scope) => {
    const { meaning } = newWorkspace(newSession(machine, file), {}, scope);
    executeStatements({ machine, scope, meaning }, script);
    return undefined;
  };
  const all = [...(classdef?.methods ?? []), ...(classdef?.staticMethods ?? []), ...routines];
  const entries = all.flatMap((routine) => entriesOfRoutine(file, routine, []));
  const hasValues = classdef?.properties.some(({ initial }) => initial.length > 0);
  return {
    conventions: CONVENTIONS,
    hidesTop: true,
    top: { line: 1, syntax: script, run },
    routines: classdef && hasValues ? [entryOfProperties(file, classdef), ...entries] : entries,
  };
}
