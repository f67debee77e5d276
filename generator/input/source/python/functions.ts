// Functions of the file: what they can reach, how arguments meet their parameters, and calls of them.

import { quoted } from "../../../errors.js";
import { callRoutine } from "../machine/doubt.js";
import { addMember, newStore } from "../machine/memory.js";
import {
  declareVariable,
  findVariable,
  newScope,
  openVariable,
  scopeChain,
  type VariableScope,
} from "../machine/scopes.js";
import { Jump, type Machine } from "../machine/state.js";
import { spellingOfSyntax } from "../machine/statements.js";
import type { Reachable, SourceValue } from "../machine/values.js";
import { pyNewDict } from "./dictionaries.js";
import {
  type PythonDefinition,
  type PythonParameter,
  pyBoundNames,
  pyDefinitionsIn,
  pyNodesIn,
} from "./syntax/tree.js";
import {
  PY_NONE,
  type PythonArguments,
  type PythonFunction,
  type PythonRun,
  pyRefuse,
  pyText,
  pyTuple,
} from "./values.js";

/** The variable that holds the first argument, for `super()`. No name in the code can spell it. */
export const PY_FIRST_ARGUMENT = "the first argument";

interface Variables {
  readonly locals: ReadonlySet<string>;
  readonly globals: readonly string[];
  readonly isGenerator: boolean;
}

const variablesOfDefinitions = new WeakMap<PythonDefinition, Variables>();

export function pyVariablesOf(definition: PythonDefinition): Variables {
  const known = variablesOfDefinitions.get(definition);
  if (known) return known;
  const nodes = pyNodesIn(definition.body);
  const declarations = nodes.filter((node) => node.is === "outer");
  const outer = declarations.flatMap(({ variables }) => variables);
  const own = [...definition.parameters.map(({ name }) => name), ...pyBoundNames(definition.body)];
  const variables = {
    locals: new Set(own.filter((name) => !outer.includes(name))),
    globals: declarations.flatMap((node) => (node.isGlobal ? node.variables : [])),
    isGenerator: nodes.some(({ is }) => is === "yield"),
  };
  variablesOfDefinitions.set(definition, variables);
  return variables;
}

const outerVariables = new WeakMap<object, readonly string[]>();

/** The names that some code, or a function in it, declares global or nonlocal. */
function outerVariablesOf(syntax: object): readonly string[] {
  const known = outerVariables.get(syntax);
  if (known) return known;
  const bodies = [syntax, ...pyDefinitionsIn(syntax).map(({ node }) => node.definition())];
  const names = bodies.flatMap(pyNodesIn).flatMap((node) => (node.is === "outer" ? node.variables : []));
  outerVariables.set(syntax, names);
  return names;
}

/** Names through which code can reach every variable. */
const REFLECTIVE = ["exec", "eval", "globals", "locals", "vars"];

/**
 * What some code can change when it is run later: the values that its variables have then, and those variables that it
 * may set. They are behind a constant store, so that they are looked up afresh each time.
 */
export function pyReachOf(
  machine: Machine,
  scope: VariableScope,
  syntax: object,
  locals?: ReadonlySet<string>,
): Reachable {
  const chain = scopeChain(scope);
  function reached(): Reachable[] {
    const names = [...spellingOfSyntax(syntax).names];
    if (names.some((name) => REFLECTIVE.includes(name))) return chain.map(({ members }) => members);
    const set = [...outerVariablesOf(syntax), ...(locals ? [] : pyBoundNames(syntax))];
    const stores = set.flatMap((name) => findVariable(scope, name) ?? addMember(chain[chain.length - 1].members, name));
    const free = names.filter((name) => !locals?.has(name));
    return [...stores, ...free.flatMap((name) => findVariable(scope, name)?.cells ?? [])];
  }
  const lookUp = {
    is: "special",
    flavour: "opaque",
    get holds() {
      return reached();
    },
  } as const;
  const store = newStore(machine, [lookUp]);
  store.isConstant = true;
  return store;
}

export function pyNewFunction(run: PythonRun, scope: VariableScope, definition: PythonDefinition): PythonFunction {
  const presets = new Map<string, SourceValue>();
  for (const { name, preset } of definition.parameters) if (preset) presets.set(name, run.evaluate(run, preset));
  const reach = pyReachOf(run.machine, scope, definition.body, pyVariablesOf(definition).locals);
  return { is: "special", flavour: "function", holds: [reach, ...presets.values()], definition, scope, presets };
}

/** The value of each parameter. It throws if the arguments do not fit. */
export function pyBindArguments(
  machine: Machine,
  parameters: readonly PythonParameter[],
  { positional, named }: PythonArguments,
  presetOf: (name: string) => SourceValue | undefined,
): Map<string, SourceValue> {
  const values = new Map<string, SourceValue>();
  const rest = [...positional];
  const keywords = new Map(named);
  for (const { name, kind } of parameters) {
    let value: SourceValue | undefined;
    if (kind === "rest") value = pyTuple(machine, rest.splice(0));
    if (kind === "positional" || kind === "either") value = rest.shift();
    if (!value && (kind === "either" || kind === "named")) {
      value = keywords.get(name);
      keywords.delete(name);
    }
    if (kind === "namedRest") {
      value = pyNewDict(
        machine,
        [...keywords].map(([key, each]) => [pyText(key), each]),
      );
      keywords.clear();
    }
    values.set(name, value ?? presetOf(name) ?? pyRefuse(`the argument ${quoted(name)} is missing`));
  }
  const [odd] = keywords.keys();
  if (odd !== undefined) return pyRefuse(`the argument ${quoted(odd)} is not understood`);
  return rest.length > 0 ? pyRefuse("so many arguments are not understood") : values;
}

/** Works through the body of a function, whose parameters have these values. */
export function pyEnterFunction(
  run: PythonRun,
  routine: PythonFunction,
  values: ReadonlyMap<string, SourceValue>,
): SourceValue {
  const { machine } = run;
  const { definition } = routine;
  const { locals, globals } = pyVariablesOf(definition);
  const file = scopeChain(routine.scope).slice(-1)[0];
  // A scope in between hides the variables of enclosing functions from the names that are declared global.
  const between = newScope(machine, routine.scope);
  for (const name of globals)
    between.members.stores.set(name, file.members.stores.get(name) ?? openVariable(machine, file, name, definition));
  const [first] = values.values();
  if (first) addMember(between.members, PY_FIRST_ARGUMENT, first);
  const scope = newScope(machine, between);
  for (const name of locals) {
    const value = values.get(name);
    const store = declareVariable(machine, scope, name, value);
    // An argument that is only handed in is no find.
    store.writers = undefined;
  }
  const result = callRoutine(machine, scope, () => {
    run.execute({ ...run, scope }, definition.body);
    throw new Jump("return");
  });
  return result ?? PY_NONE;
}

export function pyCallFunction(run: PythonRun, routine: PythonFunction, given: PythonArguments): SourceValue {
  const { definition, presets } = routine;
  if (pyVariablesOf(definition).isGenerator) return pyRefuse("a function with yield is not read");
  return pyEnterFunction(
    run,
    routine,
    pyBindArguments(run.machine, definition.parameters, given, (name) => presets.get(name)),
  );
}
