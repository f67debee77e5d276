// Assignment in Julia. `=` gives a name another value and copies nothing, `.=` writes into an array, and `x += y` is
// `x = x + y`.

import { doubtOver, letEscape, orUnknown, spoilEscaped, writeCell } from "../machine/memory.js";
import { openedFrom, unknownOfOpen } from "../machine/open.js";
import { declareVariable, findVariable } from "../machine/scopes.js";
import { spellingOfSyntax } from "../machine/statements.js";
import { NotUnderstood, type SourceValue, UNSET } from "../machine/values.js";
import { juliaTargetNames } from "./bindings.js";
import { evaluatedInJulia, type JuliaContext, setJuliaVariable } from "./context.js";
import { juliaTypeFrom } from "./dispatch.js";
import { juliaItemsOf, listedInJulia } from "./elements.js";
import { juliaLastIndex, setIndexedInJulia } from "./indexing.js";
import { declaredJuliaTypes, isJuliaDictionary, juliaMemberOf, setJuliaEntryFor, setJuliaMember } from "./records.js";
import type { JuliaNode, JuliaSyntax } from "./syntax.js";
import { juliaTuple, juliaTupleItems } from "./values.js";

/** The values of some items, in which `x...` stands for all items of x. */
export function juliaValuesOf(context: JuliaContext, items: readonly JuliaSyntax[]): SourceValue[] {
  const values = items.map((item) => evaluatedInJulia(context, item.is === "splat" ? item.value : item));
  return values.flatMap((value, k) => (items[k].is === "splat" ? listedInJulia(context.machine, value) : [value]));
}

export function juliaSubscriptsOf(
  context: JuliaContext,
  base: SourceValue,
  items: readonly JuliaSyntax[],
): SourceValue[] {
  const hasSplat = items.some(({ is }) => is === "splat");
  return items.flatMap((item, axis) => {
    function lastIndex(): SourceValue {
      if (hasSplat) throw new NotUnderstood("end is not read beside ...");
      return juliaLastIndex(context.machine, base, axis, items.length);
    }
    return juliaValuesOf({ ...context, lastIndex }, [item]);
  });
}

export function juliaFieldOf({ machine, file }: JuliaContext, owner: SourceValue, key: string): SourceValue {
  if (owner.is === "record" && file.extended.has("getproperty"))
    throw new NotUnderstood("the file gives fields a meaning of its own");
  return orUnknown(machine, [owner], () => juliaMemberOf(machine, owner, key));
}

/** The array that is written to. A variable with an unknown value keeps the entries that it is given. */
export function juliaTargetArray(context: JuliaContext, base: JuliaSyntax): SourceValue {
  const { machine, scope } = context;
  const value = evaluatedInJulia(context, base);
  const store = base.is === "name" ? findVariable(scope, base.name) : undefined;
  if (
    value.is === "unknown" &&
    store?.cells[0] === value &&
    base.is === "name" &&
    !store.isConstant &&
    !doubtOver(machine, store)
  ) {
    const open = openedFrom(machine, base.name, value);
    spoilEscaped(machine, value);
    // Other unknown values may be the same array.
    letEscape(machine, [open]);
    writeCell(machine, store, 0, open);
    return open;
  }
  return value;
}

/** An array that came from unread code may share memory with all that has escaped. */
export function beforeJuliaWrite({ machine }: JuliaContext, target: SourceValue): void {
  if (target.is !== "open" || !target.members.lost) return;
  const wasEscaped = machine.escaped.delete(target.members);
  spoilEscaped(machine, target.members.lost);
  if (wasEscaped) machine.escaped.add(target.members);
}

export function setJuliaIndexed(
  context: JuliaContext,
  target: SourceValue,
  subscripts: readonly SourceValue[],
  value: SourceValue,
): void {
  const { machine } = context;
  beforeJuliaWrite(context, target);
  if (target.is === "unknown") spoilEscaped(machine, target, [value]);
  else if (isJuliaDictionary(target) && subscripts.length === 1)
    setJuliaEntryFor(machine, target, subscripts[0], value);
  else setIndexedInJulia(machine, target, subscripts, value);
}

export function setJuliaField(
  { machine, file }: JuliaContext,
  owner: SourceValue,
  key: string,
  value: SourceValue,
): void {
  if (file.extended.has("setproperty!")) throw new NotUnderstood("the file gives fields a meaning of its own");
  setJuliaMember(machine, owner, key, value);
}

/** The values for the items of a target like `a, b` or `(; a, b)`. */
function partsFor(context: JuliaContext, { items }: JuliaNode<"tuple" | "vector">, value: SourceValue): SourceValue[] {
  const { machine } = context;
  if (items.every((item) => item.is === "keyword")) return items.map(({ key }) => juliaFieldOf(context, value, key));
  if (value.is === "unknown" || value.is === "open") {
    const unknown = value.is === "open" ? unknownOfOpen(value) : value;
    letEscape(machine, [value]);
    return items.map(() => unknown);
  }
  const rest = items.findIndex(({ is }) => is === "splat");
  const all = juliaTupleItems(machine, value);
  if (rest >= 0 && (rest !== items.length - 1 || !all)) throw new NotUnderstood("this form of ... is not read");
  // Julia takes the items of an array one by one, between the assignments.
  if (!all && items.some(({ is }) => is === "index")) throw new NotUnderstood("an array is unpacked into entries");
  const iterator = juliaItemsOf(machine, value);
  return items.map((_, k) => {
    const step = k === rest && all ? { value: juliaTuple(machine, all.slice(k)), done: false } : iterator.next();
    if (step.done) throw new NotUnderstood("there are too few values to unpack");
    return step.value;
  });
}

/** Declares the type of a variable. It holds in the whole scope, so it must come before any value. */
export function declareJuliaType(context: JuliaContext, { value, type }: JuliaNode<"typed">): void {
  if (value?.is !== "name") throw new NotUnderstood("only a variable can be given a type");
  const store = findVariable(context.scope, value.name) ?? declareVariable(context.machine, context.scope, value.name);
  if (store.cells[0] !== UNSET && !declaredJuliaTypes.has(store))
    throw new NotUnderstood(`${value.name} is given a type after a value`);
  declaredJuliaTypes.set(store, juliaTypeFrom(context, type));
}

const isSet = ({ scope }: JuliaContext, name: string): boolean => findVariable(scope, name)?.writers !== undefined;

/** `source` is the code of the value. If that names the variable, the variable's table goes on. */
export function assignInJulia(
  context: JuliaContext,
  target: JuliaSyntax,
  value: SourceValue,
  source?: JuliaSyntax,
): void {
  switch (target.is) {
    case "name":
      setJuliaVariable(
        context,
        target.name,
        value,
        source !== undefined && isSet(context, target.name) && spellingOfSyntax(source).names.has(target.name),
      );
      return;
    case "typed":
      declareJuliaType(context, target);
      assignInJulia(context, target.value ?? target.type, value, source);
      return;
    case "tuple":
      for (const [k, part] of partsFor(context, target, value).entries()) {
        const item = target.items[k];
        assignInJulia(context, item.is === "keyword" || item.is === "splat" ? item.value : item, part, source);
      }
      return;
    case "member":
      setJuliaField(context, evaluatedInJulia(context, target.base), target.key, value);
      return;
    case "index": {
      const array = juliaTargetArray(context, target.base);
      setJuliaIndexed(context, array, juliaSubscriptsOf(context, array, target.items), value);
      return;
    }
    default:
      throw new NotUnderstood("an assignment to this is not read");
  }
}

/** Gives the new variables of a loop, a `let` or a method their values. */
export function bindInJulia(context: JuliaContext, target: JuliaSyntax, value: SourceValue): void {
  for (const name of juliaTargetNames(target)) declareVariable(context.machine, context.scope, name);
  assignInJulia(context, target, value);
}
