// What Fortran code may change, as far as its text tells. The answers err on the side of too much.

import { findVariable, type VariableScope } from "../machine/scopes.js";
import { spellingOfSyntax } from "../machine/statements.js";
import { findFortranName, fortranFramesOf, fortranSlots, isFortranDefinition } from "./frames.js";
import { isFortranIntrinsic } from "./intrinsics/table.js";
import { fortranContentOf, fortranResolved } from "./places.js";
import { hasFortranEntries } from "./shapeless.js";
import {
  type FortranExpression,
  type FortranNode,
  type FortranStatement,
  type FortranUnit,
  fortranNodesIn,
  fortranRootOf,
} from "./syntax.js";

const writtenInUnits = new WeakMap<FortranUnit, Set<string>>();

/** The names that a unit, or a routine inside it, may give a value to. */
export function namesWrittenIn(unit: FortranUnit): ReadonlySet<string> {
  const known = writtenInUnits.get(unit);
  if (known) return known;
  const written = new Set(unit.inner.flatMap((inner) => [...namesWrittenIn(inner)]));
  const add = (designator: FortranExpression): unknown => written.add(fortranRootOf(designator)?.name ?? "");
  for (const node of fortranNodesIn(unit.body)) {
    if (node.is === "assign") add(node.target);
    else if (node.is === "count") add(node.counter.variable);
    else if (node.is === "associate") for (const { value } of node.args) add(value);
    else if (node.is === "unread") for (const name of node.names) written.add(name);
    else if (node.is === "apply") {
      const name = node.base.is === "name" ? node.base.name : "";
      if (!unit.entities.get(name)?.axes && !isFortranIntrinsic(name)) for (const { value } of node.args) add(value);
    } else if (
      ["call", "point", "allocate", "deallocate", "nullify"].includes(node.is) ||
      (node.is === "transfer" && node.verb !== "print")
    ) {
      const isOutput = node.is === "transfer" && node.verb === "write";
      for (const name of spellingOfSyntax(isOutput ? node.controls : node).names) written.add(name);
    }
  }
  writtenInUnits.set(unit, written);
  return written;
}

/** What f stands for in f(…). */
export function fortranRoleOf(scope: VariableScope, name: string): "array" | "intrinsic" | "routine" {
  const store = findFortranName(scope, name);
  const frames = fortranFramesOf(scope);
  if (store && !isFortranDefinition(store.cells[0])) {
    const place = fortranResolved({ is: "cell", store, index: 0, slot: fortranSlots.get(store) ?? {}, name, path: [] });
    const content = place.is === "cell" ? fortranContentOf(place) : undefined;
    const { lower, type } = place.slot;
    if (lower?.length || type?.is === "text" || content?.is === "array" || (content && hasFortranEntries(content)))
      return "array";
  }
  const isOwn = frames.some(({ unit, foreign }) => {
    const isDummy = unit.dummies.some((dummy) => dummy.name === name);
    return isDummy || foreign.has(name) || unit.entities.get(name)?.attributes.has("external");
  });
  return isFortranIntrinsic(name) && !isOwn && !isFortranDefinition(store?.cells[0]) ? "intrinsic" : "routine";
}

const callsInSyntax = new WeakMap<object, (FortranNode | FortranStatement)[]>();

/** Whether working out some syntax may call a routine that is not intrinsic. */
export function callsFortranRoutine(scope: VariableScope, syntax: object): boolean {
  const calls = callsInSyntax.get(syntax) ?? fortranNodesIn(syntax).filter(({ is }) => is === "call" || is === "apply");
  callsInSyntax.set(syntax, calls);
  return calls.some(
    (node) =>
      node.is === "call" ||
      (node.is === "apply" && (node.base.is !== "name" || fortranRoleOf(scope, node.base.name) === "routine")),
  );
}

function targetsOf(node: FortranNode): readonly (string | undefined)[] {
  if (node.is === "assign") return [fortranRootOf(node.target)?.name];
  if (node.is === "forall") return node.body.flatMap(targetsOf);
  if (node.is === "count") return [node.counter.variable.name];
  if (node.is === "indices") return node.counters.map(({ variable }) => variable.name);
  if (node.is === "data") return [...spellingOfSyntax(node.targets).names];
  if (node.is === "transfer" && ["print", "write"].includes(node.verb))
    return [
      ...spellingOfSyntax(node.controls).names,
      ...fortranNodesIn(node.items).map((item) => (item.is === "implied" ? item.counter.variable.name : undefined)),
    ];
  const isAction = ["point", "associate", "allocate", "deallocate", "nullify", "transfer", "enter"].includes(node.is);
  return isAction ? [...spellingOfSyntax(node).names] : [];
}

/** A routine inside another may change the variables of that one. */
export function withHostVariables(scope: VariableScope, names: Iterable<string>): string[] {
  const all = new Set(names);
  for (const name of all) {
    const definition = findVariable(scope, name)?.cells[0];
    if (!isFortranDefinition(definition)) continue;
    for (const other of spellingOfSyntax(definition.unit.body).names) if (findVariable(scope, other)) all.add(other);
  }
  return [...all];
}

/** The variables that a statement which has failed may have changed. */
export function changeableInFortran(scope: VariableScope, names: readonly string[], node?: FortranNode): string[] {
  const isTame = node !== undefined && !callsFortranRoutine(scope, node);
  const changed = isTame ? targetsOf(node).filter((name) => name !== undefined) : withHostVariables(scope, names);
  return changed.filter((name) => findFortranName(scope, name) || !isFortranIntrinsic(name));
}
