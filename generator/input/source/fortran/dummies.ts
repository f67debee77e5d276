// Passing by reference. It takes the place of an actual argument, and gives the place that the dummy argument stands for,
// which may have another shape and other bounds.

import { quoted } from "../../../errors.js";
import { denseStrides, entryCountOf, reshapedView } from "../machine/arrays.js";
import { newStore, writeCell } from "../machine/memory.js";
import { unknownBecause } from "../machine/state.js";
import { type ArrayValue, NotUnderstood, type SourceValue } from "../machine/values.js";
import { assignFortranPlace, fortranCopyOf } from "./assignment.js";
import type { FortranContext } from "./frames.js";
import {
  FORTRAN_NOTHING,
  type FortranPlace,
  fortranArray,
  fortranCellsOf,
  fortranContentOf,
  fortranResolved,
  fortranViewOf,
  loadFortranPlace,
} from "./places.js";
import { type FortranLayout, newFortranValue } from "./storage.js";
import type { FortranEntity } from "./syntax.js";
import { FORTRAN_UNSURE_INTEGER, type FortranSlot, type FortranType, fortranNumberTypeOf } from "./types.js";

/** A place for the value of an expression. */
export function fortranTemporary({ machine }: FortranContext, value: SourceValue): FortranPlace {
  const copy = fortranCopyOf(machine, value);
  const first = copy.is === "array" ? copy.store.cells[0] : copy;
  const type: FortranType | undefined =
    first?.is === "number" && first.type !== FORTRAN_UNSURE_INTEGER ? { is: "number", number: first.type } : undefined;
  const parts = { name: "a value", path: [] };
  if (copy.is === "array")
    return {
      is: "view",
      array: { ...copy, lower: undefined },
      slot: { type, lower: copy.shape.map(() => 1) },
      ...parts,
    };
  if (copy.is === "unknown") return { is: "vague", cause: copy, slot: {}, ...parts };
  return {
    is: "cell",
    store: newStore(machine, [copy]),
    index: 0,
    slot: { type, lower: copy.is === "open" ? undefined : [] },
    ...parts,
  };
}

export interface FortranBinding {
  readonly place: FortranPlace;
  /** Copies the entries back, if they had to be put side by side. */
  readonly finish?: () => void;
}

/** The entries from this one to the end of its array. */
function restOfArray(place: FortranPlace): ArrayValue | undefined {
  if (place.is !== "cell" || !place.within) return undefined;
  const whole = reshapedView(place.within, [entryCountOf(place.within.shape)], "columns");
  return whole && { ...whole, offset: place.index, shape: [whole.offset + whole.shape[0] - place.index] };
}

/** An array of explicit shape or of assumed size takes the entries in their order, whatever their shape was. */
function bindSequence(
  { machine }: FortranContext,
  actual: FortranPlace,
  layout: FortranLayout,
  name: string,
): FortranBinding | undefined {
  const section = fortranCellsOf(machine, actual);
  const view = fortranViewOf(actual);
  const sideBySide = view ? reshapedView(view, [entryCountOf(view.shape)], "columns") : restOfArray(actual);
  const row =
    sideBySide ?? (section && fortranArray(machine, [section.cells.length], section.cells.map(fortranContentOf)));
  const leading = layout.sizes.slice(0, -1).filter((size) => size !== undefined);
  const lower = layout.lower.filter((bound) => bound !== undefined);
  if (!row || leading.length < layout.sizes.length - 1 || lower.length < layout.sizes.length) return undefined;
  const shape = [...leading, layout.sizes.at(-1) ?? Math.floor(row.shape[0] / (entryCountOf(leading) || 1))];
  if (entryCountOf(shape) > row.shape[0])
    throw new NotUnderstood(`${quoted(name)} has more entries than the array that is passed`);
  const array = { ...row, shape, strides: denseStrides(shape, "columns"), lower };
  function finish(): void {
    for (const [k, cell] of (section?.cells ?? []).entries())
      if (array.store.cells[k] !== fortranContentOf(cell))
        writeCell(machine, cell.store, cell.index, array.store.cells[k]);
  }
  return {
    place: { is: "view", array, slot: layout.slot, name, path: actual.path },
    finish: sideBySide ? undefined : finish,
  };
}

function bindArray(
  context: FortranContext,
  actual: FortranPlace,
  layout: FortranLayout,
  { variable, axes = [] }: FortranEntity,
): FortranBinding | undefined {
  const { slot } = layout;
  const name = variable.spelling;
  const takesShape = axes.every(({ to }) => !to);
  if (actual.is === "cell" && fortranContentOf(actual).is === "open" && !actual.within) {
    const isAlike =
      [...(actual.slot.lower ?? []), ...layout.lower].every((bound) => bound === 1) && actual.slot.lower?.length !== 0;
    const keepsSubscripts = !actual.slot.lower || takesShape || (axes.length === 1 && actual.slot.lower.length === 1);
    return isAlike && keepsSubscripts ? { place: { ...actual, slot } } : undefined;
  }
  if (!takesShape) return bindSequence(context, actual, layout, name);
  const view = actual.is === "cells" ? undefined : fortranViewOf(actual);
  const lower = layout.lower.filter((bound) => bound !== undefined);
  if (actual.is === "cells") return bindSequence(context, actual, { ...layout, sizes: actual.shape }, name);
  if (view?.shape.length !== lower.length || lower.length < axes.length) return undefined;
  return { place: { is: "view", array: { ...view, lower }, slot, name, path: actual.path } };
}

/** Nothing converts an argument, so a routine would read the bits of one type as those of another. */
function checkType(actual: FortranSlot, dummy: FortranSlot, name: string): void {
  const given = actual.type ?? actual.implicit;
  if (!given || !dummy.type) return;
  if (given.is !== dummy.type.is || fortranNumberTypeOf(given) !== fortranNumberTypeOf(dummy.type))
    throw new NotUnderstood(`the argument ${quoted(name)} is given a value of another type`);
}

/** An argument with intent(out) loses its allocations, and its components get their first values again. */
function resetRecord(context: FortranContext, place: FortranPlace, layout: FortranLayout): void {
  const type = place.slot.type;
  if (type?.is !== "derived") return;
  const fresh = newFortranValue(context, { ...layout, slot: { type }, sizes: [] }, place.name, "new");
  assignFortranPlace(context, place, fresh);
}

export function bindFortranDummy(
  context: FortranContext,
  given: FortranPlace,
  layout: FortranLayout,
  entity: FortranEntity,
): FortranBinding {
  const { machine } = context;
  const { slot } = layout;
  const { attributes, variable } = entity;
  const name = variable.spelling;
  checkType(given.slot, slot, name);
  if (slot.isAllocatable || slot.isPointer) {
    if (given.is === "cell" && slot.isAllocatable && attributes.has("intent out"))
      writeCell(machine, given.store, given.index, FORTRAN_NOTHING);
    if (slot.isPointer && !given.slot.isPointer && given.slot.lower)
      throw new NotUnderstood(`the pointer ${quoted(name)} is given something else`);
    return { place: given.is === "cell" ? { ...given, slot } : given };
  }
  const resolved = fortranResolved(given);
  const actual = attributes.has("value") ? fortranTemporary(context, loadFortranPlace(machine, resolved)) : resolved;
  if (actual.is === "vague" && attributes.has("value"))
    return { place: { is: "cell", store: newStore(machine, [actual.cause]), index: 0, slot, name, path: [] } };
  if (actual.is === "vague") return { place: { ...actual, slot } };
  if (attributes.has("intent out")) resetRecord(context, actual, layout);
  if (layout.sizes.length === 0) {
    if (!slot.lower) return { place: actual };
    if (actual.is !== "cell" || fortranViewOf(actual))
      throw new NotUnderstood(`the argument ${quoted(name)} is given an array`);
    if (slot.type?.is === "text" && slot.type.length !== undefined) {
      const text = fortranContentOf(actual);
      if (text.is === "text" && text.text.length !== slot.type.length)
        throw new NotUnderstood(`${quoted(name)} is given a text of another length`);
    }
    return {
      place: {
        ...actual,
        slot: { type: slot.type?.is === "number" ? slot.type : (actual.slot.type ?? slot.type), lower: [] },
      },
    };
  }
  const binding = bindArray(context, actual, layout, entity);
  if (binding) return binding;
  const cause = unknownBecause(
    machine,
    `it is not known how the entries of ${quoted(name)} lie in the array that is passed`,
  );
  const isEntry = actual.is === "cell" && actual.slot.lower?.length === 0 && !actual.within;
  const memory =
    actual.is === "view"
      ? actual.array.store
      : ((isEntry || actual.is === "cells" ? actual.path.at(-1) : undefined) ??
        (actual.is === "cell" ? actual.store : undefined));
  return { place: { is: "vague", cause, memory, isShared: true, slot, name, path: actual.path } };
}
