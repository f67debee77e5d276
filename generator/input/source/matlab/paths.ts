// The values of a name and the steps after it, such as s.A(1, :) or pack.f(x){2}. Only the value at hand tells whether a
// step is a subscript, a field, or a call of a function, a handle or a method.

import { withRank } from "../machine/memory.js";
import { namesSize, newOpen, spacingPowerOf } from "../machine/open.js";
import { mayFail, spendWork, unknownBecause } from "../machine/state.js";
import { NotUnderstood, type SourcePlace, type SourceValue, type UnknownValue } from "../machine/values.js";
import { callMatlabHandle, callMatlabMethod, callMatlabName, isMatlabFunction } from "./calls.js";
import { foldedShape, MATLAB_COLON } from "./indexing.js";
import { orUnknownInMatlab } from "./library.js";
import { readMatlabPart } from "./reading.js";
import { isMatlabMethod, matlabCalleeOf, mayCallOwnRoutine, newMatlabObject } from "./routines.js";
import { matlabShapeOf } from "./shaping.js";
import { frozenValue, letHandlesEscape } from "./sharing.js";
import type { MatlabAccess } from "./storing.js";
import type { MatlabExpression, MatlabName, MatlabPath, MatlabStep } from "./syntax.js";
import { matlabDouble, matlabTextIn } from "./values.js";
import {
  type MatlabContext,
  type MatlabWorkspace,
  matlabVariable,
  unfollowedCall,
  unreadMatlabCall,
} from "./workspace.js";

/** The work of a name with its steps, in the units of `spendWork`. */
const PATH_WORK = 20;

const valuesIn = (context: MatlabContext, expression: MatlabExpression, outputs: number): SourceValue[] =>
  context.workspace.values(context, expression, outputs);

/** The items of a list, in which c{:} or s.x may stand for any number of values. */
interface ItemList {
  readonly values: readonly SourceValue[];
  /** Set if it is not known how many there are. */
  readonly doubt?: UnknownValue;
}

/** Works something out. If that fails, the doubt names this place, unless it stems from an earlier one. */
export function attemptInMatlab(
  { workspace }: MatlabContext,
  place: SourcePlace | undefined,
  operands: readonly SourceValue[],
  work: () => SourceValue,
): SourceValue {
  return attemptList(workspace, place, operands, () => [work()])[0];
}

function attemptList(
  { machine }: MatlabWorkspace,
  place: SourcePlace | undefined,
  operands: readonly SourceValue[],
  work: () => SourceValue[],
): SourceValue[] {
  return orUnknownInMatlab(machine, operands, () => {
    try {
      return work();
    } catch (error) {
      if (!(error instanceof NotUnderstood) || error.place || !place) throw error;
      throw new NotUnderstood(error.reason, { line: place.line, column: place.column });
    }
  });
}

function mayBeList(expression: MatlabExpression): boolean {
  if (expression.is === "group") return mayBeList(expression.inner);
  return expression.is === "path" && expression.steps.some(({ is }) => is !== "()");
}

export function matlabItems(
  contextOf: (k: number) => MatlabContext,
  expressions: readonly MatlabExpression[],
): ItemList {
  const lists = expressions.map((expression, k) => valuesIn(contextOf(k), expression, 1));
  const doubtful = lists.filter((_, k) => mayBeList(expressions[k]));
  return { values: lists.flat(), doubt: doubtful.flat().find((value) => value.is === "unknown") };
}

/** The subscripts or the field of a step on `base`. */
export function accessOfStep(context: MatlabContext, step: MatlabStep, base: SourceValue): MatlabAccess | UnknownValue {
  const { workspace } = context;
  const { machine } = workspace;
  if (step.is === ".") {
    const name = context.workspace.value(context, step.field);
    const text = attemptInMatlab(context, step, [], () => ({ is: "text", text: matlabTextIn(machine, name) }));
    return text.is === "text"
      ? { is: ".", field: text.text }
      : unknownBecause(machine, "the name of this field is not known", step);
  }
  const count = step.subscripts.length;
  const endOf = (k: number): SourceValue =>
    attemptInMatlab(context, step, [], () => {
      if (
        step.subscripts.some((each, l) => l !== k && mayBeList(each) && valuesIn({ workspace }, each, 1).length !== 1)
      )
        throw new NotUnderstood('"end" beside a list of subscripts is not read');
      return matlabDouble(foldedShape(matlabShapeOf(machine, base), count)[k]);
    });
  const { values, doubt } = matlabItems((k) => ({ workspace, end: () => endOf(k) }), step.subscripts);
  return doubt ?? { is: step.is, subscripts: values };
}

/** A name that the file gives no value. After code that is not read, only a size or a spacing keeps its meaning. */
function undefinedName(workspace: MatlabWorkspace, name: MatlabName): SourceValue {
  const { machine, scope, globals, routine } = workspace;
  const { lost } = scope.members;
  const doubt = unknownBecause(machine, `the value of ${name.name} is not read here`, name);
  if (lost && !namesSize(name.name) && spacingPowerOf(name.name) === 0) return lost;
  if (name.name === "ans" || (workspace.caller && routine?.parameters.includes(name.name))) return doubt;
  // It may be a function of no arguments.
  if (globals.stores.size > 0) unreadMatlabCall(workspace, name.name, []);
  return newOpen(machine, name.name, name);
}

function callByName(
  context: MatlabContext,
  name: string,
  step: MatlabStep | undefined,
  outputs: number,
): SourceValue[] {
  const { workspace } = context;
  const { values, doubt } = matlabItems(() => context, step?.is === "()" ? step.subscripts : []);
  const countsInputs =
    matlabCalleeOf(workspace, name) !== undefined || name === "feval" || isMatlabMethod(workspace, name);
  if (doubt && countsInputs) return [unfollowedCall(workspace, name, values, doubt.reason)];
  return callMatlabName(workspace, name, values, outputs);
}

/** The value of a path that starts with no variable, and the steps that are left. */
function startOfCall(
  context: MatlabContext,
  base: MatlabName,
  steps: readonly MatlabStep[],
  outputs: number,
): [SourceValue[], readonly MatlabStep[]] {
  const { workspace } = context;
  const { classdef } = workspace.file;
  const fields: string[] = [];
  for (const step of steps) {
    if (step.is !== "." || step.field.is !== "text") break;
    fields.push(step.field.text);
  }
  const dotted = [base.name, ...fields].join(".");
  const isConstant =
    base.name === classdef?.name && classdef.properties.some(({ variable }) => variable.name === fields[0]);
  if (isConstant)
    return [attemptList(workspace, base, [], () => [newMatlabObject(workspace, classdef, fields[0])]), steps];
  const usesFields = matlabCalleeOf(workspace, dotted) !== undefined || !isMatlabFunction(workspace, base.name);
  const name = usesFields ? dotted : base.name;
  const rest = steps.slice(usesFields ? fields.length : 0);
  const hasArguments = rest[0]?.is === "()";
  const isCall = hasArguments || isMatlabFunction(workspace, name) || (rest.length === 0 && outputs !== 1);
  if (!isCall) return [[undefinedName(workspace, base)], steps];
  const left = rest.slice(hasArguments ? 1 : 0);
  return [callByName(context, name, rest[0], left.length > 0 ? 1 : outputs), left];
}

/** obj.name or obj.name(…), where that may be a method; undefined if it is a field. */
function methodResults(
  context: MatlabContext,
  value: SourceValue,
  [step, next]: readonly MatlabStep[],
  outputs: number,
): SourceValue[] | undefined {
  const { workspace } = context;
  const isObject = value.is === "open" || (value.is === "record" && value.flavour === "object");
  if (!isObject || step.is !== "." || step.field.is !== "text") return undefined;
  const name = step.field.text;
  const member = value.members.stores.get(name)?.cells[0];
  if (member && member.is !== "open") return undefined;
  if (value.is === "open" && !isMatlabMethod(workspace, name) && next?.is !== "()" && outputs > 0) return undefined;
  if (member?.is === "open" && member.members.stores.size > 0) return undefined;
  const { values, doubt } = matlabItems(
    () => ({ workspace, end: () => unknownBecause(workspace.machine, '"end" is not read here') }),
    next?.is === "()" ? next.subscripts : [],
  );
  const inputs = [frozenValue(value), ...values];
  return (!doubt && callMatlabMethod(workspace, name, inputs, outputs)) || [unreadMatlabCall(workspace, name, inputs)];
}

function stepOn(context: MatlabContext, value: SourceValue, step: MatlabStep, outputs: number): SourceValue[] {
  const { workspace } = context;
  const { machine, file } = workspace;
  if (value.is === "special" && step.is === "()") {
    const { values, doubt } = matlabItems(() => ({ workspace }), step.subscripts);
    return doubt
      ? [unfollowedCall(workspace, "@", values, doubt.reason)]
      : callMatlabHandle(workspace, value, values, outputs);
  }
  const access = accessOfStep(context, step, value);
  const subscripts = "subscripts" in access ? access.subscripts : [];
  const results =
    access.is === "unknown"
      ? [access]
      : attemptList(workspace, step, [], () => readMatlabPart(machine, value, access, file.classdef?.guarded));
  if (results[0]?.is !== "unknown") return results;
  // What is not known may be a function, or an object with a method.
  if (value.is === "unknown" || (value.is === "open" && value.members.stores.size === 0))
    unreadMatlabCall(workspace, "a function handle", subscripts);
  else if (value.is !== "array" || !value.type) letHandlesEscape(machine, [value]);
  const isEntry = access.is === "()" && subscripts.every(({ is }) => is === "number");
  return isEntry ? [withRank(results[0], 0)] : results;
}

export function matlabPathValues(
  context: MatlabContext,
  { base, steps }: Pick<MatlabPath, "base" | "steps">,
  outputs: number,
): SourceValue[] {
  const { workspace } = context;
  const { machine } = workspace;
  spendWork(machine, PATH_WORK);
  const variable = base.is === "name" ? matlabVariable(workspace, base.name) : context.workspace.value(context, base);
  // A call in a subscript may change a shared variable, whose old value is the one that is indexed.
  if (variable && workspace.shared.size > 0 && mayCallOwnRoutine(workspace, steps)) frozenValue(variable);
  let [values, rest] =
    !variable && base.is === "name" ? startOfCall(context, base, steps, outputs) : [[variable ?? MATLAB_COLON], steps];
  while (rest.length > 0) {
    const value = values.length === 1 ? values[0] : unknownBecause(machine, "a list of values has no parts", rest[0]);
    const length = rest[1]?.is === "()" ? 2 : 1;
    const results = methodResults(context, value, rest, rest.length > length ? 1 : outputs);
    values = results ?? stepOn(context, value, rest[0], rest.length > 1 ? 1 : outputs);
    rest = rest.slice(results ? length : 1);
  }
  for (const value of values) if (value.is === "unknown") mayFail(machine, value);
  return values.map(frozenValue);
}
