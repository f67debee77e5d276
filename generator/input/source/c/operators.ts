// The operators of C and C++ on values of any type: arithmetic, pointers, logic, the choice ?: and assignment. On an object
// of a class they are calls that are not read.

import { doubtfully } from "../machine/doubt.js";
import { letEscape, unknownFrom } from "../machine/memory.js";
import { exactNumber } from "../machine/open.js";
import { unknownBecause } from "../machine/state.js";
import { DOUBLE, NotUnderstood, type SourceValue, type UnknownValue } from "../machine/values.js";
import { assignCPlace, cTruthOf, cValueAs, cValueOf, putCValue } from "./access.js";
import { cCommonType, cNumberOperation, cTruthValue, isCComparison } from "./arithmetic.js";
import { callUnreadCOperator } from "./calls.js";
import { constructedCValue } from "./construct.js";
import { cIndexIn } from "./containers.js";
import {
  C_NOTHING,
  C_NULL,
  C_STREAM,
  type CContext,
  type CPlace,
  type CResult,
  evaluateC,
  isCObject,
  isCPointer,
} from "./context.js";
import { cCallResult } from "./dispatch.js";
import { cDistance } from "./library.js";
import { cMatrixAt, fillCMatrix, scaleCMatrix } from "./matrices.js";
import { cDeclaredStore } from "./names.js";
import { hasCEffects, unorderedC, watchedC } from "./order.js";
import { cCellOf, cMovedPlace, cPlaceAnywhere, cPointerTo, cReachOf } from "./places.js";
import { cTypeOfResult, staticCType } from "./resolve.js";
import { cSubscriptPlace } from "./subscripts.js";
import type { CExpression } from "./syntax.js";
import { C_INT, C_OPAQUE, cInteger, isSameCType } from "./types.js";
import { noteCMacroWrite } from "./views.js";

type Node<Is> = CExpression & { is: Is };

/** Whether an operator on it may be overloaded. */
export function isCClassLike(context: CContext, result: CResult): boolean {
  if (result.is !== "place") return isCObject(result) || (result.is === "unknown" && hasOperators(context));
  const { kind } = result.type;
  return (
    kind === "struct" ||
    kind === "sequence" ||
    (kind === "opaque" && context.run.file.dialect !== "c") ||
    (kind === "foreign" && hasOperators(context))
  );
}

/** Streams and assignments are dealt with where they stand. */
const hasOperators = ({ run }: CContext): boolean =>
  [...run.file.overloaded].some((operator) => !["<<", "="].includes(operator));

function pointerOperation(context: CContext, operator: string, a: SourceValue, b: SourceValue): SourceValue {
  const { machine } = context;
  const isNull = (value: SourceValue): boolean => value === C_NULL || (value.is === "number" && value.held === 0);
  if ((operator === "==" || operator === "!=") && (isNull(a) || isNull(b))) {
    const isSet = cTruthOf(context, isNull(a) ? b : a);
    return typeof isSet === "boolean" ? cTruthValue(context, isSet === (operator === "!=")) : isSet;
  }
  if (isCPointer(a) && isCPointer(b) && (operator === "-" || isCComparison(operator))) {
    const distance = cDistance(context, b.place, a.place);
    if (typeof distance !== "number") return distance;
    const difference = exactNumber(distance, cInteger(64));
    return operator === "-" ? difference : cNumberOperation(context, operator, difference, exactNumber(0, C_INT));
  }
  const pointer = isCPointer(b) && operator === "+" ? b : a;
  const steps = pointer === a ? b : a;
  if (!isCPointer(pointer) || !["+", "-"].includes(operator) || steps.is === "special" || steps.is === "text")
    return isCComparison(operator)
      ? unknownBecause(machine, "this comparison is not read")
      : unknownFrom(machine, [a, b], `"${operator}" is not read on these operands`);
  const count = cIndexIn(context, steps);
  return cPointerTo(
    context,
    cMovedPlace(pointer.place, typeof count === "number" && operator === "-" ? -count : count),
  );
}

export function cValueOperation(context: CContext, operator: string, a: SourceValue, b: SourceValue): SourceValue {
  if ([a, b].some(({ is }) => is === "special" || is === "text")) return pointerOperation(context, operator, a, b);
  const result = cNumberOperation(context, operator, a, b);
  // A name whose type is not known may be a pointer.
  const untyped =
    result.is === "unknown" && "+-".includes(operator) ? [a, b].filter((side) => side.is === "open" && !side.type) : [];
  letEscape(context.machine, untyped);
  return result;
}

export function cConditionOf(context: CContext, expression: CExpression): boolean | UnknownValue {
  const result = evaluateC(context, expression);
  return isCClassLike(context, result)
    ? callUnreadCOperator(context, " bool", [result])
    : cTruthOf(context, cValueOf(context, result));
}

function logical(context: CContext, { operator, left, right }: Node<"binary" | "assign">): SourceValue {
  const decisive = operator === "||";
  const first = cConditionOf(context, left);
  if (first === decisive) return cTruthValue(context, decisive);
  let second: boolean | UnknownValue = first;
  if (typeof first === "boolean") second = cConditionOf(context, right);
  else {
    doubtfully(context.machine, first, () => {
      if (cConditionOf(context, right) === decisive) second = decisive;
      return undefined;
    });
  }
  return typeof second === "boolean" ? cTruthValue(context, second) : second;
}

export function cBinaryResult(context: CContext, expression: Node<"binary" | "assign">): CResult {
  const { operator, left, right } = expression;
  if (operator === "&&" || operator === "||") return logical(context, expression);
  if ((operator === "," || operator === "<<") && fillCMatrix(context, expression)) return C_NOTHING;
  if (operator === ",") {
    const first = evaluateC(context, left);
    const second = evaluateC(context, right);
    const isOverloaded =
      first.is === "unknown" ? left.is === "binary" && context.run.file.dialect !== "c" : isCClassLike(context, first);
    return isOverloaded ? callUnreadCOperator(context, operator, [first, second]) : second;
  }
  const sides = [left, right];
  const results: CResult[] = [];
  const [a, b] = unorderedC(context, sides, (k) => {
    const result = evaluateC(context, sides[k]);
    results.push(result);
    return isCClassLike(context, result) ? C_NOTHING : cValueOf(context, result);
  });
  if (a === C_STREAM && operator === "<<" && (b !== C_NOTHING || !context.run.file.overloaded.has("<<"))) return a;
  // Streams and matrices from elsewhere read and write with << and >>.
  const [object] = results;
  const isStream =
    ["<<", ">>"].includes(operator) &&
    a.is !== "number" &&
    cTypeOfResult(context, object, left)?.kind !== "number" &&
    context.run.file.dialect !== "c";
  if (a === C_NOTHING || b === C_NOTHING || isStream) return callUnreadCOperator(context, operator, results);
  return cValueOperation(context, operator, a, b);
}

export function cChoiceResult(context: CContext, expression: Node<"choice">): CResult {
  const { machine } = context;
  const { condition, first, second } = expression;
  const holds = cConditionOf(context, condition);
  if (typeof holds !== "boolean") {
    const type = staticCType(context, expression);
    const places: CPlace[] = [];
    for (const branch of [first, second]) {
      doubtfully(machine, holds, () => {
        const result = evaluateC(context, branch);
        if (result.is === "place") places.push(result);
        return cValueOf(context, result);
      });
    }
    if (places.length < 2 || context.run.file.dialect === "c") return holds;
    // In C++ it may be assigned to, or bound to a reference.
    letEscape(machine, places.flatMap(cReachOf));
    return cPlaceAnywhere(type ?? C_OPAQUE, holds);
  }
  const result = evaluateC(context, holds ? first : second);
  const own = cTypeOfResult(context, result);
  const other = staticCType(context, holds ? second : first);
  if (own && other && isSameCType(own, other) && context.run.file.dialect !== "c") return result;
  if (isCClassLike(context, result))
    return other?.kind === "struct" && context.run.file.dialect === "c"
      ? result
      : callUnreadCOperator(context, "?:", [result]);
  const value = cValueOf(context, result);
  if (value.is === "special" || value.is === "text" || value.is === "unknown") return value;
  if (
    value.is === "number" &&
    value.held === 0 &&
    other &&
    other.kind !== "number" &&
    ["pointer", "array"].includes(other.kind)
  )
    return C_NULL;
  if (!other && result.is === "place") letEscape(machine, cReachOf(result));
  if (own?.kind === "number" && own.number === DOUBLE && result.is !== "place") return value;
  const type =
    own?.kind === "number" && other?.kind === "number"
      ? { ...own, number: cCommonType(own.number, other.number) }
      : undefined;
  if (type) return cValueAs(context, value, type);
  return cPlaceAnywhere(C_OPAQUE, unknownFrom(machine, [value], "the type of the other branch of ?: is not known"));
}

/** The numbers that are written through an unknown count for the name that it starts from, so that it is reported. */
function noteLostWrite(context: CContext, target: CExpression): void {
  const { machine, run } = context;
  if (target.is === "subscript") noteLostWrite(context, target.base);
  if (target.is === "member") noteLostWrite(context, target.object);
  if (target.is === "unary") noteLostWrite(context, target.operand);
  if (target.is === "call") noteLostWrite(context, target.callee);
  const store =
    target.is === "name" ? (cDeclaredStore(context, target) ?? run.outside.members.stores.get(target.name)) : undefined;
  if (store?.cells[0].is !== "unknown") return;
  store.writers ??= new Set();
  store.writers.add(machine.statement);
}

function writtenResult(context: CContext, target: CExpression): CResult {
  if (target.is === "subscript") return cSubscriptPlace(context, target, "write");
  return target.is === "call" ? cCallResult(context, target, true) : evaluateC(context, target);
}

/** The place that an assignment writes to. */
function targetOf(context: CContext, target: CExpression): CPlace {
  const result = writtenResult(context, target);
  if (result.is !== "place" || !result.region || result.region.leaf.kind === "opaque") noteLostWrite(context, target);
  if (result.is === "unknown") return cPlaceAnywhere(C_OPAQUE, result);
  if (result.is !== "place") throw new NotUnderstood("this cannot be assigned to");
  if (target.is === "subscript" && target.macro && !target.macro.indices.some(hasCEffects)) {
    const indices = target.macro.indices.map((index) =>
      cIndexIn(context, cValueOf(context, evaluateC(context, index))),
    );
    if (indices.every((index) => typeof index === "number"))
      noteCMacroWrite(context, result, target.macro.name, indices);
  }
  return result;
}

function evaluatedSides(
  context: CContext,
  { operator, left, right }: Node<"binary" | "assign">,
): { place: CPlace; source: CResult; old?: SourceValue } {
  let old: SourceValue | undefined;
  const [source, place] = unorderedC(context, [right, left], (k): CResult => {
    if (k === 0) {
      const result = evaluateC(context, right);
      return isCClassLike(context, result) ? result : cValueOf(context, result);
    }
    const target = targetOf(context, left);
    if (operator !== "" && !isCClassLike(context, target)) old = cValueOf(context, target);
    return target;
  });
  if (place.is !== "place") throw new NotUnderstood("this cannot be assigned to");
  return { place, source, old };
}

/** As in i = i++, a side effect may not change the target too. The body of a routine ends before the assignment. */
function checkedSides(context: CContext, expression: Node<"binary" | "assign">): ReturnType<typeof evaluatedSides> {
  if (
    !hasCEffects(expression.right) ||
    (expression.right.is === "call" && !expression.right.operands.some(hasCEffects))
  )
    return evaluatedSides(context, expression);
  return watchedC(context, (log) => {
    const start = log.length;
    const sides = evaluatedSides(context, expression);
    const cell = cCellOf(context, sides.place);
    if (log.slice(start).some(({ store, index, read }) => !read && store === cell?.store && index === cell.index))
      throw new NotUnderstood("a variable is changed twice in one expression");
    return sides;
  });
}

export function cAssignResult(context: CContext, expression: Node<"binary" | "assign">): CResult {
  const { operator, left, right } = expression;
  if (right.is === "list" && operator === "") {
    const place = targetOf(context, left);
    const value = constructedCValue(
      context,
      place.type.kind === "foreign" ? { kind: "foreign", name: place.type.name } : place.type,
      right,
      place.name ?? "a value",
    );
    if (hasCEffects(left) || hasCEffects(right))
      throw new NotUnderstood("an assignment of a list with side effects is not read");
    putCValue(context, place, value);
    return place;
  }
  const { place, source, old } = checkedSides(context, expression);
  const matrix = cMatrixAt(context, place);
  if (matrix) {
    const factor = cValueOf(context, source);
    if (factor.is !== "number" && factor.is !== "open")
      throw new NotUnderstood("this operation on a matrix is not read");
    scaleCMatrix(context, matrix, operator, factor);
    return place;
  }
  const sourceType = cTypeOfResult(context, source);
  const isCopy =
    operator === "" && (source.is === "unknown" || (sourceType !== undefined && isSameCType(sourceType, place.type)));
  const isUnfollowed = place.type.kind === "struct" && place.type.definition.obstacle !== undefined;
  if (
    isUnfollowed ||
    (!isCopy && (isCClassLike(context, place) || (source.is !== "unknown" && isCClassLike(context, source))))
  ) {
    const cause = callUnreadCOperator(context, `${operator}=`, [place, source]);
    if (context.run.file.dialect === "c") putCValue(context, place, cause);
    return cPlaceAnywhere(C_OPAQUE, cause);
  }
  const value = cValueOf(context, source);
  assignCPlace(context, place, old ? cValueOperation(context, operator, old, value) : value);
  return place;
}

export function cStepResult(context: CContext, { operator, operand, isPostfix }: Node<"step">): CResult {
  const place = targetOf(context, operand);
  if (isCClassLike(context, place)) return callUnreadCOperator(context, operator + operator, [place]);
  const old = cValueOf(context, place);
  assignCPlace(context, place, cValueOperation(context, operator, old, exactNumber(1, C_INT)));
  return isPostfix ? old : place;
}
