// Turns the head of a definition, which is parsed as a call, into the parameters of a method.

import { NotUnderstood, type SourcePlace } from "../machine/values.js";
import { juliaBindingsIn } from "./bindings.js";
import {
  type JuliaMethodSyntax,
  type JuliaParameter,
  type JuliaStatement,
  type JuliaSyntax,
  juliaNameIn,
} from "./syntax.js";

export function juliaParameterOf(item: JuliaSyntax, place: SourcePlace): JuliaParameter {
  switch (item.is) {
    case "name":
    case "tuple":
      return { target: item, isRest: false };
    case "typed":
      return { target: item.value, type: item.type, isRest: false };
    case "splat":
      return { ...juliaParameterOf(item.value, place), isRest: true };
    case "assignment":
      return { ...juliaParameterOf(item.target, place), fallback: item.value };
    case "keyword": {
      if (item.key === "") return juliaParameterOf(item.value, place);
      const target: JuliaSyntax = { is: "name", name: item.key, line: place.line };
      return { target, fallback: juliaNameIn(item.value) === item.key ? undefined : item.value, isRest: false };
    }
    default:
      throw new NotUnderstood("this form of argument is not read", place);
  }
}

/** Whether an assignment to this defines a method. */
export function isJuliaSignature(head: JuliaSyntax): boolean {
  if (head.is === "where" || head.is === "typed") return head.value !== undefined && isJuliaSignature(head.value);
  return head.is === "call";
}

type Naming = Pick<JuliaMethodSyntax, "title" | "isQualified" | "typeArguments">;

function namingOf(callee: JuliaSyntax, place: SourcePlace): Naming {
  if (callee.is === "curly") return { ...namingOf(callee.base, place), typeArguments: callee.items };
  if (callee.is === "member") return { title: callee.key, isQualified: true };
  const title = juliaNameIn(callee);
  if (title === undefined) throw new NotUnderstood("this form of definition is not read", place);
  return { title, isQualified: callee.is === "builtin" };
}

export function juliaMethodOf(
  head: JuliaSyntax,
  body: readonly JuliaStatement[],
  place: SourcePlace,
): JuliaMethodSyntax {
  if (head.is === "where") {
    const method = juliaMethodOf(head.value, body, place);
    return { ...method, variables: [...head.items, ...method.variables] };
  }
  if (head.is === "typed" && head.value?.is === "call")
    return { ...juliaMethodOf(head.value, body, place), returns: head.type };
  const items = head.is === "call" || head.is === "tuple" ? head.items : [head];
  const fallbacks = items.map((item) => juliaParameterOf(item, place).fallback);
  if (juliaBindingsIn(fallbacks).assigned.size > 0)
    throw new NotUnderstood("an assignment in a default value is not read", place);
  const isKeyword = (item: JuliaSyntax): boolean => item.is === "keyword" && item.followsSemicolon;
  return {
    is: "function",
    line: place.line,
    column: place.column,
    ...(head.is === "call" ? namingOf(head.callee, place) : { isQualified: false }),
    parameters: items.filter((item) => !isKeyword(item)).map((item) => juliaParameterOf(item, place)),
    keywords: items.filter(isKeyword).map((item) => juliaParameterOf(item, place)),
    variables: [],
    body,
  };
}
