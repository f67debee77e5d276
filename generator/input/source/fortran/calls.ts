// Calls of subroutines and functions. A routine of the same file is followed. Any other may change the variables that
// are passed to it, unless an interface says otherwise, and all that modules and common blocks hold.

import { quoted } from "../../../errors.js";
import { callRoutine } from "../machine/doubt.js";
import { letEscape, spoilReached } from "../machine/memory.js";
import { callUnread, newScope } from "../machine/scopes.js";
import { unknownBecause } from "../machine/state.js";
import { NotUnderstood, type SourceValue } from "../machine/values.js";
import { checkFortranOverlap, watchFortranOperands } from "./aliasing.js";
import { assignFortranPlace, fortranCopyOf } from "./assignment.js";
import { fortranPlaceOf } from "./designators.js";
import { fortranTemporary } from "./dummies.js";
import { callsFortranRoutine, fortranRoleOf } from "./effects.js";
import {
  type FortranContext,
  type FortranDefinition,
  findFortranName,
  fortranDefinition,
  fortranFileScope,
  fortranForeignStores,
  fortranFramesOf,
  fortranImplicitType,
  fortranSlots,
  isFortranCounter,
  isFortranDefinition,
  mayComeFromElsewhere,
} from "./frames.js";
import { inKeywordOrder } from "./intrinsics/table.js";
import { fortranElemental } from "./operators.js";
import {
  FORTRAN_NOTHING,
  type FortranPlace,
  fortranAlias,
  fortranContentOf,
  fortranMemoryOf,
  fortranResolved,
  loadFortranPlace,
  noteFortranWriter,
} from "./places.js";
import { fortranParentOf, newFortranScalar } from "./storage.js";
import { type FortranArgument, type FortranExpression, type FortranUnit, fortranRootOf } from "./syntax.js";
import { fortranNumberTypeOf } from "./types.js";
import { enterFortranUnit } from "./units.js";
import type { FortranActuals } from "./variables.js";

/** The routine that a component names, if the type of its record binds one to that name. It may not be read. */
export function fortranBindingOf(
  context: FortranContext,
  designator: FortranExpression,
): FortranDefinition | "unread" | undefined {
  const { program } = context;
  if (designator.is !== "member") return undefined;
  const { name } = designator.member;
  if (![...program.types.values()].some(({ unit }) => unit.bindings.has(name))) return undefined;
  const owner = fortranPlaceOf(context, designator.base);
  const record = owner.is === "cell" ? fortranContentOf(owner) : undefined;
  if (record?.is !== "record") return "unread";
  for (let type = program.types.get(record.flavour); type; type = fortranParentOf(type)) {
    const bound = type.unit.bindings.get(name);
    if (bound === undefined) continue;
    const routine = findFortranName(type.scope, bound)?.cells[0];
    return isFortranDefinition(routine) ? routine : "unread";
  }
  return undefined;
}

export function isFortranVariable(context: FortranContext, expression: FortranExpression): boolean {
  if (expression.is !== "apply") return expression.is === "name" || expression.is === "member";
  const { base } = expression;
  return base.is === "name" ? fortranRoleOf(context.scope, base.name) === "array" : !fortranBindingOf(context, base);
}

/** The place of a variable, or a new one for the value of an expression. */
export function fortranActualOf(context: FortranContext, expression: FortranExpression): FortranPlace {
  const inner = { ...context, wantsInteger: false };
  if (!isFortranVariable(context, expression))
    return fortranTemporary(context, context.program.evaluate(inner, expression));
  const place = fortranPlaceOf(inner, expression, { keepsPointer: true });
  if (place.is === "cell" && isFortranDefinition(fortranContentOf(place)))
    throw new NotUnderstood("a routine is passed as an argument, and that is not followed");
  return place;
}

/** What a routine has set under a name from another file may be what its callers have under that name. */
function spoilForeignNamesakes(context: FortranContext, caller: FortranContext): void {
  const { machine, scope } = context;
  for (const [name, own] of scope.members.stores) {
    if (!own.writers || !mayComeFromElsewhere(scope, name) || isFortranCounter(caller, name)) continue;
    const all = fortranForeignStores(
      machine,
      fortranFramesOf(scope)
        .find(({ foreign }) => foreign.has(name))
        ?.foreign.get(name) ?? name,
    );
    const cause = unknownBecause(machine, `${name} may be a variable of another file, which this call sets`);
    if (all.includes(own))
      spoilReached(
        machine,
        all.filter((store) => store !== own),
        cause,
      );
  }
}

/** Works through a routine, and gives the result of a function. Without `actuals`, its arguments are open. */
export function runFortranRoutine(
  caller: FortranContext,
  { unit, scope: host }: FortranDefinition,
  actuals?: FortranActuals,
): SourceValue | undefined {
  const { machine, program } = caller;
  const context = { machine, program, scope: newScope(machine, host) };
  let leave: (() => void) | undefined;
  callRoutine(machine, context.scope, () => {
    leave = enterFortranUnit(context, unit, actuals);
    program.execute(context, unit.body);
    return undefined;
  });
  leave?.();
  if (!actuals) return undefined;
  spoilForeignNamesakes(context, caller);
  if (!unit.result) return undefined;
  const result = fortranCopyOf(machine, loadFortranPlace(machine, fortranPlaceOf(context, unit.result)));
  return result.is === "array" ? { ...result, lower: undefined } : result;
}

function callOwn(
  context: FortranContext,
  routine: FortranDefinition,
  args: readonly FortranArgument[],
): SourceValue | undefined {
  const { machine } = context;
  const { unit } = routine;
  const names = unit.dummies.map(({ name }) => name);
  const places = inKeywordOrder(unit.title.spelling, names, args).map((expression, k) => {
    const place = expression && fortranActualOf(context, expression);
    const declared = unit.entities.get(names[k])?.attributes;
    const isAbsent =
      place?.is === "cell" &&
      fortranContentOf(place) === FORTRAN_NOTHING &&
      (place.store.isConstant || !(declared?.has("allocatable") || declared?.has("pointer")));
    if ((!place || isAbsent) && !declared?.has("optional"))
      throw new NotUnderstood(`the argument ${quoted(names[k])} is missing`);
    return isAbsent ? undefined : place;
  });
  const actualsOf = (given: readonly (FortranPlace | undefined)[]): FortranActuals =>
    new Map(names.map((name, k) => [name, given[k]]));
  if (!unit.attributes.has("elemental") || !unit.result) {
    checkFortranOverlap(context, routine, actualsOf(places));
    const checkOperands = unit.result && watchFortranOperands(context, unit, args);
    const result = runFortranRoutine(context, routine, actualsOf(places));
    checkOperands?.();
    return result;
  }
  const values = places.map((place) => (place ? loadFortranPlace(machine, fortranResolved(place)) : FORTRAN_NOTHING));
  // An argument that is not known may be an array, and the result is then one too.
  return (
    values.find((value) => value.is === "unknown") ??
    fortranElemental(machine, values, (entries) => {
      const given = entries.map((entry) => (entry === FORTRAN_NOTHING ? undefined : fortranTemporary(context, entry)));
      return runFortranRoutine(context, routine, actualsOf(given)) ?? FORTRAN_NOTHING;
    })
  );
}

function callOther(
  context: FortranContext,
  name: string,
  args: readonly FortranArgument[],
  outline?: FortranUnit,
): SourceValue {
  const { machine, scope } = context;
  const changeable: SourceValue[] = [];
  const all: SourceValue[] = [];
  for (const [k, { keyword, value }] of args.entries()) {
    // It may also be an array that is declared elsewhere.
    if (value.is === "range") {
      for (const part of [value.from, value.to, value.step]) if (part) context.program.evaluate(context, part);
      continue;
    }
    const place = fortranActualOf(context, value);
    const content = place.is === "cell" ? fortranContentOf(place) : fortranAlias(place);
    all.push(place.is === "vague" ? place.cause : content);
    const declared = outline?.entities.get(keyword ?? outline.dummies[k]?.name)?.attributes;
    const isInput =
      (declared?.has("intent in") || declared?.has("value")) &&
      place.slot.type?.is === "number" &&
      !place.slot.isPointer;
    if (isInput || !isFortranVariable(context, value) || (value.is === "name" && isFortranCounter(context, value.name)))
      continue;
    // An entry may stand for the rest of its array.
    const owner = place.is === "cells" || (place.is === "cell" && !place.within) ? place.path.slice(-1) : [];
    const holds =
      content.is === "open" && place.slot.lower?.length && !place.slot.isAllocatable
        ? [content]
        : [...fortranMemoryOf(place), ...owner];
    changeable.push({ is: "special", flavour: "argument", holds });
    if (name === "loc") letEscape(machine, holds);
    noteFortranWriter(machine, place.path);
  }
  return callUnread(machine, scope, name, { changeable, all, keeps: false });
}

function newRecord(
  context: FortranContext,
  { unit, scope }: FortranDefinition,
  args: readonly FortranArgument[],
): SourceValue {
  const { program } = context;
  if (fortranFramesOf(scope)[0]?.unit.interfaces.has(unit.title.name) || unit.attributes.has("unread"))
    throw new NotUnderstood("a constructor that the code defines is not read");
  const record = newFortranScalar(context, { is: "derived", unit }, unit.title.name, "new");
  const stores = record.is === "record" ? [...record.members.stores] : [];
  for (const [k, expression] of inKeywordOrder(
    unit.title.spelling,
    stores.map(([name]) => name),
    args,
  ).entries()) {
    const [name, store] = stores[k];
    const slot = program.components.get(unit)?.get(name) ?? {};
    const value = expression && program.evaluate(context, expression);
    if (value && value !== FORTRAN_NOTHING)
      assignFortranPlace(context, fortranResolved({ is: "cell", store, index: 0, slot, name, path: [] }), value);
  }
  return record;
}

/** The only routine behind a generic name whose arguments have these ranks and sorts of type. The call checks their kinds. */
function specificRoutineOf(
  context: FortranContext,
  { unit: generic, scope }: FortranDefinition,
  args: readonly FortranArgument[],
): FortranDefinition | undefined {
  const names = generic.attributes.has("generic") ? generic.generics.get(generic.title.name) : undefined;
  // The arguments are worked out twice, so that must change nothing.
  if (!names || callsFortranRoutine(context.scope, args)) return undefined;
  const slots = args.map(({ value }) => fortranResolved(fortranActualOf(context, value)).slot);
  function fits(unit: FortranUnit, k: number): boolean {
    const { type, axes = [] } = unit.entities.get(args[k].keyword ?? unit.dummies[k]?.name) ?? {};
    const sort = fortranNumberTypeOf(slots[k].type)?.kind;
    return (
      sort !== undefined &&
      axes.length === slots[k].lower?.length &&
      sort === (type?.base === "double" ? "real" : type?.base)
    );
  }
  const fitting = generic.inner.filter(
    (unit) =>
      names.includes(unit.title.name) && unit.dummies.length === args.length && args.every((_, k) => fits(unit, k)),
  );
  return fitting.length === 1 ? fortranDefinition(fitting[0], scope) : undefined;
}

/** The caller of an external function reads its result in the type that the caller gives its name. */
function checkResultType(context: FortranContext, name: string, result?: SourceValue): void {
  const store = findFortranName(context.scope, name);
  if (result?.is !== "number" || isFortranDefinition(store?.cells[0])) return;
  const expected = fortranNumberTypeOf((store && fortranSlots.get(store)?.type) ?? fortranImplicitType(context, name));
  if (expected && expected !== result.type)
    throw new NotUnderstood(`${quoted(name)} has another type here than where it is defined`);
}

export function callFortranRoutine(
  context: FortranContext,
  callee: FortranExpression,
  args: readonly FortranArgument[],
): SourceValue | undefined {
  const { scope, program } = context;
  if (callee.is === "member") {
    const bound = fortranBindingOf(context, callee);
    const withObject = [{ value: callee.base }, ...args];
    if (bound && bound !== "unread" && !bound.isOutline) return callOwn(context, bound, withObject);
    return callOther(context, `${fortranRootOf(callee)?.spelling}%${callee.member.spelling}`, withObject);
  }
  if (callee.is !== "name") throw new NotUnderstood("this call is not understood");
  const { name, spelling } = callee;
  const found = findFortranName(scope, name);
  const definition = isFortranDefinition(found?.cells[0]) ? found.cells[0] : undefined;
  if (definition?.unit.kind === "type") return newRecord(context, definition, args);
  const own = definition?.isOutline ? specificRoutineOf(context, definition, args) : definition;
  if (own) return callOwn(context, own, args);
  const isVariable = fortranFramesOf(scope).some(
    ({ unit, foreign }) =>
      foreign.has(name) ||
      unit.dummies.some((dummy) => dummy.name === name) ||
      unit.entities.get(name)?.attributes.has("pointer"),
  );
  const isOpaque = found && fortranSlots.get(found)?.isOpaque;
  const external =
    isVariable || isOpaque || definition?.unit.attributes.has("generic") ? undefined : program.externals.get(name);
  if (!external)
    return callOther(
      context,
      spelling,
      args,
      definition?.unit.attributes.has("generic") ? undefined : definition?.unit,
    );
  const result = callOwn(context, fortranDefinition(external, fortranFileScope(scope)), args);
  checkResultType(context, name, result);
  return result;
}
