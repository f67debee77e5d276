// Places, which are what a designator such as a%b(1,:) stands for, and the reading of them. An argument, a pointer and an
// associate name are all aliases of a place.

import { quoted } from "../../../errors.js";
import { arrayOfCells, cellIndexOf, forEachIndex } from "../machine/arrays.js";
import { letEscape, loadCell, spoilCells, spoilEscaped, spoilReached } from "../machine/memory.js";
import { unknownOfOpen } from "../machine/open.js";
import { type Machine, spendWork } from "../machine/state.js";
import {
  type ArrayValue,
  type CellStore,
  type Members,
  NotUnderstood,
  type NumberType,
  type SourceValue,
  type SpecialValue,
  type UnknownValue,
} from "../machine/values.js";
import type { FortranContext } from "./frames.js";
import type { FortranSlot } from "./types.js";

export interface FortranCell {
  readonly store: CellStore;
  readonly index: number;
}

interface PlaceParts {
  readonly slot: FortranSlot;
  readonly name: string;
  /** The variables and components that lead to it. */
  readonly path: readonly CellStore[];
}

/** A variable, a component or an entry. It may hold a whole array. */
export interface FortranCellPlace extends PlaceParts, FortranCell {
  readonly is: "cell";
  /** The array that it is an entry of. */
  readonly within?: ArrayValue;
}

/** Somewhere in `memory`, or with `isShared` in anything that has escaped. */
export interface FortranVaguePlace extends PlaceParts {
  readonly is: "vague";
  readonly cause: UnknownValue;
  readonly memory?: CellStore | Members;
  readonly isShared?: boolean;
}

export type FortranPlace =
  | FortranCellPlace
  | FortranVaguePlace
  | (PlaceParts & { readonly is: "view"; readonly array: ArrayValue })
  /** A section whose cells are not evenly spaced. The first index runs fastest. */
  | (PlaceParts & { readonly is: "cells"; readonly shape: readonly number[]; readonly cells: readonly FortranCell[] });

export interface FortranAlias extends SpecialValue {
  readonly flavour: "alias";
  readonly place: FortranPlace;
}

/** The value of an array that is not allocated, of a pointer to nothing, and of an argument that is left out. */
export const FORTRAN_NOTHING: SpecialValue = { is: "special", flavour: "nothing", holds: [] };

/** The memory that can be changed through a place. */
export function fortranMemoryOf(place: FortranPlace): (CellStore | Members)[] {
  if (place.is === "cell") return [place.store];
  if (place.is === "view") return [place.array.store];
  if (place.is === "cells") return [...new Set(place.cells.map(({ store }) => store))];
  return place.memory ? [place.memory] : [];
}

export const fortranAlias = (place: FortranPlace): FortranAlias => ({
  is: "special",
  flavour: "alias",
  holds: fortranMemoryOf(place),
  place,
});

export const isFortranAlias = (value: SourceValue): value is FortranAlias =>
  value.is === "special" && value.flavour === "alias";

/** The stores that a pointer or an associate name leads through. Once one is unknown, it cannot start afresh. */
export const fortranAliased = new WeakSet<CellStore>();

export const fortranContentOf = ({ store, index }: FortranCell): SourceValue => store.cells[index];

/** The place that an alias or a pointer leads to. With `keepsPointer` it stops at the pointer itself. */
export function fortranResolved(place: FortranPlace, keepsPointer = false): FortranPlace {
  if (place.is !== "cell" || (keepsPointer && place.slot.isPointer)) return place;
  const content = fortranContentOf(place);
  const { slot, name, path, store } = place;
  if (keepsPointer && !slot.type && !slot.lower && !store.isConstant) return place;
  if (isFortranAlias(content)) return fortranResolved(content.place, keepsPointer);
  if (
    content.is === "unknown" &&
    (slot.isOpaque || slot.isPointer || (fortranAliased.has(store) && slot.lower?.length !== 0))
  )
    return {
      is: "vague",
      cause: content,
      memory: store.isConstant ? undefined : store,
      isShared: true,
      slot,
      name,
      path,
    };
  return place;
}

export const fortranArray = (
  machine: Machine,
  shape: readonly number[],
  cells: readonly SourceValue[],
  type?: NumberType,
): ArrayValue => arrayOfCells(machine, { flavour: "array", order: "columns", shape, type }, cells);

/** The array that a place is, if its cells are evenly spaced. */
export function fortranViewOf(place: FortranPlace): ArrayValue | undefined {
  if (place.is === "view") return place.array;
  const content = place.is === "cell" ? fortranContentOf(place) : undefined;
  return content?.is === "array" ? content : undefined;
}

/** The shape and the cells of a place that is an array. */
export function fortranCellsOf(
  machine: Machine,
  place: FortranPlace,
): { shape: readonly number[]; cells: readonly FortranCell[] } | undefined {
  if (place.is === "cells") return place;
  const array = fortranViewOf(place);
  if (!array) return undefined;
  const cells: FortranCell[] = [];
  forEachIndex(array.shape, "columns", (index) => cells.push({ store: array.store, index: cellIndexOf(array, index) }));
  spendWork(machine, cells.length);
  return { shape: array.shape, cells };
}

/** An array or a record is given as it stands, and not as a copy. */
export function loadFortranPlace(machine: Machine, place: FortranPlace): SourceValue {
  if (place.is === "view") return place.array;
  if (place.is === "vague") {
    // A record may hold pointers, which a copy of it would share.
    if (place.memory && place.slot.type?.is !== "number")
      letEscape(machine, place.memory.is === "store" ? place.memory.cells : []);
    return place.cause;
  }
  if (place.is === "cells")
    return fortranArray(
      machine,
      place.shape,
      place.cells.map(({ store, index }) => loadCell(machine, store, index)),
    );
  const value = loadCell(machine, place.store, place.index);
  if (value.is === "special") throw new NotUnderstood(`${quoted(place.name)} has no value here`);
  // A whole array must not pass for the grid spacing or for a size.
  const isBlankArray = value.is === "open" && value.members.stores.size === 0 && (place.slot.lower?.length ?? 0) > 0;
  return isBlankArray ? (value.members.lost ?? { ...unknownOfOpen(value), openName: undefined }) : value;
}

/** For a write whose place or whose value is not known. */
export function spoilFortranPlace(machine: Machine, place: FortranPlace, cause: UnknownValue): void {
  for (const memory of fortranMemoryOf(place)) {
    spoilReached(machine, [memory], cause);
    spoilCells(machine, memory, cause);
  }
  noteFortranWriter(machine, place.path);
  if (place.is === "vague" && place.isShared) spoilEscaped(machine, cause);
}

/** The allocatable variables that have had a lower bound other than 1. */
export const fortranOddlyBounded = new WeakSet<CellStore>();

/** Whether an array whose bounds are not known has, or anywhere in the file gets, a lower bound other than 1. */
export const mayStartElsewhere = ({ program }: FortranContext, { name, path }: FortranPlace): boolean =>
  program.file.allocatedWithBounds.has(name.slice(name.lastIndexOf("%") + 1).toLowerCase()) ||
  path.some((store) => fortranOddlyBounded.has(store));

/** A variable remembers the statements that filled it, also once its memory is lost. */
export function noteFortranWriter(machine: Machine, stores: readonly CellStore[]): void {
  for (const store of stores) store.writers = (store.writers ?? new Set()).add(machine.statement);
}
