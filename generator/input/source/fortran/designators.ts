// Finds the place that a designator of Fortran stands for: a variable, a component, an entry or a section.

import { quoted } from "../../../errors.js";
import { spoilEscaped, writeCell } from "../machine/memory.js";
import { isNothing } from "../machine/numbers.js";
import { memberOfOpen, newOpen, openedFrom } from "../machine/open.js";
import { unknownBecause } from "../machine/state.js";
import { type CellStore, NotUnderstood, type OpenValue, UNSET, type UnknownValue } from "../machine/values.js";
import { type FortranContext, fortranSlots, fortranVariable } from "./frames.js";
import {
  FORTRAN_NOTHING,
  type FortranCellPlace,
  type FortranPlace,
  fortranCellsOf,
  fortranContentOf,
  fortranResolved,
  fortranViewOf,
} from "./places.js";
import {
  type FortranAccess,
  fortranSubscriptsOf,
  partOfFortranArray,
  partOfShapeless,
  somewhereInPlace,
} from "./sections.js";
import { fillShapeless } from "./shapeless.js";
import type { FortranArgument, FortranComponentName, FortranExpression } from "./syntax.js";

/** The open value in a cell. For a write, an unknown or an undeclared number becomes one, which keeps what is written. */
function openIn(
  { machine }: FortranContext,
  place: FortranCellPlace,
  { writes }: FortranAccess,
): OpenValue | UnknownValue {
  const { slot, name, store, index } = place;
  // A program that sets its entries has had it allocated by another routine.
  if (writes && slot.isAllocatable && slot.type?.is === "number" && fortranContentOf(place) === FORTRAN_NOTHING)
    writeCell(machine, store, index, newOpen(machine, name, machine.statement, slot.type.number));
  const content = fortranContentOf(place);
  if (content.is === "open") return content;
  const mayBeArray = content.is === "number" && !slot.lower && writes;
  if (content.is !== "unknown" && !mayBeArray) throw new NotUnderstood(`${quoted(name)} has no such part`);
  const cause =
    content.is === "unknown" && content !== UNSET
      ? content
      : unknownBecause(machine, `the shape of ${quoted(name)} is not known`);
  if (!writes || slot.type?.is === "derived" || (slot.type && slot.lower?.length === 0)) return cause;
  // A component of a type from elsewhere may be a pointer.
  if (content.is === "unknown" && !slot.type) spoilEscaped(machine, cause);
  const open = isNothing(content) ? newOpen(machine, name, machine.statement) : openedFrom(machine, name, cause);
  if (isNothing(content)) fillShapeless(machine, open, content);
  writeCell(machine, store, index, open);
  return fortranContentOf(place) === open ? open : cause;
}

function subscripted(
  context: FortranContext,
  base: FortranPlace,
  args: readonly FortranArgument[],
  access: FortranAccess,
): FortranPlace {
  const subscripts = fortranSubscriptsOf(context, args);
  if (base.is === "vague") return base;
  if (base.slot.lower?.length === 0 || args.length === 0) throw new NotUnderstood(`${quoted(base.name)} is no array`);
  if ("is" in subscripts) return somewhereInPlace(base, subscripts);
  const array = fortranViewOf(base);
  if (array) return partOfFortranArray(context, base, array, subscripts);
  if (base.is !== "cell") throw new NotUnderstood("a section of this section is not read");
  const open = openIn(context, base, access);
  if (open.is === "unknown") return somewhereInPlace(base, open);
  // D(:,:) = 0 needs no shape.
  const isWhole = args.every(({ value }) => value.is === "range" && !value.from && !value.to && !value.step);
  if (isWhole && access.writes && !access.shape)
    return { ...base, slot: { type: base.slot.type, lower: args.map(() => undefined) } };
  return partOfShapeless(context, base, open, subscripts, access);
}

function component(
  context: FortranContext,
  base: FortranPlace,
  member: FortranComponentName,
  access: FortranAccess,
): FortranPlace {
  const { machine, program } = context;
  const { name: key, spelling } = member;
  const name = `${base.name}%${spelling}`;
  if (base.is === "vague") return { ...base, slot: {}, name, isShared: true };
  const section = fortranCellsOf(machine, base);
  if (section) {
    const parts = section.cells.map((cell) =>
      fortranResolved(component(context, { ...base, ...cell, is: "cell" }, member, access)),
    );
    const cells = parts.filter((part) => part.is === "cell");
    if (cells.length < parts.length || cells[0]?.slot.lower?.length !== 0)
      throw new NotUnderstood("this component of a whole array is not read");
    return {
      is: "cells",
      shape: section.shape,
      cells,
      slot: { type: cells[0].slot.type, lower: section.shape.map(() => 1) },
      name,
      path: base.path,
    };
  }
  if (base.is !== "cell") throw new NotUnderstood(`${quoted(base.name)} is no record`);
  const content = fortranContentOf(base);
  const placeOf = (store: CellStore, slot = {}): FortranPlace => ({
    is: "cell",
    store,
    index: 0,
    slot,
    name,
    path: [...base.path, store],
  });
  if (content.is === "record") {
    const type = program.types.get(content.flavour)?.unit;
    const slot = type && program.components.get(type)?.get(key);
    const store = content.members.stores.get(key);
    if (!slot || !store)
      throw new NotUnderstood(`${quoted(base.name)} has no component ${quoted(spelling)} that is read`);
    return placeOf(store, slot);
  }
  const open = openIn(context, base, access);
  if (open.is === "unknown") return { ...somewhereInPlace(base, open), slot: {}, name, isShared: true };
  // Whatever has changed the record may have left a pointer in it.
  if (open.members.lost && access.writes && !open.members.stores.has(key)) spoilEscaped(machine, open.members.lost);
  const store = memberOfOpen(machine, open, key);
  store.spelling ??= spelling;
  return placeOf(store);
}

export function fortranPlaceOf(
  context: FortranContext,
  designator: FortranExpression,
  access: FortranAccess = {},
): FortranPlace {
  let place: FortranPlace;
  if (designator.is === "name") {
    const store = fortranVariable(context, designator);
    place = {
      is: "cell",
      store,
      index: 0,
      slot: fortranSlots.get(store) ?? {},
      name: designator.spelling,
      path: [store],
    };
  } else if (designator.is === "member" || designator.is === "apply") {
    const base = fortranPlaceOf(context, designator.base, { writes: access.writes });
    place =
      designator.is === "member"
        ? component(context, base, designator.member, access)
        : subscripted(context, base, designator.args, access);
  } else throw new NotUnderstood("a variable is needed here");
  return fortranResolved(place, access.keepsPointer);
}
