// Calls in Rust: of the file's own functions and closures, of a few well-known ones, and of all others, which are not read.

import { checkArraySize } from "../machine/arrays.js";
import { callRoutine, postponeJump } from "../machine/doubt.js";
import { newList, newRecord } from "../machine/memory.js";
import { wholeNumberIn } from "../machine/numbers.js";
import { exactNumber, settledAsSize } from "../machine/open.js";
import { callUnread, findVariable, newScope, scopeChain, type VariableScope } from "../machine/scopes.js";
import { assume, Jump, type Machine, unknownBecause } from "../machine/state.js";
import { spellingOfSyntax } from "../machine/statements.js";
import { DOUBLE, NotUnderstood, type SourceValue, type SpecialValue, type UnknownValue } from "../machine/values.js";
import { rustCast, rustNumberType } from "./arithmetic.js";
import { bindRustPattern, isFixedRustVariable } from "./bindings.js";
import { isFixedRustPath, rustMeaningOf } from "./paths.js";
import {
  dereferencedRustValue,
  readRustPlace,
  rustArrayOf,
  rustReferenceTo,
  rustTargetOf,
  rustTemporary,
  writeRustPlace,
} from "./places.js";
import { type RustPrecision, rustWordsOf } from "./precision.js";
import type {
  RustBlock,
  RustBody,
  RustExpression,
  RustFunction,
  RustItems,
  RustName,
  RustNumber,
  RustParameter,
} from "./syntax.js";

/** What an expression knows of its file, and of where it stands. */
export interface RustContext {
  readonly machine: Machine;
  readonly scope: VariableScope;
  readonly items: RustItems;
  readonly precisions: ReadonlyMap<RustNumber, RustPrecision>;
  readonly block: RustBlock;
  readonly execute: (context: RustContext, body: RustBody) => SourceValue | undefined;
}

interface Closure extends SpecialValue {
  readonly context: RustContext;
  readonly parameters: readonly RustParameter[];
  readonly body: RustBody;
}

export const rustUnit = (machine: Machine): SourceValue => newList(machine, "tuple", []);

export const rustFileScope = (scope: VariableScope): VariableScope => scopeChain(scope).at(-1) ?? scope;

function callBody(
  outer: RustContext,
  { parameters, body }: Pick<Closure, "parameters" | "body">,
  items: readonly SourceValue[],
): SourceValue {
  const { machine } = outer;
  if (items.length !== parameters.length) throw new NotUnderstood("the number of arguments does not fit");
  const context = { ...outer, scope: newScope(machine, outer.scope) };
  const result = callRoutine(machine, context.scope, () => {
    for (const [k, parameter] of parameters.entries()) bindRustPattern(machine, context.scope, parameter, items[k]);
    return context.execute(context, body);
  });
  return result ?? rustUnit(machine);
}

export function callRustFunction(
  context: RustContext,
  callee: RustFunction,
  items: readonly SourceValue[],
): SourceValue {
  // The routine that is read is taken to run.
  if (callee.obstacle && context.machine.depth >= 0) throw new NotUnderstood(callee.obstacle);
  return callBody({ ...context, scope: rustFileScope(context.scope), block: callee.block }, callee, items);
}

/** A closure keeps the variables that its names mean where it is made, even if others hide them later. */
export function rustClosureOf(
  context: RustContext,
  { parameters, body }: RustExpression & { is: "closure" },
): SourceValue {
  const scope = newScope(context.machine, rustFileScope(context.scope));
  for (const name of spellingOfSyntax(body).names) {
    const store = findVariable(context.scope, name);
    if (store) scope.members.stores.set(name, store);
  }
  const holds = [...scope.members.stores.values()].filter((store) => !isFixedRustVariable(store));
  const closure: Closure = {
    is: "special",
    flavour: "closure",
    holds,
    context: { ...context, scope },
    parameters,
    body,
  };
  return closure;
}

const isClosure = (value: SourceValue): value is Closure => value.is === "special" && value.flavour === "closure";

/** Whether a closure is one expression of arithmetic. */
function isArithmetic(expression: RustExpression): boolean {
  if (expression.is === "binary") return isArithmetic(expression.left) && isArithmetic(expression.right);
  if (expression.is === "index") return isArithmetic(expression.owner) && isArithmetic(expression.index);
  if (expression.is === "cast" || expression.is === "unary") return isArithmetic(expression.operand);
  if (expression.is === "array" || expression.is === "tuple") return expression.items.every(isArithmetic);
  if (expression.is === "closure")
    return expression.body.every((each) => each.is === "do" && isArithmetic(each.expression));
  if (expression.is === "method")
    return (
      /^(iter|map|rev|collect|to_vec|clone|sum|abs|sqrt|powi)$/.test(expression.method) &&
      [expression.owner, ...expression.items].every(isArithmetic)
    );
  return expression.is === "name" || expression.is === "number";
}

export function applyRustClosure(
  context: RustContext,
  callee: SourceValue,
  items: readonly SourceValue[],
  isLazy = false,
): SourceValue {
  const { machine, scope } = context;
  const closure = dereferencedRustValue(machine, callee);
  if (!isClosure(closure)) return callUnread(machine, scope, "a closure", { changeable: [callee, ...items] });
  if (isLazy && !isArithmetic({ is: "closure", parameters: closure.parameters, body: closure.body }))
    throw new NotUnderstood("a closure that is applied later and may change something is not read");
  return callBody({ ...closure.context, machine }, closure, items);
}

/** ndarray's zeros, by rows. */
function zerosOf(machine: Machine, shape: SourceValue): SourceValue {
  const sides = shape.is === "list" || shape.is === "array" ? shape.store.cells : [shape];
  const sizes = sides.map((side) => wholeNumberIn(machine, settledAsSize(machine, side)));
  checkArraySize(machine, sizes);
  const filled = ([size, ...rest]: readonly number[]): SourceValue =>
    size === undefined
      ? exactNumber(0, DOUBLE)
      : rustArrayOf(
          machine,
          Array.from({ length: size }, () => filled(rest)),
          "wrapper",
        );
  return filled(sizes);
}

function swapTargets(machine: Machine, items: readonly SourceValue[]): SourceValue {
  const [a, b] = items.map(rustTargetOf);
  if (!a || !b) throw new NotUnderstood("swap needs two references");
  const first = readRustPlace(machine, a);
  writeRustPlace(machine, a, readRustPlace(machine, b));
  writeRustPlace(machine, b, first);
  return rustUnit(machine);
}

/** A value of one of the file's structs. It is not followed if the compiler runs code of the file to copy or drop it. */
export function newRustStruct(
  context: RustContext,
  type: RustName,
  fields: readonly [string, SourceValue][],
): SourceValue {
  const { machine, items, block } = context;
  const [name] = rustWordsOf(items, rustMeaningOf(items, type, block).path.slice(-1));
  if (!items.activeTypes.has(name)) return newRecord(machine, name, fields);
  const unknown = callUnreadRust(
    context,
    "drop",
    fields.map(([, value]) => value),
  );
  const cause = {
    ...unknown,
    ...unknownBecause(machine, `${name} has a Drop or a Clone of its own, which is not followed`),
    isInput: false,
  };
  // It is dropped at some later time, and may then change a static.
  if (items.constants.some(({ isMutable }) => isMutable)) postponeJump(machine, new Jump("return"), cause);
  return cause;
}

function wellKnownCall(
  { machine, items: file }: RustContext,
  segments: readonly string[],
  items: readonly SourceValue[],
): SourceValue | undefined {
  const [name, qualifier = ""] = [...segments].reverse();
  const path = `${qualifier}::${name}`;
  if (file.ownTypes.has(qualifier)) return undefined;
  if (path === "Vec::new" || path === "Vec::with_capacity") return rustArrayOf(machine, []);
  if (path === "mem::swap") return swapTargets(machine, items);
  if (items.length !== 1) return undefined;
  if (name === "from" && rustNumberType(qualifier)) return rustCast(machine, items[0], new Set([qualifier]));
  if (/^Array\d?::zeros$/.test(path)) return zerosOf(machine, items[0]);
  if (!/^(\p{Lu}\w*::(new|from)|\w*::(\p{Lu}\w*|arr[12])|ndarray::array)$/u.test(path)) return undefined;
  const given = dereferencedRustValue(machine, items[0]);
  if (given.is !== "array" || (given !== items[0] && rustTargetOf(items[0])?.isMutable)) return undefined;
  if (!/^(Vec::from|Box::new|\w*::arr[12]|ndarray::array)$/.test(path))
    assume(machine, "a type from elsewhere that is made from one array is taken to hold it unchanged");
  const copy = readRustPlace(machine, rustTemporary(machine, given));
  return copy.is === "array" && qualifier !== "Vec" && qualifier !== "Box" ? { ...copy, flavour: "wrapper" } : copy;
}

export function callRustPath(context: RustContext, callee: RustName, items: readonly SourceValue[]): SourceValue {
  const { items: file } = context;
  const meaning = rustMeaningOf(file, callee, context.block);
  const { item, path } = meaning;
  if (item && "body" in item) return callRustFunction(context, item, items);
  if (item) throw new NotUnderstood("a function as a value is not read");
  const name = path[path.length - 1];
  if (file.ownTypes.has(name))
    return newRustStruct(
      context,
      callee,
      items.map((each, k) => [`${k}`, each]),
    );
  const known = wellKnownCall(context, path, items);
  if (known) return known;
  const result = callUnreadRust(context, name, items);
  const isFixed = isFixedRustPath(file, meaning) || file.functions.some((each) => each.name === name);
  return isFixed ? { ...result, isInput: false } : result;
}

/** What is passed by value is a copy, so only references let it change anything, unless it can reach a static of the file. */
export function callUnreadRust(
  { machine, scope, items: file }: RustContext,
  name: string,
  items: readonly SourceValue[],
): UnknownValue {
  const isOwn = file.functions.some((each) => each.name === name);
  const statics = isOwn
    ? [...rustFileScope(scope).members.stores.values()].filter(({ isConstant }) => !isConstant)
    : [];
  const references = statics.map((store) => rustReferenceTo(machine, { store, index: 0, isMutable: true }, true));
  return callUnread(machine, scope, name, { changeable: [...items, ...references] });
}
