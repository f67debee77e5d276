// Functions that a file defines, and the choice among their methods. A method is followed only if it is certain that
// Julia would choose it.

import { addMember, memberStore } from "../machine/memory.js";
import { wholeNumberIn } from "../machine/numbers.js";
import { settled } from "../machine/open.js";
import { findVariable, type VariableScope } from "../machine/scopes.js";
import { spellingOfSyntax } from "../machine/statements.js";
import { NotUnderstood, type Reachable, type SourceValue, type SpecialValue } from "../machine/values.js";
import { juliaBindingsIn, juliaTargetNames } from "./bindings.js";
import { juliaValueNamed } from "./builtins/table.js";
import { evaluatedInJulia, innerJuliaContext, type JuliaContext, type JuliaFile, juliaFileScope } from "./context.js";
import { assumedJuliaType, juliaTypeOf, namesJuliaType } from "./elements.js";
import { type JuliaMethodSyntax, type JuliaSyntax, juliaNameIn } from "./syntax.js";
import {
  allInJulia,
  appliedJuliaType,
  isJuliaSubtype,
  isJuliaType,
  JULIA_ANY,
  type JuliaAnswer,
  type JuliaType,
  type JuliaTypeBindings,
  type JuliaTypeParameter,
  juliaTypeNamed,
} from "./types.js";

export interface JuliaMethod {
  readonly syntax: JuliaMethodSyntax;
  readonly scope: VariableScope;
  readonly types: readonly JuliaType[];
}

export interface JuliaFunction extends SpecialValue {
  readonly flavour: "function";
  readonly name: string;
  readonly methods: readonly JuliaMethod[];
}

export const isJuliaFunction = (value: SourceValue | undefined): value is JuliaFunction =>
  value?.is === "special" && value.flavour === "function";

/** The variable that holds the methods that a file adds to a type, or to a function of another module. */
export const juliaMethodsKey = (name: string): string => `the methods of ${name}`;

/** The variables outside a method that it may read or change. */
function capturedBy({ syntax, scope }: JuliaMethod, file: JuliaFile): Reachable[] {
  const top = juliaFileScope(scope);
  const { assigned, locals } = juliaBindingsIn(syntax.body);
  const { globals } = juliaBindingsIn(syntax.body, true);
  const parameters = [...syntax.parameters, ...syntax.keywords].flatMap(({ target }) => juliaTargetNames(target));
  return [...spellingOfSyntax(syntax).names].flatMap((name) => {
    const isOwn = parameters.includes(name) || locals.has(name) || (scope === top && assigned.has(name));
    if (isOwn && !globals.has(name)) return [];
    const store = findVariable(scope, name) ?? (file.globals.has(name) ? memberStore(top.members, name) : []);
    return [store, top.members.stores.get(juliaMethodsKey(name)) ?? []].flat();
  });
}

export function newJuliaFunction(file: JuliaFile, name: string, methods: readonly JuliaMethod[]): JuliaFunction {
  return {
    is: "special",
    flavour: "function",
    name,
    methods,
    get holds(): Reachable[] {
      return methods.flatMap((method) => capturedBy(method, file));
    },
  };
}

function parameterOf(context: JuliaContext, syntax: JuliaSyntax): JuliaTypeParameter {
  if (syntax.is === "below")
    return juliaTypeNamed("", [], { isVariable: true, parent: juliaTypeFrom(context, syntax.value) });
  if (syntax.is === "name" && !findVariable(context.scope, syntax.name) && !/^T\d?$/.test(syntax.name))
    return juliaTypeFrom(context, syntax);
  const value = settled(context.machine, evaluatedInJulia(context, syntax));
  if (isJuliaType(value)) return value;
  if (value.is === "number" && value.type.kind === "integer") return wholeNumberIn(context.machine, value);
  return value.is === "open" && namesJuliaType(value)
    ? assumedJuliaType(context.machine, `the type ${value.name}`)
    : juliaTypeNamed("an unknown parameter");
}

/** The type that some syntax names. A type from another file is known only by its name. */
export function juliaTypeFrom(context: JuliaContext, syntax: JuliaSyntax): JuliaType {
  if (syntax.is === "curly")
    return appliedJuliaType(
      juliaTypeFrom(context, syntax.base),
      syntax.items.map((item) => parameterOf(context, item)),
    );
  const isForeign =
    syntax.is === "name" && !findVariable(context.scope, syntax.name) && !juliaValueNamed(context.machine, syntax.name);
  if (isForeign) return juliaTypeNamed(syntax.name);
  const value = syntax.is === "where" || syntax.is === "member" ? undefined : evaluatedInJulia(context, syntax);
  if (value?.is === "open" && namesJuliaType(value)) return assumedJuliaType(context.machine, `the type ${value.name}`);
  return isJuliaType(value) ? value : juliaTypeNamed(value?.is === "open" ? value.name : "an unknown type");
}

/** The name and the bound of each variable of a where-clause or of a struct. */
export function juliaTypeVariables(variables: readonly JuliaSyntax[]): { name: string; bound?: JuliaSyntax }[] {
  return variables.map((variable) => {
    if (variable.is === "name") return { name: variable.name };
    const [first, bound] = variable.is === "call" && juliaNameIn(variable.callee) === "<:" ? variable.items : [];
    if (first?.is !== "name") throw new NotUnderstood("this form of type variable is not read");
    return { name: first.name, bound };
  });
}

/** A context in which these variables stand for themselves. */
export function withJuliaTypeVariables(context: JuliaContext, variables: readonly JuliaSyntax[]): JuliaContext {
  const inner = innerJuliaContext(context);
  for (const { name, bound } of juliaTypeVariables(variables))
    addMember(
      inner.scope.members,
      name,
      juliaTypeNamed(name, [], { isVariable: true, parent: bound && juliaTypeFrom(inner, bound) }),
    );
  return inner;
}

export function newJuliaMethod(context: JuliaContext, syntax: JuliaMethodSyntax): JuliaMethod {
  const inner = withJuliaTypeVariables(context, syntax.variables);
  const types = syntax.parameters.map(({ type }) => (type ? juliaTypeFrom(inner, type) : JULIA_ANY));
  if (types.some(({ name }) => name === "Vararg")) throw new NotUnderstood("Vararg is not read");
  return { syntax, scope: context.scope, types };
}

export interface JuliaMatch {
  readonly method: JuliaMethod;
  readonly fits: JuliaAnswer;
  readonly bindings: JuliaTypeBindings;
}

const hasRest = ({ syntax }: JuliaMethod): boolean => syntax.parameters.some(({ isRest }) => isRest);
const typeAt = ({ types }: JuliaMethod, k: number): JuliaType => types[Math.min(k, types.length - 1)];

function takes(method: JuliaMethod, count: number): boolean {
  const { parameters } = method.syntax;
  const needed = parameters.filter(({ fallback, isRest }) => !fallback && !isRest).length;
  return count >= needed && (count <= parameters.length || hasRest(method));
}

/** The methods that may take these arguments. */
export function juliaMatchesFor(
  context: JuliaContext,
  methods: readonly JuliaMethod[],
  values: readonly SourceValue[],
): JuliaMatch[] {
  const types = values.map((value) => juliaTypeOf(context.machine, value));
  const matches = methods
    .filter((method) => takes(method, values.length))
    .map((method) => {
      const bindings: JuliaTypeBindings = new Map();
      return {
        method,
        bindings,
        fits: allInJulia(types.map((type, k) => isJuliaSubtype(type, typeAt(method, k), bindings))),
      };
    });
  return matches.filter(({ fits }) => fits !== false);
}

function isNarrower(a: JuliaMethod, b: JuliaMethod, count: number): boolean {
  // A variable may tie two arguments together, which makes a method narrower than its bounds say.
  const isTied = (method: JuliaMethod): boolean => method.syntax.variables.length > 0 && count > 1;
  if (hasRest(a) || (isTied(b) && count > 0)) return false;
  const bounded = (type: JuliaType): JuliaType => (type.isVariable ? (type.parent ?? JULIA_ANY) : type);
  return Array.from({ length: count }).every((_, k) => isJuliaSubtype(bounded(typeAt(a, k)), typeAt(b, k)) === true);
}

/** The method that Julia chooses; undefined if that is not certain. Of two with the same types, the later one counts. */
export function chosenJuliaMethod(
  context: JuliaContext,
  methods: readonly JuliaMethod[],
  values: readonly SourceValue[],
): JuliaMatch | undefined {
  const matches = juliaMatchesFor(context, methods, values);
  const isBest = (match: JuliaMatch): boolean =>
    match.fits === true &&
    matches.every((other) => other === match || isNarrower(match.method, other.method, values.length));
  // If the only method does not fit, the program stops with an error.
  const chosen = matches.length === 1 ? matches[0] : matches.findLast(isBest);
  if (!chosen) return undefined;
  // Default values are added, and the call is then dispatched again.
  const full = chosen.method.syntax.parameters.filter(({ isRest }) => !isRest).length;
  const mayDiffer =
    values.length < full &&
    methods.some((method) => method !== chosen.method && takes(method, full) && mayStartWith(context, method, values));
  return mayDiffer ? undefined : chosen;
}

function mayStartWith({ machine }: JuliaContext, method: JuliaMethod, values: readonly SourceValue[]): boolean {
  return values.every((value, k) => isJuliaSubtype(juliaTypeOf(machine, value), typeAt(method, k)) !== false);
}
