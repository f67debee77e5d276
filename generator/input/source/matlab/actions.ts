// What MATLAB's statements do: assignments, conditions, switches and the heads of loops. This is the meaning that the
// machine works through.

import { doubtfully, postponeJump } from "../machine/doubt.js";
import { doubtOver, writeCell } from "../machine/memory.js";
import { switchTest } from "../machine/open.js";
import type { VariableScope } from "../machine/scopes.js";
import { Jump, type Machine, unknownBecause } from "../machine/state.js";
import type { ExpressionMeaning, LoopSteps } from "../machine/statements.js";
import { NotUnderstood, type SourceValue, type UnknownValue } from "../machine/values.js";
import { assignInMatlab, bindInMatlab } from "./assignment.js";
import { isMatlabFunction } from "./calls.js";
import { isLeftOut } from "./commands.js";
import { combinedInMatlab, limitsOfRange, matlabHolds, matlabValue, matlabValues } from "./expressions.js";
import { foldedShape, MATLAB_COLON, matlabIndexed } from "./indexing.js";
import { type MatlabSteps, matlabSteps } from "./joining.js";
import { orUnknownInMatlab } from "./library.js";
import { matlabBinary } from "./operators.js";
import { matlabCalleeOf, namesAssignedIn } from "./routines.js";
import { frozenValue, letHandlesEscape } from "./sharing.js";
import { MATLAB_VARIABLE_SETTERS, type MatlabAction, type MatlabExpression, matlabNodesIn } from "./syntax.js";
import { asMatlabArray, isCellArray, knownMatlabValue, matlabDouble, unwrapped } from "./values.js";
import {
  letNestedEscape,
  linkGlobal,
  type MatlabContext,
  type MatlabWorkspace,
  matlabStore,
  matlabVariable,
  mayChangeAnything,
  spoilWorkspace,
  workspaceOfScope,
} from "./workspace.js";

const holdsBrackets = (expression: MatlabExpression): boolean =>
  [...matlabNodesIn(expression)].some((node) => "rows" in node);

/** An expression on its own sets `ans`. If it spells out an array at the top level, that is found as "table". */
function show(workspace: MatlabWorkspace, expression: MatlabExpression): void {
  const { machine, scope } = workspace;
  const [value] = matlabValues({ workspace }, expression, 0);
  const answer = scope.members.stores.get("ans");
  if (answer) writeCell(machine, answer, 0, unknownBecause(machine, "the value of ans is not read"));
  const isCertain = machine.depth === 0 && machine.loops === 0 && machine.uncertainties.length === 0;
  const isTable = value?.is === "unknown" ? expression.is !== "path" : value !== undefined;
  if (isCertain && isTable && !workspace.routine && holdsBrackets(expression))
    machine.lives.push({ name: "table", value, writers: [machine.statement], notes: [] });
}

function declareShared(
  workspace: MatlabWorkspace,
  { is, variables }: Extract<MatlabAction, { variables: unknown }>,
): void {
  const { machine, scope, routine, shared } = workspace;
  for (const { name } of variables) {
    const isLate = matlabVariable(workspace, name) !== undefined && shared.get(name) !== "global";
    const doubt =
      doubtOver(machine, scope.members) ??
      (isLate ? unknownBecause(machine, `${name} is declared after its use`) : undefined);
    // It is not known which variable the name stands for from here on.
    if (doubt) postponeJump(machine, new Jump("return"), doubt);
    linkGlobal(workspace, name, is === "global" ? name : `${routine?.line}:${name}`);
    if (doubt) writeCell(machine, matlabStore(workspace, name), 0, doubt);
  }
}

function evaluate(machine: Machine, scope: VariableScope, action: MatlabAction): undefined {
  const workspace = workspaceOfScope(scope);
  switch (action.is) {
    case "assign":
      return void assignInMatlab(workspace, action);
    case "show":
      return void show(workspace, action.value);
    case "subject":
      return void workspace.subjects.set(action.key, matlabValue({ workspace }, action.value));
    case "global":
    case "persistent":
      return void declareShared(workspace, action);
    case "default":
      if (isLeftOut(workspace, action.variable.name))
        bindInMatlab(workspace, action.variable.name, matlabValue({ workspace }, action.value), false);
      return undefined;
    case "forget":
      return void bindInMatlab(workspace, action.variable.name, unknownBecause(machine, action.reason), false);
    default:
      throw new NotUnderstood("this is no statement");
  }
}

/** At the head of `if` and `while`, | and & leave out their right side once a single value on the left decides. */
function conditionValue(context: MatlabContext, expression: MatlabExpression): SourceValue {
  const { machine } = context.workspace;
  if (expression.is === "group") return conditionValue(context, expression.inner);
  if (expression.is !== "binary" || !["|", "&"].includes(expression.operator)) return matlabValue(context, expression);
  const left = conditionValue(context, expression.left);
  const isSingle = left.is === "number" || left.is === "open";
  const holds = isSingle ? matlabHolds(context, left) : undefined;
  if (holds === (expression.operator === "|")) return matlabDouble(Number(holds));
  if (left.is === "unknown" || typeof holds === "object") {
    const cause = left.is === "unknown" ? left : unknownBecause(machine, "this condition is not known");
    doubtfully(machine, cause, () => void conditionValue(context, expression.right));
    return cause;
  }
  return combinedInMatlab(
    context,
    expression,
    holds === undefined ? left : matlabDouble(Number(holds)),
    conditionValue(context, expression.right),
  );
}

function matchesCase(machine: Machine, subject: SourceValue, label: SourceValue): SourceValue {
  if (isCellArray(label)) {
    for (const item of label.store.cells) {
      const matches = matchesCase(machine, subject, item);
      if (matches.is !== "number" || matches.held) return matches;
    }
    return matlabDouble(0);
  }
  const tested = switchTest(machine, subject, label);
  if (tested) return tested;
  const sides = [subject, label].map((side) => knownMatlabValue(machine, side));
  const texts = sides.flatMap((side) => (side.is === "text" ? [side.text] : []));
  // Octave compares a letter with a number by its code.
  const isDisputed =
    sides.some(({ is }) => is !== "text" && is !== "number") || (texts.length === 1 && texts[0].length === 1);
  if (isDisputed) throw new NotUnderstood("a switch is read for single numbers or for texts");
  return texts.length > 0
    ? matlabDouble(Number(texts[0] === texts[1]))
    : matlabBinary(machine, "==", sides[0], sides[1]);
}

function test(machine: Machine, scope: VariableScope, action: MatlabAction): boolean | UnknownValue {
  const context = { workspace: workspaceOfScope(scope) };
  if (action.is === "condition") return matlabHolds(context, conditionValue(context, action.value));
  const subject = action.is === "case" ? context.workspace.subjects.get(action.key) : undefined;
  if (action.is !== "case" || !subject) throw new NotUnderstood("this is no condition");
  const label = matlabValue(context, action.value);
  return matlabHolds(context, orUnknownInMatlab(machine, [], () => [matchesCase(machine, subject, label)])[0]);
}

/** A loop takes the columns of an array. */
function stepsOfLoop(workspace: MatlabWorkspace, source: MatlabExpression): MatlabSteps {
  const { machine } = workspace;
  if (source.is === "range") return matlabSteps(machine, limitsOfRange({ workspace }, source));
  const array = asMatlabArray(machine, matlabValue({ workspace }, source));
  const [height, count] = foldedShape(array.shape, 2);
  if (array.flavour === "structs" || (height === 0 && count > 0))
    throw new NotUnderstood("MATLAB and Octave differ on the steps of this loop");
  return { count, item: (k) => unwrapped(matlabIndexed(machine, array, [MATLAB_COLON, matlabDouble(k + 1)])) };
}

function iterate(machine: Machine, scope: VariableScope, action: MatlabAction): LoopSteps {
  if (action.is !== "loop") throw new NotUnderstood("this is no loop");
  const workspace = workspaceOfScope(scope);
  const { count, item } = stepsOfLoop(workspace, action.value);
  const { name } = action.variable;
  function* items(): Generator<SourceValue> {
    for (let k = 0; k < count; k++) yield item(k);
  }
  if (count === 0)
    bindInMatlab(workspace, name, unknownBecause(machine, "the variable of a loop without steps is not read"), true);
  return {
    items: items(),
    sources: [],
    bind: (_, value) => bindInMatlab(workspace, name, value, true),
    hasScope: false,
  };
}

/** A statement that fails has worked out all its values by then. Code that does not parse may also call anything it names. */
function changeable(scope: VariableScope, names: readonly string[], action?: MatlabAction): readonly string[] {
  const workspace = workspaceOfScope(scope);
  const { machine, file } = workspace;
  const isVariable = (name: string, k: number): boolean =>
    k === 0 || matlabVariable(workspace, name) !== undefined || !isMatlabFunction(workspace, name);
  const changed = action ? [...namesAssignedIn(action)] : names.filter(isVariable);
  if (!action && (file.reachesVariables || names.some((name) => MATLAB_VARIABLE_SETTERS.has(name))))
    spoilWorkspace(workspace, mayChangeAnything(machine, "this statement"));
  if (!action && names.some((name) => matlabCalleeOf(workspace, name))) letNestedEscape(workspace);
  for (const name of changed) {
    const [value] = matlabStore(workspace, name).cells;
    // What the variable shares with others is frozen, and what it may share through a handle escapes.
    letHandlesEscape(machine, [frozenValue(value)]);
  }
  return changed;
}

export const MATLAB_MEANING: ExpressionMeaning<MatlabAction> = { evaluate, test, iterate, changeable };
