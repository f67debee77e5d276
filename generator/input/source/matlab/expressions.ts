// The values of MATLAB's expressions. Every part of an expression is worked out even if another fails, so that no call in
// it is overlooked. What is not understood has an unknown value.

import { quoted } from "../../../errors.js";
import { doubtfully } from "../machine/doubt.js";
import { literalNumber } from "../machine/numbers.js";
import { namesSize, newOpen, spacingPowerOf, truthValue } from "../machine/open.js";
import { type Machine, mayFail, spendWork, unknownBecause } from "../machine/state.js";
import { DOUBLE, NotUnderstood, type SourcePlace, type SourceValue, type UnknownValue } from "../machine/values.js";
import {
  callMatlabHandle,
  callMatlabMethod,
  callMatlabName,
  isMatlabFunction,
  matlabClosure,
  matlabHandleTo,
} from "./calls.js";
import { foldedShape, MATLAB_COLON } from "./indexing.js";
import { matlabJoined, matlabSteps, rowOfSteps } from "./joining.js";
import { orUnknownInMatlab } from "./library.js";
import { matlabBinary, matlabTruth, matlabUnary } from "./operators.js";
import { readMatlabPart } from "./reading.js";
import { isMatlabMethod, matlabCalleeOf, mayCallOwnRoutine, newMatlabObject } from "./routines.js";
import { matlabShapeOf } from "./shaping.js";
import { frozenValue, letHandlesEscape } from "./sharing.js";
import type { MatlabAccess } from "./storing.js";
import type {
  MatlabBinary,
  MatlabBrackets,
  MatlabExpression,
  MatlabName,
  MatlabPath,
  MatlabRange,
  MatlabStep,
} from "./syntax.js";
import { asMatlabArray, matlabCells, matlabDouble, matlabTextIn } from "./values.js";
import { type MatlabWorkspace, matlabVariable, unfollowedCall, unreadMatlabCall } from "./workspace.js";

/** Where an expression stands. Inside a subscript, `end` gives the value of that word. */
export interface MatlabContext {
  readonly workspace: MatlabWorkspace;
  readonly end?: () => SourceValue;
}

/** The items of a list, in which c{:} or s.x may stand for any number of values. */
interface ItemList {
  readonly values: readonly SourceValue[];
  /** Set if it is not known how many there are. */
  readonly doubt?: UnknownValue;
}

/** The work of one node of an expression, and of a name with its steps, in the units of `spendWork`. */
const NODE_WORK = 3;
const PATH_WORK = 20;

const literals = new WeakMap<object, SourceValue>();

/** Works something out. If that fails, the doubt names this place, unless it stems from an earlier one. */
function attempt(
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

function numberOfDigits(machine: Machine, { digits, line }: { digits: string; line: number }): SourceValue {
  if (!/^[\d.]+([ed][+-]?\d+)?$/i.test(digits))
    throw new NotUnderstood(`${quoted(digits)} is no real number in decimals`);
  return literalNumber(machine, digits.replace(/d/i, "e"), DOUBLE, line);
}

function mayBeList(expression: MatlabExpression): boolean {
  if (expression.is === "group") return mayBeList(expression.inner);
  return expression.is === "path" && expression.steps.some(({ is }) => is !== "()");
}

function itemsOf(contextOf: (k: number) => MatlabContext, expressions: readonly MatlabExpression[]): ItemList {
  const lists = expressions.map((expression, k) => matlabValues(contextOf(k), expression, 1));
  const doubtful = lists.filter((_, k) => mayBeList(expressions[k]));
  return { values: lists.flat(), doubt: doubtful.flat().find((value) => value.is === "unknown") };
}

/** The subscripts or the field of a step on `base`. */
export function accessOfStep(context: MatlabContext, step: MatlabStep, base: SourceValue): MatlabAccess | UnknownValue {
  const { workspace } = context;
  const { machine } = workspace;
  if (step.is === ".") {
    const name = matlabValue(context, step.field);
    const text = attempt(context, step, [], () => ({ is: "text", text: matlabTextIn(machine, name) }));
    return text.is === "text"
      ? { is: ".", field: text.text }
      : unknownBecause(machine, "the name of this field is not known", step);
  }
  const count = step.subscripts.length;
  const endOf = (k: number): SourceValue =>
    attempt(context, step, [], () => {
      if (
        step.subscripts.some(
          (each, l) => l !== k && mayBeList(each) && matlabValues({ workspace }, each, 1).length !== 1,
        )
      )
        throw new NotUnderstood('"end" beside a list of subscripts is not read');
      return matlabDouble(foldedShape(matlabShapeOf(machine, base), count)[k]);
    });
  const { values, doubt } = itemsOf((k) => ({ workspace, end: () => endOf(k) }), step.subscripts);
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
  const { values, doubt } = itemsOf(() => context, step?.is === "()" ? step.subscripts : []);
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
  const { values, doubt } = itemsOf(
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
    const { values, doubt } = itemsOf(() => ({ workspace }), step.subscripts);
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
  return results;
}

function pathValues(
  context: MatlabContext,
  { base, steps }: Pick<MatlabPath, "base" | "steps">,
  outputs: number,
): SourceValue[] {
  const { workspace } = context;
  const { machine } = workspace;
  spendWork(machine, PATH_WORK);
  const variable = base.is === "name" ? matlabVariable(workspace, base.name) : matlabValue(context, base);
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

function bracketsValue(context: MatlabContext, { is, rows, ...place }: MatlabBrackets): SourceValue {
  const { machine } = context.workspace;
  const widths: number[] = [];
  const joined = rows.map((row) => {
    const { values, doubt } = itemsOf(() => context, row.items);
    if (doubt) letHandlesEscape(machine, values);
    const value =
      doubt ??
      attempt(context, row, values, () =>
        is === "cell" ? cellRow(context, values) : matlabJoined(machine, values, 1),
      );
    if (value.is === "number" || (value.is === "array" && value.store.cells.length > 0))
      widths.push(asMatlabArray(machine, value).shape[1]);
    else widths.push(0);
    return value;
  });
  if (is === "cell" && rows.length === 0) return matlabCells(machine, [0, 0], []);
  const first = widths.findIndex((width) => width > 0);
  const odd = widths.findIndex((width) => width > 0 && width !== widths[first]);
  return attempt(context, rows[odd] ?? place, joined, () => {
    if (odd >= 0)
      throw new NotUnderstood(`row ${odd + 1} has ${widths[odd]} entries, and row ${first + 1} has ${widths[first]}`);
    return matlabJoined(machine, joined, 0);
  });
}

function cellRow({ workspace }: MatlabContext, values: readonly SourceValue[]): SourceValue {
  if (values.length === 0) throw new NotUnderstood("the shape of this empty cell array is not certain");
  return matlabCells(workspace.machine, [1, values.length], values);
}

/** The truth of a value. `isSingle` says that an array is an error here. */
export function matlabHolds(context: MatlabContext, value: SourceValue, isSingle = false): boolean | UnknownValue {
  const { machine } = context.workspace;
  const result = attempt(context, undefined, [], () => {
    if (isSingle && value.is === "array") throw new NotUnderstood("&& and || are only read for single values");
    const holds = matlabTruth(machine, value);
    return typeof holds === "boolean" ? truthValue(holds) : holds;
  });
  return result.is === "unknown" ? result : result === truthValue(true);
}

function shortCircuit(context: MatlabContext, { operator, left, right }: MatlabBinary): SourceValue {
  const first = matlabHolds(context, matlabValue(context, left), true);
  if (first === (operator === "||")) return truthValue(first);
  if (typeof first !== "boolean") {
    doubtfully(context.workspace.machine, first, () => void matlabValue(context, right));
    return first;
  }
  const second = matlabHolds(context, matlabValue(context, right), true);
  return typeof second === "boolean" ? truthValue(second) : second;
}

export function combinedInMatlab(
  context: MatlabContext,
  binary: MatlabBinary,
  a: SourceValue,
  b: SourceValue,
): SourceValue {
  return attempt(context, binary, [a, b], () => matlabBinary(context.workspace.machine, binary.operator, a, b));
}

export const limitsOfRange = (context: MatlabContext, { first, step, last }: MatlabRange): SourceValue[] =>
  (step ? [first, step, last] : [first, last]).map((limit) => matlabValue(context, limit));

/** The value of an expression that must have just one. */
export function matlabValue(context: MatlabContext, expression: MatlabExpression): SourceValue {
  const { workspace } = context;
  const { machine } = workspace;
  spendWork(machine, NODE_WORK);
  switch (expression.is) {
    case "number": {
      const value =
        literals.get(expression) ?? attempt(context, expression, [], () => numberOfDigits(machine, expression));
      if (value.is === "number") literals.set(expression, value);
      return value;
    }
    case "text": {
      const isDisputed = expression.isDoubleQuoted && expression.text.includes("\\");
      return isDisputed
        ? unknownBecause(machine, "MATLAB and Octave differ on a backslash in double quotes")
        : expression;
    }
    case "colon":
      return MATLAB_COLON;
    case "end":
      return context.end?.() ?? unknownBecause(machine, '"end" stands outside a subscript');
    case "group":
      return matlabValue(context, expression.inner);
    case "unary": {
      const operand = matlabValue(context, expression.operand);
      return attempt(context, undefined, [operand], () => matlabUnary(machine, expression.operator, operand));
    }
    case "binary":
      if (expression.operator === "&&" || expression.operator === "||") return shortCircuit(context, expression);
      return combinedInMatlab(
        context,
        expression,
        matlabValue(context, expression.left),
        matlabValue(context, expression.right),
      );
    case "range": {
      const limits = limitsOfRange(context, expression);
      return attempt(context, undefined, limits, () => rowOfSteps(machine, matlabSteps(machine, limits)));
    }
    case "matrix":
    case "cell":
      return bracketsValue(context, expression);
    case "handle":
      return matlabHandleTo(workspace, expression.routine);
    case "anonymous":
      return matlabClosure(workspace, expression);
    case "name":
    case "path": {
      const values = matlabValues(context, expression, 1);
      return values.length === 1
        ? values[0]
        : unknownBecause(machine, `one value is needed here, and there are ${values.length}`);
    }
  }
}

/** All values of an expression, for a statement that wants so many. One unknown stands for all that are missing. */
export function matlabValues(context: MatlabContext, expression: MatlabExpression, outputs: number): SourceValue[] {
  if (expression.is === "name") return pathValues(context, { base: expression, steps: [] }, outputs);
  return expression.is === "path" ? pathValues(context, expression, outputs) : [matlabValue(context, expression)];
}
