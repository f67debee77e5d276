// Places in memory, and pointers to them: the place of a variable, of an entry and of a member. Nothing is read or written
// here. A place that cannot be worked out exactly becomes a vague one, which stands for all that it might be.

import { denseStrides } from "../machine/arrays.js";
import { addMember, letEscape, newStore } from "../machine/memory.js";
import { entryOfOpen, memberOfOpen } from "../machine/open.js";
import { unknownBecause } from "../machine/state.js";
import {
  type CellStore,
  NotUnderstood,
  type Reachable,
  type SourceValue,
  UNSET,
  type UnknownValue,
} from "../machine/values.js";
import { type CContext, type CPlace, type CPointer, type CRegion, isCPointer } from "./context.js";
import { C_OPAQUE, C_UNDECLARED, type CType, cCellCount, cLeafOf, cShapeOf, isSameCType } from "./types.js";

export const C_OUTSIDE_ARRAY = "a subscript lies outside the array";

export const cPlaceAnywhere = (type: CType, cause: UnknownValue): CPlace => ({ is: "place", type, offset: cause });

/** Some part of what a place belongs to. */
export function cVaguePlace({ region, name }: CPlace, type: CType, cause: UnknownValue): CPlace {
  return { is: "place", type, region: region && { ...region, leaf: C_OPAQUE }, offset: cause, name };
}

export function cReachOf({ region }: CPlace): Reachable[] {
  if (!region) return [];
  return region.leaf.kind === "opaque" && region.owner ? [region.memory, region.owner] : [region.memory];
}

/** The region of the entries that a cell holds as an array, a sequence or an open array; undefined for anything else. */
export function cRegionIn(
  { run }: CContext,
  held: SourceValue,
  element: CType,
  owner?: Reachable,
): CRegion | undefined {
  const leaf = cLeafOf(element);
  if (held.is === "open") return { memory: held, leaf, inner: cShapeOf(element), owner };
  if (held.is !== "array" && held.is !== "list") return undefined;
  return { memory: held.store, leaf, inner: cShapeOf(element), owner, moves: run.moves.get(held.store) };
}

/** The object that a store of one cell holds: a variable, a member or a temporary. */
export function cPlaceOfStore(
  context: CContext,
  store: CellStore,
  type: CType,
  name?: string,
  owner?: Reachable,
): CPlace {
  const [held] = store.cells;
  const box: CPlace = {
    is: "place",
    type,
    region: { memory: store, leaf: type, owner },
    offset: 0,
    name,
    isVariable: true,
  };
  const cause = (): UnknownValue =>
    held.is === "unknown" && held !== UNSET
      ? held
      : unknownBecause(context.machine, `the value of ${name ?? "an object"} is not known`);
  if (type.kind === "opaque") return cVaguePlace(box, type, cause());
  if (type.kind === "reference") return isCPointer(held) ? held.place : cVaguePlace(box, type.target, cause());
  if (type.kind !== "array" || !cShapeOf(type)) return box;
  const region = cRegionIn(context, held, type.element, owner);
  return region ? { is: "place", type, region, offset: 0, name } : cVaguePlace(box, type, cause());
}

export function cTemporary(context: CContext, value: SourceValue, type: CType): CPlace {
  return cPlaceOfStore(context, newStore(context.machine, [value]), type);
}

/** The code's own indices of a cell of an open array. */
function indicesAt(offset: number, inner: readonly number[]): number[] {
  let rest = offset;
  return denseStrides([1, ...inner], "rows").map((stride) => {
    const index = Math.floor(rest / stride);
    rest -= index * stride;
    return index;
  });
}

/** The cell of a place; undefined if the place is vague. */
export function cCellOf(
  { machine, run }: CContext,
  { region, offset }: CPlace,
): { store: CellStore; index: number } | undefined {
  if (!region || typeof offset !== "number") return undefined;
  const { memory, inner = [], moves } = region;
  if (run.moves.get(memory) !== moves) {
    letEscape(machine, [...run.swapped]);
    throw new NotUnderstood("memory is used after it was freed or moved");
  }
  if (memory.is === "open") return { store: entryOfOpen(machine, memory, indicesAt(offset, inner)), index: 0 };
  if (offset >= 0 && offset < memory.cells.length) return { store: memory, index: offset };
  if (region.owner) letEscape(machine, [region.owner]);
  throw new NotUnderstood(C_OUTSIDE_ARRAY);
}

/** What the cell of a place holds, without a copy. */
export function cHeldAt(context: CContext, place: CPlace): SourceValue {
  const cell = cCellOf(context, place);
  if (cell) return cell.store.cells[cell.index];
  return typeof place.offset === "number" ? UNSET : place.offset;
}

const causeOf = ({ machine }: CContext, held: SourceValue): UnknownValue =>
  held.is === "unknown" && held !== UNSET ? held : unknownBecause(machine, "this object is not known");

/** The first element of an array or a sequence. */
export function cFirstElement(context: CContext, place: CPlace, element: CType): CPlace {
  const { type, region: outer, name } = place;
  if (type.kind === "array" && cShapeOf(type)) return { ...place, type: element, isVariable: false };
  const held = cHeldAt(context, place);
  const isRow = type.kind !== "sequence" && !place.isVariable;
  const region = cRegionIn(context, held, element, outer?.owner ?? (isRow ? outer?.memory : undefined));
  if (!region) return cVaguePlace(place, element, causeOf(context, held));
  // A vector that was spoilt has no known length.
  const lost =
    type.kind === "sequence" && type.length === undefined && held.is === "list" ? held.store.lost : undefined;
  return { is: "place", type: element, region: { ...region, isRow }, offset: lost ?? 0, name };
}

/** The place so many objects further on. */
export function cMovedPlace(place: CPlace, steps: number | UnknownValue): CPlace {
  const { offset, type } = place;
  if (type.kind === "void") throw new NotUnderstood("arithmetic on a pointer to void is not read");
  if (steps === 0 || typeof offset !== "number") return place;
  return { ...place, isVariable: false, offset: typeof steps === "number" ? offset + steps * cCellCount(type) : steps };
}

/** The entries that a pointer to the start of a store stands for, if they may be a table. */
function shownThrough({ region, offset, type }: CPlace): SourceValue | undefined {
  if (!region || offset !== 0) return undefined;
  const { memory } = region;
  if (memory.is === "open") return memory;
  const inner = cShapeOf(type) ?? [];
  // A pointer to the first row of a matrix does not stand for all of it.
  if (inner.length < (region.inner?.length ?? 0) && !region.isHeap) return undefined;
  const shape = [Math.floor(memory.cells.length / Math.max(1, cCellCount(type))), ...inner];
  const whole = {
    is: "array",
    flavour: "array",
    store: memory,
    offset: 0,
    shape,
    strides: denseStrides(shape, "rows"),
  } as const;
  const rows = memory.cells.map((cell) => (isCPointer(cell) ? cell.place : undefined));
  const block = rows[0]?.region?.memory;
  const width = rows[1]?.offset;
  if (block?.is !== "store" || typeof width !== "number" || width <= 0 || rows.length * width > block.cells.length)
    return whole;
  // Pointers to the rows of one block stand for a matrix.
  const isMatrix = rows.every((row, k) => row?.region?.memory === block && row.offset === k * width);
  return isMatrix ? { ...whole, store: block, shape: [rows.length, width], strides: [width, 1] } : whole;
}

export function cPointerTo({ machine }: CContext, target: CPlace): CPointer {
  const isVague = target.region?.isRow === true;
  const place = isVague
    ? cVaguePlace(target, target.type, unknownBecause(machine, "the length of this row is not known"))
    : target;
  return { is: "special", flavour: "pointer", place, holds: cReachOf(place), shown: () => shownThrough(place) };
}

/** The same address as that of another type. Its bytes are not followed. */
export function cRetypedPlace({ machine }: CContext, place: CPlace, type: CType): CPlace {
  const { region } = place;
  const fits = !region || type.kind === "void" || isSameCType(cLeafOf(type), region.leaf);
  if (fits) return { ...place, type, isVariable: place.isVariable && type.kind !== "array" };
  const cause =
    typeof place.offset === "number"
      ? unknownBecause(machine, "memory is used as another type than its own")
      : place.offset;
  return cVaguePlace(place, type, cause);
}

/** A member of a struct, or of an object whose type is not known. */
export function cMemberPlace(context: CContext, place: CPlace, member: string): CPlace {
  const { machine } = context;
  const { type, region, offset } = place;
  const isOpenType = type.kind === "struct" || type.kind === "foreign";
  const declared = type.kind === "struct" ? type.definition.fields?.get(member) : undefined;
  const memberType = declared ?? (isOpenType ? C_UNDECLARED : C_OPAQUE);
  // p->x is found as p.x, and not as p[0].x.
  const isWhole = region?.memory.is === "open" && offset === 0 && !region.inner?.length;
  const held = isWhole && region.memory.is === "open" ? region.memory : cHeldAt(context, place);
  const isShared = type.kind === "struct" && type.definition.obstacle?.includes("union");
  if (
    held.is === "open" &&
    isOpenType &&
    !isShared &&
    (declared || type.kind === "foreign" || !type.definition.fields || type.definition.obstacle)
  )
    return cPlaceOfStore(context, memberOfOpen(machine, held, member), memberType, member, region?.owner ?? held);
  if (held.is !== "record" || !declared)
    return cVaguePlace(place, memberType.kind === "reference" ? C_OPAQUE : memberType, causeOf(context, held));
  const store = held.members.stores.get(member) ?? addMember(held.members, member);
  return cPlaceOfStore(context, store, declared, member, region?.owner ?? held);
}
