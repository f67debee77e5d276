// Calls. A routine of the file is followed, with its arguments bound as the language does. Any other may change all that
// it is handed by pointer or by reference, and all that has escaped.

import { callRoutine } from "../machine/doubt.js";
import { callUnread } from "../machine/scopes.js";
import { unknownBecause } from "../machine/state.js";
import { NotUnderstood, type SourceValue, type SpecialValue, type UnknownValue } from "../machine/values.js";
import { cValueOf } from "./access.js";
import {
  C_NOTHING,
  type CCallable,
  type CContext,
  type CPlace,
  type CResult,
  evaluateC,
  isCPointer,
} from "./context.js";
import { addCConstant, cReachOfType, cStoresNamed } from "./names.js";
import { unorderedC } from "./order.js";
import { type CArgument, type CChoice, chosenCRoutine } from "./overloads.js";
import { cPointerTo } from "./places.js";
import { cTypeOfResult, resolvedCType } from "./resolve.js";
import type { CExpression, CRoutine, CTemplateArgument, CTypeSyntax } from "./syntax.js";
import { type CType, cDecayedType, cPointerType } from "./types.js";
import { boundCValue, deducedCType, fillCVariable, newCVariable } from "./variables.js";

export function cArgumentsOf(context: CContext, operands: readonly CExpression[]): CArgument[] {
  return unorderedC(context, operands, (k): CArgument => {
    const operand = operands[k];
    if (operand.is === "list") return { result: C_NOTHING, list: operand };
    const result = evaluateC(context, operand);
    // Reading it here shows whether another argument changes it.
    if (result.is === "place" && context.run.accesses && ["number", "pointer"].includes(result.type.kind))
      cValueOf(context, result);
    return { result, type: cTypeOfResult(context, result, operand) };
  });
}

/** All that code which is not read can change through an argument. In C++ it may take any variable by reference. */
function handedOver(context: CContext, { result, type, list }: CArgument, parameter?: CType): SourceValue[] {
  if (list)
    return cArgumentsOf(
      context,
      list.items.map(({ value }) => value),
    ).flatMap((item) => handedOver(context, item));
  const methods: SpecialValue = {
    is: "special",
    flavour: "methods",
    holds: type ? cReachOfType(context.run, type) : [],
  };
  const isCopied =
    parameter?.kind === "number" ||
    parameter?.kind === "pointer" ||
    (parameter?.kind === "reference" && parameter.target.kind === "number" && parameter.target.isConst);
  const mayBeReference = context.run.file.dialect !== "c" && !isCopied;
  const value = result.is === "place" && mayBeReference ? cPointerTo(context, result) : cValueOf(context, result);
  const reached =
    isCPointer(value) && value.place.region?.owner && value.place.type.kind === "number"
      ? [{ ...methods, holds: [value.place.region.owner] }]
      : [];
  return value.is === "open" && value.type ? [] : [value, methods, ...reached];
}

/** These give the same at every run. */
const STANDARD_CONSTANT = /numeric_limits/;

/** A routine that is handed numbers of the file may work its result out from them, so that this is no input. */
function isKnownData(value: SourceValue): boolean {
  const memory = isCPointer(value) ? value.place.region?.memory : undefined;
  if (memory?.is === "store") return memory.cells.some(({ is }) => is === "number");
  return value.is === "number" || value.is === "array" || value.is === "list";
}

export function callUnreadC(
  context: CContext,
  name: string,
  given: readonly CArgument[],
  others: readonly SourceValue[] = [],
  types: readonly CType[] = [],
): UnknownValue {
  const { machine, scope } = context;
  const changeable = [...others, ...given.flatMap((argument, k) => handedOver(context, argument, types[k]))];
  const all = given.map(({ result }) => (result.is === "place" ? cValueOf(context, result) : result));
  const isInput = !all.some(isKnownData) && !given.some(({ list }) => list) && !STANDARD_CONSTANT.test(name);
  const result = callUnread(machine, scope, name, { changeable });
  return { ...result, isInput };
}

/** An operator or a conversion on an object, which the file or a library may define in any way. */
export function callUnreadCOperator(context: CContext, operator: string, results: readonly CResult[]): UnknownValue {
  const given = results.map((result) => ({ result, type: cTypeOfResult(context, result) }));
  const own: SpecialValue = { is: "special", flavour: "operators", holds: cStoresNamed(context.run, "operator") };
  return callUnreadC(context, `operator${operator}`, given, [own]);
}

/** A parameter that is written as an array is a pointer. */
export function cParameterType(context: CContext, syntax: CTypeSyntax): CType {
  const type = resolvedCType(context, syntax.is === "array" ? { is: "pointer", of: syntax.of } : syntax);
  return type.kind === "array" ? cDecayedType(type) : type;
}

export function bindCThis(context: CContext, self: CPlace): void {
  addCConstant(context, "this", undefined, { ...cPointerTo(context, self), shown: undefined }, cPointerType(self.type));
}

/** Runs a routine that was chosen. `prepare` is for a constructor, which sets its members before its body. */
export function invokeCRoutine(
  caller: CContext,
  { routine, scope, defaults }: CChoice,
  given: readonly CArgument[],
  self?: CPlace,
  prepare?: (inner: CContext) => void,
): CResult {
  const { machine, run } = caller;
  const inner: CContext = { ...caller, scope, routine };
  if (routine.signature.isVariadic)
    throw new NotUnderstood("a routine with a variable number of arguments is not read");
  // A default argument does not see the other parameters.
  const all = defaults.map((initial, k) => given[k] ?? cArgumentsOf(inner, initial ? [initial] : [])[0]);
  for (const [k, { name, type: syntax }] of routine.signature.parameters.entries()) {
    const { result, list, type: argumentType } = all[k];
    const type = deducedCType(cParameterType(inner, syntax), argumentType);
    const spelling = name?.name ?? `argument ${k + 1}`;
    const target = type.kind === "reference" ? type.target : type;
    const value = boundCValue(
      caller,
      type,
      list ? run.file.construct(caller, target, list, spelling) : result,
      spelling,
    );
    fillCVariable(inner, spelling, newCVariable(inner, spelling, undefined, type), type, value, false);
  }
  if (self) bindCThis(inner, self);
  const value = callRoutine(machine, scope, () => {
    prepare?.(inner);
    run.file.execute(inner, routine.body ?? []);
    return undefined;
  });
  if (!value) return unknownBecause(machine, `${routine.name} returns no value`);
  if (routine.signature.of.is !== "reference" && !(isCPointer(value) && "isReference" in value)) return value;
  return isCPointer(value)
    ? value.place
    : {
        is: "place",
        type: { kind: "opaque" },
        offset: value.is === "unknown" ? value : unknownBecause(machine, "this reference is not known"),
      };
}

export interface CCallSite {
  readonly name: string;
  readonly explicit?: readonly CTemplateArgument[];
  readonly self?: CPlace;
  readonly isExact?: boolean;
}

/** A static method of another class does not see the members of the object at hand. */
function mayBeMethodOf({ owner, key }: CRoutine, self?: CPlace): boolean {
  const definition = self?.type.kind === "struct" ? self.type.definition : undefined;
  return (
    owner !== undefined &&
    (!definition?.fields || definition.obstacle !== undefined || key.startsWith(`${definition.key}::`))
  );
}

export function callCCallable(
  context: CContext,
  callable: CCallable,
  given: readonly CArgument[],
  site: CCallSite,
): CResult {
  const { name, explicit, self, isExact } = site;
  const choice = chosenCRoutine(context, callable.overloads, given, {
    parent: callable.captured ?? context.run.outside,
    explicit,
    isExact,
  });
  if (choice?.routine.body)
    return invokeCRoutine(context, choice, given, mayBeMethodOf(choice.routine, self) ? self : undefined);
  return callUnreadC(context, name, given, self ? [callable, cPointerTo(context, self)] : [callable], choice?.types);
}

/** The value of `return`, in the routine's type. */
export function cReturnedValue(context: CContext, syntax: CTypeSyntax, initial: CExpression): SourceValue {
  const declared = resolvedCType(context, syntax);
  if (initial.is === "list") return context.run.file.construct(context, declared, initial, "the result");
  const result = evaluateC(context, initial);
  if (declared.kind === "void") return C_NOTHING;
  const type = deducedCType(declared, cTypeOfResult(context, result, initial));
  const value = boundCValue(context, type, result, "the result");
  const reference = { ...value, isReference: true };
  return type.kind === "reference" ? reference : value;
}
