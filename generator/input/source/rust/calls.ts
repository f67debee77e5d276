// Calls in Rust: of the file's own functions and closures, of a few well-known ones, and of all others, which are not read.

import { callRoutine, postponeJump } from "../machine/doubt.js";
import { addMember, newList, newRecord } from "../machine/memory.js";
import { exactNumber } from "../machine/open.js";
import { callUnread, findVariable, newScope, scopeChain, type VariableScope } from "../machine/scopes.js";
import { assume, Jump, type Machine, unknownBecause } from "../machine/state.js";
import { spellingOfSyntax } from "../machine/statements.js";
import { NotUnderstood, type SourceValue, type SpecialValue, type UnknownValue } from "../machine/values.js";
import { RUST_INTEGER, rustCast, rustNumberType } from "./arithmetic.js";
import { bindRustPattern, isFixedRustVariable } from "./bindings.js";
import { rustMatrixCall } from "./matrices.js";
import { isFixedRustPath, rustMeaningOf } from "./paths.js";
import {
  dereferencedRustValue,
  readRustPlace,
  rustArrayOf,
  rustReferenceTo,
  rustSuccess,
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

/** A generic length, as in [f64; N], is that of the argument. */
function bindLengths({ machine, scope }: RustContext, { type }: RustParameter, argument: SourceValue): void {
  let value = argument;
  for (const name of type?.words.length === 1 ? (type.lengths ?? []) : []) {
    const array = dereferencedRustValue(machine, value);
    if (array.is !== "array" || array.flavour !== "array") return;
    if (name) addMember(scope.members, name, exactNumber(array.shape[0], RUST_INTEGER)).isConstant = true;
    if (array.shape[0] === 0) return;
    value = array.store.cells[array.offset];
  }
}

function callBody(
  outer: RustContext,
  { parameters, body }: Pick<Closure, "parameters" | "body">,
  items: readonly SourceValue[],
): SourceValue {
  const { machine } = outer;
  if (items.length !== parameters.length) throw new NotUnderstood("the number of arguments does not fit");
  const context = { ...outer, scope: newScope(machine, outer.scope) };
  const result = callRoutine(machine, context.scope, () => {
    for (const [k, parameter] of parameters.entries()) {
      bindLengths(context, parameter, items[k]);
      bindRustPattern(machine, context.scope, parameter, items[k]);
    }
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
export function rustClosureOf(context: RustContext, closure: RustExpression & { is: "closure" }): SourceValue {
  const { machine } = context;
  const { parameters, body, moves } = closure;
  // Each copy of such a closure has variables of its own.
  if (moves && !isArithmetic(closure))
    throw new NotUnderstood("a closure with move that may change something is not read");
  const scope = newScope(context.machine, rustFileScope(context.scope));
  for (const name of spellingOfSyntax(body).names) {
    const store = findVariable(context.scope, name);
    if (!store) continue;
    if (!moves || store.spelling !== undefined) scope.members.stores.set(name, store);
    else addMember(scope.members, name, readRustPlace(machine, { store, index: 0, isMutable: false }));
  }
  const holds = [...scope.members.stores.values()].filter((store) => !isFixedRustVariable(store));
  const value: Closure = { is: "special", flavour: "closure", holds, context: { ...context, scope }, parameters, body };
  return value;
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
  const call = (): SourceValue => callBody({ ...closure.context, machine }, closure, items);
  if (!isLazy) return call();
  const reason = "a closure that is applied later is not read if it changes something, or may see a static change";
  if (context.items.constants.some(({ isMutable }) => isMutable)) throw new NotUnderstood(reason);
  // It is not known when it runs, or whether it does. The borrow checker keeps all that it reads as it is.
  const uncertainty = { since: machine.clock, cause: unknownBecause(machine, reason) };
  machine.uncertainties.push(uncertainty);
  try {
    return call();
  } finally {
    machine.uncertainties = machine.uncertainties.filter((other) => other !== uncertainty);
  }
}

const withFlavour = (machine: Machine, value: SourceValue, flavour: string): SourceValue =>
  value.is === "array"
    ? rustArrayOf(
        machine,
        value.store.cells.map((part) => withFlavour(machine, part, flavour)),
        flavour,
      )
    : value;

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
  const { path } = rustMeaningOf(items, type, block);
  // A variant with fields is of the type of its enum.
  const isVariant = items.variants.has(path[path.length - 1]) && items.ownTypes.has(path[path.length - 2]);
  const [name] = rustWordsOf(items, [path[path.length - (isVariant ? 2 : 1)]]);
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
  const type = file.aliases.get(qualifier)?.words.find((word) => /^[A-Z]/.test(word)) ?? qualifier;
  const matrix = rustMatrixCall(machine, type, name, items);
  if (matrix || items.length !== 1) return matrix;
  if (/^(Option|Result)?::(Some|Ok)$/.test(path)) return rustSuccess(machine, items[0]);
  if (name === "from" && rustNumberType(qualifier)) return rustCast(machine, items[0], new Set([qualifier]));
  if (!/^(\p{Lu}\w*::(new|from)|\w*::(\p{Lu}\w*|arr[12])|ndarray::array)$/u.test(path)) return undefined;
  const given = dereferencedRustValue(machine, items[0]);
  if (given.is !== "array" || (given !== items[0] && rustTargetOf(items[0])?.isMutable)) return undefined;
  // Its clones share what is in a cell.
  if (/^(Rc|Arc)$/.test(qualifier) && given.flavour === "wrapper") return undefined;
  const copy = readRustPlace(machine, rustTemporary(machine, given));
  if (qualifier === "Vec" || qualifier === "Box") return copy;
  if (/::arr[12]$|^ndarray::array$/.test(path)) return withFlavour(machine, copy, "ndarray");
  assume(machine, "a type from elsewhere that is made from one array is taken to hold it unchanged");
  return copy.is === "array" ? { ...copy, flavour: "wrapper" } : copy;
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
