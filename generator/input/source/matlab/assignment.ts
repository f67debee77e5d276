// Assignments of MATLAB: to a variable, to a part of one, or of several outputs. The values and all subscripts are worked
// out before anything is changed.

import { writeCell } from "../machine/memory.js";
import { openedFrom } from "../machine/open.js";
import { rebindVariable } from "../machine/scopes.js";
import { type Machine, spendWork } from "../machine/state.js";
import { spellingOfSyntax } from "../machine/statements.js";
import { NotUnderstood, type SourceValue, UNSET, type UnknownValue } from "../machine/values.js";
import { matlabValues } from "./expressions.js";
import { accessOfStep } from "./paths.js";
import { readMatlabPart } from "./reading.js";
import { mayCallOwnRoutine } from "./routines.js";
import { frozenValue, letHandlesEscape } from "./sharing.js";
import { type MatlabAccess, storeInMatlabVariable } from "./storing.js";
import type { MatlabAssignment, MatlabTarget } from "./syntax.js";
import { failureFor, matlabEmpty } from "./values.js";
import { comesFromElsewhere, type MatlabWorkspace, matlabStore, matlabVariable, unfollowedCall } from "./workspace.js";

export function bindInMatlab(workspace: MatlabWorkspace, name: string, value: SourceValue, continues: boolean): void {
  // The value is shared and not copied, but each variable that ends with it is laid out for the audit.
  if (value.is === "array" && workspace.machine.depth === 0) spendWork(workspace.machine, value.store.cells.length);
  rebindVariable(workspace.machine, name, matlabStore(workspace, name), frozenValue(value), continues);
}

/** The subscripts of a target. A part that does not exist yet counts as empty. */
function pathOfTarget(workspace: MatlabWorkspace, { variable, steps }: MatlabTarget): (MatlabAccess | UnknownValue)[] {
  const { machine, scope } = workspace;
  let part = matlabVariable(workspace, variable.name) ?? scope.members.lost;
  return steps.map((step, k) => {
    const access = accessOfStep({ workspace }, step, part ?? matlabEmpty(machine));
    if (access.is === "unknown") part = access;
    else if (part && k < steps.length - 1) part = existingPart(machine, part, access);
    return access;
  });
}

function existingPart(machine: Machine, whole: SourceValue, access: MatlabAccess): SourceValue | undefined {
  try {
    return readMatlabPart(machine, whole, access)[0];
  } catch (error) {
    if (!(error instanceof NotUnderstood)) throw error;
    return whole.is === "unknown" || whole.is === "open" ? whole : undefined;
  }
}

/** Without a value, the target's entries are deleted. */
function assignPart(
  workspace: MatlabWorkspace,
  name: string,
  steps: readonly (MatlabAccess | UnknownValue)[],
  value: SourceValue | undefined,
): void {
  const { machine, file } = workspace;
  const path = steps.map((access) => {
    if (access.is === "unknown") throw failureFor(access);
    return access;
  });
  const store = matlabStore(workspace, name);
  const [old] = store.cells;
  if (old.is === "unknown" && old !== UNSET && !comesFromElsewhere(old)) throw failureFor(old);
  if (old.is === "unknown" && old !== UNSET) writeCell(machine, store, 0, frozenValue(openedFrom(machine, name, old)));
  storeInMatlabVariable(machine, store, path, { value, guarded: file.classdef?.guarded });
}

export function assignInMatlab(workspace: MatlabWorkspace, { targets, value, isUpdate }: MatlabAssignment): void {
  const { machine } = workspace;
  if (isUpdate && mayCallOwnRoutine(workspace, targets[0]?.steps ?? []))
    throw failureFor(unfollowedCall(workspace, "+=", [], "a call in its subscripts would be made twice"));
  const values = matlabValues({ workspace }, value, targets.length).map(frozenValue);
  const paths = targets.map((target) => (target ? pathOfTarget(workspace, target) : []));
  const missing = values.find((each) => each.is === "unknown");
  const isMiscounted = values.length < targets.length || (targets.length === 1 && values.length > 1);
  if (isMiscounted && !missing)
    throw new NotUnderstood(`${values.length} values are given to ${targets.length} targets`);
  const deletes = value.is === "matrix" && value.rows.length === 0;
  const reads = spellingOfSyntax(value).names;
  letHandlesEscape(machine, missing ? values : []);
  for (const [k, target] of targets.entries()) {
    const given = values[k] ?? missing;
    if (target && target.steps.length === 0)
      bindInMatlab(workspace, target.variable.name, given, reads.has(target.variable.name));
    else if (target) assignPart(workspace, target.variable.name, paths[k], deletes ? undefined : given);
  }
}
