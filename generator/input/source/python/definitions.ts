// The statements `def` and `class`, with their decorators. A decorator or a class that is not on the lists here gives a
// value that is not known.

import { quoted } from "../../../errors.js";
import { addMember, itemsOfList, newList, replaceItems, writeCell } from "../machine/memory.js";
import { newScope, type VariableScope } from "../machine/scopes.js";
import { spellingOfSyntax } from "../machine/statements.js";
import type { ListValue, Members, SourceValue } from "../machine/values.js";
import { pyFailedChange } from "./effects.js";
import { pyNewFunction, pyReachOf, pyVariablesOf } from "./functions.js";
import { type PythonDefining, type PythonDefinition, type PythonExpression, pyNodesIn } from "./syntax/tree.js";
import {
  PY_CLASS_MEMBER,
  type PythonClass,
  type PythonRun,
  pyConstant,
  pyFlag,
  pyPathOf,
  pyPositional,
  pyRefuse,
  pySpecial,
  pySpecialOf,
} from "./values.js";

const ROLES = ["staticmethod", "classmethod", "property"] as const;
/** They change what a call does, but call nothing themselves. */
const WRAPPERS =
  /^(numba\.n?jit|jax\.jit|abc\.abstractmethod|functools\.(lru_cache|cache|cached_property|singledispatch))$/;
/** Special methods that change how objects are made, or how their attributes are found. */
const HOOKS =
  /^__(new|del|[gs]et|delete|set_name|[gs]etattr|delattr|getattribute|init_subclass|class_getitem|slots)__$/;
const FOLLOWED = ["__init__", "__post_init__", "__call__"];
const FIELD_MARKS = ["ClassVar", "InitVar", "KW_ONLY"];

/** The scope that the methods of a class see, by the scope of its body. */
const scopesOfMethods = new WeakMap<VariableScope, VariableScope>();

export const pyClosureScope = (scope: VariableScope): VariableScope => scopesOfMethods.get(scope) ?? scope;

/** Whether it is a special method that operators or built-in functions call, and that may do more than describe. */
export function pyIsOverload({ name, body }: PythonDefinition): boolean {
  const acts = pyNodesIn(body).some(({ is }) => ["call", "assign", "update", "delete", "unread"].includes(is));
  return /^__\w+__$/.test(name) && !FOLLOWED.includes(name) && (acts || !["__repr__", "__str__"].includes(name));
}

/** The library's name in a decorator like `@name` or `@name(options)`. */
function decoratorPath(run: PythonRun, decorator: PythonExpression): string {
  const callee = decorator.is === "call" ? decorator.callee : decorator;
  const isPlain = pyNodesIn(callee).every(({ is }) => is === "name" || is === "attribute");
  return (isPlain && pyPathOf(run.evaluate(run, callee))) || "";
}

function asDataclass(run: PythonRun, type: PythonClass, decorator?: PythonExpression): PythonClass {
  let isFrozen = decorator === undefined;
  for (const { keyword = "", value } of decorator?.is === "call" ? decorator.items : []) {
    const isSet = pyFlag(run.evaluate(run, value), false);
    if (keyword === "frozen") isFrozen = isSet;
    else if (!["eq", "repr", "order", "slots"].includes(keyword)) pyRefuse(`the option ${quoted(keyword)} is not read`);
  }
  const inherited = (base?: PythonClass): readonly string[] => (base ? (base.fields ?? inherited(base.base)) : []);
  return { ...type, fields: [...new Set([...inherited(type.base), ...type.annotated])], isFrozen };
}

function wrapped({ machine }: PythonRun, routine: SourceValue): SourceValue {
  const routines = newList(machine, "list", [routine]);
  return pySpecial({ is: "special", flavour: "opaque", holds: [routines], routines });
}

/** The cases of the function in `@function.register(type)`. */
function registryOf(run: PythonRun, decorator: PythonExpression): ListValue | undefined {
  const callee = decorator.is === "call" ? decorator.callee : decorator;
  if (callee.is !== "attribute" || callee.member !== "register" || callee.owner.is !== "name") return undefined;
  const special = pySpecialOf(run.evaluate(run, callee.owner));
  return special?.flavour === "opaque" ? special.routines : undefined;
}

function decorated(run: PythonRun, value: SourceValue, decorator: PythonExpression): SourceValue {
  const cases = registryOf(run, decorator);
  if (cases) {
    replaceItems(run.machine, cases, [...itemsOfList(run.machine, cases), value]);
    return wrapped(run, value);
  }
  const path = decoratorPath(run, decorator);
  const special = pySpecialOf(value);
  const role = ROLES.find((each) => path === `builtins.${each}`);
  if (role && special?.flavour === "function" && !special.role) return pySpecial({ ...special, role });
  if (path === "dataclasses.dataclass" && special?.flavour === "class") return asDataclass(run, special, decorator);
  if (path === "enum.unique") return value;
  if (WRAPPERS.test(path)) return wrapped(run, value);
  return run.call(run, run.evaluate(run, decorator), pyPositional(value), "the decorator");
}

/** Turns the members of an enumeration into constants. Members of equal value would be one and the same. */
function nameMembers(run: PythonRun, name: string, members: Members): void {
  const seen = new Set<string | number>();
  for (const [member, store] of members.stores) {
    const [value] = store.cells;
    if (pySpecialOf(value)?.flavour === "function") pyRefuse("an enumeration with methods is not read");
    const isAutomatic = pyPathOf(value) === "enum.auto";
    const known = value.is === "number" ? value.held : value.is === "text" && value.text;
    const key = isAutomatic ? seen.size + 1 : known;
    if (key === false || seen.has(key) || (isAutomatic && seen.size > 0 && !seen.has(seen.size)))
      pyRefuse("the values of this enumeration are not read");
    seen.add(key);
    writeCell(run.machine, store, 0, pyConstant(`${name}.${member}`, isAutomatic ? undefined : value));
  }
}

function newClass(
  run: PythonRun,
  node: PythonDefining,
  bases: readonly SourceValue[],
  scope: VariableScope,
): PythonClass {
  const { name, body } = node.definition();
  const { members } = scope;
  const names = [...members.stores.keys()];
  const fields = pyNodesIn(body).filter((each) => each.is === "field");
  const words = fields.flatMap(({ annotation }) => [
    ...spellingOfSyntax(annotation).names,
    ...pyNodesIn(annotation).flatMap((each) => (each.is === "attribute" ? [each.member] : [])),
  ]);
  if (names.some((each) => HOOKS.test(each)) || words.some((word) => FIELD_MARKS.includes(word)))
    return pyRefuse(`the class ${quoted(name)} changes how its objects work`);
  const special = bases.length > 0 ? pySpecialOf(bases[0]) : undefined;
  const base = special?.flavour === "class" ? special : undefined;
  const path = bases.length > 0 ? pyPathOf(bases[0]) : "builtins.object";
  const isKnown = base || ["builtins.object", "abc.ABC", "enum.Enum", "typing.NamedTuple"].includes(path ?? "");
  if (!isKnown || bases.length > 1 || node.bases.some(({ keyword, stars }) => keyword || stars))
    return pyRefuse(`the class ${quoted(name)} derives from one that is not read`);
  if (path === "enum.Enum") nameMembers(run, name, members);
  const overloads = names.some((each) => {
    const method = pySpecialOf(members.stores.get(each)?.cells[0] ?? pyConstant(""));
    const isPlain = method?.flavour === "function" && method.definition.name === each;
    return isPlain ? pyIsOverload(method.definition) : /^__\w+__$/.test(each);
  });
  const type: PythonClass = {
    is: "special",
    flavour: "class",
    holds: base ? [members, base] : [members],
    name,
    members,
    base,
    annotated: fields.map(({ field }) => field),
    isFrozen: base?.isFrozen,
    overloads: overloads || base?.overloads === true || path === "typing.NamedTuple",
  };
  return path === "typing.NamedTuple" ? asDataclass(run, type) : type;
}

export function pyDefine(run: PythonRun, node: PythonDefining): SourceValue {
  const { machine } = run;
  const definition = node.definition();
  const decorators = [...node.decorators].reverse();
  const decorate = (value: SourceValue): SourceValue =>
    decorators.reduce((inner, each) => decorated(run, inner, each), value);
  if (node.is === "function") return decorate(pyNewFunction(run, pyClosureScope(run.scope), definition));
  const bases = node.bases.map(({ value }) => run.evaluate(run, value));
  const methods = newScope(machine, pyClosureScope(run.scope));
  const scope = newScope(machine, methods);
  scopesOfMethods.set(scope, methods);
  for (const name of pyVariablesOf(definition).locals) addMember(scope.members, name);
  run.execute({ ...run, scope }, definition.body);
  // The tables in the body of a class are found like those of the file.
  const shown = (): SourceValue => ({ is: "record", flavour: "object", members: scope.members });
  try {
    const type = decorate(newClass(run, node, bases, scope));
    const whole = type.is === "special" ? { ...type, shown } : type;
    addMember(methods.members, PY_CLASS_MEMBER, whole);
    return whole;
  } catch (error) {
    const isOwnBase = bases.some((base) => base.is !== "open" && pyPathOf(base) === undefined);
    const holds = [
      scope.members,
      ...bases,
      pyReachOf(machine, run.scope, definition.body, new Set(scope.members.stores.keys())),
    ];
    // A base class of the file may have a hook that runs when another is derived from it.
    pyFailedChange(run, isOwnBase ? bases : [], error);
    return pySpecial({ is: "special", flavour: "opaque", holds, shown });
  }
}
