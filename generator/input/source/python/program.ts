// A file of Python as a program for the shared reader: its top level, and each function and method with open arguments.

import type { ParsingOptions } from "../found.js";
import { executeStatements } from "../machine/execute.js";
import { addMember, letEscape } from "../machine/memory.js";
import { givenValue, newOpen } from "../machine/open.js";
import type { ParsedProgram, ProgramEntry } from "../machine/program.js";
import { findVariable, namesakeOf, newScope, type VariableScope } from "../machine/scopes.js";
import type { Conventions, Machine } from "../machine/state.js";
import type { ExpressionMeaning, LoopSteps } from "../machine/statements.js";
import type { SourceValue } from "../machine/values.js";
import { pyAssign } from "./assignment.js";
import { pyCall } from "./calls.js";
import { pyOfferCases, pyPresetSwitch, pyTruth } from "./conditions.js";
import { pyIsOverload } from "./definitions.js";
import { pyNewDict } from "./dictionaries.js";
import { pyEvaluate } from "./evaluate.js";
import { pyEnterFunction, pyNewFunction, pyVariablesOf } from "./functions.js";
import { pyRunsCode, pySteps } from "./iteration.js";
import { pyIsPredefined } from "./library/names.js";
import { pyAddGlobalsSetBy, pyAddSizesOfClass, pyValueSetIn } from "./surroundings.js";
import { pyIsOldPrint } from "./syntax/simple.js";
import { pyParseFile } from "./syntax/statements.js";
import { pyLines } from "./syntax/tokens.js";
import {
  type PythonDefining,
  type PythonDefinition,
  type PythonExpression,
  type PythonParameter,
  type PythonStatement,
  pyBoundNames,
  pyDefinitionsIn,
  pyNodesIn,
} from "./syntax/tree.js";
import {
  PY_CLASS_MEMBER,
  PY_INERT,
  PY_INT,
  type PythonFunction,
  type PythonRun,
  pyDoubtOf,
  pyOperand,
  pyPathOf,
  pyRefuse,
  pySpecialOf,
  pyTuple,
} from "./values.js";

type FileTraits = Pick<PythonRun, "floorsQuotients" | "hasHiddenCalls">;

const CONVENTIONS: Conventions = { title: "Python", firstIndex: 0, integer: PY_INT, memberMark: "." };

function loopSteps(run: PythonRun, header: PythonExpression): LoopSteps {
  if (header.is !== "loop") return pyRefuse("this loop is not understood");
  const source = pyOperand(run.machine, pyEvaluate(run, header.source));
  if (pyRunsCode(source)) {
    letEscape(run.machine, [source]);
    return pyRefuse("a loop over a generator is not read");
  }
  const items = pyDoubtOf(source) ?? pySteps(run, source);
  return { items, sources: [source], bind: (_, item) => pyAssign(run, header.target, item), hasScope: false };
}

/** A statement that fails cannot give another value to a variable that it does not set, but can change what that holds. */
function changeableNames(
  machine: Machine,
  scope: VariableScope,
  names: readonly string[],
  expression?: PythonExpression,
): string[] {
  const bound = expression && pyBoundNames(expression);
  return [...new Set([...names, ...(bound ?? [])])].filter((name) => {
    const value = findVariable(scope, name)?.cells[0];
    if (bound?.includes(name)) return true;
    if (!value) return !pyIsPredefined(name);
    if (value === PY_INERT || pyPathOf(value)) return false;
    letEscape(machine, [value]);
    return !bound || !["number", "text", "special"].includes(value.is);
  });
}

function execute(run: PythonRun, statements: readonly PythonStatement[]): void {
  const { machine } = run;
  const meaning: ExpressionMeaning<PythonExpression> = {
    evaluate: (_, __, expression) => pyEvaluate(run, expression),
    test: (_, __, condition) => pyTruth(run, pyEvaluate(run, condition)),
    iterate: (_, __, header) => loopSteps(run, header),
    changeable: (scope, names, expression) => changeableNames(machine, scope, names, expression),
  };
  executeStatements({ machine, scope: run.scope, meaning }, statements);
}

function newRun(traits: FileTraits, machine: Machine, scope: VariableScope): PythonRun {
  return { ...traits, machine, scope, evaluate: pyEvaluate, execute, call: pyCall };
}

/** The scope in which a definition stands. The variables of the functions around it are open. */
function scopeAround(run: PythonRun, around: readonly PythonDefining[]): VariableScope {
  const { machine, scope: file } = run;
  const scope = newScope(machine, file);
  for (const node of around) {
    const definition = node.definition();
    const type = file.members.stores.get(definition.name)?.cells[0];
    if (node.is === "class" && type && around.length === 1) addMember(scope.members, PY_CLASS_MEMBER, type);
    for (const name of node.is === "function" ? pyVariablesOf(definition).locals : []) {
      const isArgument = definition.parameters.some((parameter) => parameter.name === name);
      const value = isArgument ? undefined : pyValueSetIn(run, definition.body, name);
      addMember(scope.members, name, value ?? newOpen(machine, name, definition));
    }
  }
  return scope;
}

/** Whether a function sets an argument or anything in it. */
function setsArgument({ body }: PythonDefinition, name: string): boolean {
  const targets = pyNodesIn(body).flatMap((node) => {
    if (node.is === "update") return [node.target];
    return node.is === "assign" ? node.targets : [];
  });
  const root = (target: PythonExpression): PythonExpression => ("owner" in target ? root(target.owner) : target);
  return targets.map(root).some((target) => target.is === "name" && target.name === name);
}

function argumentOfEntry(
  machine: Machine,
  { definition, presets }: PythonFunction,
  { name, kind }: PythonParameter,
): SourceValue {
  if (kind === "rest") return pyTuple(machine, []);
  if (kind === "namedRest") return pyNewDict(machine, []);
  const preset = presets.get(name);
  if (preset) return givenValue(machine, name) ?? machine.chosen.get(name)?.value ?? pyPresetSwitch(name, preset);
  return (setsArgument(definition, name) ? undefined : namesakeOf(machine, name)) ?? newOpen(machine, name, definition);
}

/** Asks for a run for each constant that a default value is compared with, also in the branches that it does not take. */
function offerComparedConstants(
  run: PythonRun,
  { body }: PythonDefinition,
  values: ReadonlyMap<string, SourceValue>,
): void {
  for (const node of pyNodesIn(body)) {
    if (node.is !== "compare" || node.operators.join() !== "==") continue;
    const [subject, constant] = node.operands;
    const value = subject.is === "name" ? values.get(subject.name) : undefined;
    if (value && (constant.is === "number" || constant.is === "text"))
      pyOfferCases(run.machine, value, pyEvaluate(run, constant));
  }
}

/** `setters` are the functions that declare global variables. */
function entryOf(
  traits: FileTraits,
  node: PythonDefining,
  around: readonly PythonDefining[],
  setters: readonly PythonDefinition[],
): ProgramEntry {
  const definition = node.definition();
  const { name, line, parameters, body } = definition;
  function run(machine: Machine, file: VariableScope): SourceValue {
    const scope = scopeAround(newRun(traits, machine, file), around);
    const own = newRun(traits, machine, scope);
    pyAddGlobalsSetBy(
      newRun(traits, machine, file),
      setters.filter((setter) => setter !== definition),
    );
    const type = scope.members.stores.get(PY_CLASS_MEMBER)?.cells[0];
    const owner = type && pySpecialOf(type);
    const stored = (owner?.flavour === "class" ? owner.members : file.members).stores.get(name)?.cells[0];
    const defined = stored && pySpecialOf(stored);
    // Default values are worked out when a function is defined.
    const isDefined = defined?.flavour === "function" && defined.definition === definition;
    const routine = isDefined ? defined : pyNewFunction(own, scope, definition);
    const values = new Map(
      parameters.map((parameter) => [parameter.name, argumentOfEntry(machine, routine, parameter)]),
    );
    offerComparedConstants(own, definition, values);
    const [self] = values.values();
    const isMethod = isDefined && owner?.flavour === "class" && (defined.role ?? "property") === "property";
    if (isMethod && self?.is === "open") {
      addMember(self.members, PY_CLASS_MEMBER, owner);
      pyAddSizesOfClass(own, around[0].definition(), self);
    }
    return pyEnterFunction(own, routine, values);
  }
  return { name, line, syntax: body, run };
}

export function parsePythonProgram(text: string, { spaced }: ParsingOptions): ParsedProgram {
  const lines = pyLines(text, spaced);
  const statements = pyParseFile(lines);
  const functions = pyDefinitionsIn(statements).filter(
    ({ node }) => node.is === "function" && node.definition().name !== "lambda",
  );
  const hasTrueDivision = pyNodesIn(statements).some(
    (node) => node.is === "module" && node.path === "__future__.division",
  );
  const traits = {
    floorsQuotients: !hasTrueDivision && lines.some(({ tokens }) => pyIsOldPrint(tokens)),
    hasHiddenCalls: functions.some(
      ({ node }) => pyIsOverload(node.definition()) || pyVariablesOf(node.definition()).isGenerator,
    ),
  };
  const setters = functions
    .map(({ node }) => node.definition())
    .filter((each) => pyVariablesOf(each).globals.length > 0);
  function runTop(machine: Machine, file: VariableScope): undefined {
    execute(newRun(traits, machine, file), statements);
  }
  return {
    conventions: CONVENTIONS,
    top: { line: 1, syntax: statements, run: runTop },
    routines: functions.map(({ node, around }) => entryOf(traits, node, around, setters)),
  };
}
