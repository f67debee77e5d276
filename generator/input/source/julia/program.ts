// A file of Julia as a program for the reader: its top level, and each of its methods as a place where reading starts.

import type { ParsingOptions } from "../found.js";
import { truthOfNumber } from "../machine/numbers.js";
import type { ParsedProgram, ProgramEntry } from "../machine/program.js";
import { findVariable, type VariableScope } from "../machine/scopes.js";
import type { Conventions, Machine } from "../machine/state.js";
import { type ExpressionMeaning, spellingOfSyntax } from "../machine/statements.js";
import { NotUnderstood, type SourceValue } from "../machine/values.js";
import { juliaBindingsIn, juliaTargetNames } from "./bindings.js";
import { isJuliaName } from "./builtins/table.js";
import { juliaLoopSteps } from "./comprehensions.js";
import { executedInJulia, type JuliaFile } from "./context.js";
import { extendsInJulia } from "./definitions.js";
import { isJuliaFunction, juliaMethodsKey, newJuliaMethod } from "./dispatch.js";
import { juliaValueOf } from "./expressions.js";
import { parseJuliaFile } from "./file.js";
import { enteredJuliaMethod } from "./methods.js";
import { type JuliaMethodSyntax, type JuliaStatement, type JuliaSyntax, visitJuliaSyntax } from "./syntax.js";
import { isJuliaType, JULIA_INT } from "./types.js";
import { juliaTupleItems } from "./values.js";

const CONVENTIONS: Conventions = {
  title: "Julia",
  firstIndex: 1,
  integer: JULIA_INT,
  memberMark: ".",
};

/** A failed expression cannot have changed a built-in, or a number or a type that it does not assign to. */
function changeableNames(scope: VariableScope, names: readonly string[], expression?: JuliaSyntax): string[] {
  const assigned = new Set(expression ? juliaBindingsIn(expression, true).assigned : names);
  if (expression?.is === "header") for (const name of juliaTargetNames(expression.clause.target)) assigned.add(name);
  const isRefusal = expression?.is === "refusal";
  const changeable = [...new Set([...names, ...assigned])].filter((name) => {
    const store = findVariable(scope, name);
    const isType = /^\p{Lu}/u.test(name) && isJuliaName(name);
    if (assigned.has(name)) return store !== undefined || !isRefusal || !isType;
    return store
      ? store.cells[0].is !== "number" && store.cells[0].is !== "text" && !isJuliaType(store.cells[0])
      : !isJuliaName(name);
  });
  return [...changeable, ...names.map(juliaMethodsKey).filter((key) => findVariable(scope, key))];
}

/** The methods that are defined outside any other. */
function methodsIn(statements: readonly JuliaStatement[]): { syntax: JuliaMethodSyntax; owner?: string }[] {
  const methods: { syntax: JuliaMethodSyntax; owner?: string }[] = [];
  visitJuliaSyntax(statements, (node) => {
    if (node.is === "function" && node.title !== undefined) methods.push({ syntax: node });
    if (node.is === "struct") methods.push(...node.constructors.map((syntax) => ({ syntax, owner: node.title })));
    return !["function", "struct", "scope", "each"].includes(node.is);
  });
  return methods.sort((a, b) => a.syntax.line - b.syntax.line);
}

function entryOf(file: JuliaFile, syntax: JuliaMethodSyntax, owner?: string): ProgramEntry {
  function run(machine: Machine, scope: VariableScope): SourceValue | undefined {
    const context = { machine, scope, file };
    const constructors = owner === undefined ? undefined : findVariable(scope, juliaMethodsKey(owner))?.cells[0];
    const inner = isJuliaFunction(constructors)
      ? constructors.methods.find((method) => method.syntax === syntax)
      : undefined;
    const result = enteredJuliaMethod(context, inner ?? newJuliaMethod(context, syntax));
    // A tuple of the routine's own variables is no further table.
    const items =
      juliaTupleItems(machine, result) ??
      (result.is === "record" ? [...result.members.stores.values()].map(({ cells }) => cells[0]) : []);
    const isKnown = (item: SourceValue): boolean => machine.lives.some(({ value }) => value === item);
    return items.length > 0 && items.every(isKnown) ? undefined : result;
  }
  return { name: syntax.title, line: syntax.line, syntax: syntax.body, run };
}

export function parseJuliaProgram(text: string, { isGuess = false }: ParsingOptions = {}): ParsedProgram {
  const { statements, imported } = parseJuliaFile(text);
  const methods = methodsIn(statements);
  const meaning: ExpressionMeaning<JuliaSyntax> = {
    evaluate: (machine, scope, syntax) => juliaValueOf({ machine, scope, file }, syntax),
    test: (machine, scope, syntax) => truthOfNumber(machine, juliaValueOf({ machine, scope, file }, syntax)),
    iterate(machine, scope, header) {
      if (header.is !== "header") throw new NotUnderstood("this form of loop is not read");
      return juliaLoopSteps({ machine, scope, file }, header);
    },
    changeable: changeableNames,
  };
  const file: JuliaFile = {
    isGuess,
    imported,
    globals: new Set([...juliaBindingsIn(statements).assigned, ...juliaBindingsIn(statements, true).globals]),
    extended: new Set(
      methods.filter(({ syntax }) => extendsInJulia(syntax, imported)).map(({ syntax }) => syntax.title ?? ""),
    ),
    includes: spellingOfSyntax(statements).names.has("include"),
    meaning,
    evaluate: juliaValueOf,
  };
  const top: ProgramEntry = {
    line: 1,
    syntax: statements,
    run: (machine, scope) => executedInJulia({ machine, scope, file }, statements),
  };
  return { conventions: CONVENTIONS, top, routines: methods.map(({ syntax, owner }) => entryOf(file, syntax, owner)) };
}
