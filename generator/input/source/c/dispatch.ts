// Finds what a call calls: a routine or a lambda of the file, a method, a routine of the library, or something unknown.

import { doubtfully } from "../machine/doubt.js";
import { newScope } from "../machine/scopes.js";
import { unknownBecause } from "../machine/state.js";
import { spellingOfSyntax } from "../machine/statements.js";
import type { SpecialValue } from "../machine/values.js";
import { cValueOf } from "./access.js";
import { cArgumentsOf, callCCallable, callUnreadC } from "./calls.js";
import { callCSequenceMethod, isCSequencePlace, onlySizesCVector } from "./containers.js";
import {
  C_NOTHING,
  C_STREAM,
  type CContext,
  type CPlace,
  type CResult,
  cTypeOfStore,
  evaluateC,
  isCCallable,
} from "./context.js";
import { callCLibrary, isCLibraryName } from "./library.js";
import { callCMath, isCMathName } from "./mathematics.js";
import { callCMatrixMethod, cRoundEntry } from "./matrices.js";
import {
  addCStore,
  cDeclaredPlace,
  cLocalStore,
  cStoresNamed,
  cThisPlace,
  cUndeclaredPlace,
  newCCallable,
} from "./names.js";
import { copiedCValue } from "./objects.js";
import { hasCEffects } from "./order.js";
import { cHeldAt, cMemberPlace, cPlaceOfStore, cPointerTo } from "./places.js";
import { cAsPlace } from "./subscripts.js";
import type { CCall, CExpression, CLambda, CName } from "./syntax.js";
import { fillCVariable, newCVariable } from "./variables.js";

export const isCBuiltIn = (name: string): boolean => isCLibraryName(name) || isCMathName(name);

/** A lambda shares the variables that it captures by reference, and has constant copies of the others. */
export function cLambdaValue(context: CContext, { routine, captures }: CLambda): CResult {
  const { machine, run } = context;
  const inner = { ...context, scope: newScope(machine, run.outside) };
  const modes = new Map(captures);
  for (const name of [...spellingOfSyntax(routine).names, "this"]) {
    const store = cLocalStore(context, name);
    if (!store) continue;
    const type = cTypeOfStore(context, store);
    const isShared =
      (modes.get(name) ?? modes.get("") ?? true) ||
      name === "this" ||
      type.kind === "opaque" ||
      (type.isConst && type.kind !== "reference");
    if (isShared) {
      addCStore(inner, name, undefined, store);
      continue;
    }
    const place = cPlaceOfStore(context, store, type);
    const held = type.kind === "array" ? store.cells[0] : cValueOf(context, place);
    const own = place.type.kind === "array" && type.kind === "reference" ? ({ kind: "opaque" } as const) : place.type;
    fillCVariable(inner, name, newCVariable(inner, name, undefined, own), own, copiedCValue(machine, held, own), false);
  }
  return newCCallable(context, [routine], inner.scope);
}

function callLibrary(context: CContext, name: CName, operands: readonly CExpression[]): CResult {
  const { machine } = context;
  if (name.name === "assert") {
    // NDEBUG may leave it out.
    const cause = unknownBecause(machine, "it depends on whether assertions are checked");
    doubtfully(machine, cause, () => void cArgumentsOf(context, operands));
    return C_NOTHING;
  }
  const given = cArgumentsOf(context, operands);
  const isStandard = ["", "::", "std::"].includes(name.qualifier) && !name.templateArguments;
  const areNumbers = given.every(
    ({ type, list }) => !list && (!type || type.kind === "number" || type.kind === "foreign"),
  );
  const seesStd = name.qualifier === "std::" || name.within.usings.includes("std::");
  let result: CResult | undefined;
  const followsRoundingMode = context.run.file.setsRounding && /^rint[fl]?$/.test(name.name);
  if (followsRoundingMode) result = unknownBecause(machine, "it depends on the rounding mode");
  else if (isStandard && isCMathName(name.name) && areNumbers)
    result = callCMath(
      context,
      name,
      given.map((each) => cValueOf(context, each.result)),
    );
  else if (isStandard) result = callCLibrary(context, name.name, seesStd, given);
  const self = cThisPlace(context);
  const mayBeMethod = self?.type.kind === "struct" && cHeldAt(context, self).is === "record";
  return (
    result ??
    callUnreadC(context, name.qualifier + name.name, given, self && mayBeMethod ? [cPointerTo(context, self)] : [])
  );
}

function callMethod(
  context: CContext,
  callee: CExpression & { is: "member" },
  operands: readonly CExpression[],
): CResult {
  const { run } = context;
  const { member } = callee;
  const object = cAsPlace(context, evaluateC(context, callee.object));
  const cleared = object.is === "place" ? callCMatrixMethod(context, object, member, operands) : undefined;
  if (cleared) return cleared;
  const given = cArgumentsOf(context, operands);
  if (
    (object === C_STREAM || (object.is === "place" && object.type.kind === "stream")) &&
    /^(precision|setf|flush|width|open|close|is_open|str)$/.test(member)
  )
    return unknownBecause(context.machine, "the state of a stream is not known");
  const known = isCSequencePlace(object) ? callCSequenceMethod(context, object, member, given) : undefined;
  if (known) return known;
  if (object.is === "place" && onlySizesCVector(context, object, member, given)) return C_NOTHING;
  const definition = object.is === "place" && object.type.kind === "struct" ? object.type.definition : undefined;
  if (object.is === "place" && definition) {
    const method = run.global.members.stores.get(`${definition.key}::${member}`)?.cells[0];
    if (isCCallable(method) && !mayBeOverridden(context, member))
      return callCCallable(context, method, given, { name: member, self: object });
    const field = definition.fields?.has(member) ? cValueOf(context, cMemberPlace(context, object, member)) : undefined;
    if (isCCallable(field)) return callCCallable(context, field, given, { name: member });
  }
  const namesakes: SpecialValue = { is: "special", flavour: "methods", holds: cStoresNamed(run, member) };
  const handed = object.is === "place" ? cPointerTo(context, object) : object;
  return callUnreadC(context, member, given, [handed, namesakes]);
}

/** Whether a virtual method of that name is declared, so that the object's own class decides what is called. */
const mayBeOverridden = ({ run }: CContext, name: string): boolean =>
  run.file.routines.some((routine) => routine.isVirtual && routine.name === name);

/** A name from elsewhere that may be an array with round subscripts. */
function outsideArray(context: CContext, name: CName, isWritten: boolean): CPlace | undefined {
  const isUsed = isWritten || context.run.outside.members.stores.has(name.name);
  return isUsed && name.qualifier === "" && !isCBuiltIn(name.name) ? cUndeclaredPlace(context, name) : undefined;
}

/** `isWritten` says that the result is assigned to. */
export function cCallResult(context: CContext, { callee, operands }: CCall, isWritten = false): CResult {
  const { run } = context;
  if (callee.is === "member") return callMethod(context, callee, operands);
  const declared = callee.is === "name" ? cDeclaredPlace(context, callee) : evaluateC(context, callee);
  const name = callee.is === "name" ? callee.name : "a pointer to a routine";
  const array = declared ?? (callee.is === "name" ? outsideArray(context, callee, isWritten) : undefined);
  const entry = array?.is === "place" ? cRoundEntry(context, array, operands, isWritten) : undefined;
  if (entry) return entry;
  const value = declared && cValueOf(context, declared);
  // A prototype alone may just repeat that of the library.
  const isRepeated = isCCallable(value) && isCBuiltIn(name) && value.overloads.every(({ body }) => !body);
  if (callee.is === "name" && (!declared || isRepeated)) return callLibrary(context, callee, operands);
  const given = cArgumentsOf(context, operands);
  const self = cThisPlace(context);
  // The class of an argument may bring routines of its own namespace into view.
  const hasRivals = new Set(cStoresNamed(run, name)).size > 1 && given.some(({ type }) => type?.kind === "struct");
  const isUnsure =
    hasRivals ||
    (hasCEffects(callee) && operands.some(hasCEffects)) ||
    (self !== undefined && mayBeOverridden(context, name));
  if (isCCallable(value) && !isUnsure) {
    const isExact =
      isCBuiltIn(name) &&
      run.file.dialect !== "c" &&
      !value.captured &&
      !value.overloads[0].owner &&
      (isCMathName(name) || (callee.is === "name" && callee.within.usings.includes("std::")));
    return callCCallable(context, value, given, {
      name,
      self,
      isExact,
      explicit: callee.is === "name" ? callee.templateArguments : undefined,
    });
  }
  const namesakes: SpecialValue = {
    is: "special",
    flavour: "methods",
    holds: [...cStoresNamed(run, name), ...cStoresNamed(run, "operator")],
  };
  const handed = declared?.is === "place" ? [cPointerTo(context, declared)] : [value ?? C_NOTHING];
  return callUnreadC(
    context,
    name,
    [...given, ...(declared?.is === "place" ? [{ result: declared, type: declared.type }] : [])],
    [...handed, namesakes, ...(self ? [cPointerTo(context, self)] : [])],
  );
}
