// Evaluates the expressions of C and C++. This is the list of what is understood: each sort of expression has its case.

import { letEscape, spoilEscaped } from "../machine/memory.js";
import { exactNumber, truthValue } from "../machine/open.js";
import { unknownBecause } from "../machine/state.js";
import { NotUnderstood, type SourceValue, type SpecialValue } from "../machine/values.js";
import { cValueOf } from "./access.js";
import { cCharacter, cLiteral, cNumberOperation, cSignOperation, cTruthValue } from "./arithmetic.js";
import { callUnreadCOperator, cReturnedValue } from "./calls.js";
import { constructedCValue } from "./construct.js";
import { C_NOTHING, C_NULL, C_STREAM, type CContext, type CResult, isCCallable, isCPointer } from "./context.js";
import { declareC, declareCEnum, declareCStruct } from "./declare.js";
import { cCallResult, cLambdaValue } from "./dispatch.js";
import { cHeapPointer, freeCMemory } from "./heap.js";
import { cMathConstant } from "./mathematics.js";
import { addCConstant, addCStore, cDeclaredPlace, cDeclaredStore, cUndeclaredPlace } from "./names.js";
import { cArrayOf, cHeldType } from "./objects.js";
import { cAssignResult, cBinaryResult, cChoiceResult, cConditionOf, cStepResult, isCClassLike } from "./operators.js";
import { cMemberPlace, cPlaceAnywhere, cPointerTo, cRetypedPlace, cTemporary } from "./places.js";
import { resolvedCType } from "./resolve.js";
import { cAsPlace, cSubscriptPlace, cTargetOf } from "./subscripts.js";
import type { CExpression, CName } from "./syntax.js";
import { C_OPAQUE, C_SIZE, type CType, cBytesOf } from "./types.js";
import { boundCValue } from "./variables.js";

type Node<Is> = CExpression & { is: Is };

/** The value that a switch compares its cases with. It is wrapped, so that it is not found as a variable. */
interface SwitchValue extends SpecialValue {
  readonly value: SourceValue;
}

const NAMED_VALUES: ReadonlyMap<string, SourceValue> = new Map([
  ["true", truthValue(true)],
  ["false", truthValue(false)],
  ["NULL", C_NULL],
  ["nullptr", C_NULL],
  ...["cout", "cerr", "clog", "endl", "stdout", "stderr"].map((name): [string, SourceValue] => [name, C_STREAM]),
] satisfies [string, SourceValue][]);

export const isCNamedValue = (name: string): boolean => NAMED_VALUES.has(name) || name.startsWith("M_");

const literals = new WeakMap<CExpression, SourceValue>();

/** A loop meets the same literal many times. */
function literal(context: CContext, expression: Node<"number" | "character" | "text">): SourceValue {
  const value = literals.get(expression) ?? cLiteral(context, expression.text, expression.line, expression.column);
  literals.set(expression, value);
  return value;
}

/** The limits of the number types are no inputs, so no stand-in may be taken for them. */
const LIMIT_NAME = /^(U?INT\w*|U?L?LONG|U?SHRT|[SU]?CHAR|SIZE|L?DBL|FLT)_(MAX|MIN|EPSILON)$/;

function named(context: CContext, name: CName): CResult {
  const declared = cDeclaredPlace(context, name);
  if (!declared && LIMIT_NAME.test(name.name))
    return unknownBecause(context.machine, `the value of ${name.name} is not read`);
  return (
    declared ??
    NAMED_VALUES.get(name.name) ??
    cMathConstant(context.machine, name.name) ??
    cUndeclaredPlace(context, name)
  );
}

function unary(context: CContext, { operator, operand }: Node<"unary">): CResult {
  if (operator === "!") {
    const holds = cConditionOf(context, operand);
    return typeof holds === "boolean" ? cTruthValue(context, !holds) : holds;
  }
  const result =
    operator === "&" && operand.is === "subscript"
      ? cSubscriptPlace(context, operand, "address")
      : evaluateCExpression(context, operand);
  const isRoutine = isCCallable(result) || (result.is === "place" && result.type.kind === "routine");
  if (operator === "*") {
    const isRoutinePointer =
      result.is === "place" && result.type.kind === "pointer" && result.type.target.kind === "routine";
    return isRoutine || isRoutinePointer ? cValueOf(context, result) : cTargetOf(context, result, 0);
  }
  if (operator === "&") {
    if (isRoutine || result.is === "unknown") return cValueOf(context, result);
    if (result.is !== "place") throw new NotUnderstood("this has no address");
    return cPointerTo(context, result);
  }
  if (isCClassLike(context, result)) return callUnreadCOperator(context, operator, [result]);
  return cSignOperation(context.machine, operator, cValueOf(context, result));
}

function member(context: CContext, { object, member: name }: Node<"member">): CResult {
  const result = cAsPlace(context, evaluateCExpression(context, object));
  if (result.is === "place") {
    const key = result.type.kind === "struct" ? `${result.type.definition.key}::${name}` : "";
    const isStatic =
      context.run.global.members.stores.has(key) &&
      !(result.type.kind === "struct" && result.type.definition.fields?.has(name));
    const within = { prefixes: [""], usings: [] };
    return isStatic
      ? named(context, {
          is: "name",
          name,
          qualifier: key.slice(0, -name.length),
          within,
          line: context.machine.statement.line,
        })
      : cMemberPlace(context, result, name);
  }
  letEscape(context.machine, [result]);
  return cPlaceAnywhere(
    C_OPAQUE,
    result.is === "unknown" ? result : unknownBecause(context.machine, "this has no members"),
  );
}

/** An array that was declared without its first size gets it from its value. */
const completed = (type: CType, value: SourceValue): CType =>
  type.kind === "array" && value.is === "array" ? { ...type, length: value.shape[0] } : type;

function cast(context: CContext, { type: syntax, operand }: Node<"cast">): CResult {
  const type = resolvedCType(context, syntax);
  if (operand.is === "list" || operand.is === "arguments") {
    const value = constructedCValue(context, type, operand, "a value");
    return operand.is === "list" && type.kind !== "foreign"
      ? cTemporary(context, value, completed(type, value))
      : value;
  }
  const result = evaluateCExpression(context, operand);
  if (type.kind === "void") return C_NOTHING;
  if (type.kind === "reference" && result.is === "place" && !type.target.isConst)
    return cRetypedPlace(context, result, type.target);
  if (type.kind === "reference") throw new NotUnderstood("this cast to a reference is not read");
  return boundCValue(context, type, result, "a cast");
}

function allocated(context: CContext, { type: syntax, initial }: Node<"new" | "result">): CResult {
  const { machine } = context;
  const type = cHeldType(machine, resolvedCType(context, syntax));
  const value = constructedCValue(context, type, initial, `the memory from line ${machine.statement.line}`);
  if (type.kind === "array") return cHeapPointer(context, value, type.element);
  return cHeapPointer(context, cArrayOf(machine, { kind: "array", element: type, length: 1 }, [value]), type);
}

function deleted(context: CContext, operand: CExpression): CResult {
  const value = cValueOf(context, evaluateCExpression(context, operand));
  const isPlain =
    value === C_NULL || (isCPointer(value) && ["number", "pointer", "array"].includes(value.place.type.kind));
  if (!isPlain && context.run.file.hasDestructors) return callUnreadCOperator(context, " delete", [value]);
  freeCMemory(context, value);
  return C_NOTHING;
}

function switched(context: CContext, { is, operand }: Node<"switch" | "case" | "delete">): CResult {
  const value = cValueOf(context, evaluateCExpression(context, operand));
  if (is === "switch") {
    const kept: SwitchValue = { is: "special", flavour: "switch", holds: [], value };
    addCConstant(context, "switch", undefined, kept, C_OPAQUE);
    return C_NOTHING;
  }
  const kept = context.scope.members.stores.get("switch")?.cells[0];
  if (!kept || !("flavour" in kept) || kept.flavour !== "switch")
    return unknownBecause(context.machine, "the value of this switch is not known");
  return cNumberOperation(context, "==", (kept as SwitchValue).value, value);
}

export function evaluateCExpression(context: CContext, expression: CExpression): CResult {
  const { machine, run } = context;
  switch (expression.is) {
    case "name":
      return named(context, expression);
    case "number":
      return literal(context, expression);
    case "character":
      return cCharacter(context, expression.text, expression.line);
    case "text":
      return { is: "text", text: expression.text };
    case "subscript":
      return cSubscriptPlace(context, expression);
    case "member":
      return member(context, expression);
    case "unary":
      return unary(context, expression);
    case "step":
      return cStepResult(context, expression);
    case "binary":
      return cBinaryResult(context, expression);
    case "assign":
      return cAssignResult(context, expression);
    case "choice":
      return cChoiceResult(context, expression);
    case "call":
      return cCallResult(context, expression);
    case "lambda":
      return cLambdaValue(context, expression);
    case "cast":
      return cast(context, expression);
    case "new":
      return allocated(context, expression);
    case "delete":
      return deleted(context, expression.operand);
    case "sizeof": {
      const type = resolvedCType(context, expression.type);
      const isSized =
        type.kind !== "foreign" && type.kind !== "opaque" && !(type.kind === "array" && type.length === undefined);
      return isSized
        ? exactNumber(cBytesOf(type), C_SIZE)
        : unknownBecause(machine, "the size of this type is not known");
    }
    case "result":
      return expression.initial ? cReturnedValue(context, expression.type, expression.initial) : C_NOTHING;
    case "switch":
    case "case":
      return switched(context, expression);
    case "declare":
      declareC(context, expression);
      return C_NOTHING;
    case "struct":
      declareCStruct(context, expression);
      return C_NOTHING;
    case "enum":
      declareCEnum(context, expression);
      return C_NOTHING;
    case "using": {
      const store = cDeclaredStore(context, expression.target);
      const hidden = expression.key !== undefined && run.global.members.stores.has(expression.key);
      if (hidden) throw new NotUnderstood("routines of one name from several namespaces are not read");
      if (store) addCStore(context, expression.name.name, expression.key, store);
      return C_NOTHING;
    }
    case "destroy":
      if (run.destroying.has(context.scope))
        spoilEscaped(machine, unknownBecause(machine, "a destructor that is not read may change it"));
      return C_NOTHING;
    case "unread":
      throw new NotUnderstood(expression.reason, expression);
    case "list":
    case "arguments":
    case "range":
      throw new NotUnderstood("a list in braces is not understood here");
  }
}
