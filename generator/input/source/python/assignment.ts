// Reads variables, and gives values to targets: names, items, attributes, and tuples of these.

import { quoted } from "../../../errors.js";
import { addMember, letEscape, loadCell, newList, writeCell } from "../machine/memory.js";
import { openedFrom } from "../machine/open.js";
import { findVariable, openVariable, rebindVariable, scopeChain } from "../machine/scopes.js";
import { assume, mayFail, unknownBecause } from "../machine/state.js";
import { spellingOfSyntax } from "../machine/statements.js";
import { type SourceValue, UNSET } from "../machine/values.js";
import { pyAttribute, pySetAttribute } from "./attributes.js";
import { pyIsForeignResult } from "./calls.js";
import { pyHarmless } from "./effects.js";
import { pyDeleteItem, pyItem, pySetItem } from "./items.js";
import { pyItems } from "./iteration.js";
import { pyPredefined } from "./library/names.js";
import { pyBinary, pyUpdated } from "./operators.js";
import type { PythonExpression, PythonItem, PythonUpdate } from "./syntax/tree.js";
import { PY_INERT, type PythonRun, pyDoubtOf, pyRefuse, pyTuple } from "./values.js";

export function pyVariable({ machine, scope }: PythonRun, name: string): SourceValue {
  const store = findVariable(scope, name);
  if (store?.cells[0] === UNSET) return unknownBecause(machine, `${quoted(name)} is read while it has no value`);
  if (store) return loadCell(machine, store);
  const file = scopeChain(scope).slice(-1)[0];
  const usual = file.members.lost ? undefined : pyPredefined(machine, name);
  if (usual) return usual;
  const value = loadCell(machine, openVariable(machine, file, name, machine.statement));
  mayFail(machine, pyDoubtOf(value) ?? UNSET);
  return value;
}

/** The local variables of a function are there from its start, so a name that is not found belongs to the file. */
export function pySetVariable(
  { machine, scope }: PythonRun,
  name: string,
  value: SourceValue,
  continues = false,
): void {
  const store = findVariable(scope, name) ?? addMember(scopeChain(scope).slice(-1)[0].members, name);
  rebindVariable(machine, name, store, value, continues);
}

/** Numbers that are put into an unknown variable make it a table in doubt, which is reported. */
function noteTyping(run: PythonRun, target: PythonExpression): void {
  if (target.is === "subscript") noteTyping(run, target.owner);
  const store = target.is === "name" ? findVariable(run.scope, target.name) : undefined;
  if (store?.cells[0].is === "unknown") writeCell(run.machine, store, 0, store.cells[0]);
}

/** The owner of an item that is set. An array from a routine that is not read keeps the entries that are put into it. */
function ownerOfItem(run: PythonRun, expression: PythonExpression): SourceValue {
  const { machine } = run;
  const owner = run.evaluate(run, expression);
  const isOpened =
    expression.is === "name" &&
    owner.is === "unknown" &&
    pyIsForeignResult(owner) &&
    machine.uncertainties.length === 0;
  if (!isOpened) {
    if (owner.is === "unknown") noteTyping(run, expression);
    return owner;
  }
  const open = openedFrom(machine, expression.name, owner);
  assume(machine, `${expression.name} comes from elsewhere, and is taken for an array of float64`);
  pySetVariable(run, expression.name, open, true);
  return open;
}

function unpack(run: PythonRun, targets: readonly PythonItem[], value: SourceValue, source?: PythonExpression): void {
  const { machine } = run;
  const star = targets.findIndex(({ stars }) => stars > 0);
  const parts = pyHarmless(run, [value], "shares", () => {
    if (value === PY_INERT) return value;
    const items = pyItems(run, value);
    const spare = items.length - targets.length + 1;
    if (star < 0 ? spare !== 1 : spare < 0)
      return pyRefuse(`${items.length} values are given to ${targets.length} targets`);
    if (star < 0) return pyTuple(machine, items);
    const rest = newList(machine, "list", items.slice(star, star + spare));
    return pyTuple(machine, [...items.slice(0, star), rest, ...items.slice(star + spare)]);
  });
  for (const [k, target] of targets.entries())
    pyAssign(run, target.value, parts.is === "list" ? parts.store.cells[k] : parts, source);
}

/** `source` is the expression that gave the value. A variable's life goes on if that reads it. */
export function pyAssign(
  run: PythonRun,
  target: PythonExpression,
  value: SourceValue,
  source?: PythonExpression,
): void {
  if (target.is === "name")
    pySetVariable(run, target.name, value, !!source && spellingOfSyntax(source).names.has(target.name));
  else if (target.is === "subscript")
    pySetItem(run, ownerOfItem(run, target.owner), run.evaluate(run, target.index), value);
  else if (target.is === "attribute") pySetAttribute(run, run.evaluate(run, target.owner), target.member, value);
  else if (target.is === "tuple" || target.is === "list") unpack(run, target.items, value, source);
  else {
    letEscape(run.machine, [value]);
    pyRefuse("this cannot be given a value");
  }
}

export function pyUpdate(run: PythonRun, { operator, target, value }: PythonUpdate): void {
  const updated = (old: SourceValue): SourceValue => pyUpdated(run, operator, old, run.evaluate(run, value));
  if (target.is === "name") pySetVariable(run, target.name, updated(pyVariable(run, target.name)), true);
  else if (target.is === "attribute") {
    const owner = run.evaluate(run, target.owner);
    pySetAttribute(run, owner, target.member, updated(pyAttribute(run, owner, target.member)));
  } else if (target.is === "subscript") {
    const owner = run.evaluate(run, target.owner);
    const index = run.evaluate(run, target.index);
    const old = pyItem(run, owner, index, true);
    // An unknown part of an array leads to nothing but that array, which is set next.
    const isConfined = owner.is === "array" && old.is === "unknown";
    pySetItem(run, owner, index, isConfined ? pyBinary(run, operator, old, run.evaluate(run, value)) : updated(old));
  } else pyRefuse("this cannot be given a value");
}

export function pyDelete(run: PythonRun, target: PythonExpression): void {
  if (target.is === "name") pySetVariable(run, target.name, UNSET);
  else if (target.is === "tuple") for (const { value } of target.items) pyDelete(run, value);
  else if (target.is === "subscript")
    pyDeleteItem(run.machine, run.evaluate(run, target.owner), run.evaluate(run, target.index));
  else pyRefuse("deleting this is not read");
}
