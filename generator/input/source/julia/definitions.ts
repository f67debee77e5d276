// What a definition of a function or a struct does, and how a struct is made.

import { postponeJump } from "../machine/doubt.js";
import { addMember, memberStore, orUnknown, spoilReached } from "../machine/memory.js";
import { findVariable, type VariableScope } from "../machine/scopes.js";
import { Jump, unknownBecause } from "../machine/state.js";
import { NotUnderstood, type SourceValue, type SpecialValue, UNSET } from "../machine/values.js";
import { juliaBindingsIn } from "./bindings.js";
import { isJuliaName } from "./builtins/table.js";
import {
  defineInJulia,
  innerJuliaContext,
  type JuliaContext,
  type JuliaFile,
  juliaCodeOf,
  juliaFileScope,
  setJuliaVariable,
} from "./context.js";
import {
  isJuliaFunction,
  type JuliaMethod,
  juliaMethodsKey,
  juliaTypeFrom,
  juliaTypeVariables,
  newJuliaFunction,
  newJuliaMethod,
  withJuliaTypeVariables,
} from "./dispatch.js";
import { convertedToJuliaType, juliaTypeOf } from "./elements.js";
import { bindJuliaTypes } from "./methods.js";
import { declaredJuliaTypes, newJuliaRecord } from "./records.js";
import { type JuliaMethodSyntax, type JuliaStructSyntax, juliaNameIn } from "./syntax.js";
import {
  isForeignToJulia,
  isJuliaSubtype,
  isJuliaType,
  JULIA_ANY,
  JULIA_TYPES,
  type JuliaType,
  type JuliaTypeBindings,
  juliaTypeNamed,
} from "./types.js";

/** Whether a definition adds to a function of another module, and does not hide it. */
export const extendsInJulia = (
  { title = "", isQualified }: JuliaMethodSyntax,
  imported: JuliaFile["imported"],
): boolean => isQualified || (isJuliaName(title) && (imported.has(title) || JULIA_TYPES.has(title)));

function addMethod(context: JuliaContext, key: string, method: JuliaMethod): SourceValue {
  const old = memberStore(juliaFileScope(context.scope).members, key).cells[0];
  // Methods that are not known stay beside the new one.
  if (old.is === "unknown" && old !== UNSET) return old;
  const value = newJuliaFunction(context.file, key, [...(isJuliaFunction(old) ? old.methods : []), method]);
  defineInJulia(context, key, value);
  return value;
}

/** A method for Julia's own types may change what any later statement means. */
function distrustAllAfter({ machine, scope }: JuliaContext, title: string): void {
  const cause = unknownBecause(machine, `the file changes what ${title} means for Julia's own types`);
  spoilReached(machine, [juliaFileScope(scope).members], cause);
  postponeJump(machine, new Jump("return"), cause);
}

/** The functions by which built-ins work on any value. */
const FOUNDATIONS = [
  "setindex!",
  "getproperty",
  "setproperty!",
  "iterate",
  "promote_rule",
  "literal_pow",
  "broadcasted",
  "broadcastable",
  "vect",
  "hvcat",
];

export function definedJuliaFunction(context: JuliaContext, syntax: JuliaMethodSyntax): SourceValue {
  const { scope, file } = context;
  const { title } = syntax;
  const method = newJuliaMethod(context, syntax);
  if (title === undefined) return newJuliaFunction(file, "a function without a name", [method]);
  if (extendsInJulia(syntax, file.imported)) {
    if ((isJuliaName(title) || FOUNDATIONS.includes(title)) && !method.types.some(isForeignToJulia))
      distrustAllAfter(context, title);
    return addMethod(context, juliaMethodsKey(title), method);
  }
  const store = findVariable(scope, title);
  const isGlobal = !store || store === juliaFileScope(scope).members.stores.get(title);
  if (isGlobal) return addMethod(context, isJuliaType(store?.cells[0]) ? juliaMethodsKey(title) : title, method);
  // A local function has all its methods from the start.
  const siblings = juliaBindingsIn(juliaCodeOf(scope) ?? syntax).methods.filter((other) => other.title === title);
  if (!scope.members.stores.has(title)) throw new NotUnderstood(`${title} is given a method in an inner scope`);
  const value = newJuliaFunction(
    file,
    title,
    siblings.map((sibling) => newJuliaMethod(context, sibling)),
  );
  setJuliaVariable(context, title, value, false);
  return value;
}

interface StructDefinition {
  readonly syntax: JuliaStructSyntax;
  readonly scope: VariableScope;
}

/** A type that the file defines. */
export interface JuliaStructType extends JuliaType {
  readonly definition: StructDefinition;
}

/** The `new` of an inner constructor, which makes the struct from its fields. */
export interface JuliaMaker extends SpecialValue {
  readonly flavour: "new";
  readonly type: JuliaStructType;
}

export const isJuliaStruct = (value: SourceValue): value is JuliaStructType =>
  isJuliaType(value) && "definition" in value;
export const isJuliaMaker = (value: SourceValue): value is JuliaMaker =>
  value.is === "special" && value.flavour === "new";

export function defineJuliaStruct(context: JuliaContext, syntax: JuliaStructSyntax): void {
  const { title, variables } = syntax;
  const parent = syntax.parent ? juliaTypeFrom(withJuliaTypeVariables(context, variables), syntax.parent) : JULIA_ANY;
  const type: JuliaStructType = {
    ...juliaTypeNamed(title, [], { parent, isOwn: true }),
    definition: { syntax, scope: context.scope },
  };
  defineInJulia(context, title, type);
  const inner = innerJuliaContext(context);
  const maker: JuliaMaker = { is: "special", flavour: "new", holds: [], type };
  addMember(inner.scope.members, "new", maker).isConstant = true;
  for (const method of syntax.constructors) addMethod(context, juliaMethodsKey(title), newJuliaMethod(inner, method));
}

/** A struct from the values of its fields, which are converted to their declared types. */
export function madeJuliaStruct(
  outer: JuliaContext,
  type: JuliaStructType,
  values: readonly SourceValue[],
): SourceValue {
  const { machine } = outer;
  const { syntax, scope } = type.definition;
  const { fields, variables } = syntax;
  if (values.length !== fields.length) throw new NotUnderstood(`${type.name} has ${fields.length} fields`);
  const names = juliaTypeVariables(variables).map(({ name }) => name);
  const bindings: JuliaTypeBindings = new Map(type.parameters.map((parameter, k) => [names[k], parameter]));
  const patterns = withJuliaTypeVariables({ ...outer, scope }, variables);
  for (const [k, field] of type.parameters.length === 0 ? fields.entries() : [])
    if (field.type) isJuliaSubtype(juliaTypeOf(machine, values[k]), juliaTypeFrom(patterns, field.type), bindings);
  const context = innerJuliaContext({ ...outer, scope });
  bindJuliaTypes(context, variables, bindings, false);
  const types = fields.map((field) => (field.type ? juliaTypeFrom(context, field.type) : JULIA_ANY));
  // Parameters that are inferred fit the values as they are.
  const isInferred = variables.length > 0 && type.parameters.length === 0;
  const members = fields.map(({ target }, k): [string, SourceValue] => [
    juliaNameIn(target) ?? "",
    isInferred ? values[k] : orUnknown(machine, [values[k]], () => convertedToJuliaType(machine, values[k], types[k])),
  ]);
  const record = newJuliaRecord(
    machine,
    { ...type, parameters: names.map((name) => bindings.get(name)) },
    members,
    syntax.isMutable,
  );
  for (const [k, store] of [...record.members.stores.values()].entries()) declaredJuliaTypes.set(store, types[k]);
  return record;
}
