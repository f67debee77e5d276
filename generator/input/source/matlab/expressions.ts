// The values of MATLAB's expressions. Every part of an expression is worked out even if another fails, so that no call in
// it is overlooked. What is not understood has an unknown value.

import { quoted } from "../../../errors.js";
import { doubtfully } from "../machine/doubt.js";
import { withRank } from "../machine/memory.js";
import { literalNumber } from "../machine/numbers.js";
import { truthValue } from "../machine/open.js";
import { type Machine, spendWork, unknownBecause } from "../machine/state.js";
import { DOUBLE, NotUnderstood, type SourceValue, type UnknownValue } from "../machine/values.js";
import { matlabClosure, matlabHandleTo } from "./calls.js";
import { MATLAB_COLON } from "./indexing.js";
import { matlabJoined, matlabSteps, rowOfSteps } from "./joining.js";
import { matlabBinary, matlabTruth, matlabUnary } from "./operators.js";
import { attemptInMatlab, matlabItems, matlabPathValues } from "./paths.js";
import { letHandlesEscape } from "./sharing.js";
import type { MatlabBinary, MatlabBrackets, MatlabExpression, MatlabRange } from "./syntax.js";
import { asMatlabArray, matlabCells } from "./values.js";
import type { MatlabContext } from "./workspace.js";

/** The work of one node of an expression, in the units of `spendWork`. */
const NODE_WORK = 3;

const literals = new WeakMap<object, SourceValue>();

function numberOfDigits(machine: Machine, { digits, line }: { digits: string; line: number }): SourceValue {
  if (!/^[\d.]+([ed][+-]?\d+)?$/i.test(digits))
    throw new NotUnderstood(`${quoted(digits)} is no real number in decimals`);
  return literalNumber(machine, digits.replace(/d/i, "e"), DOUBLE, line);
}

function bracketsValue(context: MatlabContext, { is, rows, ...place }: MatlabBrackets): SourceValue {
  const { machine } = context.workspace;
  const widths: number[] = [];
  const joined = rows.map((row) => {
    const { values, doubt } = matlabItems(() => context, row.items);
    if (doubt) letHandlesEscape(machine, values);
    const value =
      doubt ??
      attemptInMatlab(context, row, values, () =>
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
  return attemptInMatlab(context, rows[odd] ?? place, joined, () => {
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
  const result = attemptInMatlab(context, undefined, [], () => {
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
  return attemptInMatlab(context, binary, [a, b], () => matlabBinary(context.workspace.machine, binary.operator, a, b));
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
        literals.get(expression) ?? attemptInMatlab(context, expression, [], () => numberOfDigits(machine, expression));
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
      return attemptInMatlab(context, undefined, [operand], () => matlabUnary(machine, expression.operator, operand));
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
      return attemptInMatlab(context, undefined, limits, () => rowOfSteps(machine, matlabSteps(machine, limits)));
    }
    case "matrix":
    case "cell": {
      const value = bracketsValue(context, expression);
      const isLong = expression.rows.length > 1 || expression.rows[0]?.items.length > 1;
      return isLong ? withRank(value, 2) : value;
    }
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
  if (expression.is === "name") return matlabPathValues(context, { base: expression, steps: [] }, outputs);
  return expression.is === "path" ? matlabPathValues(context, expression, outputs) : [matlabValue(context, expression)];
}
