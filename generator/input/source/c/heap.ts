// Memory from malloc and new. What malloc gives has no type until it is first converted to a pointer.

import { LIMITS } from "../../../limits.js";
import { newStore } from "../machine/memory.js";
import { newOpen } from "../machine/open.js";
import {
  type CellStore,
  NotUnderstood,
  type OpenValue,
  type SourceValue,
  type SpecialValue,
  UNSET,
} from "../machine/values.js";
import { type CContext, type CPlace, type CPointer, isCPointer } from "./context.js";
import { blankCValue, cRepeated } from "./objects.js";
import { cPointerTo, cRegionIn } from "./places.js";
import { type CType, cBytesOf, cLeafOf, cNumberTypeIn } from "./types.js";

interface Allocation extends SpecialValue {
  readonly flavour: "allocation";
  /** Both are made at once, so that they are as old as the call. One of them is used. */
  readonly store: CellStore;
  readonly open: OpenValue;
  readonly bytes?: number;
  readonly isZero: boolean;
  typed?: CPointer;
}

const isAllocation = (value: SourceValue): value is Allocation =>
  value.is === "special" && value.flavour === "allocation";

export function newCAllocation({ machine }: CContext, bytes: number | undefined, isZero: boolean): SourceValue {
  const store = newStore(machine, []);
  const open = newOpen(machine, `the memory from line ${machine.statement.line}`, machine.statement);
  const allocation: Allocation = {
    is: "special",
    flavour: "allocation",
    holds: [store, open],
    store,
    open,
    bytes,
    isZero,
  };
  return allocation;
}

/** A pointer to the first entry of an array that has no name. */
export function cHeapPointer(context: CContext, array: SourceValue, element: CType): CPointer {
  const region = cRegionIn(context, array, element);
  if (!region) throw new NotUnderstood("this memory is not followed");
  return cPointerTo(context, { is: "place", type: element, region: { ...region, isHeap: true }, offset: 0 });
}

/** What malloc gave, as a pointer to this type. Any other value is given back as it is. */
export function cTypedAllocation(context: CContext, value: SourceValue, target: CType): SourceValue {
  if (!isAllocation(value)) return value;
  if (value.typed || target.kind === "void") return value.typed ?? value;
  const { machine } = context;
  const { store, open, bytes, isZero } = value;
  const leaf = cLeafOf(target);
  const hasSize = bytes !== undefined && leaf.kind !== "foreign" && leaf.kind !== "array" && !store.lost;
  const count = hasSize ? Math.floor(bytes / cBytesOf(leaf)) : Number.POSITIVE_INFINITY;
  if (hasSize && count > LIMITS.sourceCells) machine.hasHugeArray = true;
  // A struct that is made here would be younger than its memory, and a write to it would seem certain.
  if (leaf.kind === "struct" && store.born <= (machine.uncertainties.at(-1)?.since ?? -1))
    throw new NotUnderstood("it is not known whether this memory gets a type");
  if (count > LIMITS.sourceCells) value.typed = cHeapPointer(context, { ...open, type: cNumberTypeIn(leaf) }, target);
  else {
    const blank = (): SourceValue => blankCValue(machine, leaf, isZero, open.name, () => undefined);
    const same = leaf.kind === "number" ? blank() : UNSET;
    for (const cell of cRepeated(machine, count, () => (leaf.kind === "number" ? same : blank())))
      store.cells.push(cell);
    value.typed = cHeapPointer(context, { is: "list", flavour: "heap", store }, target);
  }
  return value.typed;
}

/** Leaves the pointers into some memory dangling. Its numbers stay, so that a table that is freed is still found. */
export function noteCMove({ run }: CContext, memory: CellStore | OpenValue): void {
  run.moves.set(memory, (run.moves.get(memory) ?? 0) + 1);
}

export function freeCMemory(context: CContext, value: SourceValue): void {
  const place: CPlace | undefined = isCPointer(value) ? value.place : undefined;
  if (place?.region?.isHeap && place.offset === 0) noteCMove(context, place.region.memory);
}
