// Finds what a name stands for. The order is that of C++: the blocks of the routine, the members of its class, and then
// the classes and namespaces around it. All that is declared outside routines is in one scope, under keys like "grid::D".

import { quoted } from "../../../errors.js";
import { letEscape, newMembers } from "../machine/memory.js";
import { namesSize, spacingPowerOf } from "../machine/open.js";
import { openVariable, type VariableScope } from "../machine/scopes.js";
import { unknownBecause } from "../machine/state.js";
import { spellingOfSyntax } from "../machine/statements.js";
import type { CellStore, Members, Reachable, SourcePlace, SourceValue } from "../machine/values.js";
import {
  type CCallable,
  type CContext,
  type CPlace,
  type CRun,
  type CTypeValue,
  cTypeOfStore,
  isCCallable,
  isCPointer,
  isCTypeValue,
} from "./context.js";
import { cMemberPlace, cPlaceAnywhere, cPlaceOfStore } from "./places.js";
import type { CName, CRoutine } from "./syntax.js";
import { C_OPAQUE, type CType } from "./types.js";

export function cLocalStore({ scope, run }: Pick<CContext, "scope" | "run">, name: string): CellStore | undefined {
  for (let at: VariableScope | undefined = scope; at && at !== run.outside && at !== run.global; at = at.parent) {
    const store = at.members.stores.get(name);
    if (store) return store;
  }
  return undefined;
}

/** The object whose method is at hand. */
export function cThisPlace(context: CContext): CPlace | undefined {
  const pointer = cLocalStore(context, "this")?.cells[0];
  return isCPointer(pointer) ? pointer.place : undefined;
}

/** What is declared outside routines under this name; undefined too if `using` makes that ambiguous. */
export function cGlobalStore({ global }: CRun, { name, qualifier, within }: CName): CellStore | undefined {
  const { stores } = global.members;
  if (qualifier.startsWith("::")) return stores.get(qualifier.slice(2) + name);
  const nearest = within.prefixes.map((prefix) => stores.get(prefix + qualifier + name)).find((store) => store);
  if (within.usings.length === 0) return nearest;
  const used = within.usings.flatMap((using) =>
    within.prefixes.map((prefix) => stores.get(prefix + using + qualifier + name)),
  );
  const all = new Set([nearest, ...used].filter((store) => store !== undefined));
  return all.size === 1 ? [...all][0] : undefined;
}

export const cDeclaredStore = (context: CContext, name: CName): CellStore | undefined =>
  (name.qualifier === "" ? cLocalStore(context, name.name) : undefined) ?? cGlobalStore(context.run, name);

/** All that is declared outside routines with this name, in any class or namespace. */
export function cStoresNamed({ file, global }: CRun, name: string): CellStore[] {
  return [name, ...(file.keysOfName.get(name) ?? [])].flatMap((key) => global.members.stores.get(key) ?? []);
}

/** Adds something to a block, or under its key to the file. */
export function addCStore({ scope, run }: CContext, name: string, key: string | undefined, store: CellStore): void {
  const { keysOfName } = run.file;
  if (key !== undefined || scope === run.global) run.file.declarations++;
  if (key !== undefined && key !== name) keysOfName.set(name, (keysOfName.get(name) ?? new Set()).add(key));
  (key === undefined ? scope : run.global).members.stores.set(key ?? name, store);
}

export function addCConstant(
  context: CContext,
  name: string,
  key: string | undefined,
  value: SourceValue,
  type: CType,
): void {
  const store: CellStore = { is: "store", born: context.machine.clock, cells: [value], isConstant: true };
  context.run.file.variableTypes.set(store, type);
  addCStore(context, name, key, store);
}

/** The variables of the file that some code names, with its static ones. The machine follows the routines among them. */
function reachOfSyntax(run: CRun, syntax: readonly object[]): Reachable[] {
  const names = syntax.flatMap((each) => [...spellingOfSyntax(each).names]);
  // An operator is called without being named.
  return [...names, "operator"].flatMap((name) => cStoresNamed(run, name));
}

/** Finds something once, and again only after the file has declared more. */
function kept({ file }: CRun, find: () => Reachable[]): () => Reachable[] {
  let found: Reachable[] = [];
  let foundAt = -1;
  return () => {
    if (foundAt !== file.declarations) found = find();
    foundAt = file.declarations;
    return found;
  };
}

export function cStaticsOf({ machine, run }: CContext, routine: CRoutine): Members {
  const all = run.file.statics.get(run.global) ?? new Map<CRoutine, Members>();
  const own = all.get(routine) ?? newMembers(machine);
  all.set(routine, own);
  run.file.statics.set(run.global, all);
  return own;
}

export function newCCallable(context: CContext, overloads: readonly CRoutine[], captured?: VariableScope): CCallable {
  const statics = overloads
    .filter(({ hasStatics }) => hasStatics !== false)
    .map((routine) => cStaticsOf(context, routine));
  const reach = kept(context.run, () => [
    ...reachOfSyntax(context.run, overloads),
    ...statics,
    ...(captured ? [captured.members] : []),
  ]);
  return {
    is: "special",
    flavour: "routine",
    overloads,
    captured,
    get holds() {
      return reach();
    },
  };
}

/** What the methods and the default values of a class can change, and those of the classes that it names. */
export function cReachOfType(run: CRun, type: CType): Reachable[] {
  if ("target" in type) return cReachOfType(run, type.target);
  if ("element" in type) return cReachOfType(run, type.element);
  if (type.kind !== "struct") return [];
  const syntax = run.file.structSyntax.get(type.definition);
  const prefix = `${type.definition.key}::`;
  const methods = run.file.routines.filter(({ key }) => key.startsWith(prefix));
  return [
    ...reachOfSyntax(run, syntax ? [syntax.fields, syntax.bases] : []),
    ...methods.flatMap(({ key }) => run.global.members.stores.get(key) ?? []),
  ];
}

export function newCTypeValue({ run }: CContext, type: CType): CTypeValue {
  const reach = kept(run, () => cReachOfType(run, type));
  return {
    is: "special",
    flavour: "type",
    type,
    get holds() {
      return reach();
    },
  };
}

export function cTypeNamed(context: CContext, name: CName): CType | undefined {
  const store = cDeclaredStore(context, name);
  if (!store) return undefined;
  return isCTypeValue(store.cells[0]) ? store.cells[0].type : C_OPAQUE;
}

const NAMED_CONSTANT = /^(zero|half|one|two)$/i;

/** The variable for a name that the file does not declare. Any routine from elsewhere may change it. */
export function cOutsideStore({ machine, run }: CContext, name: string, place: SourcePlace): CellStore {
  const known = run.outside.members.stores.get(name);
  if (known) return known;
  const store = openVariable(machine, run.outside, name, place);
  if (!namesSize(name) && spacingPowerOf(name) === 0 && !NAMED_CONSTANT.test(name)) letEscape(machine, [store]);
  return store;
}

/** The place of a variable, a routine or a member that the file declares; undefined for any other name. */
export function cDeclaredPlace(context: CContext, name: CName): CPlace | undefined {
  const { machine, run } = context;
  const local = name.qualifier === "" ? cLocalStore(context, name.name) : undefined;
  if (local) return cPlaceOfStore(context, local, cTypeOfStore(context, local), name.name);
  const self = cThisPlace(context);
  const isField = self?.type.kind === "struct" && self.type.definition.fields?.has(name.name) === true;
  if (self && isField && name.qualifier === "") return cMemberPlace(context, self, name.name);
  const store = cGlobalStore(run, name);
  const isInstance = name.templateArguments !== undefined && !isCCallable(store?.cells[0]);
  if (store && !isInstance) {
    run.file.used.add(store);
    return cPlaceOfStore(context, store, cTypeOfStore(context, store), name.name);
  }
  const namesakes = name.qualifier === "std::" ? [] : cStoresNamed(run, name.name);
  const isHidden =
    name.qualifier === "" &&
    name.within.usings.every((using) => using === "std::") &&
    name.within.prefixes.length === 1;
  if (!isInstance && !isField && (namesakes.length === 0 || isHidden)) return undefined;
  letEscape(machine, [...namesakes, ...(self?.region && isField ? [self.region.memory] : [])]);
  return cPlaceAnywhere(C_OPAQUE, unknownBecause(machine, `it is not known which ${quoted(name.name)} is meant`));
}

export function cUndeclaredPlace(context: CContext, name: CName): CPlace {
  const store = cOutsideStore(context, name.qualifier + name.name, name);
  return cPlaceOfStore(context, store, cTypeOfStore(context, store), name.name);
}
