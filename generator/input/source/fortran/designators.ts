// Finds the place that a designator of Fortran stands for: a variable, a component, an entry or a section.

import { quoted } from "../../../errors.js";
import {
  type AxisRange,
  arrayEntries,
  cellIndexOf,
  checkArraySize,
  forEachIndex,
  slicedView,
} from "../machine/arrays.js";
import { checkCellCount, spoilEscaped, writeCell } from "../machine/memory.js";
import { asNumber, isNothing, wholeNumberIn } from "../machine/numbers.js";
import { memberOfOpen, newOpen, openedFrom } from "../machine/open.js";
import { spendWork, unknownBecause } from "../machine/state.js";
import {
  type ArrayValue,
  type CellStore,
  NotUnderstood,
  type OpenValue,
  type SourceValue,
  UNSET,
  type UnknownValue,
} from "../machine/values.js";
import { type FortranContext, fortranSlots, fortranVariable } from "./frames.js";
import {
  type FortranCell,
  type FortranCellPlace,
  type FortranPlace,
  type FortranVaguePlace,
  fortranContentOf,
  fortranMemoryOf,
  fortranResolved,
  fortranViewOf,
} from "./places.js";
import { fillShapeless, shapelessEntry, startAxisAtOne } from "./shapeless.js";
import type { FortranArgument, FortranComponentName, FortranExpression } from "./syntax.js";

export interface FortranAccess {
  readonly writes?: boolean;
  /** The shape of what is written, which tells the size of a section of an array without one. */
  readonly shape?: readonly number[];
  readonly keepsPointer?: boolean;
}

/** In the code's own numbering. */
type Subscript = number | readonly number[] | { readonly from?: number; readonly to?: number; readonly step: number };

const isVector = (subscript: Subscript | AxisRange): subscript is readonly number[] => Array.isArray(subscript);

function subscriptsOf(context: FortranContext, args: readonly FortranArgument[]): Subscript[] | UnknownValue {
  const { machine, program } = context;
  const inner = { ...context, wantsInteger: true };
  let cause: UnknownValue | undefined;
  function whole(value: SourceValue): number {
    const number = asNumber(machine, value);
    if (number.is === "number") return wholeNumberIn(machine, number);
    cause ??= number;
    return 1;
  }
  const bound = (part?: FortranExpression): number | undefined => part && whole(program.evaluate(inner, part));
  const subscripts = args.map(({ keyword, value }): Subscript => {
    if (keyword) throw new NotUnderstood("a subscript has a keyword");
    if (value.is === "range") return { from: bound(value.from), to: bound(value.to), step: bound(value.step) ?? 1 };
    const index = program.evaluate(inner, value);
    if (index.is !== "array") return whole(index);
    if (index.shape.length > 1) throw new NotUnderstood("a subscript is a matrix");
    return arrayEntries(machine, index, "columns").map(whole);
  });
  return cause ?? subscripts;
}

export function fortranStepCount(from: number, to: number, step: number): number {
  if (step === 0) throw new NotUnderstood("a step is zero");
  return Math.max(0, Math.floor((to - from + step) / step));
}

function somewhereIn(place: FortranPlace, cause: UnknownValue): FortranVaguePlace {
  const { slot, name, path } = place;
  const content = place.is === "cell" ? fortranContentOf(place) : undefined;
  const memory = content?.is === "open" ? content.members : (fortranViewOf(place)?.store ?? fortranMemoryOf(place)[0]);
  return {
    is: "vague",
    cause,
    memory,
    isShared: slot.type?.is !== "number" && slot.lower?.length !== 0 && content?.is === "unknown",
    slot,
    name,
    path,
  };
}

/** The section that has these subscripts along each axis. An axis with a single number is dropped. */
function sectionOf(
  context: FortranContext,
  base: FortranPlace,
  picks: readonly (number | readonly number[] | AxisRange)[],
  cellAt: (index: number[]) => FortranCell,
): FortranPlace {
  const sizes = picks.map((pick) => {
    if (typeof pick === "number") return 1;
    return isVector(pick) ? pick.length : pick.count;
  });
  checkArraySize(context.machine, sizes);
  const cells: FortranCell[] = [];
  forEachIndex(sizes, "columns", (index) => {
    spendWork(context.machine, picks.length);
    const own = picks.map((pick, axis) => {
      if (typeof pick === "number") return pick;
      return isVector(pick) ? pick[index[axis]] : pick.start + pick.step * index[axis];
    });
    cells.push(cellAt(own));
  });
  const shape = sizes.filter((_, axis) => typeof picks[axis] !== "number");
  const slot = { type: base.slot.type, lower: shape.map(() => 1) };
  const parts = { slot, name: base.name, path: base.path };
  return shape.length === 0
    ? { is: "cell", ...cells[0], ...parts, within: fortranViewOf(base) }
    : { is: "cells", shape, cells, ...parts };
}

function partOfArray(
  context: FortranContext,
  base: FortranPlace,
  array: ArrayValue,
  subscripts: readonly Subscript[],
): FortranPlace {
  if (subscripts.length !== array.shape.length)
    throw new NotUnderstood("the number of subscripts does not fit the array");
  const picks = subscripts.map((subscript, axis) => {
    const lower = array.lower?.[axis] ?? 1;
    if (typeof subscript === "number") return subscript - lower;
    if (isVector(subscript)) return subscript.map((index) => index - lower);
    const { from = lower, to = lower + array.shape[axis] - 1, step } = subscript;
    return { start: from - lower, step, count: fortranStepCount(from, to, step) };
  });
  const even = picks.filter((pick): pick is number | AxisRange => typeof pick === "number" || !isVector(pick));
  if (even.length < picks.length || even.every((pick) => typeof pick === "number"))
    return sectionOf(context, base, picks, (index) => ({ store: array.store, index: cellIndexOf(array, index) }));
  const view = slicedView(array, even);
  return {
    is: "view",
    array: view,
    slot: { type: base.slot.type, lower: view.shape.map(() => 1) },
    name: base.name,
    path: base.path,
  };
}

function partOfShapeless(
  context: FortranContext,
  base: FortranPlace,
  open: OpenValue,
  subscripts: readonly Subscript[],
  { shape }: FortranAccess,
): FortranPlace {
  const { machine } = context;
  const { lower } = base.slot;
  if (lower && lower.length !== subscripts.length)
    throw new NotUnderstood("the number of subscripts does not fit the array");
  const picks: (number | readonly number[] | AxisRange)[] = [];
  for (const [axis, subscript] of subscripts.entries()) {
    if (typeof subscript === "number" || isVector(subscript)) {
      picks.push(subscript);
      continue;
    }
    const { from = lower?.[axis], to, step } = subscript;
    const given = shape?.[picks.filter((pick) => typeof pick !== "number").length];
    const count = to === undefined ? given : fortranStepCount(from ?? 1, to, step);
    if (count === undefined || (from === undefined && lower && !base.slot.isAllocatable))
      return somewhereIn(base, unknownBecause(machine, `the bounds of ${quoted(base.name)} are not known`));
    checkCellCount(machine, count);
    if (from === undefined) startAxisAtOne(machine, open, axis);
    picks.push({ start: from ?? 1, step, count });
  }
  return sectionOf(context, base, picks, (index) => ({ store: shapelessEntry(machine, open, index), index: 0 }));
}

/** The open value in a cell. For a write, an unknown or an undeclared number becomes one, which keeps what is written. */
function openIn(
  { machine }: FortranContext,
  place: FortranCellPlace,
  { writes }: FortranAccess,
): OpenValue | UnknownValue {
  const content = fortranContentOf(place);
  const { slot, name, store, index } = place;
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
  const subscripts = subscriptsOf(context, args);
  if (base.is === "vague") return base;
  if (base.slot.lower?.length === 0 || args.length === 0) throw new NotUnderstood(`${quoted(base.name)} is no array`);
  if ("is" in subscripts) return somewhereIn(base, subscripts);
  const array = fortranViewOf(base);
  if (array) return partOfArray(context, base, array, subscripts);
  if (base.is !== "cell") throw new NotUnderstood("a section of this section is not read");
  const open = openIn(context, base, access);
  return open.is === "open" ? partOfShapeless(context, base, open, subscripts, access) : somewhereIn(base, open);
}

function component(
  context: FortranContext,
  base: FortranPlace,
  { name: key, spelling }: FortranComponentName,
  access: FortranAccess,
): FortranPlace {
  const { machine, program } = context;
  const name = `${base.name}%${spelling}`;
  if (base.is === "vague") return { ...base, slot: {}, name, isShared: true };
  if (base.is !== "cell") throw new NotUnderstood("a component of a whole array is not read");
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
  if (open.is === "unknown") return { ...somewhereIn(base, open), slot: {}, name, isShared: true };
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
