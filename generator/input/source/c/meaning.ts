// Joins the expressions of C and C++ to the shared statements. When an expression fails, all that it names escapes as well
// as being spoilt, since code that is not understood may have taken the address of any of it.

import { executeStatements } from "../machine/execute.js";
import { letEscape } from "../machine/memory.js";
import { findVariable, type VariableScope } from "../machine/scopes.js";
import { unknownBecause } from "../machine/state.js";
import type { ExpressionMeaning, LoopSteps } from "../machine/statements.js";
import { type CellStore, NotUnderstood, type SourceValue } from "../machine/values.js";
import { callUnreadCOperator } from "./calls.js";
import { constructedCValue } from "./construct.js";
import { cElementAt, cLengthOf, isCSequencePlace } from "./containers.js";
import { type CContext, type CResult, cTypeOfStore, isCPointer, isCTypeValue } from "./context.js";
import { isCBuiltIn } from "./dispatch.js";
import { evaluateCExpression, isCNamedValue } from "./expressions.js";
import { cLocalStore, cOutsideStore, cStoresNamed } from "./names.js";
import { cConditionOf } from "./operators.js";
import { cMovedPlace, cPlaceAnywhere, cPointerTo, cTemporary } from "./places.js";
import { resolvedCType, staticCType } from "./resolve.js";
import { cAsPlace } from "./subscripts.js";
import type { CExpression, CList, CRangeHeader, CStatements, CUnread } from "./syntax.js";
import { C_OPAQUE, type CType, cDecayedType, cNumberKindOfName } from "./types.js";
import { boundCValue, deducedCType, fillCVariable, newCVariable } from "./variables.js";

const isLibraryName = (name: string): boolean =>
  isCBuiltIn(name) ||
  isCNamedValue(name) ||
  ["std", "vector", "array", "this"].includes(name) ||
  cNumberKindOfName(name) !== undefined;

/** Code that is not read may declare any name that it holds. Each is opaque for the rest of the block. */
function hideNames(context: CContext, { names, opening }: CUnread): void {
  const { machine, scope, run } = context;
  const first = cLocalStore(context, opening) ?? run.global.members.stores.get(opening);
  const isVariable = first && !isCTypeValue(first.cells[0]) && cTypeOfStore(context, first).kind !== "opaque";
  if (isVariable || ["if", "for", "while", "do", "switch", "return", "*", "("].includes(opening)) return;
  run.destroying.add(scope);
  for (const name of names) {
    const outer = cLocalStore(context, name) ?? run.global.members.stores.get(name);
    const isOwnLibrary = scope === run.global && isCBuiltIn(name) && names.indexOf(name) < 2;
    if (scope.members.stores.has(name) || (isLibraryName(name) && !outer && !isOwnLibrary)) continue;
    letEscape(machine, [newCVariable(context, name, undefined, C_OPAQUE)]);
  }
}

function escapeNamed(context: CContext, expression: CExpression, names: Iterable<string>): void {
  const { machine, run } = context;
  const stores: CellStore[] = [];
  for (const name of [...names, "this", "operator"]) {
    const local = cLocalStore(context, name);
    const declared = local ? [local] : cStoresNamed(run, name);
    const isOutside =
      declared.length === 0 &&
      expression.is !== "unread" &&
      expression.is !== "declare" &&
      !isLibraryName(name) &&
      name !== "operator";
    const outside = isOutside ? cOutsideStore(context, name, machine.statement) : run.outside.members.stores.get(name);
    // Code that is not read may name a global variable that a local one hides.
    const all = [
      ...declared,
      ...(outside ? [outside] : []),
      ...(expression.is === "unread" ? cStoresNamed(run, name) : []),
    ];
    stores.push(...all);
  }
  letEscape(machine, stores);
  if (expression.is === "unread") hideNames(context, expression);
}

function failingClosed<T>(context: CContext, expression: CExpression, work: () => T): T {
  const { machine } = context;
  const { statement } = machine;
  try {
    return work();
  } catch (error) {
    if (error instanceof NotUnderstood) escapeNamed(context, expression, statement.names);
    throw error;
  }
}

function listedRange(context: CContext, list: CList): CResult {
  const element = list.items[0] && staticCType(context, list.items[0].value);
  if (!element) throw new NotUnderstood("the type of this list is not known");
  const type: CType = { kind: "array", element: cDecayedType(element), length: list.items.length };
  return cTemporary(context, constructedCValue(context, type, list, "a list"), type);
}

function rangeSteps(context: CContext, { name: { name }, type: syntax, range }: CRangeHeader): LoopSteps {
  const whole = cAsPlace(
    context,
    range.is === "list" ? listedRange(context, range) : evaluateCExpression(context, range),
  );
  const isSequence = isCSequencePlace(whole);
  const length = isSequence ? cLengthOf(context, whole) : callUnreadCOperator(context, " begin", [whole]);
  const element = isSequence ? whole.type.element : C_OPAQUE;
  const first = isSequence ? cElementAt(context, whole, 0, true) : undefined;
  function* items(count: number): Iterable<SourceValue> {
    for (let k = 0; first && k < count; k++) yield cPointerTo(context, cMovedPlace(first, k));
  }
  function bind(scope: VariableScope, item: SourceValue): void {
    const inner = { ...context, scope };
    const store = newCVariable(inner, name, undefined, C_OPAQUE);
    const unknown = item.is === "unknown" ? item : unknownBecause(context.machine, "this item is not known");
    const vague = first ? cMovedPlace(first, unknown) : cPlaceAnywhere(C_OPAQUE, unknown);
    const type = deducedCType(resolvedCType(context, syntax), element);
    fillCVariable(
      inner,
      name,
      store,
      type,
      boundCValue(context, type, isCPointer(item) ? item.place : vague, name),
      false,
    );
  }
  return { items: typeof length === "number" ? items(length) : length, sources: [], bind, hasScope: true };
}

/** The steps of a loop whose range has failed. Its variable must still hide any outer one. */
function stepsOf(context: CContext, header: CRangeHeader): LoopSteps {
  try {
    return rangeSteps(context, header);
  } catch (error) {
    if (error instanceof NotUnderstood) escapeNamed(context, header, context.machine.statement.names);
    if (error instanceof NotUnderstood) newCVariable(context, header.name.name, undefined, C_OPAQUE);
    throw error;
  }
}

export function executeCStatements(outer: CContext, statements: CStatements): void {
  const meaning: ExpressionMeaning<CExpression> = {
    evaluate(_, scope, expression) {
      const context = { ...outer, scope };
      return failingClosed(context, expression, () => {
        const result = evaluateCExpression(context, expression);
        return result.is === "place" ? undefined : result;
      });
    },
    test(_, scope, condition) {
      const context = { ...outer, scope };
      return failingClosed(context, condition, () => cConditionOf(context, condition));
    },
    iterate(_, scope, header) {
      if (header.is !== "range") throw new NotUnderstood("this loop is not understood");
      return stepsOf({ ...outer, scope }, header);
    },
    changeable: (scope, names) => names.filter((name) => findVariable(scope, name)),
  };
  executeStatements({ machine: outer.machine, scope: outer.scope, meaning }, statements);
}
