// Finds the names that some Julia code gives values to. Julia decides from them which variables a scope has, before
// any of its statements is run.

import { type JuliaMethodSyntax, type JuliaSyntax, visitJuliaSyntax } from "./syntax.js";

export interface JuliaBindings {
  readonly assigned: Set<string>;
  readonly locals: Set<string>;
  readonly globals: Set<string>;
  readonly methods: JuliaMethodSyntax[];
}

/** The variables that an assignment to this target sets. */
export function juliaTargetNames(target: JuliaSyntax | undefined): string[] {
  switch (target?.is) {
    case "name":
      return [target.name];
    case "tuple":
      return target.items.flatMap(juliaTargetNames);
    case "assignment":
      return juliaTargetNames(target.target);
    case "function":
      return target.title === undefined ? [] : [target.title];
    case "typed":
    case "splat":
    case "keyword":
      return juliaTargetNames(target.value);
    default:
      return [];
  }
}

const known = { own: new WeakMap<object, JuliaBindings>(), all: new WeakMap<object, JuliaBindings>() };

/** With `isDeep`, it includes the scopes inside this one. */
export function juliaBindingsIn(syntax: object, isDeep = false): JuliaBindings {
  const cache = isDeep ? known.all : known.own;
  const cached = cache.get(syntax);
  if (cached) return cached;
  const bindings: JuliaBindings = { assigned: new Set(), locals: new Set(), globals: new Set(), methods: [] };
  const outerParts: object[] = [syntax];
  for (const part of outerParts) {
    visitJuliaSyntax(part, (node) => {
      if (node.is === "number" || node.is === "name" || node.is === "operator") return false;
      if (node.is === "assignment" && !node.isDotted)
        for (const name of juliaTargetNames(node)) bindings.assigned.add(name);
      if (node.is === "declaration")
        for (const name of juliaTargetNames(node.value)) (node.isGlobal ? bindings.globals : bindings.locals).add(name);
      if (node.is === "function" && node.title !== undefined && !node.isQualified) {
        bindings.assigned.add(node.title);
        bindings.methods.push(node);
      }
      if (node.is === "refusal" && isDeep) for (const name of node.defined) bindings.assigned.add(name);
      if (node.is === "each" && !isDeep) outerParts.push(node.header);
      return isDeep || !["function", "struct", "scope", "each", "comprehension"].includes(node.is);
    });
  }
  bindings.methods.sort((a, b) => a.line - b.line || (a.column ?? 0) - (b.column ?? 0));
  cache.set(syntax, bindings);
  return bindings;
}
