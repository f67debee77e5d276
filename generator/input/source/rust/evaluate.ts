// The meaning of Rust's expressions. An expression that names a place gives that, and any other a value.

import { doubtfully, postponeJump } from "../machine/doubt.js";
import { checkCellCount, newList, unknownFrom, unknownOfFailure } from "../machine/memory.js";
import { negatedNumber, truthOfNumber, wholeNumberIn } from "../machine/numbers.js";
import { exactNumber, settled, settledAsSize, truthValue } from "../machine/open.js";
import { rebindVariable } from "../machine/scopes.js";
import { Jump, unknownBecause } from "../machine/state.js";
import { spellingOfSyntax } from "../machine/statements.js";
import { NotUnderstood, type SourceValue, type UnknownValue } from "../machine/values.js";
import { RUST_INTEGER, rustCast, rustLiteral, rustOperation } from "./arithmetic.js";
import { bindRustPattern, rustPartsOf } from "./bindings.js";
import {
  applyRustClosure,
  callRustFunction,
  callRustPath,
  callUnreadRust,
  newRustStruct,
  type RustContext,
  rustClosureOf,
  rustUnit,
} from "./calls.js";
import { mayHideRustMethod, ownRustMethod } from "./dispatch.js";
import { rustScaledOperation } from "./matrices.js";
import { rustStandardMethod } from "./methods.js";
import { rustPlaceOfName, rustVariableNamed } from "./names.js";
import { variablesOfRustPattern } from "./patterns.js";
import {
  dereferencedRustPlace,
  dereferencedRustValue,
  indexedRustPlace,
  isRustRange,
  type RustPlace,
  type RustRange,
  readRustPlace,
  rustArrayOf,
  rustContentOf,
  rustFieldPlace,
  rustReferenceTo,
  rustTargetOf,
  rustTemporary,
  unwrappedRustValue,
  writeRustPlace,
} from "./places.js";
import { rustWordsOf } from "./precision.js";
import type { RustExpression, RustMethodCall, RustName, RustPattern } from "./syntax.js";

type Node<Sort extends RustExpression["is"]> = RustExpression & { readonly is: Sort };

/** It decides between `index` and `index_mut`. For the owner of a method, the compiler goes by that method. */
type Access = "read" | "write" | "either";

function entryPlace(context: RustContext, { owner, index }: Node<"index">, access: Access): RustPlace {
  const { machine, items } = context;
  const array = placeOf(context, owner, access);
  const subscript = evaluateRust(context, index);
  const place = dereferencedRustPlace(machine, array);
  const content = rustContentOf(machine, place);
  if (content.is === "array" && content.flavour === "nalgebra" && subscript.is !== "list")
    throw new NotUnderstood("a matrix with one subscript is not read");
  const own = ownRustMethod(items, content, access === "write" ? "index_mut" : "index");
  if (!own) return indexedRustPlace(machine, array, subscript);
  const entry = rustTargetOf(
    callRustFunction(context, own, [rustReferenceTo(machine, place, access === "write"), subscript]),
  );
  if (!entry || (access === "either" && rustContentOf(machine, entry).is !== "number"))
    throw new NotUnderstood("it is not known whether this entry is changed");
  return access === "either" ? { ...entry, isMutable: place.isMutable } : entry;
}

function placeOf(context: RustContext, expression: RustExpression, access: Access = "read"): RustPlace {
  const { machine } = context;
  if (expression.is === "name") return rustPlaceOfName(context, expression);
  if (expression.is === "field")
    return rustFieldPlace(machine, placeOf(context, expression.owner, access), expression.field);
  if (expression.is === "index") return entryPlace(context, expression, access);
  if (expression.is !== "unary" || expression.operator !== "*")
    return rustTemporary(machine, evaluateRust(context, expression));
  const pointer = placeOf(context, expression.operand, access);
  const target = "doubt" in pointer ? pointer : rustTargetOf(rustContentOf(machine, pointer));
  if (!target) throw new NotUnderstood("only a reference is followed by *");
  return target;
}

function assign(context: RustContext, { operator, left, right }: Node<"assign">): void {
  const { machine } = context;
  const given = evaluateRust(context, right);
  if (!["name", "index", "field", "unary"].includes(left.is)) throw new NotUnderstood("this cannot be assigned to");
  const place = placeOf(context, left, "write");
  const old = operator === "" ? undefined : rustContentOf(machine, place);
  // An operator of a type from elsewhere may write through it.
  if (old?.is === "unknown" && left.is === "name") writeRustPlace(machine, { doubt: old, isMutable: true }, given);
  if (old && old.is !== "unknown" && rustTargetOf(old)) throw new NotUnderstood("a reference is computed with");
  const value = old ? rustScaledOperation(machine, operator, old, given) : given;
  if (left.is !== "name" || "doubt" in place) writeRustPlace(machine, place, value);
  else
    rebindVariable(
      machine,
      left.name,
      place.store,
      value,
      operator !== "" || spellingOfSyntax(right).names.has(left.name),
    );
}

/** After `let D = f(D)` there is one table D, as there is after an assignment. */
function bindDeclared({ machine, scope }: RustContext, declaration: Node<"let">, value?: SourceValue): void {
  const { pattern } = declaration;
  const { stores } = scope.members;
  const name = pattern.is === "binding" ? pattern.variable.name : "";
  const replaced = spellingOfSyntax([declaration.value]).names.has(name) ? stores.get(name) : undefined;
  if (replaced) stores.delete(name);
  bindRustPattern(machine, scope, declaration, value);
  for (const writer of replaced?.writers ?? []) stores.get(name)?.writers?.add(writer);
}

function declare(context: RustContext, declaration: Node<"let">): void {
  try {
    bindDeclared(context, declaration, declaration.value && evaluateRust(context, declaration.value));
  } catch (error) {
    // The new variables hide the old ones all the same.
    if (error instanceof NotUnderstood) bindDeclared(context, declaration, unknownOfFailure(context.machine, error));
    throw error;
  }
}

export function testRust(context: RustContext, condition: RustExpression): boolean | UnknownValue {
  return truthOfNumber(context.machine, dereferencedRustValue(context.machine, evaluateRust(context, condition)));
}

function logical(context: RustContext, { operator, left, right }: Node<"binary">): SourceValue {
  const first = testRust(context, left);
  if (first === (operator === "||")) return truthValue(first);
  if (typeof first === "boolean") return evaluateRust(context, right);
  doubtfully(context.machine, first, () => evaluateRust(context, right));
  return first;
}

function matches(context: RustContext, pattern: RustPattern, value: SourceValue): SourceValue {
  const { machine, scope, items } = context;
  const isTrue = (outcome: SourceValue): boolean => outcome.is === "number" && outcome.held !== 0;
  if (pattern.is === "either") {
    const outcomes = pattern.parts.map((part) => matches(context, part, value));
    return outcomes.find(isTrue) ?? outcomes.find(({ is }) => is === "unknown") ?? truthValue(false);
  }
  if (pattern.is === "constant") {
    const constant = evaluateRust(context, pattern.value);
    if (!isRustRange(constant) || !constant.from || !constant.to) return rustOperation(machine, "==", value, constant);
    const isAbove = rustOperation(machine, ">=", value, constant.from);
    return isTrue(isAbove) ? rustOperation(machine, "<", value, constant.to) : isAbove;
  }
  if (pattern.is === "parts" && value.is !== "unknown") {
    const parts = rustPartsOf(machine, value);
    if (parts.length !== pattern.parts.length) return truthValue(false);
    // Names are bound last, since those of an arm that fails would hide variables from the later arms.
    const tests = pattern.parts.map((part, k) =>
      variablesOfRustPattern(part).length > 0 ? undefined : matches(context, part, parts[k]),
    );
    if (tests.some((test) => test?.is === "number" && !isTrue(test))) return truthValue(false);
    const outcomes = tests.map((test, k) => test ?? matches(context, pattern.parts[k], parts[k]));
    if (outcomes.some((outcome) => outcome.is === "number" && !isTrue(outcome)))
      throw new NotUnderstood("this pattern is not read");
    return outcomes.find(({ is }) => is === "unknown") ?? truthValue(true);
  }
  // A name in capitals may be a constant from elsewhere, and then it is compared and not bound.
  const mayBeConstant = ({ name }: RustName): boolean =>
    /^\p{Lu}/u.test(name) || items.variants.has(name) || items.constants.some((each) => each.name === name);
  if (variablesOfRustPattern(pattern).some(mayBeConstant)) throw new NotUnderstood("this pattern is not read");
  bindRustPattern(machine, scope, { pattern }, value);
  return pattern.is === "any" || pattern.is === "binding" || value.is !== "unknown" ? truthValue(true) : value;
}

function unary(context: RustContext, expression: Node<"unary">): SourceValue {
  const { machine } = context;
  const { operator, operand } = expression;
  if (operator === "*") return readRustPlace(machine, placeOf(context, expression));
  if (operator === "&" || operator === "&mut") {
    const place = placeOf(context, operand, operator === "&" ? "read" : "write");
    const content = rustContentOf(machine, place);
    const mayBeCell = content.is === "array" && content.flavour === "wrapper";
    return rustReferenceTo(machine, place, operator === "&mut" || mayBeCell);
  }
  const value = dereferencedRustValue(machine, evaluateRust(context, operand));
  if (operator === "-") return negatedNumber(machine, value);
  const success = operator === "?" ? unwrappedRustValue(machine, value) : undefined;
  if (success) return success;
  // The routine that is read is taken to pass its own checks, but a caller may go on after a failure.
  if (operator === "?" && machine.depth > 0)
    postponeJump(machine, new Jump("return"), unknownBecause(machine, "the operator ? may return here"));
  const known = settled(machine, value);
  if (operator === "?" || (known.is === "number" && known.type.kind !== "boolean"))
    return unknownFrom(machine, [value], `the operator ${operator} is not read here`);
  const truth = truthOfNumber(machine, known);
  return typeof truth === "boolean" ? truthValue(!truth) : truth;
}

/** These may sort, merge or change what is collected into them. */
const OTHER_COLLECTIONS = /(Set|Map|Heap|FromIterator)$/;

function callMethod(context: RustContext, call: RustMethodCall): SourceValue {
  const { machine, items: file } = context;
  const { method } = call;
  const owner = placeOf(context, call.owner, "either");
  const place = dereferencedRustPlace(machine, owner);
  const content = rustContentOf(machine, place);
  // An owner that is passed by value is copied before the arguments can change it.
  const evaluateItems = (): SourceValue[] => call.items.map((item) => evaluateRust(context, item));
  const own = ownRustMethod(file, content, method);
  if (own) {
    const self = own.parameters[0].type?.isReference
      ? rustReferenceTo(machine, place, place.isMutable)
      : readRustPlace(machine, place);
    return callRustFunction(context, own, [self, ...evaluateItems()]);
  }
  const receiver = content.is === "number" ? rustTemporary(machine, content) : owner;
  const items = evaluateItems();
  const isOwn = file.functions.some(({ name, block }) => block.kind === "impl" && name === method);
  const isVector = call.type
    ? call.type.words[0] === "Vec"
    : ![...file.words].some((word) => OTHER_COLLECTIONS.test(word));
  if (method === "collect" && !isVector && !/^Array/.test(call.type?.words[0] ?? ""))
    throw new NotUnderstood("only a Vec is read as the result of collect");
  const apply = (closure: SourceValue, given: readonly SourceValue[], isLazy: boolean): SourceValue =>
    applyRustClosure(context, closure, given, isLazy);
  const isHidden = content.is === "record" ? isOwn : mayHideRustMethod(file, method);
  const result = isHidden ? undefined : rustStandardMethod(machine, { owner: receiver, method, items }, apply);
  if (result) return result;
  const changesNothing = /^(len|clone|to_vec|to_owned|iter|nrows|ncols|shape|dim|abs|sqrt|powi|min|max)$/.test(method);
  if (changesNothing && !isOwn)
    return { ...unknownFrom(machine, [], `the method ${method} is not read here`), isInput: content.is === "open" };
  const reference = rustReferenceTo(machine, place, place.isMutable);
  return callUnreadRust(context, method, place.isMutable ? [reference, content, ...items] : items);
}

function repeated(context: RustContext, { item, count }: Node<"repeat">): SourceValue {
  const { machine } = context;
  const original = rustTemporary(machine, evaluateRust(context, item));
  const length = wholeNumberIn(machine, settledAsSize(machine, evaluateRust(context, count)));
  checkCellCount(machine, length);
  return rustArrayOf(
    machine,
    Array.from({ length }, () => readRustPlace(machine, original)),
  );
}

function rangeOf(context: RustContext, { from, to, isClosed }: Node<"range">): SourceValue {
  const { machine } = context;
  const start = from && settled(machine, evaluateRust(context, from));
  const end = to && settled(machine, evaluateRust(context, to));
  const beyond = end && isClosed ? rustOperation(machine, "+", end, exactNumber(1, RUST_INTEGER)) : end;
  const range: RustRange = { is: "special", flavour: "range", holds: [], from: start, to: beyond };
  return range;
}

export function evaluateRust(context: RustContext, expression: RustExpression): SourceValue {
  const { machine } = context;
  const of = (part: RustExpression): SourceValue => evaluateRust(context, part);
  switch (expression.is) {
    case "number":
      return rustLiteral(machine, expression, context.precisions.get(expression));
    case "text":
      return expression;
    case "name":
    case "index":
    case "field":
      return readRustPlace(machine, placeOf(context, expression));
    case "array":
      return rustArrayOf(machine, expression.items.map(of));
    case "tuple":
      return newList(machine, "tuple", expression.items.map(of));
    case "repeat":
      return repeated(context, expression);
    case "struct":
      return newRustStruct(
        context,
        expression.type,
        expression.fields.map(([field, value]) => [field, of(value)]),
      );
    case "unary":
      return unary(context, expression);
    case "binary":
      if (expression.operator === "&&" || expression.operator === "||") return logical(context, expression);
      return rustScaledOperation(machine, expression.operator, of(expression.left), of(expression.right));
    case "range":
      return rangeOf(context, expression);
    case "cast":
      return rustCast(machine, of(expression.operand), rustWordsOf(context.items, [expression.type]));
    case "call": {
      const { callee } = expression;
      const isPath = callee.is === "name" && !rustVariableNamed(context, callee);
      if (isPath) return callRustPath(context, callee, expression.items.map(of));
      return applyRustClosure(context, of(callee), expression.items.map(of));
    }
    case "method":
      return callMethod(context, expression);
    case "closure":
      return rustClosureOf(context, expression);
    case "statements":
      return context.execute(context, expression.body) ?? rustUnit(machine);
    case "harmless": {
      const work = (): undefined => {
        for (const item of expression.items) placeOf(context, item);
      };
      if (expression.mayBeSkipped)
        doubtfully(machine, unknownBecause(machine, "this macro may skip its arguments"), work);
      else work();
      return unknownBecause(machine, "a formatted text is not read");
    }
    case "matches":
      return matches(context, expression.pattern, of(expression.value));
    case "assign":
      assign(context, expression);
      return rustUnit(machine);
    case "let":
      declare(context, expression);
      return rustUnit(machine);
    case "unread":
      return context.execute(context, [expression]) ?? rustUnit(machine);
  }
}
