// The meaning of each sort of Julia expression. What is not listed here is not understood.

import { doubtfully } from "../machine/doubt.js";
import { letEscape, orUnknown, withRank } from "../machine/memory.js";
import { truthOfNumber } from "../machine/numbers.js";
import { truthValue } from "../machine/open.js";
import { closeScope, findVariable } from "../machine/scopes.js";
import { spendWork, unknownBecause } from "../machine/state.js";
import { NotUnderstood, type SourceValue } from "../machine/values.js";
import { bindInJulia, declareJuliaType, juliaFieldOf, juliaSubscriptsOf, juliaValuesOf } from "./assignment.js";
import { isJuliaName, juliaValueNamed } from "./builtins/table.js";
import { appliedInJulia, juliaArgumentsOf } from "./calls.js";
import { juliaComprehension } from "./comprehensions.js";
import { concatenatedInJulia } from "./concatenation.js";
import {
  defineInJulia,
  enterJuliaScope,
  executedInJulia,
  innerJuliaContext,
  type JuliaContext,
  juliaVariable,
} from "./context.js";
import { definedJuliaFunction, defineJuliaStruct, isJuliaMaker, type JuliaMaker } from "./definitions.js";
import { juliaTypeFrom } from "./dispatch.js";
import { juliaTypeIn, namesJuliaType, promotedJuliaArray } from "./elements.js";
import { juliaAssignmentValue, juliaCallValue, juliaIndexValue } from "./invocation.js";
import { newJuliaRecord } from "./records.js";
import { juliaInteger, juliaLiteral } from "./scalars.js";
import type { JuliaJoin, JuliaNode, JuliaSyntax } from "./syntax.js";
import { isJuliaType, type JuliaType, juliaTypeNamed } from "./types.js";
import { JULIA_NOTHING, juliaConstant, juliaTuple } from "./values.js";

/** The work of one node of syntax, in the units of `spendWork`. */
const EXPRESSION_WORK = 8;

const literals = new WeakMap<JuliaSyntax, SourceValue>();

function literalOf({ machine, file }: JuliaContext, syntax: JuliaNode<"number">): SourceValue {
  const value = literals.get(syntax) ?? juliaLiteral(machine, syntax, file.isGuess);
  literals.set(syntax, value);
  return value;
}

function builtinOf({ machine }: JuliaContext, name: string): SourceValue {
  return juliaValueNamed(machine, name) ?? unknownBecause(machine, `${name} is not read`);
}

function vectorOf({ machine }: JuliaContext, entries: readonly SourceValue[], element?: JuliaType): SourceValue {
  const vector = orUnknown(machine, entries, () =>
    promotedJuliaArray(machine, { kind: "dense", shape: [entries.length], element }, entries),
  );
  return withRank(vector, 1);
}

function indexValue(context: JuliaContext, syntax: JuliaNode<"index">): SourceValue {
  const base = juliaValueOf(context, syntax.base);
  const items = juliaSubscriptsOf(context, base, syntax.items);
  // T[1, 2] may also be an entry of an array T.
  const isTyped =
    isJuliaType(base) ||
    (namesJuliaType(base) && items.some((item) => item.is === "number" && item.type.kind !== "integer"));
  return isTyped
    ? vectorOf(context, items, juliaTypeIn(context.machine, base))
    : juliaIndexValue(context, base, items, syntax.isView);
}

function concatenationValue(context: JuliaContext, syntax: JuliaNode<"concatenation">): SourceValue {
  const { machine } = context;
  const leaves: SourceValue[] = [];
  function evaluatedJoin({ axis, parts }: JuliaJoin<JuliaSyntax>): JuliaJoin<SourceValue> {
    const values = parts.flatMap((part): (SourceValue | JuliaJoin<SourceValue>)[] =>
      part.is === "join" ? [evaluatedJoin(part)] : juliaValuesOf(context, [part]),
    );
    for (const value of values) if (value.is !== "join") leaves.push(value);
    return { is: "join", axis, parts: values };
  }
  const type = syntax.type && juliaTypeFrom(context, syntax.type);
  const join = evaluatedJoin(syntax.join);
  return withRank(
    orUnknown(machine, leaves, () => concatenatedInJulia(machine, join, type)),
    1,
  );
}

function tupleValue(context: JuliaContext, items: readonly JuliaSyntax[]): SourceValue {
  if (!items.some(({ is }) => is === "keyword")) return juliaTuple(context.machine, juliaValuesOf(context, items));
  const fields = items.map((item): [string, SourceValue] => {
    if (item.is !== "keyword" || item.key === "") throw new NotUnderstood("this form of named tuple is not read");
    return [item.key, juliaValueOf(context, item.value)];
  });
  return newJuliaRecord(context.machine, juliaTypeNamed("NamedTuple", [undefined]), fields, false);
}

/** `first && rest`, or `first || rest`. */
function shortCircuit(
  { machine }: JuliaContext,
  isAnd: boolean,
  first: SourceValue,
  rest: () => SourceValue,
): SourceValue {
  const holds = truthOfNumber(machine, first);
  if (typeof holds === "boolean") return holds === isAnd ? rest() : truthValue(holds);
  doubtfully(machine, holds, rest);
  return holds;
}

/** `a < b < c` is `a < b && b < c`, and b is evaluated once. */
function chainValue(context: JuliaContext, syntax: JuliaNode<"chain">, left: SourceValue, k: number): SourceValue {
  const right = juliaValueOf(context, syntax.items[k + 1]);
  const callee = juliaValueOf(context, { is: "operator", text: syntax.operators[k] });
  const holds = appliedInJulia(context, callee, juliaArgumentsOf([left, right]), syntax.operators[k]);
  return k + 1 === syntax.operators.length
    ? holds
    : shortCircuit(context, true, holds, () => chainValue(context, syntax, right, k + 1));
}

/** Each variable of a `let` is new, and its value is evaluated outside it. */
function scopeValue(outer: JuliaContext, { bindings, body, isSoft }: JuliaNode<"scope">): SourceValue {
  const { machine } = outer;
  const contexts = [outer];
  try {
    for (const binding of bindings) {
      const value =
        binding.is === "assignment" && !binding.operator && !binding.isDotted
          ? juliaValueOf(contexts[0], binding.value)
          : undefined;
      if (!value && binding.is !== "name") throw new NotUnderstood("this form of let is not read");
      contexts.unshift(innerJuliaContext(contexts[0]));
      bindInJulia(
        contexts[0],
        binding.is === "assignment" ? binding.target : binding,
        value ?? unknownBecause(machine, "a variable is read before it is set"),
      );
    }
    contexts.unshift(innerJuliaContext(contexts[0]));
    enterJuliaScope(contexts[0], body, isSoft);
    return executedInJulia(contexts[0], body);
  } finally {
    for (const { scope } of contexts.slice(0, -1)) closeScope(machine, scope);
  }
}

function curlyValue(context: JuliaContext, syntax: JuliaNode<"curly">): SourceValue {
  const maker = syntax.base.is === "name" ? findVariable(context.scope, syntax.base.name)?.cells[0] : undefined;
  const type = juliaTypeFrom(context, syntax);
  if (!maker || !isJuliaMaker(maker)) return type;
  const applied: JuliaMaker = { ...maker, type: { ...maker.type, parameters: type.parameters } };
  return applied;
}

export function juliaValueOf(context: JuliaContext, syntax: JuliaSyntax): SourceValue {
  const { machine, scope } = context;
  spendWork(machine, EXPRESSION_WORK);
  switch (syntax.is) {
    case "number":
      return literalOf(context, syntax);
    case "name":
      return juliaVariable(context, syntax.name, syntax);
    case "operator":
      if (/^\.[^.]/.test(syntax.text)) throw new NotUnderstood(`${syntax.text} is not read as a function`);
      return findVariable(scope, syntax.text)?.cells[0] ?? builtinOf(context, syntax.text);
    case "builtin":
      return builtinOf(context, syntax.text);
    case "symbol":
      return juliaConstant(`:${syntax.text}`);
    case "text":
      return { is: "text", text: syntax.text };
    case "edge":
      if (!context.lastIndex) throw new NotUnderstood("end stands outside a subscript");
      return syntax.isEnd ? context.lastIndex() : juliaInteger(1);
    case "opaque":
      for (const item of syntax.items) juliaValueOf(context, item);
      return unknownBecause(machine, "the outcome of this is not worked out");
    case "call":
      return juliaCallValue(context, syntax);
    case "index":
      return indexValue(context, syntax);
    case "curly":
      return curlyValue(context, syntax);
    case "member":
      return juliaFieldOf(context, juliaValueOf(context, syntax.base), syntax.key);
    case "tuple":
      return tupleValue(context, syntax.items);
    case "vector":
      return vectorOf(context, juliaValuesOf(context, syntax.items));
    case "concatenation":
      return concatenationValue(context, syntax);
    case "comprehension":
      if (syntax.isLazy) throw new NotUnderstood("a generator that is kept for later is not read");
      return juliaComprehension(context, syntax);
    case "chain":
      return chainValue(context, syntax, juliaValueOf(context, syntax.items[0]), 0);
    case "logical":
      return shortCircuit(context, syntax.isAnd, juliaValueOf(context, syntax.left), () =>
        juliaValueOf(context, syntax.right),
      );
    case "typed":
      if (!syntax.value) throw new NotUnderstood("a type stands alone");
      return juliaValueOf(context, syntax.value);
    case "assignment":
      return juliaAssignmentValue(context, syntax);
    case "declaration":
      for (const part of syntax.value.is === "tuple" ? syntax.value.items : [syntax.value])
        if (part.is === "typed") declareJuliaType(context, part);
      return ["assignment", "function"].includes(syntax.value.is) ? juliaValueOf(context, syntax.value) : JULIA_NOTHING;
    case "statements":
      return executedInJulia(context, syntax.body);
    case "scope":
      return scopeValue(context, syntax);
    case "function":
      return definedJuliaFunction(context, syntax);
    case "struct":
      defineJuliaStruct(context, syntax);
      return JULIA_NOTHING;
    case "import":
      for (const name of syntax.hidden.filter((each) => isJuliaName(each) && !LIBRARY_NAMES.test(each)))
        defineInJulia(context, name, unknownBecause(machine, `${name} is imported from a module that is not read`));
      return JULIA_NOTHING;
    case "refusal":
      // It may have made a function that changes these variables later.
      letEscape(
        machine,
        syntax.defined.flatMap((name) => findVariable(scope, name) ?? []),
      );
      throw new NotUnderstood(syntax.code.reason, syntax.code);
    default:
      throw new NotUnderstood("this construct is not read here");
  }
}

/** Names that packages hand on from StaticArrays and SummationByPartsOperators.jl. */
const LIBRARY_NAMES = /^([SM](Vector|Matrix|Array)|DerivativeCoefficientRow|widening_plus)$/;
