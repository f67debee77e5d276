// Follows a call of a method or of a struct's constructor: it binds the arguments, and works through the body.

import { callRoutine } from "../machine/doubt.js";
import { addMember } from "../machine/memory.js";
import { givenValue, newOpen } from "../machine/open.js";
import { namesakeOf, newScope } from "../machine/scopes.js";
import { unknownBecause } from "../machine/state.js";
import { spellingOfSyntax } from "../machine/statements.js";
import { NotUnderstood, type NumberType, type SourceValue } from "../machine/values.js";
import { bindInJulia } from "./assignment.js";
import { juliaTargetNames } from "./bindings.js";
import { enterJuliaScope, evaluatedInJulia, executedInJulia, type JuliaContext } from "./context.js";
import { type JuliaMethod, juliaTypeFrom, juliaTypeVariables } from "./dispatch.js";
import { convertedToJuliaType } from "./elements.js";
import { juliaInteger } from "./scalars.js";
import { type JuliaParameter, type JuliaSyntax, juliaNameIn, visitJuliaSyntax } from "./syntax.js";
import { isJuliaArrayType, isJuliaType, type JuliaType, type JuliaTypeBindings } from "./types.js";
import { JULIA_NOTHING, juliaTuple } from "./values.js";

export interface JuliaArguments {
  readonly values: readonly SourceValue[];
  readonly keywords: ReadonlyMap<string, SourceValue>;
}

/** Gives the variables of a where-clause their types. One that stays `isOpen` is left to the assumptions. */
export function bindJuliaTypes(
  { machine, scope }: JuliaContext,
  variables: readonly JuliaSyntax[],
  bindings: JuliaTypeBindings,
  isOpen: boolean,
): void {
  for (const { name } of juliaTypeVariables(variables)) {
    const type = bindings.get(name);
    const { line } = machine.statement;
    const unknown: SourceValue = isOpen
      ? newOpen(machine, name, { line })
      : { is: "unknown", line, reason: `the type ${name} is not known` };
    addMember(scope.members, name, typeof type === "number" ? juliaInteger(type) : (type ?? unknown));
  }
}

function followed(outer: JuliaContext, method: JuliaMethod, bind: (context: JuliaContext) => void): SourceValue {
  const { machine, file } = outer;
  const { body, returns } = method.syntax;
  const context: JuliaContext = { machine, file, scope: newScope(machine, method.scope) };
  const result = callRoutine(machine, context.scope, () => {
    bind(context);
    enterJuliaScope(context, body);
    return executedInJulia(context, body);
  });
  return returns && result
    ? convertedToJuliaType(machine, result, juliaTypeFrom(context, returns))
    : (result ?? JULIA_NOTHING);
}

export function calledJuliaMethod(
  outer: JuliaContext,
  method: JuliaMethod,
  bindings: JuliaTypeBindings,
  { values, keywords }: JuliaArguments,
): SourceValue {
  const { syntax } = method;
  const { machine } = outer;
  const names = syntax.keywords.map(({ target }) => juliaNameIn(target) ?? "");
  const odd = [...keywords.keys()].find((key) => !names.includes(key));
  if (odd !== undefined) throw new NotUnderstood(`the keyword ${odd} is not read`);
  function bind(context: JuliaContext, { target, fallback }: JuliaParameter, given?: SourceValue): void {
    const value = given ?? (fallback && evaluatedInJulia(context, fallback));
    if (!value) throw new NotUnderstood("an argument is missing");
    if (target) bindInJulia(context, target, value);
  }
  return followed(outer, method, (context) => {
    const isOpen = values.some((value) => value.is === "open") && values.every((value) => value.is !== "unknown");
    bindJuliaTypes(context, syntax.variables, bindings, isOpen);
    for (const [k, parameter] of syntax.parameters.entries())
      bind(context, parameter, parameter.isRest ? juliaTuple(machine, values.slice(k)) : values[k]);
    for (const [k, parameter] of syntax.keywords.entries()) {
      const rest = parameter.isRest ? unknownBecause(machine, "collected keywords are not read") : undefined;
      bind(context, parameter, rest ?? keywords.get(names[k]));
    }
  });
}

/** The type of an argument that is a number, or of the entries of an array. */
function numberTypeIn(type?: JuliaType): NumberType | undefined {
  const element = type && isJuliaArrayType(type) ? type.parameters[0] : type;
  return isJuliaType(element) ? element.number : undefined;
}

/** Whether some code may give this variable or its entries values, by an assignment or by a function with a !. */
function isSetIn(code: object, name: string): boolean {
  let isSet = false;
  visitJuliaSyntax(code, (node) => {
    const isChange = node.is === "assignment" || (node.is === "call" && juliaNameIn(node.callee)?.endsWith("!"));
    if (isChange) isSet ||= spellingOfSyntax(node.is === "assignment" ? node.target : node).names.has(name);
    return !isSet;
  });
  return isSet;
}

/** Works through a method as a place where reading starts, with its arguments left open. */
export function enteredJuliaMethod(outer: JuliaContext, method: JuliaMethod): SourceValue {
  const { machine } = outer;
  const { syntax } = method;
  return followed(outer, method, (context) => {
    bindJuliaTypes(context, syntax.variables, new Map(), true);
    for (const [k, { target, fallback }] of [...syntax.parameters, ...syntax.keywords].entries()) {
      for (const name of juliaTargetNames(target)) {
        const type = numberTypeIn(method.types[k]);
        const given = fallback && (givenValue(machine, name, type) ?? evaluatedInJulia(context, fallback));
        const table =
          given ?? (machine.namesakes.has(name) && !isSetIn(syntax.body, name) ? namesakeOf(machine, name) : undefined);
        // An argument is no find, so no statement counts as its writer.
        addMember(context.scope.members, name, table ?? newOpen(machine, name, syntax, type));
      }
    }
  });
}
