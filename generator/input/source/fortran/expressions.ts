// The values of Fortran's expressions, and the loops that may stand inside them.

import { arrayEntries } from "../machine/arrays.js";
import { doubtfully } from "../machine/doubt.js";
import { checkCellCount } from "../machine/memory.js";
import { exactNumber, settled, truthValue, unknownOfOpen } from "../machine/open.js";
import { newScope } from "../machine/scopes.js";
import { spendWork, unknownBecause } from "../machine/state.js";
import { NotUnderstood, type SourceValue } from "../machine/values.js";
import { fortranConverted, fortranCopyOf } from "./assignment.js";
import { callFortranRoutine, isFortranVariable } from "./calls.js";
import { fortranPlaceOf } from "./designators.js";
import { callsFortranRoutine, fortranRoleOf } from "./effects.js";
import { bindFortranName, type FortranContext, fortranSlots } from "./frames.js";
import { callFortranIntrinsic } from "./intrinsics/table.js";
import { fortranLiteralValue, fortranTypeOf, fortranWhole } from "./kinds.js";
import { fortranOperation, fortranTruthOf, fortranUnaryOperation } from "./operators.js";
import { fortranArray, loadFortranPlace } from "./places.js";
import { fortranStepCount } from "./sections.js";
import type {
  FortranApplication,
  FortranBinary,
  FortranCounter,
  FortranExpression,
  FortranTypeSyntax,
} from "./syntax.js";
import { FORTRAN_INTEGER, type FortranSlot } from "./types.js";

const INDEX: FortranSlot = { type: { is: "number", number: FORTRAN_INTEGER }, lower: [] };
const STEP_WORK = 30;

/** A scope for each step, in which the counter is a variable of its own. */
export function* fortranStepsOf(
  context: FortranContext,
  { variable, from, to, step }: FortranCounter,
  outer = context,
): Generator<FortranContext> {
  const { machine } = context;
  const first = fortranWhole(outer, from);
  const stride = step ? fortranWhole(outer, step) : 1;
  const count = fortranStepCount(first, fortranWhole(outer, to), stride);
  checkCellCount(machine, count);
  for (let k = 0; k < count; k++) {
    spendWork(machine, STEP_WORK);
    const scope = newScope(machine, context.scope, true);
    fortranSlots.set(
      bindFortranName(machine, scope, variable.name, exactNumber(first + k * stride, FORTRAN_INTEGER)),
      INDEX,
    );
    yield { ...context, scope };
  }
}

/** Visits the items of a list, with its implied loops written out. */
export function forEachFortranItem(
  context: FortranContext,
  items: readonly FortranExpression[],
  visit: (context: FortranContext, item: FortranExpression) => void,
): void {
  for (const item of items) {
    if (item.is !== "implied") visit(context, item);
    else for (const inner of fortranStepsOf(context, item.counter)) forEachFortranItem(inner, item.items, visit);
  }
}

function constructed(
  context: FortranContext,
  items: readonly FortranExpression[],
  syntax?: FortranTypeSyntax,
): SourceValue {
  const { machine } = context;
  const type = syntax && fortranTypeOf(context, syntax);
  const cells: SourceValue[] = [];
  let missing: SourceValue | undefined;
  forEachFortranItem(context, items, (inner, item) => {
    const value = settled(machine, evaluateFortran(inner, item));
    // What is not known may be an array of any length.
    if (value.is === "unknown" || value.is === "open") missing ??= value.is === "open" ? unknownOfOpen(value) : value;
    for (const entry of value.is === "array" ? arrayEntries(machine, value, "columns") : [value])
      cells.push(type ? fortranConverted(context, type, entry) : entry);
    checkCellCount(machine, cells.length);
  });
  return missing ?? fortranArray(machine, [cells.length], cells);
}

/** The right side of .and. and .or. need not be worked out if the left decides, and compilers differ in that. */
function binaryValue(context: FortranContext, { operator, left, right }: FortranBinary): SourceValue {
  const { machine, scope } = context;
  const first = evaluateFortran(context, left);
  const isLogical = operator === ".and." || operator === ".or.";
  if (!isLogical || first.is === "array" || !callsFortranRoutine(scope, right))
    return fortranOperation(context, operator, first, evaluateFortran(context, right));
  if (fortranTruthOf(machine, first) === (operator === ".and."))
    return fortranOperation(context, operator, first, evaluateFortran(context, right));
  let second: SourceValue = first;
  doubtfully(machine, unknownBecause(machine, "a compiler may leave out this call"), () => {
    second = evaluateFortran(context, right);
    return undefined;
  });
  return fortranOperation(context, operator, first, second);
}

function appliedValue(context: FortranContext, application: FortranApplication): SourceValue {
  const { machine, scope } = context;
  const { base, args } = application;
  if (isFortranVariable(context, application)) return loadFortranPlace(machine, fortranPlaceOf(context, application));
  if (base.is === "name" && fortranRoleOf(scope, base.name) === "intrinsic")
    return callFortranIntrinsic(context, base.name, args);
  const result = callFortranRoutine(context, base, args);
  if (!result) throw new NotUnderstood("a subroutine is called as a function");
  return result;
}

export function evaluateFortran(context: FortranContext, expression: FortranExpression): SourceValue {
  const { machine } = context;
  spendWork(machine, 1);
  switch (expression.is) {
    case "number":
      return fortranLiteralValue(context, expression);
    case "text":
      return expression;
    case "logical":
      return truthValue(expression.isTrue);
    case "name":
    case "member":
      return loadFortranPlace(machine, fortranPlaceOf(context, expression));
    case "apply":
      return appliedValue(context, expression);
    case "unary":
      return fortranUnaryOperation(machine, expression.operator, evaluateFortran(context, expression.operand));
    case "binary":
      return binaryValue(context, expression);
    case "parenthesis": {
      const value = evaluateFortran(context, expression.inner);
      return value.is === "array" ? fortranCopyOf(machine, { ...value, lower: undefined }) : value;
    }
    case "constructor":
      return constructed(context, expression.items, expression.type);
    case "unknowable":
      for (const part of expression.parts ?? []) evaluateFortran(context, part);
      return unknownBecause(machine, expression.reason);
    case "range":
    case "implied":
    case "star":
      throw new NotUnderstood("a value is needed here");
  }
}
