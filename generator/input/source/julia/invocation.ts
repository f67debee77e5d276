// Evaluates the syntax of a call, with or without a dot, and assignments that are made of calls, such as `A .+= B`.

import { quoted } from "../../../errors.js";
import {
  letEscape,
  memoryReachedFrom,
  newList,
  newRecord,
  orUnknown,
  spoilEscaped,
  spoilReached,
  withRank,
} from "../machine/memory.js";
import { findVariable } from "../machine/scopes.js";
import { assume, unknownBecause } from "../machine/state.js";
import { NotUnderstood, type SourceValue } from "../machine/values.js";
import {
  assignInJulia,
  beforeJuliaWrite,
  juliaFieldOf,
  juliaSubscriptsOf,
  juliaTargetArray,
  setJuliaField,
  setJuliaIndexed,
} from "./assignment.js";
import { broadcastInJulia, broadcastIntoJulia } from "./broadcast.js";
import { clearedInJulia } from "./builtins/changes.js";
import { isJuliaName } from "./builtins/table.js";
import { appliedInJulia, calledJuliaBuiltin, juliaArgumentsOf, unreadJuliaCall } from "./calls.js";
import { juliaComprehension } from "./comprehensions.js";
import { evaluatedInJulia, type JuliaContext, juliaFileScope } from "./context.js";
import { isJuliaFunction } from "./dispatch.js";
import { listedInJulia, namesJuliaType } from "./elements.js";
import {
  indexedInJulia,
  isJuliaSlice,
  juliaPartOf,
  juliaPartOfOpen,
  juliaViewOf,
  unknownJuliaSubscript,
} from "./indexing.js";
import type { JuliaArguments } from "./methods.js";
import { isJuliaDictionary, juliaEntryFor } from "./records.js";
import { isJuliaArray, juliaArrayIn } from "./storage.js";
import { type JuliaNode, type JuliaSyntax, juliaNameIn } from "./syntax.js";
import { isJuliaType } from "./types.js";
import { isJuliaBuiltin, juliaBuiltin, juliaBuiltinNamed } from "./values.js";

/** The built-ins that use up a generator before they return. */
const CONSUMERS = ["sum", "prod", "maximum", "minimum", "collect", "reduce", "Tuple", "SArray", "MArray", "println"];

function argumentsOf(context: JuliaContext, items: readonly JuliaSyntax[], consumes: boolean): JuliaArguments {
  if (!items.some(({ is }) => is === "splat" || is === "keyword" || is === "comprehension"))
    return juliaArgumentsOf(items.map((item) => evaluatedInJulia(context, item)));
  const keywords = new Map<string, SourceValue>();
  const evaluated = items.map((item) => {
    const inner = item.is === "splat" || item.is === "keyword" ? item.value : item;
    const isUsedUp = inner.is === "comprehension" && (consumes || item.is === "splat");
    return isUsedUp ? juliaComprehension(context, inner) : evaluatedInJulia(context, inner);
  });
  const values = items.flatMap((item, k) => {
    if (item.is === "keyword") keywords.set(item.key, evaluated[k]);
    if (item.is === "splat") return listedInJulia(context.machine, evaluated[k]);
    return item.is === "keyword" ? [] : [evaluated[k]];
  });
  return { values, keywords };
}

/** A broadcast whose operands are evaluated, and whose pass over the entries is still to be made. */
interface Pending {
  readonly is: "pending";
  readonly callee: SourceValue;
  readonly operands: readonly (SourceValue | Pending)[];
}

function pendingOf(context: JuliaContext, syntax: JuliaSyntax): SourceValue | Pending {
  const { machine, scope } = context;
  if (syntax.is !== "call") return evaluatedInJulia(context, syntax);
  const isReference = juliaNameIn(syntax.callee) === "Ref" && !findVariable(scope, "Ref") && syntax.items.length === 1;
  if (isReference && !syntax.isDotted)
    return newList(machine, "reference", [evaluatedInJulia(context, syntax.items[0])], true);
  if (!syntax.isDotted) return evaluatedInJulia(context, syntax);
  return {
    is: "pending",
    callee: evaluatedInJulia(context, syntax.callee),
    operands: syntax.items.map((item) => pendingOf(context, item)),
  };
}

function finished(context: JuliaContext, pending: SourceValue | Pending): SourceValue {
  if (pending.is !== "pending") return pending;
  const { callee } = pending;
  const values = pending.operands.map((operand) => finished(context, operand));
  const isPure =
    (isJuliaBuiltin(callee) && !callee.name.endsWith("!")) || isJuliaType(callee) || namesJuliaType(callee);
  const isArithmetic = isJuliaBuiltin(callee) && /^[-+*/\\^]+$/.test(callee.name);
  const effect = isArithmetic ? "fresh" : undefined;
  const broadcast = juliaBuiltin(
    1,
    Infinity,
    (call) => broadcastInJulia({ ...call, values: call.values.slice(1) }, callee),
    { effect: isPure ? effect : "calls" },
  );
  return calledJuliaBuiltin(context, "a broadcast", broadcast, juliaArgumentsOf([callee, ...values]));
}

const calleesOf = (pending: SourceValue | Pending): SourceValue[] =>
  pending.is === "pending" ? [pending.callee, ...pending.operands.flatMap(calleesOf)] : [];

/** A type from another file that is handed one literal array, or only named arguments, is taken to hold them. */
function heldByForeignType(
  { machine }: JuliaContext,
  name: string,
  { items }: JuliaNode<"call">,
  given: JuliaArguments,
): SourceValue | undefined {
  const isLiteral = items.length === 1 && ["vector", "concatenation"].includes(items[0].is);
  const isNamed = items.length > 0 && given.values.length === 0;
  if (!/^\p{Lu}\p{Ll}/u.test(name) || name.endsWith("!") || !(isLiteral || isNamed)) return undefined;
  if (/Triangular$|^(Hermitian|UpperHessenberg|Adjoint|Transpose|Set|Ref|Bit\w+|Complex\w*|Float\d+)$/.test(name))
    return undefined;
  assume(machine, `${quoted(name)} is defined elsewhere, and is taken to hold its arguments unchanged`);
  return newRecord(machine, "foreign", isLiteral ? [["data", given.values[0]]] : given.keywords);
}

export function juliaCallValue(context: JuliaContext, syntax: JuliaNode<"call">): SourceValue {
  const { machine, scope } = context;
  if (syntax.isDotted) return finished(context, pendingOf(context, syntax));
  const head = syntax.callee.is === "curly" ? syntax.callee.base : syntax.callee;
  const name = head.is === "member" ? head.key : (juliaNameIn(head) ?? "a function");
  const callee = evaluatedInJulia(context, syntax.callee);
  const consumes = (isJuliaBuiltin(callee) || isJuliaType(callee)) && CONSUMERS.includes(callee.name);
  const given = argumentsOf(context, syntax.items, consumes);
  const isForeign =
    (callee.is === "open" || (isJuliaType(callee) && !callee.isOwn && callee.name === name)) && !isJuliaName(name);
  if (/^(eval|evalfile|include|include_string|setglobal!)$/.test(name) && !isJuliaFunction(callee)) {
    const cause = unknownBecause(machine, `${name} may change it, and what that runs is not read`);
    const { members } = juliaFileScope(scope);
    // Text that is evaluated may also give the file's functions other methods.
    if (name !== "include") for (const store of members.stores.values()) store.isConstant = false;
    spoilReached(machine, [...members.stores.values()], cause);
    if (name !== "include") letEscape(machine, [members]);
    return unreadJuliaCall(context, name, given);
  }
  const held = isForeign && !namesJuliaType(callee) ? heldByForeignType(context, name, syntax, given) : undefined;
  return held ?? appliedInJulia(context, callee, given, name);
}

/** `base[subscripts]`. */
export function juliaIndexValue(
  context: JuliaContext,
  base: SourceValue,
  subscripts: readonly SourceValue[],
  isView = false,
): SourceValue {
  const { machine } = context;
  if (base.is === "record" && !isJuliaDictionary(base))
    return appliedInJulia(context, juliaBuiltinNamed("getindex"), juliaArgumentsOf([base, ...subscripts]));
  const isCopy =
    !isView &&
    (base.is === "array" || base.is === "list") &&
    isJuliaArray(base) &&
    !(base.is === "list" && base.store.lost) &&
    juliaArrayIn(machine, base).element?.number;
  const part = orUnknown(machine, isCopy ? [] : [base], () => {
    if (isJuliaDictionary(base) && subscripts.length === 1) return juliaEntryFor(machine, base, subscripts[0]);
    const makesView = isView && isJuliaSlice(subscripts) && (isJuliaArray(base) || base.is === "open");
    return makesView ? juliaViewOf(machine, base, subscripts) : indexedInJulia(machine, base, subscripts);
  });
  return withRank(part, isJuliaSlice(subscripts) ? 1 : 0);
}

/** A target that is evaluated once, and then both read and written. */
interface Place {
  readonly read: () => SourceValue;
  readonly write: (value: SourceValue) => void;
  readonly slice?: { readonly array: SourceValue; readonly subscripts: readonly SourceValue[] };
}

function placeOf(context: JuliaContext, target: JuliaSyntax): Place {
  if (target.is === "index") {
    const array = juliaTargetArray(context, target.base);
    const subscripts = juliaSubscriptsOf(context, array, target.items);
    const isSlice =
      isJuliaSlice(subscripts) || (!isJuliaDictionary(array) && unknownJuliaSubscript(context.machine, subscripts));
    return {
      read: () => juliaIndexValue(context, array, subscripts, target.isView),
      write: (value) => setJuliaIndexed(context, array, subscripts, value),
      slice: isSlice ? { array, subscripts } : undefined,
    };
  }
  if (target.is !== "member")
    return {
      read: () => evaluatedInJulia(context, target),
      write: (value) => assignInJulia(context, target, value, target),
    };
  const owner = evaluatedInJulia(context, target.base);
  return {
    read: () => juliaFieldOf(context, owner, target.key),
    write: (value) => setJuliaField(context, owner, target.key, value),
  };
}

function dottedAssignment(context: JuliaContext, { target, operator, value }: JuliaNode<"assignment">): SourceValue {
  const { machine } = context;
  const { read, slice } = placeOf(context, target);
  const array = slice?.array ?? read();
  // The operand may change the target before the pass is made, so a slice that is copied is read first.
  const old = operator === undefined ? undefined : ((slice && read()) ?? array);
  const operand = pendingOf(context, value);
  const callee = operator === undefined ? undefined : evaluatedInJulia(context, { is: "operator", text: operator });
  const pending: SourceValue | Pending = old && callee ? { is: "pending", callee, operands: [old, operand] } : operand;
  const seen = new Set(memoryReachedFrom(machine, calleesOf(pending)));
  if (seen.size > 0 && memoryReachedFrom(machine, [array]).some((memory) => seen.has(memory)))
    throw new NotUnderstood("a function reads the array that it is broadcast into");
  const source = finished(context, pending);
  beforeJuliaWrite(context, array);
  if (array.is === "unknown")
    spoilEscaped(machine, array, isJuliaArray(source) && juliaArrayIn(machine, source).element?.number ? [] : [source]);
  else if (slice && array.is === "open")
    broadcastIntoJulia(machine, juliaPartOfOpen(machine, array, slice.subscripts, source), source);
  else if (slice)
    broadcastIntoJulia(machine, juliaPartOf(machine, juliaArrayIn(machine, array), slice.subscripts), source);
  else if (array.is === "open" && isJuliaArray(source)) {
    const whole = juliaArrayIn(machine, source).shape.map(() => juliaBuiltinNamed(":"));
    broadcastIntoJulia(machine, juliaPartOfOpen(machine, array, whole, source), source);
  } else if (!clearedInJulia(machine, array, source)) broadcastIntoJulia(machine, juliaArrayIn(machine, array), source);
  return slice && array.is !== "open"
    ? juliaIndexValue(
        context,
        array,
        slice.subscripts,
        isJuliaArray(array) && slice.subscripts.every((each) => each.is !== "list" && each.is !== "array"),
      )
    : array;
}

export function juliaAssignmentValue(context: JuliaContext, syntax: JuliaNode<"assignment">): SourceValue {
  const { target, operator } = syntax;
  if (syntax.isDotted) return dottedAssignment(context, syntax);
  if (operator === undefined) {
    const value = evaluatedInJulia(context, syntax.value);
    assignInJulia(context, target, value, syntax.value);
    return value;
  }
  const place = placeOf(context, target);
  const operands = [place.read(), evaluatedInJulia(context, syntax.value)];
  const value = appliedInJulia(
    context,
    evaluatedInJulia(context, { is: "operator", text: operator }),
    juliaArgumentsOf(operands),
    operator,
  );
  place.write(value);
  return value;
}
