// The statements of Fortran that say which memory a name stands for: allocate and its kin, => and associate.

import { quoted } from "../../../errors.js";
import { letEscape, newStore, spoilEscaped, writeCell } from "../machine/memory.js";
import { exactNumber } from "../machine/open.js";
import { endLife } from "../machine/scopes.js";
import { unknownBecause } from "../machine/state.js";
import { NotUnderstood, type SourceValue } from "../machine/values.js";
import { assignFortranPlace } from "./assignment.js";
import { fortranActualOf, isFortranVariable } from "./calls.js";
import { fortranPlaceOf } from "./designators.js";
import { bindFortranName, type FortranContext, fortranSlots } from "./frames.js";
import { inKeywordOrder } from "./intrinsics/table.js";
import { fortranWhole } from "./kinds.js";
import {
  FORTRAN_NOTHING,
  type FortranAlias,
  type FortranCellPlace,
  type FortranPlace,
  fortranAlias,
  fortranAliased,
  fortranContentOf,
  fortranMemoryOf,
  fortranOddlyBounded,
  fortranResolved,
  fortranViewOf,
} from "./places.js";
import { type FortranBounds, fortranBoundsOf, newFortranValue } from "./storage.js";
import {
  type FortranAllocation,
  type FortranArgument,
  type FortranExpression,
  type FortranRange,
  fortranRootOf,
} from "./syntax.js";
import { FORTRAN_INTEGER } from "./types.js";

/** The allocatable variable or the pointer itself, and not what it leads to. */
function holderOf(context: FortranContext, designator: FortranExpression): FortranCellPlace {
  const place = fortranPlaceOf(context, designator, { writes: true, keepsPointer: true });
  if (place.is === "vague") throw new NotUnderstood(place.cause.reason, place.cause);
  if (place.is === "cell" && (place.slot.isAllocatable || place.slot.isPointer || !place.slot.lower)) return place;
  throw new NotUnderstood(`${quoted(place.name)} is neither allocatable nor a pointer`);
}

/** A table is found as it stood before its memory was given up. */
function rebind({ machine, program }: FortranContext, holder: FortranCellPlace, value: SourceValue): void {
  const { store, index, name, path } = holder;
  if (path.length === 1 && machine.loops === 0 && fortranContentOf(holder).is === "array") {
    endLife(machine, name, store);
    store.writers = undefined;
  }
  if (value.is === "array" && value.lower?.some((bound) => bound !== 1)) fortranOddlyBounded.add(store);
  if (program.file.hasHooks && holder.slot.type?.is === "derived")
    spoilEscaped(machine, unknownBecause(machine, "a final routine may change it, and those are not read"));
  writeCell(machine, store, index, value);
}

const rangeOf = ({ value }: FortranArgument): FortranRange =>
  value.is === "range" ? value : { is: "range", to: value };

function allocate(
  context: FortranContext,
  holder: FortranCellPlace,
  object: FortranExpression,
  model?: SourceValue,
  source?: SourceValue,
): void {
  const { machine } = context;
  const { name, slot } = holder;
  let bounds: FortranBounds = { lower: [], sizes: [] };
  if (object.is === "apply") bounds = fortranBoundsOf(context, object.args.map(rangeOf));
  else if (model?.is === "array") bounds = { lower: model.lower ?? model.shape.map(() => 1), sizes: model.shape };
  else if (slot.lower?.length !== 0) throw new NotUnderstood(`the shape of ${quoted(name)} is not known`);
  if (slot.lower && slot.lower.length !== bounds.sizes.length)
    throw new NotUnderstood("the number of bounds does not fit the array");
  if (bounds.lower.some((bound) => bound !== 1)) fortranOddlyBounded.add(holder.store);
  const own = { type: slot.type, lower: bounds.lower };
  const store = newStore(machine, [newFortranValue(context, { ...bounds, slot: own }, name, "new")]);
  const place: FortranPlace = { is: "cell", store, index: 0, slot: own, name, path: [store] };
  if (source) assignFortranPlace(context, place, source);
  const pointer: FortranAlias = { ...fortranAlias(place), shown: () => store.cells[0] };
  if (slot.isPointer) fortranAliased.add(store);
  rebind(context, holder, slot.isPointer ? pointer : store.cells[0]);
}

export function runFortranAllocation(context: FortranContext, { is, args }: FortranAllocation): void {
  const { program } = context;
  const objects = args.filter(({ keyword }) => !keyword).map(({ value }) => value);
  const [source, mold, status] = inKeywordOrder(
    is,
    ["source", "mold", "stat", "errmsg"],
    args.filter(({ keyword }) => keyword),
  );
  const given = source ?? mold;
  const model = given && program.evaluate(context, given);
  for (const object of objects) {
    const holder = holderOf(context, object.is === "apply" ? object.base : object);
    const content = fortranContentOf(holder);
    const isKnown = content.is !== "unknown" && content.is !== "open";
    const mayFail = holder.slot.isAllocatable
      ? !isKnown || (content === FORTRAN_NOTHING) !== (is === "allocate")
      : is !== "allocate" && content === FORTRAN_NOTHING;
    // Without `stat`, a program that goes on has not failed here.
    if (mayFail && is !== "nullify" && (isKnown || (status && content.is === "unknown")))
      throw new NotUnderstood(`${is} may fail for ${quoted(holder.name)}`);
    if (is === "allocate") allocate(context, holder, object, model, source && model);
    else rebind(context, holder, FORTRAN_NOTHING);
  }
  if (status)
    assignFortranPlace(context, fortranPlaceOf(context, status, { writes: true }), exactNumber(0, FORTRAN_INTEGER));
}

export function moveFortranAllocation(context: FortranContext, args: readonly FortranArgument[]): void {
  const [from, to] = inKeywordOrder("move_alloc", ["from", "to"], args).map(
    (designator) => designator && holderOf(context, designator),
  );
  if (!from || !to) throw new NotUnderstood("an argument of move_alloc is missing");
  if (fortranAliased.has(from.store)) fortranAliased.add(to.store);
  rebind(context, to, fortranContentOf(from));
  writeCell(context.machine, from.store, from.index, FORTRAN_NOTHING);
}

/** An alias of the memory that something has at this moment. */
function aliasOf(context: FortranContext, expression: FortranExpression, lower?: readonly number[]): SourceValue {
  const place = fortranResolved(fortranActualOf(context, expression));
  const array = fortranViewOf(place);
  if (place.is === "cell" && fortranContentOf(place) === FORTRAN_NOTHING) return FORTRAN_NOTHING;
  for (const store of place.path) fortranAliased.add(store);
  if (lower && array?.shape.length !== lower.length) throw new NotUnderstood("these bounds of a pointer are not read");
  const slot = { type: place.slot.type ?? place.slot.implicit, lower: place.slot.lower, isOpaque: place.slot.isOpaque };
  if (place.is === "cells") throw new NotUnderstood("another name for this section is not read");
  return fortranAlias(
    array
      ? { is: "view", array: { ...array, lower: lower ?? array.lower }, slot, name: place.name, path: place.path }
      : { ...place, slot },
  );
}

export function pointFortranPointer(
  context: FortranContext,
  target: FortranExpression,
  value: FortranExpression,
): void {
  const { machine, program } = context;
  const bounds = target.is === "apply" ? target.args.map(rangeOf) : undefined;
  const lower = bounds?.map(({ from, to }) => {
    if (!from || to) throw new NotUnderstood("a pointer that gives an array another shape is not read");
    return fortranWhole(context, from);
  });
  if (!isFortranVariable(context, value) && program.evaluate(context, value) !== FORTRAN_NOTHING)
    throw new NotUnderstood("a function that gives a pointer is not read");
  const alias = isFortranVariable(context, value) ? aliasOf(context, value, lower) : FORTRAN_NOTHING;
  const holder = holderOf(context, target.is === "apply" ? target.base : target);
  for (const store of holder.path) fortranAliased.add(store);
  letEscape(machine, [alias]);
  writeCell(machine, holder.store, holder.index, alias);
}

/** All selectors are worked out before any name is given. */
export function associateFortranNames(context: FortranContext, args: readonly FortranArgument[]): void {
  const { machine, scope } = context;
  const aliases = args.map(({ value }): SourceValue => {
    try {
      return aliasOf(context, value);
    } catch (error) {
      if (!(error instanceof NotUnderstood)) throw error;
      return { is: "unknown", line: machine.statement.line, reason: error.reason };
    }
  });
  for (const [k, { keyword = "" }] of args.entries())
    fortranSlots.set(bindFortranName(machine, scope, keyword, aliases[k]), { isOpaque: true });
  const failure = aliases.find((alias) => alias.is === "unknown");
  if (!failure) return;
  // A write under the new name must reach what the old one stands for.
  for (const { value } of args) {
    const root = fortranRootOf(value);
    if (root) letEscape(machine, fortranMemoryOf(fortranPlaceOf(context, root)));
  }
  throw new NotUnderstood(failure.reason);
}
