// What a name in Rust stands for: a variable, a constant of the file, a variant of an enum, or an open name.

import { memoryReachedFrom } from "../machine/memory.js";
import { truthValue } from "../machine/open.js";
import { findVariable, openVariable, routineScopeOf } from "../machine/scopes.js";
import { unknownBecause } from "../machine/state.js";
import { type CellStore, NotUnderstood } from "../machine/values.js";
import { isFixedRustVariable } from "./bindings.js";
import { newRustStruct, type RustContext, rustFileScope } from "./calls.js";
import type { RustVariant } from "./dispatch.js";
import { isFixedRustPath, rustBlocksAround, rustMeaningOf } from "./paths.js";
import { type RustPlace, rustTemporary } from "./places.js";
import type { RustConstant, RustExpression, RustName } from "./syntax.js";

/** The variable of a constant, which is worked out when it is first needed. */
export function rustConstantStore(context: RustContext, constant: RustConstant): CellStore {
  const { machine, items } = context;
  const { name, block, span, type, value, isMutable } = constant;
  const owners = rustBlocksAround(block)
    .flatMap(({ owner }) => owner ?? [])
    .reverse();
  const file = rustFileScope(context.scope);
  const isUnique = items.constants.filter((other) => other.name === name).length === 1;
  const key = isUnique ? name : `${[...owners, name].join("::")} at ${span.line}:${span.column}`;
  const known = file.members.stores.get(key);
  if (known) return known;
  const variable: RustName = { is: "name", name: key, ...span };
  const expression: RustExpression = { is: "let", pattern: { is: "binding", variable, isMutable }, type, value };
  context.execute({ ...context, scope: file, block }, [{ is: "do", expression, ...span }]);
  const store = findVariable(file, key) ?? openVariable(machine, file, key, span);
  store.spelling = isUnique ? name : [...owners, name].join("::");
  // A static may be a cell, which can be changed.
  if (!isMutable && !type.words.some((word) => /Cell|Mutex|Lock|Atomic/.test(word))) {
    for (const memory of memoryReachedFrom(machine, [store])) if (memory.is === "store") memory.isConstant = true;
  }
  return store;
}

/** The variable that a name means. An item of a block inside a function may hide it, or be hidden by it. */
export function rustVariableNamed({ scope, items, block }: RustContext, name: RustName): CellStore | undefined {
  const store = name.qualifiers ? undefined : findVariable(scope, name.name);
  if (!store || (store.spelling !== undefined && store === rustFileScope(scope).members.stores.get(name.name)))
    return undefined;
  if (rustMeaningOf(items, name, block).item?.block.kind === "code")
    throw new NotUnderstood(`both a variable and an item are called ${name.name}`);
  return store;
}

export function rustPlaceOfName(context: RustContext, written: RustName): RustPlace {
  const { machine, scope, items, block } = context;
  const placeIn = (store: CellStore): RustPlace => ({ store, index: 0, isMutable: !isFixedRustVariable(store) });
  const variable = rustVariableNamed(context, written);
  if (variable) return placeIn(variable);
  const meaning = rustMeaningOf(items, written, block);
  const { item, path, isGeneric } = meaning;
  const name = path[path.length - 1];
  if (item && "body" in item) throw new NotUnderstood("a function as a value is not read");
  if (item) return placeIn(rustConstantStore(context, item));
  if (name === "true" || name === "false") return rustTemporary(machine, truthValue(name === "true"));
  if (items.activeTypes.has(name) || items.activeTypes.has(path[path.length - 2]))
    return rustTemporary(
      machine,
      newRustStruct(
        context,
        { ...written, name: path.find((each) => items.activeTypes.has(each)) ?? name, qualifiers: undefined },
        [],
      ),
    );
  const hasOwnEquality = items.variants.has(name) && items.functions.some((each) => each.name === "eq");
  if (!isGeneric && !hasOwnEquality && (/^\p{Lu}\p{Ll}/u.test(name) || (items.variants.has(name) && path.length > 1))) {
    const typeName = path[path.length - 2] ?? name;
    const variant: RustVariant = { is: "special", flavour: "variant", holds: [], constant: name, typeName };
    return rustTemporary(machine, variant);
  }
  // A generic parameter is open only in the routine that is read.
  if (isGeneric ? machine.depth > 0 : isFixedRustPath(items, meaning))
    return rustTemporary(machine, unknownBecause(machine, `the value of ${path.join("::")} is not read`));
  const isImported = !written.qualifiers && !findVariable(scope, written.name);
  const key = isImported ? written.name : `${written.qualifiers?.at(-1) ?? "crate"}::${written.name}`;
  return placeIn(findVariable(scope, key) ?? openVariable(machine, routineScopeOf(scope), key, written));
}
