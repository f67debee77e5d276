// Calls in Julia. A built-in or a function of the file is followed. Any other call may change all that it is handed.

import { quoted } from "../../../errors.js";
import {
  letEscape,
  memoryReachedFrom,
  rankedLike,
  unknownFrom,
  unknownOfFailure,
  withRank,
} from "../machine/memory.js";
import { settled } from "../machine/open.js";
import { callUnread } from "../machine/scopes.js";
import { assume, spendWork, type Uncertainty, unknownBecause } from "../machine/state.js";
import { NotUnderstood, type SourceValue } from "../machine/values.js";
import { juliaIdentity } from "./algebra.js";
import { beforeJuliaWrite } from "./assignment.js";
import { JULIA_BUILTINS } from "./builtins/table.js";
import { constructedInJulia, juliaSizesIn } from "./builtins/types.js";
import { type JuliaContext, juliaFileScope } from "./context.js";
import { isJuliaMaker, isJuliaStruct, type JuliaStructType, madeJuliaStruct } from "./definitions.js";
import { chosenJuliaMethod, isJuliaFunction, type JuliaMethod, juliaMatchesFor, juliaMethodsKey } from "./dispatch.js";
import { juliaTypeIn, namesJuliaType } from "./elements.js";
import { calledJuliaMethod, type JuliaArguments } from "./methods.js";
import { isJuliaArray } from "./storage.js";
import { juliaNameIn } from "./syntax.js";
import { isForeignToJulia, isJuliaType, JULIA_ROW } from "./types.js";
import { isJuliaBuiltin, isJuliaScaling, type JuliaBuiltin, type JuliaCall, juliaBuiltin } from "./values.js";

const NO_KEYWORDS: JuliaArguments["keywords"] = new Map();
const BUILTIN_WORK = 8;

export const juliaArgumentsOf = (values: readonly SourceValue[]): JuliaArguments => ({ values, keywords: NO_KEYWORDS });

/** A call that is not followed. A routine of an included file can also change the arrays of the top level. */
export function unreadJuliaCall(
  context: JuliaContext,
  name: string,
  { values, keywords }: JuliaArguments,
  also: readonly SourceValue[] = [],
): SourceValue {
  const { machine, scope, file } = context;
  const all = [...values, ...keywords.values()];
  const globals = file.includes ? [...juliaFileScope(scope).members.stores.values()].map(({ cells }) => cells[0]) : [];
  const changeable = [
    ...all,
    ...also,
    ...globals.filter(({ is }) => is === "array" || is === "list" || is === "record"),
  ];
  return callUnread(machine, scope, name, { changeable, all });
}

/** Calls a function for one entry among many. What it changes outside itself would depend on their order. */
function appliedToEntry(context: JuliaContext, callee: SourceValue, values: readonly SourceValue[]): SourceValue {
  const { machine } = context;
  if (!isJuliaFunction(callee)) return appliedInJulia(context, callee, juliaArgumentsOf(values));
  const { line, column } = machine.statement;
  const reason = `${quoted(callee.name)} changes it while that is applied to each entry`;
  const uncertainty: Uncertainty = { since: machine.clock, cause: { is: "unknown", line, column, reason } };
  const { oldestLoss } = machine;
  machine.uncertainties.push(uncertainty);
  machine.oldestLoss = Number.POSITIVE_INFINITY;
  try {
    const result = appliedInJulia(context, callee, juliaArgumentsOf(values));
    // What it has changed may be among the entries that are still to come.
    return machine.oldestLoss <= uncertainty.since ? unknownFrom(machine, [result], reason) : result;
  } finally {
    machine.oldestLoss = Math.min(oldestLoss, machine.oldestLoss);
    machine.uncertainties = machine.uncertainties.filter((other) => other !== uncertainty);
  }
}

export function juliaCallFor(context: JuliaContext, { values, keywords }: JuliaArguments): JuliaCall {
  const { machine } = context;
  return {
    machine,
    values: values.map((value) => settled(machine, value)),
    keywords,
    apply: (callee, items) => appliedToEntry(context, callee, items),
    applyInOrder: (callee, items) => appliedInJulia(context, callee, juliaArgumentsOf(items)),
  };
}

/** Whether code of the file, or code that is not known, may run when a built-in works on these. */
function mayRunCode({ machine, file }: JuliaContext, values: readonly SourceValue[]): boolean {
  const isCode = (value: SourceValue): boolean =>
    isJuliaFunction(value) ||
    (value.is === "record" && file.extended.size > 0) ||
    (isJuliaBuiltin(value) && value.name.endsWith("!"));
  return (
    values.some(isCode) ||
    (file.extended.size > 0 &&
      memoryReachedFrom(machine, values).some((memory) => memory.is === "store" && memory.cells.some(isCode)))
  );
}

export function calledJuliaBuiltin(
  context: JuliaContext,
  name: string,
  builtin: JuliaBuiltin,
  given: JuliaArguments,
): SourceValue {
  const { machine } = context;
  const { values, keywords } = given;
  spendWork(machine, BUILTIN_WORK);
  try {
    const odd = keywords.size > 0 ? [...keywords.keys()].find((key) => !builtin.keywords?.includes(key)) : undefined;
    if (odd !== undefined) throw new NotUnderstood(`the keyword ${quoted(odd)} of ${name} is not read`);
    if (values.length < builtin.least || values.length > builtin.most)
      throw new NotUnderstood(`${name} is not read with ${values.length} arguments`);
    if (builtin.effect === "changes") beforeJuliaWrite(context, values[0]);
    return rankedLike(
      builtin.run(juliaCallFor(context, given)),
      values.filter(({ is }) => is === "unknown"),
    );
  } catch (error) {
    if (!(error instanceof NotUnderstood)) throw error;
    const all = [...values, ...keywords.values()];
    const callsUnknown =
      builtin.effect === "calls" &&
      values.length > 1 &&
      values.slice(0, builtin.functions ?? 1).some((value) => !isJuliaBuiltin(value) && !isJuliaType(value));
    // An array of arrays shares them with its sum or its product.
    const holdsArrays = (value: SourceValue): boolean =>
      (value.is === "list" || value.is === "array") &&
      value.store.cells.some(({ is }) => is !== "number" && is !== "unknown");
    if (builtin.effect === "changes") throw error;
    if (callsUnknown || mayRunCode(context, all)) unreadJuliaCall(context, name, given);
    else letEscape(machine, builtin.effect === "fresh" ? all.filter(holdsArrays) : all);
    const cause = rankedLike(unknownOfFailure(machine, error), all);
    return all.some(isJuliaArray) ? withRank(cause, 1) : cause;
  }
}

function calledAmong(
  context: JuliaContext,
  callee: SourceValue,
  name: string,
  methods: readonly JuliaMethod[],
  given: JuliaArguments,
): SourceValue {
  const chosen = chosenJuliaMethod(context, methods, given.values);
  if (chosen) return calledJuliaMethod(context, chosen.method, chosen.bindings, given);
  unreadJuliaCall(context, name, given, [callee]);
  return unknownBecause(context.machine, `it is not certain which method of ${quoted(name)} is called`);
}

/** The methods that the file adds to a type, or to a built-in. */
const addedMethods = ({ scope }: JuliaContext, name: string): SourceValue | undefined =>
  juliaFileScope(scope).members.stores.get(juliaMethodsKey(name))?.cells[0];

function constructed(context: JuliaContext, type: JuliaStructType, given: JuliaArguments): SourceValue {
  const { syntax } = type.definition;
  const added = addedMethods(context, type.name);
  if (added && !isJuliaFunction(added)) return unreadJuliaCall(context, type.name, given);
  const hasParameters = type.parameters.length > 0;
  const methods = (added?.methods ?? []).filter(
    (method) => (method.syntax.typeArguments !== undefined) === hasParameters,
  );
  const hasDefault = syntax.constructors.length === 0 && given.values.length === syntax.fields.length;
  if (hasDefault && given.keywords.size === 0 && juliaMatchesFor(context, methods, given.values).length === 0)
    return madeJuliaStruct(context, type, given.values);
  if (hasDefault || !added) return unreadJuliaCall(context, type.name, given, added && [added]);
  if (!hasParameters) return calledAmong(context, added, type.name, methods, given);
  const chosen = methods.length === 1 ? chosenJuliaMethod(context, methods, given.values) : undefined;
  if (!chosen) return unreadJuliaCall(context, type.name, given, [added]);
  for (const [k, name] of (chosen.method.syntax.typeArguments ?? []).entries())
    chosen.bindings.set(juliaNameIn(name) ?? "", type.parameters[k]);
  return calledJuliaMethod(context, chosen.method, chosen.bindings, given);
}

/** `name` is what the code calls it. */
export function appliedInJulia(
  context: JuliaContext,
  callee: SourceValue,
  given: JuliaArguments,
  name = "a function",
): SourceValue {
  const { machine } = context;
  const { values } = given;
  if (isJuliaFunction(callee)) return calledAmong(context, callee, callee.name, callee.methods, given);
  if (isJuliaStruct(callee)) return constructed(context, callee, given);
  if (isJuliaMaker(callee)) return madeJuliaStruct(context, callee.type, values);
  const added =
    (isJuliaBuiltin(callee) || isJuliaType(callee)) && values.some(({ is }) => is === "record")
      ? addedMethods(context, callee.name)
      : undefined;
  if (isJuliaFunction(added) && juliaMatchesFor(context, added.methods, values).length > 0)
    return calledAmong(context, added, name, added.methods, given);
  const builtin = isJuliaBuiltin(callee) ? JULIA_BUILTINS.get(callee.name) : undefined;
  if (builtin && isJuliaBuiltin(callee)) return calledJuliaBuiltin(context, callee.name, builtin, given);
  if (isJuliaScaling(callee)) {
    const identity = juliaBuiltin(1, 1, (call) =>
      juliaIdentity(machine, callee.factor, juliaSizesIn(machine, [call.values[0], call.values[0]]), "other"),
    );
    return calledJuliaBuiltin(context, name, identity, given);
  }
  const isRealType =
    namesJuliaType(callee) && values.length === 1 && ["number", "open", "unknown"].includes(values[0].is);
  const type = isRealType ? juliaTypeIn(machine, callee) : callee;
  if (!isJuliaType(type) || isForeignToJulia({ ...type, parameters: [] }) !== (type.name === JULIA_ROW))
    return unreadJuliaCall(context, name, given, isJuliaType(type) || callee.is === "open" ? [] : [callee]);
  if (type.name === JULIA_ROW) assume(machine, `${JULIA_ROW} is taken for the type of SummationByPartsOperators.jl`);
  return calledJuliaBuiltin(
    context,
    type.name,
    juliaBuiltin(0, Infinity, (call) => constructedInJulia(call, type)),
    given,
  );
}
